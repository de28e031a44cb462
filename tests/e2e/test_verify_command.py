"""famid verify, on the demo game and on the corpus's speedruns."""

import json
import os
import pty
import shutil
import subprocess
import zipfile

import pytest
from harness import BUSY, DEMO, FAMID, corpus, famid, form

# The last pictures are MesenCE's, 600 frames after the last row.
INDIVISIBLE = "78b2fc77526abce1b758c29e6769f0fc60b4f03c"
SPRILO = "91ac8ca40b913373d3ecfd6c30541508924a85d8"
# The game's CONGRATULATIONS screen, as famid draws it.
PWN_ADVENTURE = "8fe5e2c8ed61c587334c6ed957cc417c5178c660"
SPEEDRUNS = [
    (
        "TASBot-Projects/replayfiles/3bf24f738d7062678be8518600e3c14c0910c0d7.bk2",
        "PwnAdventureZ/PwnAdventureZ-agdq-edition.zip",
        24617,
        PWN_ADVENTURE,
    ),
    (
        "NES_replay_files/bk2_files/fractalfusion-indivisible-nes.bk2",
        "nes-games/indivisibleonnes.nes",
        11293,
        INDIVISIBLE,
    ),
    ("NES_replay_files/Sprilo.r08", "quickerNES/tests/roms/sprilo.nes", 4572, SPRILO),
    ("quickerNES/tests/sprilo.anyPercent.sol", "quickerNES/tests/roms/sprilo.nes", 4572, SPRILO),
]


@pytest.fixture
def movie(tmp_path):
    path = tmp_path / "run.sol"
    path.write_text("|..|........|\n" * 10 + "|..|U......A|\n" * 110)
    return path


def verify(*args, status=0):
    done = famid("verify", *args)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def test_the_command_prints_what_the_route_answers(api, demo, movie):
    options = json.dumps({"rom": demo, "extra_frames": 5}).encode()
    answer = api.post(
        "/v1/verifications?wait=100", **form(movie=(movie.name, movie.read_bytes()), options=options)
    ).ok()
    del answer["id"], answer["created"], answer["owner"]  # Only a stored verification has these.
    assert verify(movie, "--rom", DEMO, "--extra-frames", 5) == answer


def test_the_exit_status_tells_a_failed_run_from_a_wrong_call(movie, tmp_path):
    def goal(lives):
        return json.dumps({"goal": [{"address": 0x12, "reference": lives}]})

    assert verify(movie, "--rom", DEMO, "--expect", goal(3))["verdict"] == "verified"
    assert verify(movie, "--rom", DEMO, "--expect", goal(9), status=1)["verdict"] == "failed"
    assert famid("verify", DEMO, "--rom", DEMO).returncode == 1
    assert famid("verify", movie, "--rom", tmp_path / "absent.nes").returncode == 1
    assert famid("verify", movie).returncode == 2
    assert famid("verify", movie, "--rom", DEMO, "--expect", '{"gaol":[]}').returncode == 2


def test_entry_chooses_among_the_roms_of_an_archive(movie, tmp_path):
    pack = tmp_path / "pack.zip"
    with zipfile.ZipFile(pack, "w") as archive:
        archive.writestr("busy.nes", BUSY)
        archive.write(DEMO, "games/demo.nes")
    assert verify(movie, "--rom", pack, "--entry", "demo.nes") == verify(movie, "--rom", DEMO)
    for more in [[], ["--entry", "absent.nes"]]:
        done = famid("verify", movie, "--rom", pack, *more)
        assert done.returncode == 1 and "games/demo.nes" in done.stderr
    assert famid("verify", movie, "--rom", DEMO, "--entry", "demo.nes").returncode == 2


def test_no_input_is_written_over_and_a_pipe_gets_the_picture_alone(movie, tmp_path):
    rom, result = tmp_path / "game.nes", tmp_path / "result.json"
    rom.write_bytes(BUSY)
    result.write_text(json.dumps(verify(movie, "--rom", rom, "--screenshot", tmp_path / "end.png")))
    for path in (movie, rom, result):
        before = path.read_bytes()
        for flag in ("--screenshot", "--video"):
            assert famid("verify", movie, "--rom", rom, "--repeat", result, flag, path).returncode == 2
        assert path.read_bytes() == before
    piped = subprocess.check_output([FAMID, "verify", movie, "--rom", rom, "--screenshot", "-"])
    assert piped == (tmp_path / "end.png").read_bytes()


