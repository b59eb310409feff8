"""The milestones of chapter 22 that infer the parameters. Those of the model are in model.py."""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import Fault, Trial, number_question, numbers, repeat, simulation
from mcbook.typing import Floats

from . import model


def noisy_chain(
    estimate: Callable[[Floats, Generator], float],
    start: Floats,
    steps: int,
    step_sizes: Floats,
    rng: Generator,
) -> Floats:
    theta, draws = np.array(start, float), []
    here = estimate(theta, rng)
    for _ in range(steps):
        proposal = theta + step_sizes * rng.normal(size=len(theta))
        there = estimate(proposal, rng)
        if rng.random() * here < there:  # With no division, zeros need no care.
            theta, here = proposal, there
        draws.append(theta)
    return np.array(draws)


def _chain_slip(
    slip: str, estimate: Any, theta: Floats, steps: int, step_sizes: Floats, rng: Generator
) -> Floats:
    def positive(point: Floats) -> float:
        while not (value := estimate(point, rng)) and slip == "again" and abs(point[0]) < 9:
            pass
        return float(value)

    here, draws = positive(theta), []
    for jump in step_sizes * rng.normal(size=(steps, 1 if slip == "shared" else 2)):
        here, there = positive(theta) if slip == "afresh" else here, positive(theta + jump)
        if rng.random() * here < there:
            theta, here = theta + jump, here if slip == "stale" else there
        draws.append(theta)
    return np.array(draws)


def _estimate(theta: Floats, rng: Generator) -> float:
    """For N(0, 1) in the first coordinate. It is 0 far more often on the left than on the right."""
    x = float(theta[0])
    chance = 0.3 if x < 0 else 0.9
    return 1e-30 * math.exp(-x * x / 2) / chance * (rng.random() < chance)


def _chain_trials() -> list[Trial]:
    def last(answer: Any, rng: Generator) -> Any:
        def one(rng: Generator) -> Any:
            return numbers(answer(_estimate, np.zeros(2), 50, np.array([2.0, 0.1]), rng), (50, 2))[
                -1, 0
            ]

        return repeat(1200, one, rng)

    def flat(answer: Any, rng: Generator) -> Any:
        """Every proposal is accepted, so the differences are the Gaussian steps themselves."""
        sizes = np.array([2.0, 0.1])
        draws = numbers(answer(lambda theta, rng: 1.0, np.zeros(2), 4001, sizes, rng), (4001, 2))
        return (np.diff(draws, axis=0) / sizes).sum(axis=1)

    subject = "the sum of a step's two coordinates, each over its size, if the estimate is constant"
    return [
        Trial("the first coordinate after 50 steps", last, stats.norm()),
        Trial(subject, flat, stats.norm(0, math.sqrt(2))),
    ]


_AGAIN = (
    "You favour the places where the estimate is often 0. A zero is a rejection: do not ask for "
    "another estimate."
)


def _keeps_out_of_zeros(answer: Any, rng: Generator) -> None:
    """The one positive estimate is smaller than anything that might be put in the place of 0."""
    asked = Counter[float]()

    def estimate(theta: Floats, rng: Generator) -> float:
        asked[theta[0]] += 1
        if theta[0] and asked[theta[0]] > 2:
            raise Fault(_AGAIN, mistake="tries again after a zero")
        return 0.0 if np.any(theta) else 1e-305

    if numbers(answer(estimate, np.zeros(2), 20, np.ones(2), rng), (20, 2)).any():
        raise Fault(
            "From a state whose estimate is 1e-305, your chain moved to one whose estimate is 0. "
            "Such a proposal is always rejected. Do not put a small number for the 0.",
            mistake="puts a small number for 0",
        )


chain = simulation(
    noisy_chain,
    title="The chain",
    minutes=30,
    statement="""
    Each call of `estimate(theta, rng)` gives a new unbiased estimate of prior times likelihood, at
    the array `theta`. It is never negative, but may be 0, even at `start`. Write the
    pseudo-marginal random walk, whose Gaussian steps have the standard deviations in the array
    `step_sizes`. Return the state after each of the `steps` steps, with a row for each.
    """,
    revision=2,
    trials=_chain_trials,
    inspection=_keeps_out_of_zeros,
    right="Its law is exact, though the estimate was 0 more than a third of the time.",
    slips={
        "estimates the present state afresh": (
            partial(_chain_slip, "afresh"),
            "Your draws are too spread out. Is the present state's estimate made again at each "
            "step? It must be kept until a proposal is accepted.",
        ),
        "tries again after a zero": (partial(_chain_slip, "again"), _AGAIN),
        "keeps the start's estimate": (
            partial(_chain_slip, "stale"),
            "You keep the start's estimate for ever. When a proposal is accepted, so is its "
            "estimate.",
        ),
        "uses one Gaussian for all the coordinates": (
            partial(_chain_slip, "shared"),
            "Your chain stays on one line. Each coordinate needs a Gaussian draw of its own.",
        ),
    },
    hints=[
        "Store the estimate with the state, as in Exercise 9.10.",
        "`rng.random() * here < there` is the test, and does the right thing if either is 0.",
    ],
    explanation="""
    This is Metropolis's rule, with the two estimates in the place of the densities. Make one new
    estimate for each proposal. Keep the present state's estimate until a move is accepted: to make
    it afresh would change the law.

    From a start whose estimate is 0, this accepts the first proposal whose estimate is not. After
    that the present estimate is always positive.
    """,
)

