"""A state carries its inputs, so a recording can branch. Also `until`, the registers and the instruction trace."""

import json
from itertools import pairwise

import pytest
from harness import DEMO, form, nrom
from movie_files import LEFT, RESET, bk2, command, fm2, play, reader, verify

INPUTS = play(200)
HASHES = {"include": ["ram_sha1", "frame_sha1"]}


def assert_exports(api, instance, rom, frames):
    """Plays on, and returns the result of the exported movie, which must end as the instance does."""
    end = api.post(instance + "/step", {"frames": 20, "input": LEFT, **HASHES}).ok()
    for format in ("bk2", "fm2"):
        result = verify(api, api.get(f"{instance}/movie?format={format}").ok(), rom=rom)
        assert [result[key] for key in ("frames", "ram_sha1", "frame_sha1")] == [
            frames,
            end["ram_sha1"],
            end["frame_sha1"],
        ]
    return result


def test_a_state_takes_the_recording_back_and_counts_a_rerecord(api, demo):
    instance = api.instance(demo, record=True, profile="fceux", region="pal")
    api.post(instance + "/step", {"inputs": INPUTS[:100]}).ok()
    api.post(instance + "/reset").ok()
    state, snapshot = api.get(instance + "/state").ok(), api.post(instance + "/snapshots").ok()["id"]
    api.post(instance + "/step", {"inputs": INPUTS}).ok()
    api.put(instance + "/state", state).ok()
    assert assert_exports(api, instance, demo, 120)["movie"]["rerecords"] == 1
    api.post(instance + "/restore", {"snapshot": snapshot}).ok()
    assert assert_exports(api, instance, demo, 120)["movie"]["rerecords"] == 2

    other = api.instance(demo, record=True)
    api.put(other + "/state", state).ok()
    assert assert_exports(api, other, demo, 120)["region"] == "pal"
    resumed = api.post("/v1/instances", {"snapshot": snapshot, "record": True}).ok()
    assert_exports(api, "/v1/instances/" + resumed["id"], demo, 120)


def test_a_state_without_inputs_ends_the_recording_until_one_with_them_is_loaded(api, demo):
    instance, plain = api.instance(demo, record=True), api.instance(demo)
    for console in (instance, plain):
        api.post(console + "/step", {"frames": 5}).ok()
    whole, bare = api.get(instance + "/state").ok(), api.get(instance + "/state?inputs=false").ok()
    assert bare == api.get(plain + "/state").ok()
    api.put(plain + "/state", whole).ok()
    api.put(instance + "/state", bare).ok()
    assert "does not carry" in api.get(instance + "/movie").problem(409, "recording_spoiled")
    api.put(instance + "/state", whole).ok()
    assert_exports(api, instance, demo, 25)


@pytest.mark.parametrize("write", [fm2, bk2])
def test_play_branches_from_a_frame_of_a_verified_movie(api, demo, write):
    run = verify(api, write([*INPUTS[:60], RESET, *INPUTS], "rerecordCount 41\n"), rom=demo)
    instance = api.instance(demo, record=True)
    api.put(instance + "/state", api.get(run["path"] + "/state?frame=150").ok()).ok()
    result = assert_exports(api, instance, demo, 170)
    assert (result["movie"]["rerecords"], result["profile"]) == (42, run["profile"])


def test_a_branch_of_a_movie_from_a_saved_game_keeps_that_start(api):
    rom = api.upload(reader(battery=True))
    movie = bk2([0] * 30, "StartsFromSaveRam True\n", **{"MovieSaveRam.bin": b"\x5a" * 8192})
    instance = api.instance(rom, record=True)
    api.put(instance + "/state", api.get(verify(api, movie, rom=rom)["path"] + "/state?frame=10").ok()).ok()
    result = assert_exports(api, instance, rom, 30)
    assert result["ram"][3] == 0x5A and "custom_start" in result["codes"]

    def start_with(**options):
        parts = {"movie": api.get(instance + "/movie").ok(), "options": json.dumps(options).encode()}
        return api.post("/v1/verifications?wait=60", **form(**parts))

    start_with(profile="neshawk").ok()
    start_with(quirks={"dead_frames": True}).problem(409, "snapshot_differs")


