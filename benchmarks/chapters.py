"""Each chapter's time and peak memory in a real kernel, with numba's cache empty and then full."""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from nbclient import NotebookClient
from nbformat import v4

from benchmarks.timing import Row
from mcbook.book import chapters, serving
from mcbook.book.web.cells import opened

COLUMNS = "chapter", "cold", "warm", "start and imports", "explorers", "other cells", "peak memory"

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


def _run(path: Path, cache: str) -> tuple[list[float], int]:
    """The seconds to the end of the imports, in explorers and in other cells; and the peak."""
    notebook, ends = opened(path), [time.perf_counter()]
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    is_explorer = ["explorers.show(" in cell.source for cell in notebook.cells[1:]]
    notebook.cells.append(v4.new_code_cell(_PEAK))
    client = NotebookClient(notebook, on_cell_executed=lambda **_: ends.append(time.perf_counter()))
    environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
    client.execute(cwd=cache, env=environment, **serving.kernel_settings())
    start, *cells, _ = np.diff(ends)
    drawing = float(np.dot(cells, is_explorer))
    return [start, drawing, sum(cells) - drawing], int(notebook.cells[-1].outputs[0].text)


def rows() -> Iterator[Row]:
    """One run of each kind, the kernel's start included, and where the warm one's time goes."""
    for path in chapters.shipped_notebooks():
        with tempfile.TemporaryDirectory() as cache:
            (cold, peak), (warm, _) = _run(path, cache), _run(path, cache)
        times = (f"{each:.1f} s" for each in (sum(cold), sum(warm), *warm))
        yield path.stem, *times, f"{peak / 1e6:.0f} MB"
