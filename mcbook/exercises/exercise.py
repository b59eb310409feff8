"""An exercise: a judge, a right answer, typical wrong ones, hints and an explanation."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np

from mcbook.exercises import pacing, time_limit
from mcbook.exercises.calling import guarded, hushed
from mcbook.exercises.compiled_answers import compiled_in, judged_apart
from mcbook.exercises.listing import listing
from mcbook.exercises.verdict import Ambiguous, Fault, NotAttempted, Prose, Verdict
from mcbook.exercises.versions import version_of

#: Takes an answer and a generator. Returns what to say of a right answer, or raises a Fault.
Judge: TypeAlias = Callable[[Any, np.random.Generator], str]

#: Maps a mistake's description to an answer that makes it, and to what that answer is told.
Slips: TypeAlias = Mapping[str, tuple[Any, str]]


class Exercise:
    """A task whose answers are judged by their behaviour.

    ``reference`` is a right answer, and ``mistakes`` maps descriptions to typical wrong ones.
    ``judge(answer, rng)`` returns what to say of a right answer, and raises ``Exercise.Fault``
    with what to say of a wrong one. ``hints``, ``explanation`` and the ``statement``, which a
    notebook shows for the exercise, are Markdown.

    Its verdicts carry a version, which changes with ``reference`` and with ``terms``: any numbers
    or texts that also decide which answers pass, such as a tolerance. ``needs`` names the earlier
    exercises whose functions a student will use to find a value.
    """

    Fault = Fault

    def __init__(
        self,
        *,
        judge: Judge,
        reference: Any,
        mistakes: Mapping[str, Any],
        hints: Sequence[str],
        explanation: str,
        terms: Sequence[Any] = (),
        statement: str = "",
        needs: Sequence[str] = (),
    ) -> None:
        self.reference, self.mistakes = reference, dict(mistakes)
        self._judge, self.hints, self._explanation = judge, tuple(hints), explanation
        self._hints_shown, self._terms = 0, tuple(terms)
        self.statement, self.needs = inspect.cleandoc(statement), tuple(needs)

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
        verdict, here = None, partial(self._check_here, answer, np.random.default_rng(rng))
        if callable(answer) and (compiled := compiled_in(answer)):
            verdict = judged_apart(here, compiled)
        verdict = here() if verdict is None else verdict
        if excuse and not verdict and (excused := excuse()) is not None:
            verdict = excused
        return replace(verdict, version=self._version)

    @cached_property
    def _version(self) -> str:
        return version_of(self.reference, *self._terms)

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
                raise Fault("Your answer is None. Does the cell give it a value?")
            with hushed(), time_limit.limited():
                praise = self._judge(answer, generator)
            slow = time_limit.SLOW.format(1 / pace.share) if pace.share < 1 else ""
            return Verdict(True, praise + slow)
        except NotAttempted:
            stub = "the line that raises NotImplementedError" if callable(answer) else "the dots"
            message = f"Not attempted: replace {stub} with your answer, and run the cell again."
            return Verdict(False, message, attempted=False)
        except time_limit.OutOfTime as error:
            return Verdict(False, time_limit.stopped(pace, time_limit.students_line(error)))
        except Ambiguous as fault:
            return Verdict(False, f"Not judged yet: {fault}", attempted=False, is_ambiguous=True)
        except Fault as fault:
            return Verdict(False, str(fault), picture=fault.picture, mistake=fault.mistake)
        except Exception as error:
            return Verdict(
                False,
                f"Your answer could not be judged ({type(error).__name__}: {error}). "
                "Is it the kind of thing that the task asks for?",
            )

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
        if callable(self.reference):
            answer = f"```python\n{listing(self.reference)}```"
        else:
            shown = self.reference
            if isinstance(shown, float):
                shown = f"{shown:.0f}" if 1e5 < abs(shown) < 1e12 else f"{shown:.6g}"
            answer = f"**Answer: {shown}.**"
        return Prose(f"{answer}\n\n{inspect.cleandoc(self._explanation)}")
