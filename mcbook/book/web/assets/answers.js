// Check a number or a choice in the page, with the replies that the notebook's checker gives, and keep it.

function judgeNumber({ value, within, right, slips, otherwise }, given) {
  if (given === undefined) return [false, "Give a number, such as 0.25, 1/4, 25% or 4√3. You can type √3 as sqrt(3), and π as pi."];
  const error = Math.abs(given - value);
  if (error <= within * (1 + 1e-9)) return [true, right];
  for (const [wrong, message, slack] of slips.sort(([a], [b]) => Math.abs(given - a) - Math.abs(given - b))) {
    if (Math.abs(given - wrong) <= Math.min(slack, error / 2)) return [false, message];
  }
  if (otherwise) return [false, otherwise];
  if (error <= Math.max(Math.min(5 * within, 0.25 * Math.abs(value)), 0.02 * Math.abs(value))) return [false, `That is not far off, but not within ${within}.`];
  return [false, `That is too ${given > value ? "large" : "small"}, and matches no slip that the page knows. Try a hint.`];
}

// Whether an answer passes (null if it has two readings), what to say, and how it was read if that is not plain.
function judge(form, given) {
  if (form.replies) {
    return Object.hasOwn(form.replies, given) ? [given === form.choice, form.replies[given]] : [false, "Choose one first."];
  }
  const [number, ...others] = readings(given);
  if (others.length) {
    const both = [number, ...others].map((each) => +each.toPrecision(7)).join(" or as ");
    return [null, `“${given}” can be read as ${both}. Write it with brackets round a denominator, a point for decimals, and no commas.`];
  }
  const isPlain = number === undefined || number === Number(given);
  return [...judgeNumber(form, number), isPlain ? "" : `Read as ${+number.toPrecision(7)}.`];
}

for (const node of document.querySelectorAll(".answer")) {
  const { exercise, version } = node.dataset;
  // An exercise that asks for code has no form, and the reader ticks it off.
  const form = JSON.parse(node.dataset.form);
  const inputs = [...node.querySelectorAll("input")];
  const [verdict, reading] = [node.querySelector(".verdict"), node.querySelector(".reading")];
  const given = () => inputs.find((input) => input.type === "text" || input.checked)?.value ?? "";

  function say(record) {
    const isOld = record?.given && record.version !== version;
    const [passed, message, how = ""] = form && record?.checked && !isOld ? judge(form, record.given) : [];
    const old = isOld ? `This exercise has changed since you ${form ? "answered it. Check your answer" : "ticked it. Do it"} again.` : "";
    const words = message === undefined ? old : `${passed ? "Correct." : passed === null ? "Not judged yet:" : "Not yet."} ${message}`;
    if (verdict.textContent !== words) verdict.textContent = words;
    if (reading.textContent !== how) reading.textContent = how;
    verdict.classList.toggle("right", !!passed);
  }

  function restore() {
    const record = saved.read(`answer.${exercise}`);
    for (const input of inputs) {
      if (input.type !== "text") input.checked = input.value === record?.given && (!!form || record.version === version);
      else if (input.value !== (record?.given ?? "")) input.value = record?.given ?? "";
    }
    say(record);
  }

  function keep(checked) {
    const passed = form ? checked && judge(form, given())[0] : !!given();
    const record = { version, given: given(), checked: checked && passed !== null, passed: !!passed };
    saved.write(`answer.${exercise}`, record);
    say({ ...record, checked });
  }

  node.addEventListener("input", () => keep(false));
  node.addEventListener("submit", (event) => (event.preventDefault(), keep(true)));
  addEventListener("saved-elsewhere", restore);
  restore();
}
