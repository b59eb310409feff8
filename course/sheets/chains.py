"""A lecturer's own exercises, for chains.toml: a family of numbers, and a function to write."""

import numpy as np

from mcbook import exercises
from mcbook.typing import Floats


def wet_days(to_wet: int = 10, to_dry: int = 30) -> exercises.Exercise | None:
    if to_wet == to_dry:
        return None
    return exercises.number_question(
        to_wet / (to_wet + to_dry),
        within=0.001,
        statement=f"""
        A dry day is followed by a wet one with probability {to_wet / 100}, and a wet day by a dry
        one with probability {to_dry / 100}. In the long run, what share of the days is wet? Give a
        fraction, or three decimals.
        """,
        right="As many days turn wet as turn dry.",
        slips={
            "gives the share of dry days": (to_dry / (to_wet + to_dry), "That share is dry."),
            "looks one day ahead": (to_wet / 100, "That is the chance after a dry day alone."),
        },
        hints=["In the long run, the two kinds of change are equally frequent."],
        explanation=f"The share $w$ has $(1 - w) \\times {to_wet} = w \\times {to_dry}$.",
    )


def lazy(matrix: Floats, stay: float) -> Floats:
    return stay * np.eye(len(matrix)) + (1 - stay) * matrix


def adds_to_the_diagonal(matrix: Floats, stay: float) -> Floats:
    return stay * np.eye(len(matrix)) + matrix


EXERCISES = {
    "wet-days": exercises.family(wet_days, to_wet=range(5, 55, 5), to_dry=range(20, 90, 5)),
    "lazy-chain": exercises.computation(
        lazy,
        statement="""
        At each step a chain stays where it is with probability `stay`, and otherwise takes a step
        of the transition `matrix`, which is an array. Return its transition matrix.
        """,
        cases={
            "a flip": (np.array([[0.0, 1], [1, 0]]), 0.25),
            "three states": (np.array([[0.5, 0.5, 0], [0, 0.2, 0.8], [1, 0, 0]]), 0.6),
        },
        right="It is a mixture of the identity and the matrix.",
        slips={"only adds": (adds_to_the_diagonal, "Your rows add up to more than 1.")},
        hints=["Staying put is the identity matrix."],
        explanation="The stationary law is unchanged, and the period is now 1.",
    ),
}
