"""The section on peak energy rent and the capacity price, and the figure that opens the report."""

from functools import partial

import numpy as np

from ....solve.capacity.payments import CapacityPayments
from ....solve.capacity.peak_rent import PeakEnergyRent
from ... import style
from ...comparisons import between
from ...document import Canvas, Figure, Item, Section, Table
from ...formatting import count, listed
from ..units import EXAMPLES_YEAR
from .analysis import PaymentAnalysis


def section(result: PaymentAnalysis) -> Section:
    """Return the section."""
    items: list[Item] = []
    if len(result.peaker_years):
        caption = "What the benchmark peaker earns in each fully settled year, at a score of 100%."
        items.append(Table("peaker_years", result.peaker_years, caption))
    months = Table(
        "months",
        result.settlement.months.drop(columns="load_payment"),
        "Rent and the capacity price by month.",
        note="A blank is a value that the price history is too short to give. A month needs no "
        "hours of its own to have a capacity price, which the months before it fix.",
        max_rows=24,
    )
    findings = [_rent(result), _capacity_price(result), *_risk(result), *_defaults(result)]
    return Section("Peak energy rent and the capacity price", [*items, months], findings)


def figure(result: PaymentAnalysis) -> Figure:
    """Draw the monthly rent, and the capacity price that it leaves."""
    months = result.settlement.months
    return Figure(
        "rent",
        partial(_draw, result),
        "The benchmark peaker's monthly rent, and the capacity price that its average leaves.",
        alt=f"The rent reaches {months['peak_energy_rent'].max():,.0f} a MW in a month. The "
        "capacity price is the short-run profit less its trailing average.",
        size=(6.5, 4.6),
    )


def _rent(result: PaymentAnalysis) -> str:
    currency = result.currency
    rent = result.settlement.months.set_index("month")["peak_energy_rent"].dropna()
    peaker = f"a peaker with a marginal cost of {currency(result.model.rent.marginal_cost)}/MWh"
    period = f"Over {count(len(rent), 'month')} from {rent.index[0]}"
    if rent.max() == 0:
        return f"{period}, {peaker} would have earned no peak energy rent."
    earned = f"{currency(rent.sum())}/MW"
    if len(rent) >= 12:
        earned = f"{currency(12 * rent.mean())}/MW-year"
    best = f"Its best month, {rent.idxmax()}, gave {currency(rent.max())}/MW."
    if (rent > 0).sum() == 1:
        best = f"All of it came in {rent.idxmax()}."
    return (
        f"{period}, {peaker} would have earned a peak energy rent of {earned}, in "
        f"{currency.words}. {best}"
    )


def _capacity_price(result: PaymentAnalysis) -> str:
    currency = result.currency
    opening = (
        f"Deducting the mean rent from {currency(result.model.short_run_profit / 12)}/MW-month "
        "leaves a capacity price of"
    )
    if result.settled.empty:
        month = result.settlement.months.dropna(subset="capacity_price").iloc[-1]
        return (
            f"{opening} {currency(month['capacity_price'])}/MW-month for {month['month']}, "
            "which the prices do not cover. No month within them has enough history to be settled."
        )
    price = result.settled.set_index("month")["capacity_price"]
    level = f"{currency(price.mean())}/MW-month"
    if currency(price.min()) != currency(price.max()):
        level += f" on average, {between(price.min(), price.max(), currency)},"
    return (
        f"{opening} {level} in {count(len(price), 'month')} from {price.index[0]}. Earlier months "
        "lack the history that the smoothing needs, and are not settled."
    )


def _risk(result: PaymentAnalysis) -> list[str]:
    years = result.peaker_years
    spread = years[["revenue", "peak_energy_rent"]].std()
    if len(years) < 2 or spread.round(2).max() == 0:
        return []
    return [
        f"Over {len(years)} calendar years the peaker's revenue has a standard deviation of "
        f"{result.currency(spread['revenue'])}/MW with this deduction, against "
        f"{result.currency(spread['peak_energy_rent'])} with one fixed in advance. The deduction "
        "trails the rent, so a year's rent is partly taken back in the next."
    ]


def _defaults(result: PaymentAnalysis) -> list[str]:
    """Name the paper's costs that were applied to a user's prices."""
    model = result.model
    kept = {
        "`marginal_cost=`": model.rent.marginal_cost == PeakEnergyRent.marginal_cost,
        "`short_run_profit=`": model.short_run_profit == CapacityPayments.short_run_profit,
    }
    names = [name for name, is_default in kept.items() if is_default]
    if not names or "prices" not in result.files.read:
        return []
    return [
        f"This rests on a paper's examples for {listed(names)}, in US dollars of {EXAMPLES_YEAR}. "
        "Give your market's own."
    ]


def _draw(result: PaymentAnalysis, canvas: Canvas) -> None:
    above, below = canvas.subplots(2, sharex=True, height_ratios=[3, 2])
    model = result.model
    months = result.settlement.months
    unit = f"{result.currency.symbol}/MW-month"
    starts = months["month"].to_numpy().astype("datetime64[M]")
    edges = np.append(starts, starts[-1] + np.timedelta64(1, "M"))

    rent = months["peak_energy_rent"]
    above.stairs(rent, edges, fill=True, color=style.SKY, label="Rent in the month")
    smoothed = months["smoothed_rent"]
    average = f"Mean of the {model.rent.smoothing_months} before"
    above.stairs(smoothed, edges, baseline=None, color=style.BLACK, lw=1.3, label=average)
    above.set(ylabel=f"Rent ({unit})", ylim=(0, None))

    profit = model.short_run_profit / 12
    below.axhline(profit, color=style.GREY, ls="--", lw=1, label="Short-run profit")
    price = months["capacity_price"]
    below.stairs(price, edges, baseline=None, color=style.BLUE, lw=1.6, label="Capacity price")
    below.set(xlabel="Month", ylabel=f"Price ({unit})", ylim=(0, 1.1 * profit or 1))
    canvas.legend(loc="outside lower center", ncols=4, columnspacing=1.2)
