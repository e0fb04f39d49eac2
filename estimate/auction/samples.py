"""The samples that regressions run on, and the columns that a formula may name."""

import numpy as np
import pandas as pd

from ..._core.checks import check_number
from ...solve.auction import AuctionResult
from .blocks import Block, periods_and_blocks

LOG_SHIFT = 2.0
"""The outcome is ln(bid + 2), because many bids are zero (footnote 10)."""

BID_COLUMNS = (
    *("price", "mw", "kind", "bound", "violated", "bid_to_bound", "book_bound", "book_violated"),
    *("rivals_below_mw", "residual_demand_mw", "ln_bid", "ln_residual_demand"),
)
MARKUP_COLUMNS = (
    *("markup", "implied_cost", "residual_slope", "highest_accepted_offer"),
    *("cleared_mw", "offered_mw", "marginal"),
)
_AS_SOLVED = ("pivotal_bidder", "pivotal_profit", "attainable_profit", "pivotal_mw", "hhi")
AUCTION_COLUMNS = (
    *_AS_SOLVED,
    *("clearing_price", "ln_profit", "ln_attainable_profit", "ln_capacity"),
    *("ln_reservation_price", "winter", "block", "day", "week", "month", "quarter", "year"),
    "time_of_day",
)
COLUMNS = ("auction", "bidder", *BID_COLUMNS, *MARKUP_COLUMNS, *AUCTION_COLUMNS)

_PAPER_TERMS = ["const", "ln_profit", "ln_capacity", "ln_reservation_price", "winter", "block"]


def bid_sample(result: AuctionResult, log_shift: float, block: Block | None = None) -> pd.DataFrame:
    """Return the bids of kinds I and II with the paper's terms, NaN where one is not defined."""
    used = ["auction", "bidder", "kind", "price", "bid_to_bound", "residual_demand_mw"]
    bids = result.bounds.loc[result.bounds["kind"] != "below-I", used]
    return with_auctions(
        with_logarithms(bids, log_shift), auction_terms(result, block)[_PAPER_TERMS]
    )


def with_logarithms(bids: pd.DataFrame, log_shift: float) -> pd.DataFrame:
    """Return low bids with ``ln_bid`` and ``ln_residual_demand``."""
    check_number("log_shift", log_shift, at_least=0)
    return bids.assign(
        ln_bid=logarithm(bids["price"] + log_shift),
        ln_residual_demand=logarithm(bids["residual_demand_mw"]),
    )


def with_auctions(rows: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with their auctions' terms. Labels become categories, which are faster."""
    rows = rows.astype({"auction": "category", "bidder": "category"})
    labels = rows["auction"].cat
    terms = terms.reindex(labels.categories).take(labels.codes.to_numpy()).set_index(rows.index)
    return pd.concat([rows, terms], axis="columns")


def auction_terms(result: AuctionResult, block: Block | None = None) -> pd.DataFrame:
    """Return the columns that all bids of an auction share, indexed by its label."""
    auctions, curves = result.auctions, result.curves
    slope = curves["slope_mw"].where(curves["slope_mw"] > 0)
    terms = auctions[list(_AS_SOLVED)].assign(
        const=1.0,
        clearing_price=auctions["price"],
        ln_profit=logarithm(auctions["pivotal_profit"]),
        ln_attainable_profit=logarithm(auctions["attainable_profit"]),
        ln_capacity=logarithm(auctions["pivotal_mw"]),
        ln_reservation_price=logarithm((curves["intercept_mw"] - curves["committed_mw"]) / slope),
        winter=result.calendar.winter.to_numpy(),
    )
    return terms.set_index(auctions["auction"]).join(periods_and_blocks(result.calendar, block))


def profit_of(result: AuctionResult) -> str:
    """Return ``attainable`` if book bounds have replaced the paper's, and else ``pivotal``."""
    replaced = result.auctions["pivotal_profit"].equals(result.auctions["attainable_profit"])
    return "attainable" if replaced and not result.model_fits else "pivotal"


def logarithm(values: pd.Series) -> pd.Series:
    """Return the natural logarithm, or NaN where there is none."""
    return pd.Series(np.log(values.where(values > 0)))
