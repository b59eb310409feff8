"""The explorers of chapter 9 on finite and countable spaces."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook import markov
from mcbook.explorers import Explorer, Readout, sample_count, slider, versus
from mcbook.markov import holding_walk
from mcbook.plots import ESTIMATE, EXACT, MUTED, WRONG, marks


def balance() -> Explorer:
    target = np.array([3, 2, 1]) / 6
    higher, lower, places = np.array([0, 0, 1]), np.array([1, 2, 2]), np.arange(3)

    def stage(figure: Figure) -> Any:
        flows, law = marks.panels(
            figure,
            {
                "title": "Flows, if the walker's law is the target",
                "ylabel": "probability a step",
                "xticks": np.c_[places - 0.2, places + 0.2].ravel(),
                "xticklabels": ["A→B", "B→A", "A→C", "C→A", "B→C", "C→B"],
                "xlim": (-0.55, 2.55),
                "yticks": [0, 0.05, 0.1, 0.15],
                "ylim": (0, 0.18),
            },
            {
                "title": "Where the walker really spends its time",
                "ylabel": "probability",
                "xticks": places,
                "xticklabels": list("ABC"),
                "xlim": (-0.55, 2.55),
                "ylim": (0, 1),
            },
            widths=[1.15, 1],
        )
        marks.bars(flows, places + 0.2, target[lower] / 3, MUTED, 0.36)
        marks.levels(law, places, target)
        entries = {"flow back": (MUTED, "fill"), "matches": (ESTIMATE, "fill")}
        marks.key(figure, {**entries, "does not match": (WRONG, "fill"), "target": (EXACT, "-")})
        return flows, law

    def draw(axes: Any, a_to_b: float, a_to_c: float, b_to_c: float) -> Readout:
        flows, law = axes
        matrix = np.full((3, 3), 1 / 3)
        matrix[higher, lower] *= [a_to_b, a_to_c, b_to_c]
        matrix += np.diag(1 - matrix.sum(axis=1))
        stationary = markov.MarkovChain(matrix).stationary
        down = target[higher] * matrix[higher, lower]
        # The sliders stop at hundredths, so 2/3 and 1/3 can only be approached.
        level = np.abs(down - target[lower] / 3) < 0.0009
        marks.bars(flows, places[level] - 0.2, down[level], ESTIMATE, 0.36)
        marks.bars(flows, places[~level] - 0.2, down[~level], WRONG, 0.36)
        on_target = np.abs(stationary - target).max() < 0.003
        marks.bars(law, places, stationary, ESTIMATE if on_target else WRONG)
        shares = zip("ABC", stationary, target, strict=True)
        times = {f"Time in {name}": versus(p, goal, word="target") for name, p, goal in shares}
        return {**times, "Pairs in balance": f"{level.sum()} of 3"}

    return Explorer(
        "Balance the flows by hand",
        "Left: the probability that flows each way between each pair of three states. "
        "Right: the chain's stationary law as bars, against the target 1/2, 1/3, 1/6.",
        {
            "a_to_b": slider("Accept A → B with probability", 0.0, 1.0, 1.0, 0.01),
            "a_to_c": slider("Accept A → C with probability", 0.0, 1.0, 1.0, 0.01),
            "b_to_c": slider("Accept B → C with probability", 0.0, 1.0, 1.0, 0.01),
        },
        stage,
        draw,
        asked=[{"a_to_b": [0.67], "a_to_c": [0.33, 0], "b_to_c": [0.5]}],
        printed=[{}, {"a_to_b": 0.67, "a_to_c": 0.33, "b_to_c": 0.5}, {"a_to_c": 0}],
    )


def refusals() -> Explorer:
    # Beyond 40 these Poisson laws have less mass than a float can tell from none.
    states, shown = np.arange(40), np.arange(10)
    walk = holding_walk(40).matrix

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "state", "xticks": shown, "xlim": (-0.6, 9.6), "ylim": (0, 0.85)}
        marks.key(figure, marks.RIGHT_AND_WRONG | {"Poisson law": (EXACT, "-")})
        return marks.panels(
            figure,
            {"title": "Every step recorded", "ylabel": "frequency", **common},
            {"title": "Only accepted moves recorded", **common},
        )

    def draw(axes: Any, mean: float, samples: int, seed: int) -> Readout:
        target = stats.poisson.pmf(states, mean)
        chain = markov.metropolis_chain(target, walk)
        path = chain.simulate(samples, 1, rng=seed)
        every, moved = path[1:], path[1:][path[1:] != path[:-1]]
        for panel, kept, colour in zip(axes, (every, moved), (ESTIMATE, WRONG), strict=True):
            marks.bars(panel, shown, marks.bin_heights(kept, -0.5, 9.5, 10), colour)
            marks.levels(panel, shown, target[shown])
        leaving = target * (1 - chain.matrix.diagonal())
        return {
            "Mean of every step": versus(every.mean(), mean),
            "Mean of accepted moves": versus(
                moved.mean(), states @ leaving / leaving.sum(), word="tends to"
            ),
            "Acceptance rate": versus(len(moved) / samples, leaving.sum()),
        }

    return Explorer(
        "A rejection counts",
        "Two histograms of one Metropolis walk. With every step recorded it matches the Poisson "
        "law; with accepted moves alone it has too few zeros.",
        {
            "mean": slider("Poisson mean λ", 0.2, 4.0, 0.5, 0.1),
            "samples": sample_count(100, 100_000, 10_000),
        },
        stage,
        draw,
        asked=[{"mean": [4], "samples": [100_000]}],
        printed=[{"samples": 100000}, {"mean": 4, "samples": 100000}],
    )


EXPLORERS = {"metropolis-balance": balance, "metropolis-refusals": refusals}
