"""The note under a table of regressions: how they were tested, and what they leave out."""

from collections.abc import Mapping

import pandas as pd

from ..estimate.auction import BidRegressions
from .formatting import count, listed

STARS = (0.05, 0.01, 0.001)
_KEY = "* p < 0.05, ** p < 0.01, *** p < 0.001"


def method_notes(fits: BidRegressions, models: pd.DataFrame) -> list[str]:
    """Say what stands under each estimate. ``models`` has the table's rows of ``fits.models``."""
    if not models["clusters"].any():
        return [f"t statistics in parentheses. {_KEY}."]
    fitted = _numbered(models).query("skipped == ''")
    tested = fitted[(fitted["clusters"] > 0) & (fitted["caution"] == "")]
    notes = _clustering_notes(fits, tested) if len(tested) else []
    if (fitted["clusters"] == 0).any():
        notes.append("A column without brackets has classical errors, which decide its stars.")
    instrumented = tested[tested["instruments"] != ""]
    if len(instrumented):
        notes.append(
            f"Two-stage least squares in {listed(instrumented['column'])}. There p comes from the "
            "reduced form, so it holds with weak instruments. It cannot test a control, nor one "
            "of several instrumented terms."
        )
    if (fitted["r_squared"].notna() & (fitted["effects"] != "")).any():
        notes.append("R² is within any fixed effects.")
    return notes


def omission_notes(
    fits: BidRegressions, models: pd.DataFrame, words: Mapping[str, str]
) -> list[str]:
    """Say, by column, which models, tests, terms and rows were left out, and why."""
    models = _numbered(models)
    fitted = models[models["skipped"] == ""]
    notes = [
        f"{what} {listed(rows['column'])}: {reason}."
        for field, what in (("skipped", "No estimates in"), ("caution", "No tests in"))
        for reason, rows in models.groupby(field, sort=False)
        if reason
    ]
    terms = fits.dropped_terms.join(fitted["column"], on="model", how="inner")
    for (term, reason), rows in terms.groupby(["term", "reason"], sort=False):
        name = words.get(str(term), term)
        notes.append(f"{name} is left out of {listed(rows['column'])}: {reason}.")
    omitted = pd.Series([_omitted(row) for _, row in models.iterrows()], models.index, "str")
    for what, rows in models.groupby(omitted, sort=False):
        if what:
            notes.append(f"Left out of {listed(rows['column'])}: {what}.")
    return notes


def _numbered(models: pd.DataFrame) -> pd.DataFrame:
    return models.assign(column=[f"({number})" for number in range(1, len(models) + 1)])


def _clustering_notes(fits: BidRegressions, tested: pd.DataFrame) -> list[str]:
    def columns(*clustered_by: str) -> list[str]:
        return tested.loc[tested["clustered_by"].isin(clustered_by), "column"].tolist()

    by_bidder = columns("bidder", "bidder and block")
    clusters = fits.block
    if by_bidder:
        everywhere = len(by_bidder) == len(tested)
        clusters = "bidder" if everywhere else f"{fits.block}, or by bidder in {listed(by_bidder)}"
    notes = [
        f"Standard errors, clustered by {clusters}, in parentheses. Wild cluster bootstrap "
        f"p-values ({fits.draws:,} draws) in brackets: {_KEY}."
    ]
    if columns("block and bidder"):
        notes.append(
            "Errors clustered by bidder are in braces, and p is then the larger of the two "
            "clusterings' p-values."
        )
    if columns("bidder and block"):
        notes.append(
            f"The periods of {listed(columns('bidder and block'))} are too short to cluster by "
            f"{fits.block}, but the other terms have the larger p-value of the two clusterings."
        )
    return notes


def _omitted(model: pd.Series) -> str:
    """Count what one model's sample leaves out."""
    counts = []
    if model["offers_left_out"]:
        counts.append(f"{count(model['offers_left_out'], 'offer')} other than low bids")
    if model["rows_outside_subset"]:
        rows = count(model["rows_outside_subset"], "row")
        counts.append(f"{rows} outside the subset ({model['subset']})")
    if model["rows_dropped"]:
        or_weight = ", or no weight" if model["weights"] else ""
        rows = count(model["rows_dropped"], "row")
        counts.append(f"{rows} with a missing or undefined value{or_weight}")
    if counts and model["auctions_left_out"]:
        counts.append(f"among these, {count(model['auctions_left_out'], 'whole auction')}")
    return "; ".join(counts)
