"""The test's tables by auction, by day, by time of day, by tightness and by episode."""

import numpy as np
import pandas as pd

from ...._core.arrays import Bools, Floats, Ints
from ....solve.step_curves import ratio
from .impact import Impacts, Outcome
from .sample import Sample, sums

EPISODE_RISE = 0.1
"""In an episode, each price is above the competitive price by this share of the typical price."""

_EPISODES = 10
_TIGHTNESS_GROUPS = 5


def auctions_table(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    """Tabulate each auction."""
    references = outcome.references
    with_reference = sums(references.auction, references.mw, sample.auctions)
    table = {
        "auction": sample.result.auctions["auction"],
        "reference": references.name,
        "price": sample.price,
        "competitive_price": outcome.competitive_price,
        "output_gap_mw": outcome.output_gap_mw,
        "overpayment": outcome.overpayment,
        "payment": sample.payment,
        "slack": sample.slack,
        "share_with_reference": (with_reference / sample.market.supply.total).round(12),
    }
    return pd.DataFrame(table)


def totals(sample: Sample, outcome: Outcome, name: str, group: pd.Series) -> pd.DataFrame:
    """Sum the auctions of each group, in the order of the groups. A blank is in no group."""
    auctions = pd.DataFrame(
        {
            name: group.array,
            "price": sample.price,
            "competitive_price": outcome.competitive_price,
            "output_gap_mw": outcome.output_gap_mw,
            "overpayment": outcome.overpayment,
            "payment": sample.payment,
        }
    )
    grouped = auctions.groupby(name)
    table = grouped[["price", "competitive_price", "output_gap_mw"]].mean()
    table.insert(0, "auctions", grouped.size())
    money = grouped[["overpayment", "payment"]].sum()
    overpayment = money["overpayment"].to_numpy()
    table = table.assign(
        overpayment=overpayment,
        share_of_payments=ratio(overpayment, money["payment"].to_numpy()),
        share_of_overpayment=ratio(overpayment, np.full(len(table), outcome.overpayment.sum())),
    )
    table = table.reset_index()
    table.insert(1, "reference", outcome.references.name)
    return table


def tightness_table(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    """Sum each fifth of the auctions, the tightest first. Auctions of equal slack stay together."""
    slack = pd.Series(sample.slack)
    tighter = slack.rank(method="min").astype("int64") - 1
    fifth = tighter * _TIGHTNESS_GROUPS // len(slack) + 1
    return totals(sample, outcome, "tightness", fifth).assign(
        slack_low=slack.groupby(fifth).min().to_numpy(),
        slack_high=slack.groupby(fifth).max().to_numpy(),
    )


def bidder_periods_table(
    sample: Sample, outcome: Outcome, impacts: Impacts, period: pd.Series
) -> pd.DataFrame:
    """Tabulate each bidder's own impact in each period. An auction with a blank is in none."""
    number, names = pd.factorize(period, sort=True)
    bidders = len(sample.bidders)
    in_period = number >= 0

    def summed(auction: Ints, bidder: Ints, values: Floats) -> Floats:
        counted = in_period[auction]
        cell = bidder[counted] * len(names) + number[auction[counted]]
        return sums(cell, values[counted], bidders * len(names))

    failing = outcome.failing
    auctions = np.tile(np.bincount(number[in_period]), bidders)
    paid = np.tile(sums(number[in_period], sample.payment[in_period], len(names)), bidders)
    gap = summed(failing.auction, sample.bidder_of_unit[failing.owner], outcome.gap_mw)
    rise = summed(impacts.auction, impacts.owner, sample.price[impacts.auction] - impacts.price)
    overpayment = summed(impacts.auction, impacts.owner, impacts.overpayment)
    table = {
        "bidder": sample.bidders.repeat(len(names)),
        "reference": outcome.references.name,
        "period": names.take(np.tile(np.arange(len(names)), bidders)),
        "output_gap_mw": gap / auctions,
        "price_impact": rise / auctions,
        "overpayment": overpayment,
        "share_of_payments": ratio(overpayment, paid),
    }
    return pd.DataFrame(table)


def episodes_table(
    sample: Sample, outcome: Outcome, by_bidder: Impacts, by_unit: Impacts
) -> pd.DataFrame:
    """Tabulate the runs of auctions well above the competitive price that cost buyers most."""
    episode = _episodes(sample, outcome)
    group = pd.Series(episode).where(episode >= 0)
    table = totals(sample, outcome, "episode", group)
    auctions = sample.result.auctions.groupby(group)
    bidder = _largest_impact(sample, by_bidder, episode, len(table))
    # The unit is the named bidder's own, even if a rival has one with a larger impact.
    of_bidder = np.append(bidder, -1)[episode[by_unit.auction]]
    theirs = sample.bidder_of_unit[by_unit.owner] == of_bidder
    unit = _largest_impact(sample, by_unit, episode, len(table), theirs)
    table.insert(2, "first_auction", auctions["auction"].first().array)
    table.insert(3, "last_auction", auctions["auction"].last().array)
    table = table.assign(
        highest_price=auctions["price"].max().to_numpy(),
        bidder=sample.bidders.array.take(bidder, allow_fill=True),
        unit=sample.units["unit"].array.take(unit, allow_fill=True),
    )
    order = np.argsort(-table["share_of_overpayment"].round(12).to_numpy(), kind="stable")
    return table.drop(columns="episode").iloc[order[:_EPISODES]]


def _episodes(sample: Sample, outcome: Outcome) -> Ints:
    """Number each run of raised prices, and give -1 to the other auctions."""
    rise = sample.price - outcome.competitive_price
    raised = rise > EPISODE_RISE * sample.typical_price * (1 + 1e-9)
    result = sample.result
    hours_since_last = result.calendar.starts.diff().dt.total_seconds().to_numpy() / 3600
    # The extra hour allows for a change of the clocks.
    after_gap = hours_since_last > 1.5 * result.unit.auction_hours + 1
    continues = np.append(False, raised[:-1]) & ~after_gap
    return np.where(raised, np.cumsum(raised & ~continues) - 1, -1)


def _largest_impact(
    sample: Sample, impacts: Impacts, episode: Ints, episodes: int, among: Bools | bool = True
) -> Ints:
    """Return the owner that raised prices most in each episode, or -1 if none did so alone."""
    rise: Floats = (sample.price[impacts.auction] - impacts.price) / (sample.typical_price or 1.0)
    rows = pd.DataFrame({"episode": episode[impacts.auction], "owner": impacts.owner, "rise": rise})
    rows = rows[(rows["episode"] >= 0) & among]
    summed = rows.groupby(["episode", "owner"], as_index=False).sum().round(9)
    first = summed.sort_values("rise", ascending=False, kind="stable").drop_duplicates("episode")
    largest = np.full(episodes, -1)
    largest[first["episode"]] = first["owner"]
    return largest
