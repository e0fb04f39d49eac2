"""The test's tables by bidder, by unit, by seller and by step."""

import numpy as np
import pandas as pd

from ...._core.arrays import Floats, Ints
from ....solve.step_curves import ratio
from .impact import Impacts, Outcome
from .sample import Sample, sums

NAMING_SHARE = 0.01
"""A bidder is named if its own impact is at least this share of payments."""


def bidders_table(sample: Sample, outcome: Outcome, impacts: Impacts) -> pd.DataFrame:
    """Tabulate every bidder, the one with the largest overpayment first."""
    names = pd.DataFrame({"bidder": sample.bidders})
    table = _by_owner(sample, outcome, impacts, names, sample.bidder_of_unit)
    named = table["share_of_payments"].round(12) >= NAMING_SHARE
    table.insert(list(table).index("share_of_payments") + 1, "named", named)
    return table


def units_table(sample: Sample, outcome: Outcome, impacts: Impacts) -> pd.DataFrame:
    """Tabulate every unit, the one with the largest overpayment first."""
    names = sample.units[["unit", "bidder"]]
    return _by_owner(sample, outcome, impacts, names, np.arange(len(names)))


def _by_owner(
    sample: Sample, outcome: Outcome, impacts: Impacts, names: pd.DataFrame, owner_of_unit: Ints
) -> pd.DataFrame:
    def mean_mw(unit: Ints, mw: Floats) -> Floats:
        by_unit = sums(unit, mw, len(sample.units))
        return sums(owner_of_unit, by_unit, len(names)) / sample.auctions

    references = outcome.references
    failing = outcome.failing
    offered = mean_mw(sample.row_unit, sample.row_mw)
    gap = mean_mw(failing.owner, outcome.gap_mw)
    rise = sample.price[impacts.auction] - impacts.price
    overpayment = sums(impacts.owner, impacts.overpayment, len(names))
    table = names.assign(
        reference=references.name,
        output_gap_mw=gap,
        price_impact=sums(impacts.owner, rise, len(names)) / sample.auctions,
        overpayment=overpayment,
        share_of_payments=sample.share_of_payments(overpayment),
        auctions_with_impact=np.bincount(impacts.owner, minlength=len(names)),
        failing_mw=mean_mw(failing.owner, failing.mw),
        offered_mw=offered,
        share_with_reference=ratio(mean_mw(references.unit, references.mw), offered).round(12),
        gap_offer=ratio(mean_mw(failing.owner, outcome.gap_mw * failing.offer), gap),
        gap_reference=ratio(mean_mw(failing.owner, outcome.gap_mw * failing.lowered), gap),
    )
    scale = np.abs(sample.payment).sum() or 1.0
    order = np.lexsort((-gap.round(6), -(overpayment / scale).round(12)))
    return table.iloc[order]


def sellers_table(sample: Sample, outcome: Outcome, impacts: Impacts) -> pd.DataFrame:
    """Tabulate each bidder in each auction in which some of its MW have a reference."""
    bidders = len(sample.bidders)
    references = outcome.references
    seller, keys = pd.factorize(
        references.auction * bidders + sample.bidder_of_unit[references.unit], sort=True
    )
    auction, bidder = np.divmod(keys, bidders)
    failing = seller[outcome.fails]
    raising = np.searchsorted(keys, impacts.auction * bidders + impacts.owner)
    offers = sample.result.offers
    table = {
        "auction": pd.Categorical.from_codes(auction, dtype=offers["auction"].dtype),
        "bidder": pd.Categorical.from_codes(bidder, dtype=offers["bidder"].dtype),
        "reference": references.name,
        "output_gap_mw": sums(failing, outcome.gap_mw, len(keys)),
        "failing_mw": sums(failing, outcome.failing.mw, len(keys)),
        "price_impact": sums(raising, sample.price[impacts.auction] - impacts.price, len(keys)),
        "overpayment": sums(raising, impacts.overpayment, len(keys)),
    }
    return pd.DataFrame(table, copy=False)


def step_columns(sample: Sample, outcome: Outcome) -> dict[str, Floats]:
    """Return each offer row's mean reference and failing MW, or NaN if it has no reference."""
    pieces = outcome.references
    steps = int(pieces.step_of_row.max()) + 1
    mw = sums(pieces.step, pieces.mw, steps)
    reference = ratio(sums(pieces.step, pieces.mw * pieces.reference, steps), mw)
    failing_share = ratio(sums(pieces.step[outcome.fails], outcome.failing.mw, steps), mw)
    return {
        f"{pieces.name}_reference": reference[pieces.step_of_row],
        f"{pieces.name}_failing_mw": failing_share[pieces.step_of_row] * sample.row_mw,
    }
