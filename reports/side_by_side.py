"""Regressions side by side, as journals print them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd

from .._core.checks import check_choice
from .._core.display import wrapped
from ..errors import ParameterError
from ..estimate.auction import BidRegressions
from ..estimate.auction.bid_regressions import PAPER
from ..solve.auction.validation import one_or_many
from .document import Table
from .regression_notes import STARS, method_notes, omission_notes
from .writer.latex import to_latex
from .writer.text_table import Printed, print_table, to_markdown

_TERMS = {
    "ln_bid": "ln(bid)",
    "bid_share": "Bid / price",
    "bound_share": "Lowest bound / price",
    "ln_clearing_price": "ln(price)",
    "ln_profit": "ln(price-setter's profit)",
    "ln_attainable_profit": "ln(attainable profit)",
    "ln_capacity": "ln(price-setter's capacity)",
    "ln_residual_demand": "ln(residual demand)",
    "ln_reservation_price": "ln(reservation price)",
    "winter": "Winter",
    "const": "Constant",
}
_PAPER_SAMPLES = [model.rows_are for model in PAPER.values()]
_NOISE = 1e-9  # of a standard error


@dataclass(frozen=True, eq=False, repr=False)
class RegressionTable:
    """Regressions side by side. It prints as text, and shows as a table in a notebook."""

    _printed: Printed
    _name: str

    def to_latex(self) -> str:
        """Return a LaTeX table, which needs the booktabs package."""
        return to_latex(self._printed, self._name)

    def to_markdown(self) -> str:
        """Return a Markdown table."""
        return to_markdown(self._printed)

    def __repr__(self) -> str:
        table = self._printed
        rows = [table.headings, *table.rows]
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        head, *body = (
            "  ".join([term.ljust(first), *map(str.center, cells, widths)]).rstrip()
            for term, *cells in rows
        )
        rule = "-" * (first + sum(widths) + 2 * len(widths))
        return "\n".join([table.caption, rule, head, rule, *body, rule, wrapped(table.note, "")])

    def _repr_html_(self) -> str:
        table = self._printed
        grid = pd.DataFrame(table.rows, columns=table.headings).to_html(index=False, border=0)
        parts = f"<p><b>{escape(table.caption)}</b></p>{grid}<p>{escape(table.note)}</p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{parts}</div>'


def regression_table(
    fits: BidRegressions,
    *,
    models: Iterable[str] | None = None,
    labels: Mapping[str, str] | pd.Series | None = None,
    caption: str = "Bid regressions",
    name: str = "regressions",
) -> RegressionTable:
    """Print regressions side by side, with one column for each model.

    Under each estimate are its standard error and its wild bootstrap p-value, which decides the
    stars. A table of the paper's models alone has t statistics, as in Schwenen (2011, chapter 3).
    The note says what was left out of each model, and why. Small estimates keep three digits.

    Args:
        fits: The result of ``fit_bids``.
        models: The columns, by default every model.
        labels: Words to print in place of the name of a model, an outcome or a term.
        caption: The table's caption.
        name: LaTeX's label is ``tab:NAME``.

    Returns:
        A table to print, to show in a notebook, or to write with ``to_latex()``.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> from peakload.estimate import fit_bids
        >>> from peakload.reports import regression_table
        >>> from peakload.solve import AuctionMarket
        >>> fits = fit_bids(AuctionMarket(**example_auction()).solve(), models="type-II-clustered")
        >>> "ln(residual demand)" in regression_table(fits).to_latex()
        True
    """
    if not isinstance(fits, BidRegressions):
        raise ParameterError(
            f"fits is of type {type(fits).__name__}", "Give the result of fit_bids"
        )
    labels = as_labels(labels)
    known = fits.models["model"].tolist()
    chosen = known if models is None else one_or_many(models)
    if not chosen:
        raise ParameterError("there is no model to print", f"Choose from {', '.join(known)}")
    for model in chosen:
        check_choice("model", model, known)
    headings = {model: labels.get(model, model) for model in map(str, chosen)}
    table = side_by_side(name, fits, headings, caption, labels)
    return RegressionTable(print_table(table, table.max_rows), name)


def side_by_side(
    name: str,
    fits: BidRegressions,
    headings: Mapping[str, str],
    caption: str,
    labels: Mapping[str, str] | None = None,
) -> Table:
    """Return one column for each model, with a note on all that could not be estimated."""
    words = {**term_words(fits), **(labels or {})}
    coefficients = fits.coefficients[fits.coefficients["model"].isin(list(headings))]
    models = fits.models.set_index("model").loc[list(headings)]
    rows = [*_term_rows(coefficients, models, words), *_model_rows(models, fits.block, words)]
    columns = {model: f"({n}) {text}" for n, (model, text) in enumerate(headings.items(), 1)}
    printed = pd.DataFrame(rows).reindex(columns=list(headings)).fillna("").rename(columns=columns)
    return Table(
        name,
        coefficients,
        caption,
        display=printed.reset_index(names="Term"),
        note=" ".join([*method_notes(fits, models), *omission_notes(fits, models, words)]),
        max_rows=len(rows),
        folded=False,
    )


def as_labels(labels: Mapping[str, str] | pd.Series | None) -> dict[str, str]:
    """Return the user's words for models and terms, by name."""
    if labels is None:
        return {}
    if not isinstance(labels, Mapping | pd.Series):
        cause = f"labels is of type {type(labels).__name__}"
        raise ParameterError(cause, "Give words by name, such as {'custom-1': 'Pooled'}")
    return {str(name): str(words) for name, words in labels.items()}


