"""All that the New York study computes."""

from dataclasses import dataclass

import pandas as pd

from ....estimate.auction import BidRegressions, bootstrap_auctions, fit_bids
from ....estimate.auction.bid_regressions import PAPER
from ....estimate.auction.bound_response import BOUND_RESPONSE, follow_their_bound
from ....estimate.auction.structure import auction_statistics
from ....solve.auction import AuctionResult
from ..scorecard import Key
from .arithmetic import condition_nine_example
from .data import Auctions
from .numbers import chapter_numbers


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis:
    """The chapter's results on some auctions.

    Attributes:
        auctions: What they are.
        result: Their prices and bounds.
        statistics: Table 1.
        fits: The regressions of Table 3 and appendix B.
        follow: Whether low bids follow their bound, by the model ``bound-response``. None if
            there is no test, or the auctions are simulated.
        numbers: Each number of the chapter that these auctions give.
        condition_nine: The quantities of a market in which that condition misleads.
    """

    auctions: Auctions
    result: AuctionResult
    statistics: pd.DataFrame
    fits: BidRegressions
    follow: bool | None
    numbers: dict[Key, float]
    condition_nine: dict[str, float]


def analyse(auctions: Auctions) -> Analysis:
    """Solve the auctions, and estimate the chapter's regressions."""
    result = auctions.market.solve()
    fits = fit_bids(result, models=PAPER)
    follow = None
    if auctions.inputs != "simulated":
        follow = follow_their_bound(fit_bids(result, models=[BOUND_RESPONSE]).coefficients)
    return Analysis(
        auctions=auctions,
        result=result,
        statistics=auction_statistics(result),
        fits=fits,
        follow=follow,
        numbers=chapter_numbers(result, fits, bootstrap_auctions(result)),
        condition_nine=condition_nine_example(),
    )
