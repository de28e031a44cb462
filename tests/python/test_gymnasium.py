"""The environments against Gymnasium's own checker, vector environment and wrappers."""

import array
import copy
import gc
import os
import pickle
import warnings

import famid
import gymnasium
import numpy as np
import pytest
from games import GRAY, SHORT, assert_same, nrom, play, some_actions
from gymnasium.utils.env_checker import check_env
from gymnasium.vector import AsyncVectorEnv, AutoresetMode, SyncVectorEnv


@pytest.mark.parametrize(
    "make",
    [
        lambda: gymnasium.make("famid/Demo-v0").unwrapped,
        lambda: famid.make(**SHORT),
        lambda: famid.make(famid.demo()["rom"], observation="ram"),
    ],
    ids=["registered", "preprocessed", "bare"],
)
def test_gymnasiums_checker_passes_without_a_warning(make):
    with make() as env, warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(env)


@pytest.mark.parametrize("mode", AutoresetMode)
def test_each_autoreset_mode_gives_what_syncvectorenv_gives_over_single_environments(mode):
    ours = famid.make_vec(num_envs=5, autoreset=mode, **SHORT)
    theirs = SyncVectorEnv([lambda: famid.make(**SHORT)] * 5, autoreset_mode=mode)
    assert (ours.observation_space, ours.action_space) == (theirs.observation_space, theirs.action_space)
    assert_same(ours.reset(seed=11), theirs.reset(seed=11))
    results = play(ours, some_actions(90, 5))
    assert_same(results, play(theirs, some_actions(90, 5)))
    steps = [result for result in results if len(result) == 5]
    assert any(step[2].any() for step in steps) and any((step[3] & ~step[2]).any() for step in steps)
    assert_same(ours.reset(seed=[4, None, 2, None, 0]), theirs.reset(seed=[4, None, 2, None, 0]))


def test_the_step_limit_and_the_stack_are_those_of_gymnasiums_wrappers():
    ours = famid.make(**SHORT)
    plain = famid.make(**SHORT | {"max_steps": None, "observation": GRAY})
    theirs = gymnasium.wrappers.FrameStackObservation(gymnasium.wrappers.TimeLimit(plain, SHORT["max_steps"]), 3)
    for seed in range(4):
        assert_same(ours.reset(seed=seed), theirs.reset(seed=seed))
        for (action,) in some_actions(SHORT["max_steps"], 1, seed):
            result = ours.step(action)
            assert_same(result, theirs.step(action))
            if result[2]:
                break


def test_a_finished_console_must_be_reset_when_autoreset_is_disabled():
    envs = famid.make_vec(num_envs=2, autoreset="disabled", **SHORT | {"max_steps": 1})
    envs.reset(seed=0)
    envs.step([0, 0])
    envs.reset(options={"reset_mask": np.array([True, False])})
    with pytest.raises(gymnasium.error.ResetNeeded, match=r"\[1\]"):
        envs.step([0, 0])


def test_a_console_depends_on_neither_the_threads_nor_the_size_of_its_batch():
    actions = some_actions(50, 9)

    def run(threads, count):
        with famid.Daemon(threads=threads) as daemon:
            envs = famid.make_vec(num_envs=count, url=daemon.url, **SHORT)
            envs.reset(seed=5)
            return tuple(array[:3] for result in play(envs, actions[:, :count]) for array in result[:4])

    assert_same(run(1, 3), run(4, 9))


def test_consoles_without_a_seed_differ_from_run_to_run():
    def noops():
        envs = famid.make_vec(num_envs=8, **SHORT)
        envs.reset()
        return [console["frame"] for console in envs.backend.consoles()]

    assert noops() != noops()


def test_what_a_step_returned_outlives_the_next():
    envs = famid.make_vec(num_envs=2, autoreset="same_step", **SHORT)
    envs.reset(seed=0)
    results, copies = [], []
    for row in some_actions(40, 2):
        results.append(envs.step(row))
        copies.append(copy.deepcopy(results[-1]))
    envs.close()
    assert_same(tuple(results), tuple(copies))
    assert all(array.flags.writeable for array in results[0][:4])


