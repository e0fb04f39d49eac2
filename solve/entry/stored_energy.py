"""What a MWh in a store is worth in each hour, and how much the store holds.

The higher that value, the more the store takes in. The value stays the same from hour to hour,
except that it may rise after the store is full and fall after it is empty.

Run the store at one trial value. If it next runs dry, the true value until then is higher; if it
next overflows, it is lower. So one pass halves the range of every hour's value at once. Where
neighbouring hours go different ways, the store is full or empty between them. That cuts the hours
into *runs* that no longer affect each other, and the next pass tries a value for each run.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._core.arrays import Bools, Floats, Ints

Inflow: TypeAlias = Callable[[Ints, Floats], Floats]
"""The MWh that go into the store in some hours, at a value for each. It rises with the value."""

# A run that ends this near its level, as a share of the store's size, is solved. Any looser, and
# the error at a scarcity price would mislead the search for capacities.
_BALANCED = 1e-14
_SIDE = 1e-13  # how far from a jump its two sides are tried, relative to the prices there
_MOST_PASSES = 200
_SHORT = 48  # hours, which a plain loop adds up faster than numpy does


class Schedule(NamedTuple):
    """The best use of a store that starts and ends empty, hour by hour.

    Attributes:
        value: What a stored MWh is worth.
        low, high: The nearest values tried on each side of it.
        inflow: The MWh that go into the store; negative if they come out.
        level: The MWh in it at the end of the hour.
    """

    value: Floats
    low: Floats
    high: Floats
    inflow: Floats
    level: Floats


def best_schedule(inflow: Inflow, jumps: Floats, hours: int, size: float, cost: float) -> Schedule:
    """Return the schedule of a store.

    Args:
        inflow: What the store takes in at any value.
        jumps: The values at which that may jump, in rising order. It must be continuous between
            them, at most zero below them all, and at least zero above.
        hours: How many there are.
        size: The MWh that the store holds.
        cost: Its running cost per MWh, whose size limits the precision of values.
    """
    search = _ValueSearch(inflow, jumps, hours, size, cost)
    unsolved = np.arange(hours)
    for number in range(_MOST_PASSES):
        unsolved = search.narrow(unsolved, interpolate=number % 2 == 0)
        if not unsolved.size:
            break
    return search.schedule()


class _ValueSearch:
    """A range for each hour's value, and the runs into which the hours have been cut so far.

    The level between two runs is booked out in the last hour of one and in again in the first hour
    of the next, in ``carried``. So every run starts from zero, and must end there: its last hour
    has no ``room``.
    """

    def __init__(self, inflow: Inflow, jumps: Floats, hours: int, size: float, cost: float) -> None:
        self.inflow = inflow
        self.size = size
        self.cost = cost
        self.jumps = jumps
        side = self._side(jumps)
        self.knots = np.sort(np.concatenate([jumps - side, jumps + side]))
        self.low = np.full(hours, self.knots[0])
        self.high = np.full(hours, self.knots[-1])
        self.inflow_at_low = inflow(np.arange(hours), self.low)
        self.inflow_at_high = inflow(np.arange(hours), self.high)
        self.carried = np.zeros(hours)
        self.ends_full = np.zeros(hours, bool)
        self.room = np.full(hours, size)
        self.room[-1] = 0.0

    def narrow(self, hours: Ints, *, interpolate: bool) -> Ints:
        """Try one value in each unsolved run among these hours, and return the hours tried."""
        ends = np.flatnonzero(self.room[hours] == 0) + 1
        starts = np.append(0, ends[:-1])
        lengths = ends - starts
        carried = self.carried[hours]
        lacking = -np.add.reduceat(self.inflow_at_low[hours] + carried, starts)
        excess = np.add.reduceat(self.inflow_at_high[hours] + carried, starts)
        low = self.low[hours[starts]]
        high = self.high[hours[starts]]

        at_low = lacking <= _BALANCED * self.size
        at_high = ~at_low & (excess <= _BALANCED * self.size)
        at_jump = high - low <= 3 * self._side(high)
        self._lower_to_low(hours[at_low.repeat(lengths)])
        self._raise_to_high(hours[at_high.repeat(lengths)])
        unsolved = ~(at_low | at_high | at_jump)
        hours = hours[unsolved.repeat(lengths)]
        if hours.size:
            weight = lacking[unsolved] / (lacking + excess)[unsolved] if interpolate else 0.5
            trial = self._trial_values(low[unsolved], high[unsolved], weight)
            self._try(hours, trial.repeat(lengths[unsolved]))
        return hours

    def schedule(self) -> Schedule:
        """Return flows that keep the store within its size. Where it is indifferent, it rests."""
        least = running_level(
            self.inflow_at_low + self.carried, np.zeros_like(self.room), self.room
        )
        most = running_level(
            self.inflow_at_high + self.carried, np.zeros_like(self.room), self.room
        )
        restful = np.clip(0.0, self.inflow_at_low, self.inflow_at_high) + self.carried
        # Walk back from the empty end, staying among the levels that can be reached from the start.
        undone = np.append(0.0, -restful[:0:-1])
        level = running_level(undone, least[::-1], most[::-1])[::-1]
        inflow = np.diff(level, prepend=0.0) - self.carried
        inflow = np.clip(inflow, self.inflow_at_low, self.inflow_at_high)
        level = level + self.size * self.ends_full
        return Schedule(self._values(), self.low, self.high, inflow, level)

    def _values(self) -> Floats:
        """Return the middle of each range, or exactly the jump that it lies beside.

        Over a year, the distance between a jump's two sides would add up to a visible error.
        """
        middle = (self.low + self.high) / 2
        reach = 2 * self._side(middle)
        jump = self.jumps.take(self.jumps.searchsorted(middle - reach), mode="clip")
        return np.where(np.abs(jump - middle) <= reach, jump, middle)

    def _side(self, values: Floats) -> Floats:
        return _SIDE * (np.abs(values) + self.cost + 0.1)

    def _lower_to_low(self, hours: Ints) -> None:
        self.high[hours] = self.low[hours]
        self.inflow_at_high[hours] = self.inflow_at_low[hours]

    def _raise_to_high(self, hours: Ints) -> None:
        self.low[hours] = self.high[hours]
        self.inflow_at_low[hours] = self.inflow_at_high[hours]

    def _trial_values(self, low: Floats, high: Floats, weight: Floats | float) -> Floats:
        """Return the middle one of the knots in each range, or else a weighted mean of its ends."""
        first = self.knots.searchsorted(low, "right")
        beyond = self.knots.searchsorted(high, "left")
        return np.where(
            first < beyond, self.knots[(first + beyond) // 2], low + weight * (high - low)
        )

    def _try(self, hours: Ints, values: Floats) -> None:
        """Move one end of each hour's range to its trial value, and cut the runs that divide."""
        inflow = self.inflow(hours, values)
        room = self.room[hours]
        higher = _next_runs_dry(inflow + self.carried[hours], room)
        raised = hours[higher]
        self.low[raised] = values[higher]
        self.inflow_at_low[raised] = inflow[higher]
        lowered = hours[~higher]
        self.high[lowered] = values[~higher]
        self.inflow_at_high[lowered] = inflow[~higher]

        cuts = np.flatnonzero((higher[:-1] != higher[1:]) & (room[:-1] > 0))
        self.room[hours[cuts]] = 0.0
        full = hours[cuts[higher[cuts + 1]]]  # the value rises after these hours
        self.ends_full[full] = True
        self.carried[full] -= self.size
        self.carried[full + 1] += self.size


