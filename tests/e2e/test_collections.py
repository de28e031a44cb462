"""The files that collections really hold: odd archives, overdumps, and things that are no ROMs."""

import gzip
import hashlib
import json
import lzma
import re
from urllib.parse import quote

import pytest
from archive_files import DEFLATE64, rar4, rar5, raw_zip
from harness import ROOT, Daemon, famid, form
from rom_images import KIB, codes, game, header, nes, noise, sha256, small_romdb, unif, zipped

A, B = game("alpha"), game("beta")
ALPHA, BETA = header(1, 1, 1) + A, header(1, 1, 1) + B
PRG, CHR = A[: 16 * KIB], A[16 * KIB :]
TITLE = b"Alpha".ljust(128, b"\0")
PADDED_SAVE = noise(8 * KIB, "save") + bytes(24 * KIB)


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    return small_romdb(tmp_path_factory.mktemp("romdb") / "db.xml", Alpha=A, Beta=B)


@pytest.fixture(scope="module")
def known(database, tmp_path_factory):
    """A daemon with the database."""
    daemon = Daemon(tmp_path_factory.mktemp("data"), "--romdb", database, "--no-demo")
    yield daemon
    daemon.stop()


def lines(api, archive, query=""):
    return {item["entry"]: item for item in api.post(f"/v1/rom-imports?{query}", archive).ok()["items"]}


def test_a_zip_of_headerless_dumps_is_described_imported_and_converted(known, database, tmp_path):
    archive = zipped({"Alpha.unh": A, "Beta.bin": B, "tiles.bin": noise(16 * KIB, 1)})
    (tmp_path / "in").mkdir()
    (tmp_path / "in/set.zip").write_bytes(archive)
    found = json.loads(famid("info", tmp_path / "in/set.zip", "--romdb", database).stdout)["items"]
    assert [(rom["title"], codes(rom)) for rom in found] == [(n, ["unusable_header"]) for n in ("Alpha", "Beta")]
    assert [line.get("known_as") for line in lines(known, archive).values()] == ["Alpha", "Beta", None]
    imported = lines(known, archive, "header=database_ines")
    assert [line["id"] for line in imported.values()] == [sha256(ALPHA), sha256(BETA), None]
    assert known.get(f"/v1/roms/{sha256(BETA)}").ok()["name"] == "Beta.nes"
    famid("convert", tmp_path / "in", tmp_path / "out", "--header", "database_ines", "--romdb", database)
    assert {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()} == {
        "Alpha.nes": ALPHA,
        "Beta.nes": BETA,
    }


@pytest.mark.parametrize("order", [1, -1])
def test_an_archives_nes_file_comes_before_a_disk_or_a_unif_file(api, order):
    files = [("game.fds", b"FDS\x1a" + bytes(12)), ("game.nes", ALPHA), ("game.unf", b"UNIF" + bytes(28))]
    assert api.post("/v1/roms", zipped(dict(files[::order]))).ok()["id"] == sha256(ALPHA)


def test_archives_inside_archives_are_opened(api, tmp_path):
    inner = {"a.zip": zipped({"a.nes": ALPHA}), "more/b.nes.gz": gzip.compress(BETA), "cut.zip": b"PK\3\4" + bytes(9)}
    found = lines(api, zipped(inner))
    assert {entry: line["id"] or line["code"] for entry, line in found.items()} == {
        "a.zip/a.nes": sha256(ALPHA),
        "more/b.nes": sha256(BETA),
        "cut.zip": "bad_archive",
    }
    del inner["cut.zip"]
    assert "a.zip/a.nes" in api.post("/v1/roms", zipped(inner)).problem(422, "several_roms")
    assert api.post("/v1/roms?entry=a.zip/a.nes", zipped(inner)).ok()["id"] == sha256(ALPHA)
    assert api.post("/v1/roms", zipped({"top.nes": BETA, "source.zip": inner["a.zip"]})).ok()["id"] == sha256(BETA)
    (tmp_path / "set.zip").write_bytes(zipped(inner))
    assert len(json.loads(famid("info", tmp_path / "set.zip").stdout)["items"]) == 2

    deep = zipped({"a.nes": ALPHA})
    for _ in range(4):
        deep = zipped({"a.zip": deep})
    assert "inside more than" in api.post("/v1/rom-imports", deep).problem(422, "bad_archive")


@pytest.mark.parametrize("pack", [rar4, rar5])
def test_rar_is_read(api, pack):
    assert api.post("/v1/roms", pack({"read.me": b"a b", "a.nes": ALPHA})).ok()["id"] == sha256(ALPHA)
    assert [line["id"] for line in lines(api, pack({"a.nes": ALPHA, "b.nes": BETA})).values()] == [
        sha256(ALPHA),
        sha256(BETA),
    ]
    damaged = bytearray(pack({"a.nes": ALPHA}))
    damaged[1000] ^= 1
    api.post("/v1/roms", b"Rar!\x1a\7 and no more").problem(422, "bad_archive")
    api.post("/v1/roms", bytes(damaged)).problem(422, "bad_archive")


