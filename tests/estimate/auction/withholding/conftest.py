"""Small markets for the conduct-and-impact test, and the benchmarks' loop and simulator."""

import importlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from peakload.datasets import example_energy
from peakload.estimate import estimate_withholding
from peakload.solve import AuctionMarket


@pytest.fixture(scope="session")
def from_benchmarks():
    """Import a module of the folder ``benchmarks``."""

    def load(name):
        with pytest.MonkeyPatch.context() as patch:
            patch.syspath_prepend(Path(__file__).parents[4] / "benchmarks")
            return importlib.import_module(name)

    return load


@pytest.fixture(scope="session")
def energy():
    return AuctionMarket(**example_energy(days=8)).solve()


@pytest.fixture(scope="session")
def found(energy):
    return estimate_withholding(energy, since="2025-01-10")


@pytest.fixture(scope="session")
def ragged():
    """Twenty days with a gap, of units whose MW and steps differ from auction to auction."""
    random = np.random.default_rng(3)
    days = pd.date_range("2024-05-01", periods=24).delete([9, 10, 11, 12])
    labels = [f"{day:%Y-%m-%d} {hour}:00" for day in days for hour in (17, 18)][:-1]
    rows = []
    for label in labels:
        fuel = random.choice([1.0, 1.0, 1.7])
        for unit in range(4):
            for _ in range(random.integers(0, 5)):
                price = random.choice([-10, 0, 30, 42, 55, 70, 300])
                rows.append((label, "AB"[unit % 2], f"U{unit}", price, random.choice([3, 50, 90])))
        for small in range(3):
            price = round(fuel * (45 + small) + random.normal(), 2)
            rows.append((label, f"S{small}", f"S{small}", price, 12 + random.random()))
    offers = pd.DataFrame(rows, columns=["auction", "bidder", "unit", "price", "mw"])
    offered = offers.groupby("auction")["mw"].sum().to_numpy()
    curves = {
        "auction": labels,
        "intercept_mw": offered * random.uniform(0.55, 0.9, len(labels)),
        "slope_mw": random.choice([0.0, 0.1], len(labels)),
        "price_cap": 500,
    }
    return AuctionMarket(offers=offers, curves=pd.DataFrame(curves))
