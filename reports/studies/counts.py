"""The section on the scorecard: how many numbers match, and by how much the others differ."""

import pandas as pd

from ..document import Section, Table
from ..formatting import count, listed
from .scorecard import CHECKED, DATA_TOLERANCE, EVIDENCE, STATUSES, printed

SMALL_DIFFERENCE = 0.03

_SCOPE = (
    "The scorecard has the numbers in the papers' tables and worked examples, and the main results "
    "in their text. It leaves out most repeats of a table in the text, facts cited from "
    "elsewhere, and numbers that can only be read off a figure."
)
_STATUS_WORDS = (
    "A match is within the tolerance. With the printed inputs, that is half the last printed digit "
    "plus what the rounding of those inputs can move the result. With data, it is the larger of "
    f"that half digit and {DATA_TOLERANCE:.0%}. A number outside it differs. It is an erratum if "
    "the paper contradicts itself and ours is what the correction predicts. A number from a "
    "simulated market is illustrative, however close. One that was not computed needs data."
)
_EVIDENCE_WORDS = (
    "Evidence says what a match would show. A model result takes solving or estimating the paper's "
    "model. Arithmetic follows from printed numbers by hand. A trivial number repeats another, or "
    "cannot differ. An input is one that the paper takes as given, so it is never computed."
)
_INPUTS_WORDS = (
    "Ours rests on inputs that are published (printed in the paper), observed (the paper's data), "
    "a substitute (other real data) or simulated, or on none if it was not computed."
)


def scorecard_section(card: pd.DataFrame) -> Section:
    """Return the counts, the words that they use, and every number."""
    items = [
        _SCOPE,
        _STATUS_WORDS,
        _EVIDENCE_WORDS,
        _evidence_table(card),
        _cells_table(card),
        _inputs_table(card),
    ]
    return Section("Scorecard", items, [model_tally(card), *_lesser_tally(card)])


def model_tally(card: pd.DataFrame) -> str:
    """Count the results of the papers' models, in words that need no key."""
    model = card.loc[card["evidence"] == "model"]
    checked = model.loc[model["status"].isin(CHECKED)]
    sentence = "No result of a model could be checked against the paper."
    if len(checked):
        results = count(len(checked), "printed result")
        sentence = f"Of {results} of a model that could be checked, {outcomes_in_words(checked)}."
    reasons = {"illustrative": "only simulated", "needs-data": "for want of data"}
    statuses = model["status"].value_counts()
    unchecked = [
        f"{statuses[name]:,} {words}" for name, words in reasons.items() if name in statuses
    ]
    return f"{sentence} Not checked: {listed(unchecked)}." if unchecked else sentence


def outcomes_in_words(checked: pd.DataFrame) -> str:
    """Say how many of these rows match, differ and are errata, and what each word means."""
    statuses = checked["status"].value_counts().to_dict()
    parts = []
    if "match" in statuses:
        parts.append(f"{count(statuses['match'], 'matches', 'match')} ({_within(checked)})")
    if "differs" in statuses:
        parts.append(f"{count(statuses['differs'], 'differs', 'differ')} ({_sizes(checked)})")
    if "erratum" in statuses:
        errata = count(statuses["erratum"], "is an erratum", "are errata")
        parts.append(f"{errata} (the paper contradicts itself)")
    return listed(parts)


def _within(checked: pd.DataFrame) -> str:
    if (checked["inputs"] == "published").all():
        return "to the paper's rounding"
    return f"to the paper's rounding, or to {DATA_TOLERANCE:.0%} from data"


def _sizes(checked: pd.DataFrame) -> str:
    """Say how many of the differences are small."""
    differing = checked.loc[checked["status"] == "differs"]
    gaps = (differing["computed"] - differing["published"]).abs()
    small = int((gaps <= SMALL_DIFFERENCE * differing["published"].abs()).sum())
    if small == 0:
        return f"by more than {SMALL_DIFFERENCE:.0%}"
    if small == len(differing):
        return f"by {SMALL_DIFFERENCE:.0%} or less"
    return f"{small:,} of them by {SMALL_DIFFERENCE:.0%} or less"


def _lesser_tally(card: pd.DataFrame) -> list[str]:
    is_lesser = card["evidence"].isin(["arithmetic", "trivial"])
    checked = card.loc[is_lesser & card["status"].isin(CHECKED)]
    if checked.empty:
        return []
    return [
        "Repeats, and numbers that follow from others by hand, show less and are counted apart. "
        f"Of {len(checked):,} checked, {outcomes_in_words(checked)}."
    ]


def _evidence_table(card: pd.DataFrame) -> Table:
    evidence = card["evidence"].astype(pd.CategoricalDtype(list(EVIDENCE)))
    return Table(
        "scorecard_evidence",
        _counts([evidence, card["study"]], card).astype({"evidence": "str"}),
        "Published numbers by what a match would show, by study and by status.",
    )


def _inputs_table(card: pd.DataFrame) -> Table:
    return Table(
        "scorecard_counts",
        _counts([card["study"], card["inputs"]], card),
        "Published numbers by study, by what ours rests on, and by status.",
        note=_INPUTS_WORDS,
        folded=True,
    )


def _counts(groups: list[pd.Series], card: pd.DataFrame) -> pd.DataFrame:
    counts = pd.crosstab(groups, card["status"]).reindex(columns=list(STATUSES), fill_value=0)
    return counts.assign(total=counts.sum(axis=1)).reset_index()


def _cells_table(card: pd.DataFrame) -> Table:
    as_printed = [text for study in card["study"].unique() for text in printed(study).values()]
    shown = card.assign(published=as_printed, computed=card["computed"].map(_five_digits))
    return Table(
        "scorecard",
        card,
        "Each published number beside ours.",
        note=_INPUTS_WORDS,
        display=shown[[*card.columns.drop("note"), "note"]],
        max_rows=len(card),
        filters=("study", "evidence", "status", "inputs"),
    )


def _five_digits(value: float) -> float:
    """Round a value for show. What is left of a zero by round-off is zero."""
    return round(value) if abs(value) >= 1e5 else float(f"{round(value, 9):.5g}")
