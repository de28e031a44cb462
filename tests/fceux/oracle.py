"""Debian's FCEUX as the judge of what an FM2 movie does."""

import base64
import hashlib
import os
import random
import shutil
import subprocess
import tempfile
import zlib
from pathlib import Path

RAM_SIZE = 2048
RECORD_SIZE = RAM_SIZE + 1
RESET, POWER, COINS = 1 << 32, 1 << 33, 0x70 << 32  # as a row's command has them
A, B, SELECT, START, UP, DOWN, LEFT, RIGHT = (1 << bit for bit in range(8))
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "famid" / "fceux"


def program() -> str | None:
    """The path of FCEUX, if it and the X server that it needs are installed."""
    return shutil.which("xvfb-run") and shutil.which("fceux", path=os.environ["PATH"] + ":/usr/games")


def script(seed: int, frames: int) -> list[int]:
    """A restless player: taps Start and A to get through menus, then holds buttons for a few frames at a time."""
    chance = random.Random(seed)
    inputs = [0] * 120
    for button in (START, START, A, START, A, START):
        inputs += [button] * 4 + [0] * 56
    while len(inputs) < frames:
        if chance.random() < 0.02:
            inputs += [START] * 3 + [0] * 20 + [START] * 3
        held = chance.choice((0, LEFT, RIGHT, RIGHT, RIGHT)) | chance.choice((0, 0, 0, UP, DOWN))
        inputs += [held | chance.choice((0, 0, A, A, B, A | B))] * chance.randint(2, 24)
    return inputs[:frames]


def checksum(rom: bytes) -> str:
    def padded(part: bytes) -> bytes:
        return part.ljust(1 << (len(part) - 1).bit_length(), b"\xff") if part else b""

    start = 16 + (512 if rom[6] & 4 else 0)
    middle = start + rom[4] * 16384
    digest = hashlib.md5(padded(rom[start:middle]) + padded(rom[middle : middle + rom[5] * 8192])).digest()
    return base64.b64encode(digest).decode()


def fm2(rom: bytes, inputs: list[int], **settings: int) -> bytes:
    """The movie as FCEUX would have written it. `settings` are header fields."""

    def pad(bits: int) -> str:
        return "".join(letter if bits & 0x80 >> i else "." for i, letter in enumerate("RLDUTSBA"))

    header = {
        "version": 3,
        "emuVersion": 20605,
        "rerecordCount": 0,
        "palFlag": 0,
        "romFilename": "game",
        "romChecksum": "base64:" + checksum(rom),
        "guid": "00000000-0000-0000-0000-000000000000",
        "fourscore": 0,
        "port0": 1,
        "port1": 1,
        "port2": 0,
        "NewPPU": 0,
    } | settings
    pads = range(4 if header["fourscore"] else 2)
    lines = [f"{key} {value}" for key, value in header.items()]
    for row in inputs:
        columns = ("" if n < 2 and not header[f"port{n}"] else pad(row >> 8 * n) for n in pads)
        lines.append(f"|{row >> 32}|{'|'.join(columns)}||")
    return ("\n".join(lines) + "\n").encode()


def play(rom: bytes, movie: bytes, frames: int) -> tuple[list[bytes], list[bool]]:
    """FCEUX's RAM and lag flag after each frame. Answers are cached, since FCEUX is slow and does not change."""
    cached = CACHE / hashlib.sha256(rom + movie + str(frames).encode()).hexdigest()
    if not cached.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        cached.write_bytes(zlib.compress(run(rom, movie, frames)))
    dump = zlib.decompress(cached.read_bytes())
    rams = [dump[at : at + RAM_SIZE] for at in range(0, len(dump), RECORD_SIZE)]
    return rams, [bool(flag) for flag in dump[RAM_SIZE::RECORD_SIZE]]


def run(rom: bytes, movie: bytes, frames: int) -> bytes:
    # A home of its own keeps settings and battery saves from one run out of the next.
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        # FCEUX takes its region from the ROM's name, and its PPU from a flag, whatever the movie says.
        game = home / ("game (E).nes" if b"palFlag 1" in movie else "game.nes")
        game.write_bytes(rom)
        (home / "movie.fm2").write_bytes(movie)
        lua = Path(__file__).with_name("dump_ram.lua").resolve()
        command = ["xvfb-run", "-a", "timeout", "-s", "KILL", "120", str(program()), "--sound", "0"]
        command += ["--newppu", str(int(b"NewPPU 1" in movie))]
        command += ["--playmov", str(home / "movie.fm2"), "--loadlua", str(lua), str(game)]
        settings = {"HOME": folder, "SDL_AUDIODRIVER": "dummy", "DUMP": str(home / "dump"), "FRAMES": str(frames)}
        # FCEUX may crash on its way out, so the dump's length is the test of success.
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, check=False)
        dump = (home / "dump").read_bytes() if (home / "dump").exists() else b""
        if len(dump) != frames * RECORD_SIZE:
            raise RuntimeError(f"FCEUX played {len(dump) // RECORD_SIZE} of {frames} frames: {done.stderr[-500:]!r}")
        return dump
