// Say when the course has a new edition of a chapter in this folder, and take it in one step.
import { askServer } from "./jupyter.js";
import { holdPlace, placeIn } from "./place.js";
import { fillBlanks } from "./sleep.js";
import { rememberSaved } from "./solved.js";

const folderOf = (panel) => panel.context.localPath.split("/").slice(0, -1).join("/");
const stemOf = (name) => name.split("/").at(-1).replace(/\.\w+$/, "");
// The notices of the notebooks that show the offer, and its words.
const offers = new Map();

// Read these notebooks again after a change to their files, and keep the reader's place in each.
export async function reload(panels, change) {
  const places = panels.map((panel) => placeIn(panel.content));
  // What was typed between the saving and the reloading would be in neither.
  panels.forEach((each) => (each.content.node.inert = true));
  try {
    const result = await change();
    for (const context of new Set(panels.map((each) => each.context))) {
      await context.revert();
      rememberSaved(context);
      fillBlanks(context.model);
    }
    panels.forEach((panel, k) => panel.isVisible && holdPlace(panel.content, places[k])());
    return result;
  } finally {
    panels.forEach((each) => (each.content.node.inert = false));
  }
}

async function update(panel, tracker, notices) {
  const folder = folderOf(panel);
  offers.delete(panel);
  notices.show("update", ["Updating…"]);
  try {
    const due = (await askServer("mcbook/update", { folder })).due.map(stemOf);
    const open = tracker.filter((each) => folderOf(each) === folder && due.includes(stemOf(each.context.path)));
    const { lines } = await reload(open, async () => {
      for (const { context } of open) if (context.model.dirty) await context.save();
      if (open.some(({ model }) => model.dirty)) throw new Error("a notebook could not be saved first");
      return askServer("mcbook/update", { folder }, "POST");
    });
    notices.show("update", lines);
    offers.forEach((offer, other) => offerUpdate(other, tracker, offer.notices));
  } catch (error) {
    notices.show("update", [`The update stopped: ${error.message}.`], [["Try again", () => update(panel, tracker, notices)]]);
  }
}

// Show the offer, or take it away if it no longer holds. One that was closed stays so, unless it is made afresh.
export async function offerUpdate(panel, tracker, notices, isAfresh = false) {
  const { due } = await askServer("mcbook/update", { folder: folderOf(panel) }).catch(() => ({}));
  if (!due || panel.isDisposed) return;
  const own = stemOf(panel.context.path).match(/(.*)\.new-[0-9a-f]{8}/)?.[1];
  const lines = own ? [`This is a clean copy of a new edition. Your own work is in ${own}.ipynb.`] : [];
  const which = due.length > 3 ? `${due.length} chapters` : due.map(stemOf).join(", ");
  if (due.length) lines.push(`The course has a new edition of ${which}. Updating keeps your answers and notes.`);
  if (lines.join() === (offers.get(panel)?.words ?? "") && !(isAfresh && lines.length)) return;
  if (!lines.length) return void (offers.delete(panel), notices.hide("update"));
  offers.set(panel, { notices, words: lines.join(), tracker });
  panel.disposed.connect(() => offers.delete(panel));
  notices.show("update", lines, due.length ? [["Update", () => update(panel, tracker, notices)]] : []);
}

// The update may have been made in a terminal, or in another tab.
addEventListener("focus", () => offers.forEach(({ tracker, notices }, panel) => offerUpdate(panel, tracker, notices)));
