// Say when the course has a new edition of a chapter in this folder, and take it in one step.
import { askServer } from "./jupyter.js";
import { fillBlanks } from "./sleep.js";
import { rememberSaved } from "./solved.js";

const folderOf = (panel) => panel.context.localPath.split("/").slice(0, -1).join("/");
const stemOf = (name) => name.split("/").at(-1).replace(/\.\w+$/, "");
// The notices of the notebooks that show the offer.
const offers = new Map();

async function update(panel, tracker, notices) {
  const folder = folderOf(panel);
  notices.show("update", ["Updating…"]);
  try {
    const due = (await askServer("update", { folder })).due.map(stemOf);
    const open = tracker.filter((each) => folderOf(each) === folder && due.includes(stemOf(each.context.path)));
    const contexts = [...new Set(open.map((each) => each.context))];
    // What she typed between the saving and the reloading would be in neither.
    open.forEach((each) => (each.content.node.inert = true));
    try {
      for (const context of contexts) if (context.model.dirty) await context.save();
      if (contexts.some(({ model }) => model.dirty)) throw new Error("a notebook could not be saved first");
      const { lines } = await askServer("update", { folder }, "POST");
      for (const context of contexts) {
        await context.revert();
        rememberSaved(context.model);
        fillBlanks(context.model);
      }
      offers.forEach((theirs, other) => other.isDisposed || folderOf(other) !== folder || theirs.hide("update"));
      notices.show("update", lines);
    } finally {
      open.forEach((each) => (each.content.node.inert = false));
    }
  } catch (error) {
    notices.show("update", [`The update stopped: ${error.message}.`], [["Try again", () => update(panel, tracker, notices)]]);
  }
}

export async function offerUpdate(panel, tracker, notices) {
  const { due } = await askServer("update", { folder: folderOf(panel) }).catch(() => ({ due: [] }));
  const own = stemOf(panel.context.path).match(/(.*)\.new-[0-9a-f]{8}/)?.[1];
  const lines = own ? [`This is a clean copy of a new edition. Your own work is in ${own}.ipynb.`] : [];
  if (due.length) {
    const which = due.length > 3 ? `${due.length} chapters` : due.map(stemOf).join(", ");
    lines.push(`The course has a new edition of ${which}. Updating keeps your answers and notes.`);
    offers.set(panel, notices);
    panel.disposed.connect(() => offers.delete(panel));
  }
  if (lines.length) notices.show("update", lines, due.length ? [["Update", () => update(panel, tracker, notices)]] : []);
}
