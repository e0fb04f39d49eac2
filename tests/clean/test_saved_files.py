"""A file as people really save it gives the same table as the clean one, or a clear message."""

import codecs
import gzip
import io
import json
import zipfile

import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_columns, read_prices
from peakload.errors import InputError, ParameterError

CLEAN = (
    "time_utc,node,price\n"
    "2024-01-13T00:00:00Z,Zürich,1234.5\n"
    "2024-01-13T01:00:00Z,Zürich,-5\n"
    "2024-01-13T02:00:00Z,Zürich,12.6\n"
)
HEADER, *ROWS = CLEAN.splitlines()
EXPECTED = pd.DataFrame(
    {
        "time_utc": pd.date_range("2024-01-13", periods=3, freq="h", tz="UTC", unit="us"),
        "price": [1234.5, -5, 12.6],
        "node": "Zürich",
    }
)


def lines(*rows):
    return "\n".join(rows) + "\n"


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def with_prices(*prices, separator=","):
    rows = (separator.join([*row.split(",")[:2], p]) for row, p in zip(ROWS, prices, strict=True))
    return lines(HEADER.replace(",", separator), *rows)


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        path = tmp_path / "prices.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_prices(path, by_node=True, reading=ReadOptions(**options))

    return from_content


SAME = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ü".encode(), b"\xfc", 1),
    "decomposed accent": CLEAN.replace("ü", "u\u0308", 1),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": with_prices("1.234,5", "-5", "12,6", separator=";"),
    "quoted decimal commas": with_prices('"1234,5"', "-5", '"12,6"'),
    "accountant's numbers": with_prices('"$1,234.50"', "(5.00)", "$12.60"),
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "quotes after spaces": lines(*('"' + r.replace(",", '", "') + '"' for r in [HEADER, *ROWS])),
    "other header": lines("TIME UTC ,Node,Price ($/MWh)", *ROWS),
    "title": "Prices, 2024 edition\n\n# exported on Monday\n" + CLEAN,
    "units": lines(HEADER, ",,$/MWh", *ROWS),
    "empty rows": lines(HEADER, ROWS[0], "", ",,", "   ", *ROWS[1:], ",,", ""),
    "comment": lines(HEADER, ROWS[0], "# checked", *ROWS[1:]),
    "notes": CLEAN + "\nSource: an exchange, its members, and others, with thanks\nProvisional\n",
    "total": CLEAN + "Total,,1242.1\n",
    "files joined end to end": lines(HEADER, ROWS[0], "\ufeff" + HEADER, *ROWS[1:]),
    "newest first": lines(HEADER, *ROWS[::-1]),
    "other columns": lines(f",{HEADER},remark", *(f'7,{row},"a\nb"' for row in ROWS)),
    "day first": CLEAN.replace("2024-01-13T", "13/01/2024 ").replace("Z,", ","),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in a zip": zipped(inner=gzip.compress(CLEAN.encode()), README="Prices"),
    "zip in a zip": zipped(inner=zipped(a=lines(HEADER, ROWS[0]), b=lines(HEADER, *ROWS[1:]))),
    "JSON": json.dumps(pd.read_csv(io.StringIO(CLEAN)).to_dict("records")),
    "Parquet": EXPECTED.to_parquet(),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_gives_the_same_table_and_counts_every_row(read, content):
    cleaned = read(content)
    pd.testing.assert_frame_equal(cleaned.table, EXPECTED)
    assert cleaned.account.rows_kept == 3
    assert cleaned.account.rows_read == 3 + sum(cleaned.account.dropped.values())


