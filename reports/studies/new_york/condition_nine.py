"""The section on appendix A.3's condition 9."""

import pandas as pd

from ...document import Section, Table
from .analysis import Analysis
from .arithmetic import EXAMPLE_INTERCEPT_MW, EXAMPLE_LARGE_MW, EXAMPLE_SLOPE_MW

_FINDING = (
    "Appendix A.3's condition 9 does not follow from the inequality before it: it admits markets "
    "in which the largest firm would rather not set the price. A term lost in the conversion from "
    "PDF could explain it."
)
_SHOWN = {"pivotal (price x MW)": "it sets the price", "bidder (price x MW)": "bidder"}


def condition_nine_section(found: Analysis) -> Section:
    """Return a market that meets the printed condition, and contradicts what it claims."""
    quantities = found.condition_nine
    frame = pd.DataFrame({"quantity": quantities.keys(), "value": quantities.values()})
    words = frame["quantity"]
    for in_file, on_page in _SHOWN.items():
        words = words.str.replace(in_file, on_page)
    table = Table(
        "condition_nine",
        frame,
        "A market that meets condition 9 as printed, yet whose largest firm earns more as a low "
        f"bidder. Demand is {EXAMPLE_INTERCEPT_MW:,} - {EXAMPLE_SLOPE_MW} p, and the largest firm "
        f"has {EXAMPLE_LARGE_MW} MW.",
        display=frame.assign(quantity=words),
        note="Profit is price times MW.",
    )
    return Section("Condition 9", [table], [_FINDING])
