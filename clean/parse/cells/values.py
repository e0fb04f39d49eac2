"""Turn a column of cells into numbers, text, or flags, or say which cell is at fault."""

import unicodedata
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...._core.arrays import Bools, Floats
from ...._core.csv_text import unguard_formulas
from ...text import numbers
from ...text.currencies import currency_of, differ
from .categoricals import categorical, encode
from .price_unit import CONVERT_IT, holds_money, one_currency
from .raw_rows import RawRows
from .unit_conversion import factor_of, refuse_doubtful_percent, scaled

FLAGS: dict[str, bool] = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False),
}
_LARGEST = 1e30


def parse_numbers(batch: RawRows, name: str) -> Floats:
    """Return a column as floats in the unit that it declares, NaN where there is no value."""
    cells = batch.raw(name)
    values = None
    if cells.type == pa.float64() or batch.table.plain_points():
        values = _plain_numbers(cells)
    factor = factor_of(batch, name, batch.table.stated_unit(name))
    if values is None:
        values = _written_numbers(batch, name, factor)
    else:
        refuse_doubtful_percent(batch, name, values)
        values = scaled(values, factor)
    batch.refuse(
        np.abs(values) > _LARGEST,
        name,
        "{} is too large or not a finite number",
        "Correct the cell",
    )
    return values


def is_blank(batch: RawRows, name: str) -> Bools:
    """Mark the cells that give no value."""
    cells = batch.raw(name)
    if cells.type == pa.float64():
        return np.isnan(np.array(cells))
    words = pc.call_function("ascii_lower", [pc.call_function("ascii_trim_whitespace", [cells])])
    missing = pc.SetLookupOptions(pa.array([*numbers.MISSING, None]))
    return np.asarray(pc.call_function("is_in", [words], missing))


def _plain_numbers(cells: Any) -> Floats | None:
    """Convert in one go if every cell is a bare number, perhaps padded."""
    if cells.null_count == len(cells):
        return np.full(len(cells), np.nan)
    padded = cells.type == pa.string() and (cells[0].as_py() or " ").startswith(" ")
    try:
        cells = pc.call_function("ascii_trim_whitespace", [cells]) if padded else cells
        return np.array(cells.cast(pa.float64()))
    except pa.ArrowInvalid:
        return None


def _written_numbers(batch: RawRows, name: str, factor: Fraction) -> Floats:
    codes, labels = batch.encoded(name)
    written = [numbers.without_unit(text) for text in labels.to_pylist()]
    texts = [text for text, _ in written]
    mark = batch.table.decimal_mark(texts)
    if mark is None and batch.columns[name].thousandths:
        mark = "," if any("," in text for text in texts) else "."
    if mark is None:
        ambiguous = np.array([numbers.is_ambiguous(text) for text in texts], dtype=bool)
        cause = "{} could have a decimal mark or a thousands mark"
        batch.refuse(ambiguous[codes], name, cause, "Give `decimal='.'` or `decimal=','`")
    parsed = [numbers.parse_number(text, mark or ".") for text in texts]
    faulty = np.array([value is None for value in parsed], dtype=bool)[codes]
    if faulty.any() and numbers.is_number(texts[codes[faulty.argmax()]]) and mark:
        cause = f"{{}} is not a number with the decimal mark {mark!r} that the rest of the file has"
        batch.refuse(faulty, name, cause, "Write every number in the same way")
    batch.refuse(faulty, name, "{} is not a number", "Correct the cell")
    _refuse_other_currencies(batch, name)
    values = np.array(parsed, dtype=np.float64)
    is_bare = np.array([unit is None for _, unit in written], dtype=bool)
    refuse_doubtful_percent(batch, name, np.where(is_bare, values, np.nan)[codes])
    values[is_bare] = scaled(values[is_bare], factor)
    for unit in dict.fromkeys(unit for _, unit in written if unit):
        in_unit = np.array([each == unit for _, each in written], dtype=bool)
        row = int(in_unit[codes].argmax())
        values[in_unit] = scaled(values[in_unit], factor_of(batch, name, unit, row))
    return values[codes]


def _refuse_other_currencies(batch: RawRows, name: str) -> None:
    """Refuse a cell such as €12 among dollars."""
    if not holds_money(batch.columns[name]):
        return
    codes, labels = batch.encoded(name)
    signs = pc.call_function("utf8_trim", [labels], pc.TrimOptions("0123456789.,+-() "))
    of_label, distinct = encode(signs)
    currencies = [currency_of(sign) for sign in distinct.to_pylist()]
    if any(currencies):
        usual = one_currency([batch.table]) or next(filter(None, currencies))
        other = np.array([differ(each, usual) for each in currencies])[of_label][codes]
        batch.refuse(other, name, f"{{}} is not in {usual}, as the other prices are", CONVERT_IT)


def parse_text(batch: RawRows, name: str) -> pd.Categorical:
    """Return a column as labels, "" where it is blank."""
    codes, labels = batch.encoded(name)
    texts = [_normalise(text) for text in labels.to_pylist()]
    if any(text.startswith("'") for text in texts):
        texts = unguard_formulas(pd.Series(texts, dtype="str")).tolist()
    decoder = batch.table.sheet.decoder
    if decoder and decoder.guessed and not all(map(str.isascii, texts)):
        lost = np.array(["\N{REPLACEMENT CHARACTER}" in text for text in texts], dtype=bool)
        remedy = "Save it as UTF-8, or give its code page, such as `encoding='cp1251'`"
        batch.refuse(lost[codes], name, "the text is neither UTF-8 nor Windows-1252", remedy)
        example = next(text for text in texts if not text.isascii())
        batch.note(
            "encoding-guessed",
            f"{batch.file} is not UTF-8 and was read as Windows-1252; "
            f"if {example!r} looks wrong, give `encoding=`",
        )
    return categorical(codes, texts)


def _normalise(text: str) -> str:
    """Undo differences that cannot be seen, so that one name is one label."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
        text = "".join(
            unicodedata.normalize("NFKC", letter) if "\uff01" <= letter <= "\uff5e" else letter
            for letter in text
        )
    return text.strip("\0\ufeff\u200b \t\r\n")


def parse_flags(batch: RawRows, name: str) -> Bools:
    """Return a column of words for yes and no as booleans."""
    codes, labels = batch.encoded(name)
    flags = [FLAGS.get(_normalise(text).lower().rstrip(".")) for text in labels.to_pylist()]
    unknown = np.array([flag is None for flag in flags], dtype=bool)
    batch.refuse(unknown[codes], name, "{} is neither true nor false", "Write True or False")
    return np.array(flags, dtype=bool)[codes]
