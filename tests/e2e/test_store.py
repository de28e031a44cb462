"""What is acknowledged is kept. FAMID_KILL_ROUNDS sets the rounds of kill -9."""

import hashlib
import http.client
import json
import os
import random
import re
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import pytest
from harness import BUSY, DEMO, FAMID, Daemon, eventually, famid, form, nrom


def unique_rom(size):
    return nrom(os.urandom(16)) + os.urandom(size)


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def assert_intact(api, roms, snapshots):
    """All that was acknowledged is there, and all that is there is whole."""
    stored = {rom["id"] for rom in api.items("/v1/roms")}
    assert stored >= set(roms)
    for rom in stored:
        assert sha256(api.get(f"/v1/roms/{rom}/file").ok()) == rom
    stored = {snapshot["id"]: snapshot for snapshot in api.items("/v1/snapshots")}
    assert stored.keys() >= snapshots.keys()
    for name, snapshot in stored.items():
        instance = api.instance(snapshot["rom"], snapshot=name)
        ram_sha1 = api.post(instance + "/step", {"frames": 0, "include": ["ram_sha1"]}).ok()["ram_sha1"]
        assert ram_sha1 == snapshots.get(name, ram_sha1)
        api.delete(instance).ok()


def take_snapshot(api, instance, snapshots):
    ram_sha1 = api.post(instance + "/step", {"include": ["ram_sha1"]}).ok()["ram_sha1"]
    if (reply := api.post(instance + "/snapshots")).status == 201:
        snapshots[reply.json["id"]] = ram_sha1
    return reply


def test_roms_and_snapshots_outlive_the_process_and_instances_do_not(serve):
    api, snapshots = serve(), {}
    rom = api.upload(BUSY)
    instance = api.instance(rom)
    take_snapshot(api, instance, snapshots).ok()
    api.stop()
    api = serve()
    assert_intact(api, [rom, sha256(DEMO.read_bytes())], snapshots)
    api.instance(rom)
    api.get(instance).problem(404)


def test_kill_9_loses_nothing_acknowledged_and_leaves_nothing_half_written(serve):
    chance, roms, snapshots, deleted = random.Random(1), [], {}, set()

    def upload(client):
        with closing(client), suppress(OSError, http.client.HTTPException):
            while True:
                roms.append(client.upload(unique_rom(chance.choice([0, 50_000, 3_000_000]))))

    def snapshot(client, instance):
        with closing(client), suppress(OSError, http.client.HTTPException):
            while True:
                take_snapshot(client, instance, snapshots).ok()

    api = serve()
    busy = api.upload(BUSY)
    for _ in range(int(os.environ.get("FAMID_KILL_ROUNDS", 5))):
        # One of each is acknowledged in every round, however slow the machine.
        instance = api.instance(busy)
        roms.append(api.upload(unique_rom(0)))
        take_snapshot(api, instance, snapshots).ok()
        with ThreadPoolExecutor() as pool:
            writers = [pool.submit(upload, api.client()), pool.submit(snapshot, api.client(), instance)]
            time.sleep(chance.uniform(0.01, 0.15))
            api.kill()
        for writer in writers:
            writer.result()
        api = serve()
        assert_intact(api, roms, snapshots)
        assert not deleted & {rom["id"] for rom in api.items("/v1/roms")}
        # Most are deleted again, so that the store stays small and later writes reuse its pages.
        while len(roms) > 3:
            deleted.add(rom := roms.pop(chance.randrange(len(roms))))
            api.delete(f"/v1/roms/{rom}").ok()
        for name in list(snapshots)[:-3]:
            api.delete(f"/v1/snapshots/{name}").ok()
            del snapshots[name]
    with closing(sqlite3.connect(api.data / "famid.sqlite3")) as store:
        assert store.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert store.execute("PRAGMA foreign_key_check").fetchall() == []


