"""The exercises of chapter 11."""

import math
from functools import partial
from typing import Any

import numpy as np

from mcbook.exercises import Exercise, computation, family, number_question, prediction
from mcbook.markov import MarkovChain
from mcbook.typing import Floats

from . import ratios


def exact_time(matrix: Floats, stationary: Floats, f: Floats) -> Any:
    centred = f - stationary @ f
    # The sum of Pᵏ applied to it, over k ≥ 0. Adding π to each row makes the system regular.
    total = np.linalg.solve(np.eye(len(f)) - matrix + stationary, centred)
    return 2 * (stationary @ (centred * total)) / (stationary @ centred**2) - 1


def _bound(matrix: Floats, stationary: Floats, f: Floats) -> Any:
    second = np.sort(np.linalg.eigvals(matrix).real)[-2]
    return (1 + second) / (1 - second)


_CHAINS = [
    MarkovChain([[0.8, 0.2, 0], [0.1, 0.6, 0.3], [0, 0.4, 0.6]]),
    MarkovChain([[0.1, 0.7, 0.2], [0.1, 0.2, 0.7], [0.6, 0.3, 0.1]]),
]


def _geometric(matrix: Floats, stationary: Floats, f: Floats) -> Any:
    centred = f - stationary @ f
    first = stationary @ (centred * (matrix @ centred)) / (stationary @ centred**2)
    return (1 + first) / (1 - first)


exact = computation(
    exact_time,
    title="The exact time",
    minutes=20,
    statement=r"""
    The *autocorrelation time* of a function $f$ is $\tau = 1 + 2\sum_{k \ge 1} \rho_k$, where
    $\rho_k$ is the correlation of $f(X_0)$ and $f(X_k)$ in the stationary chain.

    Given a transition `matrix`, its `stationary` law and the array `f` of a function's values,
    return $\tau$ for that function, to five digits or better. The chain is small, irreducible and
    aperiodic, and mixes within a few dozen steps. It need not be reversible.
    """,
    cases={
        f"the matrix {chain.matrix.round(1).tolist()} and f = (1, 5, 2)": (
            chain.matrix,
            chain.stationary,
            np.array([1.0, 5.0, 2.0]),
        )
        for chain in _CHAINS
    },
    tolerance=1e-4,
    patterns={
        (True, False): (
            "assumes reversibility",
            "You are right for the reversible chain, but not for the other. Its matrix is similar "
            "to no symmetric one, so eigh and the spectral formula do not apply: sum the lags.",
        )
    },
    right="With this you can test an estimator of τ against the truth.",
    slips={
        "uses 1/2 + Σρ": (
            lambda *arguments: exact_time(*arguments) / 2,
            "That is 1/2 + Σρ. This course uses 1 + 2Σρ, which is twice as much.",
        ),
        "counts the lag 0 in the sum": (
            lambda *arguments: exact_time(*arguments) + 2,
            "Your result is 2 too large: the sum starts at the lag 1.",
        ),
        "gives the spectral bound": (
            _bound,
            "That is the bound for the worst function. This f has its own time.",
        ),
        "gives the asymptotic variance": (
            lambda matrix, law, f: MarkovChain(matrix).asymptotic_variance(f),
            "That is σ²τ. Divide the covariances by the variance, to make them correlations.",
        ),
        "counts the lags on one side": (
            lambda *arguments: (exact_time(*arguments) + 1) / 2,
            "That is 1 + Σρ. Each lag counts twice, once on each side.",
        ),
        "uses the first lag alone": (
            _geometric,
            "(1 + ρ₁)/(1 - ρ₁) holds only if the correlations fall as ρ₁ᵏ. Sum each lag's own.",
        ),
    },
    hints=[
        r"Centre $f$. Then $\operatorname{Cov}(f(X_0), f(X_k)) = \sum_x \pi(x)\,f(x)\,(P^k f)(x)$.",
        "Apply the matrix to `f` again and again, and add up a few hundred terms.",
    ],
    explanation=r"""
    Put $c = f - \mathbb E_\pi f$. Then $\rho_k = \mathbb E_\pi[c \cdot P^k c]/\mathbb E_\pi c^2$.
    The sum $g = \sum_{k \ge 0} P^k c$ solves $(I - P)\,g = c$, with $\mathbb E_\pi g = 0$. It
    includes the lag 0, so $\tau = 2\,\mathbb E_\pi[c\,g]/\mathbb E_\pi c^2 - 1$.

    The matrix $I - P$ has no inverse, so the code adds $\pi$ to each of its rows, which gives it
    one. That adds $\mathbb E_\pi g = 0$ to each equation, so $g$ is still the solution. Summing a
    few hundred lags would also be enough for these chains. The linear system sums the whole
    geometric series at once, and is what `MarkovChain.asymptotic_variance` solves.
    """,
)


