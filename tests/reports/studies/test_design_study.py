import pytest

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


def test_the_report_names_the_claims_that_fail(report):
    claims = report.tables["design_capacity_claims"]
    failed = claims.loc[~claims["holds"], "claim"]
    assert failed.str.split().str[-2:].str.join(" ").tolist() == [
        "weather risk.",
        "spot price.",
        "the strike.",
    ]
    assert all(claim in " ".join(report.findings) for claim in failed)
