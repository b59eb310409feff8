"""The milestones of chapter 23 that analyse runs. Each may use those before it."""

from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy import optimize, special, stats

from mcbook.exercises import computation, number_question
from mcbook.typing import Floats

from . import potts

Run: TypeAlias = tuple[Floats, Floats]


def _made_up(scale: float, phase: float) -> Run:
    """Like a run at T = 2.3, but the same on every machine: m is large when the energy is low."""
    z = stats.norm.ppf((np.arange(1, 601) * 0.618034 + phase) % 1)
    m = (0.75 - 0.05 * scale) * special.expit(1.6 - 1.3 * z + 0.3 * np.sin(np.arange(600) * phase))
    return m * np.sign(np.cos(np.arange(600) ** 2)), scale * (22 * z - 90 * scale)


_SMALL, _LARGE, _LARGER = _made_up(1, 0.3), _made_up(2.1, 0.7), _made_up(4.3, 0.45)


def reweighted(values: Floats, energies: Floats, t_run: float, t: float) -> float:
    return float(special.softmax(-(1 / t - 1 / t_run) * energies) @ values)


_FEW = np.array([1.0, 2, 6])
another = computation(
    reweighted,
    title="Another temperature",
    minutes=15,
    statement="""
    A chain at the temperature `t_run` has drawn configurations with the total `energies`, and the
    array `values` has some quantity for each. At the temperature $T$, a configuration with the
    energy $E$ has a probability proportional to $e^{-E/T}$. Use importance weights to return that
    quantity's mean at the temperature `t`. The energies may be near $-100{,}000$.
    """,
    cases={
        "three draws, from T = 2 to 2.5": (_FEW, np.array([-12.0, -8, -4]), 2.0, 2.5),
        "three draws, from T = 2.3 to 2.2": (_FEW, np.array([-40.0, -8, -20]), 2.3, 2.2),
        "energies near -100,000": (_FEW, 10 * _FEW - 100_000, 2.3, 2.2),
    },
    right="The constant of the weights cancels, so the largest may be taken as 1.",
    slips={
        "has the sign reversed": (
            lambda values, energies, t_run, t: reweighted(values, energies, t, t_run),
            "Your weights lean the wrong way. A colder law favours the low energies.",
        ),
        "uses the whole Boltzmann weight": (
            lambda values, energies, t_run, t: reweighted(values, energies, np.inf, t),
            "The draws already have the Boltzmann weight of t_run. Weight them by the ratio of the "
            "two.",
        ),
        "subtracts the temperatures": (
            lambda values, energies, t_run, t: reweighted(values, energies, 1 / t, 1 / t_run),
            "It is the inverses of the temperatures that are subtracted.",
        ),
        "overflows": (
            lambda values, energies, t_run, t: np.average(
                values, weights=np.exp((1 / t_run - 1 / t) * energies)
            ),
            "Your weights overflow for large energies. Subtract the largest exponent first.",
        ),
    },
    hints=["`special.softmax` turns logarithms of weights into shares of 1."],
    explanation="""
    A configuration with the energy $E$ has the weight $e^{-E/T}$ at the temperature $T$. So a run
    at $T_0$ gets the importance weights $e^{-(1/T - 1/T_0)E}$. `softmax` scales them to sum to 1,
    without an overflow.

    With the energy per site in the place of the total, the weights would be nearly equal, and every
    curve nearly flat.
    """,
)


def binder(run: Run, t_run: float, t: float) -> float:
    m, energies = run
    second, fourth = (reweighted(m**k, energies, t_run, t) for k in [2, 4])
    return 1 - fourth / (3 * second**2)


