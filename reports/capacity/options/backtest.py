"""The section on the back-test of the strike price, and the figure that opens the report."""

import math
from functools import partial

import pandas as pd

from ... import style
from ...comparisons import few_digits, movement
from ...contents import Axes
from ...currency import Currency
from ...document import Canvas, Figure, Item, Section, Table
from ...formatting import count
from .analysis import OptionAnalysis

_PERIODS = {"yearly": "years", "monthly": "months"}
_HIGHEST_SHARE_DRAWN = 150
_MOST_TICKS = 12
_NOTE = (
    "Money is per MW of rating. Peaker is the rent of a peaker that never fails. Fleet is the "
    "energy revenue of a supplier that delivers its share of load, and equally load's bill."
)


def section(result: OptionAnalysis) -> Section:
    """Return the section, with the years if the history has several."""
    strikes = result.history.strikes
    items: list[Item] = [
        Table(
            "strikes",
            strikes,
            "The option's value and the spread of revenue, by strike price.",
            note=f"{_NOTE} Months are at a yearly rate, and their spread includes the seasons.",
            display=strikes.dropna(axis=1, how="all"),
        )
    ]
    years = result.history.years
    years = years.loc[years["strike_price"] == result.strike].drop(columns="strike_price")
    if len(years) > 1:
        option = f"an option struck at {result.currency(result.strike)}/MWh"
        items += [
            Figure(
                "years",
                partial(_draw_years, years, result.currency),
                f"A peaker's rent in each year, and with {option}.",
                alt="Two bars for each year: the peaker's rent without the option and with it.",
                size=(6.5, 3.0),
            ),
            Table("years", years, f"Each year without and with {option}.", note=_NOTE, folded=True),
        ]
    return Section("Back-test of the strike price", items, [_value(result), *_risk(result)])


def figure(result: OptionAnalysis) -> Figure:
    """Draw the option's value at each strike and, where known, the risk that it leaves."""
    caption = "The option's value at each strike. The dotted line is the chosen strike."
    if _longest_period(result):
        caption += (
            " On the right is the share of the spread in revenue that the option leaves. A strike "
            f"below the peaker's cost can add to its risk; the panel stops at "
            f"{_HIGHEST_SHARE_DRAWN}%."
        )
    return Figure(
        "strikes", partial(_draw_strikes, result), caption, alt=_value(result), size=(6.8, 3.2)
    )


def _chosen(result: OptionAnalysis) -> pd.Series:
    strikes = result.history.strikes
    return strikes[strikes["strike_price"] == result.strike].iloc[0]


def _longest_period(result: OptionAnalysis) -> str | None:
    """Return the longest period of which the history has two."""
    strikes = result.history.strikes
    return next((each for each in _PERIODS if strikes[f"fleet_{each}_sd"].notna().all()), None)


def _value(result: OptionAnalysis) -> str:
    currency = result.currency
    prices = result.backtest.prices
    row = _chosen(result)
    hours = count(len(prices), "hour")
    strike = f"the strike of {currency(result.strike)}/MWh"
    if row["hours_above"] == 0:
        return (
            f"In {hours} the price never passed {strike}, so the option would have paid nothing. "
            f"The highest price was {currency(prices.max())}, in {currency.words}."
        )
    error = (
        "" if math.isnan(row["std_error"]) else f" (standard error {currency(row['std_error'])})"
    )
    sentence = (
        f"Over {hours} the price passed {strike} for {few_digits(row['hours_above'])} hours a "
        f"year. The option would have paid back {currency(row['option_value'])}/MW-year{error}, "
        f"in {currency.words}."
    )
    if result.returned_to_load is None:
        return sentence
    return f"{sentence} In all, load would have got back {currency(result.returned_to_load)}."


def _risk(result: OptionAnalysis) -> list[str]:
    row = _chosen(result)
    period = _longest_period(result)
    if period is None or row["hours_above"] == 0:
        return []
    peaker, bill = (
        movement(row[f"{who}_{period}_sd"], row[f"{who}_{period}_sd_hedged"], result.currency)
        for who in ("peaker", "fleet")
    )
    return [
        f"With the option, the standard deviation between these {_PERIODS[period]} of a peaker's "
        f"rent {peaker}/MW-year, and that of load's energy bill {bill} a year per MW of rating."
    ]


def _draw_strikes(result: OptionAnalysis, canvas: Canvas) -> None:
    period = _longest_period(result)
    panels = canvas.subplots(1, 2 if period else 1, sharex=True, squeeze=False)[0]
    _draw_value(panels[0], result)
    if period:
        _draw_risk(panels[1], result.history.strikes, period)
    for axes in panels:
        axes.axvline(result.strike, color=style.BLACK, ls=":", lw=1)
        axes.set(xlabel=f"Strike price ({result.currency.symbol}/MWh)")


def _draw_value(axes: Axes, result: OptionAnalysis) -> None:
    strikes = result.history.strikes
    valued = strikes.loc[strikes["option_value"] > 0]
    axes.plot(valued["strike_price"], valued["option_value"], "o-")
    axes.set_title(f"At the chosen strike: {result.currency(_chosen(result)['option_value'])}")
    axes.set_ylabel(f"Value of the option ({result.currency.symbol}/MW-year)")
    axes.set_yscale("log" if len(valued) > 1 else "linear")
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axes.tick_params(axis="y", which="minor", labelleft=False)


def _draw_risk(axes: Axes, strikes: pd.DataFrame, period: str) -> None:
    for who, label, line in (("peaker", "Peaker's rent", "o-"), ("fleet", "Load's bill", "s--")):
        left = 100 * strikes[f"{who}_{period}_sd_hedged"] / strikes[f"{who}_{period}_sd"]
        axes.plot(strikes["strike_price"], left, line, label=label)
    axes.set(ylabel=f"Spread between {_PERIODS[period]} left (%)", ylim=(0, _HIGHEST_SHARE_DRAWN))
    axes.legend(loc="lower right")


def _draw_years(years: pd.DataFrame, currency: Currency, canvas: Canvas) -> None:
    axes = canvas.subplots()
    year = years["year"].astype(int)
    axes.bar(year - 0.2, years["peaker"], 0.38, color=style.ORANGE, label="Without the option")
    axes.bar(year + 0.2, years["peaker_hedged"], 0.38, color=style.BLUE, label="With the option")
    axes.set(xlabel="Year", ylabel=f"Rent ({currency.symbol}/MW-year)")
    axes.set_xticks(year[:: math.ceil(len(year) / _MOST_TICKS)])
    axes.grid(False, axis="x")
    canvas.legend(loc="outside lower center", ncols=2)