@pytest.mark.parametrize("mode", ["next_step", "same_step"])
def test_a_saved_state_carries_on_alike_on_another_daemon(mode):
    first = famid.make_vec(num_envs=4, autoreset=mode, render_mode="rgb_array", **SHORT)
    first.reset(seed=3)
    with famid.Daemon(threads=1) as daemon:
        second = famid.make_vec(num_envs=4, autoreset=mode, render_mode="rgb_array", url=daemon.url, **SHORT)
        for steps in (20, 14, 9):
            last = play(first, some_actions(steps, 4))[-1]
            state = first.save_state()
            assert_same(second.load_state(state)[0], last[0])
            assert_same(second.render(), first.render())
            assert_same(play(second, some_actions(40, 4, 1)), play(first, some_actions(40, 4, 1)))
            first.load_state(state)


def test_one_consoles_state_loads_into_another_place():
    envs = famid.make_vec(num_envs=3, **SHORT)
    envs.reset(seed=0)
    play(envs, some_actions(10, 3))
    envs.load_state(envs.save_state(0), 2)
    observations = [result[0] for result in play(envs, np.repeat(some_actions(50, 1), 3, axis=1))]
    assert all((row[0] == row[2]).all() for row in observations)
    assert any((row[0] != row[1]).any() for row in observations)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))], ids=["copy", "pickle"])
@pytest.mark.parametrize(("make", "action"), [(famid.make, 2), (famid.make_vec, [2])], ids=["single", "vector"])
def test_a_clone_carries_on_as_the_original_does(clone, make, action):
    env = make(**SHORT)
    env.reset(seed=1)
    env.step(action)
    twin = clone(env)
    for _ in range(15):
        assert_same(twin.step(action), env.step(action))
    assert_same(twin.reset(), env.reset())


def test_many_environments_and_copies_do_not_hold_a_connection_each():
    envs = [famid.make(**SHORT)]
    before = len(os.listdir("/proc/self/fd"))
    envs += [make() for make in [lambda: famid.make(**SHORT), lambda: copy.deepcopy(envs[0])] * 10]
    assert len(os.listdir("/proc/self/fd")) <= before


def test_actions_may_be_whatever_numpy_reads_as_an_array():
    class Tensor:
        def __array__(self, dtype=None, copy=None):
            return np.array([1, 2])

    envs = famid.make_vec(famid.demo()["rom"], 2, observation="ram")
    for actions in (Tensor(), array.array("i", [1, 2]), range(1, 3)):
        envs.reset()
        envs.step(actions)
        assert [console["input"] for console in envs.backend.consoles()] == [1, 2]


def test_episodes_start_from_a_state_with_its_picture(client, rom, playing):
    with client.create_instance(rom) as instance, famid.make(rom, state=playing) as env:
        instance.load_state(playing)
        env.step(0)
        assert_same(env.reset()[0], instance.pixels())
        assert env.get_ram().tobytes() == instance.read_memory()


def test_render_shows_the_whole_frame_even_to_an_agent_that_sees_ram(client, rom):
    with client.create_instance(rom) as instance:
        env = famid.make(rom, observation="ram", frame_skip=200, render_mode="rgb_array")
        env.reset()
        env.step(0)
        instance.step(200)
        assert_same(env.render(), instance.pixels())


def test_gymnasium_makes_the_demo_as_one_batch():
    envs = gymnasium.make_vec("famid/Demo-v0", 3, observation="ram", max_episode_steps=2)
    assert isinstance(envs, famid.NesVectorEnv)
    envs.reset()
    assert [envs.step([0, 1, 2])[3].tolist() for _ in range(2)] == [[False] * 3, [True] * 3]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_workers_leave_their_parents_environments_alone():
    ours = famid.make_vec(num_envs=2, **SHORT)
    workers = AsyncVectorEnv([lambda: famid.make(**SHORT)] * 2, context="fork")
    theirs = workers.reset(seed=0), play(workers, some_actions(5, 2))
    workers.close()
    assert_same((ours.reset(seed=0), play(ours, some_actions(5, 2))), theirs)


