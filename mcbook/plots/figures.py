"""Pictures of a sample, in one call."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.laws import frozen
from mcbook.plots import marks
from mcbook.plots.picture import Picture, finish
from mcbook.plots.style import ESTIMATE, EXACT, new_figure, styled
from mcbook.typing import Floats, Law


def _sample(name: str, values: ArrayLike) -> Floats:
    sample = checks.finite(name, values)
    if sample.ndim != 1 or sample.size == 0:
        raise ValueError(
            f"{name} must be a flat, non-empty list, not of shape {sample.shape}; "
            f"for one coordinate of several, pass {name}[:, i]"
        )
    return sample


def _window(sample: Floats, law: Law) -> tuple[float, float]:
    """Where the sample and the law lie, short of their far tails."""
    levels = [0.002, 0.25, 0.75, 0.998]
    quantiles = [np.quantile(sample, levels)] + ([law.ppf(levels)] if hasattr(law, "ppf") else [])
    lows, highs = [], []
    for low, lower, upper, high in quantiles:
        reach = 5 * (upper - lower) or np.inf
        lows.append(max(low, lower - reach))
        highs.append(min(high, upper + reach))
    low, high = float(min(lows)), float(max(highs))
    return (low, high) if low < high else (low - 1, high + 1)


def compare(sample: Floats, exact: Any, label: str, colour: str) -> Picture:
    """The sample in the given colour, under the exact law if there is one."""
    exact = frozen(exact)
    low, high = _window(sample, exact)
    whole = np.all(sample % 1 == 0) and not hasattr(exact, "pdf") and high - low < 300
    with styled():
        figure, canvas = new_figure(2.8)
        if whole:
            x = np.arange(np.floor(low), np.ceil(high) + 1)
            axes = marks.panels(figure, {"xlabel": label, "ylabel": "probability"})
            heights = marks.bin_heights(sample, x[0] - 0.5, x[-1] + 0.5, len(x))
            marks.bars(axes, x, heights, colour)
            axes.set_xlim(x[0] - 0.7, x[-1] + 0.7)
            axes.locator_params(axis="x", integer=True)
        else:
            x = np.linspace(low, high, 400)
            axes = marks.panels(figure, {"xlabel": label, "ylabel": "density", "xlim": (low, high)})
            heights = marks.bin_heights(sample, low, high, 60)
            marks.histogram(axes, sample, colour)
        entries = {f"{len(sample):,} draws": (colour, "fill")}
        if exact is not None:
            density = getattr(exact, "pmf", getattr(exact, "pdf", exact))
            curve = np.vectorize(density, otypes=[float])(x.astype(int) if whole else x)
            if whole:
                marks.levels(axes, x, curve)
            else:
                axes.plot(x, curve, color=EXACT)
            # A quantile, so that a density's pole does not flatten everything else.
            heights = np.append(heights, np.quantile(np.nan_to_num(curve), 1 if whole else 0.98))
            entries["exact"] = (EXACT, "-")
        axes.set_ylim(0, 1.08 * heights.max() or 1)
        marks.key(figure, entries)
        against = "" if exact is None else ", against the exact law"
        return finish(canvas, f"Histogram of {len(sample):,} draws of {label}{against}")


def compare_distributions(sample: Floats, exact: Law, label: str, colour: str) -> Picture:
    """The sample's distribution function beside the law's, for a law that has no density."""
    low, high = np.quantile(sample, [0.001, 0.999])
    margin = 0.1 * (high - low) or 1
    x = np.linspace(low - margin, high + margin, 600)
    with styled():
        figure, canvas = new_figure(2.8)
        axes = marks.panels(
            figure, {"xlabel": label, "ylabel": "proportion at or below", "ylim": (0, 1.02)}
        )
        axes.plot(x, exact.cdf(x), color=EXACT)
        axes.plot(x, np.searchsorted(np.sort(sample), x, side="right") / len(sample), color=colour)
        marks.key(figure, {f"{len(sample):,} draws": (colour, "-"), "exact": (EXACT, "-")})
        return finish(canvas, f"Distribution function of {len(sample):,} draws, and the exact one")


def histogram(
    samples: ArrayLike, exact: Law | Callable[[float], float] | None = None, *, label: str = "x"
) -> Picture:
    """A histogram, under ``exact``: a scipy law, or a normalised density function.

    >>> from scipy import stats
    >>> histogram(stats.norm().rvs(1000, random_state=1), stats.norm())
    Histogram of 1,000 draws of x, against the exact law
    """
    if exact is not None and not hasattr(exact, "cdf"):
        checks.function("exact", exact)
    return compare(_sample("samples", samples), exact, label, ESTIMATE)


def trace(draws: ArrayLike, *, label: str = "x") -> Picture:
    """One coordinate of a chain against the step number.

    >>> trace([0.0, 0.4, 0.4, 1.1])
    Trace of x over 4 steps
    """
    values = _sample("draws", draws)
    margin = 0.05 * np.ptp(values) or 1
    limits = {"xlim": (0, len(values)), "ylim": (values.min() - margin, values.max() + margin)}
    with styled():
        figure, canvas = new_figure(2.4)
        marks.path(marks.panels(figure, {"xlabel": "step", "ylabel": label, **limits}), values)
        return finish(canvas, f"Trace of {label} over {len(values):,} steps")
