"""What a release stored under each of its profiles plays on as it did, though the profiles have become more exact."""

import json
import shutil
import sqlite3

import pytest
from harness import Daemon, form
from make_profile_fixture import PROFILE_FIXTURES, environment, play_on, ram_sha1, step_on


@pytest.fixture(scope="module", params=sorted(PROFILE_FIXTURES.glob("*.tar.xz")), ids=lambda path: path.name)
def release(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    shutil.unpack_archive(request.param, folder)
    daemon = Daemon(folder / "data", "--no-demo")
    yield daemon, folder, json.loads((folder / "answers.json").read_text())
    daemon.stop()


def test_a_verification_shows_the_frames_that_it_showed(release):
    daemon, _, answers = release
    for old in answers:
        path = f"/v1/verifications/{old['verification']}"
        assert {n: ram_sha1(daemon, path, f"?frame={n}") for n in old["frames"]} == old["frames"], old["name"]


def test_a_state_and_a_snapshot_play_on(release):
    daemon, folder, answers = release
    for old in answers:
        instance = daemon.instance(old["rom"])
        daemon.put(instance + "/state", (folder / f"{old['name']}.state").read_bytes()).ok()
        assert play_on(daemon, instance) == old["played_on"], old["name"]
        assert play_on(daemon, daemon.instance(old["rom"], snapshot=old["snapshot"])) == old["played_on"], old["name"]


def test_an_environments_state_plays_on(release):
    daemon, folder, answers = release
    for old in answers:
        env = environment(daemon, old["rom"], old["profile"])
        daemon.put(env + "/state", (folder / f"{old['name']}.env").read_bytes()).ok()
        assert step_on(daemon, env) == old["stepped_on"], old["name"]


def test_a_movie_with_a_famid_start_line_ends_as_it_was_recorded(release):
    daemon, folder, answers = release
    for old in answers:
        parts = {
            "movie": (folder / f"{old['name']}.fm2").read_bytes(),
            "options": json.dumps({"rom": old["rom"]}).encode(),
        }
        assert daemon.post("/v1/verifications?wait=60", **form(**parts)).ok()["ram_sha1"] == old["recorded"], old[
            "name"
        ]


def test_a_new_verification_is_replayed_with_the_quirks_that_were_stored_with_it(release, tmp_path):
    """A later famid whose profile has other quirks is played by changing the stored ones."""
    old_daemon, _, answers = release
    rom = old_daemon.get(f"/v1/roms/{answers[0]['rom']}/file").ok()
    daemon = Daemon(tmp_path, "--no-demo")
    movie = b"version 3\nemuVersion 20605\nport0 1\nport1 1\nport2 0\n" + b"|0|........|........||\n" * 20
    options = [{"rom": daemon.upload(rom), "quirks": {"dead_frames": on}} for on in (True, False)]
    usual, other = (
        daemon.post("/v1/verifications?wait=60", **form(movie=movie, options=json.dumps(each).encode())).ok()
        for each in options
    )
    daemon.stop()
    database = sqlite3.connect(tmp_path / "famid.sqlite3")
    with database:
        database.execute("UPDATE verification_movies SET start = replace(start, ',dead_frames', '')")
    database.close()
    daemon = Daemon(tmp_path, "--no-demo")
    assert ram_sha1(daemon, f"/v1/verifications/{usual['id']}") == other["ram_sha1"] != usual["ram_sha1"]
    daemon.stop()
