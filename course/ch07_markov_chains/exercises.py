"""The exercises of chapter 7."""

import math
from functools import partial
from typing import Any

import numpy as np

from mcbook.exercises import Exercise, computation, counterexample, family, number_question
from mcbook.markov import MarkovChain
from mcbook.typing import Floats


def ehrenfest(balls: int) -> Any:
    matrix = np.zeros((balls + 1, balls + 1))
    for x in range(balls + 1):
        if x > 0:
            matrix[x, x - 1] = x / balls
        if x < balls:
            matrix[x, x + 1] = 1 - x / balls
    return matrix


def _coin_flips(balls: int) -> Any:
    moves = ehrenfest(balls) > 0
    return moves / moves.sum(axis=1, keepdims=True)


def _pushed_outwards(balls: int) -> Any:
    matrix = ehrenfest(balls)
    for x in range(1, balls):
        matrix[x, [x - 1, x + 1]] = matrix[x, [x + 1, x - 1]]
    return matrix


urns = computation(
    ehrenfest,
    title="Two urns",
    minutes=10,
    statement="""
    Some number `balls` of balls lie in two urns. At each step one ball is chosen uniformly, and
    moved to the other urn. Return the transition matrix of the number in the left urn, on the
    states 0, 1, …, `balls`.
    """,
    cases={f"balls = {balls}": (balls,) for balls in (3, 1, 6)},
    right="The fuller urn is the likelier to lose a ball, which pulls the chain to the middle.",
    slips={
        "fills columns": (
            lambda balls: ehrenfest(balls).T,
            "Your columns sum to 1, not your rows. Entry [x, y] is the probability of x → y.",
        ),
        "picks an urn, not a ball": (
            _coin_flips,
            "You go up or down with equal chances. It is a ball that is chosen uniformly, so the "
            "chances depend on how many are on the left.",
        ),
        "swaps up and down": (
            _pushed_outwards,
            "Your fuller urn is the likelier to gain. A ball chosen on the left leaves it, so x "
            "goes down.",
        ),
    },
    hints=["With $x$ balls on the left, the chosen ball is one of those with probability $x/m$."],
    explanation="""
    Let $x$ of the $m$ balls be on the left. The chosen ball is one of those with probability $x/m$.
    So $P(x, x - 1) = x/m$, and $P(x, x + 1) = 1 - x/m$. All other entries are 0.

    The Ehrenfests' urns model a gas in two connected vessels. The chain has period 2. Its
    stationary law is binomial, so the mean time to return to "all on the left" is $2^m$ steps.
    """,
)

_SKEWED = np.array([[0.1, 0.9, 0.0], [0.2, 0.3, 0.5], [0.7, 0.0, 0.3]])


def law_after(initial: Floats, matrix: Floats, k: int) -> Any:
    return initial @ np.linalg.matrix_power(matrix, k)


later = computation(
    law_after,
    title="The law after k steps",
    minutes=5,
    statement="""
    Given the law `initial` of $X_0$ and the transition `matrix`, as arrays, return the law of
    $X_k$. The number $k$ may be 0.
    """,
    cases={
        f"a three-state chain and k = {k}": (np.array([0.5, 0.2, 0.3]), _SKEWED, k)
        for k in (1, 4, 0)
    },
    right="A law is a row, and the matrix acts on it from the right.",
    slips={
        "multiplies on the wrong side": (
            lambda initial, matrix, k: law_after(initial, matrix.T, k),
            "You compute Pᵏ times a column, which gives expectations. A law is a row, on the left.",
        ),
        "raises each entry to the power": (
            lambda initial, matrix, k: initial @ matrix**k,
            "In numpy, matrix ** k raises each entry to the power. Use np.linalg.matrix_power.",
        ),
        "takes one step too many": (
            lambda initial, matrix, k: law_after(initial, matrix, k + 1),
            "You take k + 1 steps. After 0 steps the law is the initial one.",
        ),
    },
    hints=["One step is `law @ matrix`."],
    explanation=r"""
    Conditioning on the present state gives $\mu_{k+1}(y) = \sum_x \mu_k(x)\,P(x, y)$, where $\mu_k$
    is the law of $X_k$. So $\mu_k = \mu_0 P^k$, with the law as a row on the left.

    Applying the matrix $k$ times to the row costs $k m^2$ operations for $m$ states. Repeated
    squaring, which `matrix_power` uses, costs about $m^3 \log k$, and is better for a large $k$.
    """,
)


def reversal(matrix: Floats, stationary: Floats) -> Any:
    flow = stationary[:, None] * matrix
    return flow.T / stationary[:, None]


