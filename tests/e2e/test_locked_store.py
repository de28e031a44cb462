"""While another program holds the store: the sqlite3 tool, or a backup."""

import fcntl
import os
import select
import signal
import sqlite3
import struct
import time
from contextlib import closing, contextmanager

from harness import BUSY
from test_saves import COUNTER, play
from test_store import unique_rom

PATIENCE = 5


@contextmanager
def outside_reader(api):
    with closing(sqlite3.connect(api.data / "famid.sqlite3")) as reader:
        reader.execute("BEGIN").execute("SELECT count(*) FROM roms")
        yield


def backup_lock(kind):
    return struct.pack("hhqqi4x", kind, os.SEEK_SET, 2**31 - 1, 1, 0)


@contextmanager
def backup_in_progress(api):
    """Takes the two locks of `famid store backup`."""
    with (api.data / "famid.sqlite3").open("rb") as file, outside_reader(api):
        fcntl.fcntl(file, fcntl.F_OFD_SETLK, backup_lock(fcntl.F_RDLCK))
        yield


def begin_post(api, path, body=None):
    client = api.client()
    client.send("POST", path, body)
    return client


def any_answered(clients):
    return select.select([client.connection.sock for client in clients], [], [], 0)[0]


def test_writers_that_wait_for_an_outside_reader_hold_up_neither_reads_nor_a_stop(serve):
    api = serve("--shutdown-timeout", 0)
    instance = api.instance(api.upload(BUSY))
    snapshot = api.post(instance + "/snapshots").ok()["id"]
    with outside_reader(api):
        start = time.monotonic()
        writers = [begin_post(api, "/v1/roms", unique_rom(0)) for _ in range(6)]
        time.sleep(0.1)
        api.post(instance + "/restore", {"snapshot": snapshot}).ok()
        assert not any_answered(writers), "the read waited for a writer to give up"
        api.stop()
        assert time.monotonic() - start < PATIENCE, "the stop waited for the writers to give up"
    for writer in writers:
        writer.receive().problem(503)


def test_a_snapshot_that_waits_for_the_store_does_not_hold_up_its_instance(serve):
    api = serve()
    instance = api.instance(api.upload(BUSY))
    with outside_reader(api):
        writer = begin_post(api, instance + "/snapshots")
        time.sleep(0.1)
        api.post(instance + "/step").ok()
    writer.receive().ok(201)


def test_the_waits_of_bounded_writes_saves_and_kept_consoles_do_not_add_up(serve):
    api = serve("--max-store", "1G", "--keep-consoles")
    rom = api.upload(COUNTER)
    instances = [api.instance(rom, save=name) for name in "abc"]
    with outside_reader(api):
        start = time.monotonic()
        for instance in instances:
            api.post(instance + "/step", {"frames": 2}).ok()
        for writer in [begin_post(api, "/v1/roms", unique_rom(0)) for _ in range(3)]:
            writer.receive().problem(503, "store_busy")
        assert time.monotonic() - start < 2 * PATIENCE
        api.stop()
        assert time.monotonic() - start < 3 * PATIENCE
    assert "Changes to instances are not saved" in api.log()


def test_a_write_outwaits_a_backup_however_long_it_takes(serve):
    api = serve()
    with backup_in_progress(api):
        writer = begin_post(api, "/v1/roms", unique_rom(0))
        time.sleep(PATIENCE + 0.5)
    writer.receive().ok(201)


def test_a_stop_during_a_backup_loses_no_save(serve):
    api = serve()
    rom = api.upload(COUNTER)
    with backup_in_progress(api):
        _, count = play(api, rom, save="mine")
        api.process.send_signal(signal.SIGTERM)
        time.sleep(0.3)
    assert api.process.wait(60) == 0
    assert serve().get(f"/v1/roms/{rom}/saves/mine").ok()[0] == count
