"""Exercises that ask for a random function, judged by the law of what it returns.

The test is the Dvoretzky-Kiefer-Wolfowitz inequality, which is exact at every sample size and for
every law, with atoms or without. It refuses independent draws from the right law with probability
at most LEVEL. An exercise has fewer than twenty trials, and each is judged at no more than three
fixed sizes, and by two tests of independence at the same level. So a right answer is refused less
than once in 10,000 checks, however it spends its random numbers.
"""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, Unpack

import numpy as np
from scipy import stats

from mcbook.exercises import differences, pacing
from mcbook.exercises.answer_digest import rounded
from mcbook.exercises.exercise import Declaration, Exercise, Slips, wrong_answers
from mcbook.exercises.time_limit import SECONDS_ALLOWED
from mcbook.exercises.trials import Trial
from mcbook.exercises.verdict import Fault
from mcbook.plots.figures import compare, compare_distributions
from mcbook.plots.style import WRONG
from mcbook.typing import Floats, Law

LEVEL = 1e-6
MOST_TRIALS = 19
#: The multiples of its size at which a trial is judged, for as long as it is in doubt.
LOOKS = (1, 4, 16)
#: Each trial is tested at each look, and twice for independence.
TESTS_IN_A_TRIAL = len(LOOKS) + 2
#: A sample is in doubt if it would be refused at this level.
_DOUBT = 0.2


def _band(size: float, level: float = LEVEL) -> float:
    return math.sqrt(math.log(2 / level) / (2 * size))


def fits(sample: Floats, law: Law, level: float = LEVEL) -> bool:
    """Whether the sample's distribution function stays close enough to the law's."""
    points, counts = np.unique(sample, return_counts=True)
    up_to = np.cumsum(counts) / len(sample)
    # The slack keeps a rounding error from moving a draw to the wrong side of an atom.
    slack = 1e-9 * np.maximum(np.abs(points), 1e-3)
    above = up_to - law.cdf(points + slack)
    below = law.cdf(points - slack) - (up_to - counts / len(sample))
    return bool(max(above.max(), below.max()) <= _band(len(sample), level))


def _run(trial: Trial, answer: Any, rng: np.random.Generator) -> Floats:
    pacing.current().task = trial.subject
    return trial.experiment(answer, rng)


def _closer_look(
    trial: Trial, sample: Floats, answer: Any, rng: np.random.Generator, deadline: float
) -> Floats:
    """The sample, enlarged for as long as it is in doubt, and a slow answer leaves the time."""
    parts = [sample]
    for size in LOOKS[1:]:
        if fits(sample, trial.law, _DOUBT) or not fits(sample, trial.law):
            break
        while len(parts) < size and time.thread_time() < deadline:
            parts.append(_run(trial, answer, rng))
        if len(parts) == size:
            sample = np.concatenate(parts)
    return sample


def _impossible(sample: Floats, law: Law) -> Floats:
    if hasattr(law, "pmf"):
        return np.extract(law.pmf(sample.round(9)) == 0, sample)
    low, high = law.support() if hasattr(law, "support") else (-np.inf, np.inf)
    return np.extract((sample < low - 1e-9) | (sample > high + 1e-9), sample)


def _is_wrong(trial: Trial, sample: Floats) -> bool:
    return bool(_impossible(sample, trial.law).size) or not fits(sample, trial.law)


def _finding(trial: Trial, sample: Floats) -> str:
    """What is wrong with a sample that is."""
    impossible, how = _impossible(sample, trial.law), differences.of_law(sample, trial.law)
    if impossible.size:
        return f"The value {impossible[0]:.4g} is impossible for {trial.subject}. {how}"
    return f"The law of {trial.subject} is not the exact one. {how}"


def _pictured(trial: Trial, sample: Floats, message: str, mistake: str = "") -> Fault:
    has_density = hasattr(trial.law, "pdf") or hasattr(trial.law, "pmf")
    picture = (compare if has_density else compare_distributions)(
        sample, trial.law, trial.label, WRONG
    )
    caption = f" The picture shows {trial.subject}." if mistake else ""
    return Fault(message + caption, picture, mistake)


