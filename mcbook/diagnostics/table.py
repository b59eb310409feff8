"""All the diagnostics of a run, as one table."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support.names import coordinate_names
from mcbook._support.warning import ignoring
from mcbook.diagnostics.draws import as_chains
from mcbook.diagnostics.effective_size import ess, mcse
from mcbook.diagnostics.r_hat import rhat
from mcbook.typing import Floats


class Summary(dict[str, dict[str, float]]):
    """A table as ``{column: {name: value}}``, so that ``pandas.DataFrame(table)`` takes it.

    It shows each estimate to the digits that its standard error leaves meaningful.
    """

    def __init__(self, columns: Mapping[str, dict[str, float]]) -> None:
        super().__init__(columns)

    def __repr__(self) -> str:
        rows = _cells(self)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
            for row in rows
        )

    def _repr_html_(self) -> str:
        return as_html(self)


def _form(value: float, decimals: int, is_long: bool) -> str:
    """Down to that decimal place, with an exponent if the number would be long without."""
    if not is_long:
        return f"z.{max(decimals, 0)}f"
    exponent = math.floor(math.log10(abs(value))) if 0 < abs(value) < math.inf else -decimals
    return f".{min(max(decimals + exponent, 0), 16)}e"


def _cells(table: Summary) -> list[list[str]]:
    rows = [["", *table]]
    for name, error in table["mcse_mean"].items():
        size = max(abs(table["5%"][name]), abs(table["95%"][name]))
        decimals = -math.floor(math.log10(error / 2)) if 0 < error < math.inf else 3
        is_long = decimals >= 9 or size >= 1e15
        forms = {"ess_bulk": ".0f", "ess_tail": ".0f", "r_hat": ".3f"}
        row = {key: table[key][name] for key in table}
        rows.append(
            [
                name,
                *(
                    format(it, forms.get(key) or _form(it, decimals, is_long))
                    for key, it in row.items()
                ),
            ]
        )
    return rows


def as_html(table: Summary) -> str:
    """The table for a page."""
    heading, *rows = ([escape(cell) for cell in row] for row in _cells(table))
    body = "".join(
        f"<tr><th>{row[0]}</th><td>{'</td><td>'.join(row[1:])}</td></tr>" for row in rows
    )
    head = f"<tr><th>{'</th><th>'.join(heading)}</th></tr>"
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"


def _side_by_side(draws: Mapping[str, ArrayLike]) -> tuple[Floats, list[str]]:
    """The coordinates of all the quantities in one array, and a name for each."""
    parts = {name: as_chains(each) for name, each in draws.items()}
    if len(shapes := {each.shape[:2] for each in parts.values()}) != 1:
        raise ValueError(
            f"the entries of draws must have the same numbers of chains and of draws, not {shapes}"
        )
    names = [
        it for name, each in parts.items() for it in coordinate_names(each.shape[2:], str(name))
    ]
    return np.dstack([each.reshape(*each.shape[:2], -1) for each in parts.values()]), names


def summary(
    draws: ArrayLike | Mapping[str, ArrayLike], names: Sequence[str] | None = None
) -> Summary:
    """Each coordinate's mean, sd, quantiles, standard error, bulk and tail ESS, and R-hat.

    The columns have ArviZ's names. ``names`` default to those given to ``mcmc.sample``. For
    quantities computed from the draws, pass a dict, as ``{"tau": np.exp(run["log tau"])}``. A frame
    with more rows than columns is one chain, with a quantity in each column.

    >>> table = summary(np.random.default_rng(1).normal(size=(4, 1000, 2)), ["a", "b"])
    >>> list(table), round(table["sd"]["b"], 1)
    (['mean', 'sd', '5%', '50%', '95%', 'mcse_mean', 'ess_bulk', 'ess_tail', 'r_hat'], 1.0)
    """
    if hasattr(draws, "magnetization"):  # A run of the Ising model.
        draws = {name: getattr(draws, name) for name in ("energy", "magnetization")}
    frame: Any = draws
    if hasattr(frame, "columns") and len(frame) > len(frame.columns):  # A column a quantity.
        draws = dict(frame.items())
    if isinstance(draws, Mapping):
        draws, own_names = _side_by_side(draws)
        names = own_names if names is None else names
    chains = as_chains(draws)
    named = coordinate_names(
        chains.shape[2:], getattr(draws, "names", None) if names is None else names
    )
    if not chains.size:
        raise ValueError("draws is empty, so there is nothing to summarise")
    chains = chains.reshape(*chains.shape[:2], -1)
    # In units of the largest draw, no square can overflow or vanish.
    unit = np.ldexp(1.0, np.frexp(np.abs(chains).max(axis=(0, 1)))[1] - 1)
    pooled = chains.reshape(-1, len(named)) / unit
    columns: dict[str, Any] = {"r_hat": rhat(draws)}
    with ignoring():  # R-hat has already said what is wrong with the draws.
        low, middle, high = unit * np.quantile(pooled, [0.05, 0.5, 0.95], axis=0)
        columns = {
            "mean": unit * pooled.mean(axis=0),
            "sd": unit * pooled.std(axis=0, ddof=1),
            "5%": low,
            "50%": middle,
            "95%": high,
            "mcse_mean": mcse(draws),
            "ess_bulk": ess(draws),
            "ess_tail": ess(draws, "tail"),
            **columns,
        }
    return Summary(
        {
            key: dict(zip(named, np.ravel(each).tolist(), strict=True))
            for key, each in columns.items()
        }
    )
