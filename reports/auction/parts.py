"""What the sections of the auction report share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...estimate.auction import AuctionIntervals
from ...solve.auction import AuctionResult
from ..currency import Currency
from ..document import Item, Table
from ..formatting import count

PREVIEW_ROWS = 12
PAPER_MISFITS = (
    "This rests on the model of Schwenen (2011), with no costs and no rival above the clearing "
    "price, which does not describe this market."
)
_LONGEST_NAME = 30


def is_energy(result: AuctionResult) -> bool:
    """Say whether the auctions sell energy, rather than capacity."""
    return result.unit.per == "MWh"


def withholding_applies(result: AuctionResult) -> bool:
    """Say whether the paper's no-withholding price is a benchmark: capacity, on sloping curves."""
    return not is_energy(result) and bool((result.curves["slope_mw"] > 0).all())


def every_offer_has_a_cost(result: AuctionResult) -> bool:
    """Say whether no offer lacks a cost."""
    return bool(result.offers["cost"].notna().all())


def profits_known(result: AuctionResult) -> bool:
    """Revenue stands for profit where capacity is sold, but not where fuel is burnt."""
    return not is_energy(result) or every_offer_has_a_cost(result)


def with_caveat(table: Table, caveat: str) -> Table:
    """Open the table's note with a caveat, which then travels into Markdown and LaTeX."""
    return replace(table, note=f"{caveat} {table.note}".strip())


def files_only(items: Sequence[Item], caveat: str = "") -> list[Table]:
    """Return only the tables, kept off the page, each with the reason in its note."""
    tables = [each for each in items if isinstance(each, Table)]
    return [replace(with_caveat(table, caveat), on_page=False) for table in tables]


def with_intervals(table: Table, intervals: AuctionIntervals) -> Table:
    """Say what the table's intervals rest on, or hide them if there are none."""
    if table.frame["low"].isna().all():
        shown = table.frame if table.display is None else table.display
        return replace(table, display=shown.drop(columns=["low", "high"]))
    blocks = count(intervals.blocks, intervals.block)
    return replace(
        table, note=f"Intervals come from {intervals.draws:,} resamples of the {blocks}."
    )


def price_words(result: AuctionResult, price: float) -> str:
    """Write a price with its unit, such as ``$7.50/kW-month``."""
    return f"{money_words(result, price)}/{result.unit.per}"


def money_words(result: AuctionResult, amount: float) -> str:
    """Write an amount in the offers' currency."""
    return Currency(result.unit.currency)(amount)


def span_words(low: str, high: str) -> str:
    """Write ``A to B``, or ``A`` if the ends read the same."""
    return high if low == high else f"{low} to {high}"


def money_span(result: AuctionResult, low: float, high: float) -> str:
    """Write a range of amounts, such as ``$1.50 to $2.00``."""
    return span_words(money_words(result, low), money_words(result, high))


def share_words(share: float) -> str:
    """Write a share in percent, with a decimal if it is small."""
    percent = round(100 * share, 1) + 0.0  # never -0
    return f"{percent:.0f}%" if abs(percent) >= 10 or percent == 0 else f"{percent:.1f}%"


def interval_words(low: float, high: float, written: Callable[[float], str]) -> str:
    """Write `` (95% interval A to B)``, or nothing where the bootstrap shows no spread."""
    if np.isnan(low) or written(low) == written(high):
        return ""
    return f" (95% interval {written(low)} to {written(high)})"


def p_words(p_value: float) -> str:
    """Write ``p = 0.042`` or ``p < 0.001``."""
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def some(number: float) -> str:
    """Write a count or a number of hours, or ``none``."""
    return f"{number:,.2f}".rstrip("0").removesuffix(".") if number else "none"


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


def worded(frame: pd.DataFrame, column: str, words: Mapping[str, str]) -> pd.DataFrame:
    """Return the table with one column's codes put into words."""
    return frame.assign(**{column: frame[column].map(words)})


def short_name(name: str) -> str:
    """Return a name that fits a figure's legend or axis."""
    text = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…"
    return f" {text}" if text.startswith("_") else text  # a legend skips a leading underscore
