"""The regression engine, on data with known coefficients."""

import numpy as np
import pandas as pd
import pytest
from linearmodels import PanelOLS
from pytest import approx
from scipy import stats

from peakload.estimate.auction import least_squares
from peakload.estimate.auction.least_squares import regress


def panel(random, auctions=40, shock=1.0):
    """ln_bid = 1 + 2 x - 3 z, plus noise and a shock to each auction. z is the auction's."""
    auction = np.repeat(np.arange(auctions), 5)
    x, z = random.normal(size=auction.size), random.normal(size=auctions)[auction]
    noise = shock * random.normal(size=auctions)[auction] + random.normal(size=auction.size)
    bidder = np.tile(list("ABCDE"), auctions)
    columns = {"auction": auction, "block": auction, "bidder": bidder, "const": 1.0}
    return pd.DataFrame({**columns, "x": x, "z": z, "ln_bid": 1 + 2 * x - 3 * z + noise})


@pytest.fixture
def sample():
    return panel(np.random.default_rng(0))


def test_errors_follow_the_textbook_formulas_when_rows_are_dropped(sample):
    sample.loc[::7, "x"] = np.nan
    rows = sample.dropna()
    x, y = rows[["const", "x", "z"]].to_numpy(), rows["ln_bid"].to_numpy()
    bread = np.linalg.inv(x.T @ x)
    residual = y - x @ bread @ x.T @ y
    scores = (
        pd.DataFrame(x * residual[:, None]).groupby(rows["auction"].to_numpy()).sum().to_numpy()
    )
    n = len(rows)
    classical = regress(sample, ["const", "x", "z"])
    clustered = regress(sample, ["const", "x", "z"], clustered=True)
    assert (clustered.n, clustered.rows_dropped, clustered.clusters) == (171, 29, 40)
    assert classical.estimates.to_numpy() == approx(bread @ x.T @ y)
    assert classical.covariance == approx(bread * (residual @ residual) / (n - 3))
    factor = 40 / 39 * (n - 1) / (n - 3)
    assert clustered.covariance == approx(factor * bread @ scores.T @ scores @ bread)
    table = clustered.tidy()
    assert table["p_value"][0] == approx(2 * stats.t(39).sf(abs(table["statistic"][0])))
    table = classical.tidy()
    margin = stats.t(n - 3).ppf(0.975) * table["std_error"]
    assert table["ci_high"].tolist() == approx((table["estimate"] + margin).tolist())
    assert table["p_bootstrap"].isna().all()


def test_fixed_effects_equal_dummies_and_a_panel_estimator(sample):
    sample = sample.sample(frac=0.8, random_state=0)
    dummies = pd.get_dummies(sample["bidder"], dtype=float)
    by_hand = regress(sample.join(dummies), ["x", "z", *dummies], clustered=True).tidy()[:2]
    absorbed = regress(sample, ["x", "z"], clustered=True, effects=["bidder"]).tidy()
    pd.testing.assert_frame_equal(absorbed, by_hand)

    both = regress(sample, ["x", "z"], clustered=True, effects=["bidder", "auction"])
    indexed = sample.set_index(["bidder", "auction"])
    other = PanelOLS(indexed["ln_bid"], indexed[["x"]], entity_effects=True, time_effects=True)
    assert both.estimates["x"] == approx(other.fit().params["x"])
    assert both.dropped_terms == {"z": "the fixed effects absorb it"}


@pytest.mark.parametrize("scale", [1e-8, 1e14])
def test_a_term_in_other_units_gives_the_same_tests(sample, scale):
    usual = regress(sample, ["const", "x"], clustered=True, draws=99)
    other = regress(sample.assign(x=scale * sample["x"]), ["const", "x"], clustered=True, draws=99)
    assert other.tests[1] * [1, scale, scale] == approx(usual.tests[1], rel=1e-3)


