"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import numpy as np

from mcbook.exercises import Exercise, family, number_question


def _mean_size(counts: list[int], fugacity: float) -> float:
    """From the number of configurations of each size."""
    sizes = np.arange(len(counts))
    return float(np.average(sizes, weights=counts * fugacity**sizes))


def _ring(fugacity: float = 2) -> Exercise:
    mean, total = _mean_size([1, 5, 5], fugacity), 1 + 5 * fugacity + 5 * fugacity**2
    return number_question(
        mean,
        within=0.001,
        statement=rf"""
        Five sites lie on a ring, and no two neighbours may both be occupied. A configuration with
        $k$ occupied sites has the weight $\lambda^k$, where the fugacity is
        $\lambda = {fugacity:g}$. What is the mean number of occupied sites? Give a fraction, or
        three decimals.
        """,
        right="There are five single sites and five pairs, beside the empty ring.",
        slips={
            "forgets the empty ring": (
                _mean_size([0, 5, 5], fugacity),
                "The empty configuration counts too, with the weight 1.",
            ),
            "takes the fugacity as 1": (
                15 / 11,
                f"That is for fugacity 1. A configuration of k sites has the weight {fugacity:g}ᵏ.",
            ),
            "does not close the ring": (
                _mean_size([1, 5, 6, 1], fugacity),
                "That is for five sites in a row. On a ring, the two ends are neighbours.",
            ),
            "gives one site's share": (
                mean / 5,
                "That is the probability for one site. There are five.",
            ),
            "counts each pair twice": (
                _mean_size([1, 5, 10], fugacity),
                "There are five pairs of sites that are not neighbours, and not ten.",
            ),
            "lets neighbours be occupied": (
                5 * fugacity / (1 + fugacity),
                "That is for five independent sites. No two neighbours may both be occupied.",
            ),
        },
        hints=["Count the configurations with 0, 1 and 2 occupied sites. Can there be 3?"],
        explanation=rf"The weights add up to $1 + 5\lambda + 5\lambda^2 = {total:g}$, and the mean "
        rf"is $(5\lambda + 2 \times 5\lambda^2)/{total:g}$.",
    )


def _averaged(
    x: tuple[int, ...] = (7, 6, 4, 5, 3), y: tuple[int, ...] = (8, 7, 4, 1)
) -> Exercise | None:
    gaps = [x[t] - y[t - 1] for t in range(1, 5)]
    if 0 in gaps:
        return None
    plain, correction = sum(x[1:4]) / 3, gaps[1] / 3 + 2 * gaps[2] / 3 + gaps[3]
    total = sum(gaps[1:])  # Where this is 0, two slips give one answer.
    in_full = "The difference at t = 2 is in H₁ alone, and that at t = 3 in only two of the three."
    return number_question(
        plain + correction,
        within=0.01,
        statement=rf"""
        Two chains with the lag 1 have $X_0, \dots, X_4 = {", ".join(map(str, x))}$ and
        $Y_0, \dots, Y_3 = {", ".join(map(str, y))}$, and then they meet: $X_5 = Y_4$. Each
        $H_k = X_k + \sum_{{t > k}} (X_t - Y_{{t-1}})$ is unbiased for the target's mean. What is
        the average of $H_1$, $H_2$ and $H_3$? Give a fraction, or two decimals.
        """,
        right="That is a plain average, plus a correction in which the early differences count for "
        "less.",
        slips={
            "leaves out the correction": (
                plain,
                "That is the plain average, which still has the bias of the start."
                + ("" if total else f" Or did you count each difference in full? {in_full}"),
            ),
            **({"counts each difference in full": (plain + total, in_full)} if total else {}),
            "gives the first estimate alone": (x[1] + total, "That is H₁ alone."),
            "begins each sum at k": (
                plain + gaps[0] / 3 + 2 * gaps[1] / 3 + gaps[2] + gaps[3],
                "The sum in Hₖ begins at t = k + 1.",
            ),
        },
        hints=[
            "Work out the differences $X_t - Y_{t-1}$ for $t = 2, 3, 4$. In how many of the three "
            "sums is each?"
        ],
        explanation=rf"""
        The plain average of $X_1$, $X_2$ and $X_3$ is ${sum(x[1:4])}/3$. The differences at
        $t = 2, 3, 4$ are ${gaps[1]}, {gaps[2]}, {gaps[3]}$, and have the weights $\frac13$,
        $\frac23$ and 1.
        """,
    )


ring = family(
    _ring,
    fugacity=[*(k / 10 for k in range(1, 10)), 0.25, 0.75, 1.2, 1.5, 2.5, 3.5, 4.5, *range(3, 11)],
)
averaged = family(
    _averaged,
    x=[(9, a, b, c, d) for a in (6, 8) for b in (4, 5, 7) for c in (2, 5, 6) for d in (1, 3, 4, 6)],
    y=[(8, 7, 4, 1), (7, 3, 3, 2), (9, 9, 7, 5), (5, 2, 1, 2), (7, 8, 8, 7)],
)
