"""The conditions of appendices A.1 and A.3, for each auction that has a pivotal bidder."""

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints
from ..step_curves import ratio
from .clearing import Clearing
from .order_book import Book
from .pivotal import Pivotal
from .validation import CENT, MW_TOLERANCE


def conditions_table(
    book: Book, clearing: Clearing, pivotal: Pivotal, largest: Ints
) -> pd.DataFrame:
    """Say whether rivals are capacity constrained, and whether the largest must be pivotal."""
    limit = _capacity_limit(book, clearing, pivotal)
    size = book.bids.total[largest]
    holds = {
        "largest_is_pivotal": pivotal.capacity >= size - MW_TOLERANCE,
        "rivals_constrained": pivotal.rivals_mw <= limit + MW_TOLERANCE,
        "largest_must_be_pivotal": _only_largest(book, size, book.supply.total - size),
    }
    table = pd.DataFrame(holds, dtype="boolean").assign(capacity_limit_mw=limit)
    return table[clearing.by_offer].reindex(table.index)


def count_conditions(auctions: pd.DataFrame) -> pd.DataFrame:
    """Return ``condition, holds, of``, over the solved auctions in which an offer set the price."""
    auctions = auctions[auctions["price_set_by"] == "offer"]
    conditions = {
        "at_optimum": (auctions["price"] - auctions["optimal_price"]).abs() <= CENT,
        "cap_binds": ~(auctions["uncapped_price"] <= auctions["optimal_price"]),
        "largest_is_pivotal": auctions["largest_is_pivotal"],
        "rivals_constrained": auctions["rivals_constrained"],
        "largest_must_be_pivotal": auctions["largest_must_be_pivotal"],
        "overtakes_rivals": auctions["overtaken_mw"] > 0,
    }
    holds = [int(each.sum()) for each in conditions.values()]
    return pd.DataFrame({"condition": list(conditions), "holds": holds, "of": len(auctions)})


def _capacity_limit(book: Book, clearing: Clearing, pivotal: Pivotal) -> Floats:
    """Return what inframarginal firms would offer together if they had no limit (A.1)."""
    cheapest = book.bids.price[book.bids.edges[:-1]]
    low = cheapest < clearing.price[book.auction]
    low[pivotal.seller[clearing.by_offer]] = False
    firms = np.bincount(book.auction[low], minlength=len(book.cap))
    at_cap = book.intercept - 2 * book.slope * book.cap
    return np.where(pivotal.rivals_mw <= at_cap, at_cap, book.intercept * firms / (firms + 1))


def _only_largest(book: Book, size: Floats, rivals: Floats) -> Bools:
    """Check condition 9 as corrected or, where the cap binds, conditions 10 and 11 (A.3)."""
    intercept = book.intercept
    slope = book.slope
    cap = book.cap
    left = np.maximum(intercept - size, 0.0)
    at_cap = intercept - 2 * slope * cap
    high_bid_pays_more = rivals <= intercept - np.sqrt(2 * left * size) + MW_TOLERANCE
    rivals_stay_under_cap = size > at_cap + MW_TOLERANCE
    break_even_mw = ratio(left * size, 2 * slope * cap, 0.0)
    cap_pays_more = rivals < book.demand(cap) - break_even_mw - MW_TOLERANCE
    cap_binds = rivals < at_cap - MW_TOLERANCE
    return np.where(cap_binds, rivals_stay_under_cap & cap_pays_more, high_bid_pays_more)
