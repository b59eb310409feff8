// Messages in a strip under a notebook's toolbar, where they stay until she closes them.
import { announce } from "./accessibility.js";
import { element, jupyter } from "./jupyter.js";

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
    const hadFocus = this.hide(kind);
    const button = ([label, onclick]) => element("button", { type: "button", onclick }, label);
    const close = button(["Close", () => this.hide(kind) && this.#panel.activate()]);
    const words = element("div", {}, ...lines.map((line) => element("p", {}, line)));
    const notice = element("div", { className: `mcbook-notice mcbook-${kind}` }, words, ...actions.map(button), close);
    this.#shown.set(kind, this.#strip.appendChild(notice));
    if (hadFocus) close.focus();
    announce([...lines, ...actions.map(([label]) => label)].join(" "));
  }

  // Returns whether the notice had the focus.
  hide(kind) {
    const hadFocus = !!this.#shown.get(kind)?.contains(document.activeElement);
    this.#shown.get(kind)?.remove();
    this.#shown.delete(kind);
    return hadFocus;
  }
}
