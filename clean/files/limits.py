"""Limits on input, each well above any publisher's real files."""

from ...errors import InputError

MEGABYTE = 2**20

UNPACKED_BYTES = 16_384 * MEGABYTE  # a year of PJM offers is about 3 GB
PACKING_RATIO = 200  # NYISO's padded bid files reach 32
PACKING_RATIO_FROM = 32 * MEGABYTE
ARCHIVE_DEPTH = 3
ARCHIVE_MEMBERS = 1_000
WHOLE_BYTES = 128 * MEGABYTE  # of a file that cannot be streamed: workbook, JSON, inner archive
PAGE_BYTES = 8 * MEGABYTE
WHOLE_CELLS = 10_000_000
LINE_BYTES = MEGABYTE
COLUMNS = 2_000
ROWS_ABOVE_HEADER = 100
NODE_INTERVALS = 500_000_000  # thirty years of New Zealand prices are 150 million
SPARSE_NODE_INTERVALS = 50_000_000  # if fewer than one in twenty has a value


def past_limit(what: str, limit: str, file: str, place: str | None = None) -> InputError:
    """Return the error for input that is past a limit."""
    return InputError(
        f"{what} is past the limit of {limit}",
        "Check that this is the right file; if it is, unpack it, split it or save it as plain CSV",
        file=file,
        place=place,
    )


def check_node_intervals(size: int, values: int, source: str) -> None:
    """Refuse nodes times intervals past the limit, which is lower if few of them have a value."""
    if size > NODE_INTERVALS:
        limit = f"{NODE_INTERVALS:,}"
    elif size > max(SPARSE_NODE_INTERVALS, 20 * values):
        limit = f"{SPARSE_NODE_INTERVALS:,} for a table in which nodes seldom share a time"
    else:
        return
    cause = f"its nodes times its intervals are past the limit of {limit}"
    raise InputError(cause, "Choose nodes with `nodes=`, or give a shorter period", file=source)


def in_megabytes(size: int) -> str:
    """Write a limit in bytes for a message."""
    return f"{size // MEGABYTE:,} MB"


def check_unpacked(size: int, packed: int, name: str) -> None:
    """Refuse a file that unpacks to too much, or to too many times its own size."""
    if size > UNPACKED_BYTES:
        limit = in_megabytes(UNPACKED_BYTES)
    elif size > max(PACKING_RATIO_FROM, PACKING_RATIO * packed):
        limit = f"{PACKING_RATIO} times the packed size"
    else:
        return
    raise past_limit("its unpacked size", limit, name)
