"""Spreadsheet workbooks, as grids of the text that a clean CSV file would hold."""

import datetime
import io
import re
import zipfile
import zlib

from ...errors import InputError
from . import limits
from .archives import ZIP, Member
from .sheets import Grid, Sheet

_CELL_ADDRESS = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Z]{1,3})(\d+)""")
_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")


def worksheets(member: Member, wanted: str | None) -> list[Sheet]:
    """Return the named worksheet, or every visible one."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    data = member.whole()
    try:
        if data.startswith(ZIP):
            _check_size(data, member.name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        if wanted is not None:
            names = [name for name in book.sheet_names if name.casefold() == wanted.casefold()]
        if not names:
            raise InputError(
                f"has no sheet {wanted!r}",
                f"Give `sheet=` one of {', '.join(book.sheet_names)}",
                file=member.name,
            )
        grids = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            f"the workbook cannot be opened ({error})",
            "Save it again without a password, as .xlsx or CSV",
            file=member.name,
        ) from None
    return [
        Grid(
            f"{member.name} [{name}]",
            [[_as_text(cell) for cell in row] for row in rows],
            decimal=None,
        )
        for name, rows in grids.items()
    ]


def _check_size(data: bytes, name: str) -> None:
    """A worksheet is unpacked to its full rectangle, so one far-off cell can fill the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.WHOLE_BYTES:
            limit = limits.in_megabytes(limits.WHOLE_BYTES)
            raise limits.past_limit("the workbook's unpacked size", limit, name)
        cells = 0
        for part in archive.namelist():
            letters = {b"A"}
            rows = 0
            for address in _CELL_ADDRESS.finditer(archive.read(part)):
                letters.add(address[1])
                rows = max(rows, int(address[2][:12]))
            cells += rows * max(map(_column_number, letters))
    if cells > limits.WHOLE_CELLS:
        raise limits.past_limit("the workbook's area", f"{limits.WHOLE_CELLS:,} cells", name)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(cell, datetime.datetime):
        return (cell + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return str(cell)
