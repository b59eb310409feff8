"""The exercises on priors and on the evidence."""

from functools import partial

import numpy as np
from scipy import special, stats

from mcbook.exercises import (
    computation,
    prediction,
)
from mcbook.typing import Floats, Integers

improper = prediction(
    "b",
    title="Is there a posterior?",
    minutes=5,
    statement=r"""
    A coin with the unknown chance $\theta$ of heads has the improper prior
    $1/(\theta\,(1 - \theta))$ on $(0, 1)$. After which data is the posterior a law?
    """,
    choices={
        "a": "Ten heads, and no tail.",
        "b": "One head and one tail.",
        "c": "Any data at all, however few.",
        "d": "None, since the prior is not a law.",
    },
    variable="proper_after",
    replies={
        "a": "The posterior is then θ⁹/(1 - θ), whose integral diverges at 1.",
        "b": "The likelihood θ(1 - θ) cancels both poles, and leaves the uniform law.",
        "c": "Each of the prior's two poles must be cancelled by the likelihood. Try a single "
        "head.",
        "d": "Only the product of prior and likelihood need have a finite integral.",
    },
    hints=[
        r"After $h$ heads and $t$ tails, the posterior goes as $\theta^{h-1}(1 - \theta)^{t-1}$."
    ],
    explanation=r"""
    After $h$ heads and $t$ tails, the posterior is proportional to $\theta^{h-1}(1 -
    \theta)^{t-1}$. Its integral is finite at 0 only if $h \ge 1$, and at 1 only if $t \ge 1$.

    That is a Beta density exactly when there has been a head and a tail. So whether an improper
    prior is safe can depend on the data.
    """,
)


def laplace_evidence(top: float, hessian: Floats) -> float:
    return float(top + len(hessian) / 2 * np.log(2 * np.pi) - np.linalg.slogdet(-hessian)[1] / 2)


def _laplace_slip(slip: str, top: float, hessian: Floats) -> float:
    volume = (
        np.log(-np.diag(hessian)).sum() if slip == "diagonal" else np.linalg.slogdet(hessian)[1]
    )
    dim = 1 if slip == "line" else len(hessian)
    return float(
        top + dim / 2 * np.log(2 * np.pi) - volume * {"sign": -0.5, "root": 1}.get(slip, 0.5)
    )


laplace = computation(
    laplace_evidence,
    title="Laplace's formula",
    minutes=10,
    statement="""
    The logarithm of prior times likelihood has the value `top` at its summit, and there the matrix
    of its second derivatives is `hessian`. Return Laplace's approximation to the logarithm of the
    evidence.
    """,
    cases={
        "top = -3, on the line": (-3.0, np.array([[-4.0]])),
        "top = -10, in the plane": (-10.0, -np.array([[5.0, 2], [2, 3]])),
        "top = -2000, in three dimensions": (-2000.0, -np.eye(3) - 40.0),
    },
    right="The evidence is the summit's height times the volume of the posterior.",
    slips={
        "takes the curvature for the covariance": (
            partial(_laplace_slip, "sign"),
            "A sharper summit has less volume: the determinant divides.",
        ),
        "forgets the root": (
            partial(_laplace_slip, "root"),
            "The volume goes as one over the square root of the determinant.",
        ),
        "ignores the correlations": (
            partial(_laplace_slip, "diagonal"),
            "You use only the diagonal. The volume needs the whole determinant.",
        ),
        "forgets the dimension": (
            partial(_laplace_slip, "line"),
            "Each dimension has its own factor √(2π).",
        ),
    },
    hints=[
        r"$\int e^{-x^\top H x/2}\,dx = (2\pi)^{d/2}/\sqrt{\det H}$, where $H$ is minus `hessian`."
    ],
    explanation=r"""
    Let $H$ be minus the matrix of second derivatives, in dimension $d$. Near the maximum
    $\theta^*$, the logarithm is about $\text{top} - (\theta - \theta^*)^\top H\,(\theta -
    \theta^*)/2$. The Gaussian integral of its exponential gives $\text{top} + \frac d2\log 2\pi -
    \frac12\log\det H$.

    With $N$ data, $H$ grows as $N$. So each parameter lowers $\log\mathcal Z$ by about $\frac12\log
    N$. Comparing models with this penalty is called the *Bayesian information criterion* (BIC).
    """,
)


def geometric_bridge(at_posterior: Floats, at_q: Floats) -> float:
    above = special.logsumexp(at_q / 2) - np.log(len(at_q))
    below = special.logsumexp(-at_posterior / 2) - np.log(len(at_posterior))
    return float(above - below)


