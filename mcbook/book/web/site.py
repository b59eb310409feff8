"""The course as a folder of pages that open from a file, or from any web server."""

import hashlib
import io
import json
import mimetypes
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from markupsafe import Markup
from PIL import Image

from mcbook import exercises, explorers
from mcbook._support.running import Progress
from mcbook.book import history, migration
from mcbook.book.chapters import CourseError, shipped_notebooks
from mcbook.book.files import write_atomically
from mcbook.book.layout import exercise_of, explorer_of
from mcbook.book.plan import Entry, Plan
from mcbook.book.rendering import render
from mcbook.book.web import answering, cells, deck, prose, reference, search
from mcbook.book.web.resources import assets
from mcbook.exercises import Exercise, problems
from mcbook.explorers import prerendering

#: The file by which a later export knows that it may write here.
MARKER = ".mcbook-site"


class _Folder:
    """A site being written. Files of the same name are replaced, and no other is touched."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_dir():
            raise CourseError(f"{path} is a file; name a folder for the site")
        if path.exists() and not (path / MARKER).exists() and any(path.iterdir()):
            raise CourseError(
                f"{path} has files in it, and was not made by `mcbook export`; name a new folder"
            )
        self._path = path
        path.mkdir(parents=True, exist_ok=True)
        (path / MARKER).touch()

    def write(self, name: str, content: str | bytes) -> None:
        target = self._path / name
        target.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(target, content.encode() if isinstance(content, str) else content)

    def picture(self, kind: str, content: bytes) -> str:
        """Store a picture under a name that follows from its content, so no cache can be stale."""
        name = f"pictures/{hashlib.sha256(content).hexdigest()[:16]}"
        name += mimetypes.guess_extension(kind) or ""
        if not (self._path / name).exists():
            self.write(name, content)
        return name


class _Chapter(NamedTuple):
    """A chapter as other pages know it, with its opening question and its exercises' revisions."""

    stem: str
    title: str
    path: Path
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

    folder: _Folder
    course: Plan
    chapters: list[_Chapter]

    def links(self, root: str) -> dict[str, str]:
        """The address of each file that a notebook may link to, from a page that has that root."""
        files = {path.name: f"{root}notebooks/{quote(name)}" for name, path in self.course.files}
        return files | {each.path.name: root + each.page for each in self.chapters}

    def write_page(self, template: str, here: str, **values: Any) -> None:
        pages = {each.page: each.title for each in self.chapters}
        pages |= {"exercises.html": "All the exercises", "reference.html": "The library"}
        listed = {each.page: each.exercises for each in self.chapters}
        values = {"title": pages.get(here, self.course.title), "sections": [], **values}
        values["parts"] = {each.page: each.checked_parts for each in self.chapters}
        common = {"course": self.course.title, "pages": pages, "exercises": listed, "root": ""}
        self.folder.write(here, render(template, here=here, **common, **values))


def _renderer(
    site: _Site, root: str, all_prerendered: dict[str, prerendering.Prerendered], beside: Path
) -> cells.Renderer:
    def picture(kind: str, content: bytes) -> str:
        return root + site.folder.picture(kind, content)

    def figure(drawn: prerendering.Prerendered) -> Markup:
        frames = [
            {"at": at, "picture": picture("image/png", png), "readout": Markup(readout)}
            for at, png, readout in drawn.frames
        ]
        data = {"frames": frames, "values": [track.values for track in drawn.tracks]}
        size = Image.open(io.BytesIO(drawn.frames[0].png)).size
        return Markup(render("prerendered.html", prerendered=drawn, data=data, size=size))

    figures = {name: figure(drawn) for name, drawn in all_prerendered.items()}
    return cells.Renderer(site.links(root), picture, figures, folder=beside, anchors=not root)


def _outline(entry: Entry, notebook: Any, taken: set[str]) -> _Chapter:
    """A lecturer's notebook gets a name that is safe in an address, and is not yet ``taken``."""
    stem = prose.anchor(entry.path.stem) or "notebook"
    while stem in taken:
        stem += "-own"
    taken.add(stem)
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    opening = next((text for text in texts if text.startswith("# ")), "")
    question, known = re.search(r"\*\*([^*]+\?)\*\*", opening), exercises.catalog()
    return _Chapter(
        stem,
        cells.title(notebook, entry.title),
        entry.path,
        prose.inline(question[1] if question else ""),
        {it: str(known[it].revision) for it in map(exercise_of, notebook.cells) if it in known},
        [it for it in problems.everything().values() if it.chapter == entry.path.stem],
    )


