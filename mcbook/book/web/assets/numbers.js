// Numbers as people write them, such as 4√3 or 1 19/31. These are the rules of the notebook's checker,
// in exercises/typed.py and arithmetic.py, and a test gives both the same texts.
const SPELLINGS = [
  [/^[a-zα-ω][a-zα-ω\d_]*(\^\(2\)|\([^()]*\)|\[[^\]]*\])? ?[=≈~]/, ""],
  [/ (attempt|day|draw|move|particle|path|point|proposal|run|sample|step|sweep|trial|year)s?\.?$/, ""],
  [/^ ?[=≈~]|_|\b(np|numpy|math)\./g, ""],
  [/[−–]/g, "-"],
  [/\*\*/g, "^"],
  [/[×·⋅]|(?<!e)x/g, "*"],
  [/[÷⁄∕]/g, "/"],
  [/[[{]/g, "("],
  [/[\]}]/g, ")"],
  [/sqrt/g, "√"],
  [/pi/g, "π"],
  [/(?<![\d.,/^])(\d+) (\d+) ?\/ ?(\d+)(?![\d.,^]| \d)/g, "($1+$2/$3)"],
  [/[.,]\d{3}( \d{3})* \d{1,3}(?!\d)/g, (digits) => digits.replaceAll(" ", "")],
  [/(?<=\d)[ '’](?=\d{3}(?!\d))/g, ""],
];
const FUNCTIONS = { "√": Math.sqrt, exp: Math.exp, ln: Math.log, log: Math.log };
const CONSTANTS = { π: Math.PI, e: Math.E };

// Recursive descent, which gives NaN for what is no sum. If isTight, 1/2π is 1/(2π).
function valueOfSum(text, isTight) {
  const tokens = text.match(/(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|exp|ln|log|\S/g) ?? [];
  const take = (...signs) => signs.includes(tokens[0]) && tokens.shift();
  const isFactorNext = () => ["(", ...Object.keys({ ...FUNCTIONS, ...CONSTANTS })].includes(tokens[0]);
  const finite = (value) => (Number.isFinite(value) ? value : NaN);

  function sum() {
    let value = product();
    for (let sign; (sign = take("+", "-")); ) value += product() * (sign === "+" ? 1 : -1);
    return value;
  }

  function product() {
    let value = signed();
    for (let sign; (sign = take("*", "/")) || isFactorNext(); ) {
      let factor = signed();
      while (isTight && isFactorNext()) factor *= signed();
      value = finite(sign === "/" ? value / factor : value * factor);
    }
    return value;
  }

  function signed() {
    const sign = take("+", "-");
    if (sign) return signed() * (sign === "+" ? 1 : -1);
    let value = atom();
    if (take("^")) value = finite(value ** signed() + 0 * value);
    return take("%") ? value / 100 : value;
  }

  function atom() {
    const token = tokens.shift();
    if (token in FUNCTIONS) return finite(FUNCTIONS[token](atom()));
    if (token !== "(") return CONSTANTS[token] ?? Number(token);
    const value = sum();
    return take(")") ? value : NaN;
  }

  const value = sum();
  return tokens.length ? NaN : value;
}

function ungrouped(text, mark) {
  const grouped = new RegExp(`(?<![\\d.,])[1-9]\\d{0,2}([${mark}]\\d{3})+(?![\\d${mark}])`, "g");
  return text.replace(grouped, (number) => number.replaceAll(mark, ""));
}

// The values that a text can stand for. "54,600" has two, since a comma may be a point.
function readings(typed) {
  const spread = typed.replace(/[⁺⁻⁰¹²³⁴-⁹]+/g, "^($&)").replace(/[¼-¾⅐-⅞]/g, " $&");
  const plain = spread.normalize("NFKC").toLowerCase().trim().replace(/\s+/g, " ");
  if (plain.length > 200) return [];
  const text = SPELLINGS.reduce((each, [spelling, usual]) => each.replace(spelling, usual), plain);
  const forms = [ungrouped(text, ","), text.replaceAll(",", ".")];
  if (text.includes(",")) forms.push(ungrouped(text, ".").replaceAll(",", "."));
  const values = forms.flatMap((form) => [valueOfSum(form, true), valueOfSum(form, false)]);
  const isClose = (a, b) => Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));
  return values.filter(Number.isFinite).filter((value, k, all) => !all.slice(0, k).some((each) => isClose(each, value)));
}
