"""/v1/envs over plain HTTP: starts, players, named observations, clones, and steps that are abandoned."""

import base64
import struct
import time

import pytest
from harness import eventually, nrom
from test_envs import BINARY, DATA, RAM, RANDOM, create, tensors, variable

ACTIONS = {"Content-Type": "application/vnd.famid.actions"}


def encoded(file):
    return base64.b64encode(file).decode()


def test_json_and_safetensors_agree_on_named_observations_players_and_ram(api, demo):
    observations = {"small": {"width": 3, "height": 3}, "sound": {"kind": "audio"}}
    fields = RANDOM | {"observations": observations, "players": 2, "buttons": [["Up"], ["A"]], "autoreset": "same_step"}
    fields["scenario"] = {"rewards": [{"time": {"reward": 1}}, {"time": {"reward": -1}}]}
    text, binary = (create(api, demo, **fields) for _ in range(2))
    shapes = api.get(text).ok()["shapes"]
    assert shapes == {"small": [3, 3, 3, 3], "sound": [3, 3200]}
    for _ in range(5):
        answer = api.post(f"{text}/step?ram=ram", {"actions": [[[1, 0], [True, True]], [0, 2], [3, [0, 0]]]}).ok()
        file = tensors(api.post(f"{binary}/step?ram=ram", struct.pack("<6q", 1, 3, 0, 2, 3, 0), BINARY | ACTIONS).ok())
        for name, kind in [("small", "U8"), ("sound", "I16")]:
            assert file[f"observation.{name}"] == (kind, shapes[name], base64.b64decode(answer["observations"][name]))
            assert file[f"final_observation.{name}"][2] == base64.b64decode(answer["final_observations"][name])
        assert file["reward"] == ("F32", [3, 2], struct.pack("<6f", *answer["reward"]))
        assert file["ram"][2] == base64.b64decode(answer["ram"]) == api.get(f"{text}/ram").ok()
    assert answer["reward"] == [4, -4] * 3 and file["final_observation.sound"][1] == [3, 3200]


@pytest.mark.parametrize(
    ("fields", "detail"),
    [
        ({"players": 5}, "players must be"),
        ({"players": 2, "actions": [0, ["P2.A"]]}, "actions[1] presses a button of pads 2 to 4"),
        ({"players": 3, "scenario": {"rewards": [{}, {}]}}, "scenario.rewards has only 2"),
        ({"actions": [0], "buttons": [1]}, "both actions and buttons"),
        ({"buttons": []}, "buttons must have from 1"),
        ({"reward_clip": [1, -1]}, "reward_clip must be"),
        ({"reward_clip": "signs"}, "reward_clip must be"),
        ({"episodic_life": "hearts", "data": DATA}, "episodic_life names a variable"),
        ({"observation": RAM, "observations": {"a": RAM}}, "both observation and observations"),
        ({"observations": {}}, "observations must be an object of 1 to 8"),
        ({"observations": {"a": {"kind": "audio", "palette": "fceumm"}}}, "observations.a.palette is for pictures"),
        ({"observations": {"a": {"crop": [200, 0, 57, 240]}}}, "observations.a.crop"),
        ({"starts": []}, "starts must be a list of 1 to"),
        ({"starts": [{"weight": 0}]}, "all have a weight of 0"),
        ({"starts": [{}, {"state": "*"}]}, "starts[1].state must be a file in base64"),
        ({"starts": [{"game": 1}]}, "starts[0]: game must be below 1"),
        ({"starts": [{}], "snapshot": "x"}, "only one of snapshot, state and starts"),
        ({"games": [{"rom": "x"}]}, "both rom and games"),
        ({"count": 2, "assignment": [0, 1]}, "assignment[1] must be"),
        (variable(address=[1, 2]), "data.info.x has 2 addresses, and a type of 1 bytes"),
        (variable(address=[65536]), "data.info.x.address[0]"),
        (variable(address=[]), "data.info.x.address must be"),
    ],
)
def test_a_bad_setting_is_named(api, demo, fields, detail):
    assert detail in api.post("/v1/envs", {"rom": demo, **fields}).problem(400)


def test_starts_are_snapshots_states_or_power_on_and_find_their_games(api, demo):
    other, instance = api.upload(nrom(b"\x4c\x00\x80")), api.instance(demo)
    api.post(f"{instance}/step", {"frames": 7}).ok()
    state, snapshot = encoded(api.get(f"{instance}/state").ok()), api.post(f"{instance}/snapshots").ok()["id"]
    games = [{"rom": other}, {"rom": demo, "data": DATA}]
    fields = {"games": games, "count": 2, "starts": [{"snapshot": snapshot}, {"state": state, "weight": 0}]}
    env = api.post("/v1/envs", fields).ok(201)
    assert (env["roms"], env["start_games"]) == ([other, demo], [1, 1, 0])
    path = f"/v1/envs/{env['id']}"
    assert api.post(f"{path}/reset", {"start": [None, 1]}).ok()["info"]["start"] == [2, 1]
    assert [(one["game"], one["frame"]) for one in api.items(f"{path}/consoles")] == [(0, 0), (1, 7)]
    api.post(f"{path}/reset", {"start": {"snapshot": snapshot}}).problem(409, "wrong_rom")
    api.post(f"{path}/reset", {"start": {"snapshot": snapshot}, "mask": [False, True]}).ok()
    api.delete(f"/v1/roms/{other}").problem(409)
    assert "no console" in api.post("/v1/envs", fields | {"count": 1}).problem(400)
    assert "which `game`" in api.post("/v1/envs", fields | {"starts": [{}]}).problem(400)
    assert "four_score" in api.post("/v1/envs", {"rom": demo, "state": state, "players": 3}).problem(409)


