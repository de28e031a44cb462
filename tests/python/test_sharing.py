"""Shared memory and forks: what a step has returned never changes, and a child never moves its parent's consoles."""

import gc
import multiprocessing
import os
import stat
from pathlib import Path

import famid
import numpy as np
import pytest
from famid._shared import SharedMemory
from games import SHORT, assert_same, play, some_actions

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
FORK = multiprocessing.get_context("fork")


def mappings(process, envs_id):
    return Path(f"/proc/{process}/maps").read_text().count(f"memfd:famid-{envs_id}")


def started(playing, **settings):
    envs = famid.make_vec(num_envs=2, **SHORT | {"state": playing} | settings)
    envs.reset(seed=0)
    return envs


def over_the_socket(playing, actions, **settings):
    envs = started(playing, **settings)
    envs.backend._may_share = False
    return play(envs, actions)


def in_child(work, meanwhile=lambda: None):
    """Forks, runs `meanwhile` in the parent, and then returns what `work` gives or raises in the child."""
    ours, theirs = FORK.Pipe()

    def run():
        theirs.recv()
        try:
            theirs.send(work())
        except famid.FamidError as error:
            theirs.send(error)

    child = FORK.Process(target=run)
    child.start()
    meanwhile()
    ours.send(None)
    assert ours.poll(60)
    result = ours.recv()
    child.join()
    return result


@pytest.mark.parametrize("autoreset", ["next_step", "same_step"])
def test_no_later_step_changes_any_part_that_the_caller_kept(playing, autoreset):
    envs, actions, random = started(playing, autoreset=autoreset), some_actions(60, 2), np.random.default_rng(0)
    expected, kept = over_the_socket(playing, actions, autoreset=autoreset), {}
    for i, row in enumerate(actions):
        observation, *rest = envs.step(row)
        assert_same((observation, *rest), expected[i])
        kept[i] = memoryview(observation[1, 2])
        del observation
        kept = {step: view for step, view in kept.items() if random.random() < 0.75}
        assert all(view.tobytes() == expected[step][0][1, 2].tobytes() for step, view in kept.items())
    assert mappings(os.getpid(), envs.backend.id)
    last = envs.step(actions[0])[0]
    copy = last.copy()
    envs.close()
    gc.collect()
    assert_same(last, copy)


def test_shared_memory_is_private_counted_and_gone_with_its_environment(playing):
    with famid.Daemon() as daemon:
        envs = started(playing, url=daemon.url)
        backend, files = envs.backend, Path(f"/proc/{daemon.process.pid}/fd")
        shared = backend.share_memory()
        assert stat.S_IMODE(os.stat(shared["path"]).st_mode) == 0o600
        with pytest.raises(PermissionError):
            os.truncate(shared["path"], 0)
        envs.step([0, 0])
        assert mappings(daemon.process.pid, backend.id) == 1
        assert not [file for file in files.iterdir() if "memfd" in os.readlink(file)]
        envs.close()
        assert mappings(daemon.process.pid, backend.id) == mappings(os.getpid(), backend.id) == 0


def test_steps_go_on_when_the_memory_is_replaced_or_is_not_this_machines(playing, monkeypatch):
    actions = some_actions(6, 2)
    expected, envs = over_the_socket(playing, actions), started(playing)
    results = play(envs, actions[:3])
    famid.Client().env(envs.backend.id).share_memory()
    assert_same(results + play(envs, actions[3:]), expected)

    real = SharedMemory.__init__
    monkeypatch.setattr(SharedMemory, "__init__", lambda self, given: real(self, given | {"path": __file__}))
    far = started(playing)
    assert_same(play(far, actions), expected)
    assert not mappings(os.getpid(), far.backend.id)


def test_an_observation_from_before_a_fork_is_each_processs_own(playing):
    envs = started(playing)
    held = [envs.step([1, 1])[0]]
    copy = held[0].copy()

    def spoil_and_go_on():
        held.pop()[:] = 0
        for row in some_actions(8, 2):
            envs.step(row)

    assert in_child(lambda: bool((held[0] == copy).all()), spoil_and_go_on)


def test_a_forked_child_plays_on_with_consoles_of_its_own(playing):
    envs, env, actions = started(playing), famid.make(**SHORT, state=playing), some_actions(5, 2)
    env.reset(seed=0)
    childs = in_child(lambda: (play(envs, actions), env.step(3), envs.close()))
    assert_same(childs[:2], (play(envs, actions), env.step(3)))


def test_a_child_whose_parent_has_moved_on_must_reset_first(playing):
    env = famid.make(**SHORT, state=playing)
    first = env.reset(seed=0)
    assert "Call reset() first" in str(in_child(lambda: env.step(0), lambda: env.step(1)))
    assert_same(in_child(lambda: env.reset(seed=0), lambda: env.step(1)), first)
    assert next(env.backend.consoles())["steps"] == 2
