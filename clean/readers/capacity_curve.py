"""The user's table of the points on a demand curve for capacity."""

from dataclasses import replace

from ...errors import InputError
from ..account import Cleaned
from ..options import ReadOptions, Source
from ..parse.cells.price_unit import priced_per
from ..text.currencies import most_exact
from ..text.units import split_unit
from .user_table import read_columns, read_headers, refuse_lines

_COLUMNS = {"share_of_requirement": "share", "price": "$/MW-year"}
_HIGHEST_SHARE = 10  # a point beyond ten times the requirement is a percentage, or MW


def read_curve_points(source: Source, reading: ReadOptions | None = None) -> Cleaned:
    """Read ``share_of_requirement`` and ``price``, per MW-year unless the header says otherwise.

    The points may come in any order, and are returned in that of their shares.
    """
    cleaned = read_columns(source, _COLUMNS, reading=reading)
    points = cleaned.table.reset_index(drop=True)
    share = points["share_of_requirement"]
    price = points["price"]
    refuse_lines(
        cleaned,
        (share < 0) | (share > _HIGHEST_SHARE),
        lambda row: f"share_of_requirement is {share[row]:g}, which is no share of a requirement",
        "Write the requirement itself as 1, and 1.5% more as 1.015 or 101.5%",
    )
    refuse_lines(
        cleaned, price < 0, lambda row: "the price is negative", "Give prices of zero or more"
    )
    refuse_lines(
        cleaned,
        share.duplicated(),
        lambda row: f"the share {share[row]:g} is given twice",
        "Give each share one price, and each curve a file of its own",
    )
    ordered = points.sort_values("share_of_requirement")
    rises = ordered["price"].diff() > 0
    refuse_lines(
        cleaned,
        rises.sort_index(),
        lambda row: f"the curve rises at the share {share[row]:g}",
        "Give prices that fall, or stay level, as the share of the requirement grows",
    )
    if len(points) < 2:
        raise InputError(
            "a curve needs two points, and this has one",
            "Add a row. For a fixed price, give it at two shares",
            file=cleaned.locate(0)[0],
        )
    account = replace(cleaned.account, price_unit=_price_unit(source, reading))
    return Cleaned(ordered, account)


def _price_unit(source: Source, reading: ReadOptions | None) -> str:
    """Return the unit of the prices as they were read, if a header names their currency."""
    units = [split_unit(each)[1] for each in read_headers(source, _COLUMNS, reading=reading)]
    currency = most_exact([each.currency for each in units if each])
    return priced_per("MW-year", currency) if currency else ""
