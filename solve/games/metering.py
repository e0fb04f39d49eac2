"""Who gains as real-time meters spread in a market with two strategic generators."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, frozen_floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ...errors import ParameterError, SolverError
from .wholesale import Wholesale, equilibrium_market, last_shock, region

_MOST_POINTS = 2001
_LARGEST_FIRM = 1000
_NODES = 64
_MIDPOINTS = 1000
_TOLERANCE = 1e-5

RATIONED = Message(
    "capacity-short-at-retail-price",
    "Capacity cannot meet demand at the retail price under every shock, a case that the paper's "
    "welfare analysis leaves out. Where no price clears the market, the smallest retail customers "
    "are taken to be disconnected first.",
)


@dataclass(frozen=True, repr=False, eq=False)
class MeteringResult(Displayable):
    """The equilibrium of a `MeteringMarket`, in the paper's own units.

    Attributes:
        outcomes: One row: the retail price, and expected prices, surpluses, profits and welfare.
            ``metered_gain`` and ``retail_gain`` are each group's surplus less what the same
            consumers would get if nobody had a meter.
        wholesale: The auction's equilibrium for each demand shock, with the case of proposition 1
            and the price of the equilibrium that is not shown, where there is one.
        integration_error: How far the expectations move when half as many shocks are used.
        warnings: What a reader of these results should know.
    """

    outcomes: pd.DataFrame
    wholesale: pd.DataFrame
    integration_error: float
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MeteringMarket(Displayable):
    """Two generators, competitive retailers and partly metered demand (Boom and Schwenen 2011).

    A consumer's type is uniform on [0.5, 1.5], a common shock is uniform on [0, 1], and::

        a consumer's demand = type + shock - price

    Metered consumers pay the wholesale price, and the rest a retail price that is fixed before the
    shock is known. Costs are zero. Where there are several equilibria the paper's choice is shown:
    the large firm bids high, and retailers charge the highest price that earns them nothing. The
    paper has no numerical example, so the defaults are illustrative.

    Attributes:
        small_capacity: The smaller generator's capacity (K_i), in the units of demand.
        large_capacity: The larger generator's capacity (K_j).
        rtp_share: The share of consumers on real-time meters, largest first. It is 3/2 less the
            paper's threshold type.

    Examples:
        With everyone on a meter and two small firms, the price is 1 + shock - their capacity.

        >>> from peakload.solve import MeteringMarket
        >>> market = MeteringMarket(small_capacity=0.3, large_capacity=0.3, rtp_share=1)
        >>> market.solve().outcomes["mean_price"].round(2).tolist()
        [0.9]
    """

    small_capacity: float = 0.8
    large_capacity: float = 1.2
    rtp_share: float = 0.75

    def __post_init__(self) -> None:
        for name in ("small_capacity", "large_capacity"):
            why = "there are two generators, and demand is never above 2"
            check_number(name, getattr(self, name), at_least=1e-6, at_most=_LARGEST_FIRM, why=why)
        if self.small_capacity > self.large_capacity:
            raise ParameterError(
                f"small_capacity {self.small_capacity:g} is above "
                f"large_capacity {self.large_capacity:g}",
                "Swap the two",
            )
        _check_share(self.rtp_share)

    def solve(self, *, shocks: int = 101) -> MeteringResult:
        """Find the equilibrium, and tabulate the auction at this many evenly spaced shocks."""
        check_number("shocks", shocks, at_least=2, at_most=_MOST_POINTS, whole=True)
        outcomes = self.sweep([self.rtp_share])
        index = pd.Index(np.linspace(0, 1, int(shocks)), name="shock")
        market = replace(self._market(self.rtp_share), shock=index.to_numpy())
        equilibria = {"case": market.case, "price": market.price, "other_price": market.other_price}
        return MeteringResult(
            outcomes=outcomes.drop(columns="integration_error"),
            wholesale=pd.DataFrame(equilibria | self._allocation(market), index),
            integration_error=float(outcomes["integration_error"].iloc[0]),
            warnings=() if outcomes["capacity_suffices"].iloc[0] else (RATIONED,),
        )

    def sweep(self, rtp_shares: Sequence[float] | Floats) -> pd.DataFrame:
        """Return the expected outcome at each of these shares of metered consumers."""
        shares = frozen_floats("rtp_shares", rtp_shares)
        check_number("the number of rtp_shares", shares.size, at_most=_MOST_POINTS, whole=True)
        _check_share(shares.min())
        _check_share(shares.max())
        market = self._market(shares)
        critical = last_shock(market, lambda at: at.retailers_stay)
        edges = _smooth_stretches(market, critical)
        means, coarse = (self._means(market, edges, nodes) for nodes in (_NODES, _NODES // 2))
        error = (means - coarse).abs().max(axis=1).to_numpy()
        if error.max() > _TOLERANCE:
            raise SolverError(f"The expectations over shocks are uncertain by {error.max():.2g}")
        table = pd.DataFrame(
            {
                "retail_price": market.retail_price,
                "region": region(market).tolist(),
                "capacity_suffices": replace(market, shock=1.0).covers_retail,
                "critical_shock": critical,
            }
        ).join(means.rename(columns={"price": "mean_price"}))
        for group, before in self._surplus_without_meters(shares).items():
            table[f"{group}_gain"] = table[f"{group}_surplus"] - before
        return table.assign(integration_error=error).set_index(pd.Index(shares, name="rtp_share"))

    def _surplus_without_meters(self, shares: Floats) -> dict[str, Floats]:
        """Hold each group's members fixed, since its surplus also grows by gaining members."""
        # With no meters the price never jumps, so the midpoint rule is enough.
        shocks = (np.arange(_MIDPOINTS)[:, None] + 0.5) / _MIDPOINTS
        market = replace(self._market(0.0), rtp_share=shares, shock=shocks)
        price = market.retail_price
        first = np.minimum(market.metered.demand(price), market.capacity)
        rest = np.minimum(market.retail_demand, market.capacity - first)
        return {
            "metered": market.metered.surplus(price, first).mean(axis=0),
            "retail": market.retail.surplus(price, rest).mean(axis=0),
        }

    def _market(self, shares: Floats | float) -> Wholesale:
        return equilibrium_market(self.small_capacity, self.large_capacity, shares)

    def _means(self, market: Wholesale, edges: Floats, nodes: int) -> pd.DataFrame:
        """Integrate over shocks by Gauss-Legendre between each pair of edges."""
        points, weights = np.polynomial.legendre.leggauss(nodes)
        starts = edges[:-1, None]
        widths = np.diff(edges, axis=0)[:, None]
        weights = np.vstack(list(widths * weights[:, None] / 2))
        market = replace(market, shock=np.vstack(list(starts + widths * (points[:, None] + 1) / 2)))
        values = {"price": market.price} | self._allocation(market)
        return pd.DataFrame({name: (weights * each).sum(axis=0) for name, each in values.items()})

    def _allocation(self, market: Wholesale) -> dict[str, Floats]:
        """Who consumes, pays and earns what. Retailers earn nothing at the equilibrium price."""
        price = market.price
        sales = market.sales(price)
        metered = market.metered.demand(price)
        retail = np.clip(market.capacity - metered, 0, market.retail_demand * market.retailers_stay)
        metered_surplus = market.metered.surplus(price, metered)
        retail_surplus = market.retail.surplus(market.retail_price, retail)
        profit = price * sales
        # Equal firms are equally likely to be the high bidder.
        equal = self.small_capacity == self.large_capacity
        small_profit = profit / 2 if equal else price * np.minimum(self.small_capacity, sales)
        return {
            "metered_demand": metered,
            "retail_served": retail,
            "retail_unserved": market.retail_demand - retail,
            "metered_surplus": metered_surplus,
            "retail_surplus": retail_surplus,
            "consumer_surplus": metered_surplus + retail_surplus,
            "small_profit": small_profit,
            "large_profit": profit - small_profit,
            "profit": profit,
            "welfare": metered_surplus + retail_surplus + profit,
        }


def _check_share(rtp_share: float) -> None:
    check_number("rtp_share", rtp_share, at_least=0, at_most=1, why="it is a share of consumers")


def _smooth_stretches(market: Wholesale, critical: Floats) -> Floats:
    """Cut [0, 1] where the price jumps and where capacity runs out, below the jump and above it."""
    rationed = last_shock(market, lambda at: at.covers_retail)
    sold_out = last_shock(market, lambda at: at.retailers_stay | at.has_spare)
    return np.sort(np.broadcast_arrays(0.0, critical, rationed, sold_out, 1.0), axis=0)
