"""Plays the demo game at random on a Ray cluster, and prints the speed. Put a policy where the actions are drawn.

python examples/many_nodes.py --consoles 1024    # on a node of the cluster; docker/kubernetes/ray-job.yaml does this
"""

from __future__ import annotations

import argparse
import time

import famid
import famid.ray
import ray

FRAME_SKIP = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--consoles", type=int, default=1024)
    parser.add_argument("--steps", type=int, default=1000)
    arguments = parser.parse_args()

    ray.init(address="auto")
    envs = famid.ray.make_vec(num_envs=arguments.consoles, frame_skip=FRAME_SKIP, observation="ram", **famid.demo())
    envs.reset(seed=0)
    started, episodes = time.monotonic(), 0
    for _ in range(arguments.steps):
        _, _, terminated, truncated, _ = envs.step(envs.action_space.sample())
        episodes += int((terminated | truncated).sum())
    frames = arguments.consoles * arguments.steps * FRAME_SKIP
    print(f"{frames} frames, {episodes} episodes, {frames / (time.monotonic() - started):.0f} frames a second")
    envs.close()


if __name__ == "__main__":
    main()
