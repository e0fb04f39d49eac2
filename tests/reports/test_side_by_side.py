"""The table of regressions, as text, LaTeX and a notebook's HTML."""

from dataclasses import replace

import pytest

from peakload.datasets import example_auction
from peakload.errors import ParameterError
from peakload.estimate import fit_bids
from peakload.reports import regression_table
from peakload.solve import AuctionMarket


@pytest.fixture(scope="module")
def result():
    return AuctionMarket(**example_auction(months=24)).solve()


@pytest.fixture(scope="module")
def fits(result):
    formulas = ["ln_bid ~ ln_profit + I(mw < 50) | bidder", "ln_bid ~ hhi | auction"]
    return fit_bids(result, models=["type-II", "type-II-clustered"], formulas=formulas, draws=99)


def cells(table, term, below=0):
    """Return the filled cells of a term's row, or of a row below it."""
    lines = repr(table).splitlines()
    place = next(number for number, line in enumerate(lines) if line.startswith(term))
    return lines[place + below].removeprefix(term).split()


def test_the_bootstrap_decides_the_stars_of_a_clustered_model(fits):
    numbers = {"estimate": 1.5, "std_error": 0.25, "p_value": 1e-9, "p_bootstrap": 0.03}
    coefficients = fits.coefficients.assign(**numbers, std_error_by_bidder=0.04)
    coefficients.loc[coefficients["model"] == "type-II", "p_bootstrap"] = None
    coefficients.loc[coefficients["model"] == "custom-1", "p_bootstrap"] = 0.2
    table = regression_table(replace(fits, coefficients=coefficients))
    assert cells(table, "ln(price-setter's profit)") == ["1.500***", "1.500*", "1.500"]
    assert cells(table, "ln(price-setter's profit)", 1) == ["(0.250)"] * 3
    assert cells(table, "ln(price-setter's profit)", 2) == ["{0.0400}"]
    assert cells(table, "ln(price-setter's profit)", 3) == ["[0.030]", "[0.200]"]
    assert cells(table, "Fixed effects: bidder") == ["no", "no", "yes"]
    assert "No estimates in (4)" in " ".join(repr(table).split())


def test_the_papers_models_alone_have_t_statistics(fits):
    statistic = fits.coefficients["statistic"][1]
    table = regression_table(fits, models=["type-II"])
    assert cells(table, "ln(price-setter's profit)", 1) == [f"({statistic:.2f})"]


def test_the_table_names_the_profit_that_was_used(fits):
    assert "ln(attainable profit)" in repr(regression_table(replace(fits, profit="attainable")))


def test_too_few_clusters_get_no_stars(result):
    short = result.only(result.bounds["auction"].unique()[:5])
    printed = repr(regression_table(fit_bids(short, models=[], formulas="ln_bid ~ log(mw)")))
    assert "*" not in printed
    assert "too few clusters for any method" in " ".join(printed.split())


def test_labels_stay_text_in_every_form(fits):
    table = regression_table(fits, labels={"custom-1": "R&D <b>50%"}, caption="A_B", name="mine")
    latex, html = table.to_latex(), table._repr_html_()
    assert all(each in latex for each in (r"R\&D", r"50\%", r"A\_B", r"\label{tab:mine}"))
    assert "R&amp;D &lt;b&gt;50%" in html
    assert "I(mw &lt; 50)" in html
    assert "Observations" in table.to_markdown()


@pytest.mark.parametrize("models", [[], ["custom-3"]])
def test_a_wrong_choice_of_models_lists_the_right_ones(fits, models):
    with pytest.raises(ParameterError, match="custom-2"):
        regression_table(fits, models=models)


@pytest.mark.parametrize(
    ("estimate", "printed"),
    [(1234.5, "1,234.500"), (0.0012345, "0.00123"), (-0.05, "-0.0500"), (2.341e-7, "2.34e-07")],
)
def test_a_small_estimate_keeps_three_digits(fits, estimate, printed):
    coefficients = fits.coefficients.assign(estimate=estimate, p_value=1.0)
    table = regression_table(replace(fits, coefficients=coefficients), models=["type-II"])
    assert cells(table, "Constant") == [printed]
