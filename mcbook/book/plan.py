"""A lecturer's course: a title, and chapters and notebooks in a chosen order."""

import os
import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote

from mcbook.book import chapters
from mcbook.book.chapters import CourseError
from mcbook.book.files import UnreadableNotebook, read_notebook
from mcbook.book.layout import title_of
from mcbook.book.settings_file import SettingsFile, nearest

FORMAT = 1
TITLE = "Monte Carlo methods"
FRONT_PAGE = "front-page.ipynb"
#: What goes with a notebook that names it, though unlisted: nothing hidden, and no code or data.
MEDIA = (
    r"(?i)(?!(.*/)?\.).*\.(avif|bmp|gif|jpe?g|m4[av]|mov|mp[34]|og[agv]|pdf|png|svg|wav|web[mp])"
)


@dataclass(frozen=True)
class Entry:
    """A notebook: where it is read from, its ``name`` in a working copy, and its title.

    ``chapter`` is the name of the shipped notebook that it is, or of which it is an edited copy.
    """

    path: Path
    name: str
    title: str
    chapter: str = ""

    @property
    def is_chapter(self) -> bool:
        """Whether it is a chapter as it was built."""
        return self.name == self.chapter

    def beside(self, address: str) -> Path:
        """The file that an address in it names. As in a browser, `..` does not follow a symlink."""
        return Path(os.path.normpath(self.path.parent / address)) if address else self.path

    def name_in_a_copy(self, address: str) -> str:
        """What that address names in a working copy."""
        return posixpath.normpath(posixpath.join(posixpath.dirname(self.name), address))


@dataclass(frozen=True)
class Week:
    """Some entries under a heading. Those that belong to no week have none."""

    heading: str
    note: str
    entries: tuple[Entry, ...]
    tutorial: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    """``files`` go with the notebooks, by their names in a working copy. ``source`` is its file.

    The ``address`` of its site ends in a slash, or is empty.
    """

    title: str
    weeks: tuple[Week, ...]
    lecturer: str = ""
    about: str = ""
    files: tuple[tuple[str, Path], ...] = ()
    source: Path | None = None
    address: str = ""

    @property
    def entries(self) -> list[Entry]:
        """All the notebooks, in the lecturer's order. One that fills several weeks comes once."""
        return list(dict.fromkeys(entry for week in self.weeks for entry in week.entries))

    def entry_at(self, source: Entry, address: str) -> Entry | None:
        """The notebook that a link leads to in the lecturer's folder, or else in a working copy."""
        path, name = source.beside(address), source.name_in_a_copy(address)
        found = [it for it in self.entries if it.path == path]
        found += [it for it in self.entries if name in (it.name, it.chapter)]
        return found[0] if found else None

    def name_of(self, path: Path) -> str:
        """The name in a working copy of a file in the course's folder, or nothing."""
        return _inside(self.source.parent, path) if self.source else ""

    def _named(self, text: str, shipped: Sequence[Path]) -> Entry:
        """One of the lecturer's notebooks, by the end of its path; or else a chapter."""
        end = "/" + text.replace("\\", "/").removesuffix(".ipynb") + ".ipynb"
        own = [it for it in self.entries if it.path.as_posix().endswith(end) and not it.is_chapter]
        if own[1:]:
            raise CourseError(f"{text!r} could be {' or '.join(it.name for it in own)}; say which")
        path = own[0].path if own else chapters.find(text, shipped)
        found = own or [it for it in self.entries if it.chapter == path.name]
        return found[0] if found else _chapter(path)

    def only(self, names: Sequence[str], shipped: Sequence[Path]) -> "Plan":
        """The same course, with these notebooks alone."""
        entries = tuple(dict.fromkeys(self._named(it, shipped) for it in names))
        return Plan(self.title, (Week("", "", entries),), self.lecturer, source=self.source)

    def gaps(self) -> Iterator[str]:
        """A sentence for each chapter that builds on one that is left out, or comes later."""
        order = [entry.chapter for entry in self.entries]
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
    keys = "title", "lecturer", "about", "address", "chapters", "week", "files", "format"
    file.only(file.top, keys)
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
        _address(file),
    )
    if not plan.entries:
        raise file.error("chapters", "there is no chapter; list some, as in chapters = [0, 2, 3]")
    return _without_clashes(plan, file, shipped)


