"""Comparing two laws on the same finite set. Each is given by weights of any total."""

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook.typing import Floats


def _pair(first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats, labels.Labels]:
    (values, p_labels), (others, q_labels) = (
        labels.split("first", first),
        labels.split("second", second),
    )
    p, q = checks.weights("first", values), checks.weights("second", others)
    if labels.is_foreign(first, p_labels, q_labels) or labels.is_foreign(
        second, q_labels, p_labels
    ):
        p_labels = q_labels = None
    # Beside a plain list, labels that are whole numbers are its positions.
    if p_labels and not q_labels and set(p_labels) <= set(range(len(q))):
        q_labels = tuple(range(len(q)))
    if q_labels and not p_labels and set(q_labels) <= set(range(len(p))):
        p_labels = tuple(range(len(p)))
    if p_labels and q_labels:
        both = tuple(dict.fromkeys(p_labels + q_labels))
        laws = dict(zip(p_labels, p, strict=True)), dict(zip(q_labels, q, strict=True))
        p, q = np.array([[law.get(label, 0.0) for label in both] for law in laws])
        return p, q, both
    if len(p) != len(q):
        raise ValueError(f"first has {len(p)} weights and second {len(q)}; pad with zeros")
    return p, q, p_labels or q_labels


def _excess(p: Floats, q: Floats) -> Floats:
    """p - q. A state with nearly all the mass has lost its difference, which the others show."""
    excess = p - q
    if min(p[k := p.argmax()], q[k]) > 0.999:
        excess[k] = -np.delete(excess, k).sum()
    return excess


def total_variation(first: ArrayLike, second: ArrayLike) -> float:
    """½ Σ |p - q|: the most that the two laws differ on one event, between 0 and 1.

    Each law is given by weights, which are divided by their sum. Dicts and Series are matched by
    label, and a label that one lacks has weight 0 there.

    >>> total_variation([1, 1], [3, 1])
    0.25
    """
    p, q, _ = _pair(first, second)
    return min(1.0, float(np.abs(_excess(p, q)).sum() / 2))


def hellinger(first: ArrayLike, second: ArrayLike) -> float:
    """H, where H² = Σ (√p - √q)². It lies between 0 and √2.

    >>> round(hellinger([1, 0], [0, 1]) ** 2, 6)
    2.0
    """
    p, q, _ = _pair(first, second)
    return float(np.linalg.norm(np.sqrt(p) - np.sqrt(q)))


def maximal_coupling(first: ArrayLike, second: ArrayLike) -> Floats:
    """A joint law with these margins whose diagonal has the most mass: 1 - total variation.

    >>> maximal_coupling([1, 1], [3, 1])
    array([[0.5 , 0.  ],
           [0.25, 0.25]])
    """
    p, q, states = _pair(first, second)
    checks.fits_in_memory("first", len(p) ** 2)
    joint, excess = np.diag(np.minimum(p, q)), _excess(p, q)
    if (apart := excess.clip(0).sum()) > 0:
        joint += np.outer(excess.clip(0) / apart, (-excess).clip(0))
    return labels.labelled(joint, states)


def noise_floor(weights: ArrayLike, size: int) -> float:
    """The mean total variation between a law and the frequencies of ``size`` exact draws from it.

    This is de Moivre's formula for a binomial's mean absolute deviation, summed over the states.

    >>> round(noise_floor([1, 1], 2), 6)
    0.25
    """
    from scipy import stats

    law, size = (
        checks.weights("weights", labels.split("weights", weights)[0]),
        checks.count("size", size, 1),
    )
    above = np.floor(size * law) + 1
    return float(np.sum(above * (1 - law) * stats.binom.pmf(above, size, law)) / size)