cumulant = computation(
    binder,
    title="The cumulant's curve",
    minutes=10,
    statement=r"""
    A *run* is a pair of arrays `(m, energies)`: the magnetisation per site and the total energy,
    along a chain for a torus at the temperature `t_run`. Write $\langle \cdot \rangle$ for a mean
    at the temperature `t`. With your `reweighted`, return Binder's cumulant $1 - \langle
    m^4\rangle/(3\langle m^2\rangle^2)$ of the `run` at the temperature `t`.
    """,
    needs=["critical-reweight"],
    cases={f"a run of 600 draws, from T = 2.3 to {t}": (_SMALL, 2.3, t) for t in (2.3, 2.2, 2.45)},
    right="Each moment is reweighted, and only then are they combined.",
    slips={
        "forgets to square": (
            lambda run, t_run, t: (
                1 - (1 - binder(run, t_run, t)) * reweighted(run[0] ** 2, run[1], t_run, t)
            ),
            "The second moment is to be squared.",
        ),
        "leaves out the 3": (
            lambda run, t_run, t: 3 * binder(run, t_run, t) - 2,
            "The denominator has a factor 3, so that a Gaussian gives 0.",
        ),
        "does not reweight": (
            lambda run, t_run, t: binder(run, t_run, t_run),
            "That is the cumulant at t_run. Reweight both moments to t.",
        ),
    },
    hints=["`m, energies = run`. Then call `reweighted` twice."],
    explanation=r"""
    Reweight the two means $\langle m^2\rangle$ and $\langle m^4\rangle$ separately, and only then
    form the ratio.

    The result is a smooth function of `t`, however noisy the run. Its noise is in where the whole
    curve lies.
    """,
)


def crossing(small: Run, large: Run, t_run: float) -> float:
    def gap(t: float) -> float:
        return binder(large, t_run, t) - binder(small, t_run, t)

    return float(optimize.brentq(gap, 0.97 * t_run, 1.03 * t_run))


_PAIRS = {"two runs at T = 2.3": (_SMALL, _LARGE, 2.3), "two runs at T = 1": (_SMALL, _LARGER, 1.0)}
meeting = computation(
    crossing,
    title="The crossing",
    minutes=15,
    statement="""
    The runs `small` and `large`, each a pair `(m, energies)`, are for two sizes of torus at the
    same temperature `t_run`. Return the temperature at which their cumulants, by your `binder`, are
    equal, to six digits. You may suppose that there is exactly one within 3% of `t_run`.
    """,
    needs=["critical-binder"],
    cases=_PAIRS
    | {
        "two runs at T = 2.3 that cross far from it": (
            _SMALL,
            (abs(_LARGE[0]) ** 0.8, _LARGE[1]),
            2.3,
        )
    },
    tolerance=1e-5,
    right="That is the estimate of the critical temperature.",
    slips={
        "gives the cumulant there": (
            lambda small, large, t: binder(small, t, crossing(small, large, t)),
            "That is the cumulant at the crossing. Return the temperature.",
        ),
        "gives the distance from the run": (
            lambda small, large, t: crossing(small, large, t) - t,
            "That is the distance from t_run. Return the temperature itself.",
        ),
    },
    hints=["`optimize.brentq(f, low, high)` finds a root of a function that changes sign."],
    explanation="""
    The difference of the two cumulants changes its sign at the crossing. `brentq` finds such a
    zero, between two temperatures at which the signs differ.

    If the solver complains that the signs at the two ends agree, the run is too far from the
    crossing. Move the run: a wider bracket would only reweight too far.
    """,
)


def crossing_error(small: Run, large: Run, t_run: float, blocks: int) -> float:
    values = []
    for piece in np.split(np.arange(len(small[0])), blocks):
        first, second = (
            (np.delete(m, piece), np.delete(energies, piece)) for m, energies in [small, large]
        )
        values.append(crossing(first, second, t_run))
    return float(np.sqrt((blocks - 1) * np.var(values)))


def _error_slip(slip: str, small: Run, large: Run, t_run: float, blocks: int) -> float:
    factor = {
        "spread": (blocks - 1) ** -0.5,
        "mean": 1 / (blocks - 1),
        "ddof": (blocks / (blocks - 1)) ** 0.5,
    }[slip]
    return float(factor * crossing_error(small, large, t_run, blocks))


