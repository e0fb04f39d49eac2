"""A total is not added to its parts, and a real node is not mistaken for one."""

import numpy as np
import pandas as pd
import pytest

from peakload.clean import read_load, read_prices
from peakload.errors import InputError


def zones(count, hours=72):
    """Loads that share a daily shape, each with a little of its own."""
    rng = np.random.default_rng(count)
    times = pd.date_range("2025-02-03", periods=hours, freq="h", tz="UTC", name="time_utc")
    shape = 1 + 0.2 * np.sin(np.arange(hours) * np.pi / 12)
    loads = shape[:, None] * rng.uniform(300, 900, count) * rng.normal(1, 0.02, (hours, count))
    return pd.DataFrame(loads.round(1), times, [f"Z{number}" for number in range(count)])


def long(wide, value="load_mw"):
    return wide.reset_index().melt("time_utc", var_name="node", value_name=value)


@pytest.mark.parametrize("name", ["Grand Total", "TOTAL_LOAD", "All zones", "Sum", "Islandia"])
def test_a_total_with_losses_is_the_series(name):
    wide = zones(3)
    wide[name] = 1.025 * wide.sum(axis=1)
    cleaned = read_load(long(wide))
    np.testing.assert_allclose(cleaned.table["load_mw"], wide[name])
    assert ("total-with-losses" in cleaned.account.codes) == (name == "Islandia")
    again = read_load(read_load(long(wide), by_node=True).table)
    np.testing.assert_allclose(again.table["load_mw"], wide[name])


@pytest.mark.parametrize("count", [5, 40])
@pytest.mark.parametrize(("name", "losses"), [("East subtotal", 1.02), ("East", 1)])
def test_a_subtotal_is_left_out(count, name, losses):
    wide = zones(count)
    rows = long(wide.assign(**{name: losses * (wide["Z0"] + wide["Z2"] + wide["Z3"])}))
    cleaned = read_load(rows)
    np.testing.assert_allclose(cleaned.table["load_mw"], wide.sum(axis=1))
    assert [each.code for each in cleaned.account.warnings] == ["subtotal-left-out"]
    assert cleaned.account.dropped == {"total of the other rows": 72}
    assert name not in set(read_load(rows, by_node=True).table["node"])
    every = read_load(rows, nodes=[*wide, name]).table["load_mw"]
    np.testing.assert_allclose(every, rows.groupby("time_utc")["load_mw"].sum())


@pytest.mark.parametrize("by_node", [False, True])
def test_subtotals_under_an_unnamed_total(by_node):
    wide = zones(4)
    sums = {"Up": wide["Z0"] + wide["Z1"], "Down": wide["Z2"] + wide["Z3"], "ISO": wide.sum(axis=1)}
    table = read_load(long(wide.assign(**sums)), by_node=by_node).table
    np.testing.assert_allclose(table.groupby("time_utc")["load_mw"].sum(), sums["ISO"])


@pytest.mark.parametrize("count", [2, 3, 12])
def test_a_real_node_as_large_as_some_others_is_added(count):
    wide = zones(count)
    own = np.random.default_rng(0).normal(1.01, 0.02, len(wide))
    wide["City"] = (wide["Z0"] + wide["Z1"]) * own
    cleaned = read_load(long(wide))
    np.testing.assert_allclose(cleaned.table["load_mw"], wide.sum(axis=1))
    assert cleaned.account.warnings == ()


def test_loads_of_one_shape_that_happen_to_add_up_are_added_with_a_warning():
    shape = zones(1)["Z0"]
    wide = pd.DataFrame({"A": shape, "B": 2 * shape, "C": 3 * shape, "D": 7.5 * shape})
    cleaned = read_load(long(wide))
    np.testing.assert_allclose(cleaned.table["load_mw"], 13.5 * shape)
    assert [each.code for each in cleaned.account.warnings] == ["may-be-subtotal"]


@pytest.mark.parametrize(
    ("name", "factor"),
    [("Pool total", 1.3), ("Pool", 0.995), ("Pool", 1.02 + 0.019 * np.cos(np.arange(72)))],
)
def test_a_total_that_its_parts_do_not_quite_make(name, factor):
    wide = zones(3)
    wide[name] = factor * wide.sum(axis=1)
    cleaned = read_load(long(wide))
    np.testing.assert_allclose(cleaned.table["load_mw"], wide[name])
    assert "total-with-losses" in cleaned.account.codes


def test_totals_without_their_parts_are_added():
    wide = zones(2).set_axis(["East total", "West total"], axis=1) * [1, 3]
    cleaned = read_load(long(wide))
    np.testing.assert_allclose(cleaned.table["load_mw"], wide.sum(axis=1))
    assert cleaned.account.warnings == ()


@pytest.mark.parametrize(("read", "value"), [(read_load, "load_mw"), (read_prices, "price")])
def test_a_node_that_is_always_zero(read, value):
    rows = long(zones(2).assign(Idle=0.0), value)
    (warning,) = read(rows).account.warnings
    assert (warning.code, "Idle" in warning) == ("node-always-zero", True)
    assert read(rows, nodes=["Z0", "Z1"]).account.warnings == ()


@pytest.mark.parametrize(
    "foot",
    [
        ("Day,Statistic,Price", "2025-02-03,Peak,", "2025-02-03,Average,"),
        ("", "Summary,,", "Max,,9", "Min,,7", "Weighted average,,8"),
        ("2025-02-03,Daily avg,8",),
    ],
)
@pytest.mark.parametrize("pieces", ["whole"], indirect=True)
def test_statistics_below_a_table(saved, foot):
    rows = (f"2025-02-03,0{hour}:00,{7 + hour / 2}" for hour in range(5))
    path = saved("date,time (UTC),price", *rows, *foot)
    cleaned = read_prices(path)
    assert cleaned.table["price"].tolist() == [7, 7.5, 8, 8.5, 9]
    assert sum(cleaned.account.dropped.values()) == len(foot)


def test_nodes_that_seldom_share_a_time_are_refused_before_memory_is_taken():
    times = pd.date_range("2020-01-01", periods=15_000, freq="h", tz="UTC")
    rows = pd.DataFrame({"time_utc": times, "node": times.strftime("N%y%j%H"), "price": 1.0})
    with pytest.raises(InputError, match="limit of 50,000,000"):
        read_prices(rows)


def test_a_node_that_only_hovers_round_the_sum_of_the_rest_is_added():
    shape = zones(1)["Z0"]
    noise = np.random.default_rng(3).normal(1, 0.003, (3, len(shape)))
    wide = pd.DataFrame({"A": 2 * shape, "B": shape, "C": 3 * shape}) * noise.T
    cleaned = read_load(long(wide))
    np.testing.assert_allclose(cleaned.table["load_mw"], wide.sum(axis=1))
    assert [each.code for each in cleaned.account.warnings] == ["may-be-subtotal"]


def test_a_total_that_is_metered_apart_from_its_parts_is_the_series():
    wide = zones(3)
    wide["Islandia"] = wide.sum(axis=1) * np.random.default_rng(3).normal(1, 0.003, len(wide))
    np.testing.assert_allclose(read_load(long(wide)).table["load_mw"], wide["Islandia"])
