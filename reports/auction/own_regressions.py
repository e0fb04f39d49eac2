"""The section on the user's own formulas."""

from collections.abc import Mapping

import pandas as pd

from ..._core.checks import check_choice
from ...errors import ParameterError
from ..document import Item, Section, Table
from ..formatting import count
from ..side_by_side import as_labels, rounded, side_by_side, term_words
from .bid_analysis import BidAnalysis, OwnRegressions
from .estimate_words import coefficients_of, facts_of, slopes_in_words
from .regression_figures import coefficient_plot, event_study_plot

_TERMS_IN_A_FINDING = 3


def own_regressions_section(
    found: BidAnalysis, labels: Mapping[str, str] | None = None
) -> Section | None:
    """Report the formulas side by side, with a finding for each, in the user's ``labels``."""
    labels = as_labels(labels)
    own = found.own
    if own is None:
        if labels:
            raise ParameterError("`labels=` applies to formulas, and there is none", "Add one")
        return None
    for name in labels:
        check_choice("the label", name, _names(own))
    headings = {model: labels.get(model, model) for model in own.formulas}
    words = {**term_words(own.fits), **labels}
    slopes = [term for model in own.formulas for term in _slopes(own, model)]
    items: list[Item] = [
        *(f"{headings[model]} is {formula}" for model, formula in own.formulas.items()),
        side_by_side("regressions_custom", own.fits, headings, "Your own regressions.", labels),
        *coefficient_plot(
            "coefficients_custom",
            own.fits,
            headings,
            {term: words.get(term, term) for term in slopes},
            "Your formulas' slopes.",
        ),
        *_event_exhibits(own, headings, words),
        Table(
            "regression_samples",
            own.fits.models,
            "What each formula ran on, and what it left out.",
            on_page=False,
        ),
    ]
    findings = [_finding(own, model, labels) for model in own.formulas]
    return Section("Your own regressions", items, findings)


def _names(own: OwnRegressions) -> list[str]:
    """Return everything in the table that a label can stand for."""
    models = own.fits.models
    names = [*models["model"], *models["outcome"], *own.fits.coefficients["term"]]
    names += own.fits.dropped_terms["term"].tolist()
    for column in ("effects", "instruments", "weights"):
        names += [name for joined in models[column] for name in joined.split(" + ") if name]
    return list(dict.fromkeys(names))


def _slopes(own: OwnRegressions, model: str) -> list[str]:
    """Return a model's instrumented terms, or else those that are no constant and no dummy."""
    terms = coefficients_of(own.fits, model).index.tolist()
    instrumented = facts_of(own.fits, model)["instrumented"]
    if instrumented:
        return [term for term in terms if f" + {term} + " in f" + {instrumented} + "]
    return [term for term in terms if term != "const" and "[" not in term and "::" not in term]


def _periods(own: OwnRegressions, model: str) -> pd.DataFrame:
    return own.event_studies[own.event_studies["model"] == model]


def _event_exhibits(
    own: OwnRegressions, headings: Mapping[str, str], words: Mapping[str, str]
) -> list[Item]:
    if own.event_studies.empty:
        return []
    figures = []
    for place, model in enumerate(own.event_studies["model"].unique(), 1):
        outcome = facts_of(own.fits, model)["outcome"]
        name = "event_study" if place == 1 else f"event_study_{place}"
        periods = _periods(own, model)
        figures.append(
            event_study_plot(name, periods, headings[model], words.get(outcome, outcome))
        )
    caption = "Each period's estimate in the event studies."
    return [*figures, Table("event_study", own.event_studies, caption, on_page=False)]


def _finding(own: OwnRegressions, model: str, labels: Mapping[str, str]) -> str:
    facts = facts_of(own.fits, model)
    formula = own.formulas[model]
    subject = f"Your regression {formula}"
    if model in labels:
        subject = f"Your regression {labels[model]} ({formula})"
    if facts["skipped"]:
        return f"{subject} is skipped: {facts['skipped']}."
    rows = f"{facts['n']:,} {facts['sample'].removeprefix('all ')}"
    if facts["sample"] != "auctions":
        rows += f" in {count(facts['auctions'], 'auction')}"
    if facts["subset"]:
        rows += f" where {facts['subset']}"
    opening = f"{subject}, on {rows}, gives"

    periods = _periods(own, model).dropna(subset="estimate")
    if len(periods) > 1:
        return f"{opening} {_path(periods)}"
    terms = _slopes(own, model) or coefficients_of(own.fits, model).index.tolist()
    finding = f"{opening} {slopes_in_words(own.fits, model, terms[:_TERMS_IN_A_FINDING], labels)}"
    if pd.isna(facts["first_stage_f"]):
        return finding
    return f"{finding} The first-stage F is {facts['first_stage_f']:,.1f}."


def _path(periods: pd.DataFrame) -> str:
    """Describe an event study's estimates on each side of its reference."""
    reference = periods[periods["is_reference"]]
    sides = {
        "before": periods[periods.index < reference.index[0]],
        "after": periods[periods.index > reference.index[0]],
    }
    means = [
        f"{rounded(rows['estimate'].mean())} in the {count(len(rows), 'period')} {side}"
        for side, rows in sides.items()
        if len(rows)
    ]
    return (
        f"a mean estimate of {' and '.join(means)} its reference, {reference['period'].iloc[0]}. "
        "These means are not tested."
    )
