"""Exact answers for chapters 19 and 20, which share no code with the library."""

import itertools

import numpy as np
from scipy import stats


def kalman(flows):
    """The Nile's log-likelihood and last level, from the joint Gaussian law of all the years."""
    years = np.arange(len(flows))
    levels = 1e5 + 1469.1 * np.minimum.outer(years, years)
    joint = levels + 15099 * np.eye(len(flows))
    last = 1000 + levels[-1] @ np.linalg.solve(joint, flows - 1000)
    return stats.multivariate_normal(np.full(len(flows), 1000), joint).logpdf(flows), last


def hard_core_law(adjacency, fugacity):
    """The probability of each configuration, numbered in binary with site 0 lowest."""
    states = np.array(list(itertools.product([0, 1], repeat=len(adjacency))))[:, ::-1]
    weights = (((states @ adjacency) * states).sum(axis=1) == 0) * fugacity ** states.sum(axis=1)
    return weights / weights.sum()


def hard_squares(side):
    """At fugacity 1, a grid's count of configurations and mean occupation, by a transfer matrix."""
    rows = [row for row in range(2**side) if not row & row << 1]
    counts, sums = {0: 1}, {0: 0}
    for _ in range(side):
        ways = {row: sum(n for above, n in counts.items() if not above & row) for row in rows}
        sums = {
            row: ways[row] * row.bit_count()
            + sum(n for above, n in sums.items() if not above & row)
            for row in rows
        }
        counts = ways
    return sum(counts.values()), sum(sums.values()) / sum(counts.values())
