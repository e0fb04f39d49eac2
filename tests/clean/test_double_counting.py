"""Nothing is counted twice, and conflicting values are reported."""

import numpy as np
import pandas as pd
import pytest

from peakload.clean import ReadOptions, find_tables, read_load, read_prices
from peakload.errors import InputError

LMP = "datetime_beginning_utc,pnode_name,total_lmp_{},row_is_current\n"
AREAS = "datetime_beginning_utc,load_area,mw,is_verified\n"
NZ = "TradingDate,TradingPeriod,PointOfConnection,DollarsPerMegawattHour\n"
ONE, TWO = "1/15/2024 5:00:00 AM", "1/15/2024 6:00:00 AM"


@pytest.fixture
def folder(tmp_path):
    def holding(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return tmp_path

    return holding


def tidy(prices):
    times = pd.date_range("2024-01-01", periods=len(prices), freq="h", tz="UTC")
    return pd.DataFrame({"time_utc": times, "price": prices}).to_csv(index=False)


def test_superseded_rows_and_zones_beside_the_aggregate(folder):
    rows = f"{ONE},PJM-RTO,99,False\n{ONE},PJM-RTO,20,True\n{ONE},DOM,30,True\n{ONE},PECO,34,TRUE\n"
    source = folder({"a.csv": LMP.format("rt") + rows})
    cleaned = read_prices(source)
    assert cleaned.table["price"].tolist() == [20]
    assert cleaned.account.dropped == {"part of the market's total": 2, "superseded version": 1}
    assert read_prices(source, nodes=["dom", "PECO"]).table["price"].tolist() == [32]
    with pytest.raises(InputError, match=r"no node 'PEC0'.*nearest are PECO"):
        read_prices(source, nodes=["PEC0"])


def test_a_total_among_its_parts(folder):
    rows = f"{ONE},DOM,30,True\n{ONE},RTO,100,False\n{ONE},CE,70,True\n"
    source = folder({"a.csv": AREAS + rows})
    assert read_load(source).table["load_mw"].tolist() == [100]
    assert read_load(source, by_node=True).table["load_mw"].tolist() == [70, 30]
    assert read_load(source, exclude=["RTO", "CE"]).table["load_mw"].tolist() == [30]
    without = read_load(source, exclude=["DOM", "ABSENT"])
    assert without.table["load_mw"].tolist() == [70]
    assert without.account.nodes == ("CE", "DOM", "RTO")


def test_a_total_is_kept_when_only_some_parts_are_there(folder):
    source = folder({"a.csv": AREAS + f"{ONE},DOM,30,True\n{ONE},RTO,100,True\n"})
    cleaned = read_load(source, by_node=True)
    assert "do not add it" in cleaned.account.notes[0]
    assert read_load(cleaned.table).table["load_mw"].tolist() == [100]


@pytest.mark.parametrize("seed", range(3))
def test_any_overlap_of_files_gives_the_sum_of_the_distinct_rows(folder, seed):
    rng = np.random.default_rng(seed)
    times = pd.date_range("2024-01-01", periods=40, freq="h", tz="UTC")
    rows = pd.MultiIndex.from_product([times, list("ABCDEFGHIJKL")], names=["time_utc", "node"])
    rows = rows.to_frame(index=False).assign(load_mw=rng.uniform(0, 99, len(rows)))
    picks = [rows.sample(size, replace=True, random_state=rng) for size in (300, 200, 40, 5)]
    cleaned = read_load(folder({f"{n}.csv": p.to_csv(index=False) for n, p in enumerate(picks)}))
    distinct = pd.concat(picks).drop_duplicates()
    expected = distinct.groupby("time_utc")["load_mw"].sum()
    np.testing.assert_allclose(cleaned.table["load_mw"], expected, rtol=1e-13)
    assert cleaned.account.dropped == {"repeat of a row already read": 545 - len(distinct)}


def test_a_revised_value_is_reported_and_the_last_file_wins(folder):
    cleaned = read_prices(folder({"a.csv": tidy([1, 2]), "b.csv": tidy([1, 2.01, 3])}))
    assert cleaned.table["price"].tolist() == [1, 2.01, 3]
    assert cleaned.account.dropped["conflicts with another file"] == 1
    assert (
        "a.csv, line 3, 2024-01-01 01:00 UTC has conflicting values" in cleaned.account.warnings[0]
    )


def test_files_that_mostly_disagree_are_different_series(folder):
    with pytest.raises(InputError, match="different series"):
        read_prices(folder({"a.csv": tidy([1] * 48), "b.csv": tidy([2] * 48)}))


def test_a_conflict_inside_one_file_is_refused(folder):
    with pytest.raises(InputError, match=r"line 3.*conflicting values, 1 and 2.*columns=.'node'"):
        read_prices(folder({"a.csv": "time_utc,hub,price\n2024-01-01,A,1\n2024-01-01,B,2\n"}))


@pytest.mark.parametrize("interim", ["0_I.csv", "z_I.csv", "z_incomplete.csv"])
def test_interim_files_give_way_to_final_ones(folder, interim):
    files = {
        interim: NZ + "2024-01-15,1,AAA0111,90\n2024-01-15,2,AAA0111,91\n",
        "final.csv": NZ + "2024-01-15,1,AAA0111,10\n",
    }
    cleaned = read_prices(folder(files))
    assert cleaned.table["price"].tolist() == [10, 91]
    assert cleaned.account.dropped == {"superseded by a final value": 1}


def test_unverified_load_is_used_only_until_it_is_verified(folder):
    files = {
        "a.csv": AREAS + f"{ONE},RTO,100,True\n",
        "b.csv": AREAS + f"{ONE},RTO,90,False\n{TWO},RTO,95,False\n",
    }
    assert read_load(folder(files)).table["load_mw"].tolist() == [100, 95]


def test_a_renamed_header_and_another_layout_give_one_series(folder):
    files = {
        "old.csv": "Trading_date,Trading_period,Node,Price\n2024-01-15,1,AAA0111,1\n",
        "new.csv": NZ + "2024-01-15,2,aaa0111,2\n",
        "own.csv": "time_utc,price\n2024-01-14T12:00Z,3\n",
    }
    cleaned = read_prices(folder(files))
    assert cleaned.table["price"].tolist() == [1, 2, 3]
    assert (cleaned.account.nodes, cleaned.account.gaps) == (("AAA0111",), "")


def test_a_file_that_nearly_has_a_known_layout_is_not_passed_over(folder):
    changed = NZ.replace("DollarsPerMegawattHour", "Cost") + "2024-02-15,1,AAA0111,2\n"
    source = folder({"a.csv": NZ + "2024-01-15,1,AAA0111,1\n", "b.csv": changed})
    with pytest.raises(InputError, match=r"b\.csv.*columns=.*price"):
        read_prices(source)
    assert len(read_prices(source, reading=ReadOptions(columns={"price": "Cost"})).table) == 2


@pytest.fixture
def downloads(folder):
    return folder(
        {
            "pjm/rt.csv": LMP.format("rt") + f"{ONE},PJM-RTO,20,True\n",
            "pjm/da.csv": LMP.format("da") + f"{ONE},PJM-RTO,25,True\n{TWO},PJM-RTO,26,True\n",
            "pjm/load.csv": AREAS + f"{ONE},RTO,100,True\n",
            "nz/prices.csv": NZ + "2024-01-15,1,AAA0111,90\n",
            "nz/.prices.csv.part": NZ + "2024-01-15,2,AAA0111,9",
            ".revisions/prices.csv": NZ + "2024-01-15,3,AAA0111,80\n",
            "manifest.json": '{"version": 1}',
            "README.md": "Downloads",
        }
    )


def test_markets_and_series_are_never_mixed(downloads):
    def prices(**options):
        return read_prices(downloads, reading=ReadOptions(**options)).table["price"].tolist()

    with pytest.raises(InputError, match=r"market=.nz"):
        prices()
    assert prices(market="nz") == [90]
    assert prices(market="pjm") == [20]
    assert prices(market="pjm", day_ahead=True) == [25, 26]
    with pytest.raises(InputError, match="no day-ahead prices"):
        prices(market="nz", day_ahead=True)
    with pytest.raises(InputError, match="no prices of nyiso"):
        prices(market="nyiso")
    assert "day-ahead" in read_prices(downloads / "pjm/da.csv").account.notes[0]


def test_find_tables(downloads):
    assert {kind: len(paths) for kind, paths in find_tables(downloads).items()} == {
        "prices": 3,
        "load": 1,
    }
    assert find_tables(downloads, market="nz") == {"prices": [downloads / "nz/prices.csv"]}
    assert find_tables(downloads, market="nyiso") == {}


def test_a_file_of_another_kind_says_what_it_holds(downloads):
    with pytest.raises(InputError, match=r"holds no prices, only load \(PJM"):
        read_prices(downloads / "pjm/load.csv")
