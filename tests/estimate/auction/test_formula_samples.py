"""Which rows a formula runs on, and its subset, weights, clusters, instruments and event study."""

import builtins
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from peakload._core.messages import codes_of
from peakload.datasets import example_energy
from peakload.errors import InputError, ParameterError
from peakload.estimate import estimate_withholding, fit_bids
from peakload.estimate.auction.bid_regressions import event_studies
from peakload.solve import AuctionMarket


def fit(result, *formulas, **settings):
    return fit_bids(result, models=[], formulas=formulas, draws=19, **settings)


@pytest.fixture(scope="module")
def groups(solved):
    bidders = solved.screens["bidder"].drop_duplicates()
    return pd.DataFrame({"bidder": bidders, "treated": 1 * (bidders.str[-1] < "5")})


@pytest.mark.parametrize(
    ("formula", "sample", "table"),
    [
        ("clearing_price ~ hhi", "auctions", "auctions"),
        ("clearing_price ~ residual_supply_index", "auctions", "auctions"),
        ("cleared_mw ~ residual_supply_index", "sellers", "screens"),
        ("offered_mw ~ slack | bidder", "sellers", "screens"),
        ("price ~ mw + share", "low bids", "bounds"),
        ("offer_price ~ bound", "low bids", "bounds"),
        ("offer_price ~ mw + pivotal", "all offers", "bids"),
        ("accepted_mw ~ ln_bid", "all offers", "bids"),
    ],
)
def test_a_formula_runs_on_the_sample_of_its_columns(solved, formula, sample, table):
    rows = getattr(solved, table)
    model = fit(solved, formula).models.iloc[0]
    assert (model["sample"], model["n"], model["rows_dropped"]) == (sample, len(rows), 0)
    assert model["auctions_left_out"] == 56 - rows["auction"].nunique()
    assert model["offers_left_out"] == (len(solved.bids) - len(rows) if table == "bounds" else 0)
    assert model["clustered_by"] == ("block" if table == "auctions" else "block and bidder")


def test_the_columns_of_a_small_market_by_hand():
    """Demand is 150 - 10 p, less 10 MW committed. B's second step sets a price of 4."""
    steps = {"bidder": list("ABBC"), "price": [1, 2, 4, 9], "mw": [50, 30, 60, 20]}
    offers = pd.DataFrame({"auction": "2020-01", **steps})
    curve = {"intercept_mw": 150, "slope_mw": 10, "committed_mw": 10, "price_cap": 10}
    result = AuctionMarket(offers=offers, curves=pd.DataFrame([{"auction": "2020-01", **curve}]))
    formulas = [
        "demand_mw ~ supply_mw + slack + residual_supply_index",
        "cleared_mw ~ residual_supply_index + pivotal",
        "accepted_mw ~ above_price",
    ]
    fits = fit(result.solve(), *formulas)
    auction, sellers, every = (fits.sample(f"custom-{number}") for number in (1, 2, 3))
    columns = ["demand_mw", "supply_mw", "slack", "residual_supply_index"]
    assert auction[columns].iloc[0].tolist() == approx([100, 160, 1.6, 0.7])
    assert sellers["residual_supply_index"].tolist() == approx([1.1, 0.7, 1.4])
    assert sellers[["cleared_mw", "pivotal"]].to_numpy().tolist() == [[50, 0], [50, 1], [0, 0]]
    assert every["accepted_mw"].tolist() == approx([50, 30, 20, 0])
    assert every["above_price"].tolist() == [0, 0, 0, 1]


def test_withholding_is_the_auctions_or_the_bidders_own(solved):
    result = AuctionMarket(**example_energy(days=2)).solve()
    found = estimate_withholding(result, threshold=0.1)
    fits = fit(
        result,
        "overpayment ~ competitive_price",
        "output_gap_mw ~ slack | bidder",
        withholding=found,
    )
    assert fits.sample("custom-1")["overpayment"].tolist() == found.auctions["overpayment"].tolist()
    gaps = fits.sample("custom-2").groupby("bidder")["output_gap_mw"].mean()
    assert gaps.to_dict() == approx(found.bidders.set_index("bidder")["output_gap_mw"].to_dict())
    by_default = fit(result, "price_impact ~ slack").sample("custom-1")["price_impact"]
    total = estimate_withholding(result).references.iloc[0]
    assert by_default.mean() == approx(total["price"] - total["competitive_price"])
    with pytest.raises(ParameterError, match="costs="):
        fit(solved, "overpayment ~ slack")


def test_an_auctions_outcome_on_a_finer_sample_is_warned_of(solved):
    assert codes_of(fit(solved, "clearing_price ~ share").warnings) == {"outcome-repeated"}


