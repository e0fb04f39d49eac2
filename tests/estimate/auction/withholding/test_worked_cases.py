"""Markets small enough to work by hand, and the tables that must add up."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from peakload._core.messages import codes_of
from peakload.errors import InputError, ParameterError
from peakload.estimate import estimate_withholding
from peakload.solve import AuctionMarket

HOUR = "2024-01-15 18:00"
TWO_WITHHOLD = [("A", 200, 100, 30), ("B", 200, 100, 35), ("C", 10, 100, 10), ("D", 60, 100, 60)]


def one_hour(steps, demand, slope=0):
    """Solve one auction of (bidder, price, mw, cost)."""
    offers = pd.DataFrame(steps, columns=["bidder", "price", "mw", "cost"]).assign(auction=HOUR)
    curve = {"auction": HOUR, "intercept_mw": demand, "slope_mw": slope, "price_cap": 1000}
    return AuctionMarket(offers=offers, curves=pd.DataFrame([curve])).solve()


def daily(steps_on, days, demand_on=lambda day: 150):
    """Solve an auction on each of these days of March, of (bidder, price, mw)."""
    labels = {day: f"2024-03-{day:02d} HE18" for day in days}
    rows = [(label, *step) for day, label in labels.items() for step in steps_on(day)]
    offers = pd.DataFrame(rows, columns=["auction", "bidder", "price", "mw"])
    curves = pd.DataFrame({"auction": labels.values(), "intercept_mw": map(demand_on, days)})
    curves = curves.assign(slope_mw=0, price_cap=1000)
    return AuctionMarket(offers=offers.assign(unit=offers["bidder"] + "1"), curves=curves).solve()


def test_impacts_do_not_add_up():
    found = estimate_withholding(one_hour(TWO_WITHHOLD, 150))
    assert found.auctions.iloc[0, :6].tolist() == [HOUR, "cost", 60, 30, 200, 4500]
    assert found.bidders.iloc[:, :7].to_numpy().tolist() == [
        ["A", "cost", 100, 30, 4500, 0.5, True],
        ["B", "cost", 100, 25, 3750, 3750 / 9000, True],
        ["C", "cost", 0, 0, 0, 0, False],
        ["D", "cost", 0, 0, 0, 0, False],
    ]
    assert found.bidders.loc[0, ["gap_offer", "gap_reference"]].tolist() == [200, 30]
    assert found.steps["cost_failing_mw"].tolist() == [100, 100, 0, 0]


def test_payments_split_into_four_parts():
    # C's 100 MW cost 10. The other 50 cost 30 from A, and 60 from D, which ran in its place.
    payments = estimate_withholding(one_hour(TWO_WITHHOLD, 150)).payments
    assert payments.set_index("part")["amount"].to_dict() == {
        "production cost": 1000 + 1500,
        "competitive rent": 100 * (30 - 10),
        "rent from market power": 100 * (60 - 30),
        "dearer plant": 50 * (60 - 30),
    }


def test_a_step_with_no_cost_stays_as_offered_and_payments_are_not_split():
    found = estimate_withholding(one_hour([("A", 200, 100, None), *TWO_WITHHOLD[1:]], 150))
    assert found.auctions["competitive_price"].tolist() == [35]
    assert found.references["share_with_reference"].tolist() == [0.75]
    assert found.payments.empty
    assert codes_of(found.warnings) == {"cost-reference-partial"}


def test_an_offer_at_the_threshold_passes():
    # The price is 60, so a cost of 30 allows 30 + 0.5 x 60.
    cases = estimate_withholding(one_hour([("A", 60, 200, 30)], 150)).cases
    assert cases["threshold"].tolist() == [0, 0.25, 0.5, 1, 2]
    assert cases["competitive_price"].tolist() == [30, 30, 60, 60, 60]


def test_elastic_demand_can_pay_more_in_all_and_a_warning_says_so():
    found = estimate_withholding(one_hour([("A", 90, 100, 30)], 100, slope=1))
    assert found.auctions["overpayment"].tolist() == [90 * 10 - 30 * 70]
    assert "negative-overpayment" in codes_of(found.warnings)


def test_payments_below_zero_have_no_shares_and_name_no_one():
    found = estimate_withholding(one_hour([("A", -5, 200, -40)], 150))
    assert found.bidders.loc[0, ["price_impact", "named"]].tolist() == [35, False]
    assert "no-payments" in codes_of(found.warnings)


def test_an_offer_that_never_changes_never_fails_its_history():
    # The dear steps lie inside a twentieth, and the last is above the middle of every one.
    steps = [("A", 0, 52.6), ("A", 300, 1), ("A", 400, 45), ("A", 900, 1.4), ("B", 20, 100)]
    found = estimate_withholding(daily(lambda _: steps, range(1, 9), lambda day: 100 + 12 * day))
    assert (found.steps["history_failing_mw"] == 0).all()


@pytest.mark.parametrize(
    ("rivals", "code", "overpaid"),
    [("BC", "fuel-index-from-all-bidders", 0), ("B", "no-fuel-index", 40 * 190)],
)
def test_without_small_bidders_the_others_show_the_price_of_fuel(rivals, code, overpaid):
    def steps_on(day):
        return [(bidder, 80 if day == 8 else 40, 100) for bidder in "A" + rivals]

    found = estimate_withholding(daily(steps_on, range(1, 9), lambda day: 110 + 10 * day))
    assert codes_of(found.warnings) == {code}
    assert found.auctions["overpayment"].sum() == overpaid


@pytest.mark.parametrize(
    ("days", "code"), [(range(1, 7), "history-too-short"), (range(1, 32, 5), "history-scattered")]
)
def test_with_no_reference_the_tables_are_empty_and_the_result_says_why(found, days, code):
    nothing = estimate_withholding(daily(lambda _: [("A", 40, 200)], days))
    assert {name: why.code for name, why in nothing.absent.items()} == {
        "cost": "no-costs",
        "history": code,
    }
    for name in ("references", "cases", "auctions", "bidders", "units", "episodes", "by_period"):
        assert getattr(nothing, name).empty
        assert getattr(nothing, name).dtypes.equals(getattr(found, name).dtypes)


def test_a_unit_needs_seven_days_of_its_own():
    renamed_daily = estimate_withholding(daily(lambda day: [(f"A{day}", 40, 200)], range(1, 9)))
    assert renamed_daily.absent["history"].code == "history-no-lasting-units"

    newcomer = daily(lambda day: [("A", 40, 200), ("B", 9 * day, 50 * (day > 2))], range(1, 9))
    tested = estimate_withholding(newcomer).bidders.set_index("bidder")["share_with_reference"]
    assert tested.to_dict() == {"A": 1, "B": 0}


def test_an_episode_ends_at_a_fair_price_or_a_gap_in_time():
    hours = [1, 2, 3, 4, 9]
    labels = [f"2024-01-15 HE{hour:02d}" for hour in hours]
    offers = pd.DataFrame({"auction": labels, "price": [200, 300, 30, 400, 500]})
    offers = offers.assign(bidder="A", unit="A1", mw=100, cost=30)
    curves = pd.DataFrame({"auction": labels, "intercept_mw": 10, "slope_mw": 0, "price_cap": 999})
    episodes = estimate_withholding(AuctionMarket(offers=offers, curves=curves).solve()).episodes
    shown = episodes[["first_auction", "last_auction", "overpayment", "bidder", "unit"]]
    assert shown.to_numpy().tolist() == [
        [labels[4], labels[4], 4700, "A", "A1"],
        [labels[0], labels[1], 1700 + 2700, "A", "A1"],
        [labels[3], labels[3], 3700, "A", "A1"],
    ]


def test_the_example_names_its_withholder_and_units_by_both_references(found):
    named = found.bidders.query("named")
    assert named[["bidder", "reference"]].to_numpy().tolist() == [
        ["Firm B", "cost"],
        ["Firm B", "history"],
    ]
    assert set(found.units.query("output_gap_mw > 0")["unit"]) == {"B2", "B3"}
    assert found.by_tightness.query("tightness == 1")["share_of_overpayment"].min() > 0.99
    assert found.cases.groupby("reference")["threshold"].min().tolist() == [0, 0.25]


def test_every_view_adds_up_to_the_overpayment(found, energy):
    total = found.references.set_index("reference")["overpayment"]
    for table in (found.auctions, found.by_day, found.by_time_of_day, found.by_tightness):
        np.testing.assert_allclose(table.groupby("reference")["overpayment"].sum(), total)
    assert found.payments["amount"].sum() == approx(energy.auctions["payment"].sum())
    assert found.payments["amount"][2:].sum() == approx(total["cost"])


def test_periods_are_the_auctions_before_a_date_and_since(found):
    sellers = found.sellers.astype({"auction": "str", "bidder": "str"})
    period = np.where(sellers["auction"] < "2025-01-10", "before", "since")
    expected = sellers.groupby(["reference", "bidder", period])["overpayment"].sum()
    np.testing.assert_allclose(found.by_period_and_bidder["overpayment"], expected)
    assert found.by_period["auctions"].tolist() == [96, 96, 96, 96]
    assert "history-absorbs-change" in codes_of(found.warnings)


def test_part_of_a_result_is_tested_on_its_own_auctions(energy):
    _, later = energy.split("2025-01-12")
    part = estimate_withholding(later, threshold=0).auctions
    whole = estimate_withholding(energy, threshold=0).auctions.query("reference == 'cost'")
    assert part["competitive_price"].tolist() == whole["competitive_price"].tail(48).tolist()


def test_bad_arguments_get_one_clear_error(energy):
    with pytest.raises(ParameterError, match=r"threshold is -0\.1"):
        estimate_withholding(energy, threshold=-0.1)
    with pytest.raises(ParameterError, match="result is a DataFrame"):
        estimate_withholding(energy.auctions)
    with pytest.raises(ParameterError, match="result has no auctions"):
        estimate_withholding(energy.only("1999"))
    with pytest.raises(ParameterError, match="leaves no earlier auction"):
        estimate_withholding(energy, since="2020")


@pytest.mark.parametrize("factor", [0.001, 1000])
def test_costs_in_another_unit_are_refused(energy, factor):
    costs = energy.offers.groupby("unit")["cost"].mean()
    with pytest.raises(InputError, match=r"another unit.*\$/MWh"):
        estimate_withholding(energy, costs=costs * factor)
