"""What an account says has a code, which is given only where it is true."""

import pandas as pd
import pytest

from peakload._core.messages import Message
from peakload.clean import ReadOptions, read_curves, read_load, read_prices, read_supply
from peakload.clean.parse.cells.row_counts import Ledger
from peakload.errors import InputError


@pytest.mark.parametrize(
    ("header", "step", "changed"),
    [
        ("load (kW)", "h", True),
        ("load (MW)", "h", False),
        ("MWh", "30min", True),
        ("MWh", "h", False),
    ],
)
def test_a_unit_is_called_converted_only_if_it_changed_a_number(header, step, changed):
    times = pd.date_range("2025-03-03", periods=4, freq=step, tz="UTC")
    load = read_load(pd.DataFrame({"time_utc": times, header: 700.0}))
    assert (load.table["load_mw"] != 700).all() == changed
    assert ("unit-converted" in load.account.codes) == changed


def test_icap_to_ucap_is_no_unit_in_a_header():
    row = {"auction": "2014-08", "reference_price": 17, "requirement_mw": 900}
    account = read_curves(pd.DataFrame([row]).assign(zero_crossing=1.2, derating=0.1)).account
    assert "icap-to-ucap" in account.codes
    assert "unit-converted" not in account.codes
    assert all(isinstance(each, Message) for each in (*account.notes, *account.warnings))


@pytest.mark.parametrize(
    ("columns", "overruled"),
    [
        ({"time": ["2025-03-03 04:00"]}, False),
        ({"time_utc": ["2025-03-03 04:00"]}, False),
        ({"time": ["2025-03-03 04:00"], "Start UTC": ["2025-03-03 09:00"]}, True),
        ({"time": ["2025-03-03 04:00"], "time_zone": ["EST"]}, True),
    ],
)
def test_a_zone_in_the_file_is_said_to_overrule_the_flag(columns, overruled):
    reading = ReadOptions(timezone="Europe/Oslo")
    prices = read_prices(pd.DataFrame(columns).assign(price=3), reading=reading)
    assert ("timezone-overruled" in prices.account.codes) == overruled


def test_supply_with_no_sampled_day_has_its_own_error():
    supply = pd.DataFrame({"time_utc": ["2025-03-03 04:00"], "price": 3, "mw": 8})
    with pytest.raises(InputError) as error:
        read_supply(supply, keep=lambda times: times.year == 2000)
    assert error.value.code == "no-sampled-day"


def test_notes_are_cut_short_by_their_code_and_not_by_how_they_begin():
    ledger = Ledger()
    for number in range(25):
        ledger.note("skipped", f"The file {number} was skipped")
    ledger.note("other", "The one that matters")
    assert ledger.notes[-2:] == ("The one that matters.", "5 more notes are like these.")
