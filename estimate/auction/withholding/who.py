"""The test's tables by bidder, by unit and by seller."""

import numpy as np
import pandas as pd

from ....solve.step_curves import ratio
from .impact import Outcome
from .sample import Sample, sums

NAMING_SHARE = 0.01
"""A bidder is named if its own impact is at least this share of payments."""


def bidders_table(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    """Tabulate every bidder, the one with the largest overpayment first."""
    names = pd.DataFrame({"bidder": sample.bidders})
    mw = outcome.unit_mw.assign(offered_mw=sample.unit_mw).groupby(sample.bidder_of_unit).sum()
    impacts = outcome.sellers[outcome.sellers["price_impact"] > 0]
    table = _by_owner(sample, names.assign(reference=outcome.reference), mw, impacts, "bidder")
    named = table["share_of_payments"].round(12) >= NAMING_SHARE
    table.insert(list(table).index("share_of_payments") + 1, "named", named)
    return table


def units_table(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    """Tabulate every unit, the one with the largest overpayment first."""
    names = sample.units[["unit", "bidder"]].assign(reference=outcome.reference)
    mw = outcome.unit_mw.assign(offered_mw=sample.unit_mw)
    return _by_owner(sample, names, mw, outcome.unit_impacts, "unit")


def _by_owner(
    sample: Sample, names: pd.DataFrame, mw: pd.DataFrame, impacts: pd.DataFrame, kind: str
) -> pd.DataFrame:
    owner = impacts[kind].to_numpy()
    overpayment = sums(owner, impacts["overpayment"].to_numpy(), len(names))
    gap = mw["output_gap_mw"].to_numpy()
    table = names.assign(
        output_gap_mw=gap / sample.auctions,
        price_impact=sums(owner, impacts["price_impact"].to_numpy(), len(names)) / sample.auctions,
        overpayment=overpayment,
        share_of_payments=sample.share_of_payments(overpayment),
        auctions_with_impact=np.bincount(owner, minlength=len(names)),
        failing_mw=mw["failing_mw"] / sample.auctions,
        offered_mw=mw["offered_mw"] / sample.auctions,
        share_with_reference=(mw["tested_mw"] / mw["offered_mw"]).round(9),
        gap_offer=ratio(mw["gap_offer"].to_numpy(), gap),
        gap_reference=ratio(mw["gap_reference"].to_numpy(), gap),
    )
    # Rounding keeps equals in order of their names, whatever the order of the offers.
    scale = np.abs(sample.payment).sum() or 1.0
    return table.iloc[np.lexsort((-gap.round(6), -(overpayment / scale).round(12)))]


def sellers_table(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    """Tabulate each bidder in each auction in which some of its MW have a reference."""
    offers = sample.result.offers
    names = {
        name: pd.Categorical.from_codes(outcome.sellers[name], offers[name].cat.categories)
        for name in ("auction", "bidder")
    }
    table = outcome.sellers.assign(**names)
    table.insert(2, "reference", outcome.reference)
    return table
