"""Running a notebook's cells in order in a real kernel, within limits on time and memory."""

import json
import os
import re
import shutil
import signal
import site
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from queue import Empty
from typing import Any, NamedTuple, Self

import psutil
from jupyter_client.blocking.client import BlockingKernelClient

from mcbook._support.stopwatch import Stopwatch, end, family

_POLL_SECONDS = 0.1
#: The seconds that a cell has to obey an interrupt, and that a check has beyond its own limit.
_TO_OBEY, _FOR_A_CHECK = 2, 20
#: The fields of an event in the log of checks, with the values of one that gives none.
EVENT: dict[str, Any] = {"attempted": True} | dict.fromkeys(
    ["passed", "is_malformed", "is_ambiguous"], False
)
EVENT |= dict.fromkeys(["event", "name", "given", "message", "mistake", "error", "picture"], "")
_KEPT = re.compile(
    r"PYTHON|MCBOOK_|NUMBA_|OPENBLAS_|LANG|LC_|LD_LIBRARY_PATH$|TZ$|HOME$|XDG_CACHE_HOME$"
)
_ENVIRONMENT = {
    # One thread and one order of sets, so that a notebook runs the same way every time.
    **dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    "MCBOOK_CORES": "1",
    "PYTHONHASHSEED": "0",
    # As in any kernel.
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    # One student's `%pip install` must not change what the next student finds installed.
    "PIP_NO_INDEX": "1",
    "PIP_DRY_RUN": "1",
}


class Limits(NamedTuple):
    """The ``seconds`` a cell has, the ``megabytes`` for a notebook, and the ``jobs`` at once."""

    seconds: int
    megabytes: int
    jobs: int
    is_confined: bool = True


class Cell(NamedTuple):
    """A cell to run, its ``number`` from 1 among all the cells, and the ``seconds`` that it has."""

    number: int
    code: str
    seconds: int


@dataclass
class Outcome:
    """What a cell added to the log of checks, and the type of any ``error`` that it raised.

    ``trouble`` says what went wrong, as the end of a sentence about the cell.
    """

    events: list[dict[str, Any]] = field(default_factory=list)
    error: str = ""
    trouble: str = ""
    was_stopped: bool = False
    ended_kernel: bool = False

    def stop(self, why: str, *, ends_kernel: bool) -> None:
        """Record that the cell did not end by itself."""
        self.trouble, self.was_stopped, self.ended_kernel = why, True, ends_kernel


class MarkerFailed(Exception):
    """A notebook could not be run, through no fault of its own."""


def _megabytes(processes: list[Any], limit: int) -> float:
    """Their memory. Where that matters, a page that they share is counted once, which is slower."""
    sizes = {}
    for measure in ("memory_info", "memory_full_info"):
        for process in processes:
            with suppress(psutil.Error):  # macOS may deny the second. The first then stands.
                found = getattr(process, measure)()
                sizes[process] = getattr(found, "pss", getattr(found, "uss", found.rss))
        if sum(sizes.values()) < limit * 10**6:
            break
    return float(sum(sizes.values()) / 10**6)


