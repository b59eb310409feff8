"""Settings for every test, the notebooks and the doctests included."""

import gc
import os
from pathlib import Path

# Building the font cache here keeps a kernel from announcing it in a cell's output.
import matplotlib.font_manager  # noqa: F401
import numpy as np
import pytest

if os.name == "nt":  # On a day's first import it replaces a file, which two workers cannot both do.
    import arviz  # noqa: F401

# Whether a progress bar appears depends on the machine's speed, and nbval would see it.
os.environ["TQDM_DISABLE"] = "1"
_PATHS = [os.environ.get("PYTHONPATH"), str(Path(__file__).parent / "tests/helpers/startup")]
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, _PATHS))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def one_core(monkeypatch):
    """For long runs. The tests fill the cores already, so a helper process would be only a cost."""
    monkeypatch.setenv("MCBOOK_CORES", "1")


def pytest_collection_modifyitems(items):
    """The longest modules go first, so that no worker is left to finish one alone.

    The notebooks lead, since they fill numba's cache, which the marker's kernels cannot do.
    """
    first = ["notebooks", "browser", "marking", "exercises"]
    items.sort(key=lambda item: [*first, item.path.parent.name].index(item.path.parent.name))


def pytest_collection_finish():
    """What has been imported stays to the end, and need not be searched for garbage."""
    gc.freeze()


def pytest_sessionfinish():
    """Nor need what the tests have left, which pytest would search five times over."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure. {report.longrepr}"
    return report
