"""Each offer's marginal cost, from a table of costs or of heat rates and fuels."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints
from ..._core.messages import Message
from ..._core.rows import refuse_rows, row_error
from ..._core.tables import OPTIONAL, Range, checked_table
from ..._core.words import first_few
from ...errors import InputError, ParameterError
from .keyed_rows import OfferKeys, as_table, as_text, distinct_keys, unused_rows

_COLUMNS = "unit or bidder, and either cost or heat_rate, fuel and variable_cost"
_FUEL_COLUMNS = "auction, and a price for each fuel"
_NUMBERS = {
    "cost": OPTIONAL,
    "heat_rate": Range(default=np.nan, at_least=0),
    "variable_cost": OPTIONAL,
}


def check_cost_tables(costs: object, covariates: object) -> None:
    """Refuse what is wrong with these tables whatever the offers are."""
    if costs is None and covariates is not None:
        remedy = "Give `costs=` with heat rates, whose fuel names a column of the covariates"
        raise ParameterError("there are covariates, but no costs that use them", remedy)
    if costs is not None and not isinstance(costs, pd.Series):
        _checked_costs(costs)
    if covariates is not None:
        as_table("covariates", covariates, _FUEL_COLUMNS)


def costs_of_offers(
    offers: OfferKeys, own_cost: Floats, costs: object, covariates: object
) -> tuple[Floats, list[Message]]:
    """Return each offer's cost, NaN if it has none, and counts of what did not match.

    The cost is ``cost``, or ``heat_rate`` x the price of ``fuel`` + ``variable_cost``. An offer
    that no row serves keeps ``own_cost``, from the offers' own column.
    """
    keys, table = _checked_costs(_with_named_index(costs, offers))
    row = offers.serving_rows(keys)
    offers.refuse_no_match("costs", keys, row)
    warnings = unused_rows("costs", keys, row)

    burns_fuel = table["heat_rate"] > 0
    without_fuel = table["cost"].fillna(table["variable_cost"])
    without_fuel = without_fuel.mask(without_fuel.isna() & table["heat_rate"].notna(), 0.0)
    cost = np.where(row >= 0, without_fuel.to_numpy()[row], np.nan)
    burning = np.flatnonzero((row >= 0) & burns_fuel.to_numpy()[row])
    if len(burning):
        burners = OfferKeys(offers.offers.iloc[burning], offers.owners, offers.calendar)
        price, unused = _fuel_prices(burners, row[burning], table["fuel"], covariates)
        cost[burning] += table["heat_rate"].to_numpy()[row[burning]] * price
        warnings += unused

    replaced = np.count_nonzero(~np.isnan(cost) & ~np.isnan(own_cost))
    if replaced:
        text = f"Offers whose own cost was replaced by that in `costs=`: {replaced:,}."
        warnings.append(Message("costs-replaced", text))
    return np.where(np.isnan(cost), own_cost, cost), warnings


def _with_named_index(costs: object, offers: OfferKeys) -> object:
    """Take a Series as costs by unit or, if it names no unit, by bidder."""
    if not isinstance(costs, pd.Series):
        return costs
    if costs.index.names == [None]:
        names_units = costs.index.astype("str").isin(offers.offers["unit"].cat.categories).any()
        costs = costs.rename_axis("unit" if names_units else "bidder")
    return costs.rename("cost")


def _checked_costs(given: object) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each row's keys, and its numbers and fuel."""
    given = as_table("costs", given, _COLUMNS)
    for either in (["unit", "bidder"], ["cost", "heat_rate"]):
        if not given.columns.isin(either).any():
            cause = f"the costs have no column {either[0]!r} or {either[1]!r}"
            raise InputError(cause, f"Give the columns {_COLUMNS}")
    keys = distinct_keys("costs", given, ["unit", "bidder", "auction"], "cost")
    names = keys.filter(["unit", "bidder"])
    name = names.iloc[:, 0].fillna(names.iloc[:, -1])
    refuse_rows("costs", name.isna(), lambda _: "it names no unit or bidder", "Fill one in")

    table = checked_table("costs", given.assign(name=name), ["name"], _NUMBERS)
    table["fuel"] = as_text(given.reindex(columns=["fuel"]))["fuel"]
    refuse_rows(
        "costs",
        table["cost"].notna() & table["heat_rate"].notna(),
        lambda row: f"{name[row]!r} has two costs: a cost and a heat rate",
        "Keep one. What a heat rate leaves out belongs in variable_cost",
    )
    refuse_rows(
        "costs",
        (table["heat_rate"] > 0) & table["fuel"].isna(),
        lambda row: f"{name[row]!r} has a heat rate but no fuel",
        "In the column 'fuel', name the column of `covariates=` that has its price",
    )
    refuse_rows(
        "costs",
        table["fuel"].notna() & table["heat_rate"].isna() & table["cost"].isna(),
        lambda row: f"{name[row]!r} has a fuel but no heat rate",
        "Give its heat_rate, or its whole cost in the column 'cost'",
    )
    return keys, table


def _fuel_prices(
    offers: OfferKeys, cost_row: Ints, fuels: pd.Series, covariates: object
) -> tuple[Floats, list[Message]]:
    """Return the price of the fuel that each of these offers burns."""
    if covariates is None:
        first = int(cost_row.min())
        remedy = f"Give `covariates=` with the columns auction and {fuels[first]}"
        raise row_error("costs", first, f"the fuel {fuels[first]!r} has no price", remedy)
    table = as_table("covariates", covariates, _FUEL_COLUMNS)
    if "auction" not in table:
        remedy = "Add one with each price's auction, day, month or year"
        raise InputError("the covariates have no column 'auction'", remedy)
    keys = distinct_keys("covariates", table, ["bidder", "auction"], "row")
    price_row = offers.serving_rows(keys)

    fuel_of_row, names = pd.factorize(fuels)
    price = np.full(len(cost_row), np.nan)
    for number, fuel in enumerate(names):
        burning = np.flatnonzero(fuel_of_row[cost_row] == number)
        if not len(burning):
            continue
        if fuel not in table:
            others = first_few([repr(each) for each in table if each not in keys], 8) or "no other"
            remedy = f"Add a column {fuel!r} to the covariates, which have {others}"
            first = int(cost_row[burning].min())
            raise row_error("costs", first, f"the fuel {fuel!r} has no price", remedy)
        dated = table.assign(auction=keys["auction"].fillna("every auction"))
        prices = checked_table("covariates", dated, ["auction"], {fuel: OPTIONAL})[fuel]
        price[burning] = np.append(prices, np.nan)[price_row[burning]]

    unpriced = np.flatnonzero(np.isnan(price))
    if len(unpriced):
        first = int(cost_row[unpriced[0]])
        auction = offers.offers["auction"].iloc[unpriced[0]]
        cause = f"the fuel {fuels[first]!r} has no price for auction {auction!r}"
        remedy = "Give it one in the covariates, for that auction or for its day, month or year"
        raise row_error("costs", first, cause, remedy)
    return price, unused_rows("fuel prices", keys, price_row)
