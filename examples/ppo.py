"""Trains PPO on the demo game from pixels, and compares it with random play.

pip install ".[sb3]" matplotlib
python examples/ppo.py --plot curve.svg
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from typing import Any

import famid
import famid.sb3
import numpy as np
import torch
from gymnasium import spaces
from stable_baselines3 import PPO
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.torch_layers import BaseFeaturesExtractor
from stable_baselines3.common.vec_env import VecMonitor

# The owl stays at the left with these actions, so the agent looks only at the air in front of it, at a quarter of the
# size. Sticky inputs and no-op starts keep it from learning one game by heart.
GAME: dict[str, Any] = famid.demo() | {
    "actions": [0, ["Up"], ["Down"]],
    "observation": {"kind": "gray", "crop": [32, 32, 144, 144], "width": 36, "height": 36, "stack": 2},
    "frame_skip": 4,
    "sticky": 0.25,
    "noop_max": 30,
    "max_steps": 4500,
}


class SmallCnn(BaseFeaturesExtractor):
    """About a thirtieth of the work of the usual Atari network, for a machine with no GPU."""

    def __init__(self, observation_space: spaces.Box) -> None:
        super().__init__(observation_space, features_dim=128)
        self.layers = torch.nn.Sequential(
            torch.nn.Conv2d(observation_space.shape[0], 16, kernel_size=4, stride=2),
            torch.nn.ReLU(),
            torch.nn.Conv2d(16, 16, kernel_size=3, stride=2),
            torch.nn.ReLU(),
            torch.nn.Flatten(),
            torch.nn.Linear(16 * 8 * 8, 128),
            torch.nn.ReLU(),
        )

    def forward(self, observations: torch.Tensor) -> torch.Tensor:
        return self.layers(observations)


class Curve(BaseCallback):
    """Notes the mean return of the last 100 episodes after each rollout."""

    def __init__(self) -> None:
        super().__init__()
        self.started = time.monotonic()
        self.points: list[tuple[int, float]] = []

    def _on_step(self) -> bool:
        return True

    def _on_rollout_end(self) -> None:
        if returns := [episode["r"] for episode in self.model.ep_info_buffer]:
            self.points.append((self.num_timesteps, float(np.mean(returns))))
            if len(self.points) % 8 == 0:
                seconds = time.monotonic() - self.started
                print(f"{self.num_timesteps:9,} steps {seconds:5.0f} s  return {self.points[-1][1]:6.1f}", flush=True)


def evaluate(name: str, policy: Callable[[Any], Any], episodes: int = 64) -> float:
    """Plays one episode on each of so many consoles, with seeds that training has not seen."""
    envs = famid.make_vec(num_envs=episodes, **GAME)
    observations, _ = envs.reset(seed=1_000_000)
    returns, playing = np.zeros(episodes), np.ones(episodes, bool)
    while playing.any():
        observations, rewards, terminated, truncated, _ = envs.step(policy(observations))
        returns += rewards * playing
        playing &= ~(terminated | truncated)
    envs.close()
    print(
        f"{name}: {returns.mean():.1f} ± {returns.std() / np.sqrt(episodes):.1f} over {episodes} episodes", flush=True
    )
    return float(returns.mean())


def plot(points: list[tuple[int, float]], random_play: float, path: str) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 3.2), layout="constrained")
    axes.plot([steps / 1000 for steps, _ in points], [mean for _, mean in points], label="PPO, last 100 episodes")
    axes.axhline(random_play, color="gray", linestyle="--", label="random play")
    axes.set(xlabel="thousands of steps", ylabel="mean return", xlim=0, ylim=0)
    axes.legend(frameon=False)
    figure.savefig(path, metadata={"Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description="Train PPO on the demo game.")
    parser.add_argument("--steps", type=int, default=200_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", metavar="FILE", help="draw the learning curve, as .svg or .png")
    arguments = parser.parse_args()

    random = np.random.default_rng(arguments.seed)
    random_play = evaluate("random play", lambda observations: random.integers(3, size=len(observations)))

    torch.set_num_threads(1)  # The network is too small to gain from more.
    model = PPO(
        "CnnPolicy",
        VecMonitor(famid.sb3.make_vec(num_envs=64, **GAME)),
        n_steps=32,
        batch_size=256,
        n_epochs=3,
        learning_rate=lambda remaining: 1.5e-3 * remaining,
        gamma=0.95,
        gae_lambda=0.9,
        ent_coef=0.01,
        policy_kwargs={"features_extractor_class": SmallCnn, "net_arch": []},
        seed=arguments.seed,
        device="cpu",
    )
    curve = Curve()
    model.learn(arguments.steps, callback=curve)
    print(f"trained in {time.monotonic() - curve.started:.0f} s, with {time.process_time():.0f} s of CPU in Python")
    evaluate("PPO", lambda observations: model.predict(observations)[0])
    if arguments.plot:
        plot(curve.points, random_play, arguments.plot)


if __name__ == "__main__":
    main()
