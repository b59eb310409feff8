"""The library's one kind of warning, and a way to ignore warnings that is safe among threads."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress


class MonteCarloWarning(UserWarning):
    """A result was computed, but there is a reason not to trust it."""

    __module__ = "mcbook"


@contextmanager
def ignoring(category: type[Warning] = Warning) -> Iterator[None]:
    """Ignore these warnings, in this thread alone.

    A kernel handles a slider in one thread while it runs a cell in another. If both used
    ``warnings.catch_warnings``, the one that ended last would put the other's filter back for good.
    The filter here matches nothing once the block has ended, whoever puts it back.
    """
    threads = {threading.get_ident()}

    class Matcher(type):
        def __subclasscheck__(cls, given: type) -> bool:
            return threading.get_ident() in threads and issubclass(given, category)

    class Ignored(Warning, metaclass=Matcher):
        pass

    warnings.simplefilter("ignore", Ignored)
    try:
        yield
    finally:
        threads.clear()
        with suppress(ValueError):
            warnings.filters.remove(("ignore", None, Ignored, None, 0))  # type: ignore[attr-defined]
