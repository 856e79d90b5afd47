// What the operator has set for the page, and so what it may load from other origins.

/** @type {Settings} */
export const DEFAULTS = {
  title: null,
  logo: null,
  colour: null,
  tabs: ["search", "connections", "entities"],
  sparql: true,
  pictures: [],
  tiles: null,
  attribution: null,
  languages: [],
};

/** A server that is down is reported by the search. @type {(api: Host["api"]) => Promise<Settings>} */
export const settingsOf = async (api) => ({ ...DEFAULTS, ...(await api.once("api/page").catch(() => ({}))) });

/** The address from which a picture may be loaded, by HTTPS if only that is allowed. @type {(settings: Settings, url: string | undefined) => string | undefined} */
export function allowedPicture({ pictures }, url) {
  if (!url || !/^https?:\/\//.test(url) || !URL.canParse(url)) return undefined;
  return [url, url.replace(/^http:/, "https:")].find(
    (its) => pictures.includes(new URL(its).origin) || (pictures.includes("*") && its.startsWith("https:")),
  );
}
