"""Each limit, with the daemon under a cap on its memory and its processor time."""

import gzip
import json
import select
import subprocess
import tarfile
import time

import pytest
from harness import BUSY, FOR_EVER, SANITIZED, eventually, nrom

MIB = 1 << 20


@pytest.fixture
def capped(serve):
    def start(*flags, memory=256 * MIB):
        if not SANITIZED:
            return serve(*flags, prefix=["prlimit", f"--data={memory}", "--cpu=60"])
        # A sanitizer's shadow memory fits under no cap, so the limit that would follow from one is given by hand.
        return serve(*flags, *([] if "--max-memory" in flags else ["--max-memory", memory // 2]))

    return start


def test_an_announced_body_over_the_limit_is_refused_before_it_is_sent(capped):
    with capped().socket() as raw:
        raw.sendall(b"POST /v1/roms HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n")
        raw.sendall(b"Content-Length: 100000000000\r\n\r\n")
        assert raw.recv(4096).startswith(b"HTTP/1.1 413")


def test_a_body_over_the_limit_gets_its_answer_whether_it_is_whole_or_chunked(capped):
    api = capped("--max-body", len(BUSY), memory=64 * MIB)
    api.upload(BUSY)
    for body in [BUSY + b"x", bytes(32 * MIB), iter([BUSY, b"x"]), (bytes(MIB) for _ in range(100))]:
        assert "--max-body" in api.post("/v1/roms", body).problem(413, "body_limit")


def test_nesting_and_the_number_of_values_are_bounded(capped):
    api = capped("--max-json-values", 1000)
    assert "--max-nesting" in api.post("/v1/instances", b"[" * 10 * MIB).problem(413, "nesting_limit")
    assert "--max-json-values" in api.post("/v1/instances", [0] * 2000).problem(413, "json_values_limit")
    api.post("/v1/instances", b"[" * 64 + b"]" * 64).problem(400)


def test_the_deepest_nesting_that_can_be_allowed_fits_the_stack(capped):
    capped("--max-nesting", 1000).post("/v1/instances", b"[" * 1000 + b"1" * 20 + b"]" * 1000).problem(400)


def test_json_that_would_fill_the_memory_as_a_tree_is_refused_unparsed(capped):
    assert "--max-memory" in capped().post("/v1/instances", b"[" + b"0," * 10_000_000 + b"0]").problem(413)


def test_the_files_in_an_archive_are_bounded(capped):
    def archive(count):
        empty = tarfile.TarInfo("readme").tobuf()
        rom = tarfile.TarInfo("a.nes")
        rom.size = len(BUSY)
        return gzip.compress(empty * (count - 1) + rom.tobuf() + BUSY + bytes(-len(BUSY) % 512 + 1024), 1)

    api, one_more = capped(), archive(65_537)
    for path in ["/v1/roms", "/v1/rom-imports"]:
        assert "65536" in api.post(path, one_more).problem(413, "too_many_files")
    api.post("/v1/roms", archive(65_536)).ok(201)


def test_frames_in_a_request_are_bounded(capped):
    api = capped("--max-frames", 20)
    step = api.instance(api.upload(BUSY)) + "/step"
    for body in [{"frames": 21}, {"frames": 2**63 - 1}, {"inputs": [0] * 21}]:
        assert "--max-frames" in api.post(step, body).problem(413, "frames_limit")
    assert api.post(step, {"frames": 20}).ok()["frame"] == 20


def test_an_answer_that_would_fill_the_memory_is_refused_before_any_frame(capped):
    api = capped()
    instance = api.instance(api.upload(BUSY), audio=True)
    for more in [{"trace": ["ram_sha1"]}, {"include": ["audio"]}]:
        assert "--max-memory" in api.post(instance + "/step", FOR_EVER | more).problem(413, "memory_limit")
    assert api.get(instance).ok()["frame"] == 0


def test_instances_are_bounded_and_a_delete_makes_room(capped):
    api = capped("--max-instances", 2)
    rom = api.upload(BUSY)
    first, second = api.instance(rom), api.instance(rom)
    assert "--max-instances" in api.post("/v1/instances", {"rom": rom}).problem(429, "instance_limit")
    api.post(first + "/fork").problem(429)
    api.delete(second).ok()
    api.post(first + "/fork").ok(201)


def test_a_server_whose_memory_is_full_still_steps_and_gives_it_all_back(capped):
    api = capped("--max-memory", "4M")
    rom, paths = api.upload(BUSY), []
    while (reply := api.post("/v1/instances", {"rom": rom})).status == 201 and len(paths) < 1000:
        paths.append(reply.headers["Location"])
    assert "--max-memory" in reply.problem(503, "memory_limit")
    api.post("/v1/roms", bytes(MIB)).problem(503, "memory_limit")
    api.post(paths[0] + "/step", {"frames": 30}).ok()
    for path in paths:
        api.delete(path).ok()
    assert api.metric("famid_memory_bytes") == 0


@pytest.mark.parametrize("kind", ["instances", "envs"])
def test_a_recording_stops_growing_when_the_memory_is_full(capped, kind):
    def start(*flags):
        api = capped("--no-demo", *flags)
        more = {"count": 1, "observation": {"kind": "ram"}} if kind == "envs" else {}
        made = api.post(f"/v1/{kind}", {"rom": api.upload(nrom(b"\x4c\x00\x80")), "record": True} | more).ok(201)
        return api, f"/v1/{kind}/{made['id']}"

    api, _ = start()
    limit = int(api.metric("famid_memory_bytes")) + 1000
    api.stop()
    api, path = start("--max-memory", limit + MIB)  # making an environment takes more for a moment
    upload = api.socket()
    upload.sendall(b"POST /v1/roms HTTP/1.1\r\nContent-Length: %d\r\n\r\n" % (MIB + 1) + bytes(MIB))
    eventually(lambda: api.metric("famid_memory_bytes") > MIB + limit - 2000)
    for step in range(1000):
        body = {"actions": [step % 2]} if kind == "envs" else {"input": step % 2}
        if (reply := api.post(path + "/step", body, {"Accept": "application/x-safetensors"})).status != 200:
            break
    assert step > 100 and "--max-memory" in reply.problem(503, "memory_limit")
    assert api.metric("famid_memory_bytes") <= limit + MIB
    upload.close()


def test_a_request_that_could_never_fit_the_memory_is_not_told_to_try_again(capped):
    api = capped("--max-memory", "4M")
    padded = b" " * 3 * MIB + b"{}"  # fits once, but not again as it is parsed
    for body in [bytes(5 * MIB), (bytes(MIB) for _ in range(5)), padded]:
        assert "--max-memory" in api.post("/v1/instances", body).problem(413, "memory_limit")


VERSION_1 = {
    "memory/a/memory.limit_in_bytes": 1 << 30,
    "memory/a/b/memory.limit_in_bytes": 9223372036854771712,
    "cpu,cpuacct/cpu.cfs_quota_us": 50_000,
    "cpu,cpuacct/cpu.cfs_period_us": 100_000,
}


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/", {"memory.max": 1 << 30, "cpu.max": "50000 100000"}),
        ("0::/a/b", {"a/memory.max": 1 << 30, "a/b/memory.max": "max", "a/b/cpu.max": "50000 100000"}),
        ("4:memory:/a/b\n3:cpu,cpuacct:/unseen\n0::/", VERSION_1),
    ],
    ids=["container", "systemd unit", "version 1"],
)
def test_the_default_memory_and_threads_fit_the_control_groups(serve, tmp_path, groups, files):
    for name, value in (files | {"self": groups}).items():
        (tmp_path / "mock" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "mock" / name).write_text(f"{value}\n")
    script = 'mount --bind "$0" /sys/fs/cgroup && mount --bind "$0/self" /proc/$$/cgroup && exec "$@"'
    mocked = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c", script, tmp_path / "mock"]
    if subprocess.run([*mocked, "true"]).returncode:
        pytest.skip("this system allows no private mount")
    api = serve(prefix=mocked)
    assert (api.metric("famid_memory_limit_bytes"), api.metric("famid_workers")) == (512 * MIB, 1)


def test_a_connection_past_the_limit_is_told_so_but_gets_health_and_metrics(capped):
    api = capped("--max-connections", 2)
    second, third = api.client(), api.client()
    api.get("/healthz").ok()
    second.get("/healthz").ok()
    assert "--max-connections" in third.get("/v1/profiles").problem(503, "connection_limit")
    third.get("/healthz").ok()
    assert third.metric("famid_connections") == 2
    with api.socket() as silent:  # it may not keep the health checks' room
        assert silent.recv(1) == b""
    second.close()
    eventually(lambda: third.get("/v1/profiles").status == 200)
    third.close()


def slow_clients(api, instance):
    """Sixteen connections that stop before, within or after a request."""
    beginnings = [
        b"",
        b"GET /hea",
        f"POST {instance}/step HTTP/1.1\r\nContent-Length: 100000000\r\n\r\n{{".encode(),
        f"GET {instance}/screenshot?format=rgb&scale=8 HTTP/1.1\r\n\r\n".encode(),
    ]
    slow = [api.socket() for _ in beginnings * 4]
    for raw, beginning in zip(slow, beginnings * 4, strict=True):
        raw.sendall(beginning)
    return slow


def test_slow_clients_hold_up_no_one(capped):
    api = capped("--connection-timeout", 600, "--threads", 1)
    instance = api.instance(api.upload(BUSY))
    slow = slow_clients(api, instance)
    api.post(instance + "/step", {"frames": 100}).ok()
    assert api.metric("famid_connections") > 1
    for raw in slow:
        raw.close()


def test_slow_clients_are_dropped(capped):
    api = capped("--connection-timeout", 2, "--threads", 1)
    slow = slow_clients(api, api.instance(api.upload(BUSY)))
    # Asking all the while keeps this test's own connection from being idle.
    eventually(lambda: api.metric("famid_connections") == 1 and select.select(slow[:1], [], [], 0)[0])
    assert slow[0].recv(1) == b""
    assert api.metric("famid_memory_bytes") < MIB
    for raw in slow:
        raw.close()


@pytest.mark.parametrize(
    "beginning",
    [b"GET /healthz HTTP/1.1\r\nX: ", b"POST /v1/roms HTTP/1.1\r\nContent-Length: 9999\r\n\r\n"],
    ids=["headers", "body"],
)
def test_a_request_that_trickles_in_does_not_keep_a_connection_for_ever(capped, beginning):
    with capped("--connection-timeout", 1).socket() as raw, pytest.raises(ConnectionError):
        raw.sendall(beginning)
        for _ in range(200):
            raw.sendall(b"x")
            time.sleep(0.1)


def test_a_slow_but_steady_upload_may_outlast_the_connection_timeout(capped):
    def pieces():
        size = len(BUSY) // 30 + 1
        for at in range(0, len(BUSY), size):
            time.sleep(0.1)
            yield BUSY[at : at + size]

    capped("--connection-timeout", 1).post("/v1/roms", pieces()).ok(201)


def test_a_step_may_outlast_the_connection_timeout(capped):
    api = capped("--connection-timeout", 1)
    instance = api.instance(api.upload(BUSY))
    client = api.start_long_step(instance)
    for _ in range(15):
        time.sleep(0.1)
        api.get("/healthz").ok()
    api.delete(instance).ok()
    client.receive().problem(404, "deleted")
    client.close()


def test_only_an_unused_instance_is_freed_by_the_idle_timeout(capped):
    api = capped("--idle-timeout", 2)
    rom = api.upload(BUSY)
    running, used = api.instance(rom), api.instance(rom)
    client = api.start_long_step(running)
    forgotten = api.instance(rom)
    eventually(lambda: api.post(used + "/step").ok() and api.metric("famid_instances") == 2)
    api.get(forgotten).problem(404)
    api.get(running).ok()
    client.close()


def test_a_64_mib_multicart_fits_the_defaults_and_takes_no_memory_once_stored(capped):
    api = capped(memory=768 * MIB)
    header = b"NES\x1a" + bytes([26 << 2, 0, 0x20, 0x08, 0, 0x0F, 0, 7, 0, 0, 0, 0])  # 2^26 bytes of PRG
    assert api.post("/v1/roms", header + bytes(64 * MIB)).ok(201)["prg_rom"] == 64 * MIB
    assert api.metric("famid_memory_bytes") == 0
    eventually(lambda: SANITIZED or api.metric("process_resident_memory_bytes") < 32 * MIB)


@pytest.mark.skipif(SANITIZED, reason="a million frames take too long under a sanitizer")
def test_a_million_inputs_and_ten_thousand_instances_fit_the_defaults(capped):
    api = capped(memory=4096 * MIB)
    rom = api.upload(nrom(b"\x4c\x00\x80"))
    instances = [api.instance(rom) for _ in range(10_000)]
    assert api.post(instances[-1] + "/step", json.dumps({"inputs": [1] * 10**6})).ok()["frame"] == 10**6
