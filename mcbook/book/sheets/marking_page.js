// The marking page. Each mark is kept in localStorage under a key of its own, so that no tab undoes
// another's. They are saved as a table in the form that marking/decision_files.py reads.
const $ = (id) => document.getElementById(id);
const make = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};
const { stamp, table, questions, students, handIns, owners } = JSON.parse($("data").textContent);
const PREFIX = `mcbook.marks.1.${stamp}.`;
const COLUMNS = ["id", "student", "question", "points", "out of", "remarks", "answer seen", "sheet", "parts", "marker", "time", "replaces"];
const SETTINGS = ["marker", "share", "shares", "anonymous", "question", "waiting"];
if (handIns.length) questions.unshift({ name: "hand-in", heading: "Whose hand-in is this?", parts: [] });
questions.push({ name: "adjustment", heading: "Add or take off points", parts: [] });

// What the browser refuses to keep lasts as long as the page.
const unkept = new Map();
function storedKeys() {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}
const read = (key) => unkept.get(key) ?? (storedKeys().includes(key) ? JSON.parse(localStorage[PREFIX + key]) : undefined);
function write(key, value) {
  try {
    localStorage[PREFIX + key] = JSON.stringify(value);
    unkept.delete(key);
  } catch {
    unkept.set(key, value);
  }
}
addEventListener("beforeunload", (event) => unkept.size && event.preventDefault());

const marker = () => $("marker").value.trim();
const question = () => questions.find(({ name }) => name === $("question").value);
const keyOf = (item) => `mark.${JSON.stringify([marker(), question().name, item.id ?? item.name])}`;
const allMarks = () => [...new Set([...storedKeys(), ...unkept.keys()])].filter((key) => key.startsWith("mark.")).map(read);
const isGiven = (mark) => !!mark && (mark.question === "hand-in" ? mark.id : mark.points) !== "";
// A mark for an answer that has since changed is kept, and must be given again.
const currentMark = (item) => [read(keyOf(item))].find((mark) => mark?.["answer seen"] === (item.answers[question().name].seen ?? ""));
let items = [];
const current = () => items[$("answer").selectedIndex];

function labelOf(item) {
  if (item.id === undefined) return item.name;
  return $("anonymous").checked ? `Student ${students.indexOf(item) + 1}` : `${item.name} (${item.id})`;
}

function list(place) {
  const { name } = question();
  const [share, shares] = [+$("share").value, Math.max(+$("shares").value, 1)];
  const own = name === "hand-in" ? handIns : students.filter((_, k) => k % shares === share - 1);
  items = own.filter(({ answers }) => !$("waiting").checked || name === "adjustment" || answers[name].status === "waiting");
  $("answer").replaceChildren(...items.map((item) => make("option", { value: item.id ?? item.name }, labelOf(item))));
  const first = items.findIndex((item) => (place ? (item.id ?? item.name) === place : !isGiven(currentMark(item))));
  $("answer").selectedIndex = Math.max(first, 0);
  show();
}

function showFiles(html) {
  $("files").querySelectorAll("a[href^='blob:']").forEach(({ href }) => URL.revokeObjectURL(href));
  $("files").innerHTML = html;
  for (const link of $("files").querySelectorAll("a[data-content]")) {
    const bytes = Uint8Array.from(atob(link.dataset.content), (each) => each.charCodeAt(0));
    link.href = URL.createObjectURL(new Blob([bytes], { type: link.type }));
    if (link.type === "application/pdf") link.after(make("iframe", { src: link.href, title: "A PDF file that was handed in" }));
  }
}