@pytest.mark.parametrize(
    ("subset", "query"),
    [
        ("mw > 10 and not kind == 'II'", "mw > 10 and kind != 'II'"),
        ("(year >= 2007) | (mw < 5)", "auction >= '2007' or mw < 5"),
        ("bidder not in ['Firm 02', 'Firm 03']", "bidder > 'Firm 03'"),
        ("auction < '2006-03'", "auction < '2006-03'"),
        ("violated", "violated"),
    ],
)
def test_a_subset_keeps_the_rows_where_it_holds(solved, subset, query):
    fits = fit(solved, "price ~ mw", subset=subset)
    kept = solved.bounds.query(query)
    assert fits.sample("custom-1")["price"].tolist() == kept["price"].tolist()
    assert fits.models["rows_outside_subset"][0] == len(solved.bounds) - len(kept)


def test_rows_without_weight_are_counted(solved):
    model = fit(solved, "mw ~ hhi", weights="price").models.iloc[0]
    assert model["rows_dropped"] == (solved.bounds["price"] == 0).sum() > 0


def test_a_subset_and_weights_never_reach_eval(solved, groups, monkeypatch):
    formula = "ln_bid ~ i(year, treated, ref=2005) | bidder | ln_profit ~ winter"
    settings = {"subset": "mw in [1.5] or log(mw) > 1", "weights": "mw", "covariates": groups}
    fit(solved, formula, **settings)  # imports happen here
    ran = []

    def recorded(run):
        return lambda source, *rest: ran.append(source) or run(source, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(builtins, "eval", recorded(eval))
        patch.setattr(builtins, "exec", recorded(exec))
        assert not fit(solved, formula, **settings).coefficients.empty
    # SciPy builds each distribution's argument parser from a template of its own.
    assert all("def _parse_args(" in str(source) for source in ran)


@pytest.mark.parametrize(
    ("formula", "settings", "message"),
    [
        ("price ~ mw", {"subset": "mw > 1e6"}, "holds in none of the 925 rows of low bids"),
        ("price ~ mw", {"subset": "mw"}, "a number, not a condition"),
        ("price ~ mw", {"subset": "kind = 'II'"}, "Write a condition"),
        ("price ~ mw", {"subset": "month > 2006-01"}, "Put a date in quotes"),
        ("price ~ mw", {"subset": "mw > 1 & hhi < 2"}, "joined by the words"),
        ("price ~ mw", {"subset": "len(mw) > 1"}, "the function 'len' is not allowed"),
        ("price ~ mw", {"subset": "-" * 900 + "mw"}, "nests more than 100"),
        ("price ~ mw", {"subset": "mws > 1"}, "subset 'mws > 1': there is no column"),
        ("price ~ mw", {"subset": "bidder == 7"}, "label in quotes"),
        ("hhi ~ slack", {"subset": "mw > 1"}, "runs on auctions, which have no column 'mw'"),
        ("price ~ mw", {"weights": "ln_bid", "log_shift": 0.5}, "negative"),
        ("price ~ mw", {"weights": "abs(mw)"}, "not the name of a column"),
        ("price ~ mw", {"weights": "kind"}, "Name a column of numbers"),
        ("price ~ mw", {"cluster": "firm"}, "Choose from block, bidder"),
        ("hhi ~ slack", {"cluster": "bidder"}, "cannot be clustered by bidder"),
        ("price ~ 1 | mw + hhi ~ slack", {}, "1 instrument for 2 instrumented terms"),
        ("price ~ 1 | mw + hhi ~ C(winter)", {}, "1 instrument for 2 instrumented terms"),
        ("price ~ hhi | mw ~ 1", {}, "0 instruments for 1"),
        ("price ~ mw | mw ~ hhi", {}, "two roles"),
        ("price ~ 1 | mw ~ hhi | bidder", {}, "before any instruments"),
        ("price ~ i(year, mw, ref=1999)", {}, "'1999' is no value of year"),
        ("price ~ i(year, mw)", {}, "ref='2006-12'"),
        ("price ~ i(year, mw, ref=abs(1))", {}, "no label or number"),
        ("price ~ i(year, year > 2005, ref=2005)", {}, "no row of the reference period"),
        ("price ~ i(year, ref=2005):mw", {}, "a term of its own"),
    ],
)
def test_bad_input_gets_a_clear_error(solved, formula, settings, message):
    with pytest.raises(ParameterError, match=re.escape(message)):
        fit(solved, formula, **settings)


@pytest.mark.parametrize("option", [{"subset": "mw > 1"}, {"weights": "mw"}, {"cluster": "block"}])
def test_an_option_without_a_formula_is_not_ignored(solved, option):
    with pytest.raises(ParameterError, match="applies to formulas"):
        fit_bids(solved, **option)


def test_few_bidders_leave_no_test_until_the_user_chooses(solved):
    few = {"subset": "bidder < 'Firm 06'"}
    fits = fit(solved, "price ~ mw", **few)
    assert fits.coefficients["p_bootstrap"].isna().all()
    assert codes_of(fits.warnings) == {"too-few-bidders"}
    assert fit(solved, "price ~ mw", cluster="block", **few).coefficients["p_bootstrap"].all()


def test_an_absorbed_instrument_skips_the_model_and_a_weak_one_warns(solved):
    fits = fit(solved, "price ~ 1 | auction | mw ~ hhi", "price ~ 1 | mw ~ I(hhi > 5000)")
    assert "too few instruments without hhi" in fits.models["skipped"][0]
    assert codes_of(fits.warnings) == {"weak-instruments"}


def test_an_event_study_recovers_each_periods_effect_in_order(solved, groups):
    sellers = solved.screens[["auction", "bidder"]].merge(groups)
    sellers["since"] = (pd.factorize(sellers["auction"])[0] // 4 - 3).astype("str")
    effect = sellers["since"].astype(int).clip(lower=-1) + 1
    noise = np.random.default_rng(0).normal(0, 0.01, len(sellers))
    sellers["y"] = effect * sellers["treated"] + noise
    fits = fit(solved, "y ~ i(since, treated, ref=-1) | bidder + auction", covariates=sellers)
    periods = event_studies(fits)
    assert periods["period"].tolist() == [str(period) for period in range(-3, 11)]
    assert periods["estimate"].tolist() == approx([0, 0, *range(12)], abs=0.02)
    assert fits.models["clustered_by"][0] == "bidder"  # four auctions a period are too few


def test_an_event_study_that_compares_auctions_keeps_its_clusters_by_block(solved):
    fits = fit(solved, "price ~ i(year, hhi, ref=2005) + hhi | bidder + year")
    assert fits.models["clustered_by"][0] == "block and bidder"


def test_an_event_study_needs_the_treated_groups_own_level(solved, groups):
    study = "price ~ i(year, treated, ref=2005)"
    for rest, lacks in (("| year", True), ("+ treated | year", False), ("| bidder", False)):
        codes = codes_of(fit(solved, f"{study} {rest}", covariates=groups).warnings)
        assert ("event-study-without-level" in codes) == lacks


def test_a_first_stage_that_clusters_cannot_estimate_has_no_f(solved):
    fits = fit(solved, "ln_bid ~ 1 | ln_profit ~ C(year)", "ln_bid ~ 1 | mw ~ I(2 * mw)")
    assert fits.models["first_stage_f"].tolist() == approx([np.nan, np.inf], nan_ok=True)


def test_a_base_group_that_is_always_zero_leaves_the_slope_its_test(solved):
    p_values = fit(solved, "marginal ~ pivotal", cluster="block").coefficients["p_bootstrap"]
    assert p_values.notna().tolist() == [False, True]


def test_a_reference_with_nothing_to_compare_is_refused(solved, groups):
    formula = "price ~ i(year, treated, ref=2005) | bidder + auction"
    with pytest.raises(ParameterError, match="cannot all be told from the fixed effects"):
        fit(solved, formula, covariates=groups, subset="year != 2005 or treated == 1")


@pytest.mark.parametrize("blank", ["n/a", ".", " NA "])
def test_a_placeholder_is_no_category(solved, blank):
    zones = solved.auctions[["auction"]].assign(zone=["east", "west", blank, "east"] * 14)
    fits = fit(solved, "clearing_price ~ C(zone)", covariates=zones)
    assert fits.coefficients["term"].tolist() == ["const", "C(zone)[T.west]"]
    assert fits.models["rows_dropped"][0] == 14


def test_a_series_is_a_covariate_and_may_take_a_newer_columns_name(solved):
    own = pd.Series(np.arange(56.0), pd.period_range("2003-06", periods=56, freq="M"), name="slack")
    fits = fit(solved, "clearing_price ~ slack", covariates=own[::-1])
    assert fits.sample("custom-1")["slack"].tolist() == own.tolist()
    assert codes_of(fits.warnings) == {"covariate-replaces-column"}
    for wrong in (own.rename(None), own.to_dict()):
        with pytest.raises(InputError, match="covariates"):
            fit(solved, "clearing_price ~ slack", covariates=wrong)
