"""Tell a file's format from its first bytes, and open it as sheets."""

import re
from contextlib import suppress

from ...errors import InputError
from ..options import ReadOptions
from . import limits
from .archives import ZIP, Member
from .delimited import Delimited
from .encoding import Decoder, wide_encoding
from .records import JsonRecords, ParquetFile, stata_sheet
from .sheets import Sheet
from .workbooks import worksheets

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[{\]])')
_MARKUP = re.compile(r"\s*<[!?a-zA-Z]")


class Opaque(Sheet):
    """A file that holds no table, such as a picture."""

    def __init__(self, name: str) -> None:
        self.name = name


class Page(Opaque):
    """An HTML page. A layout's ``split`` finds the tables in it."""

    def __init__(self, name: str, text: str) -> None:
        from lxml import html

        super().__init__(name)
        with suppress(html.etree.LxmlError):
            self.page = html.document_fromstring(text.encode(), html.HTMLParser(encoding="utf-8"))


def open_sheets(member: Member, reading: ReadOptions) -> list[Sheet]:
    """Return the sheets of a file: one, unless it is a workbook."""
    start = member.start(1024)
    if not start.strip():
        raise InputError("the file is empty", "Export or download it again", file=member.name)
    if start.startswith((*ZIP, _OLD_WORKBOOK)):
        return worksheets(member, reading.sheet)
    if start.startswith(b"PAR1"):
        return [ParquetFile(member)]
    if _STATA.match(start):
        return [stata_sheet(member)]
    wide = wide_encoding(start)
    binary = not wide and len(_CONTROL_BYTES.findall(start)) > 2 + len(start) // 50
    if binary or start.startswith((b"%PDF", b"\x89PNG")):
        return [Opaque(member.name)]
    text = start.decode(wide or "utf-8-sig", errors="ignore")
    if _JSON.match(text):
        return [JsonRecords(member, reading.encoding)]
    if _MARKUP.match(text):
        data = member.start(limits.PAGE_BYTES + 1)
        if len(data) > limits.PAGE_BYTES:
            return [Opaque(member.name)]
        return [Page(member.name, Decoder(member.name, reading.encoding).text(data))]
    return [Delimited(member, reading.encoding)]
