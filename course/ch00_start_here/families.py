"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _two_dice(sides: int = 6, total: int = 7) -> Exercise | None:
    if not 5 <= total <= sides + 1:
        return None
    pairs, top = total - 1, total - 1
    return number_question(
        pairs / sides**2,
        within=0.001,
        statement=f"""
        Two fair dice are thrown, each with the faces 1 to {sides}. What is the probability that
        their sum is {total}? Give a fraction, or three decimals.
        """,
        right=f"Of the {sides**2} equally likely pairs, {pairs} add up to {total}.",
        slips={
            "takes the eleven sums as equally likely": (
                1 / (2 * sides - 1),
                f"The sums from 2 to {2 * sides} are not equally likely. Count pairs of faces "
                f"instead.",
            ),
            "counts (1, 6) and (6, 1) as one": (
                total // 2 / sides**2,
                f"You have counted each pair once, but (1, {top}) and ({top}, 1) are different "
                f"outcomes.",
            ),
            "takes the unordered pairs as equally likely": (
                total // 2 / math.comb(sides + 1, 2),
                f"The {math.comb(sides + 1, 2)} unordered pairs are not equally likely: a double "
                f"comes half as often.",
            ),
        },
        hints=[
            "Paint one die red and the other blue. How many outcomes are there?",
            f"Given what the red die shows, how many faces of the blue one make {total}?",
        ],
        explanation=f"""
        If the first die shows any of 1 to {top}, exactly one face of the second brings the sum to
        {total}. So {pairs} of the {sides**2} outcomes do.
        """,
    )


two_dice = family(_two_dice, sides=[6, 8, 10, 12, 14, 16, 20], total=range(5, 22))
