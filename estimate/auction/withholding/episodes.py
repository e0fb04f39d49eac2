"""Runs of auctions well above the competitive price, and whose offers raised each one most."""

import numpy as np
import pandas as pd

from ...._core.arrays import Ints
from .impact import Outcome
from .sample import Sample
from .when import totals

EPISODE_RISE = 0.1
"""In an episode, each price is above the competitive price by this share of the typical price."""

_EPISODES = 10


def episodes_table(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    """Tabulate the episodes that cost buyers most."""
    episode = _episodes(sample, outcome)
    group = pd.Series(episode).where(episode >= 0)
    table = totals(sample, outcome, "episode", group).drop(columns="episode")
    auctions = sample.result.auctions.groupby(group)
    table.insert(1, "first_auction", auctions["auction"].first().array)
    table.insert(2, "last_auction", auctions["auction"].last().array)

    by_bidder = outcome.sellers[outcome.sellers["price_impact"] > 0]
    bidder = _largest_impact(sample, by_bidder, "bidder", episode)
    # The unit is that bidder's own, even if a rival has one with a larger impact.
    by_unit = outcome.unit_impacts
    leader = np.append(bidder, -1)[episode[by_unit["auction"]]]
    by_unit = by_unit[sample.bidder_of_unit[by_unit["unit"]] == leader]
    unit = _largest_impact(sample, by_unit, "unit", episode)
    table = table.assign(
        highest_price=auctions["price"].max().to_numpy(),
        bidder=sample.bidders.array.take(bidder, allow_fill=True),
        unit=sample.units["unit"].array.take(unit, allow_fill=True),
    )
    share = table["overpayment"].to_numpy() / (np.abs(sample.payment).sum() or 1.0)
    return table.iloc[np.argsort(-share.round(12), kind="stable")[:_EPISODES]]


def _episodes(sample: Sample, outcome: Outcome) -> Ints:
    """Number each run of raised prices, and give -1 to the other auctions."""
    rise = sample.price - outcome.auctions["competitive_price"].to_numpy()
    raised = rise > EPISODE_RISE * sample.typical_price * (1 + 1e-9)
    result = sample.result
    hours_since_last = result.calendar.starts.diff().dt.total_seconds().to_numpy() / 3600
    # The extra hour allows for a change of the clocks.
    after_gap = hours_since_last > 1.5 * result.unit.auction_hours + 1
    continues = np.append(False, raised[:-1]) & ~after_gap
    return np.where(raised, np.cumsum(raised & ~continues) - 1, -1)


def _largest_impact(sample: Sample, impacts: pd.DataFrame, kind: str, episode: Ints) -> Ints:
    """Return the bidder or unit that raised prices most in each episode, or -1 if none did."""
    rise = impacts["price_impact"] / (sample.typical_price or 1.0)
    rows = impacts[[kind]].assign(episode=episode[impacts["auction"]], rise=rise)
    summed = rows[rows["episode"] >= 0].groupby(["episode", kind], as_index=False).sum().round(9)
    first = summed.sort_values("rise", ascending=False, kind="stable").drop_duplicates("episode")
    largest = np.full(episode.max() + 1, -1)
    largest[first["episode"]] = first[kind]
    return largest
