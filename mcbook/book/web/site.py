"""The course as a folder of pages that open from a file, or from any web server."""

import io
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from markupsafe import Markup
from PIL import Image

from mcbook import exercises, explorers
from mcbook._support.running import Progress
from mcbook.book import history, install_cell, migration
from mcbook.book.files import as_json, zipped
from mcbook.book.layout import exercise_of, explorer_of
from mcbook.book.plan import Entry, Plan
from mcbook.book.rendering import render
from mcbook.book.web import answering, cells, colab, deck, prose, reference, search
from mcbook.book.web.resources import assets
from mcbook.book.web.site_folder import SiteFolder
from mcbook.book.web.site_links import Published, SiteLinks, places_in
from mcbook.exercises import Exercise, problems
from mcbook.explorers import prerendering, readout

_NO_ADDRESS = (
    "On Colab, students must upload the course's package by hand. To spare them that, give the "
    'course\'s file the address = "https://..." at which you will publish this folder.'
)


class _Chapter(NamedTuple):
    """A chapter as other pages know it, with its opening question and its exercises' revisions."""

    stem: str
    title: str
    entry: Entry
    question: Markup
    exercises: dict[str, str]
    written: list[problems.Problem]

    @property
    def page(self) -> str:
        return f"{self.stem}.html"

    @property
    def checked_parts(self) -> list[str]:
        """The names under which the page saves the answers to its problems."""
        return [f"{it.name}-{one.letter}" for it in self.written for one in it.parts if one.check]


class _Shown(NamedTuple):
    """An explorer, for the front page. To ``appeal``: be not too busy, play, and have controls."""

    chapter: _Chapter
    figure: Markup
    description: str
    picture: str
    appeal: tuple[bool, bool, int]


class _Site(NamedTuple):
    """What every page knows of the whole."""

    folder: SiteFolder
    course: Plan
    chapters: list[_Chapter]
    published: Published

    @property
    def has_files_for_colab(self) -> bool:
        """Only the lecturer's own notebooks can need any."""
        return bool(self.published.files) and not all(it.is_chapter for it in self.course.entries)

    def write_page(self, template: str, here: str, **values: Any) -> None:
        pages = {each.page: each.title for each in self.chapters}
        pages |= {"exercises.html": "All the exercises", "reference.html": "The library"}
        listed = {each.page: each.exercises for each in self.chapters}
        values = {"title": pages.get(here, self.course.title), "sections": [], **values}
        values["parts"] = {each.page: each.checked_parts for each in self.chapters}
        common = {"course": self.course.title, "pages": pages, "exercises": listed, "root": ""}
        self.folder.write(here, render(template, here=here, **common, **values))


def _renderer(
    links: SiteLinks, all_prerendered: Mapping[str, prerendering.Prerendered]
) -> cells.Renderer:
    def frame(each: prerendering.Frame) -> dict[str, Any]:
        numbers = Markup(readout.as_html(each.numbers, has_styles=False))
        return {"at": each.at, "picture": links.picture("image/png", each.png), "readout": numbers}

    def figure(drawn: prerendering.Prerendered) -> Markup:
        data = {"frames": [*map(frame, drawn.frames)], "values": [it.values for it in drawn.tracks]}
        size = Image.open(io.BytesIO(drawn.frames[0].png)).size
        steps = [(words, frame(each)) for words, each in drawn.sequence if not links.root]
        values = {"prerendered": drawn, "data": data, "size": size, "steps": steps}
        return Markup(render("prerendered.html", **values))

    figures = {name: figure(drawn) for name, drawn in all_prerendered.items()}
    return cells.Renderer(links, figures, is_page=not links.root)


def _stems(entries: Sequence[Entry]) -> Iterator[str]:
    """Names that are safe in an address. Notebooks of one name are told apart by their folders."""
    counts = Counter(prose.anchor(each.path.stem) for each in entries)
    taken = {"exercises", "index", "reference", "search"}
    for entry in entries:
        if counts[stem := prose.anchor(entry.path.stem)] > 1:
            stem = prose.anchor(entry.name.rpartition(".")[0])
        stem = stem or "notebook"
        while stem in taken:
            stem += "-own"
        taken.add(stem)
        yield stem


def _outline(stem: str, entry: Entry, notebook: Any) -> _Chapter:
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    opening = next((text for text in texts if text.startswith("# ")), "")
    question, known = re.search(r"\*\*([^*]+\?)\*\*", opening), exercises.catalog()
    return _Chapter(
        stem,
        cells.title(notebook, entry.title),
        entry,
        prose.inline(question[1] if question else ""),
        {it: str(known[it].revision) for it in map(exercise_of, notebook.cells) if it in known},
        [it for it in problems.everything().values() if f"{it.chapter}.ipynb" == entry.chapter],
    )


def _neighbours(site: _Site, chapter: _Chapter) -> dict[str, _Chapter]:
    k = site.chapters.index(chapter)
    places = {"Previous": k - 1, "Next": k + 1}
    return {word: site.chapters[at] for word, at in places.items() if 0 <= at < len(site.chapters)}


