"""Capacity prices in nested zones joined by limited lines (Cramton and Stoft, 2005)."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._core.display import Displayable
from ..._core.rows import row_error
from ..._core.tables import Range, named_rows
from ...errors import InputError, SolverError
from .demand_curve import CapacityCurve
from .nesting import Nesting
from .validation import check_kind

MAX_ZONES = 100

_HALVINGS = 60
_TOLERANCE = 1e-9


@dataclass(frozen=True, repr=False, eq=False)
class ZonalPrices(Displayable):
    """The prices and flows at which ``CapacityZones`` clear (Cramton and Stoft, 2005).

    Attributes:
        zones: For each zone, ``import_mw`` over the line from its parent, ``served_mw`` left for
            its own requirement, its ``price`` and its ``isolated_price`` without trade in
            $/MW-year, and whether the line is ``congested``.
        congestion_rent: What load pays beyond what suppliers receive, in $ a year.
        residual: Capacity served less capacity installed, in MW.
        warnings: Empty, as the result is exact. Every result has this field.
    """

    zones: pd.DataFrame
    congestion_rent: float
    residual: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CapacityZones(Displayable):
    """Zones that each have the curve for their own requirement, and trade capacity.

    This is the locational market of Cramton and Stoft (2005). A zone's price is the curve's at
    (capacity + imports) / requirement. Capacity flows towards the higher price until two
    neighbouring zones have one price, or the line between them is full.

    Attributes:
        curve: The demand curve, from ``CapacityDemand(...).solve()``.
        zones: ``zone, capacity_mw, requirement_mw``, both net of the zones inside it, and
            optionally ``parent`` (the zone around it; blank for the outermost),
            ``import_limit_mw`` (blank for no limit), ``export_limit_mw`` (the import limit if
            blank) and the zone's own ``fixed_cost`` in $/MW-year.

    Examples:
        >>> import pandas as pd
        >>> from peakload.solve import CapacityDemand, CapacityZones
        >>> zones = pd.DataFrame(
        ...     {
        ...         "zone": ["pool", "city"],
        ...         "parent": [None, "pool"],
        ...         "capacity_mw": [11_200, 1000],
        ...         "requirement_mw": [10_000, 1000],
        ...         "import_limit_mw": [None, 30],
        ...     }
        ... )
        >>> prices = CapacityZones(curve=CapacityDemand().solve(), zones=zones).solve()
        >>> prices.zones["congested"].tolist()
        [False, True]
    """

    curve: CapacityCurve
    zones: pd.DataFrame
    _tree: "_Tree" = field(init=False)

    def __post_init__(self) -> None:
        check_kind("curve", self.curve, CapacityCurve, "Give CapacityDemand(...).solve()")
        if isinstance(self.zones, pd.DataFrame) and len(self.zones) > MAX_ZONES:
            raise InputError(f"there are {len(self.zones):,} zones", f"Give at most {MAX_ZONES}")
        columns = {
            "capacity_mw": Range(at_least=0),
            "requirement_mw": Range(above=0),
            "import_limit_mw": Range(default=math.inf, at_least=0),
            "export_limit_mw": Range(default=math.nan, at_least=0),
            "fixed_cost": Range(default=self.curve.fixed_cost, above=0),
        }
        table = named_rows(self.zones, "zone", columns)
        table["export_limit_mw"] = table["export_limit_mw"].fillna(table["import_limit_mw"])
        parents = _parents(table.index, self.zones.get("parent"))
        object.__setattr__(self, "_tree", _Tree(self.curve, table, parents))

    def solve(self) -> ZonalPrices:
        """Find the competitive prices: equal across each line that is not full."""
        tree = self._tree
        price, inflow, served = (np.zeros(len(tree.table)) for _ in range(3))
        for zone in tree.outside_in:
            price[zone], served[zone], inner = tree.clear(zone, inflow[zone])
            inflow[tree.children[zone]] = inner
        capacity = tree.table["capacity_mw"]
        requirement = tree.table["requirement_mw"]
        residual = float(abs(served.sum() - capacity.sum()))
        if residual > _TOLERANCE * (capacity.sum() + requirement.sum()):
            raise SolverError(f"the zones miss balance by {residual:g} MW", "Check their units")
        step = price - tree.of_parent(price, outermost=price)
        scale = tree.table["fixed_cost"] / self.curve.fixed_cost
        zones = tree.table[["capacity_mw", "requirement_mw", "import_limit_mw"]].assign(
            parent=tree.table.index[tree.parents].where(tree.parents >= 0),
            import_limit_mw=tree.table["import_limit_mw"].replace(math.inf, math.nan),
            import_mw=inflow,
            served_mw=served,
            price=price,
            isolated_price=scale * self.curve.price(capacity / requirement),
            congested=np.abs(step) > _TOLERANCE * self.curve.top_price,
        )
        rent = float(step @ inflow)
        return ZonalPrices(zones=zones.reset_index(), congestion_rent=rent, residual=residual)


def _parents(names: pd.Index, parent: pd.Series | None) -> np.ndarray:
    """Position of each zone's parent, and -1 for an outermost zone."""
    if parent is None:
        return np.full(len(names), -1)
    labels = pd.Index(parent, dtype="str").fillna("")
    positions = names.get_indexer(labels)
    unknown = np.flatnonzero((positions < 0) & (labels != ""))
    if unknown.size:
        row = int(unknown[0])
        raise row_error(
            "zones",
            row,
            f"parent {labels[row]!r} of {names[row]!r} is not a zone",
            "Name a zone of the table, or leave it blank for the outermost zone",
        )
    return positions


class _Tree(Nesting):
    """The zones' excess demands, nested."""

    def __init__(self, curve: CapacityCurve, table: pd.DataFrame, parents: np.ndarray) -> None:
        super().__init__("zones", table.index, parents)
        self.curve = curve
        self.table = table
        self.rows = table.to_dict("records")
        self.all_capacity = float(table["capacity_mw"].sum())
        self.highest_price = curve.top_price * table["fixed_cost"].max() / curve.fixed_cost

    def wanted(self, zone: int, price: float) -> list[float]:
        """MW wanted at this price by the zone itself, then over the line into each child."""
        row = self.rows[zone]
        on_curve = price * self.curve.fixed_cost / row["fixed_cost"]
        own = row["requirement_mw"] * float(self.curve.capacity(on_curve))
        if price <= 0:
            own += self.all_capacity
        elif on_curve > self.curve.top_price:
            own = 0.0
        return [own, *(self._imports(child, price) for child in self.children[zone])]

    def _imports(self, zone: int, price: float) -> float:
        row = self.rows[zone]
        excess = sum(self.wanted(zone, price)) - row["capacity_mw"]
        return min(max(excess, -row["export_limit_mw"]), row["import_limit_mw"])

    def clear(self, zone: int, inflow: float) -> tuple[float, float, np.ndarray]:
        """Return the zone's price, the MW it keeps and the MW it passes to each child.

        Demand jumps on the flat parts of a curve, so the price is bracketed and the capacity is
        shared between what is wanted just below it and just above it.
        """
        supply = self.rows[zone]["capacity_mw"] + inflow
        low = 0.0
        high = 2 * self.highest_price
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            if sum(self.wanted(zone, middle)) > supply:
                low = middle
            else:
                high = middle
        more = np.array(self.wanted(zone, low))
        less = np.array(self.wanted(zone, high))
        gap = more.sum() - less.sum()
        shared = less + (more - less) * ((supply - less.sum()) / gap if gap > 0 else 0.0)
        return low, shared[0], shared[1:]
