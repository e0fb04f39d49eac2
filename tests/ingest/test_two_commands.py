"""From each publisher to an analysis: ``fetch``, then one command on the fetched folder.

The files are simulated, in the publishers' layouts, from markets whose answers are known.
"""

import numpy as np
import pandas as pd
import pytest

from peakload.clean import (
    ReadOptions,
    read_curves,
    read_load,
    read_offers,
    read_prices,
    read_supply,
)
from peakload.solve.auction import AuctionMarket

SPOT_PRICES = {"2024-05": 8, "2024-06": 9, "2024-07": 10}
# In unforced terms, with the 10,000 MW that the result pages imply: D(p) = 11,800 - 100 p.
CURVE_PARAMETERS = (
    "capability_year,season,locality,reference_price,max_price,zero_crossing,derating\n"
    "2024-2025,summer,NYC,17.1,28.5,118%,5%\n"
)
NZ_PERIODS = dict.fromkeys(pd.date_range("2024-03-01", "2024-04-30").date, 48)
NZ_PERIODS[pd.Timestamp("2024-04-07").date()] = 50


def publish_new_york(publisher):
    """Bidder 73 sets New York City's price. Location 1 is somewhere else."""
    header = "Month_name,Masked Bidder ID,Price,MW,Masked Location ID\n"
    for label, price in SPOT_PRICES.items():
        month, stem = pd.Period(label), label.replace("-", "")
        offers = [(71, 0, 1500, 3), (72, 2, 1000, 3), (73, price, 2500, 3), (74, 1, 9000, 1)]
        name, title = month.strftime("%B"), month.strftime("%B %Y")
        rows = "".join(f"{name:9}, {a:8}, {b:7.2f}, {c:8.1f}, {d:3}\n" for a, b, c, d in offers)
        monthly = f"{title} Monthly Bids\n{header}{rows}\n{title} Monthly Offers\n{header}{rows}"
        members = {"spot": f"{title} Spot Offers\n{header}{rows}", "obligation": monthly}
        members = {f"{stem}01biddata_icapbids_{kind}.csv": text for kind, text in members.items()}
        publisher.add_archive("icapbids", stem, members)

        excess = 1800 - 100 * price
        cells = {
            "Awarded Deficiency (MW)": "3,000.0",
            "Awarded Excess (MW)": f"{excess:,.3f}",
            "% Excess Above Requirement": f"{excess / 100:.2f}",
            "Price ($/kW-M)": f"${price:.2f}",
            "Total Awarded (MW)": f"{3000 + excess:,.3f}",
        }
        page = "".join(f"<tr><td>{key}</td><td>{cell}</td></tr>" for key, cell in cells.items())
        publisher.add_result("spot", month.strftime("%m/%Y"), f"<tr><td>NYC</td></tr>{page}")


def pjm_load(hour):
    return round(90_000 + 20_000 * np.sin(hour * np.pi / 12) + 15_000 * np.sin(hour / 700))


def pjm_price(hour):
    return pjm_load(hour) / 2000


def publish_pjm(publisher):
    """Totals sit among their parts, and each day has a superseded price."""

    def areas(hour):
        parts = {"AE": 2000, "DOM": pjm_load(hour) - 2000, "RTO": pjm_load(hour)}
        return [
            {"zone": area, "load_area": area, "mw": mw, "is_verified": True}
            for area, mw in parts.items()
        ]

    def nodes(hour):
        rows = [(1, "PJM-RTO", pjm_price(hour), True), (51291, "AECO", 5, True)]
        rows += [(1, "PJM-RTO", 999, False)] * (hour % 24 == 0)
        names = ("pnode_id", "pnode_name", "total_lmp_rt", "row_is_current")
        return [dict(zip(names, row, strict=True)) for row in rows]

    def units(_):
        return [
            {"unit_code": f"U{n}==", "bid_slope_flag": False}
            | {"mw1": 25_000, "mw2": 40_000, "mw3": ""}
            | {"bid1": 20 * n, "bid2": 20 * n + 10, "bid3": "", "avg_ecomax": 40_000}
            for n in (1, 2, 3)
        ]

    publisher.add_hours("hrl_load_metered", "2023-01-01", 8760, areas)
    publisher.add_hours("rt_hrl_lmps", "2023-01-01", 8760, nodes)
    for month in range(1, 13):
        publisher.add_hours("energy_market_offers", f"2023-{month:02}-01", 7 * 24 + 1, units)


def nz_demand(period):
    return 3000 + 30 * period


