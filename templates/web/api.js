// Calls the server, and keeps an old reply from replacing a newer one.

/** @typedef {{ params?: Record<string, string>, body?: unknown, sparql?: string, signal?: AbortSignal, keepalive?: boolean }} Call */

export class Refusal extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message.charAt(0).toUpperCase() + message.slice(1));
    this.status = status;
  }
}

export class Api {
  /** @type {Map<string, Promise<any>>} */
  #kept = new Map();

  /** @param {string} endpoint @param {{ lang?: string, token?: string }} settings */
  constructor(endpoint, { lang, token }) {
    this.base = new URL(endpoint.replace(/\/?$/, "/"), document.baseURI);
    this.lang = lang;
    this.token = token;
  }

  /** @type {(route: string, call?: Call) => Promise<any>} */
  async call(route, { params, body, sparql, signal, keepalive } = {}) {
    const url = new URL(route, this.base);
    url.search = `${new URLSearchParams({ ...params, ...(this.lang && { lang: this.lang }) })}`;
    // A plain text or form body spares another origin the preflight request.
    const sent = sparql === undefined ? JSON.stringify(body) : new URLSearchParams({ query: sparql });
    const headers = new Headers({
      Accept: sparql === undefined ? "application/json" : "application/sparql-results+json, text/turtle",
    });
    if (this.token) headers.set("Authorization", `Bearer ${this.token}`);
    const response = await fetch(url, {
      method: sent ? "POST" : "GET",
      body: sent,
      headers,
      signal,
      keepalive,
    }).catch(() => {
      throw new Refusal("The server could not be reached.", 0);
    });
    if (response.ok && sparql && response.headers.get("Content-Type")?.startsWith("text/turtle"))
      return { head: {}, turtle: await response.text() };
    if (response.ok) return response.json();
    const document = await response.json().catch(() => ({}));
    throw new Refusal(
      document.detail ?? `The server answered with status ${response.status}.`,
      response.status,
    );
  }

  /** Asks once for what does not change, and again only after a failure. @type {(route: string) => Promise<any>} */
  once(route) {
    const reply = this.#kept.get(route) ?? this.call(route);
    this.#kept.set(route, reply);
    reply.catch(() => this.#kept.delete(route));
    return reply;
  }

  /** @type {(ids: string[]) => Promise<Labels>} */
  async labels(ids) {
    /** @type {Labels} */
    const labels = {};
    for (let start = 0; start < ids.length; start += 2000) {
      Object.assign(labels, await this.call("api/labels", { body: ids.slice(start, start + 2000) }));
    }
    return labels;
  }
}

/** Runs one piece of work at a time. Starting another aborts the last, and drops whatever comes of it. */
export class Latest {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
  }

  /** @type {<T>(work: (signal: AbortSignal) => Promise<T>, done: (result: T) => unknown, failed: (error: unknown) => unknown) => Promise<void>} */
  async run(work, done, failed) {
    this.cancel();
    const { signal } = (this.#controller = new AbortController());
    await work(signal).then(
      (result) => signal.aborted || done(result),
      (error) => signal.aborted || failed(error),
    );
  }
}

/** @type {(milliseconds: number) => Promise<void>} */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
