"""The error rates of the conduct-and-impact test, on the markets of ``known_conduct.py``.

The first three designs have targets. The others measure where the test is known to be weak.
"""

from collections.abc import Iterator

import pandas as pd
from harness import Measurement
from known_conduct import Design
from withholding_trials import trials

MARKETS = 100
FEWER_MARKETS = 25

WITH_TARGETS = {
    "honest offers": Design("honest"),
    "one firm withholds at peaks": Design("peaks"),
    "one firm withholds on three tight days": Design("tight days"),
}
# Each has the threshold at which it is tested.
WEAK_SPOTS = {
    "one firm always withholds": (Design("always"), 0.5),
    "all five large firms withhold at peaks": (Design("all at peaks"), 0.5),
    "honest, and one firm's own gas triples for three days": (Design("own cost"), 0.5),
    "honest, with no units": (Design("honest", units=False), 0.5),
    "one firm withholds at peaks, with no units": (Design("peaks", units=False), 0.5),
    "honest, with no small firms": (Design("honest", small_firms=0), 0.5),
    "honest, costs 15% too low": (Design("honest", cost_bias=0.85), 0.5),
    "honest, costs 30% too low": (Design("honest", cost_bias=0.7), 0.5),
    "honest, at a threshold of zero": (Design("honest"), 0.0),
}


def rates(name: str, found: pd.DataFrame, has_targets: bool) -> Iterator[Measurement]:
    for reference, rows in found.groupby("reference"):
        title = f"Who withheld, by {reference}: {name}"
        detail = (
            f"{len(rows)} markets; overpayment {rows['found'].mean():.1%} of payments against a "
            f"true {rows['truth'].mean():.1%}, and at worst "
            f"{100 * (rows['found'] - rows['truth']).abs().max():.1f} points off"
        )
        shares = 100 * rows[["innocent_named", "guilty_alone", "within_3_points"]].mean()
        at_most = 5 if has_targets else None
        at_least = 90 if has_targets else None
        yield Measurement(
            f"{title}; names an honest firm", shares["innocent_named"], "%", detail, at_most=at_most
        )
        if rows["truth"].any():
            for words, column in (
                ("names exactly the firms that withheld", "guilty_alone"),
                ("overpayment within 3 points", "within_3_points"),
            ):
                yield Measurement(f"{title}; {words}", shares[column], "%", "", at_least=at_least)


def run() -> Iterator[Measurement]:
    for name, design in WITH_TARGETS.items():
        yield from rates(name, trials(design, range(MARKETS)), has_targets=True)
    for name, (design, threshold) in WEAK_SPOTS.items():
        found = trials(design, range(FEWER_MARKETS), threshold)
        yield from rates(name, found, has_targets=False)
