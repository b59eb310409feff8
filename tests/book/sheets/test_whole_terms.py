"""Seeded terms: after each step, every answer has its right points or waits, and decisions hold."""

import json
import random
import re
import shutil
from collections import Counter
from dataclasses import dataclass, field

import classroom
import pytest
from classroom import code, note
from term import Term, rows

from mcbook.book.layout import text_of

NAMES = dict(zip(map(str, range(101, 107)), ["Ann", "Bob", "Cy", "Dee", "Eli", "Flo"], strict=True))
EXERCISES = ["metropolis-by-hand", "start-two-dice", "rejection-best-bound", "start-tenfold"]


@dataclass(eq=False)
class Question:
    exercise: str
    title: str
    text: str
    points: int
    id: str = ""
    name: str = ""

    def written(self):
        fields = {it: getattr(self, it) for it in ("id", "exercise", "title", "text", "points")}
        return "[[question]]\n" + "".join(
            f"{k} = {json.dumps(v)}\n" for k, v in fields.items() if v
        )


@dataclass
class Student:
    """``cells`` has each question's heading and answer, and ``truth`` what the answer is worth."""

    id: str
    notebook: dict
    cells: dict
    solutions: dict
    name: str
    truth: dict = field(default_factory=dict)
    files: dict = field(default_factory=dict)
    is_tidy: bool = True


