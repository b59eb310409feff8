// Announcements for a screen reader, and the keys that lead into and out of an explorer.
import { element } from "./jupyter.js";

const EXPLORER = ".mcbook-explorer, .mcbook-asleep";
const CONTROL = 'button, select, textarea, input, [tabindex="0"], [contenteditable="true"]';

// A live region is only heard if it was on the page before its text changed.
const voice = document.body.appendChild(element("div", { className: "mcbook-unseen mcbook-voice" }));
voice.setAttribute("aria-live", "polite");

export function announce(text) {
  voice.replaceChildren(element("p", {}, text));
}

// A control gets the plain keys, which the notebook would take for commands: M makes a cell Markdown.
function shareKeys({ target, key, ctrlKey, metaKey, altKey, shiftKey }) {
  if (!target.closest?.(EXPLORER)) return;
  const isCommand = ctrlKey || metaKey || key === "Escape" || (key === "Enter" && (shiftKey || altKey));
  target.toggleAttribute("data-lm-suppress-shortcuts", !isCommand);
}
addEventListener("keydown", shareKeys, true);

// Escape goes back to the explorer's cell. Tab from the cell's last control goes to the next cell,
// where the browser would go to the next link or button, however far down that is.
export function watchKeys(notebook) {
  function leave(event) {
    const { target, key, shiftKey } = event;
    const place = notebook.widgets.findIndex((cell) => cell.node.contains(target));
    if (place < 0 || !target.closest(EXPLORER) || !["Escape", "Tab"].includes(key)) return;
    const all = notebook.widgets[place].outputArea.node.querySelectorAll(CONTROL);
    const controls = [...all].filter((each) => !each.disabled && each.offsetParent);
    const isLast = !shiftKey && target === controls.at(-1) && place + 1 < notebook.widgets.length;
    if (key === "Tab" && !isLast) return;
    event.preventDefault();
    event.stopPropagation();
    goTo(notebook, notebook.widgets[key === "Tab" ? place + 1 : place], "smart");
  }
  notebook.node.addEventListener("keydown", leave, true);
}

export function goTo(notebook, cell, where = "center") {
  if (cell.isDisposed) return;
  notebook.mode = "command";
  notebook.activeCellIndex = notebook.widgets.indexOf(cell);
  cell.node.focus({ preventScroll: true });
  notebook.scrollToItem(notebook.activeCellIndex, where).then(() => cell.node.focus({ preventScroll: true }), () => {});
}
