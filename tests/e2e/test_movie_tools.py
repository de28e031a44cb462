"""Describing, comparing, converting, encoding and debugging movies, through the routes and the commands."""

import base64
import gzip
import json
import os
import pty
import shutil
import subprocess
from fractions import Fraction

import pytest
from harness import DEMO, FAMID, corpus, famid, form
from movie_files import RESET, START, A, bk2, command, fm2, play, r08, reader, reads, verify, zipped

INPUTS = play(300)
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")


def write(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)
    return path


def test_info_needs_no_rom(api, tmp_path):
    movie = fm2([0, A, RESET, START, *[0] * 46], "palFlag 1\ncomment author Zoe \x1b[2J\nport1 0\n", tail="||")
    info = api.post("/v1/movie-info", **form(movie=("run.fm2", movie))).ok()
    assert command("movie", "info", write(tmp_path / "run.fm2", movie)) == info
    expected = {"frames": 50, "time": "00:01.00", "last_input": 4, "resets": [3], "controllers_used": [1]}
    assert {key: info[key] for key in expected} == expected and info["devices"]["port2"] == "none"
    table = famid("movie", "info", tmp_path / "run.fm2", "--table").stdout
    assert "Zoe" in table and "\x1b" not in table
    unknown = api.post("/v1/movie-info", **form(movie=("a.r08", r08([A])))).ok()
    assert (unknown["frames"], unknown["rows"], unknown["row_timing"]) == (None, 1, "strobe")
    timed = bk2([0], "Core SubNESHawk\nCycleCount 59062500\n", subframe=True)  # 11 seconds of dots
    assert api.post("/v1/movie-info", **form(movie=timed)).ok()["frames"] == 661
    api.post("/v1/movie-info", **form(movie=b"a letter")).problem(422, "unknown_movie_format")
    assert famid("movie").returncode == famid("movie", "play").returncode == 2


def test_diff_gives_the_rows_and_settings_that_differ(api, tmp_path):
    first, second = fm2([0, A, A, 0, START, 0]), fm2([0, 0, 0, START, 0], "palFlag 1\n")
    diff = api.post("/v1/movie-diff", **form(first=("a", first), second=("b", second))).ok()
    assert command("movie", "diff", write(tmp_path / "a", first), write(tmp_path / "b", second)) == diff
    assert [list(row.values()) for row in diff["ranges"]] == [
        [2, 3, ["A"], []],
        [4, 4, [], ["Start"]],
        [5, 5, ["Start"], []],
    ]
    expected = {"settings": ["region"], "first_difference": 2, "differing_rows": 4, "row_change": -1, "same": False}
    assert {key: diff[key] for key in expected} == expected and diff["common_ending"] == 3
    assert "second" in api.post("/v1/movie-diff", **form(first=first, second=b"?")).problem(422)


@pytest.mark.parametrize("format", ["fm2", "bk2", "mmo", "r08"])
@pytest.mark.parametrize("source", ["fm2", "bk2", "r08"])
def test_a_converted_movie_gives_the_game_the_same_reads(api, source, format):
    rom, rows = api.upload(reader(strobes=2)), [*[0] * 9, *range(1, 31)]
    movie = {"fm2": fm2, "bk2": bk2, "r08": lambda rows: r08(sorted(rows * 2))}[source](rows)
    run = verify(api, movie, "run." + source, rom=rom, ram_init="zeros")
    reply = api.get(f"{run['path']}/movie?format={format}")
    assert f"run.{format}" in reply.headers["Content-Disposition"]
    again = verify(api, reply.ok(), "new." + format, rom=rom, ram_init="zeros")
    assert reads(again["ram"]) == reads(run["ram"]) and again["movie"]["format"] == format


