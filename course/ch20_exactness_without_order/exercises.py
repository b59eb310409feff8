"""The exercises of chapter 20."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from mcbook.exercises import (
    Density,
    Exercise,
    Trial,
    computation,
    false_step,
    family,
    finite_law,
    many_calls,
    number_question,
    numbers,
    repeat,
    simulation,
)
from mcbook.typing import Floats, Integers

Block = Callable[[Generator], list[int]]


def ring_sweep(marks: list[int], uniforms: list[float], fugacity: float) -> list[int]:
    marks = list(marks)
    for site, u in enumerate(uniforms):
        around = marks[site - 1], marks[(site + 1) % len(marks)]
        if u >= fugacity / (1 + fugacity) or 1 in around:
            marks[site] = 0
        else:
            marks[site] = -1 if -1 in around else 1
    return marks


def _sweep_slip(slip: str, marks: list[int], uniforms: list[float], fugacity: float) -> list[int]:
    new, n = list(marks), len(marks)
    for site, u in enumerate(uniforms):
        seen = marks if slip == "at once" else new
        around = [seen[k % n] for k in (site - 1, site + 1) if slip != "line" or 0 <= k < n]
        chance = fugacity if slip == "chance" else fugacity / (1 + fugacity)
        if u >= chance or (-1 in around and slip == "gloomy"):
            new[site] = 0
        elif -1 in around and slip != "hopeful" and (slip == "timid" or 1 not in around):
            new[site] = -1
        else:
            new[site] = int(1 not in around)
    return new


sweep = computation(
    ring_sweep,
    title="One sweep of the marks",
    minutes=20,
    statement=r"""
    The heat bath of the hard-core model occupies a site if its uniform is below
    $\lambda/(1 + \lambda)$, where $\lambda$ is the fugacity, and no neighbour is occupied. A
    *bounding chain* marks a site as unknown unless the marks decide it.

    The sites $0, \dots, n - 1$ lie on a ring. The list `marks` has 0 for empty, 1 for occupied and
    $-1$ for unknown. Update the sites in that order, with the given `uniforms`, and return the new
    marks.
    """,
    cases={
        f"the marks {marks}, the uniforms {uniforms} and fugacity {fugacity}": (
            marks,
            uniforms,
            fugacity,
        )
        for marks, uniforms, fugacity in [
            ([-1, -1, -1, -1, -1], [0.9, 0.8, 0.1, 0.7, 0.2], 2.0),
            ([0, 1, 0, -1, -1], [0.1, 0.2, 0.3, 0.6, 0.1], 1.0),
            ([0, 0, 0, 0, -1], [0.1, 0.4, 0.2, 0.1, 0.3], 0.5),
        ]
    },
    right="Every configuration that fitted the old marks fits the new ones.",
    slips={
        "updates all the sites at once": (
            partial(_sweep_slip, "at once"),
            "You read the old marks throughout. Each site must see the new marks of those before "
            "it.",
        ),
        "takes unknown for empty": (
            partial(_sweep_slip, "hopeful"),
            "You occupy a site beside an unknown one. In some path that neighbour may be occupied.",
        ),
        "lets unknown outweigh occupied": (
            partial(_sweep_slip, "timid"),
            "Beside an occupied site the answer is empty, whatever the other neighbour is. Your "
            "marks are safe, but know less than they could.",
        ),
        "does not close the ring": (
            partial(_sweep_slip, "line"),
            "The first and the last site are neighbours.",
        ),
        "compares u with the fugacity": (
            partial(_sweep_slip, "chance"),
            "A free site is occupied with probability λ/(1 + λ).",
        ),
        "takes unknown for occupied": (
            partial(_sweep_slip, "gloomy"),
            "You empty a site beside an unknown one. In some path that neighbour may be empty, so "
            "the site is unknown too.",
        ),
    },
    hints=["Go down the table of the four cases, and stop at the first that applies."],
    explanation="""
    If the uniform is too large, or a neighbour is marked occupied, the site is surely empty.
    Otherwise it is unknown if a neighbour is unknown, and occupied if both are empty. Each update
    uses the newest marks.

    The new mark is what the heat bath would do in every configuration that fits, or unknown if they
    differ. The site's own old mark plays no part.
    """,
)


def one_draw(draw_block: Block, rng: Generator) -> int:
    while len(set(ends := draw_block(rng))) > 1:
        pass
    x = ends[0]
    while len(set(ends := draw_block(rng))) > 1:
        x = ends[x]
    return x


def _draw_slip(slip: str, draw_block: Block, rng: Generator) -> int:
    if slip == "forwards":
        paths = set(draw_block(rng))
        while len(paths) > 1:
            ends = draw_block(rng)
            paths = {ends[x] for x in paths}
        return paths.pop()
    while slip != "no start" and len(set(ends := draw_block(rng))) > 1:
        pass
    x = 0 if slip == "no start" else ends[0]
    while slip != "after" and len(set(ends := draw_block(rng))) > 1:
        x = ends[x]
    return x


def _stream_trial(maps: list[list[int]], chances: list[float], calls: int = 3000) -> Trial:
    def draw_block(rng: Generator) -> list[int]:
        return list(maps[int(np.searchsorted(tops, rng.random()))])

    tops, matrix = np.cumsum(chances), np.tensordot(chances, np.eye(len(maps[0]))[maps], 1)
    law = finite_law(np.linalg.matrix_power(matrix, 500)[0])
    return Trial(
        f"your draws when the maps are {maps}", many_calls(calls, draw_block), law, "state"
    )


stream = simulation(
    one_draw,
    title="Your own stream",
    minutes=25,
    statement=r"""
    A finite chain is made by independent random maps, some of which are constant. Each call of
    `draw_block(rng)` returns a new random map on the states $0, \dots, m - 1$, as a list of where
    each state goes. Return one exact draw from the stationary law. Try to do it without storing the
    maps.
    """,
    revision=2,
    trials=lambda: [
        _stream_trial([[2, 2, 2], [1, 2, 0], [0, 0, 1]], [0.3, 0.4, 0.3]),
        _stream_trial([[1, 1], [1, 0]], [0.6, 0.4]),
        # The runs are long here, which shows the bias of giving up on them.
        _stream_trial([[0, 0, 0], [0, 1, 2], [1, 2, 2]], [0.025, 0.95, 0.025], 800),
    ],
    right="Your draws have the stationary law.",
    slips={
        "returns the state after the block": (
            partial(_draw_slip, "after"),
            "You return the value of a coalescent block. Follow it on, and return the state just "
            "before the next one.",
        ),
        "does not wait for a first success": (
            partial(_draw_slip, "no start"),
            "You start from a fixed state. The path must begin at the value of a coalescent block.",
        ),
        "couples into the future": (
            partial(_draw_slip, "forwards"),
            "You run all the states forwards until they meet. That is coupling into the future.",
        ),
    },
    hints=["Two loops: one until a block is constant, and one for as long as the blocks are not."],
    explanation="""
    Wait for a constant map, and follow its value through the later maps. Return the state just
    *before* the next constant map. That is one constant map followed by a geometric number of
    others, which is what coupling from the past finds when it looks back.

    The second constant block is used only as a signal to stop. In a longer stream it would begin
    the next draw, so that each costs one run of failures and one success.
    """,
)


def stationary_draw(rng: Generator) -> float:
    x = rng.random()  # δ = 1/4, and ν is uniform
    for _ in range(rng.geometric(1 / 4) - 1):
        u = rng.random()  # R has the density (p - 1/4) / (3/4), which we invert
        x = 1 - (1 - u) ** (1 / 2 if x < 1 / 2 else 1 / 4)
    return float(x)


def _common_slip(slip: str, rng: Generator) -> float:
    x = rng.random()
    for _ in range(rng.geometric(3 / 4 if slip == "swapped" else 1 / 4) - (slip != "from 1")):
        u = rng.random()
        x = 1 - (1 - u) ** (1 / 2 if (x < 1 / 2) != (slip == "halves") else 1 / 4)
        x = rng.random() if slip == "whole" and rng.random() < 1 / 4 else x
    return float(x)


def _common_trials() -> list[Trial]:
    # Whether x is below 1/2 is itself a chain, which leaves with 20/64, and enters with 53/64.
    below = 53 / (53 + 20)
    law = Density(lambda y: 1 / 4 + below * 1.5 * (1 - y) + (1 - below) * 3 * (1 - y) ** 3, 0, 1)
    return [Trial("your draws", many_calls(8000), law)]


common_part = simulation(
    stationary_draw,
    title="A kernel with a common part",
    minutes=20,
    statement=r"""
    A chain on $[0, 1]$ has the density $p(x, y) = \frac14 + \frac32(1 - y)$ if $x < \frac12$, and
    $p(x, y) = \frac14 + 3(1 - y)^3$ otherwise. So $p \ge \frac14$ everywhere. Return one exact draw
    from its stationary law, by starting from the last step that was drawn from that common part.
    """,
    trials=_common_trials,
    right="Your draws have the stationary law.",
    slips={
        "exchanges δ and 1 - δ": (
            partial(_common_slip, "swapped"),
            "Your fresh start is too recent. Each step is one with probability 1/4.",
        ),
        "counts from 1": (
            partial(_common_slip, "from 1"),
            "You always make at least one step of R. The last step is itself fresh with "
            "probability 1/4, so the count must begin at 0.",
        ),
        "exchanges the two halves of R": (
            partial(_common_slip, "halves"),
            "Your two residual laws are exchanged. From x below 1/2 the density is 2(1 - y), and "
            "from above it is 4(1 - y)³.",
        ),
        "moves by the whole kernel": (
            partial(_common_slip, "whole"),
            "You move by P. The steps since the last fresh start are known not to be fresh, so "
            "they must come from R.",
        ),
    },
    hints=[
        r"$R$ has the density $(p(x, y) - \frac14)/\frac34$. Draw from it by rejection, or by "
        r"inversion.",
        "numpy's geometric law begins at 1.",
    ],
    explanation="""
    With probability $1/4$, a step is a uniform draw, whatever the state is. So the last such step
    is followed by a geometric number of others, which may be 0. Those use the *residual* density
    $(p - 1/4)/(3/4)$, and we draw them by inversion.

    The two residual densities are $2(1 - y)$ and $4(1 - y)^3$. As a check, the stationary law gives
    $53/73$ to $x < 1/2$, and so is that mixture of the two rows.
    """,
)


def proposals(x: Floats, y: Floats, rng: Generator) -> tuple[Floats, Floats]:
    z, gap = rng.normal(size=2), x - y
    if math.log(rng.random()) < (z @ z - (z + gap) @ (z + gap)) / 2:
        return x + z, x + z
    return x + z, y + z - 2 * (z @ gap) / (gap @ gap) * gap


def _mirror_slip(slip: str, x: Floats, y: Floats, rng: Generator) -> tuple[Floats, Floats]:
    z, gap = rng.normal(size=2), x - y
    log_ratio = (z @ z - (z + gap) @ (z + gap)) / (1 if slip == "no half" else 2)
    if slip != "never" and math.log(rng.random()) < log_ratio:
        return x + z, x + z
    if slip in ("no half", "long"):
        z = z - 2 * (z @ gap) / (1 if slip == "long" else gap @ gap) * gap
    return x + z, y + (rng.normal(size=2) if slip == "fresh" else z)


def _mirror_trials() -> list[Trial]:
    x, y = np.array([1.0, 0.5]), np.array([-0.2, 1.4])

    def trial(subject: str, statistic: Callable[[Floats], Any], law: Any) -> Trial:
        def experiment(answer: Any, rng: Generator) -> Floats:
            return repeat(3000, lambda rng: statistic(numbers(answer(x, y, rng), (2, 2))), rng)

        return Trial(subject, experiment, law, "value")

    equal = 2 * special.ndtr(-0.75)
    along, across = np.array([0.8, -0.6]), np.array([0.6, 0.8])
    return [
        trial(
            "the indicator that your two proposals are equal",
            lambda p: np.allclose(*p) * 1.0,
            finite_law([1 - equal, equal]),
        ),
        trial(
            "your step from x, along the line from y to x",
            lambda p: (p[0] - x) @ along,
            stats.norm(),
        ),
        trial(
            "your step from y, along the line from y to x",
            lambda p: (p[1] - y) @ along,
            stats.norm(),
        ),
        trial(
            "your step from y, across the line from y to x",
            lambda p: (p[1] - y) @ across,
            stats.norm(),
        ),
    ]


mirror = simulation(
    proposals,
    title="The mirror, in the plane",
    minutes=20,
    statement=r"""
    The points `x` and `y` are different, and are arrays of two coordinates. Return a pair of
    proposals, from $\mathcal N(x, I)$ and $\mathcal N(y, I)$, that are equal with the greatest
    possible probability. If you make one proposal by reflecting the other, reflect it in the line
    of points that are equally far from `x` and `y`.
    """,
    trials=_mirror_trials,
    right="Both proposals have their laws, and they are equal as often as those laws allow.",
    slips={
        "shares only the noise": (
            partial(_mirror_slip, "never"),
            "Your proposals are never equal. The same step from two points keeps them apart.",
        ),
        "draws afresh when not shared": (
            partial(_mirror_slip, "fresh"),
            "When the point is not shared, y's proposal must come from what is left of its "
            "density, and not from the whole of it.",
        ),
        "keeps the step when not shared": (
            partial(_mirror_slip, "same"),
            "When the point is not shared, you give y the same step as x. Mirror it.",
        ),
        "loses the half in the density": (
            partial(_mirror_slip, "no half"),
            "Your ratio is the square of the right one. The Gaussian density is exp(-|z|²/2).",
        ),
        "does not normalise the direction": (
            partial(_mirror_slip, "long"),
            "Your mirror stretches the step. In z - 2(z·e)e, the vector e must have length 1.",
        ),
    },
    hints=[
        "Share $x + z$ with probability $\\min(1, q(y, x + z)/q(x, x + z))$.",
        r"With the unit vector $e$ along $x - y$, the mirror image of $z$ is $z - 2\,(z \cdot "
        r"e)\,e$.",
    ],
    explanation=r"""
    Draw the first proposal $x + z$. Give it to the second point too, with the probability $\min(1,
    r)$, where $r$ is the second density divided by the first, at $x + z$. That gives the two their
    whole common part. Otherwise give $y$ the step $z$ with its component along $x - y$ reversed.
    This reflection takes the rest of the first density to the rest of the second.

    They are equal with probability $2\Phi(-|x - y|/2)$. Reversing the whole step would give the
    right laws too. But the mirror leaves the other directions alike, so that the chains' distance
    makes a walk on a line, and soon comes near 0 in any dimension.
    """,
)

no_lag = false_step(
    3,
    title="Where is the lag?",
    minutes=10,
    statement=r"""
    Two coupled copies of a chain, of which one lags a step behind, give an unbiased estimate of
    $\mathbb E_\pi f$. This argument claims that no lag is needed. Give the number of the first step
    that is false.
    """,
    choices={
        1: "Start $X$ and $Y$ independently from one law, and couple $X_t$ with $Y_t$, so "
        "that they meet.",
        2: "Then $Y_t$ has the law of $X_t$, for every $t$.",
        3: r"So $\mathbb E[f(X_t) - f(Y_t)] = \mathbb E f(X_t) - \mathbb E f(X_{t-1})$.",
        4: r"These differences add up to $\mathbb E_\pi f - \mathbb E f(X_0)$.",
        5: r"So $f(X_0) + \sum_{t \ge 1} (f(X_t) - f(Y_t))$ is unbiased.",
    },
    variable="false_step",
    replies={
        1: "Such a coupling can be made, as in the explorer.",
        2: "That holds: both start from one law, and each moves by the same kernel.",
        3: "By step 2 the left side is 0. The right side needs a Y that is one step behind.",
        4: "The right sides of step 3 do add up to that. The fault is earlier.",
        5: "That would follow from steps 3 and 4. The fault is earlier.",
    },
    hints=["Use step 2 to compute the left side of step 3."],
    explanation="""
    By step 2, the left side of step 3 is 0. It would equal the right side only with $Y_{t-1}$ in
    the place of $Y_t$.

    Without a lag each correction has the mean 0, and the estimator keeps all the bias of $f(X_0)$.
    The corrections must compare an older chain with a younger one.
    """,
)


def distance_bound(times: Integers, lag: int, t: int) -> float:
    return float(np.mean(np.maximum(0, np.ceil((times - lag - t) / lag))))


distance = computation(
    distance_bound,
    title="From meeting times to a bound",
    minutes=5,
    statement=r"""
    If two coupled chains with the lag $L$ meet at the time $\tau$, the chain's distance from its
    target at time $t$ is at most $\mathbb E\max(0, \lceil (\tau - L - t)/L \rceil)$. The array
    `times` holds the meeting times of some pairs with the given `lag`. Return the estimate of that
    bound at time `t`, even if it is above 1.
    """,
    cases={
        f"the times [5, 9, 16, 32], lag = {lag} and t = {t}": (np.array([5, 9, 16, 32]), lag, t)
        for lag, t in [(5, 0), (5, 6), (2, 11), (5, 20)]
    },
    right="Each pair counts the lags that it has still to go.",
    slips={
        "counts each pair once": (
            lambda times, lag, t: np.mean(times > t + lag),
            "That is only the first term of the sum. A slow pair counts once for each lag.",
        ),
        "rounds down": (
            lambda times, lag, t: np.mean(np.maximum(0, (times - lag - t) // lag)),
            "Round up. Part of a lag counts as a whole one.",
        ),
        "lets a term be negative": (
            lambda times, lag, t: np.mean(np.ceil((times - lag - t) / lag)),
            "A pair that has met counts 0, and never less.",
        ),
        "does not subtract the lag": (
            lambda times, lag, t: distance_bound(times + lag, lag, t),
            "τ is counted on the leading chain's clock, so it includes the first lag. Subtract "
            "that.",
        ),
        "caps the bound at 1": (
            lambda times, lag, t: min(1, distance_bound(times, lag, t)),
            "That is a true bound too, but return the theorem's right side, even above 1.",
        ),
        "uses the mean meeting time": (
            lambda times, lag, t: distance_bound(times.mean(), lag, t),
            "You put the mean time into the formula. Apply it to each time, and then average.",
        ),
    },
    hints=["Compute the term of Theorem 20.6 for each pair, and average."],
    explanation="""
    Compute the term for each pair: divide, round up with `np.ceil`, and replace a negative value
    by 0. Then average over the pairs.

    A bound above 1 says nothing, and is a sign that the lag is too short. Once every pair has met
    the estimate is 0, which only means that the distance is too small for so few pairs to see.
    """,
)


def new_bounds(least: int, most: int, alpha: float, u: float) -> tuple[int, int]:
    def spin(h: int) -> int:
        return 1 if u < 1 / (1 + np.exp(2 * alpha * h)) else -1

    return spin(most), spin(least)


crossing = computation(
    new_bounds,
    title="A sandwich that crosses over",
    minutes=10,
    statement=r"""
    In an antiferromagnet, the heat bath sets a spin to $+1$ if the uniform number `u` is below
    $1/(1 + e^{2\alpha h})$, and otherwise to $-1$. Here $\alpha > 0$, and $h$ is the sum of the
    neighbouring spins. All that we know of $h$ is that it lies between `least` and `most`. Return
    the pair (lowest, highest) of the values that the new spin can have.
    """,
    cases={
        f"h from {low} to {high}, α = 0.5 and u = {u}": (low, high, 0.5, u)
        for low, high, u in [
            (-2, 2, 0.5),
            (0, 4, 0.3),
            (2, 4, 0.05),
            (2, 4, 0.2),
            (-4, -2, 0.8),
            (-2, 0, 0.95),
        ]
    },
    right="The upper bound comes from the lower neighbours, and the lower bound from the upper "
    "ones.",
    slips={
        "does not cross over": (
            lambda *given: new_bounds(*given)[::-1],
            "Your bounds are the wrong way round. More neighbours at +1 make +1 less likely here.",
        ),
        "takes it for a ferromagnet": (
            lambda least, most, alpha, u: new_bounds(-most, -least, alpha, u),
            "Those are the bounds for a ferromagnet. Here the exponent is +2αh.",
        ),
        "drops the factor 2": (
            lambda least, most, alpha, u: new_bounds(least, most, alpha / 2, u),
            "The exponent is 2αh, and not αh.",
        ),
    },
    hints=["For a fixed `u`, does the new spin rise or fall with $h$?"],
    explanation="""
    The threshold falls as $h$ grows. So the lowest spin comes from the *largest* $h$, and the
    highest from the smallest.

    This gives exact samples of an antiferromagnet on any graph, with odd cycles or without. As with
    the marks, the bounds may be slow to meet when it is cold.
    """,
)


def _mean_size(counts: list[int], fugacity: float) -> float:
    """From the number of configurations of each size."""
    sizes = np.arange(len(counts))
    return float(np.average(sizes, weights=counts * fugacity**sizes))


def _ring(fugacity: float = 2) -> Exercise:
    mean, total = _mean_size([1, 5, 5], fugacity), 1 + 5 * fugacity + 5 * fugacity**2
    return number_question(
        mean,
        title="A ring of five",
        minutes=10,
        variable="mean_occupied",
        within=0.001,
        statement=rf"""
        Five sites lie on a ring, and no two neighbours may both be occupied. A configuration with
        $k$ occupied sites has the weight $\lambda^k$, where the fugacity is
        $\lambda = {fugacity:g}$. What is the mean number of occupied sites? Give a fraction, or
        three decimals.
        """,
        right="There are five single sites and five pairs, beside the empty ring.",
        slips={
            "forgets the empty ring": (
                _mean_size([0, 5, 5], fugacity),
                "The empty configuration counts too, with the weight 1.",
            ),
            "takes the fugacity as 1": (
                15 / 11,
                f"That is for fugacity 1. A configuration of k sites has the weight {fugacity:g}ᵏ.",
            ),
            "does not close the ring": (
                _mean_size([1, 5, 6, 1], fugacity),
                "That is for five sites in a row. On a ring, the two ends are neighbours.",
            ),
            "gives one site's share": (
                mean / 5,
                "That is the probability for one site. There are five.",
            ),
            "counts each pair twice": (
                _mean_size([1, 5, 10], fugacity),
                "There are five pairs of sites that are not neighbours, and not ten.",
            ),
            "lets neighbours be occupied": (
                5 * fugacity / (1 + fugacity),
                "That is for five independent sites. No two neighbours may both be occupied.",
            ),
        },
        hints=["Count the configurations with 0, 1 and 2 occupied sites. Can there be 3?"],
        explanation=rf"""
        One configuration is empty, five have one occupied site, and five have two. Three occupied
        sites do not fit. So the weights add up to $1 + 5\lambda + 5\lambda^2 = {total:g}$, and the
        mean is $(5\lambda + 2 \times 5\lambda^2)/{total:g} = {mean:.3f}$.
        """,
    )


def _averaged(
    x: tuple[int, ...] = (7, 6, 4, 5, 3), y: tuple[int, ...] = (8, 7, 4, 1)
) -> Exercise | None:
    gaps = [x[t] - y[t - 1] for t in range(1, 5)]
    if 0 in gaps:
        return None
    plain, correction = sum(x[1:4]) / 3, gaps[1] / 3 + 2 * gaps[2] / 3 + gaps[3]
    total = sum(gaps[1:])  # Where this is 0, two slips give one answer.
    in_full = "The difference at t = 2 is in H₁ alone, and that at t = 3 in only two of the three."
    return number_question(
        plain + correction,
        title="An average by hand",
        minutes=5,
        variable="averaged",
        within=0.01,
        statement=rf"""
        Two chains with the lag 1 have $X_0, \dots, X_4 = {", ".join(map(str, x))}$ and
        $Y_0, \dots, Y_3 = {", ".join(map(str, y))}$, and then they meet: $X_5 = Y_4$. Each
        $H_k = X_k + \sum_{{t > k}} (X_t - Y_{{t-1}})$ is unbiased for the target's mean. What is
        the average of $H_1$, $H_2$ and $H_3$? Give a fraction, or two decimals.
        """,
        right="That is a plain average, plus a correction in which the early differences count for "
        "less.",
        slips={
            "leaves out the correction": (
                plain,
                "That is the plain average, which still has the bias of the start."
                + ("" if total else f" Or did you count each difference in full? {in_full}"),
            ),
            **({"counts each difference in full": (plain + total, in_full)} if total else {}),
            "gives the first estimate alone": (x[1] + total, "That is H₁ alone."),
            "begins each sum at k": (
                plain + gaps[0] / 3 + 2 * gaps[1] / 3 + gaps[2] + gaps[3],
                "The sum in Hₖ begins at t = k + 1.",
            ),
        },
        hints=[
            "Work out the differences $X_t - Y_{t-1}$ for $t = 2, 3, 4$. In how many of the three "
            "sums is each?"
        ],
        explanation=rf"""
        The differences $X_t - Y_{{t-1}}$ at $t = 2, 3, 4$ are ${gaps[1]}, {gaps[2]}, {gaps[3]}$,
        and the later ones are 0. Adding those after time $k$ to $X_k$ gives $H_1 = {x[1] + total}$,
        $H_2 = {x[2] + gaps[2] + gaps[3]}$ and $H_3 = {x[3] + gaps[3]}$. Their average is
        {plain + correction:.2f}.

        That is the plain average of $X_1$, $X_2$ and $X_3$, plus the three differences with the
        weights $\frac13$, $\frac23$ and 1.
        """,
    )


ring = family(
    _ring,
    fugacity=[*(k / 10 for k in range(1, 10)), 0.25, 0.75, 1.2, 1.5, 2.5, 3.5, 4.5, *range(3, 11)],
)
averaged = family(
    _averaged,
    x=[(9, a, b, c, d) for a in (6, 8) for b in (4, 5, 7) for c in (2, 5, 6) for d in (1, 3, 4, 6)],
    y=[(8, 7, 4, 1), (7, 3, 3, 2), (9, 9, 7, 5), (5, 2, 1, 2), (7, 8, 8, 7)],
)


EXERCISES = {
    "exactness-ring": ring,
    "exactness-sweep": sweep,
    "exactness-read-once": stream,
    "exactness-common-part": common_part,
    "exactness-mirror": mirror,
    "exactness-false-step": no_lag,
    "exactness-distance": distance,
    "exactness-averaged": averaged,
    "exactness-crossing": crossing,
}
