"""``where=`` selects rows, counts the others, and is never ignored."""

import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_offers, read_prices, read_table
from peakload.errors import InputError, ParameterError

OFFERS = (
    "auction,bidder,Book,round,price,mw",
    "a,A,Main,1,2,10",
    "a,B,Main,2,3,20",
    "a,C,Spare,1,not yet,40",
    "a,D,MAIN,3,5,80",
)


@pytest.mark.parametrize(
    ("where", "mw"),
    [
        ({"book": "main"}, [10, 20, 80]),
        ({"Book": "Main", "round": [1, "03"]}, [10, 80]),
        ({"mw": 20.0}, [20]),
    ],
)
def test_rows_are_selected_and_the_others_counted_unparsed(saved, where, mw):
    offers = read_offers(saved(*OFFERS), reading=ReadOptions(where=where))
    assert offers.table["mw"].tolist() == mw
    assert offers.account.dropped == {"not selected": 4 - len(mw)}
    assert "where-absent" not in offers.account.codes


def test_only_the_selected_rows_give_the_unit(saved):
    path = saved(
        "time_utc,item,value,unit",
        "2025-04-01T00:00Z,demand,640,MW",
        "2025-04-01T00:00Z,spot,0.07,$/kWh",
    )
    reading = ReadOptions(where={"item": "spot"}, columns={"price": "value"})
    assert read_prices(path, reading=reading).table["price"].tolist() == [70]


def test_a_file_without_the_column_is_read_whole(saved, tmp_path):
    saved(*OFFERS, name="a.csv")
    saved("auction,bidder,price,mw", "b,A,1,7", name="b.csv")
    offers = read_table(tmp_path, reading=ReadOptions(where={"round": 2}))
    assert offers.table["mw"].tolist() == [20, 7]


def test_a_column_or_a_value_that_no_file_has_is_refused(saved):
    with pytest.raises(ParameterError, match="'boko', which none of the files has"):
        read_table(saved(*OFFERS[:2]), reading=ReadOptions(where={"boko": "Main"}))
    with pytest.raises(InputError, match="'Book' holds 'Main'"):
        read_table(saved(*OFFERS), reading=ReadOptions(where={"Book": "Mian"}))


@pytest.mark.parametrize("where", ["side=Sell", {"side": []}, {"side": None}])
def test_a_condition_is_a_column_and_a_value(where):
    with pytest.raises(ParameterError, match="where="):
        ReadOptions(where=where)


def test_the_flag_repeats(saved, peakload, tmp_path):
    flags = ("--where", "round=2", "--where", "round=3", "--out", tmp_path / "out.csv")
    assert "2: not selected" in peakload("clean", saved(*OFFERS), *flags).output
    assert pd.read_csv(tmp_path / "out.csv")["mw"].tolist() == [20, 80]
