"""The exercises of chapter 8."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Trial,
    computation,
    finite_law,
    ordering,
    prediction,
    simulation,
    statistic,
)
from mcbook.markov import MarkovChain
from mcbook.typing import Floats

from . import families


def couple(p: Floats, q: Floats, size: int, rng: Generator) -> Any:
    x = rng.choice(len(p), size, p=p)
    keep = rng.random(size) * p[x] < q[x]
    excess = np.maximum(q - p, 0)
    otherwise = rng.choice(len(q), size, p=excess / excess.sum())
    return np.column_stack([x, np.where(keep, x, otherwise)])


def _couple_slip(slip: str, p: Floats, q: Floats, size: int, rng: Generator) -> Any:
    u, v, w = rng.random((3, size))
    x, y = np.searchsorted(p.cumsum(), u), np.searchsorted(q.cumsum(), u if slip == "shared" else v)
    return np.c_[x, np.where(w * p[x] < q[x], x, y) if slip == "redraws" else y]


def _coupled_from(slip: str, p: Floats, q: Floats, size: int, rng: Generator) -> Any:
    common = np.minimum(p, q)
    laws = (common, p, q) if slip == "whole laws" else (common, p - common, q - common)
    both, x, y = (rng.choice(len(p), size, p=law / law.sum()) for law in laws)
    agree = rng.random(size) < (1 - common.sum() if slip == "swapped" else common.sum())
    return np.where(agree, both, [x, y]).T


def _couple_trials() -> list[Trial]:
    p, q = np.array([0.4, 0.1, 0.3, 0.2]), np.array([0.1, 0.3, 0.2, 0.4])
    return [
        Trial(subject, statistic(function, 20_000, 2, p, q), finite_law(law), label)
        for subject, function, law, label in [
            ("your values of X", lambda x, y: x, p, "x"),
            ("your values of Y", lambda x, y: y, q, "y"),
            (
                "the indicator of X = Y",
                lambda x, y: 1.0 * (x == y),
                np.array([0.4, 0.6]),
                "1 if X = Y",
            ),
            (
                "X in your first 5,000 rows (are they grouped?)",
                lambda x, y: x[: len(x) // 4],
                p,
                "x",
            ),
        ]
    ]


maximal = simulation(
    couple,
    trials=_couple_trials,
    right="Both margins are right, and the two agree as often as they possibly can.",
    slips={
        "draws independently": (
            partial(_couple_slip, "independent"),
            "Your X and Y are independent. That is a coupling, but they could agree more often.",
        ),
        "inverts one uniform twice": (
            partial(_couple_slip, "shared"),
            "Inverting one uniform keeps X and Y close, but does not make them equal as often as "
            "possible.",
        ),
        "redraws from q": (
            partial(_couple_slip, "redraws"),
            "When the two differ, you draw Y from q. It must come from what is left of q once the "
            "common part is taken out.",
        ),
        "draws the unequal pairs from the whole laws": (
            partial(_coupled_from, "whole laws"),
            "When the common part is not used, you draw from p and q themselves, which counts "
            "that part twice. Draw from what is left of each.",
        ),
        "uses the common part with the wrong probability": (
            partial(_coupled_from, "swapped"),
            "You use the common part with the probability of the total variation. That is the "
            "chance of not using it.",
        ),
    },
    hints=[
        r"With probability $\sum \min(p, q)$, draw one value from the common part, for both.",
        r"Otherwise draw $X$ from $p - \min(p, q)$ and $Y$ from $q - \min(p, q)$, each normalised.",
    ],
    explanation=r"""
    This version draws $X$ first, and lets $Y$ keep it with probability $\min(1, q/p)$. That gives
    $Y$ the common part $\min(p, q)$, and the excess of $q$ supplies the rest.
    """,
)


def pairwise(matrix: Floats, k: int) -> Any:
    rows = np.linalg.matrix_power(matrix, k)
    return max(np.abs(first - second).sum() / 2 for first in rows for second in rows)


def _first_and_last(matrix: Floats, k: int) -> Any:
    rows = np.linalg.matrix_power(matrix, k)
    return np.abs(rows[0] - rows[-1]).sum() / 2


_MATRIX = np.array([[3, 3, 2, 2], [8, 1, 0, 1], [0, 1, 7, 2], [1, 4, 3, 2]]) / 10
rows_apart = computation(
    pairwise,
    cases={f"a four-state chain and k = {k}": (_MATRIX, k) for k in (1, 2, 5)}
    | {"a chain whose most different rows are 1 and 3": (_MATRIX[[0, 1, 3, 2]], 1)},
    right="That needs no stationary law, which is one of its virtues.",
    slips={
        "forgets the half": (
            lambda matrix, k: 2 * pairwise(matrix, k),
            "Your distances are twice too large: total variation is half the sum.",
        ),
        "measures against π": (
            lambda matrix, k: MarkovChain(matrix).distance(k),
            "That is d(k), the distance to the stationary law. Compare the rows with each other.",
        ),
        "compares the first and last rows": (
            _first_and_last,
            "You compare the first row with the last. The worst pair can be any two.",
        ),
        "raises each entry to the power": (
            lambda matrix, k: pairwise(matrix**k, 1),
            "In numpy, matrix ** k raises each entry to the power. Use np.linalg.matrix_power.",
        ),
        "gives the bound from one step": (
            lambda matrix, k: pairwise(matrix, 1) ** k,
            "The k-th power of one step's distance is only an upper bound. Take the power of the "
            "matrix, and then compare its rows.",
        ),
        "compares columns": (
            lambda matrix, k: pairwise(matrix.T, k),
            "You compare columns. The law after k steps from x is row x.",
        ),
    },
    hints=["Row $x$ of $P^k$ is the law after $k$ steps from $x$."],
    explanation=r"""
    $\bar d(1)$ is known as Dobrushin's coefficient. If it is below 1, submultiplicativity at once
    gives $d(k) \le \bar d(1)^k$.
    """,
)


def bias(matrix: Floats, stationary: Floats, f: Floats, start: int, n: int) -> Any:
    law, total = np.eye(len(f))[start], 0.0
    for _ in range(n):
        law = law @ matrix
        total += law @ f
    return total / n - stationary @ f


def _bias_slip(slip: str, matrix: Floats, stationary: Floats, f: Floats, start: int, n: int) -> Any:
    times = [n] if slip == "last" else range(n)
    return np.mean([np.linalg.matrix_power(matrix, k)[start] @ f for k in times]) - stationary @ f


biased = computation(
    bias,
    cases={
        f"a four-state chain, start {start} and n = {n}": (
            _MATRIX,
            MarkovChain(_MATRIX).stationary,
            np.array([0.0, 1.0, 4.0, 9.0]),
            start,
            n,
        )
        for start, n in [(1, 3), (2, 50), (3, 1)]
    },
    right="For large n it is a constant over n, long after the chain itself has converged.",
    slips={
        "looks at the last step only": (
            partial(_bias_slip, "last"),
            "That is the bias of f(Xₙ) alone. The average also holds all the earlier steps.",
        ),
        "counts the start": (
            partial(_bias_slip, "from zero"),
            "You average over the steps 0 to n - 1. The task runs from 1 to n.",
        ),
        "multiplies on the wrong side": (
            lambda matrix, *rest: bias(matrix.T, *rest),
            "You multiply the matrix by the law as a column. A law is a row, on the left.",
        ),
        "raises each entry to the power": (
            lambda p, law, f, start, n: (
                np.mean([(p**k)[start] @ f for k in range(1, n + 1)]) - law @ f
            ),
            "In numpy, matrix ** k raises each entry to the power. Use np.linalg.matrix_power.",
        ),
    },
    hints=[r"$\mathbb E f(X_k)$ is the law at step $k$, a row, times the column $f$."],
    explanation="""
    The terms of the bias shrink geometrically, so their sum converges, and the bias is of order
    $1/n$. Dropping the first few steps removes most of that sum.
    """,
)


climbing = prediction(
    "b",
    replies={
        "a": "The theorem promises that only for π-almost every start, which here means the "
        "start 1.",
        "b": "It escapes with probability (x - 1)/x, and is otherwise absorbed for good.",
        "c": "The escape is not certain: the first step alone drops to 1 with probability 1/16.",
    },
    hints=["From $x$, the chain climbs for ever with probability $(x - 1)/x$."],
    explanation="""
    The limit is random: 1 with probability $1/4$, and 0 otherwise. The chain is not Harris
    recurrent, and one run cannot tell you which of the two you have seen.
    """,
)


proof = ordering(
    "beac",
    needs={
        "be": "Step (e) uses ν and R, which have not yet been defined.",
        "ea": "Step (a) speaks of two copies and their coin, so the coupling must come first.",
        "ac": "Step (c) needs the bound on the chance of being apart.",
    },
    false={
        "d": "Independent copies need not meet that often. With the rows (0.6, 0.4) and (0.4, "
        "0.6), δ is 0.8, and they meet with probability 0.48."
    },
    right="One shared coin does what independent copies cannot.",
    hints=["Test step (d) on a chain whose rows are nearly uniform on many states."],
    explanation="""
    Each copy, watched alone, moves by $P$, so this is a coupling. The copies are together from the
    first success of the coin on. Nothing here uses that the space is finite, and chapter 17 builds
    the general theory on this one idea.
    """,
)


EXERCISES = {
    "convergence-total-variation": families.variation,
    "convergence-couple": maximal,
    "convergence-pairwise": rows_apart,
    "convergence-relaxation": families.relaxation,
    "convergence-bias": biased,
    "convergence-forgetting": families.forgetting,
    "convergence-climbing": climbing,
    "convergence-coins": families.coins,
    "convergence-in-order": proof,
}
