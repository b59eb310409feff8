"""The explorers of chapter 7."""

import re
import reprlib
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook import markov
from mcbook.explorers import (
    Explorer,
    Readout,
    choice,
    compiled,
    log_slider,
    sample_count,
    text_box,
    timeline,
    versus,
)
from mcbook.plots import ESTIMATE, EXACT, WRONG, marks
from mcbook.typing import Floats


@compiled
def _throw(redraw: bool, reach: float, throws: int, rng: np.random.Generator) -> Floats:
    points, x, y = np.empty((2, throws)), 0.0, 0.0
    for k in range(throws):
        while True:
            u, v = x + reach * (2 * rng.random() - 1), y + reach * (2 * rng.random() - 1)
            inside = abs(u) <= 1 and abs(v) <= 1
            if inside:
                x, y = u, v
            if inside or not redraw:
                break
        points[0, k], points[1, k] = x, y
    return points


def pebble() -> Explorer:
    titles = ("Stay", "Redraw", "Walk outside", "The same, on a torus")

    def stage(figure: Figure) -> Any:
        common = {"xlim": (-1, 1), "ylim": (-1, 1), "aspect": 1, "xticks": [], "yticks": []}
        axes = marks.panels(figure, *({"title": title, **common} for title in titles))
        for panel in axes:
            panel.spines[:].set_visible(True)
            panel.plot(
                [-0.8, 0.8, 0.8, -0.8, -0.8], [-0.8, -0.8, 0.8, 0.8, -0.8], ":", color=EXACT, lw=1
            )
        figure.supxlabel(
            "Darker cells hold more of the kept pebbles; the darkest, twice their proportion or "
            "more",
            fontsize=10.5,
        )
        return axes

    def draw(axes: Any, samples: int, reach: float, seed: int) -> Readout:
        free = np.random.default_rng(seed).uniform(-reach, reach, (samples, 2)).cumsum(axis=0).T
        clouds = [
            _throw(rule, reach, samples, np.random.default_rng(seed)) for rule in (False, True)
        ]
        clouds += [each[:, np.maximum(*np.abs(each)) <= 1] for each in (free, (free + 2) % 4 - 2)]
        readout = {}
        for panel, title, cloud in zip(axes, titles, clouds, strict=True):
            cells, kept = np.minimum((cloud + 1) * 5, 9).astype(int), cloud.shape[1]
            density = np.bincount(10 * cells[1] + cells[0], minlength=100) * 100 / max(kept, 1)
            # From a reach of 2, a redrawn throw is uniform on the whole field.
            shades = "Oranges" if title == "Redraw" and reach < 2 else "Blues"
            panel.imshow(density.reshape(10, 10), shades, vmin=0, vmax=2, extent=(-1, 1, -1, 1))
            border = np.count_nonzero(np.maximum(*np.abs(cloud)) > 0.8) / max(kept, 1)
            readout[f"{title.removeprefix('The same, on a ').capitalize()}: {kept:,} kept"] = (
                "border " + versus(border, 0.36, ".2f", "fair")
            )
        return readout

    return Explorer(
        "The pebble game, under each rule",
        "Four maps of where pebbles land in a square. Staying gives an even map. Redrawing leaves "
        "the border pale. Walking outside keeps few pebbles, unless the world is a torus.",
        {
            "samples": sample_count(100, 100_000, 50_000, "Throws"),
            "reach": log_slider("Reach ε", 0.05, 2, 0.5),
        },
        stage,
        draw,
        height=2.8,
        asked=[{"samples": [100_000], "seed": [1, 2]}],
        printed=[{}, {"samples": 100000, "seed": 1}],
    )


def _stage_graph(figure: Figure) -> Any:
    graph, history = marks.panels(
        figure,
        {"aspect": 1, "xlim": (-1, 1), "ylim": (-1, 1)},
        {"title": "The probability of being at the start", "xlabel": "step k"}
        | {"xlim": (0, 30), "ylim": (0, 1.03)},
        widths=[1.1, 1],
    )
    graph.set_axis_off()
    marks.key(
        figure, {"the law at step k, as area": (ESTIMATE, "o"), "stationary law": (EXACT, "-")}
    )
    return graph, history


def _draw_flow(axes: Any, chain: markov.MarkovChain, step: int) -> Floats:
    graph, history = axes
    centres = marks.arrows(graph, chain)
    laws = [np.eye(len(chain.matrix))[0]]
    for _ in range(step):
        laws.append(laws[-1] @ chain.matrix)

    def discs(law: Floats) -> Any:
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 50))
        return centres[:, None] + 0.36 * np.outer(np.sqrt(law), circle)

    marks.shapes(graph, discs(laws[-1]), ESTIMATE)
    if len(chain.closed_classes) == 1:
        marks.strokes(graph, discs(chain.stationary), color=EXACT, linewidth=1)
        history.axhline(chain.stationary[0], color=EXACT, linewidth=1)
    for state, centre in zip(chain.states, centres, strict=True):
        if isinstance(state, int):
            graph.text(centre.real, centre.imag, str(state), ha="center", va="center")
    history.plot([law[0] for law in laws], ".-", color=ESTIMATE, linewidth=1.1)
    return np.asarray(laws[-1])


