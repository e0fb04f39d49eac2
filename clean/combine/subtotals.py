"""Find the nodes whose load is already counted in others: subtotals, and totals with losses."""

import re
from dataclasses import dataclass

import numpy as np

from ..._core.arrays import Bools, Floats, Ints
from .duplicates import SeenValues
from .totals import NEARLY_ALL, ROUNDING

_NAMED_A_TOTAL = re.compile(
    r"(?<![a-z])((sub|grand)?tot(al[es]?|aal)?|sum|summe|gesamt|combined|aggregate"
    r"|all(\W*$|[ _](zones|regions|areas|nodes)))(?![a-z])"
)
_LOSSES = 0.04  # by how much a total may differ from the sum of its parts
_SHORTFALL = 0.01  # by how much one that is not named a total may be below that sum
_STEADY = 0.1  # the spread of the difference, as a share of the total's own spread
_ENOUGH_INTERVALS = 24
_MOST_INTERVALS = 400
_MOST_NODES = 150  # of more, only those that are named as totals are examined
_MOST_TRIED = 14  # nodes of which every combination is tried
_CLOSEST_TRIED = 50  # combinations


@dataclass(frozen=True)
class Sum:
    """A node whose load is the sum of those of other nodes. Names are in lower case.

    Attributes:
        is_of_all: Whether the parts are all the other nodes, but for subtotals.
        is_sure: Whether its name, or the way in which it follows its parts, rules out chance.
    """

    node: str
    parts: tuple[str, ...]
    is_of_all: bool
    is_sure: bool


def is_named_a_total(node: str) -> bool:
    """Whether a name in lower case has a word such as "total"."""
    return bool(_NAMED_A_TOTAL.search(node))


def sums_of_others(seen: SeenValues) -> list[Sum]:
    """Examine each node, from the smallest up, against the smaller ones that are no sums."""
    names, loads = _sample(seen)
    found: list[Sum] = []
    plain: list[int] = []
    sizes = loads.sum(axis=0)
    order = sorted(range(len(names)), key=lambda at: (sizes[at], is_named_a_total(names[at])))
    for at in order:
        is_named = is_named_a_total(names[at])
        total = loads[:, at]
        others = loads[:, plain]
        is_largest = at == order[-1]
        is_only_named = is_named and not any(is_named_a_total(names[each]) for each in plain)
        chosen = np.arange(len(plain))
        if is_largest and _is_total_with_losses(total, others, is_named=is_only_named):
            is_long = len(total) >= _ENOUGH_INTERVALS
            is_always_above = is_long and _may_be_total_with_losses(total, others)
            is_sure = is_only_named or is_always_above or _moves_with_parts(total, others)
        elif is_largest and _may_be_total_with_losses(total, others):
            is_sure = len(total) >= _ENOUGH_INTERVALS
        else:
            is_examined = is_named or len(names) <= _MOST_NODES
            chosen = _parts_of(total, others, is_named=is_named) if is_examined else None
            if chosen is None:
                plain.append(at)
                continue
            is_whole = is_largest and len(chosen) == len(plain)
            is_sure = is_named or is_whole or _is_no_accident(total, others, chosen)
        is_of_all = is_largest and len(chosen) == len(plain)
        parts = tuple(sorted(names[plain[each]] for each in chosen))
        found.append(Sum(names[at], parts, is_of_all, is_sure))
        if not is_sure:
            plain.append(at)
    return found


def _sample(seen: SeenValues) -> tuple[list[str], Floats]:
    """Return the nodes that draw load, and their loads in intervals spread over the period."""
    slots = np.argsort(seen.times.to_numpy("datetime64[us]"))
    slots = slots[:: len(slots) // _MOST_INTERVALS + 1]
    loads = np.nan_to_num(seen.values[slots, : len(seen.names)].astype(float))
    meters = [at for at, name in enumerate(seen.names) if name and loads[:, at].sum() > 0]
    meters.sort(key=seen.names.__getitem__)
    return [seen.names[at] for at in meters], loads[:, meters]


def _follows(total: Floats, parts: Floats, tolerance: float) -> bool:
    given = total != 0
    close: Bools = np.isclose(parts.sum(axis=1), total, rtol=tolerance)[given]
    return bool(close.mean() >= NEARLY_ALL)


def _is_total_with_losses(total: Floats, others: Floats, *, is_named: bool) -> bool:
    """A real node may be as large as the rest, but does not keep in step with their sum."""
    if others.shape[1] < 2:
        return False
    difference = total - others.sum(axis=1)
    if is_named:  # the file may list only some of its parts
        return difference.mean() > -_LOSSES * total.mean()
    is_in_step = difference.std() <= _STEADY * total.std() + ROUNDING * total.mean()
    is_as_large = difference.mean() > -_SHORTFALL * total.mean()
    return len(total) > 2 and is_in_step and is_as_large and _follows(total, others, _LOSSES)


def _moves_with_parts(total: Floats, parts: Floats) -> bool:
    """A total strays less from its parts' sum than their shares do. A node like them, more."""
    whole = parts.sum(axis=1)
    given = (whole > 0) & (total > 0)
    shares = parts[given] / whole[given, None]
    ratio = total[given] / whole[given]
    strays = np.quantile(np.abs(ratio - np.median(ratio)), NEARLY_ALL)
    return bool(strays <= 2 * shares.std(axis=0).max() + ROUNDING)


def _may_be_total_with_losses(total: Floats, others: Floats) -> bool:
    """Whether a node is a little above the sum of the rest in every interval."""
    difference = total - others.sum(axis=1)
    is_just_above = (difference >= 0) & (difference <= _LOSSES * total)
    return others.shape[1] > 1 and len(total) > 1 and bool(is_just_above.all())


def _parts_of(total: Floats, others: Floats, *, is_named: bool) -> Ints | None:
    """Return the columns that add up to a total. Only a named one may include losses."""
    fewest = 1 if is_named else 2
    if others.shape[1] < fewest or (len(total) < 3 and not is_named):
        return None
    given = total != 0
    for tolerance in (ROUNDING, _LOSSES) if is_named else (ROUNDING,):
        for marks in _likely_parts(total[given], others[given], tolerance):
            if marks.sum() >= fewest and _follows(total, others[:, marks], tolerance):
                return np.flatnonzero(marks)
    return None


def _likely_parts(total: Floats, others: Floats, tolerance: float) -> list[Bools]:
    """Mark the parts that least squares finds, and then those whose means add up."""
    likely = [np.linalg.lstsq(others, total)[0] > 0.5]
    count = others.shape[1]
    if count <= _MOST_TRIED:
        combinations = (np.arange(2**count)[:, None] >> np.arange(count)) & 1
        apart = np.abs(combinations @ others.mean(axis=0) / total.mean() - 1)
        closest = np.argsort(apart, kind="stable")[:_CLOSEST_TRIED]
        likely += [combinations[at] == 1 for at in closest if apart[at] <= tolerance]
    return likely


def _is_no_accident(total: Floats, others: Floats, chosen: Ints) -> bool:
    """Loads of one shape may add up by chance. Parts whose shares move about do not."""
    given = total != 0
    shares = others[given][:, chosen] / total[given, None]
    return given.sum() > others.shape[1] + 3 and shares.std(axis=0).max() > 3 * ROUNDING
