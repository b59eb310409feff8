"""An exercise: the one record from which chapters, the site, the book and sheets are made."""

import copy
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Required, Self, TypeAlias, TypedDict

import numpy as np

from mcbook.exercises import check_log, compiled_answers, pacing, time_limit
from mcbook.exercises.calling import guarded, limited_printing
from mcbook.exercises.listing import listing
from mcbook.exercises.verdict import Ambiguous, Fault, Malformed, NotAttempted, Prose, Verdict

#: Takes an answer and a generator. Returns what to say of a right answer, or raises a Fault.
Judge: TypeAlias = Callable[[Any, np.random.Generator], str]

#: Maps a mistake's description to an answer that makes it, and to what that answer is told.
Slips: TypeAlias = Mapping[str, tuple[Any, str]]

#: Choices of no more than so many characters stand on one line.
_SHORT = 34


class Wording(TypedDict, total=False):
    """The keywords that every builder passes on to :class:`Exercise`."""

    hints: Required[Sequence[str]]
    explanation: Required[str]
    title: str
    statement: str
    choices: Mapping[Any, str]
    variable: str
    stub: str
    minutes: int
    needs_library: bool
    revision: int


class Declaration(Wording, total=False):
    """The same with ``needs``, which is a word that ``ordering`` uses for its steps."""

    needs: Sequence[str]