@pytest.fixture(params=["file size limit", "small file system"])
def small_disk(request, tmp_path):
    """A command that runs the daemon with 2 MiB for its data folder."""
    if request.param == "file size limit":
        yield ["prlimit", "--fsize=2097152"]
        return
    (tmp_path / "data").mkdir()
    script = 'mount -t tmpfs -o size=2m none "$0" && echo ready && cat'
    command = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c", script, tmp_path / "data"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("this system allows no private mount")
        yield ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]


def test_a_full_disk_gives_507_loses_nothing_and_can_be_cleared(small_disk, serve):
    api, roms, snapshots = serve(prefix=small_disk), [], {}
    instance = api.instance(api.upload(BUSY))
    for size in (3_000_000, 300_000, 0):
        while (reply := api.post("/v1/roms", unique_rom(size))).status == 201 and len(roms) < 200:
            roms.append(reply.json["id"])
        reply.problem(507, "disk_full")
    while (reply := take_snapshot(api, instance, snapshots)).status == 201 and len(snapshots) < 2000:
        continue
    reply.problem(507, "disk_full")
    assert_intact(api, roms, snapshots)
    api.kill()
    api = serve(prefix=small_disk)
    assert_intact(api, roms, snapshots)
    assert (len(api.items("/v1/roms")), len(api.items("/v1/snapshots"))) == (len(roms) + 2, len(snapshots))
    api.delete(f"/v1/roms/{roms[0]}").ok(204)
    api.upload(unique_rom(200_000))


def fill(api):
    """Leaves no room on the disk, and returns the large ROMs that it took."""
    large = []
    while (reply := api.post("/v1/roms", unique_rom(100_000))).status == 201 and len(large) < 100:
        large.append(reply.headers["Location"])
    reply.problem(507, "disk_full")
    while (reply := api.post("/v1/roms", unique_rom(0))).status == 201:
        continue
    reply.problem(507, "disk_full")
    return large


IDLE, FRAMES = nrom(b"\x4c\x00\x80"), 150_000
ENDLESS = {"extra_frames": 1_000_000}


def start_verification(api, rom):
    """Random RAM makes each of its 125 keyframes take a page of the store."""
    options = {"rom": rom, "extra_frames": FRAMES - 1, "ram_init": {"seed": 1}}
    sent = form(movie=("run.sol", b"|..|........|\n"), options=json.dumps(options).encode())
    return "/v1/verifications/" + api.post("/v1/verifications", **sent).ok(202)["id"]


def test_a_verification_waits_for_room_without_playing_again(small_disk, serve):
    api = serve("--no-demo", prefix=small_disk)
    rom, large = api.upload(IDLE), fill(api)
    api.delete(large.pop()).ok()
    path = start_verification(api, rom)
    eventually(lambda: api.metric("famid_frames_total") >= FRAMES, 100)
    assert api.get(path + "?wait=0.5").ok()["status"] == "running"
    for other in large:
        api.delete(other).ok()
    assert api.get(path + "?wait=60").ok()["status"] == "done"
    assert api.metric("famid_frames_total") == FRAMES


def test_a_long_verification_can_be_deleted_on_a_full_disk(small_disk, serve):
    api = serve("--no-demo", prefix=small_disk)
    path = start_verification(api, api.upload(IDLE))
    assert api.get(path + "?wait=100").ok()["status"] == "done"
    fill(api)
    api.delete(path).ok(204)


def test_the_daemon_is_not_ready_while_writes_fail_and_the_metrics_say_so(small_disk, serve):
    api = serve(prefix=small_disk)
    api.get("/readyz").ok()
    empty, large = api.metric("famid_store_bytes"), fill(api)
    assert "full" in api.get("/readyz").problem(503, "not_ready")
    api.get("/healthz").ok()
    assert api.metric("famid_store_write_failures_total") == 2 < api.metric("famid_store_writes_total")
    assert api.metric("famid_store_bytes") > empty + 100_000 * len(large)
    api.delete(large.pop()).ok()
    assert api.metric("famid_store_unused_bytes") > 100_000
    eventually(lambda: api.get("/readyz").status == 200)


