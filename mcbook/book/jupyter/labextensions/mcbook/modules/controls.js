// What ipywidgets leaves out of an explorer's controls: names, true values, and numbers as they are typed.
// A live deck uses this too, so it needs nothing of JupyterLab's.
const PLAY = { "fa-play": "Play", "fa-pause": "Pause", "fa-stop": "Stop, and go back to the start", "fa-retweet": "Repeat" };

// Writing what is there already would call the observer again, for ever.
function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (node && node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
}

function describeSlider(slider) {
  const [handle, readout] = [slider.querySelector("[role=slider]"), slider.querySelector(".widget-readout")];
  const [name, shown] = [slider.querySelector(".widget-label").textContent, readout.textContent];
  set(handle, { "aria-label": name, "aria-valuetext": shown });
  if (readout.isContentEditable) set(readout, { role: "textbox", "aria-label": `${name}, as a number` });
  const range = slider.querySelector(".noUi-target")?.noUiSlider?.options.range;
  if (range && slider.matches(".mcbook-logarithmic")) {
    const [low, high] = [range.min, range.max].map((exponent) => +(10 ** exponent).toPrecision(2));
    set(handle, { "aria-valuemin": low, "aria-valuemax": high, "aria-valuenow": shown.replaceAll(",", "") });
  }
}

function describe(explorer) {
  set(explorer, { role: "group", "aria-label": explorer.querySelector("b")?.textContent ?? "Explorer" });
  explorer.querySelectorAll(".widget-slider").forEach(describeSlider);
  for (const icon of explorer.querySelectorAll(".widget-play i")) {
    set(icon.parentElement, { "aria-label": PLAY[Object.keys(PLAY).find((name) => icon.classList.contains(name))] });
  }
  const picture = explorer.querySelector("img");
  if (picture?.title) set(picture, { alt: picture.title });
  // The readout is replaced at each frame, so its role goes to the element that stays.
  const readout = explorer.querySelector(".mcbook-readout");
  readout?.removeAttribute("role");
  const isHeard = explorer.contains(document.activeElement) && !explorer.querySelector(".fa-pause");
  set(readout?.closest(".widget-html-content"), { role: "status", "aria-live": isHeard ? "polite" : "off" });
}

// Before ipywidgets reads what was typed. It would take 10,000 for 10, as a slider itself shows it.
function takeTyping(event) {
  const { target, type, key, shiftKey, ctrlKey, metaKey } = event;
  if (!target.closest?.(".mcbook-explorer") || (type === "keydown" && key !== "Enter")) return;
  if (target.matches(".widget-readout")) {
    const typed = target.textContent.replace(/\s/g, "").replace("−", "-");
    const plain = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(typed) ? typed.replaceAll(",", "") : typed.replace(",", ".");
    if (plain !== target.textContent) target.textContent = plain;
  } else if (target.matches("textarea") && (shiftKey || ctrlKey || metaKey)) {
    event.preventDefault();
    target.dispatchEvent(new Event("change", { bubbles: true }));
  }
}
addEventListener("keydown", takeTyping, true);

export function watchControls(page) {
  const around = ({ target }) => (target instanceof Element ? target : target.parentElement)?.closest(".mcbook-explorer");
  const inside = ({ addedNodes }) => [...addedNodes].flatMap((node) => [...(node.querySelectorAll?.(".mcbook-explorer") ?? [])]);
  const added = ({ addedNodes }) => [...addedNodes].filter((node) => node.matches?.(".mcbook-explorer"));
  const observer = new MutationObserver((changes) => {
    const explorers = changes.flatMap((change) => around(change) ?? [...added(change), ...inside(change)]);
    new Set(explorers).forEach(describe);
  });
  observer.observe(page, { subtree: true, childList: true, attributeFilter: ["class", "aria-valuetext", "aria-valuenow"] });
  for (const kind of ["focusin", "click"]) page.addEventListener(kind, (event) => around(event) && describe(around(event)));
}
