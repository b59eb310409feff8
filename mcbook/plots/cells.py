"""A board of coloured cells."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from numpy.typing import ArrayLike

_DOWN, _UP = "#e8eef3", "#0b4f7a"
#: Midway between them in lightness, so that it can be told from both in black and white.
MARKED = "#2fbf8f"
_PALETTE = np.round(255 * to_rgba_array([_DOWN, _UP, MARKED])).astype(np.uint8).view(np.uint32)

BOARD = {"xlim": (0, 1), "ylim": (0, 1), "aspect": 1, "xticks": [], "yticks": []}
SPINS = {"up": (_UP, "s"), "down": ("#c9d5df", "s")}


class _Cells(Artist):
    """Coloured cells that fill their axes. This is ``imshow`` without its costly resampling."""

    def __init__(self, colours: ArrayLike) -> None:
        super().__init__()
        self._cells = _PALETTE[:, 0].take(np.asarray(colours, dtype=np.uint8))[::-1]

    def draw(self, renderer: Any) -> None:
        assert self.axes is not None
        scale = renderer.get_image_magnification()  # A PDF's pixels are finer than its points.
        left, bottom, right, top = np.round(scale * self.axes.bbox.extents).astype(int)
        image = self._cells
        for axis, size in [(1, right - left - 1), (0, top - bottom - 1)]:
            image = image.take(np.arange(size) * image.shape[axis] // size, axis)
        rgba = image[..., None].view(np.uint8)
        renderer.draw_image(renderer.new_gc(), (left + 1) / scale, bottom / scale, rgba)


def paint(axes: Axes, colours: ArrayLike) -> None:
    """Fill a ``BOARD`` with cells: 0 for down, 1 for up, and 2 for a marked one."""
    axes.add_artist(_Cells(colours))
