"""The explorers of chapter 6."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import qmc

from mcbook import integrate
from mcbook.explorers import Explorer, Readout, choice, ladder, sample_count, slider, versus
from mcbook.integrate import composite_rule, worst_box
from mcbook.plots import ESTIMATE, EXACT, MUTED, SERIES, WRONG, marks
from mcbook.typing import Floats


def boxes() -> Explorer:
    titles = ("Random", "Grid", "Halton", "Sobol")

    def stage(figure: Figure) -> Any:
        marks.key(figure, {"points": (ESTIMATE, "o"), "the worst box": (SERIES[1], "fill")})
        return marks.panels(figure, *(marks.unit_square(title) for title in titles))

    def draw(axes: Any, size: int, seed: int) -> Readout:
        side = (np.arange(math.isqrt(size)) + 0.5) / math.isqrt(size)
        sets = (
            np.random.default_rng(seed).random((size, 2)),
            np.array(np.meshgrid(side, side)).reshape(2, -1).T,
            integrate.halton(2, size),
            qmc.Sobol(2, scramble=False).random(1024)[:size],
        )
        readout = {}
        for panel, title, points in zip(axes, titles, sets, strict=True):
            corner, share = worst_box(points)
            marks.band(panel, [0, corner[0]], 0, corner[1], SERIES[1], 0.3)
            marks.dots(panel, points.T, ESTIMATE, marks.dot_size(4 * size), clip_on=False)
            readout[f"{title}: share − area"] = f"{share - corner.prod():+.4f}"
        return readout

    return Explorer(
        "Four point sets and their worst boxes",
        "Random, grid, Halton and Sobol points in the square. In each, the box at the origin whose "
        "proportion of the points differs most from its area is shaded.",
        {"size": ladder("Points", [4, 9, 16, 36, 64, 144, 256, 529], 64)},
        stage,
        draw,
        height=2.9,
        printed=[{"size": 16}, {"size": 256}],
    )


#: Functions on [0, 1] with integral 0. The integrand is the product of 1 + g(x_j) / j.
_FACTORS: dict[str, Any] = {
    "Smooth": lambda x: np.exp(2 * x) / math.sinh(1) / math.e - 1,
    "With a kink": lambda x: 2 * np.abs(x - 0.5**0.5) - (2 - 2**0.5),
    "With a jump": lambda x: (x < 0.5**0.5) - 0.5**0.5,
}
_RULES = ("rectangle", "midpoint", "trapezoid", "simpson", "gauss")
#: The colour, marker and line width of each. Halton's is broad, as Sobol's may lie on top of it.
_POINT_SETS = {
    "Random": (SERIES[5], "s", 1.3),
    "Halton, shifted": (SERIES[1], "D", 3.5),
    "Sobol, shifted": (SERIES[4], "^", 1.0),
    "Sobol, scrambled": (ESTIMATE, "o", 1.3),
}
_MOST, _DIMS, _REPEATS = 2**13, (1, 2, 3, 4, 6, 8, 12), 8


@lru_cache(maxsize=32)
def _rule_errors(rule: str, smoothness: str) -> tuple[Floats, Floats]:
    """Numbers of nodes on one side, and the rule's value for g, whose integral is 0."""
    panels = np.unique(np.geomspace(1, _MOST, 40).astype(int))
    rules = [composite_rule(count, rule=rule) for count in panels]
    sums = [weights @ _FACTORS[smoothness](nodes) for nodes, weights in rules]
    return np.array([len(nodes) for nodes, _ in rules], dtype=float), np.array(sums)


@lru_cache(maxsize=2)
def _point_sets(seed: int) -> dict[str, Floats]:
    """Repeated sets of points, indexed by coordinate, repeat and point."""
    rng, dim = np.random.default_rng(seed), max(_DIMS)
    scrambled = np.array([qmc.Sobol(dim, rng=rng).random(_MOST) for _ in range(_REPEATS)])
    shifts = rng.random((_REPEATS, 1, dim))
    plain = integrate.halton(dim, _MOST), qmc.Sobol(dim, scramble=False).random(_MOST)
    sets = rng.random(scrambled.shape), *((points + shifts) % 1 for points in plain), scrambled
    return {
        name: points.transpose(2, 0, 1).copy()
        for name, points in zip(_POINT_SETS, sets, strict=True)
    }


