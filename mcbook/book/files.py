"""Reading notebooks as people save them, and writing files whole or not at all."""

import io
import json
import os
import secrets
import shutil
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from mcbook.book.chapters import CourseError

#: What spreadsheets and editors write. With more of them, short Western files are misread.
_ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]
_ENCODINGS += ["cp1252", "mac-roman", "cp1251", "gb18030"]


def read_text(path: Path, kind: str = "text") -> tuple[str, str]:
    """A text file's text, and the encoding in which it was read."""
    import chardet

    try:
        content = path.read_bytes()
        encoding = chardet.detect(content, include_encodings=_ENCODINGS)["encoding"]
        return content.decode(encoding or "binary"), str(encoding)
    except OSError as error:
        raise CourseError(f"cannot read {path}: {error.strerror}") from None
    except (UnicodeError, LookupError):
        raise CourseError(f"{path} is not a {kind} file; save it as one") from None


def read_json(path: Path) -> Any:
    """Parse a file that may have a byte-order mark or CRLF, or be in UTF-16."""
    return json.loads(path.read_bytes())


def parse_notebook(content: bytes) -> dict[str, Any]:
    """A notebook as plain data, without nbformat's slow import; or a ValueError with why not."""
    try:
        notebook = json.loads(content)
    except (ValueError, RecursionError):
        begun = b'"cell' in content[:4000].replace(b"\0", b"")
        raise ValueError(
            "it is cut short or damaged" if begun else "it is not a notebook"
        ) from None
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list) or not isinstance(notebook.get("metadata", {}), dict):
        raise ValueError("it is not a notebook that today's Jupyter has saved")
    for number, cell in enumerate(cells, start=1):
        if not (
            isinstance(cell, dict)
            and isinstance(cell.get("cell_type"), str)
            and isinstance(cell.get("metadata") or {}, dict)
            and isinstance(source := cell.get("source"), str | list)
            and (isinstance(source, str) or all(isinstance(line, str) for line in source))
        ):
            raise ValueError(f"its cell {number} is damaged")
    return dict(notebook)


class UnreadableNotebook(CourseError, ValueError):
    """``why`` is the end of a sentence about the file."""

    def __init__(self, path: Path, why: object) -> None:
        super().__init__(f"cannot read {path}: {why}")
        self.why = why


def read_notebook(path: Path) -> dict[str, Any]:
    """The notebook in a file."""
    try:
        return parse_notebook(path.read_bytes())
    except (OSError, ValueError) as error:
        raise UnreadableNotebook(path, getattr(error, "strerror", error)) from None


def as_nodes(notebook: dict[str, Any]) -> Any:
    """The same as nbformat's objects, whose entries are attributes and whose lines are joined."""
    from nbformat import from_dict, v4

    return v4.rwbase.rejoin_lines(from_dict(notebook))


def as_json(notebook: dict[str, Any]) -> bytes:
    """A notebook as Jupyter lays it out on disk."""
    text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)
    return f"{text}\n".encode(errors="backslashreplace")


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in files:
            (about := zipfile.ZipInfo(name)).external_attr = 0o100644 << 16
            archive.writestr(about, files[name], zipfile.ZIP_DEFLATED)
    return content.getvalue()


def write_atomically(path: Path, content: bytes) -> None:
    """Whenever this process is killed, ``path`` holds all of the old content or all of the new."""
    partial = path.with_name(f".mcbook-{secrets.token_hex(6)}.tmp")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
