"""The section on past auctions, priced again under the kinked curve."""

import math
from functools import partial

import numpy as np

from ....solve.capacity.demand_curve import CapacityCurve
from ....solve.capacity.repricing import RepricedAuctions
from ... import style
from ...currency import Currency
from ...document import Canvas, Figure, Section, Table
from ...formatting import count

METHOD = (
    "An auction's minimum is the capacity that its own demand curve buys at net CONE. Actual "
    "capacity is all that was offered or committed, so capacity that was never offered is missed, "
    "and the rule's price is then overstated. Capacity is held as it was, although a different "
    "curve would in time attract a different amount. Money is not adjusted for inflation."
)
_LINES = {
    "price": ("As offered", ".-", style.BLUE),
    "no_withholding_price": ("Nothing withheld", ".--", style.VERMILION),
    "rule_price": ("This rule", ".-.", style.GREEN),
    "observed_price": ("Observed", "x", style.BLACK),
}
_MOST_TICKS = 7


def section(repriced: RepricedAuctions, curve: CapacityCurve, first: Figure) -> Section:
    """Return the section, under a figure that does not open the report."""
    table = Table(
        "auctions",
        repriced.auctions,
        "What each auction would have paid.",
        note="Willing MW is what would sell at the rule's price if the offers did not change.",
    )
    return Section("Past auctions under this rule", [first, table], [_finding(repriced, curve)])


def figure(repriced: RepricedAuctions) -> Figure:
    """Draw each auction's price under the three rules."""
    prices = repriced.auctions["rule_price"]
    return Figure(
        "auctions",
        partial(_draw, repriced),
        "Each auction's price as offered, with nothing withheld, and under this rule.",
        alt=f"Three prices over the auctions. This rule's averages {prices.mean():,.2f} "
        f"{repriced.unit}.",
    )


def _finding(repriced: RepricedAuctions, curve: CapacityCurve) -> str:
    auctions = repriced.auctions
    currency = Currency(repriced.unit.currency)
    mean = auctions[["rule_price", "price", "no_withholding_price"]].mean().map(currency)
    total = auctions[["rule_payment", "payment"]].sum().map(currency)
    labels = " to ".join(auctions["auction"].iloc[[0, -1]].unique())
    return (
        f"Over {count(len(auctions), 'auction')} ({labels}) the kinked curve, read at actual "
        f"capacity, gives a mean price of {mean['rule_price']}/{repriced.unit.per}. The auctions' "
        f"own curves give {mean['price']} as offered and {mean['no_withholding_price']} with "
        f"nothing withheld. The rule pays {total['rule_payment']} in all, against "
        f"{total['payment']}. Capacity averaged {auctions['capacity_ratio'].mean():.3f} times the "
        f"minimum, and the curve is placed for {curve.target:.3f}."
    )


def _draw(repriced: RepricedAuctions, canvas: Canvas) -> None:
    axes = canvas.subplots()
    auctions = repriced.auctions
    for column, (label, line, colour) in _LINES.items():
        if auctions[column].notna().any():
            axes.plot(auctions[column].to_numpy(), line, color=colour, label=label, lw=1.2)
    ticks = np.arange(0, len(auctions), math.ceil(len(auctions) / _MOST_TICKS))
    axes.set_xticks(ticks, auctions["auction"].iloc[ticks].str[:14])
    axes.set(xlabel="Auction", ylabel=f"Price ({repriced.unit})")
    canvas.legend(loc="outside lower center", ncols=4)
