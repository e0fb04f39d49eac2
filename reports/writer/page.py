"""The self-contained HTML page."""

import base64
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2

from ..._core.advice import with_flags
from ..._core.messages import Message
from ..._core.version import __version__
from ..contents import Contents, Figure, Section, Table
from .text_table import print_table

LONG_TABLE = 20  # rows; a longer table is folded


def render_page(report: Contents, figures: Path) -> str:
    """Return the page, with the PNG files in ``figures`` embedded."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent.parent / "templates"),
        autoescape=True,
        finalize=lambda value: with_flags(value) if type(value) in (str, Message) else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.tests["table"] = lambda item: isinstance(item, Table)
    templates.tests["figure"] = lambda item: isinstance(item, Figure)
    return templates.get_template("report.html").render(
        report=report,
        sections=_sections(report),
        files_only=[f"{each.name}.csv" for each in report.exhibits if not _on_page(each)],
        long_table=LONG_TABLE,
        version=__version__,
        print_table=print_table,
        png=lambda name: base64.b64encode((figures / f"{name}.png").read_bytes()).decode(),
        parameters=_given(report.parameters),
    )


def _on_page(item: object) -> bool:
    return not isinstance(item, Table) or item.on_page


def _sections(report: Contents) -> list[Section]:
    """Return the sections that have something to show, so that every finding has a place."""
    placed = {*report.headlines, *(line for each in report.sections for line in each.findings)}
    further = Section("Further findings", [], [f for f in report.findings if f not in placed])
    sections = [replace(each, items=list(filter(_on_page, each.items))) for each in report.sections]
    return [each for each in (further, *sections) if each.items or each.findings]


def _given(parameters: Mapping[str, Any]) -> dict[str, str]:
    """Return the parameters that were given, as text."""
    texts = {name: _words(value) for name, value in parameters.items()}
    return {name: text for name, text in texts.items() if text}


def _words(value: Any) -> str:
    """Return a parameter as text; one that was not given is empty."""
    if isinstance(value, dict):
        return ", ".join(f"{key}: {text}" for key, text in _given(value).items())
    if isinstance(value, list):
        return ", ".join(map(_words, value))
    return "" if value is None or value is False else str(value)
