"""No command overwrites a user's file, and each can be repeated over its own output."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from peakload.clean import read_prices, write_table
from peakload.errors import OutputError
from peakload.reports import Report
from peakload.reports.contents import Section, Table


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_example_stops_at_a_users_file_and_writes_nothing(peakload, tmp_path):
    (tmp_path / "curves.csv").write_text("mine")
    run = peakload("example", "auction", "--months", 2, "--out", tmp_path, status=2)
    assert "curves.csv: peakload did not write this" in run.stderr
    assert snapshot(tmp_path) == {tmp_path / "curves.csv": b"mine"}


def test_an_example_replaces_its_own_files_until_they_are_edited(peakload, tmp_path):
    for months in (2, 3):
        peakload("example", "auction", "--months", months, "--out", tmp_path)
    assert len(pd.read_csv(tmp_path / "curves.csv")) == 3
    with (tmp_path / "offers.csv").open("a") as file:
        file.write("2003-06,Mine,1,1,True\n")
    before = snapshot(tmp_path)
    assert "edited" in peakload("example", "auction", "--out", tmp_path, status=2).stderr
    assert snapshot(tmp_path) == before


def prices(value):
    return read_prices(pd.DataFrame({"time_utc": ["2024-01-01T00:00Z"], "price": [value]}))


@pytest.mark.parametrize("name", ["prices.csv", "prices.parquet"])
def test_a_cleaned_table_replaces_another_even_from_another_machine(tmp_path, name):
    for value in (1, 2):
        write_table(prices(value), tmp_path / name)
    copy = shutil.copy(tmp_path / name, tmp_path / f"copy-of-{name}")
    write_table(prices(3), copy)
    assert read_prices(copy).table["price"].tolist() == [3]


@pytest.mark.parametrize("text", ["notes", "time_utc,price\n2024-01-01 00:00,5\n"])
def test_a_cleaned_table_stops_at_a_users_file(tmp_path, text):
    (tmp_path / "mine.csv").write_text(text)
    with pytest.raises(OutputError, match="did not write this"):
        write_table(prices(1), tmp_path / "mine.csv")
    assert (tmp_path / "mine.csv").read_text() == text


def test_clean_does_not_replace_an_input_of_another_kind(peakload, tmp_path):
    write_table(prices(1), tmp_path / "prices.csv")
    (tmp_path / "load.csv").write_text("time_utc,load_mw\n2024-01-01T00:00Z,9\n")
    before = snapshot(tmp_path)
    peakload("clean", tmp_path, "--kind", "load", "--out", tmp_path / "prices.csv", status=2)
    assert snapshot(tmp_path) == before


def report(value, **more):
    frame = pd.DataFrame({"time_utc": ["2024-01-01T00:00Z"], "price": [value]})
    sections = [Section("S", [Table("prices", frame, "Prices.")])]
    return Report(title="T", findings=["F."], sections=sections, **more)


@pytest.mark.parametrize("name", ["tables/prices.csv", "tables/prices.tex", "report.html"])
def test_a_report_stops_at_a_file_that_was_edited(tmp_path, name):
    report(1).write(tmp_path)
    report(2).write(tmp_path)
    with (tmp_path / name).open("a") as file:
        file.write("mine")
    before = snapshot(tmp_path)
    with pytest.raises(OutputError, match="edited"):
        report(3).write(tmp_path)
    assert snapshot(tmp_path) == before


def test_a_report_does_not_replace_its_own_input(tmp_path):
    report(1).write(tmp_path)
    account = read_prices(tmp_path / "tables/prices.csv").account
    with pytest.raises(OutputError, match="one of the inputs"):
        report(2, accounts=[account]).write(tmp_path)


def test_a_name_that_the_terminal_cannot_print_is_no_crash(tmp_path):
    rows = "time_utc,node,price\n2024-01-01T00:00Z,Ōtāhuhu,5\n"
    (tmp_path / "prices.csv").write_text(rows, encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "-m", "peakload", "clean", "prices.csv"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert run.returncode == 0 and b"huhu" in run.stdout
