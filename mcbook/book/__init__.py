"""The course as files. Apart from ``progress``, this is the inside of the ``mcbook`` command."""

# It has three jobs, none of which imports another: building/ the notebooks, the student/'s copy,
# and the web/ pages. The modules beside them are what they share.

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mcbook.plots import Picture

__all__ = ["progress"]


def progress(folder: str | PathLike[str] = ".") -> "Picture":
    """A picture of the exercises that are solved, tried and untouched in a folder's notebooks.

    It reads the files as they were last saved, as ``mcbook progress`` does, and runs nothing.
    """
    from mcbook.book.chapters import CourseError, shipped_notebooks
    from mcbook.book.student import chart
    from mcbook.book.student.progress import of_folder

    path = Path(folder).expanduser()
    if not path.is_dir():
        raise ValueError(f"folder is {str(folder)!r}, which is not a folder that exists")
    try:
        shipped = shipped_notebooks()
    except CourseError:  # The course is being built for the first time.
        shipped = []
    return chart.chart(of_folder(path, shipped))
