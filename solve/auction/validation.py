"""Checks of the ``offers`` and ``curves`` tables, alone and against each other."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from ..._core.rows import refuse_rows
from ..._core.tables import OPTIONAL, Range, checked_table
from ...errors import InputError

MW_TOLERANCE = 1e-6
"""Quantities closer than this, one watt, are equal."""

PRICE_TOLERANCE = 1e-9
"""A computed price closer than this to another equals it."""

CENT = 0.01 + PRICE_TOLERANCE
"""Offers and published prices are rounded to this."""

_ROUNDING = 0.005
"""A cent on a price of 2. It is a share, so that the unit of prices does not matter."""

_OFFERS = {"price": Range(), "mw": Range(), "cost": OPTIONAL}
_CURVES = {
    **dict.fromkeys(["intercept_mw", "slope_mw", "price_cap"], Range()),
    "max_price": OPTIONAL,
    "committed_mw": Range(default=0.0),
    **dict.fromkeys(["net_cone", "observed_price", "min_price", "requirement_mw"], OPTIONAL),
}


def one_or_many(values: Any) -> list[Any]:
    """Return a list without repeats, taking a lone text or number as a list of one."""
    many = isinstance(values, Iterable) and not isinstance(values, str)
    return list(dict.fromkeys(values)) if many else [values]


def checked_tables(offers: pd.DataFrame, curves: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return both tables with text labels, float numbers and every optional column."""
    offers = _checked_offers(offers)
    curves = _checked_curves(curves)
    code, labels = pd.factorize(offers["auction"])
    curve = pd.Index(curves["auction"]).get_indexer(labels)[code]
    refuse_rows(
        "offers",
        curve < 0,
        lambda row: f"auction {offers['auction'][row]!r} has offers but no demand curve",
        f"Add its curve, under the same label (the curves start with {curves['auction'][0]!r})",
    )
    cap = curves["price_cap"].to_numpy()[curve]
    refuse_rows(
        "offers",
        offers["price"] > cap + PRICE_TOLERANCE,
        lambda row: (
            f"the offer at {offers['price'][row]:.10g} is above the price cap of {cap[row]:.10g} "
            f"in auction {offers['auction'][row]!r}"
        ),
        "Correct the offer or the curve's price_cap, and check that they are in one unit",
    )
    return offers, curves


def _checked_offers(given: pd.DataFrame) -> pd.DataFrame:
    offers = checked_table("offers", given, ["auction", "bidder"], _OFFERS)
    if "unit" in given:
        offers["unit"] = _units(given, offers["bidder"])
    if "location" in given and given["location"].nunique() > 1:
        raise InputError("the offers are for several locations", "Keep the rows of one location")
    refuse_rows(
        "offers",
        offers["mw"] < 0,
        lambda row: f"mw is {offers['mw'][row]:g}",
        "Give each step's own size, 0 or more",
    )
    if not (offers["mw"] > MW_TOLERANCE).any():
        raise InputError("every offer is for 0 MW", "Give each step's own size in the mw column")
    return offers


def _units(given: pd.DataFrame, bidders: pd.Series) -> pd.Series:
    """Return each offer's unit as text. Where it is blank, the bidder stands for it."""
    if list(given.columns).count("unit") > 1:
        raise InputError("the offers have two columns 'unit'", "Keep one")
    units = given["unit"].reset_index(drop=True).astype("str")
    blank = units.isna() | (units == "")
    return units.mask(blank, bidders) if blank.any() else units


def checked_firms(given: object) -> dict[str, str]:
    """Return each bidder's firm, from a mapping, a Series or a table ``bidder, firm``."""
    if isinstance(given, Mapping | pd.Series):
        given = pd.DataFrame(list(given.items()), columns=["bidder", "firm"], dtype="object")
    if not isinstance(given, pd.DataFrame):
        raise InputError(
            f"firms is a {type(given).__name__}, not a map from bidders to firms",
            "Give a dict, a Series indexed by bidder, or a DataFrame with the columns bidder, firm",
        )
    if len(given) == 0:
        return {}
    if given.index.name == "bidder" and "bidder" not in given:
        given = given.reset_index()
    table = checked_table("firms", given, ["bidder", "firm"], {})
    first = table.groupby("bidder")["firm"].transform("first")
    refuse_rows(
        "firms",
        table["firm"] != first,
        lambda row: (
            f"bidder {table['bidder'][row]!r} belongs to both {first[row]!r} and "
            f"{table['firm'][row]!r}"
        ),
        "Give each bidder one firm",
    )
    return dict(zip(table["bidder"], table["firm"], strict=True))


def _checked_curves(given: pd.DataFrame) -> pd.DataFrame:
    curves = checked_table("curves", given, ["auction"], _CURVES)
    if "locality" in given:
        curves["locality"] = given["locality"].to_numpy()
    refuse_rows(
        "curves",
        curves["auction"].duplicated(),
        lambda row: f"auction {curves['auction'][row]!r} has a second demand curve",
        "Keep one curve for each auction",
    )
    for column, wrong, remedy in (
        ("slope_mw", curves["slope_mw"] < 0, "Demand cannot slope upward: give 0 or more"),
        ("price_cap", curves["price_cap"] <= 0, "Give a cap above 0"),
        ("max_price", curves["max_price"] <= 0, "Give a price above 0, or leave it empty"),
        ("net_cone", curves["net_cone"] < 0, "Give 0 or more, or leave it empty"),
        ("min_price", curves["min_price"] < 0, "Give 0 or more, or leave it empty"),
        ("requirement_mw", curves["requirement_mw"] <= 0, "Give more than 0, or leave it empty"),
        ("committed_mw", curves["committed_mw"] < 0, "Give 0 or more"),
        (
            "intercept_mw",
            curves["intercept_mw"] - curves["committed_mw"] <= MW_TOLERANCE,
            "That leaves nothing to buy: give more than committed_mw, and more than 0",
        ),
    ):
        refuse_rows("curves", wrong, lambda row, c=column: f"{c} is {curves[c][row]:g}", remedy)
    return curves


def beyond_rounding(change: pd.Series, price: pd.Series) -> pd.Series:
    """Say where a change in a price is more than the rounding of offers could explain."""
    return change > _ROUNDING * price.abs() + PRICE_TOLERANCE
