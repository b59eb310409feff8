"""A Bayesian model as it is given: priors by name, and a likelihood that takes those names."""

import inspect
import itertools
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from mcbook._support import checks, labels
from mcbook._support.guard import Guard, raise_if_overflow
from mcbook._support.laws import Source, wrapped
from mcbook._support.names import coordinate_names
from mcbook.typing import Floats, Law

_FOR_A_PROBABILITY = "stats.beta for a probability"
_FOR_A_SCALE = f"stats.halfnorm or stats.gamma for a scale or a rate, and {_FOR_A_PROBABILITY}"
_JOINT_LAWS = ("dirichlet_frozen", "multivariate_normal_frozen", "multivariate_t_frozen")


class Priors:
    """Independent priors as one ``law``, whose points have the coordinates of each in turn."""

    def __init__(self, priors: Mapping[str, Law]) -> None:
        if not isinstance(priors, Mapping) or not priors:
            raise TypeError(
                'priors must give each parameter a law, as in {"mu": stats.norm(0, 5)}, not '
                f"{checks.brief(priors)}"
            )
        self.shapes = {name: _shape(name, law) for name, law in priors.items()}
        self.law = Source("priors", list(priors.values()))
        self.names = tuple(
            it for name, shape in self.shapes.items() for it in coordinate_names(shape, name)
        )
        ends = itertools.accumulate(map(math.prod, self.shapes.values()), initial=0)
        self._places = list(zip(self.shapes.items(), itertools.pairwise(ends), strict=True))

    def named(self, point: Floats) -> dict[str, Any]:
        """A point's parameters, each a number or an array of its prior's shape."""
        return {
            name: point[first:last].reshape(shape).copy() if shape else point[first]
            for (name, shape), (first, last) in self._places
        }

    def in_order(self, role: str, value: Any) -> Any:
        """Values by name as an array, in the order of the coordinates. Others are passed on.

        The names are those of the priors or of their coordinates. One number may stand for a whole
        vector, and a frame is a covariance matrix.
        """
        if np.ndim(value) == 2 and hasattr(value, "iloc"):
            matrix, given = labels.square(role, value, self.names)
            if given and given not in (self.names, tuple(range(len(given)))):
                raise ValueError(f"{role} has the labels {given}, but the priors {self.names}")
            return matrix
        if (given := labels.split(role, value)[1]) is None:
            return value
        if set(given) == set(self.names):
            return labels.ordered(role, value, self.names, "the priors'")
        values = labels.ordered(role, value, tuple(self.shapes), "the priors'")
        pieces = []
        for (name, shape), each in zip(self.shapes.items(), values, strict=True):
            if np.size(each) not in (1, math.prod(shape)):
                raise ValueError(f"{role}[{name!r}] must be a number, or have the shape {shape}")
            pieces.append(np.broadcast_to(np.ravel(each), math.prod(shape)))
        return np.concatenate(pieces)

    def folded(self, rows: Floats) -> Floats:
        """The rows with each angle put on its circle, and each vector of shares summing to 1."""
        pieces = self._pieces(rows)
        for k, (law, x) in enumerate(zip(self.law.parts, pieces, strict=True)):
            if law.family == "vonmises":
                pieces[k] = wrapped(x)
            elif law.family == "dirichlet":
                pieces[k] = x + (1 - x.sum(axis=1, keepdims=True)) / law.width
        return np.hstack(pieces)

    def log_density(self, point: Floats) -> float:
        """At one point. It is -inf outside the support, even where scipy would raise an error."""
        pieces = zip(self.law.parts, self._pieces(point[None]), strict=True)
        if any(law.family == "dirichlet" and x.min() <= 0 for law, x in pieces):
            return -math.inf
        return float(self.law.log_density(point[None])[0])

    def _pieces(self, rows: Floats) -> list[Floats]:
        return np.split(rows, np.cumsum([each.width for each in self.law.parts])[:-1], axis=1)

    def written(self, point: Floats) -> str:
        """The same in words."""
        pairs = (
            (name, checks.brief(np.vectorize(_rounded)(it)))
            for name, it in self.named(point).items()
        )
        return ", ".join(f"{name} = {value}" for name, value in pairs)

    def check_parameters(self, role: str, function: Callable[..., Any]) -> None:
        """Refuse a function that cannot be called with these names."""
        checks.function(role, function)
        try:
            with suppress(ValueError):  # Some functions have no signature to read.
                inspect.signature(function).bind(**self.shapes)
        except TypeError as error:
            raise TypeError(
                f"{role} must take the priors' names as its parameters, as in "
                f"def {role}({', '.join(self.shapes)}): {error}"
            ) from None


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def _shape(name: Any, law: Any) -> tuple[int, ...]:
    """The shape of the law's points, or an error that says in what way it is no prior."""
    if not isinstance(name, str) or not name:
        raise TypeError(f"the keys of priors must be the parameters' names, not {name!r}")
    role = f"the prior of {name}"
    if callable(law):
        raise TypeError(
            f"{role} must be a law with its parameters given, such as stats.norm(0, 5), not a "
            "function or a family of laws. If it depends on other parameters, give a standard "
            "one, z, and write mu + tau * z in the likelihood"
        )
    try:
        source = Source(role, law)
    except ValueError as error:
        raise ValueError(
            f"{role} has parameters that are not allowed, such as a scale that is not positive: "
            f"{str(error).partition('.')[0]}"
        ) from None
    if not source.has_density:
        raise ValueError(
            f"{role} is discrete, but must have a density; sum that parameter out in the "
            "likelihood, or use mcmc.gibbs"
        )
    is_known = hasattr(law, "ppf") or hasattr(law, "icdf") or type(law).__name__ in _JOINT_LAWS
    if not (is_known or isinstance(law, list | tuple)):
        raise TypeError(
            f"{role} must be a law on the line, or a multivariate Gaussian, Student or Dirichlet "
            f"law, not {type(law).__name__}"
        )
    if not source.width or np.isnan(source.draw(2, np.random.default_rng(0))).any():
        raise ValueError(f"{role} has parameters that are missing (NaN), empty or not allowed")
    with np.errstate(all="ignore"):
        return np.shape(law.ppf(0.5)) if hasattr(law, "ppf") else source.shape


