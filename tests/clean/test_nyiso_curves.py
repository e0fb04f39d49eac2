"""NYISO's result pages and published parameters become demand curves."""

import pandas as pd
import pytest

from peakload.clean import read_curves, read_table, write_table
from peakload.errors import InputError

YEARS = (
    "capability_year,season,locality,ref_price_icap_usd_kw_month,max_price_icap_usd_kw_month,"
    "zero_crossing_pct,net_cone_usd_kw_year,icap_requirement_mw\n"
    "2030-2031,summer,NYC,18,27,120,108,1000\n"
    "2030-2031,winter,NYC,9,18,120,108,1000\n"
    "2030-2031,annual,G-J,9,18,120,54,2000\n"
)


def page(title, heading, rows):
    lines = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return (
        f"<html><body><div>View {title} Auction Summary</div><table><tr><th>{heading}</th></tr>\n"
        f"<tr><td><table>{''.join(lines)}</table></td></tr></table></body></html>"
    )


def spot_page(month, nyc_price):
    def locality(name, deficiency, excess, percent, price):
        return [
            [name],
            ["Awarded Deficiency (MW)", deficiency],
            ["Awarded Excess (MW)", excess],
            ["% Excess Above Requirement", percent],
            ["Price ($/kW-M)", price],
        ]

    rows = [
        *locality("G-J Locality", "100.0", "270.000", "15.00", "$2.50"),
        *locality("NYC", "400.0", "90.000", "10.00", nyc_price),
        *locality("NYCA", "1,000.0", "500.000", "10.00", "$1.00"),
        *(["HQ"], ["Awarded as part of NYCA Def./Exc. (MW)", "30.0"], ["Price ($/kW-M)", "$1.00"]),
        *(["PJM"], ["Awarded as part of NYCA Def./Exc. (MW)", "0.0"], ["Price ($/kW-M)", "$0.00"]),
        ["Total Awarded Deficiency (MW)", "1,500.0"],
        ["Total Awarded (MW)", "2,000.0"],
        ["*ROS Price Paid By LSE's (Weighted Avg.)", "$1.000"],
    ]
    return page("Spot", f"{month}&nbsp;Spot Market Auction Results - UCAP", rows)


NOT_POSTED = page("Spot", "No data matches your filter criteria.", [])
MONTHLY = page(
    "Monthly",
    "Monthly Auction Results for UCAP, Auction Starting 12/2030",
    [
        *(["", "Dec", "Jan"], ["NYC"], ["Awarded (MW)", "5.0", "6.0"]),
        *(["Price ($/kW - Month)", "$7.00", "$8.00"], ["Total Awarded (MW)", "5.0", "6.0"]),
    ],
)


