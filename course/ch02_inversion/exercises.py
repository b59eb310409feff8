"""The exercises of chapter 2."""

import math
from functools import partial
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
    one_call,
    simulation,
)
from mcbook.typing import Floats, Integers


def weibull(shape: float, scale: float, size: int, rng: Generator) -> Any:
    u = rng.random(size)
    return scale * (-np.log(1 - u)) ** (1 / shape)


lifetimes = simulation(
    weibull,
    title="Lifetimes",
    minutes=10,
    statement=r"""
    The Weibull law, with shape $k$ and scale $s$, has $F(x) = 1 - e^{-(x/s)^k}$ for $x \ge 0$.
    Return `size` draws from it.
    """,
    trials=lambda: [
        Trial(
            f"your draws with shape {k} and scale {s}",
            one_call(20_000, k, s),
            stats.weibull_min(k, 0, s),
        )
        for k, s in [(2.0, 3.0), (0.7, 0.5)]
    ],
    right="Your draws follow the Weibull law, for a shape above 1 and for one below.",
    slips={
        "raises to the power k": (
            lambda k, s, size, rng: s * rng.exponential(size=size) ** k,
            "You raise to the power k. Undoing a k-th power takes the power 1/k.",
        ),
        "divides by the scale": (
            lambda k, s, size, rng: rng.exponential(size=size) ** (1 / k) / s,
            "You divide by s, as one would by a rate. It is a scale: multiply.",
        ),
        "scales before the root": (
            lambda k, s, size, rng: (s * rng.exponential(size=size)) ** (1 / k),
            "Your scale is inside the root. Solve for x/s first, and multiply by s last.",
        ),
    },
    hints=[r"Solve $1 - e^{-(x/s)^k} = u$ for $x$.", r"First, $(x/s)^k = -\log(1 - u)$."],
    explanation=r"""
    If $U$ is uniform, $F^{-1}(U)$ has the distribution function $F$. To invert, write $F(x) = u$ as
    $(x/s)^k = -\log(1 - u)$, and solve for $x$.

    $F^{-1}(u) = s\,(-\log(1 - u))^{1/k}$. So a Weibull variable is a power of an exponential one.
    """,
)


def truncated_quantile(a: float, b: float, u: float) -> float:
    return a - math.log(1 - u * (1 - math.exp(a - b)))


truncated = computation(
    truncated_quantile,
    title="Conditioning for free",
    minutes=20,
    statement=r"""
    Let $X$ be exponential with rate 1, conditioned to lie in $[a, b]$, where $0 \le a < b$. Return
    its quantile at the single level `u`. Your function should still work for $a = 800$.
    """,
    cases={
        f"a = {a}, b = {b} and u = {u}": (a, b, u)
        for a, b, u in [(0.0, 1.0, 0.5), (2.0, 5.0, 0.9), (1.0, 1.5, 0.1), (800.0, 801.0, 0.3)]
    },
    right="Your formula holds even where exp(-a) is too small for a float.",
    slips={
        "clips at b": (
            lambda a, b, u: min(b, a - math.log(1 - u)),
            "You cut the draw off at b, which piles up an atom there. Conditioning spreads that "
            "mass over the whole interval.",
        ),
        "underflows": (
            lambda a, b, u: -np.log(np.exp(-a) - u * (np.exp(-a) - np.exp(-b))),
            "Your formula is right, but exp(-800) is 0 to the computer. Take exp(-a) out as a "
            "factor before you take the logarithm.",
        ),
        "underflows, with the math module": (
            lambda a, b, u: -math.log(math.exp(-a) - u * (math.exp(-a) - math.exp(-b))),
            "For a = 800 you take the logarithm of 0, since exp(-800) is too small for a float. "
            "Take exp(-a) out as a factor first.",
        ),
        "runs backwards": (
            lambda a, b, u: truncated_quantile(a, b, 1 - u),
            "That would give the right law, but it is the quantile at 1 - u. A quantile function "
            "increases.",
        ),
        "does not shift b": (
            lambda a, b, u: a + truncated_quantile(0, b, u),
            "You move the interval to start at 0, but leave its end at b. It is b - a long.",
        ),
    },
    hints=[
        r"The conditioned distribution function is $(F(x) - F(a))/(F(b) - F(a))$.",
        r"Given $X > a$, $X - a$ is again exponential. So solve the problem on $[0, b - a]$.",
    ],
    explanation=r"""
    Given $X \ge a$, the excess $X - a$ is again exponential. So the conditioned law has the
    distribution function $(1 - e^{-(x - a)})/(1 - e^{-(b - a)})$ on $[a, b]$. Set that equal to
    $u$, and solve: $x = a - \log\big(1 - u\,(1 - e^{a - b})\big)$.

    For any continuous law, $F^{-1}(F(a) + U\,(F(b) - F(a)))$ is conditioned on $[a, b]$, at no
    extra cost however unlikely the interval is. Far in the tail $F(a)$ and $F(b)$ both round to 1,
    and the formula must be rearranged; here the lack of memory does it for us.
    """,
)


