"""The course's visual style, and quick pictures of samples.

One colour stands for each role in every chapter: ``EXACT``, ``ESTIMATE``, ``WRONG``, ``PROPOSAL``.
"""

from mcbook.plots.figures import histogram, trace
from mcbook.plots.lattices import lattice
from mcbook.plots.picture import Picture
from mcbook.plots.style import ESTIMATE, EXACT, PROPOSAL, WRONG

__all__ = ["ESTIMATE", "EXACT", "PROPOSAL", "WRONG", "Picture", "histogram", "lattice", "trace"]
