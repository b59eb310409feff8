"""Stacks of cubes in the corner of a box, which seen from afar are tilings by lozenges."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook.plots.picture import Picture, finish
from mcbook.plots.style import new_figure, styled

#: The box's three edges as they are seen, and the colour of the faces across each.
_EDGES = np.exp(1j * np.radians([210, 330, 90]))
_COLOURS = ("#0072b2", "#56b4e9", "#f6dfa6")


def cubes(axes: Axes, heights: ArrayLike, top: int) -> None:
    """Draw the stacks, with the box's far corner at 0, and each edge of a cube of length 1."""
    stacks = np.asarray(heights)
    filled = stacks[..., None] > np.arange(top)
    for axis, colour in enumerate(_COLOURS):
        # Along each line of the box in this direction, one face is seen: where the cubes end.
        depths, (first, second) = filled.sum(axis=axis), np.delete(_EDGES, axis)
        i, j = np.indices(depths.shape)
        corners = (depths * _EDGES[axis] + i * first + j * second).reshape(-1, 1) + np.array(
            [0, first, first + second, second]
        )
        width = min(0.8, 8 / max(*stacks.shape, top))
        faces = PolyCollection(
            list(np.stack([corners.real, corners.imag], -1)), fc=colour, ec="#1a1a1a", lw=width
        )
        axes.add_collection(faces, autolim=False)


def tiling(heights: ArrayLike, top: int | None = None) -> Picture:
    """Stacks whose heights never rise along a row or a column, in a box of height ``top``.

    By default the box is as high as it is long.

    >>> tiling([[2, 1], [1, 0]])
    A tiling of a hexagon: 4 cubes in a box of 2 × 2 × 2
    """
    values = checks.finite("heights", heights)
    if values.ndim != 2 or not values.size:
        raise ValueError(f"heights must be a grid, not of shape {values.shape}")
    (rows, cols), top = values.shape, checks.count("top", len(values) if top is None else top, 1)
    padded = np.pad(values, (1, 0), constant_values=top)
    is_valid = (
        (values % 1 == 0) & (values >= 0) & (values <= np.minimum(padded[:-1, 1:], padded[1:, :-1]))
    )
    checks.entries(
        "heights",
        values,
        is_valid,
        f"a whole number from 0 to {top}, and no higher than those before it",
    )
    with styled():
        figure, canvas = new_figure(3.2 if max(rows, cols, top) < 8 else 5.5)
        reach = np.array([rows, cols]) * _EDGES[:2].real * 1.02
        axes = figure.add_subplot(xlim=reach, ylim=(-0.51 * (rows + cols), 1.02 * top), aspect=1)
        axes.set_axis_off()
        cubes(axes, values, top)
        return finish(
            canvas,
            f"A tiling of a hexagon: {values.sum():,.0f} cubes in a box of {rows} × {cols} × {top}",
        )
