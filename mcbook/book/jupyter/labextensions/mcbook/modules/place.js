// JupyterLab's Run All goes to the last cell, and a reload to the first. This keeps the reader's place instead.
const INPUT = ["wheel", "keydown", "pointerdown", "touchstart"];
const [AT_REST, AT_MOST] = [2000, 15_000];

// A cell by its id, which outlasts a reload; and failing that, by its position.
const markOf = (notebook, cell) => ({ id: cell?.model.id, index: notebook.widgets.indexOf(cell) });

function indexOf(notebook, { id, index }) {
  const found = notebook.widgets.findIndex((cell) => cell.model.id === id);
  return found < 0 ? Math.min(index, notebook.widgets.length - 1) : found;
}

export function placeIn(notebook) {
  const { top } = notebook.outerNode.getBoundingClientRect();
  const isSeen = (cell) => cell.node.getBoundingClientRect().bottom > top + 1;
  // A text keeps its height while the cells run, and an output does not.
  const cell = notebook.widgets.find((each) => isSeen(each) && each.model.type === "markdown") ?? notebook.widgets.find(isSeen);
  return cell && { seen: markOf(notebook, cell), offset: cell.node.getBoundingClientRect().top, active: markOf(notebook, notebook.activeCell) };
}

// The outputs above vanish and come back as they run. Hold the place until the reader moves, or until
// the page has come to rest after the function that this returns is called.
export function holdPlace(notebook, place) {
  const held = new AbortController();
  const release = () => held.abort();
  for (const kind of INPUT) notebook.parent.node.addEventListener(kind, release, { capture: true, signal: held.signal });
  let [ended, moved] = [Infinity, 0];
  (function step() {
    const now = performance.now();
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
  return () => (ended = performance.now());
}