def _listed(law: Floats) -> str:
    return ", ".join(f"{p:.3f}" for p in law)


def flow() -> Explorer:
    chains = {
        "Pebble that stays": markov.pebble_chain(),
        "Pebble that redraws": markov.pebble_chain(rule="redraw"),
        "Ring of five, mostly one way": markov.MarkovChain(
            0.8 * np.roll(np.eye(5), 1, axis=1) + 0.2 * np.eye(5)
        ),
    }

    def draw(axes: Any, step: int, chain: str) -> Readout:
        law, target = _draw_flow(axes, chains[chain], step), chains[chain].stationary
        return {
            "Probability of being at the start": versus(law[0], target[0], word="stationary"),
            "Largest gap from the stationary law": f"{np.abs(law - target).max():.4f}",
        }

    return Explorer(
        "A law flows along the graph",
        "Left: a chain's graph, with a disc at each state whose area is its present probability, "
        "and a ring for its stationary one. Right: the start's probability, step by step.",
        {"step": timeline("Step k", 30, 3, per_second=3), "chain": choice("Chain", list(chains))},
        _stage_graph,
        draw,
        height=3.8,
        asked=[
            {
                "chain": ["Pebble that redraws", "Ring of five, mostly one way"],
                "step": [0, 1, 2, 4, 10, 30],
            }
        ],
        printed=[
            {"step": 30},
            {"chain": "Pebble that redraws", "step": 29},
            {"chain": "Ring of five, mostly one way", "step": 30},
        ],
    )


def typed_chain(text: str) -> markov.MarkovChain:
    """A chain from rows of numbers or fractions, with or without brackets and commas."""
    rows = [re.findall(r"[^\s,\[]+", line) for line in re.split(r"[\n;\]]", text)]
    for word in (word for row in rows for word in row):
        if not re.fullmatch(r"-?(\d{1,20}/[1-9]\d{0,20}|\d{1,20}\.?\d{0,20}|\.\d{1,20})", word):
            raise ValueError(f"{reprlib.repr(word)} is not a number such as 0.25 or 1/4")
    matrix = [[float(Fraction(word)) for word in row] for row in rows if row]
    if re.search(r"\d,\d", text) and any(len(row) != len(matrix) for row in matrix):
        raise ValueError("a comma separates entries; write decimals with a point, as in 0.5")
    if len(matrix) > 8:
        raise ValueError("there is room for 8 states; for more, use markov.MarkovChain in a cell")
    return markov.MarkovChain(matrix)


#: What the site offers in place of the box: an answer to each question.
_MATRICES = [
    "0 1 0\n0 0 1\n1 0 0",
    "1/2 1/2 0\n0 0 1\n1 0 0",
    "1 0 0\n1/2 0 1/2\n0 0 1",
    "0.99 0.01\n0.01 0.99",
    "1/2 1\n1/2 0",
]


def own_matrix() -> Explorer:
    def draw(axes: Any, step: int, matrix: str) -> Readout:
        try:
            chain = typed_chain(matrix)
        except ValueError as error:
            words = "That is not a transition\nmatrix: see below."
            axes[0].text(0, 0, words, ha="center", color=WRONG)
            return {"Not yet a transition matrix": str(error)}
        law = _draw_flow(axes, chain, step)
        kinds = (
            f"{each}{'' if each in chain.closed_classes else ' (transient)'}"
            for each in chain.classes
        )
        readout = {"Classes": ", ".join(kinds)}
        if chain.is_irreducible:
            readout |= {
                "Period": str(chain.period),
                "Reversible": "yes" if chain.is_reversible else "no",
            }
        stationary = " or ".join(f"({_listed(each)})" for each in chain.stationary_distributions)
        return readout | {"Law at step k, from 0": f"({_listed(law)})", "Stationary": stationary}

    return Explorer(
        "A chain of your own",
        "The graph of the matrix that was typed in, with the law at step k as discs, and the "
        "probability of being at state 0 step by step.",
        {
            "step": timeline("Step k", 30, 3, per_second=3),
            "matrix": text_box(
                "Rows of P",
                "0    1/2  1/2  0\n1/3  0    1/3  1/3\n0    0    1/4  3/4\n1    0    0    0",
            ),
        },
        _stage_graph,
        draw,
        height=3.2,
        asked=[{"matrix": _MATRICES, "step": [30]}],
        printed=[
            {"matrix": "0 1 0\n0 0 1\n1 0 0", "step": 30},
            {"matrix": "1 0 0\n1/2 0 1/2\n0 0 1", "step": 30},
            {"matrix": "0.99 0.01\n0.01 0.99", "step": 30},
        ],
    )


EXPLORERS = {"chains-pebble": pebble, "chains-flow": flow, "chains-own-matrix": own_matrix}
