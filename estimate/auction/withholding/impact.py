"""The two halves of the test: which steps fail (conduct), and what they did to prices (impact)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...._core.arrays import Bools, Floats, Ints
from ....solve.auction.lowered_offers import LoweredSteps, clear_lowered
from ....solve.step_curves import ratio
from .references import Pieces, Reference
from .sample import Batch, Sample, sums

_ROUNDING = 1e-9  # as a share of the price, so that the unit of prices does not matter


@dataclass(frozen=True, eq=False)
class Outcome:
    """The test against one reference. Auctions, bidders and units are given by their numbers.

    Attributes:
        reference: ``cost`` or ``history``.
        threshold: The threshold (t).
        auctions: Each auction's ``competitive_price``, ``output_gap_mw``, ``overpayment`` and
            ``tested_mw``, the MW that have a reference.
        cases: The first three of those for each ``threshold`` and auction.
        sellers: Each ``auction`` and ``bidder`` with a reference: ``output_gap_mw, failing_mw``,
            and its own ``price_impact`` and ``overpayment``.
        unit_impacts: Those two for each ``auction`` and ``unit`` that alone raised the price.
        unit_mw: Each unit's ``tested_mw, failing_mw, output_gap_mw``, summed over the auctions,
            and the last times its prices (``gap_offer``) and its references (``gap_reference``).
        steps: The mean ``reference`` and the ``failing_mw`` of each row of the offers.
        doubts: The number of auctions to which each of the reference's warnings applies.
    """

    reference: str
    threshold: float
    auctions: pd.DataFrame
    cases: pd.DataFrame
    sellers: pd.DataFrame
    unit_impacts: pd.DataFrame
    unit_mw: pd.DataFrame
    steps: pd.DataFrame
    doubts: Counter[str]

    @classmethod
    def joined(cls, batches: Sequence["Outcome"]) -> "Outcome":
        """Put together the outcomes of consecutive batches of auctions."""
        return replace(
            batches[0],
            auctions=pd.concat([each.auctions for each in batches], ignore_index=True),
            cases=pd.concat([each.cases for each in batches], ignore_index=True),
            sellers=pd.concat([each.sellers for each in batches], ignore_index=True),
            unit_impacts=pd.concat([each.unit_impacts for each in batches], ignore_index=True),
            unit_mw=sum((each.unit_mw for each in batches[1:]), batches[0].unit_mw),
            steps=pd.concat([each.steps for each in batches]).sort_index(),
            doubts=sum((each.doubts for each in batches), Counter()),
        )


def run_tests(sample: Sample, references: Sequence[Reference], threshold: float) -> list[Outcome]:
    """Test every auction against each reference."""
    batches = {reference.name: [] for reference in references}
    for batch in sample.batches():
        for reference in references:
            batches[reference.name].append(_test(sample, batch, reference, threshold))
    return [Outcome.joined(batches.pop(reference.name)) for reference in references]


def _test(sample: Sample, batch: Batch, reference: Reference, threshold: float) -> Outcome:
    pieces = reference.pieces(batch)
    offered = LoweredSteps(pieces.auction, pieces.unit, pieces.offer, pieces.reference, pieces.mw)
    # Lowering only some of the failing steps cannot bring the price below that with all of them
    # lowered. So each competitive price is a floor for higher thresholds, and for single owners.
    cases = {}
    floor = np.full(len(batch.price), -np.inf)
    for each in sorted({threshold, *reference.thresholds}):
        cases[each] = _all_lowered(
            sample, batch, offered.where(_fails(sample, pieces, each)), floor
        )
        floor = cases[each]["competitive_price"].to_numpy()

    fails = _fails(sample, pieces, threshold)
    failing = offered.where(fails)
    gap_mw = _gap_mw(sample, batch, failing)
    raising = failing.between(cases[threshold]["competitive_price"].to_numpy(), batch.price)
    by_unit = _impacts(sample, batch, raising).rename(columns={"owner": "unit"})
    by_bidder = _impacts(
        sample, batch, replace(raising, owner=sample.bidder_of_unit[raising.owner])
    )
    sellers = _sellers(sample, pieces, fails, gap_mw, by_bidder)

    units = len(sample.units)
    unit_mw = {
        "tested_mw": sums(pieces.unit, pieces.mw, units),
        "failing_mw": sums(failing.owner, failing.mw, units),
        "output_gap_mw": sums(failing.owner, gap_mw, units),
        "gap_offer": sums(failing.owner, gap_mw * failing.offer, units),
        "gap_reference": sums(failing.owner, gap_mw * failing.lowered, units),
    }
    first = batch.auctions.start
    return Outcome(
        reference=reference.name,
        threshold=threshold,
        auctions=cases[threshold].assign(
            tested_mw=sums(pieces.auction, pieces.mw, len(batch.price))
        ),
        cases=pd.concat(cases, names=["threshold"]).reset_index("threshold"),
        sellers=sellers.assign(auction=sellers["auction"] + first),
        unit_impacts=by_unit.assign(auction=by_unit["auction"] + first),
        unit_mw=pd.DataFrame(unit_mw),
        steps=_steps(batch, pieces, fails),
        doubts=pieces.doubts,
    )


def _fails(sample: Sample, pieces: Pieces, threshold: float) -> Bools:
    """Say which pieces have offer > r + t x max(|r|, P)."""
    scale = np.maximum(np.abs(pieces.reference), sample.typical_price)
    return pieces.offer > pieces.reference + (threshold + _ROUNDING) * scale


def _gap_mw(sample: Sample, batch: Batch, failing: LoweredSteps) -> Floats:
    """Return the MW of each failing piece that has r < price < offer."""
    price = batch.price[failing.auction]
    rounding = _ROUNDING * sample.typical_price
    return failing.mw * ((failing.lowered < price - rounding) & (price + rounding < failing.offer))


def _all_lowered(
    sample: Sample, batch: Batch, failing: LoweredSteps, floor: Floats
) -> pd.DataFrame:
    """Clear each auction again, with every failing piece lowered to its reference."""
    auctions = len(batch.price)
    raising = failing.between(floor, batch.price)
    together = _impacts(sample, batch, replace(raising, owner=np.zeros_like(raising.owner)))
    auction = together["auction"].to_numpy()
    competitive_price = batch.price.copy()
    competitive_price[auction] = together["price"]
    table = {
        "competitive_price": competitive_price,
        "output_gap_mw": sums(failing.auction, _gap_mw(sample, batch, failing), auctions),
        "overpayment": sums(auction, together["overpayment"].to_numpy(), auctions),
    }
    return pd.DataFrame(table)


def _impacts(sample: Sample, batch: Batch, steps: LoweredSteps) -> pd.DataFrame:
    """Tabulate each auction in which lowering one owner's steps alone lowers the price."""
    auction, owner, price, mw = clear_lowered(batch.market, batch.price, steps)
    payment = sample.result.unit.money * price * (mw + batch.market.committed[auction])
    table = {
        "auction": auction,
        "owner": owner,
        "price": price,
        "price_impact": batch.price[auction] - price,
        "overpayment": batch.payment[auction] - payment,
    }
    return pd.DataFrame(table)


