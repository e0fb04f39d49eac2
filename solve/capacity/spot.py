"""Nested localities that each clear on a linear demand curve, as in NYISO's spot auction."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ..._core.rows import refuse_rows
from ..._core.tables import OPTIONAL, Range, checked_table
from ...errors import ParameterError
from .nesting import Nesting

_KW_PER_MW = 1000
_HALF_A_CENT = 0.005
_POSITIVE = Range(default=np.nan, above=0)
_NUMBERS = {
    "price": Range(at_least=0),
    "excess_mw": OPTIONAL,
    "requirement_mw": _POSITIVE,
    "cleared_mw": _POSITIVE,
    "intercept_mw": _POSITIVE,
    "slope_mw": _POSITIVE,
    "slope_low": _POSITIVE,
    "slope_high": _POSITIVE,
    "max_price": _POSITIVE,
}


@dataclass(frozen=True, repr=False, eq=False)
class SpotResult(Displayable):
    """Who set each price of a ``SpotMarket``, and what withholding would do to it.

    Prices are in $/kW-month. A figure that the inputs do not determine is NaN, and the row's
    ``note`` says why.

    Attributes:
        localities: For each ``auction`` and ``locality``: the ``price``; ``price_set_in``, the
            locality whose curve set it; ``requirement_mw`` and ``excess_mw``; the locality's own
            ``reference_price`` and ``slope_mw``; ``price_per_100_mw``, the rate at which
            withholding raises the price, along the curve that set it; and ``break_even_mw``, the
            unhedged capacity above which a seller gains from withholding a little.
        withholding: For the same rows, the ``price``, the ``price_after`` the market's
            ``withhold``, and ``cost_to_load``, the rise in dollars of the month's payments for the
            MW that lie in this locality and in none inside it. ``cleared_after_mw`` is what load
            then buys, with the localities inside. A curve that is not known is taken not to bind,
            so it can only make these too low. ``price_after_high`` and ``cost_to_load_high`` are
            the most that they could be, and are NaN where nothing limits them.
        warnings: Counts the auctions in which the cost to load has no such limit.
    """

    localities: pd.DataFrame
    withholding: pd.DataFrame
    warnings: tuple[str, ...] = ()

    def price_setters(self) -> pd.DataFrame:
        """Count the ``months`` for each ``locality`` and ``price_set_in``."""
        setters = self.localities.groupby(["locality", "price_set_in"], dropna=False)
        return setters.size().reset_index(name="months")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SpotMarket(Displayable):
    """The published outcomes of spot capacity auctions in nested localities.

    A locality's price is the larger of its own curve's and the price of the locality around it.
    Withholding w MW moves the locality, and each one around it, w along its own curve::

        own price after = min(max(own price + w / slope_mw, 0), max_price)
        break_even_mw   = price x slope_mw

    A curve of unknown slope was at or below the locality's price. If its intercept is known, and
    lies ``room`` MW beyond what cleared, that limits it::

        own price after <= price x (room + w) / room

    All other supply is held fixed, although offers that went unsold could soften a change in
    price. This is the setting of Schwenen (2011, chapter 3), without the offers.

    Attributes:
        localities: As from ``read_spot``: ``auction, locality, price`` ($/kW-month), and where they
            are known ``parent`` (the locality around it), ``requirement_mw``, ``excess_mw``,
            ``cleared_mw`` (by default their sum), and the curve's ``intercept_mw``, ``slope_mw``
            (MW per dollar, between ``slope_low`` and ``slope_high``) and ``max_price``. MW include
            those of the localities inside.
        withhold: MW taken out of the market in each named locality, in every auction, as a
            dictionary or a Series. Negative MW are entry.

    Examples:
        >>> import pandas as pd
        >>> from peakload.solve import SpotMarket
        >>> rows = {
        ...     "auction": "2026-10",
        ...     "locality": ["state", "city"],
        ...     "parent": [None, "state"],
        ...     "price": [5, 10],
        ...     "cleared_mw": [30_000, 9000],
        ...     "slope_mw": [400, 50],
        ... }
        >>> result = SpotMarket(localities=pd.DataFrame(rows), withhold={"city": 200}).solve()
        >>> result.withholding["price_after"].tolist()
        [5.5, 14.0]
    """

    localities: pd.DataFrame
    withhold: Mapping[str, float] = field(default_factory=dict)
    _table: pd.DataFrame = field(init=False)
    _nesting: Nesting = field(init=False)

    def __post_init__(self) -> None:
        table = checked_table("localities", self.localities, ["auction", "locality"], _NUMBERS)
        if "cleared_mw" not in self.localities:
            table["cleared_mw"] = table["requirement_mw"] + table["excess_mw"]
        parent = pd.Series(self.localities.get("parent"), self.localities.index, dtype="str")
        table["parent"] = parent.fillna("").to_numpy()
        names = pd.Index(table["locality"] + " in " + table["auction"])
        refuse_rows(
            "localities",
            names.duplicated(),
            lambda row: f"{names[row]} is listed twice",
            "Give each locality one row in each auction",
        )
        parents = names.get_indexer(pd.Index(table["parent"] + " in " + table["auction"]))
        object.__setattr__(self, "_table", table)
        object.__setattr__(self, "_nesting", Nesting("localities", names, parents))
        object.__setattr__(self, "withhold", megawatts_by_locality(self.withhold))
        self._check_withholding()

    def _check_withholding(self) -> None:
        table = self._table
        cleared = table["cleared_mw"].fillna(table["requirement_mw"]).to_numpy()
        there = pd.Series(self._nesting.without_inner(cleared)).fillna(pd.Series(cleared))
        for name, mw in self.withhold.items():
            named = table["locality"] == name
            if not named.any():
                known = ", ".join(table["locality"].unique())
                raise ParameterError(
                    f"withhold names {name!r}, which is no locality here", f"Choose from {known}"
                )
            least = there[named].min()
            if mw > least:
                month = table["auction"][named].iloc[there[named].argmin()]
                raise ParameterError(
                    f"withhold takes {mw:,g} MW from {name}, which has {least:,.0f} MW in {month}",
                    "Withhold less. Capacity in a locality inside it goes under that one's name",
                )

    def solve(self) -> SpotResult:
        """Find the locality that set each price, and clear again after the withholding."""
        rows = self._described()
        withholding = self._withholding(rows)
        warnings = _unbounded(withholding) if self.withhold else ()
        return SpotResult(self._localities(rows), withholding, warnings)

    def _described(self) -> pd.DataFrame:
        """Add ``setter``, the row whose curve set the price (-1 if unknown), and its position."""
        table = self._table
        nesting = self._nesting
        price = table["price"].to_numpy()
        around = nesting.of_parent(price, np.where(table["parent"] == "", -np.inf, np.nan))
        setter = np.where(price > around, np.arange(len(table)), -1)
        for row in nesting.outside_in:
            if price[row] == around[row]:
                setter[row] = setter[nesting.parents[row]]
        own = setter == np.arange(len(table))
        at_maximum = own & (table["price"] >= table["max_price"] - _HALF_A_CENT)
        on_slope = own & (price > 0) & ~at_maximum & table["cleared_mw"].notna()
        return table.assign(setter=setter, own=own, at_maximum=at_maximum, on_slope=on_slope)

    def _localities(self, rows: pd.DataFrame) -> pd.DataFrame:
        setter = rows.reindex(rows["setter"]).set_axis(rows.index)
        slope = setter["slope_mw"].where(setter["on_slope"].eq(True))
        notes = {
            "the enclosing price is missing, or above this one": rows["setter"] < 0,
            "the price is zero, so it may not move at all": rows["price"] == 0,
            "the price is at the maximum": setter["at_maximum"].eq(True),
            "the curve that set the price is not identified": setter["slope_mw"].isna(),
            "with no excess the price may be at the maximum": slope.isna(),
            "its own curve is not identified": rows["slope_mw"].isna(),
        }
        return rows[["auction", "locality", "price"]].assign(
            price_set_in=setter["locality"],
            requirement_mw=rows["requirement_mw"],
            excess_mw=rows["excess_mw"],
            reference_price=(rows["intercept_mw"] - rows["requirement_mw"]) / rows["slope_mw"],
            slope_mw=rows["slope_mw"],
            price_per_100_mw=100 / slope,
            break_even_mw=rows["price"] * slope,
            note=_first(notes),
        )

    def _withholding(self, rows: pd.DataFrame) -> pd.DataFrame:
        nesting = self._nesting
        price = rows["price"].to_numpy()
        taken = np.array([self.withhold.get(name, 0) for name in rows["locality"]], np.float64)
        moved = nesting.with_inner(taken)
        named = rows["locality"].isin(list(self.withhold))
        incomplete = named.groupby(rows["auction"]).transform("sum").to_numpy() < len(self.withhold)

        own_after = _own_prices(rows, moved)
        after = self._prices_after(rows["own"].to_numpy(), own_after, incomplete)
        highest = np.maximum(self._highest_prices(rows, moved), after)
        cost = self._cost_to_load(after, taken)

        own_unknown = np.isnan(own_after) & ((moved != 0) | (after < price))
        may_be_higher = own_unknown.copy()
        for row, parent in nesting.inner_rows():
            if after[row] == after[parent]:
                may_be_higher[row] |= may_be_higher[parent]
        notes = {
            "the auction lacks a locality that is named": incomplete,
            "the curve that set the price, or the position on it, is unknown": np.isnan(after),
            "only the enclosing price is known, and its own may be higher": own_unknown,
            "it takes an enclosing price that may be higher": may_be_higher,
            "the enclosing price afterwards is unknown": np.isnan(nesting.of_parent(after, 0.0)),
            "the MW that load bought are unknown": np.isnan(cost),
            "the maximum price is unknown, and may be lower": rows["max_price"].isna()
            & (rows["cleared_mw"] - moved < rows["requirement_mw"]),
        }
        return rows[["auction", "locality", "price"]].assign(
            price_after=after,
            cost_to_load=cost,
            cleared_after_mw=rows["cleared_mw"] - moved,
            note=_first(notes),
            price_after_high=highest,
            cost_to_load_high=self._cost_to_load(highest, taken),
        )

    def _prices_after(self, own: Bools, own_after: Floats, incomplete: Bools) -> Floats:
        """The side that set the price must be known. The other, if unknown, does not bind."""
        after = np.where(own & ~incomplete, own_after, np.nan)
        for row, parent in self._nesting.inner_rows():
            if not np.isnan(after[row] if own[row] else after[parent]):
                after[row] = np.fmax(own_after[row], after[parent])
        return after

    def _highest_prices(self, rows: pd.DataFrame, moved: Floats) -> Floats:
        """Return the most that each price could be afterwards, or NaN if nothing limits it."""
        highest = _highest_own_prices(rows, moved)
        enclosing_unknown = (rows["parent"] != "").to_numpy() & (self._nesting.parents < 0)
        highest[enclosing_unknown] = np.inf
        for row, parent in self._nesting.inner_rows():
            highest[row] = max(highest[row], highest[parent])
        if all(mw <= 0 for mw in self.withhold.values()):
            highest = np.minimum(highest, rows["price"].to_numpy())
        return np.where(np.isinf(highest), np.nan, highest)

    def _cost_to_load(self, after: Floats, taken: Floats) -> Floats:
        """Return the change in what is paid for the MW in each locality and in none inside it."""
        price = self._table["price"].to_numpy()
        bought = self._nesting.without_inner(self._table["cleared_mw"].to_numpy())
        cost = _KW_PER_MW * (after * (bought - taken) - price * bought)
        cost[(after == price) & (taken == 0)] = 0
        return cost


def megawatts_by_locality(withhold: object) -> dict[str, float]:
    """Return the MW in a dictionary or a Series by name. A name that repeats is added up."""
    if not isinstance(withhold, Mapping | pd.Series):
        raise ParameterError(
            f"withhold is a {type(withhold).__name__}, not MW by locality",
            'Give a dictionary or a Series, such as {"NYC": 200}',
        )
    megawatts: dict[str, float] = {}
    for name, mw in withhold.items():
        check_number(f"withhold for {name}", mw)
        megawatts[str(name)] = megawatts.get(str(name), 0) + mw
    return megawatts


def _own_prices(rows: pd.DataFrame, moved: Floats) -> Floats:
    """Return the price on each locality's own curve with ``moved`` MW less, if it is known.

    Where the curve set the published price the move starts there, so rounding moves nothing.
    """
    price = rows["price"]
    on_curve = (rows["intercept_mw"] - rows["cleared_mw"]) / rows["slope_mw"]
    start = price.where(rows["on_slope"], on_curve.clip(upper=price))
    after = (start + moved / rows["slope_mw"]).clip(lower=0).clip(upper=rows["max_price"])
    stays = (
        (rows["own"] & (moved == 0))
        | (rows["at_maximum"] & (moved > 0))
        | ((price == 0) & (moved <= 0))
    )
    return after.mask(stays, price).to_numpy()


def _highest_own_prices(rows: pd.DataFrame, moved: Floats) -> Floats:
    """Return the most that each locality's own curve could give with ``moved`` MW less."""
    steepest, flattest = (
        _own_prices(rows.assign(slope_mw=rows[limit].fillna(rows["slope_mw"])), moved)
        for limit in ("slope_low", "slope_high")
    )
    known = np.maximum(steepest, flattest)

    # An unknown curve is steepest if it only just failed to set the price.
    room = rows["intercept_mw"] - rows["cleared_mw"]
    unknown = rows["price"] * (room + moved) / room.where(room > 0)
    unknown = unknown.mask(room + moved <= 0, 0)
    unknown = unknown.fillna(rows["price"].where(moved <= 0, np.inf))
    return np.where(np.isnan(known), unknown.clip(upper=rows["max_price"]), known)


def _unbounded(withholding: pd.DataFrame) -> tuple[Message, ...]:
    auctions = withholding["auction"]
    unbounded = auctions[withholding["cost_to_load_high"].isna()]
    if unbounded.empty:
        return ()
    text = (
        f"In {unbounded.nunique():,} of the {auctions.nunique():,} auctions the cost to load "
        "cannot be bounded, since a curve or a quantity is unknown."
    )
    return (Message("cost-not-bounded", text),)


def _first(notes: Mapping[str, pd.Series | np.ndarray]) -> np.ndarray:
    """Return for each row the first note that holds."""
    return np.select([np.asarray(holds) for holds in notes.values()], list(notes), "")
