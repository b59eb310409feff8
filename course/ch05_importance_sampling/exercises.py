"""The exercises of chapter 5."""

import math
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Exercise,
    Trial,
    computation,
    counterexample,
    family,
    number_question,
    numbers,
    one_call,
    prediction,
    repeat,
    simulation,
)
from mcbook.typing import Floats


def tail_terms(t: float, rate: float, size: int, rng: Generator) -> Any:
    y = rng.exponential(1 / rate, size)
    return (y > t) * np.exp(-y) / (rate * np.exp(-rate * y))


def _terms_slip(weight: Any, t: float, rate: float, size: int, rng: Generator) -> Any:
    y = rng.exponential(1 / rate, size)
    return (y > t) * weight(np.exp(-y), rate * np.exp(-rate * y), rate)


def _weigh(y: Floats, t: float, rate: float) -> Any:
    return (y > t) * np.exp((rate - 1) * y) / rate


def _terms_trial(t: float, rate: float, size: int) -> Trial:
    def cdf(term: Floats) -> Any:
        # A term is 0 for y ≤ t, and beyond t it falls as y grows.
        y = -np.log(rate * np.maximum(term, 1e-300)) / (1 - rate)
        return (term >= 0) * (1 - math.exp(-rate * t) + np.exp(-rate * np.maximum(y, t)))

    subject = f"your terms with t = {t} and rate {rate}"

    def experiment(answer: Any, rng: Generator) -> Floats:
        if size > 100:
            return one_call(size, t, rate)(answer, rng)
        return repeat(20_000 // size, partial(one_call(size, t, rate), answer), rng).ravel()

    return Trial(subject, experiment, SimpleNamespace(cdf=cdf))


terms = simulation(
    tail_terms,
    title="An exponential tail",
    minutes=10,
    statement=r"""
    In importance sampling, the weight $w$ is the target's density divided by the proposal's, and
    $f$ is the function whose mean we want. Let $X$ be exponential with rate 1. To estimate
    $\mathbb P(X > t)$, draw from the exponential law with a smaller `rate` $\lambda$, of density
    $\lambda e^{-\lambda y}$. Return the array of the `size` terms $f(Y)\,w(Y)$, whose mean is the
    estimate.
    """,
    trials=lambda: [_terms_trial(2.0, 0.4, 4), _terms_trial(5.0, 0.2, 20_000)],
    right="Your terms have the right law, and so their mean is exp(-t).",
    slips={
        "leaves out the weight": (
            partial(_terms_slip, lambda target, proposal, rate: 1),
            "Your terms are bare indicators, so they estimate the tail of the proposal. "
            "Weight them.",
        ),
        "inverts the weight": (
            partial(_terms_slip, lambda target, proposal, rate: proposal / target),
            "Your weight is upside down. It is target over proposal, and small where the "
            "proposal goes too often.",
        ),
        "drops the proposal's constant": (
            partial(_terms_slip, lambda target, proposal, rate: rate * target / proposal),
            "The proposal's density has the factor λ in front, and here constants matter.",
        ),
        "takes the rate for the mean": (
            lambda t, rate, size, rng: _weigh(rng.exponential(rate, size), t, rate),
            "Hardly any of your draws pass t. rng.exponential takes the mean, which is 1 / rate.",
        ),
    },
    hints=[
        "`rng.exponential(1 / rate, size)` draws from the proposal.",
        r"The weight is $e^{-y}/(\lambda e^{-\lambda y})$.",
    ],
    explanation=r"""
    Here $f(y) = \mathbf 1_{y > t}$, and the weight is $w(y) = e^{-y}/(\lambda e^{-\lambda y})$. The
    argument of `rng.exponential` is the mean, $1/\lambda$.

    The second moment is $e^{-(2 - \lambda)t}/(\lambda(2 - \lambda))$, which for large $t$ is least
    near $\lambda = 1/t$: the proposal whose mean is at the threshold.
    """,
)

safe = prediction(
    "c",
    title="A safe proposal",
    minutes=10,
    statement=r"""
    We estimate the mean of $f$ under a target law, by importance sampling. The target is the
    Laplace density $\frac12 e^{-|x|}$, and $f(x) = x^2$. Which proposal gives an estimator that is
    exactly unbiased and has a finite variance?
    """,
    choices={
        "a": r"$\mathcal N(0, 10^2)$",
        "b": "uniform on $[-20, 20]$",
        "c": "standard Cauchy",
        "d": r"the density $\frac32 e^{-3|x|}$",
    },
    variable="safe_proposal",
    replies={
        "a": "Its variance is large, but its tails are still Gaussian. The weight grows like "
        "exp(x²/200 - |x|), and the variance is infinite.",
        "b": "It never goes beyond 20, so the estimate is biased, however slightly.",
        "c": "Its tails are heavier than the target's, so the weight is bounded.",
        "d": "The weight grows like exp(2|x|), and its square is not integrable under q.",
    },
    hints=[r"The support must be covered, and $\int x^4\,\pi(x)^2/q(x)\,dx$ must be finite."],
    explanation=r"""
    Let $\pi$ be the target and $q$ the proposal. The estimator is unbiased if $q > 0$ wherever
    $f\pi \ne 0$, which fails for (b). Its variance is finite if $\int f^2\pi^2/q$ is. Here $\pi^2$
    falls as $e^{-2|x|}$. For (a) and (d), $q$ falls faster than that, and the integral is infinite.
    For (c), $1/q$ grows only as $x^2$.

    What counts is how fast the tails fall, not how wide the proposal looks. In practice (a) and (b)
    would give good answers here, since their faults lie where the target has almost no mass. But a
    run alone cannot show that. A safe proposal covers the whole target, and has bounded weights.
    """,
)


def weighted_mean(values: Floats, log_weights: Floats) -> tuple[float, float]:
    w = np.exp(log_weights - np.max(log_weights))
    return np.sum(w * values) / np.sum(w), np.sum(w) ** 2 / np.sum(w**2)


def _weighted_slip(slip: str, values: Floats, log_weights: Floats) -> tuple[Any, Any]:
    w = np.exp(log_weights if slip == "underflows" else log_weights - log_weights.max())
    total = len(w) if slip == "divides by n" else w.sum()
    return w @ values / total, w.sum() ** (1 if slip == "no square" else 2) / (w @ w)


_VALUES, _LOGS = np.random.default_rng(3).normal(size=(2, 50))
normalised = computation(
    weighted_mean,
    title="A weighted mean",
    minutes=10,
    statement=r"""
    In importance sampling, the draws $Y_k$ have weights $\tilde w(Y_k)$ that are known only up to a
    constant. Given the arrays `values` of $f(Y_k)$ and `log_weights` of $\log\tilde w(Y_k)$, return
    the pair (self-normalised estimate, effective sample size). The log-weights may be very large or
    very small.
    """,
    cases={
        f"50 log-weights near {shift}": (_VALUES + 2, _LOGS + shift) for shift in (0, -5000, 900)
    }
    | {"50 log-weights, the first of them -90,000": (_VALUES, np.r_[-9e4, _LOGS[1:]])},
    right="Your estimate does not depend on the constant in the weights.",
    slips={
        "leaves the log scale at once": (
            partial(_weighted_slip, "underflows"),
            "Your formulas are right, but exp(-5000) is 0 and exp(900) is infinite. Subtract the "
            "largest log-weight first.",
        ),
        "divides by n": (
            partial(_weighted_slip, "divides by n"),
            "You divide by the number of draws. With an unknown constant, divide by the sum of "
            "the weights.",
        ),
        "does not square the sum": (
            partial(_weighted_slip, "no square"),
            "Your estimate is right, but in the effective sample size the sum of the weights is "
            "squared.",
        ),
        "does not normalise the weights for the effective size": (
            lambda x, logs: (weighted_mean(x, logs)[0], 1 / np.sum(np.exp(logs - logs.max()) ** 2)),
            "Your estimate is right. But 1 / Σw² is the effective sample size only if the "
            "weights sum to "
            "1.",
        ),
    },
    hints=["Neither result changes if a constant is added to every log-weight. Choose it well."],
    explanation=r"""
    The estimate is $\sum_k \tilde w_k f(Y_k)/\sum_k \tilde w_k$, and the effective sample size is
    $(\sum_k \tilde w_k)^2/\sum_k \tilde w_k^2$. Neither changes if all the weights are multiplied
    by a constant. So we shift the log-weights, by subtracting the largest, before taking
    exponentials.

    After the shift the largest weight is exactly 1, so nothing overflows and the sum is not 0.
    Weights that still underflow were too small to matter.
    """,
)


mirror = prediction(
    "b",
    title="When the mirror fails",
    minutes=5,
    statement="""
    An *antithetic pair* averages $f(U)$ and $f(1 - U)$, for one uniform $U$. For which integrand on
    $[0, 1]$ are antithetic pairs *worse* than independent draws, at the same number of evaluations?
    """,
    choices={
        "a": "$u^3$",
        "b": r"$\sin \pi u$",
        "c": r"$\cos \pi u$",
    },
    variable="worse_for",
    replies={
        "a": "It is monotone, so the two halves of a pair are negatively correlated: a gain.",
        "b": "It is symmetric about 1/2, so the second evaluation merely repeats the first.",
        "c": "cos(π(1 - u)) = -cos(πu), so each pair gives the exact answer, 0.",
    },
    hints=["Compare $f(1 - u)$ with $f(u)$ for each."],
    explanation=r"""
    At equal cost, the pairs multiply the variance by $1 + \rho$, where $\rho$ is the correlation of
    $f(U)$ and $f(1 - U)$. A monotone $f$, as in (a) and (c), has $\rho \le 0$. For (b) the two
    values are equal, so $\rho = 1$.

    A pair's average keeps the part of $f$ that is symmetric about $1/2$ and cancels the rest. For
    (b) that is all of $f$, so the variance at equal cost is doubled.
    """,
)


def controlled(values: Floats, controls: Floats, control_mean: float) -> Any:
    centred = controls - np.mean(controls)
    slope = np.sum(centred * values) / np.sum(centred**2)
    return np.mean(values) - slope * (np.mean(controls) - control_mean)


def _control_slip(slope: Any, values: Floats, controls: Floats, control_mean: float) -> Any:
    return values.mean() - slope(values, controls) * (controls.mean() - control_mean)


_U = np.random.default_rng(4).random(2000)
control = computation(
    controlled,
    title="A control variate",
    minutes=10,
    statement=r"""
    With the control variate $h$, we average $f(X_k) - \beta\,(h(X_k) - \mathbb E h(X))$, for the
    $\beta$ that gives the least variance. The arrays `values` and `controls` hold $f(X_k)$ and
    $h(X_k)$, and `control_mean` is the exact $\mathbb E h(X)$. Return the control-variate estimate
    of $\mathbb E f(X)$, with $\beta$ estimated from these arrays.
    """,
    cases={
        "exp(3u) with the control u": (np.exp(3 * _U), _U, 0.5),
        "1/(1 + u) with the control 10u²": (1 / (1 + _U), 10 * _U**2, 10 / 3),
    },
    tolerance=5e-5,
    right="That is the least-squares line, read off at the control's true mean.",
    slips={
        "adds the correction": (
            partial(_control_slip, lambda y, c: -np.polyfit(c, y, 1)[0]),
            "Your correction has the wrong sign. If the control came out too high, so did the "
            "values that go with it: subtract.",
        ),
        "takes the slope as 1": (
            partial(_control_slip, lambda y, c: 1),
            "You subtract the control as it is. Multiply it by the slope Cov / Var first.",
        ),
        "takes the correlation for the slope": (
            partial(_control_slip, lambda y, c: np.corrcoef(y, c)[0, 1]),
            "You use the correlation. The slope is the covariance over the control's variance.",
        ),
        "divides by the wrong variance": (
            partial(_control_slip, lambda y, c: np.polyfit(y, c, 1)[0]),
            "You divide the covariance by the variance of the values. It is the control's that is "
            "needed.",
        ),
    },
    hints=[r"$\beta = \sum_i (c_i - \bar c)\,y_i \,/\, \sum_i (c_i - \bar c)^2$."],
    explanation=r"""
    The variance of a term is $\operatorname{Var}f - 2\beta\operatorname{Cov}(f, h) +
    \beta^2\operatorname{Var}h$. It is least at $\beta = \operatorname{Cov}(f,
    h)/\operatorname{Var}h$, and we estimate both from the arrays.

    Regress the values on the control, and ask what the line predicts at the control's known mean
    instead of its sample mean. With several controls, use multiple regression in the same way.
    """,
)


def proposal(x: float) -> float:
    return 0.5 if x < 0.9 else 5.5


# A rising density may have a pole at 1, so the cells shrink towards it.
_EDGES = np.r_[np.linspace(0, 0.99, 15_000, endpoint=False), 1 - np.geomspace(0.01, 1e-12, 8000)]
_GRID, _WIDTHS = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES)


