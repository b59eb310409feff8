"""The files in a folder or a zip that was handed in. Each is read only when it is needed."""

import io
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from mcbook.book.chapters import CourseError
from mcbook.book.files import parse_notebook
from mcbook.book.layout import BACKUPS

MOST_IN_A_FILE = 100 * 10**6
MOST_IN_A_ZIP = 2 * 10**9
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class File:
    """A file that was handed in: its path inside the hand-in, and a way to read it."""

    parts: tuple[str, ...]
    size: int
    opener: Callable[[], bytes]
    entry: str = ""

    @property
    def name(self) -> str:
        """The path, as text."""
        return "/".join(self.parts)

    def read(self) -> bytes:
        """The content. A ValueError says why there is none."""
        if self.size > MOST_IN_A_FILE:
            raise ValueError(f"it is over the limit of {MOST_IN_A_FILE // 10**6} MB")
        try:
            return self.opener()
        except _DAMAGE as error:
            raise ValueError(f"it cannot be read ({error})") from None


def _is_skipped(parts: tuple[str, ...]) -> bool:
    unwanted = ("__MACOSX", "__pycache__", BACKUPS, "Thumbs.db", "desktop.ini")
    return any(part.startswith(".") or part in unwanted for part in parts)


def _tidy(parts: tuple[str, ...]) -> tuple[str, ...]:
    """Names as they print: a Mac writes é as two characters, and old systems as a stray byte."""
    return tuple(
        unicodedata.normalize("NFC", each.encode(errors="replace").decode()) for each in parts
    )


def _entry_name(entry: zipfile.ZipInfo) -> str:
    if not entry.flag_bits & 0x800:  # Many zips are in UTF-8 without saying so.
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as file:
        return file.read(MOST_IN_A_FILE)


def _in_zip(archive: zipfile.ZipFile, remarks: list[str]) -> Iterator[File]:
    if (size := sum(entry.file_size for entry in archive.infolist())) > MOST_IN_A_ZIP:
        raise ValueError(
            f"it unpacks to {size / 1e9:.1f} GB, and the limit is {MOST_IN_A_ZIP / 1e9:g} GB"
        )
    for entry in archive.infolist():
        path = PurePosixPath(_entry_name(entry).replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts:
            remarks.append(f"{path} is not marked: its name leads out of the zip.")
        elif path.parts:
            parts = _tidy(path.parts) + (("",) if entry.is_dir() else ())
            yield File(parts, entry.file_size, partial(_read_entry, archive, entry), entry.filename)


def _in_folder(folder: Path, skipped: list[Path], remarks: list[str]) -> Iterator[File]:
    for path in sorted(folder.rglob("*")):
        parts = _tidy(path.relative_to(folder).parts)
        if _is_skipped(parts) or any(path.resolve().is_relative_to(each) for each in skipped):
            continue
        if path.is_symlink():
            remarks.append(f"{'/'.join(parts)} is not marked: it is a link.")
        elif path.is_dir():
            yield File((*parts, ""), 0, bytes)
        elif path.is_file():
            yield File(parts, path.stat().st_size, path.read_bytes)


def is_notebook(file: File) -> bool:
    """Whether the name is a notebook's, perhaps with the suffix that a browser has added."""
    return bool(re.search(r"\.ipynb(\.json|\.txt)?$", file.parts[-1], re.IGNORECASE))


def readable(listed: Iterable[File], notes: list[str]) -> list[File]:
    """Those that can be read. Each of the others gets a note."""
    found = []
    for file in listed:
        try:
            file.read()
            found.append(file)
        except ValueError as error:
            notes.append(f"{file.name} is left out: {error}")
    return found


def notebooks_in(listed: Iterable[File], notes: list[str]) -> Iterator[tuple[File, dict[str, Any]]]:
    """The notebooks among some files, each with its content. One that is damaged gets a note."""
    for file in filter(is_notebook, listed):
        try:
            yield file, parse_notebook(file.read())
        except ValueError as error:
            notes.append(f"{file.name} is not marked: {error}")


def _reopened(outer: File, name: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(outer.read())) as archive:
        return _read_entry(archive, archive.getinfo(name))


def _opened(file: File, remarks: list[str]) -> list[File]:
    """The files in a student's own zip. One without a notebook is data, and stays a zip."""
    try:
        with zipfile.ZipFile(io.BytesIO(file.read())) as archive:
            inside = [each for each in _in_zip(archive, remarks) if not _is_skipped(each.parts)]
    except _DAMAGE as error:
        remarks.append(f"{file.name} is not marked: {error}.")
        return [file]
    opened = [
        File(file.parts + each.parts, each.size, partial(_reopened, file, each.entry))
        for each in inside
    ]
    return opened if any(map(is_notebook, opened)) else [file]


def find(path: Path, skipped: list[Path], stack: ExitStack, remarks: list[str]) -> list[File]:
    """List the files. ``skipped`` are the marker's own, and ``stack`` keeps a zip open."""
    if path.is_dir():
        files = list(_in_folder(path, skipped, remarks))
    elif not path.is_file():
        raise CourseError(f"{path} does not exist; name a folder or a zip of notebooks")
    elif path.suffix.lower() == ".ipynb":
        files = [File(_tidy((path.name,)), path.stat().st_size, path.read_bytes)]
    else:
        try:
            files = list(_in_zip(stack.enter_context(zipfile.ZipFile(path)), remarks))
        except zipfile.BadZipFile:
            raise CourseError(f"{path} is neither a folder nor a whole zip") from None
        except ValueError as error:
            raise CourseError(f"{path} is refused: {error}") from None
    return [
        each
        for file in files
        if not _is_skipped(file.parts)
        for each in (_opened(file, remarks) if file.name.lower().endswith(".zip") else [file])
    ]


def lay_out(notebook: File, beside: Sequence[File], folder: Path) -> Path:
    """Copy a student's files into a folder, as they were. Returns the notebook's own folder."""
    home = folder
    folder.mkdir()
    for file in [notebook, *beside]:
        # Windows would take "C:" for another drive. A name that it refuses is left out.
        path = folder.joinpath(
            *(part.replace(":", "_") if os.name == "nt" else part for part in file.parts)
        )
        with suppress(OSError, ValueError):
            if path.resolve().is_relative_to(folder):
                (path.parent if file.parts[-1] else path).mkdir(parents=True, exist_ok=True)
                home = path.parent if file is notebook else home
                if file.parts[-1]:
                    path.write_bytes(file.read())
    return home
