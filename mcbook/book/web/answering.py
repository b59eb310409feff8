"""A chapter's cells as its page has them, with a form in the place of each exercise's cell."""

import re
from collections.abc import Sequence
from typing import Any

from markupsafe import Markup
from nbformat import v4

from mcbook import exercises
from mcbook.book.layout import SetExercise, exercises_of
from mcbook.book.web import cells, prose
from mcbook.book.web.resources import render
from mcbook.exercises import statements
from mcbook.exercises.questions import Question


def _split(statement: str, names: Sequence[str]) -> tuple[str, list[str]]:
    """A question and its choices, if it ends with them: "(a) … (b) …", or a numbered list."""
    marks = [rf"(?:(?:^|&emsp; *)\({re.escape(n)}\)|^{re.escape(n)}\.) +" for n in names]
    paragraph = r"((?:(?!\n\n).)+?)\s*"
    found = re.search(f"(?ms){paragraph.join(marks)}{paragraph}\\Z", statement)
    return (
        (statement[: found.start()], [*found.groups()]) if found else (statement, [""] * len(names))
    )


def _form(
    cell: Any, listed: SetExercise, form: Any, choices: dict[str, Markup], links: Any
) -> Markup:
    exercise, stub = exercises.catalog()[listed.name], cell.source.partition("exercises.check")[0]
    return Markup(
        render(
            "exercise.html",
            exercise=listed,
            stub=prose.code(stub) if callable(exercise.reference) else "",
            form=form,
            choices=choices,
            hints=[prose.markdown(hint, links=links) for hint in exercise.hints],
            solution=prose.markdown(exercise.solution(), links=links),
        )
    )


def on_the_page(shown: Sequence[Any], renderer: cells.Renderer) -> list[Markup]:
    """Each cell's HTML. A question's choices leave its statement, to label their buttons."""
    known, page = exercises.catalog(), list[Markup]()
    listed = {each.name: each for each in exercises_of(shown) if each.name in known}
    for k, cell in enumerate(shown):
        if (name := cells.called(cell, "exercises.check")) not in listed:
            page.append(renderer.cell(cell))
            continue
        exercise = known[name]
        form = exercise.form if isinstance(exercise, Question) else None
        choices = dict.fromkeys((form or {}).get("replies", ()), Markup())
        if choices and k and (above := shown[k - 1]).cell_type == "markdown":
            question, words = _split(above.source, [*choices])
            page[-1] = renderer.cell(type(above)(above, source=question))
            choices = dict(zip(choices, map(prose.inline, words), strict=True))
        page.append(_form(cell, listed[name], form, choices, renderer.links))
    return page


def apart(title: str, shown: Sequence[Any]) -> list[Any]:
    """The cells of a chapter's exercises alone, each under a statement that needs no chapter."""
    known, found = exercises.catalog(), []
    for cell in shown:
        name = cells.called(cell, "exercises.check") or ""
        if name in known and (setting := statements.setting(name)):
            text = f"### Exercise {setting.number} · {setting.title}\n\n{known[name].statement}"
            found += [v4.new_markdown_cell(text), cell]
    return [v4.new_markdown_cell(f"## {title}"), *found] if found else []
