"""Disk images, UNIF files and .sav files, through the routes and the commands."""

import json
import subprocess

import pytest
from harness import FAMID
from rom_images import KIB, codes, nes, noise, romdb, sha256, zipped

BIOS, GAME = FAMID.parent / "tests/disk/bios.rom", FAMID.parent / "tests/disk/game.fds"
RESULT, SAVE, LEVEL = 0x30, 0x300, 0x310  # see tests/disk/game.s


def unif(board, prg, chr_rom):
    chunks = {b"CHR0": chr_rom, b"PRG1": prg[16 * KIB :], b"MAPR": board + b"\0", b"PRG0": prg[: 16 * KIB]}
    chunks |= {b"MIRR": b"\1", b"NAME": "Zoë\0".encode()}
    body = b"".join(name + len(data).to_bytes(4, "little") + data for name, data in chunks.items())
    return b"UNIF\7".ljust(32, b"\0") + body


def famid(*args):
    return subprocess.run([FAMID, *map(str, args)], capture_output=True, text=True, check=False)


def ram(api, instance, offset, length=1):
    return api.get(f"{instance}/memory/ram?offset={offset}&length={length}").ok()


def play(api, instance, given, frames=200):
    api.post(f"{instance}/step", {"input": given, "frames": 2}).ok()
    api.post(f"{instance}/step", {"frames": frames}).ok()


@pytest.fixture
def drive(serve):
    return serve("--fds-bios", BIOS)


def test_a_disk_is_described_and_stored_without_a_bios_but_does_not_run(api):
    rom = api.post("/v1/roms", GAME.read_bytes()).ok()
    assert (rom["format"], rom["name"][-4:], codes(rom)) == ("fds", ".fds", [])
    front, back = rom["disk"]["sides"]
    assert (front["label"]["maker"], front["label"]["made"], back["name"]) == ("Nintendo", "1986-02-21", "1B")
    assert [file["name"] for file in front["files"] if file["boot"]] == ["PROGRAM", "VECTORS", "TILES", "SAVE"]
    assert [file["hidden"] for file in back["files"]] == [False, True]
    assert rom["id"] in [item["id"] for item in api.items("/v1/roms?format=fds")]

    path = f"/v1/roms/{rom['id']}"
    assert api.get(path + "/file?header=none").ok() == GAME.read_bytes()[16:]
    api.get(path + "/file?header=nes2").problem(422, "not_a_cartridge")
    api.post(path + "/convert", {"mapper": 4}).problem(422, "not_a_cartridge")
    assert "--fds-bios" in api.post("/v1/instances", {"rom": rom["id"]}).problem(422, "no_fds_bios")


def test_sides_are_changed_by_an_input_and_travel_in_the_state(drive):
    instance = drive.instance(drive.upload(GAME.read_bytes()[16:]))
    play(drive, instance, 0)
    assert drive.get(instance).ok()["disk"] == "1A"
    play(drive, instance, {"disk": "1B"})
    state = drive.get(instance + "/state").ok()
    play(drive, instance, {"disk": "eject"})
    assert drive.get(instance).ok()["disk"] is None
    assert drive.put(instance + "/state", state).ok()["disk"] == "1B"
    play(drive, instance, ["P2.B"])
    assert (ram(drive, instance, RESULT), ram(drive, instance, LEVEL, 4)) == (b"\0", b"LVL2")

    assert "it has 2" in drive.post(instance + "/step", {"input": {"disk": "2A"}}).problem(400, "invalid_value")
    assert '"1A"' in drive.post(instance + "/step", {"input": {"disk": 1}}).problem(400, "invalid_value")
    cartridge = drive.instance(drive.upload(nes()))
    drive.post(cartridge + "/step", {"inputs": [0, {"disk": "eject"}]}).problem(400, "invalid_value")


def test_a_disks_save_moves_to_another_instance_and_the_stored_file_stays_as_it_was(drive):
    game = GAME.read_bytes()
    rom = drive.upload(game)
    first, second, third = (drive.instance(rom) for _ in range(3))
    play(drive, first, 0)
    play(drive, first, ["P2.A"])
    save = drive.get(first + "/battery").ok()
    assert save == game[16:].replace(b"\0no save", b"\1no save")
    assert drive.put(second + "/battery", save).ok() == {"warnings": []}
    for instance, count in ((second, b"\1"), (third, b"\0")):
        play(drive, instance, 0)
        assert ram(drive, instance, SAVE, 3) == count + b"no"
    assert drive.get(f"/v1/roms/{rom}/file").ok() == game
    assert drive.get(f"/v1/roms/{rom}/screenshot").ok().startswith(b"\x89PNG")


def test_battery_ram_is_given_and_taken(api, demo):
    instance = api.instance(api.upload(nes([0x12])), record=True)
    save = noise(8 * KIB, "save")
    assert api.put(instance + "/battery", save + bytes(24 * KIB)).ok() == {"warnings": []}
    assert api.get(instance + "/memory/prg_ram?length=8192").ok() == api.get(instance + "/battery").ok() == save
    assert codes(api.put(instance + "/battery", save + noise(24 * KIB, 1)).ok()) == ["trailing_data"]
    assert "8192" in api.put(instance + "/battery", save[:100]).problem(422, "bad_save")
    api.get(api.instance(demo) + "/battery").problem(409, "no_battery")


