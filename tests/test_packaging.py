"""What is built holds the whole package, and nothing that is only for development."""

import email
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = ["_core", "clean", "cli", "datasets", "estimate", "ingest", "reports", "solve", "sweeps"]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """The wheel, built from the source distribution, so that it tests both."""
    folder = tmp_path_factory.mktemp("build")
    skip = shutil.ignore_patterns(".*", "output", "data_raw", "site", "build", "*.egg-info")
    source = shutil.copytree(ROOT, folder / "source", ignore=skip)
    command = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source]
    subprocess.run(command, check=True, capture_output=True, cwd=folder)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        yield archive


def test_the_wheel_holds_every_source_and_data_file(wheel):
    paths = [*ROOT.glob("*.py"), ROOT / "py.typed"]
    paths += [path for name in PACKAGES for path in (ROOT / name).rglob("[!.]*") if path.is_file()]
    expected = {f"peakload/{p.relative_to(ROOT).as_posix()}" for p in paths if p.suffix != ".pyc"}
    assert {name for name in wheel.namelist() if name.startswith("peakload/")} == expected


def test_development_packages_are_not_required_at_run_time(wheel):
    metadata = next(name for name in wheel.namelist() if name.endswith("METADATA"))
    lines = email.message_from_bytes(wheel.read(metadata)).get_all("Requires-Dist")
    required = {re.split(r"[^\w-]", line)[0] for line in lines if "extra ==" not in line}
    assert "pandas" in required
    assert not required & {
        "pytest",
        "cvxpy",
        "pypsa",
        "distributed",
        "playwright",
        "ruff",
        "mkdocs",
    }
