"""What a student has solved, tried and not touched, as the saved notebooks show it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

from mcbook.book import history, migration
from mcbook.book.files import UnreadableNotebook, read_notebook
from mcbook.book.layout import SetExercise, checked_in, exercises_of, text_of, title_of
from mcbook.book.student import lecturers_course, verdicts


class State(IntEnum):
    """How far an exercise has come. Of several cells for one exercise, the furthest counts."""

    UNTOUCHED = 0
    UNCHECKED = 1
    OUTDATED = 2
    TRIED = 3
    SOLVED = 4


@dataclass(frozen=True)
class Chapter:
    """A chapter's title and file, and each of its exercises with its state."""

    title: str
    file: str
    states: dict[SetExercise, State]

    def count(self, *states: State) -> int:
        """The number of exercises in these states."""
        return sum(state in states for state in self.states.values())


@dataclass(frozen=True)
class Standing:
    """The chapters, and a sentence for each file that could not be read."""

    chapters: list[Chapter]
    problems: list[str]

    @property
    def summary(self) -> str:
        """The totals, in a sentence."""
        solved, tried, untouched = (
            sum(chapter.count(*states) for chapter in self.chapters) for states in COLUMNS.values()
        )
        return f"Solved {solved} of {solved + tried + untouched} exercises, and tried {tried} more."

    @property
    def advice(self) -> str:
        """What to do next: go on from the last chapter that has been begun."""
        begun = [k for k, each in enumerate(self.chapters) if any(each.states.values())]
        start = max(begun, default=0)
        for chapter in self.chapters[start:] + self.chapters[:start]:
            for exercise, state in chapter.states.items():
                where = f"exercise {exercise.heading}, in {chapter.file}"
                if state is State.UNCHECKED:
                    return f"Next: run and save your answer to {where}."
                if state is State.OUTDATED:
                    return f"Next: {where}, has changed since you answered it. Run it again."
                if state is State.TRIED:
                    return f'Next: {where}. For help, run exercises.hint("{exercise.name}").'
                if state is State.UNTOUCHED:
                    return f"Next: {where}."
        return "Every exercise is solved." if self.chapters else "There are no chapters here."


COLUMNS = {
    "solved": (State.SOLVED,),
    "tried": (State.TRIED, State.OUTDATED, State.UNCHECKED),
    "untouched": (State.UNTOUCHED,),
}


def _has_an_answer(source: str) -> bool:
    """Whether there is more to some code than checks of what other cells have defined."""
    return bool(re.sub(r"(?m)^(\s*#.*|.*\bcheck\(.*, *[A-Za-z_]\w*\)+\s*)$", "", source).strip())


def _states(
    notebook: dict[str, Any], stubs: set[str], present: dict[str, str]
) -> Iterator[tuple[str, State]]:
    """``present`` gives each exercise's revision."""
    found = list(verdicts.remembered(notebook))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            source, saved = text_of(cell), verdicts.in_cell(cell)
            # An untouched stub fails too, if it is run before the chapter's imports.
            if source.rstrip() in stubs:
                found += [each for each in saved if each.passed]
                continue
            found += [each for each in saved if each.attempted]
            # Under an answer that is typed and not run, "Not attempted" is still the stub's.
            is_answered = _has_an_answer(source)
            judged = {it.exercise for it in saved if it.attempted or it.waits or not is_answered}
            yield from ((name, State.UNCHECKED) for name in set(checked_in(source)) - judged)
    for name, passed, _, revision, *_ in found:
        if revision not in ("", present.get(name)):
            yield name, State.OUTDATED
        else:
            yield name, State.SOLVED if passed else State.TRIED


def of_folder(folder: Path, shipped: Sequence[Path]) -> Standing:
    """Read every notebook in the folder, whatever its name. Nothing is run.

    If the folder has a lecturer's course, only its chapters count.
    """
    built = {path: read_notebook(path)["cells"] for path in shipped}
    histories = [history.editions(path) for path in shipped]
    editions = [*built.values(), *(cells for known in histories for cells in known.values())]
    stubs = {each.stub.rstrip() for cells in editions for each in exercises_of(cells)}
    present = {each.name: each.revision for cells in built.values() for each in exercises_of(cells)}
    best: dict[str, State] = {}
    counted, problems = lecturers_course.counted_chapters(folder, shipped)
    for path in sorted(each for each in folder.glob("[!.]*.ipynb") if not each.is_dir()):
        try:
            migration.upgrade_verdicts(notebook := read_notebook(path), histories)
            for name, state in _states(notebook, stubs, present):
                best[name] = max(state, best.get(name, state))
        except UnreadableNotebook as error:
            problems.append(f"{path.name} is not counted: {error.why}.")
    chapters = [
        Chapter(
            title_of(built[path], path.stem),
            path.name,
            {each: best.get(each.name, State.UNTOUCHED) for each in exercises_of(built[path])},
        )
        for path in counted
    ]
    return Standing(chapters, problems)


def as_text(standing: Standing) -> str:
    """A table with a sign for each exercise, then the totals and the advice."""
    signs = dict.fromkeys(State, "?") | {State.SOLVED: "#", State.UNTOUCHED: "."}
    width = max((len(chapter.title) for chapter in standing.chapters), default=0)
    lines = [f"{'':{width}}  {'  '.join(COLUMNS)}  (# solved, ? tried, . untouched)"]
    for chapter in standing.chapters:
        counts = (f"{chapter.count(*states):{len(name)}}" for name, states in COLUMNS.items())
        row = " ".join(signs[state] for state in chapter.states.values())
        lines.append(f"{chapter.title:{width}}  {'  '.join(counts)}  {row}".rstrip())
    return "\n".join([*lines, "", *standing.problems, standing.summary, standing.advice])
