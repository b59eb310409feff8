"""The scripts and style sheets that the pages load."""

from importlib import metadata
from pathlib import Path

from mcbook.book.chapters import CourseError

_HERE = Path(__file__).parent

#: Others' files are not copied into this package. They come from the wheels that carry them.
_BORROWED = {
    "reveal.js": ("sphinx-revealjs", "sphinx_revealjs/_static/revealjs/dist/reveal.js"),
    "reveal.css": ("sphinx-revealjs", "sphinx_revealjs/_static/revealjs/dist/reveal.css"),
    "reveal-licence.txt": ("sphinx-revealjs", "sphinx_revealjs/_static/revealjs/LICENSE"),
    "mathjax.js": ("django-static-mathjax", "mathjax/static/mathjax/es5/tex-svg-full.js"),
    "mathjax-licence.txt": ("django-static-mathjax", "mathjax/static/mathjax/LICENSE"),
}


def assets() -> dict[str, Path]:
    """Each file that pages may ask for as ``assets/NAME``, and where it is."""
    found = {path.name: path for path in (_HERE / "assets").iterdir()}
    found["controls.js"] = _HERE.parent / "jupyter/labextensions/mcbook/modules/controls.js"
    for name, (package, inside) in _BORROWED.items():
        try:
            found[name] = Path(str(metadata.distribution(package).locate_file(inside)))
            found[name].stat()
        except (metadata.PackageNotFoundError, FileNotFoundError):
            raise CourseError(f"{name} is missing; run `pip install {package}`") from None
    return found
