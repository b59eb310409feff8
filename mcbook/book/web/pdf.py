"""A page as a PDF file, by whichever browser of Chromium's family is installed."""

import base64
import os
import re
import shutil
import struct
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import psutil

from mcbook.book.chapters import CourseError
from mcbook.book.files import write_atomically
from mcbook.book.layout import counted

_COMMANDS = (
    *("chromium-headless-shell", "chrome-headless-shell", "chromium", "chromium-browser"),
    *("google-chrome", "google-chrome-stable", "microsoft-edge", "msedge", "chrome", "brave"),
)
_ON_A_MAC = ("Google Chrome", "Chromium", "Microsoft Edge")
_ON_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
#: The first version that prints running heads and page numbers from a style sheet.
_OLDEST = 131
_MOST_SECONDS = 900
#: An element that is to hold the number of the page on which an anchor falls.
_PAGE_OF = re.compile(r'(<span class="page" data-of="([^"]+)">)[^<]*')
_PNG = re.compile(r'src="data:image/png;base64,(iVBORw0KGgo[\w+/]{21})[^"]*"')


def browser() -> str | None:
    """The one that MCBOOK_CHROMIUM names, or else the first that is found."""
    if named := os.environ.get("MCBOOK_CHROMIUM"):
        return shutil.which(named)
    places = [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_A_MAC]
    for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        places += [f"{os.environ[variable]}/{it}" for it in _ON_WINDOWS if variable in os.environ]
    return next(filter(None, map(shutil.which, [*_COMMANDS, *places])), None)


def require_name(path: Path) -> None:
    """Refuse, before any work is done, a file that could not be written."""
    if path.suffix.lower() != ".pdf" or path.is_dir() or not path.parent.is_dir():
        raise CourseError(f"cannot write {path}; name a .pdf file in a folder that exists")


def write(path: Path, page: str) -> str:
    """Write the PDF; or, with no browser, the page itself beside it. Returns what to say."""
    if (command := browser()) is None:
        why = "no Chromium, Chrome or Edge was found; MCBOOK_CHROMIUM can name one"
        return f"{path.name} was not made, since {why}. {_page_instead(path, page)}"
    try:
        content, pages, version = _numbered(command, page, path.parent)
    except RuntimeError as error:
        raise CourseError(
            f"{command} could not print ({error}). {_page_instead(path, page)}"
        ) from None
    write_atomically(path, content)
    old = f" For running heads and page numbers, use a browser of version {_OLDEST} or later."
    return f"{path.resolve()} has {counted(pages, 'page')}.{old if 0 < version < _OLDEST else ''}"


def _page_instead(path: Path, page: str) -> str:
    beside = path.with_suffix(".html")
    while beside.exists() and b'content="mcbook print"' not in beside.read_bytes()[:1000]:
        beside = beside.with_stem(f"{beside.stem}-to-print")
    write_atomically(beside, page.encode(errors="replace"))
    return f"The page to print is {beside.resolve()}: open it in a browser, and print it."


def _numbered(command: str, page: str, folder: Path) -> tuple[bytes, int, int]:
    """The file, its number of pages, and the browser's version.

    A browser cannot say on which page an anchor will fall. So read that off one printing, write it
    into the page, and print again, as TeX does.
    """
    from pypdf import PdfReader

    # A browser that is confined, as Ubuntu's is, cannot read the system's temporary folder.
    with tempfile.TemporaryDirectory(
        dir=folder, prefix="mcbook-", ignore_cleanup_errors=True
    ) as it:
        for attempt in range(4):
            draft = page if attempt or not _PAGE_OF.search(page) else _PNG.sub(_blank, page)
            with PdfReader(file := _printed(command, draft, Path(it).resolve())) as reader:
                places = {
                    name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
                    for name, place in reader.named_destinations.items()
                }
                count, about = len(reader.pages), str(reader.metadata and reader.metadata.producer)
            if draft == (page := _with_numbers(page, places)):
                break
        version = re.search(r"m(\d+)", about)
        return file.read_bytes(), count, int(version[1]) if version else 0


def _blank(picture: re.Match[str]) -> str:
    """Nothing, of the same size. A draft is printed sooner without its pictures."""
    width, height = struct.unpack(">16xII", base64.b64decode(picture[1]))
    svg = f"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}'/>"
    return f'src="data:image/svg+xml,{quote(svg)}"'


def _with_numbers(page: str, places: dict[str, int]) -> str:
    return _PAGE_OF.sub(lambda found: f"{found[1]}{places.get(found[2], '')}", page)


def _await(process: psutil.Popen, result: Path) -> None:
    """Wait for the browser's end, or the file's: on a Mac, Chrome may print and never exit."""
    for _ in range(4 * _MOST_SECONDS):
        with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
            process.wait(0.25)
            return
        with suppress(OSError), result.open("rb") as file:
            file.seek(-16, os.SEEK_END)
            if b"%%EOF" in file.read():
                return
    raise RuntimeError(f"it had not finished after {_MOST_SECONDS // 60} minutes")


def _printed(command: str, page: str, scratch: Path) -> Path:
    source, result = scratch / "page.html", scratch / "page.pdf"
    source.write_bytes(page.encode(errors="replace"))
    result.unlink(missing_ok=True)
    flags = [
        *("--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"),
        *(
            "--no-pdf-header-footer",
            "--generate-pdf-document-outline",
            "--font-render-hinting=none",
        ),
        "--virtual-time-budget=20000",  # This waits until the formulas are set.
        f"--user-data-dir={scratch / 'profile'}",
        f"--print-to-pdf={result}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Chromium refuses to start otherwise.
        flags.append("--no-sandbox")
    try:
        with (scratch / "log").open("w+", errors="replace") as log:
            process = psutil.Popen([command, *flags, source.as_uri()], stdout=log, stderr=log)
            try:
                _await(process, result)
            finally:
                with suppress(psutil.Error):
                    for each in [*process.children(recursive=True), process]:
                        each.kill()
                    process.wait(10)
            log.seek(0)
            said = log.read().strip().rpartition("\n")[2]
    except OSError as error:
        raise RuntimeError(error) from None
    if not result.is_file() or not result.stat().st_size:
        raise RuntimeError(said[-200:] or "it wrote nothing")
    return result