def _area(q: Floats) -> float:
    """Beyond the last cell, the density is taken to go on as a power of the distance to 1."""
    gaps = 1 - _GRID
    power = math.log(q[-1] / q[-500]) / math.log(gaps[-500] / gaps[-1])
    return float(q @ _WIDTHS + q[-1] * gaps[-1] / (1 - power)) if power < 1 else math.inf


def _is_positive(q: Floats) -> bool:
    """A high power of x is rounded to 0 near the origin, after it has fallen through 1e-200."""
    first = int(np.argmax(q > 0))
    return bool(q.min() >= 0 and q[first:].min() > 0 and (first == 0 or q[first] < 1e-200))


too_much = counterexample(
    proposal,
    title="Leaning the right way",
    minutes=15,
    statement=r"""
    We estimate $\int_0^1 x\,dx$, and plain Monte Carlo has the variance $1/12$. Importance sampling
    averages $Y/q(Y)$ instead, with $Y$ drawn from a proposal density $q$. Someone claims: "The
    integrand rises, so any proposal whose density rises does at least as well." Refute that. Write
    a density that is positive on $(0, 1]$ and never decreases, and whose estimator has a variance
    above 0.1. It will be called with one number at a time.
    """,
    read=lambda answer: np.array([numbers(answer(x), ()) for x in _GRID.tolist()]),
    conditions={
        "is not positive": (
            _is_positive,
            lambda x: 2.0 * (x > 0.5),
            "Your function is 0 or negative in places. A proposal must be positive wherever the "
            "integrand is, or the estimator is biased.",
        ),
        "is not normalised": (
            lambda q: abs(_area(q) - 1) < 0.01,
            lambda x: x**4,
            "Your function's integral over [0, 1] is not 1. Divide it by that integral.",
        ),
        "decreases": (
            lambda q: np.all(np.diff(q) > -1e-9 * (1 + q[1:])),
            lambda x: 1.9 - 1.8 * x,
            "Your density falls somewhere, so the claim says nothing about it.",
        ),
        "does not lean far enough": (
            lambda q: _area(q) * _WIDTHS @ (_GRID**2 / np.maximum(q, 1e-200)) - 1 / 4 > 0.1,
            lambda x: 3 * x**2,
            "That density never falls, but its variance is not above 0.1. Starve a part where the "
            "integrand is not small.",
        ),
    },
    right="A proposal can lean the right way, and lean too far.",
    hints=[
        r"The variance is $\int x^2/q(x)\,dx - 1/4$. What makes that integral large?",
        r"Try $q(x) = (k + 1)\,x^k$. For which $k$ is the variance $1/12$ again?",
    ],
    explanation=r"""
    A term has the variance $\int_0^1 x^2/q - 1/4$. To make that large, keep $q$ small on most of
    the interval, and let it rise only at the end.

    This one has the variance $0.25$. Among the powers $(k + 1)\,x^k$, the variance is 0 at $k = 1$,
    is back to $1/12$ at $k = 2$, and is infinite from $k = 3$ on. What matters is the *ratio*
    $f\pi/q$, and it is the places where $q$ is too small that do the harm.
    """,
)


