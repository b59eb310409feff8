"""What macOS and Windows are known to do, with stand-ins. tests/scripts/windows.py has the rest."""

import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import psutil
import pytest
from pypdf import PdfWriter

from mcbook import cli
from mcbook.book.marking import running
from mcbook.book.web import pdf

NEVER_EXITS = """#!{python}
import os, shutil, sys, time
open({folder!r} + "/pid", "w").write(str(os.getpid()))
(target,) = [it.partition("=")[2] for it in sys.argv if it.startswith("--print-to-pdf=")]
content = open({folder!r} + "/ready.pdf", "rb").read()
with open(target, "wb", 0) as file:
    file.write(content[:100]); time.sleep(0.6); file.write(content[100:])
time.sleep(3000)
"""


def test_memory_counts_where_its_full_account_is_denied():
    denied, open_to_us = mock.Mock(), mock.Mock()
    denied.memory_info.return_value = open_to_us.memory_info.return_value = SimpleNamespace(
        rss=3e10
    )
    denied.memory_full_info.side_effect = psutil.AccessDenied
    open_to_us.memory_full_info.return_value = SimpleNamespace(rss=3e10, uss=1e8)
    assert running._megabytes([denied, open_to_us], 2000) == 30_100


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script")
def test_a_browser_that_prints_and_never_exits_is_ended_and_its_file_is_kept(tmp_path, monkeypatch):
    (writer := PdfWriter()).add_blank_page(99, 99)
    writer.write(tmp_path / "ready.pdf")
    (chrome := tmp_path / "chrome").write_text(
        NEVER_EXITS.format(python=sys.executable, folder=str(tmp_path))
    )
    chrome.chmod(0o755)
    monkeypatch.setenv("MCBOOK_CHROMIUM", str(chrome))
    assert "has 1 page" in pdf.write(tmp_path / "a.pdf", "<p>A page")
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "ready.pdf").read_bytes()
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))


def test_a_table_that_is_open_in_excel_is_named(tmp_path, monkeypatch, capsys):
    def locked(source, target):
        raise PermissionError(13, "Access is denied", str(source), None, str(target))

    monkeypatch.setattr(Path, "replace", locked)
    assert cli.main(["exercises", "--csv", str(tmp_path / "a.csv")]) == 1
    assert "a.csv; close it in Excel" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
