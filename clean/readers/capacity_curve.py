"""The user's table of the points on a demand curve for capacity."""

from dataclasses import replace

from ..._core.messages import Message
from ...errors import InputError
from ..account import Cleaned
from ..options import ReadOptions, Source
from ..parse.cells.price_unit import priced_per
from ..text.currencies import most_exact
from ..text.units import Unit, split_unit
from .user_table import read_columns, read_headers, refuse_lines

_COLUMNS = {"share_of_requirement": "share", "price": "$/MW-year"}
_HIGHEST_SHARE = 10  # a point beyond ten times the requirement is a percentage, or MW
_LOWEST_YEARLY_CAP = 5_000  # per MW; a lower one is more likely per day, or per kW


def read_curve_points(source: Source, reading: ReadOptions | None = None) -> Cleaned:
    """Read ``share_of_requirement`` and ``price``, per MW-year unless the header says otherwise.

    The points may come in any order, and are returned in that of their shares. Neighbouring rows
    with one share make a vertical step.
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
        share.duplicated() & (share.diff() != 0),
        lambda row: f"the share {share[row]:g} is given twice",
        "Give each curve a file of its own. For a vertical step, put its two rows together",
    )
    ordered = points.sort_values(["share_of_requirement", "price"], ascending=[True, False])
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
    stated = _stated_units(source, reading)
    currency = most_exact([each.currency for each in stated])
    warnings = list(cleaned.account.warnings)
    says_period = any(each.quantity == "capacity price" for each in stated)
    if not says_period and 0 < price.max() < _LOWEST_YEARLY_CAP:
        warnings.append(_doubt_about_period(cleaned.locate(0)[0], price.max()))
    account = replace(
        cleaned.account,
        kind="capacity curve",
        price_unit=priced_per("MW-year", currency) if currency else "",
        warnings=tuple(warnings),
    )
    return Cleaned(ordered, account)


def _stated_units(source: Source, reading: ReadOptions | None) -> list[Unit]:
    units = [split_unit(each)[1] for each in read_headers(source, _COLUMNS, reading=reading)]
    return [each for each in units if each is not None]


def _doubt_about_period(file: str, cap: float) -> Message:
    return Message(
        "curve-unit-assumed",
        f"The prices in {file} were taken to be per MW-year, but the highest is only {cap:,.10g}. "
        "If they are per MW-day, head the column 'price ($/MW-day)'.",
    )
