"""Randomised quasi-Monte Carlo: a few scramblings of even points give an error bar.

Owen (1997). Section 6.6 of the course.
"""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.stats import qmc

from mcbook._support import checks
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import BATCH, Progress, batch_sizes
from mcbook._support.warning import MonteCarloWarning
from mcbook.integrate.estimate import Estimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import TRY_IMPORTANCE, Terms
from mcbook.typing import Floats, Seed


def quasi_monte_carlo(
    f: Callable[..., Any],
    dim: int,
    size: int,
    *,
    sequence: str = "sobol",
    replicates: int = 16,
    rng: Seed = None,
) -> Estimate:
    """The integral of f over the unit cube, from scrambled ``"sobol"`` or ``"halton"`` points.

    f takes points of shape (n, dim). Each of the ``replicates`` is an independent scrambling of
    ``size`` points, and gives an unbiased average. The error bar is Student's, from the spread of
    those averages. Sobol's points need a power of two, and warn otherwise. With ``"latin"``, each
    replicate is a Latin hypercube.

    >>> round(quasi_monte_carlo(lambda x: x.prod(axis=1), 3, 2**12, rng=1).value, 4)
    0.125
    """
    integrand, sequence = (
        Pointwise("f", f),
        checks.choice("sequence", sequence, ("sobol", "halton", "latin")),
    )
    dim, size = checks.count("dim", dim, 1), checks.count("size", size, 1)
    replicates, generator = checks.count("replicates", replicates, 2), np.random.default_rng(rng)
    if sequence == "sobol" and size.bit_count() != 1:
        above = 2 ** size.bit_length()
        warnings.warn(
            f"size={size} is not a power of two, so the Sobol points are not balanced, and may do "
            f"worse than {above // 2} of them; use {above // 2} or {above}",
            MonteCarloWarning,
            stacklevel=2,
        )
    averages, terms = Moments(), Terms(size * replicates, integrand)
    with Progress(size * replicates, "points") as progress:
        for _ in range(replicates):
            replicate = Moments()
            for points in _scrambled(sequence, dim, size, generator):
                values = integrand(points)
                replicate.add(values)
                terms.add(values)
                progress.advance(len(points))
            averages.add(replicate.mean)
    value, stderr = float(averages.mean[0]), averages.stderr()
    terms.warn_if_unreliable(TRY_IMPORTANCE, terms.hides_a_step(value, stderr))
    return Estimate(
        value=value,
        stderr=stderr,
        evaluations=size * replicates,
        degrees_of_freedom=replicates - 1,
    )


def _scrambled(sequence: str, dim: int, size: int, rng: np.random.Generator) -> Iterator[Floats]:
    if sequence == "latin":
        checks.fits_in_memory("size", 2 * size * dim)
        yield qmc.LatinHypercube(dim, rng=rng).random(size)
        return
    # With scipy's default of 30 bits, rounding would bias the most accurate estimates.
    engine = qmc.Sobol(dim, bits=52, rng=rng) if sequence == "sobol" else qmc.Halton(dim, rng=rng)
    # A first batch that is a power of two keeps scipy from repeating the caller's warning.
    counts = batch_sizes(min(size, BATCH // dim))
    while engine.num_generated < size:
        yield engine.random(min(next(counts), size - engine.num_generated))
