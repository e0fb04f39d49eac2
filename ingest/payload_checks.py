"""Tell data from whatever else arrives with status 200. Reading the data is left to ``clean``."""

import re
import zipfile
import zlib
from pathlib import PureWindowsPath
from typing import IO

from .client import Reply
from .faults import Fault, Kind, is_throttle_notice, not_data, quoted
from .limits import MAX_FILE_BYTES, MAX_MEMBERS, check_limit

_SAMPLE_BYTES = 1 << 16
_FEWEST_CELLS = 3
_DIRECTORY_ENTRY = b"PK\x01\x02"
_ERROR = re.compile(
    r"^\s*[<{\[]|\b(?:error|exception|unavailable|not found|denied|forbidden|maintenance)\b",
    re.IGNORECASE,
)


def check_table(reply: Reply) -> int:
    """Refuse a reply that is not a whole CSV table, and return its number of rows."""
    framed = "Content-Length" in reply.headers or "Transfer-Encoding" in reply.headers
    with reply.file.open("rb") as file:
        return _count_rows(file, "the reply", whole=framed)


def check_archive(reply: Reply) -> dict[str, int]:
    """Refuse a reply that is not a sound zip of tables, and return each CSV member's rows."""
    with reply.file.open("rb") as file:
        head = file.read(_SAMPLE_BYTES)
        file.seek(max(0, reply.file.stat().st_size - 16 * _SAMPLE_BYTES))
        tail = file.read()
    if not head.startswith(b"PK"):
        raise not_data(_decode(head))
    # Opening a zip loads its whole directory, so first count the entries at the file's end.
    check_limit("the archive", tail.count(_DIRECTORY_ENTRY), MAX_MEMBERS, "files")
    try:
        with zipfile.ZipFile(reply.file) as archive:
            return _check_members(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError) as error:
        raise Fault(Kind.SHORT, f"the archive is cut short or damaged ({error})") from None
    except RuntimeError:
        raise Fault(Kind.WRONG_DATA, "the archive is encrypted, or oddly compressed") from None


def _check_members(archive: zipfile.ZipFile) -> dict[str, int]:
    members = [member for member in archive.infolist() if not member.is_dir()]
    check_limit("the archive", len(members), MAX_MEMBERS, "files")
    unpacked = sum(member.file_size for member in members)
    check_limit("the unpacked archive", unpacked, MAX_FILE_BYTES, "bytes")
    rows = {}
    notices = []
    for member in members:
        what = f"{quoted(member.filename)} in the archive"
        path = PureWindowsPath(member.filename)
        if path.anchor or ".." in path.parts:
            raise Fault(Kind.WRONG_DATA, f"{what} names a place outside it")
        with archive.open(member) as file:
            if path.suffix.lower() != ".csv":
                notices.append(not_data(_decode(file.read(_SAMPLE_BYTES)), what))
                continue
            try:
                rows[member.filename] = _count_rows(file, what, whole=True)
            except Fault as fault:
                if fault.kind is not Kind.EMPTY:
                    raise
                rows[member.filename] = 0
    if not any(rows.values()):
        raise notices[0] if notices else Fault(Kind.EMPTY, "the archive holds no rows")
    return rows


def _count_rows(file: IO[bytes], what: str, *, whole: bool) -> int:
    """Count the lines below the header. ``whole`` says that no byte was lost on the way."""
    head = tail = file.read(_SAMPLE_BYTES)
    titles, header = _find_header(_decode(head), what)
    lines = head.count(b"\n")
    while chunk := file.read(16 * _SAMPLE_BYTES):
        lines += chunk.count(b"\n")
        tail = (tail + chunk)[-_SAMPLE_BYTES:]
    _check_end(_decode(tail), header, what, whole=whole)
    blank_ends = tail[len(tail.rstrip()) :].count(b"\n")
    return max(1, lines - blank_ends - titles)


def _find_header(text: str, what: str) -> tuple[int, str]:
    """Return the number of lines above the header, and the header."""
    lines = text.lstrip().splitlines()
    wide = [n for n, line in enumerate(lines) if _count_cells(line) >= _FEWEST_CELLS]
    if not wide or _ERROR.search(lines[0]) or is_throttle_notice(" ".join(lines[:3])):
        raise not_data(text, what)
    if not any(re.search(r"\d", lines[n]) for n in wide[1:]):
        raise Fault(Kind.EMPTY, f"{what} has a header and no rows")
    return wide[0], lines[wide[0]]


def _check_end(text: str, header: str, what: str, *, whole: bool) -> None:
    last = text.rstrip().rpartition("\n")[2]
    if _ERROR.search(last) or is_throttle_notice(last):
        raise not_data(last, f"the end of {what}")
    narrow = last.count(",") < header.count(",")
    if not text.endswith(("\n", "\r")) and (narrow or not whole):
        raise Fault(Kind.SHORT, f"{what} ends within a row")


def _count_cells(line: str) -> int:
    return sum(bool(cell.strip()) for cell in line.split(","))


def _decode(sample: bytes) -> str:
    return sample.decode("utf-8-sig", errors="replace")
