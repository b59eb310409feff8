"""``Unbounded.natural`` for one point. A call of scipy's logpdf costs more than most likelihoods.

The usual laws have their logarithms written out here, up to a constant, and in their standard form.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from scipy import special, stats

from mcbook._support.laws import Source
from mcbook._support.unbounded import Unbounded
from mcbook.typing import Floats, Law

#: From free coordinates to natural ones, with the log-density of the free ones.
Change: TypeAlias = Callable[[Any], tuple[Any, Any]]

_ON_THE_LINE: dict[Any, Callable[..., Any]] = {
    stats.norm: lambda y: -0.5 * y * y,
    stats.cauchy: lambda y: -np.log1p(y * y),
    stats.laplace: lambda y: -abs(y),
    stats.t: lambda y, df: -(df + 1) / 2 * np.log1p(y * y / df),
}
_ON_THE_HALF_LINE: dict[Any, Callable[..., Any]] = {
    stats.halfnorm: _ON_THE_LINE[stats.norm],
    stats.halfcauchy: _ON_THE_LINE[stats.cauchy],
    stats.expon: lambda y: -y,
    stats.gamma: lambda y, a: (a - 1) * np.log(y) - y,
    stats.invgamma: lambda y, a: -(a + 1) * np.log(y) - 1 / y,
    stats.lognorm: lambda y, s: -0.5 * (np.log(y) / s) ** 2 - np.log(y),
}
_ON_THE_INTERVAL: dict[Any, Callable[..., Any]] = {
    stats.uniform: lambda y, rest: 0.0,
    stats.beta: lambda y, rest, a, b: (a - 1) * np.log(y) + (b - 1) * np.log(rest),
}


def _written_out(law: Law) -> Change | None:
    kinds = [*_ON_THE_LINE, *_ON_THE_HALF_LINE, *_ON_THE_INTERVAL]
    kind = next((it for it in kinds if type(it) is type(getattr(law, "dist", None))), None)
    if kind is None:
        return None
    order = [*(kind.shapes.split(", ") if kind.shapes else []), "loc", "scale"]
    given = {"loc": 0, "scale": 1} | dict(zip(order, law.args, strict=False)) | law.kwds
    arrays = np.broadcast_arrays(*(np.asarray(given[name], np.float64) for name in order))
    *shapes, loc, scale = (each.ravel() if each.size > 1 else each.item() for each in arrays)
    formula = (_ON_THE_LINE | _ON_THE_HALF_LINE | _ON_THE_INTERVAL)[kind]

    def line(z: Any) -> tuple[Any, Any]:
        return z, formula((z - loc) / scale, *shapes)

    def half_line(z: Any) -> tuple[Any, Any]:
        return loc + (rise := np.exp(z)), formula(rise / scale, *shapes) + z

    def interval(z: Any) -> tuple[Any, Any]:
        y = special.ndtr(z)
        return loc + scale * y, formula(y, special.ndtr(-z), *shapes) - 0.5 * z * z

    return line if kind in _ON_THE_LINE else half_line if kind in _ON_THE_HALF_LINE else interval


def _in_general(change: Unbounded) -> Change:
    def natural(z: Any) -> tuple[Any, Any]:
        points, log_density = change.natural(np.reshape(z, (1, -1)))
        return points.ravel() if points.size > 1 else points.item(), log_density[0]

    return natural


def one_at_a_time(priors: Mapping[str, Law]) -> Callable[[Floats], tuple[Floats, float]]:
    """A function from free coordinates to the point, and to its log-density up to a constant."""
    parts, free, width = list[Any](), 0, 0
    for law in priors.values():
        change = Unbounded(source := Source("prior", law))
        places = [
            slice(first, first + count) if count > 1 else first
            for first, count in [(free, change.width), (width, source.width)]
        ]
        parts.append((_written_out(law) or _in_general(change), *places))
        free, width = free + change.width, width + source.width

    def natural(z: Floats) -> tuple[Floats, float]:
        point, total = np.empty(width), 0.0
        for change, source, place in parts:
            point[place], terms = change(z[source])
            total += terms if isinstance(terms, float) else sum(terms.tolist())
        return point, total if total < np.inf else -np.inf

    return natural
