#!/usr/bin/env python3
"""A library of 10,000 ROMs with libretro-database's lists: the daemon's start, searches and an audit.

usage: library.py [COUNT]

The ROMs are noise, which the real lists cannot know, so one more list names nine in ten of them with real games' names.
The store takes 1.2 GB of the temporary folder.
"""

import hashlib
import io
import random
import re
import statistics
import sys
import tempfile
import time
import zipfile
import zlib
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from harness import CORPUS, Daemon
from rom_images import nes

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
    kinds = [nes([mapper << 4], mapper, prg) for mapper, prg in [(0, 2), (1, 8), (2, 8), (4, 8)]]
    for first in range(0, count, BATCH):
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as archive:  # not compressed, since that would take most of the time
            for seed in range(first, min(first + BATCH, count)):
                kind = chance.choice(kinds)
                file = kind[:16] + chance.randbytes(16) + kind[32:]
                archive.writestr(f"{seed}.nes", file)
                if seed % 10:
                    name = names[seed % len(names)]
                    sums = f"size {len(file)} crc {zlib.crc32(file):08x} sha1 {hashlib.sha1(file).hexdigest()}"
                    rows.append(f'game ( name "{name}" rom ( name "{name}.nes" {sums} ) )\n')
        daemon.post("/v1/rom-imports", out.getvalue()).ok()
    return "".join(rows)


def search_times(daemon, search):
    return [timed(lambda: daemon.get(f"/v1/{search}"))[1] for _ in range(9)]


def wait_for_lookups(daemon):
    """Searches until every ROM has been looked up, and returns the searches' times."""
    times = []
    while "pending" in daemon.get("/v1/roms?limit=1").ok():
        times.append(timed(lambda: daemon.get(f"/v1/{SEARCHES[0]}").ok())[1])
        time.sleep(0.2)
    return times


def measure(folder, lists, count):
    text = next(path for path in lists if path.parent.name == "no-intro").read_text()
    daemon = Daemon(folder / "data", "--no-demo")
    try:
        names = sorted(set(re.findall(r'^\tname "(.*)"', text, re.M)))
        own_list, seconds = timed(lambda: fill(daemon, names, count))
        (folder / "own.dat").write_text(own_list)
        flags = ["--no-demo", *(word for path in [*lists, folder / "own.dat"] for word in ("--dat", path))]
        print(f"{count} ROMs, {len(lists) + 1} lists")
        print(f"{'import':<64}{seconds:8.2f} s")
        for label in ("start, the first with these lists", "start"):
            daemon.stop()
            daemon, seconds = timed(lambda: Daemon(folder / "data", *flags))
            print(f"{label:<64}{seconds:8.2f} s")
            times, seconds = timed(lambda: wait_for_lookups(daemon))  # noqa: B023
            if times:
                print(f"{'  then, in the background, looking up every ROM':<64}{seconds:8.2f} s")
                print(f"{'  a search meanwhile':<64}{1000 * statistics.median(times):8.1f} ms")
        for search in SEARCHES:
            times = search_times(daemon, search)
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
