"""From paths to streams of bytes: folders are walked, and gzip and zip are opened."""

import gzip
import io
import json
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ...errors import InputError
from . import limits

GZIP = b"\x1f\x8b"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile)
_NOT_DATA = ("manifest.json", "thumbs.db", "desktop.ini", "icon\r")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass(frozen=True)
class Member:
    """A file, or a file inside archives.

    Attributes:
        path: The file on disk.
        name: What messages call it: the path, then the names inside archives.
        named: Whether the user asked for it, rather than for a folder or archive that holds it.
        steps: Each turns the stream so far into the stream inside it.
    """

    path: Path
    name: str
    named: bool
    steps: tuple[Callable[[IO[bytes]], Any], ...] = ()

    @contextmanager
    def open(self) -> Generator[IO[bytes]]:
        """Yield the unpacked bytes, and turn any failure to read them into an ``InputError``."""
        with self._streams() as (stream, _):
            yield stream

    def check_packing(self) -> None:
        """Unpack just enough to refuse a file that is packed too tightly, before any parsing."""
        enough = limits.PACKING_RATIO_FROM // limits.PACKING_RATIO
        with self._streams() as (stream, outer):
            while stream.read(limits.MEGABYTE // 4) and outer.tell() < enough:
                pass

    @contextmanager
    def _streams(self) -> Generator[tuple[IO[bytes], IO[bytes]]]:
        """Yield the unpacked stream, and the file on disk that it comes from."""
        try:
            with ExitStack() as stack:
                outer = stack.enter_context(self.path.open("rb"))
                stream: IO[bytes] = outer
                for step in self.steps:
                    stream = stack.enter_context(step(stream))
                if self.steps:
                    stream = io.BufferedReader(_Metered(stream, outer, self.name))
                yield stream, outer
        except _DAMAGE as error:
            raise InputError(
                f"the archive is damaged or cut short ({error})",
                "Download it again",
                file=self.name,
            ) from None
        except OSError as error:
            raise _unreadable(error, self.name) from None

    def whole(self, limit: int = limits.WHOLE_BYTES) -> bytes:
        """Return all the bytes of a file that cannot be streamed."""
        with self.open() as stream:
            data = stream.read(limit + 1)
        if len(data) > limit:
            raise limits.past_limit("its size", limits.in_megabytes(limit), self.name)
        return data

    def start(self, size: int) -> bytes:
        """Return the first bytes."""
        with self.open() as stream:
            return stream.read(size)

    def end(self, size: int) -> bytes:
        """Return the last bytes. A packed file must be unpacked to reach them."""
        with self.open() as stream:
            if stream.seekable():
                stream.seek(max(0, self.path.stat().st_size - size))
            end = b""
            for data in iter(lambda: stream.read(limits.MEGABYTE), b""):
                end = (end + data)[-size:]
            return end


class _Metered(io.RawIOBase):
    """An unpacked stream that stops once it outgrows the bytes that it came from."""

    def __init__(self, stream: IO[bytes], outer: IO[bytes], name: str) -> None:
        self._stream = stream
        self._outer = outer
        self._name = name
        self._size = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(min(len(buffer), limits.MEGABYTE))
        self._size += len(data)
        limits.check_unpacked(self._size, self._outer.tell(), self._name)
        buffer[: len(data)] = data
        return len(data)


def _unreadable(error: OSError, name: object) -> InputError:
    return InputError(
        f"cannot be read ({error.strerror or error})",
        "Check the path and its permissions",
        file=name,
    )


def list_files(paths: Sequence[str | PathLike[str]]) -> list[Member]:
    """Return each named file and each file under a named folder, once, in a fixed order."""
    found: dict[Path, Member] = {}
    for path in map(Path, paths):
        named = not os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on a name too long)
        for file in [path] if named else _walk(path):
            if not os.path.isfile(file):  # noqa: PTH113
                cause = "is not an ordinary file" if os.path.lexists(file) else "no such file"
                raise InputError(cause, "Give the path of a file or a folder", file=file)
            found.setdefault(file.resolve(), Member(file, str(file), named))
    return list(found.values())


