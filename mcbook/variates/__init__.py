"""Independent draws: from a generator's uniform numbers to any law."""

from mcbook.variates.accept_reject import RejectionSample, rejection
from mcbook.variates.alias import AliasTable
from mcbook.variates.box_and_muller import box_muller
from mcbook.variates.cholesky import correlated_gaussians
from mcbook.variates.composition import mixture
from mcbook.variates.conditionals import conditional_inversion
from mcbook.variates.digits import root_digits
from mcbook.variates.disc import uniform_disc
from mcbook.variates.inverse_transform import inversion
from mcbook.variates.linear_congruential import congruential, has_full_period
from mcbook.variates.polar import polar_method
from mcbook.variates.rejection_table import RejectionTable
from mcbook.variates.sequential_inversion import sequential_search
from mcbook.variates.serial import serial_test
from mcbook.variates.tower import TowerTable

__all__ = [
    "AliasTable",
    "RejectionSample",
    "RejectionTable",
    "TowerTable",
    "box_muller",
    "conditional_inversion",
    "congruential",
    "correlated_gaussians",
    "has_full_period",
    "inversion",
    "mixture",
    "polar_method",
    "rejection",
    "root_digits",
    "sequential_search",
    "serial_test",
    "uniform_disc",
]
