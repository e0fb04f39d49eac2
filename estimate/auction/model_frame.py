"""A formula applied to a sample: the rows that it keeps, and a column of numbers for each term.

formulaic codes the dummies and interactions, but is only ever given columns to look up.
``expressions`` does the arithmetic.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...errors import ParameterError
from .design import CONSTANT
from .event_studies import EventStudy, as_labels
from .expressions import category_of, evaluate
from .formulas import ONE, Formula, Term, check_instruments, check_size

_LABELS_THAT_ARE_NUMBERS = ("year",)
_MOST_CELLS = 100_000_000  # rows x terms: 0.8 GB, of which a fit needs several copies


@dataclass(frozen=True, eq=False)
class ModelFrame:
    """The numbers that a formula stands for.

    Attributes:
        rows: The rows that have every value, with the outcome and a column for each term.
        rows_outside: How many rows the subset leaves out.
        terms: The terms that are not instrumented, the constant and an event study's among them.
        instrumented: The terms that are.
        instruments: Their instruments.
        event_terms: For an event study, each period's term, in order. The reference has none.
    """

    rows: pd.DataFrame
    rows_outside: int
    terms: list[str] = field(default_factory=list)
    instrumented: list[str] = field(default_factory=list)
    instruments: list[str] = field(default_factory=list)
    event_terms: dict[str, str | None] = field(default_factory=dict)


def model_frame(formula: Formula, sample: pd.DataFrame, rows_are: str) -> ModelFrame:
    """Apply a formula, its subset and its weights to a sample that has their columns."""
    _check_types(formula, sample)
    inside, rows_outside = _subset(formula, sample, rows_are)
    values = _factor_values(formula, _with_weight(formula, inside))
    rows = sample.loc[values.index]
    if formula.weights:
        rows = rows.astype({formula.weights: "float64"})
    if rows.empty:
        return ModelFrame(rows.assign(**{formula.outcome: values[formula.outcome]}), rows_outside)

    with formula.naming():
        _check_width(formula, values)
        controls = _coded(formula.terms, values)
        instrumented = _coded([ONE, *formula.instrumented], values).drop(columns=CONSTANT)
        instruments = _coded([ONE, *formula.instruments], values).drop(columns=CONSTANT)
        check_instruments(instrumented.shape[1], instruments.shape[1])
        event_terms, events = _event_columns(formula.event_study, rows)

    constant = controls.filter([] if formula.effects else [CONSTANT])
    controls = controls.drop(columns=CONSTANT, errors="ignore")
    # An event study comes before the controls, so that a collinear control cannot move its zero.
    terms = pd.concat([constant, events, controls], axis="columns")
    numbers = pd.concat([values[formula.outcome], terms, instrumented, instruments], axis="columns")
    return ModelFrame(
        rows=rows.drop(columns=numbers.columns, errors="ignore").join(numbers),
        rows_outside=rows_outside,
        terms=terms.columns.tolist(),
        instrumented=instrumented.columns.tolist(),
        instruments=instruments.columns.tolist(),
        event_terms=event_terms,
    )


def _check_types(formula: Formula, sample: pd.DataFrame) -> None:
    for name, needs_numbers in formula.columns.items():
        column = sample[name]
        has_numbers = pd.api.types.is_numeric_dtype(column) or name in _LABELS_THAT_ARE_NUMBERS
        with formula.naming(name):
            if len(column) and column.isna().all():
                cause = f"the column {name!r} has no value for these auctions"
                raise ParameterError(cause, "Leave it out")
            if len(column) and needs_numbers and not has_numbers:
                example = str(column.dropna().iloc[0])
                remedy = f"Compare it with a label in quotes, as in {name} == {example!r}"
                if name in formula.own_columns:
                    remedy = f"Write C({name}) for its dummies, or put it after | as a fixed effect"
                elif name == formula.weights:
                    remedy = "Name a column of numbers"
                raise ParameterError(f"the column {name!r} holds text, not numbers", remedy)


def _subset(formula: Formula, sample: pd.DataFrame, rows_are: str) -> tuple[pd.DataFrame, int]:
    """Return the rows for which the condition holds, and count those for which it fails."""
    if formula.condition is None or sample.empty:
        return sample, 0
    holds = evaluate(formula.condition, sample)
    place = f"subset {formula.subset!r}"
    if not holds.dropna().isin([0, 1]).all():
        remedy = "Compare it with something, as in mw > 10"
        raise ParameterError("it is a number, not a condition", remedy, place=place)
    if not (holds == 1).any():
        remedy = "Check its numbers, and the spelling of its labels"
        if rows_are == "low bids":
            remedy += ". For offers at or above the price too, name offer_price in the formula"
        cause = f"it holds in none of the {len(sample):,} rows of {rows_are}"
        raise ParameterError(cause, remedy, place=place, code="empty-subset")
    return sample[holds == 1], int((holds == 0).sum())


def _with_weight(formula: Formula, sample: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that have a weight above zero, and refuse a weight below it."""
    if not formula.weights or sample.empty:
        return sample
    weights = sample[formula.weights].astype("float64")
    place = f"weights {formula.weights!r}"
    wrong = weights[(weights < 0) | (weights == math.inf)]
    if len(wrong):
        auction = sample["auction"][wrong.index[0]]
        raise ParameterError(
            f"a weight is {wrong.iloc[0]:g} in auction {auction!r}, and {len(wrong):,} in all are "
            "negative or infinite",
            "Weight by a column that is never negative, or leave those rows out with `subset=`",
            place=place,
            code="negative-weight",
        )
    if not (weights > 0).any():
        raise ParameterError("no row has a weight above zero", "Name another column", place=place)
    return sample[weights > 0]