def _distance(shift: float = 2, size: int = 1000) -> Exercise:
    moment = math.exp(shift**2)
    return number_question(
        size * moment,
        title="The price of distance",
        minutes=10,
        variable="draws_needed",
        within=100,
        figures=4,
        statement=rf"""
        The target is $\mathcal N({shift:g}, 1)$ and the proposal $\mathcal N(0, 1)$. Take the
        effective sample size of $n$ draws to be $n/\mathbb E w^2$, where $w$ is the ratio of the
        two densities. How many draws give an effective sample size of {size:,}? Answer to the
        nearest hundred.
        """,
        right=f"At {shift:g} standard deviations apart, only one draw in {moment:.0f} counts.",
        slips={
            "uses the variance for the second moment": (
                size * (moment - 1),
                "You have used the variance of the weights. The formula has 1 plus the variance.",
            ),
            "does not square the shift": (
                size * math.exp(shift),
                f"The exponent is the square of the shift m, which is {shift:g}.",
            ),
            "divides by the factor": (
                size / moment,
                f"That is the effective sample size of {size:,} draws. You need more draws "
                "than that, and not fewer.",
            ),
            "takes m² for the weights' variance": (
                size * (1 + shift**2),
                "The weights' variance is near m² only for a small shift m. Their second moment is "
                "exp(m²).",
            ),
        },
        hints=[r"With the shift $m$, $w = e^{mY - m^2/2}$, and $\mathbb E\,e^{aY} = e^{a^2/2}$."],
        explanation=rf"""
        With the shift $m = {shift:g}$, the weight is $w(y) = e^{{my - m^2/2}}$. A standard Gaussian
        has $\mathbb E\,e^{{tY}} = e^{{t^2/2}}$, so $\mathbb E w^2 = e^{{2m^2 - m^2}} =
        e^{{{shift**2:g}}}$. Hence $n = {size} \times e^{{{shift**2:g}}}$, which is about
        {round(size * moment, -2):,.0f}. A shift of only {shift / 10:g} in each of 100 coordinates
        costs just as much, since the squares add.
        """,
    )


