"""Expectations and integrals, with error bars.

An integrand takes an array of points, of shape (n,) or (n, dim), and gives one value for each.
One that is written for a single point is called point by point instead. Every method works in
batches, so its memory does not grow with ``size``.
"""

from mcbook.integrate.antithetic_variates import antithetic
from mcbook.integrate.control_variates import control_variate
from mcbook.integrate.discrepancy import star_discrepancy, worst_box
from mcbook.integrate.estimate import Estimate, ImportanceEstimate
from mcbook.integrate.halton_sequence import halton
from mcbook.integrate.importance_sampling import importance
from mcbook.integrate.plain_monte_carlo import monte_carlo
from mcbook.integrate.quadrature_rules import composite_rule, quadrature
from mcbook.integrate.randomised_qmc import quasi_monte_carlo
from mcbook.integrate.stratification import stratified
from mcbook.integrate.whole_paths import replicate

__all__ = [
    "Estimate",
    "ImportanceEstimate",
    "antithetic",
    "composite_rule",
    "control_variate",
    "halton",
    "importance",
    "monte_carlo",
    "quadrature",
    "quasi_monte_carlo",
    "replicate",
    "star_discrepancy",
    "stratified",
    "worst_box",
]