def _resemblance(pairs: Iterable[tuple[Floats, Floats | None]]) -> float:
    """How far an answer's samples are from a slip's, in units of what chance allows."""
    distances = []
    for sample, theirs in pairs:
        if theirs is None:
            return math.inf
        gap = stats.ks_2samp(sample.round(9), theirs.round(9), method="asymp").statistic
        distances.append(gap / _band(1 / (1 / len(sample) + 1 / len(theirs))))
        if distances[-1] > 1:
            break
    return float(max(distances))


def simulation(
    reference: Callable[..., Any],
    *,
    trials: Callable[[], Sequence[Trial]],
    right: str,
    slips: Slips,
    inspection: Callable[[Any, np.random.Generator], None] | None = None,
    **declared: Unpack[Declaration],
) -> Exercise:
    """A random function, judged by the law of what it returns.

    ``reference`` is a right answer. ``trials`` makes at most 19 Trials, when they are needed.

    ``inspection`` looks first for faults that need no statistics. An answer that fails a trial is
    told the message of the slip whose output it resembles in all of them, if there is one.
    """

    kept: dict[tuple[str, int, str], Floats] = {}

    def of_slip(name: str, k: int, trial: Trial) -> Floats | None:
        """A slip's sample in trial k. It is drawn once, so a second attempt is judged sooner."""
        if (key := (name, k, trial.subject)) not in kept:
            with suppress(Fault):
                own = np.random.default_rng([k, *name.encode()])
                kept[key] = trial.experiment(slips[name][0], own)
        return kept.get(key)

    def judge(answer: Any, rng: np.random.Generator) -> str:
        deadline = time.thread_time() + SECONDS_ALLOWED / 3
        planned = trials()
        if len(planned) > MOST_TRIALS:
            raise ValueError(f"an exercise may have {MOST_TRIALS} trials, not {len(planned)}")
        pacing.current().seconds = pacing.SECONDS_FOR_TRIALS / max(len(planned), 1)
        if inspection:
            inspection(answer, rng)
        given = [_run(trial, answer, rng) for trial in planned]
        pairs = list(zip(planned, given, strict=True))
        for trial, sample in pairs:
            if _is_wrong(trial, sample):
                # The trial that failed goes first, since it is the likeliest to rule a slip out.
                order = sorted(range(len(planned)), key=lambda k: planned[k] is not trial)
                distances = {
                    name: _resemblance((given[k], of_slip(name, k, planned[k])) for k in order)
                    for name in slips
                }
                nearest = min(distances, key=distances.__getitem__, default="")
                if nearest and distances[nearest] <= 1:
                    raise _pictured(trial, sample, slips[nearest][1], nearest)
                raise _pictured(trial, sample, _finding(trial, sample))
        for trial, sample in pairs:
            if how := differences.of_order(sample, LEVEL):
                raise Fault(
                    f"The law of {trial.subject} is right, but the draws are not independent: "
                    f"{how}. Each needs its own random numbers, and none may be sorted or grouped.",
                    mistake="gives dependent draws",
                )
        for trial, first in pairs:
            if _is_wrong(trial, sample := _closer_look(trial, first, answer, rng, deadline)):
                slight = f"The error is slight, and took {len(sample):,} draws to see."
                raise _pictured(trial, sample, f"{_finding(trial, sample)} {slight}")
        return right

    def terms() -> list[Any]:
        laws = [rounded(trial.law.cdf(np.sinh(np.linspace(-7, 8, 40))), 1e-4) for trial in trials()]
        return [inspection is not None, *laws]

    parts: dict[str, Any] = {"reference": reference, "mistakes": wrong_answers(slips)}
    made = Exercise(kind="simulation", judge=judge, terms=terms, **parts, **declared)
    return made.changed(judged_by=(trials, inspection))
