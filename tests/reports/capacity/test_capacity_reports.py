import io
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure as Canvas

from peakload._core.messages import codes_of
from peakload.clean import ReadOptions
from peakload.errors import PeakloadError
from peakload.reports.capacity.demand_curve import demand_curve_report
from peakload.reports.capacity.options import options_report
from peakload.reports.capacity.payments import payments_report
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.document import Figure

T0, T1, T2 = (f"2020-07-01T{hour}:00:00Z" for hour in (15, 16, 17))
PRICES = f"time_utc,price\n{T0},40\n{T1},1000\n{T2},50\n"
SUPPLIERS = "supplier,capacity_mw\nA,100\nB,900\n"
OUTPUT = "time_utc,supplier,output_mw\n" + "".join(
    f"{time},A,80\n{time},B,820\n" for time in (T0, T1, T2)
)
AVAILABILITY = f"time_utc,supplier,availability\n{T1},A,0\n{T1},B,1\n"
ZONES = "zone,parent,capacity_mw,requirement_mw,import_limit_mw\npool,,11200,10000,\n"
ZONES += "city,pool,1000,1000,30\n"
OFFERS = "auction,bidder,price,mw\n2020-01,A,0,200\n2020-01,B,3,100\n2020-01,C,6,100\n"
OFFERS += "2020-01,M,7.5,500\n"
CURVES = "auction,intercept_mw,slope_mw,price_cap\n2020-01,1000,40,12\n"


