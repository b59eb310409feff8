"""The exercise on the jackknife."""

import math
from functools import partial

import numpy as np
from scipy import stats

from mcbook.exercises import (
    computation,
)
from mcbook.typing import Floats


def ratio_error(top: Floats, bottom: Floats, blocks: int) -> float:
    tops, bottoms = top.reshape(blocks, -1).sum(axis=1), bottom.reshape(blocks, -1).sum(axis=1)
    values = (tops.sum() - tops) / (bottoms.sum() - bottoms)
    return float(np.sqrt((blocks - 1) * values.var()))


def _slip(slip: str, top: Floats, bottom: Floats, blocks: int) -> float:
    a, b = (each.reshape(blocks, -1).mean(axis=1) for each in (top, bottom))
    values = (a.sum() - a) / (b.sum() - b)
    apart = np.hypot(stats.sem(a) / a.mean(), stats.sem(b) / b.mean()) * abs(a.mean() / b.mean())
    return float(
        {
            "apart": apart,
            "sem": stats.sem(values),
            "alone": stats.sem(a / b),
            "ddof": values.std(ddof=1) * math.sqrt(blocks - 1),
        }[slip]
    )


_WAVE = 2 + np.sin(np.arange(120.0) / 5) + np.cos(np.arange(120.0) ** 2) / 2
jackknife = computation(
    ratio_error,
    title="The error of a ratio",
    minutes=15,
    statement="""
    The arrays `top` and `bottom` come from the same steps of a chain, and their length is a
    multiple of `blocks`. Return the standard error of `top.mean() / bottom.mean()`, by the
    jackknife on that many consecutive blocks, which leaves out one block at a time.
    """,
    cases={
        "two short series, in 3 blocks": (
            np.array([1.0, 3, 4, 6, 9, 7]),
            np.array([1.0, 2, 2, 2, 3, 5]),
            3,
        ),
        "a slow series and its square, in 10 blocks": (_WAVE**2, _WAVE, 10),
        "two series that move in opposite ways, in 6 blocks": (5 - _WAVE, _WAVE, 6),
    },
    right="Both series lose the same block, so whatever they share cancels as it should.",
    slips={
        "treats the averages as independent": (
            partial(_slip, "apart"),
            "You add the two relative errors in squares, which is right only if the averages are "
            "independent.",
        ),
        "treats the left-out values as independent": (
            partial(_slip, "sem"),
            "That is the error of a mean of independent values. These share most of their draws: "
            "the answer is B - 1 times larger.",
        ),
        "uses each block alone": (
            partial(_slip, "alone"),
            "You take the ratio within each block. The jackknife takes it over all the other "
            "blocks.",
        ),
        "divides by B - 1": (
            partial(_slip, "ddof"),
            "The sum of squares is multiplied by (B - 1)/B. With np.var, keep ddof at 0.",
        ),
    },
    hints=[
        "For each block, take the ratio of the sums over all the *other* blocks.",
        r"The variance is $\frac{B - 1}B \sum_b (\theta_b - \bar\theta)^2$.",
    ],
    explanation=r"""
    Let $\theta_b$ be the ratio of the two sums without block $b$, and $\bar\theta$ the mean of
    these $B$ ratios. The squared standard error is $\frac{B - 1}B \sum_b (\theta_b -
    \bar\theta)^2$. That is $B - 1$ times what `var()` computes.

    Each block's sums are found once, so the whole costs no more than the two averages do.
    """,
)