def test_an_import_bounds_each_file_and_the_total_apart(serve):
    daemon = serve("--no-demo", "--max-body", 100_000, "--max-import", 1_000_000)
    roms = {f"{i}.nes": header(2, 1) + bytes([i]) * 40 * KIB for i in range(30)}
    over = daemon.post("/v1/rom-imports", zipped({"set.zip": zipped(roms)}))
    assert "1000000 bytes (--max-import)" in over.problem(413, "archive_too_large")
    assert daemon.items("/v1/roms") == []
    found = lines(daemon, zipped({"video.avi": bytes(100_001)} | dict(list(roms.items())[:20])))
    assert "--max-body" in found.pop("video.avi")["detail"]
    assert {line["result"] for line in found.values()} == {"added"} and len(daemon.items("/v1/roms")) == 20


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("ソロの冒険.nes", "cp932"),
        ("表.nes", "cp932"),
        ("ﾏﾘｵ.nes", "cp932"),
        ("Pokémon über.nes", "cp437"),
        ("鉄腕.nes", "cp932"),
        ("怒 (J).nes", "cp932"),
        ("Öl ça.nes", "cp437"),
        ("Été éléphant.nes", "cp437"),
    ],
)
def test_a_name_in_a_zip_is_read_in_its_own_encoding(api, name, encoding):
    archive = raw_zip({name.encode(encoding): nes(seed=name)})
    assert api.post("/v1/roms", archive).ok(201)["name"] == name
    assert api.post(f"/v1/roms?entry={quote(name)}", archive).ok(200)["name"] == name


def test_a_sound_zip_that_cannot_be_read_is_not_called_damaged(api):
    for archive, word in [
        (raw_zip({b"a.nes": ALPHA}, DEFLATE64), "Deflate64"),
        (raw_zip({b"a.nes": ALPHA}, flags=1), "encrypted"),
    ]:
        detail = api.post("/v1/roms", archive).problem(422, "bad_archive")
        assert word in detail and "damaged" not in detail


def test_an_import_has_a_line_for_all_but_documents(api):
    disk = b"FDS\x1a\1" + bytes(11) + b"\1*NINTENDO-HVC*"
    files = {"a.nes": ALPHA, "disk.fds": disk, "a.sav": noise(32 * KIB, 1), "a.ips": b"PATCHEOF", "read.me": b"a b"}
    found = lines(api, zipped(files))
    assert list(found) == list(files)[:-1] and found["disk.fds"]["code"] == "truncated_rom"
    assert (found["a.sav"]["result"], found["a.ips"]["result"]) == ("skipped", "skipped")
    assert "saved game" in found["a.sav"]["detail"] and "IPS patch" in found["a.ips"]["detail"]


@pytest.mark.parametrize("size", [10, 15, 20, 512])
def test_a_header_of_the_wrong_length_is_repaired(known, size):
    file = ALPHA[:16].ljust(size, b"\0")[:size] + A
    if size < 16:
        assert '"Alpha"' in known.post("/v1/roms", file).problem(422, "truncated_rom")
    assert known.post("/v1/roms?header=database", file).ok()["hashes"]["rom"]["sha256"] == sha256(A)


def test_the_database_gives_a_plain_ines_header(known):
    wrong = known.upload(header(1, 1, 0) + A)
    assert known.get(f"/v1/roms/{wrong}/file?header=database_ines").ok() == ALPHA
    assert codes(known.post(f"/v1/roms/{wrong}/convert", {"header": "database_ines"}).ok()) == []


OVERDUMPS = {
    "trailer": (ALPHA + bytes(32 * KIB), "trailing_data", "padding"),
    "chr": (header(1, 2, 1) + A + CHR, "repeated_data", "CHR ROM repeats"),
    "both": (header(2, 4, 1) + PRG * 2 + CHR * 4 + TITLE, "repeated_data", "PRG ROM repeats"),
}


@pytest.mark.parametrize(("file", "code", "words"), OVERDUMPS.values(), ids=OVERDUMPS)
def test_an_overdump_is_recognised_and_trimmed(api, known, file, code, words):
    for daemon in api, known:
        rom = daemon.post("/v1/roms", file).ok()
        assert rom["warnings"][0]["code"] == code and words in rom["warnings"][0]["detail"]
        assert daemon.get(f"/v1/roms/{rom['id']}/file?trim=true").ok() == ALPHA
        assert lines(daemon, zipped({"a.nes": file}), "trim=true")["a.nes"]["id"] == sha256(ALPHA)
    assert rom["database"]["name"] == "Alpha"
    assert known.post("/v1/roms?header=database", file).ok()["hashes"]["rom"]["sha256"] == sha256(A)


def test_trimming_leaves_what_the_game_needs(api, known):
    flash = header(4, 0, 0xE2, 0x10) + PRG * 4
    assert api.post("/v1/roms?trim=true", flash).ok()["id"] == sha256(flash)
    known.post("/v1/roms?trim=true", header(1, 0, 1) + A).problem(422, "size_mismatch")
    known.post("/v1/roms?trim=true", ALPHA[:16] + bytes(4) + A).problem(422, "size_mismatch")


