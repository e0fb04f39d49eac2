"""The section on withholding energy, which payments and options share."""

from functools import partial

from .. import style
from ..comparisons import gain_or_loss
from ..currency import Currency
from ..document import Canvas, Figure, Section, Table
from .example_hour import ExampleHour
from .units import SIMULATED_DOLLARS


def section(example: ExampleHour, instrument: str, remark: str, currency: Currency) -> Section:
    """Return the section. Beside a user's prices the example is an aside, and no finding."""
    model = example.model
    sentence = _sentence(example, instrument, currency)
    figure = Figure(
        "withholding",
        partial(_draw, example, instrument, currency),
        f"The gain from withholding {model.withheld_mw:,g} of {model.capacity_mw:,g} MW for an "
        "hour, by the price that it brings about.",
        alt=sentence,
        size=(6.5, 3.2),
    )
    table = Table(
        "withholding",
        example.by_share,
        f"The hour's gain from withholding, by the share of capacity that {instrument} covers.",
        note=f"The supplier's marginal cost is {currency(model.marginal_cost)}/MWh. A loss "
        "includes the margin forgone on the idle capacity, besides what is owed.",
    )
    title = "Withholding energy: a worked example"
    if currency != SIMULATED_DOLLARS:  # the prices are the user's
        aside = f"{sentence} No such supplier is in your data."
        return Section(title, [aside, figure, table, remark], folded=True)
    return Section(title, [figure, table, remark], [sentence])


def _sentence(example: ExampleHour, instrument: str, currency: Currency) -> str:
    model = example.model
    prices = [currency(price) for price in (model.competitive_price, model.raised_price)]
    effect = f"raises the price from {prices[0]} to {prices[1]}/MWh"
    if prices[0] == prices[1]:
        effect = f"leaves the price at {prices[0]}/MWh"
    return (
        f"Suppose that a {model.capacity_mw:,g} MW supplier withholds {model.withheld_mw:,g} MW "
        f"for an hour, and that this {effect}. It "
        f"{gain_or_loss(example.gain.unhedged_gain, currency)} without {instrument}, and "
        f"{gain_or_loss(example.gain.hedged_gain, currency)} with it."
    )


def _draw(example: ExampleHour, instrument: str, currency: Currency, canvas: Canvas) -> None:
    axes = canvas.subplots()
    gains = example.by_price.set_index("raised_price") / 1e3
    axes.axhline(0, color=style.BLACK, lw=0.7)
    axes.plot(gains["unhedged_gain"], "--", color=style.VERMILION, label=f"Without {instrument}")
    axes.plot(gains["hedged_gain"], color=style.BLUE, label=f"With {instrument}")
    axes.set_xlabel(f"Price after withholding ({currency.symbol}/MWh)")
    axes.set_ylabel(f"Gain ({currency.symbol} thousand)")
    axes.legend()
