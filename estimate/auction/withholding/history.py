"""The reference ``history``: what the same unit usually asks when the market is slack."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from ...._core.arrays import Floats, Ints
from ...._core.messages import Message
from ...._core.words import count
from .fuel_index import fuel_index
from .references import Pieces
from .sample import Batch, Sample
from .twentieths import POINTS, UnitOffers, ranges

WINDOW_DAYS = 14
"""A day's history is the auctions within this many days on either side."""

FEWEST_DAYS = 7
"""A day with fewer days in its window has no history, nor has a unit that offered on fewer."""

_CELLS_AT_ONCE = 3_000_000
_NO_OFFER = np.iinfo(np.int32).max


@dataclass(frozen=True, eq=False)
class History:
    """Each unit's usual offer on each day.

    Attributes:
        sample: The auctions.
        day: The number of each auction's day.
        lasting: Each unit's number among those that have a history, or -1.
        usual: The median price of each day and column; NaN where there is none.
        column_of_point: The column of each point of each lasting unit. Neighbouring points that
            lie in one step in every auction have one median, so they share a column.
    """

    name: ClassVar[str] = "history"
    # Offers wander a little around their history, so at zero half of all honest ones would fail.
    thresholds: ClassVar[tuple[float, ...]] = (0.25, 0.5, 1.0, 2.0)

    sample: Sample
    day: Ints
    lasting: Ints
    usual: Floats
    column_of_point: Ints

    def pieces(self, batch: Batch) -> Pieces:
        """Cut the offers wherever their usual price changes, and allow for fuel."""
        days, day = np.unique(self.day[batch.auctions], return_inverse=True)
        offers = UnitOffers.of(batch)
        unit = self.lasting[offers.unit]
        origin = day[offers.auction] * len(self.column_of_point) + unit * POINTS
        usual = self.usual[days][:, self.column_of_point].ravel()
        pieces, twentieths = offers.cut(usual, np.where(unit >= 0, origin, -1))

        index, doubts = fuel_index(self.sample, len(batch.price), pieces, twentieths)
        lifted = pieces.reference * index[pieces.auction]
        reference = np.where(pieces.reference > 0, lifted, pieces.reference)
        return replace(pieces, reference=reference, doubts=doubts)


def history_reference(sample: Sample) -> History | Message:
    """Return the units' histories, or else why there are none."""
    result = sample.result
    if result.unit.per != "MWh":
        text = f"A history is for energy auctions, and these prices are in {result.unit}."
        return Message("history-not-energy", text)
    if result.calendar.days.isna().any():
        text = (
            "The auctions' labels do not all name a day, so the offers have no history. "
            "Label them by date and time, such as 2024-03-01 07:00."
        )
        return Message("history-no-dates", text)
    days, day = np.unique(result.calendar.days.to_numpy("datetime64[D]"), return_inverse=True)
    windows, most_days = _slack_auctions(sample.slack, days, day)
    if not windows:
        return _too_few_days(len(days), most_days)

    lasting = _lasting_units(sample, day)
    usual, column_of_point = _usual_prices(sample, lasting, windows, len(days))
    if np.isnan(usual).all():
        text = (
            f"No unit offered on {FEWEST_DAYS} days or more, so none has a history. "
            "Check that each unit keeps its name from day to day."
        )
        return Message("history-no-lasting-units", text)
    return History(sample, day, lasting, usual, column_of_point)


def _too_few_days(days: int, most_days: int) -> Message:
    needs = f"A history needs {FEWEST_DAYS} days of offers within {WINDOW_DAYS} days of an auction"
    if days < FEWEST_DAYS:
        return Message("history-too-short", f"{needs}, and these cover {count(days, 'day')}.")
    text = f"{needs}. These {days:,} days are scattered: no auction has more than {most_days}."
    return Message("history-scattered", text)


