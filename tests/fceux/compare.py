#!/usr/bin/env python3
"""Plays the same FM2 movies in famid and in FCEUX, and lists the games that end differently.

It needs the corpus, and Debian's fceux, xvfb and xauth. Run it with .venv/bin/python.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "e2e"))

import cases
import oracle
import quicknes
from harness import Daemon

IN_SYNC = 8  # bytes of RAM outside the stack


def compare_games(api, arguments):
    paths, exact, in_sync = cases.game_paths()[:: arguments.every], 0, 0
    for path in paths:
        case = cases.game(path, arguments.reset, palFlag=int(arguments.pal), NewPPU=int(arguments.new_ppu))
        (ours, our_lag), (theirs, their_lag) = cases.famid_plays(api, case), cases.fceux_plays(case)
        count = cases.differing(ours, theirs)
        exact, in_sync = exact + (count == 0), in_sync + (count <= IN_SYNC)
        if count:
            print(f"{path.name:32} {count:4} bytes differ; lag frames {our_lag}, and in FCEUX {their_lag}", flush=True)
    print(f"{len(paths)} games: {in_sync} in sync, {exact} of them equal")


def compare_with_quicknes(api, library):
    """Also writes down how QuickNES ends each game that famid ends in the same way."""
    counts, answers = [], {}
    for path in cases.game_paths():
        case = cases.quicknes_game(path)
        if rams := quicknes.play(library, case.rom, cases.game_inputs(path, case.frames)):
            counts.append(cases.differing(cases.famid_plays(api, case, profile="quicknes")[0], rams[-1]))
            if counts[-1]:
                print(f"{path.name:32} {counts[-1]:4} bytes differ", flush=True)
            else:
                answers[path.name] = cases.answer(rams[-1], 0).split()[0]
    print(f"{len(counts)} games: {sum(count <= IN_SYNC for count in counts)} in sync, {len(answers)} of them equal")
    cases.QUICKNES_ANSWERS.write_text(json.dumps(answers, indent=2) + "\n")


def record():
    probes = {name: cases.fceux_plays(cases.probe(**settings)) for name, settings in cases.PROBE_CASES.items()}
    games = {path.name: cases.fceux_plays(cases.game(path)) for path in cases.game_paths()}
    answers = {name: cases.answer(*end) for name, end in (probes | games).items()}
    answers |= {name: cases.fceux_plays_every_frame(cases.idle_rng(*how)) for name, how in cases.IDLE_CASES.items()}
    answers |= {name: cases.fceux_plays_every_frame(cases.boot(**how)) for name, how in cases.BOOT_CASES.items()}
    cases.ANSWERS.write_text(json.dumps(answers, indent=2) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pal", action="store_true", help="play in PAL")
    parser.add_argument("--new-ppu", action="store_true", help="play with FCEUX's New PPU")
    parser.add_argument("--reset", action="store_true", help="press Reset on the way")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth game")
    parser.add_argument("--record", action="store_true", help="write FCEUX's answers to answers.json instead")
    parser.add_argument("--quicknes", metavar="CORE.so", help="compare with libretro's QuickNES instead, and record it")
    arguments = parser.parse_args()
    if not oracle.program() or not cases.game_paths():
        sys.exit("This needs scripts/corpus, and: apt-get install fceux xvfb xauth")
    if arguments.record:
        record()
        return
    with tempfile.TemporaryDirectory() as data:
        daemon = Daemon(data)
        try:
            if arguments.quicknes:
                compare_with_quicknes(daemon, arguments.quicknes)
            else:
                compare_games(daemon, arguments)
        finally:
            daemon.stop()


if __name__ == "__main__":
    main()
