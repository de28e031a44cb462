"""The movies that famid and FCEUX both play: probes of timing, and scripted play of the corpus's games."""

import hashlib
import subprocess
import tempfile
import zlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

import oracle
from harness import CORPUS, form

HERE = Path(__file__).parent
ANSWERS = HERE / "answers.json"
PROBES = ["nmi_time", "nmi_drawn", "oam_dma", "flag_poll", "flag_race", "flag_end", "dmc", "pads"]
PROBE_FRAMES, GAME_FRAMES = 250, 3600


class Case(NamedTuple):
    rom: bytes
    movie: bytes
    frames: int


@cache
def probe_rom(name):
    with tempfile.TemporaryDirectory() as folder:
        assemble = ["ca65", "-D", f"PROBE={PROBES.index(name)}", HERE / "probe.s", "-o", "probe.o"]
        subprocess.run(assemble, cwd=folder, check=True)
        subprocess.run(["ld65", "-C", HERE / "probe.cfg", "probe.o", "-o", "probe.nes"], cwd=folder, check=True)
        return (Path(folder) / "probe.nes").read_bytes()


def probe(name, command=0, pads=0, frames=PROBE_FRAMES, vs_system=False, **settings):
    """`command` is given in row 51, after an odd number of frames."""
    rom = probe_rom(name)[:7] + bytes([vs_system]) + probe_rom(name)[8:]
    return Case(rom, oracle.fm2(rom, [pads | command * (row == 51) for row in range(frames)], **settings), frames)


PROBE_CASES = {
    **{name: {"name": name} for name in PROBES},
    **{f"{name} after reset": {"name": name, "command": oracle.RESET} for name in ("nmi_time", "oam_dma", "flag_race")},
    **{f"{name} after power": {"name": name, "command": oracle.POWER} for name in ("nmi_drawn", "flag_end")},
    "flag_poll in PAL": {"name": "flag_poll", "palFlag": 1},
    "two pads": {"name": "pads", "pads": 0x81C3},
    "four pads": {"name": "pads", "pads": 0x186681C3, "fourscore": 1},
    "an empty port": {"name": "pads", "pads": 0xC3, "port1": 0},
    "coins in their last frame": {"name": "pads", "vs_system": True, "command": oracle.COINS, "frames": 57},
    "coins a frame later": {"name": "pads", "vs_system": True, "command": oracle.COINS, "frames": 58},
    "RAM of ones": {"name": "nmi_time", "RAMInitOption": 1},
    "RAM of zeros": {"name": "nmi_time", "RAMInitOption": 2},
    "seeded RAM": {"name": "nmi_time", "RAMInitOption": 3, "RAMInitSeed": -5},
}


def game_paths():
    return sorted((CORPUS / "nes-games").glob("*.nes"))


def game(path, reset=False, **settings):
    inputs = oracle.script(zlib.crc32(path.name.encode()), GAME_FRAMES)
    if reset:
        inputs = [*inputs[:1001], oracle.RESET, *inputs[: GAME_FRAMES - 1002]]
    return Case(path.read_bytes(), oracle.fm2(path.read_bytes(), inputs, **settings), GAME_FRAMES)


def outside_stack(ram):
    return ram[:0x100] + ram[0x200:]


def differing(ours, theirs):
    return sum(a != b for a, b in zip(outside_stack(ours), outside_stack(theirs), strict=True))


def answer(ram, lag_frames):
    """What answers.json keeps of a run's end."""
    return f"{hashlib.sha1(outside_stack(ram)).hexdigest()[:16]} {lag_frames}"


def famid_plays(api, case):
    """The RAM at the end, and the lag frames. The ROM is found by the movie's checksum."""
    rom = api.upload(case.rom)
    result = api.post("/v1/verifications?wait=100", **form(movie=case.movie)).ok(201)
    assert (result["rom"], result["frames"]) == (rom, case.frames)
    return api.get(f"/v1/verifications/{result['id']}/memory/ram").ok(), result["lag_frames"]


def fceux_plays(case):
    rams, lags = oracle.play(*case)
    return rams[-1], sum(lags)
