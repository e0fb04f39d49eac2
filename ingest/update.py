"""Bring one dataset's folder up to date with its publisher."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

from .._core.progress import track
from . import clock
from .client import Client
from .dataset import Dataset, Item
from .faults import Fault, Kind
from .manifest import Record
from .outcome import NOT_TRIED, ItemStatus
from .periods import Period
from .store import Store

SETTLED_AFTER_DAYS = 90
_WITHDRAWN = "no longer published; the copy in hand is kept"
_FAILURES_IN_A_ROW = 3
_STOPS_THE_RUN = (Kind.UNREACHABLE, Kind.THROTTLED, Kind.BAD_KEY)


@dataclass(frozen=True)
class Update:
    """One dataset, the client that reaches it and the store that keeps it."""

    dataset: Dataset
    client: Client
    store: Store
    recheck: bool

    def run(self, span: Period, wanted: Callable[[Period], bool] | None) -> list[ItemStatus]:
        """Fetch what is new or revised, and account for every day of the span."""
        dataset = self.dataset
        latest = clock.now().date() + timedelta(days=dataset.days_ahead)
        asked = Period(max(span.start, dataset.earliest), min(span.end, latest, dataset.latest))
        beyond = f"the dataset covers {dataset.covers}"
        if asked.end < asked.start:
            return [self._without(span, Kind.NOT_PUBLISHED, beyond)]
        outcomes = [self._without(gap, Kind.NOT_PUBLISHED, beyond) for gap in span.without([asked])]
        try:
            items = dataset.find(self.client, asked)
        except Fault as fault:
            # A listing that is not there says nothing of whether the data is.
            kind = Kind.REFUSED if fault.kind is Kind.NOT_PUBLISHED else fault.kind
            return [*outcomes, self._without(asked, kind, f"no listing: {fault.cause}")]
        for gap in asked.without(item.period for item in items):
            outcomes.append(self._without(gap, Kind.NOT_PUBLISHED, "the publisher lists nothing"))
        outcomes += self._each([item for item in items if not wanted or wanted(item.period)])
        return sorted(outcomes, key=lambda outcome: outcome.period)

    def _each(self, items: list[Item]) -> Iterator[ItemStatus]:
        """Go on past a failure, unless the publisher is evidently not going to deliver."""
        failures = 0
        for item in track(items, f"Fetching {self.dataset}"):
            if failures >= _FAILURES_IN_A_ROW:
                yield self._without(item.period, NOT_TRIED, "the run stopped there")
                continue
            try:
                outcome = self._one(item)
            except Fault as fault:
                outcome = self._without(item.period, fault.kind, fault.cause)
            yield outcome
            failures = failures + 1 if outcome.failed else 0
            if outcome.status in _STOPS_THE_RUN:
                failures = _FAILURES_IN_A_ROW

    def _one(self, item: Item) -> ItemStatus:
        others = self.store.overlapping(item)
        held = others.pop(self.store.place(item), [])
        if item.provisional and (finals := self._finals_covering(item, others)):
            return self._with(item, "unchanged", finals)
        intact = self.store.is_intact(held)
        if intact and not self.recheck and self._is_settled(held[0]):
            return self._with(item, "settled", held)
        try:
            download = item.download(self.client, held[0] if intact and not self.recheck else None)
        except Fault as fault:
            if not (intact and fault.kind is Kind.NOT_PUBLISHED):
                raise
            return replace(self._with(item, "unchanged", held), detail=_WITHDRAWN)
        if download is None:
            return self._with(item, "unchanged", held)
        records = self.store.describe(item, download)
        same = [each.sha256 for each in records] == [each.sha256 for each in held]
        if same and intact:
            self.store.confirm(records, download)
            return self._with(item, "unchanged", records)
        self.store.put(item, records, download)
        status = "restored" if same else "revised" if held or others else "new"
        return self._with(item, status, records)

    def _finals_covering(self, item: Item, others: dict[str, list[Record]]) -> list[Record]:
        """Return the final files in hand, if they leave a provisional item nothing to add."""
        finals = [record for records in others.values() for record in records if not record.caveat]
        covered = not item.period.without(record.period for record in finals)
        return finals if covered and self.store.is_intact(finals) else []

    def _is_settled(self, record: Record) -> bool:
        return self.dataset.settles and not record.caveat and record.days_late > SETTLED_AFTER_DAYS

    def _with(self, item: Item, status: str, records: list[Record]) -> ItemStatus:
        first = records[0]
        size = sum(record.size for record in records)
        return ItemStatus(str(self.dataset), item.period, status, first.caveat, first.item, size)

    def _without(self, period: Period, status: str, reason: str) -> ItemStatus:
        return ItemStatus(str(self.dataset), period, status, reason)
