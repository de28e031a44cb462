"""The movies that famid and FCEUX both play: probes of timing, and scripted play of the corpus's games."""

import hashlib
import json
import subprocess
import tempfile
import zlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

import oracle
from harness import CORPUS, form

HERE = Path(__file__).parent
ANSWERS, QUICKNES_ANSWERS = HERE / "answers.json", HERE / "quicknes_answers.json"
PROBES = ["nmi_time", "nmi_drawn", "oam_dma", "flag_poll", "flag_race", "flag_end", "dmc", "pads"]
PROBE_FRAMES, GAME_FRAMES, QUICKNES_FRAMES = 250, 3600, 1500


class Case(NamedTuple):
    rom: bytes
    movie: bytes
    frames: int


@cache
def assemble(name, **symbols):
    with tempfile.TemporaryDirectory() as folder:
        defines = [f"-D{symbol}={value}" for symbol, value in symbols.items()]
        subprocess.run(["ca65", *defines, HERE / f"{name}.s", "-o", "code.o"], cwd=folder, check=True)
        subprocess.run(["ld65", "-C", HERE / f"{name}.cfg", "code.o", "-o", "code"], cwd=folder, check=True)
        return (Path(folder) / "code").read_bytes()


def probe_rom(name):
    return assemble("probe", PROBE=PROBES.index(name))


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


IDLE_MODES = """plain mmc3_irq sprite_hit dmc_sample mmc1_writes frame_irq dmc_irq overflow mmc3_tall_irq unwritten_4017
    unwritten_ram unwritten_vram length_counter dmc_and_hit late_nmi fme7_irq vrc4_irq namco163_irq ss88006_irq fcg_irq
    mmc5_irq""".split()  # noqa: SIM905
SETTINGS = {"NTSC": {}, "PAL": {"palFlag": 1}, "New PPU": {"NewPPU": 1}}


def idle_rng(mode, settings, variant=0, frames=300):
    """Every variant but 0 is played through a Reset."""
    rom = assemble("idle_rng", MODE=IDLE_MODES.index(mode), VARIANT=variant)
    rows = [oracle.RESET * (variant > 0 and row == 100 + variant) for row in range(frames)]
    return Case(rom, oracle.fm2(rom, rows, **SETTINGS[settings]), frames)


IDLE_CASES = {
    **{f"{mode} in {name}": (mode, name) for mode in IDLE_MODES[:12] for name in SETTINGS},
    **{
        f"{mode} in {name}, moved": (mode, name, 1 + (i + j) % 7)
        for i, mode in enumerate(IDLE_MODES)
        for j, name in enumerate(SETTINGS)
    },
}

# By mapper: the KiB of PRG ROM and of CHR ROM.
BOARDS = {
    **{0: (32, 8), 3: (32, 32), 13: (32, 0), 87: (32, 32), 184: (32, 32), 185: (32, 8), 119: (128, 64)},
    **dict.fromkeys([2, 7, 28, 30, 34, 71], (128, 0)),
    **dict.fromkeys([11, 66, 70, 86, 113, 140, 152, 206], (128, 32)),
    **dict.fromkeys([1, 4, 5, 9, 10, 16, 18, 19, 21, 22, 23, 24, 25, 26, 32, 33, 48, 69, 75, 80], (128, 128)),
    **dict.fromkeys([118, 159, 210], (128, 128)),
}


