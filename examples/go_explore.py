"""Go-Explore on the demo game: remember promising places, return to them, and explore from there at random.

python examples/go_explore.py --movie best.fm2
"""

from __future__ import annotations

import argparse
from dataclasses import dataclass
from pathlib import Path

import famid
import numpy as np

CONSOLES, STEPS_A_ROUND, FRAME_SKIP = 32, 12, 8
OWL_Y = 0x17
NOTHING, UP, DOWN, HOOT = range(4)


@dataclass
class Cell:
    """The best that has been seen of one kind of place."""

    handle: int
    score: int
    lives: int
    visits: int = 0

    @property
    def promise(self) -> float:
        return self.score + 15 * self.lives - 3 * self.visits


def explore(envs: famid.NesVectorEnv, rounds: int, random: np.random.Generator) -> Cell:
    envs.reset(seed=0)
    archive = {(0, 0, 0): Cell(envs.clone_states([0])[0], 0, 3)}
    for _ in range(rounds):
        favourites = sorted(archive.values(), key=lambda cell: -cell.promise)[:8]
        chosen = [favourites[i] for i in random.integers(len(favourites), size=CONSOLES)]
        envs.restore_states([cell.handle for cell in chosen])
        for cell in favourites:
            cell.visits += 1

        alive = np.ones(CONSOLES, bool)
        for actions in random.choice([NOTHING, UP, DOWN, HOOT], (STEPS_A_ROUND, CONSOLES), p=[0.38, 0.3, 0.3, 0.02]):
            rams, _, ended, _, info = envs.step(actions)
            alive &= ~ended

        for i in np.flatnonzero(alive).tolist():
            score, lives = int(info["score"][i]), int(info["lives"][i])
            place = score // 4, lives, int(rams[i, OWL_Y]) // 32
            if place not in archive or score > archive[place].score:
                envs.release_states([archive[place].handle] if place in archive else [])
                archive[place] = Cell(envs.clone_states([i])[0], score, lives)
    return max(archive.values(), key=lambda cell: cell.score)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=200)
    parser.add_argument("--movie", type=Path, help="write the best game here, as an FM2")
    arguments = parser.parse_args()

    game = famid.demo()
    game["actions"] = [0, ["Up"], ["Down"], ["A"]]
    envs = famid.make_vec(num_envs=CONSOLES, frame_skip=FRAME_SKIP, observation="ram", record=True, **game)
    best = explore(envs, arguments.rounds, np.random.default_rng(0))

    # A cloned state remembers the inputs that led to it. Let that game end, and it is a movie from power-on.
    envs.restore_states([best.handle], [0])
    ended = False
    while not ended:
        _, _, terminated, _, info = envs.step([NOTHING] * CONSOLES)
        ended = terminated[0]
    print(f"The best game scores {info['score'][0]}.")
    if arguments.movie:
        arguments.movie.write_bytes(envs.movie(0))
    envs.close()


if __name__ == "__main__":
    main()
