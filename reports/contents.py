"""What a report is made of. Nothing here draws or writes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from ..clean.account import Account

if TYPE_CHECKING:
    import matplotlib.axes
    import matplotlib.figure

Canvas: TypeAlias = "matplotlib.figure.Figure"
Axes: TypeAlias = "matplotlib.axes.Axes"

MAX_HEADLINES = 5


@dataclass(frozen=True, eq=False)
class Table:
    """A table, written as ``tables/NAME.csv`` with LaTeX and Markdown twins.

    Attributes:
        name: File name: lower case, digits and underscores.
        frame: The data, at full precision. Its index is not written.
        caption: What the table shows.
        labels: Headings for columns that only ``display`` has. The dictionary of columns heads
            the others.
        formats: Formats, such as ``,.2f``, for those columns.
        note: Printed under the table.
        display: Printed in place of ``frame`` everywhere but the CSV file.
        max_rows: Rows that the page shows; it points to the CSV file for the rest.
        filters: Columns by which a reader of the page can filter the rows.
        simulated: Labels the table as simulated although the report as a whole is not.
        folded: The page shows only the caption until it is clicked: for diagnostics and details.
            By default a long table is folded.
        on_page: False writes the files alone, for a table that does not describe this market.
    """

    name: str
    frame: pd.DataFrame
    caption: str
    labels: Mapping[str, str] = field(default_factory=dict)
    formats: Mapping[str, str] = field(default_factory=dict)
    note: str = ""
    display: pd.DataFrame | None = None
    max_rows: int = 30
    filters: Sequence[str] = ()
    simulated: bool = False
    folded: bool | None = None
    on_page: bool = True


@dataclass(frozen=True, eq=False)
class Figure:
    """A figure, written as ``figures/NAME.png`` and ``.pdf``.

    Attributes:
        name: File name: lower case, digits and underscores.
        draw: Draws on an empty matplotlib figure, in the house style: ``canvas.subplots()``.
            Text is never parsed as mathematics, so write ``$/MWh`` and ``β`` as they are.
        caption: What the figure shows.
        alt: What a reader who cannot see it should know.
        size: Width and height in inches.
        simulated: Labels the figure as simulated although the report as a whole is not.
        folded: The page shows only the caption until it is clicked.
    """

    name: str
    draw: Callable[[Canvas], object]
    caption: str
    alt: str
    size: tuple[float, float] = (6.5, 3.8)
    simulated: bool = False
    folded: bool = False


Item: TypeAlias = str | Table | Figure


@dataclass(frozen=True, eq=False)
class Section:
    """A heading and its own findings, over paragraphs of plain text, tables and figures.

    The page shows only the heading of a ``folded`` section until it is clicked.
    """

    title: str
    items: Sequence[Item]
    findings: Sequence[str] = ()
    folded: bool = False

    def changed(self, change: Callable[[Table | Figure], Table | Figure]) -> "Section":
        """Return the section with ``change`` applied to each table and figure."""
        items = [item if isinstance(item, str) else change(item) for item in self.items]
        return replace(self, items=items)

    def labelled_simulated(self) -> "Section":
        """Return the section with each table and figure labelled as simulated."""
        return self.changed(lambda exhibit: replace(exhibit, simulated=True))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Contents:
    """The findings of an analysis, with their exhibits, method and inputs.

    Attributes:
        title: The heading.
        findings: Plain sentences with units, most important first. The first five open the page
            and are printed in the terminal. Those of the sections are added after them.
        sections: The exhibits.
        method: Paragraphs on how the results were made.
        accounts: What was read and what was dropped.
        warnings: What a reader must know before trusting the findings. Those of the accounts
            are added.
        simulated: Whether the results rest on simulated data. A simulated account sets it.
        lead: A figure that opens the page.
        units: The units that the dictionary of columns leaves open: ``price``, such as
            ``EUR/MWh``, and ``money``, such as ``EUR``.
        command: The command that makes this report.
        parameters: The arguments it was made with.
        directory: The working directory that the paths among them start from.
    """

    title: str
    findings: Sequence[str]
    sections: Sequence[Section]
    method: Sequence[str] = ()
    accounts: Sequence[Account] = ()
    warnings: Sequence[str] = ()
    simulated: bool = False
    lead: Figure | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    command: str = ""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    directory: Path = field(default_factory=Path.cwd)

    def __post_init__(self) -> None:
        about_data = [warning for account in self.accounts for warning in account.warnings]
        object.__setattr__(self, "warnings", tuple(dict.fromkeys([*self.warnings, *about_data])))
        in_sections = [finding for section in self.sections for finding in section.findings]
        object.__setattr__(self, "findings", list(dict.fromkeys([*self.findings, *in_sections])))
        if self.simulated or any(account.simulated for account in self.accounts):
            object.__setattr__(self, "simulated", True)
            sections = [section.labelled_simulated() for section in self.sections]
            object.__setattr__(self, "sections", sections)
            if self.lead:
                object.__setattr__(self, "lead", replace(self.lead, simulated=True))

    @property
    def headlines(self) -> Sequence[str]:
        """The findings that open the page and are printed in the terminal."""
        return self.findings[:MAX_HEADLINES]

    @property
    def exhibits(self) -> list[Table | Figure]:
        """Every table and figure, in the order of the page."""
        items = [self.lead, *(item for section in self.sections for item in section.items)]
        return [item for item in items if isinstance(item, Table | Figure)]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The data of each table, by its file name."""
        return {each.name: each.frame for each in self.exhibits if isinstance(each, Table)}
