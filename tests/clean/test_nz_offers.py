"""New Zealand's offers and load make one auction for each trading period."""

import pandas as pd
import pytest

from peakload.clean import read_curves, read_offers
from peakload.errors import InputError

HEADER = (
    "TradingDate,TradingPeriod,ParticipantCode,PointOfConnection,Unit,ProductType,ProductClass,"
    "SubmissionOrder,IsLatestYesNo,Tranche,MaximumOutputMegawatts,"
    "ForecastOfGenerationPotentialMegawatts,Megawatts,DollarsPerMegawattHour\n"
)
PERIOD = [
    "HYDR,AAA2201,AAA0,Energy,Injection,1,N,1,300,,999,0",
    "HYDR,AAA2201,AAA0,Energy,Injection,2,Y,1,300,,100,10",
    "HYDR,AAA2201,AAA0,Energy,Injection,1,Y,2,300,,250,80",
    "HYDR,AAA2201,AAA0,Energy,Injection,1,Y,3,300,,0,0",
    "HYDR,AAA2201,AAA0,Reserve,Injection,1,Y,1,300,,50,1",
    "WIND,BBB0331,BBB0,Energy,Injection,9,Y,1,,12.5,60,0.01",
    "WIND,BBB0331,BBB0,Energy,Injection,1,Y,2,,0,0,0",
]


def offers_text(periods, rows=PERIOD):
    return HEADER + "".join(f"2024-04-07,{period},{row}\n" for period in periods for row in rows)


def test_latest_energy_offers_are_cut_to_what_the_plant_can_produce(tmp_path):
    (tmp_path / "offers.csv").write_text(offers_text([7]))
    offers = read_offers(tmp_path)
    assert offers.table["unit"].tolist() == ["BBB0331 BBB0", "AAA2201 AAA0", "AAA2201 AAA0"]
    assert offers.table.drop(columns="unit").to_numpy().tolist() == [
        ["2024-04-07 TP07", "WIND", 0.01, 12.5],
        ["2024-04-07 TP07", "HYDR", 10, 100],
        ["2024-04-07 TP07", "HYDR", 80, 200],
    ]
    dropped = {"superseded version": 1, "not an offer of energy": 1, "no MW available": 2}
    assert offers.account.dropped == dropped
    assert offers.locate(0)[1] == "line 7"


def test_repeats_count_once_and_a_revised_file_stands(tmp_path):
    (tmp_path / "a.csv").write_text(offers_text([1, 2, 2]))
    (tmp_path / "b.csv").write_text(offers_text([1], PERIOD[:2]))
    offers = read_offers(tmp_path)
    assert offers.table.groupby("auction")["mw"].sum().tolist() == [100, 312.5]
    assert any("conflict" in note for note in offers.account.warnings)


def test_two_latest_versions_of_a_tranche_are_refused(tmp_path):
    (tmp_path / "a.csv").write_text(offers_text([1]).replace(",N,", ",Y,"))
    with pytest.raises(InputError, match=r"line 3: .* latest twice"):
        read_offers(tmp_path)


def test_a_folder_feeds_the_auction_on_a_day_of_fifty_periods(tmp_path, peakload):
    raw, periods = tmp_path / "raw", range(1, 51)
    raw.mkdir()
    (raw / "offers.csv").write_text(offers_text(periods))
    kwh = ",".join("12500" if period < 50 else "50000" for period in periods)
    (raw / "export.csv").write_text(
        f"POC,Trading_Date,{','.join(f'TP{period}' for period in periods)}\n"
        f"CCC0331,2024-04-07,{kwh}\nDDD0331,2024-04-07,{kwh}\n"
    )
    (raw / "prices.csv").write_text(
        "TradingDate,TradingPeriod,PointOfConnection,DollarsPerMegawattHour\n"
        "2024-04-07,50,CCC0331,70\n2024-04-07,50,DDD0331,90\n"
    )
    curves = read_curves(raw, price_cap=500).table
    assert curves.iloc[-1].tolist() == ["2024-04-07 TP50", 200, 0, 500, 80]

    peakload("auction", "--offers", raw, "--curves", raw, "--out", tmp_path / "out")
    auctions = pd.read_csv(tmp_path / "out" / "tables" / "auctions.csv")
    assert auctions["price"].tolist() == [10] * 49 + [80]


def metered(header, codes, days, kwh):
    periods = ",".join(f"TP{period}" for period in range(1, 49))
    rows = "".join(f"{codes},2024-05-0{day}{f',{kwh}' * 48}\n" for day in days)
    return f"{header},Trading_Date,{periods}\n{rows}"


@pytest.mark.parametrize(
    ("generated", "exported", "demand", "warning"),
    [
        ([1, 2], [], [110, 110], None),
        ([1, 2], [1, 2], [110, 110], None),
        ([2], [1, 2], [100, 110], "grid export in 48 of 96"),
        ([], [1, 2], [100, 100], "grid export in 96 of 96"),
    ],
)
def test_demand_is_generation_or_else_grid_export(tmp_path, generated, exported, demand, warning):
    if generated:
        (tmp_path / "g.csv").write_text(metered("POC_Code,Gen_Code", "A,lake", generated, 55_000))
    if exported:
        (tmp_path / "e.csv").write_text(metered("POC", "B", exported, 50_000))
    curves = read_curves(tmp_path, price_cap=10_000)
    assert curves.table["intercept_mw"].tolist() == [mw for mw in demand for _ in range(48)]
    assert [warning in each for each in curves.account.warnings] == ([True] if warning else [])
