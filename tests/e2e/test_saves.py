"""Stored saves."""

import sqlite3

from harness import eventually, nrom
from rom_images import nes, noise

# Adds one to $6000 at each start: INC $6000, then JMP to itself.
COUNTER = nrom(b"\xee\x00\x60\xa9\x00\xf0\xfe", flags6=2)
SAVE = b"\x05" + noise(8191, 3)


def play(daemon, rom, **options):
    """Starts the game. Returns the instance's path, and the count that the game now has."""
    path = "/v1/instances/" + daemon.post("/v1/instances", {"rom": rom, **options}).ok(201)["id"]
    daemon.post(f"{path}/step", {"frames": 2}).ok()
    return path, daemon.get(f"{path}/battery").body[0]


def stored(daemon, rom, name="mine"):
    return daemon.get(f"/v1/roms/{rom}/saves/{name}").body


def test_a_padded_file_is_imported_played_on_and_exported(serve):
    daemon = serve()
    rom = daemon.upload(COUNTER)
    assert daemon.put(f"/v1/roms/{rom}/saves/mine", SAVE + bytes(24576)).ok()["warnings"] == []
    assert stored(daemon, rom) == SAVE
    assert play(daemon, rom, save="mine")[1] == 6
    assert stored(daemon, rom) == b"\x06" + SAVE[1:]
    other_header = daemon.upload(COUNTER[:6] + b"\3" + COUNTER[7:])
    assert play(daemon, other_header, save="mine")[1] == 7
    daemon.put(f"/v1/roms/{rom}/saves/mine", b"short").problem(422, "bad_save")
    listed = daemon.get(f"/v1/roms/{rom}/saves").ok()
    assert listed["keeps_saves"] and [(save["name"], save["size"]) for save in listed["items"]] == [("mine", 8192)]


def test_a_save_outlasts_a_stop_and_a_crash(serve, tmp_path):
    daemon = serve()
    rom = daemon.upload(COUNTER)
    first = play(daemon, rom, save="mine")[1]
    daemon.stop()
    daemon = serve()
    assert play(daemon, rom, save="mine")[1] == first + 1

    def written():
        with sqlite3.connect(f"file:{tmp_path}/data/famid.sqlite3?mode=ro", uri=True) as store:
            return store.execute("SELECT file FROM saves").fetchone()[0][0] == first + 1

    eventually(written)
    daemon.kill()
    assert play(serve(), rom, save="mine")[1] == first + 2


def test_a_kept_instance_goes_on_saving_after_a_restart(serve):
    daemon = serve("--keep-consoles")
    rom = daemon.upload(COUNTER)
    path, first = play(daemon, rom, save="mine")
    daemon.stop()
    daemon = serve("--keep-consoles")
    assert daemon.post(f"{path}/reset").ok()["save"] == "mine"
    daemon.post(f"{path}/step", {"frames": 2}).ok()
    assert stored(daemon, rom)[0] == first + 1


def test_only_the_instance_that_asked_touches_the_save(serve):
    daemon = serve()
    rom = daemon.upload(COUNTER)
    fresh = play(daemon, rom)[1]
    daemon.put(f"/v1/roms/{rom}/saves/default", SAVE).ok()
    path = play(daemon, rom, save="default")[0]
    assert play(daemon, rom)[1] == fresh
    fork = daemon.post(f"{path}/fork").ok(201)
    daemon.put(f"/v1/instances/{fork['id']}/battery", bytes(8192)).ok()
    env = daemon.post("/v1/envs", {"rom": rom}).ok(201)["id"]
    daemon.post(f"/v1/envs/{env}/reset").ok()
    daemon.post("/v1/envs", {"rom": rom, "save": "default"}).problem(400, "unknown_field")
    assert fork["save"] is None and stored(daemon, rom, "default") == b"\x06" + SAVE[1:]


def test_an_older_instance_cannot_overwrite_a_newer_one_or_an_import(serve):
    daemon = serve()
    rom = daemon.upload(COUNTER)
    older, newer = play(daemon, rom, save="mine")[0], play(daemon, rom, save="mine")[0]
    assert [daemon.get(path).ok()["save"] for path in (older, newer)] == [None, "mine"]
    daemon.put(f"/v1/roms/{rom}/saves/mine", SAVE).ok()
    for path in (older, newer):
        daemon.put(f"{path}/battery", bytes(8192)).ok()
        daemon.delete(path).ok(204)
    assert stored(daemon, rom) == SAVE
    daemon.delete(f"/v1/roms/{rom}/saves/mine").ok(204)
    daemon.get(f"/v1/roms/{rom}/saves/mine").problem(404, "not_found")


def test_a_game_without_a_battery_says_so(api):
    rom = api.upload(nrom(b"\xa9\x00\xf0\xfe"))
    api.post("/v1/instances", {"rom": rom, "save": "mine"}).problem(409, "no_battery")
    assert api.get(f"/v1/roms/{rom}/saves").ok()["keeps_saves"] is False


def test_each_token_has_its_own_saves_within_its_quota(serve, tmp_path):
    (tmp_path / "tokens").write_text("boss admin a-secret\nann write b-secret store_bytes=10000\n")
    boss = serve("--tokens", tmp_path / "tokens")
    ann = boss.client()
    boss.headers, ann.headers = {"Authorization": "Bearer a-secret"}, {"Authorization": "Bearer b-secret"}
    rom = boss.upload(COUNTER)
    boss.put(f"/v1/roms/{rom}/saves/mine", SAVE).ok()
    assert ann.items(f"/v1/roms/{rom}/saves") == []
    play(ann, rom, save="mine")
    assert stored(boss, rom) == SAVE != stored(ann, rom)
    ann.put(f"/v1/roms/{rom}/saves/mine", SAVE).ok()
    ann.put(f"/v1/roms/{rom}/saves/more", SAVE).problem(507, "store_quota")
    ann.close()


def test_flash_is_kept_too(serve):
    daemon = serve()
    rom = daemon.upload(nes([0xE3, 0x10], chr_pages=0))  # mapper 30 with a battery
    path = daemon.instance(rom, save="mine")
    flash = noise(32768, 9)
    daemon.put(f"{path}/battery", flash).ok()
    daemon.delete(path).ok(204)
    assert daemon.get(daemon.instance(rom, save="mine") + "/battery").body == flash
