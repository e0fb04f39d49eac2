"""What the two reports say as the market changes."""

import pytest
from matplotlib.figure import Figure as Canvas

from peakload.reports.columns.dictionary import undescribed
from peakload.reports.document import Figure
from peakload.reports.games.duopoly import duopoly_report
from peakload.reports.games.metering import metering_report


def said(report):
    assert undescribed(report) == []
    for figure in report.exhibits:
        if isinstance(figure, Figure):
            figure.draw(Canvas())
    return " ".join([*report.findings, *report.warnings])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"small_capacity": 0.2, "large_capacity": 0.7}, "both firms offer all they have"),
        ({"capacity_price_cap": 0}, "what consumers pay stays at $300.12"),
        (
            {"requirement": 0.94},
            "If the small firm sold first, the blackout probability would be 3",
        ),
        ({"small_capacity": 0.5, "large_capacity": 0.5}, "cannot say which one withholds"),
        ({"price_cap": 1e12, "capacity_price_cap": 1e12}, "falls from 8.1% to 0.0%"),
        ({"capacity_price_cap": 0.01}, "the blackout probability stays at 8.1%"),
    ],
)
def test_duopoly_findings_follow_the_market(options, words):
    assert words in said(duopoly_report(**options, draws=100))


@pytest.mark.parametrize(
    ("small", "large", "shares", "words"),
    [
        (2, 3, [1], "Welfare is 0.5417 however many"),
        (0.1, 0.15, [0], "welfare analysis leaves out"),
        (0.8, 1.2, [0.5, 0.5], "the retail price falls by 0.0667"),
        (1.1, 1.4, [1], "with 0% to "),
    ],
)
def test_metering_findings_follow_the_market(small, large, shares, words):
    report = metering_report(small_capacity=small, large_capacity=large, rtp_shares=shares)
    assert said(report).count(words) == 1


def test_many_shares_do_not_crowd_the_findings():
    report = metering_report(rtp_shares=[0.1, 0.2, 0.3, 0.4, 0.5])
    assert [line.split()[1] for line in report.findings[1:-1]] == ["10%", "30%", "50%"]
    assert len(report.tables["outcomes"]) == 6
