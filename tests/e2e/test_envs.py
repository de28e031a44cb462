"""/v1/envs as any HTTP client meets it. tests/python holds its results against Gymnasium, OpenCV and stable-retro."""

import base64
import json
import struct
import zlib
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import DEMO, ROOT, eventually, nrom

DATA = json.loads((ROOT / "examples/demo/data.json").read_text())
BINARY = {"Accept": "application/x-safetensors"}
RAM = {"kind": "ram"}
RANDOM = {"count": 3, "frame_skip": 4, "sticky": 0.5, "noop_max": 20, "max_steps": 5, "data": DATA}


def create(api, rom, **fields):
    return "/v1/envs/" + api.post("/v1/envs", {"rom": rom, **fields}).ok(201)["id"]


def tensors(file):
    """Each tensor's type, shape and bytes. The format allows no gap between them."""
    (size,) = struct.unpack_from("<Q", file)
    header, data = json.loads(file[8 : 8 + size]), file[8 + size :]
    spans = sorted(tensor["data_offsets"] for tensor in header.values())
    assert [start for start, _ in spans] + [len(data)] == [0] + [end for _, end in spans] and size % 8 == 0
    return {name: (t["dtype"], t["shape"], data[slice(*t["data_offsets"])]) for name, t in header.items()}


def test_an_environment_is_made_listed_and_deleted(api, demo):
    reply = api.post("/v1/envs", {"rom": demo, "count": 2, "actions": [0, ["up", "A"]], "data": DATA})
    env, path = reply.ok(201), reply.headers["Location"]
    assert (env["actions"], env["shape"], env["variables"]) == ([0, 17], [2, 240, 256, 3], list(DATA["info"]))
    assert api.get(path).ok() == env and env in api.items("/v1/envs")
    api.delete(f"/v1/roms/{demo}").problem(409)
    api.delete(path).ok(204)
    api.post(f"{path}/step", {"actions": [0, 0]}).problem(404)


@pytest.mark.parametrize(
    ("observation", "shape"),
    [
        (RAM, [2048]),
        (RAM | {"stack": 1}, [1, 2048]),
        ({"kind": "gray", "width": 84, "height": 80, "stack": 4}, [4, 80, 84]),
        ({"kind": "gray", "crop": {"y": 8, "height": 224}}, [224, 256]),
        ({"crop": [16, 40, 100, 0], "width": 7}, [200, 7, 3]),
    ],
)
def test_json_and_safetensors_give_the_same_answer(api, demo, observation, shape):
    fields = RANDOM | {"observation": observation, "scenario": {"reward": {"time": {"reward": 0.1}}}}
    text, binary = (create(api, demo, autoreset="same_step", **fields) for _ in range(2))
    for route, body in [("reset", {"seed": 2**64 - 1})] + [("step", {"actions": [1, ["Up"], 0]})] * 5:
        answer = api.post(f"{text}/{route}", body).ok()
        expected = {"observation": ("U8", [3, *shape], base64.b64decode(answer["observation"]))}
        expected["reward"] = ("F32", [3], struct.pack("<3f", *answer["reward"]))
        expected |= {name: ("BOOL", [3], bytes(answer[name])) for name in ("terminated", "truncated", "jammed")}
        for group in {"info", "final_info"} & answer.keys():
            expected |= {f"{group}.{k}": ("I64", [3], struct.pack("<3q", *v)) for k, v in answer[group].items()}
        if route == "step":
            final = base64.b64decode(answer["final_observation"])
            expected["final_observation"] = ("U8", [sum(answer["truncated"]), *shape], final)
        assert answer["shape"] == [3, *shape]
        assert tensors(api.post(f"{binary}/{route}", body, BINARY).ok()) == expected
    assert answer["truncated"] == [True] * 3


@pytest.mark.parametrize(
    ("weight", "wanted"), [(";q=0", False), ("; q=0.00", False), (";q=0.01", True), (";q=1", True), (", a/b;q=0", True)]
)
def test_safetensors_are_not_sent_to_a_client_that_gives_them_no_weight(api, demo, weight, wanted):
    accept = {"Accept": f"{BINARY['Accept']}{weight}, application/json;q=0.001"}
    reply = api.post(create(api, demo, observation=RAM) + "/reset", None, accept)
    assert isinstance(reply.ok(), bytes) == wanted


def test_an_instance_loads_the_state_of_one_of_an_environments_consoles(api, demo):
    path, instance = create(api, demo, observation=RAM, **RANDOM), api.instance(demo)
    api.put(f"{instance}/state", api.get(f"{path}/state?index=2").ok()).ok()
    assert api.get(f"{instance}/memory/ram").ok() == api.get(f"{path}/memory/ram?index=2").ok()
    whole = api.get(f"{path}/state").ok()
    assert "of an environment with 3 consoles" in api.put(f"{instance}/state", whole).problem(422, "not_a_state")


