"""The manifest, second runs and revisions."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from peakload import ingest
from peakload.errors import InputError, OutputError
from peakload.ingest.manifest import read_manifest

ADDRESS = "/electricity/wholesalemarkets/csv/pjm_load_act_hr_2024.csv"
PATH = "eia/load/pjm_load_act_hr_2024.csv"
FIRST = b"\xef\xbb\xbfTime,Hour,Load\r\n2024,1,caf\xe9\r\n"
SECOND = FIRST + b"2024,2,91000\r\n"
VERSION_1 = Path(__file__).with_name("manifest-v1.json")


@pytest.fixture
def again(publisher, fetch):
    """Fetch the one file, which is already in hand, and return its status."""
    publisher.files[ADDRESS] = FIRST
    fetch("eia load", "2024")
    return lambda **options: fetch("eia load", "2024", **options).table["status"].item()


def test_the_manifest_says_where_and_when_each_original_came_from(publisher, again, folder):
    assert folder.visible() == {PATH: FIRST}
    manifest = folder.manifest()
    assert (manifest["format"], manifest["format_version"]) == ("peakload-manifest", 1)
    [record] = manifest["files"]
    assert record["url"] == publisher.url + ADDRESS
    assert record["fetched_at"] == "2025-06-15T16:00:00Z"
    assert (record["size"], record["sha256"]) == (len(FIRST), hashlib.sha256(FIRST).hexdigest())


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified", None])
def test_a_second_run_takes_only_a_revision_and_keeps_the_earlier_original(
    publisher, again, folder, validator
):
    publisher.validator = validator
    assert again(recheck=True) == "unchanged"
    sent = []
    publisher.fail(ADDRESS, lambda true: sent.append(true.body) or true)
    assert again() == "unchanged"
    assert sent == [b"" if validator else FIRST]
    publisher.files[ADDRESS] = SECOND
    assert again() == "revised"
    publisher.files[ADDRESS] = FIRST
    assert again() == "revised"
    assert folder.visible() == {PATH: FIRST}
    assert folder.revisions() == [FIRST, SECOND]


def test_a_deleted_file_is_fetched_again(again, folder):
    (folder.path / PATH).unlink()
    assert again() == "restored"
    assert (folder.visible(), folder.revisions()) == ({PATH: FIRST}, [])


@pytest.mark.parametrize("listed", [True, False])
def test_a_file_that_the_user_changed_or_put_there_is_set_aside(again, folder, listed):
    (folder.path / PATH).write_bytes(FIRST.upper())
    if not listed:
        (folder.path / "manifest.json").unlink()
    assert again() == ("restored" if listed else "new")
    assert folder.visible() == {PATH: FIRST}
    [kept] = (folder.path / ".revisions").rglob("*.csv")
    assert kept.read_bytes() == FIRST.upper()


def test_a_withdrawn_file_is_kept(publisher, again, fetch, folder):
    publisher.files.clear()
    assert "no longer published" in fetch("eia load", "2024").warnings[0]
    assert folder.visible() == {PATH: FIRST}


def test_a_version_1_manifest_opens_and_is_carried_forward(publisher, folder):
    manifest = read_manifest(VERSION_1)
    assert [str(record.period) for record in manifest.files] == ["2024", "2024-01-03"]
    assert manifest.revisions[0].superseded_at == "2025-02-01T09:30:00Z"

    (folder.path / PATH).parent.mkdir(parents=True)
    (folder.path / PATH).write_bytes(FIRST)
    shutil.copy(VERSION_1, folder.path / "manifest.json")
    publisher.files[ADDRESS] = publisher.files[ADDRESS.replace("2024", "2023")] = FIRST
    where = {"data": folder.path, "base_url": publisher.url}
    fetched = ingest.fetch("eia", "load", start="2023", end="2024", **where)
    assert fetched.table["status"].tolist() == ["new", "unchanged"]
    stored = json.loads(VERSION_1.read_text())
    assert folder.manifest()["files"][1:] == stored["files"]
    assert folder.manifest()["revisions"] == stored["revisions"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[:100], "damaged"),
        (lambda text: "[]", "damaged"),
        (lambda text: '{"name": "an app"}', "not peakload's manifest"),
        (lambda text: text.replace("2024-12-31", "soon"), "damaged"),
        (lambda text: text.replace('"item": "eia/load/', '"item": "eia/load/../../../'), "inside"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "Upgrade"),
    ],
)
def test_a_manifest_that_cannot_be_trusted_is_left_alone(publisher, folder, change, words):
    text = change(VERSION_1.read_text())
    folder.path.mkdir()
    (folder.path / "manifest.json").write_text(text)
    with pytest.raises(InputError, match=words):
        ingest.fetch("eia", "load", start="2024", data=folder.path, base_url=publisher.url)
    assert (folder.path / "manifest.json").read_text() == text
    assert publisher.requests == []


def test_a_folder_that_cannot_be_written_is_named(publisher, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(OutputError, match="cannot write here"):
        ingest.fetch("eia", "load", start="2024", data=tmp_path / "file", base_url=publisher.url)
