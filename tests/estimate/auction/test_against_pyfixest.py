"""Each kind of model against pyfixest, which is slow to import and so is used only here."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from peakload.estimate import fit_bids

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(scope="module")
def feols():
    pyfixest = pytest.importorskip("pyfixest")

    def fit(formula, rows, cluster="block", weights=None):
        vcov = {"CRV1": cluster}
        return pyfixest.feols(formula, rows, vcov=vcov, weights=weights, fixef_rm="none")

    return fit


@pytest.fixture(scope="module")
def covariates(solved):
    """An instrumented term z with instruments v and w, for each seller."""
    sellers = solved.screens[["auction", "bidder"]]
    v, w, x, noise = np.random.default_rng(0).normal(size=(4, len(sellers)))
    treated = 1.0 * (sellers["bidder"].str[-1] < "5")
    return sellers.assign(v=v, w=w, x=x, z=0.5 * v + 0.2 * w + noise, treated=treated)


def ours(solved, covariates, formula, draws=9, **options):
    return fit_bids(
        solved, models=[], formulas=[formula], covariates=covariates, draws=draws, **options
    )


def assert_agree(coefficients, theirs):
    expected = theirs.tidy().rename({"Intercept": "const"})
    found = coefficients.set_index("term")
    assert set(found.index) == set(expected.index)
    for column, name in {"estimate": "Estimate", "std_error": "Std. Error"}.items():
        assert found[column].to_dict() == approx(expected[name].to_dict(), rel=1e-5)
    assert found["p_value"].to_dict() == approx(expected["Pr(>|t|)"].to_dict(), abs=1e-5)


@pytest.mark.parametrize(
    ("formula", "options"),
    [
        ("clearing_price ~ hhi + slack | year", {}),
        ("share ~ x + residual_supply_index", {"cluster": "bidder"}),
        ("ln_bid ~ x | auction", {"block": "quarter"}),
        ("ln_bid ~ x | bidder + auction", {"block": "quarter"}),
        ("offer_price ~ x + hhi", {"weights": "mw", "subset": "mw < 1000"}),
        ("ln_bid ~ x | bidder + year", {"weights": "mw", "cluster": "bidder"}),
        ("ln_bid ~ x | z ~ v", {}),
        ("ln_bid ~ 1 | bidder | z ~ v + w", {"cluster": "bidder"}),
        ("ln_bid ~ x | bidder + year | z ~ v", {"weights": "mw"}),
        ("ln_bid ~ i(year, treated, ref='2005') + x | bidder + auction", {"cluster": "bidder"}),
        ("clearing_price ~ i(year, ref='2005') + hhi", {}),
    ],
)
def test_estimates_and_clustered_errors(solved, covariates, feols, formula, options):
    fits = ours(solved, covariates, formula, **options)
    cluster = options.get("cluster", "block")
    theirs = feols(formula, fits.sample("custom-1"), cluster, options.get("weights"))
    assert_agree(fits.coefficients, theirs)


def test_bound_response(solved, feols):
    fits = fit_bids(solved, models=["bound-response"], draws=9)
    formula = "bid_share ~ bound_share + ln_clearing_price | bidder"
    rows = fits.sample("bound-response")
    assert_agree(fits.coefficients, feols(formula, rows))
    by_bidder = feols(formula, rows, "bidder").se().tolist()
    assert fits.coefficients["std_error_by_bidder"].tolist() == approx(by_bidder)


@pytest.mark.parametrize("instruments", [["v"], ["v", "w"]])
def test_the_first_stage_f_is_the_lower_of_the_two_clusterings(
    solved, covariates, feols, instruments
):
    fits = ours(solved, covariates, f"ln_bid ~ x | bidder | z ~ {' + '.join(instruments)}")
    statistics = []
    for cluster in ("block", "bidder"):
        stage = feols(
            f"z ~ {' + '.join(instruments)} + x | bidder", fits.sample("custom-1"), cluster
        )
        restrictions = np.eye(len(instruments), len(instruments) + 1)
        stage.wald_test(restrictions, distribution="chi2")
        statistics.append(stage._f_statistic)
    assert fits.models["first_stage_f"][0] == approx(min(statistics))


@pytest.mark.parametrize(
    ("formula", "reduced_form", "term"),
    [
        ("ln_bid ~ x + v", "ln_bid ~ x + v", "v"),
        ("ln_bid ~ x + v | bidder", "ln_bid ~ x + v | bidder", "v"),
        ("ln_bid ~ x | z ~ w", "ln_bid ~ x + w", "w"),
    ],
)
def test_bootstrap_p_values(solved, covariates, feols, formula, reduced_form, term):
    fits = ours(solved, covariates, formula, draws=19_999, cluster="block")
    rows = fits.sample("custom-1")
    theirs = feols(reduced_form, rows.assign(block=pd.factorize(rows["block"])[0]))
    test = theirs.wildboottest(param=term, reps=19_999, weights_type="webb", seed=1)
    found = fits.coefficients["p_bootstrap"].iloc[-1]
    assert found == approx(test["Pr(>|t|)"], abs=0.015)  # three errors of simulation
