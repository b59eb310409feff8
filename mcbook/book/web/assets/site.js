// On a narrow screen the contents are above the text, so they start folded.
const narrow = matchMedia("(max-width: 62rem)");
narrow.onchange = () => (document.querySelector("#site-contents").open = !narrow.matches);
narrow.onchange();

// Typesetting moves the text, so a browser's own return to a place would miss it. Each entry of the
// history notes the block at the top of the window. A new entry has only its link's target.
history.scrollRestoration = "manual";
formulasReady.then(() => {
  const blocks = [...document.querySelector("main").children];
  function restore() {
    const { block, top } = history.state ?? {};
    if (blocks[block]) scrollBy(0, blocks[block].getBoundingClientRect().top - top);
    else document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
  }
  function note() {
    const block = blocks.findIndex((each) => each.getBoundingClientRect().bottom > 0);
    history.replaceState({ block, top: blocks[block]?.getBoundingClientRect().top }, "");
  }
  let timer;
  restore();
  addEventListener("popstate", restore);
  addEventListener("scroll", () => (clearTimeout(timer), (timer = setTimeout(note, 100))), { passive: true });
});

// What scrolls sideways must be within the keyboard's reach. What fits should not be a stop for Tab.
formulasReady.then(() => {
  const watcher = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
      else target.removeAttribute("tabindex");
    }
  });
  document.querySelectorAll("main :is(pre, .wide, .formula.display, .frame)").forEach((each) => watcher.observe(each));
});

// A screen reader reads a formula's MathML in running text. But browsers leave it out of the name of
// a choice, a link or a heading, so there it is also written on one line.
function onOneLine(node) {
  if (!node.children.length) return node.textContent.replace(/[\u2061-\u2064]/g, " ");
  const parts = [...node.children].map(onOneLine);
  const [a, b, c] = parts.map((part) => (/^[\p{L}\p{N}.]*$|^.$/u.test(part) ? part : `(${part})`));
  const forms = { mfrac: `${a}/${b}`, msub: `${a}_${b}`, msup: `${a}^${b}`, msubsup: `${a}_${b}^${c}`, msqrt: `√(${parts.join("")})` };
  return forms[node.localName] ?? parts.join("");
}

formulasReady.then(() => {
  for (const math of document.querySelectorAll(":is(label, a, h1, h2, h3) math")) math.setAttribute("aria-label", onOneLine(math));
});
