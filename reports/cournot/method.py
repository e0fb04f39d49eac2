"""The Cournot report's method, and the origin of the defaults that it applied."""

import numpy as np

from ...datasets.new_zealand import new_zealand_model
from ...datasets.shipped import parameters
from ...estimate.cournot.calibration import CournotCalibration
from ...solve.cournot.equilibrium import CournotModel
from ...sweeps.cournot.ranges import EQUAL_STATES
from ..defaults import Default, dated_defaults, year_span
from ..formatting import listed
from .analysis import CournotAnalysis
from .reading import Inputs


def defaults_in_use(model: CournotModel, elasticity: float, *, own_costs: bool) -> list[Default]:
    """Return the assumptions that are still those of Poletti and Wright (2018)."""
    paper = new_zealand_model()
    defaults = []
    if not own_costs:
        origin = "Table 1, in 2015 New Zealand dollars"
        defaults.append(Default("the plants' costs", "technologies", origin))
    if model.firms == paper.firms:
        origin = "the large generators of those years"
        defaults.append(Default(f"{paper.firms} firms", "firms", origin))
    if model.rtp_share == paper.rtp_share:
        words = f"{paper.rtp_share:.0%} of customers on real-time prices"
        origin = "a judgement from industry's share of demand in those years"
        defaults.append(Default(words, "base_share", origin))
    if elasticity == parameters("new-zealand")["elasticity"]:
        origin = "after Fan and Hyndman's estimate of 2011 for South Australia"
        defaults.append(Default(f"the elasticity of {elasticity:g}", "elasticity", origin))
    if np.array_equal(model.weights, paper.weights):
        origin = "Table 2, chosen to suit Table 1's plants"
        defaults.append(Default("the states' shares of time", "weights", origin))
    return defaults


def outdated(defaults: list[Default], calibration: CournotCalibration, timezone: str) -> list[str]:
    """Warn if the paper's defaults meet data from other years."""
    years = calibration.periods["time_utc"].dt.tz_convert(timezone).dt.year.unique()
    return dated_defaults(defaults, years, "New Zealand", parameters("new-zealand")["years"])


def method(analysis: CournotAnalysis, inputs: Inputs, defaults: list[Default]) -> list[str]:
    """Return how the model was calibrated and solved."""
    calibration = analysis.calibration
    paper = parameters("new-zealand")
    periods = f"{len(calibration.periods):,} periods have both"
    if calibration.dropped:
        dropped = listed(f"{rows:,} {reason}" for reason, rows in calibration.dropped.items())
        periods += f"; {dropped} are left out"
    paragraphs = [
        "The model is that of Poletti and Wright (2018). Identical firms choose capacity and "
        "output for each demand state in the long run. Neither can be negative. Real-time "
        "customers pay the state's price, and the others pay a fixed price and a fee that leave "
        "retailers no profit. The Cournot model tends to overstate market power. Capacity is the "
        "highest demand of any state, so it is below the year's peak and has no reserve. A year "
        "is 8,760 hours.",
        f"Prices are in {inputs.price_basis}. Demand is {inputs.demand_basis}. "
        + " ".join([f"{periods}.", *calibration.notes]),
        "All states share one slope, which gives the assumed elasticity at the mean price and "
        "demand. Each intercept reproduces its state's observed demand at the prices that "
        "customers faced. Efficient prices are those of a competitive market with the same plants.",
        "A firm that has sold part of its output forward gains from a higher spot price only on "
        "the rest. The fitted share minimises the time-weighted squared gap between the model's "
        "state prices and the observed ones. It absorbs every other cause of that gap too, so it "
        "is no measurement of contracting.",
    ]
    if analysis.counterfactual is not None:
        paragraphs.append(
            "For the ranges, the model is fitted again at each elasticity that the paper tries "
            f"({listed(paper['elasticities_tried'])}), under each ranking of the periods, and with "
            f"{listed(EQUAL_STATES)} states of equal length. Those ranges include the estimate. "
            f"{analysis.counterfactual.ranges.method}"
        )
    if defaults:
        origins = "; ".join(f"{each.words} ({each.origin})" for each in defaults)
        paragraphs.append(
            "These defaults are from Poletti and Wright (2018), who study New Zealand in "
            f"{year_span(paper['years'])}: {origins}."
        )
    return paragraphs
