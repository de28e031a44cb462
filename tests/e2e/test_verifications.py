"""The verification routes, on the demo game and on small programs whose RAM follows from their code."""

import base64
import gzip
import hashlib
import io
import json
import time
import zipfile

import pytest
from harness import DEMO, eventually, form, nrom

PATH = "/v1/verifications"
PLAY = [[8, 16, 16, 32, 32, 1, 0][frame // 20 % 7] for frame in range(3000)]

# Each NMI counts itself in $10-$11, and reads pad 1 into $12 with A in bit 7.
COUNTER = nrom(
    bytes.fromhex("a900 8510 8511 2c0220 10fb a980 8d0020 d0fe"),
    nmi=bytes.fromhex("e610 d002 e611 a201 8e1640 ca 8e1640 a208 ad1640 4a 2612 ca d0f7 40"),
)
# It never waits, so a long movie of it takes a while.
BUSY = nrom(bytes.fromhex("e600 4c0080"))


def fm2(rom, inputs, head=""):
    checksum = base64.b64encode(hashlib.md5(rom[16:]).digest()).decode()
    rows = {pad: "".join(c if pad & 128 >> i else "." for i, c in enumerate("RLDUTSBA")) for pad in set(inputs)}
    text = f"version 3\nromChecksum base64:{checksum}\nport0 1\nport1 0\n{head}"
    return (text + "".join(f"|0|{rows[pad]}|||\n" for pad in inputs)).encode()


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def bk2(sha1, rows=5):
    log = "[Input]\nLogKey:#P1 A|\n" + "|A|\n" * rows
    return zipped(**{"Header.txt": f"Platform NES\nCore NesHawk\nSHA1 {sha1}\n", "Input Log.txt": log})


def send(api, movie, wait=100, **options):
    return api.post(f"{PATH}?wait={wait}", **form(movie=movie, options=json.dumps(options).encode()))


def verify(api, movie, **options):
    return send(api, movie, **options).ok(201)


def slow(api):
    """Starts a verification that takes many seconds, and returns its path."""
    api.upload(BUSY)
    return f"{PATH}/{send(api, fm2(BUSY, [0]), 0, extra_frames=1_000_000).ok(202)['id']}"


@pytest.fixture
def counter(api):
    return api.upload(COUNTER)


def test_a_movie_with_nothing_expected_is_only_played(api, counter):
    movie = fm2(COUNTER, [0] * 3606, "rerecordCount 7\ncomment author <b>Zoë\n")
    reply = send(api, ("run.fm2", movie), extra_frames=10)
    result = reply.ok(201)
    assert reply.headers["Location"] == f"{PATH}/{result['id']}"
    assert api.get(reply.headers["Location"]).ok() == result
    expected = {"status": "done", "progress": 1, "verdict": "played", "rom": counter, "rom_matches": True}
    expected |= {"profile": "fceux", "frames": 3606, "time": "01:00.00", "goal_frame": None, "warnings": []}
    assert result | expected == result
    assert result["lag_frames"] == 3  # two dead frames, and one that waits for vblank
    assert result["seconds"] == pytest.approx(3606 / 60.0988138974405)
    assert [point["frame"] for point in result["checkpoints"]] == [600, 1200, 1800, 2400, 3000, 3600, 3616]
    about = {"name": "run.fm2", "format": "fm2", "hash": hashlib.sha256(movie).hexdigest()}
    assert result["movie"] | about | {"author": "<b>Zoë", "rerecords": 7} == result["movie"]
    assert api.get(reply.headers["Location"] + "/movie").ok() == movie


def test_a_pal_movie_is_timed_at_the_pal_rate(api, counter):
    result = verify(api, fm2(COUNTER, [0] * 100, "palFlag 1\n"))
    assert (result["region"], result["seconds"]) == ("pal", pytest.approx(100 / 50.00697796826829))


def test_a_goals_conditions_must_hold_together_at_the_end_of_one_frame(api, counter):
    movie = fm2(COUNTER, [0] * 400 + [1] + [0] * 99)
    pressed = {"address": 0x12, "reference": 0x80}

    def count(op, reference):
        return {"address": 0x10, "type": "<u2", "op": op, "reference": reference}

    result = verify(api, movie, expect={"goal": [pressed, count("greater-than", 300)]})
    assert (result["verdict"], result["goal_frame"]) == ("verified", 401)
    result = verify(api, movie, expect={"goal": [pressed, count("equal", 300)]})
    assert (result["verdict"], result["goal_frame"]) == ("failed", None)
    assert verify(api, movie, expect={"goal": [count("equal", 600)]}, extra_frames=200)["goal_frame"] == 603
    assert verify(api, movie, expect={"goal": [count("zero", 0)]})["warnings"][0]["code"] == "goal_at_start"


def test_a_result_repeats_on_another_daemon_and_a_changed_input_fails_at_its_checkpoint(api, demo, serve):
    movie = fm2(DEMO.read_bytes(), PLAY)
    first = verify(api, movie, extra_frames=30, checkpoint_interval=250, ram_init={"seed": 2**64 - 1})
    other = serve("--threads", 1)
    other.upload(DEMO.read_bytes())
    options = first["options"] | {"expect": {key: first[key] for key in ("checkpoints", "frame_sha1", "ram_sha1")}}
    again = verify(other, movie, **options)
    assert (again["verdict"], again["checkpoints"], again["options"]) == ("verified", first["checkpoints"], options)

    changed = verify(other, fm2(DEMO.read_bytes(), [*PLAY[:260], 64, *PLAY[261:]]), **options)
    assert changed["verdict"] == "failed" and "500" in changed["reason"]
    mismatch = {"frame": 500, "last_match": 250, "field": "ram_sha1"}
    hashes = {"expected": first["checkpoints"][1]["ram_sha1"], "actual": changed["checkpoints"][1]["ram_sha1"]}
    assert changed["first_mismatch"] == mismatch | hashes

    short = verify(
        other, fm2(DEMO.read_bytes(), PLAY[:900]), **options | {"expect": {"checkpoints": first["checkpoints"]}}
    )
    assert (short["verdict"], short["first_mismatch"]["frame"], short["first_mismatch"]["actual"]) == (
        "failed",
        1000,
        None,
    )


def test_any_frame_is_what_an_instance_shows_after_as_many_inputs(api, demo):
    path = f"{PATH}/{verify(api, fm2(DEMO.read_bytes(), PLAY), extra_frames=5)['id']}"
    instance, done = api.instance(demo, profile="fceux"), 0
    for frame in (0, 1, 1199, 1200, 1201, 2777, 3005):
        api.post(instance + "/step", {"inputs": [*PLAY, 0, 0, 0, 0, 0][done:frame]}).ok()
        done = frame
        for part in ("/screenshot?format=raw", "/memory/ram?offset=0", "/memory/oam?length=8"):
            assert api.get(f"{path}{part}&frame={frame}").ok() == api.get(instance + part).ok(), (frame, part)
    assert api.get(path + "/screenshot").ok() == api.get(instance + "/screenshot").ok()
    assert api.put(instance + "/state", api.get(path + "/state?frame=1500").ok()).ok()["frame"] == 1500
    assert "3005" in api.get(path + "/screenshot?frame=3006").problem(400)
    api.get(path + "/memory/ram?offset=2000&length=49").problem(400)


def test_an_r08_gives_a_row_to_each_strobe_and_needs_its_rom_named(api, counter):
    movie = ("run.r08", bytes(2 * 1500) + b"\x81\0")
    send(api, movie).problem(422, "rom_required")
    result = verify(api, movie, rom=counter, extra_frames=2)
    assert (result["profile"], result["rom_matches"]) == ("console", None)
    # The PPU is still warming up when the program switches NMI on, so the pad is never read.
    assert (result["frames"], result["warnings"][0]["code"]) == (0, "unread_rows")

    result = verify(api, movie, rom=counter, profile="default", extra_frames=2)
    assert (result["frames"], result["lag_frames"], result["movie"]["rows"]) == (1503, 2, 1501)
    pads = [api.get(f"{PATH}/{result['id']}/memory/ram?frame={frame}").ok()[0x12] for frame in (1502, 1503, 1504)]
    assert pads == [0, 0x81, 0]


def test_the_rom_is_found_whatever_header_the_stored_copy_has(serve):
    api = serve()
    dirty = api.upload(COUNTER[:7] + b"DiskDude!" + COUNTER[16:] + b"A title".ljust(128))
    for number in range(40):
        api.upload(nrom(bytes([0x02, number])))
    assert verify(api, fm2(COUNTER, [0]))["rom"] == dirty
    for hashed in (COUNTER, COUNTER[16:]):
        for algorithm in (hashlib.sha1, hashlib.md5):
            assert verify(api, bk2(algorithm(hashed).hexdigest().upper()))["rom"] == dirty

    clean = api.upload(COUNTER)
    api.upload(COUNTER[:6] + b"\xf0\xf0" + COUNTER[8:])  # mapper 255 does not run
    assert verify(api, fm2(COUNTER, [0]))["rom"] == clean
    api.upload(COUNTER[:6] + b"\x01" + COUNTER[7:])
    assert verify(api, bk2(hashlib.sha1(COUNTER).hexdigest()))["rom"] == clean


def test_a_copy_with_the_other_mirroring_is_the_last_choice_and_a_warning(serve):
    api, movie = serve(), bk2(hashlib.sha1(COUNTER).hexdigest())
    api.upload(COUNTER[:6] + b"\x01" + COUNTER[7:])
    assert [warning["code"] for warning in verify(api, movie)["warnings"]] == ["other_mirroring"]
    same = api.upload(COUNTER + bytes(128))
    api.upload(COUNTER[:6] + b"\x03" + COUNTER[7:])
    result = verify(api, movie)
    assert (result["rom"], result["warnings"]) == (same, [])

    mmc1 = COUNTER[:6] + b"\x10" + COUNTER[7:]  # it sets its own mirroring
    api.upload(mmc1[:6] + b"\x11" + mmc1[7:])
    assert verify(api, bk2(hashlib.sha1(mmc1).hexdigest()))["warnings"] == []


def test_a_packed_r08_is_unpacked_though_its_name_says_r08(api, counter):
    rows = b"\x81\0" * 7
    for file in (("run.r08.gz", gzip.compress(rows)), ("run.r08", zipped(**{"run.r08": rows}))):
        about = verify(api, file, rom=counter, profile="default")["movie"]
        assert (about["format"], about["rows"]) == ("r08", 7)


def test_a_bk2s_ram_pattern_may_be_as_long_as_the_ram(api, counter):
    pattern = [at % 251 for at in range(1000)]
    members = {"Header.txt": "Platform NES\n", "SyncSettings.json": json.dumps({"InitialWRamStatePattern": pattern})}
    movie = zipped(**members, **{"Input Log.txt": "LogKey:#Power|\n|.|\n|P|\n|.|\n|.|\n"})
    path = f"{PATH}/{verify(api, movie, rom=counter)['id']}/memory/ram"
    for frame in (0, 4):
        assert api.get(f"{path}?frame={frame}").ok()[0x200:] == bytes(pattern * 3)[0x200:0x800]


def test_a_sol_is_ntsc_even_on_a_pal_rom(serve):
    api = serve()
    pal = api.upload(COUNTER[:9] + b"\x01" + COUNTER[10:])
    assert verify(api, b"|..|........|\n", rom=pal)["region"] == "ntsc"
    assert verify(api, b"|..|........|\n", rom=pal, region="pal")["region"] == "pal"


def test_an_fm2s_damaged_first_row_is_not_taken_for_a_header_line(api, counter):
    assert "line 5" in send(api, fm2(COUNTER, [0], "0|........|||\n")).problem(422, "malformed_row")
    assert verify(api, fm2(COUNTER, [0], "comment a|b\nsubtitle 1 |0|\n"))["frames"] == 1


def test_naming_the_format_does_not_make_any_file_an_empty_fm2(api, counter):
    send(api, b"Dear judge,\n", rom=counter, format="fm2").problem(422, "unknown_movie_format")
    send(api, b"version 1 of my notes\n\n", rom=counter).problem(422, "unknown_movie_format")


def test_a_list_of_the_wrong_length_is_named_with_its_length(api, counter):
    assert "not an empty list" in send(api, fm2(COUNTER, [0]), expect={"goal": []}).problem(400)
    assert "not a list of 65" in send(api, fm2(COUNTER, [0]), expect={"goal": [{}] * 65}).problem(400)


def test_another_rom_is_an_error_with_both_hashes_unless_it_is_named(serve):
    api, movie = serve(), fm2(COUNTER, [0])
    hashes = [hashlib.md5(rom[16:]).hexdigest() for rom in (COUNTER, BUSY)]
    assert hashes[0] in send(api, movie).problem(422, "rom_mismatch")
    busy = api.upload(BUSY)
    assert all(digest in send(api, movie).problem(422, "rom_mismatch") for digest in hashes)
    assert api.items(PATH) == []
    result = verify(api, movie, rom=busy)
    (warning,) = result["warnings"]
    assert (result["rom_matches"], warning["code"]) == (False, "rom_mismatch")
    assert all(digest in warning["detail"] for digest in hashes)
    send(api, movie, rom="0" * 64).problem(404)


def test_how_a_movie_was_saved_changes_only_its_name_and_hash(api, counter):
    movie = fm2(COUNTER, PLAY[:200], "comment author Zoë\n")
    text = movie.decode()
    files = [movie.replace(b"\n", b"\r\n"), text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("cp1252")]
    files += [movie + b"\n\n", gzip.compress(movie), zipped(**{"readme.txt": "A run.", "RUN.FM2": movie})]

    def essence(file):
        result = verify(api, file)
        return result | {"id": 0, "created": 0, "movie": result["movie"] | {"hash": 0}}

    assert [essence(file) for file in files] == [essence(movie)] * len(files)


def test_what_cannot_be_replayed_is_refused_at_once(api, counter):
    assert "saved state" in send(api, fm2(COUNTER, [0], "savestate 0x00\n")).problem(422, "starts_from_savestate")
    assert "line 6" in send(api, fm2(COUNTER, [0]) + b"|0|...|||\n").problem(422, "malformed_row")
    assert "ROM" in send(api, COUNTER).problem(422, "unknown_movie_format")
    assert "bk2" in send(api, bk2("0" * 40), format="fm2").problem(422, "unknown_movie_format")
    api.post(PATH, **form(options=b"{}")).problem(400, "missing_field")
    api.post(PATH, fm2(COUNTER, [0])).problem(400)


def test_an_archive_may_not_expand_past_the_limit_on_a_body(serve):
    send(serve("--max-body", 100_000), bk2("0" * 40, rows=50_000)).problem(413, "archive_too_large")


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"extra": 1}, "extra"),
        ({"extra_frames": -1}, "options.extra_frames"),
        ({"profile": "nestopia"}, "fceux"),
        ({"expect": {"ram_sha1": "abc"}}, "options.expect.ram_sha1"),
        ({"expect": {"goal": []}}, "options.expect.goal"),
        ({"expect": {"goal": [{"address": 1}]}}, "goal[0].reference"),
        ({"expect": {"goal": [{"address": 1, "type": "u9", "reference": 1}]}}, "goal[0].type"),
        ({"expect": {"checkpoints": [{"frame": 1}]}}, "checkpoints[0]"),
        ({"expect": {"checkpoints": [{"frame": 1, "ram_sha1": "0" * 40}] * 2}}, "checkpoints[1].frame"),
    ],
)
def test_a_wrong_option_is_named(api, counter, options, named):
    assert named in send(api, fm2(COUNTER, [0]), **options).problem(400)


