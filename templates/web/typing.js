// Searches are sent as the visitor types, marked as such. This tells the server which of them was the finished one.

/** Words that stay this long are finished, since many visitors never press Enter. */
const REST_MS = 3000;

export class Typing {
  #timer = 0;
  /** The words that the server has seen only as unfinished. */
  #words = "";

  /** @param {Host} host */
  constructor(host) {
    this.host = host;
  }

  /** Puts these words, or none, in place of the unfinished ones. @param {string} words */
  hold(words) {
    clearTimeout(this.#timer);
    this.#words = words;
    if (words) this.#timer = window.setTimeout(this.finish, REST_MS);
    window[words ? "addEventListener" : "removeEventListener"]("pagehide", this.finish);
  }

  /** The visitor already has the answers, so a failure is of no concern to them. */
  finish = () => {
    const q = this.#words;
    this.hold("");
    if (q) this.host.api.call("api/search", { params: { q, rows: "0" }, keepalive: true }).catch(() => {});
  };
}
