"""Variables, rewards and endings against stable-retro itself. `scripts/test --all` installs it."""

import json
from pathlib import Path

import famid
import numpy as np
import pytest
from harness import corpus

retro = pytest.importorskip("stable_retro")

ORDERS = ["<", ">", "=", "|", "><", "<>", ">=", "<="]
OPERATIONS = ["equal", "negative-equal", "not-equal", "less-than", "greater-than", "less-or-equal", "greater-or-equal"]
OPERATIONS += ["nonzero", "zero", "negative", "positive", "sign"]
INTEGRATIONS = sorted(path.parent for path in Path(retro.data.path()).glob("*/*-Nes*/data.json"))


def pairs():
    """Each data.json that the package has for the NES, with each of its scenarios or none."""
    for folder in INTEGRATIONS:
        scenarios = [path for path in folder.glob("*.json") if path.name not in ("data.json", "metadata.json")]
        yield from ((folder / "data.json", scenario) for scenario in scenarios or [None])


def uses_lua(scenario):
    return scenario is not None and '"script' in scenario.read_text()


class Judge:
    """stable-retro's own arithmetic, on memory that it is given."""

    def __init__(self, emulator, data, scenario):
        self.game = retro.data.GameData()
        emulator.configure_data(self.game)
        assert self.game.load(str(data), scenario and str(scenario))
        self.game.reset()

    def see(self, ram):
        for address in range(0, len(ram), 4):
            self.game.memory.assign(address, "<u4", int.from_bytes(ram[address : address + 4], "little"))
        self.game.update_ram()
        return self.game.current_reward(), self.game.is_done(), self.game.lookup_all()


@pytest.fixture(scope="module")
def game():
    """A corpus game in play, the inputs that follow, and stable-retro's emulator as a home for its memory."""
    rom = corpus("nes-games/lala.nes")
    inputs = np.repeat(np.random.default_rng(0).choice([1, 2, 64, 65, 128, 129], 60), 8).tolist()
    client = famid.Client()
    with client.create_instance(client.upload_rom(rom)["id"]) as instance:
        instance.step(inputs=([0] * 60 + [8] * 4) * 8)
        state = instance.save_state()
    return rom, state, inputs, retro.RetroEmulator(str(rom))


def compare(game, data, scenario, frames):
    """Returns the rewards and endings, which both sides agree on."""
    rom, state, inputs, emulator = game
    judge = Judge(emulator, data, scenario)
    with famid.make(rom, state=state, observation="ram", data=data, scenario=scenario, actions=range(256)) as env:
        ram, info = env.reset()
        in_ram = [name for name, variable in json.loads(data.read_text())["info"].items() if variable["address"] < 2048]
        judge.see(ram)
        outcomes = []
        for action in inputs[:frames]:
            ram, reward, terminated, _, info = env.step(action)
            their_reward, their_ending, their_info = judge.see(ram)
            assert {name: info[name] for name in in_ram} == {name: their_info[name] for name in in_ram}
            if len(in_ram) == len(info):
                assert (reward, terminated) == (pytest.approx(their_reward, rel=1e-5, abs=1e-3), their_ending)
            outcomes.append((reward, terminated))
    return outcomes


def test_every_nes_file_loads(rom):
    loaded = 0
    for data, scenario in pairs():
        with famid.make(rom, data=data, scenario=scenario) as env:
            assert env.reset()[1].keys() == json.loads(data.read_text())["info"].keys()
        loaded += 1
    assert loaded >= 298


def test_every_nes_file_gives_stable_retros_results_on_a_corpus_games_ram(game):
    for data, scenario in pairs():
        if not uses_lua(scenario):
            compare(game, data, scenario, 8)


def test_random_types_rewards_and_nested_endings_give_stable_retros_results(game, tmp_path):
    rom, state, inputs, _ = game
    with famid.make(rom, state=state, observation="ram") as env:
        rams = np.array([env.step(action)[0] for action in inputs])
    lively = np.argsort((rams[1:] != rams[:-1]).sum(axis=0)[:2040])[-40:]
    random = np.random.default_rng(1)
    types = [f"{order}{kind}{width}" for order in ORDERS for kind in "uidn" for width in range(1, 9)]
    variables = {f"v{i}": {"address": int(random.choice(lively)), "type": type} for i, type in enumerate(types)}
    for name in list(variables)[::5]:
        variables[name]["mask"] = int(random.integers(1 << 20))
    (tmp_path / "data.json").write_text(json.dumps({"info": variables}))
    narrow = [name for name, variable in variables.items() if variable["type"].endswith("1")]

    def terms(count, **factors):
        choices = {"measurement": ["absolute", "delta"], "op": OPERATIONS, "reference": [-1, 0, 1, 5, 100], **factors}
        return {
            str(name): {key: random.choice(values).item() for key, values in choices.items() if random.random() < 0.7}
            for name in random.choice(narrow, count, replace=False)
        }

    def node(depth):
        nodes = {f"n{i}": node(depth - 1) for i in range(random.integers(3) if depth else 0)}
        return {"condition": str(random.choice(["any", "all"])), "variables": terms(random.integers(3)), "nodes": nodes}

    outcomes = []
    for _ in range(30):
        factors = {"reward": [-1.5, 0.1, 2.0], "penalty": [-0.5, 0.3, 3.0]}
        reward = {"variables": terms(4, **factors), "time": terms(1, **factors).popitem()[1]}
        (tmp_path / "scenario.json").write_text(json.dumps({"reward": reward, "done": node(2)}))
        outcomes += compare(game, tmp_path / "data.json", tmp_path / "scenario.json", 40)
    rewards, endings = zip(*outcomes, strict=True)
    assert len(set(rewards)) > 30 and 0.1 < np.mean(endings) < 0.9


@pytest.mark.parametrize(
    "actions",
    [
        [[["A"], [], ["B"]], [[], ["LEFT"], ["RIGHT"]], [[], ["UP"]]],
        [[[], ["A", "B"], ["B", "A"]], [[], ["UP"]], [["UP"]]],
    ],
    ids=["plain", "repeated"],
)
def test_a_scenarios_crop_and_actions_mean_what_they_do_in_stable_retro(game, tmp_path, actions):
    rom, _, _, emulator = game
    assert emulator.get_screen().shape == (224, 240, 3)
    scenario = {"crop": [16, 24, 100, 0], "actions": actions}
    (tmp_path / "scenario.json").write_text(json.dumps(scenario))
    env = famid.make(rom, scenario=scenario)
    assert env.backend.description["observation"]["crop"] == [24, 32, 100, 200]

    groups = Judge(emulator, famid.demo()["data"], tmp_path / "scenario.json").game.valid_actions()
    assert env.action_space.n == np.prod([len(group) for group in groups])
    buttons = retro.get_system_info("Nes")["buttons"]
    for action, meaning in enumerate(env.get_action_meanings()):
        pressed, rest = 0, action
        for group in groups:
            rest, choice = divmod(rest, len(group))
            pressed |= group[choice]
        assert set(meaning.upper().split("+")) == ({b for i, b in enumerate(buttons) if pressed >> i & 1} or {"NOOP"})
