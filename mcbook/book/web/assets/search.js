// Find the sections that hold every word asked for, whatever the case and the accents.
const FORMULA = /(⟦.*?⟧)/;
const query = new URLSearchParams(location.search).get("q") ?? "";
const words = folded(query).split(" ").filter(Boolean);

// Every word gets a space before it, and American spellings meet British ones.
function folded(text) {
  const bare = text.replace(/⟦.*?⟧/g, (tex) => tex.replace(/\\[a-z]+/gi, " ")).normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return ` ${bare.replace(/[^\p{L}\p{N}]+/gu, " ").trim().replaceAll("iz", "is")} `;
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

// A formula counts as one word, so that it is never cut.
const wordsOf = (text) => text.match(/(?:⟦.*?⟧|\S)+/g) ?? [];
const isHit = (text, word) => folded(text).includes(pattern(word));

// From the start of the sentence that has the most of the words, to the end of one if that comes soon.
function excerpt(text) {
  const sentences = [[]];
  for (const word of wordsOf(text)) {
    sentences.at(-1).push(word);
    if (/[.?!]⟧?$/.test(word)) sentences.push([]);
  }
  const hits = sentences.map((sentence) => words.filter((word) => isHit(sentence.join(" "), word)).length);
  const onward = sentences.slice(hits.indexOf(Math.max(...hits)));
  const start = Math.max(0, onward[0].findIndex((each) => words.some((word) => isHit(each, word))) - 40);
  const kept = [];
  for (const sentence of onward) if (kept.length < 25) kept.push(...sentence);
  return [...(start ? ["…"] : []), ...kept.slice(start, start + 60), ...(kept.length > start + 60 ? ["…"] : [])].join(" ");
}

// MathJax loads after this script, and typesets the formulas.
function written(text) {
  return text.split(FORMULA).flatMap((piece, k) => {
    if (k % 2) return element("span", { className: "formula" }, piece.slice(1, -1).replace(/\\tag\{.*?\}/g, ""));
    const marked = (each) => (each.trim() && words.some((word) => isHit(each, word)) ? element("mark", {}, each) : each);
    return piece.split(/([\p{L}\p{N}]+)/u).map(marked);
  });
}

for (const { address, title, page, text } of found.slice(0, 50)) {
  const heading = [element("a", { href: address }, ...written(title)), " ", element("small", {}, page)];
  document.querySelector("#results").append(element("li", {}, ...heading, element("p", {}, ...written(excerpt(text)))));
}
document.querySelector("[name=q]").value = query;
document.querySelector("#count").textContent = words.length
  ? `Sections with “${query}”: ${found.length}${found.length > 50 ? ", of which the best 50 follow" : ""}.`
  : "Type a word or two in the search box.";
