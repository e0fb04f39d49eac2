"""Array types, and the read-only copies that frozen models keep."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import ParameterError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]

HOURS_PER_YEAR = 8760


def frozen_floats(name: str, values: ArrayLike) -> Floats:
    """Return a read-only copy of a non-empty series of finite numbers."""
    try:
        array = np.array(values, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError):
        raise ParameterError(f"{name} is not a series of numbers", "Give numbers only") from None
    if array.ndim != 1 or array.size == 0:
        raise ParameterError(f"{name} has shape {array.shape}", "Give one non-empty series")
    missing = np.flatnonzero(~np.isfinite(array))
    if missing.size:
        raise ParameterError(
            f"{name} is {array[missing[0]]} at position {missing[0]}", "Give finite numbers only"
        )
    array.flags.writeable = False
    return array
