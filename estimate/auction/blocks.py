"""Blocks of time, read from the auctions' calendar.

Neighbouring hours are alike, so inference treats a whole block of them as one observation.
"""

from typing import Literal, TypeAlias, get_args

import pandas as pd

from ..._core.checks import check_choice
from ..._core.messages import Message
from ..._core.times.calendar import Calendar
from ..._core.words import count
from ...errors import ParameterError

Block: TypeAlias = Literal["auction", "day", "week", "month", "quarter", "year"]
BLOCKS: tuple[Block, ...] = get_args(Block)

Cluster: TypeAlias = Literal["block", "bidder"]
CLUSTERS: tuple[Cluster, ...] = get_args(Cluster)

FEWEST_BLOCKS = 6
"""With fewer, no method of inference keeps its stated level."""


def block_unit(calendar: Calendar, block: Block | None = None) -> Block:
    """Return the block asked for, or else ``day`` for parts of a day and ``auction`` for others."""
    periods = _periods(calendar)
    if block is None:
        parts_of_days = periods["day"].notna().all() and periods["time_of_day"].notna().any()
        return "day" if parts_of_days else "auction"
    check_choice("block", block, BLOCKS)
    undated = periods.loc[periods[block].isna(), "auction"]
    if len(undated):
        possible = [name for name in BLOCKS if periods[name].notna().all()]
        raise ParameterError(
            f"the label {undated.iloc[0]!r} does not say which {block} the auction is in",
            f"Set `block=` to {' or '.join(possible)}, or start each label with YYYY-MM-DD",
        )
    return block


def periods_and_blocks(calendar: Calendar, block: Block | None = None) -> pd.DataFrame:
    """Return each auction's ``block``, the periods that it lies in, and its ``time_of_day``.

    The index is the label. A period that the label does not give is missing.
    """
    periods = _periods(calendar)
    periods["block"] = periods[block_unit(calendar, block)]
    return periods.drop(columns="auction").astype("category")


def too_few_blocks(blocks: int, unit: str) -> Message:
    """Return the warning that there are fewer than ``FEWEST_BLOCKS``."""
    return Message(
        "too-few-blocks",
        f"The data cover only {count(blocks, unit)}, so estimates come without intervals or "
        f"bootstrap tests. No method gives ones that can be trusted from fewer than "
        f"{FEWEST_BLOCKS}.",
    )


def _periods(calendar: Calendar) -> pd.DataFrame:
    return calendar.periods.assign(auction=calendar.labels)
