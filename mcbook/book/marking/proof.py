"""The proof of the confinement: a notebook that tries what no hand-in may do."""

import socket
import tempfile
from collections.abc import Sequence
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.marking import confinement
from mcbook.book.marking.running import Cell, MarkerFailed, Runner

_WAY_ON = "To run the hand-ins with your own rights, add --unconfined: see docs/marking.md"


def require_a_way() -> None:
    """Stop if this system cannot confine code."""
    if not confinement.is_available():
        raise CourseError(
            "this system cannot confine the students' code, which needs Linux 6.2 or later with "
            f"Landlock, or macOS. {_WAY_ON}"
        )


def prove(runner: Runner, private: Sequence[Path]) -> None:
    """Stop unless each attempt is refused. ``private`` are the lecturer's files and folders."""
    with tempfile.TemporaryDirectory() as outside, socket.create_server(("127.0.0.1", 0)) as server:
        (own := Path(outside, "file")).touch()
        files = (next(filter(Path.is_file, [it, *it.rglob("*")]), own) for it in private)
        attempts = {f"read {it}": f"open({str(it.resolve())!r}, 'rb')" for it in (own, *files)}
        attempts["change a file outside its folder"] = f"open({str(own)!r}, 'a')"
        attempts["delete a file outside its folder"] = f"import os; os.remove({str(own)!r})"
        attempts["use the network"] = (
            f"import socket; socket.socket().connect({server.getsockname()})"
        )
        codes = ["open('own', 'w').close()", *attempts.values()]
        try:
            first, *others = runner.run([Cell(k, it, 30) for k, it in enumerate(codes)]).values()
        except MarkerFailed:
            raise CourseError(f"a confined kernel could not be started. {_WAY_ON}") from None
    if first.trouble:
        raise CourseError(f"a confined kernel cannot write in its own folder. {_WAY_ON}")
    for words, outcome in zip(attempts, others, strict=True):
        if outcome.error != "PermissionError":
            raise CourseError(
                f"the confinement does not hold: a hand-in could {words}. Keep your files out of "
                f"the folders of Python's packages. {_WAY_ON}"
            )