def test_a_conversion_keeps_resets_credits_and_subtitles(api, demo):
    rows = [*INPUTS[:100], RESET, *INPUTS]
    run = verify(api, fm2(rows, "comment author Zoe\nrerecordCount 7\nsubtitle 50 Hello\n"), rom=demo)
    for format in ("bk2", "mmo", "r08"):
        report = api.get(f"{run['path']}/conversion?format={format}").ok()
        assert (report["ending"], report["ram_differences"]) == ("same", [])
        options = {"resets": report["resets"]} if format == "r08" else {}
        again = verify(api, base64.b64decode(report["file"]), "new." + format, rom=demo, **options)
        assert again["frame_sha1"] == run["frame_sha1"]
        assert again["codes"] == (["sync_uncertain"] if again["profile"] == "neshawk" else [])  # of its Reset
    info = api.post("/v1/movie-info", **form(movie=api.get(run["path"] + "/movie?format=bk2").ok())).ok()
    assert (info["author"], info["rerecords"], info["subtitles"], len(info["resets"])) == ("Zoe", 7, 1, 1)
    power = verify(api, fm2([0, 2 << 32, 0]), rom=demo)
    api.get(power["path"] + "/movie?format=r08").problem(409, "cannot_convert")


def test_a_conversion_that_ends_otherwise_is_written_and_says_so(tmp_path):
    """Input that changes within a frame has no place in an FM2."""
    rom, source = write(tmp_path / "a.nes", reader(strobes=2)), write(tmp_path / "a.r08", r08(range(1, 81)))
    goal = json.dumps({"goal": [{"address": 0, "reference": 80}]})
    convert = ("movie", "convert", source, tmp_path / "b.fm2", "--rom", rom, "--expect", goal)
    report = command(*convert, status=1)
    assert (report["ending"], report["source"]["goal_met"], report["target"]["goal_met"]) == ("different", True, False)
    assert (tmp_path / "b.fm2").exists()
    assert "only a goal" in famid(*convert[:-1], json.dumps({"ram_sha1": "0" * 40})).stderr
    assert famid("movie", "convert", source, source, "--rom", rom).returncode == 2
    assert famid("movie", "convert", source, tmp_path / "b.txt", "--rom", rom).returncode == 2


def test_the_indivisible_speedrun_reaches_its_ending_as_an_r08(tmp_path):
    source = corpus("NES_replay_files/bk2_files/fractalfusion-indivisible-nes.bk2")
    flags = ("--rom", corpus("nes-games/indivisibleonnes.nes"), "--extra-frames", 600)
    assert command("movie", "convert", source, tmp_path / "run.r08", *flags)["ending"] == "same"
    assert command("verify", tmp_path / "run.r08", *flags)["frame_sha1"] == "78b2fc77526abce1b758c29e6769f0fc60b4f03c"


def test_the_desync_finder_names_the_first_frame_and_leaves_out_the_stack(api, demo, tmp_path):
    run = verify(api, fm2(INPUTS[:40]), rom=demo)
    rams = {n: bytearray(api.get(f"{run['path']}/memory/ram?frame={n}").ok()) for n in range(20, 31)}
    rams[21][0x1F0] ^= 1
    rams[23][0x700] ^= 1
    for n in range(27, 31):
        rams[n][0x10] ^= 0x80
    dump = ("famid-ram-dump 1 test\n" + "".join(f"{n} 000:{ram.hex()}\n" for n, ram in rams.items()) + "31 00").encode()
    found = api.post(run["path"] + "/desync", dump).ok()
    assert (found["frames_compared"], found["frames_differing"], found["lasting_difference"]["frame"]) == (11, 5, 27)
    byte = {"address": 0x700, "dump": rams[23][0x700], "famid": rams[23][0x700] ^ 1}
    assert found["first_difference"] == {"frame": 23, "addresses": [byte]}
    resaved = gzip.compress(dump.decode().replace("\n", "\r\n").encode("utf-16"))
    files = write(tmp_path / "run.fm2", fm2(INPUTS[:40])), write(tmp_path / "dump.gz", resaved)
    assert command("movie", "desync", *files, "--rom", DEMO, status=1) == found
    assert not command("movie", "desync", *files, "--rom", DEMO, "--ignore", "16,0x6ff-0x700")["first_difference"]
    assert api.post(run["path"] + "/desync?offset=1", dump).ok()["first_difference"]["frame"] == 21
    for bad, words in [
        (b"hello", "not a RAM dump"),
        (dump + b"g\n", "Line 13"),
        (dump[:22] + b"1 010:00\n", "all 2048"),
    ]:
        assert words in api.post(run["path"] + "/desync", bad).problem(422, "malformed_dump")
    assert famid("movie", "script", "mesen").stdout.encode() == api.get("/v1/ram-dump-scripts/mesen").ok()


