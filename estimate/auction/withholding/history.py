"""The reference ``history``: what the same unit usually asks when the market is slack.

A unit's offer is read at the middle of each twentieth of the MW that it offers, so that wind and
outages do not shift it. The offers themselves are never rounded: a step is compared with the usual
price of each twentieth whose middle it holds. A step too small to hold one is compared with the
next middle above it, or with the unit's usual highest price. So an offer that never changes never
fails, however its steps fall.
"""

import numpy as np
import pandas as pd

from ...._core.arrays import Bools, Floats, Ints
from ...._core.messages import Message
from ...._core.words import count
from ....solve.step_curves import StepCurves
from .fuel_index import fuel_index
from .references import References
from .sample import Sample

WINDOW_DAYS = 14
"""A day's history is the auctions within this many days on either side."""

FEWEST_DAYS = 7
"""With fewer days of auctions in its window, a day has no reference."""

_SLICES = 20
_POINTS = _SLICES + 1  # the middle of each twentieth, and the top of the offer
_CELLS_AT_ONCE = 10_000_000
_NO_OFFER = np.iinfo(np.int32).max


def history_references(sample: Sample) -> References | Message:
    """Return the pieces of the offers that have a history, or else why none has."""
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

    offers = _UnitOffers(sample)
    usual = _usual_prices(offers, windows, day)
    references = _cut(sample, offers, usual, day)
    if not len(references.mw):
        text = (
            f"No unit offered on {FEWEST_DAYS} days or more, so none has a history. "
            "Check that each unit keeps its name from day to day."
        )
        return Message("history-no-lasting-units", text)
    return references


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


class _UnitOffers:
    """Each unit's offer in each auction, as steps in order of price.

    Attributes:
        steps: The steps. A group is one unit in one auction.
        auction: Each step's auction.
        unit: Its unit.
        unit_mw: All that its unit offers in that auction.
        first: The first of the unit's points that lies in the step or above it.
        end: The first point above the step. It holds no point if that is ``first``.
    """

    def __init__(self, sample: Sample) -> None:
        self.units = len(sample.units)
        key = sample.row_unit * sample.auctions + sample.row_auction
        keys, group = np.unique(key, return_inverse=True)
        self.steps = StepCurves.stack(group, sample.row_price, sample.row_mw)
        self.unit, self.auction = np.divmod(keys[self.steps.group], sample.auctions)
        self.unit_mw = self.steps.total[self.steps.group]
        self.first = self._middles_up_to(self.steps.start)
        self.end = self._middles_up_to(self.steps.end)
        self.end[self.steps.edges[1:] - 1] = _POINTS

    def _middles_up_to(self, mw: Floats) -> Ints:
        # A step that ends at a middle holds it, whichever way the sum of its MW was rounded.
        return (_SLICES * mw / self.unit_mw + 0.5 + 1e-9).astype(np.intp)


def _usual_prices(offers: _UnitOffers, windows: dict[int, Ints], day: Ints) -> Floats:
    """Return the median price of each day, unit and point; NaN where there is none.

    Neighbouring points that lie in one step in every auction have one median, so they share a
    column. Prices are sorted as their ranks, in 32 bits, which is several times faster.
    """
    days = int(day.max()) + 1
    lasting = _lasting_units(offers, day)
    holds_points = (offers.end > offers.first) & lasting[offers.unit]
    unit = offers.unit[holds_points]
    auction = offers.auction[holds_points]
    first = unit * _POINTS + offers.first[holds_points]
    last = unit * _POINTS + offers.end[holds_points] - 1
    rank, prices = pd.factorize(offers.steps.price[holds_points], sort=True)

    starts_column = np.zeros(offers.units * _POINTS, dtype=np.bool_)
    starts_column[first] = True
    column_of_point = np.cumsum(starts_column) - 1
    first = column_of_point[first]
    last = column_of_point[last]

    columns = int(starts_column.sum())
    medians = np.full((days, columns + 1), np.nan)  # the last column is for units with no history
    at_once = max(_CELLS_AT_ONCE // len(day), 1)
    for start in range(0, columns, at_once):
        stop = min(start + at_once, columns)
        steps = np.flatnonzero((last >= start) & (first < stop))
        lowest = np.maximum(first[steps], start) - start
        highest = np.minimum(last[steps], stop - 1) - start
        which, column = _ranges(lowest, highest)
        ranks = np.full((len(day), stop - start), _NO_OFFER, dtype=np.int32)
        ranks[auction[steps][which], column] = rank[steps][which]
        for each, auctions in windows.items():
            medians[each, start:stop] = _medians(ranks[auctions].T.copy(), prices)
    return medians[:, np.where(np.repeat(lasting, _POINTS), column_of_point, -1)]


def _lasting_units(offers: _UnitOffers, day: Ints) -> Bools:
    """Say which units offered on enough days to have a history."""
    days = int(day.max()) + 1
    unit_days = pd.unique(offers.unit * days + day[offers.auction])
    return np.bincount(unit_days // days, minlength=offers.units) >= FEWEST_DAYS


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


def _cut(sample: Sample, offers: _UnitOffers, usual: Floats, day: Ints) -> References:
    """Cut each step wherever its unit's usual price changes, and allow for fuel."""
    usual = usual.ravel()
    starts_run = np.append(True, usual[1:] != usual[:-1])
    run_of_point = np.cumsum(starts_run) - 1
    run_edges = np.append(np.flatnonzero(starts_run), len(usual))

    origin = (day[offers.auction] * offers.units + offers.unit) * _POINTS
    known = np.flatnonzero(~np.isnan(usual[origin]))
    # The top of the offer serves only a step that lies above every middle.
    last = np.maximum(np.minimum(offers.end, _SLICES) - 1, offers.first)
    which, run = _ranges(
        run_of_point[(origin + offers.first)[known]], run_of_point[(origin + last)[known]]
    )
    step = known[which]
    run_first = run_edges[run] - origin[step]
    run_end = run_edges[run + 1] - origin[step]

    slice_mw = offers.unit_mw[step] / _SLICES
    bottom = np.where(
        run_first > offers.first[step], run_first * slice_mw, offers.steps.start[step]
    )
    top = np.where(run_end <= last[step], run_end * slice_mw, offers.steps.end[step])
    held_end = np.minimum(np.minimum(offers.end[step], _SLICES), run_end)
    twentieths = held_end - np.maximum(offers.first[step], run_first)

    auction = offers.auction[step]
    unit = offers.unit[step]
    offer = offers.steps.price[step]
    reference = usual[run_edges[run]]
    index, warnings = fuel_index(sample, auction, unit, offer, reference, twentieths)
    return References(
        name="history",
        auction=auction,
        unit=unit,
        offer=offer,
        reference=np.where(reference > 0, reference * index[auction], reference),
        mw=top - bottom,
        step=step,
        step_of_row=offers.steps.step_of_row,
        warnings=tuple(warnings),
    )


def _ranges(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """List every number from each ``first`` to its ``last``, and say which range it is from."""
    lengths = last - first + 1
    which = np.repeat(np.arange(len(first)), lengths)
    return which, np.arange(len(which)) + (first - np.cumsum(lengths) + lengths)[which]
