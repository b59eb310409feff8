"""A lecturer's course: a title, and chapters and notebooks in a chosen order."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from mcbook.book import chapters
from mcbook.book.chapters import CourseError
from mcbook.book.files import UnreadableNotebook, read_notebook
from mcbook.book.layout import title_of
from mcbook.book.settings_file import SettingsFile, nearest

FORMAT = 1
TITLE = "Monte Carlo methods"
FRONT_PAGE = "front-page.ipynb"


@dataclass(frozen=True)
class Entry:
    """A notebook: where it is read from, its ``name`` in a working copy, and its title."""

    path: Path
    name: str
    title: str
    is_chapter: bool


@dataclass(frozen=True)
class Week:
    """Some entries under a heading. Those that belong to no week have none."""

    heading: str
    note: str
    entries: tuple[Entry, ...]
    tutorial: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    """``files`` go with the notebooks, by their names in a working copy. ``source`` is its file."""

    title: str
    weeks: tuple[Week, ...]
    lecturer: str = ""
    about: str = ""
    files: tuple[tuple[str, Path], ...] = ()
    source: Path | None = None

    @property
    def entries(self) -> list[Entry]:
        """All the notebooks, in the lecturer's order. One that fills several weeks comes once."""
        return list(dict.fromkeys(entry for week in self.weeks for entry in week.entries))

    def only(self, paths: Sequence[Path]) -> "Plan":
        """The same course, with these notebooks alone."""
        known = {entry.path: entry for entry in self.entries}
        entries = tuple(known.get(path) or _chapter(path) for path in dict.fromkeys(paths))
        return Plan(self.title, (Week("", "", entries),), self.lecturer, source=self.source)

    def gaps(self) -> Iterator[str]:
        """A sentence for each chapter that builds on one that is left out, or comes later."""
        order = [entry.name for entry in self.entries if entry.is_chapter]
        for entry in (each for each in self.entries if each.is_chapter):
            earlier = order[: order.index(entry.name)]
            builds_on = read_notebook(entry.path)["metadata"]["mcbook"].get("builds_on", [])
            needs = [it for it in builds_on if it not in earlier]
            lacks = [
                _chapters_that([it for it in needs if it in order], "comes later", "come later"),
                _chapters_that(
                    [it for it in needs if it not in order], "is left out", "are left out"
                ),
            ]
            if needs:
                said = ", and ".join(filter(None, lacks))
                yield f"Note: chapter {int(entry.name[:2])} builds on {said}."


def _chapters_that(names: list[str], one: str, several: str) -> str:
    *others, last = [str(int(name[:2])) for name in names] or [""]
    if others:
        return f"chapters {', '.join(others)} and {last}, which {several}"
    return last and f"chapter {last}, which {one}"


def whole(shipped: Sequence[Path]) -> Plan:
    """The course as it is shipped."""
    return Plan(TITLE, (Week("", "", tuple(map(_chapter, shipped))),))


def read(path: Path, shipped: Sequence[Path]) -> Plan:
    """A course file; or one of the plans that come with the course, by its name."""
    file = SettingsFile(path if path.exists() else _shipped_plan(path), FORMAT)
    file.only(file.top, ("title", "lecturer", "about", "chapters", "week", "files", "format"))
    title, lecturer, about = (file.value(file.top, it, "") for it in ("title", "lecturer", "about"))
    weeks = [Week("", "", _entries(file, file.top, shipped))] if "chapters" in file.top else []
    for number, table in enumerate(file.tables("week"), start=1):
        file.only(table, ("title", "note", "chapters", "tutorial"))
        heading = " · ".join(filter(None, [f"Week {number}", file.value(table, "title", "")]))
        note, tutorial = file.value(table, "note", ""), map(str, file.value(table, "tutorial", []))
        weeks.append(Week(heading, note, _entries(file, table, shipped), tuple(tutorial)))
    plan = Plan(
        " ".join(title.split()) or TITLE,
        tuple(weeks) or whole(shipped).weeks,
        " ".join(lecturer.split()),
        about,
        tuple(_files(file)),
        file.path.resolve(),
    )
    if not plan.entries:
        raise file.error("chapters", "there is no chapter; list some, as in chapters = [0, 2, 3]")
    return _without_clashes(plan, file, shipped)


def _shipped_plan(path: Path) -> Path:
    from mcbook import course

    plans = {
        each.stem: each for root in course.__path__ for each in Path(root).glob("plans/*.toml")
    }
    if str(path) not in plans:
        raise CourseError(
            f"there is no file {path}; name one, or one of {', '.join(sorted(plans))}"
        )
    return plans[str(path)]


def _chapter(path: Path) -> Entry:
    return Entry(path, path.name, title_of(read_notebook(path)["cells"], path.stem), True)


def _entries(
    file: SettingsFile, table: dict[str, Any], shipped: Sequence[Path]
) -> tuple[Entry, ...]:
    return tuple(_entry(file, each, shipped) for each in file.value(table, "chapters", []))


def _entry(file: SettingsFile, given: Any, shipped: Sequence[Path]) -> Entry:
    if type(given) not in (int, str):
        raise file.error("chapters", f"{given!r} is not a chapter's number or name, or a notebook")
    text, names = str(given).replace("\\", "/"), [each.name for each in shipped]
    if text.lower().endswith(".ipynb") and text not in names:
        return _own(file, text)
    try:
        return _chapter(chapters.find(text, shipped))
    except CourseError:
        stems = [each.stem for each in shipped]
        if text.lstrip("-").isdecimal():
            like = min(stems, key=lambda stem: abs(int(stem[:2]) - int(text)))
        else:
            like = nearest(text, stems)
        raise file.error(
            given, f"{given!r} does not name one chapter; the nearest is {like}"
        ) from None


def _place(file: SettingsFile, text: str) -> tuple[str, Path]:
    """A file's name in a working copy, where its neighbours stay its neighbours; and its path."""
    folder = file.path.resolve().parent
    path = (folder / Path(text).expanduser()).resolve()
    if not path.exists():
        like = nearest(path.name, (each.name for each in path.parent.glob("*")))
        raise file.error(text, f"there is no {path}" + (like and f"; the nearest is {like}"))
    return (path.relative_to(folder).as_posix() if folder in path.parents else path.name), path


def _own(file: SettingsFile, text: str) -> Entry:
    name, path = _place(file, text)
    try:
        cells = read_notebook(path)["cells"]
    except UnreadableNotebook as error:
        raise file.error(text, f"cannot use {path}: {error.why}") from None
    return Entry(path, name, title_of(cells, path.stem), False)


def _files(file: SettingsFile) -> Iterator[tuple[str, Path]]:
    for given in file.value(file.top, "files", []):
        name, path = _place(file, str(given).replace("\\", "/"))
        for each in sorted(path.rglob("*")) if path.is_dir() else [path]:
            inner = each.relative_to(path).as_posix()
            if each.is_file() and not re.search(r"(^|/)(\.\w|__pycache__)", inner):
                yield PurePosixPath(name, inner).as_posix(), each


def _without_clashes(plan: Plan, file: SettingsFile, shipped: Sequence[Path]) -> Plan:
    """Two different files must not have one name in a working copy."""
    taken: dict[str, Path | None] = {each.name: each for each in shipped} | {FRONT_PAGE: None}
    for name, path in [*((each.name, each.path) for each in plan.entries), *plan.files]:
        if taken.setdefault(name.lower(), path) != path:
            problem = f"{path} would have the name of another file of the course; rename it"
            raise file.error(path.name, problem, last=True)
    return plan
