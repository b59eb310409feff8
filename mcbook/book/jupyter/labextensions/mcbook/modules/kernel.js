// Silent requests to the kernel, which mcbook/book/student/kernel.py answers.
import { explorerIn, sourceOf, usesTheCourse } from "./jupyter.js";
import { isAwake } from "./sleep.js";

const JSON_TYPE = "application/json";

// A literal that means the same in JavaScript and in Python, whatever the cells hold.
function literal(request) {
  const escaped = (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(JSON.stringify(request).replace(/[^ -~]/g, escaped));
}

export class Kernel {
  #panel;
  #isBusy;
  // What this kernel has been asked to get ready, and whether it is doing so now.
  #ready = new Set();
  #isWarming = false;

  constructor(panel, shell, isBusy) {
    [this.#panel, this.#isBusy] = [panel, isBusy];
    const { sessionContext: session } = panel;
    session.kernelChanged.connect(() => this.#ready.clear(), panel);
    session.statusChanged.connect((_, status) => (/restarting/.test(status) ? this.#ready.clear() : this.#warm()), panel);
    session.connectionStatusChanged.connect(() => this.#warm(), panel);
    shell.currentChanged?.connect(() => this.#warm(), panel);
    this.#warm();
    this.#watchDensity();
  }

  // The window may be moved to another screen, or the page zoomed.
  #watchDensity() {
    const changed = () => this.#panel.isDisposed || (this.#ready.size && this.ask({}), this.#watchDensity());
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true });
  }

  #notebook() {
    const { model } = this.#panel;
    const cells = [...model.cells].map((cell) => ({ id: cell.id, cell_type: cell.type, source: sourceOf(cell) }));
    return { cells, metadata: { mcbook: model.getMetadata("mcbook") } };
  }

  // A silent request that fails stops no other, so a kernel without mcbook is not disturbed.
  async ask(request, onWaiting = () => {}) {
    const kernel = this.#panel.sessionContext.session?.kernel;
    const text = literal({ ...request, density: devicePixelRatio });
    const module = '__import__("importlib").import_module("mcbook.book.student.kernel")';
    const content = { code: `${module}.serve(${text})`, user_expressions: { reply: `${module}.reply()` } };
    try {
      const future = kernel.requestExecute({ ...content, silent: true, store_history: false, stop_on_error: false });
      future.onIOPub = ({ content }) => content.data?.[JSON_TYPE]?.waiting && onWaiting(content.data[JSON_TYPE].waiting);
      return (await future.done).content.user_expressions.reply.data[JSON_TYPE];
    } catch {
      return {}; // It has no mcbook; or it has gone, and its successor will be asked afresh.
    }
  }

  // This must be sent just before the cell itself. Gives the names for which a run from the top
  // would differ, each with the cell that causes it.
  async prepareFor(cell, onWaiting) {
    const cells = [...this.#panel.content.widgets];
    const { differences = [] } = await this.ask({ notebook: this.#notebook(), place: cells.indexOf(cell) }, onWaiting);
    return differences.map(({ place, ...rest }) => ({ ...rest, cell: cells[place] }));
  }

  // While the chapter is on the screen and the kernel is idle, load the modules and build the
  // explorers, the nearest first. Each is one short request, so the student's cells never wait for long.
  async #warm() {
    const { sessionContext: session, content: notebook, model } = this.#panel;
    const kernel = () => session.session?.kernel;
    const isFree = () => kernel()?.connectionStatus === "connected" && this.#panel.isVisible && !this.#isBusy();
    if (this.#isWarming || this.#panel.isDisposed || kernel()?.status !== "idle" || !usesTheCourse(model)) return;
    this.#isWarming = true;
    while (!this.#panel.isDisposed && isFree()) {
      const here = Math.max(notebook.widgets.findIndex((cell) => cell.inViewport), 0);
      const asleep = notebook.widgets
        .map((cell, place) => [Math.abs(place - here), cell.model])
        .filter(([, cell]) => cell.type === "code" && explorerIn(cell) && !isAwake(cell))
        .sort(([a], [b]) => a - b)
        .map(([, cell]) => explorerIn(cell));
      const next = ["", ...asleep].find((name) => !this.#ready.has(name));
      if (next === undefined) break;
      this.#ready.add(next);
      await this.ask(next ? { explorer: next } : { notebook: this.#notebook() });
    }
    this.#isWarming = false;
  }
}
