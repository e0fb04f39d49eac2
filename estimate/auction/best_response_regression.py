"""How large bidders' offers move with their markups (after McRae and Wolak, on New Zealand).

    highest accepted offer = b x markup + bidder-by-day effects + time-of-day effects + error

A bidder that best responds has b = 1. But the clearing price moves both sides, so b can be
positive where no one responds to anything (Hogan and Jackson 2010). The placebo measures that: it
holds each day's offers at those of its peak, and lets only demand vary.

The slopes describe, and give no verdict: their difference is often zero for bidders that do best
respond, and not zero for bidders that offer at cost.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.messages import Message
from ...solve.auction import AuctionResult
from ...solve.auction.clearing import clear
from ...solve.auction.markups import Case, markups_table
from .blocks import Block, periods_and_blocks
from .least_squares import regress
from .markup_sample import book_of

_OUTCOME = "highest_accepted_offer"
_COLUMNS = ["estimate", "std_error", "p_bootstrap", "ci_low", "ci_high", "n"]


def fit_best_responses(
    result: AuctionResult,
    table: pd.DataFrame,
    markups: Floats,
    cases: Sequence[Case],
    bidders: Sequence[str],
    *,
    block: Block | None,
    draws: int,
    seed: int,
) -> tuple[pd.DataFrame, list[Message]]:
    """Return b for each case on the real offers, on the placebo's, and their difference.

    ``table`` and ``markups`` are those of ``markups_table``. The second value says what could not
    be estimated, and why.
    """
    dates = periods_and_blocks(result.calendar, block=block)
    if dates[["day", "time_of_day"]].isna().any(axis=None):
        return pd.DataFrame(columns=["bandwidth", "slope", *_COLUMNS]), []
    real = _sample(table, markups, bidders, dates.index).assign(real=1)
    held = _with_offers_held(result, dates["day"], cases, bidders).assign(real=0)
    both = pd.concat([real, held], ignore_index=True)
    # As categories, the dates of a year of short auctions take a tenth of the memory.
    for name, column in dates.astype("category").items():
        both[name] = column.array.take(both["auction"].to_numpy())
    found = []
    notes = []
    for number, case in sorted(enumerate(cases), key=lambda each: each[1].bandwidth):
        rows = both.assign(markup=both[number], extra=both[number] * both["real"])
        rows = rows.dropna(subset="markup")
        for name, sample, terms in (
            ("real", rows[rows["real"] == 1], ["markup"]),
            ("placebo", rows[rows["real"] == 0], ["markup"]),
            ("difference", rows, ["markup", "extra"]),
        ):
            fit = regress(
                sample,
                terms,
                outcome=_OUTCOME,
                clustered=True,
                effects=["real:bidder:day", "real:time_of_day"],
                draws=draws,
                seed=seed,
            )
            if list(fit.estimates.index) == terms:
                row = fit.tidy().reindex(columns=_COLUMNS).iloc[-1]
                found.append({"bandwidth": case.bandwidth, "slope": name, **row})
            if name == "real" and fit.skipped:
                text = f"The best-response regression was left out: {fit.skipped}."
                notes.append(Message("best-response-regression-left-out", text))
            elif name == "difference" and fit.caution:
                text = f"The best-response regression has no test: {fit.caution}."
                notes.append(Message("best-response-regression-no-test", text))
    slopes = pd.DataFrame(found, columns=["bandwidth", "slope", *_COLUMNS])
    return slopes.astype({"n": "int64"}), list(dict.fromkeys(notes))


def _sample(
    table: pd.DataFrame, markups: Floats, bidders: Sequence[str], labels: pd.Index
) -> pd.DataFrame:
    """Keep these bidders in these auctions, by number, where the markup is an equality.

    Column ``i`` is the markup of case ``i``.
    """
    kept = (table["bidder"].isin(bidders) & table["marginal"] & table["auction"].notna()).to_numpy()
    rows = {
        "auction": labels.get_indexer(pd.Index(table["auction"][kept])),
        "bidder": pd.Categorical(table["bidder"][kept], categories=sorted(bidders)),
        _OUTCOME: table[_OUTCOME].to_numpy()[kept],
    }
    return pd.DataFrame(rows).join(pd.DataFrame(markups[kept]))


def _with_offers_held(
    result: AuctionResult, day: pd.Series, cases: Sequence[Case], bidders: Sequence[str]
) -> pd.DataFrame:
    """Clear every auction's demand against the offers of its day's peak, and return the sample."""
    curves = result.curves.assign(day=day.to_numpy())
    bought = result.auctions["cleared_mw"].groupby(curves["day"], observed=True)
    peaks = curves.loc[bought.idxmax().sort_values()]
    book = book_of(result, peaks["auction"])
    samples = []
    # One round clears the first auction of every day, the next the second, and so on.
    for _, auctions in curves.groupby(curves.groupby("day", observed=True).cumcount()):
        demand = auctions.set_index("day").reindex(peaks["day"]).reset_index()
        present = demand["auction"].notna()
        intercept = demand["intercept_mw"] - demand["committed_mw"]
        held = replace(
            book,
            curves=book.curves.assign(auction=demand["auction"]),
            intercept=np.where(present, intercept, book.intercept),
            slope=np.where(present, demand["slope_mw"], book.slope),
        )
        samples.append(_sample(*markups_table(held, clear(held), cases), bidders, day.index))
    return pd.concat(samples, ignore_index=True)
