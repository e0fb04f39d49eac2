"""NYISO's archives and result pages, and EIA's yearly files."""

import json

import pytest

from peakload.clean import read_prices
from peakload.errors import FetchError

EIA = "/electricity/wholesalemarkets/csv/pjm_lmp_rt_hr_zones"
TABLE = "January 2024 Spot Offers\nMonth_name,ID,Price,MW,Location\nJanuary, 71, .00, 5.5, 3\n"


@pytest.mark.parametrize(
    ("dataset", "kind"), [("capacity-offers", "icapbids"), ("energy-bids", "genbids")]
)
def test_archives_are_kept_whole_and_late_months_are_named(publisher, fetch, folder, dataset, kind):
    body = publisher.add_archive(kind, 202501, {"a_spot.csv": TABLE, "readme.txt": "Masked"})
    fetched = fetch(f"nyiso {dataset}", "2025-01-20", "2025")
    assert folder.visible() == {f"nyiso/{dataset}/20250101biddata_{kind}_csv.zip": body}
    assert fetched.warnings[0] == (
        f"nyiso {dataset}, 2025-02 to 2025-06: not published (the publisher has no such file)."
    )
    assert "2025-06-17 to 2025-12-31: not published" in fetched.warnings[1]
    assert len(publisher.requests) == 6


def test_an_archive_that_lacks_days_or_tables_says_so(publisher, fetch):
    publisher.add_archive("pal", 202402, {f"202402{day:02}pal.csv": TABLE for day in range(1, 11)})
    publisher.add_archive("icapbids", 202402, {"a_obligation.csv": TABLE, "a_spot.csv": ""})
    assert fetch("nyiso load", "2024-02").warnings == ("nyiso load, 2024-02: holds 10 of 29 days.",)
    assert 'no rows in "a_spot.csv"' in fetch("nyiso capacity-offers", "2024-02").warnings[0]


@pytest.mark.parametrize(("hours", "warnings"), [(8784, 0), (8783, 1)])
def test_an_eia_year_with_missing_hours_says_so(publisher, fetch, hours, warnings):
    head = "Hourly prices,,\nPJM\nSource: EIA\nUTC Timestamp (Interval Ending),Hour,PJM Total LMP\n"
    body = head + "".join(f"2024,{hour},30.5\n" for hour in range(hours)) + "\n"
    publisher.files[f"{EIA}_2024.csv"] = body.encode()
    expected = ("eia prices, 2024: holds 8,783 of 8,784 hours.",)
    assert fetch("eia prices", "2024-05").warnings == expected[:warnings]


def test_eia_files_end_in_june_2025(publisher, fetch, waits):
    waits.append(500 * 86400)
    hours = 181 * 24 - 1
    body = "UTC Timestamp (Interval Ending),Hour,PJM Total LMP\n" + "2025,1,30.5\n" * hours
    publisher.files[f"{EIA}_2025.csv"] = body.encode()
    assert fetch("eia prices", "2025", "2026").warnings == (
        "eia prices, 2025-07 to 2026-12: not published (the dataset covers 2020-09 to 2025-06, "
        "with gaps).",
    )
    assert len(publisher.requests) == 1


def test_eias_redirect_to_a_web_page_means_not_published(publisher, fetch):
    publisher.files[f"{EIA}_2023.csv"] = b"Time,Hour,PJM Total LMP\n2023,1,30.5\n"
    publisher.files["/missing.php"] = b"<!DOCTYPE html><html><body>Sorry!</body></html>"
    publisher.fail("_2024", publisher.Answer(status=302, headers={"Location": "/missing.php"}))
    assert fetch("eia prices", "2023", "2024").table["status"].tolist() == ["new", "not published"]
    assert len(publisher.asked("_2024")) == 1


def test_zonal_prices_are_fetched_and_read(publisher, fetch, folder):
    for dataset, stem, price in (("day-ahead", "damlbmp", 25), ("real-time", "rtlbmp", 35)):
        text = f"Time Stamp,Name,PTID,LBMP ($/MWHr)\n02/13/2024 00:00,WEST,1,{price}\n"
        archive = publisher.zipped({f"20240213{stem}_zone.csv": text})
        publisher.files[f"/public/csv/{stem}/20240201{stem}_zone_csv.zip"] = archive
        assert "holds 1 of 29 days" in fetch(f"nyiso {dataset}-prices", "2024-02").warnings[0]
        assert read_prices(folder.path).table["price"].tolist() == [price]


