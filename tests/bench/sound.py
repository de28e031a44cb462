#!/usr/bin/env python3
"""What sound costs: the CPU time of `famid run` with --wav and without, on the demo and on corpus games."""

import json
import os
import resource
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FAMID = Path(os.environ.get("FAMID", ROOT / "build" / "famid"))
CORPUS = Path(os.environ.get("FAMID_CORPUS", Path.home() / ".cache" / "famid" / "corpus"))
GAMES = [CORPUS / "nes-games" / f"{name}.nes" for name in ("driar", "lala", "owlia", "twindragons")]
FRAMES = 10_000
START, RIGHT = 8, 128
TARGET_MICROSECONDS = 20


def microseconds_a_frame(*arguments):
    times = []
    for _ in range(3):
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run([FAMID, "run", *arguments], check=True, stdout=subprocess.DEVNULL)
        times.append(resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before)
    return min(times) / FRAMES * 1e6


def main():
    print(f"Sound, in microseconds of CPU for an undrawn frame (target: it adds under {TARGET_MICROSECONDS})")
    print(f"{'':14}{'off':>8}{'on':>8}{'added':>8}")
    with tempfile.TemporaryDirectory() as folder:
        inputs = Path(folder) / "inputs.json"
        inputs.write_text(json.dumps([START if frame % 300 > 295 else RIGHT for frame in range(FRAMES)]))
        for rom in [FAMID.parent / "demo.nes", *filter(Path.exists, GAMES)]:
            off = microseconds_a_frame(rom, "--inputs", inputs)
            on = microseconds_a_frame(rom, "--inputs", inputs, "--wav", Path(folder) / "sound.wav")
            print(f"{rom.stem:14}{off:8.1f}{on:8.1f}{on - off:8.1f}")


if __name__ == "__main__":
    main()
