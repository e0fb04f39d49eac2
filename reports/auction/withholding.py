"""The section on who offered above a reference, and what that did to prices."""

from dataclasses import replace
from functools import partial

import pandas as pd

from ...estimate.auction.withholding import Withholding
from ...estimate.auction.withholding.history import WINDOW_DAYS
from ...estimate.auction.withholding.who import NAMING_SHARE
from ...solve.auction import AuctionResult
from ..document import Figure, Item, Section, Table
from ..formatting import count, listed
from .firm_offers import firm_offers_figure
from .parts import (
    PREVIEW_ROWS,
    files_only,
    is_energy,
    money_words,
    price_words,
    share_words,
    worded,
)
from .references import WHAT_WAS_SEEN, named_bidders, of_reference, side_by_side

_TITLE = "Who offered above a reference"
_MOST_NAMED = 4
_LEADING_BIDDERS = 10
_NEARLY_ALL = 0.995
_REFERENCES = {
    "cost": "The reference 'cost' is the marginal cost that you gave.",
    "history": "The reference 'history' is what the same unit usually asks: its median offer in "
    f"the slacker half of the auctions within {WINDOW_DAYS} days, lifted where others' offers show "
    "that fuel is dearer. It cannot see withholding that never stops.",
}
_AGAINST = {"cost": "Against the costs given", "history": "Against each unit's own history"}
_OTHER_EXPLANATIONS = {
    "cost": "Such offers can be lawful, and can reflect costs left out, such as start-ups or "
    "scarce fuel or water.",
    "history": "Such offers can be lawful, and can reflect a change in a firm's own costs, such "
    "as its fuel or water.",
}
_PARTS = {
    "production cost": "Production cost, with no offer above its reference",
    "competitive rent": "Competitive rent",
    "rent from market power": "Rent from offers above cost (market power)",
    "dearer plant": "Cost of running dearer plant in their place",
}


def withholding_section(result: AuctionResult, found: Withholding) -> Section:
    """Report the conduct-and-impact test. Its first findings are one for each reference."""
    by_bidder = _bidders_table(result, found)
    tables = [
        _units_table(found),
        _references_table(found),
        _cases_table(found),
        *_payments_table(found),
        _auctions_table(found),
    ]
    pictured = _offers_figure(result, found)
    if found.references.empty:
        items = [*pictured, *files_only([by_bidder, *tables])]
        return Section(_TITLE, items, [_cannot_tell(result, found)])
    findings = [_finding(result, found, row) for _, row in found.references.iterrows()]
    findings += [*_agreement(found), *_thresholds(found), *_split(result, found)]
    missing = list(found.absent.values()) if is_energy(result) else []
    items: list[Item] = [_test_words(result, found), *missing, by_bidder, *pictured, *tables]
    return Section(_TITLE, items, findings)


def _cannot_tell(result: AuctionResult, found: Withholding) -> str:
    opening = "These data cannot tell whether anyone withheld, so no one is named"
    supply = "each unit's or bidder's cost with `costs=`"
    if not is_energy(result):
        return f"{opening}: there are no costs to compare the offers with. Give {supply}."
    return (
        f"{opening}: the offers have neither costs nor a history to be compared with. "
        f"{found.absent['history']} Give such a history, or {supply}."
    )


def _finding(result: AuctionResult, found: Withholding, totals: pd.Series) -> str:
    reference = totals["reference"]
    opening = _AGAINST[reference]
    if totals["share_with_reference"] < _NEARLY_ALL:
        opening += f" (known for {share_words(totals['share_with_reference'])} of the MW)"
    named = named_bidders(found, reference)
    if named.empty:
        return f"{opening}, no bidder is named: {_nobody_words(result, found, totals)}"
    is_or_are = "is" if len(named) == 1 else "are"
    return (
        f"{opening}, {count(len(named), 'bidder')} {is_or_are} named. "
        f"{_named_words(found, named)} {_total_words(result, totals)} "
        f"{_OTHER_EXPLANATIONS[reference]}"
    )


