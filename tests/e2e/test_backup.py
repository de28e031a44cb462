"""famid store backup, restore and salvage."""

import fcntl
import shutil
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from harness import BUSY, FAMID, eventually, famid, form
from test_locked_store import backup_lock
from test_store import assert_intact, assert_refused_untouched, sha256, take_snapshot, unique_rom

PAGE = 4096


def store(action, file, data):
    done = famid("store", action, file, "--data", data)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refusal(action, file, data):
    done = famid("store", action, file, "--data", data)
    assert done.returncode in (1, 2) and not done.stdout
    return done.stderr


@pytest.fixture
def filled(serve):
    """A daemon with ROMs, snapshots and a verification in its store."""
    api, snapshots = serve("--no-demo"), {}
    roms = [api.upload(file) for file in (BUSY, unique_rom(0), unique_rom(0))]
    instance = api.instance(roms[0])
    for _ in range(12):
        take_snapshot(api, instance, snapshots).ok()
    options = f'{{"rom": "{roms[0]}"}}'.encode()
    api.post("/v1/verifications?wait=60", **form(movie=("run.sol", b"|..|........|\n"), options=options)).ok(201)
    return api, roms, snapshots


def test_a_backup_beside_writers_is_whole_and_fails_none_of_them(filled, serve, tmp_path):
    api, roms, snapshots = filled
    roms += [api.upload(unique_rom(3_000_000)) for _ in range(2)]
    done = threading.Event()

    def write(client):
        with closing(client):
            instance = client.instance(roms[0])
            while not done.is_set():
                take_snapshot(client, instance, snapshots).ok()

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(write, api.client()) for _ in range(2)]
        try:
            for _ in range(3):
                before = dict(snapshots)
                store("backup", tmp_path / "backup", api.data)
        finally:
            done.set()
    for writer in writers:
        writer.result()
    store("restore", tmp_path / "backup", tmp_path / "other")
    assert_intact(serve(data=tmp_path / "other"), roms, before)


def test_a_backup_waits_out_a_write_that_is_half_on_the_disk_and_shows_the_daemon_its_lock(filled, tmp_path):
    api, _, _ = filled
    api.stop()
    path = api.data / "famid.sqlite3"
    with path.open("rb") as file, closing(sqlite3.connect(path)) as writer:
        writer.execute("PRAGMA cache_size = 1")
        writer.execute("UPDATE rom_files SET file = randomblob(100000)")
        with subprocess.Popen([FAMID, "store", "backup", tmp_path / "backup", "--data", api.data]) as backup:
            try:
                probe = backup_lock(fcntl.F_WRLCK)
                eventually(lambda: fcntl.fcntl(file, fcntl.F_OFD_GETLK, probe)[:2] == backup_lock(fcntl.F_RDLCK)[:2])
            finally:
                writer.execute("DELETE FROM snapshots")
                writer.commit()
    assert backup.returncode == 0 and rows_of(tmp_path / "backup") == rows_of(path)


def test_a_backup_that_fails_leaves_the_one_before(filled, tmp_path):
    api, _, _ = filled
    (tmp_path / "out").mkdir()
    (out := tmp_path / "out/backup").write_bytes(b"older")
    command = ["prlimit", "--fsize=20000", api.process.args[0], "store", "backup", out, "--data", api.data]
    assert subprocess.run(command, capture_output=True).returncode == 1
    assert "No such file" in refusal("backup", out, tmp_path / "mistyped")
    assert "store itself" in refusal("backup", api.data / "famid.sqlite3", api.data)
    assert "ordinary file" in refusal("backup", out.parent, api.data)
    assert [path.read_bytes() for path in out.parent.iterdir()] == [b"older"] and not (tmp_path / "mistyped").exists()


