"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _by_hand(served: float = 0.4, level: float = 0.7) -> Exercise | None:
    waiting = 1 - served
    if level < max(served, waiting) + 0.01:
        return None
    wait = math.log(waiting / (1 - level))
    return number_question(
        1 + wait,
        within=0.001,
        statement=f"""
        A waiting time is $X = B\\,(1 + E)$, where $B$ is Bernoulli({waiting:g}), and $E$ is
        independent of it and exponential with rate 1. So {served:.0%} of the customers are served
        at once. What is the quantile $F^{{-1}}({level:g})$, to three decimals?
        """,
        right=f"The atom takes the levels up to {served:g}, and the rest are shared out over 1 + "
        f"E.",
        slips={
            "forgets the gap": (wait, "That is the value of E. When B = 1, X is 1 + E."),
            "forgets the atom": (
                1 - math.log(1 - level),
                f"That is the quantile of 1 + E alone. The atom at 0 uses up the levels to "
                f"{served:g}.",
            ),
            "does not rescale": (
                1 - math.log(1 - level + served),
                f"You have taken off the atom's {served:g}, but the remaining {level - served:g} "
                f"is a share of {waiting:g}, not of 1.",
            ),
            "swaps the two probabilities": (
                1 + math.log(served / (1 - level)),
                f"You give the atom at 0 the mass {waiting:g}. It is B = 1 that has that "
                f"probability.",
            ),
        },
        hints=[rf"For $x \ge 1$, $F(x) = {served:g} + {waiting:g}\,(1 - e^{{-(x - 1)}})$."],
        explanation=rf"""
        $F(x) = {level:g}$ gives $e^{{-(x-1)}} = {1 - level:g}/{waiting:g}$, so
        $x = 1 + {wait:.3f}$. Every level up to {served:g} would give 0, and no level gives a point
        of the gap $(0, 1)$.
        """,
    )


def _box(tallest: int = 12, others: tuple[int, ...] = (5, 2, 1)) -> Exercise:
    weights = (others[0], tallest, *others[1:])
    count, total = len(weights), sum(weights)
    throws = count * tallest / total
    return number_question(
        throws,
        within=0.01,
        statement=f"""
        Some outcomes have the weights {", ".join(map(str, weights))}. Their bars are put side by
        side in the lowest box that holds them, and uniform darts are thrown at the box until one
        hits a bar. What is the mean number of throws for one draw? Give two decimals.
        """,
        right="That is the box's area over the bars'. One tall bar makes every draw dear.",
        slips={
            "gives the chance of a hit": (
                1 / throws,
                "That is the probability that one dart hits. The mean number of throws is its "
                "reciprocal.",
            ),
            "counts only the misses": (
                throws - 1,
                "That is the mean number of misses. The hit is a throw too.",
            ),
            "gives the box's area": (
                count * tallest,
                "That is the area of the box. These weights do not sum to 1.",
            ),
            "makes the box as high as the tower": (
                count,
                "That is for a box as high as all the weights together. It need only hold the "
                "tallest bar.",
            ),
        },
        hints=["Give each bar the width 1. Which share of the box is covered?"],
        explanation=rf"""
        The box has the area ${count} \times {tallest}$, and the bars cover {total} of that. The
        number of throws is geometric, with the mean ${count * tallest}/{total}$. An alias table
        would need one throw, whatever the weights.
        """,
    )


by_hand = family(
    _by_hand, served=[k / 20 for k in range(3, 16)], level=[k / 20 for k in range(12, 20)]
)
box = family(
    _box,
    tallest=range(8, 21),
    others=[(5, 2, 1), (3, 4, 2, 1), (6, 1, 3, 3), (2, 7, 1, 4, 2), (1, 2, 1, 3, 1)],
)
