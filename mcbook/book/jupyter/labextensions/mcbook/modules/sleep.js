// An explorer is live only while the kernel that made it can answer. Otherwise its still is shown.
import { askServer, codeCells, explorerIn, outputsOf, quietly, usesTheCourse } from "./jupyter.js";
import { isStill } from "./pictures.js";
import { STILLS, VIEW } from "./stills.js";

// The widgets that the present kernel has made, for each document. One may have several views.
const liveIn = new WeakMap();

export const isAwake = (cell) => outputsOf(cell).some(({ data }) => data[VIEW]);

// Without the widget, JupyterLab shows the next best thing in the output, which is the still.
export function dropDeadWidgets(model) {
  const isDead = ({ data }) => data[VIEW] && !liveIn.get(model)?.has(data[VIEW].model_id);
  quietly(model, () => {
    for (const cell of codeCells(model)) {
      for (const output of outputsOf(cell).filter(isDead)) {
        const { [VIEW]: view, ...data } = output.data;
        if (isStill(output)) output.setData(cell.getMetadata(STILLS)?.[view.model_id] ?? { data });
      }
      if (cell.getMetadata(STILLS) && !isAwake(cell)) cell.deleteMetadata(STILLS);
    }
  });
}

// A run that was cut short may have left an explorer blank, or with an error for its picture.
export async function fillBlanks(model) {
  const isBlank = (cell) => explorerIn(cell) && cell.executionState !== "running" && !outputsOf(cell).some(isStill);
  const names = codeCells(model).filter(isBlank).map(explorerIn);
  if (!names.length || !usesTheCourse(model)) return;
  const stored = await askServer("mcbook/stills", names.map((name) => ["name", name])).catch(() => ({}));
  if (model.isDisposed) return;
  quietly(model, () => {
    for (const cell of codeCells(model).filter((cell) => isBlank(cell) && stored[explorerIn(cell)])) {
      cell.outputs.clear();
      stored[explorerIn(cell)].forEach((output) => cell.outputs.add(output));
    }
  });
}

export function watchExplorers(panel) {
  const { model, sessionContext: session } = panel;
  if (!liveIn.has(model)) liveIn.set(model, new Set());
  const settle = () => model.isDisposed || dropDeadWidgets(model);
  const lose = () => {
    liveIn.get(model).clear();
    settle();
  };
  session.iopubMessage.connect((_, { header, content }) => {
    if (header.msg_type === "comm_open") liveIn.get(model).add(content.comm_id);
  }, panel);
  session.kernelChanged.connect(lose, panel);
  session.statusChanged.connect((_, status) => /restarting|terminating|dead/.test(status) && lose(), panel);
  session.connectionStatusChanged.connect((_, status) => status !== "connected" && lose(), panel);
  // Cells arrive when the file is read or reloaded, and when they are pasted.
  model.cells.changed.connect(() => queueMicrotask(settle), panel);
  panel.context.ready.then(() => panel.isDisposed || (settle(), fillBlanks(model)));
}
