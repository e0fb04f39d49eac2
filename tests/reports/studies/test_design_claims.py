import numpy as np
import pytest

from peakload.reports.studies.design import boom_schwenen_formulas as printed
from peakload.reports.studies.design.claims import Trial
from peakload.solve.games.wholesale import Wholesale

TRIAL, HOLDS = Trial({"size": [1.0, 2.0, 3456.0]}), [False, True, False]


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        ({}, "fails"),
        ({"among": [False, True, False]}, "holds"),
        ({"given": [False, True, False]}, "conditional"),
        ({"given": [True, True, False]}, "fails"),
        ({"given": [False, True, False], "among": [True, False, True]}, "fails"),
        ({"corrected": [True, True, True]}, "slip"),
        ({"corrected": [True, False, True]}, "fails"),
    ],
)
def test_a_condition_or_correction_must_itself_hold(options, verdict):
    claim = TRIAL.judge("1", "", HOLDS, why="Big.", **options)
    assert (claim.verdict, bool(claim.note)) == (verdict, verdict != "holds")


def test_a_verdict_counts_only_the_cases_that_the_claim_is_about():
    claim = TRIAL.judge("1", "", HOLDS, among=[False, True, True], why="Big.")
    assert (claim.cases, claim.failures, claim.note) == (2, 1, "Big. Example: size 3,460.")
    with pytest.raises(ValueError, match="no case"):
        TRIAL.judge("1", "", HOLDS, among=False)


def test_the_corrected_equation_35_is_where_a_search_of_bids_finds_no_gain():
    """Demand is summed over consumers, and both firms' best bids are found on a grid."""
    kinds, bids = 0.5 + (np.arange(2000) + 0.5) / 2000, np.linspace(0, 1, 1001)
    share, retail, shock = 0.3, 0.6, 0.05
    paid = np.where(kinds > 1.5 - share, bids[:, None], retail)
    demand = (np.maximum(kinds + shock - paid, 0) * (bids[:, None] <= paid + 1e-9)).mean(axis=1)

    def best(rival):
        profits = bids * (demand - rival)
        return bids[profits.argmax()], profits.max()

    for large in (0.23, 0.3, 0.4, 0.55):
        smalls = np.linspace(0, large, 1001)
        least = smalls[[best(small)[1] <= best(large)[0] * large for small in smalls]].min()
        market = Wholesale(
            small_capacity=0.0,
            large_capacity=large,
            rtp_share=share,
            retail_price=retail,
            shock=shock,
        )
        as_printed, corrected = printed.part_second_equilibrium(market)
        assert corrected == pytest.approx(least, abs=2e-3)
        assert abs(as_printed - least) > 0.05
