"""Zappers, paddles and Power Pads in environments' action spaces."""

import famid
import numpy as np
import pytest
from gymnasium import spaces
from gymnasium.utils.env_checker import check_env
from harness import nrom

# At each vblank: strobes, and stores eight reads of $4016 at $10 and eight of $4017 at $20.
READER = nrom(
    bytes.fromhex("a980 8d0020 4c0580"),
    bytes.fromhex("a901 8d1640 4a 8d1640 a200 ad1640 9510 ad1740 9520 e8 e008 d0f1 40"),
)
SETTINGS = {"observation": "ram", "frame_skip": 4}


def line(ram, port, bit):
    """The eight bits that a data line gave."""
    return [int(byte) >> bit & 1 for byte in ram[0x10 * port : 0x10 * port + 8]]


def position(ram):
    return int("".join(str(1 - bit) for bit in line(ram, 2, 4)), 2)


@pytest.mark.parametrize(
    ("devices", "sizes"),
    [
        ({"port2": "zapper"}, [256, 256, 240, 2]),
        ({"port1": "zapper", "expansion": "paddle"}, [256, 256, 2, 256, 240, 2]),
        ({"port1": "power_pad", "port2": "power_pad"}, [256] + [2] * 24),
    ],
)
def test_each_device_adds_parts_to_the_default_action_space(devices, sizes):
    with famid.make(READER, devices=devices, **SETTINGS) as env:
        assert env.action_space == spaces.MultiDiscrete(sizes)
        check_env(env.unwrapped, skip_render_check=True)


def test_each_console_gets_its_own_paddle_position():
    envs = famid.make_vec(READER, num_envs=3, devices={"port2": "paddle"}, **SETTINGS)
    envs.reset()
    rams = envs.step(np.array([[1, 90, 0], [0, 164, 1], [0, 240, 0]]))[0]
    assert [(line(ram, 1, 0)[0], position(ram), line(ram, 2, 3)[0]) for ram in rams] == [
        (1, 90, 0),
        (0, 164, 1),
        (0, 240, 0),
    ]
    with pytest.raises(famid.FamidError, match=r"actions\[1\].paddle.button"):
        envs.step([[0, 0, 0], [0, 0, 2], [0, 0, 0]])
    envs.close()


def test_listed_actions_may_be_objects_and_survive_a_state():
    actions = [0, {"buttons": 1, "paddle": {"position": 200, "button": True}}]
    with famid.make(READER, devices={"port2": "paddle"}, actions=actions, sticky=0.1, **SETTINGS) as env:
        assert env.action_space == spaces.Discrete(2)
        assert env.get_action_meanings() == ["NOOP", 'A+paddle={"position": 200, "button": true}']
        env.reset(seed=1)
        env.step(1)
        assert position(env.step(1)[0]) == 200
        state = env.save_state()
        after = env.step(0)[0]
        env.load_state(state)
        assert np.array_equal(env.step(0)[0], after)


def test_buttons_combine_the_sensors_of_a_power_pad():
    buttons = [["A"], {"power_pad": [2]}, {"power_pad": [5]}, {"power_pad": [4]}]
    with famid.make(READER, devices={"port2": "power_pad"}, buttons=buttons, **SETTINGS) as env:
        env.reset()
        ram = env.step([1, 1, 1, 0])[0]
        assert (line(ram, 1, 0)[0], line(ram, 2, 3), line(ram, 2, 4)[0]) == (1, [1, 0, 1, 0, 0, 0, 0, 0], 0)


def test_each_player_pulls_the_trigger_in_their_own_port():
    guns, actions = {"port1": "zapper", "port2": "zapper"}, [0, {"zapper": {"trigger": True}}]
    with famid.make(READER, devices=guns, players=2, actions=actions, **SETTINGS) as env:
        env.reset()
        for pulled in ([0, 1], [1, 0], [1, 1]):
            ram = env.step(pulled)[0]
            assert [line(ram, port, 4)[0] for port in (1, 2)] == pulled


def test_four_players_can_use_the_expansion_port():
    with famid.make(READER, devices={"expansion": "pad"}, players=4, **SETTINGS) as env:
        env.reset()
        ram = env.step([1, 2, 4, 8])[0]
        assert [line(ram, port, bit).index(1) for bit in (0, 1) for port in (1, 2)] == [0, 1, 2, 3]
        assert env.backend.description["devices"]["port1"] == "pad"


def test_an_action_for_a_device_that_is_not_there_is_refused():
    shot = {"zapper": {"trigger": True}}
    with pytest.raises(famid.FamidError, match="no zapper"):
        famid.make(READER, actions=[0, shot])
    with famid.make(READER) as env, pytest.raises(famid.FamidError, match="no zapper"):
        env.reset()
        env.step(shot)