def test_a_battery_with_no_ram_gets_a_warning(api):
    assert codes(api.post("/v1/roms", header(1, 1, 0x12, 8) + A).ok()) == ["no_save_ram"]
    assert codes(api.post("/v1/roms", header(1, 1, 0x12, 8, 0, 0, 0x70) + A).ok()) == []


def test_the_retroachievements_hash_covers_all_but_the_header(api):
    side = b"\1*NINTENDO-HVC*".ljust(56, b"\0") + b"\2\0".ljust(65444, b"\0")
    for head, rest in [(ALPHA[:16], A + TITLE), (ALPHA[:16], A), (b"FDS\x1a\1" + bytes(11), side), (b"", side)]:
        assert api.post("/v1/roms", head + rest).ok()["hashes"]["retroachievements"] == hashlib.md5(rest).hexdigest()


def test_half_a_playchoice_prom_leaves_the_title(api):
    rom = api.post("/v1/roms", header(1, 1, 1, 2) + A + b"\x80" * (8192 + 16) + TITLE).ok()
    sizes = {part["name"]: part["size"] for part in rom["parts"]}
    assert (sizes["hints"], sizes["prom"], rom["title"]) == (8192, 16, "Alpha")


def test_a_unif_file_converts_to_the_plain_file(api):
    file = unif(b"NES-NROM-128", A)
    assert api.post("/v1/roms?header=ines", file).ok()["id"] == sha256(ALPHA)


DAT = '<?xml version="1.0"?>\n<!DOCTYPE datafile>\n<datafile><header><name>Test</name></header></datafile>\n'


@pytest.mark.parametrize(
    ("name", "file", "what"),
    [
        ("a", DAT.encode(), "a DAT file"),
        ("a", DAT.upper().encode("utf-16"), "a DAT file"),
        ("a", b'clrmamepro (\r\n\tname "Test"\r\n)\r\n', "a DAT file"),
        ("a", PADDED_SAVE, "a saved game"),
        ("a.SAV", noise(32 * KIB, 2), "a saved game"),
        ("a", noise(8 * KIB, 3) * 4, "a saved game"),
        ("a", b'game (\n name "A"\n rom ( crc 1 )\n)\n', "a DAT file"),
        ("a", b"#RZIPv\1#" + bytes(100), "a compressed RetroArch save"),
    ],
    ids=["xml", "utf-16", "clrmamepro", "padded", "named", "mirrored", "no heading", "retroarch"],
)
def test_a_file_that_is_no_rom_is_called_what_it_is(api, name, file, what):
    assert f"appears to be {what}" in api.post("/v1/roms", **form(file=(name, file))).problem(422, "not_a_rom")


@pytest.mark.parametrize(
    ("text", "fault"),
    [('{"a": 1,}', "trailing comma"), ("[1,\n]", "trailing comma"), ('{"a":}', "syntax error"), ('{"a":', "early end")],
)
def test_a_fault_in_json_is_named(api, text, fault):
    assert fault in api.post("/v1/instances", text.encode()).problem(400, "invalid_json")


def test_an_archive_of_a_kind_that_is_not_read_is_named(api):
    assert "an xz archive" in api.post("/v1/rom-imports", lzma.compress(ALPHA)).problem(422, "bad_archive")


def test_a_folders_bin_files_are_read_if_the_database_knows_them(database, tmp_path):
    for name, data in {"Alpha.BIN": A, "other.bin": game("other")}.items():
        (tmp_path / name).write_bytes(data)
    result = famid("info", tmp_path, "--romdb", database)
    assert ([rom["title"] for rom in json.loads(result.stdout)["items"]], result.returncode) == (["Alpha"], 0)


def test_a_blank_bank_that_the_database_does_not_have_is_trimmed(known):
    assert known.post("/v1/roms?trim=true", header(1, 2, 1) + A + b"\xff" * 8192).ok()["id"] == sha256(ALPHA)


@pytest.mark.parametrize("file", [ALPHA[:10] + A + TITLE, ALPHA[:8] + A + bytes(32 * KIB), ALPHA[:16] + ALPHA])
def test_a_header_of_the_wrong_length_is_noticed_though_the_file_is_long_enough(known, file):
    rom = known.post("/v1/roms", file).ok()
    assert "unusable_header" in codes(rom)
    assert rom["id"] in [item["id"] for item in known.items("/v1/roms?warning=unusable_header")]
    known.post("/v1/roms?trim=true", file).problem(422, "size_mismatch")


def test_every_warning_in_the_manual_can_be_filtered_by(api):
    manual = (ROOT / "docs/files.md").read_text()
    table = manual[manual.index("| Warning |") : manual.index("| Refusal")]
    for code in re.findall(r"^\| `(\w+)`", table, re.M):
        api.get(f"/v1/roms?warning={code}").ok()