def test_a_variables_name_stays_text(api, demo):
    name = 'é"\\\n}'
    path = create(api, demo, observation=RAM, data={"info": {name: {"address": 0xFFFC, "type": "<u2"}}})
    assert f"info.{name}" in tensors(api.post(f"{path}/reset", None, BINARY).ok())
    assert api.post(f"{path}/reset").ok()["info"][name][0] >= 0x8000


def test_variables_reach_the_cartridges_ram(api):
    rom = api.upload(nrom(bytes.fromhex("a912 8d0060 a934 8d0160 4c0a80"), flags6=2))
    path = create(api, rom, observation=RAM, data={"info": {"gold": {"address": 0x6000, "type": ">d2"}}})
    assert api.post(f"{path}/step", {"actions": [0]}).ok()["info"] == {"gold": [1234]}


@pytest.mark.parametrize(
    ("route", "body", "detail"),
    [
        ("step", {"actions": [0, 0]}, "actions must have 3 items, one for each console, not 2"),
        ("step", {"actions": [0, 1, 2]}, "actions[2] must be an integer from 0 to 1, not 2"),
        ("step", {"actions": [0, -1, 0]}, "actions[1]"),
        ("step", {"actions": [0, 0, 0.5]}, "actions[2]"),
        ("step", {"actions": [0, 0, ["A"]]}, "actions[2]"),
        ("step", {"actions": 0}, "actions must be a list"),
        ("step", {}, "actions is required"),
        ("reset", {"mask": [True]}, "mask must have 3 items"),
        ("reset", {"mask": [True, True, 1]}, "mask[2]"),
        ("reset", {"seed": [1, None, -1]}, "seed[2]"),
        ("reset", {"seed": 2**64}, "seed must be an integer"),
    ],
)
def test_a_refused_call_names_its_fault_and_moves_no_console(api, demo, route, body, detail):
    path = create(api, demo, actions=[0, 16], observation=RAM, **RANDOM)
    api.post(f"{path}/step", {"actions": [1, 1, 1]}).ok()
    before = api.get(f"{path}/state").ok()
    assert detail in api.post(f"{path}/{route}", body).problem(400)
    assert api.get(f"{path}/state").ok() == before


def variable(**fields):
    return {"data": {"info": {"x": {"address": 0, "type": "|u1", **fields}}}}


def scenario(**fields):
    return {"data": DATA, "scenario": fields}


@pytest.mark.parametrize(
    ("fields", "detail"),
    [
        ({"count": 0}, "count must be"),
        ({"actions": []}, "actions must have from 1"),
        ({"actions": [["Jump"]]}, "actions[0]"),
        ({"sticky": 1.5}, "sticky must be"),
        ({"observation": {"kind": "grey"}}, "observation.kind must be one of rgb, gray, ram"),
        ({"observation": RAM | {"width": 84}}, "observation.width is for pictures"),
        ({"observation": {"crop": [200, 0, 57, 240]}}, "observation.crop"),
        ({"observation": {"crop": [0, 0, 8]}}, "[x, y, width, height]"),
        (variable(type="<f4"), "data.info.x.type must be a byte order"),
        (variable(address=65535, type="<u2"), "data.info.x runs past"),
        (variable(adress=1), "data.info.x.adress"),
        (scenario(reward={"variables": {"scor": {"reward": 1}}}), "scenario.reward.variables.scor names a variable"),
        (scenario(done={"nodes": {"a": {"variables": {"lives": {"op": "=="}}}}}), "done.nodes.a.variables.lives.op"),
        (scenario(done={"condition": "both"}), "scenario.done.condition must be one of any, all"),
        (scenario(reward={"script": "lua:pay"}), "scenario.reward.script needs a Lua script"),
        (scenario(done={"script": "lua:over"}), "Lua"),
        (scenario(scripts=["script.lua"]), "Lua"),
        (scenario(rewards=[{"tim": {}}]), "scenario.rewards[0].tim"),
        (scenario(rewards=[{}, {"variables": {"score": {"reward": None}}}]), "rewards[1].variables.score.reward"),
        (scenario(rewards=[{}, None, {"variables": {"scor": {}}}]), "rewards[2].variables.scor names a variable"),
        (scenario(crops=[[0, 0, 8, 8], [0, 0, 8]]), "scenario.crops[1] must be four integers"),
    ],
)
def test_a_bad_setting_or_scenario_is_named(api, demo, fields, detail):
    assert detail in api.post("/v1/envs", {"rom": demo, **fields}).problem(400)