error = computation(
    crossing_error,
    title="Its error",
    minutes=20,
    statement="""
    The runs `small` and `large`, each a pair `(m, energies)`, have the same length, which is a
    multiple of `blocks`. Return the jackknife's standard error of your `crossing`, leaving out the
    first block of both runs, then the second of both, and so on.
    """,
    needs=["critical-crossing"],
    cases={
        f"{words}, in {blocks} blocks": (*given, blocks)
        for (words, given), blocks in zip(_PAIRS.items(), (10, 6), strict=True)
    },
    tolerance=5e-3,
    right="The weights, the ratios and the solver are all inside the jackknife.",
    slips={
        "gives the spread of the values": (
            partial(_error_slip, "spread"),
            "That is the spread of the values, which share most of their draws. Multiply their "
            "variance by B - 1.",
        ),
        "treats the values as independent": (
            partial(_error_slip, "mean"),
            "That is the error of a mean of independent values. The jackknife's is B - 1 times "
            "larger.",
        ),
        "divides by B - 1": (
            partial(_error_slip, "ddof"),
            "The sum of squares is multiplied by (B - 1)/B. With np.var, keep ddof at 0.",
        ),
    },
    hints=["Section 11.3 has the formula. All four arrays lose the same stretch."],
    explanation=r"""
    Let $\theta_b$ be the crossing without block $b$, and $\bar\theta$ the mean of these $B$ values.
    The squared standard error is $\frac{B - 1}B \sum_b (\theta_b - \bar\theta)^2$.

    `diagnostics.jackknife` does the same if you give it the four arrays, and chooses the blocks.
    The two runs are independent, so pairing their blocks does no harm.
    """,
)


def exponents(small: Run, large: Run, t_run: float) -> tuple[float, float]:
    t = crossing(small, large, t_run)
    slopes = [binder(run, t_run, t + 1e-4) - binder(run, t_run, t - 1e-4) for run in [small, large]]
    sizes = [reweighted(np.abs(m), energies, t_run, t) for m, energies in [small, large]]
    return np.log2(slopes[1] / slopes[0]), np.log2(sizes[0] / sizes[1])


def _at_the_run(small: Run, large: Run, t_run: float) -> Any:
    slopes = [
        binder(run, t_run, t_run + 1e-4) - binder(run, t_run, t_run - 1e-4)
        for run in (small, large)
    ]
    return np.log2([slopes[1] / slopes[0], np.abs(small[0]).mean() / np.abs(large[0]).mean()])


def _with_signs(small: Run, large: Run, t_run: float) -> tuple[float, float]:
    t = crossing(small, large, t_run)
    sizes = [reweighted(m, energies, t_run, t) for m, energies in (small, large)]
    return exponents(small, large, t_run)[0], np.log2(sizes[0] / sizes[1])


