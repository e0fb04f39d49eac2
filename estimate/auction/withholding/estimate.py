"""The conduct-and-impact test, from solved auctions to its tables."""

import numpy as np
import pandas as pd

from ...._core.arrays import Floats
from ...._core.checks import check_number
from ...._core.messages import Message
from ....solve.auction import AuctionResult
from ....solve.auction.cost_table import check_cost_tables, costs_of_offers
from ....solve.auction.keyed_rows import OfferKeys
from ....solve.auction.result import check_solved, is_since
from . import when, who
from .episodes import episodes_table
from .history import history_reference
from .impact import Outcome, run_tests
from .limits import limits
from .payments import payments_table
from .references import Cost, cost_reference
from .result import Withholding
from .sample import Sample

THRESHOLD = 0.5


def estimate_withholding(
    result: AuctionResult,
    *,
    costs: pd.DataFrame | pd.Series | None = None,
    covariates: pd.DataFrame | pd.Series | None = None,
    threshold: float = THRESHOLD,
    since: str | None = None,
) -> Withholding:
    """Find who offered above a reference, and what that did to prices.

    This is the market monitors' conduct-and-impact test. With costs and a threshold of zero it is
    close to the competitive benchmark of Borenstein, Bushnell and Wolak (2002). A step of an offer
    may have a reference r, the price that it would ask without market power. With P the median
    absolute clearing price and t the threshold::

        the step fails if   offer > r + t x max(|r|, P)
        competitive price   clear again, with every failing step lowered to its reference
        overpayment         payments less payments at the competitive price
        output gap          MW of failing steps with r < price < offer
        a bidder's impact   the same, with only its own failing steps lowered

    A bidder is named if its own impact is at least 1% of payments. A step with no reference stays
    as offered. The test runs against each of two references that exists:

    - ``cost`` is the step's marginal cost, from ``costs`` or from the market that was solved.
    - ``history`` is for energy auctions. It is the median price of the same twentieth of the
      unit's MW, in the slacker half of the auctions within 14 days, lifted where small bidders'
      offers show that fuel is dearer. It cannot see withholding that never stops, and it takes a
      rise in one firm's own costs for conduct.

    The test shows what was offered, not why. Such offers can be lawful.

    Args:
        result: Solved auctions.
        costs: ``unit`` or ``bidder``, and either ``cost`` or ``heat_rate, fuel, variable_cost``,
            in the unit of prices. An optional ``auction`` holds an auction, day, month or year.
            They replace the market's own costs where both exist.
        covariates: The fuel prices: ``auction``, as in ``costs``, and a column for each ``fuel``.
        threshold: t, at least 0.
        since: A label or a date. The auctions before it are compared with those from it on.

    Returns:
        The overpayment by auction, bidder, unit and time, against each reference.

    Raises:
        InputError: A fuel has no price, a heat rate is negative, a unit has two costs, no cost
            matches an offer, or the costs are in another unit than the prices.

    Examples:
        A asks 200 for a unit that costs 30, so C's unit at 60 sets the price in place of B's at 40.

        >>> import pandas as pd
        >>> from peakload.estimate import estimate_withholding
        >>> from peakload.solve import AuctionMarket
        >>> hour = {"auction": "2024-01-15 18:00"}
        >>> offers = {**hour, "bidder": ["A", "B", "C"], "price": [200, 40, 60], "mw": 100}
        >>> curve = {**hour, "intercept_mw": 150, "slope_mw": 0, "price_cap": 1000}
        >>> market = AuctionMarket(offers=pd.DataFrame(offers), curves=pd.DataFrame([curve]))
        >>> costs = pd.DataFrame({"bidder": ["A", "B", "C"], "cost": [30, 40, 60]})
        >>> found = estimate_withholding(market.solve(), costs=costs)
        >>> found.bidders[["bidder", "output_gap_mw", "price_impact", "overpayment", "named"]]
          bidder  output_gap_mw  price_impact  overpayment  named
        0      A          100.0          20.0       3000.0   True
        1      B            0.0           0.0          0.0  False
        2      C            0.0           0.0          0.0  False
    """
    check_solved(result)
    check_threshold(threshold)
    period = _before_or_since(result, since)
    cost, cost_warnings = _costs(result, costs, covariates)
    sample = Sample.of(result)
    found = {"cost": cost_reference(sample, cost), "history": history_reference(sample)}
    absent = {name: each for name, each in found.items() if isinstance(each, Message)}
    references = [each for each in found.values() if not isinstance(each, Message)]

    # With no reference, a test of costs that are all blank gives the tables their columns.
    outcomes = run_tests(sample, references or [Cost(cost)], float(threshold))
    tables = _side_by_side([_tables(sample, outcome, period) for outcome in outcomes])
    if not references:
        tables = {name: table[:0] for name, table in tables.items()}
        outcomes = []
    steps = [outcome.steps.add_prefix(f"{outcome.reference}_") for outcome in outcomes]
    return Withholding(
        unit=result.unit,
        threshold=float(threshold),
        typical_price=sample.typical_price,
        absent=absent,
        steps=pd.concat([result.offers, *steps], axis="columns"),
        warnings=(*cost_warnings, *limits(sample, outcomes, since)),
        **tables,
    )


