"""What the checker says, and how a notebook shows it."""

import base64
from dataclasses import dataclass
from html import escape
from typing import Any

from mcbook._support.media_types import VERDICT
from mcbook.plots.picture import Picture
from mcbook.plots.style import MUTED, PROPOSAL, WRONG


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether an answer passed, and why. ``attempted`` is false for an untouched stub.

    It is true only if it passed, so it can be asserted. ``exercise`` is the name that was checked,
    if it is one of the course's, and ``mistake`` describes the slip that was recognised, if any.
    ``version`` is the exercise's revision. ``error`` is the type of the exception that the answer
    raised, and ``is_malformed`` says that it is not the kind of thing that was asked for.

    An answer is neither passed nor failed, and ``attempted`` is false, if it ``is_ambiguous``, or
    ``waits_for`` the earlier exercise of that name. A notebook shows the ``statement`` above the
    verdict, and under it the ``offers``: pairs of a purpose and some code.
    """

    passed: bool
    message: str
    attempted: bool = True
    picture: Picture | None = None
    exercise: str = ""
    mistake: str = ""
    version: str = ""
    waits_for: str = ""
    is_ambiguous: bool = False
    is_malformed: bool = False
    error: str = ""
    statement: str = ""
    offers: tuple[tuple[str, str], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.passed)

    @property
    def _heading(self) -> str:
        return "Correct." if self.passed else "Not yet." if self.attempted else ""

    def __repr__(self) -> str:
        return f"{self._heading} {self.message}".strip()

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        """The facts, which a notebook saves beside the words."""
        facts = {"format": 1, "passed": bool(self.passed), "attempted": bool(self.attempted)}
        named = {"exercise": self.exercise, "version": self.version, "mistake": self.mistake}
        return {VERDICT: facts | named | ({"waits_for": self.waits_for} if self.waits_for else {})}

    def _repr_markdown_(self) -> str | None:
        return f"{self.statement}\n\n{self._box}" if self.statement else None

    def _repr_html_(self) -> str | None:
        return None if self.statement else self._box

    @property
    def _box(self) -> str:
        colour = PROPOSAL if self.passed else WRONG if self.attempted else MUTED
        body = f"<b>{self._heading}</b> {escape(self.message)}"
        if self.picture:
            source = f"data:image/png;base64,{base64.b64encode(self.picture.png).decode()}"
            body += f'<br><img src="{source}" alt="{escape(self.picture.description)}" width="760">'
        offers = list(self.offers)
        if self.exercise and not (self.waits_for or self.is_ambiguous):
            why, what = ("To compare", "solution") if self.passed else ("For a hint", "hint")
            offers.insert(0, (why, f'exercises.{what}("{self.exercise}")'))
        for why, code in offers:
            body += f"<br>{why}, run <code>{escape(code, quote=False)}</code> in a new cell."
        return f'<div style="border-left:4px solid {colour};padding:4px 12px">{body}</div>'


class Prose(str):
    """Text that a notebook shows as Markdown."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return str(self)


class Fault(Exception):
    """Raised by a judge to end the check with a message, and perhaps a picture.

    ``mistake`` is a few words for it, under which a class's marks count it.
    """

    def __init__(self, message: str, picture: Picture | None = None, mistake: str = "") -> None:
        super().__init__(message)
        self.picture, self.mistake = picture, mistake

    def verdict(self) -> Verdict:
        """What the student is told."""
        error = type(self.__cause__).__name__ if self.__cause__ else ""
        about: dict[str, Any] = {"picture": self.picture, "mistake": self.mistake, "error": error}
        return Verdict(False, str(self), is_malformed=isinstance(self, Malformed), **about)


class Malformed(Fault):
    """The answer is not the kind of thing that was asked for, so nothing is known of its worth."""


class Ambiguous(Fault):
    """The answer is a text with two readings."""


class NotAttempted(Exception):
    """The answer is still the stub."""
