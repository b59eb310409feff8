// JupyterLab's Run All goes to the last cell. This keeps the reader's place instead.
const INPUT = ["wheel", "keydown", "pointerdown", "touchstart"];

export function placeIn(notebook) {
  const { top } = notebook.outerNode.getBoundingClientRect();
  const isSeen = (cell) => cell.node.getBoundingClientRect().bottom > top + 1;
  // A text keeps its height while the cells run, and an output does not.
  const cell = notebook.widgets.find((each) => isSeen(each) && each.model.type === "markdown") ?? notebook.widgets.find(isSeen);
  return cell && { cell, offset: cell.node.getBoundingClientRect().top, active: notebook.activeCellIndex };
}

// The outputs above vanish and come back as they run. Hold the place until she moves, or until a
// little after the function that this returns is called.
export function holdPlace(notebook, place) {
  const held = new AbortController();
  const release = () => held.abort();
  for (const kind of INPUT) notebook.parent.node.addEventListener(kind, release, { capture: true, signal: held.signal });
  (function step() {
    if (held.signal.aborted || !place || place.cell.isDisposed) return release();
    const { cell, offset, active } = place;
    if (notebook.activeCellIndex !== active) notebook.activeCellIndex = active;
    const { top, height } = cell.node.getBoundingClientRect();
    if (!height) notebook.scrollToItem(notebook.widgets.indexOf(cell), "start").catch(() => {});
    else if (Math.abs(top - offset) > 1) notebook.outerNode.scrollTop += top - offset;
    requestAnimationFrame(step);
  })();
  return () => setTimeout(release, 2000);
}