def check_threshold(threshold: float) -> None:
    """Refuse a threshold that would fail offers below their reference."""
    why = "it is the share by which an offer may exceed its reference"
    check_number("threshold", threshold, at_least=0, why=why)


def _before_or_since(result: AuctionResult, since: str | None) -> pd.Series:
    """Return each auction's period, which is blank if there is no date to compare them by."""
    if since is None:
        return pd.Series(index=result.auctions.index, dtype="str")
    return pd.Series(np.where(is_since(result, since), "since", "before"), dtype="str")


def _costs(
    result: AuctionResult, costs: object, covariates: object
) -> tuple[Floats, list[Message]]:
    check_cost_tables(costs, covariates)
    own_cost = result.offers["cost"].to_numpy()
    if costs is None:
        return own_cost, []
    keys = OfferKeys(result.offers, result._owners, result.calendar)
    return costs_of_offers(keys, own_cost, costs, covariates)


def _side_by_side(tables: list[dict[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """Return each table with the rows of every reference."""
    return {
        name: pd.concat([each[name] for each in tables], ignore_index=True) for name in tables[0]
    }


def _tables(sample: Sample, outcome: Outcome, period: pd.Series) -> dict[str, pd.DataFrame]:
    bidders = who.bidders_table(sample, outcome)
    cases = _cases(sample, outcome)
    summary = cases[cases["threshold"] == outcome.threshold].assign(
        share_with_reference=round(outcome.unit_mw["tested_mw"].sum() / sample.unit_mw.sum(), 9),
        named_bidders=bidders["named"].sum(),
    )
    dates = sample.result.calendar.periods
    return {
        "references": summary,
        "cases": cases,
        "bidders": bidders,
        "units": who.units_table(sample, outcome),
        "sellers": who.sellers_table(sample, outcome),
        "payments": payments_table(sample, outcome),
        "episodes": episodes_table(sample, outcome),
        "auctions": when.auctions_table(sample, outcome),
        "by_day": when.totals(sample, outcome, "day", dates["day"]),
        "by_time_of_day": when.totals(sample, outcome, "time_of_day", dates["time_of_day"]),
        "by_tightness": when.tightness_table(sample, outcome),
        "by_period": when.totals(sample, outcome, "period", period),
        "by_period_and_bidder": when.bidder_periods_table(sample, outcome, period),
    }


def _cases(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    by_threshold = outcome.cases.groupby("threshold")
    overpayment = by_threshold["overpayment"].sum()
    table = {
        "reference": outcome.reference,
        "threshold": overpayment.index,
        "price": sample.price.mean(),
        "competitive_price": by_threshold["competitive_price"].mean(),
        "output_gap_mw": by_threshold["output_gap_mw"].mean(),
        "overpayment": overpayment,
        "share_of_payments": sample.share_of_payments(overpayment.to_numpy()),
    }
    return pd.DataFrame(table).reset_index(drop=True)
