"""Where episodes begin: several starts, several games, one kind of state, and movies that carry their start."""

import gzip
import json
import pickle
import shutil

import famid
import numpy as np
import pytest
from games import GRAY, SHORT, assert_same, nrom, play, some_actions

DEMO = famid.demo()
COUNTER = nrom(bytes.fromhex("a907 8540 4c0480"))  # writes 7 to $40, and waits


@pytest.fixture(scope="module")
def states(client, rom):
    with client.create_instance(rom) as instance:
        return [instance.step(200) and instance.save_state() for _ in range(3)]


def ram_of(client, rom, state):
    with client.create_instance(rom) as instance:
        instance.load_state(state)
        return np.frombuffer(instance.read_memory(), np.uint8)


def folder_with(path, state, **metadata):
    path.mkdir(exist_ok=True)
    shutil.copy(DEMO["rom"], path / "rom.nes")
    (path / "One.state").write_bytes(state)
    (path / "metadata.json").write_text(json.dumps(metadata))
    return path


def test_a_folder_starts_from_its_default_state_unless_told_otherwise(client, rom, states, tmp_path):
    folder = folder_with(tmp_path, states[0], default_state="One")
    (folder / "Two.state").write_bytes(states[1])
    for settings, state in [({}, states[0]), ({"state": "Two"}, states[1])]:
        assert_same(famid.make(folder, observation="ram", **settings).reset()[0], ram_of(client, rom, state))
    from_power_on = famid.make(rom, observation="ram").reset()[0]
    assert_same(famid.make(folder, observation="ram", state=None).reset()[0], from_power_on)


def test_a_folders_default_state_is_not_passed_over_when_it_is_damaged_or_missing(tmp_path):
    with pytest.raises(famid.RefusedFileError):
        famid.make(folder_with(tmp_path, gzip.compress(b"FCS\xff" + bytes(12)), default_state="One"))
    with pytest.raises(FileNotFoundError, match="Lost"):
        famid.make(folder_with(tmp_path, b"", default_state="Lost"))


def test_episodes_draw_their_starts_by_weight(client, rom, states):
    envs = famid.make_vec(rom, 400, observation="ram", state=states, state_weights=[1, 0, 3], max_steps=1)
    rams, info = envs.reset(seed=0)
    assert_same(rams, np.array([ram_of(client, rom, state) for state in states])[info["start"]])
    counts = np.bincount(info["start"])
    assert counts[1] == 0 and abs(counts[0] - 100) < 35  # four standard deviations
    assert_same(envs.step([0] * 400)[4]["start"], info["start"])
    assert (envs.step([0] * 400)[4]["start"] != info["start"]).any()


def test_a_reset_chooses_the_start_of_one_episode(client, rom, states):
    env = famid.make(rom, observation="ram", state=states[:2], state_weights=[1, 0])
    for choice, state, start in [(1, states[1], 1), (states[2], states[2], -1), (None, states[0], 0)]:
        assert_same(env.reset(options={"state": choice}), (ram_of(client, rom, state), {"start": start}))
    envs = famid.make_vec(rom, 3, observation="ram", state=states[:2], state_weights=[1, 0])
    assert envs.reset(options={"state": [1, states[2], None]})[1]["start"].tolist() == [1, -1, 0]
    with pytest.raises(famid.InvalidRequestError, match=r"start\[1\] must be an integer from 0 to 1"):
        envs.reset(options={"state": [0, 2, 0]})
    with pytest.warns(UserWarning, match="no option 'stat'"):
        envs.reset(options={"stat": 1})


def test_a_variable_named_start_keeps_its_place_and_one_start_adds_nothing(rom, states):
    data = {"info": {"start": {"address": 0x12, "type": "|u1"}}}
    assert famid.make(rom, state=states[:1], data=data).reset()[1] == {"start": 3}
    assert famid.make(rom, state=states[0]).reset()[1] == {}


