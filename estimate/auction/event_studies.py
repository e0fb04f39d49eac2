"""The term ``i(period, treated, ref=...)`` of a formula, as fixest writes an event study."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ..._core.words import first_few
from ...errors import ParameterError
from .expressions import check, evaluate

MOST_PERIODS = 120

_MOST_LISTED = 4
_SHAPE = "Write i(month, treated, ref='2006-12'), with a label in quotes, or i(year, ref=2005)"


@dataclass(frozen=True, eq=False)
class EventStudy:
    """One term for each period but the reference: ``treated`` in that period, and 0 in the others.

    Attributes:
        period: The column of periods.
        treated: What is multiplied by each period's dummy; None for the dummy alone.
        reference: The period that the others are measured against.
    """

    period: str
    treated: ast.expr | None
    reference: str | float

    def columns(self) -> Iterator[tuple[str, bool]]:
        """Yield each column named, and whether it must hold numbers."""
        yield self.period, False
        if self.treated is not None:
            yield from check(self.treated)

    def treated_in(self, rows: pd.DataFrame) -> pd.Series:
        """Return each row's value of ``treated``."""
        if self.treated is None:
            return pd.Series(1.0, index=rows.index)
        return evaluate(self.treated, rows)

    def terms(self, periods: pd.Series, treated: pd.Series) -> dict[str, str | None]:
        """Return the name of each period's term, in order. The reference has None."""
        labels = _in_order(periods)
        if len(labels) > MOST_PERIODS:
            cause = f"{self.period} has {len(labels):,} values, and i() takes {MOST_PERIODS}"
            raise ParameterError(cause, "Use a longer period, or fewer of them with `subset=`")
        reference = self._reference_among(labels)
        if not treated[as_labels(periods) == reference].any():
            raise ParameterError(
                f"no row of the reference period {reference!r} is treated",
                "Mark the treated group in every period, before its treatment too",
            )
        suffix = "" if self.treated is None else f":{ast.unparse(self.treated)}"
        return {
            label: None if label == reference else f"{self.period}::{label}{suffix}"
            for label in labels
        }

    def _reference_among(self, labels: list[str]) -> str:
        wanted = _label(self.reference)
        if wanted not in labels:
            choices = first_few(labels, _MOST_LISTED)
            if len(labels) > _MOST_LISTED:
                choices += f", up to {labels[-1]}"
            raise ParameterError(
                f"the reference {wanted!r} is no value of {self.period} in the rows used",
                f"Choose from {choices}, and put a date in quotes",
            )
        return wanted


def event_study_of(node: ast.expr) -> EventStudy | None:
    """Return the event study if the expression is a call of ``i``."""
    match node:
        case ast.Call(
            func=ast.Name(id="i"),
            args=[ast.Name(id=period), *treated],
            keywords=[ast.keyword(arg="ref", value=reference)],
        ) if len(treated) <= 1:
            return EventStudy(period, treated[0] if treated else None, _literal(reference))
        case ast.Call(func=ast.Name(id="i")):
            raise ParameterError(f"{ast.unparse(node)!r} is not an event study", _SHAPE)
    return None


def as_labels(periods: pd.Series) -> pd.Series:
    """Return the periods as text, with a whole number as ``-1`` however it was stored."""
    categories = periods.astype("category")
    return categories.map({value: _label(value) for value in categories.cat.categories})


def _literal(node: ast.expr) -> str | float:
    match node:
        case ast.Constant(value=str() | int() | float() as value):
            return value
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as value)):
            return -value
    raise ParameterError(f"the reference {ast.unparse(node)!r} is no label or number", _SHAPE)


def _label(value: object) -> str:
    return str(value).removesuffix(".0")


def _in_order(periods: pd.Series) -> list[str]:
    """Return the distinct labels: auctions in order of time, numbers by size, and text by text."""
    kind = periods.dtype
    if isinstance(kind, pd.CategoricalDtype) and kind.ordered:
        return [_label(label) for label in periods.cat.remove_unused_categories().cat.categories]
    labels = sorted({_label(value) for value in periods.unique()})
    are_numbers = pd.to_numeric(pd.Series(labels), errors="coerce").notna().all()
    return sorted(labels, key=float) if are_numbers else labels
