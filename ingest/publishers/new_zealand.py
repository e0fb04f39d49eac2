"""New Zealand's Electricity Authority: files found by listing its store, finals preferred."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from xml.etree import ElementTree

from ..client import Client, Reply
from ..dataset import Dataset, Download, Item
from ..faults import Fault, Kind, not_data
from ..limits import MAX_FILE_BYTES, MAX_LISTING_PARTS, MAX_PAGES, check_limit
from ..manifest import Record
from ..payload_checks import check_table
from ..periods import Period

_CONTAINER = "/publicdata"
_CAVEATS = {"": "", "_incomplete": "marked incomplete by the publisher", "_i": "interim, not final"}


@dataclass(frozen=True)
class _Blob:
    """A listed file whose name gives its period."""

    path: str
    period: Period
    caveat: str
    size: int
    etag: str

    def item(self) -> Item:
        name = self.path.rpartition("/")[2]
        is_day = self.period.start == self.period.end
        return Item(name, self.period, self._download, provisional=bool(self.caveat) or is_day)

    def _download(self, client: Client, held: Record | None) -> Download | None:
        if held and self.etag and held.etag == self.etag:
            return None
        return client.get(f"{_CONTAINER}/{self.path}", self._read, max_bytes=MAX_FILE_BYTES)

    def _read(self, reply: Reply) -> Download:
        check_table(reply)
        size = reply.file.stat().st_size
        revised_since_listed = reply.headers.get("ETag", self.etag).strip('"') != self.etag
        if size < self.size and not revised_since_listed:
            raise Fault(Kind.SHORT, f"{size:,} bytes arrived of the {self.size:,} listed")
        return Download({"": reply}, self.caveat, self.etag)


def _read_listing(reply: Reply) -> ElementTree.Element:
    text = reply.text()
    if "<EnumerationResults" not in text[:1000] or "<!DOCTYPE" in text:
        raise not_data(text)
    check_limit("the listing", text.count("<") + text.count("="), MAX_LISTING_PARTS, "tags")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError:
        raise Fault(Kind.SHORT, "the listing is cut short or damaged") from None


def _entries(client: Client, prefix: str) -> Iterator[ElementTree.Element]:
    """Yield the store's entries under the prefix, to the last page."""
    query = {"restype": "container", "comp": "list", "prefix": prefix}
    markers = set()
    while True:
        check_limit("the listing", len(markers) + 1, MAX_PAGES, "pages")
        listing = client.get(_CONTAINER, _read_listing, query=query)
        yield from listing.iter("Blob")
        if not (marker := listing.findtext("NextMarker", "").strip()):
            return
        if marker in markers:
            raise Fault(Kind.WRONG_DATA, "the listing returns to an earlier page")
        markers.add(marker)
        query["marker"] = marker


def _list_blobs(client: Client, folder: str, stem: str) -> Iterator[_Blob]:
    """Yield the folder's files. Only a name of the expected form is ever asked for or stored."""
    prefix = f"Datasets/Wholesale/{folder}/"
    pattern = re.compile(
        rf"{prefix}(?:ByMonth/)?(\d{{4}})(\d\d)(\d\d)?_{stem}(|_incomplete|_I)\.csv",
        re.ASCII | re.IGNORECASE,
    )
    for entry in _entries(client, prefix):
        if not (match := pattern.fullmatch(entry.findtext("Name", ""))):
            continue
        try:
            period = Period.of(*(int(part) for part in match.groups()[:3] if part))
            size = int(entry.findtext(".//Content-Length") or 0)
        except ValueError:
            continue
        etag = entry.findtext(".//Etag", "").strip('"')
        yield _Blob(match[0], period, _CAVEATS[match[4].lower()], size, etag)


def _choose(blobs: dict[Period, _Blob], month: Period) -> list[_Blob]:
    """Return the best files for a month, no two of which share a day."""
    whole = blobs.get(month)
    days = [blobs[day] for day in month.days() if day in blobs]
    if whole and (not whole.caveat or len(days) < len(month.days())):
        return [whole]
    return days


def _dataset(
    name: str, description: str, covers: str, folder: str, stem: str, *, daily: bool = False
) -> Dataset:
    def find(client: Client, span: Period) -> list[Item]:
        folders = [f"{folder}/{year}" for year in span.years()] if daily else [folder]
        listed = [blob for each in folders for blob in _list_blobs(client, each, stem)]
        finals_last = sorted(listed, key=lambda blob: not blob.caveat)
        best = {blob.period: blob for blob in finals_last}
        chosen = [blob for month in span.months() for blob in _choose(best, month)]
        # Days that stand in for a monthly file come together, since they may replace one.
        return [blob.item() for blob in chosen if not daily or blob.period.overlaps(span)]

    return Dataset(
        source="nz",
        name=name,
        description=description,
        covers=covers,
        host="https://emidatasets.blob.core.windows.net",
        find=find,
        earliest=date(1996, 10, 1),
    )


PRICES = _dataset(
    "prices",
    "half-hourly final prices by node",
    "1996-10 to yesterday",
    "DispatchAndPricing/FinalEnergyPrices",
    "FinalEnergyPrices",
)
GRID_EXPORT = _dataset(
    "grid-export",
    "half-hourly demand by node",
    "1996-10 to last month",
    "Metered_data/Grid_export",
    "Grid_export",
)
GENERATION = _dataset(
    "generation",
    "half-hourly generation by plant",
    "1997-08 to last month",
    "Generation/Generation_MD",
    "Generation_MD",
)
OFFERS = _dataset(
    "offers",
    "energy offers, up to 0.3 GB a day",
    "about 2013 to yesterday",
    "BidsAndOffers/Offers",
    "Offers",
    daily=True,
)
DATASETS = (PRICES, GRID_EXPORT, GENERATION, OFFERS)
