import pandas as pd
import pytest

from peakload.clean import read_columns, read_cpi
from peakload.errors import InputError

COSTS = {"technology": "text", "fixed_cost": "number"}


def test_columns_are_typed_and_located(saved):
    path = saved('Costs\nFixed Cost,Technology,life\n"48,000.5",007,\n\n9,NA,20\n')
    cleaned = read_columns(path, COSTS, {"life": "number", "absent": "text"})
    expected = {"technology": ["007", "NA"], "fixed_cost": [48_000.5, 9], "life": [None, 20.0]}
    pd.testing.assert_frame_equal(cleaned.table, pd.DataFrame(expected))
    assert cleaned.locate(1) == (str(path), "line 5")


@pytest.mark.parametrize("last", ["coal,", "coal,n/a", "coal,dear", ",5"])
def test_a_faulty_last_row_is_not_taken_for_a_note(saved, last):
    with pytest.raises(InputError, match="line 3, column"):
        read_columns(saved(f"technology,fixed_cost\npeaker,1\n{last}\n"), COSTS)


def test_a_missing_column_is_named(saved):
    with pytest.raises(InputError, match="lacks 'fixed_cost'"):
        read_columns(saved("technology,cost\npeaker,1\n"), COSTS)


def test_a_firm_called_total_is_kept_and_a_sum_is_not(saved):
    firms = read_columns(saved("bidder,firm\nA,B\nTotal,C\n"), {"bidder": "text", "firm": "text"})
    assert firms.table["bidder"].tolist() == ["A", "Total"]
    costs = read_columns(saved("technology,fixed_cost\ngas,1\ncoal,2\nTotal,3\n"), COSTS)
    assert costs.account.dropped == {"total row below the table": 1}


def test_a_dataframe_with_mixed_cells_and_a_named_index():
    frame = pd.DataFrame({"fixed_cost": [1, "$2"]}, index=pd.Index(["a", "b"], name="technology"))
    cleaned = read_columns(frame, COSTS)
    assert cleaned.table.to_dict("list") == {"technology": ["a", "b"], "fixed_cost": [1, 2]}
    assert cleaned.account.files == ()


@pytest.mark.parametrize("pieces", ["whole"], indirect=True)
def test_infoshare_export(saved):
    text = '"An index",""\n"","All groups"\n"2001Q1",10.5\n"2001Q2",0\n"2001Q3",..\n"2001Q4",12\n'
    cleaned = read_cpi(saved(text + '"Footnotes:"\n""\n"3 May 2002 9:00am"\n'))
    assert cleaned.table.to_dict("list") == {"quarter": ["2001Q1", "2001Q4"], "cpi": [10.5, 12]}
    assert cleaned.account.gaps == "2 quarters missing, the latest 2001Q3"


def test_tidy_cpi(saved):
    table = read_cpi(saved("quarter,cpi\n2001-q2,2\nQ1 2001,1\n2001Q2,2\n")).table
    assert table.to_dict("list") == {"quarter": ["2001Q1", "2001Q2"], "cpi": [1, 2]}
    with pytest.raises(InputError, match="line 3: 2001Q1 has conflicting values"):
        read_cpi(saved("quarter,cpi\n2001Q1,1\n2001Q1,2\n"))
    with pytest.raises(InputError, match="'2001Q5' is not a quarter"):
        read_cpi(saved("quarter,cpi\n2001Q5,1\n"))


@pytest.mark.parametrize("units", ["$,MW", "$,-", ",-"])
def test_units_under_a_table_of_numbers(saved, units):
    cleaned = read_columns(
        saved(f"price,mw\n{units}\n5,100\n"), {"price": "number", "mw": "number"}
    )
    assert cleaned.table.to_dict("list") == {"price": [5], "mw": [100]}
    assert cleaned.account.dropped == {"units under the header": 1}


@pytest.mark.parametrize("pieces", ["whole"], indirect=True)
@pytest.mark.parametrize("foot", ["```", "Source: the regulator"])
def test_a_line_under_a_table_with_one_required_column_is_no_row(saved, foot):
    path = saved("```csv", "auction,gas", "Jan-24,3", "Feb-24,4", foot)
    cleaned = read_columns(path, {"auction": "auction"}, {"gas": "number"})
    assert cleaned.table.to_numpy().tolist() == [["2024-01", 3], ["2024-02", 4]]


UNIT_COSTS = {"unit": "text", "auction": "auction", "cost": "EUR/MWh", "heat_rate": "number"}


def test_a_table_may_have_either_of_two_columns(saved):
    def read(*lines):
        return read_columns(saved(*lines), {}, UNIT_COSTS, one_of=["cost", "heat_rate"]).table

    both = read("Costs", "unit,auction,cost,heat_rate", "A,Jan-24,31,", "B,,,7")
    assert both.fillna(0).to_numpy().tolist() == [["A", "2024-01", 31, 0], ["B", "", 0, 7]]
    assert read("unit,heat_rate", "B,7")["heat_rate"].tolist() == [7]
    with pytest.raises(InputError, match="cost or heat_rate"):
        read("unit,size", "B,7")


def test_another_currency_is_refused_on_request(saved):
    def read(header):
        return read_columns(saved(header, "31"), {"cost": "EUR/MWh"}, same_currency=True).table

    assert read("cost (€/MWh)")["cost"].tolist() == [31]
    with pytest.raises(InputError, match="GBP/MWh, but the other inputs are in EUR/MWh"):
        read("cost (GBP/MWh)")


def test_marks_of_no_value_are_no_categories(saved):
    path = saved("auction,rule,grade", "a,none,1", "b,n/a,NA", "c,.,2", "d,cap,.")
    table = read_columns(path, {"auction": "auction"}, {"rule": "text", "grade": "text"}).table
    assert table["rule"].tolist() == ["none", "", "", "cap"]
    assert table["grade"].tolist() == ["1", "", "2", ""]


@pytest.mark.parametrize("header", ["storage_hours", "Storage hours (h)", "Storage hours [hours]"])
def test_hours_may_name_their_unit(saved, header):
    path = saved(f"name,{header}", "battery,4")
    table = read_columns(path, {"name": "text", "storage_hours": "hours"}).table
    assert table["storage_hours"].tolist() == [4]
