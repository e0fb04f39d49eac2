"""The manual's code runs: each page's Python, and a tutorial's shell too, in an empty folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    if BLOCK.search(page.read_text("utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_code_on_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names = {}
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif page.parent.name == "tutorials":
            run = subprocess.run(["sh", "-ec", code], capture_output=True, text=True)
            assert run.returncode == 0, f"{code}\n{run.stderr}"


def test_each_command_in_the_readme_is_one_that_a_tutorial_runs():
    def commands(page):
        blocks = [code for kind, code in BLOCK.findall(page.read_text("utf-8")) if kind == "sh"]
        return {line for code in blocks for line in code.splitlines()}

    run = set().union(*map(commands, ROOT.glob("docs/tutorials/*.md")))
    assert set() < commands(ROOT / "README.md") <= run
