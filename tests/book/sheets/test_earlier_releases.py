"""A sheet that release 0.3.0 made and began to mark: its key, its hand-ins and its table."""

import shutil
from pathlib import Path

from term import Term


def test_its_marks_and_decisions_hold_through_a_corrected_title(tmp_path):
    shutil.copytree(Path(__file__).with_name("marked-under-0.3.0"), tmp_path, dirs_exist_ok=True)
    for each in (tmp_path / "class").iterdir():  # As notebooks, nbval and ruff would read them.
        each.rename(each.with_suffix(".ipynb"))
    term, sheet = Term(tmp_path, ""), (tmp_path / "sheet.toml").read_text("utf-8")
    for _ in range(2):
        term.mark()
        assert [[*row.values()][2:6] for row in term.table().values()] == [
            ["2", "1", "2.5", "5.5"],
            ["2", "1", "", "3"],
            ["", "", "", "0"],  # Untouched, but with a statement in words that are no longer ours.
        ]
        assert term.grades() == {"101": "18.33", "102": "", "103": ""}
        assert "Say why." in term.page("students/101")
        assert "A proof by number 102." in term.page("by-hand")
        term.make(sheet.replace("A prof", "A proof"))
