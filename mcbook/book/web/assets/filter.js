// On the page of all the exercises, show only those that match the form.
const filter = document.querySelector("#filter");
filter.addEventListener("submit", (event) => event.preventDefault());
filter.addEventListener("input", () => {
  const { words, chapter, kind, minutes, varies } = Object.fromEntries(new FormData(filter));
  const matches = (it) =>
    it.words.toLowerCase().includes(words.trim().toLowerCase()) &&
    (!chapter || it.chapter === chapter) &&
    (!kind || it.kind === kind) &&
    (!minutes || +it.minutes <= +minutes) &&
    (!varies || "varies" in it);
  const listed = [...document.querySelectorAll("[data-kind]")];
  listed.forEach((node) => (node.hidden = !matches(node.dataset)));
  document.querySelectorAll("main .chapter").forEach((node) => (node.hidden = !node.querySelector("[data-kind]:not([hidden])")));
  filter.querySelector("[role=status]").textContent = `${listed.filter((node) => !node.hidden).length} of ${listed.length} exercises and problems`;
});