@pytest.mark.threads
def test_the_queue_shows_progress_and_cancels_and_deletes(serve):
    api = serve("--threads", 1)
    running, queued = slow(api), slow(api)
    assert 0 < eventually(lambda: api.get(running).ok()["progress"]) < 1
    assert [item["status"] for item in api.items(PATH + "?limit=1")] == ["running", "queued"]
    assert api.get(queued + "?wait=0.05").ok()["verdict"] is None
    api.get(running + "/screenshot").problem(409, "not_done")
    rom = "/v1/roms/" + api.get(running).ok()["rom"]
    api.delete(rom).problem(409, "rom_in_use")

    for path in (queued, running):
        api.delete(path).ok(204)
        assert api.get(path + "?wait=100").ok()["status"] == "cancelled"
        api.delete(path).ok(204)
        api.get(path).problem(404)
        api.delete(path).problem(404)
    assert verify(api, fm2(BUSY, [0]))["status"] == "done"
    api.delete(f"{PATH}/{api.items(PATH)[0]['id']}").ok(204)
    api.delete(rom).ok(204)


@pytest.mark.threads
def test_steps_go_on_while_every_thread_verifies(serve):
    api = serve("--threads", 1)
    path = slow(api)
    eventually(lambda: api.get(path).ok()["progress"])
    instance = api.instance(api.upload(COUNTER))
    assert [api.post(instance + "/step", {"frames": 10}).ok()["frame"] for _ in range(20)][-1] == 200
    assert api.get(path).ok()["status"] == "running"


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_what_was_acknowledged_ends_after_a_restart(api, counter, serve, ending):
    movie = fm2(COUNTER, PLAY)
    first = serve("--threads", 1)
    first.upload(COUNTER)
    done = verify(first, movie)
    blocker = slow(first)
    waiting = f"{PATH}/{send(first, movie, 0, expect={'checkpoints': done['checkpoints']}).ok(202)['id']}"
    start = time.monotonic()
    getattr(first, ending)()
    assert time.monotonic() - start < 20

    second = serve("--threads", 2)
    assert second.get(waiting + "?wait=100").ok()["verdict"] == "verified"
    assert second.get(blocker).ok()["status"] == "running"
    assert second.get(f"{PATH}/{done['id']}").ok() == done
    assert second.get(f"{PATH}/{done['id']}/memory/ram?frame=2503").ok()[0x10:0x12] == (2500).to_bytes(2, "little")