def term_words(fits: BidRegressions) -> dict[str, str]:
    """Return the words for the built-in terms, with the profit that these fits used."""
    if fits.profit == "attainable":
        return {**_TERMS, "ln_profit": _TERMS["ln_attainable_profit"]}
    return dict(_TERMS)


def rounded(value: float, error: float = 0.0) -> str:
    """Write a number with three decimals, three digits if it is small, or no decimals if large.

    One that is only rounding noise beside its standard ``error`` is zero.
    """
    if value == 0 or abs(value) < _NOISE * error:
        return "0.000"
    if abs(value) < 0.1:
        return f"{value:#.3g}"
    return f"{value:,.3f}" if abs(value) < 10_000 else f"{value:,.0f}"


def _term_rows(
    coefficients: pd.DataFrame, models: pd.DataFrame, words: Mapping[str, str]
) -> list[pd.Series]:
    terms = coefficients["term"].unique().tolist()
    order = [term for term in _TERMS if term != "const"] + terms
    rows = []
    for term in sorted(terms, key=lambda term: (term == "const", order.index(term))):
        found = coefficients[coefficients["term"] == term].set_index("model")
        found = found.join(models[["clusters", "clustered_by", "caution"]])
        p_values = found["p_bootstrap"].where(found["clusters"] > 0, found["p_value"])
        stars = p_values.map(lambda p: "*" * sum(p < level for level in STARS))
        estimates = found["estimate"].combine(found["std_error"], rounded)
        rows.append((estimates + stars).rename(words.get(term, term)))
        under = _under_estimates(found[found["caution"] == ""], bool(models["clusters"].any()))
        rows += [row.rename("") for row in under if len(row)]
    return rows


def _under_estimates(found: pd.DataFrame, some_are_clustered: bool) -> list[pd.Series]:
    if not some_are_clustered:
        return [found["statistic"].map("({:.2f})".format)]
    both_ways = found[found["clustered_by"] == "block and bidder"]
    return [
        found["std_error"].dropna().map(rounded).map("({})".format),
        both_ways["std_error_by_bidder"].dropna().map(rounded).map("{{{}}}".format),
        found["p_bootstrap"].dropna().map(_in_brackets),
    ]


def _in_brackets(p_value: float) -> str:
    return f"[{p_value:.3f}]" if p_value >= 0.001 else f"[{np.ceil(p_value * 1e4) / 1e4:.4f}]"


def _model_rows(models: pd.DataFrame, block: str, words: Mapping[str, str]) -> list[pd.Series]:
    """Return the rows under the terms, but for those in which no model has anything to say."""
    fitted = models[models["skipped"] == ""]

    def written(column: pd.Series, spec: str) -> pd.Series:
        return column.dropna().map(lambda value: format(value, spec))

    def named(column: str) -> pd.Series:
        return fitted[column][fitted[column] != ""].replace(dict(words))

    rows = {}
    if (models["outcome"] != "ln_bid").any():
        rows["Outcome"] = models["outcome"].replace(dict(words))
    effects = fitted["effects"].str.split(" + ", regex=False)
    for effect in filter(None, effects.explode().unique()):
        absorbed = ["yes" if effect in each else "no" for each in effects]
        rows[f"Fixed effects: {words.get(effect, effect)}"] = pd.Series(absorbed, effects.index)
    rows["Instrumented"] = named("instrumented")
    rows["Instruments"] = named("instruments")
    rows["First-stage F"] = written(fitted["first_stage_f"], ",.1f")
    rows["Weights"] = named("weights")
    if not models["sample"].isin(_PAPER_SAMPLES).all():
        rows["Sample"] = models["sample"]
    rows["Observations"] = written(models["n"], ",")
    rows["Auctions"] = written(models["auctions"], ",")
    blocks = fitted["informative_blocks"][fitted["informative_blocks"] > 0]
    if block != "auction" or (blocks != models["auctions"][blocks.index]).any():
        rows[f"Clusters ({block}s)"] = written(blocks, ",")
    bidders = fitted["informative_bidders"]
    rows["Clusters (bidders)"] = written(bidders[bidders > 0], ",")
    rows["R²"] = written(fitted["r_squared"], ".3f")
    return [row.rename(name) for name, row in rows.items() if len(row)]