@pytest.fixture
def folder(tmp_path):
    def fill(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.{'html' if text[0] == '<' else 'csv'}").write_text(text)
        return tmp_path

    return fill


@pytest.mark.parametrize(
    "text",
    [
        "auction,reference_price,derating,peak_load_mw,requirement_share,zero_crossing\n"
        "2014-07,20.19,0.0559,11795,0.86,1.18\nTotal,20.19,0.0559,11795,0.86,1.18\n",
        "Month;Reference price;Derating;Peak load (MW);Requirement share;Zero crossing\n"
        "Jul-14;$20,19;5,59%;11.795,0;86%;118%\n",
        "capability_period,reference_price,derating_pct,requirement_mw,zero_crossing_pct\n"
        "Summer 2014,20.19,5.59,10143.7,118\n",
    ],
)
def test_nyisos_own_conversion_example(folder, text):
    curve = read_curves(folder(curve=text)).table.set_index("auction").loc["2014-07"]
    assert curve["intercept_mw"] == pytest.approx(11_300.5, abs=0.05)
    # NYISO cuts the UCAP reference price of 21.385 to 21.38 before it works out the slope.
    assert -100 / curve["slope_mw"] == pytest.approx(-1.2403, abs=0.0004)
    assert (curve["intercept_mw"] - 9_576.7) / curve["slope_mw"] == pytest.approx(21.38, abs=0.006)


def test_a_spot_page_undoes_the_nesting_of_localities(folder):
    results = read_table(folder(spot=spot_page("10/2030", "$10.00")))
    table = results.table.set_index("locality")
    assert table["awarded_mw"].to_dict() == {
        "G-J": 280,
        "HQ": 30,
        "NYC": 490,
        "NYCA": 1200,
        "PJM": 0,
    }
    assert table["price"].dropna().to_dict() == {"G-J": 2.5, "HQ": 1, "NYC": 10, "NYCA": 1}
    assert table.loc["NYC", ["requirement_mw", "committed_mw"]].tolist() == [900, 500]
    assert results.account.notes == ()


def test_a_script_does_not_change_the_kind_of_auction(folder):
    menu = "<body><script>menu('View Strip Auction')</script><a>View Monthly Auction</a>"
    source = folder(spot=spot_page("10/2030", "$10.00").replace("<body>", menu))
    assert set(read_table(source).table["auction_type"]) == {"spot"}


def test_results_of_every_kind_join_and_can_be_read_back(folder, tmp_path):
    prices = "month,NYC,GHIJ\n2030-09,11,3\n2030-10,10,2.5\n"
    source = folder(a=spot_page("10/2030", "$10.00"), b=MONTHLY, c=NOT_POSTED, d=prices)
    results = read_table(source)
    city = results.table.query("locality == 'NYC'")[["auction_type", "month", "price"]]
    assert city.to_numpy().tolist() == [
        *(["monthly", "2030-12", 7], ["monthly", "2031-01", 8]),
        *(["spot", "2030-09", 11], ["spot", "2030-10", 10]),
    ]
    assert results.account.dropped["not posted yet"] == 1
    write_table(results, tmp_path / "again.csv")
    pd.testing.assert_frame_equal(read_table(tmp_path / "again.csv").table, results.table)


def test_a_new_page_gives_a_new_curve(folder):
    source = folder(years=YEARS, october=spot_page("10/2030", "$10.00"), monthly=MONTHLY)
    october = ["2030-10", 1080, 9, 30, 30, 500, 10, 10, 2.5, 900, "NYC"]
    assert read_curves(source).table.to_numpy().tolist() == [pytest.approx(october)]

    curves = read_curves(folder(april=spot_page("04/2031", "$5.00")), locality="new york city")
    april = ["2031-04", 1080, 18, 20, 20, 500, 10, 5, 2.5, 900, "NYC"]
    assert curves.table.to_numpy().tolist() == [pytest.approx(october), pytest.approx(april)]
    assert [each.code for each in curves.account.warnings] == ["cap-assumed"]
    assert curves.locate(1) == (str(source / "years.csv"), "line 3")


def test_the_spot_curve_of_an_enclosing_locality_faces_its_own_suppliers(folder):
    source = folder(years=YEARS, october=spot_page("10/2030", "$10.00"))
    curve = read_curves(source, locality="GHIJ").table.iloc[0]
    spot_mw = curve["intercept_mw"] - curve["committed_mw"]
    assert spot_mw - curve["slope_mw"] * curve["observed_price"] == pytest.approx(280)


def test_parameters_that_miss_the_published_point_get_a_warning(folder):
    source = folder(
        years=YEARS.replace("2030-2031", "2020-2021"),
        a=spot_page("10/2020", "$12.00"),
        b=spot_page("05/2021", "$2.50"),
    )
    warnings = " ".join(read_curves(source).account.warnings)
    assert "gives $10.00, not $12.00" in warnings
    assert "NYC in Summer 2021 is not identified" in warnings


def test_parameters_alone_are_a_table_that_still_makes_curves(folder, tmp_path):
    parameters = read_table(folder(years=YEARS))
    write_table(parameters, tmp_path / "years.parquet")
    page = folder(october=spot_page("10/2030", "$10.00")) / "october.html"
    before, after = (read_curves([page, tmp_path / f"years.{end}"]) for end in ("csv", "parquet"))
    pd.testing.assert_frame_equal(before.table, after.table)


PLAIN = "auction,reference_price,requirement_mw,zero_crossing,derating\n"


@pytest.mark.parametrize(
    ("texts", "locality", "message"),
    [
        ({"a": YEARS}, None, "line 2: .* 2030-05 has no derating"),
        ({"a": YEARS}, "LI", "no curves for locality 'LI'. Choose from G-J, NYC"),
        ({"a": YEARS, "b": spot_page("05/2031", "$1")}, None, "Summer 2031 is not identified"),
        ({"a": spot_page("05/2031", "$1")}, None, "not identified: in every month"),
        ({"a": YEARS, "b": spot_page("10/2030", "$1").partition("Total")[0]}, None, "stops before"),
        ({"a": PLAIN + "2020-01,10,900,0.9,0\n"}, None, "line 2.*does not slope down"),
        ({"a": PLAIN + "2020-01,,900,1.2,0\n"}, None, "line 2.*no reference price"),
        ({"a": PLAIN + "2020-01,10,,1.2,0\n"}, None, "line 2.*no requirement"),
        ({"a": PLAIN + "2020-01,0,900,1.2,0\n"}, None, "line 2.*of zero"),
        ({"a": PLAIN + "2020-01,10,900,1.2,100\n"}, None, "line 2.*leaves no capacity"),
        (
            {"a": PLAIN + "a,10,900,1.2,5\nb,10,900,1.2,0.5\n"},
            None,
            "line 3.*share or a percentage",
        ),
        (
            {"a": PLAIN + "Winter 2019-20,9,9,1.2,0\nWinter 2019,9,9,1.2,0\n"},
            None,
            "2019-11 .* twice",
        ),
    ],
)
def test_bad_input_is_named(folder, texts, locality, message):
    with pytest.raises(InputError, match=message):
        read_curves(folder(**texts), locality=locality)