def _reversal_slip(slip: str, matrix: Floats, stationary: Floats) -> Any:
    ratio = stationary / stationary[:, None]
    return {"transpose": matrix.T, "inverted": matrix.T / ratio, "forward": matrix * ratio}[slip]


backwards = computation(
    reversal,
    title="The reversed chain",
    minutes=5,
    statement=r"""
    Given the `matrix` of an irreducible chain and its `stationary` law, as arrays, return the
    matrix $\tilde P$ of its time reversal: the chain that we see when a stationary run is read
    backwards.
    """,
    cases={"a three-state chain": (_SKEWED, MarkovChain(_SKEWED).stationary)},
    right="Every flow is turned round, and the rows still sum to 1.",
    slips={
        "only transposes": (
            partial(_reversal_slip, "transpose"),
            "The transpose is right only for a uniform law. It is the flows that are transposed.",
        ),
        "inverts the ratio": (
            partial(_reversal_slip, "inverted"),
            "Your ratio of stationary probabilities is upside down. Do your rows sum to 1?",
        ),
        "does not transpose": (
            partial(_reversal_slip, "forward"),
            "To step back from x to y, the chain must have stepped from y to x: use P(y, x).",
        ),
    },
    hints=["Form the matrix of flows $\\pi(x) P(x, y)$, and transpose that."],
    explanation=r"""
    In a stationary run, $\mathbb P(X_0 = y \mid X_1 = x) = \pi(y)\,P(y, x)/\pi(x)$, and that is
    $\tilde P(x, y)$. The code makes the matrix of the flows $\pi(x)\,P(x, y)$, transposes it, and
    divides row $x$ by $\pi(x)$.

    This is Bayes's rule: given that the chain is at $x$, where was it a step ago? The rows sum to 1
    precisely because $\pi$ is stationary.
    """,
)


def _balances_in_two(chain: MarkovChain) -> bool:
    flow = chain.stationary[:, None] * (chain.matrix @ chain.matrix)
    return bool(np.allclose(flow, flow.T, atol=1e-7))


every_other_step = counterexample(
    [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0]],
    title="Reversible in two steps",
    minutes=15,
    statement=r"""
    If $P$ is in detailed balance with $\pi$, so is $P^2$. Show that the converse is false. Give the
    matrix, as a list of rows, of an irreducible chain that is not reversible, although $P^2$ is in
    detailed balance with its stationary law.
    """,
    variable="matrix",
    conditions={
        "is reducible": (
            lambda chain: chain.is_irreducible,
            [[1, 0], [0, 1]],
            "Your chain is reducible. Every state must be able to reach every other.",
        ),
        "is reversible": (
            lambda chain: not chain.is_reversible,
            [[0, 1], [1, 0]],
            "Your chain is itself reversible, as every one on two states is. It needs a current "
            "round some cycle.",
        ),
        "has a current in two steps": (
            _balances_in_two,
            [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
            "Your chain has a current, but so has its square. Two steps forwards should be as "
            "likely as two steps back.",
        ),
    },
    right="Watched at every other step, your chain looks the same backwards, though it is not.",
    hints=["On which ring is going two steps clockwise the same as going two steps the other way?"],
    explanation="""
    Go round a ring of four states, always in one direction. The stationary law is uniform, and
    $P(0, 1) = 1$ while $P(1, 0) = 0$, so $P$ is not reversible. Two steps lead to the opposite
    state, from which two more lead back. So $P^2$ is symmetric, which for the uniform law is
    detailed balance.
    """,
)


def _two_steps(left: float = 0.25, right: float = 0.25, up: float = 0.25) -> Exercise | None:
    down = round(1 - left - right - up, 2)
    if down < 0.1:
        return None
    stays, returns = (left + down) ** 2, right * left + up * down
    return number_question(
        stays + returns,
        title="There and back",
        minutes=5,
        variable="back_in_two",
        within=0.001,
        statement=f"""
        A pebble is thrown from square to square of a $3 \\times 3$ grid: left, right, up or down,
        with the probabilities {left:g}, {right:g}, {up:g} and {down:g}. If a throw would leave the
        grid, it stays where it is. It starts in the bottom left corner. What is the probability
        that it is there two throws later? Give a fraction, or three decimals.
        """,
        right="It stays twice, or goes to one of two neighbours and comes back.",
        slips={
            "counts only staying twice": (
                stays,
                "That is the probability of staying twice. The pebble can also leave and come "
                "back.",
            ),
            "counts only leaving and returning": (
                returns,
                "That is the probability of leaving and coming back. The pebble can also stay.",
            ),
            "redraws at the wall": (
                (right * left / (1 - down) + up * down / (1 - left)) / (right + up),
                "That is the answer for the rule that redraws a throw at the wall.",
            ),
        },
        hints=["List the places where the pebble can be after the first step."],
        explanation=rf"""
        Add over the square where the pebble is after one throw. From the corner, a throw to the
        left or downwards makes it stay, which has the probability {left + down:g}. So it can stay
        twice; or go right and then left; or go up and then down. The total is ${left + down:g}^2 +
        {right:g} \cdot {left:g} + {up:g} \cdot {down:g} = {stays + returns:g}$. Such a sum over the
        middle state is what a matrix product computes.
        """,
    )


