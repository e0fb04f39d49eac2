"""What the conduct-and-impact test found."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from ...._core.display import Displayable
from ....solve.auction.units import PriceUnit


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Withholding(Displayable):
    """Who offered above a reference, when, and at what cost. See ``estimate_withholding``.

    Prices are in ``unit`` and overpayments in its currency. The column ``reference`` is ``cost``
    or ``history``, and a table has the rows of each reference that exists, ``cost`` first. With
    neither, the tables have their columns and no rows. Wherever a row stands for several
    auctions, prices and MW are means over them and money is their sum.

    The *totals* of some auctions are ``auctions`` (their number), ``price, competitive_price,
    output_gap_mw, overpayment``, ``share_of_payments`` (of those auctions' own) and
    ``share_of_overpayment`` (of that in all auctions).

    Attributes:
        unit: The unit of prices.
        threshold: The threshold (t) of every table but ``cases``.
        typical_price: The median absolute clearing price (P).
        absent: Why a reference does not exist, by its name. Each sentence has a ``code``:
            ``no-costs``, ``history-not-energy``, ``history-no-dates``, ``history-too-short``,
            ``history-scattered`` or ``history-no-lasting-units``.
        references: One row for each reference: ``threshold, price, competitive_price,
            output_gap_mw, overpayment, share_of_payments``, the ``share_with_reference`` of all
            offered MW, and the number of ``named_bidders``.
        cases: The same up to ``share_of_payments`` at several thresholds, with zero for costs.
        bidders: One row for each bidder, largest overpayment first: ``output_gap_mw``, and the
            ``price_impact``, ``overpayment`` and ``share_of_payments`` of its own failing steps.
            Impacts do not add up. It is ``named`` if that share is at least 1%. Then come
            ``auctions_with_impact``, in which it raised the price; ``failing_mw``, whether or not
            they would have run; ``offered_mw`` and its ``share_with_reference``; and the mean
            price and reference of the MW in its output gap, ``gap_offer`` and ``gap_reference``.
        units: The same for each ``unit`` and its ``bidder``, without ``named``.
        episodes: The ten runs of consecutive auctions that cost most, among those whose prices are
            all above the competitive price by a tenth of P: ``first_auction, last_auction``, their
            totals, ``highest_price``, the ``bidder`` whose own steps raised prices most, and the
            ``unit`` of that bidder that did. Those two are blank if none did so alone.
        payments: Payments in four parts, as ``part, amount, share_of_payments``, if every step has
            a cost. ``production cost`` is that of the MW bought, had the failing steps been offered
            at cost, and ``dearer plant`` is what production cost beyond that. ``competitive rent``
            is the rest of those MW's worth at the competitive price, and ``rent from market
            power`` the rest of payments. Under inelastic demand, ``dearer plant`` and ``rent from
            market power`` add up to the overpayment.
        auctions: One row an auction: ``price, competitive_price, output_gap_mw, overpayment,
            payment``, ``slack`` (offered MW over demand) and ``share_with_reference``.
        by_day: The totals of each ``day``. It has no rows if the labels name no days.
        by_time_of_day: The totals of each ``time_of_day``, if the labels name one.
        by_tightness: The totals of each fifth of the auctions, from ``tightness`` 1, the tightest,
            to 5, with its range of slack from ``slack_low`` to ``slack_high``.
        by_period: The totals of each ``period``, ``before`` and ``since``, if ``since`` was given.
        by_period_and_bidder: Each bidder's ``output_gap_mw, price_impact, overpayment,
            share_of_payments`` in each ``period``.
        sellers: One row for each ``auction`` and ``bidder`` that has a reference in it:
            ``output_gap_mw, failing_mw, price_impact, overpayment``.
        steps: ``AuctionResult.offers``, with ``cost_reference, cost_failing_mw, history_reference,
            history_failing_mw`` for the references that exist. They are blank where a step has
            none. A step that spans several twentieths has the mean of their references.
        warnings: What did not match, and what limits the test on these data.
    """

    unit: PriceUnit
    threshold: float
    typical_price: float
    absent: Mapping[str, str]
    references: pd.DataFrame
    cases: pd.DataFrame
    bidders: pd.DataFrame
    units: pd.DataFrame = field(repr=False)
    episodes: pd.DataFrame = field(repr=False)
    payments: pd.DataFrame = field(repr=False)
    auctions: pd.DataFrame = field(repr=False)
    by_day: pd.DataFrame = field(repr=False)
    by_time_of_day: pd.DataFrame = field(repr=False)
    by_tightness: pd.DataFrame = field(repr=False)
    by_period: pd.DataFrame = field(repr=False)
    by_period_and_bidder: pd.DataFrame = field(repr=False)
    sellers: pd.DataFrame = field(repr=False)
    steps: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()
