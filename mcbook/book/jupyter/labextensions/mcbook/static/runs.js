// The cells that she has asked to run. None loses its outputs unless it does run, and Run All goes to the end.
import { announce } from "./accessibility.js";
import { isChapter, jupyter, sourceOf, textOf } from "./jupyter.js";
import { holdPlace, placeIn } from "./place.js";
import { dropDeadWidgets } from "./sleep.js";
import { answerIn, remember, verdictsIn } from "./solved.js";

const GOES_ON = "raises-exception";

// A cell by the heading above it.
function nameOf(notebook, cell) {
  const above = notebook.widgets.slice(0, notebook.widgets.indexOf(cell)).filter((each) => each.model.type === "markdown");
  const heading = above.flatMap((each) => sourceOf(each.model).match(/^#+ .*/gm) ?? []).at(-1)?.replace(/^#+ /, "");
  return heading?.startsWith("Exercise") ? heading : `a cell ${heading ? `under “${heading}”` : "at the top"}`;
}

function linkTo(notebook, cell, more = "") {
  const go = () => {
    notebook.activeCellIndex = notebook.widgets.indexOf(cell);
    notebook.scrollToItem(notebook.activeCellIndex, "center").then(() => cell.node.focus(), () => {});
  };
  return [nameOf(notebook, cell) + more, go];
}

// JupyterLab lets the cells after a failed one run only if it has this tag, which it reads at once.
function letTheRestRun(cell) {
  const tags = cell.getMetadata("tags");
  if (tags?.includes(GOES_ON)) return;
  cell.setMetadata("tags", [...(tags ?? []), GOES_ON]);
  queueMicrotask(() => (tags ? cell.setMetadata("tags", tags) : cell.deleteMetadata("tags")));
}

export class Runs {
  kernel;
  #panel;
  #notices;
  // Each cell that waits for its turn, with what it held before.
  #waiting = new Map();
  // The cells that were asked for in this very moment.
  #batch;
  // The Run All that is under way.
  #all;

  constructor(panel, notices) {
    [this.#panel, this.#notices] = [panel, notices];
  }

  get isBusy() {
    return this.#waiting.size > 0 || !!this.#all;
  }

  // JupyterLab calls this just before it clears the cell and sends its code.
  scheduled(cell) {
    const { content: notebook, sessionContext: session } = this.#panel;
    if (!this.#batch) {
      this.#batch = { count: 0, isFromTheTop: true, place: placeIn(notebook), early: [] };
      setTimeout(() => this.#closeBatch());
    }
    // Whichever menu, button or key it came from, Run All asks for the cells from the top, at once.
    this.#batch.isFromTheTop &&= notebook.widgets.filter((each) => each.model.type === "code")[this.#batch.count++] === cell;
    if (this.#batch.isFromTheTop && isChapter(notebook.model)) letTheRestRun(cell.model);
    if (!sourceOf(cell.model).trim()) return;
    const { outputs, executionCount, trusted } = cell.model;
    const before = this.#waiting.get(cell)?.before ?? { outputs: outputs.toJSON(), executionCount, trusted };
    const turn = { before, answer: answerIn(notebook.model, cell.model) };
    this.#waiting.set(cell, turn);
    if (!session.session?.kernel) return this.#batch.early.push(cell);
    this.kernel.prepareFor(cell).then((edited) => {
      const words = "You have edited these cells, and not run them yet. The course's own version was run in their place:";
      if (edited.length) this.#notices.show("edited", [words], edited.map((each) => linkTo(notebook, each)));
    });
    queueMicrotask(async () => {
      const reply = await cell.outputArea.future?.done.catch(() => {});
      if (this.#waiting.get(cell) === turn) this.#ended(cell, reply?.content ?? { status: "lost" });
    });
  }

  async #closeBatch() {
    const { content: notebook, sessionContext: session } = this.#panel;
    const { count, isFromTheTop, place, early } = this.#batch;
    this.#batch = undefined;
    if (isFromTheTop && count > 1 && !early.length) {
      this.#all?.release();
      this.#all = { failed: new Map(), release: holdPlace(notebook, place) };
      this.#notices.hide("run");
      this.#notices.hide("edited");
      if (!this.#waiting.size) this.#report();
    }
    // JupyterLab drops a cell that is run while the kernel is still being started.
    if (early.length) {
      await session.ready;
      const cells = early.filter((cell) => !cell.isDisposed);
      early.forEach((cell) => this.#ended(cell, { status: "lost" }));
      if (session.session?.kernel && cells.length) jupyter.notebook.NotebookActions.runCells(notebook, cells, session);
    }
  }

  #ended(cell, { status, ename }) {
    const [turn, all, { model }] = [this.#waiting.get(cell), this.#all, this.#panel];
    if (!this.#waiting.delete(cell) || this.#panel.isDisposed) return;
    const { before, answer } = turn;
    if (cell.isDisposed) {
      // She has deleted or moved it in the meantime.
    } else if (status === "ok" || status === "error") {
      remember(model, cell.model, answer);
      const said = verdictsIn(cell.model).map(({ output }) => textOf(output.data["text/plain"]));
      if (!all && said.length) announce(said.join(" "));
      if (status === "error") all?.failed.set(cell, ename);
    } else {
      if (!cell.model.outputs.length) {
        cell.model.trusted = before.trusted;
        before.outputs.forEach((output) => cell.model.outputs.add(output));
        dropDeadWidgets(model);
      }
      if (all) all.wasStopped = true;
    }
    if (all && !this.#waiting.size) this.#report();
  }

  #report() {
    const { failed, wasStopped, release } = this.#all;
    this.#all = undefined;
    release();
    const links = [...failed].map(([cell, error]) => linkTo(this.#panel.content, cell, ` (${error})`));
    const how = wasStopped ? "The run was cut short. The cells that it did not reach are as they were." : "The run is done.";
    const count = links.length ? ` ${links.length} ${links.length > 1 ? "cells" : "cell"} failed:` : "";
    if (wasStopped || links.length) this.#notices.show("run", [how + count], links);
    else announce("The run is done, and no cell failed.");
  }
}
