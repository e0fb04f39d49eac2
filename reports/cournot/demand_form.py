"""The competitive gain under linear demand and under demand of constant elasticity."""

import math

import pandas as pd

from ..currency import Currency
from ..document import Section, Table


def demand_form_section(gains: pd.DataFrame, currency: Currency) -> Section:
    """Return the comparison of the paper's section 4."""

    def gain(amount: float) -> str:
        return f"{currency.amount(amount)} a year" if round(amount) else "nothing"

    linear, constant = gains["welfare_gain"]
    finding = (
        "In a competitive market, a move from no real-time pricing to all gains "
        f"{gain(linear)} with linear demand"
    )
    if math.isnan(constant):
        finding += ". Constant elasticity needs a positive price, cost and demand in every state."
    else:
        finding += f", and {gain(constant)} with demand of constant elasticity."
    return Section("The form of demand", [gains_table(gains)], [finding])


def gains_table(gains: pd.DataFrame) -> Table:
    """The gain, and its share of revenue, by the form of demand."""
    return Table(
        "competitive_gains",
        gains,
        "Gain from no real-time pricing to all, in a competitive market, by the form of demand.",
        folded=True,
    )
