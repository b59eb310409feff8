"""The milestones of chapter 21. Each reference may use those before it."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Trial,
    computation,
    estimation,
    finite_law,
    number_question,
    numbers,
    repeat,
    simulation,
)


def move(x: int, y: int, event: int) -> tuple[int, int]:
    if event == 0:
        return min(x + 1, 30), y
    if event == 1:
        return (x - 1, y + 1) if x > 0 else (x, y)
    return x, max(y - 1, 0)


one_event = computation(
    move,
    title="One event",
    minutes=10,
    statement=r"""
    Two queues in a row have the lengths $x \le 30$ and $y$. Event 0 is an arrival at the first,
    event 1 is a packet's passing from the first to the second, and event 2 is a packet's leaving
    the second. An event that cannot happen changes nothing. Return the pair $(x, y)$ after the
    `event`.
    """,
    cases={
        f"x = {x}, y = {y} and the event {event}": (x, y, event)
        for x, y, event in [
            (3, 2, 0),
            (3, 2, 1),
            (3, 2, 2),
            (30, 1, 0),
            (0, 4, 1),
            (5, 0, 2),
            (29, 0, 0),
        ]
    },
    right="That is the whole model.",
    slips={
        "has no limit on the first queue": (
            lambda x, y, event: move(x, y, event) if event else (x + 1, y),
            "The first queue has room for only 30. A packet that finds it full is lost.",
        ),
        "serves an empty first queue": (
            lambda x, y, event: (max(x - 1, 0), y + 1) if event == 1 else move(x, y, event),
            "If the first queue is empty, its server has nothing to pass on.",
        ),
        "goes below 0": (
            lambda x, y, event: (x, y - 1) if event == 2 else move(x, y, event),
            "If the second queue is empty, its server does nothing.",
        ),
        "loses the packet": (
            lambda x, y, event: (max(x - 1, 0), y) if event == 1 else move(x, y, event),
            "A packet that leaves the first queue joins the second.",
        ),
    },
    hints=["Each event has one case in which it changes nothing."],
    explanation="""
    Treat the three events in turn. An arrival is lost if $x$ is already 30. A packet can pass only
    if $x > 0$, and leave only if $y > 0$.

    Counting the events that change nothing gives every state the same three probabilities. It
    alters the number of steps, but not which states are visited.
    """,
)


def reach(chances: Sequence[float], top: int) -> float:
    states = [(x, y) for x in range(31) for y in range(top) if x + y > 0]
    place = {state: k for k, state in enumerate(states)}
    matrix, at_once = np.eye(len(states)), np.zeros(len(states))
    for state, k in place.items():
        for event, chance in enumerate(chances):
            after = move(*state, event)
            if after[1] == top:
                at_once[k] += chance
            elif after != (0, 0):
                matrix[k, place[after]] -= chance
    return float(np.linalg.solve(matrix, at_once)[place[1, 0]])


def _overwritten(chances: Sequence[float], top: int) -> float:
    """With = for -=, in a matrix that began as the identity."""
    states = list(np.ndindex(31, top + 1))
    moves = np.zeros((len(states), len(states)))
    for k, (x, y) in enumerate(states):
        for event, chance in enumerate(chances if x + y > 0 and y < top else []):
            j = np.dot(move(x, y, event), [top + 1, 1])
            moves[k, j] = chance + (j == k)
    ends = [float(y == top) for _, y in states]
    return float(np.linalg.solve(np.eye(len(states)) - moves, ends)[top + 1])


_SLOW_FIRST, _SLOW_SECOND, _EVEN = [1 / 7, 2 / 7, 4 / 7], [1 / 11, 8 / 11, 2 / 11], [0.3, 0.3, 0.4]
system = computation(
    reach,
    title="The linear system",
    minutes=40,
    statement=r"""
    Two queues in a row have the lengths $x \le 30$ and $y$. At each step your `move` applies the
    event $e = 0, 1, 2$ with the probability $c_e$ = `chances[e]`. Let $h(x, y) = 1$ if $y$ is
    `top`, let $h(0, 0) = 0$, and elsewhere let

    $$h(x, y) = \sum_{e = 0}^2 c_e\,h\big(\operatorname{move}(x, y, e)\big).$$

    Solve this linear system, and return $h(1, 0)$. Do not suppose that the `chances` add up to 1:
    you will soon want them not to.
    """,
    needs=["rare-move"],
    cases={
        "the chances [0.3, 0.3, 0.4] and the top 3": (_EVEN, 3),
        "the rates 1, 2, 4 and the top 8": (_SLOW_FIRST, 8),
        "[0.2, 0.3, 0.4], which do not add up to 1, and the top 2": ([0.2, 0.3, 0.4], 2),
    },
    tolerance=1e-5,
    right="You now have an exact answer to hold every estimate against.",
    slips={
        "stops one too high": (
            lambda chances, top: reach(chances, top + 1),
            "Your overflow is one too late. It happens when y reaches the top.",
        ),
        "stops one too low": (
            lambda chances, top: reach(chances, top - 1),
            "Your overflow is one too early. The unknowns have y from 0 to top - 1.",
        ),
        "normalises the chances": (
            lambda chances, top: reach(list(np.divide(chances, sum(chances))), top),
            "You suppose that the probabilities add up to 1. Use them just as they are given, "
            "for the "
            "events that change nothing too.",
        ),
        "overwrites the diagonal": (
            _overwritten,
            "An event that changes nothing overwrites the 1 on your diagonal. Take its probability "
            "away from what is there.",
        ),
    },
    hints=[
        "Number the states with $0 \\le x \\le 30$ and $y <$ `top`, leaving out $(0, 0)$. A "
        "dictionary will do.",
        "The system is $(I - Q)\\,h = b$, where $Q$ has the moves among those states, and $b$ the "
        "chance of an overflow in one step. Two events may lead to the same state.",
    ],
    explanation=r"""
    Number the states whose $h$ is unknown. Let $Q$ hold the probabilities of the steps between
    them, and $b$ the probability of reaching the top in one step. A step to $(0, 0)$ adds nothing.
    The equations are then $h = Qh + b$, and we solve $(I - Q)\,h = b$.

    With ten queues there would be more than $10^{14}$ unknowns. A simulation's cost hardly grows
    with their number.
    """,
)


def relative_variance(chances: Sequence[float], tilted: Sequence[float], top: int) -> float:
    # An event is drawn with the probability q, and multiplies the squared weight by (p / q)².
    squares = [p * p / q for p, q in zip(chances, tilted, strict=True)]
    return reach(squares, top) / reach(chances, top) ** 2 - 1


variance = computation(
    relative_variance,
    title="The price of a tilt",
    minutes=25,
    statement=r"""
    Your `reach` gives the probability $\gamma$ of an overflow of two queues, whose three events
    have the probabilities `chances`. An *overflow* is the event that, from $(1, 0)$, the second
    queue reaches `top` before both are empty. Draw the events with the probabilities `tilted`
    instead, and multiply the path's weight by `chances[event] / tilted[event]` at each, even if it
    changes nothing. Return the exact *relative variance* of one path: the variance of its weight
    times the indicator of an overflow, divided by $\gamma^2$. You may suppose that it is finite.
    Two calls of `reach` are enough.
    """,
    needs=["rare-system"],
    cases={
        "the rates 1, 8, 2, tilted to 2, 8, 1, and the top 6": (
            _SLOW_SECOND,
            _SLOW_SECOND[::-1],
            6,
        ),
        "the chances [0.3, 0.3, 0.4], not tilted, and the top 3": (_EVEN, _EVEN, 3),
        "the same, tilted to [0.32, 0.33, 0.35]": (_EVEN, [0.32, 0.33, 0.35], 3),
    },
    tolerance=1e-4,
    right="So a tilt can be judged without drawing a single path.",
    slips={
        "gives the second moment": (
            lambda *given: relative_variance(*given) + 1,
            "That is the second moment over γ². Take off 1.",
        ),
        "divides by γ": (
            lambda p, q, top: relative_variance(p, q, top) * reach(p, top),
            "The variance is to be divided by the square of γ.",
        ),
        "takes the weights as equal": (
            lambda p, q, top: 1 / reach(q, top) - 1,
            "That would be right if every overflow had the same weight, as for one queue. Here "
            "they differ.",
        ),
    },
    hints=[
        r"Write a first-step equation for the mean of the *squared* weight. An event has the "
        r"probability $\tilde p$, and the factor $(p/\tilde p)^2$."
    ],
    explanation=r"""
    The second moment is a sum over the paths that overflow. An event with the true probability $p$
    is drawn with the probability $q$, and multiplies the squared weight by $(p/q)^2$. So it gives
    the factor $p^2/q$, and the sum is `reach` with those three factors. Divide by $\gamma^2$, and
    subtract 1.

    For the rates 1, 8, 2 and the top at 20, exchanging the probabilities of an arrival and of
    leaving the second queue gives the relative variance 1.58, which is nearly as good as for one
    queue: the first queue is so quick that it hardly matters. For 1, 2, 5 the tilted second server
    is too slow. Each time that it finishes with nothing to serve, the second moment gets the factor
    $(5/8)^2/(1/8) > 1$, and that can go on without end.
    """,
)


def advance(
    x: int, y: int, level: float, chances: Sequence[float], top: int, rng: Generator
) -> tuple[int, int]:
    while x + y > 0 and (y + min(x + y, top)) / 2 < level:
        u = rng.random()
        x, y = move(x, y, 0 if u < chances[0] else 1 if u < chances[0] + chances[1] else 2)
    return x, y


def _advance_slip(
    slip: str, x: int, y: int, level: float, chances: Sequence[float], top: int, rng: Generator
) -> tuple[int, int]:
    must_move = slip == "first"
    goal = level + 0.1 * (slip == "beyond")
    second = chances[1] + chances[0] * (slip != "sums")
    while must_move or (
        x + y * (slip != "x") > 0 and (y + min(x * (slip != "y") + y, top)) / 2 < goal
    ):
        u, must_move = rng.random(), False
        x, y = move(x, y, 0 if u < chances[0] else 1 if u < second else 2)
    return x, y


def _stopping_trial(x: int, y: int, level: int, calls: int) -> Trial:
    """With the top at 5, a state has the number 6x + y."""
    matrix = np.zeros((186, 186))
    for state, (a, b) in enumerate(np.ndindex(31, 6)):
        is_over = a + b == 0 or b + min(a + b, 5) >= 2 * level
        for event, chance in enumerate(_EVEN):
            matrix[state, state if is_over else np.dot(move(a, b, event), [6, 1])] += chance

    def stops(answer: Any, rng: Generator) -> Any:
        return repeat(
            calls, lambda rng: numbers(answer(x, y, level, _EVEN, 5, rng), (2,)) @ [6, 1], rng
        )

    law = finite_law(np.linalg.matrix_power(matrix, 4096)[6 * x + y, :66])
    return Trial(f"6x + y, on the way from ({x}, {y}) to the level {level}", stops, law, "6x + y")


to_a_level = simulation(
    advance,
    title="To the next level",
    minutes=20,
    statement=r"""
    Two queues have the lengths $x$ and $y$. At each step your `move` applies one of three events,
    with the probabilities `chances`. With the score $(y + \min(x + y, \text{top}))/2$, run this
    chain from $(x, y)$ until the score is at least `level`, or both queues are empty. Return the
    pair where it stops, which is where it began if that is so already. Drawing an event with
    `rng.random()` is much quicker than with `rng.choice`.
    """,
    needs=["rare-move"],
    trials=cache(lambda: [_stopping_trial(1, 0, 2, 2500), _stopping_trial(4, 0, 2, 300)]),
    right="The whole state is kept at a level, and not only its score.",
    slips={
        "looks at the second queue alone": (
            partial(_advance_slip, "y"),
            "Your levels are those of y alone. The score counts the first queue too.",
        ),
        "goes beyond the level": (
            partial(_advance_slip, "beyond"),
            "You go on when the score equals the level. Stop as soon as it is at least that.",
        ),
        "always makes a step": (
            partial(_advance_slip, "first"),
            "A state that is at the level already must be returned as it is. Test before you move.",
        ),
        "stops when the first queue is empty": (
            partial(_advance_slip, "x"),
            "You stop when the first queue is empty. A path fails only when both are.",
        ),
        "does not add up the chances": (
            partial(_advance_slip, "sums"),
            "Your first server never finishes here. Compare the uniform with chances[0], and then "
            "with chances[0] + chances[1].",
        ),
    },
    hints=["One `while` loop will do, with both of the stopping rules in its condition."],
    explanation="""
    Test the two conditions before each step, so that a start which is already at the level does not
    move. Choose the event by comparing one uniform with $c_0$ and with $c_0 + c_1$, where $c_e$ is
    `chances[e]`.

    The survivors of one level differ, and have different probabilities of the next. That is why
    each must be copied as it is.
    """,
)


def split(chances: Sequence[float], top: int, size: int, rng: Generator) -> float:
    states, estimate = [(1, 0)], 1.0
    for level in range(1, top + 1):
        starts = [states[k] for k in rng.integers(len(states), size=size)]
        ends = [advance(x, y, level, chances, top, rng) for x, y in starts]
        states = [end for end in ends if end != (0, 0)]
        estimate *= len(states) / size
        if not states:
            break
    return estimate


def _without_copies(chances: Sequence[float], top: int, size: int, rng: Generator) -> float:
    return float(np.mean([advance(1, 0, top, chances, top, rng) != (0, 0) for _ in range(size)]))


def _one_short(chances: Sequence[float], top: int, size: int, rng: Generator) -> float:
    states, estimate = [(1, 0)], 1.0
    for level in range(1, top):
        starts = [states[k] for k in rng.integers(len(states), size=size)]
        states = [end for x, y in starts if any(end := advance(x, y, level, chances, top, rng))]
        estimate *= len(states) / size
    return estimate


_QUICK = [1 / 31, 10 / 31, 20 / 31]
one_run = estimation(
    split,
    title="One run of splitting",
    minutes=30,
    statement=r"""
    Your `advance` runs two queues up to a level of their score. An *overflow* is the event that,
    from $(1, 0)$, the second queue reaches `top` before both are empty. Return an estimate of its
    probability by splitting, with `size` paths at each of the levels $1, 2, \dots, \text{top}$.
    """,
    needs=["rare-advance"],
    revision=2,
    cases=cache(
        lambda: {
            "the rates 1, 2, 4, the top 10 and 700 paths": (
                (_SLOW_FIRST, 10, 700),
                reach(_SLOW_FIRST, 10),
            ),
            "the rates 1, 8, 2, the top 5 and 500 paths": (
                (_SLOW_SECOND, 5, 500),
                reach(_SLOW_SECOND, 5),
            ),
            # Here a missing level costs a factor of 19, far more than is allowed for chance.
            "the rates 1, 10, 20, the top 2 and 2,000 paths": ((_QUICK, 2, 2000), reach(_QUICK, 2)),
            "the rates 1, 2, 4, the top 12 and 600 paths": (
                (_SLOW_FIRST, 12, 600),
                reach(_SLOW_FIRST, 12),
            ),
        }
    ),
    factor=6,
    small_case=cache(
        lambda: ("the rates 3, 3, 4, the top 2 and 2 paths", (_EVEN, 2, 2), reach(_EVEN, 2), 1)
    ),
    right="A few thousand paths have found an event that comes once in a hundred thousand or less.",
    slips={
        "makes no copies": (
            _without_copies,
            "Your paths die out before a rare event. At each level, copy the survivors back up to "
            "the full size.",
        ),
        "leaves out the last level": (
            _one_short,
            "Your estimate is too high. Is the last of your levels the top itself?",
        ),
        "takes the logarithm": (
            lambda chances, top, size, rng: np.log(reach(chances, top)),
            "That is negative. Return the probability, and not its logarithm.",
        ),
    },
    hints=["Follow `splitting` of section 21.4. A state is now a pair, and a failure is $(0, 0)$."],
    explanation="""
    At each level, start `size` paths from survivors that are drawn uniformly, with replacement.
    Multiply the estimate by the proportion that reach the level. If none does, the estimate is 0,
    and that 0 must be returned.

    This is the same loop for any chain. All that is special to the model is in `advance`, and all
    that is clever is in its score.
    """,
)

#: In billionths, from ``reach``, which is too slow to call at import.
_ANSWER = 1.3107
answer = number_question(
    _ANSWER,
    title="Once in a billion",
    minutes=40,
    statement="""
    Packets arrive at the first of two queues at the rate 1, pass to the second at the rate 2, and
    leave at the rate 5. The first holds at most 30. From independent runs of your `split`, estimate
    the probability that, from $(1, 0)$, the second queue reaches 14 before both are empty. Give it
    *in billionths*, to within 0.18. Go on until your standard error is below 0.06, and write down
    your error bar before you ask your `reach` for the exact value.
    """,
    variable="billionths",
    revision=3,
    within=0.18,
    needs=["rare-split"],
    right="The linear system gives 1.311 billionths. Did your error bar cover that?",
    slips={
        "has the top at 13": (
            5 * _ANSWER,
            "That is for the top at 13. The last level must be 14 itself.",
        ),
        "gives the probability itself": (
            _ANSWER / 1e9,
            "That is the probability itself. Give it in billionths: multiply by 10⁹.",
        ),
        "takes the rates of the explorer": (
            22.35,
            "That is for the rates 1, 2, 4. Here the probabilities are 1/8, 2/8 and 5/8.",
        ),
    },
    hints=["The probabilities are the rates divided by 8. Try 25 runs, with 2,000 paths a level."],
    explanation="""
    The three events have the probabilities $1/8$, $2/8$ and $5/8$. Each run of splitting is
    unbiased, so average independent runs. The standard error is their standard deviation over the
    square root of their number.

    ```python
    chances, own = [1 / 8, 2 / 8, 5 / 8], np.random.default_rng(1)
    runs = 1e9 * np.array([split(chances, 14, 2000, own) for _ in range(25)])
    billionths = runs.mean()
    print(billionths, runs.std(ddof=1) / np.sqrt(25), 1e9 * reach(chances, 14))
    ```

    That takes some seconds. Plain simulation would need some $10^{12}$ paths from $(1, 0)$ for the
    same error.
    """,
)

EXERCISES = {
    "rare-move": one_event,
    "rare-system": system,
    "rare-variance": variance,
    "rare-advance": to_a_level,
    "rare-split": one_run,
    "rare-answer": answer,
}