_RATIOS = np.array([0.3, -0.4, 1.1, 0.2, 0.7])
bridge = computation(
    geometric_bridge,
    title="A simpler bridge",
    minutes=15,
    statement=r"""
    For any $h$, the evidence is $\mathbb E_q[h\tilde\pi]\,/\,\mathbb E_\pi[hq]$. The choice
    $h = 1/\sqrt{q\,\tilde\pi}$ needs no iteration. The arrays `at_posterior` and `at_q` hold
    $\log\tilde\pi - \log q$ at draws from the posterior and from $q$. Their lengths may differ, and
    their values may be near $-2000$. Return this estimate of $\log\mathcal Z$.
    """,
    cases={
        "three and two draws": (_RATIOS[:3], _RATIOS[3:] - 1),
        "values near -2000": (_RATIOS - 2000, 2 * _RATIOS[:4] - 2001),
        "five draws of each": (_RATIOS + 3, 2 - _RATIOS),
    },
    right="Each term is the root of a ratio of densities, so both averages have a finite variance.",
    slips={
        "exchanges the two samples": (
            lambda ours, theirs: geometric_bridge(theirs, ours),
            "The numerator is a mean over the draws from q, and the denominator over the "
            "posterior's.",
        ),
        "sums without averaging": (
            lambda ours, theirs: geometric_bridge(ours, theirs) + np.log(len(theirs) / len(ours)),
            "The two samples may differ in size: divide each sum by its own length.",
        ),
        "averages the logarithms": (
            lambda ours, theirs: (ours.mean() + theirs.mean()) / 2,
            "You average the logarithms. Take the logarithm of each average.",
        ),
    },
    hints=[
        r"With $\ell = \log\tilde\pi - \log q$, the terms are $e^{\ell/2}$ above and $e^{-\ell/2}$ "
        r"below.",
        "`special.logsumexp` does not underflow.",
    ],
    explanation=r"""
    Put $r = \tilde\pi/q$. For this $h$, the evidence is $\mathbb E_q[r^{1/2}]/\mathbb
    E_\pi[r^{-1/2}]$. The logarithm of an average of $n$ terms is their `logsumexp` minus $\log n$,
    which avoids an underflow.

    The choice $h = 1/q$ is importance sampling, and with the prior for $q$, the choice $h =
    1/\tilde\pi$ is the harmonic mean. This one lies halfway. Its terms have the second moments
    $\mathcal Z$ and at most $1/\mathcal Z$, whatever the tails are.
    """,
)


def rates_likelihood(counts: Integers, mu: float, tau: float, z: Floats) -> float:
    logs = mu + tau * z
    return float(np.sum(counts * logs - np.exp(logs) - special.gammaln(counts + 1)))


by_priors = computation(
    rates_likelihood,
    title="A hierarchy of rates",
    needs_library=True,
    minutes=10,
    statement=r"""
    Each of the `counts` is Poisson, and the logarithm of its mean is $\mu + \tau z_j$. The priors
    of `mu`, `tau` and the vector `z` will be given to `mcmc.posterior`. Return the log-likelihood
    that it needs, with its constants.
    """,
    cases={
        "three counts, with mu = 1 and tau = 0.5": (
            np.array([2, 0, 7]),
            1.0,
            0.5,
            np.array([0.2, -1, 1.5]),
        ),
        "two large counts, with mu = 6 and tau = 2": (
            np.array([400, 900]),
            6.0,
            2.0,
            np.array([0.1, 0.4]),
        ),
    },
    right="Nothing but the data's own law: the priors and the Jacobian are the library's affair.",
    slips={
        "adds the prior of z": (
            lambda y, mu, tau, z: rates_likelihood(y, mu, tau, z) + stats.norm.logpdf(z).sum(),
            "You add the prior of z. It is among the priors already, and would count twice.",
        ),
        "adds a Jacobian": (
            lambda y, mu, tau, z: rates_likelihood(y, mu, tau, z) + np.log(tau),
            "You add log τ. The library sets τ free, and adds that term itself.",
        ),
        "drops the factorials": (
            lambda y, mu, tau, z: rates_likelihood(y, mu, tau, z) + special.gammaln(y + 1).sum(),
            "You leave out the factorials. The posterior would not mind, but the evidence would.",
        ),
    },
    hints=["`stats.poisson.logpmf(counts, means)` gives a term for each count."],
    explanation=r"""
    A Poisson count $k$ with the mean $e^\eta$ has the log-probability $k\eta - e^\eta - \log k!$,
    and $\log k!$ is `gammaln(k + 1)`. Add these over the counts.

    To fit it, pass `partial(rates_likelihood, counts)`, with priors such as `stats.norm(0, 5)`,
    `stats.halfnorm()` and `stats.norm(np.zeros(len(counts)))`. Written out like this, it is several
    times faster than through scipy.
    """,
)