def test_a_failed_result_fails_again_when_it_is_repeated(movie):
    wrong = json.dumps({"checkpoints": [{"frame": 60, "ram_sha1": "0" * 40}]})
    first = verify(movie, "--rom", DEMO, "--expect", wrong, status=1)
    assert verify(movie, "--rom", DEMO, "--repeat", json.dumps(first), status=1) == first


def test_a_longer_movie_does_not_repeat_a_result(movie):
    first = json.dumps(verify(movie, "--rom", DEMO))
    assert verify(movie, "--rom", DEMO, "--repeat", first)["verdict"] == "verified"
    movie.write_text(movie.read_text() + "|..|.D......|\n" * 30)
    assert verify(movie, "--rom", DEMO, "--repeat", first, status=1)["first_mismatch"]["frame"] == 150


def test_flags_win_over_a_repeated_results_options(movie):
    first = json.dumps(verify(movie, "--rom", DEMO, "--extra-frames", 5))
    assert verify(movie, "--rom", DEMO, "--repeat", first)["extra_frames"] == 5
    assert verify(movie, "--rom", DEMO, "--repeat", first, "--extra-frames", 50)["extra_frames"] == 50
    assert verify(movie, "--rom", DEMO, "--repeat", first, "--profile", "fceux", status=1)["profile"] == "fceux"


def test_only_a_terminal_gets_a_progress_bar(movie):
    assert famid("verify", movie, "--rom", DEMO).stderr == ""
    ours, theirs = pty.openpty()
    subprocess.run([FAMID, "verify", movie, "--rom", DEMO], stdout=subprocess.DEVNULL, stderr=theirs, check=True)
    assert b"100%" in os.read(ours, 4096)


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="ffmpeg is not installed")
def test_a_video_has_every_frame_and_as_much_sound(movie, tmp_path):
    video = tmp_path / "a: run.mp4"
    verify(movie, "--rom", DEMO, "--video", video, "--scale", 1)
    probe = subprocess.check_output(["ffprobe", "-v", "error", "-show_streams", "-of", "json", video])
    pictures, sound = json.loads(probe)["streams"]
    assert (pictures["width"], pictures["height"], pictures["nb_frames"]) == (256, 240, "120")
    assert float(sound["duration"]) == pytest.approx(120 / 60.0988, abs=0.05)
    samples = subprocess.check_output(["ffmpeg", "-v", "error", "-i", video, "-f", "s8", "-"])
    assert len(set(samples)) > 10
    failed = famid("verify", movie, "--rom", DEMO, "--video", tmp_path / "absent" / "run.mp4")
    assert failed.returncode == 1 and "could not write" in failed.stderr


def test_a_video_without_ffmpeg_is_refused_before_the_run(movie, tmp_path):
    done = famid("verify", movie, "--rom", DEMO, "--video", tmp_path / "run.mp4", env={"PATH": str(tmp_path)})
    assert (done.returncode, done.stdout) == (1, "") and "apt-get install ffmpeg" in done.stderr


@pytest.mark.parametrize(("path", "rom", "frames", "picture"), SPEEDRUNS)
def test_a_speedrun_reaches_its_ending(path, rom, frames, picture):
    result = verify(corpus(path), "--rom", corpus(rom), "--extra-frames", 600)
    assert (result["frames"], result["frame_sha1"], result["warnings"]) == (frames, picture, [])


def test_nova_reaches_level_6_1_with_her_last_row_as_in_quicknes():
    level = json.dumps({"goal": [{"address": 0xA8, "reference": 5 * 8}]})
    folder = corpus("quickerNES/tests")
    result = verify(folder / "novaTheSquirrel.anyPercent.sol", "--rom", folder / "roms/nova.nes", "--expect", level)
    assert result["goal_frame"] == result["frames"] == 45472


def test_a_speedrun_with_one_changed_row_fails_at_the_next_checkpoint(tmp_path):
    path, rom = (corpus(part) for part in SPEEDRUNS[0][:2])
    result = tmp_path / "result.json"
    result.write_text(json.dumps(verify(path, "--rom", rom, "--extra-frames", 600)))
    with zipfile.ZipFile(path) as original, zipfile.ZipFile(tmp_path / "changed.bk2", "w") as changed:
        for name in original.namelist():
            lines = original.read(name).split(b"\n")
            if name == "Input Log.txt":
                lines[2 + 2000] = b"|..|....S...|"
            changed.writestr(name, b"\n".join(lines))
    mismatch = verify(tmp_path / "changed.bk2", "--rom", rom, "--repeat", result, status=1)["first_mismatch"]
    assert (mismatch["last_match"], mismatch["frame"]) == (1800, 2400)
