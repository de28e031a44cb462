"""What 0.1.0 exported for other emulators, and what it verified, plays as it did."""

import json
import re
import shutil

import pytest
from harness import Daemon, famid, form
from make_export_fixture import EXPORT_FIXTURES, FORMATS
from make_profile_fixture import play_on


@pytest.fixture
def old(tmp_path):
    shutil.unpack_archive(EXPORT_FIXTURES / "0.1.0.tar.xz", tmp_path)
    return tmp_path


def verify(folder, movie, *flags):
    return json.loads(famid("verify", movie, "--rom", "game.nes", *flags, cwd=folder).stdout)


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def test_an_exported_movie_ends_as_it_was_recorded_and_says_why(old):
    for movie, recorded in json.loads((old / "answers.json").read_text()).items():
        result = verify(old, movie)
        assert result["ram_sha1"] == recorded, movie
        assert "custom_start" in codes(result)
        assert verify(old, movie, "--strict")["verdict"] == "failed"


def test_it_is_played_as_fceux_would_when_asked_or_once_fceux_has_saved_it(old):
    today = verify(old, "foreign.fm2")
    assert today["ram_sha1"] != verify(old, "fceux.fm2")["ram_sha1"]
    saved = re.sub(r"(?<=guid )\S+", lambda guid: guid[0].upper(), (old / "fceux.fm2").read_text())
    (old / "saved.fm2").write_text(saved)
    for result in (verify(old, "fceux.fm2", "--as-version", "0.2.0"), verify(old, "saved.fm2")):
        assert (result["ram_sha1"], codes(result)) == (today["ram_sha1"], [])


def test_a_result_repeats_and_so_does_the_repetition(old):
    results = sorted(old.glob("*.result.json"))
    assert len(results) == 6
    for result in results:
        again = verify(old, "foreign.fm2", "--repeat", result)
        assert (again["verdict"], again["options"]["as_version"]) == ("verified", "0.1.0"), result.name
        assert verify(old, "foreign.fm2", "--repeat", json.dumps(again))["verdict"] == "verified"


def test_the_daemon_keeps_the_old_profile_for_later_looks_and_marks_its_own_exports(old):
    daemon = Daemon(old / "data", "--no-demo")
    rom = daemon.upload((old / "game.nes").read_bytes())

    def run(movie, **options):
        return daemon.post("/v1/verifications?wait=60", **form(movie=movie, options=json.dumps(options).encode())).ok()

    result = run((old / "fceux.fm2").read_bytes(), strict=True)
    assert result["ram_sha1"] == json.loads((old / "answers.json").read_text())["fceux.fm2"]
    assert (result["verdict"], codes(result)) == ("failed", ["custom_start"])
    assert run((old / "foreign.fm2").read_bytes(), as_version="0.1.0")["ram_sha1"] == result["ram_sha1"]
    for profile, format in FORMATS.items():
        instance = daemon.instance(rom, profile=profile, record=True)
        recorded = play_on(daemon, instance)
        result = run(daemon.get(f"{instance}/movie?format={format}").ok())
        assert result["ram_sha1"] == recorded
        assert "custom_start" not in codes(result)
    daemon.stop()
