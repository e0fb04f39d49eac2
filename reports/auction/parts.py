"""What the sections of the auction report share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...estimate.auction import AuctionIntervals
from ...solve.auction import AuctionResult
from ..document import Item, Section, Table
from ..formatting import count, money

PREVIEW_ROWS = 12
_LONGEST_NAME = 30


@dataclass(frozen=True, eq=False)
class Part:
    """A section, with the findings that it offers for the top of the page, and its warnings."""

    section: Section
    findings: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def whole_section(self) -> Section:
        """Return the section with all its findings, whether or not they also open the page."""
        findings = dict.fromkeys([*self.findings, *self.section.findings])
        return replace(self.section, findings=list(findings))


def withholding_applies(result: AuctionResult) -> bool:
    """Say whether the paper's no-withholding price is a benchmark: capacity, on sloping curves."""
    return result.unit.per != "MWh" and bool((result.curves["slope_mw"] > 0).all())


def files_only(items: Sequence[Item]) -> list[Item]:
    """Return only the tables, kept off the page."""
    return [replace(each, on_page=False) for each in items if isinstance(each, Table)]


def with_intervals(table: Table, intervals: AuctionIntervals) -> Table:
    """Head the table's intervals and say what they rest on, or hide them if there are none."""
    if table.frame["low"].isna().all():
        shown = table.frame if table.display is None else table.display
        return replace(table, display=shown.drop(columns=["low", "high"]))
    blocks = count(intervals.blocks, intervals.block)
    return replace(
        table,
        labels={**table.labels, "low": "95% interval from", "high": "to"},
        note=f"Intervals come from {intervals.draws:,} resamples of the {blocks}.",
    )


def price_words(result: AuctionResult, price: float) -> str:
    """Write a price with its unit, such as ``$7.50/kW-month``."""
    return f"{money_words(result, price)}/{result.unit.per}"


def money_words(result: AuctionResult, amount: float) -> str:
    """Write an amount in the offers' currency."""
    currency = result.unit.currency
    return money(amount, f"{currency} " if currency[-1].isalpha() else currency)


def interval_words(low: float, high: float, ends: tuple[str, str]) -> str:
    """Write `` (95% interval A to B)``, or nothing where the bootstrap shows no spread."""
    return "" if np.isnan(low) or low == high else f" (95% interval {ends[0]} to {ends[1]})"


def p_words(p_value: float) -> str:
    """Write ``p = 0.042`` or ``p < 0.001``."""
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def some(number: float) -> str:
    """Write a count, or ``none``."""
    return f"{number:,.0f}" if number else "none"


def how_often(number: int, auctions: int) -> str:
    """Write ``in 3 of 56 auctions``, ``in all 56 auctions``, ``in this auction`` or the like."""
    if not number:
        return "in no auction"
    if number < auctions:
        return f"in {number:,} of {auctions:,} auctions"
    return f"in all {auctions:,} auctions" if auctions > 1 else "in this auction"


def move_words(result: AuctionResult, before: pd.Series, after: pd.Series) -> str:
    """Write ``from $2.50 to $7.50/kW-month``, and say so if these are means."""
    words = f"from {money_words(result, before.mean())} to {price_words(result, after.mean())}"
    return f"{words} on average" if len(before) > 1 else words


def total_words(result: AuctionResult, amounts: pd.Series) -> str:
    """Write a sum of money, and say so if it is a sum over several auctions."""
    words = money_words(result, amounts.sum())
    return f"{words} in all" if len(amounts) > 1 else words


def in_unit(result: AuctionResult, *columns: str, **headings: str) -> dict[str, str]:
    """Return the headings of price columns, each with the unit."""
    plain = {name: name.replace("_", " ").capitalize() for name in columns}
    return {name: f"{words} ({result.unit})" for name, words in (plain | headings).items()}


def worded(frame: pd.DataFrame, column: str, words: Mapping[str, str]) -> pd.DataFrame:
    """Return the table with one column's codes put into words."""
    return frame.assign(**{column: frame[column].map(words)})


def short_name(name: str) -> str:
    """Return a name that fits a figure's legend or axis."""
    text = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…"
    return f" {text}" if text.startswith("_") else text  # a legend skips a leading underscore
