"""One program on stable-retro and on famid.retro. `scripts/test --all` installs stable-retro, and plays every game."""

import gc
import json
import os
import sys
import zipfile
import zlib
from pathlib import Path

import famid.retro
import mapper_probes
import numpy as np
import pytest
from games import assert_same
from harness import ROOT, corpus
from integrations import DEMO_DATA, DEMO_ROM, DEMO_SCENARIO, LUA_SCENARIO, write_integration

stable_retro = pytest.importorskip("stable_retro")
sys.path.insert(0, str(ROOT / "tests/fceux"))

from oracle import script  # noqa: E402

GAME, STACK = "Game-Nes-v0", slice(0x100, 0x200)


@pytest.fixture(autouse=True)
def root(tmp_path):
    for retro in (stable_retro, famid.retro):
        retro.data.Integrations.add_custom_path(str(tmp_path))
    yield tmp_path
    for retro in (stable_retro, famid.retro):
        retro.data.Integrations.clear_custom_paths()


def buttons(pad):
    return np.array([pad >> bit & 1 for bit in (1, 8, 2, 3, 4, 5, 6, 7, 0)], np.uint8)


def their_state(root, rom, pads):
    gc.collect()  # a process can have only one of its emulators
    (root / "rom.nes").write_bytes(rom)
    emulator = stable_retro.RetroEmulator(str(root / "rom.nes"))
    for pad in pads:
        emulator.set_button_mask(buttons(pad))
        emulator.step()
    return emulator.get_state()


def on_both(program, game=GAME, **arguments):
    """What `program(env, retro)` gives on each. An argument that is a function is given the module."""
    results = []
    for retro in (famid.retro, stable_retro):
        chosen = {name: value(retro) if callable(value) else value for name, value in arguments.items()}
        env = retro.make(game, inttype=retro.data.Integrations.CUSTOM_ONLY, render_mode="rgb_array", **chosen)
        try:
            results.append(program(env, retro))
        finally:
            env.close()
    return results


def ram_of(env):
    return np.delete(env.get_ram(), STACK)


def play(env, retro, steps=170):
    env.action_space.seed(1)
    seen = [env.action_space, env.observation_space.shape, env.button_combos, env.statename, env.buttons]
    for _ in range(2):
        seen.append(env.reset())
        before = env.data.total_reward()
        for _ in range(steps):
            action = env.action_space.sample()
            seen += [env.get_action_meaning(action), env.step(action), ram_of(env), env.data.total_reward() - before]
    return seen


def assert_same_trace(ours, theirs):
    assert len(ours) == len(theirs)
    for index, (one, other) in enumerate(zip(ours, theirs, strict=True)):
        if isinstance(one, float):
            assert one == pytest.approx(other, rel=1e-5), index
        elif isinstance(one, tuple) and isinstance(one[0], np.ndarray):
            assert np.array_equal(one[0], other[0]) and one[1:] == other[1:], index
        elif isinstance(one, np.ndarray):
            assert np.array_equal(one, other), index
        else:
            assert one == other, index


@pytest.fixture
def demo(root):
    rules = {
        "lua": LUA_SCENARIO,
        "custom": {
            "rewards": [
                DEMO_SCENARIO["reward"],
                {"variables": {"level": {"measurement": "absolute", "reward": 0.1}}, "time": {"reward": -0.25}},
            ],
            "crop": [16, 24, 100, 0],
            "actions": [[[], ["A", "B"], ["START"]], [[], ["LEFT"], ["RIGHT"]], [["UP"]]],
        },
    }
    data = {"info": DEMO_DATA["info"] | {"nowhere": {"address": 0x900, "type": "|u1"}}}
    return write_integration(root, GAME, state=their_state(root, DEMO_ROM, [0] * 260), data=data, **rules)


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"scenario": "lua"},
        {"use_restricted_actions": lambda retro: retro.Actions.ALL, "players": 2},
        {"use_restricted_actions": lambda retro: retro.Actions.DISCRETE, "players": 2, "scenario": "custom"},
        {"use_restricted_actions": lambda retro: retro.Actions.MULTI_DISCRETE, "scenario": "custom"},
        {"scenario": "custom", "state": "Level1.state"},
    ],
)
def test_spaces_pixels_rewards_infos_and_endings_are_equal(demo, arguments):
    assert_same_trace(*on_both(play, **arguments))


