"""Results that a release corrected, so that ``rerun`` can explain a difference from an old record.

Each is listed in the changelog under the same title.
"""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import PurePosixPath

import pandas as pd

from .._core.times.calendar import Calendar
from ..estimate.auction.blocks import FEWEST_BLOCKS
from .contents import Contents

_EVERY_TABLE = ("*",)
_FORMULA_TABLES = ("regressions_custom", "*regressions")
_LABEL_KNOWN_BEFORE = re.compile(
    r"\d{4}-\d\d-\d\d(?:[ _T-]?(?:HE|HB|H|TP) ?\d+\D?|[ T]\d\d:\d\d(?::\d\d)?(?:Z|\+[\d:]+)?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Repeated:
    """An analysis that was run again.

    Attributes:
        report: Its report today.
        recorded_layouts: The layouts in which the recorded run read its files.
    """

    report: Contents
    recorded_layouts: Collection[str] = ()

    @property
    def layouts(self) -> set[str]:
        """The layouts in which its files are read today."""
        return {file.layout for account in self.report.accounts for file in account.files}

    def column(self, table: str, name: str) -> pd.Series:
        """Return a column of one of its tables, or no rows if it has none."""
        return self.report.tables.get(table, pd.DataFrame()).get(name, pd.Series([], dtype=float))


Test = Callable[[Repeated], bool]


@dataclass(frozen=True, kw_only=True)
class Correction:
    """One result that earlier releases got wrong.

    Attributes:
        title: What was wrong, in a sentence.
        applies: Whether the repeated analysis shows that it is a case of this.
        tables: Patterns for the names of the tables that it changes.
        command: A pattern for the commands that it concerns.
    """

    title: str
    applies: Test = lambda _: True
    tables: tuple[str, ...] = _EVERY_TABLE
    command: str = "*"

    def changes(self, file: str) -> bool:
        """Say whether the table in this file is among those that it changes."""
        return any(fnmatch(PurePosixPath(file).stem, pattern) for pattern in self.tables)


def _read_with(*codes: str) -> Test:
    return lambda run: any(account.codes.intersection(codes) for account in run.report.accounts)


def _read_as(*layouts: str) -> Test:
    return lambda run: not run.layouts.isdisjoint(layouts)


def _given(*arguments: str) -> Test:
    return lambda run: any(run.report.parameters.get(name) for name in arguments)


def _a_formula_has(column: str, *values: object) -> Test:
    return lambda run: bool(run.column("regression_samples", column).isin(values).any())


def _an_input_states_its_unit(run: Repeated) -> bool:
    of_auctions = [each for each in run.report.accounts if each.kind in ("offers", "curves")]
    units = {account.price_unit for account in of_auctions} - {"", "$/kW-month", "$/MWh"}
    return bool(units) or _read_with("unit-converted")(run)


def _a_mapped_file_has_another_layout(run: Repeated) -> bool:
    reading = run.report.parameters.get("reading") or {}
    return bool(reading.get("columns")) and not run.layouts.issuperset(run.recorded_layouts)


def _a_plant_is_not_built(run: Repeated) -> bool:
    return bool((run.column("capacity", "capacity_mw") == 0).any())


def _auctions_are_parts_of_days(run: Repeated) -> bool:
    return Calendar.of(run.column("auctions", "auction")).span == "part of a day"


def _labels_say_more_now(run: Repeated) -> bool:
    """Before the calendar, only a few spellings of an hour gave a length, and no month did."""
    labels = run.column("auctions", "auction")
    calendar = Calendar.of(labels)
    if calendar.span == "month":
        return not run.report.units.get("price", "").endswith("-month")
    is_dated = bool(calendar.starts.notna().any())
    return is_dated and not all(map(_LABEL_KNOWN_BEFORE.fullmatch, labels))


def _a_price_is_negative(run: Repeated) -> bool:
    return bool((run.column("auctions", "price") < 0).any())


def _a_floor_has_no_price(run: Repeated) -> bool:
    return bool(run.column("floor_sweep", "no_price").any())


def _demand_is_from_prices_on_a_given_fleet(run: Repeated) -> bool:
    from_prices = run.report.parameters.get("shifters_from") in ("prices", "rescaled")
    return from_prices and _given("incumbent_mw")(run)


_IN_0_2 = (
    Correction(title="A unit in a header was ignored.", applies=_an_input_states_its_unit),
    Correction(
        title="A flag overruled the file.",
        applies=_read_with("hour-ending-overruled", "timezone-overruled"),
    ),
    Correction(title="Means were not weighted by time.", applies=_read_with("mixed-intervals")),
    Correction(
        title="A total under another name doubled the load of a large file.",
        applies=_read_with("unnamed-total"),
    ),
    Correction(
        title="A zero that means missing was added into the total.",
        applies=_read_with("zero-means-missing"),
    ),
    Correction(
        title="A NYISO price file in a folder of tidy prices was passed over.",
        applies=_read_with("nyiso-prices-joined-with-own"),
    ),
    Correction(
        title="The Cournot model built negative capacity.",
        command="cournot",
        applies=_a_plant_is_not_built,
        tables=(
            "capacity",
            "competitive_gains",
            "customers",
            "equilibrium",
            "intervals",
            "outcomes",
        ),
    ),
    Correction(
        title="The gain under constant-elasticity demand assumed negative capacity.",
        command="cournot",
        applies=lambda run: not _a_plant_is_not_built(run),
        tables=("competitive_gains",),
    ),
    Correction(
        title="New York's curves followed the rules of 2014, and stood alone.",
        command="auction",
        applies=_read_as("NYISO result page", "tidy NYISO results", "NYISO spot prices"),
    ),
    Correction(
        title="Intervals for savings and violation rates were too narrow.",
        command="auction",
        tables=("savings", "violations"),
    ),
    Correction(
        title="The hours of a day were taken as independent.",
        command="auction",
        applies=_auctions_are_parts_of_days,
        tables=("regressions*", "placebo", "break_tests", "conduct_test"),
    ),
    Correction(
        title="Clustered break tests were skipped below 20 auctions a period.",
        command="auction",
        tables=("break_tests",),
    ),
    Correction(
        title="A negative price gave negative savings.",
        command="auction",
        applies=_a_price_is_negative,
        tables=("auctions", "savings", "counterfactuals", "floor*", "period_means", "unusual"),
    ),
    Correction(
        title="A bid floor above the demand curve had a price.",
        command="auction",
        applies=_a_floor_has_no_price,
        tables=("floor*",),
    ),
    Correction(
        title="The scorecard claimed too much.", command="replicate", tables=("scorecard*",)
    ),
)

_READING_IN_0_3 = {
    "A word of a unit was dropped, or a column of units misapplied.": ["unit-converted"],
    "A unit in a title or a footnote was ignored.": ["unit-from-note", "unit-from-title"],
    "A total was added to its parts.": ["named-total", "total-with-losses", "subtotal-left-out"],
    "Running totals were added up.": ["running-totals"],
    "A forecast was read in place of the actual load.": ["forecast-passed-over"],
    "A note below a table was read as data.": ["note-below"],
    "Stamps from 00:05 to midnight were read as starts.": ["read-as-ends"],
    "A month's last day was read as its start.": ["month-ends"],
    "Hours were squeezed where later days had quarter hours.": ["periods-change-length"],
    "A year of two digits was always taken to come last.": ["year-first"],
    "An abbreviation ignored the user's zone.": ["local-abbreviation"],
    "A clock padded to 24 hours put summer an hour late.": ["padded-clock"],
    "NYISO's mean price took in four nodes outside New York.": ["external-nodes-left-out"],
    "Accreditation began in the middle of a season.": [
        "reference-price-disagrees",
        "no-accreditation-factor",
    ],
    "New Zealand's generation before 2009 was an hour out when clocks changed.": [
        "periods-by-the-clock"
    ],
    "New Zealand's default cap could be below an observed price.": ["nz-cap-raised"],
}

_IN_0_3 = (
    *(
        Correction(title=title, applies=_read_with(*codes))
        for title, codes in _READING_IN_0_3.items()
    ),
    Correction(
        title="A mapped column made a file a publisher's.",
        applies=_a_mapped_file_has_another_layout,
    ),
    Correction(
        title="An auction's label gave the wrong unit, length or order.",
        command="auction",
        applies=_labels_say_more_now,
    ),
    Correction(
        title="Mitigation depended on the unit of prices.",
        command="auction",
        applies=_given("mitigate", "mitigation_mw"),
        tables=("mitigation",),
    ),
    Correction(
        title="Price rises depended on the unit of prices.",
        command="auction",
        tables=("price_rises",),
    ),
    Correction(
        title="The conduct test found breaks where only the bounds had moved.",
        command="auction",
        tables=("*conduct_test",),
    ),
    Correction(
        title="A formula on bidders ignored that bidders persist.",
        command="auction",
        applies=_a_formula_has("clustered_by", "block and bidder", "bidder"),
        tables=_FORMULA_TABLES,
    ),
    Correction(
        title="A formula ran on low bids whatever its columns.",
        command="auction",
        applies=_a_formula_has("sample", "auctions", "sellers"),
        tables=_FORMULA_TABLES,
    ),
    Correction(
        title="A cluster that its fixed effect absorbs counted towards a test.",
        command="auction",
        applies=_a_formula_has("informative_blocks", *range(FEWEST_BLOCKS)),
        tables=_FORMULA_TABLES,
    ),
    Correction(
        title="A cluster that its fixed effect absorbs counted towards a test.",
        command="auction",
        tables=("best_response_regression",),
    ),
    Correction(
        title="Covariates far from zero, or with marks of no value, were misfitted.",
        command="auction",
        applies=_given("covariates"),
        tables=_FORMULA_TABLES,
    ),
    Correction(
        title="Ranges varied one assumption at a time, and were too narrow.",
        tables=("uncertainty", "failed_draws"),
    ),
    Correction(
        title="A given fleet was taken as the peak of demand.",
        command="entry",
        applies=_given("incumbent_mw"),
        tables=("uncertainty", "failed_draws"),
    ),
    Correction(
        title="A given fleet was taken as the peak of demand.",
        command="entry",
        applies=_demand_is_from_prices_on_a_given_fleet,
    ),
    Correction(
        title="Payments were settled for a month that the prices did not cover.",
        command="design payments",
        applies=_given("prices"),
        tables=("settlements", "suppliers"),
    ),
    Correction(
        title="The scorecard left out some printed results.",
        command="replicate",
        tables=("scorecard*",),
    ),
)

CORRECTIONS = {"0.2.0": _IN_0_2, "0.3.0": _IN_0_3}
"""The corrections, by the first release that is right."""


def explain(changed: Iterable[str], recorded_by: str, run: Repeated) -> pd.DataFrame:
    """Return ``file, release, correction`` for each later correction that bears on a table.

    A correction of the inputs changes tables throughout. So it is named only if some table changed
    that the narrower corrections do not explain.
    """
    changed = list(changed)
    later = [
        (release, each)
        for release, corrections in CORRECTIONS.items()
        for each in corrections
        if _number(recorded_by) < _number(release)
        and fnmatch(run.report.command, each.command)
        and each.applies(run)
    ]
    narrow = [(release, each) for release, each in later if each.tables != _EVERY_TABLE]
    if all(any(each.changes(file) for _, each in narrow) for file in changed):
        later = narrow
    rows = [
        (file, release, each.title)
        for file in changed
        for release, each in later
        if each.changes(file)
    ]
    return pd.DataFrame(list(dict.fromkeys(rows)), columns=["file", "release", "correction"])


def _number(release: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", release)]
