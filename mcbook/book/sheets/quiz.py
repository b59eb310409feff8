"""A sheet's questions for Moodle's quizzes.

The XML is what ``question/format/xml/format.php`` reads.
"""

import re
from base64 import b64encode
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from markupsafe import escape

from mcbook.book.files import write_atomically
from mcbook.book.sheets import attachments
from mcbook.book.sheets.key import Key
from mcbook.book.sheets.sheet_file import Question, Sheet
from mcbook.book.web import prose
from mcbook.book.web.formulas import MARKED
from mcbook.exercises import Exercise


def _html(markdown: str, macros: str = "") -> str:
    """With formulas as Moodle's MathJax filter finds them. A quiz may show any question alone."""
    page = str(prose.markdown(markdown))
    page = MARKED.sub(lambda it: rf"\[{it[2]}\]" if it[1] else rf"\({it[2]}\)", page)
    return rf"\({escape(macros)}\){page}" if macros else page


def _add(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    SubElement(child, "text").text = re.sub(r"[\0-\x08\x0b\x0c\x0e-\x1f]", "", text)
    return child


def _answer(node: Element, text: str, is_right: bool, reply: str, form: str) -> Element:
    answer = _add(node, "answer", text, fraction="100" if is_right else "0", format=form)
    _add(answer, "feedback", str(escape(reply)), format="html")
    return answer


def _text(node: Element, sheet: Sheet, exercise: Exercise, macros: str) -> None:
    """The statement, with the sheet's files. Moodle reads 2/5 as 2, so no fraction is asked for."""
    text = exercise.question if exercise.is_lettered else exercise.statement
    if exercise.kind == "number":
        text = re.sub(r"a\s+fraction,\s+or\s+", "", text) + f"\n\n{sheet.words['decimal']}"
    names = {name: Path(name).name for name in sheet.handed_out}
    links = "".join(
        f'<p><a href="@@PLUGINFILE@@/{quote(it)}">{escape(it)}</a></p>' for it in names.values()
    )
    element = _add(
        node,
        "questiontext",
        _html(attachments.inlined(text, sheet.files), macros) + links,
        format="html",
    )
    for name, short in names.items():
        SubElement(element, "file", name=short, path="/", encoding="base64").text = b64encode(
            sheet.files[name]
        ).decode()


def _question(
    quiz: Element, name: str, sheet: Sheet, question: Question, exercise: Exercise
) -> None:
    form, macros = exercise.form, sheet.macros
    node = SubElement(quiz, "question", type="multichoice" if "choice" in form else "numerical")
    _add(node, "name", name)
    _text(node, sheet, exercise, macros)
    _add(node, "generalfeedback", _html(sheet.texts(question, exercise)[1]), format="html")
    SubElement(node, "defaultgrade").text = f"{question.points:g}"

    def reply(mistake: str, usual: str) -> str:
        return (
            question.replies.get(mistake.lower() or "right")
            or (mistake and question.replies.get("wrong"))
            or usual
        )

    if "choice" in form:
        # The replies name the letters, so the order is that of this version, and Moodle keeps it.
        numbering = "abc" if exercise.is_lettered else "none"
        for tag, text in {
            "single": "true",
            "shuffleanswers": "0",
            "answernumbering": numbering,
        }.items():
            SubElement(node, tag).text = text
        mistakes = {str(wrong): mistake for mistake, wrong in exercise.mistakes.items()}
        for choice, usual in sorted(form["replies"].items(), key=lambda it: it[0].rjust(9)):
            words = (
                f"{sheet.words['step']} {choice}"
                if choice.isdecimal()
                else exercise.choices.get(choice, f"({choice})")
            )
            words = _html(attachments.inlined(words, sheet.files))
            _answer(
                node,
                words,
                choice == form["choice"],
                reply(mistakes.get(choice, ""), usual),
                "html",
            )
        return
    # Moodle takes the first answer that matches.
    right = form["value"], form["right"], max(form["within"], question.within)
    for mistake, (value, usual, tolerance) in zip(
        ["", *exercise.mistakes], [right, *form["slips"]], strict=True
    ):
        answer = _answer(
            node, f"{value:.12g}", not mistake, reply(mistake, usual), "moodle_auto_format"
        )
        SubElement(answer, "tolerance").text = f"{tolerance:.8g}"


def write(key: Key, path: Path) -> Iterator[str]:
    """A category for each number or choice question, with its distinct versions."""
    quiz, left_out = Element("quiz"), []
    for question in (each for each in key.sheet.questions if not each.dropped):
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
            _question(
                quiz,
                f"{heading}, {key.sheet.words['version'].lower()} {k}",
                key.sheet,
                question,
                exercise,
            )
    if len(quiz):
        ElementTree.indent(quiz)
        write_atomically(path, ElementTree.tostring(quiz, "utf-8", xml_declaration=True))
        yield f"Import {path} into Moodle's question bank. It holds the answers."
    if left_out:
        yield f"Not in a quiz, which takes only numbers and choices: {', '.join(left_out)}."
