// How far the reader is: the exercises that are solved, where the reading stopped, and how to forget both.
{
  const all = (selector) => [...document.querySelectorAll(selector)];
  // For each chapter's page, the version of each of its exercises.
  const course = JSON.parse(document.querySelector("#site-exercises").textContent);
  // And the parts of its problems, which have answers to clear but do not count.
  const parts = JSON.parse(document.querySelector("#site-parts").textContent);
  const here = document.body.dataset.page;
  // An element names one chapter's page, or none for the whole course.
  const exercisesOf = (page) => (page ? [course[page]] : Object.values(course)).flatMap(Object.entries);

  function isSolved([name, version]) {
    const record = saved.read(`answer.${name}`);
    return record?.passed && record.version === version;
  }

  function showProgress() {
    for (const node of all("[data-progress]")) {
      const exercises = exercisesOf(node.dataset.progress);
      const solved = exercises.filter(isSolved).length;
      const words = node.matches("nav *") ? (solved ? `${solved} of ${exercises.length}` : "") : `${solved} of ${exercises.length} exercises solved`;
      if (node.textContent !== words) node.textContent = words;
      node.style.setProperty("--solved", `${(100 * solved) / (exercises.length || 1)}%`);
    }
    const [link, place] = [document.querySelector("#site-resume"), saved.read("place")];
    if (!link) return;
    link.hidden = !Object.hasOwn(course, place?.page);
    if (link.hidden) return;
    link.href = `${place.page}#${encodeURIComponent(place.anchor)}`;
    link.textContent = `Go on reading: ${all("nav li > a").find((each) => each.getAttribute("href") === place.page).textContent}`;
  }

  function showTroubles() {
    const notice = document.querySelector("#site-trouble");
    Object.assign(notice, { textContent: [...saved.troubles].join(" "), hidden: !saved.troubles.size });
  }

  let lastAnchor = "";
  function notePlace() {
    const passed = all("main :is(h2, h3)[id]").findLast((each) => each.getBoundingClientRect().top < innerHeight / 2);
    if (!passed || passed.id === lastAnchor) return;
    lastAnchor = passed.id;
    saved.write("place", { page: here, anchor: passed.id });
  }

  // Firefox gives each file a storage of its own, and no page can tell. The front page would count
  // nothing, and clear nothing.
  if (location.protocol === "file:" && navigator.userAgent.includes("Firefox") && here === "index.html") {
    all(".chapters [data-progress]").forEach((node) => node.remove());
    document.querySelector(".kept").textContent =
      "Firefox keeps these files apart, so each chapter counts and clears its own answers, at the foot of its page.";
  }
  for (const button of all("[data-clear]")) {
    const page = button.dataset.clear;
    button.addEventListener("click", () => {
      if (!confirm(`Clear your answers and progress in ${page ? "this chapter" : "the whole course"}? This cannot be undone.`)) return;
      const { page: last } = saved.read("place") ?? {};
      const place = !page || page === last ? ["place"] : [];
      const names = [...exercisesOf(page).map(([name]) => name), ...(page ? [parts[page]] : Object.values(parts)).flat()];
      saved.clear([...names.map((name) => `answer.${name}`), ...place]);
    });
  }
  if (Object.hasOwn(course, here)) addEventListener("scroll", notePlace, { passive: true });
  addEventListener("saved", showProgress);
  addEventListener("saved-trouble", showTroubles);
  showProgress();
  showTroubles();
}