def _address(file: SettingsFile) -> str:
    """Students will run what is there, so only this machine's own address may be unencrypted."""
    given = file.value(file.top, "address", "").strip().removesuffix("index.html")
    host = r"(?i)(https://[a-z\d.-]+|http://(127\.0\.0\.1|localhost))(:\d+)?"
    if given and not re.fullmatch(rf"{host}(/[^?#\\\x00-\x1f]*)?", given):
        raise file.error("address", 'give the site\'s folder, as in address = "https://a.org/mc/"')
    return given and quote(given.rstrip("/"), ":/%~@+") + "/"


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
    return Entry(path, path.name, title_of(read_notebook(path)["cells"], path.stem), path.name)


def _entries(
    file: SettingsFile, table: dict[str, Any], shipped: Sequence[Path]
) -> tuple[Entry, ...]:
    return tuple(_entry(file, each, shipped) for each in file.value(table, "chapters", []))


def _entry(file: SettingsFile, given: Any, shipped: Sequence[Path]) -> Entry:
    if type(given) not in (int, str):
        raise file.error("chapters", f"{given!r} is not a chapter's number or name, or a notebook")
    text = str(given).replace("\\", "/")
    ours = next((it for it in shipped if it.name == posixpath.normpath(text)), None)
    if ours and _differs(file.path.resolve().parent / text, ours):
        return replace(_own(file, text), name=f"{ours.stem}-own.ipynb", chapter=ours.name)
    if text.lower().endswith(".ipynb") and not ours:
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


def _differs(path: Path, shipped: Path) -> bool:
    return path.is_file() and path.read_bytes() != shipped.read_bytes()


def _inside(folder: Path, path: Path) -> str:
    return path.relative_to(folder).as_posix() if path.is_relative_to(folder) else ""


def _place(file: SettingsFile, text: str) -> tuple[str, Path]:
    """A file's name in a working copy, where its neighbours stay its neighbours; and its path."""
    folder = file.path.resolve().parent
    path = Path(os.path.normpath(folder / Path(text).expanduser()))
    if not path.exists():
        like = nearest(path.name, (each.name for each in path.parent.glob("*")))
        raise file.error(text, f"there is no {path}" + (like and f"; the nearest is {like}"))
    return _inside(folder, path) or path.name, path


def _own(file: SettingsFile, text: str) -> Entry:
    name, path = _place(file, text)
    try:
        cells = read_notebook(path)["cells"]
    except UnreadableNotebook as error:
        raise file.error(text, f"cannot use {path}: {error.why}") from None
    return Entry(path, name, title_of(cells, path.stem))


def _files(file: SettingsFile) -> Iterator[tuple[str, Path]]:
    for given in file.value(file.top, "files", []):
        name, path = _place(file, str(given).replace("\\", "/"))
        for each in sorted(path.rglob("*")) if path.is_dir() else [path]:
            inner = each.relative_to(path).as_posix()
            if each.is_file() and not re.search(r"(^|/)(\.\w|__pycache__|~\$)|~$", inner):
                yield PurePosixPath(name, inner).as_posix(), each


def _without_clashes(plan: Plan, file: SettingsFile, shipped: Sequence[Path]) -> Plan:
    """Two different files must not have one name in a working copy."""
    taken: dict[str, Path | None] = {each.name: each for each in shipped} | {FRONT_PAGE: None}
    for name, path in [*((each.name, each.path) for each in plan.entries), *plan.files]:
        if taken.setdefault(name.lower(), path) != path:
            problem = f"{path} would have the name of another file of the course; rename it"
            raise file.error(path.name, problem, last=True)
    return plan
