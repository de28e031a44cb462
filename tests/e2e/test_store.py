"""What is acknowledged is kept. FAMID_KILL_ROUNDS sets the rounds of kill -9."""

import hashlib
import http.client
import os
import random
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from harness import BUSY, DEMO, Daemon, famid, nrom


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


@pytest.mark.parametrize(("variable", "folder"), [("XDG_DATA_HOME", "famid"), ("HOME", ".local/share/famid")])
def test_the_store_is_in_the_user_s_data_folder_by_default(tmp_path, variable, folder):
    Daemon(None, env={variable: str(tmp_path)}).stop()
    assert (tmp_path / folder / "famid.sqlite3").exists()
