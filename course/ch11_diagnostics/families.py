"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _error_bar(spread: int = 2, first: float = 0.5, second: float = 0.25) -> Exercise | None:
    if first**2 > 4 * second * (1 - 2 * second) and first > 0.5:
        return None  # Perhaps no series has these correlations.
    plain, tau = spread / 100, 1 + 2 * (first + second)
    return number_question(
        plain * math.sqrt(tau),
        within=0.0001,
        statement=rf"""
        A stationary chain has standard deviation {spread}, and autocorrelations
        $\rho_1 = {first:g}$, $\rho_2 = {second:g}$ and 0 from then on. What is the standard error
        of the mean of 10,000 draws, to four decimals?
        """,
        right=f"τ = {tau:g}, so the 10,000 draws are worth {10_000 / tau:,.0f}.",
        slips={
            "ignores the correlation": (
                plain,
                "That is σ/√n, which holds only for independent draws.",
            ),
            "uses 1/2 + Σρ": (
                plain * math.sqrt(tau / 2),
                "You have used the convention 1/2 + Σρ without its factor 2.",
            ),
            "counts each lag once": (
                plain * math.sqrt(1 + first + second),
                "Each lag counts twice, forwards and back.",
            ),
            "multiplies by τ": (
                plain * tau,
                "τ multiplies the variance. The error grows by its square root.",
            ),
        },
        hints=[rf"$\tau = 1 + 2\,({first:g} + {second:g})$."],
        explanation=rf"The standard error is $\sigma\sqrt{{\tau/n}} = "
        rf"{spread}\sqrt{{{tau:g}/10000}}$.",
    )


def _how_long(pilot: int = 5000, size: int = 100, spread: int = 2, error: float = 0.05) -> Exercise:
    needed, tau = round((spread / error) ** 2), pilot // size
    return number_question(
        needed * tau,
        within=5,
        approximations=[float(f"{needed * tau:.4g}")],
        statement=f"""
        A pilot run of {pilot:,} steps has an effective sample size of {size}, and its draws have
        standard deviation {spread}. How many steps in all will bring the standard error down to
        {error:g}?
        """,
        right="Half the error takes four times the steps, and a quarter of it sixteen times.",
        slips={
            "scales the run by the error": (
                pilot * math.sqrt(needed / size),
                "The error falls as the square root of the length.",
            ),
            "leaves out the pilot": (
                needed * tau - pilot,
                "Those are the further steps. Count the pilot's too.",
            ),
            "gives the effective size needed": (
                needed,
                f"That is the effective sample size needed. Each effective draw costs τ = {tau:g} "
                f"steps.",
            ),
        },
        hints=[rf"The present standard error is ${spread}/\sqrt{{{size}}}$."],
        explanation=rf"We need $n_{{\text{{eff}}}} = ({spread}/{error:g})^2 = {needed}$, at "
        rf"${pilot}/{size} = {tau:g}$ steps each.",
    )


def _thinning(rho: float = 0.9, every: int = 10) -> Exercise:
    before, after = ((1 + r) / (1 - r) for r in (rho, rho**every))
    factor = before / (after * every)
    return number_question(
        factor,
        within=0.001,
        approximations=[float(f"{before:.4g}") / float(f"{after * every:.4g}")],
        statement=rf"""
        A long autoregression has the autocorrelations $\rho^k$, with $\rho = {rho:g}$. It is
        thinned to one draw in {every}. By what factor is its effective sample size multiplied? Give
        three decimals.
        """,
        right=f"That saves {1 - 1 / every:.0%} of the storage, and loses {1 - factor:.0%} of "
        f"the information.",
        slips={
            "takes the kept draws as independent": (
                before / every,
                f"The kept draws still have the correlation {rho**every:.3f}. Thinning cannot add "
                f"information.",
            ),
            "compares the two values of τ": (
                before / after,
                f"That is the gain for each draw kept. But only one in {every} is kept.",
            ),
            "divides by ten": (
                1 / every,
                "That would hold for independent draws. Neighbours are redundant.",
            ),
        },
        hints=[
            rf"The thinned chain is an autoregression with coefficient ${rho:g}^{{{every}}}$ and "
            rf"length $n/{every}$."
        ],
        explanation=rf"The effective size is $n/\tau$, with $\tau = (1 + \rho)/(1 - \rho) = "
        rf"{before:.4g}$. The thinned chain has $\tau = {after:.4g}$, and so the effective size "
        f"$(n/{every})/{after:.4g} = n/{after * every:.4g}$.",
    )


error_bar = family(
    _error_bar, spread=range(2, 9), first=[0.3, 0.4, 0.5, 0.6], second=[0.1, 0.15, 0.2, 0.25]
)
how_long = family(
    _how_long,
    pilot=[2000, 4000, 5000, 8000, 10_000],
    size=[50, 100, 200],
    spread=range(1, 6),
    error=[0.02, 0.05],
)
thinning = family(
    _thinning, rho=[0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95], every=[4, 5, 8, 10, 15, 20]
)
