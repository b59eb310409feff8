"""The exercises of chapter 2."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import (
    Trial,
    computation,
    false_step,
    many_calls,
    one_call,
    simulation,
)
from mcbook.typing import Floats, Integers

from . import families


def weibull(shape: float, scale: float, size: int, rng: Generator) -> Any:
    u = rng.random(size)
    return scale * (-np.log(1 - u)) ** (1 / shape)


lifetimes = simulation(
    weibull,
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
    $F^{-1}(u) = s\,(-\log(1 - u))^{1/k}$. So a Weibull variable is a power of an exponential one.
    """,
)


def truncated_quantile(a: float, b: float, u: float) -> float:
    return a - math.log(1 - u * (1 - math.exp(a - b)))


truncated = computation(
    truncated_quantile,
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
    The recurrence spares the powers and factorials. A draw takes $1 + \lambda$ comparisons on
    average, so the method suits a small mean; beyond about 700, $e^{-\lambda}$ underflows.
    """,
)


def pick(weights: Floats, u: float) -> int:
    tops = np.cumsum(weights)
    return int(np.searchsorted(tops, u * tops[-1], side="right"))


tower = computation(
    pick,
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
    explanation="""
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
            "You give the threshold to the alias. It is the share that the column keeps.",
        ),
    },
    hints=["Column $j$ gives $t_j/m$ to outcome $j$, and $(1 - t_j)/m$ to its alias."],
    explanation="""
    Each column hands out its probability $1/m$ in two parts. Where a sampler's law can be computed
    like this, do so: the check is exact, and finds errors that no histogram would.
    """,
)

proof = false_step(
    4,
    replies={
        1: "That holds: X has the law of F⁻¹(U), and so has any function of them both.",
        2: "That is Lemma 2.1, with x = F⁻¹(u).",
        3: "That is Lemma 2.1 again, with both of its sides denied.",
        4: "The limit is F just to the left of F⁻¹(u). At an atom, F jumps there.",
        5: "That would follow from steps 2 and 4. The fault is earlier.",
    },
    hints=["Try each step on the counter of section 2.2, with $u = 0.3$."],
    explanation=r"""
    A distribution function is continuous from the right, and the limit is taken from the left. For
    the counter and $u = 0.3$, we have $F(x) = 0$ for all $x < 0$, but $F(0) = 0.5$. If $F$ is
    continuous, the argument is a proof.
    """,
)


EXERCISES = {
    "inversion-weibull": lifetimes,
    "inversion-by-hand": families.by_hand,
    "inversion-truncated": truncated,
    "inversion-poisson": search,
    "inversion-tower": tower,
    "inversion-alias-law": table,
    "inversion-false-step": proof,
    "inversion-box": families.box,
}