def _write_chapter(site: _Site, chapter: _Chapter, notebook: Any) -> list[_Shown]:
    """Write a chapter's page and its deck, and return its explorers."""
    shown, known = cells.on_a_page(notebook), explorers.catalog()
    links = SiteLinks(site.published, chapter.entry)
    names = [name for name in map(explorer_of, shown) if name in known]
    all_prerendered = {
        name: drawn for name in names if (drawn := prerendering.prerender(explorers.show(name)))
    }
    renderer = _renderer(links, all_prerendered)
    texts = [cell.source for cell in shown if cell.cell_type == "markdown"]
    sections = [heading for text in texts for level, heading in prose.headings(text) if level == 2]
    site.write_page(
        "chapter.html",
        chapter.page,
        chapter=chapter,
        neighbours=_neighbours(site, chapter),
        sections=[(prose.anchor(heading), prose.inline(heading)) for heading in sections],
        cells=answering.on_the_page(shown, renderer),
    )
    slides = deck.body(shown, _renderer(replace(links, root="../"), all_prerendered), "../")
    page = render("deck.html", head=deck.head(chapter.title, "../"), body=slides)
    site.folder.write(f"slides/{chapter.page}", page)
    site.folder.write(f"notebooks/{chapter.entry.name}", chapter.entry.path.read_bytes())
    return [
        _Shown(
            chapter,
            renderer.all_prerendered[name],
            drawn.description,
            site.folder.picture("image/png", drawn.frames[0].png),
            (
                len(drawn.tracks) <= 5,
                any(it.kind == "time" for it in drawn.tracks),
                len(drawn.tracks),
            ),
        )
        for name, drawn in all_prerendered.items()
    ]


def _write_exercises(site: _Site) -> None:
    known = exercises.catalog()

    def set_in(chapter: _Chapter) -> list[tuple[Exercise | problems.Problem, Markup]]:
        listed: list[Any] = [*(known[name] for name in chapter.exercises), *chapter.written]
        return [
            (it, answering.whole(it, SiteLinks(site.published, chapter.entry))) for it in listed
        ]

    chapters = [
        (each.title, prose.anchor(each.title), listed)
        for each in site.chapters
        if each.entry.chapter and (listed := set_in(each))
    ]
    kinds = sorted({it.kind for *_, listed in chapters for it, _ in listed})
    sections = [(anchor, title) for title, anchor, _ in chapters]
    values = {"chapters": chapters, "kinds": kinds, "sections": sections}
    site.write_page("exercises.html", "exercises.html", **values)


def _write_front_page(site: _Site, shown: Sequence[_Shown]) -> None:
    by_appeal = sorted(shown, key=lambda each: each.appeal, reverse=True)
    by_entry = {each.entry: each for each in site.chapters}
    site.write_page(
        "index.html",
        "index.html",
        chapters=site.chapters,
        plan=site.course,
        weeks=[(it, [by_entry[each] for each in it.entries]) for it in site.course.weeks],
        explorers=len(shown),
        for_colab=[install_cell.WHEEL, *([install_cell.FILES] if site.has_files_for_colab else [])],
        featured=by_appeal[0] if by_appeal else None,
        covers={each.chapter.page: each.picture for each in reversed(by_appeal)},
    )


def _write_files(site: _Site, notebooks: Mapping[Entry, Any]) -> None:
    """This comes after the pages, which have found the files that the notebooks name."""
    folder, files = site.folder, site.published.files
    for name, source in assets().items():
        folder.write(f"assets/{name}", source.read_bytes())
    table = migration.revisions(history.of_the_course())
    folder.write("assets/revisions.js", f"const REVISIONS = {json.dumps(table)};\n")
    for name, content in files.items():
        folder.write(f"notebooks/{name}", content)
    folder.write(f"colab/{install_cell.WHEEL}", colab.wheel(notebooks))
    if site.has_files_for_colab:
        folder.write(f"colab/{install_cell.FILES}", zipped(files))
    for chapter in site.chapters:
        links = SiteLinks(site.published, chapter.entry)
        made = colab.notebook(notebooks[chapter.entry], links, has_files=site.has_files_for_colab)
        folder.write(f"colab/{chapter.stem}.ipynb", as_json(made))


def export(path: Path, course: Plan) -> list[str]:
    """Write a course's chapters, decks and notebooks, and return what to tell the lecturer."""
    notebooks, folder = {each: cells.opened(each.path) for each in course.entries}, SiteFolder(path)
    # A listed folder may hold the site itself.
    files = (it for it in course.files if folder.path not in it[1].parents)
    course = replace(course, files=tuple(files))
    chapters = list(map(_outline, _stems(course.entries), notebooks, notebooks.values()))
    pages = {each.entry: each.page for each in chapters}
    published = Published(course, folder, pages, {it: places_in(notebooks[it]) for it in pages})
    published.files.update((name, path.read_bytes()) for name, path in course.files)
    site = _Site(folder, course, chapters, published)
    passages: list[search.Passage] = []
    shown: list[_Shown] = []
    with Progress(len(chapters), "chapters") as progress:
        for chapter, notebook in zip(chapters, notebooks.values(), strict=True):
            shown += _write_chapter(site, chapter, notebook)
            passages += search.of_chapter(chapter.page, chapter.title, notebook.cells)
            progress.advance(1)
    _write_exercises(site)
    subjects = reference.subjects()
    passages += search.of_library("reference.html", subjects)
    sections = [(subject.name, subject.name) for subject in subjects]
    site.write_page("reference.html", "reference.html", subjects=subjects, sections=sections)
    site.write_page("search.html", "search.html", passages=passages, title=f"Search {course.title}")
    _write_front_page(site, shown)
    _write_files(site, notebooks)
    notes = [*dict.fromkeys(published.notes), *folder.publish()]
    return notes if course.address else [*notes, _NO_ADDRESS]
