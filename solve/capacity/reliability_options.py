"""Load-following reliability options, settled hourly (Cramton, Ockenfels and Stoft, 2013)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR, Floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.rows import row_error
from ..._core.tables import Range, named_rows
from ...errors import InputError
from .calendar import CalendarPeriods, as_series, hourly, periods
from .retailers import ALL_LOAD, settle_retailers
from .validation import HIGHEST_PRICE, by_hour, hourly_totals, matrix

SUPPLIER_COLUMNS = {
    "capacity_mw": Range(above=0),
    "availability": Range(default=1.0, at_least=0, at_most=1),
    "rating_mw": Range(default=math.nan, at_least=0),
    "forward_mw": Range(default=0.0, at_least=0),
    "forward_price": Range(default=math.nan),
}


def rated_suppliers(suppliers: pd.DataFrame) -> pd.DataFrame:
    """Check the table, and rate a supplier with no ``rating_mw`` as in section 3d."""
    table = named_rows(suppliers, "supplier", SUPPLIER_COLUMNS)
    unpriced = np.flatnonzero((table["forward_mw"] > 0) & table["forward_price"].isna())
    if unpriced.size:
        row = int(unpriced[0])
        raise row_error(
            "suppliers",
            row,
            f"{table.index[row]!r} has forward_mw but no forward_price",
            "Give it in $/MWh",
        )
    table = table.fillna(
        {"rating_mw": table["capacity_mw"] * table["availability"], "forward_price": 0.0}
    )
    if not table["rating_mw"].any():
        raise InputError("no supplier has a rating", "Give one an availability above 0")
    return table


@dataclass(frozen=True, repr=False, eq=False)
class OptionSettlement(Displayable):
    """Who paid whom, in $.

    Attributes:
        suppliers: Totals. ``revenue`` is ``energy_revenue`` at the spot price, less the
            ``option_payment``, plus ``capacity_payment``, ``forward_gain`` and ``export_revenue``.
            ``performance_payment`` is the part of it that comes from delivering more or less than
            the obligation (equation 3); it sums to zero.
        settlements: The same by month.
        retailers: By year, each retailer's ``load_share`` of the coincident peak and its ``cost``:
            ``capped_energy_cost`` + ``peak_penalty`` + ``capacity_charge`` + ``forward_charge``.
        hours: The whole market in each hour.
        imbalance: What load pays less what suppliers receive at home.
        warnings: What was assumed about the retailers' loads.
    """

    suppliers: pd.DataFrame
    settlements: pd.DataFrame
    retailers: pd.DataFrame
    hours: pd.DataFrame
    imbalance: float
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ReliabilityOptions(Displayable):
    """Load-following reliability options (Cramton, Ockenfels and Stoft 2013).

    Every supplier sells its output at the spot price, and has sold an option on its share of the
    load served. In each hour::

        obligation     = load served x rating / sum of ratings          (equation 1)
        option payment = max(price - strike_price, 0) x obligation

    Prices and load may also be the readers' tables, and output, exports and retailers' load may be
    long tables such as ``time_utc, supplier, output_mw``.

    Attributes:
        prices: P, the spot price in $/MWh, indexed by the start of each hour.
        suppliers: ``supplier, capacity_mw`` and optionally ``availability`` (the chance of
            delivering in scarcity), ``rating_mw`` (C_BID; capacity x availability if blank), and a
            round-the-clock forward sale, ``forward_mw`` at ``forward_price``. It settles against
            the price up to the strike, since the option covers the rest (section 5e).
        output_mw: C or Q_Domestic, with a row for each hour and a column for each supplier. An
            hour's sum is the load served (equation 2).
        strike_price: P_STRIKE, in $/MWh.
        capacity_price: C_PRICE, in $ a year per MW of rating.
        load_mw: A column for each retailer (LSE), scaled each hour to the load served. By default
            one retailer buys everything.
        export_mw: Q_Max - Q_Domestic, laid out like ``output_mw``.
        export_prices: P_Export, in $/MWh.
        timezone: The zone whose calendar defines days, months and years.

    Examples:
        >>> import pandas as pd
        >>> from peakload.solve import ReliabilityOptions
        >>> hour = pd.date_range("2025-01-01", periods=1, tz="UTC")
        >>> result = ReliabilityOptions(
        ...     prices=pd.Series(1000.0, hour),
        ...     suppliers=pd.DataFrame({"supplier": ["A", "B"], "capacity_mw": 100}),
        ...     output_mw=pd.DataFrame({"A": 100, "B": 60}, hour),
        ... ).solve()
        >>> result.suppliers["performance_payment"].tolist()
        [14000.0, -14000.0]
    """

    prices: pd.Series
    suppliers: pd.DataFrame
    output_mw: pd.DataFrame
    strike_price: float = 300.0
    capacity_price: float = 0.0
    load_mw: pd.DataFrame | None = None
    export_mw: pd.DataFrame | None = None
    export_prices: pd.Series | None = None
    timezone: str = "UTC"

    def __post_init__(self) -> None:
        check_number("strike_price", self.strike_price, at_least=0)
        check_number("capacity_price", self.capacity_price, at_least=0, at_most=HIGHEST_PRICE)
        if (self.export_mw is None) != (self.export_prices is None):
            raise InputError("exports need both export_mw and export_prices", "Give both or none")
        inputs = {
            "prices": as_series("prices", self.prices, "price"),
            "output_mw": by_hour("output_mw", self.output_mw, "supplier"),
        }
        if isinstance(self.load_mw, pd.Series):
            inputs["load_mw"] = self.load_mw.to_frame(ALL_LOAD)
        elif self.load_mw is not None:
            inputs["load_mw"] = by_hour("load_mw", self.load_mw, "retailer")
        if self.export_mw is not None and self.export_prices is not None:
            inputs["export_mw"] = by_hour("export_mw", self.export_mw, "supplier")
            inputs["export_prices"] = as_series("export_prices", self.export_prices, "price")
        for name, value in inputs.items():
            object.__setattr__(self, name, value)

    def solve(self) -> OptionSettlement:
        """Settle every hour, and add the hours up by month for suppliers and by year for load."""
        suppliers = rated_suppliers(self.suppliers)
        hours, prices = hourly("prices", self.prices)
        output = matrix("output_mw", self.output_mw, hours, suppliers.index)
        served = hourly_totals("output_mw", output, hours, suppliers.index)
        payout = np.maximum(prices - self.strike_price, 0)
        months = periods(hours, self.timezone, "month")
        money = self._supplier_money(suppliers, months, np.stack([prices, payout]), output, served)
        forward = suppliers["forward_mw"].to_numpy()
        system = pd.DataFrame(
            {
                "price": prices,
                "load_mw": served,
                "option_payment": payout * served,
                "capacity_payment": suppliers["rating_mw"].sum() * self._hourly_capacity_price,
                "forward_gain": forward @ suppliers["forward_price"].to_numpy()
                - forward.sum() * (prices - payout),
            },
            index=hours,
        )
        retailers, warnings = settle_retailers(system, self.load_mw, payout, self.timezone)
        rows, columns = np.divmod(np.arange(money["revenue"].size), len(suppliers))
        labels = {"month": months.labels[rows], "supplier": suppliers.index[columns]}
        received = money["revenue"].sum() - money["export_revenue"].sum()
        totals = {name: amounts.sum(axis=0) for name, amounts in money.items()}
        return OptionSettlement(
            suppliers=pd.DataFrame(
                {"supplier": suppliers.index, "rating_mw": suppliers["rating_mw"].array} | totals
            ),
            settlements=pd.DataFrame(labels | {name: each.ravel() for name, each in money.items()}),
            retailers=retailers,
            hours=system,
            imbalance=float(retailers["cost"].sum() - received),
            warnings=warnings,
        )

    def scarcity_hours(self) -> pd.DataFrame:
        """Each supplier's settlement in each hour priced above the strike, in MW and $."""
        suppliers = rated_suppliers(self.suppliers)
        hours, prices = hourly("prices", self.prices)
        scarce = prices > self.strike_price
        hours = hours[scarce]
        price = prices[scarce, None]
        output = matrix("output_mw", self.output_mw, hours, suppliers.index)
        served = hourly_totals("output_mw", output, hours, suppliers.index)
        obligation = np.outer(served, _shares(suppliers))
        columns = {
            "price": np.broadcast_to(price, output.shape),
            "output_mw": output,
            "obligation_mw": obligation,
            "energy_revenue": price * output,
            "option_payment": (price - self.strike_price) * obligation,
            "performance_payment": (price - self.strike_price) * (output - obligation),
        }
        index = pd.MultiIndex.from_product([hours, suppliers.index], names=["time_utc", "supplier"])
        table = pd.DataFrame({name: each.ravel() for name, each in columns.items()}, index=index)
        return table.reset_index()

    @property
    def _hourly_capacity_price(self) -> float:
        return self.capacity_price / HOURS_PER_YEAR

    def _supplier_money(
        self,
        suppliers: pd.DataFrame,
        months: CalendarPeriods,
        price_and_payout: Floats,
        output: Floats,
        served: Floats,
    ) -> dict[str, Floats]:
        """Each part of the settlement, by month and supplier."""
        prices, payout = price_and_payout
        energy, scarcity_revenue = months.weighted_total(price_and_payout, output)
        option = np.outer(months.total(payout * served), _shares(suppliers))
        rating, forward, agreed = (
            suppliers[name].to_numpy() for name in ("rating_mw", "forward_mw", "forward_price")
        )
        capacity = np.outer(months.hours, rating * self._hourly_capacity_price)
        hedge = forward * (np.outer(months.hours, agreed) - months.total(prices - payout)[:, None])
        exports = self._export_revenue(suppliers.index, months)
        return {
            "energy_revenue": energy,
            "option_payment": option,
            "capacity_payment": capacity,
            "forward_gain": hedge,
            "export_revenue": exports,
            "revenue": energy - option + capacity + hedge + exports,
            "performance_payment": scarcity_revenue - option,
        }

    def _export_revenue(self, names: pd.Index, months: CalendarPeriods) -> Floats:
        if self.export_mw is None or self.export_prices is None:
            return np.zeros((len(months.labels), len(names)))
        hours = self.prices.index
        market = pd.Index(["the export market"])
        exported = matrix("export_mw", self.export_mw, hours, names)
        hourly_totals("export_mw", exported, hours, names)
        abroad = matrix("export_prices", self.export_prices.to_frame(market[0]), hours, market)
        abroad = hourly_totals("the price", abroad, hours, market)
        return months.weighted_total(abroad[None], exported)[0]


def _shares(suppliers: pd.DataFrame) -> Floats:
    """C_BID over its sum: each supplier's share of the load served (equation 1)."""
    rating = suppliers["rating_mw"].to_numpy()
    return rating / rating.sum()
