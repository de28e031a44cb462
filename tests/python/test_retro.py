"""famid.retro by itself. test_retro_parity.py compares it with stable-retro."""

import copy
import gzip
import os
import pickle
import zipfile

import famid
import famid.retro as retro
import gymnasium
import numpy as np
import pytest
from games import assert_same
from gymnasium.utils.env_checker import check_env
from integrations import DEMO_ROM, DEMO_SCENARIO, LUA, LUA_SCENARIO, write_integration

GAME = "Demo-Nes-v0"
QUIET = {"render_mode": None}
SHORT = DEMO_SCENARIO | {"done": {"variables": {"score": {"op": "greater-than", "reference": 0}}}}


@pytest.fixture(autouse=True)
def folder(tmp_path, playing):
    made = write_integration(tmp_path / "games", GAME, state=playing, lua=LUA_SCENARIO, short=SHORT)
    retro.data.add_custom_integration(tmp_path / "games")
    yield made
    retro.data.Integrations.clear_custom_paths()
    retro.data.DefaultIntegrations.reset()


def actions_for(space, count):
    space.seed(0)
    return [space.sample() for _ in range(count)]


def test_it_has_stable_retros_spaces_and_passes_gymnasiums_checks():
    expected = {
        retro.Actions.ALL: gymnasium.spaces.MultiBinary(9),
        retro.Actions.FILTERED: gymnasium.spaces.MultiBinary(9),
        retro.Actions.DISCRETE: gymnasium.spaces.Discrete(36),
        retro.Actions.MULTI_DISCRETE: gymnasium.spaces.MultiDiscrete([3, 3, 4]),
    }
    for kind, space in expected.items():
        with retro.make(GAME, use_restricted_actions=kind, **QUIET) as env:
            assert env.action_space == space and env.observation_space.shape == (224, 240, 3)
    with retro.make(GAME, obs_type=retro.Observations.RAM, **QUIET) as env:
        assert env.observation_space.shape == (10240,)
        assert env.get_action_meaning([1, 1, 1, 1, 1, 1, 0, 1, 1]) == ["B", "RIGHT", "A"]
        check_env(env, skip_render_check=True)


def test_a_rom_is_found_by_its_hash_in_a_folder_that_is_named(folder, tmp_path, monkeypatch):
    (folder / "rom.nes").unlink()
    with pytest.raises(FileNotFoundError, match=r"Game not found.*FAMID_ROMS"):
        retro.make(GAME)
    with pytest.raises(FileNotFoundError, match="no such integration"):
        retro.make("Other-Nes")
    roms = tmp_path / "roms"
    (roms / "more").mkdir(parents=True)
    (roms / "another.nes").write_bytes(DEMO_ROM[:-1] + b"?")
    (roms / "broken.zip").write_bytes(b"PK")
    with zipfile.ZipFile(roms / "more" / "Demo (World).ZIP", "w") as archive:
        archive.writestr("Demo (World).NES", DEMO_ROM)
    retro.make(GAME, roms=roms, **QUIET).close()
    monkeypatch.setenv("FAMID_ROMS", str(roms))
    assert retro.data.get_romfile_path(GAME).endswith(".ZIP")
    assert GAME in retro.data.list_games() and retro.data.list_states(GAME) == ["Level1"]
    assert retro.data.list_scenarios(GAME) == ["lua", "scenario", "short"]


def test_what_is_missing_or_wrong_is_named(folder):
    with pytest.raises(FileNotFoundError, match=r"Level9\.state"):
        retro.make(GAME, "Level9")
    with pytest.raises(TypeError, match="frameskip"):
        retro.make(GAME, frameskip=4)
    (folder / "script.lua").write_text("\nfunction reward() return data.lifes end function done() end")
    with pytest.raises(famid.FamidError, match=r"script\.lua:2:.*lifes"):
        retro.make(GAME, scenario="lua")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_script_may_be_saved_in_any_usual_way_and_also_serves_famid_make(folder, encoding):
    def first_rewards():
        with famid.make(folder, scenario=folder / "lua.json") as env:
            env.reset(seed=0)
            return [env.step(0)[1] for _ in range(5)]

    clean = first_rewards()
    (folder / "script.lua").write_bytes(("-- Zoë\n" + LUA).replace("\n", "\r\n").encode(encoding))
    assert first_rewards() == clean and all(clean)


def test_a_state_has_the_scripts_variables_and_can_be_kept_as_a_state_file(folder):
    with retro.make(GAME, scenario="lua", **QUIET) as env:
        env.reset()
        actions = actions_for(env.action_space, 60)
        for action in actions[:30]:
            env.step(action)
        state, screen = env.em.get_state(), env.get_screen()
        future = tuple(env.step(action) for action in actions[30:])
        env.em.set_state(state)
        assert_same(env.get_screen(), screen)
        assert_same(tuple(env.step(action) for action in actions[30:]), future)
        (folder / "Later.state").write_bytes(gzip.compress(state))
        env.load_state("Later")
        env.reset()
        with famid.make(folder, state="Later", noop_max=1, observation="ram") as plain:
            assert_same(env.get_ram()[:2048], plain.reset()[0])


