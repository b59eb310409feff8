"""A lecturer's folder for one sheet, worked through the commands and the files alone."""

import contextlib
import csv
import io
import json
from pathlib import Path

import classroom
from classroom import code, note, place_of

from mcbook.cli import main

NAMES = {"101": "Ann Lee", "102": "Bob Roy", "103": "Zoé Ünal"}
SHEET = """title = "Homework"
[[question]]
exercise = "metropolis-by-hand"
points = 2
[[question]]
id = "proof"
title = "A proof"
text = 'Show that $\\pi$ is stationary.'
solution = 'Sum over $x$.'
points = 3
"""
QUESTION = "metropolis-by-hand"


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def run(*arguments, status=0):
    """What a command says, on either stream."""
    with contextlib.redirect_stdout(said := io.StringIO()), contextlib.redirect_stderr(said):
        found = main([*map(str, arguments)])
    assert found == status, said.getvalue()
    return said.getvalue()


def answer(notebook, question, text):
    k = place_of(notebook, f'submit("{question}"')
    notebook["cells"][k] = code(f'exercises.submit("{question}", {text})')
    return notebook


def prove(notebook, text):
    notebook["cells"][-1] = note(text)
    return notebook


class Term:
    def __init__(self, root, sheet=SHEET, names=NAMES):
        self.root, self.by_hand = root, root / "marks-by-hand.csv"
        lines = "".join(f"{it},{name}\n" for it, name in names.items())
        (root / "roster.csv").write_text(f"id,name\n{lines}", "utf-8")
        lines = "".join(f"Participant 9{it},{name},-,,20.00,Yes\n" for it, name in names.items())
        headings = "Identifier,Full name,Status,Grade,Maximum Grade,Changeable"
        (root / "worksheet.csv").write_text(f"{headings}\n{lines}", "utf-8")
        self.said = sheet and self.make(sheet)

    def make(self, sheet, *more, status=0):
        (self.root / "sheet.toml").write_text(sheet, "utf-8")
        paths = self.root / "sheet.toml", self.root / "out", "--roster", self.root / "roster.csv"
        return run("sheet", *paths, *more, status=status)

    def notebook(self, student, kind="notebooks"):
        return json.loads((self.root / "out" / kind / f"{student}.ipynb").read_bytes())

    def hand_in(self, name, content):
        if not isinstance(content, bytes):
            return classroom.save(self.root / "class" / name, content)
        (path := self.root / "class" / name).parent.mkdir(parents=True, exist_ok=True)
        return path.write_bytes(content)

    def mark(self, status=0):
        options = {"--csv": "marks.csv", "--key": "out/key", "--gradebook": "worksheet.csv"}
        words = [word for it, name in options.items() for word in (it, self.root / name)]
        return run("mark", self.root / "class", *words, "--jobs", 1, status=status)

    def decide(self, student, question, points, remarks="", **more):
        """As in a spreadsheet: fill in the row that is there, or add one."""
        listed = rows(self.by_hand) if self.by_hand.exists() else []
        cells = {"id": student, "question": question}
        row = next((it for it in listed if cells.items() <= it.items()), None)
        listed += [] if row else [row := cells]
        row |= {"points": points, "remarks": remarks} | more
        self.save_decisions(listed)

    def save_decisions(self, listed):
        headings = ["id", "student", "question", "points", "out of", "remarks", "answer seen"]
        with self.by_hand.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys([*headings, *listed[0]])))
            writer.writeheader()
            writer.writerows(listed)

    def table(self):
        return {row["id"]: row for row in rows(self.root / "marks.csv")}

    def grades(self):
        listed = rows(self.root / "marks-gradebook.csv")
        return {row["Identifier"].removeprefix("Participant 9"): row["Grade"] for row in listed}

    def page(self, name):
        return (self.root / "marks-feedback" / f"{name}.html").read_text("utf-8")
