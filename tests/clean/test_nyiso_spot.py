"""The demand curves that result pages identify."""

import numpy as np
import pandas as pd
import pytest

from peakload.clean import read_curves, read_spot
from peakload.datasets.spot_market import example_spot, result_pages
from peakload.errors import InputError
from peakload.solve import AuctionMarket

CITY = "locality == 'NYC'"


def results(*months, year=2030, requirement=1000):
    """The city's (price, excess) from May on. The price around it is 1.

    The tests' true curve reaches zero at an excess of 180 MW, and has 10 MW per dollar.
    """
    rows = []
    for number, (price, excess) in enumerate(months):
        month = f"{year}-{5 + number:02d}"
        mw = np.broadcast_to(requirement, len(months))[number]
        rows += [(month, name, 1.0, np.nan, np.nan) for name in ("NYCA", "G-J")]
        rows.append((month, "NYC", price, excess, round(100 * excess / mw, 2)))
    table = pd.DataFrame(rows, columns=["month", "locality", "price", "excess_mw", "excess_pct"])
    return table.assign(auction_type="spot", auction=table["month"], awarded_mw=300)


def city(*months, **settings):
    return read_spot(results(*months, **settings)).table.query(CITY)


def parameters(**columns):
    row = {"capability_period": "Summer 2030", "locality": "NYC", "zero_crossing": 1.18}
    return pd.DataFrame([row | columns])


def test_one_month_identifies_the_seasons_curve():
    table = city((1, 175), (8, 100), (0.99, 200))
    assert table["slope_mw"].tolist() == pytest.approx([10] * 3)
    assert table["reference_price"].tolist() == pytest.approx([18] * 3)
    assert table["months_on_curve"].tolist() == [1] * 3


@pytest.mark.parametrize("seed", range(3))
def test_true_curves_lie_within_the_intervals_of_rounded_pages(seed, tmp_path):
    simulated = example_spot(seed=seed, months=18)
    for name, page in result_pages(simulated["results"]).items():
        (tmp_path / name).write_text(page)
    cleaned = read_spot(tmp_path)
    assert cleaned.account.simulated
    assert cleaned.account.warnings == ()
    found = cleaned.table.query(f"{CITY} and curve_source == 'page'").set_index("auction")
    true = simulated["curves"].set_index("auction").loc[found.index]
    reference = (true["intercept_mw"] - true["requirement_mw"]) / true["slope_mw"]
    assert len(found) >= 12
    assert true["slope_mw"].between(found["slope_low"], found["slope_high"]).all()
    assert reference.between(found["reference_low"], found["reference_high"]).all()
    assert (found["slope_high"] / found["slope_low"]).max() < 1.03

    curves = read_curves(tmp_path).table
    assert curves["min_price"].tolist() == true["min_price"].tolist()
    offers = simulated["offers"][simulated["offers"]["auction"].isin(found.index)]
    prices = AuctionMarket(offers=offers, curves=curves).solve().auctions["price"]
    assert prices.tolist() == pytest.approx(true["observed_price"].tolist(), abs=0.011)


def test_pooling_narrows_the_interval():
    one, three = city((1.5, 165)).iloc[0], city((1.5, 165), (8, 100), (15, 30)).iloc[0]
    assert one["slope_low"] < three["slope_low"] < 10 < three["slope_high"] < one["slope_high"]


@pytest.mark.parametrize(
    ("months", "year", "doubt"),
    [
        ([(1, 175)], 2030, "it took the enclosing price"),
        ([(0, 190)], 2030, "the price was zero"),
        ([(25, 0)], 2030, "there was no excess"),
        ([(18, 0.1)], 2030, "rounding hides"),
        ([(1.01, 179.9)], 2030, "rounding hides"),
        ([(8, 190)], 2030, "do not lie on one curve"),
        ([(8, 100), (9, 120)], 2030, "do not lie on one curve"),
        ([(8, 100), (1, 150)], 2030, "do not lie on one curve"),
        ([(8, 100)], 2010, "no zero crossing"),
        ([(8, np.nan)], 2030, "no excess"),
    ],
)
def test_a_curve_is_never_guessed(months, year, doubt):
    assert city(*months, year=year)["slope_mw"].isna().all()
    with pytest.raises(InputError, match=f"NYC in Summer {year} is not .*{doubt}.*parameters"):
        read_curves(results(*months, year=year))


def test_a_month_that_fails_the_check_is_left_out():
    curves = read_curves(results((8, 100), (6, 120), (9, 140), (4, 140)))
    assert curves.table["auction"].tolist() == ["2030-05", "2030-06", "2030-08"]
    assert curves.table["slope_mw"].tolist() == pytest.approx([10] * 3, rel=1e-3)
    assert "off the curve" in curves.account.warnings[1]


@pytest.mark.parametrize(("year", "warned"), [(2010, False), (2030, True)])
def test_several_months_show_the_zero_crossing(year, warned):
    curves = read_curves(results((15, 50), (10, 100), (5, 150), year=year))
    assert curves.table["intercept_mw"].tolist() == pytest.approx([1200] * 3, abs=0.5)
    assert any("120.0%, not 118.0%" in text for text in curves.account.warnings) == warned


