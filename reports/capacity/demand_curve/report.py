"""``peakload design demand-curve`` as one function."""

from ...._core.messages import Message
from ....clean.options import ReadOptions, Source
from ....solve.capacity.demand_curve import CapacityDemand
from ...document import Report
from ...provenance import analysis
from ..reading import needs
from . import auctions, clearing, curve
from . import history as past_years
from . import zones as zonal_prices
from .analysis import CurveAnalysis, analyse
from .reading import read_inputs

_METHOD = (
    "The design is that of Cramton and Stoft (2005). The curve is flat up to the minimum capacity, "
    "falls to a peaker's fixed cost at the kink, and falls to zero beyond it. Capacity is normally "
    "distributed around the target, and the kink is placed where the expected price equals the "
    "fixed cost. The paper names no fixed cost; the default is the $80,000/MW-year of Cramton, "
    "Ockenfels and Stoft (2013). It scales prices and does not move the corners.",
    "Each zone has the same curve, scaled to its own requirement and fixed cost. Capacity flows "
    "towards the higher price until prices are equal or the line is full.",
)


@analysis("design demand-curve")
def demand_curve_report(
    *,
    offers: Source | None = None,
    curves: Source | None = None,
    zones: Source | None = None,
    history: Source | None = None,
    fixed_cost: float = CapacityDemand.fixed_cost,
    reserve_margin: float | None = None,
    capacity_sd: float | None = None,
    top_multiple: float = CapacityDemand.top_multiple,
    width_ratio: float = CapacityDemand.width_ratio,
    net_cone: float | None = None,
    peak_energy_rent: float = 0.0,
    price_unit: str | None = None,
    auction_hours: float | None = None,
    location: str | None = None,
    locality: str | None = None,
    title: str | None = None,
    reading: ReadOptions | None = None,
) -> Report:
    """Place the kinked demand curve of Cramton and Stoft (2005), and price zones and auctions.

    The kink lies where a peaker's expected price equals its fixed cost: see ``CapacityDemand``.

    Args:
        offers: Past capacity offers, to reprice with ``curves``.
        curves: Those auctions' own demand curves.
        zones: The table of ``CapacityZones``; the paper's Boston example by default.
        history: ``capacity_mw, requirement_mw`` of past years, to estimate ``capacity_sd`` from.
        fixed_cost: The benchmark peaker's, in $/MW-year, or in the currency of ``price_unit``.
        reserve_margin: Mean capacity over the minimum, less one; 0.94 ``capacity_sd`` by default.
        capacity_sd: Standard deviation of capacity over the minimum; New England's by default.
        top_multiple: The highest price over the fixed cost.
        width_ratio: Width of the curve beyond the kink over its width before it.
        net_cone: Net cost of new entry in the offers' unit, in place of the curves' own.
        peak_energy_rent: The rent to deduct in those auctions, in the offers' unit.
        price_unit: The unit in which prices are shown, and that of offers that state none;
            ``$/kW-month`` by default.
        auction_hours: Hours that one auction buys; by default what the labels show.
        location: The masked location whose offers are read.
        locality: The locality whose published curves are read.
        title: The heading of the report.
        reading: Settles what the files leave ambiguous.

    Returns:
        The curve's corners, the gain from withholding, zonal prices and the repriced auctions.

    Examples:
        >>> from peakload.reports import demand_curve_report
        >>> demand_curve_report().tables["curve"]["capacity"].round(3).tolist()
        [1.0, 1.038, 1.054, 1.151]
    """
    about_auctions = {
        "offers": offers,
        "curves": curves,
        "net_cone": net_cone,
        "peak_energy_rent": peak_energy_rent or None,
        "auction_hours": auction_hours,
    }
    needs(about_auctions, dict.fromkeys(about_auctions, ("offers", "curves")))
    inputs = read_inputs(
        offers=offers,
        curves=curves,
        zones=zones,
        history=history,
        net_cone=net_cone,
        price_unit=price_unit,
        auction_hours=auction_hours,
        location=location,
        locality=locality,
        reading=reading,
    )
    result = analyse(
        inputs,
        fixed_cost=fixed_cost,
        reserve_margin=reserve_margin,
        capacity_sd=capacity_sd,
        top_multiple=top_multiple,
        width_ratio=width_ratio,
        peak_energy_rent=peak_energy_rent,
    )
    return _assembled(result, title or "A demand curve for capacity")


def _assembled(result: CurveAnalysis, title: str) -> Report:
    """Put the sections on the user's data first, and the rest after them."""
    files = result.inputs.files
    unit = result.inputs.unit
    lead = curve.curve_figure(result.curve, unit, result.history)
    method: list[str] = [*_METHOD]
    warnings = list(files.warnings)
    units = {"price": unit.name, "money": unit.currency.symbol}
    cost_is_default = result.curve.fixed_cost == CapacityDemand.fixed_cost
    if cost_is_default and unit.currency.symbol != "$":
        text = (
            f"The default fixed cost is in US dollars, and is taken as {unit.currency.symbol} "
            "without conversion. Give your own with `fixed_cost=`."
        )
        warnings.append(Message("default-in-other-currency", text))

    first = []
    rest = [curve.section(result, cost_is_default=cost_is_default), clearing.section(result)]
    if result.repriced is not None:
        first.append(auctions.section(result.repriced, result.curve, lead))
        lead = auctions.figure(result.repriced)
        method.append(auctions.METHOD)
        warnings += result.repriced.warnings
    if result.history is not None:
        first.append(past_years.section(result, result.history))
    (first if "zones" in files.read else rest).append(zonal_prices.section(result))
    return Report(
        title=title,
        lead=lead,
        findings=[],
        sections=[*first, *rest],
        method=method,
        accounts=files.accounts,
        warnings=warnings,
        units=units,
    )
