"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _lines(multiplier: int = 293, factor: int = 7) -> Exercise | None:
    turns = round(factor * multiplier / 1024)
    first = 1024 * turns - factor * multiplier
    if not 0 < abs(first) <= 15 or math.gcd(turns, factor) != 1:
        return None
    length = math.hypot(first, factor)
    return number_question(
        1 / length,
        within=0.0001,
        statement=rf"""
        A congruential generator has the multiplier $a = {multiplier}$ and the modulus $N = 1024$.
        Its outputs $u_k$ are its states divided by $N$.
        Find the integer $h_0$, as near to 0 as can be, for which $h_0 u_k + {factor}\,u_{{k+1}}$
        has the same fractional part for every $k$. The pairs $(u_k, u_{{k+1}})$ then lie on
        parallel lines. How far apart are those? Give four decimals.
        """,
        right=f"h = ({first}, {factor}), and no pair ever falls in the strips between its lines.",
        slips={
            "adds the two coefficients": (
                1 / (abs(first) + factor),
                "The distance between the lines needs the Euclidean length of h, and not the sum "
                "of its entries.",
            ),
            "measures along an axis": (
                1 / factor,
                "That is the gap along the vertical axis. The lines are tilted: measure across "
                "them.",
            ),
            "gives the length of h": (
                length,
                "That is the length of h. The longer it is, the closer are the lines.",
            ),
            "forgets the root": (1 / length**2, "You divide by the square of the length of h."),
        },
        hints=[
            rf"$h_0 + {factor} \times {multiplier}$ must be a multiple of 1024. Which multiple is "
            rf"the nearest?",
            r"The lines $h \cdot u = c$ and $h \cdot u = c + 1$ are $1/\lVert h \rVert$ apart.",
        ],
        explanation=rf"""
        ${factor} \times {multiplier} = {factor * multiplier}$, and the nearest multiple of 1024 is
        {1024 * turns}. So $h_0 = {first}$, and the distance is $1/\sqrt{{{first**2 + factor**2}}}$.
        A good multiplier for this modulus has no gap above about 0.03.
        """,
    )


def _same_seed(jobs: int = 100, seeds: int = 10_000) -> Exercise | None:
    pairs = math.comb(jobs, 2)
    if not 0.2 < pairs / seeds < 2.2:
        return None
    all_differ, nearly = math.prod(1 - k / seeds for k in range(jobs)), math.exp(-pairs / seeds)
    return number_question(
        1 - all_differ,
        within=0.01,
        approximations=[1 - nearly, 1 - round(nearly, 3)],
        statement=f"""
        Each of {jobs} jobs picks its own seed, independently and uniformly among {seeds:,} numbers.
        What is the probability that some two of them run the very same simulation? Give two
        decimals.
        """,
        right="It is the pairs of jobs that count, and there are many. Spawned streams avoid the "
        "risk.",
        slips={
            "follows one job": (
                jobs / seeds,
                "That is about the chance that one given job has a twin. Any pair will do.",
            ),
            "gives the mean number of twins": (
                pairs / seeds,
                "That is the mean number of pairs that agree. Several can agree at once, so the "
                "probability is less.",
            ),
            "gives the chance that all differ": (
                all_differ,
                "That is the probability that all the seeds differ.",
            ),
            "counts each pair twice": (
                1 - math.exp(-2 * pairs / seeds),
                f"There are {jobs} × {jobs - 1} / 2 pairs. You have counted each twice.",
            ),
        },
        hints=["Find the probability that all the seeds differ, by taking the jobs one at a time."],
        explanation=rf"""
        With $m = {seeds}$ seeds, all differ with probability $\prod_{{k < {jobs}}} (1 - k/m)$,
        which is near $e^{{-{pairs}/m}} = {nearly:.3f}$. This is the birthday
        problem: twins appear when the number of jobs nears $\sqrt m$, and not $m$.
        """,
    )


lines = family(_lines, multiplier=range(5, 1024, 4), factor=range(3, 12))
same_seed = family(
    _same_seed, jobs=range(30, 310, 10), seeds=[1000, 2000, 5000, 10_000, 20_000, 50_000]
)
