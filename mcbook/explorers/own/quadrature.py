"""The exact law of a density on the line or the plane, wherever and however wide it is.

The mesh is centred on a summit, and follows its axes. Its cells are even in t, where the distance
is sinh t, so that they reach very far. Then they are moved to where the mass is, a few times over.
"""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import ndimage, optimize, special

from mcbook.explorers.own.density import Density, Trouble
from mcbook.mcmc import landscape
from mcbook.mcmc.flat_target import FlatTarget
from mcbook.typing import Floats

_IMPROPER = (
    "The density is improper{}: its integral is infinite, so there is no law to draw from. "
    "Does it fall off quickly enough in every direction? Is a sign reversed?"
)
#: In t: the part that is searched closely, which is 300 widths each way, and the far end.
_NEAR, _FAR, _SHELLS = 6.4, 24.0, 8
#: At a pole like x^(a - 1), a cell has about 1 / (2a) times the mass that its middle suggests.
_POLE = 15
_LEVELS = np.linspace(0.001, 0.999, 999)


class Frame(NamedTuple):
    """A summit, and a matrix whose columns are axes of about one standard deviation there."""

    centre: Floats
    factor: Floats


class Law(NamedTuple):
    """The ``points`` of a mesh, coordinates last, with the density at each and its cell's mass."""

    points: Floats
    heights: Floats
    masses: Floats
    #: How many of the mean and the variance exist.
    moments: int
    #: Each coordinate's quantiles, at the _LEVELS.
    table: list[Floats]
    #: Each coordinate's mean, and a generous estimate of how far the mesh may have it wrong.
    mean: Floats
    mean_error: Floats
    #: The same for the mass that it misses at a pole.
    mass_error: float

    def quantiles(self, coordinate: int, levels: list[float]) -> Floats:
        """Of one coordinate."""
        return np.interp(levels, _LEVELS, self.table[coordinate])

    def window(self, coordinate: int) -> tuple[float, float]:
        """The limits of an axis: nearly all of the law, short of its far tails."""
        low, lower, upper, high = self.quantiles(coordinate, [0.001, 0.1, 0.9, 0.999])
        low, high = (
            max(low, lower - 1.5 * (upper - lower)),
            min(high, upper + 1.5 * (upper - lower)),
        )
        return low - 0.08 * (high - low), high + 0.08 * (high - low)


def find_frame(density: Density) -> Frame:
    """Climb from the start, and measure the summit's shape."""
    target = FlatTarget(density, None, density.start)
    centre, factor = target.start, np.eye(target.start.size)
    for _ in range(3):
        factor = landscape.local_shape(target, centre, factor)
        centre = _summit(target, centre, factor)
    factor, reach = (
        landscape.local_shape(target, centre, factor),
        1e13 * (1 + np.abs(target.start).max()),
    )
    rows = np.abs(factor).max(axis=1, keepdims=True)
    if not (np.abs([*centre, *rows.ravel()]).max() < reach and np.linalg.cond(factor / rows) < 1e6):
        raise Trouble(_IMPROPER.format(""))
    return Frame(centre, factor)


def _summit(target: FlatTarget, x: Floats, factor: Floats) -> Floats:
    def depth(u: Floats) -> float:
        return -target.height(x + factor @ u)

    corners = np.eye(len(x) + 1, len(x), -1)
    options = {"initial_simplex": corners, "maxfev": 150 * len(x), "xatol": 0.02, "fatol": math.inf}
    return np.asarray(
        x + factor @ optimize.minimize(depth, corners[0], method="Nelder-Mead", options=options).x
    )


def integrate(density: Density, frame: Frame, temperature: float) -> Law:
    """The law whose density is proportional to exp(log_density / temperature)."""
    dim, when = len(frame.centre), "" if temperature == 1 else f" at T = {temperature:g}"
    cells, outer = 2000 if dim == 1 else 100, np.linspace(_NEAR, _FAR, _SHELLS + 1)[1:]
    edges = [np.r_[-outer[::-1], np.linspace(-_NEAR, _NEAR, cells), outer]] * dim
    points, log_masses, _ = _evaluate(density, frame, temperature, edges)
    if (moments := _finite_moments(log_masses, edges[0])) < 0:
        raise Trouble(_IMPROPER.format(when))
    totals, means, beyond = [], [], _beyond_the_mesh(points - frame.centre, log_masses, edges[0])
    for count in [cells] * 5 if dim == 1 else [cells, 260 if density.takes_arrays else 150]:
        masses = np.exp(log_masses - log_masses.max())
        marginals = [masses.sum(axis=tuple({*range(dim)} - {k})) for k in range(dim)]
        edges = [_moved(*pair, count) for pair in zip(edges, marginals, strict=True)]
        points, log_masses, values = _evaluate(density, frame, temperature, edges)
        totals.append(np.logaddexp.reduce(log_masses, axis=None))
        means.append(np.tensordot(np.exp(log_masses - totals[-1]), points, dim))
    if not abs(totals[-1] - totals[-2]) < 0.05:
        raise Trouble(
            f"The density cannot be integrated{when}: finer meshes give other totals. It may be "
            "improper at a pole, or too narrow or rough to draw."
        )
    heights = np.exp(np.nan_to_num(values, nan=-np.inf, posinf=-np.inf) - totals[-1])
    masses = np.exp(log_masses - totals[-1])
    missed = _missed_at_a_pole(heights, masses)
    if dim == 1:  # Its meshes are all as fine as each other, and may share an error.
        coarse, log_coarse, _ = _evaluate(density, frame, temperature, [edges[0][::2]])
        means.insert(-1, special.softmax(log_coarse) @ coarse)
    error = np.ptp(means[-4:], axis=0) + np.tensordot(missed, np.abs(points - means[-1]), dim)
    table = [quantiles(points[..., k], masses, _LEVELS) for k in range(dim)]
    law = Law(
        points, heights, masses, moments, table, means[-1], error + beyond, float(missed.sum())
    )
    in_view = np.meshgrid(
        *(np.linspace(*law.window(k), 200 if dim == 1 else 25) for k in range(dim))
    )
    probes = np.reshape(in_view, (dim, -1)).T
    if (is_broken := np.isnan(density.at_each(probes))).any():
        raise Trouble(density.complaint(probes[is_broken.argmax()]))
    return law


