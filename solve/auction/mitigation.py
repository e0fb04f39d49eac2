"""New York's cap on the offers of pivotal suppliers, in force since May 2008.

The thresholds and the level of the cap have not been checked against the text of NYISO's tariff.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..step_curves import total_by
from .clearing import clear, price_at_zero_offers
from .order_book import Book
from .validation import MW_TOLERANCE, PRICE_TOLERANCE, beyond_rounding

THRESHOLDS_MW = {"NYC": 500.0, "G-J": 650.0}
FIRST_MITIGATED_MONTH = "2008-05"


def locality_of(curves: pd.DataFrame) -> str | None:
    """Return the locality that the curves name, if any."""
    return next(iter(curves["locality"].dropna()), None) if "locality" in curves else None


def default_threshold(curves: pd.DataFrame) -> float:
    """Return the threshold of the curves' locality, or New York City's if that has none."""
    return THRESHOLDS_MW.get(locality_of(curves) or "NYC", THRESHOLDS_MW["NYC"])


def mitigate(book: Book, threshold_mw: float) -> tuple[Book, pd.DataFrame]:
    """Lower each covered seller's offers to the no-withholding price, or to their cost if higher.

    A seller is covered if it offers at least the threshold, and some of that is needed to meet
    ``requirement_mw``. Where the curve has none, demand at the clearing price stands for it.

    Returns:
        The new book, and each auction's ``covered_bidders`` and the ``lowered_mw`` of their offers.
    """
    auction = book.auction
    capacity = book.bids.total
    required = book.curves["requirement_mw"].to_numpy() - book.committed
    required = np.where(np.isnan(required), book.demand(clear(book).price), required)
    needed = book.supply.total[auction] - capacity < required[auction] - MW_TOLERANCE
    covered = needed & (capacity >= threshold_mw - MW_TOLERANCE)

    step = book.bids.step_of_row
    seller = book.bids.group[step]
    price = book.bids.price[step]
    limit = np.fmax(price_at_zero_offers(book)[auction[seller]], book.row_cost)
    lowered = covered[seller] & (price > limit + PRICE_TOLERANCE)
    effect = {
        "covered_bidders": np.bincount(auction[covered], minlength=len(book.cap)),
        "lowered_mw": total_by(auction[seller], book.row_mw * lowered),
    }
    mitigated = replace(book.with_prices(np.where(lowered, limit, price)), mitigated=covered)
    return mitigated, pd.DataFrame(effect)


def mitigation_table(
    auctions: pd.DataFrame, best_responses: pd.DataFrame, mitigated: pd.DataFrame
) -> pd.DataFrame:
    """Return what mitigation is worth in each auction, from the tables without and with it.

    ``savings`` is the fall in payments. Where a bidder is covered but the price falls by no more
    than rounding, the offers already obey the rule. Its worth is then ``deterred_cost``: what the
    largest bidder's best response would have cost load.
    """
    largest = auctions[["auction", "largest_bidder"]].rename(columns={"largest_bidder": "bidder"})
    deterred = largest.merge(best_responses, how="left")["cost_to_load"]
    fall = auctions["price"] - mitigated["price"]
    obeyed = (mitigated["covered_bidders"] > 0) & ~beyond_rounding(fall, auctions["price"])
    return auctions[["auction", "price"]].assign(
        mitigated_price=mitigated["price"],
        covered_bidders=mitigated["covered_bidders"],
        lowered_mw=mitigated["lowered_mw"],
        savings=auctions["payment"] - mitigated["payment"],
        deterred_cost=deterred.where(obeyed),
    )