@pytest.mark.parametrize(("profile", "row"), [("neshawk", "|......B.|.D......|"), ("quicknes", "|.D......|......B.|")])
def test_a_bk2_is_written_with_its_cores_order_of_four_pads(api, counter, profile, row):
    instance = api.instance(counter, record=True, profile=profile, four_score=True)
    api.post(instance + "/step", {"input": ["P2.Down", "P3.B"]}).ok()
    with zipfile.ZipFile(io.BytesIO(api.get(instance + "/movie?format=bk2").ok())) as movie:
        assert f"|..|........{row}........|" in movie.read("Input Log.txt").decode().splitlines()


@pytest.mark.parametrize("kind", ["fm2", "bk2"])
def test_a_recording_replays_to_the_same_hashes_under_every_profile(api, demo, kind):
    inputs = [*PLAY[:150], 1 << 32, *PLAY[:150], 1 << 33 | 0x08040201, *PLAY[:150]]
    starts = [{"profile": profile["name"]} for profile in api.items("/v1/profiles")]
    starts += [
        {"region": "dendy", "ram_init": {"seed": 5}, "four_score": True},
        {"profile": "neshawk", "ram_init": "ones"},
        {"profile": "quicknes", "four_score": True},
    ]
    for start in starts:
        instance = api.instance(demo, record=True, **start)
        api.post(instance + "/step", {"inputs": inputs}).ok()
        api.post(instance + "/reset", {"kind": "soft"}).ok()
        end = api.post(instance + "/step", {"frames": 130, "include": ["frame_sha1", "ram_sha1"]}).ok()
        movie = api.get(f"{instance}/movie?format={kind}").ok()
        result = verify(api, movie, expect={key: end[key] for key in ("frame_sha1", "ram_sha1")})
        assert (result["verdict"], result["profile"]) == ("verified", start.get("profile", "default")), start
        assert (result["frames"], result["lag_frames"]) == (end["frame"], end["lag_frames"])
        header = movie if kind == "fm2" else zipfile.ZipFile(io.BytesIO(movie)).read("Header.txt")
        codes = ["custom_start"] * (b"famid_start" in header)
        codes += ["sync_uncertain"] * (start.get("profile") in ("neshawk", "quicknes"))  # of their Reset
        assert [warning["code"] for warning in result["warnings"]] == codes, start