def boot(mapper, flags=0, sizes=None, nes2_ram=False, **settings):
    """Each 8 KiB of PRG ROM and each 1 KiB of CHR ROM starts with its number. `flags` go in the header's byte 6."""
    prg, chr_rom = sizes or BOARDS[mapper]
    rom = b"NES\x1a" + bytes([prg // 16, chr_rom // 8, mapper << 4 & 0xF0 | flags, mapper & 0xF0 | 8 * nes2_ram])
    rom += bytes([0, 0, 7, 0 if chr_rom else 7, 0, 0, 0, 0]) if nes2_ram else bytes(8)
    rom += b"".join(bytes([n]).ljust(0x1E00, b"\xff") + assemble("boot", MAPPER=mapper) for n in range(prg // 8))
    rom += b"".join(bytes([n]).ljust(0x400, b"\0") for n in range(chr_rom))
    # FCEUX's window takes the RAM option from its own settings again, before a Power row could use the movie's.
    rows = [{10: oracle.RESET, 20: 0 if settings else oracle.POWER}.get(row, 0) for row in range(30)]
    return Case(rom, oracle.fm2(rom, rows, **settings), len(rows))


BOOT_CASES = {
    **{f"mapper {mapper}": {"mapper": mapper} for mapper in sorted(BOARDS)},
    **{f"mapper {mapper} with a battery": {"mapper": mapper, "flags": 3} for mapper in (1, 4, 5, 19, 210)},
    **{f"mapper {n} with RAM by NES 2.0": {"mapper": n, "nes2_ram": True} for n in (2, 7, 66, 87, 113, 140, 184)},
    **{f"mapper 1 with RAM option {n}": {"mapper": 1, "sizes": (128, 0), "RAMInitOption": n} for n in range(4)},
}


def game_paths():
    return sorted((CORPUS / "nes-games").glob("*.nes"))


def game_inputs(path, frames=GAME_FRAMES):
    return oracle.script(zlib.crc32(path.name.encode()), frames)


def game(path, reset=False, **settings):
    inputs = game_inputs(path)
    if reset:
        inputs = [*inputs[:1001], oracle.RESET, *inputs[: GAME_FRAMES - 1002]]
    return Case(path.read_bytes(), oracle.fm2(path.read_bytes(), inputs, **settings), GAME_FRAMES)


def quicknes_game(path):
    rom = path.read_bytes()
    return Case(rom, oracle.fm2(rom, game_inputs(path, QUICKNES_FRAMES)), QUICKNES_FRAMES)


def outside_stack(ram):
    return ram[:0x100] + ram[0x200:]


def differing(ours, theirs):
    return sum(a != b for a, b in zip(outside_stack(ours), outside_stack(theirs), strict=True))


def answer(ram, lag_frames):
    """What answers.json keeps of a run's end."""
    return f"{hashlib.sha1(outside_stack(ram)).hexdigest()[:16]} {lag_frames}"


def famid_plays(api, case, **options):
    """The RAM at the end, and the lag frames. The ROM is found by the movie's checksum."""
    rom = api.upload(case.rom)
    result = api.post("/v1/verifications?wait=100", **form(movie=case.movie, options=json.dumps(options).encode())).ok(
        201
    )
    assert (result["rom"], result["frames"]) == (rom, case.frames)
    assert "sync_uncertain" not in [warning["code"] for warning in result["warnings"]], result["warnings"]
    return api.get(f"/v1/verifications/{result['id']}/memory/ram").ok(), result["lag_frames"]


def fceux_plays(case):
    rams, lags = oracle.play(*case)
    return rams[-1], sum(lags)


def every_frame(ram_sha1s, lag_frames):
    """What answers.json keeps of a run that must have the same RAM after each frame, with the stack."""
    return f"{hashlib.sha1(''.join(ram_sha1s).encode()).hexdigest()[:16]} {lag_frames}"


def famid_plays_every_frame(api, case, **options):
    options = json.dumps({"rom": api.upload(case.rom), "checkpoint_interval": 1, **options}).encode()
    result = api.post("/v1/verifications?wait=100", **form(movie=case.movie, options=options)).ok(201)
    assert result["warnings"] == []
    return every_frame([point["ram_sha1"] for point in result["checkpoints"]], result["lag_frames"])


def fceux_plays_every_frame(case):
    rams, lags = oracle.play(*case)
    return every_frame([hashlib.sha1(ram).hexdigest() for ram in rams], sum(lags))
