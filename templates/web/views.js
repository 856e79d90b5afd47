// The ways to show answers, and which of them suit some answers. The first that is `best` is shown unasked.
import { bars } from "./bars.js";
import { card } from "./card.js";
import { degreesOf, mostly, numbersOf } from "./columns.js";
import { distinct, fill, h, problem } from "./dom.js";
import { figures } from "./figures.js";
import { pictures } from "./pictures.js";
import { presentation } from "./presentation.js";
import { table } from "./table.js";
import { idOf } from "./terms.js";
import { tree } from "./tree.js";

/** Lines that one chart can tell apart. */
const LINES = 8;
/** With more rows than this to a date, a timeline says little. */
const ROWS_A_DATE = 20;

/** A view that needs a library, which is fetched only now. @type {(load: () => Promise<View["draw"]>) => View["draw"]} */
const lazy = (load) => (host, sheet, shown) => {
  const place = h("div", { class: "pending" });
  load()
    .then((draw) => place.replaceWith(draw(host, sheet, shown)))
    .catch((error) => fill(place, problem(host, error)));
  return place;
};

/** @type {(host: Host, sheet: Sheet) => View[]} */
export function viewsOf({ say }, sheet) {
  const { columns, subject, items, graph, branch, times } = sheet;
  const asked = columns.filter(({ isAsked }) => isAsked);
  const has = (/** @type {string} */ wanted) => columns.some(({ kind }) => kind === wanted);
  const isOne = !sheet.truncated && asked.length > 0 && asked.every(({ varies }) => !varies);
  const isMany = items.length > 1;
  /** Nothing but the things themselves is shown, so what else is known of them may choose the view. */
  const isBare = columns.every((column) => column === subject || !column.varies || column.kind === "entity");
  const numbers = numbersOf(columns);
  const lengths = numbers.filter((column) => column !== subject);
  const isMeasured = numbers.some(({ isAsked }) => isAsked);
  const isGrouped = columns.some(({ isFigure }) => isFigure);
  const dates = new Set(items.flatMap(({ date }) => date?.time ?? []));
  const lines = new Set(items.map(({ key }) => subject.kind === "date" || key));
  const isPeriodic = columns.some(({ part }) => part === "decade" || part === "century");
  const isSeries =
    has("date") && !isPeriodic && dates.size > 1 && lines.size <= Math.min(LINES, items.length / 2);
  const placed = items.filter(({ place }) => place).length;
  const isDistant = /"of":"distance"/.test(JSON.stringify(graph?.pattern ?? ""));
  const isOrdered = hasOrder(graph);
  const byDate = !isOrdered && (isSeries || subject.kind === "date") ? times[0]?.name : undefined;
  const pictured = items.filter(({ picture }) => picture).length;

  /** @type {(View | false)[]} */
  const views = [
    isOne &&
      asked.every(({ kind }) => ["number", "date", "text"].includes(kind)) && {
        name: "answer",
        title: say("Answer"),
        best: true,
        draw: figures,
      },
    isOne &&
      asked.length === 1 &&
      asked[0].kind === "entity" && {
        name: "card",
        title: say("Card"),
        best: true,
        draw: (host) => card(host, idOf(items[0].row[asked[0].name]), "h3"),
      },
    !!branch && {
      name: "tree",
      title: say("Tree"),
      best: branch.isWhole,
      draw: (host) => tree(host, branch.id, ({ id, label }) => sheet.take?.({ label, root: id })),
    },
    isSeries &&
      numbers.length > 0 && {
        name: "line",
        title: say("Chart"),
        best: isMeasured,
        rows: "above",
        sort: byDate,
        draw: lazy(async () => (await import("./lines.js")).lines),
      },
    isMany &&
      !isSeries &&
      lengths.length > 0 && {
        name: "bars",
        title: say("Chart"),
        best: isMeasured && !isDistant && (isGrouped || asked.length <= 3),
        rows: "page",
        ends: lengths.flatMap(({ name }) => [name, `-${name}`]),
        sort: byDate ?? (isOrdered ? "" : `-${(lengths.find(({ isAsked }) => isAsked) ?? lengths[0]).name}`),
        draw: bars,
      },
    pictured > 0 && {
      name: "pictures",
      title: say("Pictures"),
      best: has("picture") || (!isGrouped && asked.length === 1 && pictured >= items.length / 2),
      rows: sheet.truncated ? "page" : "all",
      lists: (all) => distinct(all, ({ key, picture }) => `${key} ${picture}`),
      draw: pictures,
    },
    placed > 0 && {
      name: "map",
      title: say("Map"),
      best:
        has("place") ||
        degreesOf(columns).length > 0 ||
        ((isBare || isDistant) && placed >= items.length / 2),
      rows: "above",
      draw: lazy(async () => (await import("./map.js")).map),
    },
    dates.size > 1 &&
      !isGrouped &&
      subject.kind !== "date" && {
        name: "timeline",
        title: say("Timeline"),
        best:
          dates.size > Math.max(2, items.length / ROWS_A_DATE) &&
          !isOrdered &&
          mostly(items, ({ date }) => date) &&
          (isBare || (has("date") && columns.filter(({ varies }) => varies).length <= 3)),
        rows: "all",
        sort: times[0]?.name,
        lists: (all) =>
          distinct(all, ({ key, date, end }) => `${key} ${date?.time} ${end?.time}`).sort(
            (a, b) =>
              (a.date?.time ?? Number.MAX_VALUE) - (b.date?.time ?? Number.MAX_VALUE) ||
              (a.end?.time ?? -Number.MAX_VALUE) - (b.end?.time ?? -Number.MAX_VALUE),
          ),
        draw: lazy(async () => (await import("./timeline.js")).timeline),
      },
    {
      name: "table",
      title: say("Table"),
      best: true,
      rows: "page",
      sort: isGrouped ? byDate : "",
      draw: table,
    },
    isMany &&
      graph?.output === "select" &&
      graph.edges.length > 0 && { name: "graph", title: say("Graph"), best: false, draw: presentation },
  ];
  return views.filter((view) => !!view);
}

/** Whether the query has an order of its own, as a ranking does. Edited SPARQL may. @param {QueryGraph | undefined} graph */
function hasOrder(graph) {
  const { layout, plan } = Object(graph?.output);
  return (
    !graph ||
    /"order":"|"sort":\[|"type":"rank"|"of":"distance"/.test(JSON.stringify(layout ?? plan ?? graph.pattern))
  );
}