def _loops(unit: int = 2, laps: tuple[int, int] = (2, 3)) -> Exercise:
    short, long = unit * laps[0], unit * laps[1]
    return number_question(
        math.gcd(short, long),
        title="A figure of eight",
        minutes=3,
        variable="eight",
        within=0.1,
        statement=f"""
        A chain's graph consists of two one-way cycles, of {short} arrows and of {long}, which have
        exactly one state in common. What is its period?
        """,
        right=f"The return times are the sums of {short}s and {long}s, whose greatest common "
        f"divisor is {unit}.",
        slips={
            "takes the shortest loop": (
                short,
                f"{short} is the soonest return. But {long} is not a multiple of it.",
            ),
            "takes the least common multiple": (
                math.lcm(short, long),
                f"The period must divide both {short} and {long}.",
            ),
            "takes it as aperiodic": (1, f"Do {short} and {long} have no common factor?"),
            "adds the two cycles": (
                short + long,
                f"{short + long} is one possible return time. The period divides all of them.",
            ),
        },
        hints=[f"Every return time is a sum of {short}s and {long}s."],
        explanation=rf"""
        The period is the greatest common divisor of the possible return times to any one state.
        Take the common state. A return to it makes $a$ turns of the first cycle and $b$ of the
        second, so it takes ${short}a + {long}b$ steps. The times {short} and {long} are possible,
        and their greatest common divisor divides all the others. So the period is
        $\gcd({short}, {long}) = {unit}$. It need not itself be a possible return time: no return
        takes {unit} steps.
        """,
    )


def _knight(rows: int = 8, columns: int = 8) -> Exercise:
    rectangles = (rows - 1) * (columns - 2) + (rows - 2) * (columns - 1)
    edges = 2 * rectangles
    return number_question(
        edges,
        title="The knight",
        minutes=15,
        variable="knight_returns",
        within=0.5,
        statement=rf"""
        A knight starts in a corner of an empty ${rows} \times {columns}$ chessboard, and at each
        step makes one of its legal moves, chosen uniformly. What is the mean number of steps until
        it is back in that corner?
        """,
        right=f"A corner has 2 of the {2 * edges} moves, so its stationary probability is "
        f"1/{edges}.",
        slips={
            "takes the law as uniform": (
                rows * columns,
                "That would hold for a uniform law. The knight favours squares with many moves.",
            ),
            "forgets the corner's degree": (
                2 * edges,
                f"{2 * edges} is the sum of all degrees. The corner has two.",
            ),
            "gives every square eight moves": (
                4 * rows * columns,
                "That gives each square eight moves. Near the edge, some of them leave the board.",
            ),
            "counts each move once": (
                rectangles,
                f"There are {edges} edges, but each counts at both of its ends.",
            ),
        },
        hints=[
            "This is a walk on a graph. Its stationary law is proportional to the degrees.",
            f"A move spans a 2 × 3 rectangle. There are {rectangles} of those, and each holds two "
            f"edges.",
        ],
        explanation=rf"""
        This is a walk on a graph, so the stationary law $\pi$ is proportional to the degrees, and
        the mean time of return to $x$ is $1/\pi(x)$.

        Each edge is a diagonal of a rectangle of $2 \times 3$ squares. The board has ${rows - 1}
        \times {columns - 2} + {rows - 2} \times {columns - 1} = {rectangles}$ such rectangles, and
        so {edges} edges. The degrees add up to twice that, and a corner has the degree 2. So
        $\pi(\text{{corner}}) = 2/{2 * edges}$, and the mean is {edges} steps.
        """,
    )


