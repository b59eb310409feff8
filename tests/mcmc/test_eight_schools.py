import numpy as np
from chapter_code import definitions
from scipy import integrate, stats

from mcbook import diagnostics

EFFECTS = np.array([28, 8, -3, 7, -1, 1, 18, 12])
ERRORS = np.array([15, 10, 16, 11, 9, 11, 10, 18])


def test_the_chapters_own_code_fails_when_centred_and_is_right_when_not():
    chapter = definitions("12")
    chapter.update(effects=EFFECTS, errors=ERRORS)

    def marginal(tau, mu):
        spread = np.hypot(ERRORS, tau)
        return (
            np.exp(-(mu**2) / 50 - np.sum(((EFFECTS - mu) / spread) ** 2) / 2)
            / spread.prod()
            / (25 + tau**2)
            * 1e12
        )

    def integral(f):
        return integrate.dblquad(
            lambda t, m: f(t, m) * marginal(t, m), -25, 35, 0, 300, epsrel=1e-5
        )[0]

    draws, divergences = chapter["four_chains"](
        chapter["centred"], chapter["centred_gradient"], 1.0
    )
    assert divergences > 0
    assert diagnostics.rhat(draws[:, :, 1]) > 1.01
    assert diagnostics.ess(draws[:, :, 1]) < 400

    draws, divergences = chapter["four_chains"](
        chapter["non_centred"], chapter["non_centred_gradient"], 0.25
    )
    mu, tau, total = draws[:, :, 0], np.exp(draws[:, :, 1]), integral(lambda t, m: 1)
    assert divergences == 0
    for values, f in [(mu, lambda t, m: m), (tau, lambda t, m: t)]:
        assert diagnostics.rhat(values) < 1.01
        assert abs(values.mean() - integral(f) / total) < stats.norm.isf(5e-5) * diagnostics.mcse(
            values
        )
