"""The library behind mcbook, an interactive course on Monte Carlo methods.

Each subject is a subpackage that loads on first use: ``from mcbook import mcmc``.
The public interface is what the ``__all__`` of each subpackage lists.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mcbook import (
        diagnostics,
        exercises,
        experiments,
        explorers,
        integrate,
        ising,
        markov,
        mcmc,
        perfect,
        plots,
        variates,
    )

__version__ = "0.1.0"
__all__ = [
    "MonteCarloWarning",
    "diagnostics",
    "exercises",
    "experiments",
    "explorers",
    "integrate",
    "ising",
    "markov",
    "mcmc",
    "perfect",
    "plots",
    "variates",
]


class MonteCarloWarning(UserWarning):
    """A result was computed, but there is a reason not to trust it."""


def __getattr__(name: str) -> ModuleType:
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
