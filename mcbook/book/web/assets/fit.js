// Fit a slide to the screen. What gives way, in order: the author's pictures; the text, while it can
// be read; the library's plots, whose labels are only just large enough; and the text again.
const LEGIBLE = 18;
const SMALLEST_ZOOM = 0.5;
const EXPLORER_ZOOM = 1.28;
// In pixels: the height of an author's picture, and the width of a plot.
const [LOWEST, TALLEST, NARROWEST, WIDEST] = [200, 632, 480, 1200];

function overflows(content) {
  const [own, room] = [content, content.parentElement].map((each) => each.getBoundingClientRect());
  return own.height > room.height + 0.5 || content.scrollWidth > content.clientWidth + 1;
}

// Set the largest value that fits, or the lowest if none does.
function setLargest(content, set, low, high) {
  const fits = (value) => (set(value), !overflows(content));
  if (fits(high) || !fits(low)) return;
  for (let k = 0; k < 7; k++) {
    const middle = (low + high) / 2;
    [low, high] = fits(middle) ? [middle, high] : [low, middle];
  }
  set(low);
}

function smallestType(content) {
  const hasText = (each) => [...each.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
  const all = content.querySelectorAll(":not(sub, sup, option, .stale, .moved, mjx-container *)");
  const shown = [...all].filter((each) => hasText(each) && each.offsetHeight > 1);
  return Math.min(32, ...shown.map((each) => parseFloat(getComputedStyle(each).fontSize)));
}

function fitSlide(slide) {
  const content = slide.querySelector(".fit");
  const { style } = content;
  // Zooming out lets the text flow again, which scaling would not.
  const zoom = (value) => style.setProperty("--zoom", (style.zoom = value));
  const picture = (height) => style.setProperty("--tallest", `${height}px`);
  const plot = (width) => style.setProperty("--plot", width / WIDEST);
  const isExplorer = content.children.length === 1 && content.querySelector(".explorer, .mcbook-explorer");
  const usual = isExplorer ? EXPLORER_ZOOM : 1;
  const lowest = LOWEST / Math.max(1, content.querySelectorAll("img, video, iframe, canvas").length);
  content.parentElement.classList.remove("too-full");
  zoom(usual), picture(TALLEST), plot(WIDEST);
  if (!overflows(content)) return;
  picture(lowest);
  const legible = Math.min(usual, (LEGIBLE + 0.05) / smallestType(content));
  setLargest(content, zoom, legible, usual);
  if (overflows(content)) {
    plot(NARROWEST);
    setLargest(content, zoom, SMALLEST_ZOOM, legible);
    setLargest(content, plot, NARROWEST, WIDEST);
  }
  setLargest(content, picture, lowest, TALLEST);
  content.parentElement.classList.toggle("too-full", overflows(content));
}
