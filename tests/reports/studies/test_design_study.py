import pytest
from matplotlib.figure import Figure as Canvas

from peakload.reports.document import Figure
from peakload.reports.replication import replication_report


@pytest.fixture(scope="module")
def report():
    return replication_report("design")


def test_every_worked_number_matches_but_the_net_loss(report):
    card = report.tables["scorecard"].dropna(subset="computed")
    others = card.loc[card["status"] != "match", ["published", "computed", "status"]]
    assert others.to_numpy().tolist() == [[270_000, 300_000, "erratum"]]
    matched = set(card.loc[card["status"] == "match", "published"])
    assert {1.150, 1.038, 17, 63_000, 2_400_000, 270_000} <= matched
    assert card["exhibit"].str.split().str[0].nunique() == 4


def test_the_claims_that_do_not_simply_hold_are_those_in_the_errata(report):
    claims = report.tables["design_claims"].query("verdict != 'holds'")
    assert claims[["paper", "source", "verdict"]].to_numpy().tolist() == [
        ["Cramton-Stoft 2005", "Risk reduction", "conditional"],
        ["Cramton-Ockenfels-Stoft 2013", "Sections 3b and 3e", "conditional"],
        ["Cramton-Ockenfels-Stoft 2013", "Section 3e", "conditional"],
        ["Schwenen 2011", "Sections 4.2 and 5", "conditional"],
        ["Boom-Schwenen 2011", "Proposition 1, case v", "fails"],
        *(["Boom-Schwenen 2011", f"Equation {n}", "slip"] for n in (26, 31, 32, 33, 34)),
        ["Boom-Schwenen 2011", "Equations 35, 37 and 38", "slip"],
        ["Boom-Schwenen 2011", "Proposition 2, regions", "conditional"],
        ["Boom-Schwenen 2011", "Equation 46", "conditional"],
        ["Boom-Schwenen 2011", "Section 4.1", "fails"],
        ["Boom-Schwenen 2011", "Sections 4.2 and 4.3", "fails"],
    ]
    assert claims["note"].str.contains(". Example: ", regex=False).all()
    said = " ".join(report.findings)
    assert [claim in said for claim in claims["claim"]] == (claims["verdict"] == "fails").tolist()


def test_the_papers_figures_draw_with_labelled_axes(report):
    figures = [each for each in report.exhibits[1:] if isinstance(each, Figure)]
    assert len(figures) == 7
    for figure in figures:
        canvas = Canvas()
        figure.draw(canvas)
        assert all(axes.has_data() for axes in canvas.axes)
        assert all(axes.get_xlabel() or axes.get_ylabel() for axes in canvas.axes)
