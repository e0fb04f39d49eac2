"""Two values for one node and interval: when that is a revision, and when it is an error."""

from ..._core.messages import Message
from ...errors import InputError
from .. import reasons
from ..layouts.series_names import TELEMETRY
from ..parse.cells.row_kinds import how_to_tell_apart
from ..parse.scan import Scan
from ..parse.table import FoundTable
from .gaps import in_words
from .overlaps import Conflict, Resolved

_MOSTLY = 0.5
_ENOUGH_TO_JUDGE = 24


class Conflicts:
    """Counts the conflicts in a series of prices or load, and judges them at the end."""

    def __init__(self, scan: Scan, column: str) -> None:
        self._scan = scan
        self._column = column
        self._repeated = 0
        self._conflicts = 0
        self._overruled = 0
        self._within: Conflict | None = None
        self._between: Conflict | None = None

    def reason(self, table: FoundTable, *, lesser: bool) -> Message:
        """Return the reason under which a table's conflicting rows are counted."""
        if lesser:
            return reasons.INTERIM
        return reasons.SECOND_VALUE if table.series == TELEMETRY else reasons.CONFLICT

    def count(self, resolved: Resolved, *, lesser: bool) -> None:
        """Take note of some rows of a table, which may be interim or second-hand."""
        conflict = resolved.conflict
        if conflict and conflict.kept is conflict.lost and not conflict.row.get("interim"):
            self._within = self._within or conflict
        elif lesser:
            self._overruled += resolved.conflicts
        else:
            self._repeated += resolved.repeats
            self._conflicts += resolved.conflicts
            self._between = self._between or conflict

    def report(self) -> None:
        """Refuse a conflict within a file, or files that mostly disagree. Note the others."""
        if self._within:
            first = self._error(self._within)
            if self._within.lost.series != TELEMETRY:
                raise first
            self._scan.note(
                "publisher-repeats-time",
                "Where the publisher repeats a time with another value, the first was used. "
                f"In {first.file}, {first.place}, {first.cause}",
            )
        if self._overruled:
            self._scan.note(
                "interim-overruled",
                f"{self._overruled:,} interim or second-hand values conflict with the "
                "publisher's final ones, which were used",
            )
        if self._between is None:
            return
        first = self._error(self._between)
        if self._conflicts > max(_MOSTLY * self._repeated, _ENOUGH_TO_JUDGE):
            cause = f"{first.cause}, and so do {self._conflicts - 1:,} more where files overlap"
            remedy = "These look like different series: give the files of one"
            raise InputError(cause, remedy, file=first.file, place=first.place)
        self._scan.warn(
            "files-conflict",
            f"Overlapping files conflict in {self._conflicts:,} of {self._repeated:,} values, and "
            f"the file that comes last was used. In {first.file}, {first.place}, {first.cause}",
        )

    def _error(self, conflict: Conflict) -> InputError:
        row = conflict.row
        node = f" at {row['node']}" if row["node"] else ""
        return self._scan.error(
            conflict.origin,
            f"{in_words(row['time_utc'])}{node} has conflicting values, "
            f"{conflict.value:.7g} and {row[self._column]:.7g}",
            how_to_tell_apart(conflict.lost),
        )
