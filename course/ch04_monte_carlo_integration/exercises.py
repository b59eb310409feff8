"""The exercises of chapter 4."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import (
    Exercise,
    Trial,
    computation,
    false_step,
    family,
    many_calls,
    number_question,
    prediction,
    simulation,
)
from mcbook.typing import Floats


def integral(f: Callable[..., Any], a: float, b: float, n: int, rng: Generator) -> Any:
    return (b - a) * np.mean(f(rng.uniform(a, b, n)))


average = simulation(
    integral,
    title="An integral as an average",
    minutes=5,
    statement=r"""
    Estimate $\int_a^b f(x)\,dx$ from the values of `f` at `n` independent uniform points of
    $[a, b]$. The function `f` accepts an array.
    """,
    trials=lambda: [
        Trial(f"your estimates for {words}", many_calls(6000, f, 1.0, 4.0, n), law, "estimate")
        for words, f, n, law in [
            (
                "a step at 2.5 on [1, 4] with n = 3",
                lambda x: 1.0 * (x > 2.5),
                3,
                stats.binom(3, 0.5),
            ),
            ("f(x) = x on [1, 4] with n = 2", lambda x: x, 2, stats.triang(0.5, 3, 9)),
            (
                "f(x) = 1/x on [1, 4] with n = 1",
                lambda x: 1 / x,
                1,
                stats.truncpareto(1, 4, 0, 0.75),
            ),
        ]
    ],
    right="Your estimate has exactly the law that it should.",
    slips={
        "forgets the length": (
            lambda f, a, b, n, rng: integral(f, a, b, n, rng) / (b - a),
            "That estimates the mean of f. The integral is the mean times the interval's length.",
        ),
        "draws on [0, 1]": (
            lambda f, a, b, n, rng: (b - a) * np.mean(f(rng.random(n))),
            "Your points are uniform on [0, 1]. They should be uniform on [a, b].",
        ),
        "takes f of the mean": (
            lambda f, a, b, n, rng: (b - a) * f(rng.uniform(a, b, n).mean()),
            "You apply f to the mean of the points. Apply it to each point, and then average.",
        ),
        "adds up without dividing": (
            lambda f, a, b, n, rng: n * integral(f, a, b, n, rng),
            "You add up the values, but do not divide by n.",
        ),
        "takes b for the length": (
            lambda f, a, b, n, rng: (b - a) * np.mean(f(a + b * rng.random(n))),
            "Your points are a + bU, which runs to a + b. The length is b - a. Beware that "
            "scipy's uniform(a, b) does just that: its second argument is the length.",
        ),
    },
    hints=[r"If $X$ is uniform on $[a, b]$, then $\mathbb E f(X) = \frac1{b-a}\int_a^b f$."],
    explanation=r"""
    A uniform point $V$ of $[a, b]$ has the density $1/(b - a)$. So $\int_a^b f = (b - a)\,\mathbb E
    f(V)$, and we estimate that mean by an average.

    Every integral becomes an expectation once it is divided and multiplied by a density, here
    $1/(b - a)$. Chapter 5 asks which density is best.
    """,
)


def interval(values: Floats, level: float) -> tuple[float, float]:
    stderr = np.std(values, ddof=1) / np.sqrt(len(values))
    half = stats.norm.ppf((1 + level) / 2) * stderr
    return np.mean(values) - half, np.mean(values) + half


_VALUES = np.random.default_rng(2).exponential(3, 5000)
_VALUES -= _VALUES.mean() - 0.01
confidence = computation(
    interval,
    title="An interval at any level",
    minutes=10,
    statement="""
    Given a long array of independent `values`, return the two ends of the confidence interval for
    their mean, at a `level` such as 0.99. With so many values, a Gaussian quantile and Student's
    agree.
    """,
    cases={f"5,000 values and level {level}": (_VALUES, level) for level in (0.95, 0.8, 0.999)},
    tolerance=3e-3,
    right="Your interval is right at every level.",
    slips={
        "does not divide by √n": (
            lambda x, level: stats.norm.interval(level, x.mean(), x.std()),
            "Your interval describes one value. The mean of n values varies √n times less.",
        ),
        "takes a one-sided quantile": (
            lambda x, level: interval(x, 2 * level - 1),
            "Your quantile leaves 1 - level in each tail. The two tails must share it.",
        ),
        "ignores the level": (
            lambda x, level: interval(x, 0.95),
            "1.96 is right only at the level 0.95. stats.norm.ppf gives the others.",
        ),
        "takes the variance for the spread": (
            lambda x, level: stats.norm.interval(level, x.mean(), x.var() / len(x) ** 0.5),
            "You divide the variance by √n. The standard error has its square root there.",
        ),
    },
    hints=[
        r"You need $z$ with $\Phi(z) = (1 + \text{level})/2$, and `stats.norm.ppf` is $\Phi^{-1}$."
    ],
    explanation=r"""
    Let the $n$ values have the mean $\bar x$ and the standard deviation $s$. By the central limit
    theorem, the interval at the level $c$ is $\bar x \pm z\,s/\sqrt n$. Each tail must hold $(1 -
    c)/2$, so $z$ is the Gaussian quantile at $(1 + c)/2$.

    With thousands of values it makes no visible difference whether one divides by $n$ or $n - 1$,
    or takes Student's quantile for the Gaussian one.
    """,
)

Summary = tuple[int, float, float]


def merge(first: Summary, second: Summary) -> Summary:
    (n1, mean1, squares1), (n2, mean2, squares2) = first, second
    n, gap = n1 + n2, mean2 - mean1
    return n, mean1 + gap * n2 / n, squares1 + squares2 + gap**2 * n1 * n2 / n


def _merge_by_raw_sums(first: Summary, second: Summary) -> Summary:
    n, mean, _ = merge(first, second)
    return n, mean, sum(s + k * m**2 for k, m, s in (first, second)) - n * mean**2


merging = computation(
    merge,
    title="Merging two runs",
    minutes=20,
    statement="""
    A batch of values is summarised by the triple `(n, mean, squares)`, where `squares` is the sum
    of the squared deviations from that batch's mean. Given two such triples, return the triple of
    the two batches together. It should stay accurate for means near $10^9$.
    """,
    cases={
        f"{first} and {second}": (first, second)
        for first, second in [
            ((2, 1.0, 2.0), (6, 5.0, 10.0)),
            ((100, -0.5, 80.0), (1, 3.0, 0.0)),
            ((30, 1e9, 25.0), (10, 1e9 + 1, 12.0)),
        ]
    },
    tolerance=1e-6,
    right="Your merge is exact, even for values near a billion.",
    slips={
        "only adds the sums of squares": (
            lambda a, b: (*merge(a, b)[:2], a[2] + b[2]),
            "Each sum of squares is about its own mean. The gap between the means adds a term.",
        ),
        "averages the two means": (
            lambda a, b: (a[0] + b[0], (a[1] + b[1]) / 2, merge(a, b)[2]),
            "The larger batch should count for more in the mean.",
        ),
        "goes through the raw squares": (
            _merge_by_raw_sums,
            "Your algebra is right, but with means near a billion the raw squares cancel, and "
            "leave only rounding error. Work with the difference of the means.",
        ),
        "averages the two means, and builds on that": (
            lambda a, b: (
                a[0] + b[0],
                (a[1] + b[1]) / 2,
                a[2] + b[2] + (a[0] + b[0]) * (a[1] - b[1]) ** 2 / 4,
            ),
            "Your common mean is halfway between the two. Weight each by its count.",
        ),
    },
    hints=[
        r"About a point $c$, a batch's sum of squares is $S + n(\bar x - c)^2$.",
        r"Take $c$ to be the common mean, and write both distances in terms of $\bar x_2 - "
        r"\bar x_1$.",
    ],
    explanation=r"""
    Let $g = m_2 - m_1$ be the gap between the two means, where batch $i$ has the triple $(n_i, m_i,
    S_i)$. Put $n = n_1 + n_2$. The joint mean is $m = m_1 + g\,n_2/n$. About $m$, batch $i$ has the
    sum of squares $S_i + n_i\,(m_i - m)^2$. The two added terms come to $g^2 n_1 n_2/n$. No large
    squares are subtracted, so no digits are lost.

    With a second batch of one value, this is Welford's update. It lets a run be cut into batches,
    or shared among machines, with three numbers kept from each part. The library works this way.
    """,
)


which_lies = prediction(
    "b",
    title="A hidden tail",
    minutes=5,
    statement=r"""
    We estimate $\int_0^1 f$ by averaging $f(U)$, over independent uniforms $U$. For which $f$ does
    the average converge to the integral, while the confidence interval cannot be trusted?
    """,
    choices={
        "a": "$x^{-0.3}$",
        "b": "$x^{-0.7}$",
        "c": "$x^{-1.1}$",
    },
    variable="untrustworthy",
    replies={
        "a": "The square, x^(-0.6), is integrable, so the variance is finite and the "
        "interval holds.",
        "b": "The integral is finite, but the square x^(-1.4) is not integrable.",
        "c": "That integral is infinite, so the average does not converge at all.",
    },
    hints=[
        r"$\int_0^1 x^{-a}\,dx$ is finite exactly when $a < 1$. Apply that to $f$ and to $f^2$."
    ],
    explanation=r"""
    The average converges if $\int f$ is finite, and the interval needs $\int f^2$ to be finite too.
    For $f = x^{-a}$, these say that $a < 1$ and $a < 1/2$. Only $a = 0.7$ meets the first and not
    the second.

    $U^{-a}$ is Pareto with tail index $1/a$: here 3.3, 1.4 and 0.9. A harmless-looking singularity
    in an integrand is a heavy tail in disguise.
    """,
)


proof = false_step(
    3,
    title="A short cut to the strong law",
    minutes=10,
    statement=r"""
    Let $\hat I_n$ be the average of $n$ independent copies of a variable with mean $I$ and variance
    $\sigma^2$. Let $\sigma^2$ be finite. This argument claims to prove that $\hat I_n \to I$ almost
    surely. The conclusion is true, but the proof is not. Give the number of the first step that
    does not follow.
    """,
    choices={
        1: r"$\operatorname{Var}\hat I_n = \sigma^2/n$.",
        2: r"So the event $A_n = \{|\hat I_n - I| > \varepsilon\}$ has probability at most "
        r"$\sigma^2/(n\varepsilon^2)$.",
        3: "These bounds tend to 0. So, almost surely, only finitely many of the $A_n$ occur.",
        4: r"That holds for $\varepsilon = 1, \frac12, \frac13, \dots$ at once, since "
        "countably many events of probability 0 have a union of probability 0.",
        5: r"So, almost surely, $\hat I_n \to I$.",
    },
    variable="false_step",
    replies={
        1: "That is Proposition 4.1: the variances of independent terms add.",
        2: "That is Chebyshev's inequality, rightly used.",
        3: "It is not enough that the probabilities tend to 0. It would be if their sum were "
        "finite.",
        4: "A countable union of null events is null. The fault is earlier.",
        5: "That is just what step 4 says, by the definition of a limit. The fault is earlier.",
    },
    hints=["Section 4.2 has independent events of probability $1/n$. How many of them occur?"],
    explanation="""
    Step 3 needs the Borel–Cantelli lemma, which asks that the probabilities have a finite *sum*.

    The bounds add up to infinity, and events of probability $1/n$ can occur infinitely often. Steps
    1 and 2 prove only convergence in probability. Along the squares $n = k^2$ the sum is finite and
    the argument works, and a true proof then fills the gaps between the squares.
    """,
)


_QUANTILES = {90: 1.645, 95: 1.96, 99: 2.576}


def _darts(level: int = 95, width: float = 0.001) -> Exercise:
    z, variance = _QUANTILES[level], math.pi * (4 - math.pi)
    scale = (0.001 / width) ** 2
    millions = z**2 * variance * scale
    return number_question(
        millions,
        title="Three decimals of π",
        minutes=5,
        variable="millions",
        within=0.1,
        figures=3,
        approximations=[z**2 * each * scale for each in (2.70, 1.64**2)],
        statement=rf"""
        We estimate $\pi$ by 4 times the proportion of uniform darts in a square that fall in its
        inscribed disc. How many *millions* of darts make the {level}% interval as narrow as
        $\pm {width:g}$? Take {z} for the Gaussian quantile, and give three significant figures.
        """,
        right="Millions of darts, for some three decimals.",
        slips={
            "answers in darts": (millions * 1e6, "That is in darts. Give it in millions."),
            "forgets the factor 4": (
                millions / 16,
                f"That gives π/4 to within {width:g}. Multiplying by 4 multiplies the error too.",
            ),
            "asks for one standard error": (
                millions / z**2,
                f"That makes the standard error {width:g}. The half-width is {z} standard errors.",
            ),
            "scales the variance by 4": (
                millions / 4,
                "Multiplying a variable by 4 multiplies its variance by 16.",
            ),
            "does not square the quantile": (
                millions / z,
                f"When you solve for n, the {z} is squared along with the rest.",
            ),
            "takes the worst case": (
                z**2 * 4 * scale,
                "That is for a hit with probability 1/2. Here it is known to be near π/4.",
            ),
        },
        hints=[r"One term is 4 times a Bernoulli variable with $p = \pi/4$. Find its variance."],
        explanation=rf"""
        A dart gives the term 4 with probability $p = \pi/4$, and otherwise 0. So the terms have the
        variance $\sigma^2 = 16\,p(1 - p) = \pi(4 - \pi) = 2.70$. The interval is $\pm
        {z}\,\sigma/\sqrt n$. Setting that equal to {width:g} gives $n = ({z}\,\sigma/{width:g})^2$,
        which is {millions:.3g} million. In practice $\sigma$ comes from a short pilot run.
        """,
    )


def _efficiency(gain: int = 5, cost: int = 16) -> Exercise:
    ratio = math.sqrt(cost) / gain
    return number_question(
        ratio,
        title="Is it worth it?",
        minutes=5,
        variable="ratio",
        within=0.01,
        statement=f"""
        The terms of method B have a standard deviation {gain} times smaller than those of method A,
        but each costs {cost} times as much. For the same total time, what is B's standard error
        divided by A's? Give two decimals.
        """,
        right="B is the better method, but by much less than its standard deviation suggests."
        if ratio < 1
        else "A is the better method, though its terms are the noisier.",
        slips={
            "ignores the cost": (
                1 / gain,
                "That is the ratio for equally many terms. B's terms cost more.",
            ),
            "multiplies by the cost": (
                cost / gain,
                f"You have multiplied by the cost. In a fixed time the number of terms is divided "
                f"by {cost}, and the error grows only by the square root of that.",
            ),
            "gives the ratio of variances": (
                ratio**2,
                "That is the ratio of the variances. Take its root.",
            ),
        },
        hints=[
            r"In time $t$ a method makes $t/c$ terms, so its standard error is $\sigma\sqrt{c/t}$."
        ],
        explanation=rf"""
        A standard error is $\sigma/\sqrt n$. In the same time, B makes {cost} times fewer terms,
        which multiplies its error by $\sqrt{{{cost}}}$. Its $\sigma$ is {gain} times smaller. So
        the ratio is $\sqrt{{{cost}}}/{gain} = {ratio:.3g}$. At {gain**2} times the cost, the two
        methods would be equally good.
        """,
    )


def _no_hits(runs: int = 2000, level: int = 99) -> Exercise:
    risk = (100 - level) / 100
    rule = -math.log(risk)
    return number_question(
        1 - risk ** (1 / runs),
        title="No failures seen",
        minutes=5,
        variable="upper_bound",
        within=1e-5,
        approximations=[round(rule, digits) / runs for digits in (1, 2, 3)],
        statement=f"""
        A component is simulated {runs:,} times, and never fails. Give the upper bound on its
        probability of failure that holds with {level}% confidence, to five decimals.
        """,
        right=f"At {level}%, the rule of three becomes a rule of {rule:.1f}.",
        slips={
            "reads no hits as no error": (
                0.0,
                "That is what the usual interval says, and it is false: an event of probability "
                "0.0001 would usually be missed too.",
            ),
            "uses the rule of three": (
                3 / runs,
                f"3/n is the bound at the level 95%, not {level}%.",
            ),
            "allows one hit": (1 / runs, "At p = 1/n, no hit is seen 37% of the time."),
            "takes a two-sided level": (
                1 - (risk / 2) ** (1 / runs),
                f"That leaves {risk / 2:g} in the tail. A bound on one side may use all of the "
                f"{risk:g}.",
            ),
            "takes logarithms to base 10": (
                -math.log10(risk) / runs,
                "That has a logarithm to base 10. But (1 - p)ⁿ is near exp(-np), so take the "
                "natural logarithm.",
            ),
            "swaps the level and its complement": (
                1 - (1 - risk) ** (1 / runs),
                f"At that p, no failure is seen {level}% of the time. The bound is the p at which "
                f"that happens just {100 - level}% of the time.",
            ),
        },
        hints=[rf"Find the $p$ for which seeing no hit has probability {risk:g}."],
        explanation=rf"""
        If the probability of failure is $p$, then $n = {runs}$ runs show no failure with
        probability $(1 - p)^n$. We exclude every $p$ for which that is below {risk:g}. So the bound
        is $p = 1 - {risk:g}^{{1/n}} = {1 - risk ** (1 / runs):.5f}$. The approximation $(1 - p)^n
        \approx e^{{-np}}$ gives ${rule:.3f}/n$, which is a little more, and is accepted too.
        """,
    )


darts = family(_darts, level=list(_QUANTILES), width=[0.00025, *(k / 10_000 for k in range(2, 13))])
efficiency = family(_efficiency, gain=range(2, 11), cost=[4, 9, 16, 25, 36, 49, 64, 100])
no_hits = family(_no_hits, runs=range(120, 500, 20), level=[98, 99])


EXERCISES = {
    "integration-average": average,
    "integration-interval": confidence,
    "integration-darts": darts,
    "integration-merge": merging,
    "integration-efficiency": efficiency,
    "integration-no-hits": no_hits,
    "integration-which-lies": which_lies,
    "integration-false-step": proof,
}
