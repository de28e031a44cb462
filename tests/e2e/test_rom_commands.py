"""famid info and famid convert."""

import gzip
import json
import os
import pty
import subprocess

import pytest
from harness import CORPUS, DEMO, FAMID, corpus, famid
from rom_images import codes, nes, romdb, zipped

DIRTY, CLEAN = nes(b"\x11DiskDude!"), nes([0x11])


def write(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def printed(*args, status=0):
    result = famid(*args)
    assert result.returncode == status, result.stderr
    return json.loads(result.stdout)


def test_info_prints_what_the_route_answers(api, tmp_path):
    file = nes(b"\x11DiskDude!", "info")
    rom = api.post("/v1/roms?name=game.nes", file).ok(201)
    assert printed("info", write(tmp_path / "game.nes", file)) == rom
    assert printed("info", write(tmp_path / "game.nes.gz", gzip.compress(file))) == rom
    problem = api.post("/v1/roms", file[:99]).json
    assert printed("info", write(tmp_path / "short.nes", file[:99]), status=1) == problem


def test_info_walks_folders_and_archives_and_goes_on_past_a_bad_file(tmp_path):
    for name, data in {
        "a.NES": CLEAN,
        "b/bad.nes": b"<html>",
        "b/pack.zip": zipped({"x.nes": DIRTY, "y/z.nes": CLEAN}),
        "b/._a.nes": b"fork",
        "readme.txt": b"text",
    }.items():
        write(tmp_path / name, data)
    (tmp_path / "b" / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe.nes")
    report = printed("info", tmp_path, tmp_path / "missing.nes", status=1)
    found = [(os.path.relpath(rom["path"], tmp_path), rom["entry"], rom["name"]) for rom in report["items"]]
    assert found == [("a.NES", None, "a.NES"), ("b/pack.zip", "x.nes", "x.nes"), ("b/pack.zip", "y/z.nes", "z.nes")]
    assert [error["code"] for error in report["errors"]] == ["not_a_rom", "file_failed"]
    assert len(printed("info", tmp_path / "b/pack.zip")["items"]) == 2
    assert printed("info", tmp_path / "b/pack.zip", "--entry", "x.nes")["format"] == "archaic_ines"
    assert len(printed("info", tmp_path / "a.NES", "--list")["items"]) == 1


def test_info_prints_a_table_on_a_terminal_which_a_name_cannot_drive(tmp_path):
    path = write(tmp_path / "a\x1b[2J.nes", DIRTY)
    ours, theirs = pty.openpty()
    subprocess.run([FAMID, "info", path, path], stdout=theirs, check=True)
    os.close(theirs)
    table = os.read(ours, 4096).decode()
    os.close(ours)
    assert table.startswith("FORMAT") and "MMC1" in table and "[dirty_header]" in table and "\x1b" not in table
    sheet = famid("info", path, "--table").stdout
    assert "2 x 16 KiB" in sheet and "DiskDude!" in sheet and "\x1b" not in sheet


def test_every_file_in_the_corpus_is_described_and_every_game_runs():
    games = printed("info", corpus("nes-games"))["items"]
    assert len(games) == 82 and all(game["supported"] for game in games)
    files = [path for path in CORPUS.rglob("*") if path.suffix.lower() == ".nes" and path.is_file()]
    database = corpus("NESd/packages/nesd/assets/nes20db.xml.gz")
    roms = printed("info", "--romdb", database, *files)["items"]
    assert len(roms) == len(files) and any(rom["database"] for rom in roms)


def test_convert_writes_a_copy_and_never_the_original(tmp_path):
    original, copy = write(tmp_path / "in.nes", DIRTY), tmp_path / "out.nes"
    assert codes(printed("convert", original, copy, "--header", "ines")) == []
    assert copy.read_bytes() == CLEAN
    assert printed("convert", original, copy, "--header", "none", status=1)["code"] == "file_exists"
    printed("convert", original, "--output", copy, "--header", "none", "--force")
    assert copy.read_bytes() == CLEAN[16:]
    (tmp_path / "link.nes").symlink_to(original)
    for output in [original, tmp_path / "link.nes"]:
        assert famid("convert", original, output, "--header", "ines", "--force").returncode == 2
    assert original.read_bytes() == DIRTY


def test_convert_refuses_a_wrong_call_and_a_bad_file_and_writes_nothing(tmp_path):
    original, copy = write(tmp_path / "in.nes", CLEAN), tmp_path / "out.nes"
    assert famid("convert", original).returncode == 2
    assert famid("convert", original, copy, "--mapper", "many").returncode == 2
    assert famid("convert", original, copy, "--prg-rom", 65536).returncode == 1
    assert "nothing.xml" in famid("convert", original, copy, "--romdb", tmp_path / "nothing.xml").stderr
    assert not copy.exists()


def test_convert_joins_pasofami_files_and_works_in_a_pipe(tmp_path):
    write(tmp_path / "GAME.CHR", CLEAN[32784:])
    flags = ["--mapper", "1", "--mirroring", "vertical"]
    printed("convert", write(tmp_path / "GAME.PRG", CLEAN[16:32784]), tmp_path / "a.nes", "--format=pasofami", *flags)
    assert (tmp_path / "a.nes").read_bytes() == CLEAN
    command = [FAMID, "convert", "-", "-", "--format", "raw", *flags]
    assert subprocess.run(command, input=CLEAN[16:], capture_output=True, check=True).stdout == CLEAN


def test_convert_repairs_a_whole_folder_into_another(tmp_path):
    source, target = tmp_path / "in", tmp_path / "out"
    write(source / "a/dirty.nes", DIRTY)
    write(source / "pack.zip", zipped({"../../escape.nes": CLEAN}))
    write(source / "unknown.nes", nes(seed=1))
    flags = ["--header", "database", "--romdb", romdb(tmp_path / "db.xml", CLEAN)]
    report = printed("convert", source, target, *flags, status=1)
    assert [error["code"] for error in report["errors"]] == ["not_in_database"]
    written = {str(path.relative_to(target)): path.read_bytes() for path in target.rglob("*.nes")}
    assert written == dict.fromkeys(["a/dirty.nes", "escape.nes"], nes([0x31, 0x08]))
    assert famid("convert", source, source / "new/deeper", "--header", "ines").returncode == 2


@pytest.mark.parametrize(
    ("kind", "files"),
    [("raw", {"GAME.BIN": CLEAN[16:]}), ("pasofami", {"GAME.PRG": CLEAN[16:32784], "GAME.CHR": CLEAN[32784:]})],
)
def test_convert_brings_in_a_folder_of_old_images(tmp_path, kind, files):
    for name, data in files.items():
        write(tmp_path / "in" / name, data)
    printed("convert", tmp_path / "in", tmp_path / "out", "--format", kind, "--mapper", 1, "--mirroring", "vertical")
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == {"GAME.nes": CLEAN}


@pytest.mark.parametrize("trailer", [b"Owl".ljust(128, b"\0"), b"\xff" * 24576], ids=["title", "padding"])
@pytest.mark.parametrize(
    "header",
    [b"", CLEAN[:5] + b"\x40" + CLEAN[6:16], CLEAN[:5] + b"\0" + CLEAN[6:16], nes([0x15])[:16]],
    ids=["none", "too much CHR", "no CHR", "false trainer"],
)
def test_the_database_knows_a_dump_whose_header_and_trailer_are_both_wrong(tmp_path, header, trailer):
    flags = ["--header", "database", "--romdb", romdb(tmp_path / "db.xml", CLEAN)]
    printed("convert", write(tmp_path / "in.nes", header + CLEAN[16:] + trailer), tmp_path / "out.nes", *flags)
    assert (tmp_path / "out.nes").read_bytes() == nes([0x31, 0x08]) + trailer


def test_the_database_does_not_take_a_multicart_for_its_first_game(tmp_path):
    both = write(tmp_path / "in.nes", nes(prg=5)[:16] + CLEAN[16:] + nes(seed=1, prg=3)[16 : 16 + 49152])
    assert printed("info", both, "--romdb", romdb(tmp_path / "db.xml", CLEAN))["database"] is None


def test_a_short_rippers_mark_is_not_taken_for_a_statement(tmp_path):
    rom = printed("info", write(tmp_path / "a.nes", nes(b"\x10\0\0\0rs")))
    assert (rom["region"], rom["prg_ram"], codes(rom)) == ("ntsc", 8192, ["dirty_header"])
    detail = printed("info", write(tmp_path / "b.nes", nes(b"\x10aster")))["warnings"][0]["detail"]
    assert "mapper 97" in detail and "mapper 1 " in detail


@pytest.mark.parametrize(
    ("before", "flag", "after"),
    [
        ([0x12, 0x08, 0, 0, 0, 0x70], "--battery=false", [0x10, 0x08, 0, 0, 0, 0x07]),
        ([0x20, 0x08, 0x20], "--bus-conflicts=false", [0x20, 0x08, 0x10]),
        ([0x20, 0x08, 0x10], "--bus-conflicts", [0x20, 0x08, 0x20]),
    ],
)
def test_a_correction_reaches_the_nes2_field_that_says_the_same(tmp_path, before, flag, after):
    printed("convert", write(tmp_path / "in.nes", nes(before)), tmp_path / "out.nes", flag)
    assert (tmp_path / "out.nes").read_bytes() == nes(after)


def test_run_takes_an_archive(tmp_path):
    assert printed("run", write(tmp_path / "demo.zip", zipped({"demo.nes": DEMO.read_bytes()}))) == printed("run", DEMO)
    several = write(tmp_path / "two.zip", zipped({"a.nes": CLEAN, "de\u0301mo.nes": DEMO.read_bytes()}))
    for entry in ["d\u00e9mo.nes", "de\u0301mo.nes"]:
        assert printed("run", several, "--entry", entry) == printed("run", DEMO)


def test_run_writes_over_no_input_and_gives_a_pipe_the_file_alone(tmp_path):
    rom, inputs = write(tmp_path / "a.nes", CLEAN), write(tmp_path / "in.json", b"[0]")
    assert famid("run", rom, "--screenshot", rom).returncode == 2
    assert famid("run", rom, "--inputs", inputs, "--save-state", inputs).returncode == 2
    assert (rom.read_bytes(), inputs.read_bytes()) == (CLEAN, b"[0]")
    printed("run", rom, "--save-state", tmp_path / "a.state")
    piped = subprocess.run([FAMID, "run", rom, "--save-state", "-"], capture_output=True, check=True).stdout
    assert piped == (tmp_path / "a.state").read_bytes()


def test_convert_does_not_write_one_rom_of_a_folder_over_another(tmp_path):
    write(tmp_path / "in/pack.zip", zipped({"usa/game.nes": CLEAN, "europe/game.nes": nes(seed=1)}))
    for _ in range(2):
        report = printed("convert", tmp_path / "in", tmp_path / "out", "--force", status=1)
        assert [(error["entry"], error["code"]) for error in report["errors"]] == [("europe/game.nes", "file_exists")]
        assert (tmp_path / "out/game.nes").read_bytes() == CLEAN