@pytest.fixture
def files(tmp_path):
    """Save each text as NAME.csv, and return the paths by name."""

    def save(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return {name: tmp_path / f"{name}.csv" for name in texts}

    return save


@pytest.fixture(scope="module")
def year():
    hours = pd.date_range("2020", "2021", freq="h", tz="UTC", inclusive="left")
    return pd.DataFrame({"time_utc": hours, "price": np.where(hours == T1, 1400.0, 40.0)})


def draw(report):
    assert undescribed(report) == []
    assert all(warning.code for warning in report.warnings)
    for figure in report.exhibits:
        if isinstance(figure, Figure):
            canvas = Canvas(layout="constrained")
            figure.draw(canvas)
            canvas.savefig(io.BytesIO(), format="raw", dpi=20)


def simulated(report):
    return {exhibit.name for exhibit in report.exhibits if exhibit.simulated}


def test_own_zones_history_and_auctions(files):
    history = "capacity_mw,requirement_mw\n100,100\n210,200\n110,100\n"
    paths = files(zones=ZONES, history=history, offers=OFFERS, curves=CURVES)
    report = demand_curve_report(**paths, net_cone=2.5)
    assert report.tables["curve"]["capacity"][2] == pytest.approx(1 + 0.94 * 0.05)
    assert report.tables["zones"]["import_mw"].tolist() == pytest.approx([0, 30])
    auction = report.tables["auctions"][["price", "no_withholding_price", "rule_price"]]
    assert auction.to_numpy().tolist() == [[7.5, 2.5, 5]]
    assert len(report.accounts) == 4
    assert "mean price of $5.00/kW-month" in report.findings[0]
    assert "1.000 times the minimum, and the curve is placed for 1.047" in report.findings[0]
    draw(report)


def test_own_suppliers_are_paid_on_their_record(files, year):
    paths = files(
        suppliers=SUPPLIERS,
        availability=AVAILABILITY + f"{T2},A,0\n{T2},B,1\n",
        shortages=f"time_utc\n{T2}\n",
    )
    january = year.iloc[:744].assign(time_utc=year["time_utc"][:744] + pd.Timedelta(days=366))
    report = payments_report(prices=pd.concat([year, january]), **paths, short_run_profit=12_000)
    assert report.tables["settlements"]["month"].unique().tolist() == ["2021-01"]
    assert report.tables["settlements"]["payment"].tolist() == pytest.approx([81_225, 810_000])
    assert not simulated(report)
    draw(report)


def test_only_what_rests_on_simulated_outages_is_labelled(year):
    payments = payments_report(prices=year)
    assert simulated(payments) == {"suppliers", "settlements"}
    options = options_report(prices=year, load=year[["time_utc"]].assign(load_mw=500.0))
    assert simulated(options) == {"suppliers", "settlements", "retailers", "scarcity_hours"}
    assert options.tables["suppliers"]["option_payment"].sum() == pytest.approx(1100 * 500)
    assert "load would have got back $550,000" in options.findings[0]
    for report in (payments, options):
        assert not any(each.on_page for each in report.exhibits if each.simulated)
        assert not re.search("Firm|Slow starter|1,000 MW supplier", " ".join(report.findings))


@pytest.mark.parametrize("hours_behind_utc", [0, 5])
def test_one_year_of_prices_settles_no_month_beyond_it(files, year, hours_behind_utc):
    year = year.assign(time_utc=year["time_utc"] + pd.Timedelta(hours=hours_behind_utc))
    suppliers = files(suppliers="supplier,capacity_mw,availability\nA,100,1\n")
    report = payments_report(prices=year, **suppliers, title="Our market")
    assert report.title == "Our market"
    assert report.tables["settlements"].empty
    assert {"no-month-settled", "calendar-in-utc"} <= codes_of(report.warnings)
    assert "dollars of 2020" in report.findings[0]
    assert "$6,567/MW-month for 2021-01, which the prices do not cover" in report.findings[1]
    draw(report)


def test_a_price_that_never_moves_is_given_once(year):
    report = payments_report(prices=year.assign(price=40.0), smoothing_months=3)
    assert "no peak energy rent" in report.findings[0]
    assert "price of $6,667/MW-month in 9 months from 2020-04" in report.findings[1]


def test_missing_money_names_the_rent_that_it_ignores(year):
    prices = year.assign(price=year["price"].clip(lower=205))
    said = " ".join(options_report(prices=prices).findings)
    assert "Ignoring all energy rent outside blackouts, the cap leaves $76,000" in said
    assert f"ignored rent is ${5 * 8760 * 8783 / 8784:,.0f}/MW-year" in said
    assert "no money missing" in " ".join(options_report(prices=prices, price_cap=2e4).findings)


def test_a_history_far_above_its_requirement_is_not_said_to_fall_short():
    history = pd.DataFrame({"capacity_mw": [128, 133, 129], "requirement_mw": 100})
    report = demand_curve_report(history=history)
    assert "averaged 130.0% of the requirement, and fell short in none" in report.findings[0]
    assert all("by construction" in each for each in report.findings if "17.4%" in each)
    assert report.tables["history"]["price"].tolist() == [0, 0, 0]
    assert "Boston" not in " ".join(report.findings)


def test_the_price_unit_applies_without_offers():
    report = demand_curve_report(price_unit="EUR/MW-day", locality="NYC")
    assert report.tables["curve"]["price_in_unit"][1] == pytest.approx(80_000 / 365)
    assert "219.18/MW-day" in report.findings[0]
    assert "$" not in " ".join(report.findings)
    assert codes_of(report.warnings) == {"argument-unused", "default-in-other-currency"}
    draw(report)


@pytest.mark.parametrize(
    ("arguments", "blamed"),
    [
        ({"history": pd.DataFrame({"capacity_mw": [9] * 3, "requirement_mw": 8})}, "the history's"),
        (
            {"history": pd.DataFrame({"capacity_mw": [1, 9, 5], "requirement_mw": 2})},
            "the history's",
        ),
        ({"top_multiple": 8}, "top_multiple is 8"),
        ({"capacity_sd": -1}, "capacity_sd is -1"),
        ({"price_unit": "$/MWh"}, "for energy"),
        ({"price_unit": "furlongs"}, "price_unit 'furlongs'"),
    ],
)
def test_an_error_blames_what_was_given(arguments, blamed):
    with pytest.raises(PeakloadError, match=blamed):
        demand_curve_report(**arguments)


def test_every_column_of_the_simulated_reports_is_described():
    assert undescribed(options_report()) == []
    assert undescribed(payments_report()) == []


def test_own_output_exports_and_retailers(files):
    header, *rows = OUTPUT.splitlines()
    output = "\n".join([f"{header},export_mw", f"{rows[0]},10", *(f"{row}," for row in rows[1:])])
    retailers = "time_utc,retailer,load_mw\n" + "".join(
        f"{time},x,{mw}\n{time},y,{900 - mw}\n" for time, mw in ((T0, 450), (T1, 460))
    )
    paths = files(
        prices=PRICES,
        suppliers=SUPPLIERS,
        generation=output,
        retailers=retailers,
        export_prices=PRICES,
    )
    report = options_report(**paths, capacity_price=0)
    supplier = report.tables["suppliers"].iloc[0]
    assert (supplier["option_payment"], supplier["export_revenue"]) == (63_000, 400)
    assert supplier["revenue"] == 80 * 1040 - 63_000 + 400
    assert report.tables["retailers"]["peak_penalty"].tolist() == pytest.approx([7000, -7000])
    assert "1 hour of prices" in report.warnings[0]
    assert not simulated(report)
    draw(report)


def test_money_is_in_the_currency_of_the_prices(files):
    report = options_report(**files(prices=PRICES.replace("price", "price (EUR/MWh)")))
    assert "in EUR of 2020" in report.findings[0]
    assert "$" not in " ".join(report.findings)
    assert "default-in-other-currency" in codes_of(report.warnings)


def test_quiet_prices_alone(files):
    report = options_report(**files(prices=PRICES.replace("1000", "45")))
    assert "never passed the strike" in " ".join(report.findings)
    assert "nothing is settled" in " ".join(report.warnings)
    assert "suppliers" not in report.tables
    draw(report)


def test_a_spreadsheets_file_gives_the_same_settlement(files):
    plain = options_report(**files(prices=PRICES, suppliers=SUPPLIERS, generation=OUTPUT))
    saved = "\ufeffSupplier;Capacity_MW\r\nB;900,0\r\nA ;100,0\r\n\r\n"
    other = options_report(**files(prices=PRICES, suppliers=saved, generation=OUTPUT))
    revenues = (
        each.tables["suppliers"].set_index("supplier")["revenue"] for each in (plain, other)
    )
    assert next(revenues).to_dict() == next(revenues).to_dict()


OPTIONS = {"prices": PRICES, "suppliers": SUPPLIERS, "generation": OUTPUT}
PAYMENTS = {"prices": PRICES, "suppliers": SUPPLIERS, "availability": AVAILABILITY}


@pytest.mark.parametrize(
    ("make", "texts", "message"),
    [
        (demand_curve_report, {"offers": OFFERS}, "`offers=` needs `curves=`"),
        (demand_curve_report, {"offers": OFFERS, "curves": CURVES}, "no net_cone.*`net_cone=`"),
        (demand_curve_report, {"zones": ZONES + "isle,town,5,5,1\n"}, r"zones.csv, line 4.*'town'"),
        (demand_curve_report, {"history": "capacity_mw,requirement_mw\n1,0\n"}, "line 2.*above 0"),
        (payments_report, PAYMENTS, "too short.*needs 12 complete months in a row, and it has 0"),
        (payments_report, PAYMENTS | {"suppliers": SUPPLIERS + "A,5\n"}, "line 4.*listed twice"),
        (payments_report, PAYMENTS | {"availability": AVAILABILITY + f"{T2},A,95"}, "line 4.*95"),
        (payments_report, PAYMENTS | {"shortages": "time_utc\n2019-01-01T00:00Z"}, "line 2.*price"),
        (payments_report, {"suppliers": SUPPLIERS}, "suppliers.csv.*no availability to"),
        (options_report, {"load": "time_utc,load_mw\n"}, "`load=` needs `prices=`"),
        (
            options_report,
            OPTIONS | {"generation": OUTPUT + f"{T0},C,1"},
            "line 8.*'C' is not among",
        ),
        (options_report, OPTIONS | {"generation": OUTPUT + f"{T0},A,1"}, "line 8.*second row"),
        (
            options_report,
            OPTIONS | {"generation": OUTPUT.replace("17:00", "17:30")},
            "line 6.*hour",
        ),
        (
            options_report,
            OPTIONS | {"generation": OUTPUT.replace(f"{T1},B,820\n", "")},
            "'B' is miss",
        ),
        (options_report, OPTIONS | {"generation": OUTPUT.replace("2020", "2021")}, "share no hour"),
        (options_report, OPTIONS | {"suppliers": SUPPLIERS + "C,-5\n"}, "line 4.*above 0"),
    ],
)
def test_bad_input_is_named(files, make, texts, message):
    with pytest.raises(PeakloadError, match=message):
        make(**files(**texts))


def test_five_years_of_pjm(real_data):
    prices = real_data / "pjm" / "day_ahead_prices_2007_2011.csv.gz"
    load, reading = real_data / "pjm" / "load_2007_2011.csv.gz", ReadOptions(timezone="US/Eastern")
    hours = pd.read_csv(prices).merge(pd.read_csv(load), how="left")
    payments = payments_report(prices=prices, marginal_cost=100, reading=reading)
    rent = (hours["price"] - 100).clip(lower=0)
    assert payments.tables["months"]["peak_energy_rent"].sum() == pytest.approx(rent.sum())
    assert payments.tables["months"]["capacity_price"].count() == 49
    assert not payments.warnings
    options = options_report(prices=prices, load=load, strike_price=100, reading=reading)
    value = options.tables["strikes"].set_index("strike_price")["option_value"][100]
    assert value == pytest.approx(8760 * (rent * hours["load_mw"]).mean() / hours["load_mw"].max())
