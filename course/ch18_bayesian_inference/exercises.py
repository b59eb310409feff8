"""The exercises of chapter 18."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from mcbook import data
from mcbook.exercises import computation, number_question, prediction
from mcbook.typing import Floats, Integers

from . import evidence, families


def change_law(counts: Integers, first: float, second: float) -> Floats:
    ks, sums = np.arange(1, len(counts)), np.cumsum(counts)[:-1]
    log_w = sums * np.log(first / second) - ks * (first - second)
    weights = np.exp(log_w - log_w.max())
    return np.asarray(weights / weights.sum())


def _on_a_plain_scale(counts: Integers, first: float, second: float) -> Floats:
    weights = (first / second) ** np.cumsum(counts)[:-1] * np.exp(
        (second - first) * np.arange(1, len(counts))
    )
    return np.asarray(weights / weights.sum())


year = computation(
    change_law,
    cases={
        "the counts [4, 2, 3, 0, 1] and the rates 3 and 1": (np.array([4, 2, 3, 0, 1]), 3.0, 1.0),
        "the counts [3000, 1820, 1821, 990] and the rates 3000 and 1000": (
            np.array([3000, 1820, 1821, 990]),
            3000.0,
            1000.0,
        ),
    },
    tolerance=1e-6,
    right="Each year's weight is the likelihood of all the counts, with the change there.",
    slips={
        "exchanges the rates": (
            lambda counts, first, second: change_law(counts, second, first),
            "Your rates are the wrong way round. The first holds for the first k counts.",
        ),
        "leaves out the exponential": (
            lambda counts, first, second: special.softmax(
                np.cumsum(counts)[:-1] * np.log(first / second)
            ),
            "A Poisson probability has the factor exp(-rate) too, once for each year.",
        ),
        "is one year out": (
            lambda counts, first, second: change_law(np.roll(counts, 1), first, second),
            "Your sums are one year behind. For k = 1, the first count has the first rate.",
        ),
        "overflows": (
            _on_a_plain_scale,
            "That is right for small counts, and overflows for large ones. Work with logarithms, "
            "and subtract the largest.",
        ),
    },
    hints=[r"The log-weight of $k$ is $S_k\log(\lambda_1/\lambda_2) - k(\lambda_1 - \lambda_2)$."],
    explanation="""
    Moving the change one year later gives that year the first rate in place of the second. So the
    log-weights are the running sums of the years' log-likelihood ratios.
    """,
)


def _risk(fahrenheit: float) -> float:
    flights = data.load("orings")
    a, b = (
        each.reshape(-1, 1) for each in np.meshgrid(np.linspace(-8, 4, 40), np.linspace(-15, 4, 60))
    )
    logits = (2 * flights["damaged"] - 1) * (a + b * (flights["fahrenheit"] - 70) / 10)
    mass = special.softmax(special.log_expit(logits).sum(axis=1) - (a**2 + b**2).ravel() / 50)
    return float(mass @ special.expit(a + b * (fahrenheit - 70) / 10).ravel())


forecast = number_question(
    _risk(55),
    within=0.015,
    right="That averages the risk over the draws.",
    slips={
        "uses the mean parameters": (
            0.939,
            "That is the risk at the mean of the parameters. Compute the risk for each draw, and "
            "then average.",
        ),
        "gives the chance of no damage": (1 - _risk(55), "That is the probability of no damage."),
        "does not rescale the temperature": (
            0.004,
            "The model's predictor is (t - 70)/10, and not t itself.",
        ),
        "does not divide by 10": (
            _risk(70 + 10 * (55 - 70)),
            "The model's predictor is (t - 70)/10. You have left out the division.",
        ),
        "subtracts the wrong way": (
            _risk(85),
            "That is the risk at 85 °F. At 55 °F the predictor (t - 70)/10 is negative.",
        ),
    },
    hints=['`run["a"]` and `run["b"]` hold the draws. At 55 °F the logit is $a - 1.5\\,b$.'],
    explanation="""
    The logistic curve is concave where the risk is high, so the mean of the risks is below the risk
    at the mean. Uncertainty pulls this forecast towards one half.
    """,
)


def on_the_line(log_density: Callable[[float], float], u: float) -> float:
    theta = math.tanh(u)
    return log_density(theta) + math.log(1 - theta**2)


jacobian = computation(
    on_the_line,
    cases={
        f"the density (1 + θ)/2 and u = {u}": (lambda theta: math.log((1 + theta) / 2), u)
        for u in (0.5, -1.2, 2.0)
    },
    right="The derivative of tanh is 1 - tanh², and it makes the tails of u fall off.",
    slips={
        "leaves out the Jacobian": (
            lambda f, u: f(math.tanh(u)),
            "The Jacobian is missing. Add the logarithm of dθ/du.",
        ),
        "inverts the Jacobian": (
            lambda f, u: 2 * f(math.tanh(u)) - on_the_line(f, u),
            "Your Jacobian is upside down. The density of u is that of θ times dθ/du.",
        ),
        "takes the root of the Jacobian": (
            lambda f, u: f(math.tanh(u)) - math.log(math.cosh(u)),
            "Your Jacobian is 1/cosh u. The derivative of tanh is the square of that.",
        ),
        "adds the Jacobian itself": (
            lambda f, u: f(math.tanh(u)) + 1 - math.tanh(u) ** 2,
            "You add the derivative itself. On the log scale, add its logarithm.",
        ),
    },
    hints=[r"$\mathbb P(u \le v) = \mathbb P(\theta \le \tanh v)$. Differentiate in $v$."],
    explanation="""
    Far out, a long stretch of $u$ maps to a short one of $\\theta$, and so has little probability.
    Without the Jacobian, a density that is positive at $\\pm1$ would have an infinite integral.
    """,
)

same_path = number_question(
    1 / 16,
    within=0.001,
    right="Four coins must fall in one way, and that is so from every one of the 16 points.",
    slips={
        "counts three doublings": (1 / 8, "From one point to 16 takes four doublings."),
        "counts a fifth coin": (1 / 32, "The whole path has turned, so no further coin is tossed."),
        "weights by the place": (
            3 / 16,
            "The place decides which sequence of coins is needed, and not how many.",
        ),
        "takes the path as certain": (
            1,
            "The orbit is fixed, but the coins decide which stretch of it is built.",
        ),
        "tosses a coin for each step": (
            2.0**-15,
            "A coin is tossed for each doubling, and not for each step.",
        ),
    },
    hints=["The third point must join the fourth, those two the first two, and so on."],
    explanation="""
    The coins must say forwards, backwards, forwards, forwards. Each of the 16 sequences belongs to
    one starting point, which is the whole reason for doubling.
    """,
)

ranks = prediction(
    "b",
    replies={
        "a": "Low draws lie below the truth, and give it high ranks. The histogram would rise.",
        "b": "Few draws lie below the truth, so they are too high.",
        "c": "Draws that are too spread out put the truth in their middle, and make a hump.",
        "d": "Draws that are too narrow leave the truth at both ends, and make a U.",
    },
    hints=["What does a rank of 0 say about the draws?"],
    explanation="A slope is a bias, in the direction opposite to the ranks. A U or a hump is a "
    "wrong spread.",
)

EXERCISES = {
    "bayes-how-many": families.how_many,
    "bayes-trials": families.trials,
    "bayes-change-law": year,
    "bayes-forecast": forecast,
    "bayes-jacobian": jacobian,
    "bayes-same-path": same_path,
    "bayes-ranks": ranks,
    "bayes-improper": evidence.improper,
    "bayes-laplace": evidence.laplace,
    "bayes-bridge": evidence.bridge,
    "bayes-by-priors": evidence.by_priors,
}