def rates() -> Explorer:
    counts = 2 ** np.arange(2, 14)
    styles = {
        rule.capitalize(): (colour, "", 1.3) for rule, colour in zip(_RULES, SERIES, strict=False)
    } | _POINT_SETS

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "evaluations n", "xscale": "log", "yscale": "log"}
        common |= {"xlim": (3, 1.2 * _MOST), "ylim": (1e-10, 3)}  # type: ignore[dict-item]
        grids, clouds = marks.panels(
            figure,
            {"title": "Grids", "ylabel": "error", **common},
            {"title": f"Point sets, over {_REPEATS} randomisations", **common},
        )
        grids.plot(counts, 0.6 / np.sqrt(counts), ":", color=EXACT, linewidth=1)
        clouds.plot(counts, 0.6 / np.sqrt(counts), ":", color=EXACT, linewidth=1)
        names = {name: (colour, marker or "-") for name, (colour, marker, _) in styles.items()}
        marks.key(figure, {**names, "slope −½": (EXACT, ":")}, columns=5)
        return grids, clouds

    def draw(axes: Any, dim: int, smoothness: str, seed: int) -> Readout:
        grids, clouds = axes
        scales, readout = 1 / np.arange(1, dim + 1), {}

        def show(panel: Any, name: str, n: Any, errors: Floats) -> None:
            colour, marker, width = styles[name]
            panel.plot(
                n, errors.clip(1e-16), color=colour, marker=marker or ".", lw=width, ms=2.5 + width
            )
            last = f"{errors[-1]:.0e}" if len(n) and errors[-1] >= 1e-10 else "< 1e-10"
            readout[name] = last if len(n) else "too costly"

        for rule in _RULES:
            nodes, sums = _rule_errors(rule, smoothness)
            within = nodes**dim <= 1.01 * _MOST
            # A product rule on a product of functions is the product of the one-dimensional rules.
            values = (1 + sums[within, None] * scales).prod(axis=1)
            show(grids, rule.capitalize(), nodes[within] ** dim, np.abs(values - 1))
        for name, points in _point_sets(seed).items():
            values = (1 + _FACTORS[smoothness](points[:dim]) * scales[:, None, None]).prod(axis=0)
            errors = (values - 1).cumsum(axis=1)[:, counts - 1] / counts
            show(clouds, name, counts, np.sqrt(np.mean(errors**2, axis=0)))
        return readout

    return Explorer(
        "Error against work",
        "The error of five grid rules and of four kinds of point set against the number of "
        "evaluations, on log scales. The grids' slopes flatten as the dimension grows.",
        {
            "dim": ladder("Dimension d", _DIMS, 2),
            "smoothness": choice("Integrand", list(_FACTORS)),
        },
        stage,
        draw,
        height=3.65,
        asked=[{"smoothness": ["With a kink", "With a jump"], "dim": [1, 4]}],
        printed=[{"dim": 1}, {"dim": 4}, {"smoothness": "With a jump"}],
    )


def high_coordinates() -> Explorer:
    halton: Any = integrate.halton(40, 5000)
    bases = [round(1 / first) for first in halton[1]]

    @lru_cache(maxsize=2)
    def scrambled(seed: int) -> Any:
        return qmc.Halton(40, rng=seed).random(5000)

    def stage(figure: Figure) -> Any:
        labels = "coordinate j", "coordinate j + 1"
        titles = "Halton", "Scrambled Halton"
        return marks.panels(figure, *(marks.unit_square(title, *labels) for title in titles))

    def draw(axes: Any, coordinate: int, samples: int, seed: int) -> Readout:
        pair = bases[coordinate - 1 : coordinate + 1]
        plain = halton[:samples, coordinate - 1 : coordinate + 1].T
        mixed = scrambled(seed)[:samples, coordinate - 1 : coordinate + 1].T
        correlations = np.corrcoef(plain)[0, 1], np.corrcoef(mixed)[0, 1]
        colours = WRONG if abs(correlations[0]) > 2 / samples**0.5 else ESTIMATE, ESTIMATE
        for panel, points, colour in zip(axes, (plain, mixed), colours, strict=True):
            marks.dots(panel, points, colour, marks.dot_size(3 * samples))
        return {
            "Bases": f"{pair[0]} and {pair[1]}",
            "Correlation": f"{correlations[0]:z.3f} (ideally 0)",
            "Scrambled": f"{correlations[1]:z.3f}",
            "Product of the bases": f"{pair[0] * pair[1]:,}",
        }

    return Explorer(
        "Halton's high coordinates",
        "Two neighbouring coordinates of Halton's sequence. With large bases the plain points lie "
        "on a few diagonal lines, while the scrambled ones fill the square.",
        {
            "coordinate": slider("Coordinate j", 1, 39, 26, 1),
            "samples": sample_count(100, 5000, 500, "Points"),
        },
        stage,
        draw,
        printed=[{"samples": 100}, {"samples": 5000}],
    )


