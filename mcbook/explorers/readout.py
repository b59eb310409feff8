"""An explorer's numbers: as text, as HTML, and lettered onto its still picture."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import SupportsFloat, TypeAlias

import matplotlib as mpl
from PIL import Image, ImageDraw, ImageFont

from mcbook.plots.style import EXACT

#: Each label with its value, in words.
Readout: TypeAlias = dict[str, str]
_STYLES = (
    "display:flex;flex-wrap:wrap;gap:4px 32px;line-height:1.45;font-variant-numeric:tabular-nums",
    "font-size:0.92em;opacity:0.8",
    "font-size:1.1em;font-weight:600",
)


def versus(
    estimate: SupportsFloat, exact: SupportsFloat, form: str = ".3f", word: str = "exact"
) -> str:
    """An estimate, and beside it what it should be."""
    return f"{float(estimate):z{form}} ({word} {float(exact):z{form}})"


def as_text(readout: Readout) -> str:
    """One line for each number."""
    return "\n".join(f"{label}: {value}" for label, value in readout.items())


def as_html(readout: Readout, *, has_styles: bool = True) -> str:
    """A row of labelled values. A widget must carry its styles; the site has them in cells.css."""
    row, label, value = (f' style="{each}"' if has_styles else "" for each in _STYLES)
    tiles = "".join(
        f"<div><div{label}>{escape(str(name))}</div><div{value}>{escape(str(number))}</div></div>"
        for name, number in readout.items()
    )
    return f'<div class="mcbook-readout" role="status"{row}>{tiles}</div>'


def _font(size: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(mpl.get_data_path(), "fonts", "ttf", name), size)


def still(frame: Image.Image, title: str, settings: Sequence[str], readout: Readout) -> Image.Image:
    """The frame with its title, settings and numbers, for wherever widgets cannot be shown."""
    unit = frame.width / 1104  # The lengths below are for a frame of that width.
    small, strong, grey = _font(15 * unit), _font(16 * unit, bold=True), "#595959"
    margin = 14 * unit
    tiles, x, y = [], margin, 68 * unit + frame.height
    for label, value in readout.items():
        width = round(max(small.getlength(str(label)), strong.getlength(str(value))))
        if x > margin and x + width > frame.width - margin:
            x, y = margin, y + 48 * unit
        tiles.append((x, y, str(label), str(value)))
        x += width + 36 * unit
    page = Image.new("RGB", (frame.width, round(y + 52 * unit)), "white")
    page.paste(frame, (0, round(62 * unit)))
    pen = ImageDraw.Draw(page)
    pen.rectangle((0, 0, page.width - 1, page.height - 1), outline="#d0d0d0", width=round(unit))
    pen.text((margin, 10 * unit), title, EXACT, _font(18 * unit, bold=True))
    pen.text((page.width - margin, 13 * unit), "A still picture", grey, small, anchor="ra")
    pen.text((margin, 37 * unit), "      ".join(settings), grey, small)
    for x, y, label, value in tiles:
        pen.text((x, y), label, grey, small)
        pen.text((x, y + 20 * unit), value, EXACT, strong)
    return page
