// The course's front end, for JupyterLab and Notebook. docs/contributing.md says what each part does.
import { watchControls } from "./accessibility.js";
import { element, jupyter, usesTheCourse } from "./jupyter.js";
import { Kernel } from "./kernel.js";
import { Notices } from "./notices.js";
import { describePictures } from "./pictures.js";
import { Runs } from "./runs.js";
import { watchExplorers } from "./sleep.js";
import { rememberSaved } from "./solved.js";
import { offerUpdate } from "./updates.js";

function activate(app, tracker, renderers) {
  if (!tracker || !renderers) return;
  document.head.append(element("link", { rel: "stylesheet", href: new URL("style.css", import.meta.url) }));
  describePictures(renderers);
  const runsOf = new WeakMap();

  async function lookAfter(panel) {
    watchControls(panel.content.node);
    watchExplorers(panel);
    await panel.context.ready;
    if (panel.isDisposed) return;
    const notices = new Notices(panel);
    const runs = new Runs(panel, notices);
    runs.kernel = new Kernel(panel, app.shell, () => runs.isBusy);
    runsOf.set(panel.content, runs);
    if (!usesTheCourse(panel.model)) return;
    rememberSaved(panel.model);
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
