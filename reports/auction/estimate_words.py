"""Estimates and their tests, as they read in a sentence."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from ...estimate.auction import BidRegressions
from ..formatting import count, listed
from ..side_by_side import rounded
from .parts import p_words


def facts_of(fits: BidRegressions, model: str) -> pd.Series:
    """Return a model's row of ``fits.models``."""
    return fits.models[fits.models["model"] == model].iloc[0]


def coefficients_of(fits: BidRegressions, model: str) -> pd.DataFrame:
    """Return a model's coefficients, indexed by term."""
    return fits.coefficients[fits.coefficients["model"] == model].set_index("term")


def slopes_in_words(
    fits: BidRegressions, model: str, terms: Sequence[str], words: Mapping[str, str]
) -> str:
    """Write the end of a sentence: estimates with their tests, and what the tests rest on."""
    rows = coefficients_of(fits, model).loc[list(terms)]
    slopes = [
        f"{rounded(row['estimate'], row['std_error'])} on {words.get(str(term), term)}{_test(row)}"
        for term, row in rows.iterrows()
    ]
    facts = facts_of(fits, model)
    if rows["p_bootstrap"].isna().all():
        reason = facts["caution"] or "the reduced form cannot test several instrumented terms"
        return f"{listed(slopes)}. There is no test, because {reason}."
    clusters = [
        count(number, noun)
        for number, noun in (
            (facts["informative_blocks"], fits.block),
            (facts["informative_bidders"], "bidder"),
        )
        if number
    ]
    if len(clusters) == 1:
        return f"{listed(slopes)}, by a wild bootstrap over {clusters[0]}."
    return f"{listed(slopes)}, by the more cautious of wild bootstraps over {listed(clusters)}."


def _test(row: pd.Series) -> str:
    low = row["ci_low"]
    high = row["ci_high"]
    if math.isnan(row["p_bootstrap"]):
        return ""
    if math.isnan(low):
        interval = "no value fits all its instruments"
    elif math.isinf(low) and math.isinf(high):
        interval = "the 95% interval has no ends"
    elif math.isinf(low) or math.isinf(high):
        side = f"below {rounded(high)}" if math.isinf(low) else f"above {rounded(low)}"
        interval = f"95% interval: anything {side}"
    else:
        interval = f"95% interval {rounded(low)} to {rounded(high)}"
    return f" ({interval}, {p_words(row['p_bootstrap'])})"
