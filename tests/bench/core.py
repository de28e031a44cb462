#!/usr/bin/env python3
"""The core's speed on one processor, beside Nestopia and any other libretro core.

usage: core.py [games|corpus|unusual|disk|operations]... [CORE.so]...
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
GAMES = Path(os.environ.get("FAMID_CORPUS") or Path.home() / ".cache/famid/corpus") / "nes-games"
NESTOPIA = str(next(Path("/usr/lib").glob("*/libretro/nestopia_libretro.so")))
ROUNDS = 5
mean = statistics.geometric_mean


def measure(rom, inputs, *jobs):
    """Microseconds for each job; 0 for a core that refuses the ROM."""
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(" ".join(map(str, inputs or [])))
        file.flush()
        command = [STOPWATCH, rom, file.name if inputs else "-", *jobs]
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
        target = {"drawn": "  (target 20x)", "not drawn": "  (target 30x)"}.get(name, "")
        spread = f"from {min(means):.1f} to {max(means):.1f}"
        print(f"geometric mean, {name}: {statistics.median(means):.1f}x, {spread}{target}")


def corpus(_):
    rows = []
    for rom in sorted(GAMES.glob("*.nes")):
        base, *times = measure(rom, None, NESTOPIA, *["drawn", "undrawn"] * 3)
        if base:
            rows.append((base / statistics.median(times[::2]), base / statistics.median(times[1::2]), rom.stem))
    if not rows:
        return
    print(f"All {len(rows)} corpus games that Nestopia runs, played aimlessly. The slowest ten (target 6x drawn):")
    overall = (mean(row[0] for row in rows), mean(row[1] for row in rows), "geometric mean of all")
    for drawn, undrawn, name in [*sorted(rows)[:10], overall]:
        print(f"{name:24}{drawn:6.1f}x drawn {undrawn:6.1f}x not drawn")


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


def disk(_):
    """The tests' disk game, with its boot and with no controller 2, which would make it use the drive."""
    usual = mean(measure(rom, inputs, NESTOPIA)[0] for rom, inputs in workload())
    rounds = [
        measure(ROOT / "build" / "tests" / "disk" / "game.fds", [0x80] * 3600, "drawn", "undrawn", "sound")
        for _ in range(ROUNDS)
    ]
    drawn, undrawn, sound = (usual / statistics.median(column) for column in zip(*rounds, strict=True))
    print("A disk game, as a multiple of Nestopia's speed on the games (target 15x):")
    print(f"{drawn:.1f}x drawn, {undrawn:.1f}x not drawn, {sound:.1f}x with sound")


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
    tables = {"games": games, "corpus": corpus, "unusual": unusual, "disk": disk, "operations": operations}
    others = [str(Path(word).resolve()) for word in sys.argv[1:] if word not in tables]
    for table in [word for word in sys.argv[1:] if word in tables] or tables:
        tables[table](others)
        print()
