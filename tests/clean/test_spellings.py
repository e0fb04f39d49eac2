import datetime
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peakload._core.times.dates import Stamp, parse_stamp
from peakload.clean.text.numbers import is_ambiguous, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", 1234.5),
        ("1'234'567", 1234567),
        ("$12.60", 12.6),
        ("-$12.60", -12.6),
        ("$ (5.00)", -5),
        ("5-", -5),
        ("−5", -5),
        ("１２", 12),
        (" .00", 0),
        ("1.5E+03", 1500),
    ],
)
def test_numbers(text, value):
    assert parse_number(text, ".") == value


@pytest.mark.parametrize("text", ["1,23", "1.2.3", "12 GW", "5%", "(5", "--5", "1-2", "1 2"])
def test_not_numbers(text):
    assert parse_number(text, ".") is None


def test_missing_marks():
    assert all(
        math.isnan(parse_number(text, ".")) for text in ("", "NULL", "n/a", "..", "-", "n/e")
    )


def test_only_three_digits_after_one_mark_are_ambiguous():
    assert all(map(is_ambiguous, ["1.234", "-12,345", "$999.000"]))
    assert not any(map(is_ambiguous, ["0.234", "1234.567", "1.23", "1 234,567", "1234"]))


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "\xa0,", "'."]))
def test_any_grouping_reads_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, marks[1]) == cents / 100


@given(
    st.datetimes(datetime.datetime(1990, 1, 1), datetime.datetime(2060, 1, 1)),
    st.sampled_from(
        [
            ("%Y/%m/%d %H:%M", "mdy"),
            ("%Y%m%d %H:%M", "mdy"),
            ("%m/%d/%Y %I:%M:%S %p", "mdy"),
            ("%d/%m/%y %H:%M", "dmy"),
            ("%d-%m-%Y %H:%M", "dmy"),
            ("%d.%m.%Y %H:%M", "mdy"),
            ("%d%b%Y:%H:%M:%S", "mdy"),
            ("%d-%b-%y %H:%M", "mdy"),
            ("%A, %B %d, %Y %I:%M%p", "dmy"),
        ]
    ),
)
def test_any_spelling_of_a_time_reads_back(time, spelling):
    time, (pattern, order) = time.replace(second=0, microsecond=0), spelling
    assert parse_stamp(time.strftime(pattern), order) == Stamp(time)


@pytest.mark.parametrize(
    ("text", "clock", "offset"),
    [
        ("2024-01-31 24:00", (2024, 2, 1), None),
        ("45292.04167", (2024, 1, 1, 1), None),
        ("2024-01-31T05:30+05:30", (2024, 1, 31, 5, 30), 19_800),
        ("31 Jan 2024 1 pm EST", (2024, 1, 31, 13), -18_000),
    ],
)
def test_rarer_spellings(text, clock, offset):
    assert parse_stamp(text, "dmy") == Stamp(datetime.datetime(*clock), offset)


@pytest.mark.parametrize("text", ["2024-02-30", "2024-01-01 24:30", "1/1/2024 13:00 PM", "2024"])
def test_not_times(text):
    assert parse_stamp(text, "dmy") is None