def _factor_values(formula: Formula, sample: pd.DataFrame) -> pd.DataFrame:
    """Return the value of each factor, on the rows that have them all."""
    values = {}
    for name, tree in formula.factors.items():
        category = category_of(tree)
        values[name] = sample[category].astype("category") if category else evaluate(tree, sample)
    complete = sample[list(formula.own_columns)].notna().all(axis="columns")
    if formula.event_study:
        complete &= formula.event_study.treated_in(sample).notna()
    rows = pd.DataFrame(values)[complete].dropna()
    for name, column in rows.select_dtypes("category").items():
        used = column.cat.remove_unused_categories()
        rows[name] = used.cat.reorder_categories(sorted(used.cat.categories))
    return rows


def _check_width(formula: Formula, values: pd.DataFrame) -> None:
    levels = values.select_dtypes("category").nunique()
    terms = [*formula.terms, *formula.instrumented, *formula.instruments]
    width = sum(math.prod(int(levels.get(name, 1)) for name in term) for term in terms)
    check_size(width)
    _check_cells(len(values), width)


def _check_cells(rows: int, terms: int) -> None:
    if rows * terms > _MOST_CELLS:
        cause = f"{terms:,} terms on {rows:,} rows are more than {_MOST_CELLS:,} values"
        raise ParameterError(cause, "Use fewer terms, or fewer rows with `subset=`")


def _coded(terms: Sequence[Term], values: pd.DataFrame) -> pd.DataFrame:
    """Return a column for each term, or several where it has dummies."""
    from formulaic import SimpleFormula
    from formulaic.parser import types

    if all(term == ONE for term in terms):
        return pd.DataFrame({CONSTANT: 1.0} if terms else {}, index=values.index)

    def factor(name: str) -> types.Factor:
        return types.Factor(name, eval_method="literal" if name == "1" else "lookup")

    products: Any = [types.Term(map(factor, term)) for term in terms]
    matrix = SimpleFormula(products).get_model_matrix(values, context={})
    return pd.DataFrame(matrix, dtype="float64").rename(columns={"Intercept": CONSTANT})


def _event_columns(
    study: EventStudy | None, rows: pd.DataFrame
) -> tuple[dict[str, str | None], pd.DataFrame]:
    """Return each period's term, and those terms' columns."""
    if study is None:
        return {}, pd.DataFrame(index=rows.index)
    treated = study.treated_in(rows)
    terms = study.terms(rows[study.period], treated)
    _check_cells(len(rows), len(terms))
    periods = as_labels(rows[study.period])
    columns = {term: treated * (periods == period) for period, term in terms.items() if term}
    return terms, pd.DataFrame(columns, index=rows.index)
