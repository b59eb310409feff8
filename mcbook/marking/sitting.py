"""Running a student's statements, in a process of their own that may be ended at any moment."""

import ast
import base64
import builtins
import json
import linecache
import os
import random
import sys
import types
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NoReturn

import numpy as np
import psutil

from mcbook import exercises
from mcbook.exercises import time_limit
from mcbook.marking.flags import replaces_the_check
from mcbook.marking.statements import JUDGE, statements

_LARGEST_FILE = 10**8


class _Ignored:
    """Stands for IPython's shell, and lets every magic do nothing."""

    def __getattr__(self, name: str) -> Any:
        return lambda *arguments, **keywords: None


def _no_input(prompt: object = "") -> NoReturn:
    raise EOFError("input() has nobody to ask during marking")


def _seed(words: str) -> None:
    """Fix every source of chance that a student is likely to use, by the code that is to run.

    So her marks do not depend on which other statements were skipped or stopped.
    """
    random.seed(words)
    np.random.seed(random.getrandbits(32))  # noqa: NPY002


def _seed_new_generators() -> None:
    make = np.random.default_rng

    def default_rng(seed: Any = None) -> np.random.Generator:
        return make(random.getrandbits(64) if seed is None else seed)

    np.random.default_rng = default_rng


def _confine(folder: str, megabytes: int) -> None:
    os.chdir(folder)
    os.environ.update(HOME=folder, TMPDIR=folder)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    if sys.platform == "linux":
        import resource

        # This turns a huge array into a MemoryError. The invigilator watches memory everywhere.
        memory = psutil.Process().memory_info()
        most = memory.data + max(megabytes * 10**6 - memory.rss, 0)
        for kind, limit in [(resource.RLIMIT_DATA, most), (resource.RLIMIT_FSIZE, _LARGEST_FILE)]:
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))


def sit(
    cells: Sequence[tuple[int, str]],
    known: Sequence[str],
    chosen: Sequence[int],
    folder: str,
    megabytes: int,
    pipe: Connection,
) -> None:
    """Run the chosen statements, and report each beginning, failure and verdict as it comes."""
    listed, check, dumps = statements(cells, known), exercises.check, json.dumps

    def report(**event: Any) -> None:
        pipe.send_bytes(dumps(event).encode())

    def judge(name: str, answer: Any) -> exercises.Verdict:
        report(judging=str(name))
        verdict = check(name, answer)
        report(
            exercise=name,
            passed=bool(verdict.passed),
            attempted=verdict.attempted,
            message=verdict.message[:2000],
            mistake=verdict.mistake,
            picture=base64.b64encode(verdict.picture.png).decode() if verdict.picture else "",
            value="" if callable(answer) else verdict.message[:200],
        )
        return verdict

    _confine(folder, megabytes)
    time_limit.SECONDS_ALLOWED = 10**6  # The invigilator keeps the time.
    _seed_new_generators()
    builtins.input = _no_input
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    names, seeded = vars(main), False
    names |= {JUDGE: judge, "display": print, "get_ipython": _Ignored, "exit": sys.exit}
    names["quit"] = sys.exit
    for place in chosen:
        statement, file = listed[place], f"<statement {place}>"
        if statement.tree is None or replaces_the_check(statement):
            continue
        report(begun=place)
        # Once she has set a seed of her own, her numbers must be those that she saw.
        if not (seeded := seeded or "random.seed(" in statement.text):
            _seed(f"{place} {statement.text}")
        text = ast.unparse(statement.tree)
        linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
        try:
            exec(compile(text, file, "exec", dont_inherit=True), names)
        except BaseException as error:
            words = str(error).rstrip(".")[:300]
            report(failed=f"raised {type(error).__name__}{words and ': '}{words}")
    report(finished=True)
    os._exit(0)
