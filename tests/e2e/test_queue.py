"""The order of verifications, their bounds, and the store's."""

import gzip
import json
import os
from pathlib import Path

import pytest
from harness import BUSY, eventually, form, nrom

pytestmark = pytest.mark.threads
LONG = 1_000_000


def send(api, frames, query=""):
    options = {"rom": api.upload(BUSY), "extra_frames": frames - 1}
    sent = form(movie=("a.sol", b"|..|........|\n"), options=json.dumps(options).encode())
    return api.post("/v1/verifications" + query, sent["body"], sent["headers"])


def start(api, frames):
    return "/v1/verifications/" + send(api, frames).ok(202)["id"]


def status(api, path):
    return api.get(path).ok()["status"]


@pytest.fixture
def owners(serve, tmp_path):
    """owners(quotas) gives a daemon with one thread, and a function that chooses whose token it calls with."""

    def begin(quotas=""):
        (tmp_path / "tokens").write_text(f"ann write ann {quotas}\nbob write bob\n")
        api = serve("--tokens", tmp_path / "tokens", "--threads", 1)

        def as_owner(name):
            api.headers = {"Authorization": f"Bearer {name}"}
            return api

        return as_owner

    return begin


def test_a_short_movie_passes_long_ones_both_queued_and_running(serve):
    api = serve("--threads", 1)
    paths = [start(api, frames) for frames in (LONG, LONG, LONG // 4)]
    eventually(lambda: api.get(paths[2]).ok()["progress"])
    for _ in range(3):
        assert send(api, 50, "?wait=20").ok()["status"] == "done"
    assert [status(api, path) for path in paths] == ["running", "queued", "running"]
    api.post(paths[2] + "/cancel").ok()
    before = api.get(paths[0]).ok()["progress"]
    eventually(lambda: api.get(paths[0]).ok()["progress"] > before)


def test_owners_take_turns_and_keep_their_verifications_through_a_restart(owners):
    as_owner = owners()
    anns = [start(as_owner("ann"), LONG) for _ in range(3)]
    bobs = start(as_owner("bob"), LONG)
    as_owner("ann").stop()
    as_owner = owners()
    eventually(lambda: status(as_owner("bob"), anns[0]) == "running")
    as_owner("bob").post(anns[0] + "/cancel").problem(403, "not_owner")
    api = as_owner("ann")
    api.post(anns[0] + "/cancel").ok()
    eventually(lambda: status(api, bobs) == "running")
    shown = [(item["owner"], item["status"]) for item in api.items("/v1/verifications")]
    assert shown == [("ann", "cancelled"), ("ann", "queued"), ("ann", "queued"), ("bob", "running")]


def test_the_queue_is_bounded_and_a_cancel_makes_room(serve):
    api = serve("--threads", 1, "--max-queue", 2)
    start(api, LONG)
    second = start(api, LONG)
    assert "--max-queue" in send(api, 1).problem(429, "queue_limit")
    assert len(api.items("/v1/verifications")) == api.metric("famid_background_jobs") == 2
    api.post(second + "/cancel").ok()
    start(api, 1)


def test_a_quota_of_queued_frames_binds_only_its_owner(owners):
    as_owner = owners(f"queued_frames={2 * LONG}")
    paths = [start(as_owner("ann"), LONG) for _ in range(2)]
    assert "ann" in send(as_owner("ann"), 1).problem(429, "queue_quota")
    start(as_owner("bob"), LONG)
    as_owner("ann").post(paths[1] + "/cancel").ok()
    start(as_owner("ann"), LONG)


def test_a_verification_that_waits_for_memory_says_so_and_then_runs(serve):
    api = serve("--threads", 1, "--max-memory", "64M")
    rom, instances = api.upload(BUSY), []
    while (reply := api.post("/v1/instances", {"rom": rom})).status == 201:
        instances.append(reply.headers["Location"])
    api.delete(instances.pop()).ok()
    path = start(api, 2000)
    assert "--max-memory" in eventually(lambda: api.get(path).ok()["reason"])
    assert status(api, path) == "queued"
    for instance in instances:
        api.delete(instance).ok()
    assert api.get(path + "?wait=60").ok()["status"] == "done"


def test_verifications_run_below_the_priority_of_requests(serve):
    api = serve("--threads", 1)
    usual = os.getpriority(os.PRIO_PROCESS, api.process.pid)
    if usual == 19:
        pytest.skip("there is no lower priority than the tests'")
    path = start(api, LONG)
    eventually(lambda: api.get(path).ok()["progress"])
    threads = Path(f"/proc/{api.process.pid}/task").iterdir()
    lower = [nice for thread in threads if (nice := os.getpriority(os.PRIO_PROCESS, int(thread.name))) != usual]
    assert lower == [min(usual + 10, 19)]


def test_the_store_is_bounded_and_a_delete_makes_room(serve):
    api = serve("--no-demo", "--max-store", 2 * len(BUSY))
    rom, other = api.upload(BUSY), api.upload(nrom(b"other"))
    refused = [api.post(path, gzip.compress(nrom(b"third"))) for path in ("/v1/roms", "/v1/rom-imports")]
    for reply in [*refused, api.post(api.instance(rom) + "/snapshots"), send(api, 1)]:
        assert "--max-store" in reply.problem(507, "store_limit")
    api.delete(f"/v1/roms/{other}").ok()
    api.upload(nrom(b"third"))


def test_a_quota_of_stored_bytes_counts_what_its_owner_stored(owners):
    as_owner = owners(f"store_bytes={len(BUSY) + 100}")
    rom = as_owner("ann").upload(BUSY)
    assert "ann" in as_owner("ann").post("/v1/roms", nrom(b"more")).problem(507, "store_quota")
    send(as_owner("ann"), 1).problem(507, "store_quota")
    as_owner("bob").upload(nrom(b"more"))
    as_owner("bob").upload(BUSY)
    as_owner("ann").delete(f"/v1/roms/{rom}").ok()
    as_owner("ann").upload(nrom(b"again"))
