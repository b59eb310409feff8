"""The exercises of chapter 18."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from mcbook import data
from mcbook.exercises import Exercise, computation, family, number_question, prediction
from mcbook.typing import Floats, Integers

from . import evidence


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
    title="The year, given the rates",
    minutes=15,
    statement=r"""
    Some counts are independent and Poisson. The `first` rate holds for the first $k$ of them, and
    the `second` for the rest. The prior of $k$ is uniform. Given the array of $n$ `counts` and the
    two rates, return the conditional probabilities of $k = 1, \dots, n - 1$. The counts may be in
    the thousands.
    """,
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
    explanation=r"""
    Let $S_k$ be the sum of the first $k$ counts, and $\lambda_1$ and $\lambda_2$ the rates. As a
    function of $k$, the likelihood is proportional to
    $(\lambda_1/\lambda_2)^{S_k}\,e^{-k(\lambda_1 - \lambda_2)}$. Compute its logarithm, subtract
    the largest value so that nothing overflows, and scale the exponentials to sum to 1.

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
    title="A cool morning",
    needs_library=True,
    minutes=20,
    statement=r"""
    Each flight in `mcbook.data.load("orings")` has a temperature `fahrenheit`, and is `damaged`
    with the probability $1/(1 + e^{-\eta})$, where $t$ is that temperature and $\eta = a + b\,(t -
    70)/10$. The priors of $a$ and $b$ are independent and $\mathcal N(0, 5^2)$. What is the
    posterior predictive probability of damage at 55 °F? Give it to within 0.015.
    """,
    variable="risk_at_55",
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
    explanation=r"""
    A flight with the logit $\eta$ and the outcome $y$ adds $y\eta - \log(1 + e^\eta)$ to the
    log-likelihood. The priors add $-(a^2 + b^2)/50$. Give that log-density to `mcmc.sample`. At 55
    °F the logit is $a - 1.5\,b$, so compute the risk $1/(1 + e^{-a + 1.5\,b})$ for each draw, and
    average the risks.

    The logistic curve is concave where the risk is high, so the mean of the risks is below the risk
    at the mean. Uncertainty pulls this forecast towards one half.
    """,
)


def on_the_line(log_density: Callable[[float], float], u: float) -> float:
    theta = math.tanh(u)
    return log_density(theta) + math.log(1 - theta**2)


jacobian = computation(
    on_the_line,
    title="A correlation, set free",
    minutes=10,
    statement=r"""
    A parameter lies between $-1$ and 1, and `log_density` is the logarithm of its density. Write it
    as $\tanh u$, and return the logarithm of the density of $u$, at the number `u`. Add no
    constant.
    """,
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
    explanation=r"""
    With $\theta = \tanh u$, the density of $u$ is that of $\theta$ times the Jacobian $d\theta/du =
    1 - \theta^2$.

    Far out, a long stretch of $u$ maps to a short one of $\theta$, and so has little probability.
    Without the Jacobian, a density that is positive at $\pm1$ would have an infinite integral.
    """,
)

