"""Blocks of time, read from labels."""

import pytest

from peakload._core.times.calendar import Calendar
from peakload.errors import ParameterError
from peakload.estimate.auction.blocks import block_unit, periods_and_blocks


@pytest.mark.parametrize(
    ("labels", "unit"),
    [
        (["2022-03-01 00:00", "2022-03-01 01:00"], "day"),
        (["2022-03-01T07:00:00Z", "2022-03-01T08:00:00Z"], "day"),
        (["2022-01-05 TP01", "2022-01-05 TP02"], "day"),
        (["2022-03-01", "2022-03-02"], "auction"),
        (["2022-03", "2022-04"], "auction"),
        (["2025-2026", "2026-2027"], "auction"),
        (["2022-02-30 01:00", "2022-03-01 01:00"], "auction"),
        (["round 1", "2022-03-01 01:00"], "auction"),
    ],
)
def test_the_default_block_follows_the_labels(labels, unit):
    assert block_unit(Calendar.of(labels)) == unit


def test_a_label_gives_each_period_that_it_lies_in():
    found = periods_and_blocks(Calendar.of(["2021-01-03 23:00", "2021-01-04 00:00"]), "week")
    assert found.iloc[0].to_dict() == {
        "day": "2021-01-03",
        "week": "2020-W53",
        "month": "2021-01",
        "quarter": "2021Q1",
        "year": "2021",
        "time_of_day": "23:00",
        "block": "2020-W53",
    }
    assert found["block"].iloc[1] == "2021-W01"


def test_a_block_that_the_labels_do_not_give_is_refused():
    months = Calendar.of(["2022-03", "2022-04"])
    with pytest.raises(ParameterError, match=r"which day.*auction or month or quarter or year"):
        block_unit(months, "day")
    with pytest.raises(ParameterError, match="quarter"):
        block_unit(months, "season")
    with pytest.raises(ParameterError, match="which quarter"):
        block_unit(Calendar.of(["round 1"]), "quarter")
