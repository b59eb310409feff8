"""The milestones of chapter 22 that build the likelihood. Each may use those before it."""

import math
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from mcbook.exercises import Trial, computation, estimation, finite_law, numbers, simulation
from mcbook.typing import Floats, Integers


def day(
    s: Integers, i: Integers, beta: float, r: float, pupils: int, rng: Generator
) -> tuple[Integers, Integers]:
    infected = rng.binomial(s, 1 - np.exp(-beta * i / pupils))
    return s - infected, i + infected - rng.binomial(i, r)


def _day_slip(
    slip: str, s: Integers, i: Integers, beta: float, r: float, pupils: int, rng: Generator
) -> tuple[Integers, Integers]:
    force = beta * i / (s + i if slip == "left" else pupils)
    infected = rng.binomial(s, force.clip(0, 1) if slip == "linear" else 1 - np.exp(-force))
    recovery = {"stay": 1 - r, "rate": 1 - math.exp(-r)}.get(slip, r)
    return s - infected, i + infected - rng.binomial(i + infected * (slip == "early"), recovery)


def _day_trials() -> list[Trial]:
    def of(mix: list[int]) -> Any:
        def experiment(answer: Any, rng: Generator) -> Any:
            return mix @ numbers(
                answer(np.full(6000, 20), np.full(6000, 10), 2.5, 0.3, 50, rng), (2, 6000)
            )

        return experiment

    new, staying = stats.binom(20, 1 - math.exp(-0.5)), stats.binom(10, 0.7)
    whole = finite_law(np.convolve(new.pmf(range(21)), staying.pmf(range(11))))
    return [
        Trial(
            "S, a day after (20, 10) in a school of 50",
            of([1, 0]),
            stats.binom(20, math.exp(-0.5)),
            "S",
        ),
        Trial("S + I, a day after (20, 10)", of([1, 1]), stats.binom(10, 0.7, 20), "S + I"),
        Trial("I, a day after (20, 10)", of([0, 1]), whole, "I"),
    ]


one_day = simulation(
    day,
    title="One day",
    minutes=15,
    statement=r"""
    Of $N$ `pupils`, $S$ are susceptible and $I$ infectious. In a day, each susceptible pupil is
    infected with probability $1 - e^{-\beta I/N}$, and each of the $I$ recovers with probability
    $r$, all independently. The integer arrays `s` and `i` hold the states of many outbreaks. Move
    each on by one day, independently, and return the pair of the new arrays.
    """,
    trials=_day_trials,
    right="Two binomial draws move any number of outbreaks.",
    slips={
        "takes βI/N for the probability": (
            partial(_day_slip, "linear"),
            "You infect too many. βI/N is the mean number of contacts, and the probability of at "
            "least "
            "one is 1 - exp(-βI/N).",
        ),
        "lets new cases recover at once": (
            partial(_day_slip, "early"),
            "Too many recover. Only those who were infectious in the morning can.",
        ),
        "takes r for the probability of staying ill": (
            partial(_day_slip, "stay"),
            "r is the probability of recovering, and not of staying ill.",
        ),
        "takes r for a rate": (
            partial(_day_slip, "rate"),
            "Too few recover. r is a probability already, and needs no exponential.",
        ),
        "leaves the recovered out of N": (
            partial(_day_slip, "left"),
            "Contacts are spread over all the pupils, the recovered too. Divide by pupils.",
        ),
    },
    hints=["`rng.binomial` takes arrays for both of its arguments."],
    explanation="""
    The number of new infections is binomial, with $S$ trials. The number of recoveries is binomial
    too, with the *old* $I$ trials. The first leave $S$ and join $I$, and the second leave $I$.

    The state $I = 0$ is a trap: once nobody is infectious, nobody ever is again.
    """,
)


def seen(count: int, i: Integers) -> Floats:
    # xlogy takes 0 log 0 for 0. stats.poisson.pmf(count, i) is the same, but slower.
    return np.asarray(np.exp(special.xlogy(count, i) - i - special.gammaln(count + 1)))


