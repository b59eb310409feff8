// Say which names make a cell's run differ from a run from the top, and what a cell is waiting for.
import { linkTo } from "./notices.js";

const listed = (names) => new Intl.ListFormat("en").format(names.map((name) => `“${name}”`));
const WORDS = {
  shared: (names) => `A cell of the course above also defines ${names}. Your values are kept here, but a run from the top would replace them, and could give another result.`,
  unused: (names) => `You have your own ${names}, but the course's version was used here. A run from the top would use yours, and could give another result.`,
  "not run": (names) => `This cell uses your ${names}, which you have not run since the kernel started.`,
};
const PATIENCE = 500;

export class Names {
  #panel;
  #notices;
  #differences = [];
  #said = "";

  constructor(panel, notices) {
    [this.#panel, this.#notices] = [panel, notices];
    const forget = () => this.#show([]);
    panel.sessionContext.kernelChanged.connect(forget, panel);
    panel.sessionContext.statusChanged.connect((_, status) => /restarting/.test(status) && forget(), panel);
    panel.model.cells.changed.connect(() => queueMicrotask(() => this.#differences.some(({ cell }) => cell.isDisposed) && forget()), panel);
  }

  // The strip speaks of the last cell that was run, or of all those that were asked for at once.
  async prepare(kernel, cell, isFirst) {
    let timer;
    const waiting = (names) => {
      const words = `Running the course's cells above, since this cell uses ${listed(names)}…`;
      timer = setTimeout(() => this.#notices.show("waiting", [words]), PATIENCE);
    };
    const found = await kernel.prepareFor(cell, waiting);
    clearTimeout(timer);
    this.#notices.hide("waiting");
    if (isFirst || found.length) this.#show(isFirst ? found : [...this.#differences, ...found]);
  }

  #show(differences) {
    this.#differences = differences.filter(({ cell }) => !cell.isDisposed);
    const namesOf = (test) => [...new Set(this.#differences.filter(test).map(({ name }) => name))];
    const lines = Object.entries(WORDS).flatMap(([kind, words]) => {
      const names = namesOf((each) => each.kind === kind);
      return names.length ? [words(listed(names))] : [];
    });
    // The same words are not said again, nor brought back once they have been closed.
    if (lines.join() === this.#said) return;
    this.#said = lines.join();
    if (!lines.length) return this.#notices.hide("names");
    const cells = [...new Set(this.#differences.map(({ cell }) => cell))];
    const link = (cell) => linkTo(this.#panel.content, cell, ` (${namesOf((each) => each.cell === cell).join(", ")})`);
    this.#notices.show("names", lines, cells.map(link));
  }
}