def _slack_auctions(slack: Floats, days: np.ndarray, day: Ints) -> tuple[dict[int, Ints], int]:
    """Return the slacker half of each day's window, and the most days that any window has."""
    reach = np.timedelta64(WINDOW_DAYS, "D")
    first = np.searchsorted(days, days - reach)
    end = np.searchsorted(days, days + reach, side="right")
    by_day = np.argsort(day, kind="stable")
    edges = np.searchsorted(day[by_day], np.arange(len(days) + 1))
    windows = {}
    for each in np.flatnonzero(end - first >= FEWEST_DAYS).tolist():
        auctions = by_day[edges[first[each]] : edges[end[each]]]
        middle = np.quantile(slack[auctions], 0.5, method="higher")
        windows[each] = auctions[slack[auctions] >= middle]
    return windows, int((end - first).max())


def _lasting_units(sample: Sample, day: Ints) -> Ints:
    """Number the units that offered on enough days, and give -1 to the others."""
    units = len(sample.units)
    row_day = day[sample.result.offers["auction"].cat.codes]
    unit_days = pd.unique(row_day * units + sample.row_unit)
    is_lasting = np.bincount(unit_days % units, minlength=units) >= FEWEST_DAYS
    return np.where(is_lasting, np.cumsum(is_lasting) - 1, -1)


def _usual_prices(
    sample: Sample, lasting: Ints, windows: dict[int, Ints], days: int
) -> tuple[Floats, Ints]:
    """Return the median price of each day and column, and the column of each point.

    Prices are sorted as their ranks, which fit in 32 bits and sort faster.
    """
    held = pd.concat([_points_held(batch, lasting) for batch in sample.batches()])
    rank, prices = pd.factorize(held["price"].to_numpy(), sort=True)
    starts_column = np.zeros((lasting.max() + 1) * POINTS, dtype=np.bool_)
    starts_column[held["first"]] = True
    column_of_point = np.cumsum(starts_column) - 1
    first = column_of_point[held["first"]]
    last = column_of_point[held["last"]]
    auction = held["auction"].to_numpy()

    columns = int(starts_column.sum())
    usual = np.full((days, columns), np.nan)
    at_once = max(_CELLS_AT_ONCE // sample.auctions, 1)
    for start in range(0, columns, at_once):
        stop = min(start + at_once, columns)
        steps = np.flatnonzero((last >= start) & (first < stop))
        lowest = np.maximum(first[steps], start) - start
        highest = np.minimum(last[steps], stop - 1) - start
        which, column = ranges(lowest, highest)
        ranks = np.full((stop - start, sample.auctions), _NO_OFFER, dtype=np.int32)
        ranks[column, auction[steps][which]] = rank[steps][which]
        for day, auctions in windows.items():
            usual[day, start:stop] = _medians(ranks.take(auctions, axis=1), prices)
    return usual, column_of_point


def _points_held(batch: Batch, lasting: Ints) -> pd.DataFrame:
    """List each step of a lasting unit that holds points, with the first and last of them."""
    offers = UnitOffers.of(batch)
    unit = lasting[offers.unit]
    steps = {
        "auction": offers.auction + batch.auctions.start,
        "first": unit * POINTS + offers.first,
        "last": unit * POINTS + offers.end - 1,
    }
    table = pd.DataFrame(steps, dtype="int32").assign(price=offers.steps.price)
    return table[(unit >= 0) & (offers.end > offers.first)].reset_index(drop=True)


def _medians(ranks: np.ndarray, prices: Floats) -> Floats:
    """Return the median price of each row of ranks, which it sorts in place."""
    ranks.sort(axis=1)
    offered = np.full(len(ranks), ranks.shape[1])
    with_gaps = np.flatnonzero(ranks[:, -1] == _NO_OFFER)
    offered[with_gaps] = np.count_nonzero(ranks[with_gaps] != _NO_OFFER, axis=1)
    rows = np.arange(len(ranks))
    low = prices.take(ranks[rows, (offered - 1) // 2], mode="clip")
    high = prices.take(ranks[rows, offered // 2], mode="clip")
    return np.where(offered > 0, (low + high) / 2, np.nan)
