import json
import re

import pytest
from harness import ROOT, famid, nrom
from test_verifications import verify

# Stores the stack pointer at $00 after each reset.
STACK_REPORTER = nrom(bytes.fromhex("ba 8600 4c0380"))


def stack_after_reset(api, instance):
    api.post(instance + "/step", {"inputs": [0, 1 << 32]}).ok()
    return api.get(instance + "/memory/ram").ok()[0]


@pytest.mark.parametrize(
    ("start", "stack"),
    [
        ({}, 0xFA),
        ({"quirks": {"reset_keeps_stack": True}}, 0xFD),
        ({"profile": "fceux"}, 0xFD),
        ({"profile": "fceux", "quirks": {"reset_keeps_stack": False}}, 0xFA),
    ],
)
def test_a_quirk_is_switched_over_the_profiles_and_travels_in_a_state(api, start, stack):
    rom = api.upload(STACK_REPORTER)
    first, second = api.instance(rom, **start), api.instance(rom, profile="quicknes")
    api.put(second + "/state", api.get(first + "/state").ok()).ok()
    for instance in (first, second):
        shown = api.get(instance).ok()
        assert shown["profile"] == start.get("profile", "default")
        assert shown["quirks"].items() >= start.get("quirks", {}).items()
        assert stack_after_reset(api, instance) == stack


@pytest.mark.parametrize("kind", ["fm2", "bk2"])
def test_a_recorded_movie_carries_its_quirks(api, demo, kind):
    instance = api.instance(demo, record=True, profile="fceux", quirks={"dead_frames": False, "lag_by_strobe": True})
    end = api.post(instance + "/step", {"frames": 60, "include": ["ram_sha1"]}).ok()
    movie = api.get(f"{instance}/movie?format={kind}").ok()
    result = verify(api, movie)
    assert (result["quirks"], result["ram_sha1"]) == (api.get(instance).ok()["quirks"], end["ram_sha1"])


@pytest.mark.parametrize(
    ("quirks", "mention"),
    [({"dead_frame": True}, "dead_frame"), ({"dead_frames": 1}, "quirks.dead_frames"), (["dead_frames"], "object")],
)
def test_a_bad_quirk_is_refused_by_name(api, demo, quirks, mention):
    assert mention in api.post("/v1/instances", {"rom": demo, "quirks": quirks}).problem(400)


def test_a_command_takes_several_quirks(api, demo, tmp_path):
    quirks = {"dead_frames": True, "blank_first_frame": True}
    end = api.post(api.instance(demo, quirks=quirks) + "/step", {"frames": 9, "include": ["ram_sha1"]}).ok()
    (tmp_path / "demo.nes").write_bytes(api.get(f"/v1/roms/{demo}/file").ok())
    run = ["run", tmp_path / "demo.nes", "--frames", "9", "--quirk", "dead_frames=on"]
    assert json.loads(famid(*run, "--quirk", "blank_first_frame=on").stdout)["ram_sha1"] == end["ram_sha1"]
    assert json.loads(famid(*run).stdout)["ram_sha1"] != end["ram_sha1"]
    assert "NAME=on or NAME=off" in famid(*run, "--quirk", "dead_frames=2").stderr


def test_the_manual_lists_each_quirk_with_its_profiles(api):
    rows = re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", (ROOT / "docs/profiles.md").read_text(), re.MULTILINE)
    listed = {name: re.findall(r"`(\w+)`", profiles) for name, profiles in rows}
    quirks = api.items("/v1/quirks")
    assert quirks
    for quirk in quirks:
        assert listed.get(quirk["name"]) == quirk["profiles"], quirk["name"]