def lag_correlation(x: Floats, k: int) -> Any:
    centred = x - np.mean(x)
    return np.sum(centred[: len(x) - k] * centred[k:]) / np.sum(centred**2)


def _lag_slip(slip: str, x: Floats, k: int) -> Any:
    y = x if slip == "raw" else x - x.mean()
    return y @ np.roll(y, k) / (y @ y) if slip == "wraps" else y[: len(y) - k] @ y[k:] / (y @ y)


_SERIES = 3 + np.random.default_rng(5).normal(size=40).cumsum()
lag = computation(
    lag_correlation,
    title="One autocorrelation",
    minutes=5,
    statement=r"""
    Return the sample autocorrelation

    $$\hat\rho_k = \frac{\sum_{j=1}^{n-k}(x_j - \bar x)(x_{j+k}
    - \bar x)}{\sum_{j=1}^n (x_j - \bar x)^2}$$

    for the array `x` and one lag `k`, which may be 0.
    """,
    cases={f"40 draws and k = {k}": (_SERIES, k) for k in (1, 7, 0)},
    patterns={
        (True, True, False): (
            "slices with -0",
            "You are right except at the lag 0, where x[:-k] is empty. Write x[: len(x) - k].",
        )
    },
    right="That is the usual estimate, at every lag including 0.",
    slips={
        "does not centre": (partial(_lag_slip, "raw"), "Subtract the mean before you multiply."),
        "wraps round": (
            partial(_lag_slip, "wraps"),
            "You pair the end of the run with its beginning. There are only n - k pairs.",
        ),
        "divides by n - k": (
            lambda x, k: lag_correlation(x, k) * len(x) / (len(x) - k),
            "You average over the n - k pairs. The usual estimate divides both sums by n, which "
            "damps the noisy long lags.",
        ),
        "correlates the two slices": (
            lambda x, k: np.corrcoef(x[: len(x) - k], x[k:])[0, 1],
            "You centre and scale each slice by itself. The usual estimate uses the whole run's "
            "mean and sum of squares for both.",
        ),
    },
    hints=["`x[: len(x) - k]` and `x[k:]` line up the pairs. Beware that `x[:-0]` is empty."],
    explanation="""
    Subtract the mean. The numerator pairs the first $n - k$ deviations with the last $n - k$. Write
    the first slice as `[: n - k]`, since `[:-k]` would be empty for $k = 0$.

    Each lag costs $n$ operations. The library gets all of them at once by the fast Fourier
    transform, padded with zeros so that the end does not wrap round to the beginning.
    """,
)


reading = prediction(
    "b",
    title="Reading a report",
    minutes=3,
    statement=r"""
    A colleague runs four chains, all from the maximum that an optimiser found, and gets
    $\hat R = 1.001$, with bulk and tail effective sample sizes near 5,000. What follows?
    """,
    choices={
        "a": "The chains have converged to the target.",
        "b": "They mix well in the region that they have seen; there may be others.",
        "c": "The draws must be thinned before they can be used.",
    },
    variable="conclusion",
    replies={
        "a": "R-hat shows only that the chains agree with each other. They all began in one place.",
        "b": "Nothing is wrong with what they have seen, and nothing is known of what they "
        "have not.",
        "c": "An effective sample size of 5,000 is ample for what these chains have explored, and "
        "thinning would not take them anywhere new.",
    },
    hints=["What would the two numbers be if there were a second mode that no chain had found?"],
    explanation=r"""
    The statistic $\hat R$ compares the chains with each other, and is near 1 when they agree.
    Chains from one start agree even if all have missed another mode. So (a) does not follow. Their
    agreement and the large effective sample sizes do show good mixing in the region that they have
    seen, which is (b). Thinning only discards draws, and is never required.

    Diagnostics can show that a run has failed, never that it has succeeded. Starts that are more
    spread out than the target are what gives R-hat its power.
    """,
)


