"""The log of checks, from which `mcbook mark` reads a notebook's answers.

It is kept only in the marker's kernels, as lines of JSON in the file that MCBOOK_CHECK_LOG names.
"""

import base64
import json
import os
from pathlib import Path
from typing import Any

from mcbook.exercises import typed
from mcbook.exercises.verdict import Verdict

_FIELDS = "passed", "attempted", "message", "mistake", "error", "is_malformed", "is_ambiguous"


def write(event: str, name: str, **facts: Any) -> None:
    """Add an event of the exercise or the question that has this name."""
    if name and (path := os.environ.get("MCBOOK_CHECK_LOG")):
        with Path(path).open("ab", buffering=0) as log:
            log.write(f"{json.dumps({'event': event, 'name': name, **facts})}\n".encode())


def facts_of(verdict: Verdict) -> dict[str, Any]:
    """A verdict as plain data."""
    picture = base64.b64encode(verdict.picture.png).decode() if verdict.picture else ""
    return {name: getattr(verdict, name) for name in _FIELDS} | {"picture": picture}


def write_answer(name: str, answer: Any, verdict: Verdict) -> None:
    """Add a verdict. A value goes with it, so that the marker can judge that for itself."""
    if name and os.environ.get("MCBOOK_CHECK_LOG"):
        write("answer", name, given=typed.as_literal(answer), **facts_of(verdict))
