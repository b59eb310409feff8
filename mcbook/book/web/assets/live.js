// Bring a deck to life. It is already up, from the stored outputs. Start a kernel, run the cells,
// those on the screen first, and put each one's fresh output in the place of the stored one.
import { watchControls } from "./controls.js";
import { note, Outputs, outputsOf } from "./outputs.js";

const waiting = JSON.parse(document.querySelector("#cells").textContent);
const notice = document.querySelector("#notice");
const AGAIN = "Reload the page to try again, on this slide. If that fails, repeat the command that started the slides.";
const SLOW = 20_000;
let isDead = false;

function tell(text) {
  Object.assign(notice, { textContent: text, hidden: false, role: "alert" });
}

function die(reason) {
  if (isDead) return;
  isDead = true;
  Outputs.all.forEach((each) => each.freeze());
  tell(`The slides are not live, and their pictures are stills. ${reason} ${AGAIN}`);
}

function fail(error) {
  const isGone = error instanceof TypeError && /fetch|load failed/i.test(error.message);
  die(isGone ? "The server does not answer." : error.message);
}

const until = (test) =>
  new Promise((resolve) => {
    const timer = setInterval(() => test() && resolve(clearInterval(timer)), 25);
  });

// A slow machine may get there in the end, so say what is awaited, and go on waiting.
async function awaiting(what, promise) {
  const text = `The slides are not live yet: ${what}. ${AGAIN}`;
  const timer = setTimeout(() => isDead || tell(text), SLOW);
  try {
    return await promise;
  } finally {
    clearTimeout(timer);
    if (notice.textContent === text) notice.hidden = true;
  }
}

async function whyNotRun({ src }) {
  const answer = await fetch(src);
  const how = answer.ok ? `as ${answer.headers.get("Content-Type")}` : `with the error ${answer.status}`;
  die(`The browser did not run ${new URL(src).pathname.split("/").at(-1)}, which came ${how}.`);
}

async function startKernel() {
  const answer = await fetch("/kernel");
  if (answer.status === 403) throw new Error("The server has been started again: open the address that it printed.");
  // The answer is under way before the kernel starts, so that a failure may only cut it short.
  const text = answer.ok ? await answer.text().catch(() => "") : "";
  const fragment = document.createRange().createContextualFragment(text);
  if (!fragment.querySelector("#voila")) throw new Error("Python's kernel did not start: the terminal says why.");
  return fragment;
}

async function connect() {
  const fragment = await awaiting("Python's kernel has not started", startKernel());
  for (const script of fragment.querySelectorAll("script[src]")) script.onerror = () => whyNotRun(script).catch(fail);
  // Voilà starts on the page's load event, which is long past. So call its listener ourselves.
  const listen = window.addEventListener;
  window.addEventListener = (kind, listener, ...rest) =>
    kind === "load" ? setTimeout(listener) : listen.call(window, kind, listener, ...rest);
  document.body.append(fragment);
  await awaiting("the widgets' scripts have not started", until(() => window.jupyterapp?.widgetManager?.kernel));
  window.addEventListener = listen;
  const manager = jupyterapp.widgetManager;
  const { kernel } = manager;
  kernel.statusChanged.connect((_, status) => /dead|restarting/.test(status) && die("The kernel has stopped."));
  const isUp = () => kernel.connectionStatus === "connected" && manager.restoredStatus;
  await awaiting("the kernel does not answer, and a proxy or a firewall may be blocking WebSockets", until(isUp));
  kernel.connectionStatusChanged.connect((_, status) => status !== "connected" && die("The kernel or its server has stopped."));
  // A widget's callback, which is no cell, may update a display too.
  kernel.iopubMessage.connect((_, { header, content, parent_header: cause }) => {
    if (header.msg_type === "update_display_data" && cause.msg_type !== "execute_request") Outputs.update(content);
  });
  return manager;
}

async function execute(kernel, code, shown) {
  // IPython looks in its history for the semicolon that silences a cell.
  const options = { code, store_history: true, stop_on_error: false, allow_stdin: false };
  // The request is kept, since a thread may go on writing to the cell.
  const request = kernel.requestExecute(options, false);
  request.onIOPub = ({ header, content }) => shown.take(header.msg_type, content);
  const { content } = await request.done;
  // The help that `name?` asks for.
  for (const { source, data } of content.payload ?? []) if (source === "page") shown.take("display_data", { data, metadata: {} });
  await shown.draw();
}

const partOf = (cell) => document.querySelector(`[data-cell="${cell.index}"]`);

// A cell that stands alone can run at any time. The others must run in their order.
function next() {
  const slides = Reveal.getSlides();
  const ahead = (cell) => slides.indexOf(partOf(cell)?.closest("section")) - Reveal.getIndices().h;
  const alone = waiting.filter((cell) => cell.alone);
  const inOrder = waiting.filter((cell) => !cell.alone);
  const isWanted = inOrder.some((cell) => partOf(cell) && ahead(cell) === 0);
  const cell =
    alone.find((each) => ahead(each) === 0) ??
    (isWanted ? inOrder[0] : (alone.find((each) => ahead(each) > 0) ?? alone.at(-1) ?? inOrder[0]));
  return waiting.splice(waiting.indexOf(cell), 1)[0];
}

async function enliven() {
  const manager = await connect();
  while (waiting.length && !isDead) {
    const cell = next();
    const shown = new Outputs(partOf(cell), manager, fail);
    await execute(manager.kernel, cell.code, shown);
    const error = shown.outputs.find((each) => each.output_type === "error");
    if (error && !shown.part && !isDead) tell(`A cell that is not on a slide raised ${error.ename}: ${error.evalue}`);
  }
  document.documentElement.classList.add("ran");
}

function markStale() {
  const parts = waiting.filter((cell) => cell.stale).map(partOf);
  for (const part of parts.filter((each) => each && outputsOf(each).length)) {
    outputsOf(part)[0].before(note("stale", "Saved earlier: this code has not run yet, and may give something else."));
  }
}

watchControls(document.body);
notice.onclick = () => (notice.hidden = true);
const { language } = document.querySelector("#cells").dataset;
if (/^i?python/i.test(language)) {
  markStale();
  deckReady.then(enliven).catch(fail);
} else tell(`The slides are not live, and show the saved outputs: this notebook is in ${language}, and they run only Python.`);
