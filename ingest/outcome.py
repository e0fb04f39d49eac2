"""What became of each period that was asked for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from .._core.display import Displayable
from .._core.messages import Message
from ..errors import FetchError
from .faults import Kind
from .periods import Period, joined

IN_HAND = ("new", "revised", "restored", "unchanged", "settled")
NOT_TRIED = "not tried"
_REMEDIES = {
    Kind.BAD_KEY: "Check PJM_API_KEY",
    Kind.UNREACHABLE: "Check the network, any proxy and `base_url=`",
    Kind.REFUSED: "See whether the address works in a browser",
    Kind.OVER_LIMIT: "Check the address",
}


@dataclass(frozen=True)
class ItemStatus:
    """One item, or one run of days for which there is none."""

    dataset: str
    period: Period
    status: str
    detail: str = ""
    path: str = ""
    size: int = 0

    @property
    def failed(self) -> bool:
        """Whether the publisher may have data that did not arrive."""
        return self.status not in (*IN_HAND, Kind.NOT_PUBLISHED)


@dataclass(frozen=True, repr=False, eq=False)
class Fetched(Displayable):
    """What a fetch stored, found unchanged or could not get.

    Attributes:
        folder: The data folder, which the readers and the analyses take as it is.
        table: One row per item or gap: ``dataset``, ``start``, ``end``, ``status``, ``path``
            (within the folder), ``size`` (bytes) and ``detail``. An item in hand is ``new``,
            ``revised``, ``restored`` (the local copy was missing or altered), ``unchanged`` or
            ``settled`` (old, and not asked for again).
        warnings: Each period that is not published or only partly so, and what cannot be fetched.
    """

    folder: Path
    table: pd.DataFrame
    warnings: tuple[str, ...]


class IncompleteFetchError(FetchError):
    """Something that was asked for did not arrive. ``fetched`` tells what did."""

    def __init__(self, cause: str, remedy: str = "", *, fetched: Fetched | None = None) -> None:
        super().__init__(cause, remedy)
        self.fetched = fetched


def conclude(folder: Path, outcomes: Sequence[ItemStatus], lacks: Sequence[str] = ()) -> Fetched:
    """Return the account, or raise if anything failed or if nothing at all is published."""
    rows = [
        (o.dataset, o.period.start, o.period.end, str(o.status), o.path, o.size, o.detail)
        for o in outcomes
    ]
    table = pd.DataFrame(
        rows, columns=["dataset", "start", "end", "status", "path", "size", "detail"]
    )
    lacks = [Message("not-available", sentence) for sentence in lacks]
    noted = _sentences(each for each in outcomes if each.detail and not each.failed)
    if failures := _sentences(each for each in outcomes if each.failed):
        kinds = {each.status for each in outcomes}
        remedy = next((words for kind, words in _REMEDIES.items() if kind in kinds), "Wait a while")
        raise IncompleteFetchError(
            "\n".join(failures),
            f"None of that was stored. {remedy}, then run the same command to fetch the rest",
            fetched=Fetched(folder, table, (*noted, *lacks)),
        )
    if outcomes and not any(each.status in IN_HAND for each in outcomes):
        raise IncompleteFetchError(
            "\n".join(noted),
            "Run peakload fetch to see the dates that each dataset covers",
            fetched=Fetched(folder, table, tuple(lacks)),
        )
    return Fetched(folder, table, (*noted, *lacks))


def _sentences(outcomes: Iterable[ItemStatus]) -> list[str]:
    """Say each thing once, with all the periods that it is true of."""
    groups = defaultdict(list)
    for each in outcomes:
        what = each.detail if each.status in IN_HAND else f"{each.status} ({each.detail})"
        groups[each.dataset, what].append(each.period)
    return [
        Message("incomplete", f"{dataset}, {', '.join(map(str, joined(periods)))}: {what}.")
        for (dataset, what), periods in groups.items()
    ]
