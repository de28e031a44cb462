"""Movies that a recorder plays although they are unusual, and the ways of feeding an R08."""

import base64
import json
import struct

import pytest
from harness import FAMID, ROOT, corpus
from movie_files import RESET, bk2, command, fm2, mmo, play, r08, reader, reads, send, verify

INPUTS = play(200)
COUNTING = list(range(1, 41))
ZEROS = {"ram_init": "zeros"}


@pytest.mark.parametrize(
    ("head", "tail", "codes"),
    [
        ("port2 4194304\n", "........||", ["ignored_device"]),
        ("port1 2\n", "159 119 0 0 0||", []),
        ("", "........|| first star", ["ignored_text"]),
    ],
)
def test_an_fm2_with_junk_or_an_idle_device_plays_as_a_plain_one(api, demo, head, tail, codes):
    plain, odd = verify(api, fm2(INPUTS), rom=demo), verify(api, fm2(INPUTS, head, tail), rom=demo)
    assert (odd["checkpoints"], odd["codes"]) == (plain["checkpoints"], codes)


def test_mesens_format_3_plays_as_format_2_with_one_row_more(api, demo):
    old, new = verify(api, mmo(INPUTS, 2), rom=demo), verify(api, mmo([0, *INPUTS], 3), rom=demo)
    assert new["checkpoints"] == old["checkpoints"] != verify(api, mmo(INPUTS, 3), rom=demo)["checkpoints"]
    send(api, mmo(INPUTS, 4), rom=demo).problem(422, "unsupported_version")


def test_a_bkm_is_played(api, demo):
    head = "emuVersion Version 1.4.1\nMovieVersion BizHawk v0.0.1\nPlatform NES\n"
    result = verify(api, (head + "|.|........|........|........|........|\n" * 10).encode(), rom=demo)
    assert (result["frames"], result["movie"]["format"], result["profile"]) == (10, "bkm", "neshawk")


def test_a_movie_starts_from_its_saved_game_with_a_warning(api, demo):
    save = b"\x5a" * 8192
    line = "saveram base64:" + base64.b64encode(struct.pack("<II", 1, len(save)) + save).decode() + "\n"
    zipped = bk2([0] * 9, "Core NesHawk\nStartsFromSaveRam True\n", **{"MovieSaveRam.bin": save})
    for movie in (zipped, fm2([0] * 9, line)):
        for rom in (reader(battery=True), reader()):
            result = verify(api, movie, rom=api.upload(rom))
            assert (result["ram"][3], result["codes"]) == (0x5A, ["starts_from_saveram"])
    result = verify(api, zipped, rom=demo)
    assert result["verdict"] == "played" and "starts_from_saveram" in result["codes"]


def test_a_subframe_row_ends_at_each_strobe_and_each_vblank(api):
    rom = api.upload(reader(strobes=2))
    lag = verify(api, bk2([0] * 20), rom=rom)["lag_frames"]
    # Each frame after the start takes two rows with its strobes, and a third that nothing reads.
    rows = [0] * lag + [row for n in range(1, 41, 2) for row in (n, n + 1, 0xFF)]
    result = verify(api, bk2(rows, "Core SubNESHawk\n", subframe=True), rom=rom, **ZEROS)
    assert (reads(result["ram"]), result["frames"], result["codes"]) == (COUNTING, lag + 20, [])
    assert result["seconds"] == pytest.approx((lag + 20) / 60.0988138974405)
    again = verify(api, bk2([*rows, RESET, *[0] * 9], "Core SubNESHawk\n", subframe=True), rom=rom, **ZEROS)
    assert (again["ram"][2], again["codes"]) == (2, ["sync_uncertain"])  # NesHawk's Reset is not compared
    inside = verify(api, bk2([*rows, 0, RESET, *[0] * 9], "Core SubNESHawk\n", subframe=True), rom=rom, **ZEROS)
    assert inside["codes"] == ["sync_uncertain"]


def test_an_r08_is_fed_by_strobe_or_by_frame_and_a_wrong_choice_is_noticed(api):
    options = {"name": "run.r08", "rom": api.upload(reader(strobes=2)), **ZEROS}
    doubled = [row for row in COUNTING for _ in range(2)]
    for rows, latch, read, codes in [
        (doubled, "strobe", doubled, []),
        (COUNTING, "frame", doubled, []),
        (COUNTING, "strobe", COUNTING, ["latch_looks_wrong"]),
        (doubled, "frame", [row for row in doubled for _ in range(2)], ["latch_looks_wrong"]),
    ]:
        result = verify(api, r08(rows), latch=latch, **options)
        assert (reads(result["ram"]), result["codes"], result["options"]["latch"]) == (read, codes, latch)


@pytest.mark.parametrize("latch", ["strobe", "frame"])
def test_an_r08_takes_blank_rows_and_resets(api, latch):
    options = {"name": "run.r08", "rom": api.upload(reader()), "latch": latch, **ZEROS}
    result = verify(api, r08(COUNTING), blank=3, resets=[0, 10, 30], **options)
    assert reads(result["ram"]) == [0, 0, 0, *COUNTING]
    assert result["ram"][2] == 3  # the first Reset comes before the program has run
    assert verify(api, r08(COUNTING), "run.r08", **result["options"])["checkpoints"] == result["checkpoints"]
    assert "only 40 rows" in send(api, r08(COUNTING), resets=[41], **options).problem(400)
    assert "R08" in send(api, fm2(COUNTING), rom=options["rom"], latch=latch).problem(400)


def test_a_real_game_that_strobes_twice_needs_an_r08_fed_by_frame():
    run = ("verify", ROOT / "tests/movie/cases/croom-one-row-a-frame.r08", "--rom", corpus("nes-games/croom.nes"))
    assert [warning["code"] for warning in command(*run)["warnings"]] == ["latch_looks_wrong"]
    result = command(*run, "--latch", "frame")
    assert (result["frames"] - result["lag_frames"], result["warnings"]) == (1194, [])


def test_a_disk_movie_changes_sides_in_every_format(serve):
    drive = serve("--fds-bios", FAMID.parent / "tests/disk/bios.rom")
    rom = drive.upload((FAMID.parent / "tests/disk/game.fds").read_bytes())
    instance = drive.instance(rom, record=True)
    waiting = [0] * 200
    inputs = [*waiting, {"disk": "eject"}, *[0] * 9, {"disk": "1B"}, *waiting, 2, 2, *waiting]
    end = drive.post(instance + "/step", {"inputs": inputs, "include": ["ram_sha1"]}).ok()
    for format in ("bk2", "fm2"):
        run = verify(drive, drive.get(f"{instance}/movie?format={format}").ok())
        assert run["ram_sha1"] == end["ram_sha1"]
    for format in ("fm2", "bk2", "mmo"):
        converted = verify(drive, drive.get(f"{run['path']}/movie?format={format}").ok())
        other = drive.instance(rom)
        assert drive.put(other + "/state", drive.get(converted["path"] + "/state").ok()).ok()["disk"] == "1B"


def test_published_movies_have_their_listed_frame_counts():
    runs = sorted(corpus("archive").glob("games/nes/*/runs/*/run.json"))
    assert len(runs) == 123
    for run in runs:
        listed = json.loads(run.read_text())["movie"]
        assert command("movie", "info", run.with_name(listed["file"]))["frames"] == listed["frames"], run
