"""What every printed page begins with. It is all inside the page, which asks for no other file."""

import base64
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from markupsafe import Markup

from mcbook.book.rendering import render
from mcbook.book.web.resources import assets

#: These come with matplotlib, so the lines break alike on every machine.
_FONTS = {
    "STIXGeneral": ("Book", 400, "normal"),
    "STIXGeneralItalic": ("Book", 400, "italic"),
    "STIXGeneralBol": ("Book", 700, "normal"),
    "STIXGeneralBolIta": ("Book", 700, "italic"),
    "DejaVuSans": ("Labels", 400, "normal"),
    "DejaVuSans-Bold": ("Labels", 700, "normal"),
    "DejaVuSansMono": ("Listings", 400, "normal"),
    "DejaVuSansMono-Bold": ("Listings", 700, "normal"),
}


def _quoted(text: str) -> Markup:
    """A string in a style sheet, of which no character can end it."""
    return Markup('"{}"').format(
        "".join(it if it.isalnum() else f"\\{ord(it):06x} " for it in text)
    )


def head(title: str, running_heads: Mapping[str, tuple[str, str]]) -> Markup:
    """``running_heads`` gives those of the left and right pages, by the id of a part's element."""
    library = find_spec("matplotlib")
    folder = Path(str(library and library.origin)).with_name("mpl-data") / "fonts" / "ttf"
    fonts = [
        (*face, base64.b64encode((folder / f"{name}.ttf").read_bytes()).decode())
        for name, face in _FONTS.items()
    ]
    files = assets()
    styles, scripts = (
        [Markup(files[name].read_text("utf-8").replace("</script", "<\\/script")) for name in names]
        for names in (("cells.css", "print.css"), ("formulas.js", "mathjax.js"))
    )
    heads = {name: [*map(_quoted, pair)] for name, pair in running_heads.items()}
    values = {"fonts": fonts, "styles": styles, "scripts": scripts, "heads": heads}
    return Markup(render("paper-head.html", title=title, **values))
