// Lets a test know when the page has finished what it was asked to do, however slow the machine is.

/** Runs in the page before its own scripts, and gives it `isBusy()` and `settled()`. */
export function watchActivity() {
  /** A shorter timer delays some work. A longer one polls, or waits for the visitor to rest. */
  const LONG_MS = 1000;
  const BUSY = "[aria-busy=true], .pending:empty, .frame[hidden], keysparq-search:not(:defined)";
  /** A drawing takes one frame to learn its width, and another to fit it. */
  const FRAMES = 3;
  const { setTimeout, clearTimeout, requestAnimationFrame } = window;
  /** Requests and timers. */
  const pending = new Set();
  let started = 0;

  /** @type {(owner: any, name: string) => void} */
  function track(owner, name) {
    const real = owner[name];
    owner[name] = function (/** @type {unknown[]} */ ...given) {
      const work = real.apply(this, given);
      pending.add(work);
      started++;
      return work.finally(() => pending.delete(work));
    };
  }
  track(window, "fetch");
  for (const name of ["json", "text"]) track(Response.prototype, name);

  function isBusy() {
    const widgets = [...document.querySelectorAll("keysparq-search")];
    const roots = [document, ...widgets.map(({ shadowRoot }) => shadowRoot)];
    return pending.size > 0 || roots.some((root) => root?.querySelector(BUSY));
  }

  Object.assign(window, {
    /** @type {(work: (...given: unknown[]) => void, delay?: number, ...given: unknown[]) => unknown} */
    setTimeout(work, delay = 0, ...given) {
      const timer = setTimeout(() => (pending.delete(timer), work(...given)), delay);
      if (delay < LONG_MS) pending.add(timer);
      return timer;
    },
    clearTimeout: (/** @type {number} */ timer) => (pending.delete(timer), clearTimeout(timer)),
    isBusy,
    async settled() {
      for (let quiet = 0; quiet < FRAMES;) {
        const [wasBusy, before] = [isBusy(), started];
        await new Promise((resolve) => requestAnimationFrame(resolve));
        quiet = wasBusy || isBusy() || started > before ? 0 : quiet + 1;
      }
      return true;
    },
  });
  // The page opens as many facets as it has time for. This also keeps `page.clock` from running by itself.
  performance.now = () => 0;
}
