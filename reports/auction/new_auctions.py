"""The section that sets new auctions against earlier ones."""

import math
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ...estimate.auction import PeriodComparison
from ...estimate.auction.wild_bootstrap import SIZE
from ...solve.auction import AuctionResult
from ..document import Item, Section, Table
from ..formatting import count, listed
from ..side_by_side import side_by_side
from .bid_analysis import PeriodAnalysis
from .parts import (
    PAPER_MISFITS,
    files_only,
    is_energy,
    p_words,
    price_words,
    with_caveat,
    worded,
)
from .regressions import HEADINGS, SIGNS_BY_CHANCE, for_book_bounds

_EVENTS = {
    "newly_pivotal_mw": ("new price-setter", ""),
    "new_bidder_mw": ("new bidder", ""),
    "bid_above_bound": ("bid above its bound", "bids above their bounds"),
}


def new_auctions_section(result: AuctionResult, found: PeriodAnalysis) -> Section:
    """Report the two periods side by side, what is new, and the test for a break in conduct.

    The test shown is on the bounds that describe the market.
    """
    periods = found.paper
    unusual = periods.unusual
    tests: Sequence[Item] = _tests(periods)
    if found.book:
        unusual = unusual[unusual["measure"] != "bid_above_bound"]
        tests = [*for_book_bounds(_tests(found.book)), *files_only(tests, PAPER_MISFITS)]
    items: list[Item] = [
        Table(
            "period_means",
            periods.means,
            f"Means over the auctions before {periods.since}, and from it on.",
            display=_shown(result, periods.means),
            note="If the new months are all in one season, so are the earlier ones here.",
        ),
        Table(
            "unusual",
            periods.unusual,
            "What the new auctions have that the earlier ones did not, and bids above their bound.",
            display=_shown(result, unusual),
            note="A measure is listed if it is outside its earlier range, in the same season for "
            "monthly auctions. After n earlier auctions, chance alone does that 2 times in n + 1, "
            "and a trend more often.",
        ),
        *tests,
    ]
    findings = [f"{_change(result, periods)} {_conduct(result, found)}", _novelties(unusual)]
    return Section(f"New auctions, from {periods.since}", items, findings)


def _tests(periods: PeriodComparison) -> list[Item]:
    headings = {
        f"{model}-{period}": f"{heading}, {period}"
        for model, heading in HEADINGS.items()
        for period in ("earlier", "new")
    }
    caption = "The paper's regressions on the earlier and on the new auctions."
    regressions = side_by_side("regressions_by_period", periods.regressions, headings, caption)
    breaks = worded(periods.breaks, "model", HEADINGS)
    breaks["p_value"] = breaks.pop("p_bootstrap").fillna(breaks["p_value"])
    conduct = periods.conduct.dropna(axis="columns")
    return [
        Table(
            "conduct_test",
            periods.conduct,
            "Test for a break in conduct: low bids as a share of their bound, and in money.",
            display=conduct if conduct["skipped"].iloc[0] else conduct.drop(columns="skipped"),
            note="A break needs a shift in both, so p is the larger of their two. Each is the "
            "share of all runs of as many consecutive auctions that differ from the rest by at "
            "least as much as the new ones do. Money is measured from each bidder's mean bid under "
            "the same cap.",
            folded=True,
        ),
        replace(with_caveat(regressions, SIGNS_BY_CHANCE), folded=True),
        Table(
            "break_tests",
            periods.breaks,
            f"Tests that no coefficient changed at {periods.since}.",
            display=breaks,
            note="A small p here is no evidence of a change in conduct. The equations only "
            "approximate the bounds, so new market conditions shift their coefficients too. The "
            "classical test is Chow's, which also takes all bids as independent. The clustered "
            f"test's p is from the wild bootstrap, by {periods.regressions.block}.",
            on_page=False,
        ),
    ]


def _shown(result: AuctionResult, table: pd.DataFrame) -> pd.DataFrame:
    """Return a table of measures in words, with shares in percent."""
    shown = table.copy()
    numbers = table.select_dtypes("number").columns
    shown.loc[table["measure"] == "largest_share", numbers] *= 100
    words = {
        "price": f"Price ({result.unit})",
        "no_withholding_price": f"Price with all capacity sold ({result.unit})",
        "offered_mw": "Offered (MW)",
        "unsold_mw": "Offered but unsold (MW)",
        "hhi": "HHI",
        "bidders": "Bidders",
        "largest_share": "Largest offer share (%)",
        "newly_pivotal_mw": "Sets the price for the first time (MW offered)",
        "new_bidder_mw": "New bidder (MW offered)",
        "bid_above_bound": f"Bid above its bound ({result.unit})",
    }
    return worded(shown, "measure", words)


def _change(result: AuctionResult, periods: PeriodComparison) -> str:
    price = periods.means.set_index("measure").loc["price"].to_dict()
    return (
        f"From {periods.since} on, the mean price was {price_words(result, price['new'])}, against "
        f"{price_words(result, price['earlier'])} in comparable earlier auctions."
    )


def _novelties(unusual: pd.DataFrame) -> str:
    """Describe the rows of ``unusual``. Chance alone fills that table, so this judges nothing."""
    measures = unusual["measure"]
    numbers = measures.value_counts().to_dict()
    found = [count(numbers[name], *words) for name, words in _EVENTS.items() if name in numbers]
    outside = unusual["auction"][~measures.isin(list(_EVENTS))].nunique()
    if outside:
        found.append(f"{count(outside, 'auction')} with a measure outside its earlier range")
    if not found:
        return "The new period has no new bidder, and no measure outside its earlier range."
    return f"The new period has {listed(found)}."


def _conduct(result: AuctionResult, found: PeriodAnalysis) -> str:
    """The verdict's error rates are measured on markets of capacity, so energy gets none."""
    test = (found.book or found.paper).conduct.iloc[0]
    no_test = f"There is no test for a break in conduct: {test['skipped']}."
    if math.isnan(test["earlier"]) or math.isnan(test["new"]):
        return no_test
    shares = (
        f"New low bids stood at {test['new']:.0%} of their {'book ' if found.book else ''}bounds "
        f"on average, against {test['earlier']:.0%} before"
    )
    if test["skipped"]:
        return f"{shares}. {no_test}"
    shift = round(test["shift_in_money"], 2)
    money = "level with"
    if shift:
        money = f"{price_words(result, abs(shift))} {'above' if shift > 0 else 'below'}"
    seen = f"{shares}, and {money} the same bidders' earlier bids"
    if is_energy(result):
        return f"{seen}."
    p_value = p_words(test["p_value"])
    if test["p_value"] <= SIZE:
        return f"{seen}: a break in conduct at the 5% level ({p_value})."
    return f"{seen}. The test finds no break in conduct at the 5% level ({p_value})."