class Exercise:
    """A task whose answers are judged by their behaviour.

    ``reference`` is a right answer, and ``mistakes`` maps descriptions to typical wrong ones.
    ``judge(answer, rng)`` returns what to say of a right answer, and raises ``Exercise.Fault``
    with what to say of a wrong one.

    ``statement``, ``hints`` and ``explanation`` are Markdown, and so are the ``choices``, by their
    letters or numbers. ``stub`` is the code to complete, which gives the answer to ``variable``. By
    default it is the reference's first line, or ``answer = ...``. ``minutes`` is the time to allow,
    and ``needs`` names the earlier exercises whose functions a student will use. It
    ``needs_library`` if the student must call mcbook.

    Raise ``revision`` whenever other answers pass than before: older verdicts then stop counting.
    So that the build can tell if that was forgotten, ``terms`` has whatever decides which answers
    pass, such as a tolerance. It may be a function that gives those.

    ``form`` is what a web page needs to judge a number or a choice. An exercise of a chapter also
    has a ``name``, a ``chapter`` and a ``number``, from its place there.
    """

    Fault = Fault
    name = chapter = number = ""
    #: What makes the other members, if its numbers can change.
    family: Any = None
    #: The author's functions and numbers that its judge uses. The build notices if they change.
    judged_by: Sequence[Any] = ()

    def __init__(
        self,
        *,
        judge: Judge,
        reference: Any,
        mistakes: Mapping[str, Any],
        hints: Sequence[str],
        explanation: str,
        terms: Sequence[Any] | Callable[[], Sequence[Any]] = (),
        title: str = "",
        statement: str = "",
        choices: Mapping[Any, str] | None = None,
        variable: str = "",
        stub: str = "",
        minutes: int = 10,
        needs: Sequence[str] = (),
        needs_library: bool = False,
        revision: int = 1,
        kind: str = "other",
        form: dict[str, Any] | None = None,
    ) -> None:
        self.judge, self.reference, self.mistakes = judge, reference, dict(mistakes)
        self.title, self.question = title, inspect.cleandoc(statement)
        self.choices = {str(key): words for key, words in (choices or {}).items()}
        self.hints, self.explanation = tuple(hints), inspect.cleandoc(explanation)
        self.minutes, self.needs, self.kind = minutes, tuple(needs), kind
        self.needs_library = needs_library
        self.revision, self.terms, self.form = revision, terms, form or {}
        self.variable, usual = variable or "answer", f"{variable or 'answer'} = ..."
        if callable(reference):
            own = getattr(reference, "__name__", "")
            self.variable = variable or (own if own.isidentifier() else "f")
            parameters = ", ".join(inspect.signature(reference).parameters)
            usual = f"def {self.variable}({parameters}):\n    raise NotImplementedError"
        self.stub, self._hints_shown = inspect.cleandoc(stub) or usual, 0

    @property
    def statement(self) -> str:
        """The question, and under it any choices."""
        if not self.is_lettered:
            listed = "\n".join(f"{key}. {words}" for key, words in self.choices.items())
        else:
            gap = " &emsp; " if max(map(len, self.choices.values())) <= _SHORT else "\n\n"
            listed = gap.join(f"({key}) {words}" for key, words in self.choices.items())
        return f"{self.question}\n\n{listed}".strip()

    @property
    def heading(self) -> str:
        """Its number and its title, as in "4.3 · Three decimals of π"."""
        return " · ".join(filter(None, [self.number, self.title or self.name]))

    @property
    def is_lettered(self) -> bool:
        """Whether it has choices (a), (b), ..., which can be shuffled."""
        return "a" in self.choices

    @property
    def varies(self) -> bool:
        """Whether students can be given different versions of it."""
        return self.family is not None or self.is_lettered

    def changed(self, **fields: Any) -> Self:
        """A copy, which has no ``name`` unless it is given one. Only named checks are marked."""
        other = copy.copy(self)
        vars(other).update({"name": "", "_hints_shown": 0} | fields)
        return other

    def _repr_markdown_(self) -> str | None:
        return self.statement or None

    def __repr__(self) -> str:
        return f"Exercise that asks for {'a function' if callable(self.reference) else 'a value'}"

    def check(
        self, answer: Any, excuse: Callable[[], Verdict | None] | None = None, *, rng: Any = 0
    ) -> Verdict:
        """Judge an answer. The seed is fixed, so that the same answer gets the same verdict.

        If it does not pass, ``excuse()`` may give the verdict in its place.
        """
        check_log.write("begun", self.name)
        verdict, here = None, partial(self._check_here, answer, np.random.default_rng(rng))
        if callable(answer) and (compiled := compiled_answers.compiled_in(answer)):
            verdict = compiled_answers.judged_in_a_process(here, compiled)
        verdict = here() if verdict is None else verdict
        if excuse and not verdict and (excused := excuse()) is not None:
            verdict = excused
        check_log.write_answer(self.name, answer, verdict)
        return replace(verdict, version=str(self.revision))

    def _check_here(self, answer: Any, generator: np.random.Generator) -> Verdict:
        try:
            with pacing.paced() as pace:
                return self._verdict(answer, generator, pace)
        except KeyboardInterrupt as error:
            raise time_limit.interrupted(time_limit.students_line(error)) from None

    def _verdict(self, answer: Any, generator: np.random.Generator, pace: pacing.Pace) -> Verdict:
        try:
            if answer is ...:
                raise NotAttempted
            if callable(self.reference):
                answer = guarded(answer, self.reference)
            elif answer is None:
                raise Malformed("Your answer is None. Does the cell give it a value?")
            with limited_printing(), time_limit.limited():
                praise = self.judge(answer, generator)
            slow = time_limit.SLOW.format(1 / pace.share) if pace.share < 1 else ""
            return Verdict(True, praise + slow)
        except NotAttempted:
            stub = "the line that raises NotImplementedError" if callable(answer) else "the dots"
            message = f"Not attempted: replace {stub} with your answer, and run the cell again."
            return Verdict(False, message, attempted=False)
        except time_limit.OutOfTime as error:
            return time_limit.stopped(pace, time_limit.students_line(error))
        except Ambiguous as fault:
            return Verdict(False, f"Not judged yet: {fault}", attempted=False, is_ambiguous=True)
        except Fault as fault:
            return fault.verdict()
        except Exception as error:
            return Malformed(
                f"Your answer could not be judged ({type(error).__name__}: {error}). "
                "Is it the kind of thing that the task asks for?"
            ).verdict()

    def hint(self) -> str:
        """The next hint, under those already given."""
        total = len(self.hints)
        self._hints_shown = min(self._hints_shown + 1, total)
        parts = [
            f"**Hint {number} of {total}.** {text}"
            for number, text in enumerate(self.hints[: self._hints_shown], start=1)
        ]
        if self._hints_shown < total:
            parts.append("*Run this again for the next hint.*")
        else:
            parts.append("*That was the last hint. For the answer, change `hint` to `solution`.*")
        return Prose("\n\n".join(parts))

    def solution(self) -> str:
        """The right answer and its explanation."""
        check_log.write("solution", self.name)
        if callable(shown := self.reference):
            return Prose(f"```python\n{listing(shown)}```\n\n{self.explanation}")
        if isinstance(shown, float):
            shown = f"{shown:.0f}" if 1e5 < abs(shown) < 1e12 else f"{shown:.6g}"
        return Prose(f"**Answer: {shown}.**\n\n{self.explanation}")


def wrong_answers(slips: Slips) -> dict[str, Any]:
    """The ``mistakes`` of an exercise that has these slips."""
    return {description: answer for description, (answer, _) in slips.items()}
