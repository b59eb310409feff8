// Present the slides: share the keys with the controls, and show the notes.
const TYPING = "textarea, [contenteditable=true], input:not([type=range], [type=checkbox], [type=radio], [type=button])";
const STEPPING = "[role=slider], input[type=range], input[type=radio], select";
const PRESSING = "button, summary, input[type=checkbox], input[type=button]";

let notesWindow;
function showNotes() {
  if (!notesWindow || notesWindow.closed) return;
  const page = notesWindow.document;
  Reveal.getCurrentSlide().querySelector(".notes").classList.add("asked");
  MathJax.typeset();
  page.title = `Notes for slide ${Reveal.getIndices().h + 1} of ${Reveal.getTotalSlides()}`;
  page.body.style = "margin: 1.5em; font-size: 20px";
  page.body.className = "cells";
  page.body.innerHTML = `<h3>${page.title}</h3>${Reveal.getCurrentSlide().querySelector(".notes").innerHTML}`;
}

function openNotes() {
  notesWindow = window.open("", "notes", "width=760,height=800");
  if (!notesWindow) return;
  const { href } = document.querySelector("link[href$='cells.css']");
  const sheet = Object.assign(document.createElement("link"), { rel: "stylesheet", href });
  notesWindow.document.head.replaceChildren(sheet, document.querySelector("#MJX-SVG-styles").cloneNode(true));
  notesWindow.document.documentElement.className = "typeset";
  notesWindow.onkeydown = ({ key }) => turnPage(key);
  showNotes();
}

function turnPage(key) {
  if (key === "PageUp" || key === "ArrowLeft") Reveal.prev();
  if (key === "PageDown" || key === "ArrowRight") Reveal.next();
}

// A control keeps only the keys that it has a use for. A presenter's remote sends Page Up and Page Down.
function isKept({ target, key }) {
  if (["PageUp", "PageDown", "Escape"].includes(key)) return false;
  if (target.closest?.(TYPING)) return true;
  if (target.closest?.(STEPPING)) return key.length > 1;
  return key === " " && !!target.closest?.(PRESSING);
}

// reveal.js ignores every key while an input has the focus.
function beforeControls(event) {
  if (!event.target.closest?.(`${TYPING}, ${STEPPING}, input`) || isKept(event)) return;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  event.target.blur();
  if (event.key.length === 1) return;
  event.preventDefault();
  event.stopPropagation();
  turnPage(event.key);
}

// After a click with the mouse, Space should turn the page, and not press the button again.
function afterClick({ target, detail }) {
  if (detail) target.closest?.(PRESSING)?.blur();
}

// A picture from another host, say, in a hall with no network.
function explainBroken(image) {
  if (!image.matches?.(".fit img:not(.prerendered *, .live *)") || !image.getAttribute("src")) return;
  const source = image.getAttribute("src");
  const textContent = source.startsWith("data:") ? "This picture is damaged." : `${source} could not be fetched.`;
  image.replaceWith(Object.assign(document.createElement("span"), { className: "missing", textContent }));
}
addEventListener("error", ({ target }) => explainBroken(target), true);
document.querySelectorAll(".fit img").forEach((image) => image.complete && image.decode().catch(() => image.complete && !image.naturalWidth && explainBroken(image)));

const deckReady = formulasReady.then(async () => {
  addEventListener("keydown", beforeControls, true);
  addEventListener("click", afterClick, true);
  addEventListener("pagehide", () => notesWindow?.close());
  Reveal.on("slidechanged", ({ previousSlide, currentSlide }) => {
    previousSlide?.querySelector(".widget-play .fa-pause")?.parentElement.click();
    previousSlide?.querySelectorAll(".anim-buttons [title=Pause], .prerendered .playing").forEach((button) => button.click());
    document.activeElement.blur();
    fitSlide(currentSlide);
    showNotes();
  });
  Reveal.on("pdf-ready", () => Reveal.getSlides().forEach(fitSlide));
  Reveal.on("overviewshown", () => Reveal.getSlides().forEach(fitSlide));
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 8,
    center: false,
    hash: true,
    hashOneBasedIndex: true,
    slideNumber: "c/t",
    controlsTutorial: false,
    transition: "none",
    scrollActivationWidth: null,
    pdfMaxPagesPerSlide: 1,
    pdfSeparateFragments: false,
    keyboardCondition: (event) => !isKept(event),
  });
  Reveal.addKeyBinding({ keyCode: 83, key: "S", description: "Speaker notes" }, openNotes);
  if (Reveal.getCurrentSlide()) fitSlide(Reveal.getCurrentSlide());
  // Widgets and pictures arrive late. Only shrink for them, so that nothing jumps under the hand.
  const watcher = new ResizeObserver((changes) => {
    requestAnimationFrame(() => changes.forEach(({ target }) => overflows(target) && fitSlide(target.closest("section"))));
  });
  document.querySelectorAll(".fit").forEach((content) => watcher.observe(content));
});
