"""The projects, done by pasting their worked solutions, and marked in real kernels."""

import csv

import classroom
import pytest

from mcbook import exercises
from mcbook.cli import main


@pytest.mark.parametrize(
    ("chapter", "prefix"),
    [("21", "rare"), ("22", "epidemic"), ("23", "critical"), ("24", "tilings")],
)
@pytest.mark.usefixtures("one_server_of_kernels")
def test_the_worked_solution_earns_every_milestone(chapter, prefix, tmp_path):
    classroom.save(tmp_path / "class" / "worked.ipynb", classroom.worked(chapter))
    table = tmp_path / "marks.csv"
    assert main(["mark", str(tmp_path / "class"), "--csv", str(table)]) == 0
    (row,) = csv.DictReader(table.read_text("utf-8-sig").splitlines())
    milestones = [name for name in exercises.catalog() if name.startswith(f"{prefix}-")]
    assert len(milestones) >= 6
    assert {name: row[name] for name in milestones} == dict.fromkeys(milestones, "1")
