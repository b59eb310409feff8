"""`mcbook exercises`."""

import csv

from mcbook import exercises
from mcbook.cli import main
from mcbook.exercises import problems


def test_every_exercise_is_listed_with_its_fields(tmp_path):
    assert main(["exercises", "--csv", str(tmp_path / "all.csv")]) == 0
    rows = csv.DictReader((tmp_path / "all.csv").read_text("utf-8-sig").splitlines())
    listed = {row.pop("name"): list(row.values()) for row in rows}
    assert [it for it in listed if listed[it][3] != "problem"] == list(exercises.catalog())
    assert [it for it in listed if listed[it][3] == "problem"] == list(problems.everything())
    patterns = ["7.12", "07-markov-chains", "Waiting for a pattern", "problem", "40", "no"]
    assert listed["chains-patterns"][:6] == patterns
    darts = ["4.3", "04-monte-carlo-integration", "Three decimals of π", "number", "5", "yes"]
    assert listed["integration-darts"] == [*darts, "", "1"]
    assert listed["rare-split"][3:] == ["estimation", "30", "no", "rare-advance", "2"]
    assert listed["general-return"][0] == "17.4"  # The one before it is done with a pen.
    assert all(all(row[:6]) for row in listed.values())


def test_a_chapter_can_be_chosen(capsys):
    assert main(["exercises", "--chapter", "metropolis", "--chapter", "0"]) == 0
    _, *lines = capsys.readouterr().out.splitlines()
    assert {line.split()[2] for line in lines} == {"00-start-here", "09-metropolis"}
    assert main(["exercises", "--chapter", "opera"]) == 1