def _allocation(rare: float = 0.1, spread: int = 9, draws: int = 1000) -> Exercise:
    usual = 1 - rare
    total = usual + rare * spread
    by_variance = draws * rare * spread**2 / (usual + rare * spread**2)
    slips = {
        "allocates by probability": (
            draws * rare,
            "That is proportional allocation. Use the spreads too.",
        ),
        "gives the share": (
            rare * spread / total,
            f"That is the proportion. How many of the {draws:,} draws is it?",
        ),
        "allocates by variance": (
            by_variance,
            "That follows the variances times the probabilities. The best proportion is "
            "proportional to "
            "probability × standard deviation.",
        ),
        "allocates by variance alone": (
            draws * spread**2 / (1 + spread**2),
            "That follows the variances alone. Take each standard deviation, times its stratum's "
            "probability.",
        ),
    }
    if abs((alone := draws * spread / (1 + spread)) - by_variance) > 2:
        slips["allocates by spread alone"] = (
            alone,
            "That follows the spreads alone. Multiply each by its stratum's probability.",
        )
    return number_question(
        draws * rare * spread / total,
        title="Where to spend the draws",
        minutes=5,
        variable="second_stratum",
        within=1,
        statement=f"""
        Two strata have probabilities {usual:g} and {rare:g}, and standard deviations 1 and
        {spread}. Of {draws:,} draws, how many should go to the second, for the least variance of
        the stratified estimate? Answer to the nearest whole number.
        """,
        right=f"The small stratum gets more than its proportion, because it is {spread} times as "
        f"variable.",
        slips=slips,
        hints=[
            rf"Minimise ${usual:g}^2 \cdot 1/n_1 + {rare:g}^2 \cdot {spread**2}/n_2$ with "
            rf"$n_1 + n_2 = {draws}$."
        ],
        explanation=rf"""
        With $n_j$ draws in stratum $j$, the variance is $\sum_j p_j^2\sigma_j^2/n_j$. For a fixed
        total, it is least when $n_j$ is proportional to $p_j\sigma_j$. Those products are {usual:g}
        and {rare * spread:g}. So the second stratum gets ${draws} \times
        {rare * spread:g}/{total:g} = {draws * rare * spread / total:.1f}$ draws.

        The variance is then ${total:g}^2/{draws} = {total**2 / draws:.4f}$, against
        ${(usual + rare * spread**2) / draws:.4f}$ for proportional allocation.
        """,
    )


distance = family(_distance, shift=[1.5, 1.8, 2, 2.2, 2.5], size=range(500, 5500, 500))
allocation = family(
    _allocation, rare=[0.05, 0.1, 0.2, 0.25, 0.3], spread=range(3, 13), draws=[500, 1000, 2000]
)


EXERCISES = {
    "importance-tail-terms": terms,
    "importance-safe-proposal": safe,
    "importance-weighted-mean": normalised,
    "importance-distance": distance,
    "importance-mirror": mirror,
    "importance-control": control,
    "importance-allocation": allocation,
    "importance-counterexample": too_much,
}
