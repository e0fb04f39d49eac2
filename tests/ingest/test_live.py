"""Try every real address: ``PEAKLOAD_LIVE=1 pytest -m live``. It downloads about 0.4 GB."""

import os

import pytest

from peakload.clean import find_tables, read_table
from peakload.ingest import fetch, list_datasets

pytestmark = [
    pytest.mark.live,
    pytest.mark.skipif(
        os.environ.get("PEAKLOAD_LIVE") != "1", reason="set PEAKLOAD_LIVE=1 to ask the publishers"
    ),
]

# December is cut at New Year in UTC, and is old enough to come from PJM's archive.
DAY = "2023-12-06"


@pytest.mark.parametrize(
    "row", list(list_datasets().itertuples()), ids=lambda row: f"{row.source}-{row.dataset}"
)
def test_the_publisher_delivers_a_layout_that_is_read(row, tmp_path):
    if row.key and not os.environ.get(row.key):
        pytest.skip(f"set {row.key}")
    first = fetch(row.source, row.dataset, start=DAY, data=tmp_path)
    assert set(first.table["status"]) == {"new"}
    assert find_tables(tmp_path)
    assert len(read_table(tmp_path / first.table["path"][0]).table) > 0
    second = fetch(row.source, row.dataset, start=DAY, data=tmp_path)
    assert set(second.table["status"]) <= {"unchanged", "settled"}
