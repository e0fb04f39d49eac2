"""How often the conduct-and-impact test is right, on markets whose conduct is known."""

from collections.abc import Iterable

import pandas as pd
from known_conduct import Design, simulate

from peakload.estimate import estimate_withholding
from peakload.solve import AuctionMarket


def trials(design: Design, seeds: Iterable[int], threshold: float = 0.5) -> pd.DataFrame:
    """Return a row for each market and reference: who was named, and the overpayment's error."""
    rows = []
    for seed in seeds:
        market = simulate(design, seed)
        found = estimate_withholding(AuctionMarket(**market.tables).solve(), threshold=threshold)
        named = found.bidders[found.bidders["named"]]
        for reference, share in found.references[["reference", "share_of_payments"]].to_numpy():
            names = set(named.loc[named["reference"] == reference, "bidder"])
            rows.append(
                {
                    "seed": seed,
                    "reference": reference,
                    "innocent_named": bool(names - market.guilty),
                    "guilty_alone": bool(names) and names == market.guilty,
                    "truth": market.overpaid,
                    "found": share,
                    "within_3_points": abs(share - market.overpaid) <= 0.03,
                }
            )
    return pd.DataFrame(rows)
