"""The exercises of chapter 14."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Exercise,
    Trial,
    computation,
    counterexample,
    family,
    finite_law,
    many_calls,
    number_question,
    prediction,
    simulation,
)
from mcbook.markov import MarkovChain
from mcbook.typing import Floats

_MONOTONE = np.array([[0.6, 0.3, 0.1], [0.3, 0.4, 0.3], [0.1, 0.3, 0.6]])


def is_monotone(matrix: Floats) -> bool:
    sums = np.cumsum(matrix, axis=1)
    return bool(np.all(sums[1:] <= sums[:-1] + 1e-12))


monotone = computation(
    is_monotone,
    title="Is it monotone?",
    minutes=10,
    statement="""
    A transition matrix is *monotone* if each row's distribution function lies at or below that of
    the row before. Return `True` if `matrix` is monotone, and `False` if not. Allow for rounding
    errors.
    """,
    cases={
        f"the matrix {matrix} (1 stands for True)": (np.array(matrix),)
        for matrix in (
            _MONOTONE.tolist(),
            _MONOTONE[[0, 2, 1]].tolist(),
            [[0.25, 0.75], [0.5, 0.5]],
            [[0.25, 0.75, 0], [0.5, 0, 0.5], [0, 0.25, 0.75]],
            [[0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]],
            [[0.5, 0, 0.5], [0.25, 0.75, 0], [0, 0, 1]],
            [[0.25, 0.75], [0.25, 0.75]],
        )
    },
    right="Each row's distribution function lies at or below the one before.",
    slips={
        "allows no rounding error": (
            lambda matrix: np.all(np.diff(np.cumsum(matrix, axis=1), axis=0) <= 0),
            "Your test is right but for rounding: one row's total is 0.9999999999999999, and the "
            "next one's 1.0. Allow a small tolerance.",
        ),
        "compares the means": (
            lambda matrix: np.all(np.diff(matrix @ np.arange(len(matrix))) >= 0),
            "Increasing means are not enough. Compare the whole distribution functions.",
        ),
        "looks at the first column": (
            lambda matrix: np.all(np.diff(matrix[:, 0]) <= 0),
            "You look only at the probability of going to the bottom. Every level must be "
            "compared.",
        ),
        "reverses the inequality": (
            lambda matrix: is_monotone(matrix[::-1]),
            "Your inequality is reversed. A higher start makes low states less likely, so its "
            "distribution function is lower.",
        ),
        "never says True": (
            lambda matrix: False,
            "You answer False for every matrix. Is your inequality strict, or your tolerance on "
            "the wrong side? Running sums may be equal, and the last ones always are.",
        ),
        "compares the probabilities": (
            lambda matrix: np.all(np.diff(matrix, axis=0) <= 1e-12),
            "You compare the entries themselves. It is their running sums along each row that "
            "must fall.",
        ),
    },
    hints=["Take the running sums along each row, and compare each row with the next."],
    explanation="""
    The cumulative sums along a row are its distribution function. Compare each row's sums with
    those of the row before, entry by entry.

    Neighbouring rows are enough, since the order is transitive. The small tolerance matters, as the
    sums that should be exactly 1 may differ in their last digit.
    """,
)


def upper_step(matrix: Floats, x: int, x_next: int, y: int, rng: Generator) -> int:
    high = np.sum(matrix[x, : x_next + 1])
    u = rng.uniform(high - matrix[x, x_next], high)
    return int(np.searchsorted(np.cumsum(matrix[y]), u, side="right"))


def _upper_slip(slip: str, matrix: Floats, x: int, x_next: int, y: int, rng: Generator) -> int:
    high = matrix[x, : x_next + 1].sum()
    u = {
        "free": rng.random(),
        "middle": high - matrix[x, x_next] / 2,
        "below": high * rng.random(),
    }[slip]
    return int(np.searchsorted(matrix[y].cumsum(), u))


def _kept_above(matrix: Floats, x: int, x_next: int, y: int, rng: Generator) -> int:
    row = matrix[y, x_next:]
    return x_next + int(np.searchsorted(row.cumsum(), row.sum() * rng.random()))


upper = simulation(
    upper_step,
    title="One upper step",
    minutes=20,
    statement=r"""
    In Fill's algorithm, two paths of the reversed chain are moved by the same uniform. The lower
    path is given, and the upper one is drawn given it. The reversed chain has the monotone
    `matrix`, and its update $\varphi$ is inversion of the present row. The lower path steps from
    `x` to `x_next`, and the upper path is at `y`, at or above `x`. Return the upper path's next
    state.
    """,
    trials=lambda: [
        Trial(
            f"your new y, when x goes from {x} to {x_next} and y is {y}",
            many_calls(5000, _MONOTONE, x, x_next, y),
            finite_law(law),
            "new y",
        )
        for x, x_next, y, law in [(0, 0, 2, [1, 3, 2]), (0, 1, 1, [0, 1, 2]), (1, 1, 2, [0, 1, 3])]
    ],
    right="Your step is the upper path's law, given what the lower path did.",
    slips={
        "draws a free uniform": (
            partial(_upper_slip, "free"),
            "Your y moves without regard to x, and can fall below it. The uniform must be one that "
            "takes x to x_next.",
        ),
        "takes the middle of the interval": (
            partial(_upper_slip, "middle"),
            "You use one fixed point of the interval. Draw uniformly from all of it.",
        ),
        "forgets the lower end": (
            partial(_upper_slip, "below"),
            "Your interval starts at 0. It should start at the sum of the row's earlier entries.",
        ),
        "only keeps y above x": (
            _kept_above,
            "You draw from y's row, given that it stays at or above x_next. The lower step tells "
            "more than that: it confines the uniform to one interval.",
        ),
    },
    hints=["Which interval of uniforms makes inversion of row `x` give `x_next`?"],
    explanation="""
    Let $F$ be the distribution function of the lower row, and $x'$ the lower path's next state.
    Inversion gives $x'$ exactly when the uniform lies between $F(x' - 1)$ and $F(x')$. Draw $u$
    there, and invert the upper row at $u$.

    Given the lower step, the uniform is uniform on that step's interval. If $y = x$, the same
    interval sends $y$ to the same place, so paths that have met stay together.
    """,
)


def acceptance(matrix: Floats, stationary: Floats, t: int) -> Any:
    return np.min(np.linalg.matrix_power(matrix, t)[0] / stationary)


_QUEUE = MarkovChain([[0.7, 0.3, 0], [0.4, 0.3, 0.3], [0, 0.4, 0.6]])
_ONE_WAY = MarkovChain([[0.6, 0.3, 0.1], [0.5, 0.1, 0.4], [0.1, 0.2, 0.7]]).reversed()
accepting = computation(
    acceptance,
    title="The acceptance rate",
    minutes=10,
    statement="""
    Fill's algorithm is run on a finite chain whose time reversal is monotone, with state 0 at the
    bottom. An attempt proposes the state after $t$ steps from 0, and accepts it as rejection
    sampling would, with the best constant. Given the chain's transition `matrix` and its
    `stationary` law, return the probability $a_t$ that an attempt of length $t$ is accepted.
    """,
    cases={
        f"a queue on three states and t = {t}": (_QUEUE.matrix, _QUEUE.stationary, t)
        for t in (2, 7, 1)
    }
    | {"a chain that is not reversible, and t = 1": (_ONE_WAY.matrix, _ONE_WAY.stationary, 1)},
    patterns={
        (True, True, True, False): (
            "assumes reversibility",
            "You are right for the reversible chain, but not for the other. The path from the top "
            "to the bottom is the reversed chain's. With the matrix itself, go from the bottom to "
            "the top.",
        )
    },
    right="It is 0 until the top can be reached from the bottom, and then rises to 1.",
    slips={
        "gives the separation": (
            lambda *case: 1 - acceptance(*case),
            "That is the separation from the bottom, which is the probability of a rejection.",
        ),
        "takes the largest ratio": (
            lambda matrix, law, t: np.max(np.linalg.matrix_power(matrix, t)[0] / law),
            "That is the largest ratio, and exceeds 1. The rarest state sets the rate.",
        ),
        "does not divide by π": (
            lambda matrix, law, t: np.linalg.matrix_power(matrix, t)[0].min(),
            "Divide each probability by its stationary value before you take the least.",
        ),
        "takes a column": (
            lambda matrix, law, t: acceptance(matrix.T, law, t),
            "You take column 0 of the power. The law after t steps from the bottom is row 0.",
        ),
        "raises each entry to the power": (
            lambda matrix, law, t: acceptance(matrix**t, law, 1),
            "In numpy, matrix ** k raises each entry to the power. Use np.linalg.matrix_power.",
        ),
    },
    hints=["Row 0 of $P^t$ is the proposal, and $\\pi$ is the target."],
    explanation=r"""
    The proposal's law is row 0 of $P^t$. So $a_t = \min_z P^t(0, z)/\pi(z)$.

    As in any rejection sampler with the best constant, the acceptance rate is the least ratio of
    proposal to target. The algorithm achieves that constant without ever computing it.
    """,
)


stopping = prediction(
    "a",
    title="Which rule is safe?",
    minutes=10,
    statement="""
    Fill's algorithm makes independent attempts of fixed lengths, until one is accepted. Its output
    is exact, and is independent of the number of attempts. Updating a high state takes longer than
    updating a low one. Which rule for abandoning a run of Fill's algorithm leaves the remaining
    outputs exact?
    """,
    choices={
        "a": "Abandon it after a million updates.",
        "b": "Abandon it after one second.",
        "c": "Abandon it as soon as a forward path ends in the upper half.",
    },
    variable="safe_rule",
    replies={
        "a": "The number of updates is independent of the output, so any rule based on it is safe.",
        "b": "If some states are slower to update, the seconds depend on the path, and so on "
        "its end.",
        "c": "That looks at the proposal itself, and so conditions the output on being low.",
    },
    hints=["Which of the three events is independent of the output?"],
    explanation="""
    Rule (a) looks only at the number of updates. Rules (b) and (c) both abandon runs more often
    when they visit high states, and so favour low outputs.

    The theorem is about the number of attempts, which fixes the number of updates. Anything else
    that the decision to stop depends on must be independent of the sample too.
    """,
)


def queue_attempt(arrival: float, room: int, t: int, rng: Generator) -> int:
    path = [0]
    for _ in range(t):
        x = path[-1]
        path.append(min(x + 1, room) if rng.random() < arrival else max(x - 1, 0))
    y = room
    for k in range(t, 0, -1):
        x, x_next = path[k], path[k - 1]
        arrived = x_next > x or x_next == x == room
        y = min(y + 1, room) if arrived else max(y - 1, 0)
    return path[-1] if y == 0 else -1


def _queue_slip(slip: str, arrival: float, room: int, t: int, rng: Generator) -> int:
    coins, x, y = rng.random(t) < arrival, 0, room
    moved = np.zeros(t, dtype=bool)
    for k, up in enumerate(coins):
        after = min(x + 1, room) if up else max(x - 1, 0)
        moved[k], x = after != x, after
    carried = {
        "reuses": coins[::-1],
        "fresh": rng.random(t) < arrival,
        "turns all": ~coins[::-1],
        "skips holds": ~coins[moved][::-1],
        "no test": np.zeros(room, dtype=bool),
    }[slip]
    for up in carried:
        y = min(y + 1, room) if up else max(y - 1, 0)
    return x if y == 0 else -1


def _queue_until_accepted(arrival: float, room: int, t: int, rng: Generator) -> int:
    while (z := queue_attempt(arrival, room, t, rng)) < 0:
        pass
    return z


def _queue_trials() -> list[Trial]:
    def trial(arrival: float, room: int, t: int) -> Trial:
        up, down = (np.eye(room + 1)[np.clip(np.arange(room + 1) + k, 0, room)] for k in (1, -1))
        chain = MarkovChain(arrival * up + (1 - arrival) * down)
        rate = acceptance(chain.matrix, chain.stationary, t)
        return Trial(
            f"your result for arrival={arrival}, room={room} and t={t}",
            many_calls(6000, arrival, room, t),
            finite_law([1 - rate, *rate * chain.stationary], range(-1, room + 1)),
            "z, or -1",
        )

    # The rate rises only at every other length, so t - room must be even once, and odd once.
    return [trial(0.4, 2, 2), trial(0.4, 2, 3), trial(0.6, 3, 8)]


queue = simulation(
    queue_attempt,
    title="An attempt without a matrix",
    minutes=30,
    statement="""
    An *attempt* of Fill's algorithm runs the chain for $t$ steps from the bottom, and proposes its
    end $z$. It reads that path backwards, draws a reversed path from the top that is coupled to it,
    and accepts if this one ends at the bottom too.

    A queue holds from 0 to `room` customers. At each step a coin is tossed: with probability
    `arrival` a customer arrives, and otherwise one leaves. An arrival at a full queue, or a
    departure from an empty one, changes nothing. This chain is reversible, and its update by
    inversion is monotone. Make one attempt of length `t`. Return the proposal $z$ if it is
    accepted, and $-1$ if not. No matrix is needed: what does each reversed step tell you of its
    coin?
    """,
    trials=_queue_trials,
    right="Your attempts succeed as often as they should, and then give the stationary law.",
    slips={
        "reuses the forward coins": (
            partial(_queue_slip, "reuses"),
            "You carry the top with the forward coins. An arrival, read backwards, is a departure.",
        ),
        "accepts every proposal": (
            partial(_queue_slip, "no test"),
            "You never return -1. Reject the proposal unless the upper path ends at 0.",
        ),
        "tries until it succeeds": (
            _queue_until_accepted,
            "Your law is the stationary one, but you never return -1. Make one attempt only.",
        ),
        "takes one step too few": (
            lambda arrival, room, t, rng: queue_attempt(arrival, room, t - 1, rng),
            "Your attempts are one step too short. A path of t steps has t + 1 states.",
        ),
        "tosses fresh coins": (
            partial(_queue_slip, "fresh"),
            "Your upper path takes no notice of the lower one. Its coin must be the one that "
            "would have made the reversed step.",
        ),
        "turns every coin over": (
            partial(_queue_slip, "turns all"),
            "You turn every forward coin over. But a path that stays at 0 was held by a departure, "
            "whichever way you read it, and one that stays at room by an arrival.",
        ),
        "accepts if the top was visited": (
            partial(_queue_slip, "skips holds"),
            "You accept just when the path has visited the top. Either you test for that, or your "
            "upper path rests whenever the lower one does, which comes to the same. A coin was "
            "tossed all the same, and the wall at which the lower path is held tells you which.",
        ),
    },
    hints=[
        "Record the whole path, and then go through its steps from the last to the first.",
        "A reversed step is an arrival if it goes up, or stays at `room`. Otherwise it is a "
        "departure. Apply the same event to the upper path.",
    ],
    explanation=r"""
    Record the forward path, and read it backwards. A reversed step that goes up, or that stays at a
    full queue, needs an arrival. Any other step needs a departure. Apply the same events to a path
    from the top, and accept if it ends at 0.

    Each reversed step reveals its coin, so the way back uses no random number, and not even
    `arrival`. The stationary law appears nowhere, and yet an attempt returns $z$ with probability
    exactly $a_t\,\pi(z)$.
    """,
)


crossing = counterexample(
    [[0.1, 0.9], [0.9, 0.1]],
    title="Neighbours that cross",
    minutes=10,
    statement=r"""
    A transition matrix is *monotone* if each row's distribution function lies at or below that of
    the row before.

    "A chain on $0, 1, \dots, m$ that only ever moves to a neighbour, or stays, is reversible. Its
    paths cannot jump over each other, so it is monotone too, and Fill's algorithm applies." Refute
    the second sentence. Give the matrix, as a list of rows, of such a chain that is irreducible and
    aperiodic, and not monotone.
    """,
    variable="matrix",
    conditions={
        "jumps": (
            lambda chain: not np.triu(chain.matrix + chain.matrix.T, 2).any(),
            [[0.1, 0, 0.9], [0.5, 0, 0.5], [0.4, 0.6, 0]],
            "Your chain can jump over a state. It may move only to a neighbour, or stay.",
        ),
        "is reducible or periodic": (
            lambda chain: chain.is_irreducible and chain.period == 1,
            [[0, 1], [1, 0]],
            "Your chain must be irreducible and aperiodic. Give it some chance of every move, and "
            "of staying.",
        ),
        "is monotone": (
            lambda chain: np.diff(chain.matrix.cumsum(axis=1), axis=0).max(initial=0) > 1e-9,
            [[0.5, 0.5], [0.5, 0.5]],
            "Your chain is monotone: each row's running sums lie at or below those of the row "
            "before. Make two neighbours eager to change places.",
        ),
    },
    right="Two neighbours can cross by changing places, and yours must sometimes do so.",
    hints=["Two states are enough. When is a higher start likelier to end low?"],
    explanation=r"""
    Here the distribution functions at 0 are 0.1 for the first row, and 0.9 for the second. Two
    neighbouring paths can exchange their places in one step.

    Such a chain is monotone exactly if $P(x, x + 1) + P(x + 1, x) \le 1$ for every $x$. Indeed, at
    $x$ the distribution function of row $x$ is $1 - P(x, x + 1)$, and that of row $x + 1$ is $P(x +
    1, x)$. The second must not exceed the first. The lazy version of the chain always meets the
    condition.
    """,
)


def _cost(flip: float = 0.01, length: int = 100) -> Exercise | None:
    if not 0.3 <= flip * length <= 1.2:
        return None
    eigenvalue = 1 - 2 * flip
    separation = eigenvalue**length
    return number_question(
        length / (1 - separation),
        title="A fixed length",
        minutes=10,
        variable="forward_steps",
        within=0.6,
        approximations=[round(length * round(1 / (1 - separation), 3))],
        statement=f"""
        A chain on two states flips with probability {flip:g}. Fill's algorithm is run on it with
        attempts of the fixed length $t = {length}$. What is the mean number of *forward* steps for
        one sample? Answer to the nearest whole number.
        """,
        right=f"An attempt succeeds with probability {1 - separation:.3f}.",
        slips={
            "counts one attempt": (length, "That is one attempt. Some are refused."),
            "uses total variation": (
                length / (1 - separation / 2),
                "You have used d(t). The probability of a rejection is the separation, here "
                "twice as "
                "large.",
            ),
            "counts both passes": (
                2 * length / (1 - separation),
                "That is twice too many. Either you count the way back as well, or your chance of "
                "success is not divided by π = 1/2.",
            ),
            "takes the separation for the chance of success": (
                length / separation,
                "You divide by the separation, which is the probability that an attempt fails.",
            ),
            "takes 0.99 for the eigenvalue": (
                length / (1 - (1 - flip) ** length),
                f"{1 - flip:g} is the probability of staying. The second eigenvalue is 1 minus "
                f"both "
                f"chances of moving.",
            ),
        },
        hints=[rf"$P^t(0, 1) = \frac12(1 - {eigenvalue:g}^t)$, and $\pi(1) = \frac12$."],
        explanation=rf"""
        An attempt of length $t$ is accepted with probability $a = \min_z P^t(0, z)/\pi(z)$. Here
        $\pi$ is uniform. Each step multiplies $P^t(0, 0) - P^t(0, 1)$ by $\lambda = 1 - 2 \times
        {flip:g} = {eigenvalue:g}$, and the two add up to 1. The smaller is $P^t(0, 1) = (1 -
        \lambda^t)/2$. So $a = 1 - {eigenvalue:g}^{{{length}}} = {1 - separation:.4f}$. The number
        of attempts is geometric, with the mean $1/a$. So a sample takes ${length}/a =
        {length / (1 - separation):.1f}$ forward steps on average.
        """,
    )


def _upper(low: float = 0.3, high: float = 0.8, cut: float = 0.5) -> Exercise | None:
    if not low < cut < high:
        return None
    chance = (high - cut) / (high - low)
    return number_question(
        chance,
        title="An upper step by hand",
        minutes=5,
        variable="to_the_top",
        within=0.001,
        statement=f"""
        In Fill's algorithm, the reversed chain on the states 0, 1, 2 is updated by inversion. The
        lower path's row is $({low:g}, {high - low:g}, {1 - high:g})$, and the upper path's is
        $(0.1, {cut - 0.1:g}, {1 - cut:g})$. The lower path steps to 1. What is the probability that
        the upper one steps to 2? Give a fraction, or three decimals.
        """,
        right=f"The uniform lies between {low:g} and {high:g}, and must be above {cut:g}.",
        slips={
            "draws a fresh uniform": (
                1 - cut,
                "That is the upper row's own entry. The lower step has told us something about the "
                "uniform.",
            ),
            "does not divide by the lower step's chance": (
                high - cut,
                "That is the probability of both steps together. The lower one is given.",
            ),
            "gives the chance of meeting": (
                1 - chance,
                "That is the probability that the upper path steps to 1.",
            ),
            "only keeps the paths in order": (
                (1 - cut) / 0.9,
                "That is the upper row, given a state of at least 1. The lower step says more: it "
                "confines the uniform.",
            ),
        },
        hints=[
            "Which uniforms make the lower path step to 1? Which of those send the upper path to 2?"
        ],
        explanation=rf"""
        Both paths use the same uniform $u$. The lower row's cumulative sums are {low:g} and
        {high:g}, so its step to 1 says that $u$ is uniform on $[{low:g}, {high:g})$. The upper path
        steps to 2 when $u \ge {cut:g}$. So the probability is ${high - cut:g}/{high - low:g} =
        {chance:.3f}$.
        """,
    )


cost = family(
    _cost,
    flip=[0.002, 0.004, 0.005, 0.01, 0.02],
    length=[40, 50, 60, 80, 100, 120, 150, 200, 250, 300],
)
upper_by_hand = family(
    _upper,
    low=[k / 20 for k in range(3, 10)],
    high=[k / 20 for k in range(12, 20)],
    cut=[k / 20 for k in range(5, 17)],
)


EXERCISES = {
    "fill-monotone": monotone,
    "fill-upper-step": upper,
    "fill-acceptance": accepting,
    "fill-cost": cost,
    "fill-stopping": stopping,
    "fill-queue": queue,
    "fill-counterexample": crossing,
    "fill-upper-by-hand": upper_by_hand,
}
