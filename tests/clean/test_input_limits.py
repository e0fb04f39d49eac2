"""Input past a stated limit is refused before it is held in memory."""

import gzip
import zipfile

import openpyxl
import pandas as pd
import pytest

from peakload.clean import read_prices
from peakload.clean.files import limits
from peakload.errors import InputError

HEADER, ROW = b"time_utc,price\n", b"2024-01-01T00:00:00Z,1\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "input"


def refused(path, what):
    with pytest.raises(InputError, match=f"{what}.* past the limit"):
        read_prices(path)


def test_line_length(path):
    path.write_bytes(HEADER + ROW * 5000 + b"9" * (limits.LINE_BYTES + 1) + b"\n" + ROW)
    refused(path, "length of a line")


def test_columns(path):
    path.write_bytes(HEADER.strip() + b",x" * limits.COLUMNS + b"\n" + ROW)
    refused(path, "number of columns")


def test_nesting(path):
    content = HEADER + ROW
    for _ in range(limits.ARCHIVE_DEPTH):
        content = gzip.compress(content)
    path.write_bytes(content)
    assert len(read_prices(path).table) == 1
    path.write_bytes(gzip.compress(content))
    refused(path, "nesting of archives")


def test_gzip_that_unpacks_to_gigabytes(path):
    path.write_bytes(gzip.compress(HEADER) + gzip.compress(ROW * 200_000) * 1000)
    refused(path, "unpacked size")


def test_zip_is_refused_on_the_sum_of_its_members(path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10 * len(ROW))
    with zipfile.ZipFile(path, "w") as archive:
        for name in "abcdefgh":
            archive.writestr(name, HEADER + ROW)
    refused(path, "unpacked size")


def test_members(path):
    with zipfile.ZipFile(path, "w") as archive:
        for number in range(limits.ARCHIVE_MEMBERS + 1):
            archive.writestr(str(number), b"")
    refused(path, "number of files inside")


def test_workbook_with_one_far_cell(path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD20000"] = "price", 1
    book.save(path)
    refused(path, "area")


def test_a_new_node_in_every_interval():
    times = pd.date_range("2020-01-01", periods=25_000, freq="h", tz="UTC")
    refused(pd.DataFrame({"time_utc": times, "node": range(25_000), "price": 1}), "nodes times")


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_prices(tmp_path / "absent.csv")
    (tmp_path / "loop").symlink_to(tmp_path)
    with pytest.raises(InputError, match="holds no prices"):
        read_prices(tmp_path)


def test_too_many_rows_above_the_header_name_the_limit(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text("A remark\n" * 150 + "time_utc,price\n2025-01-01,5\n")
    with pytest.raises(InputError, match="limit is 100 rows above the header"):
        read_prices(path)
