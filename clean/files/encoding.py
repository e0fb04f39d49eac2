"""Text in any encoding, as pieces of UTF-8 that end where a line does."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from ...errors import InputError
from . import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_OTHER_SCRIPT = re.compile("[\u0250-\u1fff\u2200-\ud7ff]")
_USUAL_LINE = 4096
_LONGEST_WESTERN_RUN = 2  # accented letters in a row; other scripts make whole words of them


def wide_encoding(start: bytes) -> str | None:
    """Return UTF-16 or UTF-32 if a byte-order mark or the pattern of zero bytes shows it."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even = start[0:16:2]
    odd = start[1:16:2]
    if len(odd) == 8 and all(even) and not any(odd):
        return "utf-16-le"
    if len(odd) == 8 and all(odd) and not any(even):
        return "utf-16-be"
    return None


class Decoder:
    """Reads one file as UTF-8.

    What the file shows comes first: a byte-order mark, or valid UTF-8. Otherwise the user's
    encoding applies, and without one Windows-1252, unless the text is plainly in another script.
    """

    def __init__(self, name: str, encoding: str | None) -> None:
        self._name = name
        self._encoding = encoding
        self.guessed = False

    def text(self, data: bytes) -> str:
        """Decode a whole file."""
        wide = wide_encoding(data)
        if wide:
            return self._decoded(codecs.getincrementaldecoder(wide)(), data, wide, final=True)
        return self._as_utf8(data.removeprefix(codecs.BOM_UTF8)).decode()

    def pieces(self, stream: IO[bytes], size: int) -> Iterator[bytes]:
        """Yield about ``size`` bytes at a time, never cutting a line or a quoted cell."""
        rest = b""
        for data in self._narrowed(stream, size):
            data = rest + data
            self._check_lines(data)
            cut = _last_row_end(data)
            if cut:
                yield self._as_utf8(data[:cut])
            rest = data[cut:]
        if rest:
            yield self._as_utf8(rest)

    def _narrowed(self, stream: IO[bytes], size: int) -> Iterator[bytes]:
        data = _read_lines(stream, size)
        wide = wide_encoding(data)
        decoder = codecs.getincrementaldecoder(wide)() if wide else None
        data = data.removeprefix(codecs.BOM_UTF8)
        while data:
            following = _read_lines(stream, size)
            if decoder and wide:
                data = self._decoded(decoder, data, wide, final=not following).encode()
            yield data
            data = following

    def _decoded(
        self, decoder: codecs.IncrementalDecoder, data: bytes, encoding: str, *, final: bool
    ) -> str:
        try:
            return decoder.decode(data, final)
        except UnicodeError:
            raise InputError(
                f"is not valid {encoding} text",
                "Save it again as UTF-8, or give its encoding with `encoding=`",
                file=self._name,
            ) from None

    def _as_utf8(self, data: bytes) -> bytes:
        if data.isascii():
            return data
        text = data.decode(errors="surrogateescape")
        if not _STRAY_BYTES.search(text):
            return data
        if self._encoding:
            decoder = codecs.getincrementaldecoder(self._encoding)()
            return self._decoded(decoder, data, self._encoding, final=True).encode()
        self.guessed = True
        if _OTHER_SCRIPT.search(text):  # bytes of another code page that pass for UTF-8 by chance
            return re.sub(r"[^\0-\x7f]", "\N{REPLACEMENT CHARACTER}", text).encode()
        return _STRAY_BYTES.sub(_as_western, text).encode()

    def _check_lines(self, data: bytes) -> None:
        start = 0
        while start + limits.LINE_BYTES < len(data):
            stop = start + limits.LINE_BYTES
            start = data.rfind(b"\n", start, stop) + 1 or data.rfind(b"\r", start, stop) + 1
            if not start:
                limit = limits.in_megabytes(limits.LINE_BYTES)
                raise limits.past_limit("the length of a line", limit, self._name)


def _read_lines(stream: IO[bytes], size: int) -> bytes:
    """Stop at a line end if one is near, which spares copying the piece to cut it there."""
    return stream.read(size) + stream.readline(_USUAL_LINE)


def _as_western(run: re.Match[str]) -> str:
    """Read stray bytes as Windows-1252, or mark them as undecodable if they cannot be that."""
    data = run[0].encode(errors="surrogateescape")
    if len(data) > _LONGEST_WESTERN_RUN:
        return "\N{REPLACEMENT CHARACTER}" * len(data)
    return data.decode("cp1252", errors="replace")


def _last_row_end(data: bytes) -> int:
    """Return the position after the last line end that is outside quotes, or 0."""
    ending = b"\n" if b"\n" in data else b"\r"
    last = data.rfind(ending, 0, len(data) - (ending == b"\r")) + 1
    cut = last
    quotes = data.count(b'"', 0, cut) if b'"' in data else 0
    while quotes % 2:
        earlier = data.rfind(ending, 0, cut - 1) + 1
        if not earlier or last - earlier > limits.LINE_BYTES // 8:
            return last  # the odd quote is a stray one
        quotes -= data.count(b'"', earlier, cut)
        cut = earlier
    return cut