#: Each rule's order k, and the constant before h^k max |f^(k)| in its error bound.
_BOUNDS = {
    "Midpoint": (2, 1 / 24),
    "Rectangle": (1, 1 / 2),
    "Trapezoid": (2, 1 / 12),
    "Simpson": (4, 1 / 2880),
    "Gauss": (4, 1 / 4320),
}


def rules() -> Explorer:
    counts, exact = np.array([1, 2, 4, 8, 16, 32]), 1.2 + (1 - math.cos(5)) / 5

    def wave(x: Floats) -> Floats:
        return 1.2 + np.sin(5 * x)

    def error(rule: str, panels: int) -> float:
        nodes, weights = composite_rule(panels, rule=rule.lower())
        return float(weights @ wave(nodes) - exact)

    def bound(rule: str, panels: Any) -> Any:
        order, constant = _BOUNDS[rule]
        return constant * (5 / panels) ** order

    def stage(figure: Figure, rule: str) -> Any:
        curve, errors = marks.panels(
            figure,
            {"xlabel": "x", "ylabel": "f(x)", "xlim": (-0.02, 1.02), "ylim": (0, 3)},
            {"xlabel": "panels", "ylabel": "size of the error", "xscale": "log", "yscale": "log"}
            | {"xlim": (0.8, 40), "ylim": (1e-8, 5)},
            widths=[1.4, 1],
        )
        errors.set_xticks(counts, map(str, counts))
        errors.minorticks_off()
        x = np.linspace(0, 1, 200)
        curve.plot(x, wave(x), color=EXACT)
        errors.plot(counts, [abs(error(rule, n)) for n in counts], ".-", color=ESTIMATE)
        errors.plot(counts, bound(rule, counts), "--", color=MUTED)
        entries = {"f": (EXACT, "-"), "the rule's area": (ESTIMATE, "fill")}
        marks.key(figure, {**entries, "nodes": (ESTIMATE, "o"), "error bound": (MUTED, "--")})
        return curve, errors

    def draw(axes: Any, panels: int, rule: str) -> Readout:
        curve, errors = axes
        nodes, across = composite_rule(1, rule=rule.lower())[0], np.linspace(0, 1, 30)
        lefts = np.arange(panels)
        # On each panel, the polynomial of least degree through its nodes.
        fitted = np.linalg.solve(np.vander(nodes), wave((nodes[:, None] + lefts) / panels))
        x, y = (across[:, None] + lefts) / panels, np.vander(across, len(nodes)) @ fitted
        marks.band(curve, x.T.ravel(), 0, y.T.ravel(), ESTIMATE, 0.35)
        marks.segments(curve, x[0], 0, x[0], y[0], color="white", linewidth=1)
        used = composite_rule(panels, rule=rule.lower())[0]
        marks.dots(curve, (used, wave(used)), ESTIMATE, 7 if panels < 16 else 4, zorder=3)
        marks.dots(errors, (panels, abs(error(rule, panels))), ESTIMATE, 11)
        return {
            "Integral": versus(exact + error(rule, panels), exact, ".6f"),
            "Error": f"{error(rule, panels):+.1e}",
            "Its bound": f"{bound(rule, panels):.1e}",
            "Evaluations": str(len(used)),
        }

    return Explorer(
        "Five rules on the line",
        "Left: a wave, and the area under the steps, chords or parabolas that a rule puts in its "
        "place. Right: the error against the number of panels, which ends in a falling line.",
        {"panels": ladder("Panels", counts.tolist(), 4), "rule": choice("Rule", list(_BOUNDS))},
        stage,
        draw,
        asked=[{"rule": ["Rectangle", "Trapezoid", "Simpson", "Gauss"], "panels": [2, 8]}],
        printed=[{}, {"rule": "Trapezoid"}, {"rule": "Gauss"}],
    )


EXPLORERS = {
    "quasi-boxes": boxes,
    "quasi-rates": rates,
    "quasi-high-coordinates": high_coordinates,
    "quasi-rules": rules,
}