class Play:
    def __init__(self, root, seed):
        self.rng, self.term, self.made = random.Random(seed), Term(root, "", NAMES), 0
        self.unused = list(EXERCISES)
        self.questions = [self.new(it) for it in (True, False, True, False)]
        self.gone, self.decisions, self.adjustments, self.seen = [], {}, {}, Counter()
        self.make()
        self.students = [self.download(it) for it in NAMES]
        for student in self.students:
            for _ in range(4):
                self.answer(student)

    def new(self, is_exercise):
        self.made += 1
        exercise = self.unused.pop() if is_exercise and self.unused else ""
        text = "" if exercise else f"Prove claim {self.made}."
        return Question(exercise, f"Title {self.made}", text, self.rng.randint(1, 4))

    def make(self):
        sheet = 'title = "Homework"\n' + "".join(it.written() for it in self.questions)
        try:
            self.term.make(sheet)
        except AssertionError as refusal:  # It asks which question this is, and the lecturer says.
            asked = self.questions[int(re.search(r"question (\d+) may be", str(refusal))[1]) - 1]
            asked.id = asked.name or f"new-{self.questions.index(asked)}-{self.made}"
            self.make()

    def download(self, student):
        def by_question(notebook):
            starts = [k for k, it in enumerate(notebook["cells"]) if text_of(it).startswith("## ")]
            pairs = zip(self.questions, starts, strict=True)
            return {it: notebook["cells"][k : k + 2] for it, k in pairs}

        own, solved = (self.term.notebook(student, it) for it in ("notebooks", "solutions"))
        return Student(student, own, by_question(own), by_question(solved), student)

    def answer(self, student):
        question = self.rng.choice(list(student.cells))
        cell, right = student.cells[question][1], text_of(student.solutions[question][1])
        if not any(cell is each for each in student.notebook["cells"]):
            return
        if not question.exercise:
            cell["source"] = f"Proof {self.rng.random()} by number {student.id}."
            student.truth[question] = None
        elif self.rng.random() < 0.7:
            cell["source"], student.truth[question] = right, 1
        else:
            cell["source"] = re.sub(r"= .*", "= 123456.5", right, count=1)
            student.truth[question] = 0

    def meddle(self, student):
        question, cells = self.rng.choice(list(student.cells)), student.notebook["cells"]
        (heading, cell), student.is_tidy = student.cells[question], False
        match self.rng.randrange(10):
            case 0:
                heading["source"] = "### Question 2"
            case 1:
                cells[:] = [it for it in cells if it is not heading]
            case 2 if question not in student.truth:
                cells[:] = [it for it in cells if it is not cell]
            case 3 if question.exercise:
                cell["source"] = text_of(cell).replace("exercises.submit", "# exercises.submit")
            case 4:
                cells[1]["source"] = "# from mcbook import exercises"
            case 5 if not question.exercise:
                student.files["proof.pdf"] = b"%%PDF-1.4 by number %s." % student.id.encode()
                student.truth[question] = None
            case 6 if not question.exercise:
                text = f"### Question 2\n\nA proof by number {student.id}."
                cells.insert(self.rng.choice([1, len(cells)]), note(text))
                student.truth[question] = None
            case 7:
                other = self.rng.choice(list(NAMES))
                names = [f"MATH {other} {NAMES[student.id]}", f"final {'x' * int(student.id[2])}"]
                student.name = self.rng.choice(names)
            case 8:
                student.files["download.ipynb"] = self.term.notebook(student.id)
            case _:
                classroom.as_colab(student.notebook)
                cells.insert(self.rng.randrange(2, len(cells)), code("scratch = 1"))

    def edit(self):
        question, place = self.rng.choice(self.questions), self.rng.randrange(len(self.questions))
        match self.rng.randrange(8):
            case 0:
                question.title += " corrected"
            case 1 if question.text:
                question.text += " Explain."
            case 2 if question.text:
                question.title, question.text = f"{question.title}!", f"Now: {question.text}"
            case 3:
                self.rng.shuffle(self.questions)
            case 4:
                self.questions.insert(place, self.new(self.rng.random() < 0.5))
            case 5 if len(self.questions) > 3:
                self.gone.append(self.questions.pop(place))
            case 6 if self.gone:
                self.questions.insert(place, self.gone.pop())
            case _:
                question.points += 3

    def decide(self):
        student, question = self.rng.choice(list(NAMES)), self.rng.choice(self.questions)
        if self.rng.random() < 0.25:
            self.adjustments[student] = self.rng.choice([-1, 0.5])
            self.term.decide(student, "adjustment", self.adjustments[student], "Late")
        else:
            self.decisions[student, question] = share = self.rng.choice([0, 0.5, 1])
            anew = {"out of": question.points, "answer seen": ""}
            self.term.decide(student, question.name, share * question.points, "Appeal", **anew)

    def mark(self):
        shutil.rmtree(self.term.root / "class", ignore_errors=True)
        for student in self.students:
            for name, content in {"work.ipynb": student.notebook, **student.files}.items():
                self.term.hand_in(f"{student.name}/{name}", content)
        self.term.mark()
        names = list(rows(self.term.root / "marks.csv")[0])[2:]
        for question, name in zip(self.questions, names, strict=False):
            question.name = name

    def hold(self):
        table, grades = self.term.table(), self.term.grades()
        for student in self.students:
            row = table[student.id]
            for question in self.questions:
                share = self.decisions.get((student.id, question), student.truth.get(question, 0))
                self.seen["waits" if not row[question.name] else "final"] += 1
                if row[question.name]:
                    assert share is not None, f"{student.id}'s {question.name} was never seen"
                    assert float(row[question.name]) == share * question.points
                else:
                    assert (student.id, question) not in self.decisions
                    assert not grades[student.id]
                    is_plain = student.is_tidy and student.truth.get(question) == 1
                    assert not is_plain, row["notes"]
            earned = sum(float(row[it.name] or 0) for it in self.questions)
            assert float(row["total"]) == earned + self.adjustments.get(student.id, 0)
            authors = re.findall(r"by number (\d+)", self.term.page(f"students/{student.id}"))
            assert set(authors) <= {student.id}


@pytest.mark.usefixtures("one_server_of_kernels")
@pytest.mark.parametrize("seed", range(3))
def test_a_term(tmp_path, seed):
    play = Play(tmp_path, seed)
    play.mark()
    play.hold()
    for step in range(15):
        if step % 5 == 1:  # The students' steps cost a kernel, so several come together.
            for student in play.rng.choices(play.students[:5], k=5):
                play.rng.choice([play.answer, play.meddle, play.meddle])(student)
        for _ in range(2):
            play.decide()
        for _ in range(2):
            play.edit()
        play.make()
        play.mark()
        play.hold()
    assert play.seen.keys() == {"final", "waits"}
