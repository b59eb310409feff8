// What the other modules share: JupyterLab's own packages, and small ways to read a notebook.

// remoteEntry.js fills this in before any other module is loaded.
export const jupyter = {};

export const sourceOf = (cell) => cell.sharedModel.getSource();
export const codeCells = (model) => [...model.cells].filter((cell) => cell.type === "code");
export const outputsOf = (cell) => Array.from({ length: cell.outputs.length }, (_, k) => cell.outputs.get(k));
// As explorer_of, in layout.py.
export const explorerIn = (cell) => sourceOf(cell).match(/^\s*(?:(?:from|import) .+\n\s*)*explorers\.show\(["']([\w-]+)["']\)\s*$/)?.[1];
export const textOf = (value) => [value ?? ""].flat().join("");

const mentions = (model, pattern) =>
  !!model && (!!model.getMetadata("mcbook") || codeCells(model).some((cell) => pattern.test(sourceOf(cell))));
// Any other notebook is left as JupyterLab has it.
export const usesTheCourse = (model) => mentions(model, /\bmcbook\b/);
// In a student's own project, an error must still stop the cells after it.
export const isChapter = (model) => mentions(model, /\bexercises\.check\(/);

// Make a change that the student need not be asked to save.
export function quietly(model, change) {
  const { dirty } = model;
  change();
  model.dirty = dirty;
}

export const atMost = (milliseconds, promise) => Promise.race([promise, new Promise((done) => setTimeout(done, milliseconds))]);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The route is under the server's base address. If the server refuses, the error has its status.
export async function askServer(route, query = {}, method = "GET") {
  const { ServerConnection } = jupyter.services;
  const settings = ServerConnection.makeSettings();
  const address = `${settings.baseUrl}${route}?${new URLSearchParams(query)}`;
  const answer = await ServerConnection.makeRequest(address, { method }, settings);
  if (!answer.ok) throw Object.assign(new Error(`the server said ${answer.status}`), { status: answer.status });
  return answer.json();
}