def poisson(mean: float, rng: Generator) -> int:
    u, k, mass = rng.random(), 0, math.exp(-mean)
    total = mass
    while total < u:
        k += 1
        mass *= mean / k
        total += mass
    return k


def _fresh_uniforms(mean: float, rng: Generator) -> int:
    k, mass, total = 0, math.exp(-mean), math.exp(-mean)
    while total < rng.random():
        k += 1
        mass *= mean / k
        total += mass
    return k


search = simulation(
    poisson,
    title="Poisson by search",
    minutes=10,
    statement="""
    Return one draw from the Poisson law with the given mean, which is at most 20. The checker
    judges only the law, but the point is to build it from `rng.random()`.
    """,
    trials=lambda: [
        Trial(f"your draws with mean {mean}", many_calls(10_000, mean), stats.poisson(mean), "k")
        for mean in (6.0, 0.7, 20.0)
    ],
    right="Your draws follow the Poisson law.",
    slips={
        "is one too large": (
            lambda mean, rng: poisson(mean, rng) + 1,
            "Your draws are one too large. If u is below the first probability, the answer is 0.",
        ),
        "draws a new uniform at each step": (
            _fresh_uniforms,
            "You draw a new uniform at each step, and so stop too early. One uniform is compared "
            "with all the partial sums.",
        ),
    },
    hints=[
        r"Keep the current probability $p_k$ and the sum $p_0 + \dots + p_k$.",
        r"$p_0 = e^{-\lambda}$, and $p_k = p_{k-1}\,\lambda/k$.",
    ],
    explanation=r"""
    Draw a uniform $u$, and return the first $k$ with $p_0 + \dots + p_k \ge u$. For the mean
    $\lambda$, the probabilities follow from $p_0 = e^{-\lambda}$ and $p_k = p_{k-1}\,\lambda/k$.

    The recurrence spares the powers and factorials. A draw takes $1 + \lambda$ comparisons on
    average, so the method suits a small mean; beyond about 700, $e^{-\lambda}$ underflows.
    """,
)


def pick(weights: Floats, u: float) -> int:
    tops = np.cumsum(weights)
    return int(np.searchsorted(tops, u * tops[-1], side="right"))


tower = computation(
    pick,
    title="Which storey?",
    minutes=10,
    statement="""
    The *tower* stacks some weights in order, so that each index has a storey as high as its weight.
    A storey holds its floor, and not its ceiling. Given an array of non-negative `weights`, which
    need not sum to 1, and a number `u` in $[0, 1)$, return the index that the tower picks at the
    fraction `u` of its height. An index of weight zero must never be picked, not even for `u = 0`.
    """,
    cases={
        f"weights {weights} and u = {u}": (np.array(weights, dtype=float), u)
        for weights in ([5, 1, 2, 2], [0, 0, 3, 0, 1, 0])
        for u in (0.55, 0.01, 0.7, 0.99, 0.0)
    },
    right="Every u gets its own storey, and no empty storey is ever picked.",
    slips={
        "is one too small": (
            lambda weights, u: pick(weights, u) - 1,
            "You return the last storey that ends below u. The answer is the next one.",
        ),
        "does not stack the weights": (
            lambda weights, u: np.argmax(weights / weights.sum() > u),
            "You compare u with each weight alone. Stack them first, by running sums.",
        ),
        "does not normalise": (
            lambda weights, u: pick(weights, u / weights.sum()),
            "You compare u with weights that do not sum to 1. Scale one or the other.",
        ),
        "picks an empty storey at u = 0": (
            lambda weights, u: np.searchsorted(np.cumsum(weights), u * weights.sum()),
            "Nearly: at u = 0 you pick index 0 even when its weight is zero. Ask for the first "
            "top that is strictly above u.",
        ),
    },
    hints=[
        "`np.cumsum(weights)` gives the tops. The last of them is the total.",
        'Look up what `side="right"` does in `np.searchsorted`.',
    ],
    explanation=r"""
    The top of storey $k$ is $c_k = w_0 + \dots + w_k$. We want the first $k$ with $c_k > uW$, where
    $W$ is the total weight. `np.searchsorted` finds it by bisection, and `side="right"` makes the
    inequality strict.

    A generator's uniforms lie in $[0, 1)$, so the storeys are best taken closed below and open
    above. An empty storey then contains no point at all, and the last top is never reached.
    """,
)


def alias_law(threshold: Floats, alias: Integers) -> Any:
    law = np.array(threshold)
    for column, other in enumerate(alias):
        law[other] += 1 - threshold[column]
    return law / len(law)


