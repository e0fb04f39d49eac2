"""The section that sets new auctions against earlier ones."""

import math
from dataclasses import replace
from functools import partial

import pandas as pd

from ...estimate.auction import PeriodComparison, compare_periods
from ...estimate.auction.blocks import FEWEST_BLOCKS, Block
from ...estimate.auction.conduct import FEWEST_AUCTIONS
from ...estimate.auction.samples import LOG_SHIFT
from ...solve.auction import AuctionResult
from ..document import Item, Section, Table
from ..formatting import count, listed
from ..side_by_side import side_by_side
from .parts import Part, files_only, p_words, price_words, worded
from .regressions import HEADINGS, for_book_bounds

_EVENTS = {
    "newly_pivotal_mw": ("newly pivotal bidder", ""),
    "new_bidder_mw": ("new bidder", ""),
    "bid_above_bound": ("bid above its bound", "bids above their bounds"),
}


def new_auctions_part(
    result: AuctionResult,
    *,
    since: str,
    block: Block | None = None,
    log_shift: float = LOG_SHIFT,
    seed: int = 0,
) -> Part:
    """Report the two periods side by side, what is unusual, and the tests for a break.

    The tests shown are on the bounds that describe the market.
    """
    compare = partial(compare_periods, since=since, block=block, log_shift=log_shift, seed=seed)
    periods = tested = compare(result)
    unusual, tests = periods.unusual, _tests(periods)
    if not result.model_fits:
        tested = compare(result.on_book_bounds())
        unusual = unusual[unusual["measure"] != "bid_above_bound"]
        tests = [*for_book_bounds(_tests(tested)), *files_only(tests)]
    items: list[Item] = [
        Table(
            "period_means",
            periods.means,
            f"Means over the auctions before {periods.since}, and from it on.",
            display=_shown(result, periods.means),
            formats=dict.fromkeys(("earlier", "new"), ",.2f"),
            note="If the new months are all in one season, so are the earlier ones here.",
        ),
        Table(
            "unusual",
            periods.unusual,
            "What is unusual in the new auctions.",
            display=_shown(result, unusual),
            formats=dict.fromkeys(("value", "earlier_low", "earlier_high"), ",.2f"),
            note="A measure is listed if it is outside its earlier range, in the same season for "
            "monthly auctions. After n earlier auctions, chance alone does that 2 times in n + 1.",
        ),
        *tests,
    ]
    findings = [
        f"{_change(result, periods)} {_unusual(unusual)}",
        _conduct(tested, "bounds" if result.model_fits else "book bounds"),
    ]
    return Part(Section(f"New auctions, from {periods.since}", items, findings), findings)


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
    return [
        Table(
            "conduct_test",
            periods.conduct,
            "Test for a break in conduct: the mean low bid as a share of its bound.",
            labels={"p_value": "p"},
            formats={"earlier": ".1%", "new": ".1%", "p_value": ".3f"},
            note="p is the share of all runs of as many consecutive auctions that differ from the "
            "rest by at least as much as the new ones do.",
            folded=True,
        ),
        replace(regressions, folded=True),
        Table(
            "break_tests",
            periods.breaks,
            f"Tests that no coefficient changed at {periods.since}.",
            display=breaks,
            labels={"statistic": "F", "p_value": "p", "skipped": "Skipped because"},
            formats={"p_value": ".3f"},
            note="A small p here is no evidence of a change in conduct. The equations only "
            "approximate the bounds, so new market conditions shift their coefficients too. The "
            "classical test is Chow's, which also takes all bids as independent. The clustered "
            f"test's p is from the wild bootstrap, by {periods.regressions.block}.",
            folded=True,
        ),
    ]


def _shown(result: AuctionResult, table: pd.DataFrame) -> pd.DataFrame:
    """Return a table of measures in words, with shares in percent."""
    shown, numbers = table.copy(), table.select_dtypes("number").columns
    shown.loc[table["measure"] == "largest_share", numbers] *= 100
    words = {
        "price": f"Price ({result.unit})",
        "no_withholding_price": f"No-withholding price ({result.unit})",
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


def _unusual(unusual: pd.DataFrame) -> str:
    measures = unusual["measure"]
    found = [
        count(number, *words)
        for measure, words in _EVENTS.items()
        if (number := int((measures == measure).sum()))
    ]
    if outside := unusual.loc[~measures.isin(list(_EVENTS)), "auction"].nunique():
        found.append(f"{count(outside, 'auction')} with a measure outside its earlier range")
    return f"Unusual: {listed(found)}." if found else "Nothing in the new auctions is unusual."


def _conduct(periods: PeriodComparison, bounds: str) -> str:
    test = periods.conduct.iloc[0]
    if math.isnan(test["p_value"]):
        block = periods.regressions.block
        spread = "" if block == "auction" else f", over at least {count(FEWEST_BLOCKS, block)}"
        return (
            "There is no test for a break in conduct: it needs bounds in both periods, and in "
            f"{FEWEST_AUCTIONS} auctions in all{spread}."
        )
    return (
        f"New low bids stood at {test['new']:.0%} of their {bounds} on average, against "
        f"{test['earlier']:.0%} before: {'a' if test['p_value'] <= 0.05 else 'no'} break in "
        f"conduct at the 5% level ({p_words(test['p_value'])})."
    )
