"""Keeping a function of each state, in the place of states that are too large to keep."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcbook._support import checks, labels
from mcbook._support.compiling import own
from mcbook.typing import Floats


class Log:
    """A run's ``draws``: its states, or what ``record`` makes of each.

    A sampler fills the ``room`` for a stretch of steps, and then has it kept.
    """

    def __init__(
        self,
        steps: Any,
        start: Any,
        record: Callable[[Any], Any] | None,
        names: labels.Labels = None,
    ) -> None:
        steps, self._record, self._shape = checks.count("steps", steps), record, np.shape(start)
        self._names, first = names, start
        if record is not None:
            checks.function("record", record)
            first = self._of(start)
        checks.fits_in_memory("steps", steps * np.size(first))
        self.draws = np.empty((steps, *np.shape(first)))
        #: All the states, or if those are not kept, the latest.
        self.states = self.draws if record is None else np.empty((0, *self._shape))

    def room(self, steps: slice) -> Floats:
        """Where the states of these steps go."""
        if self._record is None:
            return self.draws[steps]
        self.states = np.empty((steps.stop - steps.start, *self._shape))
        return self.states

    def keep(self, steps: slice, states: Any) -> None:
        """Record them, if that was asked for."""
        for step, state in enumerate(states if self._record else (), steps.start):
            if (value := self._of(state)).shape != self.draws.shape[1:]:
                raise ValueError(
                    f"record gave shape {value.shape} at step {step}, and {self.draws.shape[1:]} "
                    "at the start; it must give as many numbers each time"
                )
            self.draws[step] = value

    def _of(self, state: Any) -> Floats:
        record: Any = self._record
        return checks.array("the value of record", record(labels.labelled(own(state), self._names)))