def _alias_slip(slip: str, threshold: Floats, alias: Integers) -> Any:
    law = threshold.copy()
    if slip == "indexes":
        law[alias] += 1 - threshold
    return law / len(law)


table = computation(
    alias_law,
    title="Reading a table",
    minutes=10,
    statement="""
    An *alias table* has $m$ columns. To draw from it, choose a column `k` uniformly, and return `k`
    if a new uniform number is below `threshold[k]`, and `alias[k]` if not. Given the arrays
    `threshold` and `alias` of an alias table, return the $m$ probabilities of the law that it draws
    from.
    """,
    cases={
        "thresholds 1, 0.4, 0.8, 0.8 and aliases 0, 0, 0, 0": (
            np.array([1, 0.4, 0.8, 0.8]),
            np.zeros(4, int),
        ),
        "thresholds 0.5, 1, 0, 0.25, 0.9 and aliases 1, 1, 4, 0, 1": (
            np.array([0.5, 1, 0, 0.25, 0.9]),
            np.array([1, 1, 4, 0, 1]),
        ),
    },
    right="With this you can test any alias table exactly, without drawing from it.",
    slips={
        "forgets the aliases": (
            partial(_alias_slip, "forgets"),
            "You count only each outcome's own column. It also gets the top of every column "
            "whose alias it is.",
        ),
        "adds through a repeated index": (
            partial(_alias_slip, "indexes"),
            "An outcome can be the alias of several columns, and you keep only the last. In numpy, "
            "law[alias] += ... adds just once at a repeated index: use a loop, or np.add.at.",
        ),
        "does not divide by m": (
            lambda threshold, alias: alias_law(threshold, alias) * len(alias),
            "Your probabilities sum to m. Each column is chosen with probability 1/m.",
        ),
        "reads the aliases backwards": (
            lambda t, alias: (t + 1 - t[alias]) / len(t),
            "You give each outcome the top of its alias's column. It is the other way round: "
            "column j gives its own top to alias[j].",
        ),
        "swaps the two parts of a column": (
            lambda threshold, alias: alias_law(1 - threshold, alias),
            "You give the threshold to the alias. It is the proportion that the column keeps.",
        ),
    },
    hints=["Column $j$ gives $t_j/m$ to outcome $j$, and $(1 - t_j)/m$ to its alias."],
    explanation=r"""
    Write $t_k$ for the thresholds and $a_k$ for the aliases. Outcome $j$ is returned from its own
    column, or from a column whose alias it is. So its probability is $\big(t_j + \sum_{k: a_k = j}
    (1 - t_k)\big)/m$.

    Each column hands out its probability $1/m$ in two parts. Where a sampler's law can be computed
    like this, do so: the check is exact, and finds errors that no histogram would.
    """,
)

proof = false_step(
    4,
    title="A proof of too much",
    minutes=10,
    statement=r"""
    Let $X$ have the distribution function $F$, and let $F^{-1}(u)$ be the least $x$ with
    $F(x) \ge u$. Theorem 2.2 says that $F^{-1}(U)$ has the law of $X$, if $U$ is uniform on
    $(0, 1)$. This argument claims that $F(X)$ is uniform for *every* distribution function $F$.
    Give the number of the first step that is false.
    """,
    choices={
        1: "By Theorem 2.2, $F(X)$ has the law of $F(F^{-1}(U))$.",
        2: r"For each $u$, we have $F(F^{-1}(u)) \ge u$.",
        3: "For each $x < F^{-1}(u)$, we have $F(x) < u$.",
        4: r"Let $x$ rise to $F^{-1}(u)$. In the limit, $F(F^{-1}(u)) \le u$.",
        5: "So $F(F^{-1}(U)) = U$, which is uniform.",
    },
    variable="false_step",
    replies={
        1: "That holds: X has the law of F⁻¹(U), and so has any function of them both.",
        2: "That is Lemma 2.1, with x = F⁻¹(u).",
        3: "That is Lemma 2.1 again, with both of its sides denied.",
        4: "The limit is F just to the left of F⁻¹(u). At an atom, F jumps there.",
        5: "That would follow from steps 2 and 4. The fault is earlier.",
    },
    hints=["Try each step on the counter of section 2.2, with $u = 0.3$."],
    explanation="""
    Steps 1 to 3 follow from the theorem and the definition of $F^{-1}$. Step 4 takes a limit from
    the left, but a distribution function need only be continuous from the right. For example, let
    $X$ be 0 or 1 with equal probabilities, and $u = 0.3$. Then $F^{-1}(u) = 0$, and $F(x) = 0$ for
    all $x < 0$, but $F(0) = 0.5$. If $F$ is continuous, the argument is a proof.
    """,
)