def _neighbours(site: _Site, chapter: _Chapter) -> dict[str, _Chapter]:
    k = site.chapters.index(chapter)
    places = {"Previous": k - 1, "Next": k + 1}
    return {word: site.chapters[at] for word, at in places.items() if 0 <= at < len(site.chapters)}


def _write_chapter(site: _Site, chapter: _Chapter, notebook: Any) -> list[_Shown]:
    """Write a chapter's page and its deck, and return its explorers."""
    shown, known, beside = cells.on_a_page(notebook), explorers.catalog(), chapter.path.parent
    names = [name for name in map(explorer_of, shown) if name in known]
    all_prerendered = {
        name: drawn for name in names if (drawn := prerendering.prerender(explorers.show(name)))
    }
    renderer = _renderer(site, "", all_prerendered, beside)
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
    slides = deck.body(shown, _renderer(site, "../", all_prerendered, beside), "../")
    page = render("deck.html", head=deck.head(chapter.title, "../"), body=slides)
    site.folder.write(f"slides/{chapter.page}", page)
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
    known, links = exercises.catalog(), site.links("")

    def set_in(chapter: _Chapter) -> list[Exercise | problems.Problem]:
        return [*(known[name] for name in chapter.exercises), *chapter.written]

    chapters = [
        (each.title, prose.anchor(each.title), [(it, answering.whole(it, links)) for it in listed])
        for entry, each in zip(site.course.entries, site.chapters, strict=True)
        if entry.is_chapter and (listed := set_in(each))
    ]
    kinds = sorted({it.kind for *_, listed in chapters for it, _ in listed})
    sections = [(anchor, title) for title, anchor, _ in chapters]
    values = {"chapters": chapters, "kinds": kinds, "sections": sections}
    site.write_page("exercises.html", "exercises.html", **values)


def _write_front_page(site: _Site, shown: Sequence[_Shown]) -> None:
    by_appeal = sorted(shown, key=lambda each: each.appeal, reverse=True)
    by_path = {each.path: each for each in site.chapters}
    site.write_page(
        "index.html",
        "index.html",
        chapters=site.chapters,
        plan=site.course,
        weeks=[(it, [by_path[each.path] for each in it.entries]) for it in site.course.weeks],
        explorers=len(shown),
        featured=by_appeal[0] if by_appeal else None,
        covers={each.chapter.page: each.picture for each in reversed(by_appeal)},
    )


def export(path: Path, course: Plan) -> None:
    """Write a course's chapters, their decks, the library's reference and a search page."""
    notebooks = [cells.opened(each.path) for each in course.entries]
    files, folder = assets(), _Folder(path)
    for name, source in files.items():
        folder.write(f"assets/{name}", source.read_bytes())
    for name, source in course.files:
        folder.write(f"notebooks/{name}", source.read_bytes())
    table = migration.revisions(map(history.editions, shipped_notebooks()))
    folder.write("assets/revisions.js", f"const REVISIONS = {json.dumps(table)};\n")
    taken = {"exercises", "index", "reference", "search"}
    chapters = [_outline(*pair, taken) for pair in zip(course.entries, notebooks, strict=True)]
    site = _Site(folder, course, chapters)
    passages: list[search.Passage] = []
    shown: list[_Shown] = []
    with Progress(len(chapters), "chapters") as progress:
        for chapter, notebook in zip(chapters, notebooks, strict=True):
            shown += _write_chapter(site, chapter, notebook)
            folder.write(f"notebooks/{chapter.stem}.ipynb", chapter.path.read_bytes())
            passages += search.of_chapter(chapter.page, chapter.title, notebook.cells)
            progress.advance(1)
    _write_exercises(site)
    subjects = reference.subjects()
    passages += search.of_library("reference.html", subjects)
    sections = [(subject.name, subject.name) for subject in subjects]
    site.write_page("reference.html", "reference.html", subjects=subjects, sections=sections)
    site.write_page("search.html", "search.html", passages=passages, title=f"Search {course.title}")
    _write_front_page(site, shown)