def test_from_power_on_they_are_equal_too_and_a_reset_plays_on(demo):
    def program(env, retro):
        return [item[: 2048 - 256] if isinstance(item, np.ndarray) else item for item in play(env, retro)]

    assert_same_trace(*on_both(program, state=lambda retro: retro.State.NONE))  # its cartridge RAM starts as garbage


def test_em_and_data_behave_alike(demo):
    def program(env, retro):
        em, data, idle = env.em, env.data, [0] * 18
        env.multi_rewards = True
        env.reset()
        seen = [env.step(idle), data.lookup_value("lives"), data.crop_info(), data.filter_action(0x1FF)]
        state = em.get_state()
        data.set_value("score", 500)
        data.set_value("mine", 2.5)
        seen += [data["score"], data["mine"], data.lookup_all(), env.step(idle), env.step(idle)]
        em.set_state(state)
        seen += [data.lookup_all(), env.step(idle)]
        em.set_button_mask(buttons(0x81), 0)
        for _ in range(120):
            em.step()
        data.update_ram()
        seen += [em.get_screen(), env.get_screen(), data.current_reward(), data.current_reward(1), data.is_done()]
        data.reset()
        data.update_ram()
        seen += [data.lookup_all(), env.step(idle), env.render(), em.get_resolution(), list(data.memory.blocks)]
        data.set_variable("low", {"address": 0x6001, "type": ">n3"})
        data.remove_variable("game_over")
        data["low"] = 4321
        return [*seen, env.step(idle), data.list_variables(), "low" in data.vars, ram_of(env)]

    assert_same_trace(*on_both(program, scenario="custom", players=2))


def test_every_type_is_read_and_written_alike_from_python_and_from_lua(root):
    types = [
        order + kind + str(width) for order in ("<", ">", "><", "<>", "=") for kind in "uidn" for width in range(1, 7)
    ]
    data = {"info": {f"v{i}": {"address": 0x6000 + 8 * i, "type": kind} for i, kind in enumerate(types)}}
    folder = write_integration(root, GAME, DEMO_ROM, their_state(root, DEMO_ROM, [0]), data, LUA_SCENARIO)
    (folder / "script.lua").write_text(
        f"function reward() for i = 0, {len(types) - 1} do data['v' .. i] = 98765432101 - i end end function done() end"
    )

    def program(env, retro):
        env.reset()
        seen, memory = [env.step([0] * 9), ram_of(env)], env.data.memory
        for i, kind in enumerate(types):
            memory.assign(0x7000 + 8 * i, kind, 12345678987 * (-1 if "i" in kind else 1))
        return [*seen, ram_of(env), [memory.extract(0x7001 + 8 * i, kind) for i, kind in enumerate(types)]]

    assert_same_trace(*on_both(program))


def test_their_movies_are_the_same_files(demo, root):
    def program(env, retro):
        folder = root / retro.__name__
        folder.mkdir()
        env.auto_record(str(folder))
        play(env, retro, 20)
        env.stop_record()
        archives = {file.name: zipfile.ZipFile(file) for file in folder.iterdir()}
        return {name: {entry: one.read(entry) for entry in one.namelist()} for name, one in archives.items()}

    ours, theirs = on_both(program, players=2)
    assert ours == theirs and len(ours) == 2


@pytest.mark.parametrize("mapper", sorted(mapper_probes.WRITES.keys() - {5}))
def test_an_observation_of_ram_has_the_same_size_and_cartridge_ram(root, mapper):
    rom = mapper_probes.rom(mapper)
    write_integration(
        root,
        GAME,
        rom[:7] + bytes([rom[7] | 8, 0, 0, 0, 0 if rom[5] else 7]) + rom[12:],
        their_state(root, rom, [0] * 9),
    )
    ours, theirs = on_both(lambda env, retro: env.reset()[0], obs_type=lambda retro: retro.Observations.RAM)
    assert_same(ours[2048:], theirs[2048:])


