"""The exercises of chapter 12."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from mcbook.exercises import Exercise, computation, family, number_question, prediction
from mcbook.typing import Floats

Function = Callable[..., Any]


def langevin_correction(gradient: Function, x: Floats, y: Floats, step_size: float) -> Any:
    def log_q(start: Floats, end: Floats) -> Any:
        centre = start + step_size**2 / 2 * gradient(start)
        return -np.sum((end - centre) ** 2) / (2 * step_size**2)

    return log_q(y, x) - log_q(x, y)


def _quartic_slope(x: Floats) -> Floats:
    return -(x**3) + 1


correction = computation(
    langevin_correction,
    title="The correction in several dimensions",
    minutes=10,
    statement=r"""
    The Langevin proposal from $x$ is $x + \frac{\sigma^2}2 g(x) + \sigma Z$, where $g$ is the
    gradient of the log-density, and $Z$ a standard Gaussian vector. Its density at $y$ is
    $q(x, y)$. The points `x` and `y` are arrays, and `gradient` is the function $g$. Return
    $\log q(y, x) - \log q(x, y)$ for the Langevin proposal from $x$ to $y$, with $\sigma$ =
    `step_size`.
    """,
    cases={
        f"x = {x}, y = {y}, step {step} and the gradient 1 - x³": (
            _quartic_slope,
            np.array(x),
            np.array(y),
            step,
        )
        for x, y, step in [([1.0, -0.5], [0.2, 0.4], 0.7), ([0.0, 1.0, 2.0], [0.5, 1.5, 1.0], 0.3)]
    },
    right="The way back is on top, and each way uses the gradient at its own start.",
    slips={
        "reverses the correction": (
            lambda gradient, x, y, step: langevin_correction(gradient, y, x, step),
            "Your sign is reversed. The way back, from y to x, is the term that is added.",
        ),
        "uses the gradient at x both ways": (
            lambda gradient, x, y, step: langevin_correction(lambda _: gradient(x), x, y, step),
            "The way back starts at y, so its drift uses the gradient at y.",
        ),
        "takes the step for the variance": (
            lambda gradient, x, y, step: step * langevin_correction(gradient, x, y, step),
            "Your proposal has the variance σ. It should be σ².",
        ),
        "loses the half in the drift": (
            lambda gradient, x, y, step: langevin_correction(lambda z: 2 * gradient(z), x, y, step),
            "Your drift is σ² times the gradient. It should be half of that.",
        ),
    },
    hints=["Write `log_q(start, end)` once, and call it twice."],
    explanation=r"""
    Up to a constant, $\log q(x, y) = -\lVert y - x - \frac{\sigma^2}2 g(x)\rVert^2/(2\sigma^2)$.
    The reverse move is centred by the gradient at $y$, and not at $x$.

    The two Gaussians have the same variance, so here their constants do cancel.
    """,
)


def leapfrog_with_mass(
    gradient: Function, x: float, p: float, step_size: float, steps: int, mass: float
) -> tuple[float, float]:
    for _ in range(steps):
        p = p + step_size / 2 * gradient(x)
        x = x + step_size * p / mass
        p = p + step_size / 2 * gradient(x)
    return x, p


def _leapfrog_slip(
    slip: str, gradient: Function, x: float, p: float, step_size: float, steps: int, mass: float
) -> tuple[float, float]:
    for _ in range(steps):
        kicked = p + step_size * gradient(x)
        x, p = x + step_size * (p if slip == "Euler" else kicked) / mass, kicked
    return x, p


def _mass_in(
    kick: float, drift: float, gradient: Function, x: float, p: float, size: float, steps: int
) -> tuple[float, float]:
    return leapfrog_with_mass(lambda y: gradient(y) / kick, x, p, size, steps, drift)


massive = computation(
    leapfrog_with_mass,
    title="A heavy puck",
    minutes=10,
    statement="""
    A leapfrog step moves the momentum $p$ by half a step, the position $x$ by a whole one, and $p$
    by another half. The function `gradient` is the derivative of the log-density. With a mass $m$,
    the kinetic energy is $p^2/(2m)$. Write the leapfrog for it, on the line, and return the final
    pair $(x, p)$, without negating $p$.
    """,
    cases={
        f"the gradient 1 - x³, x = 0.5, p = 1, {steps} step(s) of 0.2 and mass {mass}": (
            _quartic_slope,
            0.5,
            1.0,
            0.2,
            steps,
            mass,
        )
        for steps, mass in [(1, 1.0), (7, 4.0)]
    },
    right="Half a kick, a drift at the velocity p/m, half a kick.",
    slips={
        "takes Euler steps": (
            partial(_leapfrog_slip, "Euler"),
            "That is Euler's method, which moves x and p from the old state. It gains energy.",
        ),
        "gives one whole kick": (
            partial(_leapfrog_slip, "whole"),
            "You give one whole kick before the drift. That is not reversible: split it in halves.",
        ),
        "ignores the mass": (
            lambda gradient, x, p, size, steps, mass: leapfrog_with_mass(
                gradient, x, p, size, steps, 1
            ),
            "The mass plays no part in your steps. The velocity is p / m.",
        ),
        "divides the kicks by the mass": (
            lambda g, x, p, size, steps, mass: _mass_in(mass, 1, g, x, p, size, steps),
            "You divide the kicks by the mass, as if p were a velocity. A force changes the "
            "momentum itself; the mass enters in the drift.",
        ),
        "divides both by the mass": (
            lambda g, x, p, size, steps, mass: _mass_in(mass, mass, g, x, p, size, steps),
            "The mass is in your kicks as well as your drift. It belongs only in the drift.",
        ),
        "halves the drift": (
            lambda g, x, p, size, steps, mass: _mass_in(1, 2 * mass, g, x, p, size, steps),
            "Your drift is half as long as it should be. The derivative of p²/(2m) is p/m.",
        ),
        "kicks the wrong way": (
            lambda g, x, p, size, steps, mass: _mass_in(-1, mass, g, x, p, size, steps),
            "You subtract the gradient. It is that of the log-density, which is minus the "
            "potential, so add it.",
        ),
        "multiplies by the mass": (
            lambda g, x, p, size, steps, mass: _mass_in(1, 1 / mass, g, x, p, size, steps),
            "Your heavier puck moves faster. The velocity is p divided by the mass.",
        ),
        "gives two whole kicks": (
            lambda g, x, p, size, steps, mass: _mass_in(1 / 2, mass, g, x, p, size, steps),
            "Both of your kicks last a whole step. Each should last half of one.",
        ),
    },
    hints=[r"Hamilton's equations are now $\dot x = p/m$ and $\dot p = \nabla\log\tilde\pi(x)$."],
    explanation=r"""
    The velocity is the derivative of the kinetic energy, $p/m$. So with the step $\varepsilon$ and
    the gradient $g$, one step is $p \leftarrow p + \varepsilon g(x)/2$, then $x \leftarrow x +
    \varepsilon p/m$, and then $p \leftarrow p + \varepsilon g(x)/2$ at the new $x$.

    With $p$ drawn from $\mathcal N(0, m)$, this is the same as unit mass with the step
    $\varepsilon/\sqrt m$. So a step size for each coordinate, as `mcmc.hmc` allows, is a diagonal
    mass.
    """,
)

orbit = prediction(
    "c",
    title="An unlucky length",
    minutes=5,
    statement=r"""
    Hamiltonian Monte Carlo (HMC) proposes the end of a path of $L$ leapfrog steps of size
    $\varepsilon$. HMC is run on $\mathcal N(0, 1)$ with $L = 100$ and $\varepsilon = 2\pi/100$.
    What happens?
    """,
    choices={
        "a": "The draws are nearly independent.",
        "b": "Nearly every path is rejected.",
        "c": "Nearly every path is accepted, and the chain hardly moves.",
    },
    variable="full_turn",
    replies={
        "a": "Independent draws come after a quarter of a turn, εL = π/2.",
        "b": "The energy is very well conserved with so small a step. But where does the path end?",
        "c": "Each path makes one full turn, and ends where it began, whatever the momentum.",
    },
    hints=[r"The exact path is $x\cos t + p\sin t$."],
    explanation=r"""
    For this target the exact motion is $x(t) = x\cos t + p\sin t$. The steps are small, so the path
    follows it closely, and conserves the energy well. It lasts for the time $t = L\varepsilon$.

    At $t = 2\pi$ the proposal is the start, and it is accepted. Once again a high acceptance rate
    says nothing of mixing. Varying $L$ from step to step avoids such resonances.
    """,
)


def log_density_of_log(u: float) -> float:
    tau = math.exp(u)
    return math.log(2 / (5 * math.pi * (1 + (tau / 5) ** 2))) + u


jacobian = computation(
    log_density_of_log,
    title="The Jacobian",
    minutes=10,
    statement=r"""
    The half-Cauchy law with scale 5 has the density $\dfrac{2}{5\pi\,(1 + \tau^2/25)}$ on
    $\tau > 0$. Return the logarithm of the *normalised* density of $u = \log\tau$.
    """,
    cases={f"u = {u}": (u,) for u in (1.0, -3.0, 0.0, 4.0)},
    right="With the Jacobian, the density of u integrates to 1.",
    slips={
        "leaves out the Jacobian": (
            lambda u: stats.halfcauchy.logpdf(math.exp(u), scale=5),
            "That is the density of τ at exp(u). The density of u also has the factor dτ/du.",
        ),
        "divides by the Jacobian": (
            lambda u: log_density_of_log(u) - 2 * u,
            "You divide by dτ/du. A short stretch of u covers τ times as much of τ: multiply.",
        ),
        "forgets that it is half a Cauchy law": (
            lambda u: log_density_of_log(u) - math.log(2),
            "You are off by log 2: on the half-line the Cauchy density is doubled.",
        ),
    },
    hints=[r"$p_u(u) = p_\tau(e^u)\,e^u$."],
    explanation=r"""
    By the change of variables, $u$ has the density $p(e^u)\,d\tau/du = p(e^u)\,e^u$, where $p$ is
    the density of $\tau$. Its logarithm is $\log p(e^u) + u$.

    Without the term $+u$ the density would tend to a constant as $u \to -\infty$. It would have no
    integral, and the chain would drift off towards $\tau = 0$.
    """,
)


def _unadjusted(spread: float = 0.5, ratio: float = 1) -> Exercise:
    step, variance, keeps = ratio * spread, spread**2, 1 - ratio**2 / 2
    return number_question(
        variance / (1 - ratio**2 / 4),
        title="The bias",
        minutes=10,
        variable="unadjusted_variance",
        within=0.001,
        statement=rf"""
        The unadjusted Langevin chain is $X' = X + \frac{{\sigma^2}}2 \nabla\log\pi(X) + \sigma Z$.
        Here $Z$ is a new standard Gaussian. The target $\pi$ is Gaussian with mean 0 and standard
        deviation {spread:g}. What is its stationary variance with $\sigma = {step:g}$? Give three
        decimals.
        """,
        right=f"That is {ratio**2 / (4 - ratio**2):.0%} too large, and no length of run will mend "
        f"it.",
        slips={
            "trusts the chain": (
                variance,
                "That is the target's variance. The unadjusted chain misses it.",
            ),
            "uses the formula for N(0, 1)": (
                variance / (1 - step**2 / 4),
                f"The bias depends on the ratio of the step to the target's spread, which is "
                f"{ratio:g}.",
            ),
            "takes the target as standard": (
                1 / (1 - step**2 / 4),
                f"That is for the target N(0, 1). This one's gradient is -x/{variance:g}.",
            ),
        },
        hints=[
            rf"The gradient is $-x/{variance:g}$, so the chain is "
            rf"$X' = {keeps:g}\,X + {step:g}\,Z$."
        ],
        explanation=rf"""
        The gradient of the log-density is $-x/{variance:g}$. So the chain is $X' = aX +
        {step:g}\,Z$, with $a = 1 - {step:g}^2/(2 \times {variance:g}) = {keeps:g}$. A stationary
        variance $v$ satisfies $v = a^2 v + {step:g}^2$. So $v = {step:g}^2/(1 - a^2) =
        {variance / (1 - ratio**2 / 4):.3f}$, while the target's variance is {variance:g}.
        """,
    )


def _swap(cold: int = 3, loss: float = 2, temperature: int = 4) -> Exercise:
    exponent = -loss * (1 - 1 / temperature)
    return number_question(
        math.exp(exponent),
        title="One swap",
        minutes=5,
        variable="swap_probability",
        within=0.001,
        statement=rf"""
        In parallel tempering, the chain at the temperature $T$ has a target proportional to
        $\tilde\pi^{{1/T}}$. An exchange of two chains' states is accepted by Metropolis's rule for
        the product of the targets. The chain at $T = 1$ is at a state $x$ with
        $\log\tilde\pi(x) = -{cold}$, and the chain at $T = {temperature}$ is at a state $y$ with
        $\log\tilde\pi(y) = -{cold + loss:g}$. With what probability is their exchange accepted?
        Give three decimals.
        """,
        right="The cold chain is reluctant to take the worse state, but sometimes does.",
        slips={
            "inverts the ratio": (
                1,
                "Your ratio is upside down. This swap gives the cold chain the worse state, so it "
                "can fail.",
            ),
            "looks at the cold chain only": (
                math.exp(-loss),
                "That is the cold chain's loss. The hot chain gains, and its factor counts too.",
            ),
            "uses the difference of temperatures": (
                math.exp(-loss * (temperature - 1)),
                "It is the inverses 1/T that enter.",
            ),
        },
        hints=[rf"$\log r = (1 - \frac1{{{temperature}}})\,(-{cold + loss:g} - (-{cold}))$."],
        explanation=rf"""
        The joint target is $\tilde\pi(x)\,\tilde\pi(y)^{{1/T}}$ before the exchange, and
        $\tilde\pi(y)\,\tilde\pi(x)^{{1/T}}$ after it. Their ratio $r$ has
        $$\log r = \Big(1 - \frac1T\Big)\big(\log\tilde\pi(y) - \log\tilde\pi(x)\big)
        = \Big(1 - \frac1{{{temperature}}}\Big)(-{loss:g}) = {exponent:.4f}.$$
        The probability is $\min(1, r) = e^{{{exponent:.4f}}}$.
        """,
    )


unadjusted = family(
    _unadjusted, spread=[0.3, 0.4, 0.5, 0.6, 0.8, 1.2, 1.5], ratio=[0.5, 0.6, 0.8, 1, 1.2]
)
swap = family(
    _swap, cold=range(2, 8), loss=[0.5, 1, 1.5, 2, 2.5, 3, 4], temperature=[3, 4, 5, 8, 10]
)


EXERCISES = {
    "beyond-unadjusted": unadjusted,
    "beyond-correction": correction,
    "beyond-mass": massive,
    "beyond-orbit": orbit,
    "beyond-swap": swap,
    "beyond-jacobian": jacobian,
}
