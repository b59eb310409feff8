"""The exercises of chapter 9."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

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
    prediction,
    simulation,
)
from mcbook.markov import holding_walk, metropolis_chain
from mcbook.typing import Floats

from . import own_walk
from .experiments import (
    DROPS_REFUSALS,
    MetropolisStep,
    last_state,
    path_of,
    records_refusals,
    require_log_scale,
)

Function = Callable[[float], float]


def poisson_walk(mean: float, start: int, steps: int, rng: Generator) -> list[int]:
    x, path = start, []
    for _ in range(steps):
        if rng.random() < 0.5:
            y, ratio = x + 1, mean / (x + 1)
        else:
            y, ratio = x - 1, x / mean  # 0 at x = 0, so -1 is always rejected
        if rng.random() < ratio:
            x = y
        path.append(x)
    return path


def _poisson_slip(slip: str, mean: float, start: int, steps: int, rng: Generator) -> list[int]:
    x, path = start, []
    for _ in range(steps):
        up = rng.random() < 0.5 or (slip == "bounces" and x == 0)
        ratio = mean / (x + 1) if up else x / mean
        if slip == "always down" and x and not up:
            ratio = 1
        if slip == "one short" and x and not up:
            ratio = (x - 1) / mean
        if slip == "inverts" and ratio:
            ratio = 1 / ratio
        if rng.random() < ratio:
            x += 1 if up else -1
        elif slip == "drops":
            continue
        path.append(x)
    return path


def _poisson_trials() -> list[Trial]:
    def trial(mean: float, start: int, steps: int) -> Trial:
        size = start + steps + 2
        walk = holding_walk(size).matrix
        matrix = metropolis_chain(stats.poisson(mean).pmf(np.arange(size)), walk).matrix
        law = finite_law(np.linalg.matrix_power(matrix, steps)[start])
        subject = f"your chain's state at step {steps} (start={start}, mean={mean})"
        return Trial(subject, last_state(mean, start, steps, 6000), law)

    return [trial(1.5, 2, 12), trial(0.5, 0, 1), trial(3.0, 1, 1), trial(3.0, 6, 1)]


poisson = simulation(
    poisson_walk,
    title="The Poisson walk",
    minutes=15,
    statement=r"""
    Write the Metropolis chain for the Poisson law with the given `mean` on all of
    $\{0, 1, 2, \dots\}$, proposing $x + 1$ or $x - 1$ with probability $1/2$ each. Begin at the
    integer `start`, and return a list of the state after each of the `steps` steps. Take your
    random numbers from the generator `rng`.
    """,
    inspection=records_refusals(1.5, 2),
    trials=_poisson_trials,
    right="Your chain has the transition probabilities of the Metropolis walk, at 0 as elsewhere.",
    slips={
        "records only accepted moves": (partial(_poisson_slip, "drops"), DROPS_REFUSALS),
        "always proposes 1 from 0": (
            partial(_poisson_slip, "bounces"),
            "From 0 your chain always proposes 1, which makes the proposal asymmetric and starves "
            "the state 0. Propose -1 half the time, and reject it.",
        ),
        "inverts the ratio": (
            partial(_poisson_slip, "inverts"),
            "Your ratio is upside down, so the chain prefers the less likely neighbour. It should "
            "be π(proposed) / π(current).",
        ),
        "takes the proposed state in a step down": (
            partial(_poisson_slip, "one short"),
            "Your ratio for a step down is (x - 1)/λ, so the chain never gets back to 0. The "
            "factorial that cancels leaves x, the larger of the two states.",
        ),
        "always accepts a step down": (
            partial(_poisson_slip, "always down"),
            "You accept every step down. That is right only where the law falls: below the mean, "
            "a step down can be rejected.",
        ),
    },
    hints=[
        r"Factorials cancel: $\pi(x+1)/\pi(x) = \lambda/(x+1)$. What is $\pi(x-1)/\pi(x)$?",
        r"The ratio for a step down is $x/\lambda$, which is 0 at $x = 0$, just as it should be.",
        "Append the state once in every pass of the loop, outside the `if` that accepts.",
    ],
    explanation=r"""
    The proposal is symmetric, so a move to $y$ is accepted with probability $\min(1,
    \pi(y)/\pi(x))$. For the mean $\lambda$, that ratio is $\lambda/(x + 1)$ for a step up, and
    $x/\lambda$ for a step down. After a rejection, the old state is recorded again.

    The chain needs neither $e^{-\lambda}$ nor a factorial, only the ratio of two neighbouring
    probabilities. The edge needs no special case, since $\pi(-1) = 0$ rejects the move. Bouncing
    off the edge instead would give $q(0, 1) = 1$ but $q(1, 0) = 1/2$, and the plain Metropolis
    ratio would no longer balance the flows.
    """,
)


def uniform_walk(adjacency: Floats) -> Any:
    degree = adjacency.sum(axis=1)
    matrix = adjacency / np.maximum(degree[:, None], degree[None, :])
    return matrix + np.diag(1 - matrix.sum(axis=1))


def _graph_slip(slip: str, adjacency: Floats) -> Any:
    degree = adjacency.sum(axis=1)
    ratio = degree[:, None] / degree[None, :]
    ratio = {"uncorrected": np.ones_like(ratio), "inverted": 1 / ratio}.get(slip, ratio)
    moves = adjacency / degree[:, None] * np.minimum(1, ratio)
    return moves if slip == "no diagonal" else moves + np.diag(1 - moves.sum(axis=1))


def _graph(*edges: str) -> Any:
    size = 1 + int(max("".join(edges)))
    adjacency = np.zeros((size, size))
    for x, y in edges:  # type: ignore[str-unpack]
        adjacency[int(x), int(y)] = adjacency[int(y), int(x)] = 1
    return adjacency


on_a_graph = computation(
    uniform_walk,
    title="A uniform walk on a graph",
    minutes=15,
    statement="""
    A connected graph is given by its `adjacency` matrix, a numpy array with 1 at `[x, y]` if $x$
    and $y$ are neighbours and 0 elsewhere, the diagonal included. From a vertex, propose one of its
    neighbours uniformly. Return the transition matrix of the Metropolis–Hastings chain whose target
    is the *uniform* law on the vertices.
    """,
    cases={
        "the path 0 - 1 - 2": (_graph("01", "12"),),
        "a triangle 0, 1, 2 with 3 attached to 2": (_graph("01", "02", "12", "23"),),
        "a graph on six vertices": (_graph("01", "02", "03", "04", "12", "23", "45"),),
    },
    right="Your matrix is symmetric, so the uniform law is in detailed balance with it.",
    slips={
        "leaves out the Hastings ratio": (
            partial(_graph_slip, "uncorrected"),
            "Your walk accepts every move, so it visits each vertex in proportion to its degree. "
            "The target is flat, but q(y, x) / q(x, y) is not 1.",
        ),
        "inverts the Hastings ratio": (
            partial(_graph_slip, "inverted"),
            "Your Hastings ratio is upside down: it favours the well-connected vertices even "
            "more. The probability of the way back goes on top.",
        ),
        "forgets the refusals": (
            partial(_graph_slip, "no diagonal"),
            "Your moves are right, but the rows do not sum to 1: the rejected proposals belong "
            "on the diagonal.",
        ),
    },
    hints=[
        r"For neighbours, $q(x, y) = 1/\deg x$ and $q(y, x) = 1/\deg y$.",
        r"So $P(x, y) = \frac1{\deg x} \min(1, \deg x/\deg y)$. Fill in the diagonal last.",
    ],
    explanation=r"""
    For neighbours, the proposal is $q(x, y) = 1/\deg x$, where $\deg x$ is the number of neighbours
    of $x$. The target is uniform, so the move is accepted with probability $\min(1, q(y, x)/q(x,
    y)) = \min(1, \deg x/\deg y)$. Hence $P(x, y) = 1/\max(\deg x, \deg y)$, which is symmetric. The
    diagonal takes what is left of each row. The walk needs the degrees of two vertices and nothing
    else, so it can sample a network that is too large to list.
    """,
)


def varying_step(log_density: Function, spread: Function, x: float, rng: Generator) -> float:
    def log_q(start: float, end: float) -> float:
        return -math.log(spread(start)) - (end - start) ** 2 / (2 * spread(start) ** 2)

    y = x + spread(x) * rng.normal()
    log_ratio = log_density(y) - log_density(x) + log_q(y, x) - log_q(x, y)
    return y if math.log(rng.random()) < log_ratio else x


def _varying_slip(slip: str, log_density: Any, spread: Any, x: float, rng: Generator) -> float:
    y: float = x + spread(x) * rng.normal()
    exponents = (y - x) ** 2 / 2 * (spread(x) ** -2 - spread(y) ** -2)
    correction = {
        "uncorrected": 0.0,
        "no constant": exponents,
        "inverted": -exponents - math.log(spread(x) / spread(y)),
    }[slip]
    return y if math.log(rng.random()) < log_density(y) - log_density(x) + correction else x


def _log_gaussian(x: Any) -> Any:
    """Far from normalised, so that an answer that leaves the log scale too early fails."""
    return -(x**2) / 2 - 2000


def _inspect_varying(answer: Any, rng: Generator) -> None:
    require_log_scale(lambda f: many_calls(500, f, lambda x: 2.0, 0.5)(answer, rng) != 0.5)


def _varying_trials() -> list[Trial]:
    def spread(x: Any) -> Any:
        return 0.3 + abs(x)

    def trial(x: float) -> Trial:
        law = MetropolisStep(x, stats.norm.pdf, lambda a, b: stats.norm.pdf(b, a, spread(a)))
        experiment = many_calls(8000, _log_gaussian, spread, x)
        return Trial(
            f"your step from x={x} (standard Gaussian target, spread 0.3 + |x|)", experiment, law
        )

    return [trial(0.0), trial(0.4), trial(-1.5)]


varying = simulation(
    varying_step,
    title="A step size that depends on the state",
    minutes=20,
    statement=r"""
    The target's density is proportional to $\tilde\pi$, and $Z$ is a standard Gaussian. It can pay
    to take small steps in one region and large ones in another. Write one Metropolis–Hastings step
    from the real number `x`, with the proposal $y = x + s(x)\,Z$, where $s$ is the positive
    function `spread`. The function `log_density` gives $\log\tilde\pi$, and its values may be far
    below $-1000$. Return the next state.
    """,
    inspection=_inspect_varying,
    trials=_varying_trials,
    right="Your step has the exact Metropolis-Hastings law from each start that was tried.",
    slips={
        "treats the proposal as symmetric": (
            partial(_varying_slip, "uncorrected"),
            "You treat the proposal as symmetric. A Gaussian is symmetric about its centre, but "
            "the way back is proposed with spread(y), not spread(x).",
        ),
        "drops the Gaussian's constant": (
            partial(_varying_slip, "no constant"),
            "You have dropped the factor 1/spread from the Gaussian density. It differs between "
            "the two directions, so here it does not cancel.",
        ),
        "inverts the Hastings ratio": (
            partial(_varying_slip, "inverted"),
            "Your correction has the wrong sign. Add log q(y, x), the way back, and subtract "
            "log q(x, y).",
        ),
    },
    hints=[
        r"$q(x, y)$ is the density of $\mathcal N(x, s(x)^2)$ at $y$. Write out $q(y, x)$ too.",
        r"$\log q(x, y) = -\log s(x) - (y - x)^2 / (2 s(x)^2)$, up to a true constant.",
    ],
    explanation=r"""
    The proposal has the density $q(x, y) \propto \exp\big(-(y - x)^2/(2s(x)^2)\big)/s(x)$, which is
    not symmetric. Accept if $\log U < \log\tilde\pi(y) - \log\tilde\pi(x) + \log q(y, x) - \log
    q(x, y)$, for a uniform $U$.

    Constants may be dropped from the target, and from the proposal only if they do not depend on
    the starting point. Here $1/s(x)$ does. Writing `log_q(start, end)` once and calling it in both
    directions is the safest way to get a Hastings ratio right.
    """,
)


def cauchy_chain(log_density: Function, start: float, steps: int, rng: Generator) -> list[float]:
    def log_weight(x: float) -> float:
        return log_density(x) + math.log(1 + x**2)

    x, path = start, []
    for _ in range(steps):
        y = rng.standard_cauchy()
        if math.log(rng.random()) < log_weight(y) - log_weight(x):
            x = y
        path.append(x)
    return path


def _cauchy_slip(
    power: int, drops: bool, log_density: Function, start: float, steps: int, rng: Generator
) -> list[float]:
    x, path = start, []
    for y in rng.standard_cauchy(steps).tolist():
        correction = power * math.log((1 + y**2) / (1 + x**2))
        if math.log(rng.random()) < log_density(y) - log_density(x) + correction:
            x = y
        elif drops:
            continue
        path.append(x)
    return path


def _inspect_cauchy(answer: Any, rng: Generator) -> None:
    records_refusals(lambda x: -(x**2) / 2, 0.0)(answer, rng)
    require_log_scale(lambda f: np.diff(path_of(answer(f, 0.0, 500, rng), 0.0, 500)) != 0)


def _cauchy_trials() -> list[Trial]:
    def log_density(x: Any) -> Any:
        return _log_gaussian(x - 1)

    target = stats.norm(1, 1)
    step = MetropolisStep(2.0, target.pdf, lambda _, y: stats.cauchy.pdf(y))
    return [
        Trial(
            "your states at step 10, for the target N(1, 1) and starts drawn from it",
            last_state(log_density, lambda rng: rng.normal(1), 10, 5000),
            target,
        ),
        Trial("your states one step after 2", last_state(log_density, 2.0, 1, 8000), step),
    ]


independence = simulation(
    cauchy_chain,
    title="Cauchy proposals",
    minutes=15,
    statement=r"""
    An *independence sampler* is a Metropolis–Hastings chain whose proposal ignores the present
    state. Write the one whose proposal is the standard Cauchy law, of density $1/(\pi(1 + y^2))$;
    `rng.standard_cauchy()` draws from it. Begin at the real number `start`, and return the state
    after each of the `steps` steps. The function `log_density` gives the logarithm of the target's
    density, plus a constant, and may be far below $-1000$.
    """,
    inspection=_inspect_cauchy,
    trials=_cauchy_trials,
    right="Your chain keeps its target, and its steps have the exact law.",
    slips={
        "records only accepted moves": (partial(_cauchy_slip, 1, True), DROPS_REFUSALS),
        "leaves out the Hastings ratio": (
            partial(_cauchy_slip, 0, False),
            "Your ratio has the target alone, so the chain samples the product of the target and "
            "the Cauchy density. A proposal that ignores x is not symmetric: divide by it.",
        ),
        "inverts the Hastings ratio": (
            partial(_cauchy_slip, -1, False),
            "You multiply by the proposal's density where you should divide by it: the weight "
            "of a point is target / proposal.",
        ),
    },
    hints=[
        r"The Cauchy density is proportional to $1/(1 + x^2)$. What is $\log w(x)$?",
        r"Accept when $\log U < \log w(y) - \log w(x)$, with "
        r"$\log w(x) = \log\tilde\pi(x) + \log(1 + x^2)$.",
    ],
    explanation=r"""
    With the proposal density $q$, the ratio is $\pi(y)\,q(x)/(\pi(x)\,q(y)) = w(y)/w(x)$, where $w
    = \pi/q$. Up to a constant, $\log w(x) = \log\pi(x) + \log(1 + x^2)$. Accept if $\log U < \log
    w(y) - \log w(x)$, and record the state after every step.

    The weight $w = \pi/q$ is bounded for every bounded target whose tails fall at least as fast as
    $x^{-2}$, and then the chain converges geometrically from every start. That makes the Cauchy law
    a safe proposal, though not always an efficient one.
    """,
)

which_rule = prediction(
    "c",
    title="A rule of your own",
    minutes=10,
    statement=r"""
    A move from $x$ to $y$ is proposed with the density $q(x, y)$, and accepted with a probability
    that is a function of $r = \pi(y)\,q(y, x)/(\pi(x)\,q(x, y))$. Such a rule is *valid* if it
    gives detailed balance with $\pi$. Exactly one of these is a valid acceptance rule for the
    target $\pi$. Which? Answer with its letter, as in `"a"`.
    """,
    choices={
        "a": r"$\min(1, r^2)$",
        "b": r"$\dfrac{2r}{1 + r}$",
        "c": r"$\dfrac{r + r^2}{1 + r + r^2}$",
        "d": "$1 - e^{-r}$",
    },
    variable="valid_rule",
    replies={
        "a": "Try r = 4: h(4) = 1, but 4 h(1/4) = 1/4. With a symmetric proposal it samples π².",
        "b": "This one does satisfy h(r) = r h(1/r), but it is no probability: h(3) = 3/2.",
        "c": "It satisfies h(r) = r h(1/r), and lies between Barker's rule and Metropolis's.",
        "d": "Try r = 2: h(2) = 0.86, but 2 h(1/2) = 0.79. The flows do not balance.",
    },
    hints=[
        "There are two conditions: $h(r) = r\\,h(1/r)$, and $h(r) \\le 1$.",
        "Try each rule at $r = 3$ and $r = 1/3$.",
    ],
    explanation=r"""
    The reverse move has the ratio $1/r$. So a rule $h$ gives detailed balance exactly when $h(r) =
    r\,h(1/r)$. It must also be a probability.

    For (c), $r\,h(1/r) = (1 + 1/r)/(1 + 1/r + 1/r^2)$; multiply above and below by $r^2$ to get
    $h(r)$ back. It is below 1 because the denominator exceeds the numerator by 1. Rule (b) balances
    the flows but exceeds 1, and (a) and (d) do not balance them. At $r = 2$, rule (a) has $h(2) =
    1$ but $2h(1/2) = 1/2$, and rule (d) has $0.865$ against $0.787$.
    """,
)


proof = false_step(
    3,
    title="A step size for each region",
    minutes=10,
    statement=r"""
    Write $P_\sigma$ for the random-walk Metropolis kernel with step size $\sigma$. Someone uses
    $\sigma = 1$ whenever $x < 0$, and $\sigma = 5$ otherwise, always with the ratio
    $\pi(y)/\pi(x)$, and argues that $\pi$ is still stationary. Give the number of the first step
    that is false.
    """,
    choices={
        1: r"For each fixed $\sigma$, $\int \pi(x)\,P_\sigma(x, A)\,dx = \pi(A)$.",
        2: r"From a start with the law $\pi$, the new chain lands in $A$ with probability "
        r"$\int_{x < 0} \pi(x)\,P_1(x, A)\,dx + \int_{x \ge 0} \pi(x)\,P_5(x, A)\,dx$.",
        3: r"By step 1, these two terms are $\pi(x < 0)\,\pi(A)$ and $\pi(x \ge 0)\,\pi(A)$.",
        4: r"They add up to $\pi(A)$, so $\pi$ is stationary.",
    },
    variable="false_step",
    replies={
        1: "That is Theorem 9.2, and holds for every step size.",
        2: "That only splits the integral over the start into two parts, each with its own kernel.",
        3: "Step 1 is about the whole integral. A start that is known to be negative does not have "
        "the law π, and a step from it does not either.",
        4: "The two shares do add up to 1. The fault is earlier.",
    },
    hints=["If step 3 were true, what would the law be after one tiny step from a negative start?"],
    explanation=r"""
    Step 1 is about the integral over the whole line. It says nothing of the integral over one half,
    so step 3 does not follow.

    A mixture of kernels keeps $\pi$ if the choice among them does not look at the state. This one
    does, and its proposal is not symmetric: a long jump from the right to the left is easier to
    make than to undo, and a short one is harder. With the Hastings correction the chain is right.
    """,
)


def _by_hand(left: int = 1, here: int = 6, right: int = 2, opposite: int = 3) -> Exercise | None:
    if len({left, here, right, opposite}) < 4 or left + right >= here:
        return None
    leaves = Fraction(left + right, 2 * here)
    return number_question(
        float(1 - leaves),
        title="One step by hand",
        minutes=5,
        variable="stay",
        within=0.001,
        statement=f"""
        Four states lie on a ring, with weights {left}, {here}, {right}, {opposite} in that order.
        A Metropolis chain proposes one of the two neighbours, with probability $1/2$ each. The
        chain is at the state of weight {here}. What is the probability that it is still there after
        one step? Give a fraction, or three decimals.
        """,
        right=f"The chain leaves with probability {Fraction(left, 2 * here)} + "
        f"{Fraction(right, 2 * here)}, and stays otherwise.",
        slips={
            "gives the probability of moving": (
                float(leaves),
                "That is the probability of leaving the state. The question asks for staying.",
            ),
            "forgets the proposal": (
                float(1 - 2 * leaves),
                "A move must be proposed before it can be accepted: each acceptance probability "
                "is to be multiplied by 1/2.",
            ),
            "inverts the ratio": (
                0.0,
                "Both neighbours are less likely than this state, so moves to them are sometimes "
                "rejected. The ratio is new weight over old weight.",
            ),
        },
        hints=[
            f"The neighbours have weights {left} and {right}. With what probability is each move "
            "accepted?",
            f"The chain moves to the state of weight {left} with probability "
            rf"$\frac12 \times \frac{{{left}}}{{{here}}}$.",
        ],
        explanation=rf"""
        A move from $x$ to $y$ is accepted with probability $\min(1, \pi(y)/\pi(x))$. Both
        neighbours are lighter, so the two moves have the probabilities $\frac12 \cdot
        \frac{{{left}}}{{{here}}}$ and $\frac12 \cdot \frac{{{right}}}{{{here}}}$, together
        ${leaves}$. Otherwise the proposal is rejected, and the chain stays. That has the
        probability ${1 - leaves}$.

        The weight {opposite} of the opposite state plays no part, and nor does the total
        {left + here + right + opposite}: a step needs only local knowledge.
        """,
    )


def _tuning(spread: float = 2, every: int = 3) -> Exercise:
    ratio = 2 / math.tan(math.pi / (2 * every))
    return number_question(
        spread * ratio,
        title="Tuning on paper",
        minutes=5,
        variable="step_for_a_third",
        within=0.01,
        figures=4,
        statement=rf"""
        On $\mathcal N(0, 1)$, a stationary random-walk Metropolis chain with Gaussian steps of size
        $\sigma$ accepts at the rate $\frac2\pi \arctan(2/\sigma)$. Now the target is the Gaussian
        law with mean 5 and standard deviation {spread:g}. For which step size is exactly one
        proposal in {every} accepted? Give it to within 0.01.
        """,
        right=f"The step is {ratio:.2f} target standard deviations.",
        slips={
            "ignores the target's scale": (
                ratio,
                "That is the step for N(0, 1). This target is wider.",
            ),
            "scales by the variance": (
                spread**2 * ratio,
                "You have scaled by the target's variance. A step is a length, so it scales with "
                "the standard deviation.",
            ),
            "takes every jump to have one length": (
                -2 * spread * stats.norm.ppf(1 / (2 * every)),
                "2Φ(-s/2) is for a jump of one fixed length s. Here the length is random: use the "
                "overall rate.",
            ),
            "aims at two thirds": (
                4 * spread / ratio,
                f"With that step one proposal in {every} is rejected, not accepted.",
            ),
            "uses the rule for high dimension": (
                2.38 * spread,
                f"2.38 standard deviations is near the most efficient step, and accepts 44% here. "
                f"The task asks for one in {every}.",
            ),
        },
        hints=[
            f"If $X$ is the chain, what are the target and the step size of $(X - 5)/{spread:g}$?",
            rf"Solve $\frac2\pi \arctan({2 * spread:g}/\sigma) = \frac1{{{every}}}$.",
        ],
        explanation=rf"""
        The chain $(X - 5)/{spread:g}$ is a random-walk Metropolis chain for $\mathcal N(0, 1)$,
        with the step $\sigma/{spread:g}$. So its rate is $\frac2\pi\arctan({2 * spread:g}/\sigma)$.
        That equals $1/{every}$ when $\sigma = {2 * spread:g}/\tan(\pi/{2 * every}) =
        {spread * ratio:.2f}$. Only the ratio of the step to the target's width matters, which is
        why one tunes by the acceptance rate: it has no units.
        """,
    )


def _posterior_mean(data: Sequence[float], prior_variance: float, is_cauchy: bool = True) -> float:
    def density(theta: Floats) -> Floats:
        squares = (np.array(data)[:, None] - theta) ** 2
        misfit = np.log1p(squares) if is_cauchy else squares / 2
        product: Floats = np.exp(-misfit.sum(0) - theta**2 / (2 * prior_variance))
        return product

    return Density(density, -25, 25).mean()


def _outlier(middle: float = 2.1, far: float = -6.5) -> Exercise | None:
    if middle * far > 0:
        return None
    data = [round(middle + each, 1) for each in (-0.9, 0.8, 0)] + [far]
    return number_question(
        _posterior_mean(data, 4),
        title="An outlier",
        minutes=20,
        variable="posterior_mean",
        within=0.03,
        statement=rf"""
        Four measurements of a quantity $\theta$ are ${", ".join(map(str, data))}$. Suppose that
        each is $\theta$ plus an independent standard *Cauchy* error, and give $\theta$ a Gaussian
        prior with mean 0 and standard deviation 2. Estimate the posterior mean of $\theta$ to
        within 0.03. To be safe, run your chain until its standard error is below 0.005.
        """,
        right=f"The posterior sits with the three measurements that agree, and all but ignores "
        f"{far:g}.",
        slips={
            "uses Gaussian errors": (
                _posterior_mean(data, 4, is_cauchy=False),
                "That is the answer for Gaussian errors, which the outlier drags away. Here it is "
                "the errors that are Cauchy, and the prior that is Gaussian.",
            ),
            "leaves out the prior": (
                _posterior_mean(data, math.inf),
                "That is the mean of the likelihood alone. Add the logarithm of the prior.",
            ),
            "discards the outlier": (
                _posterior_mean(data[:3], 4),
                f"That is the answer without the measurement {far:g}. Keep it: it still pulls a "
                f"little.",
            ),
            "takes 2 as the prior's variance": (
                _posterior_mean(data, 2),
                "Your prior is too narrow: 2 is its standard deviation, so its variance is 4.",
            ),
        },
        hints=[
            r"The log-posterior is $-\theta^2/8 - \sum_i \log(1 + (x_i - \theta)^2)$, plus a "
            r"constant.",
            "Try `step_size=2` and 200,000 steps, and look at `diagnostics.mcse(trace.draws)`.",
        ],
        explanation=rf"""
        The posterior is the prior $e^{{-\theta^2/8}}$ times the likelihood $\prod_i 1/(1 + (x_i -
        \theta)^2)$, up to a constant. Run a Metropolis chain for its logarithm, and average the
        draws. The mean is near {_posterior_mean(data, 4):.2f}.

        ```python
        data = np.array({data})

        def log_posterior(theta):
            return -theta**2 / 8 - np.log1p((data - theta) ** 2).sum()

        trace = mcmc.metropolis(log_posterior, 0.0, 200_000, step_size=2.0, rng=1)
        print(trace.draws.mean(), diagnostics.mcse(trace.draws))
        ```

        A Cauchy error is now and then enormous, so the model can explain the fourth measurement as
        one large error. Changing the model took one line, and the sampler did not change at all.
        """,
    )


by_hand = family(
    _by_hand, left=range(1, 8), here=range(5, 16), right=range(1, 8), opposite=range(1, 10)
)
tuning = family(_tuning, spread=[1.5, 2, 2.5, 3, 4, 5, 6, 8, 10], every=range(3, 7))
outlier = family(
    _outlier,
    middle=[sign * k / 10 for sign in (1, -1) for k in range(15, 41)],
    far=[-6.5, -5.5, 5.5, 6.5],
)


EXERCISES = {
    "metropolis-by-hand": by_hand,
    "metropolis-poisson-walk": poisson,
    "metropolis-tuning": tuning,
    "metropolis-on-a-graph": on_a_graph,
    "metropolis-varying-step": varying,
    "metropolis-cauchy-chain": independence,
    "metropolis-which-rule": which_rule,
    "metropolis-outlier": outlier,
    "metropolis-false-step": proof,
    "metropolis-own-walk": own_walk.one_call_a_step,
}
