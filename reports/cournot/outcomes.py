"""Profit, surplus and welfare at each real-time share."""

from dataclasses import replace

import pandas as pd

from ...solve.cournot.effects import LEVELS, OF_CUSTOMERS
from ...solve.cournot.equilibrium import CournotModel
from ..currency import Currency
from ..document import Section, Table
from ..formatting import change, count
from .analysis import Counterfactual, CournotAnalysis
from .uncertainty import quoted_range

_CUSTOMER_COLUMNS = ["rtp_share", *OF_CUSTOMERS]
_WHOLE_UNITS = "The CSV file has money in whole units."


def outcomes_section(
    analysis: CournotAnalysis, move: Counterfactual, currency: Currency
) -> Section:
    """Return the outcomes, with what market power costs and what a few who switch gain."""
    model = analysis.calibration.model
    findings = []
    if model.rtp_share < 1:  # otherwise the cost of market power opens the report
        findings = [
            market_power_finding(model, move, currency),
            _competitive_finding(move),
            _switching_finding(move, currency),
        ]
    return Section("Outcomes", outcome_tables(analysis), findings)


def outcome_tables(analysis: CournotAnalysis) -> list[Table]:
    """Return the tables. A share with no meaningful equilibrium is only in the CSV files."""
    frame = analysis.outcomes
    shown = frame.loc[frame["rtp_share"].isin(analysis.meaningful_shares)]
    outcomes = outcomes_table(shown, analysis.calibration.model.rtp_share)
    customers = Table(
        "customers",
        frame[_CUSTOMER_COLUMNS],
        "The two-part tariff and each customer group's surplus.",
        display=shown[_CUSTOMER_COLUMNS],
        note=_WHOLE_UNITS,
        folded=True,
    )
    return [replace(outcomes, frame=frame), customers]


def outcomes_table(frame: pd.DataFrame, base_share: float) -> Table:
    """The paper's Table 3."""
    columns = [column for name in LEVELS for column in (name, f"{name}_change")]
    return Table(
        "outcomes",
        frame,
        "Outcomes a year, as real-time pricing spreads.",
        display=frame[["rtp_share", *columns]],
        note=f"Changes are from a share of {base_share:g}. {_WHOLE_UNITS}",
    )


def market_power_finding(model: CournotModel, move: Counterfactual, currency: Currency) -> str:
    """Return what the assumed market power costs at the share in the data."""
    base = move.base
    loss = move.results["market_power_cost"]
    fixed_price = f"the fixed price is {currency.price(base.fixed_price)}"
    if round(base.profit) == 0:
        return f"These assumptions leave generators no market power, and {fixed_price}."
    span = quoted_range(move.ranges.span("market_power_cost"), loss, currency.amount)
    share = loss / base.competitive_welfare
    of_welfare = f"{share:.1%}" if share >= 0.0005 else "under 0.1%"
    return (
        f"If generators act as {count(model.firms, 'Cournot firm')}, with {model.rtp_share:.0%} of "
        f"customers on real-time prices, they earn {currency.amount(base.profit)} a year above "
        f"their costs, and {fixed_price}. That market power would cost {currency.amount(loss)} a "
        f"year{span}, which is {of_welfare} of competitive welfare."
    )


def _competitive_finding(move: Counterfactual) -> str:
    competitive = round(move.percent["competitive_welfare"], 2)
    text = (
        "In a competitive market with the same demand, welfare "
        f"{change(competitive, f'{abs(competitive):.2f}%')} with real-time prices for all."
    )
    extra = move.percent["extra_gain"]
    if competitive > 0 and abs(extra) >= 0.5:
        larger = "larger" if extra > 0 else "smaller"
        text += (
            f" With the assumed market power, the percentage gain is {abs(extra):.0f}% {larger}."
        )
    return text


def _switching_finding(move: Counterfactual, currency: Currency) -> str:
    def gains(amount: float) -> str:
        if round(amount) == 0:
            return "neither gain nor lose"
        return f"{'gain' if amount > 0 else 'lose'} {currency.amount(abs(amount))} a year"

    return (
        f"In the model, the next 1% of customers to switch {gains(move.base.switching_gain)}, and "
        f"those who do not switch {gains(move.base.externality)}."
    )
