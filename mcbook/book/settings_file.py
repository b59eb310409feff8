"""A TOML file that a lecturer writes, read as she may have saved it. An error names its line."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from mcbook.book.chapters import CourseError

_KINDS = {str: "text in quotes", list: "a list in [brackets]", bool: "true or false"}
_KINDS |= {int: "a whole number", float: "a number", dict: "a table"}


def decoded(content: bytes) -> str:
    """Text in UTF-8 or UTF-16, with or without a byte-order mark, or else in Windows's encoding."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def nearest(name: str, names: Iterable[str]) -> str:
    """The one of the names that is most like this one."""
    return next(iter(difflib.get_close_matches(name.lower(), list(names), 1, 0)), "")


class SettingsFile:
    """The ``top`` table of a file. Its keys may be in any case, and its ``format`` not too new."""

    def __init__(self, path: Path, newest_format: int) -> None:
        self.path = path
        try:
            self._text = re.sub(r"\r\n?", "\n", decoded(path.read_bytes()))
        except OSError as error:
            raise CourseError(f"cannot read {path}: {error.strerror}") from None
        self.top = self._parsed()
        written = self.top.pop("format", 1)
        if type(written) is not int or not 1 <= written <= newest_format:
            raise self.error("format", f"this mcbook does not know format {written}; upgrade it")

    def _parsed(self) -> dict[str, Any]:
        text = self._text
        while True:
            try:
                return _lower_keys(tomllib.loads(text))  # type: ignore[no-any-return]
            except RecursionError:
                raise CourseError(f"{self.path} is nested too deeply") from None
            except tomllib.TOMLDecodeError as error:
                place, lines = re.search(r"at line (\d+)", str(error)), text.split("\n")
                k = int(place[1]) - 1 if place else len(lines) - 1
                if (mended := _as_meant(lines[k])) == lines[k]:
                    why = re.sub(r" \(at .*", "", str(error))
                    raise CourseError(
                        f"{self.path}, line {k + 1}: this is not TOML ({why}); put text in "
                        'quotes, as in title = "Simulation"'
                    ) from None
                text = "\n".join([*lines[:k], mended, *lines[k + 1 :]])

    def error(self, about: Any, problem: str, *, last: bool = False) -> CourseError:
        """An error at the first line, or the ``last``, that has this key or value."""
        word = re.escape(str(about).lower().replace("\\", "/"))
        lines = [
            (
                not re.search(rf"""(^|[\[=,{{])\s*["']?0*{word}["']?\s*($|[\]=,;#}}])""", it),
                -k if last else k,
            )
            for k, line in enumerate(self._text.lower().split("\n"), start=1)
            if re.search(word, it := re.sub(r"\\+", "/", line)) and not it.lstrip().startswith("#")
        ]
        where = f", line {abs(min(lines)[1])}" if lines else ""
        return CourseError(f"{self.path}{where}: {problem}")

    def only(self, table: dict[str, Any], keys: Collection[str]) -> None:
        """Refuse a key that is not one of these."""
        for key in (each for each in table if each not in keys):
            raise self.error(
                key, f"{key!r} is not a key here; did you mean {nearest(key, keys)!r}?"
            )

    def value(self, table: dict[str, Any], key: str, default: Any) -> Any:
        """A key's value, which must be of the default's kind."""
        found, kind = table.get(key, default), type(default)
        if type(found) is not kind and (kind, type(found)) != (float, int):
            raise self.error(key, f"{key} must be {_KINDS[kind]}, not {found!r}")
        return found

    def tables(self, key: str) -> list[dict[str, Any]]:
        """The tables that are each headed ``[[key]]``."""
        found = self.top.get(key, [])
        found = [found] if isinstance(found, dict) else found
        if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
            raise self.error(key, f"write each {key} as a table of its own, headed [[{key}]]")
        return found


def _lower_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.lower(): _lower_keys(each) for key, each in value.items()}
    return [_lower_keys(each) for each in value] if isinstance(value, list) else value


def _as_meant(line: str) -> str:
    """A line that TOML has refused, without the slips that have only one meaning."""
    if not re.search(r"""=\s*\[?\s*["']""", line):
        line = re.sub("[“”]", '"', line)
    pieces = re.split(r"""("[^"]*"|'[^']*'|#.*)""", line)
    for k, piece in enumerate(pieces):
        if k % 2 == 0:
            piece = re.sub(r"(=\s*\d+),(\d+\s*)$", r"\1.\2", piece.replace("\xa0", " "))
            pieces[k] = re.sub(r"(?<![\w.])0+(?=\d)", "", piece).replace(";", ",")
        elif piece.startswith('"'):  # A path on Windows, or a formula.
            pieces[k] = re.sub(r"\\+", r"\\\\", piece)
    return "".join(pieces)
