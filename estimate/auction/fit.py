"""One estimated regression, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ...solve.auction import AuctionResult
from .blocks import Cluster


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """One regression, or the reason that there is none.

    Attributes:
        sample: The rows used, with their labels and every column that the regression needs.
        outcome: The outcome's name.
        effects: The fixed effects.
        weights: The column of weights, if there is one.
        instrumented: The terms that are instrumented.
        instruments: Their instruments.
        cluster_by: The ways in which it is clustered. The first gives ``covariance``.
        rows_dropped: Rows without a value that it needs, or with a weight of zero.
        dropped_terms: Why each term was left out.
        skipped: Why nothing could be estimated; empty if something was.
        caution: Why the estimates come without a test that can be trusted.
        estimates: The coefficients by term.
        covariance: Their covariance; NaN where it cannot be estimated.
        errors_by_bidder: Their standard errors with clusters by bidder, or NaN.
        p_values_by_bidder: The bootstrap's p-values with those clusters, or NaN.
        informative: For each way of clustering, the clusters that the effects do not absorb whole.
        residual_degrees: Rows less coefficients and fixed effects.
        r_squared: The share of variance explained, after any fixed effects.
        first_stage_f: The instruments' F statistic, under the clustering that gives the lowest.
        tests: For each term the bootstrap's p-value and the ends of the 95% interval.
        rows_are: What the rows are, such as ``low bids``.
        subset: The condition that chose the rows, if one did.
        rows_outside: Rows for which that condition does not hold.
        auctions_left_out: Auctions of the market that have no row here, for any reason.
        offers_left_out: Where the rows are low bids, the offers that are not.
        event_terms: For an event study, each period's term, in order. The reference has none.
    """

    sample: pd.DataFrame
    outcome: str
    effects: tuple[str, ...] = ()
    weights: str = ""
    instrumented: tuple[str, ...] = ()
    instruments: tuple[str, ...] = ()
    cluster_by: tuple[Cluster, ...] = ()
    rows_dropped: int = 0
    dropped_terms: Mapping[str, str] = field(default_factory=dict)
    skipped: str = ""
    caution: str = ""
    estimates: pd.Series = field(default_factory=lambda: pd.Series(dtype="float64"))
    covariance: Floats = field(default_factory=lambda: np.empty((0, 0)))
    errors_by_bidder: Floats | float = np.nan
    p_values_by_bidder: Floats | float = np.nan
    informative: Mapping[Cluster, int] = field(default_factory=dict)
    residual_degrees: int = 0
    r_squared: float = np.nan
    first_stage_f: float = np.nan
    tests: Floats = field(default_factory=lambda: np.empty((0, 3)))
    rows_are: str = "bids"
    subset: str = ""
    rows_outside: int = 0
    auctions_left_out: int = 0
    offers_left_out: int = 0
    event_terms: Mapping[str, str | None] = field(default_factory=dict)

    @property
    def n(self) -> int:
        """Rows used."""
        return len(self.sample)

    @property
    def clusters(self) -> int:
        """Clusters among the rows, in the first way of clustering; 0 where errors are classical."""
        return self.sample[self.cluster_by[0]].nunique() if self.cluster_by else 0

    @property
    def test_degrees(self) -> int:
        """The degrees of freedom of its t and F tests."""
        return self.clusters - 1 if self.cluster_by else self.residual_degrees

    @property
    def errors(self) -> Floats:
        """The standard errors."""
        return np.sqrt(np.diag(self.covariance))

    def in_market(self, result: AuctionResult) -> Self:
        """Return the fit with a count of the market's auctions and offers that it leaves out."""
        auctions = len(result.auctions) - self.sample["auction"].nunique()
        offers = len(result.bids) - len(result.bounds) if self.rows_are == "low bids" else 0
        return replace(self, auctions_left_out=auctions, offers_left_out=offers)

    def tidy(self) -> pd.DataFrame:
        """Return one row for each term, with its t test, its bootstrap test and its interval."""
        from scipy.special import stdtr

        statistics = self.estimates.to_numpy() / self.errors
        table = {
            "term": self.estimates.index.astype("str"),
            "estimate": self.estimates.to_numpy(),
            "std_error": self.errors,
            "statistic": statistics,
            "p_value": 2 * stdtr(self.test_degrees, -np.abs(statistics)),
            "n": self.n,
            **dict(zip(("p_bootstrap", "ci_low", "ci_high"), self.tests.T, strict=True)),
            "std_error_by_bidder": self.errors_by_bidder,
            "p_by_bidder": self.p_values_by_bidder,
        }
        return pd.DataFrame(table)

    def facts(self) -> dict[str, Any]:
        """Return what there is to know of it besides the coefficients."""
        return {
            "n": self.n,
            "auctions": self.sample["auction"].nunique(),
            "rows_dropped": self.rows_dropped,
            "r_squared": self.r_squared,
            "skipped": self.skipped,
            "outcome": self.outcome,
            "effects": " + ".join(self.effects),
            "clusters": self.clusters,
            "caution": self.caution,
            "sample": self.rows_are,
            "subset": self.subset,
            "rows_outside_subset": self.rows_outside,
            "auctions_left_out": self.auctions_left_out,
            "offers_left_out": self.offers_left_out,
            "weights": self.weights,
            "clustered_by": " and ".join(self.cluster_by),
            "informative_blocks": self.informative.get("block", 0),
            "informative_bidders": self.informative.get("bidder", 0),
            "instrumented": " + ".join(self.instrumented),
            "instruments": " + ".join(self.instruments),
            "first_stage_f": self.first_stage_f,
        }
