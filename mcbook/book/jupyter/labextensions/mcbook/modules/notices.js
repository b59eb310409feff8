// Messages in a strip under a notebook's toolbar. Each stays until it is closed, or stops being true.
import { announce, goTo } from "./accessibility.js";
import { element, jupyter, sourceOf } from "./jupyter.js";

// A cell by its exercise, or else by the heading above it.
export function nameOf(notebook, cell) {
  const exercise = cell.model.getMetadata("mcbook")?.heading;
  if (exercise) return `Exercise ${exercise}`;
  const above = notebook.widgets.slice(0, notebook.widgets.indexOf(cell)).filter((each) => each.model.type === "markdown");
  const heading = above.flatMap((each) => sourceOf(each.model).match(/^#+ .*/gm) ?? []).at(-1)?.replace(/^#+ /, "");
  return `a cell ${heading ? `under “${heading}”` : "at the top"}`;
}

// An action that goes to a cell.
export const linkTo = (notebook, cell, more = "") => [nameOf(notebook, cell) + more, () => goTo(notebook, cell)];

export class Notices {
  #panel;
  #strip;
  #shown = new Map();

  constructor(panel) {
    this.#panel = panel;
  }

  #make() {
    const { contentHeader } = this.#panel;
    const widget = new jupyter.lumino.Widget();
    this.#strip = widget.node.appendChild(element("div", { className: "mcbook-notices" }));
    contentHeader.addWidget(widget);
    // The header is laid out by script, which has to be told the height.
    const fit = () => {
      widget.node.style.minHeight = `${this.#strip.offsetHeight}px`;
      contentHeader.fit();
    };
    new ResizeObserver(() => requestAnimationFrame(() => this.#panel.isDisposed || fit())).observe(this.#strip);
  }

  // Each action is a label and a function. A notice replaces the last one of its kind.
  show(kind, lines, actions = []) {
    if (this.#panel.isDisposed) return;
    if (!this.#strip) this.#make();
    const hadFocus = this.#remove(kind);
    const button = ([label, onclick]) => element("button", { type: "button", onclick }, label);
    const close = button(["Close", () => this.hide(kind)]);
    const words = element("div", {}, ...lines.map((line) => element("p", {}, line)));
    const notice = element("div", { className: `mcbook-notice mcbook-${kind}` }, words, ...actions.map(button), close);
    this.#shown.set(kind, this.#strip.appendChild(notice));
    if (hadFocus) close.focus();
    announce([...lines, ...actions.map(([label]) => label)].join(" "));
  }

  has(kind) {
    return this.#shown.has(kind);
  }

  hide(kind) {
    if (this.#remove(kind)) this.#panel.activate();
  }

  // Returns whether the notice had the focus.
  #remove(kind) {
    const hadFocus = !!this.#shown.get(kind)?.contains(document.activeElement);
    this.#shown.get(kind)?.remove();
    this.#shown.delete(kind);
    return hadFocus;
  }
}
