"""Results that a release corrected, so that ``rerun`` can explain a difference from an old record.

Each is listed in the changelog under the same title.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import PurePosixPath

import pandas as pd

from .._core.times.calendar import Calendar
from .contents import Contents


@dataclass(frozen=True, kw_only=True)
class Correction:
    """One result that earlier releases got wrong.

    Attributes:
        title: What was wrong, in a sentence.
        applies: Whether the repeated analysis shows that it is a case of this.
        tables: Patterns for the names of the tables that it changes.
        command: A pattern for the commands that it concerns.
        release: The first release that is right.
    """

    title: str
    applies: Callable[[Contents], bool] = lambda _: True
    tables: tuple[str, ...] = ("*",)
    command: str = "*"
    release: str = "0.2.0"

    def changes(self, file: str) -> bool:
        """Say whether the table in this file is among those that it changes."""
        return any(fnmatch(PurePosixPath(file).stem, pattern) for pattern in self.tables)


def _a_plant_is_not_built(report: Contents) -> bool:
    return bool((report.tables["capacity"]["capacity_mw"] == 0).any())


def _auctions_are_parts_of_days(report: Contents) -> bool:
    return Calendar.of(report.tables["auctions"]["auction"]).span == "part of a day"


def _a_price_is_negative(report: Contents) -> bool:
    return bool((report.tables["auctions"]["price"] < 0).any())


def _a_floor_has_no_price(report: Contents) -> bool:
    sweep = report.tables.get("floor_sweep")
    return sweep is not None and bool(sweep["no_price"].any())


def _reads(*layouts: str) -> Callable[[Contents], bool]:
    return lambda report: any(
        file.layout in layouts for account in report.accounts for file in account.files
    )


def _account_says(*phrases: str) -> Callable[[Contents], bool]:
    return lambda report: any(
        phrase in text
        for account in report.accounts
        for text in (account.period, *account.notes, *account.dropped)
        for phrase in phrases
    )


def _an_input_states_its_unit(report: Contents) -> bool:
    units = {account.price_unit for account in report.accounts} - {"", "$/kW-month", "$/MWh"}
    return bool(units) or _account_says("were converted from", "given as energy")(report)


CORRECTIONS = (
    Correction(title="A unit in a header was ignored.", applies=_an_input_states_its_unit),
    Correction(
        title="A flag overruled the file.",
        applies=_account_says("are starts, so", "by their header"),
    ),
    Correction(
        title="Means were not weighted by time.",
        applies=_account_says(" minutes and of "),
    ),
    Correction(
        title="A total under another name doubled the load of a large file.",
        applies=_account_says("so it is their total"),
    ),
    Correction(
        title="A zero that means missing was added into the total.",
        applies=_account_says("zero that means missing"),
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
        title="New York's curves followed the rules of 2014, and stood alone.",
        command="auction",
        applies=_reads("NYISO result page", "tidy NYISO results", "NYISO spot prices"),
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
        title="The scorecard claimed too much.",
        command="replicate",
        tables=("scorecard*",),
    ),
)


def explain(changed: Iterable[str], recorded_by: str, report: Contents) -> pd.DataFrame:
    """Return ``file, release, correction`` for each later correction that bears on a table."""
    later = [
        each
        for each in CORRECTIONS
        if _number(recorded_by) < _number(each.release)
        and fnmatch(report.command, each.command)
        and each.applies(report)
    ]
    rows = [
        (file, each.release, each.title) for file in changed for each in later if each.changes(file)
    ]
    return pd.DataFrame(rows, columns=["file", "release", "correction"])


def _number(release: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", release)]
