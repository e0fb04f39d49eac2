"""The section that sets new auctions against earlier ones."""

from ...estimate.auction import PeriodComparison
from ...solve.auction import AuctionResult
from ..document import Section, Table
from ..words import count, listed
from .parts import Part, p_words, price_words, worded
from .regressions import HEADINGS, side_by_side


def new_auctions_part(result: AuctionResult, periods: PeriodComparison) -> Part:
    """Report the two periods side by side, the break tests and what is unusual."""
    words = _measures(result)
    headings = {
        f"{model}-{period}": f"{heading}, {period}"
        for model, heading in HEADINGS.items()
        for period in ("earlier", "new")
    }
    items = [
        Table(
            "period_means",
            periods.means,
            f"Means over the auctions before {periods.since}, and from it on.",
            display=worded(periods.means, "measure", words),
            formats=dict.fromkeys(("earlier", "new"), ",.2f"),
        ),
        Table(
            "unusual",
            periods.unusual,
            "What is unusual in the new auctions.",
            display=worded(periods.unusual, "measure", words),
            formats=dict.fromkeys(("value", "earlier_low", "earlier_high"), ",.2f"),
            note="A measure is listed if it is outside its earlier range, in the same season for "
            "monthly auctions. After n earlier auctions, chance alone does that 2 times in n + 1.",
        ),
        side_by_side(
            "regressions_by_period",
            periods.regressions,
            headings,
            "The paper's regressions on the earlier and on the new auctions.",
        ),
        Table(
            "break_tests",
            periods.breaks,
            f"Tests that no coefficient changed at {periods.since}.",
            display=worded(periods.breaks, "model", HEADINGS),
            labels={"statistic": "F", "p_value": "p", "skipped": "Skipped because"},
            formats={"p_value": ".3f"},
            note="The classical test is Chow's. It takes the bids of one auction as independent, "
            "and rejects too often if they are not. The equations only approximate the bounds, so "
            "new market conditions can shift a coefficient with no change in conduct.",
        ),
    ]
    findings = [_change(result, periods), _break(periods)]
    return Part(Section(f"New auctions, from {periods.since}", items), findings)


def _measures(result: AuctionResult) -> dict[str, str]:
    return {
        "price": f"Price ({result.unit})",
        "no_withholding_price": f"No-withholding price ({result.unit})",
        "offered_mw": "Offered (MW)",
        "unsold_mw": "Offered but unsold (MW)",
        "hhi": "HHI",
        "bidders": "Bidders",
        "largest_share": "Largest offer share",
        "newly_pivotal_mw": "Sets the price for the first time (MW offered)",
        "new_bidder_mw": "New bidder (MW offered)",
        "bid_above_bound": f"Bid above its bound ({result.unit})",
    }


def _change(result: AuctionResult, periods: PeriodComparison) -> str:
    price = periods.means.set_index("measure").loc["price"].to_dict()
    return (
        f"From {periods.since} on, the mean price was {price_words(result, price['new'])}, against "
        f"{price_words(result, price['earlier'])} before. The report lists "
        f"{count(len(periods.unusual), 'unusual observation')} in the new auctions."
    )


def _break(periods: PeriodComparison) -> str:
    tests = periods.breaks.dropna(subset="p_value").drop_duplicates("model", keep="last")
    tests = tests[tests["model"] != "type-II-near-bound"]
    if tests.empty:
        return "There are too few bids to test for a break in the regressions."
    verdicts = [
        f"{'a' if p < 0.05 else 'no'} break for {HEADINGS[model].replace('Kind', 'kind')} bids "
        f"({p_words(p)}, {errors} errors)"
        for model, errors, p in tests[["model", "errors", "p_value"]].to_numpy()
    ]
    return f"At the 5% level the regressions show {listed(verdicts)}."
