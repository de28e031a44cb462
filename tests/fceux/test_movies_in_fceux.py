"""The movie tools against FCEUX itself: its Lua script, a converted FM2, and movies that start from a save."""

import base64
import os
import subprocess

import oracle
import pytest
from harness import DEMO, famid
from movie_files import RESET, bk2, command, play, reader

pytestmark = pytest.mark.skipif(not oracle.program(), reason="FCEUX is not installed")


SAVE_STATE = """
for _ = 1, 100 do emu.frameadvance() end
local slot = savestate.object(os.getenv("HOME") .. "/state")
savestate.save(slot)
savestate.persist(slot)
os.exit(0)
"""


def run_fceux(folder, script, rom, *flags):
    (folder / "script.lua").write_text(script)
    settings = {"HOME": str(folder), "SDL_AUDIODRIVER": "dummy", "FAMID_RAM_DUMP": str(folder / "dump.txt")}
    emulator = ["xvfb-run", "-a", "timeout", "-s", "KILL", "60", oracle.program(), "--sound", "0", *flags]
    # FCEUX may crash on its way out, so only its files tell whether it succeeded.
    subprocess.run([*emulator, "--loadlua", folder / "script.lua", rom], env=os.environ | settings, capture_output=True)


def compare(folder, movie, rom):
    """Plays the movie in FCEUX with the script that famid ships, and asserts that there is no desync."""
    run_fceux(folder, famid("movie", "script", "fceux").stdout, rom, "--playmov", movie)
    return command("movie", "desync", movie, folder / "dump.txt", "--rom", rom)["frames_compared"], folder / "dump.txt"


def test_a_converted_fm2_plays_in_fceux_and_a_changed_one_is_caught(tmp_path):
    source, movie = tmp_path / "run.bk2", tmp_path / "run.fm2"
    source.write_bytes(bk2([*play(150), RESET, *play(250, seed=2)], "Core NesHawk\nAuthor Zoe\n"))
    report = command("movie", "convert", source, movie, "--rom", DEMO)
    frames, dump = compare(tmp_path, movie, DEMO)
    assert (report["ending"], frames) == ("same", report["rows"])

    lines = movie.read_text().splitlines(keepends=True)
    lines[-10] = "|0|...U....|........||\n"
    movie.write_text("".join(lines))
    assert command("movie", "desync", movie, dump, "--rom", DEMO, status=1)["first_difference"]["frame"] == frames - 9


def test_fceux_loads_the_saved_game_that_a_conversion_carries(tmp_path):
    source, movie, rom = tmp_path / "run.bk2", tmp_path / "run.fm2", tmp_path / "game.nes"
    source.write_bytes(bk2(play(60), "StartsFromSaveRam True\n", **{"MovieSaveRam.bin": b"\x5a" * 8192}))
    rom.write_bytes(reader(battery=True))
    rows = command("movie", "convert", source, movie, "--rom", rom)["rows"]
    frames, dump = compare(tmp_path, movie, rom)
    assert frames == rows and dump.read_text().splitlines()[1].startswith("1 000:0000015a")


def test_a_movie_from_fceuxs_savestate_stays_in_sync(tmp_path):
    run_fceux(tmp_path, SAVE_STATE, DEMO)
    state = base64.b64encode((tmp_path / "state").read_bytes()).decode()
    movie = tmp_path / "run.fm2"
    movie.write_bytes(oracle.fm2(DEMO.read_bytes(), play(200), savestate="base64:" + state))
    assert compare(tmp_path, movie, DEMO)[0] == 200
    assert [row["code"] for row in command("verify", movie, "--rom", DEMO)["warnings"]] == ["starts_from_savestate"]
