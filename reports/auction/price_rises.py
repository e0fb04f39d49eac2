"""The section on who could have raised a price of capacity. For energy the markups say that."""

import pandas as pd

from ...solve.auction import AuctionResult
from ...solve.auction.validation import beyond_rounding
from ..document import Section, Table
from ..formatting import count
from .parts import PREVIEW_ROWS, how_often, move_words, total_words

_COLUMNS = ["auction", "bidder", "price", "best_price", "price_rise", "cost_to_load"]


def price_rises_section(result: AuctionResult) -> Section:
    """Report each best response that is above the clearing price."""
    responses = result.auctions[["auction", "price"]].merge(result.best_responses)
    is_rise = beyond_rounding(responses["price_rise"], responses["price"])
    rises = responses.loc[is_rise, _COLUMNS].reset_index(drop=True)
    table = Table(
        "price_rises",
        rises,
        "Each bidder that would have gained by raising the price on its own, latest auction first.",
        display=rises.iloc[::-1],
        note="These rises did not happen. The cost to load is the change in all payments, those "
        "for committed capacity included. The bidders of one auction are alternatives, so their "
        "costs do not add up.",
        max_rows=PREVIEW_ROWS,
        on_page=len(rises) > 0,
    )
    return Section("Who could have raised the price", [table], [_finding(result, rises)])


def _finding(result: AuctionResult, rises: pd.DataFrame) -> str:
    if rises.empty:
        return "No bidder would have gained by raising a price on its own."
    leader = rises.groupby("bidder")["price_rise"].sum().idxmax()
    own = rises[rises["bidder"] == leader]
    finding = (
        f"{leader} would have gained by raising the price "
        f"{how_often(len(own), len(result.auctions))}, "
        f"{move_words(result, own['price'], own['best_price'])}. That rise did not happen, and "
        f"would have cost load {total_words(result, own['cost_to_load'])}."
    )
    others = rises["bidder"].nunique() - 1
    if others:
        finding += f" A rise would also have paid {count(others, 'other bidder')}."
    return finding
