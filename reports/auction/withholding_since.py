"""The section that sets the withholding in new auctions against that in earlier ones."""

import pandas as pd

from ...estimate.auction.withholding import Withholding
from ...solve.auction import AuctionResult
from ..document import Section, Table
from ..formatting import listed
from .parts import PREVIEW_ROWS, files_only, price_words, share_words
from .references import WHAT_WAS_SEEN, named_bidders, of_reference, side_by_side

_MOST_NAMED = 3
_NO_TEST = "This is no test of a change in conduct: a tighter market alone would raise the share."


def since_section(result: AuctionResult, found: Withholding, since: str) -> Section:
    """Compare the two periods against each reference."""
    title = f"Before and since {since}"
    tables = [_totals_table(found, since), _bidders_table(found, since)]
    prices = _prices_words(result, since)
    if found.references.empty:
        finding = f"{prices} With no reference, withholding in the two cannot be compared."
        return Section(title, files_only(tables), [finding])
    comparisons = [_comparison(found, reference) for reference in found.references["reference"]]
    caution = [_NO_TEST] if found.by_period["overpayment"].any() else []
    return Section(title, tables, [" ".join([prices, *comparisons, *caution])])


def _prices_words(result: AuctionResult, since: str) -> str:
    is_new = result.calendar.since(since).to_numpy()
    prices = result.auctions["price"]
    return (
        f"From {since} on, the mean price was {price_words(result, prices[is_new].mean())}, "
        f"against {price_words(result, prices[~is_new].mean())} before."
    )


def _comparison(found: Withholding, reference: str) -> str:
    totals = of_reference(found.by_period, reference).set_index("period")
    gaps = totals["output_gap_mw"]
    if not (gaps.any() or totals["overpayment"].any()):
        return f"By {reference}, neither period had an output gap or an overpayment."
    words = (
        f"By {reference}, the output gap averaged {gaps['since']:,.0f} MW against "
        f"{gaps['before']:,.0f}"
    )
    if totals["share_of_payments"].isna().any():
        return f"{words}."
    words += f", and the overpayment was {_shares_words(totals, ' of payments')}"
    by_bidder = of_reference(found.by_period_and_bidder, reference)
    own = [
        f"{name} {_shares_words(by_bidder[by_bidder['bidder'] == name].set_index('period'))}"
        for name in named_bidders(found, reference)["bidder"].head(_MOST_NAMED)
    ]
    return f"{words} ({listed(own)})." if own else f"{words}."


def _shares_words(periods: pd.DataFrame, of: str = "") -> str:
    shares = periods["share_of_payments"]
    return f"{share_words(shares['since'])}{of} against {share_words(shares['before'])}"


def _totals_table(found: Withholding, since: str) -> Table:
    return Table(
        "withholding_by_period",
        found.by_period,
        f"The auctions before {since}, and from it on.",
        display=found.by_period.drop(columns="share_of_overpayment"),
        note=f"Prices and MW are means. {_NO_TEST}",
    )


def _bidders_table(found: Withholding, since: str) -> Table:
    rows = found.by_period_and_bidder
    largest = rows.groupby("bidder")["price_impact"].max()
    shown = largest[largest > 0].nlargest(PREVIEW_ROWS // 2).index
    table = Table(
        "withholding_by_period_and_bidder",
        rows,
        f"Each bidder's own impact before {since}, and from it on.",
        note=f"The CSV file has every bidder. {WHAT_WAS_SEEN}",
        on_page=len(shown) > 0,
    )
    columns = {
        "output_gap_mw": ("output gap (MW)", ",.0f"),
        "share_of_payments": ("share of payments", ".1%"),
    }
    ordered = rows.set_index("bidder").loc[shown].reset_index()
    return side_by_side(table, ordered, ["bidder", "period"], columns)
