import pytest
from nbclient import NotebookClient
from nbformat import v4

from mcbook._support import running


@pytest.mark.parametrize("total", [0, 1, 7, 1000])
def test_chunks_cover_the_range_once(total):
    pieces = [range(total)[chunk] for chunk in running.chunks(total, "steps", largest=50)]
    assert [step for piece in pieces for step in piece] == list(range(total))
    assert all(0 < len(piece) <= 50 for piece in pieces)


def test_a_bar_appears_only_for_long_work(monkeypatch, capsys):
    monkeypatch.setenv("TQDM_DISABLE", "")
    monkeypatch.setattr(running, "_SECONDS_BEFORE_BAR", 1e9)
    list(running.chunks(100, "sweeps"))
    monkeypatch.setattr(running, "_SECONDS_BEFORE_BAR", -1.0)
    with running.without_progress():
        list(running.chunks(100, "sweeps"))
    assert capsys.readouterr().err == ""
    list(running.chunks(100, "sweeps"))
    assert "sweeps" in capsys.readouterr().err


def test_a_bar_leaves_no_widget_in_a_notebook():
    source = """
import os
from mcbook._support import running
os.environ["TQDM_DISABLE"], running._SECONDS_BEFORE_BAR = "", -1.0
_ = list(running.chunks(100, "sweeps"))
"""
    notebook = NotebookClient(v4.new_notebook(cells=[v4.new_code_cell(source)])).execute()
    assert [output.data for output in notebook.cells[0].outputs] == [{}]
