"""The replication report: each paper's main results, the scorecard, and the studies' exhibits."""

import importlib
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias, get_args

import pandas as pd

from .._core.checks import check_choice
from .._core.messages import Message
from .._core.progress import track
from ..clean.options import ReadOptions
from ..datasets import shipped
from ..errors import InputError, ParameterError
from ..solve.auction.validation import one_or_many
from .contents import MAX_HEADLINES
from .document import Report, Section
from .provenance import analysis
from .studies import MainResult, Replication
from .studies.counts import model_tally, scorecard_section
from .studies.main_results import main_results_figure, main_results_table

Study: TypeAlias = Literal["new-zealand", "pjm", "new-york", "design"]  # in the page's order


@analysis("replicate")
def replication_report(
    studies: Study | Sequence[Study] = (),
    *,
    data: str | PathLike[str] | None = None,
    reading: ReadOptions | None = None,
    title: str | None = None,
) -> Report:
    """Recompute the papers' tables, worked examples and main results, beside the printed ones.

    Without ``data``, the tables of Allcott and of Schwenen's chapter 3 come from simulated
    markets, and test nothing. The other papers need only the inputs that they print.

    Args:
        studies: Any of ``new-zealand`` (Poletti and Wright, 2018), ``pjm`` (Allcott, 2012),
            ``new-york`` (Schwenen, 2011, chapter 3) and ``design`` (four theory papers); all by
            default.
        data: A folder of market data. Each study finds its files there by their content.
        reading: Settles what those files leave ambiguous.
        title: The heading of the report.

    Returns:
        The ``main_results``, the ``scorecard`` with a row for each number that is scored, and each
        study's own exhibits.

    Examples:
        >>> from peakload.reports import replication_report
        >>> card = replication_report("design").tables["scorecard"]
        >>> int((card["status"] == "erratum").sum())
        1
    """
    names = _names(studies)
    folder = _folder(data)
    done: dict[str, Replication] = {}
    for name in track(names or shipped.studies(), "Replicating"):
        module = importlib.import_module(f".studies.{name.replace('-', '_')}", __package__)
        done[name] = module.replicate(folder, reading)
    card = pd.concat([study.card for study in done.values()], ignore_index=True)
    if not names:
        done = {name: done[name] for name in get_args(Study)} | done
    every = list(done.values())
    results = [result for study in every for result in study.main_results]
    scorecard = scorecard_section(card)
    exhibits = []
    for name, study in done.items():
        exhibits += _sections(name, study, alone=len(done) == 1)
    return Report(
        title=title or _title(results),
        findings=[*_headlines(every), model_tally(card)],
        lead=main_results_figure(results),
        sections=[
            replace(scorecard, items=[main_results_table(results), *scorecard.items]),
            *exhibits,
        ],
        method=[f"{study.title}: {text}" for study in every for text in study.method],
        accounts=[account for study in every for account in study.accounts],
        warnings=[_of_study(study, warning) for study in every for warning in study.warnings],
    )


def _names(studies: Study | Sequence[Study]) -> list[str]:
    """Return the studies that were asked for, each once."""
    names = one_or_many(studies)
    for name in names:
        check_choice("study", name, shipped.studies())
    return names


def _folder(data: str | PathLike[str] | None) -> Path | None:
    if data is None:
        return None
    remedy = "Give `data=` a folder of market data"
    if not isinstance(data, str | PathLike):
        raise ParameterError(f"data is of type {type(data).__name__}", remedy)
    if not Path(data).exists():
        raise InputError("no such folder", remedy, file=Path(data))
    return Path(data)


def _title(results: Sequence[MainResult]) -> str:
    papers = {result.paper for result in results}
    if len(papers) == 1:
        return f"Replication of {papers.pop()}"
    return f"Replication of {len(papers)} papers on electricity markets"


def _headlines(studies: Sequence[Replication]) -> list[str]:
    """Give a study one finding among several, and more when alone. The counts take the last."""
    if len(studies) > 1:
        return [study.summary for study in studies]
    return [studies[0].summary, *studies[0].findings][: MAX_HEADLINES - 1]


def _sections(name: str, study: Replication, *, alone: bool) -> list[Section]:
    """Put the study's name on its headings and files. Among several, give it its own counts."""
    prefix = name.replace("-", "_")
    first, *others = study.sections
    if not alone:
        tally = f"This study as a whole: {model_tally(study.card)}"
        first = replace(first, findings=[*first.findings, tally])
    return [
        replace(section, title=f"{study.title}: {section.title}").changed(
            lambda exhibit: replace(exhibit, name=f"{prefix}_{exhibit.name}")
        )
        for section in (first, *others)
    ]


def _of_study(study: Replication, warning: str) -> str:
    """Put the study's title before a warning, which keeps its code."""
    text = f"{study.title}: {warning}"
    return Message(warning.code, text) if isinstance(warning, Message) else text
