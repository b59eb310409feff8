"""What a few evaluations tell of a target: its local shape, and whether it has other modes.

A shape is a ``factor``, a matrix whose columns are axes of about one standard deviation each.
"""

import math
from contextlib import suppress

import numpy as np
from numpy.random import Generator

from mcbook.mcmc.flat_target import FlatTarget
from mcbook.typing import Floats

#: Pairs of searches set out from these distances, in standard deviations along every axis.
_REACHES = np.geomspace(3, 1000, 6)
_CLIMBING_STEPS = 25


def _fitted(target: FlatTarget, x: Floats, here: float, axis: Floats) -> Floats:
    """The axis, stretched until the log-density bends by about 1 along it."""
    goal, best = max(1.0, 1e-9 * abs(here)), None
    for _ in range(12):
        sides = [target.height(x + axis) - here, target.height(x - axis) - here]
        # Next to an edge of the support, the fall on the other side stands for the bend.
        bend = abs(sum(sides) if min(sides) > -math.inf else max(sides)) / goal
        if 0.9 < bend < 1.1:
            return axis
        best = axis if bend < 2 else best
        axis = axis / min(max(math.sqrt(bend), 1 / 4), 4)
    return axis if best is None else best


def _curvature(target: FlatTarget, x: Floats, factor: Floats) -> Floats:
    """Minus the Hessian along the axes, by differences. It is not finite next to an edge."""
    axes = factor.T / 4
    if target.gradient is None:
        here, sums = target.height(x), np.zeros((len(x), len(x)))
        for i, j in zip(*np.triu_indices(len(x)), strict=True):
            jump = axes[i] + axes[j]
            sums[i, j] = sums[j, i] = 2 * here - target.height(x + jump) - target.height(x - jump)
        return np.asarray(8 * (sums - np.add.outer(np.diag(sums), np.diag(sums)) / 4))
    rows = np.array([_slope(target, x - a, factor) - _slope(target, x + a, factor) for a in axes])
    return np.asarray(rows + rows.T)


def _slope(target: FlatTarget, x: Floats, factor: Floats) -> Floats:
    """The gradient along the axes, or NaN."""
    if (here := target.height(x)) > -math.inf:
        if target.gradient is None:
            return np.array([1e5 * (target.height(x + 1e-5 * axis) - here) for axis in factor.T])
        with suppress(Exception):
            return np.asarray(target.gradient(x) @ factor)
    return x * math.nan


def local_shape(target: FlatTarget, x: Floats, factor: Floats) -> Floats:
    """A better shape at x: fit the axes, turn them to the principal ones, and fit them again."""
    here = target.height(x)
    factor = np.column_stack([_fitted(target, x, here, axis) for axis in factor.T])
    if len(x) > 1 and np.isfinite(curvature := _curvature(target, x, factor)).all():
        turned = factor @ np.linalg.eigh(curvature)[1]
        factor = np.column_stack([_fitted(target, x, here, axis) for axis in turned.T])
    return factor


def _climb(target: FlatTarget, x: Floats, factor: Floats, centre: Floats) -> Floats | None:
    """Go uphill to a summit, unless the way leads back to the centre."""
    inverse, step = np.linalg.pinv(factor), 1.0
    for _ in range(_CLIMBING_STEPS):
        here, slope = target.height(x), _slope(target, x, factor)
        if np.mean((inverse @ (x - centre)) ** 2) < 1 or not np.isfinite(slope).all():
            return None
        if step * slope @ slope < 1e-3:
            break
        for _ in range(60):
            if target.height(y := x + step * factor @ slope) > here + step * slope @ slope / 4:
                break
            step /= 3
        x, step = y, 1.0 if 1 / 3 < step < 1 else 3 * step
    return x


def missed_mode(
    target: FlatTarget, draws: Floats, rng: Generator, far_points: Floats | None = None
) -> Floats | None:
    """A summit that lies beyond all the draws, and that seems to hold over 1% of the mass.

    Searches climb from far away. If ``far_points`` are given, they replace the farthest starts.
    Masses are compared as if both modes were Gaussian. A mode that is narrow and far can escape
    the searches, as it can any method.
    """
    centre, dim = draws.mean(axis=0), draws.shape[1]
    spreads = draws.std(axis=0)
    correlation = np.atleast_2d(np.cov((draws - centre) / spreads, rowvar=False))
    factor = spreads[:, None] * np.linalg.cholesky(correlation + 1e-12 * np.eye(dim))
    whitened = np.linalg.solve(factor, (draws - centre).T).T
    typical = np.mean([target.height(x) for x in draws[:: 1 + len(draws) // 50]])
    found = typical + dim / 2 + np.linalg.slogdet(factor)[1]
    reaches = _REACHES if far_points is None else _REACHES[:3]
    jumps = [reach * factor @ rng.standard_normal(dim) for reach in reaches]
    ways = [way for jump in jumps for way in (jump, -jump)]
    for way in ways if far_points is None else [*ways, *(far_points - centre)]:
        if (summit := _climb(target, target.within(centre, way), factor, centre)) is None:
            continue
        u = np.linalg.solve(factor, summit - centre)
        if u @ u < 1.2 * np.max(whitened @ u) or target.height(summit) < typical - 20 * dim:
            continue
        if abs(target.height(summit + 1e-9 * spreads) - target.height(summit)) > 0.1:
            continue  # Far out, a formula can lose all its digits. That noise is no mode.
        shape = local_shape(target, summit, factor)
        mass = target.height(summit) + np.linalg.slogdet(shape)[1]
        if mass > found + math.log(0.01):
            return summit
    return None
