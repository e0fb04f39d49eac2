"""A new market's layout of offers is one file."""

import sys

import pytest

from peakload.clean import layouts, read_offers

MODULE = """
from ..._core.messages import Message
from ..parse.layout import Column, Layout


def _points(batch):
    batch.drop(batch.matches("status", "withdrawn"), Message("withdrawn", "withdrawn offer"))
    names = ("auction", "bidder", "unit", "price", "total_mw")
    return batch.frame(**{name: batch[name] for name in names})


def _steps(points, table):
    points = points.sort_values("price")
    below = points.groupby(["auction", "unit"])["total_mw"].shift(fill_value=0)
    return points.assign(mw=points["total_mw"] - below)


LAYOUTS = (
    Layout(
        name="Example exchange offers",
        kind="offers",
        columns={
            "auction": Column("text", ("Delivery year",)),
            "bidder": Column("text", ("Member",)),
            "unit": Column("text", ("Resource",)),
            "price": Column("number", ("Ask",)),
            "total_mw": Column("number", ("Up to",)),
            "status": Column("text"),
        },
        tidy=_points,
        whole_file=_steps,
        market="example",
        price_unit="$/MW-day",
    ),
)
"""


@pytest.fixture
def added(tmp_path, monkeypatch):
    folder = tmp_path / "layouts"
    folder.mkdir()
    (folder / "example_offers.py").write_text(MODULE)
    monkeypatch.setattr(layouts, "__path__", [*layouts.__path__, str(folder)])
    layouts.known_layouts.cache_clear()
    yield
    layouts.known_layouts.cache_clear()
    sys.modules.pop(f"{layouts.__name__}.example_offers", None)


@pytest.mark.usefixtures("added")
def test_a_layout_brings_its_market_its_unit_and_its_step_for_the_whole_file(saved):
    offers = read_offers(
        saved(
            "Delivery year,Member,Resource,Ask,Up to,Status",
            "2027/28,A,A1,90,250,firm",
            "2027/28,B,B1,40,70,withdrawn",
            "2027/28,A,A1,30,100,firm",
        )
    )
    assert offers.table.to_numpy().tolist() == [
        ["2027/28", "A", 30, 100, "A1"],
        ["2027/28", "A", 90, 150, "A1"],
    ]
    assert offers.account.price_unit == "$/MW-day"
    assert offers.account.dropped == {"withdrawn offer": 1}
    assert "withdrawn" in offers.account.codes
