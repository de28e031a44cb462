"""Observations, players, buttons, lives, memory and clones."""

import hashlib
import runpy
import warnings

import famid
import numpy as np
import pytest
from games import GRAY, SHORT, assert_same, nrom, play, some_actions
from gymnasium import spaces
from gymnasium.utils.env_checker import check_env
from gymnasium.vector import SyncVectorEnv
from pages import ROOT

DEMO = famid.demo()
LIVES, OWL_X = 0x12, 0x16
SEVERAL = {"screen": GRAY | {"stack": 2}, "ram": "all_ram", "sound": {"kind": "audio", "stack": 2}, "rgb": "rgb"}

# Reads 16 bits from each port, over and over, and copies them to $10-$13: pads 1, 3, 2 and 4, with A in bit 0.
PADS = nrom(
    bytes.fromhex("a901 8d1640 a900 8d1640 a210 ad1640 4a 6601 6600 ad1740 4a 6603 6602 ca d0ed")
    + bytes.fromhex("a203 b500 9510 ca 10f9 4c0080")
)

# Shows the colour in $00 with the emphasis bits in $01.
COLOUR = nrom(
    bytes.fromhex("2c0220 10fb a93f 8d0620 a900 8d0620 a500 8d0720 a900 8d0620 8d0620 a501 090a 8d0120 4c0080")
)


def without(settings, *names):
    return {name: value for name, value in settings.items() if name not in names}


def test_named_observations_are_each_what_it_would_be_alone(playing):
    settings = without(SHORT, "observation") | {"num_envs": 3, "state": playing, "autoreset": "same_step"}
    envs = famid.make_vec(**settings, observations=SEVERAL)
    envs.reset(seed=0)
    together = play(envs, some_actions(40, 3))
    assert together[-1][0] in envs.observation_space and any("final_obs" in step[4] for step in together)
    for name, observation in SEVERAL.items():
        alone = famid.make_vec(**settings, observation=observation)
        alone.reset(seed=0)
        for ours, theirs in zip(together, play(alone, some_actions(40, 3)), strict=True):
            assert_same(ours[0][name], theirs[0])
            for i in np.flatnonzero(ours[2] | ours[3]):
                assert_same(ours[4]["final_obs"][i][name], theirs[4]["final_obs"][i])


def test_a_batch_with_every_feature_is_what_gymnasium_makes_of_single_environments(playing):
    settings = without(SHORT, "observation", "actions") | {"observations": SEVERAL, "state": [playing, None]}
    settings |= {"buttons": ["Up", "Down", None, "A"], "reward_clip": "sign", "episodic_life": "lives"}
    ours = famid.make_vec(num_envs=2, autoreset="same_step", **settings)
    theirs = SyncVectorEnv([lambda: famid.make(**settings)] * 2, autoreset_mode="SameStep")
    actions = np.random.default_rng(0).integers(0, 2, (40, 2, 4), np.int8)
    assert_same(ours.reset(seed=3), theirs.reset(seed=3))
    assert_same(play(ours, actions), play(theirs, actions))
    with warnings.catch_warnings(action="ignore"):
        check_env(famid.make(**settings))


def test_sound_is_the_consoles_own_samples(client, rom, playing):
    env = famid.make(rom, state=playing, observation="audio", frame_skip=3)
    assert not env.reset()[0].any() and env.observation_space == spaces.Box(-32768, 32767, (2400,), np.int16)
    with client.create_instance(rom, audio=True) as instance:
        instance.load_state(playing)
        for _ in range(10):
            heard, samples = env.step(1)[0], np.frombuffer(instance.step(3, input=1, include=["audio"])["audio"], "<i2")
            assert_same(heard[: len(samples)], samples)
            assert 2390 < len(samples) < 2400 and (heard[len(samples) :] == samples[-1]).all()
    assert np.ptp(heard) > 1000


def test_all_ram_has_the_cartridges_ram_after_the_consoles():
    env = famid.make(nrom(bytes.fromhex("a912 8d0060 a934 8dff7f 4c0a80")), observation="all_ram")
    env.reset()
    for _ in range(3):  # From the second time on, the step brings the RAM along.
        ram = env.step(0)[0]
        assert_same(env.get_ram(cartridge=True), ram)
        assert_same(env.get_ram(), ram[:2048])
    assert (len(ram), ram[2048], ram[-1]) == (10240, 0x12, 0x34)