one_count = computation(
    seen,
    title="One count",
    minutes=10,
    statement="""
    On a day when $I$ boys are infectious, the number who are in bed is Poisson with the mean $I$.
    Return the probability that `count` boys are in bed, for each entry of the array `i` of values
    of $I$. Some of those may be 0, and the count may be in the hundreds.
    """,
    cases={
        "the count 3": (3, np.array([0, 1, 3, 8])),
        "the count 0": (0, np.array([0, 2])),
        "the count 298": (298, np.array([250, 298, 310])),
    },
    right="An outbreak that has died out can explain a count of 0, and no other.",
    slips={
        "exchanges the count and the mean": (
            lambda count, i: stats.poisson.pmf(i, count),
            "You take the count for the mean. It is I that is the mean of the count.",
        ),
        "gives the logarithm": (
            lambda count, i: np.log(seen(count, i)),
            "That is the logarithm. Return the probability itself.",
        ),
        "fails at 0 log 0": (
            lambda count, i: np.exp(count * np.log(i) - i - special.gammaln(count + 1)),
            "For a count of 0 and I = 0 you get NaN, from 0 times log 0. That probability is 1.",
        ),
    },
    hints=["Powers and factorials of 298 overflow. Work with logarithms, or use `stats.poisson`."],
    explanation=r"""
    The probability of the count $k$ is $e^{-I}I^k/k!$. Compute its logarithm, $k\log I - I - \log
    k!$, since the power and the factorial would overflow.

    The filter will call this fourteen times for each step of the chain, so a quick version pays.
    """,
)


def day_chance(
    now: tuple[int, int], then: tuple[int, int], beta: float, r: float, pupils: int
) -> float:
    def binomial(k: int, n: int, p: float) -> float:
        return math.comb(n, k) * p**k * (1 - p) ** (n - k) if 0 <= k <= n else 0.0

    infected, recovered = now[0] - then[0], sum(now) - sum(then)
    return binomial(infected, now[0], 1 - math.exp(-beta * now[1] / pupils)) * binomial(
        recovered, now[1], r
    )


def _chance_slip(slip: str, now: Any, then: Any, beta: float, r: float, pupils: int) -> float:
    infected, force = now[0] - then[0], beta * (then if slip == "evening" else now)[1] / pupils
    recovered = now[1] - then[1] + infected * (slip != "net")
    return float(
        stats.binom.pmf(infected, now[0], -np.expm1(-force)) * stats.binom.pmf(recovered, now[1], r)
    )


chance = computation(
    day_chance,
    title="The probability of a day",
    minutes=20,
    statement=r"""
    Of $N$ `pupils`, $S$ are susceptible and $I$ infectious. In a day, each susceptible pupil is
    infected with probability $1 - e^{-\beta I/N}$, and each of the $I$ recovers with probability
    $r$, all independently. The states `now` and `then` are pairs $(S, I)$ of whole numbers. Return
    the probability that one day leads from the first to the second, which may be 0.
    """,
    cases={
        f"{now} to {then}, with β = 2, r = 0.4 and 8 pupils": (now, then, 2.0, 0.4, 8)
        for now, then in [
            ((5, 2), (3, 3)),
            ((4, 3), (4, 1)),
            ((3, 2), (2, 1)),
            ((3, 1), (4, 0)),
            ((5, 0), (5, 0)),
            ((4, 1), (3, 3)),
        ]
    },
    right="The two states tell you both how many were infected, and how many recovered.",
    slips={
        "takes the fall in I for the recoveries": (
            partial(_chance_slip, "net"),
            "The change in I is the new cases less the recoveries. It is S + I that falls by the "
            "recoveries alone.",
        ),
        "uses the evening's I": (
            partial(_chance_slip, "evening"),
            "The probability of infection comes from the first state's I.",
        ),
    },
    hints=[
        "$S$ falls by the number infected, and $S + I$ by the number who recover. The two are "
        "independent."
    ],
    explanation="""
    The two states determine both random numbers. The infections are the fall in $S$, and the
    recoveries are the fall in $S + I$. They are independent and binomial, so multiply their
    probabilities. A number outside its range has the probability 0.

    Backward sampling needs this probability too. It is 0 for most pairs of particles, so that
    method needs many particles.
    """,
)