def test_every_nes_integration_loads_and_judges_a_frame(root):
    """The demo game stands in for each ROM."""
    folders = [
        folder
        for folder in sorted(Path(famid.retro.data.path()).glob("stable/*-Nes*"))
        if (folder / "data.json").exists()
    ]
    assert [folder.name for folder in folders] == famid.retro.data.list_games() and len(folders) >= 298
    write_integration(root, GAME)
    for folder in folders:
        assert famid.retro.data.list_states(folder.name)
        for scenario in famid.retro.data.list_scenarios(folder.name):
            files = {"info": folder / "data.json", "scenario": folder / f"{scenario}.json"}
            with famid.retro.make(GAME, inttype=famid.retro.data.Integrations.CUSTOM, render_mode=None, **files) as env:
                env.reset()
                assert (
                    env.step(env.action_space.sample())[4].keys()
                    <= json.loads(files["info"].read_text())["info"].keys()
                )


def test_their_own_lua_scripts_give_the_same_rewards(root):
    """The scripts see random numbers in their variables."""
    write_integration(root, GAME, state=their_state(root, DEMO_ROM, [0]))
    scripts = {path.read_text(): path.parent for path in Path(famid.retro.data.path()).glob("stable/*-Nes*/*.lua")}
    assert len(scripts) >= 6

    def program(env, retro):
        env.reset()
        chance, seen = np.random.default_rng(0), []
        for _ in range(30):
            for name in sorted(env.data.list_variables()):
                env.data.set_value(name, int(chance.integers(10)))
            env.data.update_ram()
            seen.append((env.data.current_reward(), env.data.is_done(), env.data.lookup_all()))
        return seen

    varied = 0
    for folder in scripts.values():
        ours, theirs = on_both(program, info=str(folder / "data.json"), scenario=str(folder / "scenario.json"))
        assert ours == theirs, folder.name
        varied += len({reward for reward, _, _ in ours}) > 1
    assert varied >= 5


FEW_GAMES = ["dabg", "driar", "obstacletrek", "spaceymcracey", "indivisibleonnes"]
# FCEUmm plugs in a Four Score when it recognises these two, and famid recognises no game.
NEED_FOUR_SCORE = {"kyff", "superpakpak"}


def corpus_games():
    for file in sorted(corpus("nes-games").glob("*.nes")):
        header = file.read_bytes()[:16]
        if header[6] >> 4 | header[7] & 0xF0 in (0, 1, 2, 3, 4, 66) and (
            os.environ.get("FAMID_TEST_ALL") or file.stem in FEW_GAMES
        ):
            yield file


def test_corpus_games_play_alike_for_600_frames_from_a_state_in_mid_game(root):
    pads = script(1, 1500)
    data = {"info": {f"at{address}": {"address": address, "type": "<u2"} for address in range(0, 256, 16)}}
    scenario = {"reward": {"variables": {name: {"reward": 1, "penalty": 2} for name in data["info"]}}}

    def program(env, retro):
        env.reset()
        steps = ((env.step(buttons(pad)), ram_of(env)) for pad in pads[900:])
        return [(zlib.crc32(ram), step[1], zlib.crc32(step[0])) for step, ram in steps]

    differing, played = {}, 0
    for file in corpus_games():
        rom = file.read_bytes()
        write_integration(root, file.stem, rom, their_state(root, rom, pads[:900]), data, scenario)
        ours, theirs = np.array(on_both(program, file.stem, use_restricted_actions=lambda retro: retro.Actions.ALL))
        played += 1
        if (ours != theirs).any():
            differing[file.stem] = dict(
                zip(("RAM", "rewards", "pixels"), (ours != theirs).sum(axis=0).tolist(), strict=True)
            )
        if file.stem in NEED_FOUR_SCORE:
            arguments = {"use_restricted_actions": famid.retro.Actions.ALL, "render_mode": None, "four_score": True}
            with famid.retro.make(file.stem, inttype=famid.retro.data.Integrations.CUSTOM, **arguments) as env:
                assert np.array_equal(program(env, famid.retro), theirs), file.stem
    print(f"{played - len(differing)} of {played} games are equal. Frames that differ: {differing}")
    assert played and len(differing) <= (3 if played >= 78 else 0), differing
