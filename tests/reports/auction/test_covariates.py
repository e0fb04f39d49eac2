"""The user's table of covariates, from the file to the regression."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from peakload.datasets import example_auction
from peakload.errors import InputError, PeakloadError
from peakload.estimate import fit_bids
from peakload.reports import auction_report
from peakload.solve import AuctionMarket

FORMULA = "ln_bid ~ ln_profit + gas_price"
INPUTS = example_auction(months=14)
FUEL = INPUTS["curves"][["auction"]].assign(gas_price=np.random.default_rng(0).uniform(4, 9, 14))


def report_with(table, path, formula=FORMULA):
    table.to_csv(path, index=False)
    return auction_report(**INPUTS, formulas=[formula], covariates=path, draws=9)


def test_a_respelled_table_gives_the_estimates_of_a_join_by_hand(tmp_path):
    months = pd.to_datetime(FUEL["auction"]).dt.strftime("%b-%y")
    saved = pd.DataFrame({"Month": months, "Gas Price ($/MMBtu)": FUEL["gas_price"], "Note": "x"})
    report = report_with(saved, tmp_path / "fuel.csv")
    bids = fit_bids(AuctionMarket(**INPUTS).solve(), models=[], formulas=["ln_bid ~ ln_profit"])
    expected = smf.ols(FORMULA, bids.sample("custom-1").merge(FUEL, on="auction")).fit()
    found = report.tables["regressions"].set_index(["model", "term"])["estimate"]
    assert found["custom-1", "gas_price"] == pytest.approx(expected.params["gas_price"])
    assert report.accounts[-1].rows_read == 14


def test_a_word_among_numbers_is_located(tmp_path):
    table = FUEL.astype(object)
    table.loc[2, "gas_price"] = "high"
    with pytest.raises(InputError, match="line 4, column 'gas_price'"):
        report_with(table, tmp_path / "fuel.csv")


def test_an_auction_given_twice_is_located(tmp_path):
    with pytest.raises(InputError, match="line 16"):
        report_with(pd.concat([FUEL, FUEL.head(1).assign(gas_price=1)]), tmp_path / "fuel.csv")


def test_a_misspelt_column_gets_the_files_own(tmp_path):
    with pytest.raises(PeakloadError, match="gas_price"):
        report_with(FUEL, tmp_path / "fuel.csv", "ln_bid ~ gas_prise")


def test_a_table_by_bidder_alone_gives_each_its_group(tmp_path):
    groups = INPUTS["offers"][["bidder"]].drop_duplicates()
    groups["treated"] = np.arange(len(groups)) % 2
    report = report_with(groups, tmp_path / "groups.csv", "ln_bid ~ treated")
    bids = fit_bids(AuctionMarket(**INPUTS).solve(), models=[], formulas=["ln_bid ~ mw"])
    means = bids.sample("custom-1").merge(groups).groupby("treated")["ln_bid"].mean()
    found = report.tables["regressions"].set_index(["model", "term"])["estimate"]
    assert found["custom-1", "treated"] == pytest.approx(means[1] - means[0])