def test_one_kind_of_state_serves_instances_environments_and_starts(client, rom, states):
    explorer = famid.make(rom, observation="ram", state=states[0])
    explorer.reset()
    ram, saved = explorer.step(0)[0], explorer.save_state()
    assert_same(ram_of(client, rom, saved), ram)
    explorer.step(0)
    with client.create_instance(rom) as instance:
        instance.load_state(saved)
        instance.step(1)
        next_picture = instance.pixels()

    learner = famid.make(rom, observation={"stack": 2}, state=saved)
    for first in (learner.reset()[0], learner.load_state(saved)[0]):
        assert_same(first, np.array([next_picture] * 2))  # The explorer drew nothing, and no picture is blank.
        assert_same(learner.get_ram(), ram)
    assert_same(explorer.load_state(states[1])[0], ram_of(client, rom, states[1]))


def test_one_consoles_state_goes_to_all_and_leaves_them_their_random_numbers(states):
    envs = famid.make_vec(num_envs=4, **DEMO, observation="ram", frame_skip=4, sticky=0.5, state=states[0])
    envs.reset(seed=0)
    assert len(np.unique(envs.load_state(envs.save_state(0))[0], axis=0)) == 1
    assert len(np.unique(play(envs, some_actions(20, 1).repeat(4, axis=1))[-1][0], axis=0)) == 4


def test_several_games_in_a_batch_give_what_each_gives_alone(states):
    counter = {
        "data": {"info": {"seven": {"address": 0x40, "type": "|u1"}}},
        "scenario": {"reward": {"time": {"reward": 2}}},
    }
    games = [{name: SHORT[name] for name in ("rom", "data", "scenario")}, counter | {"rom": COUNTER}]
    common = {name: value for name, value in SHORT.items() if name not in games[0]}
    lists = {name: [game[name] for game in games] for name in games[0]}
    envs = pickle.loads(pickle.dumps(famid.make_vec(num_envs=4, state=[states[0]], **lists, **common)))
    envs.reset(seed=5)
    actions = some_actions(50, 4)
    together = play(envs, actions)
    for i in range(4):
        alone = famid.make_vec(**games[i % 2], **common, state=None if i % 2 else states[0])
        alone.reset(seed=5 + i)
        for ours, theirs in zip(together, play(alone, actions[:, i : i + 1]), strict=True):
            assert_same([part[i] for part in ours[:4]], [part[0] for part in theirs[:4]])
            assert all(ours[4][name][i] == theirs[4].get(name, [0])[0] for name in ("score", "seven"))
    assert together[-1][4]["start"].tolist() == [0, 1, 0, 1]
    with pytest.raises(famid.ConflictError, match="console 1 plays game 1"):
        envs.restore_states(envs.clone_states([0]), [1])
    with pytest.raises(famid.ConflictError, match="console 1 plays game 1"):
        envs.reset(options={"state": 0})


def test_each_folder_in_a_batch_starts_from_its_own_default_state(client, rom, states, tmp_path):
    folders = [folder_with(tmp_path / str(i), states[i], default_state="One") for i in range(2)]
    rams, _ = famid.make_vec(folders, 3, observation="ram", assignment=[1, 1, 0]).reset()
    assert_same(rams, np.array([ram_of(client, rom, states[i]) for i in (1, 1, 0)]))


@pytest.mark.parametrize("format", ["fm2", "bk2"])
@pytest.mark.parametrize("region", ["ntsc", "dendy"])
def test_an_episode_from_a_state_gives_a_movie_that_famid_verifies(client, rom, format, region):
    with client.create_instance(rom, region=region) as instance:
        instance.step(300)
        state = instance.save_state()
    env = famid.make(**DEMO, state=state, record=True, max_steps=30, frame_skip=4, sticky=0.3, observation=GRAY)
    env.reset(seed=1)
    for (action,) in some_actions(30, 1):
        env.step(action)
    verification = client.verify(env.movie(format), rom=rom)
    result = verification.result()
    assert result["frames"] == 120 and [warning["code"] for warning in result["warnings"]] == ["custom_start"]
    assert verification.read_memory() == env.get_ram().tobytes()