def test_a_cancel_can_be_repeated_and_a_delete_with_if_match_too(serve):
    api = serve()
    sent = form(movie=("run.sol", b"|..|........|\n"), options=json.dumps(ENDLESS | {"rom": api.upload(BUSY)}).encode())
    first, second = (api.post("/v1/verifications", **sent).headers["Location"] for _ in range(2))
    for _ in range(2):
        assert api.post(first + "/cancel").ok(200)["status"] == "cancelled"
    pending = {"If-Match": api.get(second).headers["ETag"]}
    for other in '"other"', "W/" + pending["If-Match"], api.get(first).headers["ETag"]:
        api.delete(second, {"If-Match": other}).problem(412, "precondition_failed")
    api.delete(second, pending).ok(204)
    api.delete(second, pending).problem(412, "precondition_failed")
    reply = api.get(second)
    assert reply.ok()["status"] == "cancelled"
    api.delete(second, {"If-Match": '"other", ' + reply.headers["ETag"]}).ok(204)
    api.post(second + "/cancel").problem(404)


@pytest.mark.parametrize("column", ["file", "options"])
def test_a_movie_that_has_rotted_on_the_disk_is_never_served(serve, column):
    api = serve()
    options = json.dumps({"rom": api.upload(IDLE), "extra_frames": 1}).encode()
    sent = form(movie=("run.sol", b"|..|........|\n"), options=options)
    path = api.post("/v1/verifications?wait=60", **sent).headers["Location"]
    with closing(sqlite3.connect(api.data / "famid.sqlite3")) as store, store:
        ((data,),) = store.execute(f"SELECT {column} FROM verification_movies")
        changed = data.replace(b".|\n", b"A|\n").replace(b": 1}", b": 2}")
        store.execute(f"UPDATE verification_movies SET {column} = ?", [changed])
    for view in "", "/movie", "/movie?format=fm2", "/screenshot":
        api.get(path + view).problem(500, "store_damaged")
    api.delete(path).ok(204)


def test_the_room_for_a_delete_is_set_aside_again_after_a_vacuum_and_is_as_private_as_the_store(serve):
    api = serve()
    journal = api.data / "famid.sqlite3-journal"
    room = journal.stat().st_size
    (api.data / "famid.sqlite3").chmod(0o600)
    with closing(sqlite3.connect(api.data / "famid.sqlite3")) as store:
        store.execute("VACUUM")
    assert not journal.exists()
    api.upload(BUSY)
    assert (journal.stat().st_size, journal.stat().st_mode & 0o777) == (room, 0o600)


def test_a_store_in_memory_is_bounded_too(serve):
    api = serve("--in-memory", "--max-memory", "4M", data=None)
    assert "--max-memory" in api.post("/v1/roms", unique_rom(2 << 20)).problem(507, "disk_full")
    api.delete(fill(api)[0]).ok(204)
    api.upload(unique_rom(50_000))


def assert_refused_untouched(data, reason):
    before = {path: path.read_bytes() for path in data.iterdir()}
    result = famid("serve", "--listen", "127.0.0.1:0", "--data", data)
    assert result.returncode == 1 and reason in result.stderr and str(data) in result.stderr
    assert {path: path.read_bytes() for path in data.iterdir()} == before


def test_a_second_daemon_on_the_same_folder_is_refused(serve):
    api = serve()
    assert_refused_untouched(api.data, "in use")
    api.upload(BUSY)


@pytest.fixture
def store_file(serve):
    api = serve()
    api.post(api.instance(api.upload(BUSY)) + "/snapshots").ok()
    api.stop()
    return api.data / "famid.sqlite3"


