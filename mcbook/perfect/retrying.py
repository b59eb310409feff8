"""Making it safe to run an exact sampler again, after its limit or an interrupt has stopped it.

A run that is abandoned and begun afresh favours the quick samples, which is a bias (section 13.4
of the course). So a run that is stopped gives its random numbers back, and the next call reads the
same ones. With a higher limit, that call returns just what an unlimited one would have.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

Sampler = TypeVar("Sampler", bound=Callable[..., Any])


def same_draws_on_retry(sampler: Sampler) -> Sampler:
    """If the sampler is stopped, rewind its generator, and if ``rng`` was None keep that one."""
    unfinished = list[np.random.Generator]()

    @wraps(sampler)
    def call(*arguments: Any, rng: Any = None, **keywords: Any) -> Any:
        is_retry = rng is None and unfinished
        generator = unfinished.pop() if is_retry else np.random.default_rng(rng)
        before = generator.bit_generator.state
        try:
            return sampler(*arguments, rng=generator, **keywords)
        except (RuntimeError, KeyboardInterrupt):
            generator.bit_generator.state = before
            if rng is None:
                unfinished.append(generator)
            raise

    return cast(Sampler, call)
