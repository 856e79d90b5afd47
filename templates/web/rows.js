// Any part of an answer, filtered and in any order. Both always apply to the whole answer: in the browser if
// all of it is there, and on the server if not.
import { filtered, orderOf, sorted } from "./arrange.js";
import { itemsOf, sheetOf } from "./sheet.js";
import { bare } from "./steps.js";
import { idOf, idsIn } from "./terms.js";

/** The rows from which the views are chosen. One request takes as many, as `limits.rows` allows by default. */
const SAMPLE = 1000;

/** @param {Result} result */
const rowsIn = ({ answers }) => answers.results?.bindings ?? [];

export class Rows {
  /** @type {Glances} */
  #glances = {};
  #looked = new Set();
  #labels;
  /** @type {Sheet} */
  sheet;

  /** @param {Host} host @param {Shown} result */
  constructor(host, result) {
    this.host = host;
    this.result = result;
    this.#labels = { ...result.labels };
    this.sheet = this.#sampled();
  }

  /** A search sends only a few rows, so its query is asked again. @type {(host: Host, result: Shown, signal: AbortSignal) => Promise<Rows>} */
  static async of(host, result, signal) {
    const { isPreview, ...own } = result;
    const body = isPreview && own.graph && { graph: bare(own.graph), lang: host.api.lang };
    const whole = body ? await host.api.call("api/refine", { body, signal }) : own;
    const { answers, labels, truncated, headings, focus } = whole;
    const rows = new Rows(host, { ...own, answers, labels, truncated, headings, focus });
    await rows.#study(rowsIn(rows.result).slice(0, SAMPLE), signal);
    rows.sheet = rows.#sampled();
    return rows;
  }

  /** Up to `size` rows from `offset`, and how many pass the filter. @type {(ask: Ask, signal: AbortSignal) => Promise<Part>} */
  async part(ask, signal) {
    const isKnown = this.sheet.columns.some(({ name }) => name === orderOf(ask.sort).by);
    const own = { ...ask, sort: isKnown ? ask.sort : "" };
    const { rows, total } = await (this.result.truncated ? this.#fetched(own, signal) : this.#held(own));
    await this.#study(rows, signal);
    return { items: itemsOf(this.host, this.sheet, rows, this.#glances), total };
  }

  #sampled() {
    const all = rowsIn(this.result);
    const results = this.result.answers.results && { bindings: all.slice(0, SAMPLE) };
    const answers = { ...this.result.answers, results };
    const truncated = this.result.truncated || all.length > SAMPLE;
    return sheetOf(this.host, { ...this.result, answers, truncated, labels: this.#labels }, this.#glances);
  }

  /** @type {(ask: Ask) => Promise<{ rows: Row[], total: Count }>} */
  async #held({ sort, filter, offset, size }) {
    const [{ host }, all] = [this, rowsIn(this.result)];
    if (sort || filter) await this.#name(all);
    const rows = sorted(host, filtered(host, all, this.#labels, filter), this.#labels, sort);
    return { rows: rows.slice(offset, offset + size), total: { value: rows.length, exact: true } };
  }

  /** @type {(ask: Ask, signal: AbortSignal) => Promise<{ rows: Row[], total: Count }>} */
  async #fetched({ sort, filter, offset, size }, signal) {
    const { api } = this.host;
    const graph = bare(/** @type {QueryGraph} */ (this.result.graph));
    const ask = { graph, lang: api.lang, ...(sort && { sort: orderOf(sort) }), ...(filter && { filter }) };
    /** @type {Row[]} */
    const rows = [];
    for (;;) {
      const most = Math.min(size - rows.length, rowsIn(this.result).length);
      const body = { ...ask, offset: offset + rows.length, rows: most };
      const reply = await api.call("api/refine", { body, signal });
      Object.assign(this.#labels, reply.labels);
      rows.push(...rowsIn(reply));
      if (!reply.truncated || !rowsIn(reply).length || rows.length >= size)
        return { rows, total: reply.total };
    }
  }

  /** The answers to edited SPARQL come without labels. @param {Row[]} rows */
  async #name(rows) {
    const ids = this.result.graph ? [] : idsIn(rows).filter((id) => !Object.hasOwn(this.#labels, id));
    Object.assign(
      this.#labels,
      Object.fromEntries(ids.map((id) => [id, id])),
      await this.host.api.labels(ids),
    );
  }

  /** Adds what the server knows of some rows. They are worth showing without it. @type {(rows: Row[], signal: AbortSignal) => Promise<void>} */
  async #study(rows, signal) {
    await this.#name(rows);
    const subjects = new Set(rows.map((row) => idOf(row[this.sheet.subject?.name])));
    const ids = [...subjects].filter((id) => id && !this.#looked.has(id));
    const most = Math.min(SAMPLE, rowsIn(this.result).length);
    while (ids.length) {
      const body = ids.splice(0, most);
      Object.assign(
        this.#glances,
        await this.host.api.call("api/glance", { body, signal }).catch(() => ({})),
      );
      signal.throwIfAborted();
      body.forEach((id) => this.#looked.add(id));
    }
  }
}