def colours(palette, pixels):
    envs = famid.make_vec(
        COLOUR, len(pixels), frame_skip=3, noop_max=1, observation={"palette": palette, "crop": [8, 8, 1, 1]}
    )
    envs.reset()
    for i, pixel in enumerate(pixels):
        envs.write_memory(0, [pixel & 63, pixel >> 6 << 5], i)
    return envs.step([0] * len(pixels))[0].reshape(-1, 3)


def test_the_fceumm_palette_is_what_stable_retro_shows():
    """The checksum is of stable-retro 1.0.1's pictures of this ROM, for each colour with each emphasis."""
    seen = colours("fceumm", range(512))
    assert (
        seen[0x21].tolist() == [0x38, 0xBC, 0xF8]
        and hashlib.sha1(seen).hexdigest() == "ba6d1ed36477f20da6f5bcad85f03e4cc7130613"
    )


def test_a_palette_may_be_a_pal_file(tmp_path):
    table = np.random.default_rng(0).integers(0, 256, (512, 3), np.uint8)
    (tmp_path / "plain.pal").write_bytes(table[:64])
    assert_same(colours(table.tobytes(), [5, 300]), table[[5, 300]])
    plain, reddened = colours(tmp_path / "plain.pal", [5, 64 + 5])
    assert (plain == table[5]).all() and reddened[0] == plain[0] and (reddened[1:] < plain[1:]).all()
    with pytest.raises(famid.InvalidRequestError, match="192 or 1536 bytes"):
        colours(bytes(100), [0])


@pytest.mark.parametrize(
    ("settings", "action"),
    [
        ({}, [1, 2, 16, 129]),
        ({}, [["A"], ["B"], ["Up"], ["Right", "A"]]),
        ({"actions": [["Right", "A"], ["Up"], ["B"], ["A"]]}, np.array([3, 2, 1, 0])),
        (
            {"buttons": ["A", "B", "Up", "Right"]},
            np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 1]], float),
        ),
    ],
)
def test_each_player_holds_a_pad_and_gets_a_reward(settings, action):
    data = {"info": {f"pad{i}": {"address": address, "type": "|u1"} for i, address in enumerate([16, 18, 17, 19])}}
    rewards = [{"variables": {name: {"measurement": "absolute", "reward": 1}}} for name in data["info"]]
    env = famid.make(PADS, players=4, data=data, scenario={"rewards": rewards}, observation="ram", **settings)
    env.reset()
    assert env.step(action)[1].tolist() == [1, 2, 16, 129]
    assert env.step(env.action_space.sample())[1].shape == (4,)


def test_players_share_a_single_reward_and_their_pads_stick_apart():
    rules = {"reward": {"time": {"reward": 2}}}
    envs = famid.make_vec(PADS, 64, players=2, sticky=0.5, scenario=rules, observation="ram")
    envs.reset(seed=0)
    rams, rewards, *_ = envs.step(np.ones((64, 2), int))
    assert (rewards == 2).all() and len(np.unique(rams[:, [16, 18]], axis=0)) == 4


def test_the_pettingzoo_environment_passes_its_api_tests(playing):
    pytest.importorskip("pettingzoo")
    from famid import pettingzoo as ours
    from pettingzoo.test import api_test, parallel_api_test, parallel_seed_test

    rules = {"rewards": [{"time": {"reward": sign}} for sign in (1, -1)]}
    settings = SHORT | {"scenario": rules, "state": playing, "max_steps": 10}
    with warnings.catch_warnings(action="ignore"):
        parallel_api_test(ours.parallel_env(**settings), num_cycles=30)
        parallel_seed_test(lambda: ours.parallel_env(**settings), num_cycles=8)
        api_test(ours.env(**settings), num_cycles=30)
    env = ours.parallel_env(**settings)
    env.reset()
    assert env.step({"player_0": 1, "player_1": 2})[1] == {"player_0": 7, "player_1": -7}


def test_noop_is_a_name_for_no_button(rom):
    assert famid.make(rom, actions=[["NOOP"], ["right"]]).get_action_meanings() == ["NOOP", "Right"]


@pytest.mark.parametrize(("clip", "expected"), [("sign", [1, -1]), ([-1, 0.5], [0.5, -1]), ([-9, 9], [6, -6])])
def test_a_steps_reward_is_clipped_and_the_return_is_not(rom, clip, expected):
    rules = {"rewards": [{"time": {"reward": sign}} for sign in (2, -2)]}
    env = famid.make(rom, players=2, frame_skip=3, scenario=rules, reward_clip=clip)
    env.reset()
    assert env.step([0, 0])[1].tolist() == expected and next(env.backend.consoles())["return"] == 6


