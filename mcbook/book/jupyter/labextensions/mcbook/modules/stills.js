// Keep the still of each live explorer as the student sees it. Replacing an output would draw its
// widget afresh, so the new still waits in the cell's metadata, until the notebook is saved
// (mcbook/book/student/stills.py) or the explorer falls asleep (sleep.js).
import { atMost, codeCells, outputsOf } from "./jupyter.js";

export const [VIEW, STILLS] = ["application/vnd.jupyter.widget-view+json", "mcbook_stills"];
const SETTINGS = "mcbook_settings";
const [PAUSE, PATIENCE] = [300, 2000];

const widgetsIn = (cell) => outputsOf(cell).flatMap(({ data }) => data[VIEW]?.model_id ?? []);

// Returns a function that brings the stills up to date, but does not wait long for a busy kernel.
export function watchStills(panel, kernel) {
  const { model, sessionContext: session } = panel;
  let [timer, latest] = [];

  async function fetchStills() {
    const { stills = {} } = await kernel.ask({ stills: true });
    for (const cell of model.isDisposed ? [] : codeCells(model)) {
      const [widgets, known] = [widgetsIn(cell), { ...cell.getMetadata(STILLS), ...stills }];
      if (widgets.some((id) => stills[id])) cell.setMetadata(STILLS, Object.fromEntries(widgets.filter((id) => known[id]).map((id) => [id, known[id]])));
    }
  }

  function refresh() {
    clearTimeout(timer);
    timer = undefined;
    latest = fetchStills();
  }

  // A new frame is the only message of a widget's that comes with a buffer.
  session.iopubMessage.connect((_, { header, buffers }) => {
    if (header.msg_type !== "comm_msg" || !buffers?.length) return;
    clearTimeout(timer);
    timer = setTimeout(refresh, PAUSE);
  }, panel);

  return () => {
    if (timer) refresh();
    return atMost(PATIENCE, latest);
  };
}

// Bring a cell's new explorers to the settings of the stills that they have replaced.
export async function resume(kernel, cell, stills) {
  const pairs = widgetsIn(cell).map((id, k) => [id, stills[k]]).filter(([, still]) => still?.metadata[SETTINGS]);
  const each = (make) => Object.fromEntries(pairs.map(([id, still]) => [id, make(still, id)]).filter(([, made]) => made));
  if (!pairs.length) return;
  // The old stills serve until the kernel has drawn the new ones, since it may be restarted first.
  cell.setMetadata(STILLS, each(({ data: { [VIEW]: _, ...data }, metadata }) => ({ data, metadata })));
  const { stills: drawn } = await kernel.ask({ resume: each((still) => still.metadata[SETTINGS]), stills: true });
  if (drawn && cell.getMetadata(STILLS)) cell.setMetadata(STILLS, each((_, id) => drawn[id]));
}
