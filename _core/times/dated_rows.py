"""Match auctions to the rows of a user's table, which may be dated by day, month or year."""

import numpy as np
import pandas as pd

from ..arrays import Ints
from .calendar import Calendar


def matching_rows(calendar: Calendar, wanted: pd.DataFrame, keys: pd.DataFrame) -> Ints:
    """Return the position in ``keys`` of the row that serves each wanted row, or -1.

    ``keys`` has distinct rows of text, and ``wanted`` has its columns. In the column ``auction``,
    a key serves every auction that lies in its period, and the shortest such period counts.
    Any other column must be equal.
    """
    others = [name for name in keys.columns if name != "auction"]
    their_codes = np.zeros(len(keys), np.int64)
    own_codes = np.zeros(len(wanted), np.int64)
    unknown = np.zeros(len(wanted), np.bool_)
    for name in others:
        codes, values = pd.factorize(keys[name])
        place = _places(pd.Index(values), wanted[name])
        unknown |= place < 0
        their_codes = their_codes * len(values) + codes
        own_codes = own_codes * len(values) + place
    if "auction" not in keys:
        return np.where(unknown, -1, pd.Index(their_codes).get_indexer(pd.Index(own_codes)))

    codes, labels = pd.factorize(keys["auction"])
    rows = pd.Index(their_codes * len(labels) + codes)
    auction = _places(calendar.labels, wanted["auction"])
    found = np.full(len(wanted), -1)
    for covering in calendar.covering(labels):
        label = pd.Index(labels).get_indexer(pd.Index(covering))[auction]
        unserved = (found < 0) & ~unknown & (label >= 0)
        sought = own_codes[unserved] * len(labels) + label[unserved]
        found[unserved] = rows.get_indexer(pd.Index(sought))
    return found


def _places(index: pd.Index, values: pd.Series) -> Ints:
    """Look up each distinct value once."""
    codes, distinct = pd.factorize(values)
    places = index.get_indexer(pd.Index(distinct).astype("str"))
    return np.append(places, -1)[codes]
