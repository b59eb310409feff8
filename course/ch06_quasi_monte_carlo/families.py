"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

import numpy as np

from mcbook.exercises import Exercise, family, number_question


def _curse(dimension: int = 10, finer: int = 2) -> Exercise | None:
    if finer**dimension > 10**7:
        return None
    gain = finer**2
    return number_question(
        finer**dimension,
        within=1,
        figures=4,
        statement=f"""
        In dimension {dimension}, with the midpoint rule on a grid and a smooth integrand, by what
        factor must the number of nodes grow to divide the error by {gain}?
        """,
        right=f"{'Twice' if finer == 2 else f'It takes {finer} times'} the nodes on each of "
        f"{dimension} sides. Monte Carlo would need {gain**2} times the work.",
        slips={
            "thinks of one side": (
                finer,
                f"That is the factor on one side of the cube. There are {dimension}.",
            ),
            "thinks of Monte Carlo": (
                gain**2,
                "That is Monte Carlo's factor. A grid's depends on d.",
            ),
            "quadruples each side": (
                gain**dimension,
                f"The error goes as h², so dividing h by {finer} already divides it by {gain}.",
            ),
        },
        hints=["By what factor must the panel width $h$ shrink?"],
        explanation=rf"""
        The error is of order $h^2 = n^{{-2/d}}$, so $n$ must grow by
        ${gain}^{{d/2}} = {finer}^{{{dimension}}}$.
        """,
    )


def _mirrored(index: int, base: int) -> float:
    digits = np.base_repr(index, base)
    return int(digits[::-1], base) / math.pow(base, len(digits))


def _digit(index: int = 11) -> Exercise:
    digits = np.base_repr(index, 3)
    mirror, scale = digits[::-1], 3 ** len(digits)
    powers = [rf"{digit} \cdot {3**k}" for k, digit in enumerate(mirror)]
    terms = [rf"\frac{{{digit}}}{{{3 * 3**k}}}" for k, digit in enumerate(mirror)]
    return number_question(
        _mirrored(index, 3),
        within=0.001,
        statement=f"""
        Halton's point of index $k = 0, 1, 2, \\dots$ has the radical inverse of $k$ in base 2 for
        its first coordinate, and that in base 3 for its second. The radical inverse mirrors the
        digits of $k$ about the point. What is the second coordinate of the point of index {index}?
        Give a fraction, or three decimals.
        """,
        right=f"{index} is {digits} in base 3, and 0.{mirror} in base 3 is "
        f"{int(mirror, 3)}/{scale}.",
        slips={
            "does not mirror": (
                index / scale,
                f"That is 0.{digits} in base 3. The digits must be mirrored.",
            ),
            "works in base 2": (
                _mirrored(index, 2),
                "That is the first coordinate. The second uses base 3.",
            ),
            "reads the digits as decimals": (
                float(f"0.{mirror}"),
                f"0.{mirror} is right in base 3. Now convert it.",
            ),
            "counts from 1": (
                _mirrored(index - 1, 3),
                f"That is the point of index {index - 1}. The origin has the index 0.",
            ),
        },
        hints=[f"${index} = {' + '.join(reversed(powers))}$."],
        explanation=f"The last digit of the index becomes the first after the point: "
        f"${' + '.join(terms)}$.",
    )


curse = family(_curse, dimension=range(5, 15), finer=[2, 3, 4, 5, 10])
digit = family(_digit, index=range(28, 81))