def exact_likelihood(
    counts: Sequence[int], beta: float, r: float, start: tuple[int, int], pupils: int
) -> float:
    states = [(s, i) for s in range(pupils + 1) for i in range(pupils + 1 - s)]
    matrix = np.array([[day_chance(a, b, beta, r, pupils) for b in states] for a in states])
    alpha, infectious = (
        np.array([state == tuple(start) for state in states]),
        np.array(states)[:, 1],
    )
    for count in counts:
        alpha = (alpha * seen(count, infectious)) @ matrix  # The last move changes no total.
    return float(alpha.sum())


def _forward_slip(slip: str, counts: Sequence[int], *model: Any) -> float:
    if slip == "early":  # The sum over a count that was not seen.
        return sum(exact_likelihood([unseen, *counts], *model) for unseen in range(20))
    whole = exact_likelihood(counts, *model)
    return whole / exact_likelihood(counts[:1] if slip == "first" else counts[:-1], *model)


def _transposed(
    counts: Sequence[int], beta: float, r: float, start: tuple[int, int], pupils: int
) -> float:
    states = [(s, i) for s in range(pupils + 1) for i in range(pupils + 1 - s)]
    matrix = np.array([[day_chance(a, b, beta, r, pupils) for b in states] for a in states])
    infectious = np.array(states)[:, 1]
    alpha = np.array([state == tuple(start) for state in states]) * seen(counts[0], infectious)
    for count in counts[1:]:
        alpha = matrix @ alpha * seen(count, infectious)
    return float(alpha.sum())


_SIX = {
    "the counts [1, 2, 3, 1], with β = 2 and r = 0.4, from (5, 1)": (
        [1, 2, 3, 1],
        2.0,
        0.4,
        (5, 1),
        6,
    ),
    "the counts [2, 5, 4, 0, 0], with β = 1.5 and r = 0.5, from (3, 2)": (
        [2, 5, 4, 0, 0],
        1.5,
        0.5,
        (3, 2),
        6,
    ),
}
_EARLY = "You move before the first count. The start is the state on that very day."
forward = computation(
    exact_likelihood,
    title="A school of six",
    minutes=40,
    statement="""
    An epidemic's hidden state $(S, I)$ begins at `start`. Your `day_chance` gives its transition
    probabilities, and your `seen` the probability of a day's count given $I$. Return the exact
    likelihood of the list of `counts`, by the forward recursion. The first count is that of the day
    of `start`, and has its factor too.
    """,
    needs=["epidemic-seen", "epidemic-chance"],
    cases=_SIX,
    right="That is a sum over all the courses of the outbreak, done one day at a time.",
    slips={
        "moves before the first count": (partial(_forward_slip, "early"), _EARLY),
        "leaves out the first count": (
            partial(_forward_slip, "first"),
            "The first count has its factor too, though the state is known.",
        ),
        "has the matrix transposed": (
            _transposed,
            "Your days run backwards. If the rows are the morning's states, α goes on the left of "
            "the matrix.",
        ),
        "keeps only the last factor": (
            partial(_forward_slip, "last"),
            "That is the probability of the last count, given the others. If you normalise each "
            "day, multiply the constants.",
        ),
    },
    hints=[
        "List the states, and make the matrix of `day_chance`. Then multiply by `seen` and by that "
        "matrix in turn."
    ],
    explanation=r"""
    Let $\alpha(x)$ be the joint probability of the counts so far and of the present state $x$. It
    begins as 1 at the start. For each day, multiply $\alpha(x)$ by the probability of that day's
    count, and then multiply the row $\alpha$ by the transition matrix. The likelihood is the sum of
    the last $\alpha$.

    The matrix has the square of the number of states, so its size grows as $N^4$.
    """,
)


def likelihood(
    counts: Sequence[int],
    beta: float,
    r: float,
    start: tuple[int, int],
    pupils: int,
    size: int,
    rng: Generator,
) -> float:
    s, i, estimate = np.full(size, start[0]), np.full(size, start[1]), 1.0
    for count in counts:
        sums = np.cumsum(seen(count, i))
        if sums[-1] == 0:
            return 0.0
        estimate *= sums[-1] / size
        kept = np.searchsorted(sums / sums[-1], (np.arange(size) + rng.random()) / size)
        s, i = day(s[kept], i[kept], beta, r, pupils, rng)
    return estimate