def test_each_life_is_an_episode_of_one_unbroken_game():
    settings = DEMO | {"noop_max": 1, "frame_skip": 30, "observation": "ram", "record": True}
    whole, by_life = famid.make(**settings), famid.make(**settings, episodic_life="lives")
    whole.reset(), by_life.reset()
    lives_at_endings, over = [], False
    while not over:
        ram, _, over, *_ = whole.step(0)
        ours, _, terminated, _, info = by_life.step(0)
        assert_same(ours, ram)
        if terminated:
            lives_at_endings.append(info["lives"])
            by_life.load_state(by_life.save_state())
            assert by_life.reset()[1]["lives"] == (info["lives"] or 3)
    assert lives_at_endings == [2, 1, 0] and by_life.backend.describe()["episodes"] == 1
    while not by_life.step(0)[2]:
        pass
    assert by_life.reset(seed=0)[1]["lives"] == 3


def test_memory_is_written_to_one_console_or_to_all_and_earns_nothing(playing):
    data = {"info": {"both": {"address": [LIVES, OWL_X], "type": ">u2"}}}
    rules = {"reward": {"variables": {"both": {"reward": 1}}}}
    envs = famid.make_vec(DEMO["rom"], 2, state=playing, data=data, scenario=rules)
    envs.reset(), envs.get_ram(), envs.step([0, 0])
    envs.write_memory(LIVES, b"\x09")
    envs.write_memory(OWL_X, 50, index=1)
    rams = envs.get_ram()
    _, rewards, _, _, info = envs.step([0, 0])
    assert info["both"].tolist() == [9 * 256 + int(rams[0, OWL_X]), 9 * 256 + 50] and not rewards.any()
    with pytest.raises(famid.ConflictError, match=r"\$8000 is ROM"):
        envs.write_memory(0x7FFF, b"ab")


@pytest.mark.parametrize("observations", [SEVERAL, {"rgb": "rgb"}, {"ram": "ram"}])
def test_a_restored_console_repeats_the_cloned_ones_future(playing, observations):
    settings = without(SHORT, "observation", "sticky", "noop_max") | {"observations": observations, "state": playing}
    envs = famid.make_vec(num_envs=20, **settings)
    envs.reset(seed=0)
    play(envs, some_actions(5, 20))
    handles, then, file = envs.clone_states(), envs.observe(), envs.save_state()
    future = play(envs, some_actions(4, 20, seed=1))
    envs.restore_states(handles)
    assert_same(play(envs, some_actions(4, 20, seed=1)), future)
    envs.restore_states(handles[::-1], range(19, -1, -1))
    envs.release_states(handles)  # The consoles still need those pictures.
    assert_same(envs.observe(), then)
    assert_same(envs.load_state(file), then)
    with pytest.raises(famid.NotFoundError, match="released"):
        envs.restore_states(handles[:1], [0])


def test_restored_consoles_keep_their_own_random_numbers(playing):
    envs = famid.make_vec(num_envs=4, **DEMO, observation="ram", frame_skip=4, sticky=0.5, state=playing)
    envs.reset(seed=0)
    envs.restore_states(envs.clone_states([0]) * 4, range(4))
    assert len(np.unique(play(envs, some_actions(20, 1).repeat(4, axis=1))[-1][0], axis=0)) == 4


def test_a_step_in_two_halves_equals_a_step(playing):
    one, other = (famid.make_vec(num_envs=4, **SHORT, state=playing) for _ in range(2))
    one.reset(seed=1), other.reset(seed=1)
    for actions in some_actions(10, 4):
        one.send(actions)
        with pytest.raises(famid.FamidError, match=r"recv\(\) first"):
            one.step(actions)
        expected = other.step(actions)
        assert_same(one.recv(), expected)
    with pytest.raises(famid.FamidError, match=r"send\(\) first"):
        one.recv()


def test_go_explore_finds_a_high_score_that_its_movie_proves(client, rom, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr("sys.argv", ["go_explore.py", "--rounds", "16", "--movie", str(tmp_path / "best.fm2")])
    runpy.run_path(str(ROOT / "examples/go_explore.py"), run_name="__main__")
    score = int(capsys.readouterr().out.split()[-1].rstrip("."))
    verification = client.verify(tmp_path / "best.fm2", rom=rom)
    assert [warning["code"] for warning in verification.result()["warnings"]] == ["custom_start"]  # the default profile
    assert int.from_bytes(verification.read_memory()[0x10:0x12], "little") == score > 40  # Random play gets about 10.
