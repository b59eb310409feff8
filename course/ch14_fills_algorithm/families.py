"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

from mcbook.exercises import Exercise, family, number_question


def _cost(flip: float = 0.01, length: int = 100) -> Exercise | None:
    if not 0.3 <= flip * length <= 1.2:
        return None
    eigenvalue = 1 - 2 * flip
    separation = eigenvalue**length
    return number_question(
        length / (1 - separation),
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
                "You have used d(t). The chance of a refusal is the separation, here twice as "
                "large.",
            ),
            "counts both passes": (
                2 * length / (1 - separation),
                "That is twice too many. Either you count the way back as well, or your chance of "
                "success is not divided by π = 1/2.",
            ),
            "takes the separation for the chance of success": (
                length / separation,
                "You divide by the separation, which is the chance that an attempt fails.",
            ),
            "takes 0.99 for the eigenvalue": (
                length / (1 - (1 - flip) ** length),
                f"{1 - flip:g} is the chance of staying. The second eigenvalue is 1 minus both "
                f"chances of moving.",
            ),
        },
        hints=[rf"$P^t(0, 1) = \frac12(1 - {eigenvalue:g}^t)$, and $\pi(1) = \frac12$."],
        explanation=f"The number of attempts is geometric, with mean "
        f"$1/(1 - {eigenvalue:g}^{{{length}}}) = {1 / (1 - separation):.3f}$.",
    )


def _upper(low: float = 0.3, high: float = 0.8, cut: float = 0.5) -> Exercise | None:
    if not low < cut < high:
        return None
    chance = (high - cut) / (high - low)
    return number_question(
        chance,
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
        explanation=f"""
        The uniform is drawn on $[{low:g}, {high:g})$, and the upper row cuts that interval at
        {cut:g}. So the answer is ${high - cut:g}/{high - low:g}$.
        """,
    )


cost = family(
    _cost,
    flip=[0.002, 0.004, 0.005, 0.01, 0.02],
    length=[40, 50, 60, 80, 100, 120, 150, 200, 250, 300],
)
upper = family(
    _upper,
    low=[k / 20 for k in range(3, 10)],
    high=[k / 20 for k in range(12, 20)],
    cut=[k / 20 for k in range(5, 17)],
)
