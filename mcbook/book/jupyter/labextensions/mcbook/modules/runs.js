// The cells that the student has asked to run. None loses its outputs unless it does run, no failure
// costs an explorer's picture, and Run All goes to the end.
import { announce } from "./accessibility.js";
import { isChapter, jupyter, outputsOf, sourceOf, textOf } from "./jupyter.js";
import { Names } from "./names.js";
import { linkTo } from "./notices.js";
import { isStill } from "./pictures.js";
import { holdPlace, placeIn } from "./place.js";
import { dropDeadWidgets } from "./sleep.js";
import { answerIn, remember, verdictsIn } from "./solved.js";
import { resume } from "./stills.js";

const GOES_ON = "raises-exception";

// What a screen reader is told of a cell that has run: its verdicts, or else its hint or solution.
function spoken(cell) {
  const verdicts = verdictsIn(cell).map(({ output }) => textOf(output.data["text/plain"]));
  const help = /\.(hint|solution)\(/.test(sourceOf(cell)) ? outputsOf(cell).map(({ data }) => textOf(data["text/markdown"])) : [];
  return (verdicts.length ? verdicts : help).join(" ").replace(/\*\*|[`$]/g, "");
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
  // The last Run All, for as long as its strip is shown.
  #last;
  #names;
  // The cell whose Wake was pressed, and the last one that failed to wake.
  #waking;
  #unwoken;

  constructor(panel, notices) {
    [this.#panel, this.#notices, this.#names] = [panel, notices, new Names(panel, notices)];
    panel.model.cells.changed.connect(() => queueMicrotask(() => this.#mended((cell) => cell.isDisposed)), panel);
  }

  // Run a sleeping explorer's cell, after any others that are given.
  async wake(cell, others = []) {
    const { content: notebook, sessionContext: session } = this.#panel;
    notebook.activeCellIndex = notebook.widgets.indexOf(cell);
    cell.node.focus({ preventScroll: true });
    this.#waking = cell;
    await jupyter.notebook.NotebookActions.runCells(notebook, [...others, cell], session);
  }

  get isBusy() {
    return this.#waiting.size > 0 || !!this.#all;
  }

  // JupyterLab calls this just before it clears the cell and sends its code.
  scheduled(cell) {
    const { content: notebook, sessionContext: session } = this.#panel;
    if (!this.#batch) {
      this.#batch = { count: 0, sent: 0, isFromTheTop: true, place: placeIn(notebook), early: [] };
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
    this.#names.prepare(this.kernel, cell, !this.#batch.sent++);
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

  #ended(cell, { status, ename, evalue }) {
    const [turn, all, { model }] = [this.#waiting.get(cell), this.#all, this.#panel];
    if (!this.#waiting.delete(cell) || this.#panel.isDisposed) return;
    const { before, answer } = turn;
    if (cell.isDisposed) {
      // It has been deleted or moved in the meantime.
    } else if (status === "ok" || status === "error") {
      remember(model, verdictsIn(cell.model), answer);
      if (!all && spoken(cell.model)) announce(spoken(cell.model));
      if (status === "error") all?.failed.set(cell, ename);
      else this.#mended((each) => each === cell);
      this.#keepPictures(cell, before, status === "error" && `${ename}: ${evalue}`);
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

  // A woken explorer goes back to the settings of its still. One that fails keeps its still.
  #keepPictures(cell, before, error) {
    const { model, content: notebook } = this.#panel;
    const [stills, wasWoken] = [before.outputs.filter((each) => each.data && isStill(each)), cell === this.#waking];
    if (wasWoken) this.#waking = undefined;
    if (outputsOf(cell.model).some(isStill)) return void (wasWoken && resume(this.kernel, cell.model, stills));
    if (!stills.length || !(error || wasWoken)) return;
    if (wasWoken) cell.model.outputs.clear();
    (wasWoken ? before.outputs : stills).forEach((output) => cell.model.outputs.add(output));
    dropDeadWidgets(model);
    if (!wasWoken) return;
    this.#unwoken = cell;
    const withAbove = () => this.wake(cell, notebook.widgets.slice(0, notebook.widgets.indexOf(cell)).filter((each) => each.model.type === "code"));
    const why = error ? `It may need the cells above it (${error}).` : "Its cell no longer shows one.";
    this.#notices.show("wake-failed", [`The explorer did not wake, and its picture is kept. ${why}`], error ? [["Run the cells above, and wake it", withAbove]] : []);
  }

  // Take the cells that have now run, or have gone, out of the strips that name them.
  #mended(test) {
    if (this.#unwoken && test(this.#unwoken)) this.#notices.hide("wake-failed");
    const mended = this.#notices.has("run") ? [...this.#last.failed.keys()].filter(test) : [];
    mended.forEach((cell) => this.#last.failed.delete(cell));
    if (mended.length) this.#showFailures();
  }

  #report() {
    [this.#last, this.#all] = [this.#all, undefined];
    this.#last.release();
    this.#showFailures();
    if (!this.#notices.has("run")) announce("The run is done, and no cell failed.");
  }

  #showFailures() {
    const { failed, wasStopped } = this.#last;
    const links = [...failed].map(([cell, error]) => linkTo(this.#panel.content, cell, ` (${error})`));
    const how = wasStopped ? "The run was cut short. The cells that it did not reach are as they were." : "The run is done.";
    const count = links.length ? ` ${links.length} ${links.length > 1 ? "cells" : "cell"} failed:` : "";
    if (wasStopped || links.length) this.#notices.show("run", [how + count], links);
    else this.#notices.hide("run");
  }
}
