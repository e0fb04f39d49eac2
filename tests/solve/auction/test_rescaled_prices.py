"""Mitigation gives the same answer in any unit of prices."""

from dataclasses import replace

import pandas as pd
import pytest

from peakload.solve.auction.mitigation import mitigation_table

IN_PRICES = ["price", "mitigated_price", "savings", "deterred_cost"]


def mitigated(market, factor):
    offers = market.offers.copy()
    offers[["price", "cost"]] *= factor
    curves = market.curves.assign(slope_mw=market.curves["slope_mw"] / factor)
    curves[["price_cap", "max_price", "min_price"]] *= factor
    market = replace(market, offers=offers, curves=curves)
    result = market.solve()
    after = replace(market, mitigation_mw=100).solve()
    table = mitigation_table(result.auctions, result.best_responses, after.auctions)
    table[IN_PRICES] /= factor
    return table


@pytest.mark.parametrize("factor", [0.001, 12 / 0.365, 1000])
def test_mitigation_does_not_depend_on_the_unit_of_prices(any_market, factor):
    before = mitigated(any_market, 1)
    assert (before["savings"] > 0).any()
    assert before["deterred_cost"].notna().any()
    pd.testing.assert_frame_equal(mitigated(any_market, factor), before, atol=1e-4)