@pytest.mark.parametrize("effects", [[], ["bidder"]])
@pytest.mark.parametrize(("origin", "step"), [(2011, 1), (43_000, 1), (1.6e9, 86_400)])
def test_a_quadratic_is_the_same_from_any_origin_of_time(sample, origin, step, effects):
    def square(time):
        rows = sample.assign(time=time, square=time**2)
        terms = ["time", "square"] if effects else ["const", "time", "square"]
        return regress(rows, terms, effects=effects, clustered=True, draws=99).tidy().iloc[-1]

    time = (sample["auction"] // 14 - 1.0) * step
    columns = ["estimate", "std_error", "p_bootstrap"]
    assert square(origin + time)[columns].tolist() == approx(square(time)[columns].tolist())


def test_clusters_that_the_effects_absorb_whole_do_not_count(sample):
    singles = sample[(sample["auction"] < 4) | (sample["bidder"] == "A")]
    fit = regress(singles, ["x"], clustered=True, effects=["auction"])
    assert (fit.clusters, fit.informative) == (40, {"block": 4})
    assert "(4), not counting 36" in fit.caution
    assert np.isnan(fit.tests).all()


def test_a_whole_weight_is_so_many_copies_of_a_row(sample):
    sample["copies"] = np.random.default_rng(1).integers(1, 5, len(sample))
    copied = sample.loc[sample.index.repeat(sample["copies"])]
    settings = {"clustered": True, "effects": ["bidder", "auction"], "draws": 99}
    weighted = regress(sample, ["x"], weights="copies", **settings)
    plain = regress(copied, ["x"], **settings)
    assert weighted.estimates["x"] == approx(plain.estimates["x"])
    assert weighted.r_squared == approx(plain.r_squared)
    assert weighted.tests == approx(plain.tests)


@pytest.mark.parametrize(("auctions", "has_errors"), [(1, False), (2, False), (5, True)])
def test_too_few_clusters_give_estimates_but_no_bootstrap(sample, auctions, has_errors):
    fit = regress(sample[: 5 * auctions], ["const", "x"], clustered=True)
    table = fit.tidy()
    assert fit.caution == f"it has too few clusters for any method of inference ({auctions})"
    assert table["estimate"].notna().all()
    assert table["std_error"].notna().tolist() == [has_errors] * 2
    assert table[["p_bootstrap", "ci_low", "ci_high"]].isna().all(axis=None)


def test_fixed_effects_with_too_many_levels_are_skipped(sample, monkeypatch):
    monkeypatch.setattr(least_squares, "MOST_LEVELS", 4)
    assert not regress(sample, ["x"], effects=["auction"]).skipped
    assert "more than 4 levels" in regress(sample, ["x"], effects=["auction", "bidder"]).skipped


def test_terms_that_cannot_be_estimated_are_named(sample):
    sample = sample.assign(flat=3.0, twice=2 * sample["x"] + 1, absent=np.nan)
    fit = regress(sample, ["const", "flat", "x", "twice", "absent"])
    assert list(fit.estimates.index) == ["const", "x"]
    assert fit.dropped_terms == {
        "flat": "it never varies",
        "twice": "it is collinear with the terms before it",
        "absent": "it is not defined for these auctions",
    }


@pytest.mark.parametrize(
    ("change", "settings", "reason"),
    [
        (lambda t: t[:0], {}, "too few bids (0)"),
        (lambda t: t[:2], {}, "too few bids (2)"),
        (lambda t: t.assign(x=1e200 * t["x"]), {}, "too large"),
        (lambda t: t.assign(x=1e-200 * t["x"]), {}, "too small"),
        (lambda t: t.assign(ln_bid=1.0), {}, "the same"),
        (lambda t: t.assign(ln_bid=t["x"]), {}, "fits exactly"),
        (lambda t: t.assign(x=t["z"]), {"clustered": True, "effects": ["auction"]}, "none of its"),
        (lambda t: t[::5], {"clustered": True, "effects": ["auction"]}, "too few bids"),
    ],
)
def test_a_skipped_regression_says_why(sample, change, settings, reason):
    fit = regress(change(sample), ["const", "x"], **settings)
    assert reason in fit.skipped
    assert fit.tidy().empty
