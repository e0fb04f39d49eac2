"""The columns that regressions use, and the sample of the paper's."""

import numpy as np
import pandas as pd

from ..._core.checks import check_number
from ...solve.auction import AuctionResult
from .blocks import Block, periods_and_blocks

LOG_SHIFT = 2.0
"""The outcome is ln(bid + 2), because many bids are zero (footnote 10)."""

STEP_COLUMNS = ("price", "mw", "ln_bid")
OFFER_COLUMNS = ("offer_price", "accepted_mw", "above_price")
LOW_BID_COLUMNS = (
    *("kind", "bound", "violated", "bid_to_bound", "book_bound", "book_violated"),
    *("rivals_below_mw", "residual_demand_mw", "ln_residual_demand"),
)
MARKUP_COLUMNS = ("markup", "implied_cost", "residual_slope", "highest_accepted_offer", "marginal")
SELLER_COLUMNS = ("bidder", "offered_mw", "cleared_mw", "share", "pivotal", *MARKUP_COLUMNS)
_AS_SOLVED = ("pivotal_bidder", "pivotal_profit", "attainable_profit", "pivotal_mw", "hhi")
AUCTION_COLUMNS = (
    *("auction", *_AS_SOLVED, "clearing_price", "demand_mw", "supply_mw", "slack", "bound_share"),
    *("ln_profit", "ln_attainable_profit", "ln_capacity", "ln_reservation_price", "winter"),
    *("block", "day", "week", "month", "quarter", "year", "time_of_day", "competitive_price"),
)
IMPACT_COLUMNS = ("output_gap_mw", "price_impact", "overpayment")
SHARED_COLUMNS = ("residual_supply_index", *IMPACT_COLUMNS)
"""The auction's where a row is an auction, and otherwise the bidder's own."""

COLUMNS = (
    *STEP_COLUMNS,
    *OFFER_COLUMNS,
    *LOW_BID_COLUMNS,
    *SELLER_COLUMNS,
    *AUCTION_COLUMNS,
    *SHARED_COLUMNS,
)

_REPLACEABLE = {*OFFER_COLUMNS, *SHARED_COLUMNS, "share", "pivotal"}
_REPLACEABLE |= {"demand_mw", "supply_mw", "slack", "bound_share", "competitive_price"}
RESERVED_COLUMNS = frozenset(COLUMNS) - _REPLACEABLE
"""Names that no covariate may have. One may replace any other column, as users' tables had those
names before peakload did."""

_PAPER_TERMS = ["const", "ln_profit", "ln_capacity", "ln_reservation_price", "winter", "block"]


def bid_sample(result: AuctionResult, log_shift: float, block: Block | None = None) -> pd.DataFrame:
    """Return the bids of kinds I and II with the paper's terms, NaN where one is not defined."""
    used = ["auction", "bidder", "kind", "price", "bid_to_bound", "residual_demand_mw"]
    bids = result.bounds.loc[result.bounds["kind"] != "below-I", used]
    bids["ln_bid"] = ln_bid(bids["price"], log_shift)
    bids["ln_residual_demand"] = logarithm(bids["residual_demand_mw"])
    return with_auctions(bids, auction_terms(result, block)[_PAPER_TERMS])


def ln_bid(prices: pd.Series, log_shift: float) -> pd.Series:
    """Return ln(price + ``log_shift``), or NaN where there is none."""
    check_number("log_shift", log_shift, at_least=0)
    return logarithm(prices + log_shift)


def with_auctions(rows: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with their auctions' terms. Labels become categories, which are faster."""
    rows = rows.astype(dict.fromkeys(rows.filter(["auction", "bidder"]), "category"))
    labels = rows["auction"].cat
    terms = terms.reindex(labels.categories).take(labels.codes.to_numpy()).set_index(rows.index)
    return pd.concat([rows, terms], axis="columns")


def auction_terms(result: AuctionResult, block: Block | None = None) -> pd.DataFrame:
    """Return the columns that all bids of an auction share, indexed by its label."""
    auctions = result.auctions
    curves = result.curves
    price = auctions["price"]
    intercept = curves["intercept_mw"] - curves["committed_mw"]
    demand = intercept - curves["slope_mw"] * price
    lowest_bound = auctions["pivotal_profit"] / auctions["pivotal_mw"]
    terms = auctions[list(_AS_SOLVED)].assign(
        const=1.0,
        clearing_price=price,
        demand_mw=demand,
        supply_mw=auctions["offered_mw"],
        slack=auctions["offered_mw"] / _positive(demand),
        bound_share=lowest_bound / _positive(price),
        ln_profit=logarithm(auctions["pivotal_profit"]),
        ln_attainable_profit=logarithm(auctions["attainable_profit"]),
        ln_capacity=logarithm(auctions["pivotal_mw"]),
        ln_reservation_price=logarithm(intercept / _positive(curves["slope_mw"])),
        winter=result.calendar.winter.to_numpy(),
    )
    return terms.set_index(auctions["auction"]).join(periods_and_blocks(result.calendar, block))


def profit_of(result: AuctionResult) -> str:
    """Return ``attainable`` if book bounds have replaced the paper's, and else ``pivotal``."""
    replaced = result.auctions["pivotal_profit"].equals(result.auctions["attainable_profit"])
    return "attainable" if replaced and not result.model_fits else "pivotal"


def logarithm(values: pd.Series) -> pd.Series:
    """Return the natural logarithm, or NaN where there is none."""
    return pd.Series(np.log(_positive(values)))


def _positive(values: pd.Series) -> pd.Series:
    return values.where(values > 0)
