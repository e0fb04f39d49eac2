"""A unit's offer in twentieths of its MW, so that wind and outages do not shift it.

An offer is read at 21 *points*: the middle of each twentieth, and its top. It is never rounded to
them. A step is compared with the usual price of each twentieth whose middle it holds, and one that
is too small to hold any, with that of the next point above it. So an offer that never changes
never fails, however its steps fall.
"""

from dataclasses import dataclass

import numpy as np

from ...._core.arrays import Floats, Ints
from ....solve.step_curves import StepCurves
from .references import Pieces
from .sample import Batch

_SLICES = 20
POINTS = _SLICES + 1


@dataclass(frozen=True, eq=False)
class UnitOffers:
    """Each unit's offer in each auction, as steps in order of price.

    Attributes:
        steps: The steps. A group is one unit in one auction.
        auction: Each step's auction.
        unit: Its unit.
        slice_mw: A twentieth of all that its unit offers in that auction.
        first: The first of the unit's points that lies in the step or above it.
        end: The first point above the step. It holds no point if that is ``first``.
    """

    steps: StepCurves
    auction: Ints
    unit: Ints
    slice_mw: Floats
    first: Ints
    end: Ints

    @classmethod
    def of(cls, batch: Batch) -> "UnitOffers":
        """Sort each unit's rows by price, adding up those of one price."""
        units = batch.unit.max() + 1
        keys, group = np.unique(batch.auction * units + batch.unit, return_inverse=True)
        steps = StepCurves.stack(group, batch.offer, batch.mw)
        auction, unit = np.divmod(keys[steps.group], units)
        slice_mw = steps.total[steps.group] / _SLICES
        end = _middles_up_to(steps.end / slice_mw)
        end[steps.edges[1:] - 1] = POINTS
        return cls(steps, auction, unit, slice_mw, _middles_up_to(steps.start / slice_mw), end)

    def cut(self, usual: Floats, origin: Ints) -> tuple[Pieces, Ints]:
        """Cut each step wherever the usual price changes, and count the middles in each piece.

        ``usual[origin + point]`` is the usual price at a point of each step's unit. A step has no
        pieces if that is NaN, or if its ``origin`` is -1.
        """
        starts_run = np.append(True, usual[1:] != usual[:-1])
        run_of_point = np.cumsum(starts_run) - 1
        run_edges = np.append(np.flatnonzero(starts_run), len(usual))

        # The top of the offer serves only a step that lies above every middle.
        middles_end = np.minimum(self.end, _SLICES)
        last = np.maximum(middles_end - 1, self.first)
        known = np.flatnonzero((origin >= 0) & ~np.isnan(usual[origin]))
        first_run = run_of_point[(origin + self.first)[known]]
        last_run = run_of_point[(origin + last)[known]]
        which, run = ranges(first_run, last_run)
        step = known[which]

        first = self.first[step]
        run_first = run_edges[run] - origin[step]
        run_end = run_edges[run + 1] - origin[step]
        slice_mw = self.slice_mw[step]
        bottom = np.where(run_first > first, run_first * slice_mw, self.steps.start[step])
        top = np.where(run_end <= last[step], run_end * slice_mw, self.steps.end[step])
        pieces = Pieces(
            auction=self.auction[step],
            unit=self.unit[step],
            offer=self.steps.price[step],
            reference=usual[run_edges[run]],
            mw=top - bottom,
            step=step,
            step_of_row=self.steps.step_of_row,
        )
        return pieces, np.minimum(middles_end[step], run_end) - np.maximum(first, run_first)


def _middles_up_to(twentieths: Floats) -> Ints:
    # A step that ends at a middle holds it, whichever way the sum of its MW was rounded.
    return (twentieths + 0.5 + 1e-9).astype(np.intp)


def ranges(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """List every number from each ``first`` to its ``last``, and say which range it is from."""
    lengths = last - first + 1
    which = np.repeat(np.arange(len(first)), lengths)
    return which, np.arange(len(which)) + (first - np.cumsum(lengths) + lengths)[which]
