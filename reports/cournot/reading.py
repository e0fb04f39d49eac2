"""Reading the Cournot report's inputs, and settling what their money is."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..._core.messages import Message
from ...clean import read_cpi, read_load, read_prices
from ...clean.account import Account
from ...clean.options import ReadOptions, Source
from ...datasets import new_zealand
from ...estimate.cournot.deflation import deflate, extend_index
from ...solve.cournot.equilibrium import cournot_technologies
from ...solve.technology import Technology
from ..currency import Currency
from ..defaults import year_span
from ..formatting import listed
from ..inputs import read_technologies

_NEW_ZEALAND_DOLLAR = "NZ$"
_YEAR_OF_DEFAULT_COSTS = 2015


@dataclass(frozen=True, kw_only=True, eq=False)
class Plants:
    """What firms can build, and the account of the user's table if there is one."""

    technologies: Sequence[Technology]
    account: Account | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """The data of a run.

    Attributes:
        prices: ``time_utc, price``, deflated if they are to be.
        load: ``time_utc, load_mw``.
        plants: The technologies.
        timezone: The zone in which years, quarters and weeks begin.
        currency: Of the prices, and so of every result.
        price_basis: What the prices are in, and how they came to be.
        demand_basis: What demand is the total of.
        accounts: Of each input.
        warnings: Choices that change a number, with the arguments that settle them.
    """

    prices: pd.DataFrame
    load: pd.DataFrame
    plants: Plants
    timezone: str
    currency: Currency
    price_basis: str
    demand_basis: str
    accounts: Sequence[Account]
    warnings: Sequence[str]


def read_plants(technologies: Source | None, reading: ReadOptions | None) -> Plants:
    """Return the user's technologies, or the paper's."""
    if technologies is None:
        return Plants(technologies=new_zealand.new_zealand_technologies(), account=None)
    own, account = read_technologies(technologies, reading)
    return Plants(technologies=cournot_technologies(own), account=account)


def read_inputs(
    prices: Source,
    demand: Source,
    plants: Plants,
    *,
    nodes: Sequence[str],
    exclude: Sequence[str],
    cpi: Source | None,
    price_year: int | None,
    reading: ReadOptions | None,
) -> Inputs:
    """Read prices and demand, and put the prices in the money of ``price_year``."""
    price = read_prices(prices, nodes=nodes, reading=reading)
    load = read_load(demand, exclude=exclude, reading=reading)
    accounts = [price.account, load.account]
    if plants.account is not None:
        accounts.append(plants.account)
    given_zone = reading.timezone if reading else None
    timezone = given_zone or new_zealand.TIMEZONE
    symbol = _currency_symbol(price.account, load.account, given_zone)

    real = price.table
    if price_year is None:
        years = year_span(real["time_utc"].dt.tz_convert(timezone).dt.year.unique())
        currency = Currency(symbol, f"{_currency_name(symbol)} of {years}, not deflated")
        price_basis = currency.words
    else:
        index, cpi_accounts = _price_index(cpi, price_year, reading)
        accounts += cpi_accounts
        real = deflate(real, index, price_year=price_year, timezone=timezone)
        index_name = "New Zealand's CPI" if cpi is None else "the CPI given"
        words = f"{_currency_name(symbol)} of {price_year}"
        price_basis = f"{words}, by {index_name}"
        currency = Currency(symbol, words if symbol == _NEW_ZEALAND_DOLLAR else price_basis)

    warnings = []
    if symbol != _NEW_ZEALAND_DOLLAR and price_year is not None and cpi is None:
        warnings.append(_foreign_index_warning(symbol))
    if plants.account is None:
        warnings += _default_cost_warnings(symbol, price_year)
    if symbol != _NEW_ZEALAND_DOLLAR and given_zone is None:
        text = "Years, quarters and weeks begin in New Zealand's time: name yours with `timezone=`."
        warnings.append(Message("new-zealand-time", text))
    subtracted, absent = _excluded_nodes(load.account, exclude)
    return Inputs(
        prices=real,
        load=load.table,
        plants=plants,
        timezone=timezone,
        currency=currency,
        price_basis=price_basis,
        demand_basis=_demand_basis(load.account, subtracted),
        accounts=accounts,
        warnings=[*warnings, *map(_absent_node_warning, absent)],
    )


def _currency_symbol(prices: Account, load: Account, timezone: str | None) -> str:
    """Return the currency that the prices state; empty if none.

    A bare dollar, or no currency, is New Zealand's if the Tiwai node or the zone says so.
    """
    stated = prices.price_unit.partition("/")[0]
    in_new_zealand = timezone == new_zealand.TIMEZONE or new_zealand.TIWAI in _nodes(load)
    if stated in ("NZD", _NEW_ZEALAND_DOLLAR) or (stated in ("", "$") and in_new_zealand):
        return _NEW_ZEALAND_DOLLAR
    return stated


def _currency_name(symbol: str) -> str:
    names = {_NEW_ZEALAND_DOLLAR: "New Zealand dollars", "$": "dollars", "": "the prices' currency"}
    return names.get(symbol, symbol)


def _price_index(
    cpi: Source | None, price_year: int, reading: ReadOptions | None
) -> tuple[pd.Series, list[Account]]:
    if cpi is None:
        return new_zealand.new_zealand_cpi(), []
    own = read_cpi(cpi, reading=reading)
    series = own.table.set_index("quarter")["cpi"]
    return extend_index(new_zealand.new_zealand_cpi(), series, price_year), [own.account]


def _foreign_index_warning(symbol: str) -> Message:
    problem = f"The prices are in {symbol}, but"
    if symbol in ("", "$"):
        problem = "The prices do not say that they are New Zealand's, but"
    return Message(
        "foreign-price-index",
        f"{problem} they were deflated by New Zealand's CPI. Give their own index with `cpi=`, or "
        "keep them as they are with `price_year=None`.",
    )


def _default_cost_warnings(symbol: str, price_year: int | None) -> list[Message]:
    costs = f"The default costs are in New Zealand dollars of {_YEAR_OF_DEFAULT_COSTS}"
    remedy = "give your own costs with `technologies=`."
    if symbol != _NEW_ZEALAND_DOLLAR:
        text = f"{costs}, and were taken to be in {_currency_name(symbol)}, unconverted: {remedy}"
        return [Message("costs-of-another-currency", text)]
    if price_year != _YEAR_OF_DEFAULT_COSTS:
        return [Message("costs-of-another-year", f"{costs} and the prices are not: {remedy}")]
    return []


def _nodes(load: Account) -> set[str]:
    return {node.upper() for node in load.nodes}


def _excluded_nodes(load: Account, exclude: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the excluded nodes that demand has, and those that it lacks."""
    names = [exclude] if isinstance(exclude, str) else exclude
    seen = _nodes(load)
    found = [node for node in names if node.upper() in seen]
    return found, [node for node in names if node not in found]


def _demand_basis(load: Account, subtracted: Sequence[str]) -> str:
    layouts = listed(dict.fromkeys(file.layout for file in load.files)) or "the table given"
    return f"the total of {layouts}" + (f", less {listed(subtracted)}" if subtracted else "")


def _absent_node_warning(node: str) -> Message:
    name = f"{node} (the Tiwai smelter)" if node == new_zealand.TIWAI else node
    return Message(
        "excluded-node-absent",
        f"Demand has no node {name}, so nothing was subtracted for it. If it has another name, "
        "give that with `exclude=`; if there is nothing to subtract, give `exclude=[]`.",
    )