@pytest.mark.parametrize(
    ("route", "body", "status", "detail"),
    [
        ("step", struct.pack("<2q", 0, 0), 400, "actions must be 3 integers"),
        ("step", struct.pack("<3q", 0, 0, -1), 400, "actions[2] must be an integer from 0 to 1, not -1"),
        ("step?slot=0", struct.pack("<3q", 0, 0, 0), 409, "no slot 0"),
        ("reset", {"start": [0, 0, {"state": "AAAA"}]}, 422, "damaged"),
        ("restore", lambda handle: {"handles": [handle, handle + 1], "indices": [0, 1]}, 404, "no cloned state"),
        ("restore", lambda handle: {"handles": [handle] * 2, "indices": [1, 1]}, 400, "console 1 twice"),
        ("restore", lambda handle: {"handles": [handle]}, 400, "handles must have 3 items"),
        ("release", lambda handle: {"handles": [handle, 0]}, 404, "no cloned state 0"),
        ("clones", {"indices": [0, 3]}, 400, "indices[1]"),
    ],
)
def test_a_refused_call_changes_nothing(api, demo, route, body, status, detail):
    path = create(api, demo, actions=[0, 16], observation=RAM, **RANDOM)
    (handle,) = api.post(f"{path}/clones", {"indices": [2]}).ok()["handles"]
    api.post(f"{path}/step", {"actions": [1, 1, 1]}).ok()
    before, headers = api.get(f"{path}/state").ok(), ACTIONS if isinstance(body, bytes) else {}
    assert detail in api.post(f"{path}/{route}", body(handle) if callable(body) else body, headers).problem(status)
    assert (api.get(f"{path}/state").ok(), api.get(path).ok()["clones"]) == (before, 1)


def test_clones_and_shared_memory_count_against_the_memory_limit(serve):
    daemon = serve("--max-memory", "64M")
    rom = daemon.upload(nrom(b"\x02"))
    path = create(daemon, rom)
    assert "--max-memory" in daemon.post(f"{path}/clones", {"indices": [0] * 1000}).problem(503)
    assert daemon.get(path).ok()["clones"] == 0
    for _ in range(3):
        handles = daemon.post(f"{path}/clones", {"indices": [0] * 300}).ok()["handles"]
        daemon.post(f"{path}/release", {"handles": handles[1:]}).ok(204)
    assert daemon.get(f"{path}/clones/{handles[0]}").ok() == daemon.get(f"{path}/state").ok()
    daemon.post(f"{path}/clones", {"indices": [0] * 300}).ok()
    large = create(daemon, rom, observation={"width": 1024, "height": 1024})
    assert "--max-memory" in daemon.post(f"{large}/shared-memory", {"slots": 12}).problem(503)
    daemon.delete(path).ok(204)
    daemon.post(f"{large}/shared-memory", {"slots": 12}).ok()
    daemon.delete(large).ok(204)
    daemon.post(create(daemon, rom, observation=RAM) + "/clones", {"indices": [0] * 1000}).ok()


def test_a_step_that_is_abandoned_halfway_blocks_the_next_until_every_console_is_put_right(shared_daemon, api, demo):
    count = 300
    path = create(api, demo, count=count, frame_skip=2000, observation=RAM)
    handles = api.post(f"{path}/clones", {"indices": [0]}).ok()["handles"]
    leaving = shared_daemon.client()
    leaving.send("POST", f"{path}/step", {"actions": [0] * count})
    time.sleep(0.1)
    leaving.close()
    eventually(lambda: api.get(path).ok()["interrupted"] == count)
    assert f"{count} remain" in api.post(f"{path}/step", {"actions": [0] * count}).problem(409, "interrupted")
    api.post(f"{path}/restore", {"handles": handles, "indices": [0]}).ok(204)
    api.put(f"{path}/state?index=1", api.get(f"{path}/state?index=0").ok()).ok()
    assert api.get(path).ok()["interrupted"] == count - 2
    api.post(f"{path}/reset", {"mask": [i > 1 for i in range(count)]}).ok()
    assert api.get(path).ok()["interrupted"] == 0
    api.delete(path).ok(204)
