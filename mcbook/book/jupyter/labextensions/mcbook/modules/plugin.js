// The course's front end, for JupyterLab and Notebook. docs/contributing.md says what each part does.
import { watchKeys } from "./accessibility.js";
import { watchControls } from "./controls.js";
import { element, jupyter, usesTheCourse } from "./jupyter.js";
import { Kernel } from "./kernel.js";
import { Notices } from "./notices.js";
import { describePictures } from "./pictures.js";
import { Runs } from "./runs.js";
import { Server } from "./server.js";
import { watchExplorers } from "./sleep.js";
import { rememberSaved } from "./solved.js";
import { watchStills } from "./stills.js";
import { offerUpdate } from "./updates.js";

function activate(app, tracker, renderers) {
  if (!tracker || !renderers) return;
  document.head.append(element("link", { rel: "stylesheet", href: new URL("style.css", import.meta.url) }));
  describePictures(renderers);
  const [runsOf, server] = [new WeakMap(), new Server(app.serviceManager)];

  async function lookAfter(panel) {
    watchControls(panel.content.node);
    watchKeys(panel.content);
    watchExplorers(panel);
    await panel.context.ready;
    if (panel.isDisposed) return;
    const notices = new Notices(panel);
    const runs = new Runs(panel, notices);
    runs.kernel = new Kernel(panel, app.shell, () => runs.isBusy);
    runsOf.set(panel.content, runs);
    panel.content.node.addEventListener("click", async ({ target }) => {
      const place = target.closest(".mcbook-wake") ? panel.content.widgets.findIndex((each) => each.node.contains(target)) : -1;
      if (place >= 0) await server.ready().then(() => runs.wake(panel.content.widgets[place]));
    });
    const refreshStills = watchStills(panel, runs.kernel);
    // JupyterLab has no signal that a save can wait for, so this document's own method is wrapped.
    const save = panel.context.save.bind(panel.context);
    panel.context.save = () => Promise.all([server.ready(), refreshStills()]).then(save);
    server.watch(panel, notices, () => usesTheCourse(panel.model) && offerUpdate(panel, tracker, notices, true));
    if (!usesTheCourse(panel.model)) return;
    rememberSaved(panel.context);
    offerUpdate(panel, tracker, notices);
  }

  tracker.forEach(lookAfter);
  tracker.widgetAdded.connect((_, panel) => lookAfter(panel));
  jupyter.notebook.NotebookActions.executionScheduled.connect((_, { notebook, cell }) => {
    if (usesTheCourse(notebook.model)) runsOf.get(notebook)?.scheduled(cell);
  });
}

export const plugin = {
  id: "mcbook:plugin",
  autoStart: true,
  optional: [jupyter.notebook.INotebookTracker, jupyter.rendermime.IRenderMimeRegistry],
  activate,
};