def crash_in_a_write(path):
    """Leaves a journal that has to be played back."""
    script = (
        "import os, sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.execute('PRAGMA cache_size = 1');"
        "[db.execute(f'DELETE FROM {table} WHERE rowid > 0') for table in ('snapshots', 'rom_files', 'roms')];"
        "db.execute('CREATE TABLE large AS SELECT randomblob(1000000)'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script, path], check=True)
    assert any(path.with_name("famid.sqlite3-journal").read_bytes()[:8])


@pytest.mark.parametrize("way", ["restore", "cp"])
def test_a_crashed_store_s_journal_does_not_reach_the_backup_that_replaces_it(filled, serve, tmp_path, way):
    api, roms, snapshots = filled
    store("backup", tmp_path / "backup", api.data)
    later = [api.upload(unique_rom(50_000)) for _ in range(3)]
    api.stop()
    crash_in_a_write(api.data / "famid.sqlite3")
    if way == "cp":
        shutil.copyfile(tmp_path / "backup", api.data / "famid.sqlite3")
    else:
        report = store("restore", tmp_path / "backup", api.data)
        (replaced,) = api.data.glob("*.replaced-*")
        assert str(replaced) in report
        store("restore", replaced, tmp_path / "other")
        assert_intact(serve(data=tmp_path / "other"), roms + later, snapshots)
    api = serve("--no-demo")
    assert_intact(api, roms, snapshots)
    assert len(api.items("/v1/roms")) == len(roms)


def test_a_bad_backup_or_a_running_daemon_stops_a_restore(filled, tmp_path):
    api, _, _ = filled
    store("backup", backup := tmp_path / "backup", api.data)
    assert "in use" in refusal("restore", backup, api.data)
    api.stop()
    before, whole = {path: path.read_bytes() for path in api.data.iterdir()}, backup.read_bytes()
    for contents, reason in (b"", "empty"), (whole[: -3 * PAGE], "damaged"), (b"text" * 999, "damaged"):
        backup.write_bytes(contents)
        assert reason in refusal("restore", backup, api.data)
    assert {path: path.read_bytes() for path in api.data.iterdir()} == before


def test_an_empty_file_is_not_taken_for_an_empty_store(tmp_path):
    (tmp_path / "famid.sqlite3").touch()
    assert_refused_untouched(tmp_path, "empty")


def rows_of(path):
    with closing(sqlite3.connect(path)) as db:
        assert db.execute("PRAGMA foreign_key_check").fetchall() == []
        tables = ("roms", "rom_files", "snapshots", "verifications", "verification_movies")
        return {table: set(db.execute(f"SELECT * FROM {table}")) for table in tables}


def test_salvage_loses_only_what_was_on_the_lost_page(filled, tmp_path):
    api, _, snapshots = filled
    for name in list(snapshots)[:4]:
        api.delete(f"/v1/snapshots/{name}").ok()
    api.stop()
    path = api.data / "famid.sqlite3"
    whole, rows = path.read_bytes(), rows_of(path)
    pages = [whole[start : start + PAGE] for start in range(0, len(whole), PAGE)]
    table_leaf, table_interior, index_leaf = 13, 5, 10
    chosen = [i for i, page in enumerate(pages) if i == 0 or page[0] in (table_leaf, table_interior, index_leaf)]
    assert any(page[0] == table_interior for page in pages)
    for number in chosen:
        path.write_bytes(whole[: number * PAGE] + bytes(PAGE) + whole[(number + 1) * PAGE :])
        assert "Rescued: " in store("salvage", tmp_path / "rescued", api.data)
        rescued = rows_of(tmp_path / "rescued")
        if pages[number][0] in (table_interior, index_leaf):
            assert rescued == rows, number
        lost = [row for table in ("snapshots", "verifications") for row in rows[table] - rescued[table]]
        assert all(row[1].encode() in pages[number] for row in lost), number
        assert number == 0 or rescued["snapshots"] <= rows["snapshots"]


@pytest.mark.parametrize("table", ["roms", "rom_files"])
def test_a_salvaged_store_serves_again_and_keeps_the_snapshots_of_a_lost_rom(filled, serve, tmp_path, table):
    api, roms, snapshots = filled
    api.stop()
    path = api.data / "famid.sqlite3"
    whole = bytearray(path.read_bytes())
    with closing(sqlite3.connect(path)) as db:
        query = "SELECT pageno FROM dbstat WHERE name = ? AND pagetype = 'leaf' ORDER BY path"
        start = (db.execute(query, [table]).fetchone()[0] - 1) * PAGE
    whole[start : start + PAGE] = bytes(PAGE)
    path.write_bytes(whole)
    assert_refused_untouched(api.data, "famid store salvage")
    report = store("salvage", tmp_path / "rescued", api.data)
    assert path.read_bytes() == whole and (f"its id is {sha256(BUSY)}" in report) == (table == "rom_files")
    store("restore", tmp_path / "rescued", api.data)
    api = serve("--no-demo")
    api.post("/v1/roms", BUSY).ok(200)
    assert {snapshot["id"] for snapshot in api.items("/v1/snapshots")} == snapshots.keys()
    api.instance(roms[0], snapshot=next(iter(snapshots)))
