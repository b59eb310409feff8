"""Reading notebooks as people save them, and writing files whole or not at all."""

import json
import os
import secrets
import shutil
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
            and isinstance(cell.get("source"), str | list)
            and all(isinstance(line, str) for line in cell["source"])
        ):
            raise ValueError(f"its cell {number} is damaged")
    return dict(notebook)


def read_notebook(path: Path) -> Any:
    """A notebook in the present format, or one sentence on why the file is not one."""
    import nbformat

    try:
        notebook = nbformat.reads(json.dumps(read_json(path)), as_version=4)
        if not all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            raise TypeError("a cell has no text")
    except OSError as error:
        raise CourseError(f"cannot read {path}: {error.strerror}") from None
    except Exception as error:
        # nbformat has many ways to fail, down to bare assertions.
        cause = f" ({error})" if isinstance(error, json.JSONDecodeError | UnicodeError) else ""
        raise CourseError(f"{path} is not a notebook{cause}; save it from Jupyter") from None
    return notebook


def as_json(notebook: dict[str, Any]) -> bytes:
    """A notebook as Jupyter lays it out on disk."""
    text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)
    return f"{text}\n".encode(errors="backslashreplace")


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
