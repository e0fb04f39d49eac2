"""A paper's claim, put to the test in many cases."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...._core.arrays import Bools

Verdict: TypeAlias = Literal["holds", "conditional", "slip", "fails"]

TOLERANCE = 1e-7


@dataclass(frozen=True)
class Claim:
    """The outcome of one trial.

    Attributes:
        source: The proposition, equation or section.
        claim: What it says.
        verdict: ``holds``, ``conditional``, ``slip`` or ``fails``.
        cases: How many cases it was tried in.
        failures: In how many it failed as printed.
        note: Why it does not simply hold, and the first case in which it does not.
    """

    source: str
    claim: str
    verdict: Verdict
    cases: int
    failures: int
    note: str


@dataclass(frozen=True)
class Trial:
    """The cases in which claims are tried, as one series for each parameter."""

    parameters: Mapping[str, ArrayLike]

    def judge(
        self,
        source: str,
        claim: str,
        holds: ArrayLike,
        *,
        among: ArrayLike = True,
        given: ArrayLike = False,
        corrected: ArrayLike = False,
        why: str = "",
    ) -> Claim:
        """Judge a claim. Each series has one truth value for each case.

        Args:
            source: Where the paper makes the claim.
            claim: What it says.
            holds: Where it is true as printed.
            among: The cases that it is about.
            given: The cases that meet a condition under which it may hold.
            corrected: Where it is true once its formula is corrected.
            why: The condition, correction or cause. It is shown only if the claim needs it.
        """
        holds, among, given, corrected = np.broadcast_arrays(
            *(np.asarray(each, bool) for each in (holds, among, given, corrected))
        )
        if not among.any():
            raise ValueError(f"{source}: no case tests this claim")
        failed = np.flatnonzero(among & ~holds)
        if failed.size == 0:
            return Claim(source, claim, "holds", int(among.sum()), 0, "")
        if corrected[among].all():
            verdict = "slip"
        elif (among & given).any() and not given[failed].any():
            verdict = "conditional"
        else:
            verdict = "fails"
        example = ", ".join(
            f"{name} {float(f'{np.asarray(values)[failed[0]]:.3g}'):,g}"
            for name, values in self.parameters.items()
        )
        note = f"{why} Example: {example}.".strip()
        return Claim(source, claim, verdict, int(among.sum()), failed.size, note)


def agree(first: ArrayLike, second: ArrayLike) -> Bools:
    """Return where two series are equal but for numerical error."""
    return np.isclose(first, second, rtol=0, atol=TOLERANCE)


def grid(*axes: ArrayLike) -> list[np.ndarray]:
    """Return every combination of the values, as one series for each axis."""
    return [each.ravel() for each in np.meshgrid(*axes, indexing="ij")]


def exact(constant: str) -> str:
    """Return the note for a cell whose number the paper prints as a formula."""
    return f"The paper prints {constant}; the published value is that to six decimals."
