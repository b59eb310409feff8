"""The pictures, the other files and the macros that a text in Markdown needs."""

import mimetypes
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

from mcbook.book.chapters import CourseError
from mcbook.book.web.links import embedded

_ADDRESS = r"(?!\w+:|#|//)(<[^>\n]+>|[^\s)]+)(?: +\"[^\"]*\")?\)"
_PICTURE = re.compile(
    rf"""!\[([^\]]*)\]\({_ADDRESS}|<img\b[^>]*?\bsrc=["'](?!\w+:|//)([^"']+)[^>]*>"""
)
_VERBATIM = re.compile(r"(?s)```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$")
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_MACRO = re.compile(
    rf"\\(?:(?:re)?newcommand|DeclareMathOperator|def)\*?\s*\{{?\\\w+[^{{]*?{_BRACED}"
)


def name_of(address: str) -> str:
    """A file's name, from the way that a text writes it."""
    return Path(os.path.normpath(unquote(address.strip("<>")))).as_posix()


def pictures(text: str) -> list[str]:
    """The local files that a text shows."""
    return [each[2] or each[3] for each in _PICTURE.finditer(_VERBATIM.sub("", text))]


def linked(text: str) -> list[str]:
    """Those that it links to, but for chapters."""
    found = re.findall(rf"(?<!!)\[[^\]]*\]\({_ADDRESS}", _VERBATIM.sub("", text))
    return [each for each in found if ".ipynb" not in each]


def macros(texts: Iterable[str]) -> str:
    """The definitions of TeX's macros in some texts."""
    return "".join(dict.fromkeys(each for text in texts for each in _MACRO.findall(text)))


def found(addresses: Iterable[str], folders: Sequence[Path]) -> dict[str, bytes]:
    """Each file by its name, from the first of the folders that has it."""
    files = {}
    for name in map(name_of, addresses):
        if Path(name).anchor or ".." in Path(name).parts or name in ("key.json", "exercises.py"):
            raise CourseError(
                f"the sheet needs {name}; copy it into {folders[0]}, under another name"
            )
        if not (path := next((it / name for it in folders if (it / name).is_file()), None)):
            raise CourseError(
                f"the sheet needs the file {name}, which is missing from {folders[0]}"
            )
        files[name] = path.read_bytes()
    return files


def inlined(text: str, files: Mapping[str, bytes]) -> str:
    """The text with these pictures inside it, so that it can travel alone."""

    def inside(picture: re.Match[str]) -> str:
        if (name := name_of(address := picture[2] or picture[3])) not in files:
            return picture[0]
        source = embedded(mimetypes.guess_type(name)[0] or "image/png", files[name])
        if picture[3]:
            return picture[0].replace(address, source, 1)
        # Markdown takes no SVG in an address.
        return f'<img src="{source}">' if name.endswith(".svg") else f"![{picture[1]}]({source})"

    return _PICTURE.sub(inside, text)
