"""Real processes that are killed, or that run at the same time."""

import os
import subprocess
import sys
import threading
import time

import pytest

from peakload import ingest

ROWS = "".join(f"2025-02-01,{n},AAA0111,{n}\n" for n in range(9000))

# Kills a fetch at its first change to the folder, then another at its second, and so on, each in
# its own copy of the folder, until one is left to finish.
KILL_AT_EVERY_STEP = """
import itertools, os, shutil, signal, sys
from peakload.ingest import fetch

folder, url, source, dataset = sys.argv[1:]
for step in itertools.count():
    copy = shutil.copytree(folder, f"{folder}-{step}")
    if os.fork() == 0:
        changes = itertools.count()
        def kill(event, _):
            if event in ("os.rename", "os.remove", "os.rmdir") and next(changes) == step:
                os.kill(os.getpid(), signal.SIGKILL)
        sys.addaudithook(kill)
        fetch(source, dataset, start="2025-02", data=copy, base_url=url, recheck=True)
        os._exit(0)
    if (status := os.wait()[1]) != signal.SIGKILL:
        sys.exit(bool(status))
"""


def table(mark):
    return f"TradingDate,TradingPeriod,PointOfConnection,Price\n{ROWS}2025-02-01,1,{mark},1\n"


@pytest.fixture
def start(publisher, folder):
    """Start ``peakload fetch WORDS`` as a process of its own."""
    processes = []

    def run(words):
        where = ["--data", folder.path, "--base-url", publisher.url]
        command = [sys.executable, "-m", "peakload", "fetch", *words.split(), *where]
        processes.append(
            subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        )
        return processes[-1]

    yield run
    for process in processes:
        with process:
            process.kill()


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def month_replaces_days(publisher):
    for name in ("20250201_FinalEnergyPrices.csv", "20250202_FinalEnergyPrices_I.csv"):
        publisher.add_blob(name, table(name))
    yield "nz prices"
    publisher.add_blob("202502_FinalEnergyPrices.csv", table("final"))


def pages_are_revised(publisher):
    publisher.add_hours("hrl_load_metered", "2025-02-01", 48, lambda n: [{"mw": n}])
    yield "pjm load"
    publisher.feeds["hrl_load_metered"][0]["mw"] = 7


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("story", [month_replaces_days, pages_are_revised])
def test_after_a_kill_at_any_step_the_next_run_completes(publisher, fetch, folder, story):
    for names in story(publisher):
        fetch(names, "2025-02")
    old = folder.visible()
    script = [sys.executable, "-c", KILL_AT_EVERY_STEP, folder.path, publisher.url, *names.split()]
    subprocess.run(script, check=True, timeout=300)
    fetch(names, "2025-02", recheck=True)
    new = folder.visible()
    assert new != old

    copies = [type(folder)(path) for path in folder.path.parent.glob("data_raw-*")]
    assert len(copies) > 8
    for copy in copies:
        seen = copy.visible()
        assert seen == new or seen.items() <= old.items()
        copy.manifest()
        ingest.fetch(*names.split(), start="2025-02", data=copy.path, base_url=publisher.url)
        copy.check()
        assert copy.visible() == new
        assert sorted(copy.revisions()) == sorted(old.values())
        assert not any((copy.path / ".work").rglob("reply-*"))


def test_a_download_that_is_killed_halfway_is_never_seen(publisher, start, fetch, folder):
    for month in (202501, 202502):
        publisher.add_blob(f"{month}_Grid_export.csv", table(month))
    gate = threading.Event()
    publisher.fail("202502", publisher.Answer(table(202502), sent=150_000, gate=gate), times=1)
    process = start("nz grid-export --start 2025-01 --end 2025-02")
    until(lambda: publisher.asked("202502") and (folder.path / ".work/nz/reply-2").exists())
    process.kill()
    process.wait()
    gate.set()
    folder.check()
    assert list(folder.visible()) == ["nz/grid-export/202501_Grid_export.csv"]
    again = fetch("nz grid-export", "2025-01", "2025-02")
    assert again.table["status"].tolist() == ["unchanged", "new"]


def test_runs_at_the_same_time_fetch_each_file_once_and_lose_no_record(publisher, start, folder):
    for month in range(202401, 202413):
        publisher.add_blob(f"{month}_Grid_export.csv", table(month))
        publisher.add_archive("genbids", month, {"bids.csv": table(month)})
    gate = threading.Event()
    for part in ("202402_Grid", "20240201biddata"):
        publisher.fail(part, lambda true: gate.wait(120) and true, times=1)
    first, other = start("nz grid-export --start 2024"), start("nyiso energy-bids --start 2024")
    until(lambda: publisher.asked("202402_Grid") and publisher.asked("20240201biddata"))
    second = start("nz grid-export --start 2024")
    assert "waited for another fetch" in second.stdout.readline()
    gate.set()
    said = [process.stdout.read() for process in (first, other, second)]
    assert [process.wait() for process in (first, other, second)] == [0, 0, 0], said
    assert "12 new" in said[0]
    assert "12 unchanged" in said[2]
    assert sum(request.path.endswith("export.csv") for request in publisher.requests) == 12
    assert len(folder.visible()) == 24
    folder.check()
