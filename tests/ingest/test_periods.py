from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peakload.ingest.periods import Period, joined, parse_span

days = st.integers(0, 90).map(lambda n: date(2023, 12, 1) + timedelta(days=n))
periods = st.tuples(days, days).map(lambda ends: Period(*sorted(ends)))


def days_of(periods):
    return [day for period in periods for day in period.days()]


@given(periods, st.lists(periods, max_size=4))
def test_gaps_and_joins_agree_with_sets_of_days(span, others):
    covered = set(days_of(others))
    assert days_of(span.without(others)) == sorted(set(span.days()) - covered)
    assert days_of(joined(others)) == sorted(covered)


@given(periods)
def test_a_label_reads_back_as_its_period(period):
    first, _, last = str(period).partition(" to ")
    assert parse_span(first, last or None) == period


@pytest.mark.parametrize(
    ("start", "end", "label"),
    [
        ("2024-2", None, "2024-02"),
        ("2024-02-29", "2024", "2024-02-29 to 2024-12-31"),
        (date(2023, 1, 1), datetime(2024, 12, 31, 5), "2023 to 2024"),
        (2024, None, "2024"),
    ],
)
def test_dates_may_be_years_months_or_days(start, end, label):
    assert str(parse_span(start, end)) == label
