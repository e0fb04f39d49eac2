"""A column of cells becomes codes and labels."""

import numpy as np
import pyarrow as pa
import pytest

from peakload.clean.parse.cells.categoricals import categorical, encode, labels_of

CELLS = {
    "uneven texts and blanks": ["a", None, " b ", "a", "c"],
    "texts of one length": ["2024-01-01", "2024-01-02", "3024-01-02", "2024-01-01", "2024-11-01"],
    "as many bytes, fewer letters": ["ab", "é", "a ", " a", "è"],
    "empty texts": [""] * 5,
}


@pytest.mark.parametrize("texts", CELLS.values(), ids=CELLS)
def test_codes_stand_for_the_trimmed_cells(texts):
    cells = np.resize(np.array(texts, object), 50)
    codes, labels = encode(pa.array(cells, pa.string())[7:-3])
    assert labels.take(codes).to_pylist() == [(cell or "").strip() for cell in cells[7:-3]]


def test_equal_labels_become_one_category():
    labels = [str(number // 2) for number in range(6)]
    column = categorical(np.arange(6)[::-1], labels)
    assert column.tolist() == labels[::-1]
    assert labels_of(column) == labels[::2]
