"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

from mcbook.exercises import Exercise, family, number_question


def _conditional(pull: int = 8, y: float = 2) -> Exercise:
    precision = 1 + y**2
    return number_question(
        pull / (2 * precision),
        within=0.001,
        statement=rf"""
        A joint density is proportional to
        $\exp\big(-(x^2y^2 + x^2 + y^2 - {pull}x - {pull}y)/2\big)$ on the plane. What is the mean
        of $x$ given $y = {y:g}$? Give a fraction, or three decimals.
        """,
        right=f"Given y = {y:g}, x is Gaussian with mean {pull / 2:g}/{precision:g} and variance "
        f"1/{precision:g}.",
        slips={
            "drops the cross term": (
                pull / 2,
                "You have dropped x²y². It involves x, so it stays.",
            ),
            "loses the half": (
                pull / precision,
                f"Completing the square in {precision:g}x² - {pull}x gives the centre {pull}/(2 × "
                f"{precision:g}).",
            ),
            "gives the variance": (1 / precision, "That is the conditional variance."),
            "does not square y": (
                pull / (2 + 2 * y),
                f"The coefficient of x² is 1 + y², which is {precision:g} at y = {y:g}.",
            ),
        },
        hints=[f"Put $y = {y:g}$, and keep only the terms with $x$ in them."],
        explanation=f"""
        The exponent is $-({precision:g}x^2 - {pull}x)/2$ plus a constant. Both conditionals are
        Gaussian, and yet the joint law is not: it has two modes.
        """,
    )


def _slowdown(rho: float = 0.98) -> Exercise:
    r = rho**2
    return number_question(
        (1 + r) / (1 - r),
        within=0.5,
        figures=3,
        statement=rf"""
        A Gibbs sampler redraws $x$ and then $y$, for a Gaussian pair with the correlation
        $\rho = {rho:g}$. In a long average of $x$, how many sweeps are worth one independent draw?
        Answer to the nearest whole number.
        """,
        right=f"About {(1 + r) / (1 - r):.0f} sweeps for each independent draw.",
        slips={
            "takes ρ for the chain's correlation": (
                (1 + rho) / (1 - rho),
                "A sweep multiplies the mean of x by ρ twice, so the chain's own correlation is "
                "ρ².",
            ),
            "gives the relaxation time": (
                1 / (1 - r),
                "That is half of τ. It comes from 1/(1 - ρ²), the relaxation time, or from taking "
                "ρ⁴ for the correlation. τ is (1 + r)/(1 - r), with r = ρ².",
            ),
        },
        hints=[
            r"$\tau = 1 + 2\sum_{k \ge 1} r^k = (1 + r)/(1 - r)$ for an autoregression with "
            r"coefficient $r$."
        ],
        explanation=rf"With $r = \rho^2 = {r:g}$, "
        rf"$\tau = {1 + r:g}/{1 - r:g} = {(1 + r) / (1 - r):.1f}$.",
    )


conditional = family(_conditional, pull=range(6, 22, 2), y=[0.5, 1.5, 2, 3, 4])
slowdown = family(
    _slowdown,
    rho=[0.85, 0.88, *(k / 200 for k in range(180, 198)), *(k / 1000 for k in range(990, 1000))],
)
