"""The explorers of chapter 3."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook import variates
from mcbook.explorers import Explorer, Readout, choice, sample_count, slider, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, WRONG, marks
from mcbook.typing import Floats


def _gamma(x: Floats) -> Floats:
    return x**2 * np.exp(-x) / 2


def envelope() -> Explorer:
    grid, trials, heights = np.linspace(0, 40, 2001), 30_000, ["under the envelope", "on [0, 0.3]"]

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "x", "xlim": (0, 12)}
        axes = marks.panels(
            figure,
            {"title": "The first 1,000 proposals", "ylabel": "height", "ylim": (0, 0.7), **common},
            {"title": "All accepted points", "ylabel": "density", "ylim": (0, 0.42), **common},
            widths=[1.5, 1],
        )
        for panel in axes:
            panel.plot(grid, _gamma(grid), color=EXACT)
        entries = {
            "target": (EXACT, "-"),
            "envelope M q": (PROPOSAL, "-"),
            "rejected": (MUTED, "o"),
        }
        entries |= {"accepted": (ESTIMATE, "o"), "accepted, wrong law": (WRONG, "o")}
        marks.key(figure, {**entries, "off the scale": (MUTED, "^")})
        return axes

    def draw(axes: Any, bound: float, mean: float, height: str, seed: int) -> Readout:
        darts, result = axes
        first, second = np.random.default_rng(seed).random((2, trials))
        x, proposal = -mean * np.log(1 - first), np.exp(-grid / mean) / mean
        proper = height == heights[0]
        y = second * (bound * np.exp(-x / mean) / mean if proper else 0.3)
        kept = y < _gamma(x)
        least = 2 * mean**3 / (math.e * (mean - 1)) ** 2
        colour = ESTIMATE if proper and bound >= least else WRONG
        for chosen, shade in ((~kept, "#b0b0b0"), (kept, colour)):
            marks.dots(darts, (x[:1000][chosen[:1000]], y[:1000][chosen[:1000]]), shade, 3)
        high = x[:1000][y[:1000] > 0.7]
        marks.dots(darts, (high, np.full_like(high, 0.7)), MUTED, 5, marker="^", clip_on=False)
        darts.plot(grid, bound * proposal, color=PROPOSAL)
        marks.histogram(result, x[kept], colour, 48)
        density = (
            np.minimum(proposal, _gamma(grid) / bound) if proper else proposal * _gamma(grid) / 0.3
        )
        return {
            "Least valid M": f"{least:.3f}",
            "Acceptance rate": versus(kept.mean(), np.trapezoid(density, grid)),
            "Mean": versus(x[kept].mean(), 3, ".2f", "target"),
            "Variance": versus(x[kept].var(), 3, ".2f", "target"),
        }

    return Explorer(
        "Gamma(3) under an exponential envelope",
        "Left: points thrown under an exponential envelope; those under the Gamma density are "
        "kept. Right: their histogram, which is wrong if the envelope dips below the density.",
        {
            "bound": slider("Constant M", 0.5, 4.0, 2.5, 0.05),
            "mean": slider("Proposal's mean", 1.5, 8.0, 3.0, 0.1),
            "height": choice("Height uniform", heights),
        },
        stage,
        draw,
        asked=[{"bound": [1.85], "mean": [2, 4]}],
        printed=[{"bound": 4}, {"bound": 1.85}, {"bound": 1}, {"height": "on [0, 0.3]"}],
    )


def disc() -> Explorer:
    titles = ("Rejection from the square", "Radius U", "Radius √U")

    def stage(figure: Figure) -> Any:
        common = {"xlim": (-1.02, 1.02), "ylim": (-1.02, 1.02), "aspect": 1}
        common |= {"xticks": [-1, 0, 1], "yticks": [-1, 0, 1], "xlabel": "x"}
        axes = marks.panels(figure, *({"title": title, **common} for title in titles))
        axes[0].set_ylabel("y")
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
        for panel in axes:
            for radius, style in ((1, "-"), (0.5, "--")):
                panel.plot(radius * circle.real, radius * circle.imag, style, color=EXACT, lw=1)
        return axes

    def draw(axes: Any, samples: int, seed: int) -> Readout:
        square = 2 * np.random.default_rng(seed).random((samples, 2)).T - 1
        inside = np.hypot(*square) < 1
        right = variates.uniform_disc(samples, rng=seed).T
        clouds = (square[:, inside], right * np.hypot(*right), right)
        size = marks.dot_size(4 * samples)
        marks.dots(axes[0], square[:, ~inside], "#c0c0c0", size)
        for panel, cloud, colour in zip(axes, clouds, (ESTIMATE, WRONG, ESTIMATE), strict=True):
            marks.dots(panel, cloud, colour, size)
        return {
            f"{title}: share within ½": versus(np.mean(np.hypot(*cloud) < 0.5), 0.25)
            for title, cloud in zip(titles, clouds, strict=True)
        }

    return Explorer(
        "The disc in three ways",
        "Three clouds of points in the unit disc. The outer two are even; the middle one, made "
        "with a uniform radius, crowds at the centre.",
        {"samples": sample_count(100, 10_000, 2000)},
        stage,
        draw,
    )


def box_muller() -> Explorer:
    def stage(figure: Figure) -> Any:
        line = {"xlim": (-4, 4), "xlabel": "x"}
        axes = marks.panels(
            figure,
            marks.unit_square("Two uniforms", "u", "v"),
            {"title": "Their image", "ylabel": "y", "ylim": (-4, 4), "aspect": 1, **line},
            {"title": "First coordinate", "ylabel": "density", "ylim": (0, 0.6), **line},
        )
        x = np.linspace(-4, 4, 200)
        axes[2].plot(x, stats.norm.pdf(x), color=EXACT)
        return axes

    def draw(axes: Any, strip: float, samples: int, seed: int) -> Readout:
        square, plane, margin = axes
        points = variates.box_muller(2 * samples, rng=seed).reshape(-1, 2).T
        u = 1 - np.exp(-np.square(points).sum(axis=0) / 2)
        uniforms = np.array([u, np.arctan2(points[1], points[0]) / (2 * np.pi) % 1])
        lit, size = (strip <= u) & (u < strip + 0.1), marks.dot_size(4 * samples)
        for panel, cloud in ((square, uniforms), (plane, points)):
            marks.dots(panel, cloud[:, ~lit], SERIES[3], size)
            marks.dots(panel, cloud[:, lit], SERIES[4], 1.2 * size)
        marks.histogram(margin, points[0], bins=32)
        inner, outer = (
            f"{math.sqrt(-2 * math.log(1 - t)):z.2f}" if t < 0.999 else "∞"
            for t in (strip, strip + 0.1)
        )
        return {
            "The strip becomes the ring": f"{inner} ≤ radius < {outer}",
            "Proportion in it": versus(lit.mean(), 0.1),
            "Variance of x": versus(points[0].var(), 1, ".2f"),
            "Correlation of x and y": versus(stats.pearsonr(*points).statistic, 0, ".2f"),
        }

    return Explorer(
        "Box and Muller's map",
        "Uniform points in a square, their image in the plane, and its Gaussian histogram. A dark "
        "vertical strip of the square becomes a ring.",
        {
            "strip": slider("Strip begins at u", 0.0, 0.9, 0.7, 0.05),
            "samples": sample_count(100, 10_000, 2000),
        },
        stage,
        draw,
        printed=[{"strip": 0.3}, {"strip": 0.9}],
    )


def dimension() -> Explorer:
    trials, dims = 50_000, np.arange(1, 21)
    exact = np.array([math.pi ** (d / 2) / math.gamma(d / 2 + 1) / 2**d for d in dims.tolist()])

    def stage(figure: Figure) -> Any:
        distances, rates = marks.panels(
            figure,
            {
                "title": "Points of the cube",
                "xlabel": "distance from the centre",
                "ylabel": "density",
            }
            | {"xlim": (0, 4), "ylim": (0, 2)},
            {"title": "Proportion inside the ball", "xlabel": "dimension d", "yscale": "log"}
            | {"xticks": [1, 5, 10, 15, 20], "xlim": (0.5, 20.5), "ylim": (1e-8, 2)},
        )
        distances.axvline(1, color=EXACT, linestyle="--", linewidth=1)
        rates.plot(dims, exact, color=EXACT)
        entries = {"accepted": (ESTIMATE, "fill"), "rejected": (MUTED, "fill")}
        marks.key(figure, {**entries, "exact": (EXACT, "-")})
        return distances, rates

    def draw(axes: Any, dim: int, seed: int) -> Readout:
        distances, rates = axes
        squares = np.square(np.random.default_rng(seed).random((dim, trials))).cumsum(axis=0)
        heights, centres = (
            marks.bin_heights(np.sqrt(squares[-1]), 0, 4, 64),
            np.arange(0.5, 64) / 16,
        )
        marks.bars(distances, centres[:16], heights[:16], ESTIMATE, 1 / 16)
        marks.bars(distances, centres[16:], heights[16:], MUTED, 1 / 16)
        hits = (squares < 1).sum(axis=1)
        marks.dots(rates, (dims[:dim][hits > 0], hits[hits > 0] / trials), ESTIMATE, 7)
        return {
            f"Accepted out of {trials:,}": versus(
                hits[-1], trials * exact[dim - 1], ",.5g", "expected"
            ),
            "Trials for one point": f"{1 / exact[dim - 1]:,.1f}",
        }

    return Explorer(
        "A ball in a cube",
        "Left: the distances of a cube's points from its centre, which drift beyond 1 as the "
        "dimension grows. Right: the proportion inside the ball falls faster than exponentially.",
        {"dim": slider("Dimension d", 1, 20, 5, 1)},
        stage,
        draw,
        printed=[{"dim": 10}, {"dim": 20}],
    )


def region() -> Explorer:
    most = 60

    def stage(figure: Figure) -> Any:
        entries = {"kept": (ESTIMATE, "o"), "rejected": (MUTED, "o"), "exact": (EXACT, "-")}
        marks.key(figure, {**entries, f"{most} trials or more": (ESTIMATE, ">")})
        return marks.panels(
            figure,
            {"xlabel": "x", "ylabel": "y", "aspect": 1, "xticks": [-1, 0, 1], "yticks": [-1, 0, 1]}
            | {"xlim": (-1.03, 1.03), "ylim": (-1.03, 1.03)},
            {"xlabel": "trials for one point", "ylabel": "frequency", "yscale": "log"}
            | {"xlim": (0, most), "ylim": (1e-4, 1.2)},
            widths=[1, 1.4],
        )

    def draw(axes: Any, power: float, trials: int, seed: int) -> Readout:
        plane, waits = axes
        points = np.random.default_rng(seed).uniform(-1, 1, (trials, 2))
        inside = np.sum(np.abs(points) ** power, axis=1) < 1
        for kept, colour in ((~inside, MUTED), (inside, ESTIMATE)):
            marks.dots(plane, points[kept].T, colour, marks.dot_size(trials))
        angles = np.linspace(0, 2 * np.pi, 401)
        circle = np.array([np.cos(angles), np.sin(angles)])
        plane.plot(*(np.sign(circle) * np.abs(circle) ** (2 / power)), color=EXACT, linewidth=1)
        share, counts = math.gamma(1 + 1 / power) ** 2 / math.gamma(1 + 2 / power), np.r_[1:most]
        gaps = np.diff(np.flatnonzero(inside), prepend=-1)
        seen = marks.bin_heights(gaps, 0.5, most - 0.5, len(counts))
        marks.dots(waits, (counts[seen > 0], seen[seen > 0]), ESTIMATE, 5)
        if np.any(gaps >= most):
            marks.dots(waits, (most, np.mean(gaps >= most)), ESTIMATE, 8, marker=">", clip_on=False)
        waits.plot(counts, share * (1 - share) ** (counts - 1), color=EXACT, linewidth=1)
        return {
            "Points kept": f"{inside.sum():,} of {trials:,}",
            "Area": versus(4 * inside.mean(), 4 * share),
            "Mean trials for one point": versus(trials / max(inside.sum(), 1), 1 / share, ".2f"),
            "Most trials for one point": str(gaps.max(initial=0)),
        }

    return Explorer(
        "The region |x|ᵃ + |y|ᵃ < 1",
        "Left: uniform points of a square, of which those inside a star or a rounded shape are "
        "kept. Right: the number of trials from one kept point to the next, which is geometric.",
        {
            "power": slider("Exponent a", 0.3, 3.0, 0.5, 0.1),
            "trials": sample_count(500, 20_000, 4000, "Trials"),
        },
        stage,
        draw,
        asked=[{"power": [1, 2]}],
        printed=[{}, {"power": 0.3}],
    )


EXPLORERS = {
    "rejection-envelope": envelope,
    "rejection-disc": disc,
    "rejection-box-muller": box_muller,
    "rejection-dimension": dimension,
    "rejection-region": region,
}
