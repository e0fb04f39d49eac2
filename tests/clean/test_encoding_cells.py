"""Cells get the same codes whether or not the column is sorted."""

import numpy as np
import pyarrow as pa
import pytest

from peakload.clean.batch import encode


@pytest.mark.parametrize("run", [1, 3, 500])
def test_codes_stand_for_the_trimmed_cells(run):
    cells = np.tile(np.repeat(np.array(["a", None, " b ", "a", "c"], object), run), 5000 // run)
    codes, labels = encode(pa.array(cells, pa.string())[1:])
    assert labels.take(codes).to_pylist() == [(cell or "").strip() for cell in cells[1:]]
