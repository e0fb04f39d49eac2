"""The section on optimal blackouts and missing money."""

from functools import partial

from ....solve.capacity.adequacy import Adequacy
from ... import style
from ...comparisons import few_digits
from ...currency import Currency
from ...document import Canvas, Figure, Section, Table
from ...formatting import listed
from ..units import EXAMPLES_YEAR
from .analysis import Blackouts, OptionAnalysis

_COSTS = ("fixed_cost", "value_of_lost_load", "price_cap")


def section(result: OptionAnalysis) -> Section:
    """Return the section."""
    blackouts = result.blackouts
    figure = Figure(
        "adequacy",
        partial(_draw, blackouts, result.currency),
        "Capacity is worth building until its value falls to its cost. A higher cap turns missing "
        "money into the cost of the option, and leaves the capacity price as it is.",
        alt=f"The value of capacity meets its cost at "
        f"{few_digits(blackouts.optimum.blackout_hours)} hours a year. Missing money falls to zero "
        "as the cap rises to the value of lost load.",
        size=(6.8, 3.2),
    )
    table = Table(
        "adequacy",
        blackouts.by_cap,
        "Blackouts and missing money by price cap, per MW of reliable capacity.",
        note="These follow from the parameters alone. Energy rent outside blackouts is ignored.",
    )
    findings = [_duration(blackouts, result.currency), _missing_money(result)]
    return Section("Blackouts and missing money", [figure, table], findings)


def _duration(blackouts: Blackouts, currency: Currency) -> str:
    model = blackouts.model
    best = blackouts.optimum
    sentences = [
        f"With capacity at {currency(model.fixed_cost)}/MW-year and lost load at "
        f"{currency(model.value_of_lost_load)}/MWh, optimal blackouts last "
        f"{few_digits(best.blackout_hours)} hours a year. If blackouts alone paid for capacity, "
        f"at a cap of {currency(model.price_cap)}/MWh, they would last "
        f"{few_digits(best.capped_blackout_hours)} hours."
    ]
    if blackouts.capacity_mw:
        optimal, capped = blackouts.capacity_mw
        sentences.append(
            f"On this load that is {optimal:,.0f} MW of reliable capacity against {capped:,.0f}."
        )
    defaults = [f"`{name}=`" for name in _COSTS if getattr(model, name) == getattr(Adequacy, name)]
    if defaults:
        sentences.append(
            f"This rests on the paper's examples for {listed(defaults)}, in US dollars of "
            f"{EXAMPLES_YEAR}."
        )
    return " ".join(sentences)


def _missing_money(result: OptionAnalysis) -> str:
    currency = result.currency
    best = result.blackouts.optimum
    if round(best.missing_money, 2) == 0:
        return "The cap is at the value of lost load, so it leaves no money missing."
    opening = (
        f"Ignoring all energy rent outside blackouts, the cap leaves {currency(best.missing_money)}"
        f"/MW-year missing, and the capacity price is {currency(best.capacity_price)}/MW-year "
        f"with the {currency(best.peak_energy_rent)} that the option costs in those blackouts."
    )
    if result.blackouts.ignored_rent is None:
        return opening
    return (
        f"{opening} On these prices that ignored rent is {currency(result.blackouts.ignored_rent)}"
        f"/MW-year, for a peaker with a marginal cost of "
        f"{currency(result.backtest.marginal_cost)}/MWh."
    )


def _draw(blackouts: Blackouts, currency: Currency, canvas: Canvas) -> None:
    left, right = canvas.subplots(1, 2)
    cost = blackouts.model.fixed_cost / 1e3
    best = blackouts.optimum.blackout_hours
    unit = f"{currency.symbol} thousand per MW-year"
    left.plot([0, 2 * best], [0, 2 * cost], label="Value of a MW")
    left.axhline(cost, color=style.BLACK, ls="--", lw=1, label="Cost of a MW")
    left.plot(best, cost, "o", color=style.BLACK)
    left.set(title="Optimal blackouts", xlabel="Blackouts (hours a year)", ylabel=unit)
    left.legend(loc="upper left")

    right.stackplot(
        blackouts.by_cap["price_cap"],
        blackouts.by_cap[["peak_energy_rent", "missing_money"]].to_numpy().T / 1e3,
        labels=["Cost of the option", "Missing money"],
        colors=[style.BLUE, style.ORANGE],
    )
    right.set_title("What the capacity price pays for")
    right.set(xlabel=f"Price cap ({currency.symbol}/MWh)", ylabel=unit)
    right.locator_params(axis="x", nbins=4)
    right.margins(x=0, y=0.3)
    right.legend(loc="upper left")
