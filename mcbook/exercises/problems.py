"""Written problems in parts, which are done with a pen. A chapter keeps its own in problems.md."""

import math
import re
import string
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

from mcbook._support import catalog, checks
from mcbook.exercises import placement
from mcbook.exercises.computations import computation
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.questions import number_question

_HEAD = re.compile(r"(?m)^## (.+)\n+<!-- problem ([\w-]+), (\d+) minutes -->$")
_PART = re.compile(r"(?m)^### (\d+(?:\.\d+)?) points?[ \t]*$")
_CHECK = re.compile(r"(?m)^<!-- check (.+) -->$")
_SOLUTION = "**Solution.**"
_FUNCTIONS = vars(math) | {"Phi": lambda x: math.erfc(-x / math.sqrt(2)) / 2}
_RIGHT = "Now compare your argument with the solution's."


@dataclass(frozen=True)
class Part:
    """``check`` is empty, a number, or a formula with values to try, as "1 / p; p = 0.2, 0.5"."""

    letter: str
    points: float
    text: str
    solution: str
    check: str

    @property
    def trials(self) -> dict[str, tuple[float, ...]]:
        """The values of each of the formula's variables."""
        pairs = (each.split("=") for each in self.check.split(";")[1:])
        return {name.strip(): eval(f"({values},)", dict(_FUNCTIONS)) for name, values in pairs}

    @property
    def formula(self) -> Any:
        """The right answer, as a function of the variables."""
        return eval(
            f"lambda {', '.join(self.trials)}: {self.check.split(';')[0]}", dict(_FUNCTIONS)
        )

    def as_number(self) -> Exercise:
        """What judges the number, or the formula's value at the first values of its variables."""
        value = self.formula(*(each[0] for each in self.trials.values()))
        figures = None if isinstance(value, int) else 3
        return number_question(
            value, within=1e-12, figures=figures, right=_RIGHT, slips={}, hints=(), explanation=""
        )

    def as_exercise(self) -> Exercise:
        """What judges the number or the formula."""
        if not self.trials:
            return self.as_number()
        cases = {self.words_for(each): each for each in zip(*self.trials.values(), strict=True)}
        return computation(
            self.formula,
            cases=cases,
            tolerance=1e-3,
            right=_RIGHT,
            slips={},
            hints=(),
            explanation="",
        )

    def words_for(self, values: tuple[float, ...]) -> str:
        """As "n = 3, p = 0.2"."""
        return ", ".join(f"{it} = {each:g}" for it, each in zip(self.trials, values, strict=True))


@dataclass(frozen=True)
class Problem:
    """It has the fields by which an exercise is listed. ``text`` comes before the parts."""

    name: str
    title: str
    minutes: int
    text: str
    parts: tuple[Part, ...]
    chapter: str = ""
    number: str = ""
    kind: ClassVar[str] = "problem"
    varies: ClassVar[bool] = False
    needs: ClassVar[tuple[str, ...]] = ()
    revision: ClassVar[int] = 1

    @property
    def heading(self) -> str:
        """Its number and its title."""
        return f"{self.number} · {self.title}"

    @property
    def opening(self) -> str:
        """What a chapter has before the parts, as Markdown."""
        size = f"*{sum(each.points for each in self.parts):g} points, {self.minutes} minutes.*"
        return f"### Problem {self.heading}\n\n{size} {self.text}"

    @property
    def stub(self) -> str:
        """The cell in which a student checks the numbers and the formulas, if it has any."""
        lines = "".join(
            f"    {it.letter}={f'lambda {names}: ' if names else ''}...,\n"
            for it in self.parts
            for names in [", ".join(it.trials)]
            if it.check
        )
        return lines and f'exercises.check_parts(\n    "{self.name}",\n{lines})'


def parse(text: str) -> dict[str, Problem]:
    """The problems of a file in Markdown, by name. A ValueError says what is wrong with it."""
    (_, *pieces), found = _HEAD.split(text), {}
    if len(pieces) // 4 != text.count("<!-- problem"):
        raise ValueError(
            "begin each problem with ## Title, and then <!-- problem NAME, 30 minutes -->"
        )
    for title, name, minutes, body in zip(*[iter(pieces)] * 4, strict=True):
        opening, *rest = _PART.split(body)
        parts = []
        for letter, points, words in zip(
            string.ascii_lowercase, rest[::2], rest[1::2], strict=False
        ):
            statement, *solutions = _CHECK.sub("", words).split(_SOLUTION)
            if heading := re.search(r"(?m)^##+ .*", words):
                raise ValueError(
                    f"in {name}, the heading {heading[0]!r} must be only a part's points, as in "
                    "### 2 points; the letters are added for you"
                )
            if len(solutions) != 1:
                raise ValueError(f"part ({letter}) of {name} must have {_SOLUTION} once")
            check = "".join(_CHECK.findall(words))
            parts.append(
                Part(letter, float(points), statement.strip(), solutions[0].strip(), check)
            )
        if name in found or not parts or _SOLUTION in opening:
            raise ValueError(f"{name} needs a name of its own, and parts headed as ### 2 points")
        found[name] = Problem(name, title.strip(), int(minutes), opening.strip(), tuple(parts))
    return found


def of_chapter(folder: Path) -> dict[str, Problem]:
    """A chapter's problems. Their numbers follow those of its exercises."""
    if not (path := folder / "problems.md").exists():
        return {}
    before = len(placement.PLACE.findall((folder / "chapter.md").read_text("utf-8-sig")))
    return {
        name: replace(
            each, chapter=folder.name[2:].replace("_", "-"), number=f"{int(folder.name[2:4])}.{k}"
        )
        for k, (name, each) in enumerate(parse(path.read_text("utf-8-sig")).items(), before + 1)
    }


@cache
def everything() -> dict[str, Problem]:
    """Every problem of the course, by name."""
    return catalog.collect("exercises", of_chapter)


def check_parts(name: str, /, **answers: Any) -> None:
    """Say of each part of a written problem whether its number or its formula is right.

    Give each under its letter, and a formula as a function. Nothing is recorded or marked.
    """
    problem = everything()[checks.choice("problem", name, everything())]
    parts = {each.letter: each for each in problem.parts if each.check}
    for letter, answer in answers.items():
        part = parts[checks.choice("part", letter, parts)]
        # The stub of a formula is a function that returns the dots.
        if answer is ... or ... in getattr(getattr(answer, "__code__", None), "co_consts", ()):
            print(f"({letter}) Not attempted: replace the dots with your answer.")
        else:
            print(f"({letter}) {part.as_exercise().check(answer)!r}")
