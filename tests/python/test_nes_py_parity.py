"""One program, on nes-py and on famid. Python 3.13 and later get nes-py 9, and earlier ones nes-py 8."""

import json
from pathlib import Path

import numpy as np
import pytest
from harness import corpus
from nes_py_games import adder, adder_rom, installed_nes_py, night_owl

pytest.importorskip("nes_py")
NES_PY = installed_nes_py()
SIDES = NES_PY.theirs, NES_PY.ours
MOVES = [["NOOP"], ["right"], ["left", "B"], ["up"], ["down", "A", "select"]]


@pytest.fixture
def adders(tmp_path):
    (tmp_path / "adder.nes").write_bytes(adder_rom())
    envs = [adder(side.NESEnv)(tmp_path / "adder.nes") for side in SIDES]
    yield envs
    for env in envs:
        env.close()


def assert_same(theirs, ours):
    assert type(ours) is type(theirs)
    if isinstance(theirs, tuple):
        for pair in zip(theirs, ours, strict=True):
            assert_same(*pair)
    else:
        assert np.array_equal(ours, theirs)


def test_the_classes_describe_themselves_alike(adders):
    for name in ("observation_space", "action_space", "metadata", "reward_range"):
        assert getattr(NES_PY.ours.NESEnv, name) == getattr(NES_PY.theirs.NESEnv, name)
    assert {name for name in dir(adders[0]) if not name.startswith("_")} <= set(dir(adders[1]))
    joypads = [side.wrappers.JoypadSpace(env, MOVES) for side, env in zip(SIDES, adders, strict=True)]
    for theirs, ours in (adders, joypads):
        assert ours.action_space == theirs.action_space
        assert ours.get_keys_to_action() == theirs.get_keys_to_action()
        assert ours.get_action_meanings() == theirs.get_action_meanings()
    assert joypads[1].buttons() == joypads[0].buttons()


def test_a_subclass_gives_the_same_results_ram_and_all_64_colours(adders):
    theirs, ours = (side.wrappers.JoypadSpace(env, MOVES) for side, env in zip(SIDES, adders, strict=True))
    random, colours = np.random.default_rng(0), set()
    for _ in range(2):
        assert_same(theirs.reset(), ours.reset())
        while not adders[0].done:
            action = random.integers(len(MOVES))
            assert_same(theirs.step(action), ours.step(action))
            assert_same(*(np.delete(env.ram, np.s_[0x100:0x200]) for env in adders))
            colours.add(adders[1].screen[0, 0].tobytes())
    assert adders[1].calls == adders[0].calls
    assert len(colours) == 55  # ten of the 64 are black


@pytest.mark.skipif(NES_PY.is_old, reason="nes-py 9 needs Python 3.13")
def test_version_9s_helpers_give_the_same(adders):
    specs = [0x300, (0x300, 4), *((0x310, 4, name) for name in ("big", "bcd")), (0x310, 9, "digits")]
    for env in adders:
        env.reset()
        env.ram[0x310:0x319] = range(247, 256)
        snapshot = [env.step(1) and env.dump_state() for _ in range(20)][10]
        env.load_state(snapshot)
    assert_same(*(env.ram_values(specs) for env in adders))
    for mode in ("rgb_array", "rgb_array_contiguous", "grayscale"):
        assert_same(*(env.observation(mode) for env in adders))


def test_the_demo_game_answers_to_the_same_moves():
    """Its stars and bats are random, from the frame on which it starts, so only the owl is compared."""
    paths = []
    for side in SIDES:
        env = side.wrappers.JoypadSpace(night_owl(side.NESEnv)(), MOVES)
        env.reset()
        infos = [[env.step(action)[-1] for _ in range(6)] and env.step(0)[-1] for action in (1, 3, 2, 4, 4, 1)]
        paths.append([(info["x"], info["y"], info["lives"]) for info in infos])
        env.close()
    assert paths[1] == paths[0]
    assert paths[1] == [(76, 104, 2), (76, 92, 2), (64, 92, 2), (64, 104, 2), (64, 116, 2), (76, 116, 2)]


def test_a_homebrew_game_gives_the_same_pictures_within_a_frame():
    """The game starts up a frame sooner on nes-py, and its opening animation stays that far ahead.

    The top row is left out: nes-py shows there the sprites of the bottom row, and the hardware shows none.
    """
    inputs = json.loads((Path(__file__).parents[1] / "games/superuwol.json").read_text())["inputs"][:400]
    runs = []
    for side in SIDES:
        env = side.NESEnv(str(corpus("nes-games/superuwol.nes")))
        env.reset()
        runs.append([hash(env.step(action)[0][1:].tobytes()) for action in inputs])
        env.close()
    theirs, ours = runs
    assert ours[31:121] == theirs[30:120]
    assert ours[130:] == theirs[130:]
    assert len(set(ours[130:])) > 10
