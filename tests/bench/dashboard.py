#!/usr/bin/env python3
"""The dashboard in Chromium: what watching costs a training run, the speed of play, and a library of 5,000 ROMs.

usage: dashboard.py [watch|play|library]...

dashboard.js drives the browser. It runs this file again, with `learn URL`, as the learner that it watches.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COUNT = 64


def learn(url):
    """Steps as fast as it can, with no network to train, so that whatever a watcher takes is missed."""
    sys.path.insert(0, str(ROOT / "python"))
    import famid
    import numpy as np

    observation = {"kind": "gray", "width": 84, "height": 84}
    envs = famid.make_vec(num_envs=COUNT, url=url, frame_skip=4, observation=observation, **famid.demo())
    envs.reset(seed=0)
    random = np.random.default_rng(0)
    print("learning", flush=True)
    while True:
        envs.step(random.integers(envs.single_action_space.n, size=COUNT))


if __name__ == "__main__":
    if sys.argv[1:2] == ["learn"]:
        learn(sys.argv[2])
    subprocess.run(
        [ROOT / "scripts/install", "node", *([] if "FAMID_CHROMIUM" in os.environ else ["browser"])], check=True
    )
    sys.exit(subprocess.run(["node", ROOT / "tests/bench/dashboard.js", sys.executable, *sys.argv[1:]]).returncode)
