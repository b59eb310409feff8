"""Classical quadrature: a one-dimensional rule, repeated along each side of the unit cube.

Sections 6.1 and 6.2 of the course.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import batches
from mcbook.typing import Floats

_MOST_NODES = 10**9
_MOST_ALONG_A_SIDE = 10**7

#: Nodes in [0, 1] and their weights, for one panel.
_RULES = {
    "rectangle": ([0.0], [1.0]),
    "midpoint": ([0.5], [1.0]),
    "trapezoid": ([0.0, 1.0], [1 / 2, 1 / 2]),
    "simpson": ([0.0, 0.5, 1.0], [1 / 6, 4 / 6, 1 / 6]),
}


def composite_rule(
    panels: int, *, rule: str = "simpson", gauss_points: int = 2
) -> tuple[Floats, Floats]:
    """The nodes and weights of :func:`quadrature` on [0, 1]. Panels that meet share a node.

    >>> composite_rule(2, rule="trapezoid")
    (array([0. , 0.5, 1. ]), array([0.25, 0.5 , 0.25]))
    """
    panels, rule = (
        checks.count("panels", panels, 1),
        checks.choice("rule", rule, [*_RULES, "gauss"]),
    )
    gauss_points = checks.count("gauss_points", gauss_points, 1)
    checks.fits_in_memory("panels", panels * (gauss_points + 1), 32)
    if rule == "gauss":
        roots, weights = np.polynomial.legendre.leggauss(gauss_points)
        nodes, weights = (roots + 1) / 2, weights / 2
    else:
        nodes, weights = map(np.array, _RULES[rule])
    distinct, which = np.unique((np.arange(panels)[:, None] + nodes).ravel(), return_inverse=True)
    return distinct / panels, np.bincount(which, np.tile(weights, panels)) / np.float64(panels)


def quadrature(
    f: Callable[..., Any], dim: int, panels: int, *, rule: str = "simpson", gauss_points: int = 2
) -> float:
    """The integral of f over the unit cube, with each side cut into ``panels`` equal parts.

    f takes points of shape (n, dim). With h = 1 / panels and a smooth f, the error is of order h
    for ``"rectangle"`` (left endpoints), h² for ``"midpoint"`` and ``"trapezoid"``, h⁴ for
    ``"simpson"``, and h to the power 2 × ``gauss_points`` for ``"gauss"``. The grid may have at
    most 10⁹ nodes, and 10⁷ panels a side.

    >>> round(quadrature(lambda x: x[:, 0] ** 3 * x[:, 1], dim=2, panels=1), 12)
    0.125
    """
    integrand = Pointwise("f", f)
    dim, panels = checks.count("dim", dim, 1), checks.count("panels", panels, 1)
    too_many = ValueError(
        f"panels={panels} with dim={dim} is beyond the limits of {_MOST_NODES:,} nodes and "
        f"{_MOST_ALONG_A_SIDE:,} panels; use fewer panels, or quasi_monte_carlo"
    )
    if panels > _MOST_ALONG_A_SIDE:
        raise too_many
    nodes, weights = composite_rule(panels, rule=rule, gauss_points=gauss_points)
    if len(nodes) ** dim > _MOST_NODES:
        raise too_many
    parts, strides = [], len(nodes) ** np.arange(dim)
    for batch in batches(len(nodes) ** dim, "nodes", dim):
        index = np.arange(batch.start, batch.stop)[:, None] // strides % len(nodes)
        parts.append(weights[index].prod(axis=1) @ integrand(nodes[index]))
    return math.fsum(parts)
