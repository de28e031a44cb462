#!/usr/bin/env python3
"""The core's speed on one processor, beside Nestopia and any other libretro core.

usage: core.py [games|habits|demos|corpus|unusual|accessories|operations]... [CORE.so]...
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STOPWATCH = ROOT / "build" / "tests" / "bench" / "stopwatch"
CORPUS = Path(os.environ.get("FAMID_CORPUS") or Path.home() / ".cache/famid/corpus")
GAMES = CORPUS / "nes-games"
NESTOPIA = str(next(Path("/usr/lib").glob("*/libretro/nestopia_libretro.so")))
ROUNDS = 5
mean = statistics.geometric_mean


def measure(rom, inputs, *jobs, frames=3600):
    """Microseconds for each job; 0 for a core that refuses the ROM."""
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(" ".join(map(str, inputs or [])))
        file.flush()
        command = [STOPWATCH, rom, file.name if inputs else "-", str(frames), *jobs]
        lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [float(line) for line in lines if line.replace(".", "").isdigit()]


def workload():
    if not GAMES.is_dir():
        print("Without the corpus (scripts/corpus), the demo game stands in for the eight games.")
        return [(ROOT / "build" / "demo.nes", None)]
    scripts = [json.loads(path.read_text()) for path in sorted((ROOT / "tests" / "games").glob("*.json"))]
    return [(GAMES / script["rom"], script["inputs"]) for script in scripts]


def games(peers):
    jobs = [NESTOPIA, "drawn", "undrawn", "sound", *peers]
    names = ["drawn", "not drawn", "with sound", *(Path(peer).stem.removesuffix("_libretro") for peer in peers)]
    print(f"Frames a second, and as a multiple of Nestopia's: the median of {ROUNDS} rounds.")
    print(f"{'':18}{'Nestopia':>9}" + "".join(f"{name:>18}" for name in names))
    ratios = []  # by game, round and job
    for rom, inputs in workload():
        rounds = [measure(rom, inputs, *jobs) for _ in range(ROUNDS)]
        ratios.append([[times[0] / (time or float("nan")) for time in times[1:]] for times in rounds])
        base, *rest = (statistics.median(column) for column in zip(*rounds, strict=True))
        cells = "".join(f"{1e6 / time:11,.0f}{base / time:6.1f}x" if time else f"{'-':>18}" for time in rest)
        print(f"{rom.stem:18}{1e6 / base:9,.0f}{cells}", flush=True)
    for job, name in enumerate(names):
        means = [mean(game[n][job] for game in ratios) for n in range(ROUNDS)]
        target = {"drawn": "  (target 45x)", "not drawn": "  (target 75x)"}.get(name, "")
        spread = f"from {min(means):.1f} to {max(means):.1f}"
        print(f"geometric mean, {name}: {statistics.median(means):.1f}x, {spread}{target}")


def against_nestopia(rom, rounds, frames):
    """Nestopia's time over famid's, drawn and not drawn: the median of the rounds. None if Nestopia refuses the ROM."""
    times = [measure(rom, None, NESTOPIA, "drawn", "undrawn", frames=frames) for _ in range(rounds)]
    return [statistics.median(row[0] / row[job] for row in times) for job in (1, 2)] if times[0][0] else None


def print_ratios(name, drawn, undrawn):
    print(f"{name:24}{drawn:6.1f}x drawn {undrawn:6.1f}x not drawn", flush=True)


def habits(_):
    print("The habits of cartridge-era games (targets: 20x and 27x for each, 35x and 50x for the mean):")
    rows = []
    for rom in sorted((ROOT / "build" / "tests" / "habits").glob("*.nes")):
        rows.append(against_nestopia(rom, 3, 1200))
        print_ratios(rom.stem, *rows[-1])
    print_ratios("geometric mean", *map(mean, zip(*rows, strict=True)))


def demos(_):
    folders = [CORPUS / "nes-test-roms" / name for name in ("other", "full_palette", "scanline", "window5")]
    rows = []
    for rom in sorted(rom for folder in folders for rom in folder.glob("*.[nN][eE][sS]")):
        runs = subprocess.run([ROOT / "build" / "famid", "run", rom, "--frames", "1"], capture_output=True, check=False)
        if runs.returncode == 0 and (ratios := against_nestopia(rom, 1, 900)):
            rows.append((*ratios, rom.stem))
    print_slowest(rows, "public demos that both emulators run")


def print_slowest(rows, what):
    if not rows:
        return
    print(f"All {len(rows)} {what}, played aimlessly. The slowest ten (target 6x drawn):")
    overall = (mean(row[0] for row in rows), mean(row[1] for row in rows), "geometric mean of all")
    for drawn, undrawn, name in [*sorted(rows)[:10], overall]:
        print_ratios(name, drawn, undrawn)


def corpus(_):
    rows = []
    for rom in sorted(GAMES.glob("*.nes")):
        base, *times = measure(rom, None, NESTOPIA, *["drawn", "undrawn"] * 3)
        if base:
            rows.append((base / statistics.median(times[::2]), base / statistics.median(times[1::2]), rom.stem))
    print_slowest(rows, "corpus games that Nestopia runs")


def on_board(rom, mapper):
    """Times an NROM game on another board, whose banks at power-on hold its program where it expects."""
    data = bytearray(rom.read_bytes())
    data[6:16] = bytes([mapper << 4 | data[6] & 1]) + bytes(9)
    with tempfile.NamedTemporaryFile(suffix=".nes") as file:
        file.write(data)
        file.flush()
        return measure(file.name, None, "drawn", "undrawn")


def unusual(_):
    plain = [rom for rom in sorted(GAMES.glob("*.nes")) if rom.read_bytes()[4:8] in (b"\2\1\0\0", b"\2\1\1\0")][:8]
    for name, mapper in {"NROM": 0, "MMC4": 10, "MMC5": 5}.items() if plain else ():
        rows = [measure(rom, None, NESTOPIA) + on_board(rom, mapper) for rom in plain]
        drawn, undrawn = (mean(row[0] / row[job] for row in rows) for job in (1, 2))
        print(f"{len(plain)} NROM games as {name}: {drawn:6.1f}x drawn {undrawn:6.1f}x not drawn")
    rows = [measure(rom, inputs, NESTOPIA, "live") for rom, inputs in workload()]
    print(f"The games, all run as code in RAM is: {mean(base / live for base, live in rows):.1f}x drawn")


def accessories(_):
    """The tests' disk game, with its boot and with no controller 2, which would make it use the drive."""
    usual = mean(measure(rom, inputs, NESTOPIA)[0] for rom, inputs in workload())
    rounds = [
        measure(ROOT / "build" / "tests" / "disk" / "game.fds", [0x80] * 3600, "drawn", "undrawn", "sound")
        for _ in range(ROUNDS)
    ]
    drawn, undrawn, sound = (usual / statistics.median(column) for column in zip(*rounds, strict=True))
    print("A disk game, as a multiple of Nestopia's speed on the games (target 15x):")
    print(f"{drawn:.1f}x drawn, {undrawn:.1f}x not drawn, {sound:.1f}x with sound")
    ruder = CORPUS / "homebrew-db" / "entries" / "zap-ruder" / "ruder.nes"
    if ruder.is_file():
        # Start, four times Down and A choose its game ZapPing; three shots begin it.
        menu = (
            [0] * 60 + [8] * 3 + [0] * 30 + ([32] * 2 + [0] * 4) * 4 + [1] * 2 + [0] * 24 + ([0] * 30 + [256] * 5) * 3
        )
        time = statistics.median(measure(ruder, menu, "zapper", frames=600)[0] for _ in range(ROUNDS))
        print(f"A Zapper game, which is always drawn (target 15x): {usual / time:.1f}x")


def operations(_):
    jobs = ["drawn", "undrawn", "crowd_drawn", "crowd_undrawn", "fork", "restore", "save", "load", "hash", "png"]
    columns = zip(*(measure(rom, inputs, "drawn", *jobs)[1:] for rom, inputs in workload()), strict=True)
    times = dict(zip(jobs, map(mean, columns), strict=True))
    for kind in ("drawn", "undrawn"):
        loss = 1 - times[kind] / times["crowd_" + kind]
        print(f"a frame, {kind:8}{times[kind]:7.1f} us; 64 consoles in turn lose {loss:.0%} (target under 15%)")
    for job in jobs[4:]:
        target = " (target at most 2)" if job in ("fork", "restore") else ""
        print(f"{job:17}{times[job]:7.1f} us, or {times[job] / times['drawn']:.2f} drawn frames{target}")


if __name__ == "__main__":
    tables = {
        "games": games,
        "corpus": corpus,
        "unusual": unusual,
        "habits": habits,
        "demos": demos,
        "accessories": accessories,
        "operations": operations,
    }
    others = [str(Path(word).resolve()) for word in sys.argv[1:] if word not in tables]
    for table in [word for word in sys.argv[1:] if word in tables] or tables:
        tables[table](others)
        print()
