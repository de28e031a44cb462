"""NSF music files: described, stored, and recorded by the route and the command."""

import array
import io
import itertools
import json
import struct
import wave

import pytest
from harness import DEMO, famid
from rom_images import zipped

# INIT holds a square wave whose period is 100 + 50 * track + 25 * X, where X is 1 on PAL.
PROGRAM = bytes.fromhex("a8 b91a80 e001 d002 6918 8d0240 a9bf 8d0040 a900 8d0340 60 0000 6496c8")


def chunks(**bodies):
    return b"".join(struct.pack("<I4s", len(body), name.encode()) + body for name, body in bodies.items())


def nsf(title=b"A tune", chips=0, first=2, **metadata):
    fields = (1, 3, first, 0x8000, 0x8000, 0x8017, title, b"<?>", b"2026", 16639, b"", 19997, 2, chips, 0)
    size = len(PROGRAM) if metadata else 0
    header = b"NESM\x1a" + struct.pack("<3B3H32s32s32sH8sH3B", *fields) + size.to_bytes(3, "little")
    return header + PROGRAM + chunks(**metadata)


def samples_of(data):
    with wave.open(io.BytesIO(data)) as file:
        assert (file.getnchannels(), file.getsampwidth(), file.getframerate()) == (1, 2, 48000)
        assert len(data) == 44 + 2 * file.getnframes()
        return array.array("h", file.readframes(file.getnframes()))


def pitch(samples):
    return sum(a < 1500 <= b for a, b in itertools.pairwise(samples)) * 48000 / len(samples)


def test_an_nsf_is_described_and_stored(api, tmp_path):
    file = nsf("ゲームの音楽".encode("shift_jis"), 0x21, tlbl="Un\0Deux é\0".encode(), time=struct.pack("<i", 1500))
    rom = api.post("/v1/roms?name=tune.nsf", file).ok()
    assert (rom["format"], rom["title"], rom["supported"], rom["warnings"]) == ("nsf", "ゲームの音楽", True, [])
    music = rom["nsf"]
    assert (music["artist"], music["copyright"], music["starting_track"]) == (None, "2026", 2)
    assert (music["chips"], music["regions"], music["banks"]) == (["vrc6", "sunsoft5b"], ["ntsc", "pal"], None)
    assert [(t["title"], t["length_ms"]) for t in music["tracks"]] == [("Un", 1500), ("Deux é", None), (None, None)]
    assert api.get(f"/v1/roms/{rom['id']}/file").ok() == file
    api.get(f"/v1/roms/{rom['id']}/file?header=nes2").problem(422, "not_a_cartridge")
    assert rom["id"] in [found["id"] for found in api.items("/v1/roms?format=nsf")]

    (tmp_path / "tune.nsf").write_bytes(file)
    assert json.loads(famid("info", tmp_path / "tune.nsf").stdout)["nsf"] == music
    sheet = famid("info", "--table", tmp_path / "tune.nsf").stdout
    assert "vrc6, sunsoft5b" in sheet and "0:01  Un" in sheet and "60.100 Hz" in sheet


def test_each_track_and_region_has_its_own_pitch(api):
    path = f"/v1/roms/{api.upload(nsf())}/wav?seconds=1"
    for query, clock, period in [("", 1789773, 150), ("&track=3", 1789773, 200), ("&track=1&region=pal", 1662607, 125)]:
        reply = api.get(path + query)
        assert reply.headers["Content-Type"] == "audio/wav"
        assert pitch(samples_of(reply.ok())) == pytest.approx(clock / 16 / (period + 1), abs=3)


def test_the_length_and_fade_are_the_requests_or_the_files_or_150_seconds(api):
    path = f"/v1/roms/{api.upload(nsf(time=struct.pack('<i', 1500), fade=struct.pack('<i', 1000)))}/wav"
    faded = samples_of(api.get(path + "?track=1").ok())
    assert len(faded) == 2.5 * 48000 and faded[-1] == 0
    assert max(faded[96000:96480]) / max(faded[24000:72000]) == pytest.approx(0.5, abs=0.02)
    assert samples_of(api.get(path + "?track=1&seconds=1.5").ok()) == faded[:72000]
    assert len(api.get(path).ok()) == 44 + 150 * 96000


def test_the_command_writes_what_the_route_gives(api, tmp_path):
    (tmp_path / "tune.zip").write_bytes(zipped({"tune.nsf": nsf()}))
    flags = ["--track", 3, "--seconds", 0.5, "--fade", 0.25]
    assert famid("wav", tmp_path / "tune.zip", tmp_path / "out.wav", *flags).returncode == 0
    expected = api.get(f"/v1/roms/{api.upload(nsf())}/wav?track=3&seconds=0.5&fade=0.25").ok()
    assert (tmp_path / "out.wav").read_bytes() == expected
    assert famid("wav", tmp_path / "tune.zip", tmp_path / "tune.zip").returncode != 0
    assert "not an NSF" in famid("wav", DEMO, tmp_path / "out.wav").stderr


def test_the_command_warns_of_a_silent_recording(tmp_path):
    wrong_init = nsf()[:0x0A] + b"\x17\x80" + nsf()[0x0C:]
    for file, warns in ((nsf(), False), (wrong_init, True)):
        (tmp_path / "tune.nsf").write_bytes(file)
        assert ("silent" in famid("wav", tmp_path / "tune.nsf", tmp_path / "out.wav", "--seconds", 1).stderr) == warns


def test_an_archive_with_a_game_and_its_music_gives_the_game(api, demo):
    for names in [("a.nsf", "b.nsf", "game.nes"), ("game.nes", "music")]:
        files = {name: DEMO.read_bytes() if name == "game.nes" else nsf() for name in names}
        assert api.post("/v1/roms", zipped(files)).ok()["id"] == demo


def test_what_cannot_be_recorded_is_refused_with_the_reason(api, demo, serve):
    path = f"/v1/roms/{api.upload(nsf())}/wav"
    assert "from 1 to 3" in api.get(path + "?track=4").problem(400, "invalid_value")
    assert "fade" in api.get(path + "?seconds=1&fade=2").problem(400, "invalid_value")
    api.get(f"/v1/roms/{demo}/wav").problem(422, "not_an_nsf")
    assert "128" in api.post("/v1/roms", nsf()[:100]).problem(422, "damaged_nsf")
    rom = api.post("/v1/roms", nsf(chips=0x40, first=9)).ok()
    assert "VT02" in rom["unsupported_reason"] and rom["warnings"][0]["code"] == "contradictory_header"
    api.get(f"/v1/roms/{rom['id']}/wav").problem(422, "unsupported_nsf")
    small = serve("--max-frames", "60")
    small.get(f"/v1/roms/{small.upload(nsf())}/wav?seconds=2").problem(413, "frames_limit")
