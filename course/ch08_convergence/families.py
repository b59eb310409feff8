"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

import numpy as np

from mcbook.exercises import Exercise, family, number_question


def _variation(
    first: tuple[float, ...] = (0.4, 0.4, 0.1, 0.1),
    second: tuple[float, ...] = (0.2, 0.3, 0.25, 0.25),
) -> Exercise:
    gaps = np.subtract(first, second).round(9)
    excesses = " and ".join(f"{gap:g}" for gap in gaps if gap > 0)
    distance, event = float(gaps.clip(0).sum()), np.flatnonzero(gaps > 0).tolist()
    return number_question(
        distance,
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
        explanation=f"The excesses {excesses} add up to {distance:g}, and so do the two "
        f"shortfalls.",
    )


def _relaxation(there: float = 0.9, back: float = 0.8) -> Exercise:
    size = there + back - 1
    return number_question(
        1 / (1 - size),
        within=0.01,
        statement=f"""
        What is the relaxation time of the chain with rows $({1 - there:g}, {there:g})$ and
        $({back:g}, {1 - back:g})$? Give two decimals.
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
        explanation=f"The trace is {1 - size:g}, so the other eigenvalue is $-{size:g}$, and the "
        f"gap is $1 - {size:g}$.",
    )


def _forgetting(rho: float = 0.99, start: int = 100) -> Exercise:
    rate = -math.log(rho)
    exact = math.log(10 * start) / rate
    steps = math.ceil(exact)
    return number_question(
        steps,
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
        $k \ge \log {10 * start}/\log(1/{rho:g}) = {exact:.2f}$. The start enters only through its
        logarithm: from ten times as far it would take about {math.log(10) / rate:.0f} steps more.
        """,
    )


def _coins(coins: int = 1000, within: float = 0.01) -> Exercise:
    steps = coins * math.log(coins / within)
    return number_question(
        steps,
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
        $k = m\log(m/\varepsilon) = {steps:.0f}$. Each further digit of accuracy costs only
        $m\log 10$ steps, so the threshold in a mixing time matters little.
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
