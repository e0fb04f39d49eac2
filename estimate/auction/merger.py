"""The monitors' screens before and after a merger."""

from collections.abc import Sequence

import pandas as pd

from ...solve.auction import AuctionResult

ANY_BIDDER = "Any bidder"


def merger_screens(
    before: AuctionResult, after: AuctionResult, parties: Sequence[str]
) -> pd.DataFrame:
    """Return how often each party, the merged firm and any bidder at all is pivotal.

    The rows for any bidder rest on each auction's lowest residual supply index, which is that of
    its largest bidder.
    """
    merged = " + ".join(parties)
    rows = [
        *(_row(before, "before", party) for party in parties),
        _row(after, "after", merged),
        _row(before, "before", None),
        _row(after, "after", None),
    ]
    return pd.DataFrame(rows)


def _row(result: AuctionResult, case: str, bidder: str | None) -> dict[str, object]:
    screens = result.screens
    if bidder is None:
        own = screens.loc[screens.groupby("auction")["share"].idxmax()]
    else:
        own = screens[screens["bidder"] == bidder]
    pivotal = int(own["pivotal"].sum())
    return {
        "bidder": ANY_BIDDER if bidder is None else bidder,
        "case": case,
        "mean_share": own["share"].mean(),
        "pivotal": pivotal,
        "pivotal_hours": pivotal * result.unit.auction_hours,
        "mean_supply_index": own["residual_supply_index"].mean(),
        "lowest_supply_index": own["residual_supply_index"].min(),
    }
