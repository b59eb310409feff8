"""The exercises of chapter 19."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from mcbook.exercises import Exercise, computation, false_step, family, number_question, prediction
from mcbook.typing import Floats, Integers


def change_in_length(towns: Any, i: int, j: int) -> float:
    before, first, last, after = towns[i - 1], towns[i], towns[j - 1], towns[j % len(towns)]
    return float(abs(before - last) + abs(first - after) - abs(before - first) - abs(last - after))


def _open_ended(towns: Any, i: int, j: int) -> float:
    turned = np.r_[towns[:i], towns[i:j][::-1], towns[j:]]
    return float(np.abs(np.diff(turned)).sum() - np.abs(np.diff(towns)).sum())


def _exchanging(towns: Any, i: int, j: int) -> float:
    new = towns.copy()
    new[[i, j - 1]] = towns[[j - 1, i]]
    return float(np.abs(new - np.roll(new, 1)).sum() - np.abs(towns - np.roll(towns, 1)).sum())


_TOWNS = np.array([0, 3, 1 + 2j, 4 + 1j, 2 + 5j, 4j, -1 + 1j])

two_opt = computation(
    change_in_length,
    title="The cost of a reversal",
    minutes=10,
    statement=r"""
    The array `towns` holds complex numbers, in the order of a round trip. Return the change in the
    trip's length when the stretch `towns[i:j]` is reversed, without adding up all the roads. You
    may suppose that $0 < i < j \le n$, where $n$ is the number of towns.
    """,
    cases={
        f"the towns [0, 3, 1+2j, 4+1j, 2+5j, 4j, -1+1j], i = {i} and j = {j}": (_TOWNS, i, j)
        for i, j in [(1, 3), (1, 5), (3, 7)]
    },
    patterns={
        (True, True, False): (
            "does not close the tour",
            "You are right except when j = n. The tour is a round trip, so the town after the "
            "stretch is then town 0.",
        )
    },
    right="Four distances are enough, however long the tour is.",
    slips={
        "reverses the sign": (
            lambda towns, i, j: -change_in_length(towns, i, j),
            "That is the old length less the new. A shorter tour should give a negative change.",
        ),
        "includes town j": (
            lambda towns, i, j: change_in_length(towns, i, min(j + 1, len(towns))),
            "The stretch towns[i:j] ends at j - 1. Town j stays where it is.",
        ),
        "does not close the tour": (
            _open_ended,
            "The tour is a round trip. When j = n, the town after the stretch is town 0.",
        ),
        "exchanges two towns": (
            _exchanging,
            "You exchange the two ends of the stretch. All the towns between are reversed too.",
        ),
    },
    hints=["The roads inside the stretch are only driven the other way. Which two are new?"],
    explanation="""
    Inside the stretch, the same roads are used in the other direction. So only the two roads at its
    ends change: add the two new lengths, and subtract the two old ones. The distance between two
    complex numbers is the `abs` of their difference.

    The town before the stretch is now joined to its last town, and its first to the town after. So
    a proposal costs the same for any number of towns, and only an accepted one needs the reversal.
    """,
)

schedule = prediction(
    "d",
    title="Which schedule is safe?",
    minutes=5,
    statement="""
    Simulated annealing makes its step $n$ at the temperature $T_n$. The *depth* of a local minimum
    is the least climb by which it can reach a lower state. A *trap* is a local minimum that is not
    global. The deepest trap of some energy has the depth 3. With which schedule does the
    probability of being at a global minimum tend to 1?
    """,
    choices={
        "a": r"$T_n = 1000 \times 0.9999^n$",
        "b": r"$T_n = 100/\sqrt n$",
        "c": r"$T_n = 2/\log(n + 1)$",
        "d": r"$T_n = 4/\log(n + 1)$",
    },
    variable="safe_schedule",
    replies={
        "a": "However hot it starts, a geometric schedule makes the sum of exp(-3/T) finite.",
        "b": "Here exp(-3/T) is exp(-0.03 √n), which has a finite sum.",
        "c": "Here exp(-3/T) is (n + 1) to the power -3/2, which has a finite sum.",
        "d": "Here exp(-3/T) is (n + 1) to the power -3/4, and its sum is infinite.",
    },
    hints=[r"For which schedule is $\sum_n e^{-3/T_n}$ infinite?"],
    explanation=r"""
    By Hajek's theorem, the probability tends to 1 exactly if $\sum_n e^{-3/T_n} = \infty$. For $T_n
    = c/\log(n + 1)$, the terms are $(n + 1)^{-3/c}$. Their sum is infinite when $c \ge 3$, as in
    (d) and not in (c). For (a) and (b), the terms fall faster than any power. Those two may well do
    better in any run that you can afford, but they are not sure in the limit.
    """,
)


def log_weight(powers: Floats, log_likelihoods: Floats) -> float:
    return float(np.diff(powers) @ log_likelihoods[:-1])


weight = computation(
    log_weight,
    title="One run's weight",
    minutes=5,
    statement=r"""
    Annealed importance sampling draws $X_0$ from $p$, and moves to each $X_k$ by a kernel that
    keeps the law proportional to $p\,L^{\beta_k}$. The array `powers` holds
    $\beta_0, \dots, \beta_K$, and `log_likelihoods` holds $\log L(X_0), \dots, \log L(X_K)$ along
    one run. Return the logarithm of its weight.
    """,
    cases={
        "the powers [0, 0.25, 1] and the log-likelihoods [-8, -4, -1]": (
            np.array([0, 0.25, 1]),
            np.array([-8.0, -4, -1]),
        ),
        "five powers": (
            np.array([0, 0.1, 0.3, 0.6, 1]),
            np.array([-900.0, -2000, -850, -801, -800]),
        ),
    },
    right="Each rise is weighted at the state from before its move.",
    slips={
        "weights after the move": (
            lambda powers, logs: np.diff(powers) @ logs[1:],
            "You use the state after each move. It has already been drawn towards the new law, so "
            "the weight is too high.",
        ),
        "uses the powers themselves": (
            lambda powers, logs: powers[1:] @ logs[:-1],
            "Each factor has the rise in the power, and not the power itself.",
        ),
        "takes equal rises": (
            lambda powers, logs: logs[:-1].mean(),
            "The rises need not be equal. Use the differences of the powers.",
        ),
        "multiplies each power by its state": (
            lambda powers, logs: powers @ logs,
            "You multiply each log-likelihood by its own power. It goes with the rise to the next "
            "power, and the last state has none.",
        ),
    },
    hints=[r"Stage $k$ adds $(\beta_k - \beta_{k-1})\log L(X_{k-1})$. Is the last state used?"],
    explanation=r"""
    At stage $k$, the weight is multiplied by the new unnormalised density divided by the old one,
    which is $L^{\beta_k - \beta_{k-1}}$. The move keeps the new law, and adds no factor. Hence $L$
    is taken at the state *before* the move. So $\log W = \sum_{k=1}^K (\beta_k - \beta_{k-1}) \log
    L(X_{k-1})$.

    The last state plays no part in the weight, so the last move is needed only if the particles are
    wanted too. In physics this sum is minus the work done on the system, over the temperature.
    """,
)


def copies(weights: Floats, u: float) -> Integers:
    n = len(weights)
    chosen = np.searchsorted(np.cumsum(weights), (np.arange(n) + u) / n, side="right")
    return np.bincount(chosen, minlength=n)


comb = computation(
    copies,
    title="The comb",
    minutes=10,
    statement=r"""
    Given `weights` that sum to 1, and the uniform number `u`, return the array of the *numbers of
    copies* that systematic resampling gives to each particle. With $n$ particles, that method
    inverts the cumulative weights at the points $(k + u)/n$, for $k = 0, \dots, n - 1$.
    """,
    cases={
        f"the weights {w} and u = {u}": (np.array(w), u)
        for w, u in [
            ([0.1, 0.55, 0.05, 0.3], 0.3),
            ([0.1, 0.55, 0.05, 0.3], 0.7),
            ([0.5, 0.0, 0.37, 0.08, 0.05], 0.1),
        ]
    },
    right="Each particle gets n times its weight, rounded up or down.",
    slips={
        "returns the indices": (
            lambda w, u: np.repeat(np.arange(len(w)), copies(w, u)),
            "Those are the indices of the copies. Count how often each comes.",
        ),
        "rounds each weight": (
            lambda w, u: np.round(len(w) * w),
            "Plain rounding ignores u. It is biased, and its total need not be n.",
        ),
        "drops the last particles": (
            lambda w, u: np.trim_zeros(copies(w, u), "b"),
            "Your array is too short when the last particles get no copy. Give bincount a "
            "minlength.",
        ),
        "turns the comb round": (
            lambda w, u: copies(w, 1 - u),
            "Your teeth are at (k + 1 - u)/n. That has the right law, but here they are at (k + "
            "u)/n.",
        ),
    },
    hints=["Particle $i$ owns the stretch between two running sums. Count the teeth in it."],
    explanation="""
    For each point, `np.searchsorted` finds the first cumulative weight above it. Then `np.bincount`
    counts how often each particle was chosen. Each point is uniform on its own $n$-th of the
    interval, so a particle of weight $w$ has $nw$ copies on average.
    """,
)


def correct(x: Floats, weights: Floats, y: float) -> tuple[float, float]:
    new = weights * np.exp(-((y - x) ** 2) / 2) / math.sqrt(2 * math.pi)
    return float(new @ x / new.sum()), float(new.sum())


def _correct_slip(slip: str, x: Floats, weights: Floats, y: float) -> tuple[float, float]:
    mean, density = correct(x, weights, y)
    return {
        "forgets": correct(x, np.full(len(x), 1 / len(x)), y),
        "mean": (mean, density / len(x)),
        "constant": (mean, density * math.sqrt(2 * math.pi)),
        "logarithm": (mean, math.log(density)),
        "raw": (mean * density, density),
    }[slip]


correction = computation(
    correct,
    title="One correction",
    minutes=10,
    statement="""
    A filter that has not just resampled has unequal weights. The array `x` holds the particles
    after their prediction, and `weights` holds their weights, which sum to 1. The observation `y`
    is the state plus a standard Gaussian noise. Return a pair: the new filter's mean, and the
    estimate of the density of `y` given the earlier observations.
    """,
    cases={
        f"y = {y}": (np.array([-1.0, 0.5, 2.0]), np.array([0.6, 0.3, 0.1]), y) for y in (1.0, -2.5)
    },
    right="The new weights are the old ones times the observation's density, and their total is "
    "the estimate.",
    slips={
        "forgets the old weights": (
            partial(_correct_slip, "forgets"),
            "You treat the particles as equal. That is right only just after resampling.",
        ),
        "divides by n as well": (
            partial(_correct_slip, "mean"),
            "The old weights already sum to 1, so the estimate is a sum, and not a mean.",
        ),
        "drops the Gaussian's constant": (
            partial(_correct_slip, "constant"),
            "The constant 1/√(2π) cancels in the mean, but belongs in the density.",
        ),
        "returns the logarithm": (
            partial(_correct_slip, "logarithm"),
            "Your second number is the logarithm. Return the density itself.",
        ),
        "does not normalise": (
            partial(_correct_slip, "raw"),
            "Divide the new weights by their total before you take the mean.",
        ),
    },
    hints=[r"The predicted law is $\sum_i w_i\,\delta_{x_i}$. Apply Bayes's rule to it."],
    explanation=r"""
    Multiply each weight by the observation's density, $v_i = w_i\,\phi(y - x_i)$, where $\phi$ is
    the standard Gaussian density. The mean is $\sum_i v_i x_i/\sum_i v_i$, and the estimate of the
    density is $\sum_i v_i$.

    The particles are a discrete prior, and the correction is its exact posterior. The estimate of
    the density is that prior's evidence.
    """,
)

division = false_step(
    3,
    title="One division too many",
    minutes=10,
    statement=r"""
    Particles are drawn from a prior, and brought to the posterior in stages. Each stage weights
    them by a fixed power of the likelihood $L$, resamples them, and moves them by a fixed kernel.
    The product of the stages' mean weights estimates the evidence. Let $A$ be the average of $f \ge
    0$ over its last particles, and $\hat{\mathcal Z}$ its estimate of the evidence $\mathcal Z$.
    This argument claims that $A$ is unbiased for the posterior mean $\pi f$. Give the number of the
    first step that is false.
    """,
    choices={
        1: r"By induction over the stages, $\mathbb E[\hat{\mathcal Z}A] = \mathcal Z\;\pi f$.",
        2: r"Taking $f = 1$ there, $\mathbb E\hat{\mathcal Z} = \mathcal Z$.",
        3: "After resampling, the weights are equal. So $A$ does not depend on them, and "
        r"$\mathbb E[\hat{\mathcal Z}A] = \mathbb E\hat{\mathcal Z} \cdot \mathbb EA$.",
        4: r"Dividing by $\mathcal Z$ gives $\mathbb EA = \pi f$.",
    },
    variable="false_step",
    replies={
        1: "That is Theorem 19.4, and holds for any number of particles.",
        2: "With f = 1 the average is 1, so that does follow.",
        3: "The particles that survive were chosen by the same weights that made "
        "the estimate of the evidence. The two are correlated.",
        4: "That would follow from the steps before it. The fault is earlier.",
    },
    hints=[r"Take a single particle that never moves. What are $A$ and $\hat{\mathcal Z}$?"],
    explanation=r"""
    Step 3 supposes that $A$ and $\hat{\mathcal Z}$ are independent. But the weights that made
    $\hat{\mathcal Z}$ also chose which particles survive.

    With one particle that never moves, $A = f(X)$ and $\hat{\mathcal Z} = L(X)$ for a draw from the
    prior. Their product has the right mean, while $A$ alone has the prior's. To combine several
    runs, weight each by its $\hat{\mathcal Z}$.
    """,
)


def _too_low(variance: float = 4) -> Exercise:
    spread = math.sqrt(variance)
    chance = float(special.ndtr(spread / 2))
    return number_question(
        chance,
        title="Usually too low",
        minutes=5,
        variable="too_low",
        within=0.001,
        approximations=[float(special.ndtr(round(spread / 2, 2)))],  # As from a table.
        statement=rf"""
        A weight has the mean $\mathcal Z$, and its logarithm is Gaussian, with variance
        {variance:g}. What is the probability that the weight is below $\mathcal Z$? Give three
        decimals.
        """,
        right=f"An unbiased estimate can be too low {chance:.0%} of the time.",
        slips={
            "centres the logarithm": (
                0.5,
                "It is the weight that has the mean Z. Its logarithm has a lower mean than log Z.",
            ),
            "gives the chance of too high": (
                1 - chance,
                "That is the probability that it is above Z.",
            ),
            "does not divide by the spread": (
                float(special.ndtr(variance / 2)),
                f"That is Φ({variance / 2:g}). The logarithm is too low by {variance / 2:g} on "
                f"average, and that is to be divided by its standard deviation, which is "
                f"{spread:.3g}.",
            ),
            "divides by the variance": (
                float(special.ndtr(0.5)),
                "Divide the shortfall by the standard deviation, and not by the variance.",
            ),
        },
        hints=[r"If $\log W$ is $\mathcal N(m, s^2)$, then $\mathbb E W = e^{m + s^2/2}$."],
        explanation=rf"""
        Let $\log W$ have the mean $m$ and the variance $s^2 = {variance:g}$. Then $\mathcal Z =
        \mathbb E W = e^{{m + s^2/2}}$. So $W < \mathcal Z$ when $\log W - m < s^2/2$. That has the
        probability $\Phi(s/2) = \Phi({spread / 2:.4g}) = {chance:.3f}$, where $\Phi$ is the
        standard Gaussian distribution function.
        """,
    )


def _next_power(slope: float = 2, share: float = 0.5) -> Exercise:
    rise = math.sqrt(-math.log(share)) / slope
    return number_question(
        rise,
        title="The next power",
        minutes=10,
        variable="rise",
        within=0.001,
        statement=rf"""
        Very many particles have the law $\mathcal N(0, 1)$, and $\log L(x) = {slope:g}x$. They are
        given the weights $w = L^\Delta$, whose effective sample size is $(\sum w)^2/\sum w^2$. At
        which rise $\Delta$ is that {share:.0%} of their number? Give three decimals.
        """,
        right=f"The effective share is exp(-{slope**2:g}Δ²).",
        slips={
            "leaves out the slope": (
                rise * slope,
                f"That is for log L = x. Here the log-weight is {slope:g}Δx.",
            ),
            "halves the exponent": (
                rise * math.sqrt(2),
                "The effective share is (E w)² / E w². Remember to square the mean, and the "
                "weight.",
            ),
            "gives the square": (rise**2, "That is Δ². Take its root."),
        },
        hints=[
            r"The proportion is $(\mathbb E w)^2/\mathbb E w^2$, and $\mathbb E\,e^{aZ} = "
            r"e^{a^2/2}$."
        ],
        explanation=rf"""
        The weight is $w = e^{{tZ}}$, with $t = {slope:g}\,\Delta$ and a standard Gaussian $Z$. For
        many particles, the proportion is $(\mathbb E w)^2/\mathbb E w^2 = e^{{t^2}}/e^{{2t^2}} =
        e^{{-t^2}}$. So $t^2 = -\log {share:g}$, and $\Delta = {rise:.3f}$. In general the rise is
        about one over the standard deviation of the log-likelihood.
        """,
    )


too_low = family(_too_low, variance=[0.2, 0.4, 0.6, 0.8, 1.2, *(k / 2 for k in range(1, 25))])
next_power = family(
    _next_power, slope=[1.5, 2, 2.5, 3, 4, 5, 6], share=[0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.8, 0.9]
)


EXERCISES = {
    "particles-two-opt": two_opt,
    "particles-schedule": schedule,
    "particles-log-weight": weight,
    "particles-too-low": too_low,
    "particles-comb": comb,
    "particles-next-power": next_power,
    "particles-correct": correction,
    "particles-false-step": division,
}
