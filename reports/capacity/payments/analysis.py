"""Everything that the payments report computes."""

from dataclasses import dataclass

import pandas as pd

from ...._core.messages import Message
from ....solve.capacity.payments import CapacityPayments, PaymentSettlement
from ....solve.capacity.withholding import EnergyWithholding
from ...currency import Currency
from ...formatting import count
from ...inputs import locating_rows
from ..example_hour import ExampleHour, work_example
from ..reading import Files


@dataclass(frozen=True, kw_only=True)
class PaymentAnalysis:
    """The settlement, and what follows from it.

    Attributes:
        files: What was read.
        currency: That of the prices.
        model: The rules and the inputs.
        settlement: The rent, the capacity prices, the scores and the payments.
        settled: The rows of its ``months`` in which suppliers are paid.
        peaker_years: The benchmark peaker's revenue in each full year.
        example: The hour in which a supplier withholds.
        score_loss: What that hour would cost it through its score, if it were a shortage hour.
        warnings: Those of the reading and of the settlement.
    """

    files: Files
    currency: Currency
    model: CapacityPayments
    settlement: PaymentSettlement
    settled: pd.DataFrame
    peaker_years: pd.DataFrame
    example: ExampleHour
    score_loss: float
    warnings: list[str]


def analyse(
    files: Files, model: CapacityPayments, withholding: EnergyWithholding
) -> PaymentAnalysis:
    """Settle the months, and work the example."""
    with locating_rows(files.read):
        settlement = model.solve()
    settled = settlement.months.dropna(subset="load_payment")
    warnings = [*files.warnings, *settlement.warnings, *files.assumptions()]
    if settled.empty:
        warnings.append(_nothing_settled(int(model.rent.smoothing_months)))
    return PaymentAnalysis(
        files=files,
        currency=files.currency(),
        model=model,
        settlement=settlement,
        settled=settled,
        peaker_years=settlement.peaker_years(),
        example=work_example(withholding),
        score_loss=withholding.withheld_mw * settlement.missed_hour_cost,
        warnings=warnings,
    )


def _nothing_settled(smoothing_months: int) -> Message:
    shorter = ", or a smaller `smoothing_months=`" if smoothing_months > 1 else ""
    return Message(
        "no-month-settled",
        f"No month of the prices is settled, since each needs the "
        f"{count(smoothing_months, 'month')} before it. Give a longer history{shorter}.",
    )
