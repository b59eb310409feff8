"""The exercises of chapter 3."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import (
    Density,
    Exercise,
    Trial,
    family,
    number_question,
    one_call,
    ordering,
    prediction,
    simulation,
    statistic,
)

first_try = prediction(
    "a",
    title="An impatient user",
    minutes=5,
    statement=r"""
    Rejection draws from $\pi$ by trials. Each proposes $Y$ from $q$, and accepts it with
    probability $\pi(Y)/(Mq(Y))$, where $Mq \ge \pi$ is the *envelope*. Someone runs only one trial
    for each draw, and gives that draw up if the trial is rejected. What is the law of the values
    that are kept?
    """,
    choices={
        "a": r"Exactly $\pi$.",
        "b": "Too heavy where the envelope is tight.",
        "c": "The proposal $q$.",
    },
    variable="law_kept",
    replies={
        "a": "The accepted value is independent of the number of trials, so impatience is "
        "harmless.",
        "b": "A point where the envelope is tight is accepted more readily, but that is so at "
        "every trial, and is just what turns q into π.",
        "c": "The value that is kept has still passed the acceptance test, so it is not a plain "
        "draw from q.",
    },
    hints=["Read the last claim of Theorem 3.2."],
    explanation=r"""
    A trial is accepted and lies in a set $B$ with probability $\int_B q \cdot \pi/(Mq) = \pi(B)/M$.
    It is accepted with probability $1/M$. So a value that is kept lies in $B$ with probability
    $\pi(B)$.

    In full rejection, the number of trials is independent of the output. So keeping only the draws
    that took one trial does not change the output's law. Not every exact method has this property:
    chapter 13 has one that impatience does bias.
    """,
)


def gaussian_tail(a: float, size: int, rng: Generator) -> list[float]:
    draws: list[float] = []
    while len(draws) < size:
        excess = rng.exponential() / a
        if rng.random() < math.exp(-(excess**2) / 2):
            draws.append(a + excess)
    return draws


def _tail_slip(chance: Any, a: float, size: int, rng: Generator) -> Any:
    excess = rng.exponential(size=40 * size) / a
    return a + excess[rng.random(40 * size) < chance(excess)][:size]


def _tail_with(scale: float, chance: Any, a: float, size: int, rng: Generator) -> Any:
    x = a + rng.exponential(scale, 60 * size)
    return np.resize(x[rng.random(60 * size) < chance(x)], size)


tail = simulation(
    gaussian_tail,
    title="The far tail",
    minutes=20,
    statement=r"""
    Return `size` draws of a standard Gaussian conditioned to exceed `a`, where $a \ge 1$. Use
    rejection, with the proposal $a + E/a$ for a standard exponential $E$.
    """,
    trials=lambda: [
        Trial(f"your draws with a = {a}", one_call(20_000, a), stats.truncnorm(a, np.inf))
        for a in (1.0, 2.0)
    ],
    right="Your draws follow the Gaussian law beyond a.",
    slips={
        "accepts everything": (
            partial(_tail_slip, np.ones_like),
            "These are the proposals themselves: your test rejects nothing.",
        ),
        "loses the half": (
            partial(_tail_slip, lambda e: np.exp(-(e**2))),
            "You accept with probability exp(-(x - a)²). The exponent should be halved.",
        ),
        "keeps the refused points": (
            partial(_tail_slip, lambda e: 1 - np.exp(-(e**2) / 2)),
            "Your comparison is the wrong way round: you keep the points above the density.",
        ),
        "passes the rate as a scale": (
            lambda a, size, rng: _tail_with(a, lambda x: np.exp(-((x - a) ** 2) / 2), a, size, rng),
            "rng.exponential takes a scale, and you have given it the rate a. Pass 1 / a.",
        ),
        "accepts by the target alone": (
            lambda a, size, rng: _tail_with(
                1 / a, lambda x: np.exp((a**2 - x**2) / 2), a, size, rng
            ),
            "You accept in proportion to the target. It must be the target over the proposal, or "
            "the proposal's own decay is counted on top.",
        ),
    },
    hints=[
        r"The proposal's density is $a\,e^{-a(x - a)}$. Divide $e^{-x^2/2}$ by it.",
        r"The ratio is a constant times $e^{-(x - a)^2/2}$, whose largest value is 1.",
    ],
    explanation=r"""
    Write $x = a + t$. Then $e^{-x^2/2} = e^{-a^2/2}\,e^{-at}\,e^{-t^2/2}$: a constant, the
    proposal's density up to a constant, and a factor that is at most 1. So the code draws $t =
    E/a$, accepts it with probability $e^{-t^2/2}$, and keeps $a + t$. The further out the tail, the
    *more* often this accepts, while drawing Gaussians until one exceeds 5 would take over three
    million trials each.
    """,
)


def uniform_ball(size: int, rng: Generator) -> Any:
    direction = rng.normal(size=(size, 3))
    direction /= np.linalg.norm(direction, axis=1, keepdims=True)
    return direction * rng.random((size, 1)) ** (1 / 3)


def _ball_slip(power: float, directions: str, size: int, rng: Generator) -> Any:
    points = rng.uniform(-1, 1, (size, 3)) if directions == "cube" else rng.normal(size=(size, 3))
    if directions == "angles":
        down, around = rng.uniform(0, np.pi, size), rng.uniform(0, 2 * np.pi, size)
        points = np.c_[np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)]
    return points / np.linalg.norm(points, axis=1, keepdims=True) * rng.random((size, 1)) ** power


def _ball_trials() -> list[Trial]:
    def trial(subject: str, function: Any, law: Any, label: str) -> Trial:
        return Trial(f"your points' {subject}", statistic(function, 60_000, 3), law, label)

    def radius(x: Any, y: Any, z: Any) -> Any:
        return np.sqrt(x**2 + y**2 + z**2)

    return [
        trial("distances from the centre", radius, stats.powerlaw(3), "radius"),
        trial(
            "heights over their radii",
            lambda *p: p[2] / radius(*p),
            stats.uniform(-1, 2),
            "z / radius",
        ),
        trial(
            "longitudes",
            lambda x, y, z: np.arctan2(y, x),
            stats.uniform(-np.pi, 2 * np.pi),
            "angle",
        ),
    ]


ball = simulation(
    uniform_ball,
    title="The ball",
    minutes=15,
    statement="""
    Return an array of shape `(size, 3)` of uniform points in the unit ball. Look for a method that
    rejects nothing, and that would work as well in dimension 100.
    """,
    trials=_ball_trials,
    right="Your points have the right distances, and no favoured direction.",
    slips={
        "takes a uniform radius": (
            partial(_ball_slip, 1, "round"),
            "Your radius is uniform, which crowds the centre. How much volume lies within r?",
        ),
        "takes the disc's radius": (
            partial(_ball_slip, 1 / 2, "round"),
            "√U is the radius for a disc. In a ball, the volume within r grows as r³.",
        ),
        "takes a uniform latitude": (
            partial(_ball_slip, 1 / 3, "angles"),
            "A uniform latitude crowds the poles, where the circles of latitude are short.",
        ),
        "takes directions from a cube": (
            partial(_ball_slip, 1 / 3, "cube"),
            "Points of a cube lie more often towards its corners. Take the direction from a "
            "Gaussian vector, whose law is round.",
        ),
        "stays on the sphere": (
            partial(_ball_slip, 0, "round"),
            "All your points are on the surface. Multiply each direction by a random radius.",
        ),
    },
    hints=[
        "Three independent standard Gaussians point in a uniform direction.",
        r"The radius has $\mathbb P(R \le r) = r^3$. Invert that.",
    ],
    explanation=r"""
    Draw a direction and a radius independently. The ball of radius $r$ has the proportion $r^3$ of
    the volume, so by inversion the radius is $U^{1/3}$. For the direction, divide a vector of
    independent standard Gaussians by its length.

    The Gaussian density depends only on the length, so the direction is uniform. With the power
    $1/d$ this works in any dimension, at a cost proportional to $d$. Rejection from the cube is
    also right, and in three dimensions accepts $\pi/6$ of its points.
    """,
)


def correlated_pair(rho: float, size: int, rng: Generator) -> Any:
    x, z = rng.normal(size=(2, size))
    return np.column_stack([x, rho * x + math.sqrt(1 - rho**2) * z])


def _pair_slip(weight: Any, rho: float, size: int, rng: Generator) -> Any:
    x, z = rng.normal(size=(2, size))
    return np.c_[x, rho * x + weight(rho) * z]


def _pair_trials() -> list[Trial]:
    return [
        Trial(
            f"your values of {label} with ρ = {rho}",
            statistic(lambda x, y, a=a, b=b: a * x + b * y, 20_000, 2, rho),
            stats.norm(0, math.sqrt(a * a + b * b + 2 * a * b * rho)),
            label,
        )
        for rho in (0.8, -0.5)
        for label, a, b in [("X", 1, 0), ("Y", 0, 1), ("X - Y", 1, -1)]
    ]


pair = simulation(
    correlated_pair,
    title="A correlated pair",
    minutes=10,
    statement="""
    Return an array of shape `(size, 2)`. Each row is a Gaussian pair $(X, Y)$ with means 0,
    variances 1 and correlation `rho`. Build the pair from two independent standard Gaussians, and
    work out their coefficients by hand.
    """,
    trials=_pair_trials,
    right="Both coordinates are standard, and their correlation is ρ.",
    slips={
        "weights by 1 - ρ": (
            partial(_pair_slip, lambda rho: 1 - rho),
            "Your two weights add up to 1. It is their squares that must, since variances add.",
        ),
        "forgets the root": (
            partial(_pair_slip, lambda rho: 1 - rho**2),
            "1 - ρ² is the variance that the noise must supply. Multiply by its square root.",
        ),
        "leaves out the transpose": (
            lambda rho, size, rng: (
                rng.normal(size=(size, 2)) @ np.linalg.cholesky([[1, rho], [rho, 1]])
            ),
            "Your covariance is LᵀL. With one point to a row, multiply by the transpose of L.",
        ),
        "adds full noise": (
            partial(_pair_slip, lambda rho: 1),
            "Your Y has variance 1 + ρ². Shrink the noise to make room for the part ρX.",
        ),
        "multiplies by the covariance": (
            lambda rho, size, rng: rng.normal(size=(size, 2)) @ np.array([[1, rho], [rho, 1]]),
            "You multiply by the covariance matrix, which gives its square. Multiply by a square "
            "root of it, such as Cholesky's factor.",
        ),
    },
    hints=[r"Try $Y = \rho X + cZ$. What is its covariance with $X$, and what is its variance?"],
    explanation=r"""
    Take independent standard Gaussians $X$ and $Z$, and try $Y = aX + bZ$. The covariance with $X$
    is $a$, so $a = \rho$. The variance is $a^2 + b^2$, so $b = \sqrt{1 - \rho^2}$.

    The Cholesky factor has the rows $(1, 0)$ and $(\rho, \sqrt{1 - \rho^2})$. Read as conditioning:
    given $X = x$, $Y$ is $\mathcal N(\rho x, 1 - \rho^2)$.
    """,
)


def wedge(size: int, rng: Generator) -> Any:
    x = rng.random(size) ** (1 / 4)
    return np.column_stack([x, x * np.sqrt(rng.random(size))])


def _wedge_slip(second: Any, size: int, rng: Generator) -> Any:
    x, v = rng.random(size) ** (1 / 4), rng.random(size)
    return np.c_[x, second(x, v)]


conditional = simulation(
    wedge,
    title="A wedge",
    minutes=15,
    statement="""
    Return an array of shape `(size, 2)` whose rows $(X, Y)$ have the density $8xy$ on
    $0 < y < x < 1$.
    """,
    trials=lambda: [
        Trial("your values of X", statistic(lambda x, y: x, 20_000, 2), stats.powerlaw(4)),
        Trial(
            "your ratios Y / X",
            statistic(lambda x, y: y / x, 20_000, 2),
            stats.powerlaw(2),
            "y / x",
        ),
        Trial(
            "your values of Y",
            statistic(lambda x, y: y, 20_000, 2),
            Density(lambda y: y * (1 - y**2), 0, 1),
            "y",
        ),
    ],
    right="X has its marginal law, and Y the right law given X.",
    slips={
        "draws Y uniformly below X": (
            partial(_wedge_slip, lambda x, v: x * v),
            "Your Y is uniform on (0, X). Given X = x, its density still grows in proportion to y.",
        ),
        "draws the marginals independently": (
            partial(_wedge_slip, lambda x, v: np.sqrt(1 - np.sqrt(v))),
            "Each coordinate has its right law, but they are independent, so Y can exceed X. "
            "Draw Y from its law given X.",
        ),
        "forgets the limit in the marginal": (
            lambda size, rng: np.sqrt(rng.random((size, 2))).cumprod(axis=1),
            "Your X has the density 2x. To find its marginal, integrate y only from 0 to x.",
        ),
    },
    hints=[
        r"Integrating out $y$ gives $X$ the density $4x^3$.",
        r"Given $X = x$, $Y$ has the density $2y/x^2$ on $(0, x)$.",
    ],
    explanation=r"""
    Draw $X$ from its marginal law, and then $Y$ given $X$, both by inversion. Integrating $8xy$
    over $0 < y < x$ gives $X$ the density $4x^3$. Dividing by that gives $Y$ the conditional
    density $2y/x^2$. Let $U$ and $V$ be independent uniforms.

    The two distribution functions are $x^4$ and $(y/x)^2$, so $X = U^{1/4}$ and $Y = X\sqrt V$.
    Another right answer is the larger and the smaller of $\sqrt U$ and $\sqrt V$.
    """,
)

proof = ordering(
    "eadb",
    title="What a low envelope gives",
    minutes=10,
    statement=r"""
    Let $\tilde\pi$ be a target density, known up to a factor, and let $M > 0$ be a constant. A
    trial of rejection draws $Y$ from the density $q$ and a uniform $U$, and is accepted if $U M
    q(Y) \le \tilde\pi(Y)$. Lemma 3.1 says that the first accepted trial has the law of one trial,
    given that it is accepted.

    Suppose that $\tilde\pi \le Mq$ fails somewhere. Put these steps in order, to prove that
    rejection then draws from the density proportional to $\min(\tilde\pi, Mq)$. One step is false:
    leave it out. Answer with the letters, as in `"abcd"`.
    """,
    choices={
        "a": "So a trial is accepted and lies in $B$ with probability "
        r"$\frac1M \int_B \min(\tilde\pi, Mq)$.",
        "b": "By Lemma 3.1, the output lies in $B$ with the first of these probabilities "
        "divided by the second.",
        "c": r"Given $Y = y$, a trial is accepted with probability $\tilde\pi(y)/(Mq(y))$.",
        "d": "Taking the whole space for $B$, a trial is accepted with probability "
        r"$\frac1M \int \min(\tilde\pi, Mq)$.",
        "e": "Given $Y = y$, a trial is accepted with probability "
        r"$\min\big(1,\ \tilde\pi(y)/(Mq(y))\big)$.",
    },
    variable="order",
    needs={
        "ea": "Step (a) integrates the probability of acceptance against q, so that must come "
        "first.",
        "ad": "Step (d) is a special case of (a), and so must follow it.",
        "db": "Step (b) divides two probabilities. Both must be known by then.",
    },
    false={"c": "Where the envelope is too low, that ratio exceeds 1, and is no probability."},
    right="Wherever the density pokes through the envelope, it is cut off.",
    hints=["One of (c) and (e) is false. Begin with the other, and then average over $y$."],
    explanation=r"""
    Step (c) is false, since where the envelope is too low its ratio exceeds 1, and is no
    probability.

    Multiplying (e) by $q(y)$ gives $\min(Mq, \tilde\pi)/M$, which (a) integrates. In the ratio of
    (b) the factor $1/M$ cancels. With a true envelope the minimum is $\tilde\pi$, and this is the
    proof of Theorem 3.2.
    """,
)


def _best_bound(rate: float = 1) -> Exercise:
    bare = math.exp(rate**2 / 2) / rate
    bound = math.sqrt(2 / math.pi) * bare
    return number_question(
        bound,
        title="The best constant",
        minutes=10,
        variable="least_bound",
        within=0.001,
        figures=4,
        statement=rf"""
        The absolute value of a standard Gaussian has the density
        $\pi(x) = \sqrt{{2/\pi}}\,e^{{-x^2/2}}$ on $x \ge 0$. We draw from it by rejection, and the
        proposal $q$ is exponential with rate {rate:g}. What is the least $M$ with $\pi \le Mq$?
        Give three decimals.
        """,
        right=f"So {1 / bound:.0%} of the proposals are accepted.",
        slips={
            "gives the acceptance rate": (
                1 / bound,
                "That is the acceptance rate 1/M. Between two densities, M is at least 1.",
            ),
            "compares the densities at 0": (
                math.sqrt(2 / math.pi) / rate,
                "That is the ratio at x = 0, where the density is highest. The ratio peaks "
                "elsewhere.",
            ),
            "drops the constant": (
                bare,
                "That is the bound for exp(-x²/2) alone. Put back the factor √(2/π).",
            ),
            "takes the whole Gaussian's density": (
                bound / 2,
                "That is for the Gaussian density itself. Folding it onto x ≥ 0 doubles it.",
            ),
        },
        hints=[
            r"With the rate $\lambda$, the ratio is $\sqrt{2/\pi}\,e^{\lambda x - x^2/2}/\lambda$. "
            r"Where is the exponent largest?"
        ],
        explanation=rf"""
        The least $M$ is the largest value of $\pi/q$. With the rate $\lambda = {rate:g}$, that
        ratio is $\sqrt{{2/\pi}}\,e^{{\lambda x - x^2/2}}/\lambda$. Its exponent is largest at $x =
        \lambda$, where it is $\lambda^2/2 = {rate**2 / 2:g}$. So $M =
        \sqrt{{2/\pi}}\,e^{{{rate**2 / 2:g}}}/{rate:g} = {bound:.3f}$.

        A proposal is then accepted with probability $e^{{-(x - {rate:g})^2/2}}$, and a random sign
        turns the result into a standard Gaussian.
        """,
    )


def _factor(
    first: int = 4, second: int = 5, covariance: int = 2, z: tuple[float, float] = (0.5, -1.5)
) -> Exercise | None:
    if covariance**2 >= first * second:
        return None
    shared, own = covariance / math.sqrt(first), math.sqrt(second - covariance**2 / first)
    return number_question(
        shared * z[0] + own * z[1],
        title="A factor by hand",
        minutes=5,
        variable="second",
        within=0.01,
        statement=rf"""
        A Gaussian pair has the means 0 and the covariance matrix
        $\Sigma = \begin{{pmatrix}} {first} & {covariance} \\ {covariance} & {second}
        \end{{pmatrix}}$. We draw it as $LZ$, where $L$ is Cholesky's factor: lower triangular, with
        a positive diagonal, and $LL^\top = \Sigma$. If $Z = ({z[0]:g},\ {z[1]:g})$, what is the
        second coordinate? Give two decimals.
        """,
        right="One part is shared with the first coordinate, and the other makes up the variance.",
        slips={
            "multiplies by the covariance matrix": (
                covariance * z[0] + second * z[1],
                "That is ΣZ, whose covariance matrix is Σ². The factor is a square root of Σ.",
            ),
            "uses the transpose": (
                own * z[1],
                "That is for the upper triangular factor. In LZ the second coordinate uses both "
                "Gaussians.",
            ),
            "adds the whole variance again": (
                shared * z[0] + math.sqrt(second) * z[1],
                "The shared part already has some of the second variance. The other part gives "
                "only the rest.",
            ),
            "takes the root of each entry": (
                math.sqrt(covariance) * z[0] + math.sqrt(second) * z[1],
                "A matrix's root is not made of the roots of its entries. Multiply out L Lᵀ.",
            ),
        },
        hints=[
            rf"$L_{{11}}^2 = {first}$, then $L_{{11}} L_{{21}} = {covariance}$, and last "
            rf"$L_{{21}}^2 + L_{{22}}^2 = {second}$."
        ],
        explanation=rf"""
        Let $L$ have the rows $(a, 0)$ and $(b, c)$. Then $LL^\top = \Sigma$ says that $a^2 =
        {first}$, $ab = {covariance}$ and $b^2 + c^2 = {second}$. So $a = {math.sqrt(first):.4g}$,
        $b = {shared:.4g}$ and $c = {own:.4g}$. The second coordinate of $LZ$ is $b \times
        ({z[0]:g}) + c \times ({z[1]:g}) = {shared * z[0] + own * z[1]:.3f}$.
        """,
    )


best_bound = family(_best_bound, rate=[k / 10 for k in range(2, 31)])
factor = family(
    _factor,
    first=[4, 9, 16, 25],
    second=range(2, 11),
    covariance=range(2, 9),
    z=[(0.5, -1.5), (1.2, 0.4), (-0.8, 1), (1.5, 0.6), (-1, -0.5)],
)


EXERCISES = {
    "rejection-first-try": first_try,
    "rejection-best-bound": best_bound,
    "rejection-gaussian-tail": tail,
    "rejection-correlated-pair": pair,
    "rejection-wedge": conditional,
    "rejection-ball": ball,
    "rejection-in-order": proof,
    "rejection-factor": factor,
}
