"""Users' files for the capacity designs, with faults traced to their lines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from ..._core.checks import time_zone
from ..._core.messages import Message
from ..._core.tables import Range, named_rows
from ...clean import read_load, read_prices
from ...clean.account import Account, Cleaned
from ...clean.options import ReadOptions, Source
from ...clean.readers import capacity_tables as tables
from ...errors import InputError
from ...solve.capacity.retailers import ALL_LOAD
from ..currency import Currency
from ..defaults import year_span
from ..formatting import count
from .units import SIMULATED_DOLLARS


@dataclass
class Files:
    """Reads one report's inputs, and keeps their accounts and warnings."""

    reading: ReadOptions | None
    read: dict[str, Cleaned] = field(default_factory=dict)
    accounts: list[Account] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def timezone(self) -> str:
        """The zone whose calendar is used."""
        return (self.reading and self.reading.timezone) or "UTC"

    @property
    def has_invented_suppliers(self) -> bool:
        """Whether the prices are the user's, and the suppliers are not."""
        return "prices" in self.read and "suppliers" not in self.read

    def currency(self) -> Currency:
        """Return the currency of the prices, with their years if they are the user's."""
        if "prices" not in self.read:
            return SIMULATED_DOLLARS
        prices = self.read["prices"]
        years = prices.table["time_utc"].dt.tz_convert(time_zone(self.timezone)).dt.year
        # In another zone than the market's, a few hours spill into the year before or after.
        hours = years.value_counts()
        span = year_span(hours.index[hours >= min(24, hours.max())])
        symbol = prices.account.price_unit.rpartition("/")[0] or "$"
        name = "dollars" if symbol == "$" else symbol
        return Currency(symbol, f"{name} of {span}")

    def assumptions(self) -> list[Message]:
        """Warn where a user's prices meet a default zone, or defaults in another currency."""
        warnings = []
        if "prices" in self.read and not (self.reading and self.reading.timezone):
            text = "Days, months and years are in UTC. Name the market's zone with `timezone=`."
            warnings.append(Message("calendar-in-utc", text))
        symbol = self.currency().symbol
        if symbol != "$":
            text = (
                f"The prices are in {symbol}. Default costs and prices, such as `marginal_cost=`, "
                f"are in US dollars, and any that you left are taken as {symbol} unconverted."
            )
            warnings.append(Message("default-in-other-currency", text))
        return warnings

    def _keep(self, name: str, cleaned: Cleaned) -> pd.DataFrame:
        """Note what was read, and return its table."""
        self.read[name] = cleaned
        self.accounts.append(cleaned.account)
        return cleaned.table

    def prices(self, source: Source, nodes: Sequence[str], name: str = "prices") -> pd.Series:
        """Hourly prices, averaged over the nodes."""
        cleaned = read_prices(source, nodes=nodes, hourly=True, reading=self.reading)
        return self._keep(name, cleaned).set_index("time_utc")["price"]

    def load(self, source: Source) -> pd.DataFrame:
        """The market's hourly load, as that of a single retailer."""
        table = self._keep("load", read_load(source, hourly=True, reading=self.reading))
        return table.set_index("time_utc")[["load_mw"]].set_axis([ALL_LOAD], axis=1)

    def retailers(self, source: Source, hours: pd.Index) -> pd.DataFrame:
        """Hours by retailers: load in MW."""
        table = self._keep("retailers", tables.read_retailers(source, hours, self.reading))
        return table.pivot(index="time_utc", columns="retailer", values="load_mw")

    def zones(self, source: Source) -> pd.DataFrame:
        return self._keep("zones", tables.read_zones(source, self.reading))

    def capacity_history(self, source: Source) -> pd.Series:
        """Past capacities, each as a multiple of its own requirement."""
        table = self._keep("history", tables.read_capacity_history(source, self.reading))
        return table["capacity_mw"] / table["requirement_mw"]

    def suppliers(self, source: Source, *, to_simulate: bool) -> pd.DataFrame:
        """The suppliers. Simulating their outages takes an ``availability`` for each."""
        table = self._keep("suppliers", tables.read_suppliers(source, self.reading))
        columns = {"capacity_mw": Range(above=0)}
        if to_simulate:
            if "availability" not in table or not table["availability"].any():
                raise InputError(
                    "the suppliers have no hourly record, and no availability to simulate one from",
                    "Give the hourly file, or a column availability with each one's chance, 0 to 1",
                    file=self.read["suppliers"].locate(0)[0],
                )
            columns["availability"] = Range(at_least=0, at_most=1)
        named_rows(table, "supplier", columns)
        return table

    def shortages(self, source: Source, hours: pd.Index) -> pd.DatetimeIndex:
        table = self._keep("shortages", tables.read_shortages(source, hours, self.reading))
        return pd.DatetimeIndex(table["time_utc"])

    def availability(
        self, source: Source, suppliers: pd.DataFrame, hours: pd.Index
    ) -> pd.DataFrame:
        """Hours by suppliers: the share of capacity available."""
        cleaned = tables.read_availability(source, suppliers["supplier"], hours, self.reading)
        table = self._keep("availability", cleaned)
        return table.pivot(index="time_utc", columns="supplier", values="availability")

    def generation(
        self, source: Source, suppliers: pd.DataFrame, hours: pd.Index
    ) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        """Hours by suppliers: MW delivered at home, and MW exported if the file has them."""
        cleaned = tables.read_generation(source, suppliers["supplier"], hours, self.reading)
        table = self._keep("generation", cleaned)
        wide = table.pivot(index="time_utc", columns="supplier")
        exports = pd.DataFrame(wide["export_mw"]).fillna(0) if "export_mw" in table else None
        return pd.DataFrame(wide["output_mw"]), exports

    def common_hours(self, series: Mapping[str, pd.Index]) -> pd.Index:
        """The hours that every series has. Those left out are counted in a warning."""
        first, *others = series.values()
        for hours in others:
            first = first.intersection(hours)
        if first.empty:
            spans = "; ".join(
                f"{name} {hours.min():%Y-%m-%d} to {hours.max():%Y-%m-%d}"
                for name, hours in series.items()
                if len(hours)
            )
            raise InputError(f"the inputs share no hour ({spans})", "Give them for the same period")
        self.warnings += [
            Message(
                "hours-left-out",
                f"Left out: {count(len(hours) - len(first), 'hour')} of {name} that other inputs "
                "lack.",
            )
            for name, hours in series.items()
            if len(hours) > len(first)
        ]
        return first


def needs(given: Mapping[str, object], rules: Mapping[str, Sequence[str]]) -> None:
    """Refuse an input that is given without the inputs it needs."""
    for name, needed in rules.items():
        for other in needed:
            if given[name] is not None and given[other] is None:
                flag = f"`{name}=`"
                missing = f"`{other}=`"
                raise InputError(f"{flag} needs {missing}", f"Add {missing}, or leave {flag} out")
