"""The explorers of chapter 1."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import special, stats

from mcbook import variates
from mcbook.explorers import Explorer, Readout, choice, ladder, sample_count, slider
from mcbook.plots import ESTIMATE, EXACT, SERIES, WRONG, marks
from mcbook.typing import Floats


def lattice() -> Explorer:
    def stage(figure: Figure) -> Any:
        pairs, flat = marks.panels(
            figure,
            marks.unit_square("Each output against the last", "$u_k$", "$u_{k+1}$"),
            {"title": "Histogram of N outputs", "xlabel": "u", "ylabel": "density"}
            | {"xlim": (0, 1), "ylim": (0, 3)},
            widths=[1, 1.3],
        )
        flat.axhline(1, color=EXACT)
        entries = {"full period": (ESTIMATE, "o"), "shorter": (WRONG, "o")}
        marks.key(figure, {**entries, "uniform": (EXACT, "-"), "off the scale": (WRONG, "^")})
        return pairs, flat

    def draw(axes: Any, multiplier: int, modulus: int) -> Readout:
        pairs, flat = axes
        u = variates.congruential(multiplier, 1, modulus, 2 * modulus + 1)[modulus:]
        colour = ESTIMATE if variates.has_full_period(multiplier, 1, modulus) else WRONG
        period = len(np.unique(u))
        size = max(marks.dot_size(period), 1.8)
        marks.dots(pairs, (u[:-1], u[1:]), colour, size, clip_on=False)
        marks.histogram(flat, u[1:], colour, 16)
        tall = (np.flatnonzero(marks.bin_heights(u[1:], 0, 1, 16) > 3) + 0.5) / 16
        marks.dots(flat, (tall, np.full_like(tall, 3)), colour, 7, marker="^", clip_on=False)
        # The pairs lie on the lines h u + k v = constant + integer whenever N divides h + a k.
        k = np.arange(1, modulus + 1)
        h = (multiplier * k + modulus // 2) % modulus - modulus // 2
        # A short cycle fills only part of the lattice, and may leave wider gaps.
        gap = f"{'' if period == modulus else 'at least '}{1 / np.hypot(h, k).min():.3f}"
        return {
            "Period": f"{period:,} (at most {modulus:,})",
            "Widest gap between lattice lines": gap,
            "No lattice of N points does better than": f"{(3 / 4) ** 0.25 / modulus**0.5:.3f}",
        }

    return Explorer(
        "The generator y ← (a y + 1) mod N",
        "Left: successive outputs of a congruential generator as points in the square; they form "
        "a lattice. Right: their histogram, which is flat whenever the period is full.",
        {
            "multiplier": slider("Multiplier a", 1, 129, 5, 1),
            "modulus": ladder("Modulus N", [64, 256, 1000, 1009, 1024, 4096], 1024),
        },
        stage,
        draw,
        height=3.6,
        asked=[{"multiplier": [33, 37, 45]}],
        printed=[{}, {"multiplier": 37}, {"multiplier": 129}],
    )


def randu() -> Explorer:
    triples = [
        variates.congruential(65539, 0, 2**31, 15_000).reshape(-1, 3) - 0.5,
        np.random.default_rng(0).random((5000, 3)) - 0.5,
    ]
    corners = np.array(np.meshgrid(*[[-0.5, 0.5]] * 3)).reshape(3, -1).T
    ends = np.array(
        [(a, b) for a in corners for b in corners if (b - a >= 0).all() and (b - a).sum() == 1]
    )

    def stage(figure: Figure) -> Any:
        common = {"xlim": (-0.75, 0.75), "ylim": (-0.55, 0.55), "aspect": 1}
        axes = marks.panels(
            figure, {"title": "RANDU", **common}, {"title": "numpy's PCG", **common}
        )
        for panel in axes:
            panel.set_axis_off()
        return axes

    def draw(axes: Any, angle: int) -> Readout:
        turn = np.radians(angle)
        screen = np.array([[np.cos(turn), -np.sin(turn), 0], [0, 0, 1]])
        for panel, points, colour in zip(axes, triples, (WRONG, ESTIMATE), strict=True):
            marks.dots(panel, screen @ points.T, colour, 1.7)
            (x0, y0), (x1, y1) = screen @ ends[:, 0].T, screen @ ends[:, 1].T
            marks.segments(panel, x0, y0, x1, y1, color=EXACT, linewidth=0.7)
        sight = np.array([np.sin(turn), np.cos(turn), 0])
        tilt = np.degrees(np.arcsin(abs(sight @ [9, -6, 1]) / np.sqrt(118)))
        return {"Angle between your line of sight and RANDU's planes": f"{tilt:.1f}°"}

    return Explorer(
        "Five thousand triples in a cube",
        "Two cubes of points, turning about the vertical. From one direction RANDU's points are "
        "seen to lie on fifteen planes; the other cube looks the same from every side.",
        {"angle": slider("Turn, in degrees", 0, 90, 34, 1)},
        stage,
        draw,
        asked=[{"angle": [30, 32, 33, 35, 36, 38]}],
        printed=[{}, {"angle": 38}],
    )


_MOST = 100_000
_GENERATORS = {
    "RANDU": lambda seed: variates.congruential(65539, 0, 2**31, _MOST, seed=2 * seed + 1),
    "Period 65,536": lambda seed: variates.congruential(25173, 13849, 2**16, _MOST, seed=seed),
    "Multiples of √2": lambda seed: (seed + 1 + np.arange(_MOST)) * np.sqrt(2) % 1,
    "numpy's PCG": lambda seed: np.random.default_rng(seed).random(_MOST),
}
_TESTS = ("Histogram", "Kolmogorov–Smirnov", "Pairs", "Triples")


def _p_values(u: Floats) -> list[float]:
    def serial(dim: int) -> float:
        return variates.serial_test(u, dim, min(100, int((len(u) // dim / 5.01) ** (1 / dim))))

    return [serial(1), stats.kstest(u, "uniform", method="asymp").pvalue, serial(2), serial(3)]


def tests() -> Explorer:
    counts = np.array([round(float(f"{10 ** (k / 10):.2g}")) for k in range(25, 51)])

    @lru_cache(maxsize=8)
    def outputs(generator: str, seed: int) -> Floats:
        return _GENERATORS[generator](seed)  # type: ignore[no-untyped-call,no-any-return]

    @lru_cache(maxsize=512)
    def results(generator: str, seed: int, count: int) -> list[float]:
        return _p_values(outputs(generator, seed)[:count])

    def stage(figure: Figure) -> Any:
        marked = [1e-9, 1e-6, 1e-3, 0.5, 1 - 1e-3, 1 - 1e-6, 1 - 1e-9]
        axes = marks.panels(
            figure,
            {"xlabel": "numbers tested", "ylabel": "p-value", "xscale": "log"}
            | {"yticks": special.ndtri(marked), "xlim": (300, 1.1 * _MOST), "ylim": (-6.4, 6.4)}
            | {
                "yticklabels": [
                    "≤ 10⁻⁹",
                    "10⁻⁶",
                    "10⁻³",
                    "0.5",
                    "1 − 10⁻³",
                    "1 − 10⁻⁶",
                    "≥ 1 − 10⁻⁹",
                ]
            },
        )
        axes.axhspan(*special.ndtri([1e-3, 1 - 1e-3]), color="#eeeeee")
        entries = {
            name: (colour, m) for name, colour, m in zip(_TESTS, SERIES, "os^D", strict=False)
        }
        marks.key(figure, {**entries, "unremarkable": ("#dddddd", "fill")})
        return axes

    def draw(axes: Any, samples: int, generator: str, seed: int) -> Readout:
        tried = [*(n for n in counts[::2].tolist() if n < samples), samples]
        table = np.array([results(generator, seed, n) for n in tried])
        # The markers alternate in size, so that two tests at the same edge can both be seen.
        for column, colour, marker, size in zip(table.T, SERIES, "os^D", (9, 4) * 2, strict=False):
            scores = special.ndtri(np.clip(column, 1e-9, 1 - 1e-9))
            axes.plot(tried, scores, color=colour, marker=marker, markersize=size, linewidth=1.1)
        return {
            name: "p < 0.0001" if p < 1e-4 else "p > 0.9999" if p > 1 - 1e-4 else f"p = {p:.4f}"
            for name, p in zip(_TESTS, table[-1], strict=True)
        }

    return Explorer(
        "Four tests, as the evidence grows",
        "The p-values of four tests against the number of outputs tested. A good generator stays "
        "in the central band; each bad one leaves it, downwards or upwards.",
        {
            "samples": sample_count(320, _MOST, 5000),
            "generator": choice("Generator", list(_GENERATORS)),
        },
        stage,
        draw,
        asked=[
            {"generator": ["Period 65,536"], "samples": [1000, 25_000, 50_000, 63_000, 100_000]},
            {"generator": ["numpy's PCG"], "seed": [1, 2]},
        ],
        printed=[
            {},
            {"generator": "Period 65,536", "samples": 63000},
            {"generator": "Multiples of √2"},
            {"generator": "numpy's PCG"},
        ],
    )


EXPLORERS = {"random-lattice": lattice, "random-randu": randu, "random-tests": tests}
