// A pass is noted in the notebook's metadata with the code that earned it, since running a cell
// again wipes its outputs. mcbook/book/student/verdicts.py reads these notes.
import { codeCells, outputsOf, quietly, sourceOf } from "./jupyter.js";

const [VERDICT, SOLVED] = ["application/vnd.mcbook.verdict+json", "mcbook_solved"];

export const verdictsIn = (cell) =>
  outputsOf(cell).flatMap((output) => {
    const facts = output.data[VERDICT];
    return facts ? [{ ...facts, output }] : [];
  });

// The code from an exercise's statement down to its check, but for hints.
export function answerIn(model, cell) {
  const cells = [...model.cells].slice(0, [...model.cells].indexOf(cell));
  const above = cells.slice(cells.findLastIndex((each) => each.type === "markdown") + 1);
  const code = above.filter((each) => each.type === "code").map(sourceOf);
  return [...code.filter((text) => text.trim() && !/\bexercises\.\w+\(/.test(text)), sourceOf(cell)];
}

export function remember(model, cell, code, mayReplace = true) {
  for (const { exercise, passed, version } of verdictsIn(cell)) {
    const noted = model.getMetadata(SOLVED)?.exercises ?? {};
    if (passed && exercise && (mayReplace || !noted[exercise])) {
      model.setMetadata(SOLVED, { format: 1, exercises: { ...noted, [exercise]: { version, code } } });
    }
  }
}

// For passes that were earned without this front end.
export function rememberSaved(model) {
  quietly(model, () => codeCells(model).forEach((cell) => remember(model, cell, answerIn(model, cell), false)));
}