def publish_new_zealand(publisher):
    """March has a final file. April has only daily prices, and its clocks go back."""
    export = "POC,Nwk_Code,Generation_Type,Trader,Unit_Measure,Flow_Direction,Status,Trading_Date,"
    export += ",".join(f"TP{period}" for period in range(1, 51)) + "\n"
    prices = "TradingDate,TradingPeriod,PointOfConnection,DollarsPerMegawattHour\n"
    files = {}
    for day, count in NZ_PERIODS.items():
        periods = range(1, count + 1)
        for node, mw in (("HAY2201", nz_demand), ("TWI2201", lambda _: 570)):
            cells = ",".join(str(500 * mw(period)) for period in periods) + "," * (50 - count)
            row = f"{node},NETW,GN,TPNZ,kWh,X,F,{day},{cells}\n"
            files.setdefault(f"{day:%Y%m}_Grid_export.csv", [export]).append(row)
            name = f"{day:%Y%m}" if day.month == 3 else f"{day:%Y%m%d}"
            rows = (f"{day},{period},{node},{50 + 2 * period}\n" for period in periods)
            files.setdefault(f"{name}_FinalEnergyPrices.csv", [prices]).extend(rows)
    files["20240407_Offers.csv"] = [
        "TradingDate,TradingPeriod,ParticipantCode,PointOfConnection,Unit,ProductType,"
        "ProductClass,IsLatestYesNo,Tranche,Megawatts,DollarsPerMegawattHour\n",
        *(
            f"2024-04-07,{period},{firm},HAY2201,{firm}0,Energy,Injection,{latest},1,{mw},{price}\n"
            for period in range(1, 51)
            for firm, latest, mw, price in [
                ("AAAA", "N", 9000, 1),
                ("AAAA", "Y", 3000, 10),
                ("BBBB", "Y", 1335, 80),
                ("CCCC", "Y", 2000, 150),
            ]
        ),
    ]
    publisher.blobs_per_page = 20
    for name, lines in files.items():
        publisher.add_blob(name, "".join(lines))


@pytest.fixture
def analyse(peakload, tmp_path):
    """Run an analysis, and return a reader of its tables."""

    def run(*arguments):
        peakload(*arguments, "--out", tmp_path / "out")
        return lambda name: pd.read_csv(tmp_path / "out" / "tables" / f"{name}.csv")

    return run


def test_new_york(publisher, fetch_command, folder, analyse, tmp_path):
    publish_new_york(publisher)
    (tmp_path / "curves.csv").write_text(CURVE_PARAMETERS)
    fetch_command("new-york --start 2024-05 --end 2024-08")
    curves = ("--curves", folder.path, "--curves", tmp_path / "curves.csv")
    table = analyse("auction", "--offers", folder.path, *curves, "--location", 3, "--draws", 20)
    auctions = table("auctions")
    assert dict(zip(auctions["auction"], auctions["price"], strict=True)) == SPOT_PRICES
    assert auctions["cleared_mw"].tolist() == pytest.approx([4000, 3900, 3800])
    assert set(auctions["pivotal_bidder"]) == {73}


def test_pjm(publisher, fetch_command, folder, analyse):
    publish_pjm(publisher)
    assert "Warning" not in fetch_command("pjm --start 2023").stderr
    load = [pjm_load(hour) for hour in range(8760)]
    assert read_load(folder.path).table["load_mw"].tolist() == load
    assert read_prices(folder.path).table["price"].tolist() == [mw / 2000 for mw in load]
    offered = read_supply(folder.path).table.groupby("time_utc")["mw"].sum()
    assert (len(offered), set(offered)) == (24 * 24, {120_000})

    one_scenario = ("--design", "icap", "--rtp-share", 0.1, "--growth", 0.15)
    [scenario] = analyse("entry", "--data", folder.path, *one_scenario)("scenarios").itertuples()
    assert scenario.mean_mw == pytest.approx(1.15 * np.mean(load), rel=0.03)
    incumbent_mw = (1 + scenario.lowest_margin) * scenario.max_mw - scenario.entry_mw
    assert incumbent_mw == pytest.approx(120_000)


def test_new_zealand(publisher, fetch_command, folder, analyse):
    publish_new_zealand(publisher)
    assert "Warning" not in fetch_command("new-zealand --start 2024-03 --end 2024-04").stderr
    inputs = ("--prices", folder.path, "--demand", folder.path)
    states = analyse("cournot", *inputs, "--no-deflate", "--draws", 0)("states")
    period = np.mean([period for count in NZ_PERIODS.values() for period in range(1, count + 1)])
    assert states["demand_mw"] @ states["weight"] == pytest.approx(nz_demand(period), rel=1e-3)
    assert states["price"] @ states["weight"] == pytest.approx(50 + 2 * period, rel=1e-3)


def test_new_zealand_offers_clear_by_trading_period(publisher, fetch_command, folder):
    publish_new_zealand(publisher)
    for dataset in ("offers", "grid-export"):
        fetch_command(f"nz {dataset} --start 2024-04-07")
    offers, curves = read_offers(folder.path).table, read_curves(folder.path).table
    auctions = AuctionMarket(offers=offers, curves=curves).clear()
    # With the smelter, demand passes the first two firms' 4,335 MW in period 26.
    assert auctions["price"].tolist() == [80] * 25 + [150] * 25


def test_one_folder_holds_several_markets(publisher, fetch_command, folder):
    for publish in (publish_new_york, publish_pjm, publish_new_zealand):
        publish(publisher)
    for words in ("new-york --start 2024-05", "pjm --start 2023-01", "new-zealand --start 2024-03"):
        fetch_command(words)
    for market, rows in (("pjm", 744), ("nz", 31 * 48)):
        assert len(read_prices(folder.path, reading=ReadOptions(market=market)).table) == rows
    assert len(read_offers(folder.path, location="3").table) == 3