def _named_words(found: Withholding, named: pd.DataFrame) -> str:
    """Say what the first bidder offered where that raised the price, and who came next."""
    first = named.iloc[0]
    sellers = of_reference(found.sellers, first["reference"])
    raising = sellers[(sellers["bidder"] == first["bidder"]) & (sellers["price_impact"] > 0)]
    mean = "a mean of " if len(raising) > 1 else ""
    words = (
        f"{first['bidder']} offered {mean}{raising['failing_mw'].mean():,.0f} MW above its "
        f"reference in the {count(len(raising), 'auction')} where that raised the price, which "
        f"alone accounts for {share_words(first['share_of_payments'])} of payments."
    )
    following = named[["bidder", "share_of_payments"]].iloc[1:_MOST_NAMED]
    others = [f"{bidder} ({share_words(share)})" for bidder, share in following.to_numpy()]
    if len(named) > _MOST_NAMED:
        others.append(count(len(named) - _MOST_NAMED, "other"))
    return f"{words} Next came {listed(others)}; the shares overlap." if others else words


def _nobody_words(result: AuctionResult, found: Withholding, totals: pd.Series) -> str:
    if not of_reference(found.bidders, totals["reference"])["failing_mw"].any():
        words = "no offer was well above its reference."
    elif price_words(result, totals["price"]) == price_words(result, totals["competitive_price"]):
        words = "the offers that were well above their reference did not raise the mean price."
    elif pd.isna(totals["share_of_payments"]):
        words = f"buyers paid nothing or less in all. {_total_words(result, totals)}"
    else:
        words = (
            f"no one's own offers above their reference added {NAMING_SHARE:.0%} to payments. "
            f"{_total_words(result, totals)}{_hidden_by_demand(result, found, totals)}"
        )
    if totals["reference"] == "history":
        words += " A history cannot see withholding that never stops."
    return words


def _hidden_by_demand(result: AuctionResult, found: Withholding, totals: pd.Series) -> str:
    """Say if a bidder raised the price by the share that names it, and buyers bought less."""
    impact = of_reference(found.bidders, totals["reference"])["price_impact"].max()
    is_sloped = (result.curves["slope_mw"] > 0).any()
    if not is_sloped or not 0 < NAMING_SHARE * totals["price"] <= impact:
        return ""
    return (
        " Demand falls as the price rises, so payments understate the effect: one bidder's own "
        f"offers account for {share_words(impact / totals['price'])} of the mean price."
    )


def _total_words(result: AuctionResult, totals: pd.Series) -> str:
    words = (
        "With all such offers at their reference, the mean price would have been "
        f"{price_words(result, totals['competitive_price'])}"
    )
    overpayment = round(totals["overpayment"], 2)
    if overpayment == 0:
        return f"{words}."
    if overpayment < 0:
        return f"{words}. Buyers would have bought more and paid more."
    share = totals["share_of_payments"]
    of_payments = f" ({share_words(share)})" if pd.notna(share) else ""
    less = money_words(result, overpayment)
    return f"{words}, and buyers would have paid {less} less{of_payments}."


def _agreement(found: Withholding) -> list[str]:
    if len(found.references) < len(_AGAINST):
        return []
    by_cost = named_bidders(found, "cost")["bidder"].tolist()
    by_history = named_bidders(found, "history")["bidder"].tolist()
    groups = {
        "Both references name {}.": [name for name in by_cost if name in by_history],
        "Only costs name {}, as happens if offers never change, or if the costs given are too "
        "low.": [name for name in by_cost if name not in by_history],
        "Only the history names {}, as happens if costs changed, or were not given for the units "
        "concerned.": [name for name in by_history if name not in by_cost],
    }
    sentences = [words.format(listed(names)) for words, names in groups.items() if names]
    return [" ".join(sentences)] if sentences else []


def _thresholds(found: Withholding) -> list[str]:
    ranges = []
    for reference, cases in found.cases.dropna().groupby("reference"):
        low, high = cases["threshold"].iloc[[0, -1]]
        most, least = cases["share_of_payments"].iloc[[0, -1]].map(share_words)
        if most != least:
            ranges.append(
                f"By {reference}, the total is {most} of payments at a threshold of {low:g}, and "
                f"{least} at {high:g}."
            )
    if not ranges:
        return []
    return [" ".join([*ranges, "A low threshold also counts small errors in the references."])]


def _split(result: AuctionResult, found: Withholding) -> list[str]:
    if found.payments.empty:
        return []
    amounts = found.payments.set_index("part")["amount"]
    words = amounts.map(partial(money_words, result))
    finding = (
        f"Of the {money_words(result, amounts.sum())} that buyers paid, "
        f"{words['production cost']} was production cost and {words['competitive rent']} "
        "competitive rent."
    )
    if amounts[["rent from market power", "dearer plant"]].round(2).any():
        finding += (
            f" Offers well above the costs given added {words['rent from market power']} of rent "
            f"to all sellers, and {words['dearer plant']} in running dearer plant."
        )
    return [finding]