class Model:
    """``priors``, with a ``log_likelihood`` of their points. It names the reason for a NaN."""

    def __init__(self, log_likelihood: Callable[..., Any], priors: Mapping[str, Law]) -> None:
        self.priors, self._function = Priors(priors), log_likelihood
        self.priors.check_parameters("log_likelihood", log_likelihood)
        self._guard = Guard(self._by_name)
        self._call = self._guard.call

    def _by_name(self, point: Floats) -> float:
        if math.isnan(value := _one_number(self._function(**self.priors.named(point)))):
            raise_if_overflow(lambda: self._function(**self.priors.named(point)))
        return value

    def cut_off(self, points: Floats) -> str:
        """What to warn of, if the likelihood overflows right beside these draws."""

        def where_allowed(point: Floats) -> None:
            if self.priors.log_density(point := self.priors.folded(point[None])[0]) > -math.inf:
                self._by_name(point)

        if not self._guard.has_overflowed:
            return ""
        return Guard(where_allowed).cut_off(points, "log_likelihood")

    def log_likelihood(self, point: Floats) -> float:
        """At one point. It is a number, or -inf."""
        if (value := self._call(point)) < math.inf:
            return float(value)
        # Rounding can put a point on the edge of its prior, as a probability at exactly 1.
        low, high = np.hstack([each.bounds() for each in self.priors.law.parts])
        inside = np.clip(point, np.nextafter(low, high) + 1e-300, np.nextafter(high, low) - 1e-300)
        if (inside != point).any() and (nearby := self._call(inside)) < math.inf:
            return float(nearby)
        raise ValueError(
            f"log_likelihood is {value} at {self.priors.written(point)}. {self._reason()}"
        )

    def at_each(self, points: Floats) -> Floats:
        """At each row."""
        with np.errstate(all="ignore"):
            return np.array([self.log_likelihood(point) for point in points])

    def starts(self) -> tuple[Floats, Floats]:
        """The priors' medians and some draws, with their log-likelihoods.

        Rounding may spoil a few that are far out, which count as impossible. A fault in the data
        or in a prior is an error.
        """
        points, values = self._survey()
        is_bad = ~(values < math.inf)
        if is_bad.all() or (is_bad.any() and self._culprit(points, is_bad)):
            self.log_likelihood(points[is_bad.argmax()])
        return points, np.where(is_bad, -math.inf, values)

    def _survey(self) -> tuple[Floats, Floats]:
        points = self.priors.law.draw(200, np.random.default_rng(0))
        points[0] = np.sort(points, axis=0)[100] if self._has_no_simplex() else points[0]
        with np.errstate(all="ignore"):
            return points, np.array([self._call(point) for point in points])

    def _has_no_simplex(self) -> bool:
        return all(each.family != "dirichlet" for each in self.priors.law.parts)

    def _culprit(self, points: Floats, is_bad: Any) -> str:
        """A parameter that makes the likelihood fail just as it passes below 0, or above 1."""

        def fails(k: int, value: float) -> list[bool]:
            trials = points[~is_bad][:10]
            trials[:, k] = value
            with np.errstate(all="ignore"):
                return [not self._call(point) < math.inf for point in trials]

        for k, (name, values) in enumerate(zip(self.priors.names, points.T, strict=True)):
            for words, edge, way in [("below 0", 0, -1), ("above 1", 1, 1)]:
                is_out = way * (values - edge) > 0
                if not (is_out.any() and is_bad[is_out].all() and not is_out.all()):
                    continue
                if all(fails(k, edge + way * 1e-6)) and not any(fails(k, edge - way * 1e-6)):
                    kind = _FOR_A_PROBABILITY if edge else _FOR_A_SCALE
                    return (
                        f"The prior of {name} allows values {words}, and the likelihood does not: "
                        f"choose a prior of the right kind, such as {kind}"
                    )
        return ""

    def _reason(self) -> str:
        points, values = self._survey()
        if (is_bad := ~(values < math.inf)).all():
            if found := _missing(self._function):
                return f"Some data are missing: {found}. Leave those rows out, or model them"
            return "So it is everywhere: are some data missing (NaN), or impossible in this model?"
        if culprit := self._culprit(points, is_bad):
            return culprit
        return (
            "Does a prior allow values that the model does not? If rounding is to blame, work with "
            "logarithms throughout, as special.log_expit does"
        )


def _one_number(value: Any) -> float:
    if isinstance(value, float):
        return value
    if (values := checks.array("the value of log_likelihood", value)).size != 1:
        raise ValueError(
            f"log_likelihood must return one number, not shape {values.shape}; add up the terms "
            "of the data with sum"
        )
    return float(values.item())


def _missing(function: Callable[..., Any]) -> str:
    """Which of the arrays that a function uses has a NaN, if that can be seen."""
    with suppress(TypeError, ValueError):
        used = inspect.getclosurevars(function)
        for name, value in {**used.globals, **used.nonlocals}.items():
            with suppress(TypeError, ValueError):
                if (gaps := np.isnan(np.asarray(value, np.float64))).ndim and gaps.any():
                    return f"{name} is NaN in {gaps.sum():,} of its {gaps.size:,} entries"
    return ""
