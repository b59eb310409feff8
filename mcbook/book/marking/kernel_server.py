"""A process that starts a fresh IPython kernel whenever it is asked, and outlives none of them.

Each line of its input names a folder to start one in. It has the library loaded, so on Linux, where
the kernel is a fork of it, that takes a fraction of a second.
"""

import ctypes
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from ipykernel.kernelapp import IPKernelApp
from numba.core.caching import Cache

from mcbook._support.compiling import compiled
from mcbook._support.stopwatch import end, family
from mcbook.book.marking import confinement
from mcbook.exercises import families, own_file, placement, submitting, time_limit

_LARGEST_FILE = 10**8
_PR_SET_CHILD_SUBREAPER = 36


@compiled
def _seed_numba() -> None:
    random.seed(1)
    np.random.seed(1)  # noqa: NPY002


def _seed() -> None:
    """Make the generators that have no seed give the same numbers at each marking."""
    _seed_numba()
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002
    # This is where a new generator gets its seed. Worker processes must not all get the same one.
    source = vars(np.random.bit_generator)
    usual, source["randbits"] = source["randbits"], random.Random(1).getrandbits
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=lambda: source.update(randbits=usual))


def _set_limits(megabytes: int) -> None:
    """Make a huge array or file an error at once. On other systems the marker ends the kernel."""
    if sys.platform == "linux":
        import resource

        memory = psutil.Process().memory_info()
        most = memory.data + max(megabytes * 10**6 - memory.rss, 0)
        for kind, limit in [(resource.RLIMIT_DATA, most), (resource.RLIMIT_FSIZE, _LARGEST_FILE)]:
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))


def _load_functions(run: Path) -> None:
    """A sheet's questions that ask for a function, in this student's versions.

    The lecturer's file is run from memory, so that it is never where a hand-in could read it.
    """
    asked, own = json.loads((run / "functions.json").read_bytes()), {}
    (run / "functions.json").unlink()
    if asked.get("own"):
        own_file.lay_out(
            {name: bytes.fromhex(it) for name, it in asked["files"].items()}, run / "own"
        )
        own = own_file.run(bytes.fromhex(asked["own"]), run / "own" / "exercises.py")
    for question, (name, numbers) in asked.get("questions", {}).items():
        exercise = families.version(own.get(name) or placement.find(name), numbers)
        submitting.FUNCTIONS[question] = exercise.changed(name=question)


def _writable(asked: dict[str, Any]) -> list[Path]:
    return [Path(asked["environment"]["HOME"]), Path.cwd() / "run", Path.cwd() / "checks"]


def _own_cache(environment: dict[str, str]) -> None:
    """Give the kernel a folder of caches that it can write in, with links to those it may read."""
    (own := Path(environment["HOME"], ".cache")).mkdir()
    for name in confinement.CACHES:
        if (shared := Path(environment["XDG_CACHE_HOME"], name)).exists():
            (own / name).symlink_to(shared)
    environment["XDG_CACHE_HOME"] = str(own)


def _await_interrupts(run: Path) -> None:
    """Windows cannot send a signal to one process, so the marker leaves a file."""
    while True:
        time.sleep(0.05)
        with suppress(OSError):
            (run / "interrupt").unlink()
            signal.raise_signal(signal.SIGINT)


def _be_a_kernel(request: str) -> None:
    asked, scratch = json.loads(request), Path.cwd()
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    if sys.platform == "win32":
        threading.Thread(target=_await_interrupts, args=[scratch / "run"], daemon=True).start()
    else:
        os.setsid()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _load_functions(scratch / "run")
    options = [f"--f={scratch / 'run' / 'kernel.json'}", "--HistoryManager.hist_file=:memory:"]
    if asked["is_confined"]:
        confinement.confine(_writable(asked))  # Before any thread is started.
        options += ["--transport=ipc", f"--ip={scratch / 'run' / 'k'}"]
        _own_cache(asked["environment"])
        Cache.save_overload = lambda *_: None  # type: ignore[method-assign,unused-ignore]
    os.environ.update(asked["environment"])
    tempfile.tempdir = None
    os.chdir(asked["folder"])
    time_limit.SECONDS_ALLOWED = asked["seconds"]
    app: Any = IPKernelApp.instance()
    app.initialize(options)
    if asked["is_confined"]:
        app.shell.system = app.shell.system_raw  # The usual !command opens a terminal.
    # IPython's own would end the kernel, and with it the later exercises.
    app.shell.push({"exit": sys.exit, "quit": sys.exit}, interactive=False)
    _seed()
    _set_limits(asked["megabytes"])
    (scratch / "run" / "ready").write_text(f"{os.getpid()}\n", encoding="ascii")
    app.start()


def _start(request: str) -> None:
    if sys.platform != "linux":
        group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
        command = [sys.executable, "-m", "mcbook.book.marking.kernel_server", request]
        if (asked := json.loads(request))["is_confined"]:
            command[:0] = confinement.sandbox_exec(_writable(asked))
        subprocess.Popen(command, stdin=subprocess.DEVNULL, creationflags=group)
    elif not os.fork():
        try:
            _be_a_kernel(request)
        finally:
            os._exit(0)


def main() -> None:
    """Serve until the input ends, as it does however the marker ends."""
    del sys.path[0]  # The kernel puts the student's folder where Jupyter does.
    if sys.argv[1:]:
        return _be_a_kernel(sys.argv.pop())
    scratch = Path.cwd()
    try:
        if sys.platform == "linux":
            # A process that a notebook leaves behind is then this one's child, and can be found.
            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
            _seed_numba()
            placement.everything()
            for name in import_module("mcbook").__all__:
                getattr(import_module("mcbook"), name)
        for request in sys.stdin:
            print(os.getpid(), flush=True)
            _start(request)
    finally:
        end(lambda: family(os.getpid())[1:])
        os.chdir(scratch.parent)
        shutil.rmtree(scratch, ignore_errors=True)
    return None


if __name__ == "__main__":
    main()
