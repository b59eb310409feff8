"""The exercises of chapter 11."""

from functools import partial
from typing import Any

import numpy as np

from mcbook.exercises import computation, prediction
from mcbook.markov import MarkovChain
from mcbook.typing import Floats

from . import families, ratios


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
    explanation="""
    Summing a few hundred lags is enough for these chains. The linear system sums the whole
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
    Each lag costs $n$ operations. The library gets all of them at once by the fast Fourier
    transform, padded with zeros so that the end does not wrap round to the beginning.
    """,
)


reading = prediction(
    "b",
    replies={
        "a": "R-hat shows only that the chains agree with each other. They all began in one place.",
        "b": "Nothing is wrong with what they have seen, and nothing is known of what they "
        "have not.",
        "c": "An effective size of 5,000 is ample for what these chains have explored, and "
        "thinning would not take them anywhere new.",
    },
    hints=["What would the two numbers be if there were a second mode that no chain had found?"],
    explanation="""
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
    The error of a quantile falls as $1/\sqrt n$, like that of a mean, so the same scaling holds.
    Report the median of the whole run, and use the batches only for its error.
    """,
)


EXERCISES = {
    "diagnostics-error-bar": families.error_bar,
    "diagnostics-exact-time": exact,
    "diagnostics-lag": lag,
    "diagnostics-how-long": families.how_long,
    "diagnostics-thinning": families.thinning,
    "diagnostics-reading": reading,
    "diagnostics-median": median,
    "diagnostics-jackknife": ratios.jackknife,
}
