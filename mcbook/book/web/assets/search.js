// Find the sections that hold every word asked for, whatever the case and the accents.
const query = new URLSearchParams(location.search).get("q") ?? "";
const words = folded(query).split(" ").filter(Boolean);

// Every word gets a space before it, and American spellings meet British ones.
function folded(text) {
  const bare = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return ` ${bare.replace(/[^\p{L}\p{N}]/gu, " ").replaceAll("iz", "is")} `;
}

// A word of one or two letters must stand alone. A longer one may begin a word.
const pattern = (word) => ` ${word}${word.length < 3 ? " " : ""}`;

function score({ title, text }) {
  const [heading, body] = [folded(title), folded(text)];
  const hits = words.map((word) => 20 * heading.includes(pattern(word)) + body.split(pattern(word)).length - 1);
  const phrase = ` ${words.join(" ")} `;
  return Math.min(...hits) + 5 * body.includes(phrase) + 30 * heading.includes(phrase);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const found = (words.length ? PASSAGES : [])
  .map((passage) => ({ ...passage, score: score(passage) }))
  .filter((passage) => passage.score > 0)
  .sort((first, second) => second.score - first.score);

for (const { address, title, page, text } of found.slice(0, 50)) {
  const start = Math.max(0, folded(text).indexOf(pattern(words[0])) - 70);
  const excerpt = `${start ? "…" : ""}${text.slice(start, start + 220)}…`;
  const heading = [element("a", { href: address }, title), " ", element("small", {}, page)];
  document.querySelector("#results").append(element("li", {}, ...heading, element("p", {}, excerpt)));
}
document.querySelector("[name=q]").value = query;
document.querySelector("#count").textContent = words.length
  ? `Sections with “${query}”: ${found.length}${found.length > 50 ? ", of which the best 50 follow" : ""}.`
  : "Type a word or two in the search box.";
