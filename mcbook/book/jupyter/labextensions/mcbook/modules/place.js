// JupyterLab's Run All goes to the last cell, and a reload to the first. This keeps the reader's place instead.
const INPUT = ["wheel", "keydown", "pointerdown", "touchstart"];
const [AT_REST, AT_MOST] = [2000, 30_000];
// For each notebook, the place that it is on its way back to, and how to give that up.
const holds = new WeakMap();

// A cell by its id, which outlasts a reload; and failing that, by its position.
const markOf = (notebook, cell) => ({ id: cell?.model.id, index: notebook.widgets.indexOf(cell) });

function indexOf(notebook, { id, index }) {
  const found = notebook.widgets.findIndex((cell) => cell.model.id === id);
  return found < 0 ? Math.min(index, notebook.widgets.length - 1) : found;
}

export function placeIn(notebook) {
  if (holds.has(notebook)) return holds.get(notebook).place;
  const { top, bottom } = notebook.outerNode.getBoundingClientRect();
  const isSeen = (cell) => cell.node.getBoundingClientRect().bottom > top + 1;
  // An update may rewrite all the text around the cell that the reader is working in.
  const at = notebook.activeCell?.node.getBoundingClientRect();
  const worked = at?.height && at.top >= top && at.top < bottom ? notebook.activeCell : undefined;
  // A text keeps its height while the cells run, and an output does not.
  const cell = worked ?? notebook.widgets.find((each) => isSeen(each) && each.model.type === "markdown") ?? notebook.widgets.find(isSeen);
  return cell && { seen: markOf(notebook, cell), offset: cell.node.getBoundingClientRect().top, active: markOf(notebook, notebook.activeCell) };
}

// The outputs above vanish and come back as they run. Hold the place until the reader moves, or until
// the page has come to rest after the function that this returns is called.
export function holdPlace(notebook, place) {
  holds.get(notebook)?.release();
  const held = new AbortController();
  const release = () => held.signal.aborted || (held.abort(), holds.delete(notebook));
  holds.set(notebook, { place, release });
  // Saving, and pressing Update, are no moves.
  const isSaving = ({ key, ctrlKey, metaKey }) => (ctrlKey || metaKey) && ["Control", "Meta", "s"].includes(key);
  const onInput = (event) => isSaving(event) || event.target.closest?.(".mcbook-update") || release();
  for (const kind of INPUT) notebook.parent.node.addEventListener(kind, onInput, { capture: true, signal: held.signal });
  let [isEnding, ended, moved] = [false, Infinity, 0];
  (function step() {
    const now = performance.now();
    // The time runs from the first frame, and a tab in the background draws none.
    if (isEnding) ended = Math.min(ended, now);
    const isOver = now > Math.max(ended, moved) + AT_REST || now > ended + AT_MOST;
    if (held.signal.aborted || !place || notebook.isDisposed || isOver) return release();
    const [seen, active] = [indexOf(notebook, place.seen), indexOf(notebook, place.active)];
    if (notebook.activeCellIndex !== active) notebook.activeCellIndex = active;
    const { top, height } = notebook.widgets[seen].node.getBoundingClientRect();
    if (!height || !notebook.widgets.at(-1).node.isConnected || Math.abs(top - place.offset) > 1) moved = now;
    if (!height) notebook.scrollToItem(seen, "start").catch(() => {});
    else if (Math.abs(top - place.offset) > 1) notebook.outerNode.scrollTop += top - place.offset;
    requestAnimationFrame(step);
  })();
  return () => (isEnding = true);
}