REFUSED = {
    "word": (with_prices("1", "about 5", "2"), "line 3, column 'price': 'about 5' is not a number"),
    "word in the last row": (with_prices("1", "2", "#DIV/0!"), "line 4, column 'price'"),
    "infinity": (with_prices("1", "inf", "2"), "too large"),
    "two decimal marks": (with_prices("1,5", "2.5", "3", separator=";"), "the same way"),
    "thousand or one": (with_prices("1.234", "5", "6", separator=";"), "decimal="),
    "bare thousands comma": (with_prices("1,234.5", "5", "6"), "line 2: the row has 4 cells"),
    "day or month": (CLEAN.replace("2024-01-13T", "03/01/2024 "), "date_order="),
    "half converted": ("time_utc,price\n2024-12-01,1\n1/13/2024,2\n", "line 2.*swapped"),
    "no node": (CLEAN.replace("Zürich,-5", ",-5"), "line 3, column 'node'"),
    "no such day": (CLEAN.replace("01-13T01", "02-30T01"), "line 3, column 'time_utc'"),
    "no zone": (CLEAN.replace("time_utc", "time").replace("Z,", ","), "timezone="),
    "another script": (CLEAN.replace("Zürich", "Москва").encode("cp1251"), "encoding="),
    "other unit": (lines(HEADER, ",,$/MMBtu", *ROWS), "cannot be converted to"),
    "open quote": (lines(HEADER, ROWS[0].replace(",1", ',"1'), *ROWS[1:]), "never closed"),
    "cut short": ("time_utc,price,node\n2024-01-13,10,A\n2024-01-14,1", "middle of a row"),
    "two price columns": ("time_utc,price,price\n2024-01-13,1,2\n", "two columns are headed"),
    "unknown header": ("when,cost\n2024-01-13,1\n", "'when, cost'.*columns="),
    "header only": (HEADER, "has no rows"),
    "empty": ("", "is empty"),
    "picture": (b"\x89PNG\r\n\x1a\n" + bytes(100), "holds no table"),
    "error page": ("<html><body>Service unavailable</body></html>", "web page"),
    "half a gzip": (gzip.compress(CLEAN.encode())[:40], "damaged"),
    "half a zip": (zipped(a=CLEAN)[:60], "damaged"),
    "half a Parquet file": (EXPECTED.to_parquet()[:200], "Parquet file cannot be read"),
    "half a JSON file": (SAME["JSON"][:-20], "damaged"),
}


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_says_what_is_wrong(read, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read(content)
    assert "prices.dat" in caught.value.file
    assert caught.value.remedy


def test_each_flag_settles_what_its_message_says(read):
    thousand = REFUSED["thousand or one"][0]
    assert read(thousand, decimal=",").table["price"][0] == 1234
    assert read(thousand, decimal=".").table["price"][0] == 1.234
    either = REFUSED["day or month"][0]
    assert read(either, date_order="dmy").table["time_utc"][0].month == 1
    assert read(either, date_order="mdy").table["time_utc"][0].month == 3
    assert read(REFUSED["no zone"][0], timezone="Etc/GMT+5").table["time_utc"][0].hour == 5
    assert read(REFUSED["another script"][0], encoding="cp1251").account.nodes == ("Москва",)
    mapped = read(
        REFUSED["unknown header"][0], timezone="UTC", columns={"time_utc": "When", "price": "cost"}
    )
    assert mapped.table["price"].tolist() == [1]


def test_a_flag_meant_for_another_file_does_not_spoil_a_plain_one(read):
    cleaned = read(SAME["day first"], decimal=",", date_order="mdy", encoding="cp1251")
    pd.testing.assert_frame_equal(cleaned.table, EXPECTED)


def test_a_column_map_that_does_not_apply_is_noted(read):
    warnings = read(CLEAN, columns={"price": "Offer"}).account.warnings
    assert warnings == ("Where there is no column 'Offer', price was read from 'price'.",)


@pytest.mark.parametrize("option", ["timezone", "encoding", "market", "decimal", "date_order"])
def test_unknown_option_values_are_refused(option):
    with pytest.raises(ParameterError, match=option):
        ReadOptions(**{option: "../nowhere"})


def test_workbook_with_notes_on_another_sheet(read):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as book:
        pd.DataFrame({"About": ["Prices"]}).to_excel(book, sheet_name="Notes", index=False)
        table = EXPECTED.assign(time_utc=EXPECTED["time_utc"].dt.tz_localize(None))
        table.assign(price=[1.234, 5, 6]).to_excel(book, sheet_name="Data", startrow=2, startcol=1)
    cleaned = read(buffer.getvalue(), decimal=",")
    pd.testing.assert_frame_equal(cleaned.table, EXPECTED.assign(price=[1.234, 5, 6]))
    with pytest.raises(InputError, match="one of Notes, Data"):
        read(buffer.getvalue(), sheet="Prices")


def test_a_series_with_local_times_in_its_index():
    prices = EXPECTED.set_index("time_utc")[["price"]].tz_convert("Asia/Tokyo").rename_axis(None)
    pd.testing.assert_frame_equal(read_prices(prices).table, EXPECTED[["time_utc", "price"]])


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr("peakload.clean.files.delimited._PIECE_BYTES", 2**13)


def test_late_rows_settle_the_spelling_of_early_ones(read, small_pieces):
    times = pd.date_range("2024-02-01", "2024-02-13", freq="10min", tz="UTC")
    rows = [f"{time:%d/%m/%Y %H:%M};1.500" for time in times[:-1]] + ["13/02/2024 00:00;2,5"]
    table = read(lines("time_utc;price", *rows, "", "Source: a test")).table
    assert table["time_utc"].tolist() == times.tolist()
    assert table["price"].tolist() == [1500] * (len(times) - 1) + [2.5]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_lines_are_counted_across_pieces_and_quoted_breaks(tmp_path, small_pieces, ending):
    rows = [f'"two{ending}lines",{n}' if n % 700 == 0 else f"one line,{n}" for n in range(3000)]
    path = tmp_path / "long.csv"
    path.write_bytes(ending.join(["Title", "name,n", *rows]).encode())
    cleaned = read_columns(path, {"name": "text", "n": "number"})
    assert cleaned.table["n"].tolist() == list(range(3000))
    assert cleaned.locate(2999) == (str(path), f"line {2 + 3000 + 5}")
