"""A file of which every row is left out is refused alone, and counted beside a useful one."""

import pandas as pd
import pytest

from peakload.clean import read_load, read_offers, read_prices, read_supply
from peakload.errors import InputError

OFFERS = (
    "TradingDate,TradingPeriod,ParticipantCode,PointOfConnection,Unit,ProductType,ProductClass,"
    "IsLatestYesNo,Tranche,Megawatts,DollarsPerMegawattHour\n"
    "2024-04-08,1,HYDR,AAA2201,AAA0,Energy,Injection,Y,1,100,10\n"
)
EXPORT = (
    "POC,Nwk_Code,Generation_Type,Trader,Unit_Measure,Flow_Direction,Status,Trading_Date,"
    + ",".join(f"TP{number}" for number in range(1, 51))
    + "\nAAA0111,NETW,GN,TPNZ,kWh,X,F,2024-04-08,"
    + "500," * 48
    + ",\n"
)
LMPS = (
    "datetime_beginning_utc,pnode_name,total_lmp_da,row_is_current\n"
    "4/8/2024 5:00:00 AM,PJM-RTO,21.5,True\n"
)
STEPS = (
    "bid_datetime_beginning_utc,unit_code,bid_slope_flag,mw1,bid1\n"
    "4/8/2024 5:00:00 AM,AAA,False,100,10\n"
)
CASES = {
    "reserves": (read_offers, OFFERS, "Energy", "Reserve", "not an offer of energy"),
    "old offers": (read_offers, OFFERS, ",Y,", ",N,", "superseded version"),
    "nothing offered": (read_offers, OFFERS, ",100,", ",0,", "no MW available"),
    "imports": (read_load, EXPORT, ",X,", ",I,", "flow into the grid"),
    "no readings": (read_load, EXPORT, "500", "", "no value"),
    "old prices": (read_prices, LMPS, "True", "False", "superseded version"),
    "no prices": (read_prices, LMPS, "21.5", "", "no value"),
    "no steps": (read_supply, STEPS, ",100,10", ",,", "no offer curve"),
}
each_case = pytest.mark.parametrize(
    ("read", "text", "old", "new", "reason"), CASES.values(), ids=CASES
)


@each_case
def test_alone_the_message_says_why(tmp_path, read, text, old, new, reason):
    (tmp_path / "idle.csv").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=f"left out: 1 {reason}"):
        read(tmp_path)


@each_case
@pytest.mark.parametrize("name", ["a.csv", "z.csv"])
def test_beside_another_file_it_changes_nothing(tmp_path, name, read, text, old, new, reason):
    (tmp_path / "useful.csv").write_text(text)
    expected = read(tmp_path).table
    idle = text.replace(old, new).replace("2024", "2023")
    (tmp_path / name).write_text(idle)
    both = read(tmp_path)
    pd.testing.assert_frame_equal(both.table, expected)
    assert both.account.dropped == {reason: 1}
