"""A paper's claim, put to the test in many markets."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

TOLERANCE = 1e-7


@dataclass(frozen=True)
class Claim:
    """The outcome of one test.

    Attributes:
        source: The proposition, equation or section.
        claim: What it says.
        verdict: ``holds`` in every market tried, or ``fails``.
        markets: How many markets it was tried in.
        failures: In how many it failed.
        where: Why it fails, and the first market in which it does.
    """

    source: str
    claim: str
    verdict: str
    markets: int
    failures: int
    where: str


@dataclass(frozen=True)
class Trial:
    """The markets in which claims are tried, as one series for each parameter."""

    parameters: Mapping[str, ArrayLike]

    def judge(
        self, source: str, claim: str, holds: ArrayLike, *, among: ArrayLike = True, why: str = ""
    ) -> Claim:
        """Judge a claim in the markets that it is about. ``why`` is shown only if it fails."""
        holds, among = np.broadcast_arrays(np.asarray(holds, bool), np.asarray(among, bool))
        if not among.any():
            raise ValueError(f"{source}: no market tests this claim")
        failed = np.flatnonzero(among & ~holds)
        if failed.size == 0:
            return Claim(source, claim, "holds", int(among.sum()), 0, "")
        example = ", ".join(
            f"{name} {np.asarray(values)[failed[0]]:.3g}"
            for name, values in self.parameters.items()
        )
        where = f"{why} Example: {example}.".strip()
        return Claim(source, claim, "fails", int(among.sum()), failed.size, where)


def agree(first: ArrayLike, second: ArrayLike) -> np.ndarray:
    """Return where two series are equal but for numerical error."""
    return np.isclose(first, second, rtol=0, atol=TOLERANCE)


def claims_frame(claims: list[Claim]) -> pd.DataFrame:
    """Return one row for each claim."""
    return pd.DataFrame(map(asdict, claims))
