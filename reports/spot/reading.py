"""The inputs of the spot report."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ...clean.account import Cleaned
from ...clean.layouts.nyiso_results import locality_name
from ...clean.options import ReadOptions, Source
from ...clean.readers.nyiso_page_curves import listed_zero_crossing, season_of
from ...clean.readers.nyiso_spot import read_spot
from ...solve.capacity.spot import megawatts_by_locality

_PARAMETERS_LAYOUT = "NYISO demand-curve parameters"
_ROUNDING = 0.001  # of the requirement, which the pages give only through a rounded percentage


@dataclass(frozen=True, kw_only=True)
class SpotInputs:
    """What was read and asked.

    Attributes:
        cleaned: The table of ``read_spot``, and its account.
        curves: That table with each month's ``season``, and an intercept wherever one is known.
        withhold: MW taken out of each locality, by NYISO's name for it.
        has_parameters: Whether the user gave NYISO's parameters.
    """

    cleaned: Cleaned
    curves: pd.DataFrame
    withhold: dict[str, float]
    has_parameters: bool


def read_inputs(
    results: Source,
    parameters: Source | None,
    withhold: Mapping[str, float] | pd.Series | None,
    reading: ReadOptions | None,
) -> SpotInputs:
    """Read the results and parameters, and add up the MW that name the same locality."""
    given = megawatts_by_locality({} if withhold is None else withhold)
    renamed = pd.Series(given, dtype=object).rename(locality_name)
    cleaned = read_spot(results, parameters=parameters, reading=reading)
    curves = cleaned.table.assign(season=season_of(cleaned.table["auction"]))
    layouts = {file.layout for file in cleaned.account.files}
    return SpotInputs(
        cleaned=cleaned,
        curves=curves.assign(intercept_mw=_intercepts(curves)),
        withhold=megawatts_by_locality(renamed),
        has_parameters=parameters is not None or _PARAMETERS_LAYOUT in layouts,
    )


def _intercepts(curves: pd.DataFrame) -> pd.Series:
    """Add NYISO's zero crossing for a locality that took the enclosing price all season.

    Its slope is unknown, but no month contradicts the zero crossing, which limits its price.
    The nearer the crossing, the higher that limit, so rounding is taken off it.
    """
    prices = curves.set_index(["auction", "locality"])["price"]
    enclosing = prices.reindex(pd.MultiIndex.from_frame(curves[["auction", "parent"]]))
    took = curves["price"] == enclosing.to_numpy()
    always_took = took.groupby([curves["season"], curves["locality"]]).transform("all")
    listed = (listed_zero_crossing(curves) - _ROUNDING) * curves["requirement_mw"]
    return curves["intercept_mw"].fillna(listed.where(always_took))
