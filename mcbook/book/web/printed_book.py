"""The course as one page to print: title, contents, chapters, hints, solutions and an index."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from markupsafe import Markup

from mcbook import exercises
from mcbook._support.running import Progress
from mcbook._support.version import __version__
from mcbook.book import problem_text
from mcbook.book.layout import SCREEN_ONLY, exercise_of, explorer_of, fields_of
from mcbook.book.plan import Entry, Plan
from mcbook.book.rendering import render
from mcbook.book.web import cells, paper, printed_explorers, printed_index, prose, typesetting
from mcbook.book.web.links import ALONE, Links, Printed
from mcbook.exercises import Exercise, problems
from mcbook.exercises.problems import Problem

_PAGE = Markup('<a href="#{0}">{1} <span class="page" data-of="{0}"></span></a>')


@dataclass
class _Part:
    """A chapter, a notebook of the lecturer's, or the hints or the solutions."""

    anchor: str
    title: str
    tree: Any = None
    links: Links = ALONE
    sections: list[tuple[str, Markup]] = field(default_factory=list)
    exercises: list[Exercise] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def heading(self) -> Markup:
        return prose.inline(self.title.replace(". ", "\\. ", 1))

    @property
    def html(self) -> Markup:
        return Markup(self.tree)


def page(course: Plan, backs: tuple[str, ...] = ("hints", "solutions")) -> str:
    """``backs`` says what is at the back. One chapter alone has no front matter, and no index."""
    parts = {
        entry: _Part(
            f"chapter-{int(entry.name[:2])}" if entry.is_chapter else f"own-{k}", entry.title
        )
        for k, entry in enumerate(course.entries)
    }
    places = {entry: part.anchor for entry, part in parts.items()}
    with Progress(len(parts), "chapters") as progress:
        for entry, part in parts.items():
            _fill(part, entry, Printed(course, entry, places), backs)
            progress.advance(1)
    found = [part for part in parts.values() if part.exercises]
    at_the_back = [_back(kind, found) for kind in backs if found]
    chapters = {entry.path.stem: part.tree for entry, part in parts.items() if entry.is_chapter}
    if len(parts) > 1 and chapters:
        at_the_back.append(
            _Part("index", "Index", typesetting.parsed(printed_index.html(chapters)))
        )
    everything = [*parts.values(), *at_the_back]
    anchors = {tag["id"] for part in parts.values() for tag in part.tree.select("[id]")}
    for part in everything:
        typesetting.link_references(part.tree, anchors | {it.anchor for it in everything})
        typesetting.keep_together(part.tree)
    heads = {part.anchor: (course.title, _plain(part.heading)) for part in everything}
    return render(
        "book.html",
        head=paper.head(course.title, heads | {"contents": (course.title, "Contents")}),
        course=course,
        subtitle=_subtitle(course.entries),
        dots=np.random.default_rng(0).random((2600, 2)).round(4),
        version=__version__,
        weeks=[(week.heading, [parts[it] for it in week.entries]) for week in course.weeks],
        parts=parts.values(),
        backs=at_the_back,
        pointers=backs if found else (),
    )


def _plain(html: Markup) -> str:
    return str(typesetting.parsed(html).get_text())


def _fill(part: _Part, entry: Entry, links: Links, backs: tuple[str, ...]) -> None:
    """Give a part its text, its sections and its exercises."""
    notebook, known, html = cells.opened(entry.path), exercises.catalog(), []
    renderer, part.links = cells.Renderer(links), links
    if not (entry.is_chapter or cells.title(notebook, "")):
        html.append(prose.markdown(f"# {part.title}"))
    for cell in cells.on_a_page(notebook):
        fields = fields_of(cell)
        if SCREEN_ONLY in cell.metadata.get("tags", ()) or fields.get("role") == "parts":
            continue
        if problem := entry.is_chapter and problems.everything().get(fields.get("problem", "")):
            part.problems.append(problem)
            text = "\n\n".join([problem.opening, *map(problem_text.statement, problem.parts)])
            html.append(prose.markdown(text, links))
            html.append(_pointer(problem.name, [it for it in backs if it == "solutions"]))
        elif entry.is_chapter and explorer_of(cell):
            html.append(printed_explorers.figure(explorer_of(cell)))
        elif entry.is_chapter and exercise_of(cell):
            part.exercises.append(known[exercise_of(cell)])
            html.append(_exercise(part.exercises[-1], backs))
        elif fields.get("role") == "statement":  # So that its choices are not torn from it.
            html.append(Markup('<div class="whole">{}</div>').format(renderer.cell(cell)))
        else:
            html.append(renderer.cell(cell))
    part.tree = typesetting.parsed("\n".join(html))
    if entry.is_chapter:
        typesetting.give_anchors(part.tree)
    for k, tag in enumerate(part.tree.select("h2")):
        if tag.get("id") or not entry.is_chapter:
            tag["id"] = tag["id"] if entry.is_chapter else f"{part.anchor}-{k}"
            part.sections.append((tag["id"], Markup(tag.decode_contents())))


def _exercise(exercise: Exercise, backs: tuple[str, ...]) -> Markup:
    """The function to write, if it is one, and where to look next."""
    code, asked = exercise.stub.replace("raise NotImplementedError", "..."), Markup()
    if alone := re.fullmatch(r"def (.*):\s*\.\.\.", code):
        asked = prose.markdown(f"Write it as `{alone[1]}`.")
    elif callable(exercise.reference):
        asked = prose.code(code)
    return asked + _pointer(exercise.name, backs)


def _pointer(name: str, backs: Sequence[str]) -> Markup:
    pages = [_PAGE.format(f"{kind}-{name}", f"{kind.rstrip('s').title()}, page") for kind in backs]
    line = Markup('<p class="pointer" id="set-{}">{}</p>').format(name, Markup(" ").join(pages))
    return line if backs else Markup()


def _back(kind: str, chapters: list[_Part]) -> _Part:
    html, line = [], Markup('<h3 id="{}-{}">{} {} <span class="pointer">{}</span></h3>')
    for chapter in chapters:
        html += [Markup("<h2>{}</h2>").format(chapter.heading)] if len(chapters) > 1 else []
        for each in chapter.exercises:
            home = f"exercise-{each.number}" if each.number else f"set-{each.name}"
            listed = "\n".join(f"{k}. {hint}" for k, hint in enumerate(each.hints, start=1))
            hints = listed if len(each.hints) > 1 else "".join(each.hints)
            html += [
                line.format(
                    kind,
                    each.name,
                    "Exercise",
                    prose.inline(each.heading),
                    _PAGE.format(home, "page"),
                ),
                prose.markdown(each.solution() if kind == "solutions" else hints, chapter.links),
            ]
        for it in chapter.problems if kind == "solutions" else []:
            home = _PAGE.format(f"problem-{it.number}", "page")
            text = "\n\n".join(f"**({part.letter})** {part.solution}" for part in it.parts)
            html.append(line.format(kind, it.name, "Problem", prose.inline(it.heading), home))
            html.append(prose.markdown(text, chapter.links))
    return _Part(kind, kind.title(), typesetting.parsed("\n".join(html)))


def _subtitle(entries: list[Entry]) -> str:
    if len(entries) > 3:
        return "With pictures, code and exercises"
    return " · ".join(re.sub(r"^(\d+)\. ", r"Chapter \1: ", each.title) for each in entries)
