"""The report that an analysis returns, which can show and write itself."""

from dataclasses import dataclass
from functools import cached_property
from html import escape
from os import PathLike
from pathlib import Path

from .._core.display import wrapped
from .contents import Canvas as Canvas
from .contents import Contents
from .contents import Figure as Figure
from .contents import Item as Item
from .contents import Section as Section
from .contents import Table as Table


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Report(Contents):
    """The findings of an analysis, with their tables and figures.

    Attributes:
        title: The heading.
        findings: Every finding as a plain sentence, most important first.
        warnings: What a reader must know before trusting the findings.
        tables: Each table as a DataFrame, by the name of its file.
        figures: Each figure as a matplotlib figure, by the name of its file.
        simulated: Whether the results rest on simulated data.
        accounts: For each input, what was read and what was dropped.
        parameters: The arguments that the report was made with.
    """

    @cached_property
    def figures(self) -> dict[str, Canvas]:
        """Each figure as a matplotlib figure, by the name of its file. The first use draws them."""
        from .writer.drawing import drawn

        return {each.name: drawn(each) for each in self.exhibits if isinstance(each, Figure)}

    def write(self, out: str | PathLike[str]) -> Path:
        """Write ``report.html``, ``tables/``, ``figures/`` and ``run.json``; return the page.

        Earlier output in ``out`` is replaced only once the new output is complete.
        """
        from .writer.assemble import write_report

        return write_report(self, Path(out))

    def _summary(self) -> list[str]:
        label = ["These results come from simulated data."] if self.simulated else []
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        return [*label, *self.findings, *warnings, f"Tables: {', '.join(self.tables)}"]

    def __repr__(self) -> str:
        return "\n".join(
            [wrapped(self.title, ""), *(wrapped(line, "- ") for line in self._summary())]
        )

    def _repr_html_(self) -> str:
        points = "".join(f"<li>{escape(line)}</li>" for line in self._summary())
        body = f"<h4>{escape(self.title)}</h4><ul>{points}</ul>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