def median_error(x: Floats, batches: int) -> Any:
    medians = np.median(x.reshape(batches, -1), axis=1)
    return medians.std(ddof=1) / np.sqrt(batches)


_SKEWED = np.exp(np.convolve(np.random.default_rng(4).normal(size=609), np.full(10, 0.3), "valid"))
median = computation(
    median_error,
    title="An error bar for a median",
    minutes=10,
    statement="""
    Cut the run `x` into `batches` consecutive stretches of equal length; its length is a multiple
    of `batches`. From the medians of the stretches, estimate the standard error of the whole run's
    median. Use the divisor `batches - 1` in their variance.
    """,
    cases={f"a skewed run of 600 draws in {k} batches": (_SKEWED, k) for k in (5, 12)},
    right="With b stretches, the whole run's median is √b times as precise as one stretch's.",
    slips={
        "gives the spread of one batch": (
            lambda x, batches: median_error(x, batches) * np.sqrt(batches),
            "That is the error of one batch's median. The whole run's is smaller.",
        ),
        "deals the draws out in turn": (
            lambda x, batches: median_error(x.reshape(-1, batches).T, batches),
            "Your batches take every few draws in turn, so they are all alike. Each must be one "
            "unbroken stretch: reshape to (batches, -1).",
        ),
        "takes the number of batches for their length": (
            lambda x, batches: median_error(x, len(x) // batches),
            "Your stretches have the length batches. That should be their number.",
        ),
        "takes the means": (
            lambda x, batches: x.reshape(batches, -1).mean(axis=1).std(ddof=1) / np.sqrt(batches),
            "That is the error of the mean. Take each batch's median.",
        ),
        "divides by the number of batches": (
            lambda x, batches: median_error(x, batches) * np.sqrt(1 - 1 / batches),
            "Your variance has the divisor batches. Pass ddof=1.",
        ),
    },
    hints=["It is `batch_means` above, with another statistic for each row."],
    explanation=r"""
    The medians of $B$ long stretches are nearly independent. Their standard deviation $s$ is the
    error of a median from one stretch. The whole run is $B$ times as long, so its error is $s/\sqrt
    B$.

    The error of a quantile falls as $1/\sqrt n$, like that of a mean, so the same scaling holds.
    Report the median of the whole run, and use the batches only for its error.
    """,
)


def _error_bar(spread: int = 2, first: float = 0.5, second: float = 0.25) -> Exercise | None:
    if first**2 > 4 * second * (1 - 2 * second) and first > 0.5:
        return None  # Perhaps no series has these correlations.
    plain, tau = spread / 100, 1 + 2 * (first + second)
    return number_question(
        plain * math.sqrt(tau),
        title="An error bar by hand",
        minutes=5,
        variable="standard_error",
        within=0.0001,
        statement=rf"""
        A stationary chain has standard deviation {spread}, and autocorrelations
        $\rho_1 = {first:g}$, $\rho_2 = {second:g}$ and 0 from then on. What is the standard error
        of the mean of 10,000 draws, to four decimals?
        """,
        right=f"τ = {tau:g}, so the effective sample size is {10_000 / tau:,.0f}.",
        slips={
            "ignores the correlation": (
                plain,
                "That is σ/√n, which holds only for independent draws.",
            ),
            "uses 1/2 + Σρ": (
                plain * math.sqrt(tau / 2),
                "You have used the convention 1/2 + Σρ without its factor 2.",
            ),
            "counts each lag once": (
                plain * math.sqrt(1 + first + second),
                "Each lag counts twice, forwards and back.",
            ),
            "multiplies by τ": (
                plain * tau,
                "τ multiplies the variance. The error grows by its square root.",
            ),
        },
        hints=[rf"$\tau = 1 + 2\,({first:g} + {second:g})$."],
        explanation=rf"""
        The mean of $n$ draws has the variance $\sigma^2\tau/n$, where $\tau = 1 + 2\sum_k \rho_k$
        is the autocorrelation time. Here $\tau = 1 + 2\,({first:g} + {second:g}) = {tau:g}$. So the
        standard error is ${spread}\sqrt{{{tau:g}/10000}} = {plain * math.sqrt(tau):.4f}$.
        """,
    )


def _how_long(pilot: int = 5000, size: int = 100, spread: int = 2, error: float = 0.05) -> Exercise:
    needed, tau = round((spread / error) ** 2), pilot // size
    return number_question(
        needed * tau,
        title="How much longer?",
        minutes=5,
        variable="steps_needed",
        within=5,
        approximations=[float(f"{needed * tau:.4g}")],
        statement=f"""
        A pilot run of {pilot:,} steps has an effective sample size of {size}, and its draws have
        standard deviation {spread}. How many steps in all will bring the standard error down to
        {error:g}?
        """,
        right="Half the error takes four times the steps, and a quarter of it sixteen times.",
        slips={
            "scales the run by the error": (
                pilot * math.sqrt(needed / size),
                "The error falls as the square root of the length.",
            ),
            "leaves out the pilot": (
                needed * tau - pilot,
                "Those are the further steps. Count the pilot's too.",
            ),
            "gives the effective size needed": (
                needed,
                f"That is the effective sample size needed. Each effective draw costs τ = {tau:g} "
                f"steps.",
            ),
        },
        hints=[rf"The present standard error is ${spread}/\sqrt{{{size}}}$."],
        explanation=rf"""
        The standard error is $\sigma/\sqrt{{n_{{\text{{eff}}}}}}$, where $n_{{\text{{eff}}}}$ is
        the effective sample size. So we need $n_{{\text{{eff}}}} = ({spread}/{error:g})^2 =
        {needed}$. In the pilot run, one effective draw took ${pilot}/{size} = {tau:g}$ steps. So
        the run needs ${needed} \times {tau:g} = {needed * tau}$ steps.
        """,
    )


def _thinning(rho: float = 0.9, every: int = 10) -> Exercise:
    before, after = ((1 + r) / (1 - r) for r in (rho, rho**every))
    factor = before / (after * every)
    return number_question(
        factor,
        title="The cost of thinning",
        minutes=10,
        variable="factor",
        within=0.001,
        approximations=[float(f"{before:.4g}") / float(f"{after * every:.4g}")],
        statement=rf"""
        A long autoregression has the autocorrelations $\rho^k$, with $\rho = {rho:g}$. It is
        thinned to one draw in {every}. By what factor is its effective sample size multiplied? Give
        three decimals.
        """,
        right=f"That saves {1 - 1 / every:.0%} of the storage, and loses {1 - factor:.0%} of "
        f"the information.",
        slips={
            "takes the kept draws as independent": (
                before / every,
                f"The kept draws still have the correlation {rho**every:.3f}. Thinning cannot add "
                f"information.",
            ),
            "compares the two values of τ": (
                before / after,
                f"That is the gain for each draw kept. But only one in {every} is kept.",
            ),
            "divides by ten": (
                1 / every,
                "That would hold for independent draws. Neighbours are redundant.",
            ),
        },
        hints=[
            rf"The thinned chain is an autoregression with coefficient ${rho:g}^{{{every}}}$ and "
            rf"length $n/{every}$."
        ],
        explanation=rf"""
        The effective sample size of $n$ steps is $n/\tau$, where $\tau = 1 + 2\sum_{{k \ge 1}}
        \rho^k = (1 + \rho)/(1 - \rho) = {before:.4g}$. The thinned chain has $\rho^{{{every}}}$ in
        the place of $\rho$, and so $\tau = {after:.4g}$. It has $n/{every}$ draws, so its effective
        sample size is $n/{after * every:.4g}$. The factor is ${before:.4g}/{after * every:.4g} =
        {factor:.3f}$.
        """,
    )


error_bar = family(
    _error_bar, spread=range(2, 9), first=[0.3, 0.4, 0.5, 0.6], second=[0.1, 0.15, 0.2, 0.25]
)
how_long = family(
    _how_long,
    pilot=[2000, 4000, 5000, 8000, 10_000],
    size=[50, 100, 200],
    spread=range(1, 6),
    error=[0.02, 0.05],
)
thinning = family(
    _thinning, rho=[0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95], every=[4, 5, 8, 10, 15, 20]
)


EXERCISES = {
    "diagnostics-error-bar": error_bar,
    "diagnostics-exact-time": exact,
    "diagnostics-lag": lag,
    "diagnostics-how-long": how_long,
    "diagnostics-thinning": thinning,
    "diagnostics-reading": reading,
    "diagnostics-median": median,
    "diagnostics-jackknife": ratios.jackknife,
}
