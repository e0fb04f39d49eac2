"""Ranges over assumptions, on a function whose extremes are known."""

import math

import matplotlib.figure
import pandas as pd
import pytest

from peakload.cli._uncertain import spans
from peakload.errors import ParameterError, SolverError
from peakload.reports.ranges import Measure, ranges_section
from peakload.sweeps.ranges import CROSSED, TOGETHER, assumption_ranges

ASSUMED = {"x": 1.0, "y": 2.0, "n": 3}
MEASURES = {"product": Measure("Product", "MW"), "bowl": Measure("Bowl", "$ million", 1e6)}


def results(assumed, changes):
    x, y, n = (assumed | changes).values()
    assert isinstance(n, int)
    if x > 10:
        raise SolverError("x is too large", "Give less")
    return {"product": x * y * n, "bowl": (x - 0.3) ** 2 + (y - 1.3) ** 2}


def ranges(uncertain, alternatives=None, seed=0, cross_all=False):
    return assumption_ranges(
        results,
        ASSUMED,
        estimates=results(ASSUMED, {}),
        alternatives=alternatives or {},
        uncertain=uncertain,
        assumed=ASSUMED,
        whole=["n"],
        cross_all=cross_all,
        seed=seed,
        workers=1,
        scheduler=None,
    )


def ends(found, measure):
    rows = found.table[found.table["measure"] == measure]
    return {row.source: (row.low, row.high) for row in rows.itertuples()}


def test_each_parameter_is_varied_alone_and_all_together():
    found = ranges({"x": (2, 0), "y": (1, 2.5), "n": (2, 5)})
    assert ends(found, "product") == {
        "x from 0 to 2": (0, 12),
        "y from 1 to 2.5": (3, 7.5),
        "n from 2 to 5": (4, 10),
        TOGETHER: (0, 25),
    }
    assert found.widest("product") == "x from 0 to 2"
    assert found.span("product") == (0, 25)


def test_the_joint_draws_find_an_extreme_inside_the_ranges_and_follow_the_seed():
    uncertain = {"x": (0, 2), "y": (1, 3)}
    lows = [ends(ranges(uncertain, seed=seed), "bowl")[TOGETHER][0] for seed in (0, 1)]
    assert lows[0] != lows[1] and max(lows) < 0.1  # the best corner gives 0.18
    pd.testing.assert_frame_equal(ranges(uncertain).table, ranges(uncertain).table)


def test_alternatives_include_the_estimate_and_a_users_range_need_not():
    found = ranges({"x": (2, 3), "y": (3, 4)}, {"other x": {"x is 4": {"x": 4}}, "none": {}})
    assert ends(found, "product") == {
        "other x": (6, 24),
        "x from 2 to 3": (12, 18),
        "y from 3 to 4": (9, 12),
        TOGETHER: (18, 36),
        CROSSED: (6, 36),
    }


def cases(name, *values):
    return {f"{name} {value}": {name: value} for value in values}


THREE_SOURCES = {"x": cases("x", 0.5, 2), "y": cases("y", 1, 3), "n": cases("n", 1, 2, 5)}


def test_crossing_finds_the_extremes_in_at_most_twice_the_draws():
    found = ranges(None, THREE_SOURCES)
    assert ends(found, "product") == {"x": (3, 12), "y": (3, 9), "n": (2, 10), CROSSED: (0.5, 30)}
    assert found.extremes["product"] == ("x 0.5, y 1, n 1", "x 2, y 3, n 5")
    assert found.draws <= 2 * 7 and "not tried" in found.method
    assert found.widest("product") == "x" and found.sources == ["x", "y", "n"]
    assert "crossed, it runs from 0.50 to 30.0" in ranges_section(found, MEASURES).findings[0]


def test_every_combination_finds_an_extreme_that_no_single_change_points_to():
    sources = THREE_SOURCES | {"x": cases("x", -1, 2)}
    found = ranges(None, sources, cross_all=True)
    assert found.span("product") == (-15, 30)
    assert found.draws == 3 * 3 * 4 - 1 and "every combination" in found.method


def test_a_users_range_is_crossed_with_the_alternatives():
    found = ranges({"n": (2, 4)}, {"x": cases("x", 0.5, 2), "y": cases("y", 1, 3)})
    assert found.span("product") == (0.5 * 1 * 2, 2 * 3 * 4)


def test_two_values_of_one_assumption_are_never_joined():
    found = ranges({"x": (1, 3)}, {"other x": cases("x", 2), "y": cases("y", 3)})
    assert found.extremes["product"][1] == "y 3, x 3"


def test_a_range_takes_in_the_estimate_and_the_alternatives_that_lie_inside_it():
    """The bowl is lowest at x = 0.3 and y = 1.3, far from the ends and middles of these ranges."""
    found = ranges({"x": (-9, 3), "y": (-6, 5)}, {"other x": {"x is 0.3": {"x": 0.3}}})
    lows = {source: low for source, (low, _) in ends(found, "bowl").items()}
    assert lows["x from -9 to 3"] == lows["other x"] == pytest.approx(0.49)
    assert lows["y from -6 to 5"] == pytest.approx(0.98)
    assert lows[TOGETHER] <= lows["other x"]


def test_a_failed_draw_is_counted_and_named():
    found = ranges({"x": (0, 16)})
    assert found.failures == {"x 16": "x is too large"}
    assert "1 of 3 draws" in found.warnings[0] and "x 16" in found.warnings[0]
    assert found.span("product") == (0, 48)
    figure, _, failed = ranges_section(found, MEASURES).items
    assert failed.frame.to_numpy().tolist() == [["x 16", "x is too large"]]
    canvas = matplotlib.figure.Figure()
    figure.draw(canvas)
    (bar,) = canvas.axes[0].patches
    assert (bar.get_x(), bar.get_width()) == (0, 48)


def test_no_range_is_given_if_every_draw_fails():
    found = ranges({"x": (11, 12)})
    assert all(map(math.isnan, found.span("product")))
    tables = ranges_section(found, MEASURES).items
    assert [each.name for each in tables] == ["uncertainty", "failed_draws"]


@pytest.mark.parametrize(
    ("uncertain", "message"),
    [
        ({"z": (0, 1)}, "Choose from x, y, n"),
        ({"x": 1}, "not two numbers"),
        ({"x": (0, math.inf)}, "high end of x"),
        ("x=0:1", "not names with ranges"),
    ],
)
def test_a_bad_range_is_refused(uncertain, message):
    with pytest.raises(ParameterError, match=message):
        ranges(uncertain)


def test_the_flag_is_parsed():
    assert spans(["base-share=0.1:0.3", "x=-1:-2"]) == {"base_share": (0.1, 0.3), "x": (-1, -2)}
    for words in (["x"], ["x=1"], ["x=1:2:3"], ["x=a:b"], ["x=1:2", "x=2:3"]):
        with pytest.raises(ParameterError, match="--uncertain"):
            spans(words)
