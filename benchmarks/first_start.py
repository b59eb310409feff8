"""The first `python start.py` in a new clone, until JupyterLab answers, beside pip's usual way."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.timing import COMPARISON, Row, compared

COLUMNS = COMPARISON
_ROOT = Path(__file__).parents[1]


def _seconds(settings: dict[str, str]) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        clone, home = Path(scratch, "clone"), Path(scratch)
        subprocess.run(["git", "clone", "-q", _ROOT, clone], check=True)
        caches = {name: str(home / name) for name in ("PIP_CACHE_DIR", "UV_CACHE_DIR")}
        python = shutil.which("python3", path=str(Path(sys.base_prefix, "bin"))) or sys.executable
        began = time.perf_counter()
        with psutil.Popen(
            [python, "start.py", "lab", home / "copy", "--no-browser", "--port", "0"],
            cwd=clone,
            env=os.environ | caches | settings,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        ) as start:
            found = (re.search(r"course is at http://[\d.]+:(\d+)", it) for it in start.stdout)
            port = int(next(filter(None, found))[1])
            while True:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.05)
            seconds = time.perf_counter() - began
            start.children()[0].terminate()
        return seconds


def rows() -> Iterator[Row]:
    """What has been committed, with empty caches. One run each."""
    # start.py leaves a setting that it does not know to pip.
    by_pip = _seconds({"PIP_KEYRING_PROVIDER": "disabled"})
    yield compared("first start", "pip alone", _seconds({}), by_pip)