@pytest.mark.parametrize("auction", ["spot", "monthly"])
def test_results_are_found_through_their_season(publisher, fetch, folder, auction):
    for month in ("10/2024", "11/2024"):
        publisher.add_result(auction, month)
    fetched = fetch(f"nyiso {auction}-results", "2024-10", "2024-12")
    names = [f"nyiso/{auction}-results/{auction}_2024-{month}.html" for month in (10, 11)]
    assert list(folder.visible()) == names
    assert fetched.table["status"].tolist() == ["new", "new", "not published"]


def test_a_strip_result_covers_its_season(publisher, fetch, folder):
    publisher.add_result("strip", "11/2023")
    assert fetch("nyiso strip-results", "2024-02").warnings == ()
    [record] = folder.manifest()["files"]
    assert (record["start"], record["end"]) == ("2023-11-01", "2024-04-30")
    assert "month" not in publisher.requests[-1].query


@pytest.mark.parametrize(
    ("part", "change", "words"),
    [
        ("spot_detail", lambda page: page.replace(b"10/2024", b"09/2024"), "auction of 09/2024"),
        ("spot_detail", lambda page: page[:-40], "short body"),
        ("spot_detail", lambda page: b"<html>Please log in</html>", "error page"),
        ("spot_detail", lambda page: b"", "empty reply"),
        ("seasons", lambda page: page[:-40], "short body"),
        ("seasons", lambda page: b"<html>Please log in</html>", "error page"),
        ("seasons", lambda page: b'{"rows": []}', "empty reply"),
        (
            "seasons",
            lambda page: json.dumps({"total": 46, "rows": json.loads(page)["rows"][:2]}),
            "holds 2 of 46 capability periods",
        ),
    ],
)
def test_a_wrong_page_is_not_stored(publisher, fetch, folder, part, change, words):
    publisher.add_result("spot", "10/2024")
    publisher.fail(part, lambda true: publisher.Answer(change(true.body)))
    with pytest.raises(FetchError, match=words):
        fetch("nyiso spot-results", "2024-10")
    assert folder.visible() == {}


def test_real_pages_are_told_apart(publisher, fetch, folder, real_data, waits):
    waits.append(500 * 86400)
    pages = {
        "seasons": "seasons_excerpt.json",
        "10/2026": "spot_2026_10.html",
        "11/2026": "spot_2026_11_not_posted.html",
        "monthly_detail": "monthly_2026_06.html",
        "strip_detail": "strip_summer_2026.html",
    }
    for part, name in pages.items():
        publisher.fail(part, publisher.Answer((real_data / "nyiso" / name).read_bytes()))
    spot = fetch("nyiso spot-results", "2026-10", "2026-11")
    assert spot.table["status"].tolist() == ["new", "not published"]
    assert [each.query["seasonId"] for each in publisher.asked("spot")] == ["705094", "705521"]
    fetch("nyiso monthly-results", "2026-06")
    fetch("nyiso strip-results", "2026-06")
    assert len(folder.visible()) == 3


@pytest.mark.parametrize(
    ("dataset", "name"),
    [
        ("load", "pal/20191201pal_csv.zip"),
        ("energy-bids", "biddata/20191201biddata_genbids_csv.zip"),
    ],
)
def test_real_archives_pass(publisher, fetch, folder, real_data, dataset, name):
    body = (real_data / "nyiso" / name.partition("/")[2]).read_bytes()
    publisher.files[f"/public/csv/{name}"] = body
    assert fetch(f"nyiso {dataset}", "2019-12").warnings == ()
    assert list(folder.visible().values()) == [body]


def test_eia_930_comes_in_half_years_and_counts_only_pjms_hours(publisher, fetch):
    head = '"Balancing Authority","UTC Time at End of Hour","Demand (MW)"\n'
    for name, hours in (("2023_Jul_Dec", 184 * 24 + 1), ("2024_Jan_Jun", 100)):
        body = head + "MISO,x,7\n" * 5000 + 'PJM,x,"90,000"\n' * hours
        path = f"/electricity/gridmonitor/sixMonthFiles/EIA930_BALANCE_{name}.csv"
        publisher.files[path] = body.encode()
    fetched = fetch("eia current-load", "2023-12", "2024-01")
    assert fetched.table["status"].tolist() == ["new", "new"]
    assert fetched.warnings == (
        "eia current-load, 2024-01 to 2024-06: holds 100 of 4,367 hours of PJM.",
    )