def test_a_step_stops_at_the_frame_where_a_goal_would_hold(api, tmp_path):
    rom, goal = api.upload(reader()), [{"address": 1, "op": "greater-or-equal", "reference": 50}]
    instance, twin = api.instance(rom, record=True), api.instance(rom)
    missed = api.post(instance + "/step", {"frames": 10, "until": goal}).ok()
    assert (missed["until_met"], missed["frames_run"]) == (False, 10)
    met = api.post(instance + "/step", {"until": goal, "trace": ["lag"], **HASHES}).ok()
    assert met["until_met"] and met["frames_run"] == met["frame"] - 10 == len(met["trace"]["lag"])
    result = verify(api, api.get(instance + "/movie").ok(), rom=rom, expect={"goal": goal})
    assert result["goal_frame"] == result["frames"] == met["frame"]
    assert api.post(twin + "/step", {"frames": met["frame"], **HASHES}).ok()["frame_sha1"] == met["frame_sha1"]
    assert "until[0].address" in api.post(twin + "/step", {"until": [{}]}).problem(400)
    (tmp_path / "a.nes").write_bytes(reader())
    printed = command("run", tmp_path / "a.nes", "--until", json.dumps(goal), "--instructions", 1)
    assert (printed["frame"], printed["instructions"][0]["text"]) == (met["frame"], "JMP $8016")


def test_a_trace_lists_instructions_with_the_registers_before_them(api):
    instance = api.instance(api.upload(nrom(bytes.fromhex("a980 a202 9d0003 ca d0fa b110 4c0c80"))))
    answer = api.post(instance + "/step", {"instructions": {"limit": 10}, "include": ["registers"]}).ok()
    listed = answer["instructions"]
    loop = ["STA $0300,X", "DEX", "BNE $8004"]
    assert [row["text"] for row in listed] == ["LDA #$80", "LDX #$02", *loop, *loop, "LDA ($10),Y", "JMP $800C"]
    assert [b["cycle"] - a["cycle"] for a, b in pairwise(listed)] == [2, 2, 5, 2, 3, 5, 2, 2, 5]
    assert [listed[1][key] for key in ("pc", "bytes", "a", "p", "s", "frame")] == [0x8002, "a202", 0x80, 0xA4, 0xFD, 1]
    assert listed[1]["dot"] - listed[0]["dot"] == 6 and answer["instructions_truncated"]
    assert answer["registers"] == api.get(instance + "/registers").ok() and answer["registers"]["pc"] == 0x800C
    assert api.post(instance + "/step", {"instructions": {"to": 0x800B}}).ok()["instructions"] == []
    assert "instructions" not in api.post(instance + "/step").ok()
    api.post(instance + "/step", {"instructions": {"limit": 100001}}).problem(400)


@pytest.mark.parametrize("profile", ["default", "fceux"])
def test_tracing_changes_no_result(api, demo, profile, tmp_path):
    traced, plain = (api.instance(demo, profile=profile) for _ in range(2))
    last = api.post(traced + "/step", {"inputs": INPUTS[:60], "instructions": {"limit": 5, "keep": "last"}}).ok()
    api.post(plain + "/step", {"inputs": INPUTS[:60]}).ok()
    assert api.get(traced + "/state").ok() == api.get(plain + "/state").ok()
    run = verify(api, fm2(INPUTS[:60]), rom=demo, profile=profile)
    assert api.get(run["path"] + "/instructions?limit=5&keep=last").ok()["instructions"] == last["instructions"]
    (tmp_path / "run.fm2").write_bytes(fm2(INPUTS[:60]))
    flags = ("--rom", DEMO, "--profile", profile, "--frame", 60, "--limit", 5, "--keep", "last")
    assert command("movie", "trace", tmp_path / "run.fm2", *flags)["instructions"] == last["instructions"]
