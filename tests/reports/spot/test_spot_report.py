import pandas as pd
import pytest

from peakload.datasets.spot_market import example_spot
from peakload.errors import InputError
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.spot.report import spot_report

NOT_POSTED = "<html><div>View Spot Auction Summary</div>No data matches your filter criteria</html>"


def test_the_real_page_of_october_2026(real_data):
    report = spot_report(real_data / "nyiso/spot_2026_10.html", withhold={"New York City": 200})
    table = report.tables["localities"].set_index("locality")
    columns = ["requirement_mw", "reference_price", "slope_mw", "break_even_mw"]
    for name, price, excess, share, crossing in (
        ("NYC", 12.60, 854.6, 0.1008, 0.18),
        ("LI", 10.13, 276.8, 0.0558, 0.18),
        ("NYCA", 6.00, 1647.9, 0.0506, 0.12),
    ):
        to_zero = crossing * excess / share - excess
        by_hand = [excess / share, price / (1 - share / crossing), to_zero / price, to_zero]
        assert table.loc[name, columns].tolist() == pytest.approx(by_hand)
    assert table.loc["G-J", "price_set_in"] == "NYCA"
    assert pd.isna(table.loc["G-J", "slope_mw"])
    after = report.tables["withholding"]
    assert after["price_after"].tolist() == pytest.approx([6.53, 10.13, 16.35, 6.53], abs=0.005)
    assert "at least $42.2 million" in report.findings[1]
    assert "upper bound" not in report.findings[1]
    assert report.warnings == ()


def test_in_67_real_months_no_locality_is_below_the_one_around_it(real_data):
    report = spot_report(real_data / "nyiso/spot_prices_2017-05_2022-11.csv")
    table = report.tables["localities"]
    prices = table.pivot_table("price", "auction", "locality")
    assert len(prices) == 67
    assert (prices[["NYC", "G-J", "LI"]].to_numpy() >= prices[["G-J", "NYCA", "NYCA"]]).all(
        axis=None
    )
    assert len(table.query("locality == 'NYC' and price_set_in in ['G-J', 'NYCA']")) == 29
    assert report.warnings == ()


def test_real_parameters_read_beside_real_results(real_data):
    folder = real_data / "nyiso"
    report = spot_report(
        [folder / "spot_2026_10.html", folder / "spot_prices_2017-05_2022-11.csv"],
        parameters=folder / "demand_curve_parameters_2021_2026.csv",
    )
    assert "the parameters have no requirement" in set(report.tables["curves"]["doubt"])
    assert report.tables["localities"]["slope_mw"].count() == 3


def test_prices_alone_show_who_set_them():
    prices = pd.DataFrame(
        {"month": ["2013-07", "2030-07"], "NYCA": [3, 2], "GHIJ": [None, 4], "NYC": [3, 4]}
    )
    report = spot_report(prices, withhold={"NYC": 100})
    table = report.tables["localities"]
    assert table.query("locality == 'NYC'")["price_set_in"].tolist() == ["NYCA", "G-J"]
    assert table["break_even_mw"].isna().all()
    assert report.tables["withholding"]["price_after"].isna().all()
    assert "cannot be worked out" in report.headlines[1]


def test_the_example_has_months_of_every_kind():
    tables = example_spot()
    curves = tables["curves"].set_index("auction")
    at_an_offer = tables["offers"].merge(
        curves, left_on=["auction", "price"], right_on=["auction", "observed_price"]
    )
    enclosed = curves["observed_price"] == curves["min_price"]
    assert 0 < enclosed.sum() < 6
    assert 0 < at_an_offer["auction"].nunique() < 9
    pd.testing.assert_frame_equal(example_spot(months=3)["curves"], tables["curves"][:3])


@pytest.fixture(scope="module")
def results():
    """Six summer months in which every locality sets its price, then a winter month."""
    return example_spot(months=7)["results"]