powers = computation(
    exponents,
    title="Two exponents",
    minutes=25,
    statement=r"""
    The runs `small` and `large` are pairs `(m, energies)`, and the large torus has twice the side
    of the small one. At the critical point of a torus of side $L$, the cumulant's slope in the
    temperature is proportional to $L^{1/\nu}$, and the mean of $|m|$ to $L^{-\beta/\nu}$. Return
    the pair of estimates of $1/\nu$ and $\beta/\nu$, from the slopes of your `binder` and from the
    `reweighted` $\langle |m|\rangle$, both at your `crossing`. For a slope, take the difference
    between $0.0001$ above and $0.0001$ below.
    """,
    needs=["critical-reweight", "critical-binder", "critical-crossing"],
    cases=_PAIRS,
    tolerance=2e-3,
    right="For the Ising model these tend to 1 and 1/8.",
    slips={
        "gives ν": (
            lambda *given: np.power(exponents(*given), [-1, 1]),
            "Your first number is ν. Return 1/ν.",
        ),
        "loses the minus sign": (
            lambda *given: np.multiply(exponents(*given), [1, -1]),
            "The mean of |m| falls as the side grows, as L to the power -β/ν. So β/ν is positive.",
        ),
        "takes natural logarithms": (
            lambda *given: np.multiply(exponents(*given), np.log(2)),
            "The sides are in the ratio 2, so divide each logarithm by log 2.",
        ),
        "keeps the sign of m": (
            _with_signs,
            "The mean of m is near 0 at any temperature. Take the mean of |m|.",
        ),
        "measures at the run's temperature": (
            _at_the_run,
            "You measure at t_run. The powers hold at the crossing, so reweight to there.",
        ),
    },
    hints=[
        r"If a quantity goes as $L^a$, then $a$ is the logarithm to base 2 of its ratio between "
        r"the two sizes."
    ],
    explanation=r"""
    At the critical point, the cumulant's slope grows as $L^{1/\nu}$ with the side $L$, and $\langle
    |m|\rangle$ falls as $L^{-\beta/\nu}$. The side doubles, so each exponent is the logarithm to
    base 2 of a ratio.

    Then $\gamma/\nu = 2 - 2\beta/\nu$. To get their errors, put this whole function inside the
    jackknife, since the error of the crossing passes on to both.
    """,
)

#: From four million sweeps. test_chapter.py computes it again.
_PEAK = 2.442
peak = number_question(
    _PEAK,
    title="The peak",
    minutes=30,
    statement="""
    Take the Ising model with $J = 1$ and no field, and let $m$ be the mean of the spins. For the
    side $L$, the *susceptibility* is $L^2\\,(\\langle m^2\\rangle - \\langle |m|\\rangle^2)/T$,
    where the brackets are means at the temperature $T$. At which temperature does the
    susceptibility of the torus of side 12 peak? Use your `reweighted`, and give it to within 0.015.
    Make sure that your run is near enough to the answer for its weights to be trusted.
    """,
    variable="peak",
    within=0.015,
    needs=["critical-reweight"],
    right="That is too hot by about 2 / L, and no length of run would mend it.",
    slips={
        "gives the critical temperature": (
            2.269,
            "That is the infinite lattice's critical point. This torus peaks elsewhere.",
        ),
        "gives the peak of the specific heat": (
            2.333,
            "That is where the specific heat peaks. Each quantity has its own peak.",
        ),
        "leaves out the 1/T": (
            2.463,
            "That is a little too hot. Do you divide by T? If you do, make a longer run, nearer to "
            "the peak.",
        ),
    },
    hints=[
        r"$\chi = L^2\,(\langle m^2\rangle - \langle |m|\rangle^2)/T$. Make a first run at 2.3, "
        r"and a second at the peak that it suggests."
    ],
    explanation=r"""
    The susceptibility is $L^2\,(\langle m^2\rangle - \langle |m|\rangle^2)/T$, for the side $L$.
    Make one run near the peak, reweight both means to each $T$, and maximise. The chapter's
    function `measure` runs a chain for the given side and temperature, and returns the arrays of
    $m$ and of the total energy.

    ```python
    m, energies = measure(12, 2.45, 100_000, np.random.default_rng(1))

    def susceptibility(t):
        first, second = (reweighted(np.abs(m) ** k, energies, 2.45, t) for k in [1, 2])
        return 12**2 * (second - first**2) / t

    peak = optimize.minimize_scalar(lambda t: -susceptibility(t), bounds=(2.3, 2.6)).x
    ```

    The peaks of several sizes do give $T_c$, by extrapolating in $L^{-1/\nu}$. But that needs
    $\nu$, which the crossing does not.
    """,
)

EXERCISES = {
    "critical-reweight": another,
    "critical-binder": cumulant,
    "critical-crossing": meeting,
    "critical-error": error,
    "critical-exponents": powers,
    "critical-peak": peak,
    "critical-potts-measures": potts.measures,
    "critical-potts-move": potts.move,
    "critical-potts-point": potts.point,
}