def test_an_environment_that_is_closed_or_dropped_frees_its_consoles(client):
    closed, dropped = famid.make(**SHORT), famid.make_vec(**SHORT)
    ids = {closed.backend.id, dropped.backend.id}
    assert ids <= {env.id for env in client.envs()}
    closed.close()
    del dropped
    gc.collect()
    assert not ids & {env.id for env in client.envs()}


def test_a_jam_shows_in_the_info():
    env = famid.make(nrom(b"\x02"), observation="ram")
    assert env.reset()[1] == {}
    assert env.step(0)[4] == {"jammed": True}


@pytest.mark.parametrize(
    ("names", "key"),
    [(["jammed"], "cpu_jammed"), (["_jammed"], "cpu_jammed"), (["jammed", "cpu_jammed"], "cpu_cpu_jammed")],
)
def test_a_variable_keeps_its_name_when_the_cpu_jams(names, key):
    rom = nrom(b"\xa9\x07\x85\x10\x02")  # LDA #7, STA $10, jam
    data = {"info": {name: {"address": 0x10, "type": "|u1"} for name in names}}
    env = famid.make(rom, observation="ram", data=data)
    assert env.reset()[1] == dict.fromkeys(names, 0)
    assert env.step(0)[4] == {**dict.fromkeys(names, 7), key: True}

    envs = famid.make_vec(rom, 2, observation="ram", data=data, max_steps=2, autoreset="same_step")
    envs.reset()
    for info in envs.step([0, 0])[4], envs.step([0, 0])[4]["final_info"]:
        assert all(info[name].tolist() == [7, 7] for name in names)
        assert info[key].tolist() == info["_" + key].tolist() == [True, True]


def test_the_keys_to_play_with_name_the_actions_that_press_those_buttons():
    env = gymnasium.make("famid/Demo-v0")
    keys, meanings = env.get_wrapper_attr("get_keys_to_action")(), env.unwrapped.get_action_meanings()
    up, right = 1073741906, 1073741903  # pygame.K_UP and pygame.K_RIGHT
    assert meanings[0] == "NOOP" and meanings[keys[up,]] == "Up"
    assert meanings[keys[ord("x"), right, up]] == "A+Up+Right"


def test_a_stable_retro_folder_brings_its_data_and_scenario(tmp_path):
    (tmp_path / "rom.nes").write_bytes(famid.demo()["rom"].read_bytes())
    (tmp_path / "data.json").write_text(famid.demo()["data"].read_text(), encoding="utf-16")
    (tmp_path / "scenario.json").write_text('{"actions": [[[], ["A"]], [[], ["UP"], ["DOWN"]]]}', encoding="utf-8-sig")
    env = famid.make(tmp_path)
    assert "score" in env.reset()[1]
    assert env.get_action_meanings() == ["NOOP", "Up", "Down", "A", "A+Up", "A+Down"]


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"frameskip": 4}, TypeError, "'frameskip'.*frame_skip"),
        ({"sticky": 2}, famid.InvalidRequestError, "sticky must be a number from 0 to 1"),
        ({"sticky": float("nan")}, famid.InvalidRequestError, "NaN"),
        ({"scenario": b"{"}, ValueError, "scenario .* is not JSON"),
        ({"state": b"\x1f\x8b\x08\x00"}, famid.RefusedFileError, "cut short"),
        ({"render_mode": "human"}, ValueError, "HumanRendering"),
    ],
)
def test_a_wrong_setting_is_named(settings, error, message):
    with pytest.raises(error, match=message):
        famid.make(**famid.demo() | settings)
