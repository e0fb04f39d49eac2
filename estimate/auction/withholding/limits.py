"""Warnings of what limits the test on the data in hand."""

from collections.abc import Sequence

import numpy as np

from ...._core.messages import Message
from .fuel_index import fuel_warnings
from .history import WINDOW_DAYS
from .impact import Outcome
from .sample import Sample

_SAFE_THRESHOLD = 0.5


def limits(sample: Sample, outcomes: Sequence[Outcome], since: str | None) -> list[Message]:
    """Return the warnings of every reference, and those that they share."""
    warnings = []
    for outcome in outcomes:
        warnings += _coverage(sample, outcome)
        warnings += fuel_warnings(outcome.doubts, sample.auctions)
        warnings += _elastic_demand(outcome)
        if outcome.reference == "history":
            warnings += _of_history(sample, since)
    if outcomes:
        warnings += _of_any_reference(sample, outcomes[0].threshold)
    return warnings


def _coverage(sample: Sample, outcome: Outcome) -> list[Message]:
    untested = outcome.steps["reference"].isna()
    if not untested.any():
        return []
    share = sample.result.offers["mw"][untested].sum() / sample.unit_mw.sum()
    text = (
        f"Offers with no {outcome.reference} to test them against: {untested.sum():,} of "
        f"{len(untested):,}, with {_percent(share)} of the MW. They stay as offered, so "
        "withholding in them is not seen."
    )
    return [Message(f"{outcome.reference}-reference-partial", text)]


def _percent(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"{share:.0%}"


def _elastic_demand(outcome: Outcome) -> list[Message]:
    negative = np.count_nonzero(outcome.auctions["overpayment"] < 0)
    if not negative:
        return []
    text = (
        f"Auctions with a negative overpayment by {outcome.reference}: {negative:,}. "
        "Buyers would have bought so much more at the competitive price that they would have "
        "paid more in all. Read the price impact there."
    )
    return [Message("negative-overpayment", text)]


def _of_history(sample: Sample, since: str | None) -> list[Message]:
    warnings = []
    offers = sample.result.offers
    if offers["unit"].cat.categories.equals(offers["offered_by"].cat.categories):
        text = (
            "The offers name no units, so each bidder's whole offer is compared with its history. "
            "A calm day or an outage shifts that offer, and can look like withholding. Add a "
            "column 'unit' to the offers."
        )
        warnings.append(Message("history-without-units", text))
    if since is not None:
        text = (
            f"A history is of the {WINDOW_DAYS} days on either side, so it absorbs a lasting "
            "change in offers. Only costs can show such a change before and after `since=`."
        )
        warnings.append(Message("history-absorbs-change", text))
    return warnings


def _of_any_reference(sample: Sample, threshold: float) -> list[Message]:
    warnings = []
    if threshold < _SAFE_THRESHOLD:
        text = (
            f"With `threshold={threshold:g}`, small errors in the references can name a bidder "
            f"that offered at cost. The test's error rates were measured at {_SAFE_THRESHOLD}."
        )
        warnings.append(Message("low-threshold", text))
    if np.median(np.abs(sample.price)) == 0:
        text = "The median price is zero, so the mean absolute price scales the threshold."
        warnings.append(Message("median-price-zero", text))
    if sample.payment.sum() <= 0:
        text = (
            "Buyers paid nothing or less in all, so there are no shares of payments, and no "
            "bidder is named. Read the price impacts."
        )
        warnings.append(Message("no-payments", text))
    return warnings
