"""``Unbounded.natural`` for one point. A call of scipy's logpdf costs more than most likelihoods.

The usual laws have their logarithms written out here, up to a constant, and in their standard form.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from mcbook._support.compiling import is_plain
from mcbook._support.laws import Source
from mcbook._support.unbounded import LOG_FARTHEST, Unbounded
from mcbook.typing import Floats, Law

#: From free coordinates to natural ones, with the log-density of the free ones.
Change: TypeAlias = Callable[[Any], tuple[Any, Any]]

_TINY = np.finfo(np.float64).tiny
_ON_THE_LINE: dict[str, Callable[..., Any]] = {
    "norm": lambda y: -0.5 * y * y,
    "cauchy": lambda y: -np.log1p(y * y),
    "laplace": lambda y: -abs(y),
    "t": lambda y, df: -(df + 1) / 2 * np.log1p(y * y / df),
}
_ON_THE_HALF_LINE: dict[str, Callable[..., Any]] = {
    "halfnorm": _ON_THE_LINE["norm"],
    "halfcauchy": _ON_THE_LINE["cauchy"],
    "expon": lambda y: -y,
    "lognorm": lambda y, s: -0.5 * (np.log(y) / s) ** 2 - np.log(y),
}
_FORMULAS = _ON_THE_LINE | _ON_THE_HALF_LINE
_OTHERS = "gamma", "invgamma", "uniform", "beta", "vonmises"


def _written_out(law: Source) -> Change | None:
    if (family := law.family) not in (*_FORMULAS, *_OTHERS):
        return None
    *shapes, loc, scale = (each if each.size > 1 else each.item() for each in law.parameters())
    least, most = (np.maximum, np.minimum) if law.width > 1 else (max, min)
    log_scale, sign = np.log(scale), -1 if family == "invgamma" else 1
    inside = np.nextafter(loc, np.inf) + _TINY, np.nextafter(loc + scale, -np.inf)

    def line(z: Any) -> tuple[Any, Any]:
        return z, _FORMULAS[family]((z - loc) / scale, *shapes)

    def half_line(z: Any) -> tuple[Any, Any]:
        return loc + (rise := np.exp(z)), _FORMULAS[family](rise / scale, *shapes) + z

    def gamma(z: Any) -> tuple[Any, Any]:
        log_g = sign * (z - log_scale)
        kept = most(least(z, log_scale - LOG_FARTHEST), log_scale + LOG_FARTHEST)
        return loc + np.exp(kept), shapes[0] * log_g - np.exp(log_g)

    def uniform(z: Any) -> tuple[Any, Any]:
        return loc + scale * special.ndtr(z), -0.5 * z * z

    def beta(z: Any) -> tuple[Any, Any]:
        (a, b), (x, log_jacobian) = shapes, uniform(z)
        terms = (a - 1) * special.log_ndtr(z) + (b - 1) * special.log_ndtr(-z)
        return most(least(x, inside[0]), inside[1]), terms + log_jacobian

    def circle(z: Any) -> tuple[Any, Any]:
        turns = special.ndtr(np.pi - abs(z - loc)) - special.ndtr(-np.pi - abs(z - loc))
        return (z + np.pi) % (2 * np.pi) - np.pi, shapes[0] * np.cos(z - loc) + np.log(turns)

    others = dict(zip(_OTHERS, [gamma, gamma, uniform, beta, circle], strict=True))
    return others.get(family, line if family in _ON_THE_LINE else half_line)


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
        quick = None if is_plain() else _written_out(source)
        parts.append((quick or _in_general(change), *places))
        free, width = free + change.width, width + source.width

    def natural(z: Floats) -> tuple[Floats, float]:
        point, total = np.empty(width), 0.0
        for change, source, place in parts:
            point[place], terms = change(z[source])
            total += terms if isinstance(terms, float) else sum(terms.tolist())
        return point, total if total < np.inf else -np.inf

    return natural