function inputs(mark) {
  const { name, points, parts } = question();
  if (name === "hand-in") {
    const options = [["", "not yet known"], ["nobody", "nobody's"], ...owners].map(([value, words]) => make("option", { value }, words));
    return [make("label", {}, "It is ", Object.assign(make("select", {}, ...options), { value: mark?.id ?? "" }))];
  }
  const typed = mark?.typed ?? [];
  return (parts.length ? parts : [points]).map((most, k) => {
    const label = parts.length ? `Part (${String.fromCharCode(97 + k)})` : "Points";
    const input = make("input", { inputMode: "decimal", value: typed[k] ?? "", ariaLabel: label });
    if (most !== undefined) input.dataset.most = most;
    return make("label", {}, `${label} `, input, most === undefined ? ", of either sign" : ` of ${most}`);
  });
}

function show() {
  const [item, { name }] = [current(), question()];
  document.body.classList.toggle("anonymous", $("anonymous").checked && name !== "hand-in");
  [document.querySelector("main").hidden, $("none").hidden] = [!item, !!item];
  write("settings", { ...Object.fromEntries(SETTINGS.map((id) => [id, $(id).type === "checkbox" ? $(id).checked : $(id).value])), place: $("answer").value });
  tell("");
  if (!item) return;
  const [answer, mark] = [item.answers[name], currentMark(item)];
  const { decisions = [] } = answer;
  $("who").textContent = labelOf(item);
  const state = answer.status === "waiting" ? `It waits, since ${answer.reason}.` : answer.status && `It is ${answer.status}, with ${answer.points}.`;
  $("state").textContent = [state, answer.message].filter(Boolean).join(" ");
  $("notes").textContent = item.notes?.join("; ") ?? "";
  for (const id of ["cells", "statement", "solution"]) $(id).innerHTML = answer[id] ?? "";
  showFiles(item.files);
  const rest = questions.filter((each) => each.name !== name && item.answers[each.name]?.cells);
  $("rest").lastChild.innerHTML = item.loose;
  for (const each of rest) $("rest").lastChild.append(make("h3", {}, each.heading), make("div", { innerHTML: item.answers[each.name].cells }));
  $("rest").open = !answer.cells;
  const said = (each) => `${each.marker || `${table}.csv`} gave ${each.points}${each.isStale ? ", for an earlier answer" : ""}. ${each.remarks}`;
  $("others").replaceChildren(...decisions.map((each) => make("p", {}, said(each))));
  $("points").replaceChildren(...inputs(mark));
  $("remarks").value = (mark ?? read(keyOf(item)))?.remarks ?? "";
  // The lecturer's own table has the last word.
  $("marks").disabled = !marker() || (name !== "adjustment" && decisions.some((each) => !each.marker && !each.isStale));
  const used = [...allMarks().filter((each) => each.question === name), ...students.flatMap(({ answers }) => answers[name]?.decisions ?? [])];
  const remarks = new Set(used.flatMap((each) => each.remarks.split("\n")).filter((line) => line.trim()));
  const reuse = (line) => make("button", { onclick: () => (($("remarks").value = `${$("remarks").value}\n${line}`.trim()), keep(), $("remarks").focus()) }, line);
  $("used").replaceChildren(...[...remarks].map(reuse));
}

function tell(trouble) {
  const unsaved = allMarks().filter((each) => each.marker === marker() && each.time > (read(`saved.${marker()}`) ?? "")).length;
  $("unsaved").textContent = unsaved ? `${unsaved} not yet in a file` : "";
  $("count").textContent = `${items.filter((item) => isGiven(currentMark(item))).length} of ${items.length} marked by you`;
  const cannotKeep = unkept.size ? "This browser does not keep your marks. Save them to a file before you close the page." : "";
  $("trouble").textContent = trouble || (marker() ? cannotKeep : "Write your name first.");
}

