"""The paper's regressions, the placebo, the bootstrap and the comparison of periods."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from pytest import approx

from peakload._core.times.calendar import Calendar
from peakload.errors import ParameterError
from peakload.estimate.auction import (
    bootstrap_auctions,
    compare_periods,
    fit_bids,
    placebo,
    placebo_bids,
)
from peakload.estimate.auction.conduct import conduct_test
from peakload.estimate.auction.structure import auction_statistics

TYPE_II = "log(price + 2) ~ log(pivotal_profit) + log(residual_demand_mw) + log(reservation)"
TYPE_I = "log(price + 2) ~ log(pivotal_profit) + log(pivotal_mw) + log(reservation) + winter"
log = np.log


def with_auctions(result):
    curves = result.curves.assign(
        reservation=result.curves.eval("(intercept_mw - committed_mw) / slope_mw"),
        winter=[int(not "05" <= label[5:] <= "10") for label in result.curves["auction"]],
    )
    return result.bounds.merge(result.auctions.drop(columns="price")).merge(curves, on="auction")


def with_law(result, random, shift=0.0):
    """Give the bids prices that follow equation 8, with a shift from 2007 on."""
    bids = with_auctions(result)
    law = 1 + 0.9 * log(bids["pivotal_profit"]) - 0.8 * log(bids["residual_demand_mw"])
    law += 0.2 * log(bids["reservation"]) + shift * (bids["auction"] >= "2007")
    price = np.exp(law + random.normal(0, 0.01, len(bids))) - 2
    return replace(result, bounds=result.bounds.assign(price=price))


@pytest.mark.parametrize(
    ("model", "formula", "rows"),
    [
        ("type-I", TYPE_I, "kind == 'I'"),
        ("type-II", TYPE_II, "kind == 'II'"),
        ("type-II-near-bound", TYPE_II, "kind == 'II' and price > 0.7 * bound"),
    ],
)
def test_the_regressions_are_the_papers(solved, model, formula, rows):
    expected = smf.ols(formula, with_auctions(solved).query(rows)).fit()
    found = fit_bids(solved, models=[model]).coefficients
    assert found["estimate"].tolist() == approx(expected.params.tolist())
    assert found["statistic"].tolist() == approx(expected.tvalues.tolist())
    assert found["p_value"].tolist() == approx(expected.pvalues.tolist())
    assert set(found["n"]) == {expected.nobs}


def test_every_model_of_kind_two_recovers_known_coefficients(solved):
    found = fit_bids(with_law(solved, np.random.default_rng(0))).coefficients
    found = found[found["model"].str.startswith("type-II")]
    truth = {"const": 1, "ln_profit": 0.9, "ln_residual_demand": -0.8, "ln_reservation_price": 0.2}
    assert found["model"].nunique() == 7
    assert ((found["estimate"] - found["term"].map(truth)).abs() < 4 * found["std_error"]).all()
    assert found.query("term == 'ln_residual_demand'")["std_error"].max() < 0.05


def test_inelastic_demand_and_other_labels_lose_their_terms(solved):
    def relabelled(table):
        return table.assign(auction="round " + table["auction"])

    result = replace(
        solved,
        auctions=relabelled(solved.auctions),
        bounds=relabelled(solved.bounds),
        curves=solved.curves.assign(slope_mw=0.0),
        calendar=Calendar.of(relabelled(solved.auctions)["auction"]),
    )
    fits = fit_bids(result, models="type-I")
    assert fits.dropped_terms["term"].tolist() == ["ln_reservation_price", "winter"]
    assert fits.coefficients["term"].tolist() == ["const", "ln_profit", "ln_capacity"]


def test_bids_with_no_logarithm_are_counted(solved):
    bounds = solved.bounds.copy()
    bounds.loc[bounds.index[bounds["kind"] == "II"][:3], "price"] = [-2, -9, -1.5]
    result = replace(solved, bounds=bounds)
    fits = fit_bids(result, models=["type-II-clustered"])
    assert fits.models["rows_dropped"].tolist() == [2]
    assert ": 2." in fits.warnings[0]
    assert not fit_bids(result, models=["type-II"], log_shift=10).warnings


def test_a_misspelt_model_is_an_error(solved):
    with pytest.raises(ParameterError, match="type-II"):
        fit_bids(solved, models=["type-2"])


def test_random_bids_give_a_negative_slope_inside_the_placebo_range(example_market):
    random, inside = np.random.default_rng(0), []
    offers = example_market.offers
    high = offers.groupby("auction")["price"].transform("max")
    for seed in range(12):
        price = high.where(offers["price"] == high, high * random.random(len(offers)))
        result = replace(example_market, offers=offers.assign(price=price)).solve()
        slope = placebo_bids(result, draws=79, seed=seed).summary.iloc[2]
        assert slope["placebo_mean"] < 0
        inside.append(slope["placebo_low"] <= slope["estimate"] <= slope["placebo_high"])
    assert sum(inside) >= 10


def test_the_placebo_repeats_with_its_seed_whatever_the_names(example_market, solved):
    offers = example_market.offers.assign(bidder=example_market.offers["bidder"].str[::-1])
    renamed = replace(example_market, offers=offers).solve()
    first = placebo_bids(solved, draws=5).draws
    pd.testing.assert_frame_equal(first, placebo_bids(renamed, draws=5).draws)
    assert not first.equals(placebo_bids(solved, draws=5, seed=1).draws)


def test_the_placebo_samples_a_large_market(solved, monkeypatch):
    monkeypatch.setattr(placebo, "MOST_BIDS", len(solved.bounds) // 2 + 1)
    found = placebo_bids(solved, draws=5)
    assert (found.auctions, len(found.warnings)) == (28, 1)


def test_bootstrap_intervals_cover_although_violations_cluster(solved):
    random, covered = np.random.default_rng(0), []
    auction = pd.factorize(solved.bounds["auction"])[0]
    for seed in range(120):
        violated = random.random(len(auction)) < random.beta(1.5, 3.5, 56)[auction]
        result = replace(
            solved,
            bounds=solved.bounds.assign(violated=violated),
            auctions=solved.auctions.assign(savings=random.gamma(4, 5, 56)),
        )
        found = bootstrap_auctions(result, draws=299, seed=seed)
        rate, year = found.violations.iloc[3], found.savings.iloc[1]
        covered.append([rate["low"] <= 0.3 <= rate["high"], year["low"] <= 240 <= year["high"]])
    assert np.mean(covered, axis=0) == approx(0.94, abs=0.05)


def test_one_auction_has_estimates_but_no_intervals(solved):
    one = solved.only(["2007-07"])
    found = bootstrap_auctions(one)
    assert found.savings["estimate"][1] == approx(one.annual_savings)
    assert found.savings["low"].isna().all()
    assert placebo_bids(one.only([])).summary.empty
    assert fit_bids(one.only([])).coefficients.empty


def test_auction_statistics(example_market, solved):
    offers = example_market.offers
    mw = offers.groupby(["auction", "bidder"])["mw"].sum()
    two = mw.groupby("auction").agg(lambda each: each.nlargest(2).sum() / each.sum())
    found = auction_statistics(solved).set_index("statistic")
    assert found.loc["top_two_share"].tolist() == approx([two.mean(), two.min(), two.max()])
    assert found.loc["bids", "mean"] == approx(
        len(offers.value_counts(["auction", "bidder", "price"])) / 56
    )


def test_the_break_test_is_chows_and_finds_only_a_real_break(solved):
    random = np.random.default_rng(0)
    stable, shifted = (with_law(solved, random, shift) for shift in (0, 0.05))
    bids = with_auctions(stable).query("kind == 'II'")
    new = bids["auction"] >= "2007"
    pooled, *parts = (smf.ols(TYPE_II, rows).fit().ssr for rows in (bids, bids[new], bids[~new]))
    chow = (pooled - sum(parts)) / 4 / (sum(parts) / (len(bids) - 8))
    periods = compare_periods(stable, since="2007")
    classical, clustered = (periods.breaks.iloc[row] for row in (2, 3))
    assert (periods.since, classical["statistic"]) == ("2007-01", approx(chow))
    assert np.isnan(clustered["p_value"])
    assert clustered["p_bootstrap"] > 0.05
    assert classical["p_value"] > 0.05
    assert compare_periods(shifted, since="2007").breaks["p_value"][2] < 1e-6
    sizes = periods.regressions.models.set_index("model")["n"]
    assert sizes[["type-II-earlier", "type-II-new"]].tolist() == [(~new).sum(), new.sum()]


@pytest.mark.parametrize(
    ("earlier", "new", "reason"),
    [
        (18, 1, "cannot fall below 0.053"),
        (12, 12, "cannot fall below 0.083"),
        (19, 1, ""),
        (20, 20, ""),
    ],
)
def test_there_is_no_conduct_test_where_it_could_not_reject(solved, earlier, new, reason):
    labels = solved.bounds["auction"].unique()[-earlier - new :]
    periods = compare_periods(solved.only(labels), since=labels[earlier], draws=9)
    conduct = periods.conduct.iloc[0]
    assert np.isnan(conduct["p_value"]) == bool(reason) == bool(periods.warnings)
    assert reason in conduct["skipped"]
    shares = solved.only(labels[earlier:]).bounds["bid_to_bound"]
    assert conduct["new"] == approx(shares.clip(0, 1.5).mean())


def test_a_new_cap_leaves_nothing_to_compare_money_with(solved):
    earlier, new = solved.split("2007")
    new = replace(new, curves=new.curves.assign(price_cap=99.0))
    assert "same cap" in conduct_test(earlier, new)["skipped"][0]


def test_the_shift_in_money_is_within_bidder_and_cap(solved):
    bids = with_auctions(solved).assign(new=lambda rows: 1 * (rows["auction"] >= "2007"))
    bids["cell"] = bids.groupby(["bidder", "price_cap"]).ngroup()
    expected = smf.ols("price ~ new + C(cell)", bids).fit().params["new"]
    found = conduct_test(*solved.split("2007")).iloc[0]
    assert found["shift_in_money"] == approx(expected)
    assert found["p_value"] == max(found["p_share"], found["p_money"])


def test_bound_response_holds_the_price_fixed_within_bidders(solved):
    bids = solved.bounds.merge(solved.auctions, on="auction", suffixes=("", "_cleared"))
    bids["share"] = bids.eval("pivotal_profit / pivotal_mw / price_cleared")
    formula = "I(price / price_cleared) ~ C(bidder) + share + log(price_cleared)"
    expected = smf.ols(formula, bids).fit().params.tail(2)
    found = fit_bids(solved, models=["bound-response"], draws=99).coefficients
    assert found["term"].tolist() == ["bound_share", "ln_clearing_price"]
    assert found["estimate"].tolist() == approx(expected.tolist())
    assert "bound-response" not in set(fit_bids(solved, draws=1).models["model"])


@pytest.mark.parametrize("estimator", [fit_bids, placebo_bids, bootstrap_auctions])
def test_an_unsolved_market_is_refused(example_market, estimator):
    with pytest.raises(ParameterError, match="solve"):
        estimator(example_market)


def test_new_winter_months_are_compared_with_earlier_winters(solved):
    prices = solved.auctions.set_index("auction")["price"][:"2007-10"]
    winters = prices[[not "05" <= label[5:] <= "10" for label in prices.index]]
    assert compare_periods(solved, since="2007-11").means["earlier"][0] == approx(winters.mean())


def test_a_repeated_month_is_usual_and_a_takeover_is_not(example_market):
    def unusual(names):
        offers, curves = (
            pd.concat(
                [
                    table,
                    table.query("auction == '2005-12'").assign(auction="2008-02").replace(names),
                ]
            )
            for table in (example_market.offers, example_market.curves)
        )
        result = replace(example_market, offers=offers, curves=curves).solve()
        found = compare_periods(result, since="2008-02").unusual
        return set(found["measure"]) - {"bid_above_bound"}

    assert unusual({}) == set()
    assert unusual({"Firm 01": "New", "Firm 02": "New"}) == {
        *("new_bidder_mw", "newly_pivotal_mw", "hhi", "largest_share")
    }


@pytest.mark.parametrize("since", ["2003-06", "2031-01", "June", ""])
def test_since_must_split_the_auctions(solved, since):
    with pytest.raises(ParameterError, match="2008-01"):
        compare_periods(solved, since=since)