def _next_runs_dry(inflow: Floats, room: Floats) -> Bools:
    """Mark the hours from which the store runs dry before it overflows or its run ends."""
    level = running_level(inflow, np.zeros_like(room), room)
    unclipped = inflow + np.append(0.0, level[:-1])
    dry = unclipped < 0
    deciding = np.flatnonzero(dry | (unclipped > room) | (room == 0))
    return dry[deciding].repeat(deciding - np.append(-1, deciding[:-1]))


def running_level(inflow: Floats, floor: Floats, ceiling: Floats) -> Floats:
    """Return the running total of inflows from zero, held between a floor and a ceiling each hour.

    Two such hours in a row act as one, with limits of its own. So pairing the hours halves the
    problem, and numpy can do what looks like a job for a loop.
    """
    if inflow.size <= _SHORT:
        levels = [0.0]
        for flow, least, most in zip(
            inflow.tolist(), floor.tolist(), ceiling.tolist(), strict=True
        ):
            level = levels[-1] + flow
            levels.append(least if level < least else most if level > most else level)
        return np.array(levels[1:])
    first = slice(0, inflow.size - 1, 2)
    second = slice(1, None, 2)
    after_pairs = running_level(
        inflow[first] + inflow[second],
        _clip(floor[first] + inflow[second], floor[second], ceiling[second]),
        _clip(ceiling[first] + inflow[second], floor[second], ceiling[second]),
    )
    level = inflow.copy()
    level[second] = after_pairs
    level[2::2] += level[1:-1:2]
    level[::2] = _clip(level[::2], floor[::2], ceiling[::2])
    return level


def _clip(values: Floats, floor: Floats, ceiling: Floats) -> Floats:
    """Do what ``np.clip`` does, without the checks that take most of its time on short arrays."""
    return np.minimum(np.maximum(values, floor), ceiling)
