"""Many clients at once. FAMID_SOAK_SECONDS makes the mixed run longer."""

import os
import random
import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import BUSY, DEMO, FOR_EVER, eventually

pytestmark = pytest.mark.threads
HASHES = ["frame_sha1", "ram_sha1"]


def test_long_steps_on_every_worker_stall_no_other_request(serve):
    api = serve("--threads", 1)
    rom = api.upload(BUSY)
    held, other = api.instance(rom), api.instance(rom)
    client = api.start_long_step(held)
    assert api.get(held).ok()["frame"] == 0 and len(api.items("/v1/instances")) == 2
    api.post(other + "/step").ok()
    assert api.post(other + "/step", {"frames": 500}).ok()["frame"] == 501
    client.close()


def test_a_step_stops_and_is_undone_when_its_client_leaves(serve):
    api = serve()
    instance = api.instance(api.upload(BUSY))
    api.post(instance + "/step").ok()
    before = api.get(instance + "/state").ok()
    running, waiting = api.start_long_step(instance), api.client()
    waiting.send("POST", instance + "/step", FOR_EVER)
    waiting.close()
    running.close()
    assert api.get(instance + "/state").ok() == before
    eventually(lambda: api.metric("famid_connections") == 1)


def test_deleting_an_instance_ends_its_running_and_waiting_steps(serve):
    api = serve()
    rom = api.upload(BUSY)
    instance = api.instance(rom)
    running, waiting = api.start_long_step(instance), api.client()
    waiting.send("POST", instance + "/step")
    api.delete(instance).ok(204)
    for client in (running, waiting):
        client.receive().problem(404)
        client.close()
    api.delete(f"/v1/roms/{rom}").ok(204)


def test_sigterm_finishes_what_is_in_flight_and_takes_nothing_new(serve):
    api = serve("--log-level", "info")
    step = api.instance(api.upload(BUSY)) + "/step"
    with api.socket() as raw, raw.makefile("rb") as answer:
        raw.sendall(f"POST {step} HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 14\r\n\r\n".encode())
        assert b"100" in answer.readline()
        api.process.send_signal(signal.SIGTERM)
        eventually(lambda: api.get("/healthz").status == 503)
        raw.sendall(b'{"frames":300}')
        assert b'{"frame":300,' in answer.read()
    assert api.process.wait(30) == 0


def test_a_step_that_outlasts_the_shutdown_timeout_gets_503(serve):
    api = serve("--shutdown-timeout", 0)
    client = api.start_long_step(api.instance(api.upload(BUSY)))
    api.stop()
    client.receive().problem(503, "shutting_down")
    client.close()


def test_an_upload_that_is_abandoned_is_logged(serve):
    api = serve("--log-level", "info")
    with api.socket() as raw:
        raw.sendall(b"POST /v1/roms HTTP/1.1\r\nContent-Length: 99\r\nExpect: 100-continue\r\n\r\n")
        assert raw.recv(4096).startswith(b"HTTP/1.1 100")
    eventually(lambda: "POST /v1/roms 499" in api.log())


def test_each_request_is_one_line_of_the_log_and_one_count_of_the_metrics(serve):
    api = serve("--log-level", "info")
    api.post(api.instance(api.upload(BUSY)) + "/step", {"frames": 7}).ok()
    with api.socket() as raw:
        raw.sendall(b"GET /a\x1b[2J%0Ab HTTP/1.1\r\n\r\n")
        assert raw.recv(4096).startswith(b"HTTP/1.1 404")
    lines = [re.fullmatch(r"\S+Z info 127\.0\.0\.1 (.*) \d+B [\d.]+ms", line)[1] for line in api.log().splitlines()]
    assert lines[:2] + lines[3:] == ["POST /v1/roms 201", "POST /v1/instances 201", r"GET /a\x1b[2J%0Ab 404"]
    assert api.metric("famid_requests_total") == 4
    assert api.metric('famid_requests_total{method="POST",route="/v1/instances/{id}/step",status="200"}') == 1
    assert api.metric("famid_frames_total") == 7


def test_256_connections_on_shared_instances_get_no_error_and_no_wrong_hash(serve):
    """Every step holds the same button, so an instance's hashes follow from its frame count alone."""
    api = serve("--threads", 2)
    rom = api.upload(DEMO.read_bytes())
    first = api.instance(rom)
    api.post(first + "/step", {"frames": 10, "input": 1}).ok()
    snapshot = {"snapshot": api.post(first + "/snapshots").ok()["id"]}
    truth = api.post(first + "/step", {"frames": 400, "input": 1, "trace": HASHES}).ok()["trace"]
    shared = [api.instance(rom, **snapshot) for _ in range(8)]
    end = time.monotonic() + float(os.environ.get("FAMID_SOAK_SECONDS", 3))

    def act(client, chance):
        slot = chance.randrange(len(shared))
        instance, action = shared[slot], chance.choice(["step"] * 5 + ["fork", "restore", "restore", "other"])
        if action == "step":
            body = {"frames": chance.choice([1, 1, 1, 2, 20]), "input": 1, "include": HASHES}
            reply = client.post(instance + "/step", body)
            if reply.status == 200 and (index := reply.json["frame"] - 11) < 400:
                assert [reply.json[name] for name in HASHES] == [truth[name][index] for name in HASHES]
                return 1
        elif action == "restore":
            reply = client.post(instance + "/restore", snapshot)
        elif action == "fork":
            if (reply := client.post(instance + "/fork")).status == 201:
                replaced, shared[slot] = shared[slot], reply.headers["Location"]
                reply = client.delete(replaced)
        elif chance.random() < 0.2:
            if (reply := client.post(instance + "/snapshots")).status == 201:
                reply = client.delete(reply.headers["Location"])
        else:
            reply = client.get(chance.choice(["/v1/instances", "/metrics", instance, instance + "/state"]))
        assert reply.status < 300 or reply.status == 404, reply
        return 0

    def work(seed):
        client, chance = api.client(), random.Random(seed)
        checked = act(client, chance)
        while time.monotonic() < end:
            checked += act(client, chance)
        client.close()
        return checked

    with ThreadPoolExecutor(256) as pool:
        checked = sum(pool.map(work, range(256)))
    print(f"{checked} hashes checked in {api.metric('famid_requests_total'):.0f} requests")
    assert checked > 20


def test_a_log_that_no_one_reads_holds_up_nothing_and_counts_what_it_drops(serve, tmp_path):
    os.mkfifo(pipe := tmp_path / "log")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb", 0) as reader:
        api = serve("--log-level", "info", prefix=["sh", "-c", 'exec "$@" 2>"$0"', pipe])
        for _ in range(3500):
            api.get("/" + "x" * 300).problem(404)
        text = b""
        while b"dropped" not in text:
            text += eventually(lambda: api.get("/healthz").ok() and reader.read(1 << 20))
        assert all(re.fullmatch(rb"\S+Z (info 127.*ms|error \d+ lines were .*)", line) for line in text.splitlines())
        for _ in range(300):
            api.get("/" + "x" * 300).problem(404)
        api.stop()


def test_an_environment_s_step_keeps_every_worker_busy_and_shows_it(serve):
    api = serve("--threads", 4)
    wanted = {"rom": api.upload(BUSY), "count": 64, "frame_skip": 500, "observation": {"kind": "ram"}}
    learner = api.client()
    learner.send("POST", api.post("/v1/envs", wanted).headers["Location"] + "/step", {"actions": [0] * 64})
    eventually(lambda: api.metric("famid_workers_busy") == 4)
    learner.close()
