"""The section on the user's past years, which need not lie near the curve's target."""

import pandas as pd

from ...document import Section, Table
from ...formatting import count
from .analysis import CurveAnalysis


def section(result: CurveAnalysis, history: pd.DataFrame) -> Section:
    """Return the section, which counts the shortfalls that did happen."""
    capacity = history["capacity"]
    unit = result.inputs.unit
    short = int((capacity < 1).sum())
    finding = (
        f"In your {count(len(history), 'year')} capacity averaged {capacity.mean():.1%} of the "
        f"requirement, and fell short in {short or 'none'} of them. The curve takes only its "
        f"spread from those years, and aims at {result.curve.target:.1%}. At their capacities it "
        f"would have paid {unit(history['price'].mean())} on average, against a fixed cost of "
        f"{unit(result.curve.fixed_cost)}."
    )
    caption = "Each past year's capacity, in the order given, and the curve's price at it."
    return Section("Your past years", [Table("history", history, caption)], [finding])