def _sellers(
    sample: Sample, pieces: Pieces, fails: Bools, gap_mw: Floats, impacts: pd.DataFrame
) -> pd.DataFrame:
    def key(auction: Ints, bidder: Ints) -> Ints:
        return auction * len(sample.bidders) + bidder

    seller, keys = pd.factorize(key(pieces.auction, sample.bidder_of_unit[pieces.unit]), sort=True)
    auction, bidder = np.divmod(keys, len(sample.bidders))
    raising = np.searchsorted(keys, key(impacts["auction"].to_numpy(), impacts["owner"].to_numpy()))
    table = {
        "auction": auction.astype(np.int32),
        "bidder": bidder.astype(np.int32),
        "output_gap_mw": sums(seller[fails], gap_mw, len(keys)),
        "failing_mw": sums(seller[fails], pieces.mw[fails], len(keys)),
        "price_impact": sums(raising, impacts["price_impact"].to_numpy(), len(keys)),
        "overpayment": sums(raising, impacts["overpayment"].to_numpy(), len(keys)),
    }
    return pd.DataFrame(table)


def _steps(batch: Batch, pieces: Pieces, fails: Bools) -> pd.DataFrame:
    """Share each step's pieces among its rows of the offers. A row with no reference has NaN."""
    steps = len(batch.rows)
    mw = sums(pieces.step, pieces.mw, steps)
    reference = ratio(sums(pieces.step, pieces.mw * pieces.reference, steps), mw)
    failing_share = ratio(sums(pieces.step[fails], pieces.mw[fails], steps), mw)
    table = {
        "reference": reference[pieces.step_of_row],
        "failing_mw": failing_share[pieces.step_of_row] * batch.mw,
    }
    return pd.DataFrame(table, index=batch.rows)
