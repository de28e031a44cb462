"""famid.nes_py by itself. test_nes_py_parity.py runs it beside nes-py."""

import copy
import multiprocessing
import pickle

import famid
import gymnasium
import numpy as np
import pytest
from famid.nes_py import NESEnv
from famid.nes_py.wrappers import JoypadSpace
from gymnasium.utils.env_checker import check_env
from nes_py_games import BOOTS, COLOUR, FRAMES, PAD, SECOND_PAD, SUM, adder, adder_rom, night_owl


@pytest.fixture
def env(tmp_path):
    (tmp_path / "adder.nes").write_bytes(adder_rom())
    with adder(NESEnv)(tmp_path / "adder.nes") as env:
        env.reset()
        yield env


def test_a_step_calls_the_hooks_in_order_and_clips_the_reward(env):
    env.calls.clear()
    _, *outcome = env.step(3)
    assert outcome == [-60, False, False, {"sum": 10, "second": 0}]
    assert env.step(np.array([130]))[1:] == (12, False, False, {"sum": 140, "second": 10})
    assert env.reset()[1] == {"sum": 7, "second": 0}
    assert env.calls == 2 * ["reward", "done", "info", "did_step False"] + ["will_reset", "did_reset", "info"]


def test_the_arrays_are_live_and_what_a_step_returned_never_changes(env):
    total, screen = env.ram[SUM : SUM + 1], env.screen
    total[:], env.ram[COLOUR], env.controllers[1][0] = 100, 0x21, 9
    env._frame_advance(5)
    assert (total[0], env.ram[PAD], env.ram[SECOND_PAD], env.controllers[0][0]) == (105, 5, 9, 5)
    observation = env.step(0)[0]
    assert (screen == [0x3C, 0xBC, 0xFC]).all()
    for _ in range(9):
        env.step(0)
    assert (observation == [0x3C, 0xBC, 0xFC]).all()
    assert (screen != observation).any()


def test_any_number_of_reads_and_writes_costs_one_more_request(env, monkeypatch):
    for _ in range(3):
        env._frame_advance(0)
    transport, methods = env._env.backend._transport, []
    begin = transport.begin
    monkeypatch.setattr(transport, "begin", lambda method, *rest: methods.append(method) or begin(method, *rest))
    env._frame_advance(int(env.ram.sum()))
    assert methods == ["POST"]
    for address in range(0x400, 0x500):
        env.ram[address] = env.ram[SUM] | 1
    env._frame_advance(0)
    assert methods == ["POST", "PUT", "POST"]


def test_without_a_backup_a_reset_is_the_reset_button():
    with NESEnv(adder_rom()) as env:
        for boots in (1, 2, 3):
            env.reset()
            for _ in range(5):
                env.step(0)
            assert env.ram[BOOTS] == boots


def play(env):
    return [(env.step(action)[0][0, 0].tolist(), env.ram.tobytes()) for action in range(5)]


def test_a_snapshot_and_a_copy_carry_on_as_the_original_does(env):
    start = play(env)
    snapshot, twin = pickle.loads(pickle.dumps(env.dump_state())), copy.deepcopy(env)
    expected = play(env)
    assert play(twin) == expected
    env.load_state(snapshot)
    env.controllers[1][0] = env.ram[SUM]
    assert play(env) == expected
    twin.reset()
    twin.controllers[1][0] = 0
    assert play(twin) == start
    twin.close()


def test_a_forked_child_resets_to_the_backup_on_a_console_of_its_own(env):
    context = multiprocessing.get_context("fork")
    moved, results = context.Event(), context.Queue()
    child = context.Process(target=lambda: results.put(moved.wait() and env.reset() and play(env)))
    child.start()
    expected = play(env)
    moved.set()
    assert results.get(timeout=60) == expected
    child.join()
    env.step(0)
    assert env.ram[FRAMES] == 3 + 6


def test_a_subclass_plays_the_demo_game_to_its_end():
    with JoypadSpace(night_owl(NESEnv)(), [["NOOP"], ["up"], ["down", "A"]]) as env:
        assert env.get_action_meanings() == ["NOOP", "up", "down A"]
        assert env.get_keys_to_action() == {(): 0, (ord("w"),): 1, (ord("o"), ord("s")): 2}
        assert env.reset()[1] == {"score": 0, "lives": 2, "x": 64, "y": 104}
        assert env.step(1)[4]["y"] == 102
        rewards, terminated = [], False
        while not terminated and len(rewards) < 5000:
            _, reward, terminated, _, info = env.step(0)
            rewards.append(reward)
        assert (terminated, info["lives"], rewards.count(-15)) == (True, 0, 2)
        with pytest.raises(ValueError, match="call reset"):
            env.step(0)


@pytest.mark.filterwarnings("ignore:.*alternative render modes", "ignore:.*the `seed` function")
def test_gymnasium_accepts_it():
    with night_owl(NESEnv)() as env:
        check_env(env, skip_close_check=True)
    envs = gymnasium.vector.SyncVectorEnv([lambda: NESEnv(adder_rom(), "rgb_array")] * 2)
    envs.reset()
    assert envs.step(np.array([1, 2]))[0].shape == np.shape(envs.render()) == (2, 240, 256, 3)
    envs.close()


def test_numbers_and_grey_pictures_go_into_a_given_array(env):
    env.ram[0x200:0x204], env.ram[COLOUR] = (0x12, 0x34, 5, 6), 0x01
    specs = [0x200, (0x200, 2), (0x200, 2, "big"), (0x200, 2, "bcd"), dict(address=0x202, size=2, encoding="digits")]
    numbers, grey = np.zeros(5, np.uint32), np.zeros((240, 256), np.uint8)
    assert env.ram_values(specs, numbers) is numbers
    assert numbers.tolist() == [0x12, 0x3412, 0x1234, 1234, 56]
    env.step(0)
    env.step(0)
    assert env.observation("grayscale", grey) is grey
    assert (grey == 0xFC * 29 // 256).all()


def test_mistakes_are_named(env, tmp_path):
    for error, words, mistake in [
        (ValueError, "no ROM at", lambda: NESEnv(tmp_path / "missing.nes")),
        (famid.RefusedFileError, "", lambda: NESEnv(b"not a ROM")),
        (TypeError, "frame_skip", lambda: NESEnv(adder_rom(), frame_skip=4)),
        (NotImplementedError, "ansi", lambda: NESEnv(adder_rom(), "ansi")),
        (ValueError, "no backup", lambda: NESEnv(adder_rom())._restore()),
        (TypeError, "dump_state", lambda: env.load_state(b"")),
        (famid.ConflictError, "", lambda: night_owl(NESEnv)().load_state(env.dump_state())),
        (ValueError, "outside", lambda: env.ram_values([(0x7FF, 2)])),
    ]:
        with pytest.raises(error, match=words or None):
            mistake()