def test_months_with_different_requirements_are_not_pooled():
    table = city((8, 100), (8, 200), requirement=[1000, 2000])
    assert table["slope_mw"].tolist() == pytest.approx([10, 20])


def test_a_rough_curve_gets_a_warning():
    assert "uncertain by up to" in read_spot(results((1.1, 179))).account.warnings[0]


def test_with_no_excess_only_the_maximum_tells_what_was_bought():
    months = results((8, 100), (18, 0), (20, 0), (30, 0))
    assert read_spot(months).table.query(CITY)["cleared_mw"].tolist() == pytest.approx(
        [1100, 1000, np.nan, np.nan], abs=0.1, nan_ok=True
    )
    table = read_spot(months, parameters=parameters(max_price_ucap=30)).table.query(CITY)
    bought = table["cleared_mw"].tolist()
    assert bought == pytest.approx([1100, 1000, 980, np.nan], abs=0.1, nan_ok=True)


def test_nyisos_conversion_for_summer_2025():
    published = parameters(
        capability_period="Summer 2025", reference_price=17.37, max_price=41.30, derating="5.18%"
    ).assign(peak_load_mw=11_004.6, requirement_share="78.5%")
    curves = read_curves(published.assign(accreditation_factor="64.9%", peaker_derating="2.5%"))
    curve = curves.table.iloc[0]
    assert [curve["requirement_mw"], curve["intercept_mw"]] == pytest.approx(
        [8191.1, 9665.5], abs=0.05
    )
    # NYISO prints 27.43, 65.23 and 53.75, from a factor with more digits than it shows.
    reference = (curve["intercept_mw"] - curve["requirement_mw"]) / curve["slope_mw"]
    found = [reference, curve["max_price"], curve["slope_mw"]]
    assert found == pytest.approx([27.43, 65.23, 53.75], rel=0.05 / 64.9)
    assert [each.code for each in curves.account.warnings] == [
        "committed-mw-unknown",
        "cap-assumed",
    ]
    assert "accreditation" in read_curves(published).account.warnings[0]


def test_a_page_converts_icap_prices_that_lack_the_factor():
    icap = parameters(reference_price=12, max_price=24, net_cone_usd_kw_year=96, derating=0.05)
    cleaned = read_spot(results((8, 100)), parameters=icap)
    curve = cleaned.table.query(CITY).iloc[0]
    assert [curve["reference_price"], curve["max_price"]] == pytest.approx([18, 36])
    (warning,) = cleaned.account.warnings
    assert "$12.63, against the page's $18.00" in warning
    assert "accreditation factor, which is the likely cause" in warning


@pytest.mark.parametrize(
    ("given", "slope", "cause"),
    [
        ({"reference_price_ucap": 12}, 15, r"gives \$5.33, not \$8.00.*may be an ICAP price"),
        ({"reference_price": 12, "derating": 0}, 15, r"gives \$5.33, not \$8.00"),
        ({"reference_price_ucap": 18, "zero_crossing": 1.15}, 150 / 18, "cause is the zero cross"),
        ({"reference_price_ucap": 18, "ucap_requirement_mw": 1100}, 11, "cause is the requirement"),
    ],
)
def test_the_users_parameters_win_and_a_conflict_is_explained(given, slope, cause):
    cleaned = read_spot(results((8, 100)), parameters=parameters(**given))
    assert cleaned.table.query(CITY)["slope_mw"].item() == pytest.approx(slope)
    assert pd.Series(cleaned.account.warnings).str.contains(cause).any()


def test_parameters_give_the_curve_that_the_page_hides():
    cleaned = read_spot(results((1, 175)), parameters=parameters(reference_price_ucap=18))
    assert cleaned.table.query(CITY)["slope_mw"].item() == pytest.approx(10)
    assert cleaned.account.warnings == ()


def test_tidy_curves_win_and_take_the_enclosing_price(tmp_path):
    results((8, 100), (6, 120)).to_csv(tmp_path / "results.csv", index=False)
    (tmp_path / "mine.csv").write_text(
        "auction,intercept_mw,slope_mw,price_cap\n2030-05,900,5,30\n"
    )
    assert "locality-assumed" in read_curves(tmp_path).account.codes
    table = read_curves(tmp_path, locality="NYC").table
    assert table["observed_price"].tolist() == [8, 6]
    assert table["requirement_mw"].isna().tolist() == [True, False]
    assert table["slope_mw"].tolist() == pytest.approx([5, 10], rel=1e-3)
    assert table[["min_price", "locality"]].to_numpy().tolist() == [[1, "NYC"]] * 2
    pd.testing.assert_frame_equal(read_curves(table).table, table)


def test_a_price_below_the_enclosing_one_gets_a_warning():
    assert "below that of G-J" in read_spot(results((0.5, 175))).account.warnings[0]
