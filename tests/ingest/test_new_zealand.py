"""The Authority's store: listings, and finals in place of interim and incomplete files."""

import gzip
from itertools import count

import pytest

from peakload.errors import FetchError
from peakload.ingest import limits

FOLDER = "/publicdata/Datasets/Wholesale/DispatchAndPricing/FinalEnergyPrices"


def table(price):
    return f"TradingDate,TradingPeriod,PointOfConnection,Price\n2025-02-01,1,AAA0111,{price}\n"


@pytest.fixture
def publish(publisher):
    """Make these the only price files: ``202501``, ``202502_incomplete``, ``20250201_I``."""

    def replace_all(*stamps):
        publisher.files.clear()
        for stamp in map(str, stamps):
            date, mark, suffix = stamp.partition("_")
            publisher.add_blob(f"{date}_FinalEnergyPrices{mark}{suffix}.csv", table(len(stamp)))

    return replace_all


def stamps_in(folder):
    names = (path.removeprefix("nz/prices/") for path in folder.visible())
    return [name.replace("_FinalEnergyPrices", "").removesuffix(".csv") for name in names]


def test_the_listing_is_followed_to_its_end(publisher, publish, fetch, folder):
    publish(*range(202401, 202413))
    fetched = fetch("nz prices", "2024-11", "2025-01")
    assert stamps_in(folder) == ["202411", "202412"]
    assert len(publisher.asked("'list'")) == 4
    assert fetched.warnings == ("nz prices, 2025-01: not published (the publisher lists nothing).",)


def test_a_second_run_downloads_only_what_the_listing_shows_revised(
    publisher, publish, fetch, folder
):
    publish(202401, 202402)
    fetch("nz prices", "2024-01", "2024-02")
    publisher.add_blob("202402_FinalEnergyPrices.csv", table(9))
    publisher.requests.clear()
    fetched = fetch("nz prices", "2024-01", "2024-02")
    assert fetched.table["status"].tolist() == ["unchanged", "revised"]
    assert len(publisher.asked(".csv")) == 1
    assert folder.revisions() == [table(6).encode()]


def test_no_day_is_ever_held_twice_as_a_month_becomes_final(publish, fetch, folder):
    def after(*stamps):
        publish(*stamps)
        return fetch("nz prices", "2025-02").warnings

    warnings = after(20250201, "20250201_I", "20250202_I")
    assert stamps_in(folder) == ["20250201", "20250202_I"]
    assert warnings[0] == "nz prices, 2025-02-02: interim, not final."
    assert "2025-02-03 to 2025-02-28: not published" in warnings[1]

    after(20250201, 20250202)
    assert stamps_in(folder) == ["20250201", "20250202"]

    warnings = after(20250201, 20250202, "202502_incomplete")
    assert stamps_in(folder) == ["202502_incomplete"]
    assert warnings == ("nz prices, 2025-02: marked incomplete by the publisher.",)

    days = range(20250201, 20250229)
    assert after(*days, "202502_incomplete") == ()
    assert stamps_in(folder) == [str(day) for day in days]

    assert after(*days, "202502_incomplete", 202502) == ()
    assert stamps_in(folder) == ["202502"]
    assert len(folder.revisions()) == 1 + 2 + 1 + 28


@pytest.mark.parametrize(
    ("held", "listed"),
    [
        (range(20250201, 20250229), ["202502_incomplete"]),
        ([202502], [20250201]),
        ([20250201], ["20250201_I"]),
    ],
)
def test_final_files_do_not_give_way_to_lesser_ones(publish, fetch, folder, held, listed):
    publish(*held)
    fetch("nz prices", "2025-02")
    publish(*listed)
    fetch("nz prices", "2025-02")
    assert stamps_in(folder) == [str(stamp) for stamp in held]


def test_offers_come_by_the_day_across_years(publisher, fetch, folder):
    for day in (20231230, 20231231, 20240101, 20240102):
        publisher.add_blob(f"{day}_Offers.csv", table(1))
    fetch("nz offers", "2023-12-31", "2024-01-01")
    assert list(folder.visible()) == [f"nz/offers/{day}_Offers.csv" for day in (20231231, 20240101)]


def test_a_listed_name_cannot_choose_where_it_is_written(publisher, publish, fetch, tmp_path):
    publish(202401)
    for name in (
        "../../../../../202402_FinalEnergyPrices.csv",
        "ByMonth/..\\..\\..\\202402_FinalEnergyPrices.csv",
        "ByMonth/202402_FinalEnergyPrices.csv/../../../../x.csv",
        f"/{tmp_path}/202402_FinalEnergyPrices.csv",
        "ByMonth/202413_FinalEnergyPrices.csv",
        "ByMonth",
    ):
        publisher.files[f"{FOLDER}/{name}"] = table(1).encode()
    fetch("nz prices", "2024")
    assert [file.name for file in tmp_path.rglob("*.csv")] == ["202401_FinalEnergyPrices.csv"]
    assert len([each for each in publisher.requests if each.path != "/publicdata"]) == 1


def test_a_file_shorter_than_listed_is_not_stored(publisher, fetch, folder):
    publisher.add_blob("202401_Grid_export.csv", table(1) + "2025-02-01,2,AAA0111,1\n")
    publisher.fail("export.csv", publisher.Answer(table(1)))
    with pytest.raises(FetchError, match=r"short body .* of the 96 listed"):
        fetch("nz grid-export", "2024-01")
    assert folder.visible() == {}


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        (lambda body: body[:-30], 200, "short body"),
        (lambda body: b"<Error><Code>ServerBusy</Code></Error>", 200, "throttled"),
        (lambda body: b"<html>Moved</html>", 200, "error page"),
        (lambda body: b"", 404, "refused"),
        (lambda body: body.replace(b"<NextMarker>", b"<NextMarker>/"), 200, "earlier page"),
    ],
)
def test_a_bad_listing_is_not_taken_for_an_empty_one(
    publisher, publish, fetch, change, status, words
):
    publish(202401)
    publisher.fail("'list'", lambda true: publisher.Answer(change(true.body), status))
    with pytest.raises(FetchError, match=words):
        fetch("nz prices", "2024-01")


def test_an_endless_listing_stops_at_the_page_limit(publisher, fetch):
    page, markers = "<EnumerationResults><NextMarker>{}</NextMarker></EnumerationResults>", count()
    publisher.fail("'list'", lambda _: publisher.Answer(page.format(next(markers))))
    with pytest.raises(FetchError, match="limit of 100 pages"):
        fetch("nz prices", "2024-01")
    assert len(publisher.requests) == limits.MAX_PAGES


def test_real_files_pass(publisher, fetch, folder, real_data):
    layouts = real_data / "nz" / "layouts"
    export = gzip.decompress((layouts / "201512_Grid_export.csv.gz").read_bytes()).decode()
    publisher.add_blob("201512_Grid_export.csv", export)
    publisher.add_blob("20240609_Offers.csv", (layouts / "20260609_Offers_excerpt.csv").read_text())
    fetch("nz grid-export", "2015-12")
    fetch("nz offers", "2024-06-09")
    assert list(folder.visible().values()) == list(publisher.files.values())
