"""The paragraphs on how the auction report was made."""

from .analysis import Analysis
from .parts import withholding_applies

_MODEL = (
    "Offers clear in price order against a linear demand curve less committed capacity, pro rata "
    "within a price, and all are paid one price. Network constraints are not modelled, and "
    "capacity that was never offered is not seen. The bounds, their regressions, the price with "
    "all capacity sold and the floors are those of Schwenen (2011), chapter 3, 'Strategic Bidding "
    "in Multiunit Auctions with Capacity Constrained Bidders', which this page calls the paper."
)
_ENCLOSING = (
    "A seller can always sell at the enclosing locality's price, so no price is below it. That "
    "price is held fixed in every counterfactual."
)
_LEFT_OFF = (
    "The paper's optimal prices, bounds, floors and price with all capacity sold take costs as "
    "zero. So do the equilibria, and best responses where no costs are given. Those that do "
    "not describe this market are left off the page. The CSV files still hold them."
)


def method(found: Analysis) -> list[str]:
    """Return the model, the units, and what was held fixed or left off the page."""
    result = found.result
    paragraphs = [
        _MODEL,
        f"Prices are in {result.unit}, and money is as paid at the time, not adjusted for "
        "inflation. "
        f"Errors and intervals keep the bids of each {found.bounds.intervals.block} together; "
        "`block=` gives another stretch of time.",
    ]
    if result.curves["min_price"].notna().any():
        paragraphs.append(_ENCLOSING)
    if not (result.model_fits and result.zero_costs_credible and withholding_applies(result)):
        paragraphs.append(_LEFT_OFF)
    return paragraphs