def _cycle(
    p01: float = 0.4, p02: float = 0.2, p10: float = 0.1, p12: float = 0.3, p21: float = 0.6
) -> Exercise | None:
    p = p02 * p21 * p10 / (p01 * p12)
    if max(p01 + p02, p10 + p12, p + p21) > 0.95 or p < 0.02:
        return None
    return number_question(
        p,
        title="No current",
        minutes=10,
        variable="balancing_p",
        within=0.001,
        statement=rf"""
        For which $p$ is this chain reversible? Give a fraction, or three decimals.

        $$P = \begin{{pmatrix}} {1 - p01 - p02:g} & {p01:g} & {p02:g} \\
        {p10:g} & {1 - p10 - p12:g} & {p12:g} \\
        p & {p21:g} & {1 - p21:g} - p \end{{pmatrix}}$$
        """,
        right=f"Both ways round the triangle then have probability {p02 * p21 * p10:g}.",
        slips={
            "makes the matrix symmetric there": (
                p02,
                "That makes P(2, 0) equal to P(0, 2). Reversibility balances flows, not "
                "probabilities.",
            ),
            "inverts the ratio": (
                p02**2 / p,
                "Your two products are crossed. Write out each way round.",
            ),
            "makes a column sum to 1": (
                p01 + p02 - p10,
                "That makes the first column sum to 1, which reversibility does not ask for.",
            ),
        },
        hints=[r"Compare $P(0,1)\,P(1,2)\,P(2,0)$ with $P(0,2)\,P(2,1)\,P(1,0)$."],
        explanation=rf"""
        By Kolmogorov's criterion, a chain is reversible if every cycle is as likely in one
        direction as in the other. With three states there is only one cycle to check: $P(0,
        1)\,P(1, 2)\,P(2, 0) = P(0, 2)\,P(2, 1)\,P(1, 0)$. That is ${p01:g} \times {p12:g} \times p
        = {p02:g} \times {p21:g} \times {p10:g}$, so $p = {p:.4g}$.
        """,
    )


def _heads(chance: float = 0.5) -> Exercise:
    one, two, three = 1 / chance, chance**-2, chance**-3
    mean, odds = one + two + three, (1 - chance) / chance
    slips = {
        "takes one over the probability": (
            three,
            "That is the mean time between the ends of such runs, which may overlap. From scratch "
            "it takes longer: a tail sends you back to the start.",
        ),
        "steps back by one": (
            one * (3 + 2 * odds + odds**2),
            "Does a tail take only one head off your run? It should end it. And the run begins at "
            "0.",
        ),
        "keeps the heads after a tail": (
            3 * one,
            "That is the wait for three heads in all. They must come in a row.",
        ),
        "tosses in blocks of three": (
            3 * three,
            "A run need not begin at a multiple of three tosses.",
        ),
    }
    if abs(two + three - slips["steps back by one"][0]) > 0.02:
        slips["begins with a head"] = (
            two + three,
            "That is the wait when one head has been seen already.",
        )
    return number_question(
        mean,
        title="Three heads running",
        minutes=10,
        variable="tosses",
        within=0.01,
        figures=4,
        statement=f"""
        A coin shows heads with probability {chance:g}. It is tossed until it has shown heads three
        times in a row. What is the mean number of tosses? Take for the state the length of the
        present run of heads, and give two decimals.
        """,
        right=f"From runs of 0, 1 and 2 heads, the means are {mean:.4g}, {two + three:.4g} and "
        f"{three:.4g}.",
        slips=slips,
        hints=[
            rf"For $k < 3$, $h(k) = 1 + {chance:g}\,h(k + 1) + {1 - chance:g}\,h(0)$, and "
            rf"$h(3) = 0$."
        ],
        explanation=rf"""
        Write $p = {chance:g}$, and let $h(x)$ be the mean number of further tosses when the present
        run has $x$ heads. One toss gives $h(x) = 1 + p\,h(x + 1) + (1 - p)\,h(0)$, and $h(3) = 0$.

        So $h(2) = 1 + (1 - p)\,h(0)$, then $h(1) = 1 + p + (1 - p^2)\,h(0)$, and last $h(0) = 1 +
        p + p^2 + (1 - p^3)\,h(0)$. Hence $h(0) = (1 + p + p^2)/p^3 = {mean:.2f}$.
        """,
    )


_TENTHS = [k / 10 for k in range(1, 7)]
two_steps = family(_two_steps, left=_TENTHS, right=[k / 20 for k in range(2, 9)], up=_TENTHS)
loops = family(_loops, unit=range(3, 28), laps=[(2, 3), (3, 4), (2, 5), (3, 5), (4, 5), (5, 7)])
knight = family(_knight, rows=range(5, 13), columns=range(5, 13))
cycle = family(_cycle, p01=_TENTHS, p02=_TENTHS, p10=_TENTHS, p12=_TENTHS, p21=_TENTHS)
heads = family(
    _heads, chance=[0.25, 0.35, 0.45, 0.55, 0.65, 0.75, *(k / 50 for k in range(15, 41))]
)


EXERCISES = {
    "chains-two-steps": two_steps,
    "chains-ehrenfest": urns,
    "chains-law-after": later,
    "chains-period": loops,
    "chains-knight": knight,
    "chains-cycle": cycle,
    "chains-reversal": backwards,
    "chains-heads": heads,
    "chains-counterexample": every_other_step,
}