same_path = number_question(
    1 / 16,
    title="One path, many starts",
    minutes=10,
    statement="""
    The no-U-turn sampler doubles its path, forwards or backwards by a fair coin, until it finds a
    U-turn. A path of 16 points has just made its first U-turn as a whole, and none of its halves,
    quarters or smaller parts has one. The sampler starts at its third point, with that point's
    momentum. What is the probability that it builds exactly this path?
    """,
    variable="same_path",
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
    To reach 16 points takes four doublings, and exactly one sequence of four coins builds this path
    from its third point. So the probability is $1/16$.

    The coins must say forwards, backwards, forwards, forwards. Each of the 16 sequences belongs to
    one starting point, which is the whole reason for doubling.
    """,
)

ranks = prediction(
    "b",
    title="Reading the ranks",
    minutes=5,
    statement="""
    A *calibration* draws a true parameter from the prior, data given it, and then a sample of the
    posterior, many times over. The *rank* counts the draws that lie below the true parameter. The
    histogram of the ranks falls steadily from left to right. What is wrong with the draws?
    """,
    choices={
        "a": "They are too low.",
        "b": "They are too high.",
        "c": "They are too spread out.",
        "d": "They are too narrow.",
    },
    variable="fault",
    replies={
        "a": "Low draws lie below the truth, and give it high ranks. The histogram would rise.",
        "b": "Few draws lie below the truth, so they are too high.",
        "c": "Draws that are too spread out put the truth in their middle, and make a hump.",
        "d": "Draws that are too narrow leave the truth at both ends, and make a U.",
    },
    hints=["What does a rank of 0 say about the draws?"],
    explanation="""
    For a right sampler, the rank is uniform. Here low ranks are too common, so too few draws lie
    below the true value. The draws are therefore too high.

    Too many low ranks mean that the draws are too high, and too many high ranks that they are too
    low. A U shape means that they are too narrow, and a peak in the middle that they are too wide.
    """,
)


def _how_many(length: float = 0.2) -> Exercise | None:
    needed = (2 * 1.96 / length) ** 2
    if not 0.1 < needed % 1 < 0.95:
        return None  # The answer would depend on the quantile's last digits.
    least = math.ceil(needed) - 1
    return number_question(
        least,
        title="How many data?",
        minutes=5,
        variable="observations",
        within=0.5,
        statement=rf"""
        The prior of $\theta$ is $\mathcal N(0, 1)$, and there are $N$ independent observations from
        $\mathcal N(\theta, 1)$. What is the least $N$ for which the central 95% credible interval
        is at most {length:g} long? Take 1.96 for the Gaussian quantile.
        """,
        right="The length is 2 × 1.96 / √(N + 1).",
        slips={
            "forgets the prior": (
                least + 1,
                "That is N + 1. The prior already counts as one observation.",
            ),
            "takes the half-width": (
                math.ceil(needed / 4) - 1,
                f"That makes the interval ± {length:g}, which is {2 * length:g} long.",
            ),
            "takes the variance for the spread": (
                math.ceil(math.sqrt(needed)) - 1,
                "1/(N + 1) is the variance. Take its root.",
            ),
            "takes two standard deviations": (
                math.ceil(round((4 / length) ** 2, 6)) - 1,
                "Nearly: the quantile is 1.96, and not 2.",
            ),
            "rounds down": (
                least - 1,
                f"N must be at least {needed - 1:.1f}, so {least - 1} just falls short. Round up.",
            ),
        },
        hints=[r"The posterior standard deviation is $1/\sqrt{N + 1}$, whatever the data are."],
        explanation=rf"""
        The posterior is Gaussian. Its precision is that of the prior plus those of the
        observations, so its variance is $1/(N + 1)$. The interval therefore has the length $2
        \times 1.96/\sqrt{{N + 1}}$. We need $N + 1 \ge (2 \times 1.96/{length:g})^2 =
        {needed:.1f}$, so $N = {least}$.
        """,
    )


def _trials(count: int = 24, mean: float = 1) -> Exercise:
    narrow, surprise = math.sqrt(count + 1), count * mean**2 / (2 * count + 2)
    trials = narrow * math.exp(surprise)
    return number_question(
        trials,
        title="The price of rejection",
        minutes=15,
        variable="trials",
        revision=2,
        within=0.001,
        figures=4,
        statement=rf"""
        The prior is $\mathcal N(0, 1)$, and {count} observations from $\mathcal N(\theta, 1)$ have
        the mean {mean:g}. Their likelihood $L(\theta)$ is their joint density, as a function of
        $\theta$. We draw $\theta$ from the prior, and accept it with probability
        $L(\theta)/\max L$. How many trials does one draw need, on average? Give four
        significant figures.
        """,
        right=f"A factor of {narrow:.3g} is for the narrow posterior, and the rest for data that "
        f"lie off the prior's centre.",
        slips={
            "gives the acceptance rate": (
                1 / trials,
                "That is the probability that a trial is accepted. The mean number of trials is "
                "its "
                "reciprocal.",
            ),
            "centres the data": (
                narrow,
                f"That would be right for a mean of 0. The prior is lower at {mean:g}.",
            ),
            "takes the mean for one observation": (
                math.sqrt(2) * math.exp(mean**2 / 4),
                f"That is for a single observation. The mean of {count} has the variance "
                f"1/{count}.",
            ),
            "compares the variances": (
                narrow * trials,
                f"{count + 1} is the ratio of the variances. A density's height goes with its "
                f"standard deviation.",
            ),
            "takes N for N + 1": (
                math.sqrt(count) * math.exp(mean**2 / 2),
                "Very near, but that takes the prior as flat across the likelihood. Under the "
                "prior, the data's mean has the variance 1 + 1/N.",
            ),
        },
        hints=[
            r"$L(\theta)/L(\hat\theta) = e^{-N(\theta - \bar x)^2/2}$. Find its mean under the "
            r"prior.",
            r"Up to a constant, that integral is the density of $\mathcal N(0, 1 + 1/N)$ at "
            r"$\bar x$.",
        ],
        explanation=rf"""
        With $N = {count}$ and the mean $\bar x = {mean:g}$, we have $L(\theta)/\max L =
        e^{{-N(\theta - \bar x)^2/2}}$. A trial succeeds with the mean of that under the prior. The
        two exponents add up to $-\frac{{N + 1}}2\big(\theta - \frac{{N\bar x}}{{N + 1}}\big)^2 -
        \frac{{N\bar x^2}}{{2(N + 1)}}$. So this mean is $e^{{-N\bar x^2/(2(N + 1))}}/\sqrt{{N +
        1}}$.

        The mean number of trials is its inverse, $\sqrt{{{count + 1}}}\,e^{{{surprise:.5f}}} =
        {trials:.4g}$. It grows as $\sqrt N$, and far faster with the surprise in the data.
        """,
    )


how_many = family(_how_many, length=[k / 100 for k in range(10, 51)])
trials = family(_trials, count=[3, 8, 15, 24, 35, 48, 63, 80, 99], mean=[0.5, 1.5, 2, 2.5])


EXERCISES = {
    "bayes-how-many": how_many,
    "bayes-trials": trials,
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
