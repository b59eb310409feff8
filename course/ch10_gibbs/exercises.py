"""The exercises of chapter 10."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import (
    Exercise,
    Experiment,
    Fault,
    Trial,
    computation,
    counterexample,
    family,
    number_question,
    numbers,
    prediction,
    repeat,
    simulation,
)
from mcbook.typing import Floats, Integers

from . import auxiliary


def _sweeps(function: Any, *arguments: Any) -> Experiment:
    """A function of the pair that one sweep returns, over independent sweeps from one state."""
    return lambda answer, rng: function(
        *repeat(6000, lambda rng: numbers(answer(*arguments, rng), (2,)), rng).T
    )


def triangle_sweep(x: float, y: float, rng: Generator) -> tuple[float, float]:
    x = rng.uniform(0, 1 - y)
    y = rng.uniform(0, 1 - x)
    return x, y


triangle = simulation(
    triangle_sweep,
    title="A triangle",
    minutes=10,
    statement="""
    A *sweep* of the Gibbs sampler redraws each unknown in turn, from its law given the others. The
    target is uniform on the triangle $x > 0$, $y > 0$, $x + y < 1$. Make one sweep from the point
    `(x, y)`, drawing $x$ first, and return the new pair.
    """,
    trials=lambda: [
        Trial(
            "your new x, from (0.1, 0.7)", _sweeps(lambda x, y: x, 0.1, 0.7), stats.uniform(0, 0.3)
        ),
        Trial(
            "your new y as a proportion of 1 - x, from (0.8, 0.1)",
            _sweeps(lambda x, y: y / (1 - x), 0.8, 0.1),
            stats.uniform(),
            "y / (1 - x)",
        ),
    ],
    right="Each coordinate is uniform on its slice through the latest state.",
    slips={
        "uses the old x": (
            lambda x, y, rng: (rng.uniform(0, 1 - y), rng.uniform(0, 1 - x)),
            "You draw y given the old x, so the pair can even leave the triangle. Use the new x.",
        ),
        "draws y first": (
            lambda x, y, rng: triangle_sweep(y, x, rng)[::-1],
            "That is a valid sweep, but in the other order. The task draws x first.",
        ),
        "draws x on the whole side": (
            lambda x, y, rng: triangle_sweep(x, 0, rng),
            "Your x ignores y. Given y, it can only run from 0 to 1 - y.",
        ),
        "draws y on the whole side": (
            lambda x, y, rng: (rng.uniform(0, 1 - y), rng.random()),
            "Your y ignores x. Given the new x, it can only run from 0 to 1 - x.",
        ),
    },
    hints=["The conditionals of a uniform law are uniform, on a slice of the region."],
    explanation="""
    The joint density is constant, so each conditional law is uniform. Given $y$, the range of $x$
    is $(0, 1 - y)$. Then $y$ is drawn on $(0, 1 - x)$, with the *new* $x$.

    The same method keeps the uniform law stationary on any bounded region whose slices you can
    find, in any dimension. The marginals are not uniform: each has the density $2(1 - x)$.
    """,
)


def redraw_first(weights: Floats) -> Any:
    rows, columns = weights.shape
    given = weights / weights.sum(axis=0)  # column j: the law of i, given j
    matrix = np.zeros((rows, columns, rows, columns))
    for j in range(columns):
        matrix[:, j, :, j] = given[:, j]
    return matrix.reshape(rows * columns, rows * columns)


def _redraw_slip(slip: str, weights: Floats) -> Any:
    same_column = np.kron(np.ones((len(weights),) * 2), np.eye(weights.shape[1]))
    if slip == "marginal":
        return same_column * np.repeat(weights.sum(axis=1), weights.shape[1]) / weights.sum()
    return same_column * (weights / weights.sum(axis=1, keepdims=True)).ravel()


def _redraw_second(weights: Floats) -> Any:
    same_row = np.kron(np.eye(len(weights)), np.ones((weights.shape[1],) * 2))
    return same_row * (weights / weights.sum(axis=1, keepdims=True)).ravel()


update = computation(
    redraw_first,
    title="One update as a matrix",
    minutes=15,
    statement="""
    The target is proportional to the positive array `weights[i, j]`. Return the transition matrix
    of the update that redraws $i$ given $j$. Number the states in reading order, so that $(i, j)$
    has the index `i * columns + j`.
    """,
    cases={
        f"the weights {weights}": (np.array(weights, dtype=float),)
        for weights in ([[4, 1], [2, 3]], [[1, 2, 7], [5, 1, 1]])
    },
    right="Your matrix is its own square: redrawing twice is no different from redrawing once.",
    slips={
        "draws from the marginal": (
            partial(_redraw_slip, "marginal"),
            "You draw i from its marginal law. It must be drawn given the present j.",
        ),
        "normalises the wrong way": (
            partial(_redraw_slip, "rows"),
            "You normalise each row of the weights. The law of i given j is a column.",
        ),
        "fills columns": (
            lambda weights: redraw_first(weights).T,
            "Your matrix is transposed: entry [x, y] is the probability of x → y.",
        ),
        "redraws the other coordinate": (
            _redraw_second,
            "You keep i and redraw j. The task keeps j, the column.",
        ),
    },
    hints=["From $(i, j)$ the chain goes to $(i', j)$ with probability $w_{i'j}/\\sum_k w_{kj}$."],
    explanation=r"""
    Write $w$ for the weights. The update keeps $j$, and goes from $(i, j)$ to $(i', j)$ with
    probability $w(i', j)/\sum_k w(k, j)$. The code fills an array with the four indices $(i, j, i',
    j')$, and reshapes it into a matrix.

    The row of $(i, j)$ does not depend on $i$. As an operator, the update is the conditional
    expectation given $j$, which is a projection.
    """,
)

trapped = prediction(
    "c",
    title="Which region?",
    minutes=5,
    statement="""
    The Gibbs sampler redraws one coordinate at a time, from its law given the other. The target is
    uniform on a region of the plane. For which region is the Gibbs sampler *not* irreducible?
    """,
    choices={
        "a": "The ring $1 < x^2 + y^2 < 4$.",
        "b": r"The two squares $[0, 1] \times [0, 1]$ and $[4, 5] \times [0, 1]$.",
        "c": "The two discs of radius 1 about $(0, 0)$ and $(2, 2)$.",
    },
    variable="reducible_region",
    replies={
        "a": "A ring has a hole, but horizontal and vertical moves can go all the way round it.",
        "b": "These squares are far apart, but a horizontal line meets both, and a draw can jump.",
        "c": "No horizontal or vertical line meets both discs, so the chain stays in one.",
    },
    hints=["The sampler moves like a rook that can jump over empty squares."],
    explanation="""
    Each move is parallel to an axis. No such line passes through the insides of both discs of (c),
    so the chain stays in its first disc. In (b), a horizontal line meets both squares. In (a), a
    few such moves go round the ring. So it does not matter whether the region is connected.
    """,
)


def poisson_sweep(counts: Integers, b: float, rng: Generator) -> tuple[float, float]:
    mean = rng.gamma(1 + np.sum(counts), 1 / (b + len(counts)))
    return mean, rng.gamma(2, 1 / (1 + mean))


def _poisson_slip(slip: str, counts: Integers, b: float, rng: Generator) -> tuple[float, float]:
    rate = b + len(counts)
    mean = rng.gamma(counts.sum() + (slip != "shape"), rate if slip == "scale" else 1 / rate)
    return mean, rng.gamma(
        1 if slip == "factor" else 2, 1 + mean if slip == "scale" else 1 / (1 + mean)
    )


_COUNTS = np.array([2, 0, 3, 1])
hierarchy = simulation(
    poisson_sweep,
    title="A small hierarchy",
    minutes=15,
    statement=r"""
    A *sweep* of the Gibbs sampler redraws each unknown in turn, from its law given the others. The
    `counts` $x_1, \dots, x_n$ are independent and Poisson with mean $\lambda$. Given $b$, the mean
    $\lambda$ is exponential with rate $b$; and $b$ is exponential with rate 1. Make one sweep for
    the posterior: draw $\lambda$ given the present `b`, and then a new $b$. Return the pair
    $(\lambda, b)$.
    """,
    trials=lambda: [
        Trial(
            "your λ, for the counts 2, 0, 3, 1 and b = 1.5",
            _sweeps(lambda mean, b: mean, _COUNTS, 1.5),
            stats.gamma(7, 0, 1 / 5.5),
            "λ",
        ),
        Trial(
            "your b times 1 + λ",
            _sweeps(lambda mean, b: b * (1 + mean), _COUNTS, 1.5),
            stats.gamma(2),
            "b (1 + λ)",
        ),
    ],
    right="Both of your conditionals are the right Gamma laws.",
    slips={
        "passes a rate as a scale": (
            partial(_poisson_slip, "scale"),
            "rng.gamma takes a scale, and you have given it the rate. Pass 1 / rate.",
        ),
        "passes one of the rates as a scale": (
            lambda counts, b, rng: (
                mean := rng.gamma(1 + counts.sum(), b + len(counts)),
                rng.gamma(2, 1 / (1 + mean)),
            ),
            "Your λ is far too large: you give rng.gamma its rate, where it takes 1 / rate.",
        ),
        "takes the power for the shape": (
            partial(_poisson_slip, "shape"),
            "A density with λ to the power s is Gamma with shape s + 1, not s.",
        ),
        "drops the factor b": (
            partial(_poisson_slip, "factor"),
            "The density of λ given b is b exp(-bλ). The factor b is a constant for λ, but "
            "not for b.",
        ),
    },
    hints=[
        r"The joint density is proportional to $\lambda^{\sum x_i} e^{-n\lambda} \cdot "
        r"b\,e^{-b\lambda} \cdot e^{-b}$.",
        r"Read it once as a function of $\lambda$, and once as a function of $b$.",
    ],
    explanation=r"""
    The posterior is proportional to $e^{-b} \cdot b\,e^{-b\lambda} \cdot \lambda^{\sum x_i}
    e^{-n\lambda}$. Read it as a function of one unknown at a time. A density proportional to
    $t^{a-1}e^{-ct}$ is Gamma$(a)$ with rate $c$, and `rng.gamma` takes the scale $1/c$.

    $\lambda \mid b$ is Gamma$(1 + \sum x_i)$ with rate $b + n$, and $b \mid \lambda$ is Gamma(2)
    with rate $1 + \lambda$. The data do not appear in the second: a variable's conditional involves
    only its neighbours in the model.
    """,
)


def groups_sweep(y: Floats, errors: Floats, mu: float, rng: Generator) -> Any:
    precision = 1 / errors**2 + 1 / 4
    theta = rng.normal((y / errors**2 + mu / 4) / precision, 1 / np.sqrt(precision))
    total = len(y) / 4 + 1 / 9
    return np.append(theta, rng.normal(theta.sum() / 4 / total, 1 / np.sqrt(total)))


def _groups_slip(slip: str, y: Floats, errors: Floats, mu: float, rng: Generator) -> Any:
    power = -1.0 if slip == "variance" else -0.5
    precision = 1 / errors**2 + 1 / 4
    noise = rng.normal(size=1 if slip == "one draw" else len(y))
    theta = (y / errors**2 + mu / 4) / precision + precision**power * noise
    total = len(y) / 4 + (slip != "no prior") / 9
    below = y if slip == "data" else theta
    return np.append(theta, rng.normal(below.sum() / 4 / total, total**power))


def _groups_trials() -> list[Trial]:
    def trial(subject: str, weights: list[float], mean: float, variance: float) -> Trial:
        m = len(weights) - 1
        y, errors = np.resize([12.0, 3.0, 20.0], m), np.resize([1.0, 6.0, 2.0], m)

        def sweep(answer: Any, rng: Generator) -> Floats:
            result = answer(y, errors, 5.0, rng)
            if isinstance(result, tuple | list) and len(result) == 2 and np.ndim(result[0]) == 1:
                result = np.append(*result)  # The pair (θ, μ) says the same.
            return numbers(result, (m + 1,))

        def experiment(answer: Any, rng: Generator) -> Floats:
            return repeat(3000, partial(sweep, answer), rng) @ weights

        case = "y = (12, 3, 20), errors (1, 6, 2) and mu = 5" if m == 3 else f"{m} groups"
        law = stats.norm(mean, variance**0.5)
        return Trial(f"{subject}, for {case}", experiment, law, "value")

    residual = "your new μ, less what its mean should be given your θ"
    return [
        trial("your first θ", [1, 0, 0, 0], 10.6, 0.8),
        trial("your second θ", [0, 1, 0, 0], 4.8, 3.6),
        trial("your third θ minus the second", [0, -1, 1, 0], 7.7, 5.6),
        trial(residual, [-9 / 31] * 3 + [1], 0, 36 / 31),
        trial(residual, [-9 / 112] * 12 + [1], 0, 9 / 28),
    ]


groups = simulation(
    groups_sweep,
    title="Groups with a common mean",
    minutes=20,
    statement=r"""
    A *sweep* of the Gibbs sampler redraws each unknown in turn, from its law given the others.

    Each of the $m$ measurements in the array `y` is Gaussian about its own $\theta_i$, with the
    standard deviation `errors[i]`. Given $\mu$, the $\theta_i$ are independent and
    $\mathcal N(\mu, 2^2)$; and $\mu$ is $\mathcal N(0, 3^2)$. Make one sweep for the posterior:
    draw all the $\theta_i$ given the present `mu`, and then a new $\mu$. Return the $m + 1$ numbers
    $\theta_1, \dots, \theta_m, \mu$ in one list or array.
    """,
    trials=_groups_trials,
    right="Each conditional is Gaussian: the precisions add, and they weight the centres.",
    slips={
        "passes a variance as a standard deviation": (
            partial(_groups_slip, "variance"),
            "Your means are right, but rng.normal takes a standard deviation, not a variance.",
        ),
        "uses one Gaussian for all the groups": (
            partial(_groups_slip, "one draw"),
            "Your θ all move together. Given μ they are independent, so each needs its own draw.",
        ),
        "leaves out the prior of μ": (
            partial(_groups_slip, "no prior"),
            "Your μ is centred on the plain mean of the θ. Its prior adds 1/9 to its precision, "
            "and pulls it towards 0.",
        ),
        "draws μ from the data": (
            partial(_groups_slip, "data"),
            "Your μ is drawn given y. Once the θ are known, the data tell it nothing more.",
        ),
    },
    hints=[
        "A product of Gaussian factors in one variable is Gaussian. The precisions add, and the "
        "mean is the average of the centres, weighted by their precisions.",
        r"$\theta_i$ has two factors, centred on $y_i$ and on $\mu$. And $\mu$ has $m + 1$, "
        r"centred on each $\theta_i$ and on 0.",
    ],
    explanation=r"""
    A product of Gaussian factors in one unknown is Gaussian. Their precisions, which are the
    inverses of the variances, add up. The mean is the average of their centres, weighted by the
    precisions. With the error $s_i$, the effect $\theta_i$ therefore has the precision $1/s_i^2 +
    1/4$, and the centres $y_i$ and $\mu$. The mean $\mu$ has the precision $m/4 + 1/9$, and its
    centres are the $\theta_i$ and 0.

    A precise measurement keeps its $\theta_i$ close, and a vague one lets it go to $\mu$: the same
    rule of weighting by precision explains both. Chapter 12 returns to this model, with the spread
    of the groups unknown too.
    """,
)


def _table(answer: Any) -> Floats:
    is_table = (
        isinstance(answer, list | tuple | np.ndarray) and len(answer) and np.ndim(answer[0]) == 1
    )
    if not is_table:
        raise Fault("Give a table as a list of rows, such as [[1, 2], [3, 4]].")
    return numbers(answer, (len(answer), len(answer[0])), "Your table")


def _has_a_direction(table: Floats) -> bool:
    law = table / table.sum()
    # From (a, b), the sweep draws c given b, and then d given c.
    flow = np.einsum("ab,cb,cd->abcd", law, law / law.sum(0), law / law.sum(1, keepdims=True))
    return not np.allclose(flow, flow.transpose(2, 3, 0, 1), rtol=1e-9, atol=0)


one_way = counterexample(
    [[2, 1], [1, 2]],
    title="A sweep with a direction",
    minutes=10,
    statement=r"""
    "Each update is reversible, so a sweep, which updates $x$ and then $y$, is reversible too."
    Refute this. Give a table of positive weights $\tilde\pi(x, y)$, as a list of rows with one row
    for each $x$, for which the sweep is not in detailed balance with $\pi$.
    """,
    variable="weights",
    read=_table,
    conditions={
        "has a weight that is not positive": (
            lambda table: table.min() > 0,
            [[1, 0], [0, 1]],
            "Every weight must be positive.",
        ),
        "has independent coordinates": (
            _has_a_direction,
            [[1, 2], [2, 4]],
            "Your rows are proportional, so x and y are independent. A sweep then gives a fresh "
            "draw from π, which is reversible.",
        ),
    },
    right="The new x was drawn beside the old y, and never the old x beside the new y.",
    hints=[
        "Write down the flow from $(a, b)$ to $(c, d)$, and the flow back. What is left when you "
        "cancel?"
    ],
    explanation=r"""
    The flow from $(a, b)$ to $(c, d)$ is $\pi(a, b)\,\pi(c, d)$ times $\pi(c, b)/(\pi(c)\,\pi(b))$.
    The flow back has the same ratio at $(a, d)$. So the sweep is reversible only if that ratio is
    constant, which is independence. Any table with dependent coordinates will do. In the table of
    the answer, number the rows and columns from 0. The flow from $(0, 0)$ to $(0, 1)$ is $\frac13
    \cdot \frac23 \cdot \frac13 = \frac2{27}$, and the flow back is $\frac16 \cdot \frac13 \cdot
    \frac23 = \frac1{27}$. The reversal of a sweep is the sweep in the opposite order.
    """,
)


def _conditional(pull: int = 8, y: float = 2) -> Exercise:
    precision = 1 + y**2
    return number_question(
        pull / (2 * precision),
        title="Reading a conditional",
        minutes=5,
        variable="conditional_mean",
        within=0.001,
        statement=rf"""
        A joint density is proportional to
        $\exp\big(-(x^2y^2 + x^2 + y^2 - {pull}x - {pull}y)/2\big)$ on the plane. What is the mean
        of $x$ given $y = {y:g}$? Give a fraction, or three decimals.
        """,
        right=f"Given y = {y:g}, x is Gaussian with mean {pull / 2:g}/{precision:g} and variance "
        f"1/{precision:g}.",
        slips={
            "drops the cross term": (
                pull / 2,
                "You have dropped x²y². It involves x, so it stays.",
            ),
            "loses the half": (
                pull / precision,
                f"Completing the square in {precision:g}x² - {pull}x gives the centre {pull}/(2 × "
                f"{precision:g}).",
            ),
            "gives the variance": (1 / precision, "That is the conditional variance."),
            "does not square y": (
                pull / (2 + 2 * y),
                f"The coefficient of x² is 1 + y², which is {precision:g} at y = {y:g}.",
            ),
        },
        hints=[f"Put $y = {y:g}$, and keep only the terms with $x$ in them."],
        explanation=f"""
        Put $y = {y:g}$, and keep only the terms in $x$. The exponent is $-({precision:g}x^2 -
        {pull}x)/2$. A density proportional to $e^{{-ax^2/2 + bx}}$ is Gaussian, with the mean
        $b/a$. So the mean is ${pull / 2:g}/{precision:g} = {pull / (2 * precision):.4g}$. Both
        conditionals are Gaussian, and yet the joint law is not: it has two modes.
        """,
    )


def _slowdown(rho: float = 0.98) -> Exercise:
    r = rho**2
    return number_question(
        (1 + r) / (1 - r),
        title="The price of a ridge",
        minutes=5,
        variable="sweeps_a_draw",
        within=0.5,
        figures=3,
        statement=rf"""
        A Gibbs sampler redraws $x$ and then $y$, for a Gaussian pair with the correlation $\rho =
        {rho:g}$. In a long average of $x$, how many sweeps give the precision of one independent
        draw? Answer to the nearest whole number.
        """,
        right=f"About {(1 + r) / (1 - r):.0f} sweeps for each independent draw.",
        slips={
            "takes ρ for the chain's correlation": (
                (1 + rho) / (1 - rho),
                "A sweep multiplies the mean of x by ρ twice, so the chain's own correlation is "
                "ρ².",
            ),
            "gives the relaxation time": (
                1 / (1 - r),
                "That is half of τ. It comes from 1/(1 - ρ²), the relaxation time, or from taking "
                "ρ⁴ for the correlation. τ is (1 + r)/(1 - r), with r = ρ².",
            ),
        },
        hints=[
            r"$\tau = 1 + 2\sum_{k \ge 1} r^k = (1 + r)/(1 - r)$ for an autoregression with "
            r"coefficient $r$."
        ],
        explanation=rf"""
        For standardised coordinates, $\mathbb E[y \mid x] = \rho x$ and $\mathbb E[x \mid y] = \rho
        y$. So a sweep multiplies the mean of $x$ by $r = \rho^2 = {r:g}$, and the autocorrelation
        at lag $k$ is $r^k$. The number of sweeps is the autocorrelation time, $\tau = 1 + 2\sum_{{k
        \ge 1}} r^k = (1 + r)/(1 - r) = {(1 + r) / (1 - r):.1f}$.
        """,
    )


conditional = family(_conditional, pull=range(6, 22, 2), y=[0.5, 1.5, 2, 3, 4])
slowdown = family(
    _slowdown,
    rho=[0.85, 0.88, *(k / 200 for k in range(180, 198)), *(k / 1000 for k in range(990, 1000))],
)


EXERCISES = {
    "gibbs-conditional": conditional,
    "gibbs-triangle": triangle,
    "gibbs-slowdown": slowdown,
    "gibbs-update-matrix": update,
    "gibbs-trapped": trapped,
    "gibbs-hierarchy": hierarchy,
    "gibbs-groups": groups,
    "gibbs-counterexample": one_way,
    "gibbs-exact-slice": auxiliary.exact_slice,
    "gibbs-latent": auxiliary.cut_off,
}
