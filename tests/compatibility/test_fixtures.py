"""What each release wrote must open in every later one."""

import hashlib
import json
import lzma
import shutil
import sqlite3
from contextlib import closing

import pytest
from harness import Daemon
from make_fixture import FIXTURES, cartridge, environment, look, make_store, next_steps

RELEASES = {path.name.removesuffix(".tar.xz"): path for path in sorted(FIXTURES.glob("*.tar.xz"))}


@pytest.fixture(params=RELEASES)
def release(request, tmp_path):
    """A daemon on the release's data folder, and what the release answered."""
    shutil.unpack_archive(RELEASES[request.param], tmp_path)
    daemon = Daemon(tmp_path / "data", "--no-demo")
    yield daemon, json.loads((tmp_path / "answers.json").read_text())
    daemon.stop()


def cut_to(old, new):
    """`new` without the fields that have been added since `old`."""
    if isinstance(old, list):
        return [cut_to(*pair) for pair in zip(old, new, strict=True)]
    return {key: cut_to(old[key], new[key]) for key in old} if isinstance(old, dict) else new


def assert_plays_on(daemon, instance):
    """The cartridge counts its NMIs, of which a frame has one."""
    (before,) = daemon.get(instance + "/memory/ram?offset=16&length=1").ok()
    daemon.post(instance + "/step", {"frames": 10}).ok()
    assert daemon.get(instance + "/memory/ram?offset=16&length=1").ok()[0] == (before + 10) % 256


def test_there_is_a_fixture():
    assert "0.1.0" in RELEASES


def test_a_data_folder_keeps_its_roms_snapshots_and_verdicts(release):
    daemon, answers = release
    for name in ("roms", "snapshots", "verifications"):
        assert cut_to(answers[name], daemon.items(f"/v1/{name}")) == answers[name]
    for rom in answers["roms"]:
        assert hashlib.sha256(daemon.get(f"/v1/roms/{rom['id']}/file").ok()).hexdigest() == rom["id"]

    (snapshot,), (verification,) = answers["snapshots"], answers["verifications"]
    instance = daemon.instance(snapshot["rom"], snapshot=snapshot["id"])
    assert look(daemon, instance) == answers["snapshot"]
    assert_plays_on(daemon, instance)
    ram = daemon.get(f"/v1/verifications/{verification['id']}/memory/ram").ok()
    assert hashlib.sha1(ram).hexdigest() == verification["ram_sha1"]


@pytest.mark.parametrize("version", [*(name for name in RELEASES if name != "0.1.0"), "this one"])
def test_kept_consoles_come_back_and_play_on(version, tmp_path):
    if version in RELEASES:
        shutil.unpack_archive(RELEASES[version], tmp_path)
    kept = (json.loads((tmp_path / "answers.json").read_text()) if version in RELEASES else make_store(tmp_path))[
        "kept"
    ]
    daemon = Daemon(tmp_path / "data", "--no-demo", "--keep-consoles")
    try:
        instance = kept["names"][0]
        repeated = daemon.post(instance + "/step", {"frames": 20, "input": ["B"]}, {"Idempotency-Key": "last"})
        assert (repeated.ok()["frame"], daemon.get(instance).ok()["label"]) == (20, "kept")
        assert cut_to(kept["next"], next_steps(daemon, *kept["names"])) == kept["next"]
    finally:
        daemon.stop()


def test_a_movie_that_had_rotted_before_the_upgrade_is_found_out(tmp_path):
    shutil.unpack_archive(RELEASES["0.1.0"], tmp_path)
    with closing(sqlite3.connect(tmp_path / "data/famid.sqlite3")) as store, store:
        store.execute("UPDATE verification_movies SET file = CAST(file || 'x' AS BLOB)")
    daemon = Daemon(tmp_path / "data", "--no-demo")
    try:
        daemon.get(f"/v1/verifications/{daemon.items('/v1/verifications')[0]['id']}/movie").problem(500)
    finally:
        daemon.stop()


def test_every_boards_state_file_loads_and_plays_on(release, tmp_path):
    daemon, answers = release
    for mapper, seen in answers["boards"].items():
        instance = daemon.instance(daemon.upload(cartridge(int(mapper))))
        daemon.put(instance + "/state", (tmp_path / f"states/{mapper}.state").read_bytes()).ok()
        assert look(daemon, instance) == seen, mapper
        assert_plays_on(daemon, instance)


def test_an_environments_state_file_loads_and_plays_on(release, tmp_path):
    daemon, answers = release
    env, saved = environment(daemon), answers["environment"]
    loaded = daemon.put(env + "/state", (tmp_path / "states/environment.state").read_bytes()).ok()
    assert (loaded["observation"], loaded["info"]) == (saved["observation"], saved["info"])
    frames = daemon.post(env + "/step", {"actions": [0, 0]}).ok()["info"]["frames"]
    assert frames == [count + 1 for count in saved["info"]["frames"]]


def test_an_environments_state_file_of_version_2_loads_and_plays_on(release):
    """Saved from `environment` after 20 steps with the seed 1."""
    daemon, _ = release
    env, file = environment(daemon), lzma.decompress((FIXTURES / "environment-2.state.xz").read_bytes())
    loaded = daemon.put(env + "/state", file).ok()
    assert file[8] == 2 and [console["steps"] for console in daemon.items(env + "/consoles")] == [20, 20]
    frames = daemon.post(env + "/step", {"actions": [0, 0]}).ok()["info"]["frames"]
    assert frames == [count + 1 for count in loaded["info"]["frames"]] and min(frames) > 15
