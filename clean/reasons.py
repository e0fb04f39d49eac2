"""Why rows are left out: the keys of ``Account.dropped``.

A reason that concerns only one layout is defined beside it.
"""

from .._core.messages import Message

# Rows that are not data
EMPTY_ROW = Message("empty-row", "empty row")
COMMENT = Message("comment", "comment")
REPEATED_HEADER = Message("repeated-header", "repeated header")
UNITS_ROW = Message("units-row", "units under the header")
NOTE_BELOW = Message("note-below", "note below the table")
TOTAL_BELOW = Message("total-below", "total row below the table")

# Rows that hold nothing to use
NO_VALUE = Message("no-value", "no value")
NO_MW = Message("no-mw", "no MW available")
SKIPPED_HOUR = Message("skipped-hour", "blank row for an hour that clocks skip")
FILLER_HOUR = Message("filler-hour", "filler for an hour that clocks skip")
ZERO_MEANS_MISSING = Message("zero-means-missing", "zero that means missing")
INCOMPLETE_INTERVAL = Message("incomplete-interval", "another node's reading is missing")

# Rows that would be counted twice
REPEAT = Message("repeat", "repeat of a row already read")
CONFLICT = Message("conflict", "conflicts with another file")
SECOND_VALUE = Message("second-value", "second value for a time")
OLD_VERSION = Message("old-version", "superseded version")
INTERIM = Message("interim", "superseded by a final value")
TOTAL_OF_OTHERS = Message("total-of-others", "total of the other rows")
PART_OF_TOTAL = Message("part-of-total", "part of the market's total")

# Rows that were not asked for
NOT_SELECTED = Message("not-selected", "not selected")
OTHER_NODE = Message("other-node", "other node")
EXTERNAL_NODE = Message("external-node", "node outside the market")
EXCLUDED_NODE = Message("excluded-node", "excluded node")
OTHER_LOCATION = Message("other-location", "other location")
OTHER_LOCALITY = Message("other-locality", "other locality")
NOT_SAMPLED = Message("not-sampled", "not on a sampled day")