def _by_hand(served: float = 0.4, level: float = 0.7) -> Exercise | None:
    waiting = 1 - served
    if level < max(served, waiting) + 0.01:
        return None
    wait = math.log(waiting / (1 - level))
    return number_question(
        1 + wait,
        title="A quantile by hand",
        minutes=5,
        variable="quantile",
        within=0.001,
        statement=rf"""
        A waiting time is $X = B\,(1 + E)$, where $B$ is Bernoulli({waiting:g}), and $E$ is
        independent of it and exponential with rate 1. So {served:.0%} of the customers are served
        at once. Let $F$ be its distribution function, and $F^{{-1}}(u)$ the least $x$ with $F(x)
        \ge u$. What is the quantile $F^{{-1}}({level:g})$, to three decimals?
        """,
        right=f"The atom takes the levels up to {served:g}, and the rest are shared out over 1 + "
        f"E.",
        slips={
            "forgets the gap": (wait, "That is the value of E. When B = 1, X is 1 + E."),
            "forgets the atom": (
                1 - math.log(1 - level),
                f"That is the quantile of 1 + E alone. The atom at 0 uses up the levels to "
                f"{served:g}.",
            ),
            "does not rescale": (
                1 - math.log(1 - level + served),
                f"You have taken off the atom's {served:g}, but the remaining {level - served:g} "
                f"is a proportion of {waiting:g}, not of 1.",
            ),
            "swaps the two probabilities": (
                1 + math.log(served / (1 - level)),
                f"You give the atom at 0 the mass {waiting:g}. It is B = 1 that has that "
                f"probability.",
            ),
        },
        hints=[rf"For $x \ge 1$, $F(x) = {served:g} + {waiting:g}\,(1 - e^{{-(x - 1)}})$."],
        explanation=rf"""
        The wait exceeds $x \ge 1$ only if $B = 1$ and $E > x - 1$. So $F(x) = 1 -
        {waiting:g}\,e^{{-(x - 1)}}$ there, and $F = {served:g}$ on $[0, 1)$. The level {level:g} is
        above that, so we solve on $x \ge 1$.

        $F(x) = {level:g}$ gives $e^{{-(x-1)}} = {1 - level:g}/{waiting:g}$, so $x = 1 +
        {wait:.3f}$. Every level up to {served:g} would give 0, and no level gives a point of the
        gap $(0, 1)$.
        """,
    )


def _box(tallest: int = 12, others: tuple[int, ...] = (5, 2, 1)) -> Exercise:
    weights = (others[0], tallest, *others[1:])
    count, total = len(weights), sum(weights)
    throws = count * tallest / total
    return number_question(
        throws,
        title="Darts at a box",
        minutes=3,
        variable="throws",
        within=0.01,
        statement=f"""
        Some outcomes have the weights {", ".join(map(str, weights))}. Their bars are put side by
        side in the lowest box that holds them, and uniform darts are thrown at the box until one
        hits a bar. What is the mean number of throws for one draw? Give two decimals.
        """,
        right="That is the box's area over the bars'. One tall bar makes every draw dear.",
        slips={
            "gives the chance of a hit": (
                1 / throws,
                "That is the probability that one dart hits. The mean number of throws is its "
                "reciprocal.",
            ),
            "counts only the misses": (
                throws - 1,
                "That is the mean number of misses. The hit is a throw too.",
            ),
            "gives the box's area": (
                count * tallest,
                "That is the area of the box. These weights do not sum to 1.",
            ),
            "makes the box as high as the tower": (
                count,
                "That is for a box as high as all the weights together. It need only hold the "
                "tallest bar.",
            ),
        },
        hints=["Give each bar the width 1. Which share of the box is covered?"],
        explanation=f"""
        The box has {count} columns of height {tallest}, so its area is {count * tallest}. The bars
        cover {total} of that, so a dart hits with probability ${total}/{count * tallest}$. The
        number of throws is geometric, with the mean ${count * tallest}/{total} = {throws:.2f}$. An
        alias table would need one throw, whatever the weights.
        """,
    )


by_hand = family(
    _by_hand, served=[k / 20 for k in range(3, 16)], level=[k / 20 for k in range(12, 20)]
)
box = family(
    _box,
    tallest=range(8, 21),
    others=[(5, 2, 1), (3, 4, 2, 1), (6, 1, 3, 3), (2, 7, 1, 4, 2), (1, 2, 1, 3, 1)],
)


EXERCISES = {
    "inversion-weibull": lifetimes,
    "inversion-by-hand": by_hand,
    "inversion-truncated": truncated,
    "inversion-poisson": search,
    "inversion-tower": tower,
    "inversion-alias-law": table,
    "inversion-false-step": proof,
    "inversion-box": box,
}
