"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _triangle(coupling: float = 1, temperature: float = 2) -> Exercise:
    odds = math.exp(-4 * coupling / temperature)
    slips = {
        "counts all up only": (1 / (2 + 6 * odds), "That is all up. All down counts too."),
        "forgets how many mixed states there are": (
            1 / (1 + odds),
            "There are three mixed states for each one that agrees.",
        ),
        "forgets the temperature": (
            1 / (1 + 3 * math.exp(-4 * coupling)),
            "Your exponents are too large. Have you left out the temperature, or counted each bond "
            "twice?",
        ),
    }
    if temperature != 2:
        slips["counts each bond twice"] = (
            1 / (1 + 3 * odds**2),
            "Your energies are twice too large. There are three bonds.",
        )
    return number_question(
        1 / (1 + 3 * odds),
        within=0.001,
        statement=rf"""
        Three spins are each coupled to the other two, so that the energy is
        $-J\,(s_1 s_2 + s_2 s_3 + s_3 s_1)$. With $J = {coupling:g}$ and $T = {temperature:g}$, what
        is the probability that all three agree? Give three decimals.
        """,
        right=f"Two states have the energy -{3 * coupling:g}, and the other six "
        f"have +{coupling:g}.",
        slips=slips,
        hints=["With one spin against the other two, two bonds are broken and one is kept."],
        explanation=rf"""
        $2e^{{3J/T}}/(2e^{{3J/T}} + 6e^{{-J/T}}) = 1/(1 + 3e^{{-4J/T}})$, with
        $J/T = {coupling:g}/{temperature:g}$. Energy favours order, and numbers favour disorder.
        """,
    )


def _lone_pixel(noise: float = 0.1) -> Exercise:
    log_odds = math.log((1 - noise) / noise)
    return number_question(
        log_odds / 8,
        within=0.001,
        statement=rf"""
        A picture of pixels $\pm1$ has an Ising prior, with the coupling $J$ at $T = 1$. Each pixel
        is observed with the wrong sign with probability $\varepsilon = {noise:g}$. One is observed
        as $+1$, and its four neighbours are known to be $-1$. Above which $J$ is it likelier to be
        $-1$ as well? Give three decimals.
        """,
        right="There the four neighbours just cancel the pixel's own field.",
        slips={
            "loses the half": (
                log_odds / 4,
                "The two colours' weights are exp(b) and exp(-b), so b is half the log-odds.",
            ),
            "counts one neighbour": (log_odds / 2, "That is the field b. Four bonds oppose it."),
            "counts the bonds twice": (
                log_odds / 16,
                "The pixel has four bonds, and each adds -J to its local field just once.",
            ),
            "takes logarithms to base 10": (
                log_odds / math.log(10) / 8,
                "That uses the logarithm to base 10. The weights are powers of e.",
            ),
        },
        hints=[
            r"The observation acts as a field $b$. The pixel is likelier to be $-1$ when its local "
            r"field $b - 4J$ is negative."
        ],
        explanation=rf"""
        $b = \frac12\log({1 - noise:g}/{noise:g})$, so $J = b/4$. A pixel inside a line of width 1
        has two neighbours for it and two against, whatever the coupling. The line's end has one for
        and three against, so above $J = b/2$ the line is eaten from there.
        """,
    )


triangle = family(
    _triangle, coupling=[0.5, 1, 1.5, 2], temperature=[1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10]
)
lone_pixel = family(_lone_pixel, noise=[k / 100 for k in range(1, 31)])
