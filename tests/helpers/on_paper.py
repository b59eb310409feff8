"""The numbers that a worked example or a problem prints, held to values that a test works out."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from mcbook.exercises import problems

COURSE = Path(__file__).parents[2] / "course"
ALL_PROBLEMS = {
    name: each
    for path in sorted([*COURSE.glob("*/problems.md"), *COURSE.glob("sheets/*.md")])
    for name, each in problems.parse(path.read_text("utf-8")).items()
}
_CODE = re.compile(r"(?s)```python\n(.*?)```")
_REFERENCE = re.compile(
    r"(?i)(theorem|lemma|proposition|corollary|example|exercise|problem|figure|section|equation)s?"
    r"\s+\(?\d+\.\d+\)?((,| and| to) \(?\d+\.\d+\)?)*|\\tag\{.*?\}|\]\(.*?\)|<!--.*?-->"
)
_DECIMAL = re.compile(r"(?<![\d.])(\d+\.(\d+))(?:\s*\\times\s*10\^\{?(-?\d+)|(\s*\\?%))?")
_FRACTION = re.compile(
    r"(?<![\w.^_])(\d+)/(\d+)(?![\d.]*[\d^!(])|\\[td]?frac(\{\d+\}|\d)(\{\d+\}|\d)"
)


def example(number):
    """The text of a worked example, such as "3.2", up to the mark that ends it."""
    (path,) = COURSE.glob(f"ch{int(number.split('.')[0]):02}_*/chapter.md")
    return re.search(rf"(?s)\*\*Example {number} (.*?)◇", path.read_text("utf-8"))[1]


def printed(text):
    """Each decimal and each fraction of whole numbers: its text, its size and its rounding."""
    text = re.sub(r"(?<=\d)(\{,\}|\\,|,)(?=\d{3}\b)", "", _REFERENCE.sub("", text))
    for each in _DECIMAL.finditer(text):
        unit = 0.01 if each[4] else 10.0 ** int(each[3] or 0)
        yield each[0], float(each[1]) * unit, 0.5000001 * unit / 10 ** len(each[2])
    for each in _FRACTION.finditer(text):
        top, bottom = (int(it.strip("{}")) for it in each.groups() if it)
        yield each[0], top / bottom, 1e-7 * top / bottom
    for each in re.findall(r"(?<![\d.])\d+(?!\.?\d)", text):
        yield None, float(each), 1e-7


def holds(text, *results, given=()):
    """Each result is printed; and each decimal or fraction that is printed is a result or is given.

    ``given`` is for the data of the question, and for constants in formulas. Signs are not read.
    """
    numbers = list(printed(text))

    def is_among(values, size, rounding):
        return any(math.fabs(abs(float(each)) - size) <= rounding for each in values)

    missing = [it for it in results if not any(is_among([it], *each[1:]) for each in numbers)]
    unheld = [it for it, *each in numbers if it and not is_among([*results, *given], *each)]
    assert not missing, f"worked out, but not printed: {missing}"
    assert not unheld, f"printed, but not worked out: {unheld}, beside {[*results, *given]}"


def solved(name, *results, given=(), simulates=(), rel=0.02, **answers):
    """Hold a written problem to what a test has worked out by another route.

    Under its letter is the answer to each part that has a check: a number, or a function of the
    formula's variables. The solutions' code must print numbers within ``rel`` of ``simulates``.
    """
    problem = ALL_PROBLEMS[name]
    assert answers.keys() == {each.letter for each in problem.parts if each.check}
    for part in (each for each in problem.parts if each.check):
        for values in zip(*part.trials.values(), strict=True) if part.trials else [()]:
            found = answers[part.letter](*values) if values else answers[part.letter]
            assert part.formula(*values) == pytest.approx(found, rel=1e-6), (part.letter, values)
    text = "\n".join([problem.text, *(f"{it.text}\n{it.solution}" for it in problem.parts)])
    numbers = [each for each in answers.values() if not callable(each)]
    data = [size for _, size, _ in printed(problem.text)]
    holds(_CODE.sub("", text), *results, *numbers, given=[*given, *data, *simulates, 1 / 2])
    output, names = [], {"np": np, "stats": stats, "rng": np.random.default_rng(0)}
    for code in _CODE.findall(text):
        exec(code, names | {"print": lambda *values: output.extend(np.hstack(values))})
    assert output == pytest.approx(list(simulates), rel=rel)
