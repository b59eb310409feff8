// A page that stays open while the server is started again goes on with the new one.
import { askServer, atMost, usesTheCourse } from "./jupyter.js";
import { reload } from "./updates.js";

const [USUALLY, IF_LOST, PATIENCE] = [3000, 1000, 15_000];
const LOCKED = "The server no longer knows this page. Has it been started again? Open the address that it printed, in this browser, and this page will go on working.";

export class Server {
  #started;
  #checking;
  #isLost = false;
  // For each notebook, its notices and what to do after a restart.
  #panels = new Map();

  constructor(services) {
    this.services = services;
    const poll = () => this.ready().then(() => setTimeout(poll, this.#isLost ? IF_LOST : USUALLY));
    poll();
    document.addEventListener("visibilitychange", () => this.ready());
  }

  watch(panel, notices, afterRestart) {
    this.#panels.set(panel, { notices, afterRestart });
    panel.disposed.connect(() => this.#panels.delete(panel));
    this.ready();
  }

  // Resolves when the page has caught up with the server, or has found that it cannot.
  ready() {
    return atMost(PATIENCE, (this.#checking ??= this.#check().finally(() => (this.#checking = undefined))));
  }

  async #check() {
    if (![...this.#panels.keys()].some(({ model }) => usesTheCourse(model))) return;
    try {
      const { started } = await askServer("api/status");
      if (started !== (this.#started ?? started)) await this.#catchUp();
      [this.#started, this.#isLost] = [started, false];
      this.#panels.forEach(({ notices }) => notices.hide("server"));
    } catch ({ status }) {
      this.#isLost = true;
      if (status === 403 && this.#started) this.#panels.forEach(({ notices }) => notices.has("server") || notices.show("server", [LOCKED]));
    }
  }

  async #catchUp() {
    await this.services.sessions.refreshRunning();
    const panels = [...this.#panels.keys()].filter(({ model }) => usesTheCourse(model));
    for (const context of new Set(panels.map((panel) => panel.context))) {
      // A file that has gone is for JupyterLab to report.
      await this.#reconcile(context, panels.filter((panel) => panel.context === context)).catch(() => {});
      const { sessionContext: session, model } = context;
      if (!session.session?.kernel) await session.changeKernel({ name: model.defaultKernelName || this.services.kernelspecs.specs.default });
    }
    this.#panels.forEach(({ afterRestart }) => afterRestart());
  }

  // `mcbook lab` puts the present edition in the place of a chapter whose saved cells are unchanged.
  // Work that is only in this page goes over that file, and Update is then offered for it.
  async #reconcile(context, panels) {
    const { contents } = this.services;
    const { last_modified: modified } = await contents.get(context.path, { content: false });
    if (modified === context.contentsModel.last_modified) return;
    if (context.model.dirty && !(await askServer("mcbook/shipped", { path: context.localPath })).shipped) return;
    await reload(panels, async () => {
      if (context.model.dirty) await contents.save(context.path, { type: "notebook", format: "json", content: context.model.toJSON() });
    });
  }
}
