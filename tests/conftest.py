"""Fixtures that every test shares."""

import importlib.util
import os
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_sessionstart():
    """Stop if the tests would pass or fail on the code of another checkout."""
    found = importlib.util.find_spec("peakload")
    installed = Path(found.origin).parent.resolve() if found and found.origin else None
    if installed != ROOT.resolve():
        raise pytest.UsageError(
            f"peakload is imported from {installed or 'nowhere'}, not from this checkout. "
            "Run `make test`, or `pip install -e .` here."
        )


@pytest.fixture(scope="session", autouse=True)
def state_folder(tmp_path_factory):
    """Keep the record of the files that peakload wrote out of the developer's own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(scope="session", autouse=True)
def every_report_is_checked():
    """Fail any test whose report has a column with no entry, or a message with no code."""
    from peakload._core.messages import Message
    from peakload.reports.columns.dictionary import undescribed
    from peakload.reports.contents import Contents
    from peakload.reports.provenance import ANALYSES

    commands = set(ANALYSES)
    finish = Contents.__post_init__

    def finish_and_check(report):
        finish(report)
        if report.command in commands:
            assert undescribed(report) == [], "add these to reports/columns/"
            notes = [note for account in report.accounts for note in account.notes]
            uncoded = [each for each in [*report.warnings, *notes] if not isinstance(each, Message)]
            assert uncoded == [], "make each of these a Message"

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Contents, "__post_init__", finish_and_check)
        yield


@pytest.fixture(scope="session")
def real_data():
    """The folder of real market data, which is no part of the project."""
    folder = Path(os.environ.get("PEAKLOAD_REAL_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("no real market data: set PEAKLOAD_REAL_DATA to its folder")
    return folder


@pytest.fixture(scope="session")
def peakload():
    """Run the command line in this process and check its exit status."""
    from peakload.cli import load_app

    def run(*arguments, status=0):
        words = [str(argument) for argument in arguments]
        result = CliRunner().invoke(load_app(), words, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