def _walk(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise _unreadable(error, error.filename)

    visited = set()
    results: set[Path] = set()
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        real = Path(parent).resolve()
        if real in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(filter(_is_data, folders))
        if "run.json" in files:
            results.update(_report_files(Path(parent, "run.json")))
        paths = (Path(parent, name) for name in sorted(filter(_is_data, files)))
        yield from (path for path in paths if path not in results)


def _report_files(record: Path) -> list[Path]:
    """Return the files of one of our own reports, which are results and not input."""
    try:
        outputs = json.loads(record.read_text(encoding="utf-8"))["outputs"]
        return [record, record.with_name("report.html"), *(record.parent / n for n in outputs)]
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return []  # another program's file of that name


def _is_data(name: str) -> bool:
    """Hidden names hold earlier revisions, partial downloads and editors' lock files."""
    hidden = name.startswith((".", "~$", "__MACOSX"))
    return not hidden and name.lower() not in _NOT_DATA and not name.lower().startswith("readme")


def unpack(file: Member) -> list[Member]:
    """Return the file itself, or what it holds if it is an archive. A workbook stays whole."""
    sizes: list[int] = []

    def inside(member: Member, depth: int) -> Iterator[Member]:
        start = member.start(4)
        if not start.startswith((GZIP, *ZIP)):
            yield member
            return
        if depth == limits.ARCHIVE_DEPTH:
            raise limits.past_limit("the nesting of archives", str(depth), member.name)
        if start.startswith(GZIP):
            inner = replace(member, steps=(*member.steps, gzip.open))
            inner.check_packing()
            yield from inside(inner, depth + 1)
            return
        entries = _entries(member)
        sizes.extend(entry.file_size for entry in entries)
        limits.check_unpacked(sum(sizes), file.path.stat().st_size, member.name)
        if len(sizes) > limits.ARCHIVE_MEMBERS:
            limit = f"{limits.ARCHIVE_MEMBERS:,}"
            raise limits.past_limit("the number of files inside", limit, member.name)
        if _WORKBOOK_PARTS & {entry.filename for entry in entries}:
            yield member
            return
        entries = [e for e in entries if all(map(_is_data, PurePosixPath(e.filename).parts))]
        for entry in entries:
            yield from inside(_entered(member, entry, alone=len(entries) == 1), depth + 1)

    return list(inside(file, 0))


def _entries(member: Member) -> list[zipfile.ZipInfo]:
    with member.open() as stream, zipfile.ZipFile(_seekable(stream, member.name)) as archive:
        entries = (entry for entry in archive.infolist() if not entry.is_dir())
        return sorted(entries, key=lambda entry: entry.filename)


def _entered(member: Member, entry: zipfile.ZipInfo, *, alone: bool) -> Member:
    name = f"{member.name}/{entry.filename}"

    def step(stream: IO[bytes]) -> IO[bytes]:
        source = _seekable(stream, member.name, inner=bool(member.steps))
        try:
            return zipfile.ZipFile(source).open(entry)
        except RuntimeError:
            raise InputError(
                "is encrypted, or packed by an unknown method", "Unzip it first", file=name
            ) from None

    return Member(member.path, name, member.named and alone, (*member.steps, step))


def _seekable(stream: IO[bytes], name: str, *, inner: bool = False) -> IO[bytes]:
    if stream.seekable() and not inner:
        return stream
    data = stream.read(limits.WHOLE_BYTES + 1)
    if len(data) > limits.WHOLE_BYTES:
        limit = limits.in_megabytes(limits.WHOLE_BYTES)
        raise limits.past_limit("the size of an archive inside another", limit, name)
    return io.BytesIO(data)