class Runner:
    """Runs one notebook after another. A ``with`` block ends all that it started."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._closed = limits, threading.Event()
        # The kernel's sockets are files in this folder, and their paths must be short.
        short = "/tmp" if os.name != "nt" and len(tempfile.gettempdir()) > 50 else None
        self._scratch = Path(tempfile.mkdtemp(prefix="mcbook-", dir=short)).resolve()
        self._log, self._run = self._scratch / "checks", self._scratch / "run"
        self._seen: set[Any] = set()
        path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
        own = {"MCBOOK_CHECK_LOG": str(self._log), "PATH": path}
        # A hand-in could put any of the lecturer's secrets into its own feedback.
        kept = {k: it for k, it in os.environ.items() if _KEPT.match(k) or not limits.is_confined}
        # Apart from the terminal, so that the lecturer's Ctrl+C is never taken for a cell's error.
        self._start = partial(
            subprocess.Popen,
            [sys.executable, "-m", "mcbook.book.marking.kernel_server"],
            cwd=self._scratch,
            env=kept | _ENVIRONMENT | own,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._server: Any = self._start()

    def stop(self) -> None:
        """Make the notebook that is being run fail soon."""
        self._closed.set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError, ValueError):
            self._server.communicate()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _processes(self) -> list[Any]:
        if self._closed.is_set() or self._server.poll() is not None:
            raise MarkerFailed
        self._seen.update(found := family(self._server_id)[1:])
        return found

    @contextmanager
    def _kernel(
        self, lay_out: Callable[[Path], Path], functions: Mapping[str, Any], is_trusted: bool
    ) -> Iterator[tuple[Any, Any]]:
        if self._server.poll() is not None or not self._log.parent.exists():
            self.__exit__()  # The last notebook has ended the server, or deleted its folder.
            self._scratch.mkdir(mode=0o700)
            self._server = self._start()
        shutil.rmtree(self._run, ignore_errors=True)
        home = Path(tempfile.mkdtemp(dir=self._scratch))
        self._run.mkdir(exist_ok=True)
        self._log.unlink(missing_ok=True)
        self._log.write_bytes(b"")
        environment = dict.fromkeys(["HOME", "USERPROFILE", "TMPDIR", "IPYTHONDIR"], str(home))
        (self._run / "functions.json").write_text(json.dumps(functions))
        environment["PYTHONUSERBASE"] = site.getuserbase()
        environment["XDG_CACHE_HOME"] = os.environ.get("XDG_CACHE_HOME", f"{Path.home()}/.cache")
        asked: dict[str, Any] = {"folder": str(lay_out(home / "work")), "environment": environment}
        asked |= self._limits._asdict() | {
            "is_confined": self._limits.is_confined and not is_trusted
        }
        client, ready = BlockingKernelClient(), self._run / "ready"
        try:
            self._server.stdin.write(f"{json.dumps(asked)}\n".encode())
            self._server.stdin.flush()
            self._server_id, began = int(self._server.stdout.readline()), time.monotonic()
            while not (ready.exists() and ready.read_bytes().endswith(b"\n")):
                if not self._processes() and time.monotonic() > began + 10:
                    raise MarkerFailed
                time.sleep(0.02)
            client.load_connection_file(str(self._run / "kernel.json"))
            client.start_channels(iopub=False, stdin=False, hb=False, control=False)
            yield client, psutil.Process(int(ready.read_bytes()))
        except (OSError, ValueError, psutil.Error) as error:
            raise MarkerFailed from error
        finally:
            with suppress(MarkerFailed, AttributeError):
                self._processes()
            end(lambda: [each for it in self._seen if it.is_running() for each in family(it.pid)])
            self._seen.clear()
            client.context.destroy(linger=0)
            shutil.rmtree(home, ignore_errors=True)

    def _events(self, log: Any) -> Iterator[dict[str, Any]]:
        while (line := log.readline()).endswith(b"\n"):
            with suppress(ValueError):
                yield EVENT | json.loads(line)
        log.seek(-len(line), os.SEEK_CUR)

    def _execute(self, client: Any, kernel: Any, log: Any, cell: Cell) -> Outcome:
        client.execute(cell.code, allow_stdin=False, stop_on_error=False)
        outcome, stopwatch, allowed = Outcome(), Stopwatch(self._server_id), float(cell.seconds)
        counts: dict[str, int] = {}
        while True:
            reply = None
            with suppress(Empty):
                reply = client.get_shell_msg(timeout=_POLL_SECONDS)["content"]
            for event in self._events(log):
                key = f"{event['event']} {event['name']}"
                counts[key] = counts.get(key, 0) + 1
                # A loop of checks must neither fill the memory nor keep the clock from running out.
                if counts[key] < 20 or (event["passed"] and not outcome.events[-1]["passed"]):
                    outcome.events.append(event)
                if counts[key] < 20 and not outcome.was_stopped:
                    allowed = stopwatch.seconds() + cell.seconds
                    allowed += _FOR_A_CHECK if event["event"] == "begun" else 0
            processes, most = self._processes(), self._limits.megabytes
            if _megabytes(processes, most) > most:
                outcome.stop(f"was stopped at the memory limit of {most} MB", ends_kernel=True)
            elif reply:
                # A kernel's name for a cell differs from run to run.
                words = re.sub(r"\(\d+\.py, line", "(line", str(reply.get("evalue", ""))[:300])
                if (error := reply.get("ename")) and not outcome.was_stopped:
                    outcome.error, outcome.trouble = error, f"raised {error}: {words}".rstrip(".: ")
                return outcome
            elif kernel not in processes:
                outcome.stop(outcome.trouble or "ended Python", ends_kernel=True)
            elif stopwatch.seconds() > allowed:
                why = f"was stopped at the time limit of {cell.seconds} seconds"
                outcome.stop(why, ends_kernel=outcome.was_stopped)
                allowed += _TO_OBEY
                _interrupt(kernel, self._run)
            if outcome.ended_kernel:
                return outcome

    def run(
        self,
        cells: Sequence[Cell],
        lay_out: Callable[[Path], Path] = lambda folder: folder.parent,
        functions: Mapping[str, Any] | None = None,
        *,
        is_trusted: bool = False,
    ) -> dict[Cell, Outcome]:
        """Each cell's outcome. ``lay_out`` puts the files in a folder, and gives the notebook's.

        If a cell ends the kernel, the notebook is begun again without that cell.
        """
        fatal: dict[Cell, Outcome] = {}
        while True:
            outcomes = {}
            with (
                self._kernel(lay_out, functions or {}, is_trusted) as (client, kernel),
                self._log.open("rb") as log,
            ):
                for cell in cells:
                    outcomes[cell] = fatal.get(cell) or self._execute(client, kernel, log, cell)
                    if outcomes[cell].ended_kernel and cell not in fatal:
                        fatal[cell] = outcomes[cell]
                        break
                else:
                    return outcomes


def _interrupt(kernel: Any, run: Path) -> None:
    """As Jupyter's button does."""
    with suppress(OSError):
        if sys.platform == "win32":
            (run / "interrupt").touch()  # Ctrl+Break could reach the lecturer's whole console.
        else:
            os.killpg(kernel.pid, signal.SIGINT)
