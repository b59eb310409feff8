"""One way to draw from the many kinds of frozen scipy distribution."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks
from mcbook.typing import Floats, Law


def open_uniforms(rng: np.random.Generator, shape: Any) -> Floats:
    """Uniforms that are never 0 or 1, where a quantile may be infinite, and nor is 1 - u."""
    return np.asarray(np.maximum(rng.random(shape), 2.0**-53))


def running_sums(laws: Floats) -> Floats:
    """Cumulative probabilities that end on exactly 1, so that no uniform can fall beyond them."""
    sums = np.cumsum(laws, axis=-1)
    sums /= sums[..., -1:]
    return sums


def wrapped(angles: Floats) -> Floats:
    """The same angles between -π and π, where scipy draws them."""
    return np.asarray((angles + np.pi) % (2 * np.pi) - np.pi)


class _Newer:
    """One of scipy's newer laws, such as ``stats.Normal()``, under a frozen one's names.

    Each of those has both a ``pdf`` and a ``pmf``, of which only one means anything.
    """

    def __init__(self, law: Any) -> None:
        self._law, self.cdf, self.ppf, self.support = law, law.cdf, law.icdf, law.support
        self._is_discrete = any("Discrete" in kind.__name__ for kind in type(law).__mro__)
        if self._is_discrete:
            self.pmf, self.logpmf = law.pmf, law.logpmf
            # Between its atoms, scipy's distribution function is not a step.
            self.cdf = lambda x: law.cdf(np.floor(x))
        else:
            self.pdf, self.logpdf = law.pdf, law.logpdf

    def rvs(self, size: tuple[int, ...] = (), random_state: Any = None) -> Any:
        points = self._law.sample(size[:1], rng=random_state)
        return np.asarray(points, np.int64) if self._is_discrete else points


class _Product:
    """Independent laws as one, whose points have the coordinates of each in turn."""

    def __init__(self, parts: "list[Source]") -> None:
        self.parts, self._cuts = parts, np.cumsum([each.width for each in parts])[:-1]

    def rvs(self, size: int | None = None, random_state: Any = None) -> Any:
        rng, count = np.random.default_rng(random_state), 1 if size is None else size
        points = np.hstack([it.draw(count, rng).reshape(count, it.width) for it in self.parts])
        return points[0] if size is None else points

    def logpdf(self, points: NDArray[Any]) -> Any:
        pieces = zip(self.parts, np.split(points, self._cuts, axis=1), strict=True)
        return sum(law.log_density(each.reshape(-1, *law.shape)) for law, each in pieces)


def frozen(law: Law) -> Law:
    """A law of either of scipy's kinds, as the older kind. Anything else is passed on."""
    return _Newer(law) if hasattr(law, "icdf") and not isinstance(law, type) else law


def _family(law: Law) -> str:
    kind = getattr(law, "dist", None)
    return kind.name if kind and type(kind).__module__.startswith("scipy.") else ""


class Source:
    """A law whose points come as an array of shape (n,) or (n, dim).

    It may be univariate, multivariate, or univariate with a list for a parameter, as in
    ``stats.uniform([0, 0], [1, 2])``, which stands for independent coordinates. So does a list of
    laws, which are its ``parts``. ``family`` is a frozen law's name in scipy, or empty.
    """

    def __init__(self, name: str, law: Law) -> None:
        self.parts: list[Source] = [self]
        if isinstance(law, list | tuple) and law:
            law = _Product([Source(name, each) for each in law])
            self.parts = [part for each in law.parts for part in each.parts]
        self._name, self._law = name, (law := frozen(law))
        try:
            with np.errstate(all="ignore"):  # A draw of a very vague law may be infinite.
                self.shape: tuple[int, ...] = np.shape(law.rvs(random_state=0))
        except (AttributeError, TypeError):
            raise TypeError(
                f"{name} must be a frozen scipy.stats distribution, such as stats.gamma(3) or "
                f"stats.Normal(), not {checks.brief(law)}"
            ) from None
        self._by_coordinate = hasattr(law, "ppf")
        self._is_dirichlet = type(law).__name__ == "dirichlet_frozen"
        if self._is_dirichlet:
            self.shape = self.shape[1:]
        self.width = int(np.prod(self.shape))
        self.family = "dirichlet" if self._is_dirichlet else _family(law)

    def parameters(self) -> list[Floats]:
        """The family's shape parameters, loc and scale, each with a value for every coordinate."""
        if self._is_dirichlet:
            return [self._law.alpha]
        names = [*(self._law.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0, "scale": 1} | dict(zip(names, self._law.args, strict=False))
        values = (np.asarray((given | self._law.kwds)[name], np.float64) for name in names)
        return [np.broadcast_to(each, self.shape or each.shape).ravel() for each in values]

    @property
    def has_density(self) -> bool:
        """Whether none of its coordinates is discrete."""
        return not any(hasattr(each._law, "logpmf") for each in self.parts)  # noqa: SLF001

    def bounds(self) -> tuple[Floats, Floats]:
        """The ends of each coordinate's support, which are infinite if the law does not say."""
        ends = self._law.support() if self._by_coordinate else (-np.inf, np.inf)
        low, high = (np.broadcast_to(it, self.shape or 1).ravel().astype(np.float64) for it in ends)
        return low, high

    def draw(self, count: int, rng: np.random.Generator) -> NDArray[Any]:
        """That many independent points."""
        size = (count, *self.shape) if self._by_coordinate else count
        with np.errstate(all="ignore"):
            return np.reshape(self._law.rvs(size=size, random_state=rng), (count, *self.shape))

    def log_density(self, points: NDArray[Any]) -> Floats:
        """The logarithm of the density, or of the probability, at each point."""
        method = self._law.logpmf if hasattr(self._law, "logpmf") else self._law.logpdf
        # Unlike every other law, scipy's Dirichlet wants its points in columns.
        terms = method(points.T if self._is_dirichlet else points)
        return np.asarray(np.reshape(terms, (len(points), -1)).sum(axis=1))

    def quantile(self, uniforms: Floats) -> Floats:
        """The points that these uniforms give by inversion, coordinate by coordinate."""
        if not self._by_coordinate:
            raise TypeError(
                f"{self._name} must have a quantile function; for several dimensions give "
                "independent coordinates, as in stats.norm([0, 0], [1, 1])"
            )
        return np.asarray(self._law.ppf(uniforms))