# These two come from filters on a grid of parameters, as test_chapter.py computes them.
_REPRODUCTION, _FELL_ILL = 4.31, 627.0

reproduction = number_question(
    _REPRODUCTION,
    title="How infectious?",
    needs_library=True,
    minutes=60,
    statement=r"""
    The school of `mcbook.data.load("influenza")` has 763 pupils, and its daily counts are the
    column `in_bed`. Its outbreak starts from $(S, I) = (760, 3)$. Give the rate of infection
    $\beta$ a uniform prior on $(0, 5)$, and the probability of recovery $r$ one on $(0, 1)$. With
    your `likelihood` and your `noisy_chain`, find the posterior mean of $R_0 = \beta/r$, to within
    0.15. Look at the trace, and at the standard error.
    """,
    variable="reproduction",
    revision=2,
    within=0.15,
    needs=["epidemic-filter", "epidemic-chain"],
    right="In this model each case infects four or five others, with β near 2.1 and r near 0.48.",
    slips={
        "gives β": (
            2.06,
            "That is β, the infections in one day. A case lasts 1/r days on average.",
        ),
        "multiplies by r": (1.0, "That is β times r. The mean length of an illness is 1/r."),
        "takes r for a rate": (
            3.16,
            "That divides by -log(1 - r). This model counts whole days, and a case has 1/r of "
            "them.",
        ),
    },
    hints=[
        "Your `estimate` is the filter's likelihood inside the priors' box, and 0 outside it, "
        "where no filter need be run.",
        "Start at $(2, 0.5)$, with 200 particles, steps of 0.2 and 0.025, and 3,000 steps.",
    ],
    explanation=r"""
    The prior is constant in a rectangle, so the target is the filter's likelihood there, and 0
    outside. Run the chain, drop its first steps, and average $\beta/r$ over the draws.

    ```python
    def estimate(theta, rng):
        if not (0 < theta[0] < 5 and 0 < theta[1] < 1):
            return 0.0
        return likelihood(in_bed, *theta, (760, 3), 763, 200, rng)

    own = np.random.default_rng(1)
    draws = noisy_chain(estimate, [2, 0.5], 2500, np.array([0.2, 0.025]), own)[100:]
    ratios = draws[:, 0] / draws[:, 1]
    reproduction = ratios.mean()
    print(reproduction, diagnostics.mcse(ratios), np.quantile(ratios, [0.025, 0.975]))
    ```

    The 95% credible interval runs from about 3.7 to 4.9. The Monte Carlo error is some twenty times
    less than its half-width.
    """,
)

check = number_question(
    _FELL_ILL,
    title="A fact that it was not given",
    minutes=30,
    statement=r"""
    Your `noisy_chain` draws $(\beta, r)$ from the posterior for the influenza in a school of 763
    pupils. For each draw, simulate a new outbreak with your `day`, from $(S, I) = (760, 3)$ on
    day 1. On average, how many of the 763 have fallen ill by day 8? Give it to within 15. Then go
    on to day 14, and compare both numbers with the 512 of the whole real outbreak.
    """,
    variable="fell_ill",
    revision=2,
    within=15,
    needs=["epidemic-day", "epidemic-filter", "epidemic-chain"],
    right="The model has passed the school's final 512 already, and goes on to about 750.",
    slips={
        "gives those who escaped": (
            763 - _FELL_ILL,
            "That is the number who are still susceptible. The others have fallen ill.",
        ),
        "goes on to the end": (
            750,
            "That is the number by day 14. Stop at day 8. If your task says 14, it is from an "
            "earlier edition: update the notebook.",
        ),
        "goes one day too far": (700, "That is for day 9. Seven steps lead from day 1 to day 8."),
        "gives the school's number": (
            512,
            "That is what happened in the school. What happens in the model?",
        ),
    },
    hints=[
        "Your `day` takes arrays for `beta` and `r` as well, so all the draws can go at once. "
        "Seven steps lead from day 1 to day 8."
    ],
    explanation="""
    Simulate one outbreak for each draw, all at once. Those who have fallen ill are all who are no
    longer susceptible, $763 - S$.

    ```python
    s, i = np.full(len(draws), 760), np.full(len(draws), 3)
    totals = {}
    for today in range(2, 15):
        s, i = day(s, i, draws[:, 0], draws[:, 1], 763, own)
        totals[today] = 763 - s
    fell_ill = totals[8].mean()
    print(fell_ill, totals[14].mean(), np.quantile(totals[14], 0.01))
    ```

    This uses the `draws` of the last milestone. By day 14 nearly the whole school has fallen ill in
    the model, and hardly any of its outbreaks ends near 512. So the model fails its check, and
    section 22.7 says why.
    """,
)

EXERCISES = {
    "epidemic-day": model.one_day,
    "epidemic-seen": model.one_count,
    "epidemic-chance": model.chance,
    "epidemic-forward": model.forward,
    "epidemic-filter": model.filtering,
    "epidemic-chain": chain,
    "epidemic-reproduction": reproduction,
    "epidemic-check": check,
}
