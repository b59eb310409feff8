"""Each chapter's time and peak memory in a real kernel, with numba's cache empty and then full."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from nbclient import NotebookClient
from nbformat import v4

from benchmarks.timing import Row, seconds
from mcbook.book import chapters, serving
from mcbook.book.files import read_notebook

COLUMNS = "chapter", "cold", "peak memory", "warm", "peak memory"

#: Linux keeps the peak across exec in getrusage, but not in /proc. Other systems differ again.
_PEAK = """
import pathlib, re, psutil
status = pathlib.Path("/proc/self/status")
if status.exists():
    print(1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]))
elif psutil.WINDOWS:
    print(psutil.Process().memory_info().peak_wset)
else:
    import resource
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _run(path: Path, cache: str) -> tuple[str, str]:
    notebook = read_notebook(path)
    notebook.cells.append(v4.new_code_cell(_PEAK))
    client, environment = NotebookClient(notebook), {**os.environ, "NUMBA_CACHE_DIR": cache}
    time = seconds(lambda: client.execute(cwd=cache, env=environment, **serving.kernel_settings()))
    return f"{time:.0f} s", f"{int(notebook.cells[-1].outputs[0].text) / 1e6:.0f} MB"


def rows() -> Iterator[Row]:
    """One run of each kind, the kernel's start included."""
    for path in chapters.shipped_notebooks():
        with tempfile.TemporaryDirectory() as cache:
            yield path.stem, *_run(path, cache), *_run(path, cache)
