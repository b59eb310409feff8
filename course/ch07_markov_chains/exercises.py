"""The exercises of chapter 7."""

from functools import partial
from typing import Any

import numpy as np

from mcbook.exercises import computation, counterexample
from mcbook.markov import MarkovChain
from mcbook.typing import Floats

from . import families


def ehrenfest(balls: int) -> Any:
    matrix = np.zeros((balls + 1, balls + 1))
    for x in range(balls + 1):
        if x > 0:
            matrix[x, x - 1] = x / balls
        if x < balls:
            matrix[x, x + 1] = 1 - x / balls
    return matrix


def _coin_flips(balls: int) -> Any:
    moves = ehrenfest(balls) > 0
    return moves / moves.sum(axis=1, keepdims=True)


def _pushed_outwards(balls: int) -> Any:
    matrix = ehrenfest(balls)
    for x in range(1, balls):
        matrix[x, [x - 1, x + 1]] = matrix[x, [x + 1, x - 1]]
    return matrix


urns = computation(
    ehrenfest,
    cases={f"balls = {balls}": (balls,) for balls in (3, 1, 6)},
    right="The fuller urn is the likelier to lose a ball, which pulls the chain to the middle.",
    slips={
        "fills columns": (
            lambda balls: ehrenfest(balls).T,
            "Your columns sum to 1, not your rows. Entry [x, y] is the probability of x → y.",
        ),
        "picks an urn, not a ball": (
            _coin_flips,
            "You go up or down with equal chances. It is a ball that is chosen uniformly, so the "
            "chances depend on how many are on the left.",
        ),
        "swaps up and down": (
            _pushed_outwards,
            "Your fuller urn is the likelier to gain. A ball chosen on the left leaves it, so x "
            "goes down.",
        ),
    },
    hints=["With $x$ balls on the left, the chosen ball is one of those with probability $x/m$."],
    explanation="""
    The Ehrenfests' urns model a gas in two connected vessels. The chain has period 2. Its
    stationary law is binomial, so the mean time to return to "all on the left" is $2^m$ steps.
    """,
)

_SKEWED = np.array([[0.1, 0.9, 0.0], [0.2, 0.3, 0.5], [0.7, 0.0, 0.3]])


def law_after(initial: Floats, matrix: Floats, k: int) -> Any:
    return initial @ np.linalg.matrix_power(matrix, k)


later = computation(
    law_after,
    cases={
        f"a three-state chain and k = {k}": (np.array([0.5, 0.2, 0.3]), _SKEWED, k)
        for k in (1, 4, 0)
    },
    right="A law is a row, and the matrix acts on it from the right.",
    slips={
        "multiplies on the wrong side": (
            lambda initial, matrix, k: law_after(initial, matrix.T, k),
            "You compute Pᵏ times a column, which gives expectations. A law is a row, on the left.",
        ),
        "raises each entry to the power": (
            lambda initial, matrix, k: initial @ matrix**k,
            "In numpy, matrix ** k raises each entry to the power. Use np.linalg.matrix_power.",
        ),
        "takes one step too many": (
            lambda initial, matrix, k: law_after(initial, matrix, k + 1),
            "You take k + 1 steps. After 0 steps the law is the initial one.",
        ),
    },
    hints=["One step is `law @ matrix`."],
    explanation="""
    Applying the matrix $k$ times to the row costs $k m^2$ operations for $m$ states. Repeated
    squaring, which `matrix_power` uses, costs about $m^3 \\log k$, and is better for a large $k$.
    """,
)


def reversal(matrix: Floats, stationary: Floats) -> Any:
    flow = stationary[:, None] * matrix
    return flow.T / stationary[:, None]


def _reversal_slip(slip: str, matrix: Floats, stationary: Floats) -> Any:
    ratio = stationary / stationary[:, None]
    return {"transpose": matrix.T, "inverted": matrix.T / ratio, "forward": matrix * ratio}[slip]


backwards = computation(
    reversal,
    cases={"a three-state chain": (_SKEWED, MarkovChain(_SKEWED).stationary)},
    right="Every flow is turned round, and the rows still sum to 1.",
    slips={
        "only transposes": (
            partial(_reversal_slip, "transpose"),
            "The transpose is right only for a uniform law. It is the flows that are transposed.",
        ),
        "inverts the ratio": (
            partial(_reversal_slip, "inverted"),
            "Your ratio of stationary probabilities is upside down. Do your rows sum to 1?",
        ),
        "does not transpose": (
            partial(_reversal_slip, "forward"),
            "To step back from x to y, the chain must have stepped from y to x: use P(y, x).",
        ),
    },
    hints=["Form the matrix of flows $\\pi(x) P(x, y)$, and transpose that."],
    explanation="""
    This is Bayes's rule: given that the chain is at $x$, where was it a step ago? The rows sum to 1
    precisely because $\\pi$ is stationary.
    """,
)


def _balances_in_two(chain: MarkovChain) -> bool:
    flow = chain.stationary[:, None] * (chain.matrix @ chain.matrix)
    return bool(np.allclose(flow, flow.T, atol=1e-7))


every_other_step = counterexample(
    [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0]],
    conditions={
        "is reducible": (
            lambda chain: chain.is_irreducible,
            [[1, 0], [0, 1]],
            "Your chain is reducible. Every state must be able to reach every other.",
        ),
        "is reversible": (
            lambda chain: not chain.is_reversible,
            [[0, 1], [1, 0]],
            "Your chain is itself reversible, as every one on two states is. It needs a current "
            "round some cycle.",
        ),
        "has a current in two steps": (
            _balances_in_two,
            [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
            "Your chain has a current, but so has its square. Two steps forwards should be as "
            "likely as two steps back.",
        ),
    },
    right="Watched at every other step, your chain looks the same backwards, though it is not.",
    hints=["On which ring is going two steps clockwise the same as going two steps the other way?"],
    explanation="""
    Go round a ring of four. Two steps lead to the opposite state, from which two more lead back, so
    $P^2$ is symmetric. A film with too few frames cannot show which way a wheel turns.
    """,
)


EXERCISES = {
    "chains-two-steps": families.two_steps,
    "chains-ehrenfest": urns,
    "chains-law-after": later,
    "chains-period": families.loops,
    "chains-knight": families.knight,
    "chains-cycle": families.cycle,
    "chains-reversal": backwards,
    "chains-heads": families.heads,
    "chains-counterexample": every_other_step,
}
