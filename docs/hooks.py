"""MkDocs hooks: pages made from the README, the changelog, the columns and the public names."""

import importlib
import inspect
import shutil
import tempfile
from pathlib import Path
from typing import Any

from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files

from peakload.reports.columns.dictionary import GENERAL_UNITS, dictionaries

ROOT = Path(__file__).parent.parent
MODULES = ["reports", "solve", "estimate", "datasets", "clean", "ingest", "errors"]

_sources = tempfile.TemporaryDirectory()


@event_priority(50)  # before mkdocstrings reads its settings
def on_config(config: Any) -> None:
    """Copy the source to a folder named ``peakload``, which is how mkdocstrings finds a package."""
    package = Path(_sources.name, "peakload")
    for name in ["_core", "sweeps", *MODULES[:-1]]:
        shutil.copytree(ROOT / name, package / name, dirs_exist_ok=True)
    for path in ROOT.glob("*.py"):
        shutil.copy(path, package)
    config.plugins["mkdocstrings"].config.handlers["python"]["paths"] = [_sources.name]


def on_files(files: Files, config: Any) -> Files:
    """Add the pages that are not files under ``docs/``."""
    pages = {
        "index.md": _from_root("README.md"),
        "changelog.md": _from_root("CHANGELOG.md"),
        "columns.md": _columns(),
        **{f"api/{name}.md": _reference(f"peakload.{name}") for name in MODULES},
    }
    for path, content in pages.items():
        files.append(File.generated(config, path, content=content))
    return files


def _from_root(name: str) -> str:
    """Return a file beside ``docs/``, with its links as the manual needs them."""
    text = (ROOT / name).read_text("utf-8")
    return text.replace("](docs/", "](").replace("](CHANGELOG.md", "](changelog.md")


def _columns() -> str:
    """List every output column, from the dictionary that also heads the reports' tables."""
    lines = [
        "# Output columns",
        "",
        "Units are those of the CSV files. `table.column` is a column that means something else "
        "in that table, and `*` stands for any text.",
    ]
    for file in dictionaries():
        lines += ["", f"## {file.title}", "", "| Column | Heading | Unit | Meaning |"]
        lines.append("|---|---|---|---|")
        for key, column in file.columns.items():
            texts = [column.label, column.unit.format_map(GENERAL_UNITS), column.meaning]
            cells = [text.replace("|", "&#124;").replace("*", "&#42;") for text in texts]
            lines.append(f"| `{key}` | {' | '.join(cells)} |")
    return "\n".join(lines)


def _reference(name: str) -> str:
    """List a module's public names, each followed by the result that it returns."""
    module, paths = importlib.import_module(name), []
    for public in module.__all__:
        item = getattr(module, public)
        if not (inspect.isclass(item) or inspect.isfunction(item)):
            continue
        result = getattr(item, "solve", item).__annotations__.get("return")
        result = vars(inspect.getmodule(item)).get(result, result)  # a name in quotes
        paths += [
            f"{each.__module__}.{each.__name__}"
            for each in (item, result)
            if getattr(each, "__module__", "").startswith((name, "peakload.sweeps"))
        ]
    entries = [f"::: {path}" for path in dict.fromkeys(paths)]
    return "\n\n".join([f"# {name}", module.__doc__ or "", *entries])