def _filter_slip(
    slip: str,
    counts: Sequence[int],
    beta: float,
    r: float,
    start: Any,
    pupils: int,
    size: int,
    rng: Generator,
) -> float:
    s, i, estimate = np.full(size, start[0]), np.full(size, start[1]), 1.0
    for count in counts:
        if slip == "early":
            s, i = day(s, i, beta, r, pupils, rng)
        if not (weights := seen(count, i)).any():
            return 1e-300 * (slip == "floor")
        estimate *= weights.sum() if slip == "sum" else weights.mean()
        kept = rng.choice(size, size, p=None if slip == "blind" else weights / weights.sum())
        s, i = (
            (s[kept], i[kept]) if slip == "early" else day(s[kept], i[kept], beta, r, pupils, rng)
        )
    return estimate


def _never_resampled(
    counts: Sequence[int], beta: float, r: float, start: Any, pupils: int, size: int, rng: Generator
) -> float:
    s, i, weights = np.full(size, start[0]), np.full(size, start[1]), np.ones(size)
    for count in counts:
        weights *= seen(count, i)
        s, i = day(s, i, beta, r, pupils, rng)
    return float(weights.mean())


def _filter_cases() -> dict[str, tuple[tuple[Any, ...], float]]:
    cases = _SIX | {
        "the counts [1, 1], when the one case must recover at once": ([1, 1], 0.0, 1.0, (5, 1), 6)
    }
    sizes = dict.fromkeys(cases, 30_000)
    # Without resampling, hardly one particle in ten million would last to the end of this one.
    long = "32 counts of 1, from one case who recovers with r = 0.4 and infects nobody"
    cases[long], sizes[long] = ([1] * 32, 0.0, 0.4, (0, 1), 1), 100_000
    return {it: ((*given, sizes[it]), exact_likelihood(*given)) for it, given in cases.items()}


def _small_case() -> tuple[str, tuple[Any, ...], float, float]:
    """Both particles often die out. A count of 1 has a probability of at most 1/e."""
    given = [1, 1], 0.2, 0.7, (5, 1), 6
    words = "the counts [1, 1], with β = 0.2, r = 0.7 and 2 particles, from (5, 1)"
    return words, (*given, 2), exact_likelihood(*given), math.exp(-2)


filtering = estimation(
    likelihood,
    title="The filter",
    minutes=40,
    statement="""
    An epidemic's hidden state $(S, I)$ begins at `start`. Your `day` moves it on, and your `seen`
    gives the probability of a day's count. Return a bootstrap filter's estimate of the likelihood
    of the `counts`, from `size` particles. The first count is that of the day of `start`. Return
    the likelihood itself, which for these short series does not underflow, and 0 if all the
    particles are lost.
    """,
    needs=["epidemic-day", "epidemic-seen"],
    revision=2,
    cases=cache(_filter_cases),
    factor=1.1,
    small_case=cache(_small_case),
    right="It agrees with the exact sum, and will work as well for 763.",
    slips={
        "moves before the first count": (partial(_filter_slip, "early"), _EARLY),
        "does not resample by the weights": (
            partial(_filter_slip, "blind"),
            "Your particles forget each count as soon as it has been used. Resample them by their "
            "weights, both S and I together.",
        ),
        "never resamples": (
            _never_resampled,
            "Your estimate is right for a few days, but loses all its particles in a long series. "
            "Resample after each count.",
        ),
        "adds up the weights": (
            partial(_filter_slip, "sum"),
            "Each day's factor is the mean of the weights, and not their sum.",
        ),
        "puts a small number for 0": (
            partial(_filter_slip, "floor"),
            "If no particle can explain a count, the estimate must be exactly 0.",
        ),
    },
    hints=[
        "For each count: weight, multiply the estimate by the mean weight, resample, and move.",
        "Test for weights that are all 0 before you divide by their sum.",
    ],
    explanation=r"""
    Begin with all the particles at the start. Each day, weight them by the probability of the
    count, and multiply the estimate by the *mean* weight. Then resample, here systematically, and
    move each copy on by one day. In the code, `searchsorted` finds the particle for each of `size`
    equally spaced points, all shifted by one uniform.

    Write $\sigma$ for the standard deviation of the estimate's logarithm. For the real school,
    about 150 particles give $\sigma$ near 1 at the best parameters. Where the model fits badly the
    noise is far larger, but the chain seldom needs to go there.
    """,
)