def test_a_unif_file_is_stored_as_it_is_and_converts_to_nes2(api):
    plain = nes(seed="unif")
    file = unif(b"NES-CNROM", plain[16 : 16 + 32 * KIB], plain[-8 * KIB :])
    rom = api.post("/v1/roms?name=game.unif", file).ok()
    assert (rom["id"], rom["format"], rom["mapper"], rom["title"]) == (sha256(file), "unif", 3, "Zoë")
    assert rom["unif"]["board"] == "NES-CNROM" and rom["hashes"]["rom"]["sha256"] == sha256(plain[16:])
    path = f"/v1/roms/{rom['id']}"
    assert api.get(path + "/file?header=nes2").ok() == b"NES\x1a\2\1\x31\x08\x20" + bytes(7) + plain[16:]
    assert api.get(path + "/file?header=none").ok() == plain[16:]
    assert api.get(path + "/tiles").ok() == api.get(f"/v1/roms/{api.upload(plain)}/tiles").ok()
    converted = api.post(path + "/convert", {"header": "nes2"}).ok()
    assert (converted["format"], converted["mirroring"]) == ("nes2", "vertical")
    api.post(api.instance(rom["id"]) + "/step", {}).ok()


def test_a_unif_board_that_is_not_known_takes_a_mapper_or_the_databases_header(serve, tmp_path):
    plain = nes()
    file = unif(b"UNL-NOSUCH", plain[16 : 16 + 32 * KIB], plain[-8 * KIB :])
    daemon = serve("--romdb", romdb(tmp_path / "db.xml", plain))
    assert "UNL-NOSUCH" in daemon.post("/v1/roms", file).problem(422, "unknown_board")
    assert daemon.post("/v1/roms?mapper=66", file).ok()["mapper"] == 66
    assert daemon.post("/v1/roms?header=database", file).ok()["mapper"] == 3
    known = daemon.post("/v1/roms", file.replace(b"UNL-NOSUCH", b"NES-NROM-2")).ok()
    assert known["database"]["name"] == "Tom & Zoë" and "database_mismatch" in codes(known)


def test_archives_and_folders_take_both_formats(api, tmp_path):
    files = {"a.FDS": GAME.read_bytes(), "b.unf": unif(b"NROM", noise(32 * KIB, 1), b""), "cut.fds": b"FDS\x1a\1"}
    items = api.post("/v1/rom-imports", zipped(files)).ok()["items"]
    assert [item["id"] or item["code"] for item in items] == [*map(sha256, list(files.values())[:2]), "truncated_rom"]
    assert api.post("/v1/roms", zipped({"unnamed": files["b.unf"], "read.me": b"a b"})).ok()["format"] == "unif"

    (tmp_path / "in").mkdir()
    for name, data in files.items():
        (tmp_path / "in" / name).write_bytes(data)
    assert [rom["format"] for rom in json.loads(famid("info", tmp_path / "in").stdout)["items"]] == ["fds", "unif"]
    famid("convert", tmp_path / "in", tmp_path / "copies")
    famid("convert", tmp_path / "in", tmp_path / "nes2", "--header", "nes2")
    assert sorted(path.name for path in (tmp_path / "copies").iterdir()) == ["a.FDS", "b.unf"]
    assert [path.name for path in (tmp_path / "nes2").iterdir()] == ["b.nes"]


def test_the_commands_take_the_bios_and_say_when_it_is_missing_or_wrong(tmp_path):
    (tmp_path / "bios.zip").write_bytes(zipped({"disksys.rom": BIOS.read_bytes()}))
    status = json.loads(famid("run", GAME, "--frames", 100, "--fds-bios", tmp_path / "bios.zip").stdout)
    assert status["lag_frames"] < 100
    assert "--fds-bios" in famid("run", GAME).stderr
    assert "8192" in famid("run", GAME, "--fds-bios", GAME).stderr
    assert "SECRET    prg        $0320        4  hidden" in famid("info", "--table", GAME).stdout


@pytest.mark.parametrize("form", ["fm2", "bk2"])
def test_a_recording_keeps_the_changes_of_disk(drive, tmp_path, form):
    instance = drive.instance(drive.upload(GAME.read_bytes()), record=True)
    for given in (0, {"disk": "1B"}, ["P2.B"], {"disk": "eject"}, {"disk": "1A"}, ["P2.A"]):
        play(drive, instance, given, 150)
    assert (ram(drive, instance, RESULT), ram(drive, instance, LEVEL, 4)) == (b"\0", b"LVL2")
    played = drive.post(instance + "/step", {"include": ["ram_sha1"]}).ok()
    movie = tmp_path / f"run.{form}"
    movie.write_bytes(drive.get(f"{instance}/movie?format={form}").ok())
    done = famid("verify", movie, "--rom", GAME, "--fds-bios", BIOS)
    assert played["ram_sha1"] in done.stdout
    assert [warning["code"] for warning in json.loads(done.stdout)["warnings"]] == ["custom_start"]
