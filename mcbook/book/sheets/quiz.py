"""A sheet's questions for Moodle's quizzes.

The XML is what ``question/format/xml/format.php`` reads.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from markupsafe import escape

from mcbook.book.files import write_atomically
from mcbook.book.sheets.key import Key
from mcbook.book.web import prose
from mcbook.book.web.formulas import MARKED
from mcbook.exercises import Exercise


def _html(markdown: str) -> str:
    """With formulas as Moodle's MathJax filter finds them."""
    return MARKED.sub(
        lambda it: rf"\[{it[2]}\]" if it[1] else rf"\({it[2]}\)", str(prose.markdown(markdown))
    )


def _add(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    SubElement(child, "text").text = re.sub(r"[\0-\x08\x0b\x0c\x0e-\x1f]", "", text)
    return child


def _answer(question: Element, text: str, is_right: bool, reply: str, form: str) -> Element:
    answer = _add(question, "answer", text, fraction="100" if is_right else "0", format=form)
    _add(answer, "feedback", str(escape(reply)), format="html")
    return answer


def _question(quiz: Element, name: str, exercise: Exercise, points: float) -> None:
    form, items = exercise.form, exercise.choices if exercise.is_lettered else {}
    question = SubElement(quiz, "question", type="multichoice" if "choice" in form else "numerical")
    _add(question, "name", name)
    text = _html(exercise.question if items else exercise.statement)
    _add(question, "questiontext", text, format="html")
    _add(question, "generalfeedback", _html(exercise.solution()), format="html")
    SubElement(question, "defaultgrade").text = f"{points:g}"
    if "choice" in form:
        # The replies name the letters, so the order is that of this version, and Moodle keeps it.
        settings = {"single": "true", "shuffleanswers": "0"}
        for tag, text in (settings | {"answernumbering": "abc" if items else "none"}).items():
            SubElement(question, tag).text = text
        for choice, reply in sorted(form["replies"].items(), key=lambda it: it[0].rjust(9)):
            words = items.get(choice) or (f"Step {choice}" if choice.isdecimal() else f"({choice})")
            _answer(question, _html(words), choice == form["choice"], reply, "html")
        return
    # Moodle takes the first answer that matches.
    right = form["value"], form["right"], form["within"]
    for k, (value, reply, tolerance) in enumerate([right, *form["slips"]]):
        answer = _answer(question, f"{value:.12g}", k == 0, reply, "moodle_auto_format")
        SubElement(answer, "tolerance").text = f"{tolerance:.8g}"


def write(key: Key, path: Path) -> Iterator[str]:
    """A category for each number or choice question, with its distinct versions."""
    quiz, left_out = Element("quiz"), []
    for question in key.sheet.questions:
        if not (question.exercise and key.sheet.exercises[question.exercise].form):
            left_out.append(question.name)
            continue
        heading = key.sheet.heading(question)
        place = "/".join(it.replace("/", "//") for it in (key.sheet.title, heading))
        _add(SubElement(quiz, "question", type="category"), "category", f"$course$/top/{place}")
        versions = {
            it.statement: it for it in (key.exercise(each, question) for each in key.copies)
        }
        for k, exercise in enumerate(versions.values(), start=1):
            _question(quiz, f"{heading}, version {k}", exercise, question.points)
    if len(quiz):
        ElementTree.indent(quiz)
        write_atomically(path, ElementTree.tostring(quiz, "utf-8", xml_declaration=True))
        yield f"Import {path} into Moodle's question bank. It holds the answers."
    if left_out:
        yield f"Not in a quiz, which takes only numbers and choices: {', '.join(left_out)}."