def test_only_the_first_players_reward_and_crop_count(api, demo):
    second = {"time": {"reward": 100}, "variables": {"lives": {"measurement": "absolute", "reward": 1000}}}
    rules = scenario(rewards=[{"time": {"reward": 2}}, second], crops=[[0, 0, 16, 8], [0, 0, 32, 32]])
    answer = api.post(create(api, demo, frame_skip=3, noop_max=1, **rules) + "/step", {"actions": [0]}).ok()
    assert (answer["reward"], answer["shape"]) == ([6], [1, 8, 16, 3])


def test_nested_endings_hold_by_any_and_all(api, demo):
    yes, no = {"op": "equal", "reference": 3}, {"op": "zero"}  # of the three lives

    def ends(done):
        path = create(api, demo, observation=RAM, noop_max=1, **scenario(done=done))
        return api.post(f"{path}/step", {"actions": [0]}).ok()["terminated"][0]

    def node(condition, *tests):
        return {"condition": condition, "nodes": {str(i): {"variables": {"lives": t}} for i, t in enumerate(tests)}}

    assert [ends(node(condition, no, yes)) for condition in ("any", "all")] == [True, False]
    assert ends({"condition": "all", "nodes": {"a": node("any", no, yes), "b": node("all", yes, yes)}})
    assert not ends({"nodes": {"a": node("all", no, yes), "b": node("any", no, no)}})


def test_a_masked_reset_leaves_the_other_consoles_as_they_were(api, demo):
    path = create(api, demo, observation=RAM, **RANDOM)
    api.post(f"{path}/step", {"actions": [0, 0, 0]}).ok()
    before = [api.get(f"{path}/state?index={i}").ok() for i in range(3)]
    api.post(f"{path}/reset", {"seed": 9, "mask": [False, True, False]}).ok()
    assert [api.get(f"{path}/state?index={i}").ok() == before[i] for i in range(3)] == [True, False, True]


def test_a_state_that_does_not_fit_is_refused_whole(api, demo):
    path = create(api, demo, observation=RAM, **RANDOM)
    state = api.get(f"{path}/state").ok()
    api.post(f"{path}/step", {"actions": [0, 0, 0]}).ok()
    before = api.get(f"{path}/state").ok()

    def other(rom=demo, **fields):
        return api.get(create(api, rom, **RANDOM | {"observation": RAM} | fields) + "/state").ok()

    def sealed(body):
        return body + struct.pack("<I", zlib.crc32(body))

    for file, status, detail in [
        (other(count=2), 409, "count of consoles is 2, not 3"),
        (other(region="pal"), 409, "another region"),
        (other(api.upload(nrom(b"\x02"))), 409, "ROM"),
        (state[:-1], 422, "checksum"),
        (sealed(state[:-9]), 422, "ends too early"),
        (sealed(state[:-4] + b"\0"), 422, "bytes follow"),
        (b"no state", 422, "does not begin with"),
    ]:
        assert detail in api.put(f"{path}/state", file).problem(status)
        assert api.get(f"{path}/state").ok() == before


@pytest.mark.parametrize("observation", [RAM, {"kind": "gray"}])
def test_watching_changes_no_result(api, demo, observation):
    watched, unwatched = (create(api, demo, observation=observation, max_pool=True, **RANDOM) for _ in range(2))
    for step in range(12):
        assert api.get(f"{watched}/screenshot?index={step % 3}").ok().startswith(b"\x89PNG")
        assert len(api.items(f"{watched}/consoles?limit=2")) == 3
        assert len(api.get(f"{watched}/memory/cpu?index=2&offset=0x2000&length=8").ok()) == 8
        body = {"actions": [step, 16, 32]}
        assert api.post(f"{watched}/step", body).ok() == api.post(f"{unwatched}/step", body).ok()
    assert "index must be an integer from 0 to 2" in api.get(f"{watched}/screenshot?index=3").problem(400)


@pytest.mark.threads
def test_learners_and_watchers_at_once_give_what_one_thread_gives(serve, tmp_path):
    def learn(daemon, seed):
        client = daemon.client()
        fields = RANDOM | {"count": 5, "observation": {"kind": "gray", "width": 20}, "autoreset": "same_step"}
        path = create(client, client.upload(DEMO.read_bytes()), record=True, **fields)
        answers = [client.post(f"{path}/reset", {"seed": seed}, BINARY).ok()]
        for step in range(8):
            answers.append(client.post(f"{path}/step", {"actions": [step] * 5}, BINARY).ok())
            for other in client.items("/v1/envs"):
                client.get(f"/v1/envs/{other['id']}/screenshot?format=raw")
        client.delete(path).ok()
        client.close()
        return answers

    one, many = serve("--threads", 1), serve("--threads", 3, data=tmp_path / "other")
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(learn, [many] * 3, range(3))) == [learn(one, seed) for seed in range(3)]