@pytest.mark.parametrize(("change", "reason"), [("user_version = 999", "newer"), ("application_id = 1", "another")])
def test_a_newer_or_foreign_store_is_refused(store_file, change, reason):
    with closing(sqlite3.connect(store_file)) as store:
        store.execute("PRAGMA " + change)
    assert_refused_untouched(store_file.parent, reason)


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: b"no database" * 999,
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:4096] + bytes(4096) + whole[8192:],
    ],
    ids=["overwritten", "cut short", "a page zeroed"],
)
def test_a_damaged_store_is_refused(store_file, damage):
    store_file.write_bytes(damage(store_file.read_bytes()))
    assert_refused_untouched(store_file.parent, "damaged")


def test_a_rom_or_a_snapshot_that_has_rotted_on_the_disk_is_never_served(store_file, serve):
    with closing(sqlite3.connect(store_file)) as store, store:
        ((state,),) = store.execute("SELECT state FROM snapshots")
        store.execute("UPDATE snapshots SET state = ?", [state[:-9] + bytes([state[-9] ^ 1]) + state[-8:]])
        store.execute("UPDATE rom_files SET file = ? WHERE rom = ?", [BUSY[:-1] + b"x", sha256(BUSY)])
    api = serve()
    api.get(f"/v1/snapshots/{api.items('/v1/snapshots')[0]['id']}/state").problem(422, "snapshot_damaged")
    api.get(f"/v1/roms/{sha256(BUSY)}/file").problem(500, "store_damaged")


def test_sending_a_rotten_rom_again_mends_it_and_keeps_its_snapshots(store_file, serve):
    with closing(sqlite3.connect(store_file)) as store, store:
        store.execute("UPDATE rom_files SET file = ? WHERE rom = ?", [BUSY[:-1] + b"x", sha256(BUSY)])
    api = serve()
    (snapshot,) = api.items("/v1/snapshots")
    api.post("/v1/instances", {"snapshot": snapshot["id"]}).problem(500, "store_damaged")
    api.post("/v1/roms", BUSY).ok(200)
    api.post("/v1/instances", {"snapshot": snapshot["id"]}).ok(201)


@pytest.mark.parametrize("locked", ["famid.sqlite3", "famid.sqlite3-journal", "."])
def test_a_store_that_cannot_be_written_to_is_refused_with_the_cause(store_file, locked):
    (store_file.parent / locked).chmod(0o500)
    data = store_file.parent / "new" if locked == "." else store_file.parent
    unprivileged = ["setpriv", "--bounding-set=-all"] if os.geteuid() == 0 else []
    if unprivileged and subprocess.run([*unprivileged, "test", "!", "-w", store_file.parent / locked]).returncode:
        pytest.skip("root cannot give up its privileges here")
    command = [*unprivileged, FAMID, "serve", "--listen", "127.0.0.1:0", "--data", data]
    result = subprocess.run(command, capture_output=True, text=True, timeout=10)
    assert result.returncode == 1 and "Permission denied" in result.stderr


def test_a_signal_ends_a_start_that_is_still_busy_with_the_store(store_file):
    with closing(sqlite3.connect(store_file)) as store:
        store.execute("BEGIN EXCLUSIVE")
        with subprocess.Popen([FAMID, "serve", "--listen", "127.0.0.1:0", "--data", store_file.parent]) as daemon:
            eventually(lambda: re.search(rf"FLOCK +ADVISORY +WRITE +{daemon.pid} ", Path("/proc/locks").read_text()))
            daemon.terminate()
            assert daemon.wait(30) == 0


@pytest.mark.parametrize(("variable", "folder"), [("XDG_DATA_HOME", "famid"), ("HOME", ".local/share/famid")])
def test_the_store_is_in_the_user_s_data_folder_by_default(tmp_path, variable, folder):
    Daemon(None, env={variable: str(tmp_path)}).stop()
    assert (tmp_path / folder / "famid.sqlite3").exists()
