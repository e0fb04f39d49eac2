"""A sloped demand curve for capacity: straight between its points, and flat beyond them."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.arrays import Floats, frozen_floats
from ..._core.checks import check_number
from ...errors import ParameterError

COLUMNS = ("share_of_requirement", "price")


def checked_curve(curve: pd.DataFrame) -> pd.DataFrame:
    """Return a curve's points from left to right. Two at one share make a vertical step."""
    if not (isinstance(curve, pd.DataFrame) and set(COLUMNS) <= set(curve.columns)):
        raise ParameterError(
            "the capacity curve is not a table of share_of_requirement and price",
            "Give a DataFrame with those columns, and prices per MW-year",
        )
    shares, prices = (
        frozen_floats(f"the capacity curve's {name}", curve[name]) for name in COLUMNS
    )
    for share in (shares.min(), shares.max()):
        check_number(
            "a share_of_requirement of the capacity curve",
            share,
            at_least=0,
            at_most=10,
            why="it is a share, such as 1.015, and not MW or a percentage",
        )
    check_number("the capacity curve's lowest price", prices.min(), at_least=0)
    order = np.lexsort((-prices, shares))
    shares = shares[order]
    prices = prices[order]
    rises = np.flatnonzero(np.diff(prices) > 0)
    if rises.size:
        left = rises[0]
        raise ParameterError(
            f"the capacity curve rises from {prices[left]:,g} at a share of {shares[left]:g} to "
            f"{prices[left + 1]:,g} at {shares[left + 1]:g}",
            "Give prices that fall or stay level as capacity grows",
        )
    return pd.DataFrame({"share_of_requirement": shares, "price": prices})


def curve_price(curve: pd.DataFrame, shares: ArrayLike) -> Floats:
    """Return a checked curve's price, per MW-year, at each share of the requirement."""
    return np.interp(np.asarray(shares, float), curve["share_of_requirement"], curve["price"])