def _test_words(result: AuctionResult, found: Withholding) -> str:
    least = price_words(result, found.threshold * found.typical_price)
    references = " ".join(_REFERENCES[name] for name in found.references["reference"])
    return (
        "This is the market monitors' conduct-and-impact test. An offer counts as well above its "
        f"reference if it exceeds it by more than {found.threshold:.0%} and by more than {least}, "
        "which is that share of the median price; `threshold=` sets the share. A bidder is named "
        f"if lowering only its own such offers would have saved {NAMING_SHARE:.0%} of payments or "
        f"more. Bidders' impacts overlap, and do not add up to the total. {references}"
    )


def _references_table(found: Withholding) -> Table:
    return Table(
        "withholding_summary",
        found.references,
        "All bidders together, against each reference.",
        note=WHAT_WAS_SEEN,
        folded=True,
    )


def _bidders_table(result: AuctionResult, found: Withholding) -> Table:
    bidders = found.bidders
    has_impact = _has_impact(bidders).groupby(bidders["bidder"]).transform("any")
    rows = bidders[has_impact & (bidders["share_with_reference"] > 0)]
    table = Table(
        "withholding_by_bidder",
        bidders,
        "Each bidder's own impact, for those that had an output gap or raised a price.",
        note="MW and prices are means over all auctions. A blank has no such reference. "
        + WHAT_WAS_SEEN,
        max_rows=_LEADING_BIDDERS,
        on_page=len(rows) > 0,
    )
    columns = {
        "output_gap_mw": ("output gap (MW)", ",.0f"),
        "price_impact": (f"price impact ({result.unit})", ",.2f"),
        "share_of_payments": ("share of payments", ".1%"),
        "named": ("named", ""),
    }
    by_impact = rows.sort_values(["named", "price_impact"], ascending=False, kind="stable")
    rows = rows.set_index("bidder").loc[by_impact["bidder"].unique()].reset_index()
    return side_by_side(table, rows, ["bidder"], columns)


def _units_table(found: Withholding) -> Table:
    units = found.units
    shown = units[_has_impact(units)].groupby("reference").head(PREVIEW_ROWS // 2)
    columns = ["unit", "bidder", "reference", "output_gap_mw", "gap_offer", "gap_reference"]
    return Table(
        "withholding_by_unit",
        units,
        "The units whose own offers added most.",
        display=shown[[*columns, "price_impact", "share_of_payments"]],
        note="The output gap and the price impact are means over all auctions, and the offer and "
        f"its reference are means over that gap. The CSV file has every unit. {WHAT_WAS_SEEN}",
        folded=not found.bidders["named"].any(),
        on_page=len(shown) > 0 and bool((units["unit"] != units["bidder"]).any()),
    )


def _has_impact(table: pd.DataFrame) -> pd.Series:
    return (table["output_gap_mw"] > 0) | (table["auctions_with_impact"] > 0)


def _offers_figure(result: AuctionResult, found: Withholding) -> list[Figure]:
    """Draw the named bidders' offers or, if there are none, those of the largest."""
    if len(result.auctions) == 1:
        return []
    named = found.bidders.loc[found.bidders["named"], "bidder"].unique()[:_MOST_NAMED].tolist()
    if named:
        return [firm_offers_figure(result, named, "The test names each bidder shown.")]
    largest = result.auctions["largest_bidder"].mode().iloc[0]
    why = "It is shown only because it is most often the largest bidder."
    return [replace(firm_offers_figure(result, [largest], why), folded=True)]


def _cases_table(found: Withholding) -> Table:
    return Table(
        "withholding_cases",
        found.cases,
        "The total at several thresholds.",
        note="At a threshold of zero every offer above its cost is lowered, so any error in the "
        f"costs counts too. {WHAT_WAS_SEEN}",
        folded=False,
    )


def _payments_table(found: Withholding) -> list[Table]:
    if found.payments.empty:
        return []
    table = Table(
        "payments",
        found.payments,
        "Where buyers' payments went.",
        display=worded(found.payments, "part", _PARTS),
        note=f"The rent goes to every seller that is paid the higher price. {WHAT_WAS_SEEN}",
    )
    return [table]


def _auctions_table(found: Withholding) -> Table:
    return Table(
        "withholding",
        found.auctions,
        "The auctions with the largest overpayment.",
        display=found.auctions.loc[found.auctions["overpayment"].nlargest(PREVIEW_ROWS).index],
        note=f"The CSV file has every auction. {WHAT_WAS_SEEN}",
        folded=True,
    )
