"""The report and the command, on files as users bring them."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from peakload.datasets.auction_market import example_auction
from peakload.errors import InputError, ParameterError
from peakload.reports.auction import auction_report
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.document import Figure

AWKWARD = "=1+1 <b> & Co_"
OFFERS = f"""auction,bidder,price,mw
2020-07,007,0,200
2020-07,NA,3,100
2020-07,C,6,100
2020-07,{AWKWARD},7.5,500
"""
CURVES = """auction,intercept_mw,slope_mw,price_cap,net_cone,observed_price
2020-07,1000,40,12,10,7.5
"""
LEADING = {
    "auctions": "auction price cleared_mw price_set_by pivotal_bidder optimal_price "
    "pivotal_profit no_withholding_price",
    "bounds": "auction bidder price mw kind bound violated",
    "regressions": "model term estimate std_error statistic p_value n",
    "floors": "auction floor_share floor price",
    "best_responses": "auction bidder profit best_price best_profit",
    "screens": "auction bidder share residual_supply_index pivotal hhi",
}


def frames(offers=OFFERS, curves=CURVES):
    return [
        pd.read_csv(io.StringIO(text), dtype={"bidder": "str"}, keep_default_na=False)
        for text in (offers, curves)
    ]


def files(folder, offers=OFFERS, curves=CURVES):
    (folder / "offers.csv").write_text(offers)
    (folder / "curves.csv").write_text(curves)
    return ["--offers", folder / "offers.csv", "--curves", folder / "curves.csv"]


def text_of(report):
    return " ".join([*report.findings, *report.warnings])


def test_the_example_runs_as_its_command_says(peakload, tmp_path):
    written = peakload("example", "auction", "--out", tmp_path / "in").output
    assert "Next: peakload auction --offers" in written
    out = tmp_path / "out"
    printed = peakload(
        *("auction", "--offers", tmp_path / "in", "--curves", tmp_path / "in", "--out", out),
        *("--since", "2007-06", "--floor-share", 0.6, "--show", "2006-09", "--draws", 49),
        *("--merge", "Firm 01", "--merge", "Firm 02", "--price-cap", 6),
        *("--bandwidth", 0.2, "--contract-share", 0.5, "--block", "quarter"),
        *("--formula", "ln_bid ~ ln_profit", "--subset", "mw > 1", "--weights", "mw"),
        *("--cluster", "block", "--label", "custom-1=Pooled", "--title", "A & B"),
    ).output
    printed = " ".join(printed.split())
    assert "simulated data" in printed
    assert "in 56 of 56, to half a cent" in printed
    assert "no break in conduct" in printed
    for name, columns in LEADING.items():
        table = pd.read_csv(out / "tables" / f"{name}.csv")
        assert list(table.columns[: len(columns.split())]) == columns.split()
        assert len(table)
    assert set(pd.read_csv(out / "tables" / "floors.csv")["floor_share"]) == {0.6}
    assert pd.read_csv(out / "tables" / "counterfactuals.csv")["scenario"].nunique() == 2
    assert set(pd.read_csv(out / "tables" / "markup_cases.csv")["bandwidth"]) == {0.1, 0.2, 0.4}
    assert "custom-1" in set(pd.read_csv(out / "tables" / "regressions.csv")["model"])
    page = (out / "report.html").read_text()
    assert "50% of sales" in page and "resamples of the 20 quarters" in page
    assert "auction 2006-09" in page
    assert "<h1>A &amp; B</h1>" in page
    assert "Your regression Pooled (ln_bid ~ ln_profit)" in page and "where mw &gt; 1" in page
    assert json.loads((out / "run.json").read_text())["parameters"]["since"] == "2007-06"


def test_one_auction_with_awkward_names_gives_a_whole_report(peakload, tmp_path):
    out = tmp_path / "out"
    peakload("auction", *files(tmp_path), "--out", out)
    page = (out / "report.html").read_text()
    assert "=1+1 &lt;b&gt; &amp; Co_" in page
    assert "is skipped: it has too few bids" in page
    screens = pd.read_csv(out / "tables" / "screens.csv", dtype="str", keep_default_na=False)
    assert set(screens["bidder"]) == {"007", "NA", "C", f"'{AWKWARD}"}


@pytest.mark.parametrize(
    ("offers", "curves", "message"),
    [
        (OFFERS.replace("3,100", "3,-100"), CURVES, "offers.csv, line 3"),
        (OFFERS.replace("3,100", "3,"), CURVES, "offers.csv, line 3"),
        (OFFERS.replace(",mw", ",size"), CURVES, "mw"),
        (OFFERS.splitlines()[0], CURVES, "offers.csv"),
        (OFFERS + "2020-08,C,1,1\n", CURVES, "offers.csv, line 6: auction '2020-08' has offers"),
        (OFFERS.replace("7.5", "12.5"), CURVES, "offers.csv, line 5: the offer at 12.5 is above"),
        (OFFERS, CURVES.replace(",40,", ",-40,"), "curves.csv, line 2"),
        (OFFERS, CURVES + "2020-07,900,40,12,10,7.5\n", "curves.csv, line 3"),
    ],
)
def test_bad_input_is_one_message_with_its_line(peakload, tmp_path, offers, curves, message):
    out = tmp_path / "out"
    result = peakload("auction", *files(tmp_path, offers, curves), "--out", out, status=2)
    assert message in result.output
    assert len(result.output.splitlines()) == 1
    assert not out.exists()


@pytest.mark.parametrize(
    "option",
    [
        {"show": "2020-08"},
        {"since": "2020-07"},
        {"merge": ["C"]},
        {"floor_shares": [-1]},
        {"price_unit": "kW"},
        {"draws": 0},
        {"net_cone": 0},
        {"mitigation_mw": -1},
        {"bandwidth": 0},
        {"contract_share": 1.5},
        {"block": "fortnight"},
        {"formulas": "ln_bid ~"},
        {"subset": "mw > 1"},
        {"labels": {"custom-1": "Pooled"}},
    ],
)
def test_bad_options(option):
    with pytest.raises(ParameterError):
        auction_report(*frames(), **option)


def test_labels_may_be_numbers_and_one_value_may_stand_for_a_list():
    offers, curves = (pd.concat([t.assign(auction=9), t.assign(auction=10)]) for t in frames())
    report = auction_report(offers, curves, since=10, show=9, floor_shares=0.5, draws=9)
    assert report.tables["floors"][["auction", "price"]].values.tolist() == [["9", 5], ["10", 5]]
    assert "From 10 on" in text_of(report)
    means = next(each for each in report.exhibits if each.name == "period_means")
    assert means.display["new"][5] == pytest.approx(100 * means.frame["new"][5])


def test_a_price_that_is_not_the_published_one_is_a_warning():
    report = auction_report(*frames(curves=CURVES.replace("7.5", "7.51")))
    assert "differs from the published one in 1 auction" in report.warnings[0]
    assert report.tables["price_differences"]["observed_price"].tolist() == [7.51]


def test_the_location_that_reproduces_the_price_is_suggested():
    offers, curves = frames()
    both = pd.concat([offers.assign(location="41", price=30.0), offers.assign(location="77")])
    with pytest.raises(InputError, match="Try `location='77'`"):
        auction_report(both, curves)
    with pytest.raises(InputError, match="None reproduces"):
        auction_report(both, curves.drop(columns="observed_price"))
    assert auction_report(both, curves, location="77").tables["auctions"]["price"][0] == 7.5


def test_firms_costs_and_other_curves_are_scenarios():
    offers, curves = frames()
    report = auction_report(
        offers.assign(cost=[0, 1, 2, 4]),
        curves,
        firms=pd.DataFrame({"bidder": ["007", AWKWARD], "firm": "Big"}),
        other_curves=curves.assign(price_cap=5),
    )
    scenarios = report.tables["counterfactuals"].set_index("scenario")
    assert report.tables["auctions"]["pivotal_bidder"][0] == "Big"
    assert scenarios["price_counterfactual"].to_dict() == {
        "With every offer at its cost": 4,
        "With the other demand curves": 5,
        "From separate bidders to firms": 7.5,
    }
    ownership = scenarios.loc["From separate bidders to firms"]
    assert (ownership["optimal_price"], ownership["optimal_price_counterfactual"]) == (7.5, 10)
    assert "Lerner" in text_of(report)
    assert undescribed(report) == []


def test_a_bidder_in_two_firms_is_refused(tmp_path):
    (tmp_path / "firms.csv").write_text("bidder,firm\nC,X\nC,Y\n")
    with pytest.raises(InputError, match=r"firms\.csv, line 3"):
        auction_report(*frames(), firms=tmp_path / "firms.csv")


@pytest.mark.parametrize(
    "change",
    [
        lambda offers, curves: (offers, curves.assign(intercept_mw=20_000)),
        lambda offers, curves: (
            offers,
            curves.assign(slope_mw=0, intercept_mw=curves["committed_mw"] + 1500),
        ),
        lambda offers, curves: (offers.assign(price=offers["price"] - 13), curves),
        lambda offers, curves: (
            offers.assign(price=0.0),
            curves.assign(slope_mw=0, committed_mw=9000),
        ),
        lambda offers, curves: (offers.assign(bidder="Only"), curves.drop(columns="net_cone")),
    ],
    ids=["shortage", "inelastic", "negative", "all zero", "monopoly"],
)
def test_odd_markets_are_reported_without_a_missing_number(change):
    from matplotlib.figure import Figure as Canvas

    report = auction_report(*change(*example_auction(months=18).values()), since="2004-09", draws=9)
    figures = [each for each in report.exhibits if isinstance(each, Figure)]
    for figure in figures:
        figure.draw(Canvas())
    assert set(LEADING) <= set(report.tables)
    assert undescribed(report) == []
    assert report.lead and report.headlines
    assert "nan" not in " ".join([text_of(report), *(figure.alt for figure in figures)])


def test_real_new_zealand_offers(real_data):
    day = real_data / "nz" / "layouts" / "20220105_Offers.parquet"
    curves = pd.DataFrame({"auction": [f"2022-01-05 TP{period:02d}" for period in range(1, 49)]})
    curves = curves.assign(intercept_mw=4500, slope_mw=0, price_cap=1e6)
    auctions = auction_report(day, curves, draws=9).tables["auctions"]
    assert len(auctions) == 48
    assert np.allclose(auctions["payment"], auctions["price"] * 4500 / 2)


def test_nyiso_files_as_published(tmp_path):
    """In UCAP this curve is 12.5 at 500 MW and zero at 1,000 MW: D = 1000 - 40 p."""
    steps = ["July,11,0,200,5", "July,12,3,100,5", "July,13,6,100,5", "July,14,7.5,500,5"]
    header = "Month_name,Masked_bidder,Price,MW,Masked_location"
    with zipfile.ZipFile(tmp_path / "20200701biddata_icapbids_csv.zip", "w") as archive:
        lines = ["July 2020 Spot Offers", header, *steps, "July,15,1,9000,6"]
        archive.writestr("20200701biddata_icapbids_spot.csv", "\n".join(lines))
    (tmp_path / "parameters.csv").write_text(
        "auction,locality,reference_price,requirement_mw,zero_crossing,derating,observed_price\n"
        "2020-07,NYC,10,625,200%,20%,7.5\n"
        "2020-07,LI,5,300,118%,10%,3\n"
    )
    with pytest.raises(InputError, match="Try `location='5'`,"):
        auction_report(tmp_path, tmp_path)
    auction = auction_report(tmp_path, tmp_path, location="5", locality="NYC").tables["auctions"]
    assert auction.loc[0, ["price", "pivotal_profit"]].tolist() == pytest.approx([7.5, 2250])
    tidy = auction_report(tmp_path, frames()[1], location="5")
    assert "rules changed in May 2008" in tidy.warnings[0]
