"""The explorers of chapter 2."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook import variates
from mcbook.explorers import Explorer, Readout, choice, sample_count, slider, timeline, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, WRONG, marks
from mcbook.typing import Floats
from mcbook.variates import AliasTable


def _gapped_cdf(x: Floats) -> Floats:
    return np.where(x < 0, 0, 1 - np.exp(-np.maximum(x - 1, 0)) / 2)


def _gapped_quantile(u: Floats) -> Floats:
    return np.where(u <= 0.5, 0, 1 - np.log(2 - 2 * u))


_BINOMIAL = stats.binom(5, 0.4)
#: The distribution function, the quantile function, and the stretch of the line to show.
_LAWS: dict[str, tuple[Any, Any, tuple[float, float]]] = {
    "Exponential": (stats.expon.cdf, lambda u: -np.log(1 - u), (-1, 5)),
    "Cauchy": (stats.cauchy.cdf, lambda u: np.tan(np.pi * (u - 0.5)), (-6, 6)),
    "Binomial(5, 0.4)": (
        _BINOMIAL.cdf,
        lambda u: np.searchsorted(_BINOMIAL.cdf(range(6)), u),
        (-1, 6),
    ),
    "An atom and a gap": (_gapped_cdf, _gapped_quantile, (-1, 5)),
}


def _mark_tall(axes: Any, centres: Floats, heights: Floats, colour: str) -> None:
    """A triangle on each bar that the top of the axes cuts off."""
    top = axes.get_ylim()[1]
    tall = centres[heights > top]
    marks.dots(axes, (tall, np.full_like(tall, top)), colour, 7, marker="^", clip_on=False)


def carry() -> Explorer:
    def bins(law: str) -> Floats:
        low, high = _LAWS[law][2]
        return np.arange(low, high + 0.2, 0.25)

    def columns(law: str) -> list[tuple[Any, Floats, float]]:
        """Which bins, where, and how wide. A bin that ends at an atom is a thin bar on it."""
        cdf, ends = _LAWS[law][0], bins(law)[1:]
        atom = cdf(ends) - cdf(ends - 1e-9) > 1e-6
        spread = ~atom & (cdf(ends) > cdf(ends - 0.25))
        return [(atom, ends[atom], 0.08), (spread, ends[spread] - 0.125, 0.25)]

    def stage(figure: Figure, law: str) -> Any:
        cdf, _, window = _LAWS[law]
        edges = bins(law)
        masses = np.diff(cdf(edges))
        curve, result = marks.panels(
            figure,
            {"title": "Across to F, then down", "xlabel": "x", "ylabel": "u"}
            | {"xlim": window, "ylim": (0, 1.02)},
            {"title": "Where the draws land", "xlabel": "x", "ylabel": "proportion in each bin"}
            | {"xlim": window, "ylim": (0, 1.5 * masses.max())},
        )
        x = np.linspace(*window, 1500)
        heights = cdf(x)
        curve.plot(
            x, np.where(np.diff(heights, prepend=heights[0]) > 0.008, np.nan, heights), color=EXACT
        )
        for chosen, centres, width in columns(law):
            marks.levels(result, centres, masses[chosen], width=width)
        entries = {"the first uniforms": (PROPOSAL, "-"), "draws": (ESTIMATE, "fill")}
        marks.key(figure, {**entries, "exact": (EXACT, "-"), "off the scale": (ESTIMATE, "^")})
        return curve, result

    def draw(axes: Any, samples: int, law: str, seed: int) -> Readout:
        curve, result = axes
        cdf, quantile, window = _LAWS[law]
        u = variates.inversion(lambda u: u, samples, rng=seed)
        x, edges = quantile(u), bins(law)
        marks.segments(curve, window[0], u[:40], x[:40], u[:40], color=PROPOSAL, linewidth=0.7)
        marks.segments(curve, x[:40], u[:40], x[:40], 0, color=ESTIMATE, linewidth=0.7)
        marks.dots(curve, (x[:40], 0 * u[:40]), ESTIMATE, 5)
        for edge, beyond, marker in zip(window, (np.less, np.greater), "<>", strict=True):
            gone = u[:40][beyond(x[:40], edge)]
            marks.dots(
                curve, (np.full_like(gone, edge), gone), size=7, marker=marker, clip_on=False
            )
        shares = np.diff(np.searchsorted(np.sort(x), edges, side="right")) / samples
        for chosen, centres, width in columns(law):
            marks.bars(result, centres, shares[chosen], width=width)
            _mark_tall(result, centres, shares[chosen], ESTIMATE)
        return {f"P(X ≤ {t})": versus(np.mean(x <= t), cdf(np.float64(t))) for t in (0, 1, 2)}

    return Explorer(
        "Uniforms carried through a distribution function",
        "Left: uniform heights are carried across to the graph of the distribution function and "
        "down to the axis. Right: the histogram of where they land, against the exact law.",
        {"samples": sample_count(10, 100_000, 20), "law": choice("Law", list(_LAWS))},
        stage,
        draw,
        asked=[{"law": ["Cauchy", "An atom and a gap"], "samples": [100, 10_000]}],
        printed=[
            {},
            {"law": "An atom and a gap", "samples": 100},
            {"law": "Cauchy", "samples": 100},
        ],
    )


_WEIGHTS = np.array([0.5, 0.1, 0.2, 0.2])
_TOPS = np.cumsum(_WEIGHTS)
#: The law, the stretch to show, and a right and a wrong formula.
_SLIPS: dict[str, tuple[Any, tuple[float, float], dict[str, Any]]] = {
    "Exponential of rate 2": (
        stats.expon(scale=0.5),
        (0, 4),
        {
            "−log(1 − u) / 2": lambda u: -np.log(1 - u) / 2,
            "−2 log(1 − u)": lambda u: -2 * np.log(1 - u),
        },
    ),
    "Cauchy": (
        stats.cauchy(),
        (-4, 4),
        {"tan(π(u − ½))": _LAWS["Cauchy"][1], "tan(u − ½)": lambda u: np.tan(u - 0.5)},
    ),
    "Tower": (
        stats.rv_discrete(values=(range(4), _WEIGHTS)),
        (-0.5, 3.5),
        {
            "The first top above u": lambda u: np.searchsorted(_TOPS, u),
            "The last top below u": lambda u: (np.searchsorted(_TOPS, u) - 1) % 4,
        },
    ),
}


def slips() -> Explorer:
    def stage(figure: Figure, law: str) -> Any:
        exact, window, formulas = _SLIPS[law]
        top = 2.1 if law.startswith("Exp") else 1.05
        common = {"xlabel": "x", "xlim": window, "ylim": (0, top)}
        axes = marks.panels(figure, *({"title": title, **common} for title in formulas))
        axes[0].set_ylabel("probability" if law == "Tower" else "density")
        x = np.linspace(*window, 300)
        for panel in axes:
            if law == "Tower":
                marks.levels(panel, range(4), _WEIGHTS, width=1)
                panel.set_xticks(range(4))
            else:
                panel.plot(x, exact.pdf(x), color=EXACT)
        marks.key(
            figure, marks.RIGHT_AND_WRONG | {"target": (EXACT, "-"), "off the scale": (MUTED, "^")}
        )
        return axes

    def draw(axes: Any, samples: int, law: str, seed: int) -> Readout:
        exact, (low, high), formulas = _SLIPS[law]
        readout, bins = {}, 4 if law == "Tower" else 48
        centres = low + (np.arange(bins) + 0.5) * (high - low) / bins
        for panel, (title, formula), colour in zip(
            axes, formulas.items(), (ESTIMATE, WRONG), strict=True
        ):
            x = variates.inversion(formula, samples, rng=seed)
            marks.histogram(panel, x, colour, bins)
            _mark_tall(panel, centres, marks.bin_heights(x, low, high, bins), MUTED)
            readout[f"P(X ≤ 1) by {title[0].lower()}{title[1:]}"] = versus(
                np.mean(x <= 1), exact.cdf(1)
            )
        return readout

    return Explorer(
        "Three slips of the pen",
        "Two histograms made from the same uniforms, by a right formula and by a slightly wrong "
        "one, each under the target law.",
        {"samples": sample_count(10, 100_000, 2000), "law": choice("Law", list(_SLIPS))},
        stage,
        draw,
        asked=[{"law": ["Cauchy", "Tower"], "samples": [20, 100, 500]}],
        printed=[{}, {"law": "Cauchy", "samples": 100}, {"law": "Tower", "samples": 500}],
    )


_TABLES = {
    "0.5, 0.1, 0.2, 0.2": [5, 1, 2, 2],
    "10, 10, 1, 1": [10, 10, 1, 1],
    "6, 1, 5, 0, 9, 3": [6, 1, 5, 0, 9, 3],
}


def alias() -> Explorer:
    def stage(figure: Figure, weights: str) -> Any:
        size = len(_TABLES[weights])
        axes = marks.panels(
            figure,
            {"xlabel": "column", "ylabel": "height", "xticks": range(size)}
            | {"xlim": (-0.6, size - 0.4), "ylim": (0, 2.4)},
        )
        axes.axhline(1, color=EXACT, linestyle="--", linewidth=1)
        marks.key(figure, {f"outcome {k}": (SERIES[k], "fill") for k in range(size)})
        return axes

    def draw(axes: Any, step: int, weights: str) -> Readout:
        law = np.array(_TABLES[weights]) / sum(_TABLES[weights])
        heights = (law * len(law)).tolist()
        poured = AliasTable(_TABLES[weights]).pourings[:step]
        for column, donor in poured:
            heights[donor] = (heights[donor] + heights[column]) - 1
        pieces = [(k, k, 0.0, height) for k, height in enumerate(heights)]
        pieces += [(k, donor, heights[k], 1 - heights[k]) for k, donor in poured]
        areas = np.zeros(len(law))
        for column, outcome, bottom, height in pieces:
            marks.bars(axes, [column], height, SERIES[outcome], 0.9, bottom)
            if height > 0.14:
                axes.text(column, bottom + min(height, 1) / 2, outcome, ha="center", va="center")
            areas[outcome] += height / len(law)
        level = sum(abs(h - 1) < 1e-9 or k in dict(poured) for k, h in enumerate(heights))
        return {
            "Latest move": "from column {1} to column {0}".format(*poured[-1])
            if poured
            else "none",
            "Level columns": f"{level} of {len(law)}",
            "Each outcome's share of the area": ", ".join(f"{area:.2f}" for area in areas),
        }

    return Explorer(
        "Building an alias table",
        "One column for each outcome. At each step a short column is filled to height 1 from a "
        "tall one, until all are level and none holds more than two outcomes.",
        {
            "step": timeline("Step", 5, 1, per_second=0.8),
            "weights": choice("Weights", list(_TABLES)),
        },
        stage,
        draw,
        asked=[{"weights": ["10, 10, 1, 1", "6, 1, 5, 0, 9, 3"], "step": [0, 2, 3, 4, 5]}],
        printed=[
            {"weights": "6, 1, 5, 0, 9, 3", "step": 0},
            {"weights": "6, 1, 5, 0, 9, 3", "step": 2},
            {"weights": "6, 1, 5, 0, 9, 3", "step": 5},
        ],
    )


def darts() -> Explorer:
    outcomes = np.arange(4)

    def stage(figure: Figure) -> Any:
        entries = {f"outcome {k}": (SERIES[k], "fill") for k in range(4)}
        marks.key(figure, {**entries, "a dart that misses": (MUTED, "o")})
        box = {"title": "Side by side, in a box", "xlabel": "outcome", "xticks": outcomes}
        return marks.panels(
            figure,
            {**box, "ylabel": "probability", "xlim": (-0.55, 3.55), "ylim": (0, 1.01)},
            {"title": "The tower", "ylabel": "u", "xticks": [], "xlim": (-1, 1), "ylim": (0, 1.01)},
            widths=[2.6, 1],
        )

    def draw(axes: Any, first: float, throws: int, seed: int) -> Readout:
        box, tower = axes
        law = np.r_[first, (1 - first) * np.array([1, 2, 2]) / 5]
        across, up = np.random.default_rng(seed).random((throws, 2)).T
        column, height, tops = (4 * across).astype(int), up * law.max(), law.cumsum()
        hit, storey = height < law[column], np.searchsorted(tops, up, side="right")
        size = marks.dot_size(throws)
        box.plot([-0.5, -0.5, 3.5, 3.5], law.max() * np.array([0, 1, 1, 0]), color=EXACT, lw=1)
        marks.dots(box, (4 * across[~hit] - 0.5, height[~hit]), MUTED, size)
        for k, colour in enumerate(SERIES[:4]):
            marks.band(box, [k - 0.5, k + 0.5], 0, law[k], colour, 0.3)
            marks.band(tower, [-0.5, 0.5], tops[k] - law[k], tops[k], colour, 0.3)
            mine = hit & (column == k)
            marks.dots(box, (4 * across[mine] - 0.5, height[mine]), colour, size)
            marks.dots(tower, (across[storey == k] - 0.5, up[storey == k]), colour, size)
        return {
            "Box: throws for one draw": versus(throws / max(hit.sum(), 1), 4 * law.max(), ".2f"),
            "Box: share of outcome 0": versus(np.mean(column[hit] == 0), first, ".2f"),
            "Tower: share of outcome 0": versus(np.mean(storey == 0), first, ".2f"),
        }

    return Explorer(
        "Darts at a box, and at a tower",
        "Left: four bars in a box as high as the tallest, with darts that hit and darts that miss. "
        "Right: the same bars stacked into a tower, where every dart hits one of them.",
        {
            "first": slider("Probability of outcome 0", 0.05, 0.95, 0.5, 0.05),
            "throws": sample_count(50, 10_000, 2000, "Darts"),
        },
        stage,
        draw,
        printed=[{"first": 0.3}, {"first": 0.9}],
    )


EXPLORERS = {
    "inversion-carry": carry,
    "inversion-slips": slips,
    "inversion-alias": alias,
    "inversion-darts": darts,
}
