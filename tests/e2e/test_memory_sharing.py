"""--max-memory with several clients: what one takes, and what another keeps."""

import io
import re
import socket
import zipfile
from pathlib import Path

import pytest
from harness import BUSY, SANITIZED, eventually, form, nrom

IDLE = nrom(b"\x4c\x00\x80")
RAM_ENV = {"observation": {"kind": "ram"}}
BINARY = {"Accept": "application/x-safetensors"}


def make_env(api, **fields):
    return "/v1/envs/" + api.post("/v1/envs", {"rom": api.upload(IDLE), **fields}).ok(201)["id"]


def fill(api):
    """Makes instances until there is no memory for another, and returns their paths."""
    rom, paths = api.upload(IDLE), []
    while (reply := api.post("/v1/instances", {"rom": rom})).status == 201:
        paths.append(reply.headers["Location"])
    reply.problem(503, "memory_limit")
    return paths


def process_size(api, field):
    return int(re.search(field + r":\s*(\d+)", Path(f"/proc/{api.process.pid}/status").read_text())[1]) << 10


def test_a_learner_steps_and_resets_when_another_client_has_filled_the_memory(serve):
    api = serve("--max-memory", "64M", "--threads", 2)
    pictures, wide = make_env(api, count=8), make_env(api, count=200, buttons=[1, 2, 4, 8], **RAM_ENV)
    others = fill(api)
    for env, actions in [(pictures, [0] * 8), (wide, [[False] * 4] * 200)]:
        for headers in [BINARY, {}]:
            api.post(env + "/step?ram=all_ram", {"actions": actions}, headers).ok()
            api.post(env + "/reset", {"seed": list(range(len(actions)))}, headers).ok()
    api.get("/v1/instances").ok()
    assert api.metric("famid_memory_bytes") <= 64 << 20
    for path in [pictures, wide, *others]:
        api.delete(path).ok()
    assert api.metric("famid_memory_bytes") == 0


def test_pictures_sound_and_states_of_one_s_own_consoles_need_no_free_memory(serve):
    api = serve("--max-memory", "16M", "--threads", 1)
    instance, env = api.instance(api.upload(IDLE), audio=True), make_env(api, count=64, **RAM_ENV)
    fill(api)
    for _ in range(40):  # Together they take more than the spare memory, so each must give it back.
        api.post(instance + "/step", {"frames": 60, "include": ["audio", "screenshot"], "trace": ["lag"]}).ok()
        for path in [instance + "/screenshot?format=rgb", instance + "/state", env + "/ram", env + "/state?index=0"]:
            api.get(path).ok()
    api.post(instance + "/step", {"frames": 600, "include": ["audio"]}).problem(503, "memory_limit")


@pytest.mark.skipif(SANITIZED, reason="a sanitizer has its own use of memory")
def test_a_remembered_answer_gives_its_memory_back_when_a_small_one_follows(serve):
    api = serve("--threads", 1)
    envs = [make_env(api, count=64) for _ in range(3)]
    for env in envs:
        api.post(env + "/step", {"actions": [0] * 64}, BINARY).ok()
    before = process_size(api, "VmRSS")
    for env in envs:
        api.post(env + "/step", {"actions": [0] * 64}, {"Idempotency-Key": "large"}).ok()
        api.post(env + "/release", {"handles": []}, {"Idempotency-Key": "small"}).ok()
    eventually(lambda: process_size(api, "VmRSS") - before < 24 << 20, 5)


def test_a_step_that_can_never_fit_beside_its_environment_is_not_told_to_try_again(serve):
    api, seen = serve("--max-memory", "16M", "--threads", 1), set()
    for count in range(10, 80, 5):
        reply = api.post("/v1/envs", {"rom": api.upload(IDLE), "count": count})
        if env := reply.headers["Location"]:
            api.post(env + "/step", {"actions": [0] * count}, BINARY).ok()
            reply = api.post(env + "/step", {"actions": [0] * count})
            api.delete(env).ok()
        seen.add((bool(env), reply.status))
    assert seen == {(True, 200), (True, 413), (False, 413)}


def test_lists_for_slow_readers_stay_within_the_limit(serve):
    api = serve("--max-memory", "128M", "--threads", 1)
    variables = {f"{'v' * 50}{i}": {"address": i, "type": "|u1"} for i in range(256)}
    consoles = make_env(api, count=600, data={"info": variables}, **RAM_ENV) + "/consoles?limit=600"
    readers, statuses = [api.socket() for _ in range(14)], set()
    for reader in readers:
        reader.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        reader.sendall(f"GET {consoles} HTTP/1.1\r\n\r\n".encode())
        statuses.add(int(reader.recv(12).split()[1]))
    used = api.metric("famid_memory_bytes")
    for reader in readers:
        reader.close()
    assert statuses == {200, 503} and used <= 128 << 20
    assert len(eventually(lambda: api.get(consoles).json.get("items"))) == 600


@pytest.mark.skipif(SANITIZED, reason="a sanitizer has its own use of memory")
def test_a_state_that_does_not_fit_is_refused_before_it_is_made(serve):
    api = serve("--max-memory", "128M", "--threads", 1)
    env = make_env(api, count=32, observation={"kind": "rgb", "stack": 4})
    api.post(env + "/step", {"actions": [0] * 32}, BINARY).ok()
    fill(api)
    Path(f"/proc/{api.process.pid}/clear_refs").write_text("5")  # resets the peak
    before = process_size(api, "VmHWM")
    assert "--max-memory" in api.get(env + "/state").json["detail"]
    assert process_size(api, "VmHWM") - before < 8 << 20


def test_an_environment_loads_its_own_state_whatever_the_limit_on_bodies(serve):
    api = serve("--max-body", "32K")
    for fields in [RAM_ENV, {"observation": {"kind": "gray", "stack": 2}}]:
        env = make_env(api, count=16, **fields)
        state = api.get(env + "/state").ok()
        assert len(state) > 32 << 10
        api.put(env + "/state", state, BINARY).ok()
        api.put(env + "/state", bytes(16 << 20)).problem(413, "body_limit")
        api.post(env + "/reset", state).problem(413, "body_limit")


def test_a_packed_movie_that_expands_too_far_is_told_which_flags_set_the_limit(serve):
    api, packed = serve("--max-memory", "16M", "--threads", 4), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("run.fm2", "version 3\n" + "|0|........|||\n" * 100_000)
    api.upload(BUSY)
    detail = api.post("/v1/verifications", **form(movie=("run.zip", packed.getvalue()))).problem(413)
    assert all(word in detail for word in [str(1 << 20), "--max-memory", "--threads"])
