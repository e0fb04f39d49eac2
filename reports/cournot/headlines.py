"""The findings that open the Cournot report. Each describes the model: none tests it."""

from ..._core.messages import Message
from ...estimate.cournot.calibration import CournotCalibration
from ...sweeps.ranges import Ranges
from ..currency import Currency
from ..formatting import change, count
from .analysis import Counterfactual
from .outcomes import market_power_finding
from .uncertainty import quoted_range

NOT_MEANINGFUL = Message(
    "no-meaningful-equilibrium",
    "The model has no meaningful equilibrium here: nothing is produced, or prices are so high that "
    "some customers' demand is negative. Check that prices and costs are in one unit. If they are, "
    "try other `technologies=`, more `firms=`, a higher `base_share=` or a smaller `elasticity=`.",
)


def headlines(
    calibration: CournotCalibration, move: Counterfactual, currency: Currency
) -> list[str]:
    """Return what real-time pricing does in the model, and how far to trust that."""
    model = calibration.model
    money_is = f"Money is in {currency.words}."
    fit = _fit(calibration, move, currency)
    if model.rtp_share == 1:
        return [f"{market_power_finding(model, move, currency)} {money_is}", fit]

    def moves(name: str) -> str:
        difference = move.results[f"{name}_difference"]
        size = f"{currency.amount(abs(difference))} a year"
        if abs(move.percent[name]) >= 0.05:
            size = f"{abs(move.percent[name]):.1f}%, or {size}"
        span = move.ranges.span(f"{name}_difference")
        return change(round(difference), size) + quoted_range(span, difference, currency.amount)

    return [
        f"In the model, if real-time pricing spreads from {model.rtp_share:.0%} of customers to "
        f"all, welfare {moves('welfare')}. {money_is}",
        f"Consumer surplus {moves('consumer_surplus')}. Generators' profit {moves('profit')}.",
        f"Capacity {_capacity_moves(move)}. System cost {moves('total_cost')}.",
        _trust(move.ranges),
        fit,
    ]


def _capacity_moves(move: Counterfactual) -> str:
    mw = round(move.full.demand_mw.max() - move.base.demand_mw.max())
    percent = move.percent["capacity"]
    span = quoted_range(move.ranges.span("capacity_percent"), percent, "{:.1f}%".format)
    return change(mw, f"{abs(mw):,} MW, or {abs(percent):.1f}%") + span


def _trust(ranges: Ranges) -> str:
    text = "The ranges cross the assumptions that were varied. They are not confidence intervals."
    lowest, highest = ranges.extremes["welfare_difference"]
    if lowest != highest:
        own = "the report's own assumptions"
        text += f" The gain is lowest with {lowest or own}; and highest with {highest or own}."
    return text


def _fit(calibration: CournotCalibration, move: Counterfactual, currency: Currency) -> str:
    model = calibration.model
    peak = calibration.states.iloc[-1]
    text = (
        f"The results assume {count(model.firms, 'Cournot firm')} with {model.contract_share:.0%} "
        "of output sold forward, and do not test that. The model's price in the highest state is "
        f"{currency.price(peak['predicted_price'])}, against {currency.price(peak['price'])} "
        f"observed. Prices fit best with {calibration.fitted_contract_share:.0%} sold forward."
    )
    if model.rtp_share == 1 or move.at_fitted_share is None:
        return text

    def moves(difference: float) -> str:
        return change(round(difference), currency.amount(abs(difference)))

    welfare = moves(move.at_fitted_share["welfare_difference"])
    profit = moves(move.at_fitted_share["profit_difference"])
    return f"{text} At that share, welfare {welfare} and profit {profit}."
