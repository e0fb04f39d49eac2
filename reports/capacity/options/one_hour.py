"""The section on the paper's example of one hour of blackout."""

import pandas as pd

from ...document import Section, Table
from .analysis import OptionAnalysis


def section(result: OptionAnalysis, hours: pd.DataFrame) -> Section:
    """Return the section. Beside a user's prices the example is an aside, and no finding."""
    price = result.currency(result.blackouts.model.price_cap)
    rule = (
        "At a given load the option payment is fixed, so each further MW that a supplier produces "
        f"still earns the spot price of {price}/MWh."
    )
    caption = (
        f"The paper's 100 MW supplier at three levels of output, with the price at {price} and the "
        f"strike at {result.currency(result.strike)}/MWh."
    )
    table = Table("one_hour", hours, caption)
    title = "One hour under the option: a worked example"
    if "prices" in result.inputs.files.read:
        return Section(title, [rule, table], folded=True)
    return Section(title, [table], [rule])
