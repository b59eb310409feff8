"""A TOML file that a lecturer writes, with keys in any case. An error names its line."""

import difflib
import re
import tomllib
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from mcbook.book.chapters import CourseError
from mcbook.book.files import read_text

_KINDS = {str: "text in quotes", list: "a list in [brackets]", bool: "true or false"}
_KINDS |= {int: "a whole number", float: "a number", dict: "a table"}
#: TOML's comments, and its four kinds of string.
_STRINGS = re.compile(
    r"""(?s)#[^\n]*|'{3}.*?'{3,5}|'[^'\n]*'|"{3}(?:\\.|.)*?"{3,5}|"(?:\\.|[^"\n])*+\""""
)
#: One that escapes neither a backslash, a quotation mark nor the end of a line.
_LONE_BACKSLASH = re.compile(r'(?<!\\)(?:\\\\)*\\[^\\"\n]')


def nearest(name: str, names: Iterable[str]) -> str:
    """The one of the names that is most like this one."""
    return next(iter(difflib.get_close_matches(name.lower(), list(names), 1, 0)), "")


class SettingsFile:
    """The ``top`` table of a file. Its keys may be in any case, and its ``format`` not too new."""

    def __init__(self, path: Path, newest_format: int) -> None:
        self.path = path
        self._text = re.sub(r"\r\n?", "\n", read_text(path, "TOML")[0])
        self.top = self._parsed()
        written = self.top.pop("format", 1)
        if type(written) is not int or not 1 <= written <= newest_format:
            raise self.error("format", f"this mcbook does not know format {written}; upgrade it")

    def _parsed(self) -> dict[str, Any]:
        for piece in _STRINGS.finditer(self._text):
            if piece[0].startswith('"') and (slash := _LONE_BACKSLASH.search(piece[0])):
                line = self._text.count("\n", 0, piece.start() + slash.end()) + 1
                raise CourseError(
                    f"{self.path}, line {line}: in double quotes, TOML takes a backslash for the "
                    "start of a control character; put a formula or a path in single quotes, as "
                    "in '$\\theta$'"
                )
        try:
            return _lower_keys(tomllib.loads(self._text))  # type: ignore[no-any-return]
        except RecursionError:
            raise CourseError(f"{self.path} is nested too deeply") from None
        except tomllib.TOMLDecodeError as error:
            why, _, place = str(error).partition(" (at ")
            raise CourseError(
                f"{self.path}, {place.rstrip(')').partition(',')[0]}: this is not TOML ({why}); "
                "write text in straight quotes, numbers as 2 or 1.5, and lists as [2, 9]"
            ) from None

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
