"""The environments against Stable-Baselines3. `scripts/test --all` installs it, with PyTorch."""

import warnings

import famid
import gymnasium
import numpy as np
import pytest
from games import SHORT, assert_same, some_actions

sb3 = pytest.importorskip("stable_baselines3")

from famid.sb3 import make_vec  # noqa: E402
from stable_baselines3.common.env_checker import check_env  # noqa: E402
from stable_baselines3.common.vec_env import DummyVecEnv, VecMonitor  # noqa: E402


@pytest.mark.parametrize("settings", [{}, SHORT, {"observation": "ram"}], ids=["rgb", "preprocessed", "ram"])
def test_stable_baselines_checker_passes(settings):
    with gymnasium.make("famid/Demo-v0", render_mode="rgb_array", **settings) as env, warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(env, skip_render_check=False)


def test_the_vecenv_gives_what_dummyvecenv_gives_over_single_environments():
    settings = SHORT | {"render_mode": "rgb_array"}
    ours, theirs = make_vec(num_envs=4, **settings), DummyVecEnv([lambda: famid.make(**settings)] * 4)
    assert ours.seed(9) == theirs.seed(9)
    assert_same(ours.reset(), theirs.reset())
    endings = 0
    for row in some_actions(80, 4):
        (*arrays, infos), (*their_arrays, their_infos) = ours.step(row), theirs.step(row)
        assert_same((*arrays, *infos, *ours.reset_infos), (*their_arrays, *their_infos, *theirs.reset_infos))
        endings += arrays[2].sum()
    assert endings >= 8
    assert_same(ours.render(), theirs.render())
    assert ours.get_attr("action_space", [1]) == theirs.get_attr("action_space", [1])


def test_ppo_trains_on_it_and_sees_its_episodes():
    envs = VecMonitor(make_vec(num_envs=2, **SHORT | {"max_steps": 5}))
    model = sb3.PPO("CnnPolicy", envs, n_steps=8, batch_size=16, n_epochs=1, device="cpu").learn(16)
    assert np.array([episode["l"] for episode in model.ep_info_buffer]).tolist() == [5, 5]
