import shutil
from pathlib import Path

import numpy as np
import pytest

from mcbook.book.sheets import key

EXAMPLES = Path(__file__).parents[3] / "course" / "sheets"


@pytest.fixture(scope="module", autouse=True)
def seeded():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(key, "_unseeded", lambda: np.random.default_rng(0))
        yield


@pytest.fixture(scope="session")
def examples():
    return EXAMPLES


@pytest.fixture
def sheet(tmp_path, monkeypatch):
    """The example with the lecturer's exercises, in the present folder, and a roster of three."""
    monkeypatch.chdir(tmp_path)
    for name in ("chains.toml", "chains.py"):
        shutil.copy(EXAMPLES / name, tmp_path)
    Path("roster.csv").write_text("id,name\n007,Zoé Ünal\n008,<b>\n009,=1+1\n", encoding="utf-8")
    return ["sheet", "chains.toml", "out", "--roster", "roster.csv"]
