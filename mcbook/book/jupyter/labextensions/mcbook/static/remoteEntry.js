// JupyterLab's Run All Cells goes to the last cell. This keeps the reader's place instead.
// It imports nothing, so it needs no bundler: this is the whole of a federated module's interface.
(() => {
  const RUN_ALL = /^(runmenu:(restart-and-)?run-all|notebook:(run-all-cells|restart-run-all))$/;
  const INPUT = ["wheel", "keydown", "pointerdown", "touchstart"];

  function placeIn(notebook) {
    const { top } = notebook.outerNode.getBoundingClientRect();
    const cell = notebook.widgets.find((each) => each.node.getBoundingClientRect().bottom > top + 1);
    return cell && { notebook, cell, offset: cell.node.getBoundingClientRect().top, active: notebook.activeCellIndex };
  }

  // The outputs above vanish and come back as they run. Hold the place until she moves, or all is done.
  function hold({ notebook, cell, offset, active }, running) {
    let isHeld = true;
    const release = () => (isHeld = false);
    const until = new AbortController();
    running.finally(() => setTimeout(release, 2000));
    for (const kind of INPUT) notebook.node.addEventListener(kind, release, { capture: true, signal: until.signal });
    (function step() {
      if (!isHeld || cell.isDisposed) return until.abort();
      if (notebook.activeCellIndex !== active) notebook.activeCellIndex = active;
      const { top, height } = cell.node.getBoundingClientRect();
      if (!height) notebook.scrollToItem(notebook.widgets.indexOf(cell), "start").catch(() => {});
      else if (Math.abs(top - offset) > 1) notebook.outerNode.scrollTop += top - offset;
      requestAnimationFrame(step);
    })();
  }

  function activate(app) {
    let place;
    // A command is announced only after it has begun, so note the place at every key and click.
    const note = () => {
      const notebook = app.shell.currentWidget?.content;
      place = notebook?.outerNode && notebook.widgets ? placeIn(notebook) : undefined;
    };
    for (const kind of ["keydown", "pointerdown"]) addEventListener(kind, note, true);
    app.commands.commandExecuted.connect((_, { id, result }) => {
      if (place && RUN_ALL.test(id)) hold(place, result.catch(() => {}));
    });
  }

  const module = { __esModule: true, default: { id: "mcbook-place:plugin", autoStart: true, activate } };
  (window._JUPYTERLAB ??= {})["mcbook-place"] = { init() {}, get: async () => () => module };
})();
