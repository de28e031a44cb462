#!/usr/bin/env python3
"""A library of 10,000 ROMs with libretro-database's lists: the daemon's start, searches and an audit.

usage: library.py [COUNT]

The ROMs are noise, which the real lists cannot know, so one more list names nine in ten of them with real games' names.
"""

import hashlib
import random
import re
import statistics
import sys
import tempfile
import time
import zlib
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from harness import CORPUS, Daemon
from rom_images import nes, zipped

BATCH = 250
SEARCHES = [
    "games?sort=name&limit=200",
    "games?q=mario&sort=name&limit=200",
    "games?q=a&sort=name&limit=200",
    "games?q=0123abcd",
    "games?duplicate=true&identified=true&sort=played&order=desc",
    "roms?q=dragon+usa&mapper=1,4&sort=name",
    "games?limit=1&facets=true",
]


def timed(action):
    start = time.perf_counter()
    result = action()
    return result, time.perf_counter() - start


def fill(daemon, names, count):
    """Stores the ROMs, and returns the list that knows most of them."""
    chance, rows = random.Random(1), []
    for first in range(0, count, BATCH):
        files = {}
        for seed in range(first, min(first + BATCH, count)):
            mapper, prg = chance.choice([(0, 2), (1, 8), (2, 8), (4, 8)])
            file = files[f"{seed}.nes"] = nes([mapper << 4], seed, prg)
            sums = f"size {len(file)} crc {zlib.crc32(file):08x} sha1 {hashlib.sha1(file).hexdigest()}"
            if seed % 10:
                name = names[seed % len(names)]
                rows.append(f'game ( name "{name}" rom ( name "{name}.nes" {sums} ) )\n')
        daemon.post("/v1/rom-imports", zipped(files)).ok()
    return "".join(rows)


def measure(folder, lists, count):
    text = next(path for path in lists if path.parent.name == "no-intro").read_text()
    daemon = Daemon(folder / "data", "--no-demo")
    try:
        (folder / "own.dat").write_text(fill(daemon, sorted(set(re.findall(r'^\tname "(.*)"', text, re.M))), count))
        flags = ["--no-demo", *(word for path in [*lists, folder / "own.dat"] for word in ("--dat", path))]
        print(f"{count} ROMs, {len(lists) + 1} lists")
        for label in ("start, the first with these lists", "start"):
            daemon.stop()
            daemon, seconds = timed(lambda: Daemon(folder / "data", *flags))
            print(f"{label:<64}{seconds:8.2f} s")
        for search in SEARCHES:
            times = [timed(lambda: daemon.get(f"/v1/{search}"))[1] for _ in range(9)]  # noqa: B023
            total = daemon.get(f"/v1/{search}").ok()["total"]
            print(f"{search:<64}{1000 * statistics.median(times):8.1f} ms, {total} found")
        own = daemon.items("/v1/dats")[-1]["id"]
        audit, seconds = timed(lambda: daemon.get(f"/v1/dats/{own}/audit").ok())
        print(f"{'audit':<64}{seconds:8.2f} s, {audit['counts']['verified']} verified")
    finally:
        daemon.stop()


if __name__ == "__main__":
    found = sorted(CORPUS.glob("libretro-database/metadat/*/*.dat"))
    if not found:
        print("skipped: it needs libretro-database's lists, which scripts/corpus lays out")
        sys.exit()
    with tempfile.TemporaryDirectory() as temporary:
        measure(Path(temporary), found, int(sys.argv[1]) if sys.argv[1:] else 10_000)
