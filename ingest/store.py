"""The data folder. Readers see only whole items, and never two that cover the same day."""

import os
import secrets
import shutil
from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from .._core.files import replacing, sha256, writing_to
from .._core.progress import track
from . import clock
from .dataset import Dataset, Download, Item
from .journal import finish_renames, rename_all
from .manifest import Manifest, Record, inside, read_manifest

_MANIFEST = "manifest.json"
_REVISIONS = ".revisions"
_WORK = ".work"


@contextmanager
def open_store(root: Path, dataset: Dataset) -> Generator["Store"]:
    """Yield the dataset's part of the folder, once no other run is fetching from its source."""
    with writing_to(root):
        (root / _WORK).mkdir(parents=True, exist_ok=True)
        lock = FileLock(root / _WORK / f"{dataset.source}.lock")
        if not _acquired(lock, seconds=0):
            for _ in track(_waiting_for(lock), f"Seconds waited for another fetch into {root}"):
                pass
        try:
            store = Store(root, dataset)
            try:
                yield store
            finally:
                store.tidy()
        finally:
            lock.release()


def _acquired(lock: BaseFileLock, seconds: float) -> bool:
    try:
        lock.acquire(timeout=seconds)
    except Timeout:
        return False
    return True


def _waiting_for(lock: BaseFileLock) -> Iterator[None]:
    while not _acquired(lock, seconds=1):
        yield


class Store:
    """One dataset's originals.

    Attributes:
        scratch: A hidden folder for downloads under way.
        request_log: A hidden file for the times of the source's latest requests.
    """

    def __init__(self, root: Path, dataset: Dataset) -> None:
        self._root = root
        self._folder = f"{dataset.source}/{dataset.name}/"
        self._journal = root / _WORK / "journal.json"
        self._items: dict[str, list[Record]] = {}
        self.scratch = root / _WORK / dataset.source
        self.request_log = root / _WORK / f"{dataset.source}.requests"
        self.tidy()
        self.scratch.mkdir()

    def tidy(self) -> None:
        """Finish what a stopped run had committed to, and discard what it had not."""
        with self._manifest() as manifest:
            self._index(manifest)
            shutil.rmtree(self.scratch, ignore_errors=True)

    def place(self, item: Item) -> str:
        """Return where the item belongs, relative to the data folder."""
        return inside(self._folder + inside(item.name))

    def overlapping(self, item: Item) -> dict[str, list[Record]]:
        """Return the records of the stored items that share a day with this one, by place."""
        return {
            place: records
            for place, records in self._items.items()
            if records[0].period.overlaps(item.period)
        }

    def is_intact(self, records: list[Record]) -> bool:
        """Say whether the files are there, with the bytes that were fetched."""
        files = [(self._root / record.path, record) for record in records]
        return bool(files) and all(
            file.is_file() and sha256(file) == record.sha256 for file, record in files
        )

    def describe(self, item: Item, download: Download) -> list[Record]:
        """Return the records that the download would have."""
        place = self.place(item)
        return [
            Record(
                path=f"{place}/{page}" if page else place,
                item=place,
                start=item.period.start.isoformat(),
                end=item.period.end.isoformat(),
                url=reply.url,
                fetched_at=_timestamp(),
                size=reply.file.stat().st_size,
                sha256=sha256(reply.file),
                etag=download.etag,
                last_modified=download.last_modified,
                caveat=download.caveat,
            )
            for page, reply in download.replies.items()
        ]

    def confirm(self, records: list[Record], download: Download) -> None:
        """Record that a stored item was fetched again and had the same bytes."""
        for reply in download.replies.values():
            reply.file.unlink()
        self._commit({records[0].item}, records, [], {}, {})

    def put(self, item: Item, records: list[Record], download: Download) -> None:
        """Store the download, and move whatever it supersedes to the hidden revisions."""
        place = self.place(item)
        superseded = self.overlapping(item)
        shelf = f"{_REVISIONS}/{clock.now():%Y%m%dT%H%M%SZ}-{secrets.token_hex(3)}"
        aside = {
            old: f"{shelf}/{old}" for old in (*superseded, place) if (self._root / old).exists()
        }
        revisions = [
            replace(record, path=f"{shelf}/{record.path}", superseded_at=_timestamp())
            for earlier in superseded.values()
            for record in earlier
            if self.is_intact([record])
        ]
        self._commit(set(superseded), records, revisions, aside, {self._stage(download): place})

    def _stage(self, download: Download) -> str:
        """Put the item together under a hidden name, and make sure that it is on the disk."""
        staged = self.scratch / "item"
        for page, reply in download.replies.items():
            with reply.file.open("rb+") as file:
                os.fsync(file.fileno())
            (staged / page).parent.mkdir(exist_ok=True)
            reply.file.replace(staged / page)
        return self._relative(staged)

    def _commit(
        self,
        removed: set[str],
        records: list[Record],
        revisions: list[Record],
        aside: dict[str, str],
        into_place: dict[str, str],
    ) -> None:
        with self._manifest() as old:
            kept = (record for record in old.files if record.item not in removed)
            new = Manifest((*kept, *records), (*old.revisions, *revisions))
            with replacing(self.scratch / _MANIFEST) as draft:
                draft.write_text(new.to_json(), encoding="utf-8")
            last = {self._relative(self.scratch / _MANIFEST): _MANIFEST}
            rename_all(self._journal, self._root, aside, into_place | last)
        self._index(new)

    @contextmanager
    def _manifest(self) -> Generator[Manifest]:
        """Yield the manifest, which no other run can change until the block ends."""
        with FileLock(self._root / _WORK / "manifest.lock"):
            finish_renames(self._journal, self._root)
            yield read_manifest(self._root / _MANIFEST)

    def _index(self, manifest: Manifest) -> None:
        self._items = defaultdict(list)
        for record in manifest.files:
            if record.item.startswith(self._folder):
                self._items[record.item].append(record)

    def _relative(self, path: Path) -> str:
        return path.relative_to(self._root).as_posix()


def _timestamp() -> str:
    return f"{clock.now():%Y-%m-%dT%H:%M:%SZ}"