def quantiles(values: Floats, masses: Floats, levels: Floats) -> Floats:
    """Of a function with these values in the cells."""
    order = np.argsort(values, axis=None)
    return values.ravel()[order][np.searchsorted(masses.ravel()[order].cumsum(), levels)]


def _missed_at_a_pole(heights: Floats, masses: Floats) -> Floats:
    """The mass that each cell may lack.

    A smooth summit has many cells within a factor of 3 of its top. At a pole there are only a few,
    however fine the mesh.
    """
    missed = np.zeros(masses.shape)
    peaks, count = ndimage.label(heights > 30 * quantiles(heights, masses, np.array(0.25)))
    for peak in range(1, count + 1):
        is_top = (peaks == peak) & (heights > heights[peaks == peak].max() / 3)
        if len(np.unique(heights[is_top])) <= 8:
            missed[is_top] = _POLE * masses[is_top]
    return missed


def _evaluate(
    density: Density, frame: Frame, temperature: float, edges: list[Floats]
) -> tuple[Floats, Floats, Floats]:
    """The middle of each cell, the logarithm of its mass, and that of the density."""
    middles = [(each[1:] + each[:-1]) / 2 for each in edges]
    points = (
        frame.centre + np.sinh(np.stack(np.meshgrid(*middles, indexing="ij"), -1)) @ frame.factor.T
    )
    values = (
        density.at_each(points.reshape(-1, len(edges))).reshape(points.shape[:-1]) / temperature
    )
    widths = [np.log(np.cosh(t) * np.diff(each)) for t, each in zip(middles, edges, strict=True)]
    volumes = reduce(np.add.outer, widths) + np.linalg.slogdet(frame.factor)[1]
    return points, np.where(values < np.inf, values + volumes, -np.inf), values


def _shells(edges: Floats, dim: int) -> tuple[Floats, float, float]:
    """Each cell's distance in t, and those of the last shell but two and of the last."""
    distances = np.abs(edges[1:] + edges[:-1]).round(9) / 2
    near, far = np.unique(distances)[[-3, -1]]
    return reduce(np.maximum.outer, [distances] * dim), near, far


def _beyond_the_mesh(offsets: Floats, log_masses: Floats, edges: Floats) -> Floats:
    """Twice what the tails beyond the last shell add to E |x|, if they go on falling as they do."""
    shells, near, far = _shells(edges, log_masses.ndim)
    terms = np.exp(log_masses - np.logaddexp.reduce(log_masses, axis=None))[..., None] * abs(
        offsets
    )
    inner, outer = (terms[shells == each].sum(axis=0) for each in (near, far))
    ratio = np.minimum(np.sqrt(outer / np.maximum(inner, 1e-300)), 0.999)
    return np.asarray(2 * outer / (1 - ratio))


def _finite_moments(log_masses: Floats, edges: Floats) -> int:
    """2 if there is a variance, 1 for a mean alone, and -1 if even the mass grows without end."""
    shells, near, far = _shells(edges, log_masses.ndim)
    inner, outer = (np.logaddexp.reduce(log_masses[shells == each]) for each in (near, far))
    if outer == -math.inf:
        return 2
    return sum(bool(outer - inner + power * (far - near) < -0.05) for power in range(3)) - 1


def _moved(edges: Floats, masses: Floats, cells: int) -> Floats:
    """New edges, which are close where the mass is, and closer where the support ends."""
    widths = np.diff(edges)
    shares = ndimage.maximum_filter1d(masses / widths, 3) ** (1 / 3) * widths
    is_edge = (ndimage.minimum_filter1d(masses, 3) == 0) & (
        ndimage.maximum_filter1d(masses, 3) > 1e-9 * masses.sum()
    )
    shares = (
        shares / shares.sum() + 0.1 * is_edge / max(is_edge.sum(), 1) + 0.02 * widths / widths.sum()
    )
    totals = np.r_[0, shares.cumsum()]
    return np.interp(np.linspace(0, totals[-1], cells + 1), totals, edges)