def test_a_folder_is_verified_with_each_movies_own_rom(api, demo, tmp_path):
    recorded = api.instance(demo, record=True)
    api.post(recorded + "/step", {"inputs": INPUTS}).ok()
    runs, roms = tmp_path / "runs", tmp_path / "roms"
    write(runs / "demo.zip", zipped({"a.bk2": api.get(recorded + "/movie?format=bk2").ok()}))
    write(runs / "deep" / "Reader.r08", r08(range(9)))
    write(runs / "broken.fm2", fm2([0]) + b"|0|..|\n")
    write(runs / "lost.fm2", fm2([0], "romChecksum 0x" + "12" * 16 + "\n"))
    write(runs / "notes.txt", b"not a movie")
    write(roms / "reader.nes", reader())
    write(roms / "game.zip", zipped({"demo.nes": DEMO.read_bytes()}))
    answer = command("verify", runs, "--rom", roms, "--latch", "frame", status=1)
    assert [item.get("code") or item["movie"]["rows"] for item in answer["items"]] == [
        "malformed_row",
        9,
        300,
        "rom_mismatch",
    ]
    assert (answer["summary"]["played"], answer["summary"]["refused"]) == (2, 2)

    ours, theirs = pty.openpty()
    args = [FAMID, "verify", runs / "lost.fm2", runs / "demo.zip", "--rom", DEMO, "--table"]
    table = subprocess.run(args, stdout=subprocess.PIPE, stderr=theirs, text=True, check=True).stdout
    assert b"100%" in os.read(ours, 4096) and table.startswith("WRONG ROM") and "1 on the wrong ROM" in table
    os.close(ours)
    os.close(theirs)


def ffmpeg(path, *args):
    return subprocess.run(["ffmpeg", "-v", "error", "-i", path, *args, "-"], capture_output=True, check=True).stdout


def frame_rate(path):
    entries = ["-select_streams", "v", "-show_entries", "stream=r_frame_rate", "-of", "csv=p=0"]
    return float(Fraction(subprocess.check_output(["ffprobe", "-v", "error", *entries, path], text=True).strip()))


@needs_ffmpeg
@pytest.mark.parametrize("container", ["mkv", "avi", "mp4"])
def test_a_lossless_encode_has_every_pixel_at_the_consoles_rate(api, demo, tmp_path, container):
    run = verify(api, fm2(INPUTS[:30]), rom=demo)
    file = write(
        tmp_path / f"a.{container}", api.get(f"{run['path']}/video?container={container}&lossless=true&scale=1").ok()
    )
    pictures = ffmpeg(file, "-fps_mode", "passthrough", "-f", "rawvideo", "-pix_fmt", "rgb24")
    last = api.get(run["path"] + "/screenshot?format=rgb").ok()
    assert len(pictures) == 30 * len(last) and pictures.endswith(last)
    assert frame_rate(file) == pytest.approx(60.0988139, abs=1e-4)


@needs_ffmpeg
def test_subtitles_go_in_a_track_or_on_the_pictures(tmp_path):
    movie = write(tmp_path / "run.fm2", fm2([0] * 12, "subtitle 3 It's 100% <here>\npalFlag 1\n"))
    encode = ("verify", movie, "--rom", DEMO, "--scale", 1, "--video")
    command(*encode, tmp_path / "a.mkv", "--subtitles", "track")
    assert "It's 100% <\u2060here>" in ffmpeg(tmp_path / "a.mkv", "-f", "srt").decode()
    command(*encode, tmp_path / "plain.avi")
    command(*encode, tmp_path / "burned.avi", "--subtitles", "burned")
    assert ffmpeg(tmp_path / "plain.avi", "-f", "rawvideo") != ffmpeg(tmp_path / "burned.avi", "-f", "rawvideo")
    assert frame_rate(tmp_path / "plain.avi") == pytest.approx(50.0069780, abs=1e-4)
    assert famid(*encode, tmp_path / "a.avi", "--subtitles", "track").returncode == 2