def test_a_recording_plays_back_as_it_was_played(tmp_path):
    with retro.make(GAME, record=tmp_path, players=2, use_restricted_actions=retro.Actions.ALL, **QUIET) as env:
        env.reset()
        played = tuple(env.step(action) for action in actions_for(env.action_space, 40))
        env.reset()
    assert sorted(file.name for file in tmp_path.glob("*.bk2")) == [f"{GAME}-Level1-00000{n}.bk2" for n in (0, 1)]
    movie = retro.Movie(tmp_path / f"{GAME}-Level1-000000.bk2")
    movie.step()
    with retro.make(
        movie.get_game(), None, players=movie.players, use_restricted_actions=retro.Actions.ALL, **QUIET
    ) as env:
        env.initial_state = movie.get_state()
        env.reset()
        replayed = []
        while movie.step():
            replayed.append(env.step([movie.get_key(i, p) for p in range(movie.players) for i in range(9)]))
    assert_same(tuple(replayed), played)


@pytest.mark.parametrize(
    "arguments",
    [
        {"scenario": "short"},
        {"scenario": "short", "autoreset_mode": gymnasium.vector.AutoresetMode.SAME_STEP},
        {"use_restricted_actions": retro.Actions.DISCRETE, "players": 2, "obs_type": retro.Observations.RAM},
        {"use_restricted_actions": retro.Actions.MULTI_DISCRETE, "state": retro.State.NONE},
    ],
)
def test_make_vec_gives_what_as_many_single_environments_give(arguments):
    single = {name: value for name, value in arguments.items() if name != "autoreset_mode"}
    mode = arguments.get("autoreset_mode", gymnasium.vector.AutoresetMode.NEXT_STEP)
    theirs = gymnasium.vector.SyncVectorEnv([lambda: retro.make(GAME, **single, **QUIET)] * 3, autoreset_mode=mode)
    ours = retro.make_vec(GAME, 3, **arguments)
    assert (ours.action_space, ours.observation_space) == (theirs.action_space, theirs.observation_space)
    assert_same(ours.reset(seed=0), theirs.reset(seed=0))
    endings = 0
    for actions in actions_for(ours.action_space, 160 if "scenario" in arguments else 20):
        step = ours.step(actions)
        assert_same(step, theirs.step(actions))
        endings += step[2].sum()
    assert endings or "scenario" not in arguments
    ours.close()
    theirs.close()


def test_make_vec_takes_famids_settings_and_several_states(folder, client, rom):
    with client.create_instance(rom) as instance:
        (folder / "Title.state").write_bytes(instance.save_state())
    gray = {"kind": "gray", "width": 84, "height": 84, "stack": 4}
    envs = retro.make_vec(GAME, 16, ["Level1", "Title"], scenario="lua", frame_skip=4, observation=gray)
    assert envs.reset(seed=0)[0].shape == (16, 4, 84, 84)
    envs.send(envs.action_space.sample())
    assert set(envs.recv()[4]["start"]) == {0, 1}
    envs.close()


def test_an_environment_can_be_pickled_and_used_after_a_fork():
    with retro.make(GAME, **QUIET) as env:
        first = env.reset()[0]
        for twin in (pickle.loads(pickle.dumps(env)), copy.deepcopy(env)):
            assert_same(twin.reset()[0], first)
        child = os.fork()
        if not child:
            os._exit(int(not np.array_equal(env.reset()[0], first) or env.step([0] * 9)[2]))
        assert os.waitpid(child, 0)[1] == 0
        assert_same(env.get_screen(), first)


def test_sound_begins_with_the_first_call_and_the_game_goes_on_unchanged():
    with retro.make(GAME, scenario="lua", **QUIET) as env, retro.make(GAME, scenario="lua", **QUIET) as silent:
        assert_same(env.reset(), silent.reset())
        loudest = 0
        for action in actions_for(env.action_space, 30):
            assert_same(env.step(action), silent.step(action))
            samples = env.em.get_audio()
            loudest = max(loudest, samples.max())
        assert abs(len(samples) - env.em.get_audio_rate() / env.em.get_screen_rate()) < 3 and loudest > 100


def test_the_default_render_mode_opens_a_window_or_says_why_not(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"):
        monkeypatch.delenv(name, raising=False)
    with retro.make(GAME) as env, pytest.warns(UserWarning, match="render_mode=None"):
        env.reset()
    pygame = pytest.importorskip("pygame")
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    with retro.make(GAME) as env:
        screen = env.reset()[0]
        assert_same(pygame.surfarray.array3d(pygame.display.get_surface())[::2, ::2].swapaxes(0, 1), screen)
