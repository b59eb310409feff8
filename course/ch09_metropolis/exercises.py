"""The exercises of chapter 9."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import (
    Trial,
    computation,
    false_step,
    finite_law,
    many_calls,
    prediction,
    simulation,
)
from mcbook.markov import holding_walk, metropolis_chain
from mcbook.typing import Floats

from . import families, own_walk
from .experiments import (
    DROPS_REFUSALS,
    MetropolisStep,
    last_state,
    path_of,
    records_refusals,
    require_log_scale,
)

Function = Callable[[float], float]


def poisson_walk(mean: float, start: int, steps: int, rng: Generator) -> list[int]:
    x, path = start, []
    for _ in range(steps):
        if rng.random() < 0.5:
            y, ratio = x + 1, mean / (x + 1)
        else:
            y, ratio = x - 1, x / mean  # 0 at x = 0, so -1 is always refused
        if rng.random() < ratio:
            x = y
        path.append(x)
    return path


def _poisson_slip(slip: str, mean: float, start: int, steps: int, rng: Generator) -> list[int]:
    x, path = start, []
    for _ in range(steps):
        up = rng.random() < 0.5 or (slip == "bounces" and x == 0)
        ratio = mean / (x + 1) if up else x / mean
        if slip == "always down" and x and not up:
            ratio = 1
        if slip == "one short" and x and not up:
            ratio = (x - 1) / mean
        if slip == "inverts" and ratio:
            ratio = 1 / ratio
        if rng.random() < ratio:
            x += 1 if up else -1
        elif slip == "drops":
            continue
        path.append(x)
    return path


def _poisson_trials() -> list[Trial]:
    def trial(mean: float, start: int, steps: int) -> Trial:
        size = start + steps + 2
        walk = holding_walk(size).matrix
        matrix = metropolis_chain(stats.poisson(mean).pmf(np.arange(size)), walk).matrix
        law = finite_law(np.linalg.matrix_power(matrix, steps)[start])
        subject = f"your chain's state at step {steps} (start={start}, mean={mean})"
        return Trial(subject, last_state(mean, start, steps, 6000), law)

    return [trial(1.5, 2, 12), trial(0.5, 0, 1), trial(3.0, 1, 1), trial(3.0, 6, 1)]


poisson = simulation(
    poisson_walk,
    inspection=records_refusals(1.5, 2),
    trials=_poisson_trials,
    right="Your chain has the transition probabilities of the Metropolis walk, at 0 as elsewhere.",
    slips={
        "records only accepted moves": (partial(_poisson_slip, "drops"), DROPS_REFUSALS),
        "always proposes 1 from 0": (
            partial(_poisson_slip, "bounces"),
            "From 0 your chain always proposes 1, which makes the proposal asymmetric and starves "
            "the state 0. Propose -1 half the time, and refuse it.",
        ),
        "inverts the ratio": (
            partial(_poisson_slip, "inverts"),
            "Your ratio is upside down, so the chain prefers the less likely neighbour. It should "
            "be π(proposed) / π(current).",
        ),
        "takes the proposed state in a step down": (
            partial(_poisson_slip, "one short"),
            "Your ratio for a step down is (x - 1)/λ, so the chain never gets back to 0. The "
            "factorial that cancels leaves x, the larger of the two states.",
        ),
        "always accepts a step down": (
            partial(_poisson_slip, "always down"),
            "You accept every step down. That is right only where the law falls: below the mean, "
            "a step down can be refused.",
        ),
    },
    hints=[
        r"Factorials cancel: $\pi(x+1)/\pi(x) = \lambda/(x+1)$. What is $\pi(x-1)/\pi(x)$?",
        r"The ratio for a step down is $x/\lambda$, which is 0 at $x = 0$, just as it should be.",
        "Append the state once in every pass of the loop, outside the `if` that accepts.",
    ],
    explanation=r"""
    The chain needs neither $e^{-\lambda}$ nor a factorial, only the ratio of two neighbouring
    probabilities. The edge needs no special case, since $\pi(-1) = 0$ refuses the move. Bouncing
    off the edge instead would give $q(0, 1) = 1$ but $q(1, 0) = 1/2$, and the plain Metropolis
    ratio would no longer balance the flows.
    """,
)


def uniform_walk(adjacency: Floats) -> Any:
    degree = adjacency.sum(axis=1)
    matrix = adjacency / np.maximum(degree[:, None], degree[None, :])
    return matrix + np.diag(1 - matrix.sum(axis=1))


def _graph_slip(slip: str, adjacency: Floats) -> Any:
    degree = adjacency.sum(axis=1)
    ratio = degree[:, None] / degree[None, :]
    ratio = {"uncorrected": np.ones_like(ratio), "inverted": 1 / ratio}.get(slip, ratio)
    moves = adjacency / degree[:, None] * np.minimum(1, ratio)
    return moves if slip == "no diagonal" else moves + np.diag(1 - moves.sum(axis=1))


def _graph(*edges: str) -> Any:
    size = 1 + int(max("".join(edges)))
    adjacency = np.zeros((size, size))
    for x, y in edges:  # type: ignore[str-unpack]
        adjacency[int(x), int(y)] = adjacency[int(y), int(x)] = 1
    return adjacency


on_a_graph = computation(
    uniform_walk,
    cases={
        "the path 0 - 1 - 2": (_graph("01", "12"),),
        "a triangle 0, 1, 2 with 3 attached to 2": (_graph("01", "02", "12", "23"),),
        "a graph on six vertices": (_graph("01", "02", "03", "04", "12", "23", "45"),),
    },
    right="Your matrix is symmetric, so the uniform law is in detailed balance with it.",
    slips={
        "leaves out the Hastings ratio": (
            partial(_graph_slip, "uncorrected"),
            "Your walk accepts every move, so it visits each vertex in proportion to its degree. "
            "The target is flat, but q(y, x) / q(x, y) is not 1.",
        ),
        "inverts the Hastings ratio": (
            partial(_graph_slip, "inverted"),
            "Your Hastings ratio is upside down: it favours the well-connected vertices even "
            "more. The probability of the way back goes on top.",
        ),
        "forgets the refusals": (
            partial(_graph_slip, "no diagonal"),
            "Your moves are right, but the rows do not sum to 1: the refused proposals belong "
            "on the diagonal.",
        ),
    },
    hints=[
        r"For neighbours, $q(x, y) = 1/\deg x$ and $q(y, x) = 1/\deg y$.",
        r"So $P(x, y) = \frac1{\deg x} \min(1, \deg x/\deg y)$. Fill in the diagonal last.",
    ],
    explanation=r"""
    For neighbours $P(x, y) = 1/\max(\deg x, \deg y)$, which is symmetric. The walk hesitates before
    it enters a vertex that has many ways in. It needs the degrees of two vertices and nothing else,
    so it can sample a network that is too large to list.
    """,
)


def varying_step(log_density: Function, spread: Function, x: float, rng: Generator) -> float:
    def log_q(start: float, end: float) -> float:
        return -math.log(spread(start)) - (end - start) ** 2 / (2 * spread(start) ** 2)

    y = x + spread(x) * rng.normal()
    log_ratio = log_density(y) - log_density(x) + log_q(y, x) - log_q(x, y)
    return y if math.log(rng.random()) < log_ratio else x


def _varying_slip(slip: str, log_density: Any, spread: Any, x: float, rng: Generator) -> float:
    y: float = x + spread(x) * rng.normal()
    exponents = (y - x) ** 2 / 2 * (spread(x) ** -2 - spread(y) ** -2)
    correction = {
        "uncorrected": 0.0,
        "no constant": exponents,
        "inverted": -exponents - math.log(spread(x) / spread(y)),
    }[slip]
    return y if math.log(rng.random()) < log_density(y) - log_density(x) + correction else x


def _log_gaussian(x: Any) -> Any:
    """Far from normalised, so that an answer that leaves the log scale too early fails."""
    return -(x**2) / 2 - 2000


def _inspect_varying(answer: Any, rng: Generator) -> None:
    require_log_scale(lambda f: many_calls(500, f, lambda x: 2.0, 0.5)(answer, rng) != 0.5)


def _varying_trials() -> list[Trial]:
    def spread(x: Any) -> Any:
        return 0.3 + abs(x)

    def trial(x: float) -> Trial:
        law = MetropolisStep(x, stats.norm.pdf, lambda a, b: stats.norm.pdf(b, a, spread(a)))
        experiment = many_calls(8000, _log_gaussian, spread, x)
        return Trial(
            f"your step from x={x} (standard Gaussian target, spread 0.3 + |x|)", experiment, law
        )

    return [trial(0.0), trial(0.4), trial(-1.5)]


varying = simulation(
    varying_step,
    inspection=_inspect_varying,
    trials=_varying_trials,
    right="Your step has the exact Metropolis-Hastings law from each start that was tried.",
    slips={
        "treats the proposal as symmetric": (
            partial(_varying_slip, "uncorrected"),
            "You treat the proposal as symmetric. A Gaussian is symmetric about its centre, but "
            "the way back is proposed with spread(y), not spread(x).",
        ),
        "drops the Gaussian's constant": (
            partial(_varying_slip, "no constant"),
            "You have dropped the factor 1/spread from the Gaussian density. It differs between "
            "the two directions, so here it does not cancel.",
        ),
        "inverts the Hastings ratio": (
            partial(_varying_slip, "inverted"),
            "Your correction has the wrong sign. Add log q(y, x), the way back, and subtract "
            "log q(x, y).",
        ),
    },
    hints=[
        r"$q(x, y)$ is the density of $\mathcal N(x, s(x)^2)$ at $y$. Write out $q(y, x)$ too.",
        r"$\log q(x, y) = -\log s(x) - (y - x)^2 / (2 s(x)^2)$, up to a true constant.",
    ],
    explanation=r"""
    Constants may be dropped from the target, and from the proposal only if they do not depend on
    the starting point. Here $1/s(x)$ does. Writing `log_q(start, end)` once and calling it in both
    directions is the safest way to get a Hastings ratio right.
    """,
)


def cauchy_chain(log_density: Function, start: float, steps: int, rng: Generator) -> list[float]:
    def log_weight(x: float) -> float:
        return log_density(x) + math.log(1 + x**2)

    x, path = start, []
    for _ in range(steps):
        y = rng.standard_cauchy()
        if math.log(rng.random()) < log_weight(y) - log_weight(x):
            x = y
        path.append(x)
    return path


def _cauchy_slip(
    power: int, drops: bool, log_density: Function, start: float, steps: int, rng: Generator
) -> list[float]:
    x, path = start, []
    for y in rng.standard_cauchy(steps).tolist():
        correction = power * math.log((1 + y**2) / (1 + x**2))
        if math.log(rng.random()) < log_density(y) - log_density(x) + correction:
            x = y
        elif drops:
            continue
        path.append(x)
    return path


def _inspect_cauchy(answer: Any, rng: Generator) -> None:
    records_refusals(lambda x: -(x**2) / 2, 0.0)(answer, rng)
    require_log_scale(lambda f: np.diff(path_of(answer(f, 0.0, 500, rng), 0.0, 500)) != 0)


def _cauchy_trials() -> list[Trial]:
    def log_density(x: Any) -> Any:
        return _log_gaussian(x - 1)

    target = stats.norm(1, 1)
    step = MetropolisStep(2.0, target.pdf, lambda _, y: stats.cauchy.pdf(y))
    return [
        Trial(
            "your states at step 10, for the target N(1, 1) and starts drawn from it",
            last_state(log_density, lambda rng: rng.normal(1), 10, 5000),
            target,
        ),
        Trial("your states one step after 2", last_state(log_density, 2.0, 1, 8000), step),
    ]


independence = simulation(
    cauchy_chain,
    inspection=_inspect_cauchy,
    trials=_cauchy_trials,
    right="Your chain keeps its target, and its steps have the exact law.",
    slips={
        "records only accepted moves": (partial(_cauchy_slip, 1, True), DROPS_REFUSALS),
        "leaves out the Hastings ratio": (
            partial(_cauchy_slip, 0, False),
            "Your ratio has the target alone, so the chain samples the product of the target and "
            "the Cauchy density. A proposal that ignores x is not symmetric: divide by it.",
        ),
        "inverts the Hastings ratio": (
            partial(_cauchy_slip, -1, False),
            "You multiply by the proposal's density where you should divide by it: the weight "
            "of a point is target / proposal.",
        ),
    },
    hints=[
        r"The Cauchy density is proportional to $1/(1 + x^2)$. What is $\log w(x)$?",
        r"Accept when $\log U < \log w(y) - \log w(x)$, with "
        r"$\log w(x) = \log\tilde\pi(x) + \log(1 + x^2)$.",
    ],
    explanation=r"""
    The weight $w = \pi/q$ is bounded for every bounded target whose tails fall at least as fast as
    $x^{-2}$, and then the chain converges geometrically from every start. That makes the Cauchy law
    a safe proposal, though not always an efficient one.
    """,
)

which_rule = prediction(
    "c",
    replies={
        "a": "Try r = 4: h(4) = 1, but 4 h(1/4) = 1/4. With a symmetric proposal it samples π².",
        "b": "This one does satisfy h(r) = r h(1/r), but it is no probability: h(3) = 3/2.",
        "c": "It satisfies h(r) = r h(1/r), and lies between Barker's rule and Metropolis's.",
        "d": "Try r = 2: h(2) = 0.86, but 2 h(1/2) = 0.79. The flows do not balance.",
    },
    hints=[
        "There are two conditions: $h(r) = r\\,h(1/r)$, and $h(r) \\le 1$.",
        "Try each rule at $r = 3$ and $r = 1/3$.",
    ],
    explanation=r"""
    For (c), $r\,h(1/r) = (1 + 1/r)/(1 + 1/r + 1/r^2)$; multiply above and below by $r^2$ to get
    $h(r)$ back. It is below 1 because the denominator exceeds the numerator by 1. Rule (b) balances
    the flows but exceeds 1, and (a) and (d) do not balance them.
    """,
)


proof = false_step(
    3,
    replies={
        1: "That is Theorem 9.2, and holds for every step size.",
        2: "That only splits the integral over the start into two parts, each with its own kernel.",
        3: "Step 1 is about the whole integral. A start that is known to be negative does not have "
        "the law π, and a step from it does not either.",
        4: "The two shares do add up to 1. The fault is earlier.",
    },
    hints=["If step 3 were true, what would the law be after one tiny step from a negative start?"],
    explanation="""
    A mixture of kernels keeps $\\pi$ if the choice among them does not look at the state. This one
    does, and its proposal is not symmetric: a jump from the right to the left is easier to make
    than to undo. With the Hastings correction the chain is right.
    """,
)


EXERCISES = {
    "metropolis-by-hand": families.by_hand,
    "metropolis-poisson-walk": poisson,
    "metropolis-tuning": families.tuning,
    "metropolis-on-a-graph": on_a_graph,
    "metropolis-varying-step": varying,
    "metropolis-cauchy-chain": independence,
    "metropolis-which-rule": which_rule,
    "metropolis-outlier": families.outlier,
    "metropolis-false-step": proof,
    "metropolis-own-walk": own_walk.one_call_a_step,
}
