"""One module for each replication study.

A study ``some-name`` is the data file ``datasets/published/some-name.csv`` and the module
``some_name.py`` here, with a function::

    def replicate(data: Path | None, reading: ReadOptions | None) -> Replication

``data`` may hold other studies' files, or none that this study can use. A study reads in
``data.py``, computes once in ``analysis.py``, and scores the results in ``cells.py``. Its other
modules each word one section.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from ...clean.account import Account
from ..document import Section
from .comparison import Score


class MainResult(NamedTuple):
    """One of the numbers that a paper is cited for."""

    paper: str  # such as "Allcott (2012)"
    result: str  # a few words, with the unit
    score: Score


@dataclass(frozen=True, kw_only=True, eq=False)
class Replication:
    """What a study hands to the replication report.

    The report puts the study's title before its headings and warnings, and its name before its
    file names. Label simulated exhibits, as with ``Section.labelled_simulated``.

    Attributes:
        title: Short, such as "New Zealand".
        card: The study's rows of the scorecard, from ``scorecard.score``.
        main_results: The rows of the report's lead figure.
        summary: The study's one finding among several studies. It names the paper, gives its main
            claim with the printed number beside ours, and says what ours rests on.
        findings: Up to three more, which open the page too when the study is run alone.
        sections: The exhibits. Among several studies, the first is given this one's counts.
        method: Paragraphs on how the results were made.
        accounts: What was read and what was dropped.
        warnings: What a reader must know before trusting the results.
    """

    title: str
    card: pd.DataFrame
    main_results: Sequence[MainResult]
    summary: str
    findings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    method: Sequence[str] = ()
    accounts: Sequence[Account] = ()
    warnings: Sequence[str] = ()