def test_a_watcher_sees_the_next_frame_of_a_console_that_draws_none(api, demo):
    path, instance = create(api, demo, observation=RAM, frame_skip=150), api.instance(demo)
    api.post(f"{path}/step", {"actions": [16]}).ok()
    api.post(f"{instance}/step", {"frames": 151, "input": 16}).ok()
    assert api.get(f"{path}/screenshot?format=raw").ok() == api.get(f"{instance}/screenshot?format=raw").ok()


@pytest.mark.parametrize(("autoreset", "episodes"), [("next_step", 2), ("same_step", 2), ("disabled", 1)])
def test_the_totals_count_steps_episodes_and_returns(api, demo, autoreset, episodes):
    fields = {"count": 2, "frame_skip": 3, "max_steps": 2, "scenario": {"reward": {"time": {"reward": 0.5}}}}
    path = create(api, demo, observation=RAM, autoreset=autoreset, **fields)
    assert api.get(path).ok()["mean_return"] is None
    for _ in range(5):
        api.post(f"{path}/step", {"actions": [0, 0]}).ok()
    env, console = api.get(path).ok(), api.items(f"{path}/consoles")[1]
    assert (env["steps"], env["episodes"], env["mean_return"]) == (10, 2 * episodes, 3)
    assert (console["episodes"], console["last_episode"]) == (episodes, {"steps": 2, "return": 3})


def test_the_frame_rate_shows_while_an_environment_is_stepped(api, demo):
    path = create(api, demo, observation=RAM)
    assert api.get(path).ok()["frames_per_second"] == 0
    eventually(lambda: api.post(f"{path}/step", {"actions": [0]}).ok() and api.get(path).ok()["frames_per_second"])


def test_a_recorded_episode_replays_to_the_same_ram(api, demo):
    path = create(api, demo, observation=RAM, record=True, **RANDOM | {"max_steps": 20})
    api.get(f"{path}/movie?index=1").problem(409, "no_episode")
    for step in range(20):
        answer = api.post(f"{path}/step", {"actions": [0, 16 << step % 4, 0]}).ok()
    api.post(f"{path}/step", {"actions": [0, 0, 0]}).ok()
    rows = [row.split("|")[2] for row in api.get(f"{path}/movie?index=1").ok().decode().splitlines() if row[0] == "|"]
    inputs = [sum(128 >> i for i, mark in enumerate(row) if mark not in ". ") for row in rows]
    replay = api.post(api.instance(demo) + "/step", {"inputs": inputs, "include": ["ram"]}).ok()
    assert base64.b64decode(replay["ram"]) == base64.b64decode(answer["observation"])[2048:4096]
    assert api.get(f"{path}/movie?index=1&format=bk2").ok().startswith(b"PK")


def test_an_episode_in_which_a_state_was_loaded_makes_no_movie(api, demo):
    path = create(api, demo, observation=RAM, record=True, max_steps=1)
    api.put(f"{path}/state", api.get(f"{path}/state").ok()).ok()
    api.post(f"{path}/step", {"actions": [0]}).ok()
    assert "a state was loaded" in api.get(f"{path}/movie").problem(409)


def test_there_is_no_movie_without_record(api, demo):
    api.get(create(api, demo) + "/movie").problem(409, "not_recording")


def test_consoles_count_against_the_limits_until_they_are_deleted(serve):
    daemon = serve("--max-instances", 10, "--max-memory", "64M")
    rom = daemon.upload(nrom(b"\x02"))
    path = create(daemon, rom, count=8)
    assert "--max-instances" in daemon.post("/v1/envs", {"rom": rom, "count": 3}).problem(429)
    huge = {"rom": rom, "observation": {"width": 1024, "height": 1024, "stack": 64}}
    assert "--max-memory" in daemon.post("/v1/envs", huge).problem(413)
    assert daemon.post(f"{path}/step", {"actions": [0] * 8}).ok()["jammed"] == [True] * 8
    daemon.delete(path).ok()
    create(daemon, rom, count=10)


def test_a_long_step_stops_when_its_environment_is_deleted(shared_daemon, api, demo):
    path = create(api, demo, count=2000, frame_skip=2000, observation=RAM)
    stepping = shared_daemon.client()
    stepping.send("POST", f"{path}/step", {"actions": [0] * 2000})
    assert api.get(path).ok()["steps"] == 0
    api.delete(path).ok(204)
    stepping.receive().problem(404)
    stepping.close()
