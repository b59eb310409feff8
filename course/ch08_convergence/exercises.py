"""The exercises of chapter 8."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Exercise,
    Trial,
    computation,
    family,
    finite_law,
    number_question,
    ordering,
    prediction,
    simulation,
    statistic,
)
from mcbook.markov import MarkovChain
from mcbook.typing import Floats


def couple(p: Floats, q: Floats, size: int, rng: Generator) -> Any:
    x = rng.choice(len(p), size, p=p)
    keep = rng.random(size) * p[x] < q[x]
    excess = np.maximum(q - p, 0)
    otherwise = rng.choice(len(q), size, p=excess / excess.sum())
    return np.column_stack([x, np.where(keep, x, otherwise)])


def _couple_slip(slip: str, p: Floats, q: Floats, size: int, rng: Generator) -> Any:
    u, v, w = rng.random((3, size))
    x, y = np.searchsorted(p.cumsum(), u), np.searchsorted(q.cumsum(), u if slip == "shared" else v)
    return np.c_[x, np.where(w * p[x] < q[x], x, y) if slip == "redraws" else y]


def _coupled_from(slip: str, p: Floats, q: Floats, size: int, rng: Generator) -> Any:
    common = np.minimum(p, q)
    laws = (common, p, q) if slip == "whole laws" else (common, p - common, q - common)
    both, x, y = (rng.choice(len(p), size, p=law / law.sum()) for law in laws)
    agree = rng.random(size) < (1 - common.sum() if slip == "swapped" else common.sum())
    return np.where(agree, both, [x, y]).T


def _couple_trials() -> list[Trial]:
    p, q = np.array([0.4, 0.1, 0.3, 0.2]), np.array([0.1, 0.3, 0.2, 0.4])
    return [
        Trial(subject, statistic(function, 20_000, 2, p, q), finite_law(law), label)
        for subject, function, law, label in [
            ("your values of X", lambda x, y: x, p, "x"),
            ("your values of Y", lambda x, y: y, q, "y"),
            (
                "the indicator of X = Y",
                lambda x, y: 1.0 * (x == y),
                np.array([0.4, 0.6]),
                "1 if X = Y",
            ),
            (
                "X in your first 5,000 rows (are they grouped?)",
                lambda x, y: x[: len(x) // 4],
                p,
                "x",
            ),
        ]
    ]


maximal = simulation(
    couple,
    title="A maximal coupling",
    minutes=20,
    statement=r"""
    The arrays `p` and `q` are two different laws on $0, \dots, m - 1$. Return an array of shape
    `(size, 2)` whose rows $(X, Y)$ are independent draws from a maximal coupling: $X$ has the law
    `p`, $Y$ has the law `q`, and $\mathbb P(X = Y)$ is as large as it can be.
    """,
    trials=_couple_trials,
    right="Both margins are right, and the two agree as often as they possibly can.",
    slips={
        "draws independently": (
            partial(_couple_slip, "independent"),
            "Your X and Y are independent. That is a coupling, but they could agree more often.",
        ),
        "inverts one uniform twice": (
            partial(_couple_slip, "shared"),
            "Inverting one uniform keeps X and Y close, but does not make them equal as often as "
            "possible.",
        ),
        "redraws from q": (
            partial(_couple_slip, "redraws"),
            "When the two differ, you draw Y from q. It must come from what is left of q once the "
            "common part is taken out.",
        ),
        "draws the unequal pairs from the whole laws": (
            partial(_coupled_from, "whole laws"),
            "When the common part is not used, you draw from p and q themselves, which counts "
            "that part twice. Draw from what is left of each.",
        ),
        "uses the common part with the wrong probability": (
            partial(_coupled_from, "swapped"),
            "You use the common part with the probability of the total variation. That is the "
            "chance of not using it.",
        ),
    },
    hints=[
        r"With probability $\sum \min(p, q)$, draw one value from the common part, for both.",
        r"Otherwise draw $X$ from $p - \min(p, q)$ and $Y$ from $q - \min(p, q)$, each normalised.",
    ],
    explanation=r"""
    In any coupling, $\mathbb P(X = Y = x) \le \min(p_x, q_x)$. So we must reach that bound at every
    $x$. When $Y$ does not keep $X$, it is drawn from the *excess* $\max(q - p, 0)$, scaled to sum
    to 1.

    This version draws $X$ first, and lets $Y$ keep it with probability $\min(1, q/p)$. That gives
    $Y$ the common part $\min(p, q)$, and the excess of $q$ supplies the rest.
    """,
)


def pairwise(matrix: Floats, k: int) -> Any:
    rows = np.linalg.matrix_power(matrix, k)
    return max(np.abs(first - second).sum() / 2 for first in rows for second in rows)


def _first_and_last(matrix: Floats, k: int) -> Any:
    rows = np.linalg.matrix_power(matrix, k)
    return np.abs(rows[0] - rows[-1]).sum() / 2


_MATRIX = np.array([[3, 3, 2, 2], [8, 1, 0, 1], [0, 1, 7, 2], [1, 4, 3, 2]]) / 10
rows_apart = computation(
    pairwise,
    title="The pairwise distance",
    minutes=10,
    statement=r"""
    For a finite chain, $\bar d(k)$ is the greatest total variation distance between the laws at
    time $k$ from two starts. Return $\bar d(k)$ for the chain with the given transition `matrix`.
    """,
    cases={f"a four-state chain and k = {k}": (_MATRIX, k) for k in (1, 2, 5)}
    | {"a chain whose most different rows are 1 and 3": (_MATRIX[[0, 1, 3, 2]], 1)},
    right="That needs no stationary law, which is one of its virtues.",
    slips={
        "forgets the half": (
            lambda matrix, k: 2 * pairwise(matrix, k),
            "Your distances are twice too large: total variation is half the sum.",
        ),
        "measures against π": (
            lambda matrix, k: MarkovChain(matrix).distance(k),
            "That is d(k), the distance to the stationary law. Compare the rows with each other.",
        ),
        "compares the first and last rows": (
            _first_and_last,
            "You compare the first row with the last. The worst pair can be any two.",
        ),
        "raises each entry to the power": (
            lambda matrix, k: pairwise(matrix**k, 1),
            "In numpy, matrix ** k raises each entry to the power. Use np.linalg.matrix_power.",
        ),
        "gives the bound from one step": (
            lambda matrix, k: pairwise(matrix, 1) ** k,
            "The k-th power of one step's distance is only an upper bound. Take the power of the "
            "matrix, and then compare its rows.",
        ),
        "compares columns": (
            lambda matrix, k: pairwise(matrix.T, k),
            "You compare columns. The law after k steps from x is row x.",
        ),
    },
    hints=["Row $x$ of $P^k$ is the law after $k$ steps from $x$."],
    explanation=r"""
    The law at time $k$ from $x$ is row $x$ of $P^k$. The distance between two rows is half of the
    sum of their absolute differences. Take the largest over all pairs of rows.

    $\bar d(1)$ is known as Dobrushin's coefficient. Let $d(k)$ be the greatest distance from the
    stationary law at time $k$, over all starts. The coefficient can bound that distance. If it is
    below 1, submultiplicativity at once gives $d(k) \le \bar d(1)^k$.
    """,
)


def bias(matrix: Floats, stationary: Floats, f: Floats, start: int, n: int) -> Any:
    law, total = np.eye(len(f))[start], 0.0
    for _ in range(n):
        law = law @ matrix
        total += law @ f
    return total / n - stationary @ f


def _bias_slip(slip: str, matrix: Floats, stationary: Floats, f: Floats, start: int, n: int) -> Any:
    times = [n] if slip == "last" else range(n)
    return np.mean([np.linalg.matrix_power(matrix, k)[start] @ f for k in times]) - stationary @ f


biased = computation(
    bias,
    title="The exact bias",
    minutes=10,
    statement=r"""
    A finite chain has the transition `matrix` and the `stationary` law $\pi$, and $X_0$ = `start`.
    Let $\hat I_n$ be the average of $f(X_1), \dots, f(X_n)$. Return its bias
    $\mathbb E\hat I_n - \mathbb E_\pi f$. The array `f` has the function's value at each state.
    """,
    cases={
        f"a four-state chain, start {start} and n = {n}": (
            _MATRIX,
            MarkovChain(_MATRIX).stationary,
            np.array([0.0, 1.0, 4.0, 9.0]),
            start,
            n,
        )
        for start, n in [(1, 3), (2, 50), (3, 1)]
    },
    right="For large n it is a constant over n, long after the chain itself has converged.",
    slips={
        "looks at the last step only": (
            partial(_bias_slip, "last"),
            "That is the bias of f(Xₙ) alone. The average also holds all the earlier steps.",
        ),
        "counts the start": (
            partial(_bias_slip, "from zero"),
            "You average over the steps 0 to n - 1. The task runs from 1 to n.",
        ),
        "multiplies on the wrong side": (
            lambda matrix, *rest: bias(matrix.T, *rest),
            "You multiply the matrix by the law as a column. A law is a row, on the left.",
        ),
        "raises each entry to the power": (
            lambda p, law, f, start, n: (
                np.mean([(p**k)[start] @ f for k in range(1, n + 1)]) - law @ f
            ),
            "In numpy, matrix ** k raises each entry to the power. Use np.linalg.matrix_power.",
        ),
    },
    hints=[r"$\mathbb E f(X_k)$ is the law at step $k$, a row, times the column $f$."],
    explanation=r"""
    The law $\mu_k$ of $X_k$ follows from $\mu_k = \mu_{k-1}P$, where $\mu_0$ is 1 at the start and
    0 elsewhere. Then $\mathbb E f(X_k) = \sum_x \mu_k(x)\,f(x)$. Average these for $k = 1, \dots,
    n$, and subtract $\sum_x \pi(x)\,f(x)$.

    The terms of the bias shrink geometrically, so their sum converges, and the bias is of order
    $1/n$. Dropping the first few steps removes most of that sum.
    """,
)


climbing = prediction(
    "b",
    title="What one run sees",
    minutes=10,
    statement=r"""
    The *climbing chain* lives on $1, 2, 3, \dots$ From $x \ge 2$ it climbs to $x + 1$ with
    probability $1 - 1/x^2$, and otherwise drops to 1, where it stays for ever. The climbing chain
    starts at 4. What is the limit of the proportion of its time spent at 1?
    """,
    choices={
        "a": "1, almost surely.",
        "b": "1 with probability $1/4$, and otherwise 0.",
        "c": "0, almost surely.",
    },
    variable="share_at_one",
    replies={
        "a": "The theorem promises that only for π-almost every start, which here means the "
        "start 1.",
        "b": "It escapes with probability (x - 1)/x, and is otherwise absorbed for good.",
        "c": "The escape is not certain: the first step alone drops to 1 with probability 1/16.",
    },
    hints=["From $x$, the chain climbs for ever with probability $(x - 1)/x$."],
    explanation=r"""
    The chain climbs for ever with probability $\prod_{x \ge 4} (1 - 1/x^2)$. Each factor is
    $\frac{x - 1}x \cdot \frac{x + 1}x$, so all but $3/4$ cancel. Otherwise it drops, and spends the
    rest of its time at 1.

    The limit is random: 1 with probability $1/4$, and 0 otherwise. The chain is not Harris
    recurrent, and a run that is still climbing cannot tell you whether it will drop later.
    """,
)


proof = ordering(
    "beac",
    title="Doeblin's bound",
    minutes=10,
    statement=r"""
    For a finite chain with the matrix $P$, let $\bar d(k)$ be the greatest total variation distance
    between the laws at time $k$ from two starts. Let $\delta = \sum_y \min_x P(x, y)$, the mass
    that all the rows have in common, and suppose that $0 < \delta < 1$. Put these steps in order,
    to prove that $\bar d(k) \le (1 - \delta)^k$. One step is false: leave it out. Answer with the
    letters, as in `"abcd"`.
    """,
    choices={
        "a": "So they are still apart after $k$ steps with probability at most "
        r"$(1 - \delta)^k$.",
        "b": r"Write $P(x, \cdot) = \delta\,\nu + (1 - \delta)\,R(x, \cdot)$, where $\nu$ is a "
        "law that does not depend on $x$, and $R$ is a transition matrix.",
        "c": "By the coupling inequality, their laws at time $k$ are at most that far apart.",
        "d": "Run two copies independently. At each step they meet with probability at least "
        r"$\delta$.",
        "e": "Run two copies, and toss one coin for both at each step. With probability "
        r"$\delta$ give both the same draw from $\nu$, and otherwise move them by $R$, "
        "together if they have met.",
    },
    variable="order",
    needs={
        "be": "Step (e) uses ν and R, which have not yet been defined.",
        "ea": "Step (a) speaks of two copies and their coin, so the coupling must come first.",
        "ac": "Step (c) needs the bound on the probability of being apart.",
    },
    false={
        "d": "Independent copies need not meet that often. With the rows (0.6, 0.4) and (0.4, "
        "0.6), δ is 0.8, and they meet with probability 0.48."
    },
    right="One shared coin does what independent copies cannot.",
    hints=["Test step (d) on a chain whose rows are nearly uniform on many states."],
    explanation=r"""
    Step (b) divides each row into the common part and the rest, and (e) uses that to couple two
    copies. They stay apart only if the coin fails $k$ times, which is (a), and (c) concludes. Step
    (d) is false: two independent draws from $\nu$ need not be equal.

    Each copy, watched alone, moves by $P$, so this is a coupling. The copies are together from the
    first success of the coin on. Nothing here uses that the space is finite, and chapter 17 builds
    the general theory on this one idea.
    """,
)


def _variation(
    first: tuple[float, ...] = (0.4, 0.4, 0.1, 0.1),
    second: tuple[float, ...] = (0.2, 0.3, 0.25, 0.25),
) -> Exercise:
    gaps = np.subtract(first, second).round(9)
    excesses = " and ".join(f"{gap:g}" for gap in gaps if gap > 0)
    distance, event = float(gaps.clip(0).sum()), np.flatnonzero(gaps > 0).tolist()
    return number_question(
        distance,
        title="Two laws",
        minutes=3,
        variable="distance",
        within=0.001,
        statement=f"What is the total variation distance between the laws ${first}$ and "
        f"${second}$?",
        right=f"The states {event[0]} and {event[-1]} together have {distance:g} more under the "
        f"first law than under the second.",
        slips={
            "forgets the half": (
                2 * distance,
                "That is the sum of the differences. Total variation is half.",
            ),
            "looks at single states": (
                float(np.abs(gaps).max()),
                "That is the worst single state. An event can hold several.",
            ),
        },
        hints=["Collect all the states where the first law is the larger."],
        explanation=f"""
        The distance is the largest difference between the probabilities that the two laws give to
        one event. The best event is the set of states where the first law is the larger. There it
        exceeds the second by {excesses}, so the distance is {distance:g}. This is also half of the
        sum of all the absolute differences.
        """,
    )


def _relaxation(there: float = 0.9, back: float = 0.8) -> Exercise:
    size = there + back - 1
    return number_question(
        1 / (1 - size),
        title="A restless chain",
        minutes=5,
        variable="relaxation_time",
        within=0.01,
        statement=rf"""
        A chain's *relaxation time* is $1/(1 - \lambda_*)$, where $\lambda_*$ is the largest modulus
        of an eigenvalue other than 1. What is the relaxation time of the chain with rows
        $({1 - there:g}, {there:g})$ and $({back:g}, {1 - back:g})$? Give two decimals.
        """,
        right=f"The eigenvalue is -{size:g}: the chain remembers its start through its parity.",
        slips={
            "keeps the eigenvalue's sign": (
                1 / (1 + size),
                "The gap uses the modulus of the eigenvalue.",
            ),
            "gives the decay time": (
                -1 / math.log(size),
                "That is the decay time, 1 / log(1/λ). The relaxation time is 1 / gap.",
            ),
            "gives the gap": (1 - size, "That is the gap. The relaxation time is its inverse."),
        },
        hints=["The eigenvalues add up to the trace, and one of them is 1."],
        explanation=rf"""
        One eigenvalue is 1, and the two add up to the trace, which is {1 - size:g}. So the other is
        $-{size:g}$, and $\lambda_* = {size:g}$. The relaxation time is $1/(1 - {size:g}) =
        {1 / (1 - size):.2f}$.
        """,
    )


def _forgetting(rho: float = 0.99, start: int = 100) -> Exercise:
    rate = -math.log(rho)
    exact = math.log(10 * start) / rate
    steps = math.ceil(exact)
    return number_question(
        steps,
        title="Forgetting a bad start",
        minutes=5,
        variable="steps_to_forget",
        within=0.2,
        statement=rf"""
        The autoregression $X' = \rho X + \sqrt{{1 - \rho^2}}\,Z$, with $\rho = {rho:g}$ and
        standard Gaussian noise, starts at {start:,}. After how many steps is its mean first below
        0.1?
        """,
        right=f"About {math.log(10 * start):.0f} relaxation times, which is the logarithm of "
        f"{10 * start:,}.",
        slips={
            "gives the relaxation time": (
                1 / (1 - rho),
                f"After {1 / (1 - rho):.0f} steps the mean has only fallen by a factor e.",
            ),
            "rounds down": (
                steps - 1,
                f"After {steps - 1} steps the mean is still just above 0.1. Round up.",
            ),
            "uses ρ²": (
                math.ceil(exact / 2),
                "ρ² governs the variance. The mean is multiplied by ρ at each step.",
            ),
            "ignores the start": (
                math.ceil(math.log(10) / rate),
                f"That brings a mean of 1 down to 0.1. This one starts at {start:,}.",
            ),
        },
        hints=[rf"The mean after $k$ steps is ${start}\,\rho^k$."],
        explanation=rf"""
        The noise has the mean 0, so each step multiplies the mean by $\rho$. We need ${start}
        \times {rho:g}^k < 0.1$, or $k > \log {10 * start}/\log(1/{rho:g}) = {exact:.2f}$. The first
        such $k$ is {steps}. The start enters only through its logarithm: from ten times as far it
        would take about {math.log(10) / rate:.0f} steps more.
        """,
    )


def _coins(coins: int = 1000, within: float = 0.01) -> Exercise:
    steps = coins * math.log(coins / within)
    return number_question(
        steps,
        title="A thousand coins",
        minutes=3,
        variable="enough_steps",
        within=60,
        statement=f"""
        There is a row of $m = {coins}$ coins. At each step one is chosen uniformly, and tossed.
        Couple two rows by choosing the same coin, and giving it the same face. After $k$ steps they
        differ with probability at most $m\\,e^{{-k/m}}$. By this bound, how many steps bring the
        row within {within:g} of its stationary law? Answer to the nearest hundred.
        """,
        right=f"About {steps / coins:.0f} steps for each coin, though each coin doubles the number "
        f"of states.",
        slips={
            "follows one coin": (
                -coins * math.log(within),
                f"By then a given coin has been chosen with probability {1 - within:g}. All of "
                f"them must be.",
            ),
            "gives the collector's time": (
                coins * math.log(coins),
                f"That is m log m, when about one coin is still left. The bound must fall to "
                f"{within:g}.",
            ),
            "stops at a quarter": (
                coins * math.log(4 * coins),
                f"That brings the bound to 1/4. Here it must fall to {within:g}.",
            ),
            "takes logarithms in base 10": (
                steps / math.log(10),
                "The logarithm is the natural one.",
            ),
        },
        hints=[rf"Solve $m\,e^{{-k/m}} = {within:g}$ for $k$."],
        explanation=rf"""
        Start one of the two rows from the stationary law. By the coupling inequality, the other is
        then within $m\,e^{{-k/m}}$ of that law in total variation. This equals $\varepsilon =
        {within:g}$ when $k = m\log(m/\varepsilon) = {steps:.0f}$. Each further digit of accuracy
        costs only $m\log 10$ steps, so the threshold in a mixing time matters little.
        """,
    )


variation = family(
    _variation,
    first=[(a / 100, b / 100, (85 - a - b) / 100, 0.15) for a in range(32, 46) for b in (35, 38)],
    second=[
        (0.2, 0.3, 0.25, 0.25),
        (0.1, 0.2, 0.3, 0.4),
        (0.25, 0.25, 0.25, 0.25),
        (0.15, 0.1, 0.4, 0.35),
    ],
)
relaxation = family(
    _relaxation, there=[k / 100 for k in range(80, 99)], back=[0.7, 0.75, 0.8, 0.85, 0.9]
)
forgetting = family(
    _forgetting, rho=[0.9, 0.95, 0.96, 0.98, 0.99, 0.995], start=[20, 30, 50, 100, 200, 500, 1000]
)
coins = family(_coins, coins=range(400, 2100, 100), within=[0.001, 0.01, 0.02, 0.05])


EXERCISES = {
    "convergence-total-variation": variation,
    "convergence-couple": maximal,
    "convergence-pairwise": rows_apart,
    "convergence-relaxation": relaxation,
    "convergence-bias": biased,
    "convergence-forgetting": forgetting,
    "convergence-climbing": climbing,
    "convergence-coins": coins,
    "convergence-in-order": proof,
}
