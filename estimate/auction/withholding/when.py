"""The test's tables by auction, by day, by time of day, by tightness and by period."""

import numpy as np
import pandas as pd

from ....solve.step_curves import ratio
from .impact import Outcome
from .sample import Sample, sums

_TIGHTNESS_GROUPS = 5


def auctions_table(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    """Tabulate each auction."""
    auctions = sample.result.auctions
    table = {
        "auction": auctions["auction"],
        "reference": outcome.reference,
        "price": sample.price,
        "competitive_price": outcome.auctions["competitive_price"],
        "output_gap_mw": outcome.auctions["output_gap_mw"],
        "overpayment": outcome.auctions["overpayment"],
        "payment": sample.payment,
        "slack": sample.slack,
        "share_with_reference": (outcome.auctions["tested_mw"] / auctions["offered_mw"]).round(9),
    }
    return pd.DataFrame(table)


def totals(sample: Sample, outcome: Outcome, name: str, group: pd.Series) -> pd.DataFrame:
    """Sum the auctions of each group, in the order of the groups. A blank is in no group."""
    auctions = outcome.auctions.assign(price=sample.price, payment=sample.payment)
    grouped = auctions.groupby(pd.Series(group.array, name=name))
    table = grouped[["price", "competitive_price", "output_gap_mw"]].mean()
    table.insert(0, "auctions", grouped.size())
    overpayment = grouped["overpayment"].sum().to_numpy()
    in_all = np.full(len(table), auctions["overpayment"].sum())
    table = table.assign(
        overpayment=overpayment,
        share_of_payments=ratio(overpayment, grouped["payment"].sum().to_numpy()),
        share_of_overpayment=ratio(overpayment, in_all),
    )
    table = table.reset_index()
    table.insert(1, "reference", outcome.reference)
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


def bidder_periods_table(sample: Sample, outcome: Outcome, period: pd.Series) -> pd.DataFrame:
    """Tabulate each bidder's own impact in each period. An auction with a blank is in none."""
    number, names = pd.factorize(period, sort=True)
    bidders = len(sample.bidders)
    in_period = number >= 0
    sellers = outcome.sellers[in_period[outcome.sellers["auction"]]]
    cell = sellers["bidder"].to_numpy() * len(names) + number[sellers["auction"]]
    summed = {
        column: sums(cell, sellers[column].to_numpy(), bidders * len(names))
        for column in ("output_gap_mw", "price_impact", "overpayment")
    }
    auctions = np.tile(np.bincount(number[in_period]), bidders)
    paid = np.tile(sums(number[in_period], sample.payment[in_period], len(names)), bidders)
    table = {
        "bidder": sample.bidders.repeat(len(names)),
        "reference": outcome.reference,
        "period": names.take(np.tile(np.arange(len(names)), bidders)),
        "output_gap_mw": summed["output_gap_mw"] / auctions,
        "price_impact": summed["price_impact"] / auctions,
        "overpayment": summed["overpayment"],
        "share_of_payments": ratio(summed["overpayment"], paid),
    }
    return pd.DataFrame(table)
