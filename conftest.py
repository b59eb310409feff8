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


def pytest_collection_modifyitems(items):
    """The longest modules go first, so that no worker is left to finish one alone."""
    items.sort(key=lambda item: item.path.parent.name not in ("browser", "marking", "exercises"))


def pytest_collection_finish():
    """What has been imported stays to the end, and need not be searched for garbage."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure. {report.longrepr}"
    return report