@pytest.mark.parametrize(
    ("months", "withhold", "words", "is_bound"),
    [
        (6, {"NYC": 200}, "cost to load rises by $", True),
        (6, {"NYC": -200}, "cost to load falls by $", False),
        (6, {"NYC": 200, "LI": -50}, "cost to load rises by $", False),
        (6, {"NYC": 8000}, "cost to load rises by $", False),  # load would pay more for more MW
        (7, {"NYC": 200}, "in G-J", False),  # its curve is not identified
    ],
)
def test_a_cost_is_an_upper_bound_only_where_it_is_one(results, months, withhold, words, is_bound):
    report = spot_report(results[: 4 * months], withhold=pd.Series(withhold))
    assert words in report.findings[1]
    assert ("upper bound" in report.findings[1]) is is_bound
    assert undescribed(report) == []


def test_advice_names_the_season_that_the_parameters_lack(results):
    row = {"capability_period": "Summer 2025", "locality": "G-J", "zero_crossing": 115}
    parameters = pd.DataFrame([row | {"reference_price_ucap": 14}])
    said = " ".join(spot_report(results, parameters=parameters).findings)
    assert "Your parameters have no row for G-J and NYC in Winter 2025-26" in said
    assert "give `parameters=`" not in said


def test_advice_names_the_column_that_the_parameters_lack():
    prices = pd.DataFrame({"month": ["2030-07"], "NYCA": [2], "NYC": [None]})
    row = {"capability_period": "Summer 2030", "locality": "NYCA", "zero_crossing": 112}
    report = spot_report(prices, parameters=pd.DataFrame([row | {"reference_price_ucap": 9}]))
    assert "the parameters have no requirement. Add requirement_mw" in report.findings[-1]
    assert "no row" not in " ".join(report.findings)


def test_a_month_far_from_the_others_is_marked_in_the_price_chart():
    months = [*pd.period_range("2015-01", periods=40, freq="M").astype(str), "2030-07"]
    report = spot_report(pd.DataFrame({"month": months, "NYCA": 3.0, "NYC": 3.0}), title="State")
    line = report.figures["prices"].axes[0].lines[0]
    assert line.get_marker() == "o"
    assert line.get_xdata()[line.get_markevery()] == pd.Timestamp("2030-07")
    assert "Every price is $3.00." in report.findings
    assert report.title == "State"


def test_a_page_that_is_not_posted(tmp_path):
    (tmp_path / "page.html").write_text(NOT_POSTED)
    with pytest.raises(InputError, match=r"not posted yet. Fetch the page again"):
        spot_report(tmp_path)


@pytest.fixture(scope="module")
def pages(peakload, tmp_path_factory):
    folder = tmp_path_factory.mktemp("spot")
    peakload("example", "spot", "--months", 2, "--out", folder)
    return folder / "results"


def test_the_command_adds_up_repeats(peakload, pages, tmp_path):
    flags = ["--withhold", "NYC=300", "--withhold", "zone j=-60", "--withhold", "NYC=-40"]
    printed = peakload("spot", "--results", pages, *flags, "--out", tmp_path).stdout
    assert "simulated data" in printed
    before, after = (
        pd.read_csv(tmp_path / f"tables/{name}.csv").query("locality == 'NYC'")
        for name in ("localities", "withholding")
    )
    rise = after["price_after"] - after["price"]
    assert rise.tolist() == pytest.approx((2 * before["price_per_100_mw"]).tolist())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--withhold", "Boston=200"], "--withhold names 'Boston', which is no locality here"),
        (["--withhold", "NYC=20000"], "--withhold takes 20,000 MW from NYC"),
        (["--withhold", "NYC=much"], "gives no number"),
        (["--parameters", "PAGES"], "holds no parameters"),
    ],
)
def test_bad_flags(peakload, pages, tmp_path, flags, message):
    flags = [pages if word == "PAGES" else word for word in flags]
    assert (
        message in peakload("spot", "--results", pages, *flags, "--out", tmp_path, status=2).stderr
    )
