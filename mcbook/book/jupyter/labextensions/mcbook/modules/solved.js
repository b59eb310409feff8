// A pass is noted in the notebook's metadata with the code that earned it, since running a cell
// again wipes its outputs. mcbook/book/student/verdicts.py reads these notes.
import { askServer, outputsOf, quietly, sourceOf } from "./jupyter.js";

const [VERDICT, SOLVED] = ["application/vnd.mcbook.verdict+json", "mcbook_solved"];

export const verdictsIn = (cell) => outputsOf(cell).flatMap((output) => (output.data[VERDICT] ? [{ ...output.data[VERDICT], output }] : []));

// The code from an exercise's statement down to its check, but for hints.
export function answerIn(model, cell) {
  const cells = [...model.cells].slice(0, [...model.cells].indexOf(cell));
  const above = cells.slice(cells.findLastIndex((each) => each.type === "markdown") + 1);
  const code = above.filter((each) => each.type === "code").map(sourceOf);
  return [...code.filter((text) => text.trim() && !/\bexercises\.\w+\(/.test(text)), sourceOf(cell)];
}

export function remember(model, verdicts, code, mayReplace = true) {
  for (const { exercise, passed, version } of verdicts) {
    const noted = model.getMetadata(SOLVED)?.exercises ?? {};
    if (passed && exercise && (mayReplace || !noted[exercise])) {
      model.setMetadata(SOLVED, { format: 1, exercises: { ...noted, [exercise]: { version, code } } });
    }
  }
}

// For passes that were earned without this front end. The server reads them from the file, in any release's form.
export async function rememberSaved({ model, localPath }) {
  const code = [...model.cells].map((cell) => answerIn(model, cell));
  const { cells = [] } = await askServer("mcbook/verdicts", { path: localPath }).catch(() => ({}));
  if (model.isDisposed || cells.length !== code.length) return;
  quietly(model, () => cells.forEach((verdicts, k) => remember(model, verdicts, code[k], false)));
}
