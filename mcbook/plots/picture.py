"""A finished picture, as a notebook shows it."""

import io
import struct
import weakref
import zlib
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from mcbook._support import checks
from mcbook.plots.style import WIDTH, render, styled

#: The width on the page, in CSS pixels. Pictures hold more, for sharp screens.
PAGE_WIDTH = round(100 * WIDTH)
_KINDS = (".png", ".pdf", ".svg")
#: The figure behind each picture that is still in use. A copy of one has only its pixels.
_figures: dict[int, Figure] = {}


def pixels(canvas: FigureCanvasAgg) -> Image.Image:
    """A copy of what is on the canvas."""
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def encode(image: Image.Image) -> bytes:
    """An RGB picture as a PNG file, for speed rather than size.

    Pillow tries five filters on every row, and cannot be told not to. That takes three times as
    long as this, and gains nothing on a plot.
    """
    rows = np.frombuffer(image.tobytes(), np.uint8).reshape(image.height, -1)
    unfiltered = np.insert(rows, 0, 0, axis=1)
    header = struct.pack(">IIBBBBB", *image.size, 8, 2, 0, 0, 0)
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(unfiltered.data, 1), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def compact(image: Image.Image) -> bytes:
    """An RGB picture as a PNG file in 256 colours, at about a third of the size, to be kept.

    The commonest colour of each small cell of the colour cube stands for that cell. Pillow's
    median cut takes five times as long, and its quick method loses the pale greys.
    """
    found = image.getcolors(2**14) or image.getcolors(image.width * image.height) or []
    counts, colours = map(np.array, zip(*found, strict=True))
    order = np.argsort(-counts, kind="stable")
    cells, first = np.unique((colours[order] >> 3) @ [2**10, 2**5, 1], return_index=True)
    own = colours[order][first]
    palette = own[np.argsort(first)[:256]]
    entry = np.zeros(2**15, np.uint8)
    entry[cells] = np.square(own[:, None] - palette).sum(axis=2).argmin(axis=1)
    red, green, blue = (np.asarray(band, np.uint16) >> 3 for band in image.split())
    small, file = Image.fromarray(entry[red << 10 | green << 5 | blue]), io.BytesIO()
    small.putpalette(palette.ravel().tolist())
    small.save(file, "png")
    return file.getvalue()


@dataclass(frozen=True, repr=False)
class Picture:
    """A PNG file and the words that stand for it. It displays itself in a notebook."""

    png: bytes
    description: str

    def __repr__(self) -> str:
        return self.description

    def save(self, path: str | PathLike[str]) -> None:
        """Write a .png, .pdf or .svg file. In the last two, lines and text are always sharp."""
        file = Path(path).expanduser()
        kind, content = checks.choice("kind of file", file.suffix.lower(), _KINDS), io.BytesIO()
        if kind == ".png":
            content.write(self.png)
        elif (figure := _figures.get(id(self))) is None:
            raise ValueError("this picture has only its pixels, so save it as a .png file")
        else:
            with styled():
                figure.savefig(content, format=kind[1:], dpi=300, facecolor="white")
        file.write_bytes(content.getvalue())

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {"image/png": self.png, "text/plain": self.description}
        return data, {"image/png": {"width": PAGE_WIDTH, "alt": self.description}}


def finish(canvas: FigureCanvasAgg, description: str) -> Picture:
    """Render a figure for good."""
    render(canvas)
    picture = Picture(encode(pixels(canvas)), description)
    _figures[id(picture)] = canvas.figure
    weakref.finalize(picture, _figures.pop, id(picture))
    return picture
