"""The course's visual style, and quick pictures of samples.

One colour stands for each role in every chapter: ``EXACT``, ``ESTIMATE``, ``WRONG``, ``PROPOSAL``.
``MUTED`` is for what stays in the background, and ``SERIES`` for several methods in one picture.
"""

from mcbook.plots import marks
from mcbook.plots.convergence import chains
from mcbook.plots.figures import histogram, trace
from mcbook.plots.lattices import lattice
from mcbook.plots.picture import Picture
from mcbook.plots.style import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, WRONG
from mcbook.plots.tilings import tiling

__all__ = [
    "ESTIMATE",
    "EXACT",
    "MUTED",
    "PROPOSAL",
    "SERIES",
    "WRONG",
    "Picture",
    "chains",
    "histogram",
    "lattice",
    "marks",
    "tiling",
    "trace",
]
