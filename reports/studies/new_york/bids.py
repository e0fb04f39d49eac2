"""The section on the auctions and their bids: Tables 1 and 2, and the chapter's figures."""

from dataclasses import replace

import pandas as pd

from ....solve.auction import AuctionResult
from ...auction import bound_figures
from ...auction.no_withholding import no_withholding_figure
from ...auction.prices import price_finding, statistics_table
from ...document import Figure, Section, Table
from ..comparison import Scores, beside_printed, grid_of, rows_of
from .analysis import Analysis
from .numbers import PICTURED_AUCTION
from .paper import MONEY_NOTE, PAPER


def bids_section(found: Analysis, card: pd.DataFrame, scores: Scores) -> Section:
    """Return the auctions' statistics, and how many low bids break their bound."""
    statistics = beside_printed(
        statistics_table(found.statistics),
        grid_of(scores, "Table 1"),
        caption=f"Table 1 of {PAPER}: the size and concentration of the auctions.",
        note="A bid is all that one bidder offers at one price.",
    )
    violations = beside_printed(
        Table("table_2", rows_of(card.loc[card["exhibit"] == "Table 2"]), ""),
        {(f"Kind {kind}", column): s for (kind, column), s in grid_of(scores, "Table 2").items()},
        caption=f"Table 2 of {PAPER}: low bids, and those above their bound.",
        note="The price-setter is the paper's pivotal bidder. A low bid is a rival's bid below the "
        "clearing price, and its bound is the highest that the price-setter would not undercut. By "
        "undercutting, the price-setter would sell all its capacity against a bid of kind I, and "
        "only a part against kind II.",
    )
    figures = [replace(figure, folded=True) for figure in _figures(found.result)]
    finding = f"{price_finding(found.result)} {MONEY_NOTE}"
    if found.auctions.inputs == "simulated":
        finding = f"The market is simulated. {finding}"
    return Section("Auctions and bids", [statistics, violations, *figures], [finding])


def _figures(result: AuctionResult) -> list[Figure]:
    pictured = result.auctions["auction"].head(PICTURED_AUCTION).iloc[-1]
    bids = bound_figures.strategic_bids(result)
    figures = [
        bound_figures.optimal_prices(result),
        bound_figures.one_auction(result, pictured, "supply"),
    ]
    if len(bids):
        figures += [bound_figures.ratio_histogram(bids), bound_figures.ratio_by_size(bids)]
    return [*figures, no_withholding_figure(result)]
