"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _best_bound(rate: float = 1) -> Exercise:
    bare = math.exp(rate**2 / 2) / rate
    bound = math.sqrt(2 / math.pi) * bare
    return number_question(
        bound,
        within=0.001,
        figures=4,
        statement=rf"""
        The absolute value of a standard Gaussian has the density
        $\pi(x) = \sqrt{{2/\pi}}\,e^{{-x^2/2}}$ on $x \ge 0$. We draw from it by rejection, and the
        proposal $q$ is exponential with rate {rate:g}. What is the least $M$ with $\pi \le Mq$?
        Give three decimals.
        """,
        right=f"So {1 / bound:.0%} of the proposals are accepted.",
        slips={
            "gives the acceptance rate": (
                1 / bound,
                "That is the acceptance rate 1/M. Between two densities, M is at least 1.",
            ),
            "compares the densities at 0": (
                math.sqrt(2 / math.pi) / rate,
                "That is the ratio at x = 0, where the density is highest. The ratio peaks "
                "elsewhere.",
            ),
            "drops the constant": (
                bare,
                "That is the bound for exp(-x²/2) alone. Put back the factor √(2/π).",
            ),
            "takes the whole Gaussian's density": (
                bound / 2,
                "That is for the Gaussian density itself. Folding it onto x ≥ 0 doubles it.",
            ),
        },
        hints=[
            r"With the rate $\lambda$, the ratio is $\sqrt{2/\pi}\,e^{\lambda x - x^2/2}/\lambda$. "
            r"Where is the exponent largest?"
        ],
        explanation=rf"""
        With the rate $\lambda$, the exponent $\lambda x - x^2/2$ is largest at $x = \lambda$, where
        it is $\lambda^2/2 = {rate**2 / 2:g}$. So $M = \sqrt{{2/\pi}}\,e^{{\lambda^2/2}}/\lambda$.
        A proposal is then accepted with probability $e^{{-(x - {rate:g})^2/2}}$, and a random sign
        turns the result into a standard Gaussian.
        """,
    )


def _factor(
    first: int = 4, second: int = 5, covariance: int = 2, z: tuple[float, float] = (0.5, -1.5)
) -> Exercise | None:
    if covariance**2 >= first * second:
        return None
    shared, own = covariance / math.sqrt(first), math.sqrt(second - covariance**2 / first)
    return number_question(
        shared * z[0] + own * z[1],
        within=0.01,
        statement=rf"""
        A Gaussian pair has the means 0 and the covariance matrix
        $\Sigma = \begin{{pmatrix}} {first} & {covariance} \\ {covariance} & {second}
        \end{{pmatrix}}$. We draw it as $LZ$, where $L$ is Cholesky's factor: lower triangular, with
        a positive diagonal, and $LL^\top = \Sigma$. If $Z = ({z[0]:g},\ {z[1]:g})$, what is the
        second coordinate? Give two decimals.
        """,
        right="One part is shared with the first coordinate, and the other makes up the variance.",
        slips={
            "multiplies by the covariance matrix": (
                covariance * z[0] + second * z[1],
                "That is ΣZ, whose covariance matrix is Σ². The factor is a square root of Σ.",
            ),
            "uses the transpose": (
                own * z[1],
                "That is for the upper triangular factor. In LZ the second coordinate uses both "
                "Gaussians.",
            ),
            "adds the whole variance again": (
                shared * z[0] + math.sqrt(second) * z[1],
                "The shared part already has some of the second variance. The other part gives "
                "only the rest.",
            ),
            "takes the root of each entry": (
                math.sqrt(covariance) * z[0] + math.sqrt(second) * z[1],
                "A matrix's root is not made of the roots of its entries. Multiply out L Lᵀ.",
            ),
        },
        hints=[
            rf"$L_{{11}}^2 = {first}$, then $L_{{11}} L_{{21}} = {covariance}$, and last "
            rf"$L_{{21}}^2 + L_{{22}}^2 = {second}$."
        ],
        explanation=rf"""
        The second row of $L$ is $({shared:.4g},\ {own:.4g})$, and the answer is its product with
        $Z$. Given the first coordinate, the second still has the standard deviation ${own:.4g}$.
        """,
    )


best_bound = family(_best_bound, rate=[k / 10 for k in range(2, 31)])
factor = family(
    _factor,
    first=[4, 9, 16, 25],
    second=range(2, 11),
    covariance=range(2, 9),
    z=[(0.5, -1.5), (1.2, 0.4), (-0.8, 1), (1.5, 0.6), (-1, -0.5)],
)