// Returns whether the points can be read. Until every part has some, the answer has none.
function keep() {
  const [item, { name, points: most = "", parts }] = [current(), question()];
  const [{ seen = "", decisions = [] }, fields] = [item.answers[name], [...$("points").querySelectorAll("input")]];
  const typed = fields.map(({ value }) => value.trim());
  const numbers = typed.map((text) => (/^[-+]?\d*[.,]?\d+$/.test(text) ? +text.replace(",", ".") : NaN));
  const fits = (k) => (name === "adjustment" ? !isNaN(numbers[k]) : numbers[k] >= 0 && numbers[k] <= fields[k].dataset.most);
  const isWhole = fields.length && typed.every((_, k) => fits(k));
  const replaced = name === "adjustment" ? [] : decisions.filter((each) => each.marker || each.isStale);
  write(keyOf(item), {
    id: item.id ?? $("points").querySelector("select").value,
    student: item.name,
    question: name,
    points: isWhole ? +numbers.reduce((a, b) => a + b).toFixed(6) : "",
    "out of": most,
    remarks: $("remarks").value.trim(),
    "answer seen": seen,
    sheet: stamp,
    parts: isWhole && parts.length ? numbers.map((each, k) => `(${String.fromCharCode(97 + k)}) ${each}/${parts[k]}`).join(" ") : "",
    marker: marker(),
    time: new Date().toISOString(),
    replaces: isWhole ? replaced.map(({ key }) => key).join(" ") : "",
    typed,
  });
  const wrong = typed.findIndex((text, k) => text && !fits(k));
  tell(wrong < 0 ? "" : `${fields[wrong].ariaLabel} must be a number${name === "adjustment" ? "" : ` from 0 to ${fields[wrong].dataset.most}`}.`);
  return wrong < 0;
}

function move(step) {
  const place = $("answer").selectedIndex + step;
  if (place >= 0 && place < items.length) $("answer").selectedIndex = place;
  show();
  const first = $("points").querySelector("input, select");
  first?.focus();
  first?.select?.();
}

function save() {
  const asText = (value) => (typeof value === "string" && /^\s*[=+@-]/.test(value) ? `'${value}` : `${value}`);
  const rows = allMarks().filter((each) => each.marker === marker()).map((each) => COLUMNS.map((name) => each[name]));
  const text = [COLUMNS, ...rows].map((row) => row.map((cell) => `"${asText(cell).replaceAll('"', '""')}"`).join()).join("\r\n");
  const href = URL.createObjectURL(new Blob([`\ufeff${text}\r\n`], { type: "text/csv" }));
  make("a", { href, download: `${table}-${marker().replace(/[^\p{L}\p{N}]+/gu, "-")}.csv` }).click();
  write(`saved.${marker()}`, new Date().toISOString());
  tell("");
}

$("marks").addEventListener("input", keep);
$("marks").addEventListener("keydown", (event) => {
  const { key, shiftKey, ctrlKey, metaKey, target } = event;
  if (key !== "Enter" || target.matches("button") || (target === $("remarks") && !ctrlKey && !metaKey)) return;
  event.preventDefault();
  const later = target.closest("#points label")?.nextElementSibling?.querySelector("input");
  if (later && !shiftKey) later.focus(), later.select();
  else if (!read(keyOf(current())) || !$("trouble").textContent.includes("must be")) move(shiftKey ? -1 : 1);
});
[$("previous").onclick, $("next").onclick, $("save").onclick, $("answer").onchange] = [() => move(-1), () => move(1), save, show];
for (const id of SETTINGS) $(id).addEventListener("input", () => list(["marker", "anonymous"].includes(id) && $("answer").value));

const waitingIn = ({ name }) => [...handIns, ...students].filter(({ answers }) => answers[name]?.status === "waiting").length;
$("question").append(...questions.map((each) => make("option", { value: each.name }, each.heading + (waitingIn(each) ? ` (${waitingIn(each)} wait)` : ""))));
const settings = { question: (questions.find(waitingIn) ?? questions[0]).name, ...read("settings") };
for (const id of SETTINGS.filter((each) => each in settings)) $(id)[$(id).type === "checkbox" ? "checked" : "value"] = settings[id];
if (!question()) $("question").selectedIndex = 0;
list(settings.place);
