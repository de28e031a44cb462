"""Storing, describing, repairing and converting ROMs."""

import gzip
import hashlib
import struct
import zlib
from urllib.parse import quote, unquote

import pytest
from harness import form, nrom
from rom_images import KIB, codes, interleave, nes, noise, romdb, sha256, zipped


def digests(data):
    found = {name: hashlib.new(name, data).hexdigest() for name in ("md5", "sha1", "sha256")}
    return found | {"crc32": f"{zlib.crc32(data):08x}"}


def test_a_rom_is_described_with_every_value_and_where_it_came_from(api):
    file = nes([0x01], "described")
    reply = api.post("/v1/roms?name=game.nes", file)
    rom = reply.ok(201)
    expected = {"id": sha256(file), "name": "game.nes", "size": 40976, "title": None, "format": "ines", "mapper": 0}
    expected |= {"submapper": 0, "board": "NROM", "supported": True, "prg_rom": 32768, "chr_rom": 8192}
    expected |= {"prg_ram": 8192, "prg_nvram": 0, "chr_ram": 0, "chr_nvram": 0, "mirroring": "vertical"}
    expected |= {"battery": False, "trainer": False, "console": "nes", "region": "ntsc", "warnings": []}
    assert {key: rom[key] for key in expected} == expected
    parts = {"file": file, "rom": file[16:], "prg": file[16:32784], "chr": file[32784:]}
    achievements = {"retroachievements": hashlib.md5(parts["file"][16:]).hexdigest()}
    assert rom["hashes"] == {name: digests(data) for name, data in parts.items()} | achievements
    assert [rom["sources"][field] for field in ("mapper", "prg_ram", "region")] == ["header", "default", "default"]
    assert bytes(byte["value"] for byte in rom["header"]) == file[:16]
    assert "Vertical" in rom["header"][6]["bits"][-1]["meaning"]
    assert api.get(reply.headers["Location"]).ok() == rom
    assert api.post("/v1/roms?name=other.nes", file).ok(200) == rom


def test_the_same_game_has_the_same_rom_hash_whatever_surrounds_it(api):
    clean = nes([0x10], "surrounded")
    data = clean[16:]
    files = {
        "dirty": nes(b"\x10DiskDude!", "surrounded"),
        "nes2": nes([0x10, 0x08], "surrounded"),
        "titled": clean + "Café".encode("cp1252").ljust(127, b"\0"),
        "padded": clean + bytes(1000),
        "trained": nes([0x14])[:16] + bytes(512) + data,
        "playchoice": nes([0x10, 0x02], "surrounded") + noise(8 * KIB + 32, 1),
    }
    roms = {kind: api.post("/v1/roms", file).ok(201) for kind, file in files.items()}
    for kind, rom in roms.items():
        assert (rom["hashes"]["rom"], rom["mapper"]) == (digests(data), 1)
        assert api.get(f"/v1/roms/{rom['id']}/file").ok() == files[kind]
        assert api.get(f"/v1/roms/{rom['id']}/file?header=none").ok() == data
    assert (roms["dirty"]["format"], codes(roms["dirty"])) == ("archaic_ines", ["dirty_header"])
    assert api.get(f"/v1/roms/{roms['dirty']['id']}/file?header=ines").ok() == clean
    assert roms["titled"]["title"] == "Café"
    assert "1000" in roms["padded"]["warnings"][0]["detail"]
    assert [tuple(part.values()) for part in roms["playchoice"]["parts"][3:]] == [
        ("hints", 40976, 8192),
        ("prom", 49168, 32),
    ]


@pytest.mark.parametrize(
    ("flags", "reason"),
    [([0xF0, 0xF8, 0x0F], "4095"), ([0x40, 0x10], "Disk System"), ([0x30, 0x69, 0, 0, 0, 0, 0, 0x50], "Dual")],
)
def test_a_rom_that_does_not_run_is_described_and_only_starting_it_is_refused(api, flags, reason):
    rom = api.post("/v1/roms", nes(flags, "unsupported")).ok(201)
    assert not rom["supported"] and reason in rom["unsupported_reason"]
    assert reason in api.post("/v1/instances", {"rom": rom["id"]}).problem(422)
    assert reason in api.get(f"/v1/roms/{rom['id']}/screenshot").problem(422)
    assert api.get(f"/v1/roms/{rom['id']}/tiles").ok().startswith(b"\x89PNG")


def test_a_refused_file_says_why_and_stores_nothing(api):
    before = api.get("/v1/roms").ok()["total"]
    short = api.post("/v1/roms", nes()[:40000]).problem(422, "truncated_rom")
    assert "40976" in short and "40000" in short
    assert "empty" in api.post("/v1/roms", b"").problem(422, "not_a_rom")
    assert "IPS" in api.post("/v1/roms", gzip.compress(b"PATCH\x01")).problem(422, "not_a_rom")
    for query in ["mapper=4096", "mirroring=diagonal", "battery=maybe", "prg_rom=1.5", "header=none", "entry=a"]:
        assert query.split("=")[0] in api.post(f"/v1/roms?{query}", nes()).problem(400)
    api.post("/v1/roms", **form(chr=b"1")).problem(400, "invalid_form")
    api.post("/v1/roms?header=database", nes()).problem(409, "no_database")
    assert api.get("/v1/roms").ok()["total"] == before


@pytest.mark.parametrize(
    "name", ["Pokémon 芝刈り.nes", '../../"a"\\b.nes', "<img src=x>'; --.nes", "a\r\nX-Bad: 1.nes"]
)
def test_a_name_stays_text(api, name):
    rom = api.post(f"/v1/roms?name={quote(name, safe='')}", nes(seed=name)).ok(201)
    assert rom["name"] == name
    headers = api.get(f"/v1/roms/{rom['id']}/file").headers
    assert "X-Bad" not in headers and unquote(headers["Content-Disposition"].split("UTF-8''")[1]) == name
    assert [item["id"] for item in api.items(f"/v1/roms?q={quote(name, safe='')}")] == [rom["id"]]


def test_a_rom_can_be_renamed(api):
    path = f"/v1/roms/{api.upload(nes(seed='renamed'))}"
    assert api.request("PATCH", path, {"name": "Zanzibar"}).ok()["name"] == api.get(path).ok()["name"] == "Zanzibar"
    assert api.get("/v1/roms?q=zanzi").ok()["total"] == 1
    assert 'filename="Zanzibar.nes"' in api.get(f"{path}/file").headers["Content-Disposition"]


def test_an_archive_gives_the_id_of_its_one_rom(api):
    file = nes(seed="archived")
    archive = zipped({"readme.txt": "Enjoy it", "__MACOSX/._GAME.NES": "fork", "Jeux/GAME.NES": file})
    rom = api.post("/v1/roms", **form(file=("download.zip", archive))).ok(201)
    assert (rom["id"], rom["name"]) == (sha256(file), "GAME.NES")
    assert api.upload(gzip.compress(file)) == sha256(file)


def test_several_roms_in_an_archive_are_listed_chosen_or_all_imported(api):
    files = {"a.nes": nes(seed="a"), "dir/b.nes": nes(seed="b"), "bad.nes": b"<html>", "readme": b"a b"}
    archive = zipped(files)
    assert '"a.nes", "dir/b.nes"' in api.post("/v1/roms", archive).problem(422, "several_roms")
    assert api.post("/v1/roms?entry=dir/b.nes", archive).ok(201)["id"] == sha256(files["dir/b.nes"])
    damaged = bytearray(archive)
    damaged[60000] ^= 1
    api.post("/v1/rom-imports", bytes(damaged)).problem(422, "bad_archive")
    items = api.post("/v1/rom-imports", archive).ok()["items"]
    assert [(item["entry"], item["result"], item["code"]) for item in items] == [
        ("a.nes", "added", None),
        ("dir/b.nes", "present", None),
        ("bad.nes", "refused", "not_a_rom"),
    ]


@pytest.mark.parametrize("entry", ["Pok\u00e9.nes", "Poke\u0301.nes"])
def test_an_entry_is_found_however_its_accents_are_composed(api, entry):
    file = nes(seed="from a Mac")
    archive = zipped({"other.nes": nes(), "Poke\u0301.nes": file})
    assert api.post(f"/v1/roms?entry={quote(entry)}", archive).ok()["id"] == sha256(file)


def test_an_import_with_no_rom_says_what_the_archive_holds(api):
    detail = api.post("/v1/rom-imports", zipped({"owl.tnes": b"TNES\x01"})).problem(422, "no_rom_in_archive")
    assert "owl.tnes" in detail and "Virtual Console" in detail
    api.post("/v1/rom-imports", gzip.compress(b"TNES\x01")).problem(422, "no_rom_in_archive")


def test_an_import_that_the_disk_has_no_room_for_gives_507_and_stores_nothing(serve):
    daemon = serve("--no-demo", prefix=["prlimit", "--fsize=2097152"])
    files = {f"{i}.nes": nes(seed=i) for i in range(60)}
    daemon.post("/v1/rom-imports", zipped(files)).problem(507, "disk_full")
    assert daemon.items("/v1/roms") == []
    items = daemon.post("/v1/rom-imports", zipped({"first.nes": files["0.nes"], "again.nes": files["0.nes"]})).ok()
    assert [item["result"] for item in items["items"]] == ["added", "present"]
    assert [rom["name"] for rom in daemon.items("/v1/roms")] == ["first.nes"]
    assert daemon.get(f"/v1/roms/{items['items'][0]['id']}/file").ok() == files["0.nes"]


def test_an_archive_may_not_expand_past_the_body_limit(serve):
    daemon = serve("--max-body", 100000)
    for path in ["/v1/roms", "/v1/rom-imports"]:
        assert "100000 bytes (--max-body)" in daemon.post(path, zipped({"a.nes": bytes(100001)})).problem(
            413, "archive_too_large"
        )


def test_what_an_archive_expands_to_counts_towards_the_memory_limit(serve):
    daemon = serve("--max-memory", 32 << 20)
    daemon.post("/v1/roms", gzip.compress(nes() + bytes(3 << 20), 1)).ok(201)
    assert "--max-memory" in daemon.post("/v1/roms", gzip.compress(bytes(40 << 20), 1)).json["detail"]


PRG, CHR, TRAINER, FFE = noise(32 * KIB, "prg"), noise(32 * KIB, "chr"), noise(512, "trainer"), bytes(512)


@pytest.mark.parametrize(
    ("query", "request_", "trainer"),
    [
        ("format=raw&prg_rom=32768", {"body": PRG + CHR}, b""),
        ("format=raw&chr_rom=32768&trainer=true", {"body": TRAINER + PRG + CHR}, TRAINER),
        ("format=interleaved", {"body": interleave(PRG, CHR)}, b""),
        ("format=ffe&prg_rom=32768&chr_rom=32768", {"body": FFE + PRG + CHR}, b""),
        ("format=ffe&interleaved=true", {"body": FFE + TRAINER + interleave(PRG, CHR)}, TRAINER),
        ("format=raw&prg_rom=32768", {"body": zipped({"GAME.BIN": PRG + CHR, "file_id.diz": "a b"})}, b""),
        ("format=pasofami", form(prg=PRG, chr=CHR), b""),
        ("format=pasofami", {"body": zipped({"G.PRM": "?", "G.CHR": CHR, "G.PRG": PRG})}, b""),
        ("format=pasofami&entry=G.PRG", {"body": zipped({"F.PRG": "", "F.CHR": "", "G.CHR": CHR, "G.PRG": PRG})}, b""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_image_of_the_1990s_becomes_the_nes_file(api, query, request_, trainer):
    expected = b"NES\x1a\x02\x04" + bytes([0x35 if trainer else 0x31]) + bytes(9) + trainer + PRG + CHR
    rom = api.post(f"/v1/roms?mapper=3&mirroring=vertical&{query}", **request_).ok()
    assert api.get(f"/v1/roms/{rom['id']}/file").ok() == expected
    assert (rom["sources"]["mapper"], rom["sources"]["battery"]) == ("request", "default")


def test_what_was_assumed_of_a_headerless_image_is_said(api):
    image = noise(40 * KIB, "assumed")
    assert "headerless" in api.post("/v1/roms", image).problem(422, "not_a_rom")
    rom = api.post("/v1/roms?format=raw", **form(file=("game.bin", image))).ok(201)
    assert (rom["name"], codes(rom)) == ("game.nes", ["assumed_values"])
    assert "mirroring horizontal" in rom["warnings"][0]["detail"]


def test_a_correction_is_a_new_rom_and_leaves_the_original(api):
    file = nes(seed="corrected")
    path = f"/v1/roms/{api.upload(file)}"
    rom = api.post(f"{path}/convert", {"mapper": 66, "mirroring": "vertical"}).ok(201)
    assert rom["id"] == sha256(nes([0x21, 0x40], "corrected"))
    assert [rom["sources"][field] for field in ("mapper", "battery", "prg_ram")] == ["request", "header", "default"]
    assert api.post("/v1/roms?mapper=66&mirroring=vertical", file).ok(200) == rom
    assert api.get(f"{path}/file").ok() == file


def test_ines_goes_to_nes2_and_back_and_a_loss_must_be_asked_for(api):
    file = nes([0x43], "there and back")
    nes2 = api.get(f"/v1/roms/{api.upload(file)}/file?header=nes2").ok()
    assert nes2 == nes([0x43, 0x08, 0, 0, 0x70], "there and back")
    assert api.get(f"/v1/roms/{api.upload(nes2)}/file?header=ines").ok() == file
    dendy = api.post("/v1/roms?region=dendy", file).ok(201)["id"]
    assert "dendy" in api.get(f"/v1/roms/{dendy}/file?header=ines").problem(422, "needs_nes2")
    assert api.get(f"/v1/roms/{dendy}/file?header=ines&lossy=true").ok() == file


def test_the_database_names_a_game_and_offers_its_header_without_changing_it(serve, tmp_path):
    file, right = nes(seed="known"), nes([0x31, 0x08], "known")
    daemon = serve("--romdb", romdb(tmp_path / "db.xml", file))
    rom = daemon.post("/v1/roms", file).ok(201)
    assert (rom["title"], rom["sources"]["title"], rom["mapper"]) == ("Tom & Zoë", "database", 0)
    assert rom["database"]["corrections"] == [
        {"field": "mapper", "header": 0, "database": 3},
        {"field": "mirroring", "header": "horizontal", "database": "vertical"},
    ]
    assert codes(rom) == ["database_mismatch"]
    assert all(text in rom["warnings"][0]["detail"] for text in ("mapper 0", "mapper 3", "header=database"))
    assert daemon.get(f"/v1/roms/{rom['id']}/file?header=database").ok() == right
    fixed = daemon.post(f"/v1/roms/{rom['id']}/convert", {"header": "database"}).ok(201)
    assert (fixed["id"], fixed["sources"]["mapper"], codes(fixed)) == (sha256(right), "database", [])

    too_long = nes(seed="known", prg=8)[:16] + file[16:]
    for body in [file[16:], too_long]:
        assert "Tom & Zoë" in daemon.post("/v1/roms", body).problem(422)
    for query, body in [
        ("", file[16:]),
        ("", too_long),
        ("", zipped({"a.unh": file[16:]})),
        ("&format=ffe", FFE + file[16:]),
    ]:
        assert daemon.post(f"/v1/roms?header=database{query}", body).ok(200)["id"] == sha256(right)
    daemon.post("/v1/roms?header=database", nes(seed="unknown")).problem(422, "not_in_database")


def test_stored_roms_follow_the_database_that_the_daemon_starts_with(serve, tmp_path):
    file = nes(seed="later")
    daemon = serve()
    daemon.upload(file)
    for flags, found in [(["--romdb", romdb(tmp_path / "db.xml", file)], [sha256(file)]), ([], [])]:
        daemon.stop()
        daemon = serve(*flags)
        assert [rom["id"] for rom in daemon.items("/v1/roms?q=zoe&warning=database_mismatch")] == found


def png_size(png):
    assert png.startswith(b"\x89PNG\r\n\x1a\n")
    return struct.unpack(">II", png[16:24])


def test_the_title_screen_is_not_blank_and_is_kept(serve):
    daemon = serve()
    path = f"/v1/roms/{daemon.items('/v1/roms')[0]['id']}"
    png = daemon.get(f"{path}/screenshot").ok()
    assert png_size(png) == (256, 240)
    assert len(set(daemon.get(f"{path}/screenshot?format=gray").ok())) > 3
    assert png_size(daemon.get(f"{path}/screenshot?scale=2").ok()) == (512, 480)
    daemon.stop()
    daemon = serve()
    assert daemon.get(f"{path}/screenshot").ok() == png
    daemon.delete(path).ok(204)
    daemon.get(f"{path}/screenshot").problem(404)


def test_tiles_come_a_bank_at_a_time_and_from_chr_ram_once_it_is_loaded(api):
    tiles = b"\xff".ljust(8 * KIB, b"\0")
    halt = bytes.fromhex("4c0080")
    rom = api.post("/v1/roms", nrom(halt, chr_rom=bytes(8 * KIB) + tiles, flags6=0x30)).ok()
    path = f"/v1/roms/{rom['id']}/tiles"
    blank, drawn = api.get(path).ok(), api.get(f"{path}?bank=1").ok()
    assert (rom["tile_banks"], png_size(drawn)) == (2, (256, 128)) and blank != drawn
    assert "0 to 1" in api.get(f"{path}?bank=2").problem(400, "invalid_value")
    loader = nrom(bytes.fromhex("a9ff 8d0720 4c0580"), chr_rom=b"")
    assert api.get(f"/v1/roms/{api.upload(loader)}/tiles").ok() == drawn


def test_a_vs_game_whose_copy_protection_is_not_emulated_has_a_warning(api):
    for hardware, game in enumerate([None, "RBI Baseball", "TKO Boxing", "Super Xevious", "Ice Climber"]):
        rom = api.post("/v1/roms", nes([0x40, 0x09, 0, 0, 0, 0, 0, hardware << 4], "protected")).ok(201)
        assert rom["supported"] and codes(rom) == (["unemulated_protection"] if game else [])
        assert not game or game in rom["warnings"][0]["detail"]
    assert len(api.items(f"/v1/roms?warning=unemulated_protection&q={rom['hashes']['rom']['sha1']}")) == 4
    # Three of them are chips on the board of mapper 206, and are emulated there.
    for hardware in (1, 2, 3):
        assert codes(api.post("/v1/roms", nes([0xE0, 0xC9, 0, 0, 0, 0, 0, hardware << 4], "chip")).ok(201)) == []


def test_a_trainer_is_at_7000_on_every_board(serve):
    daemon = serve("--in-memory", data=None)
    for mapper in [board["mapper"] for board in daemon.items("/v1/mappers")]:
        if mapper in (40, 547):  # ROM is there, and RAM that starts in another bank
            continue
        file = nes([mapper % 16 << 4 | 0x04, mapper & 0xF0 | (8 if mapper > 255 else 0), mapper >> 8])
        instance = daemon.instance(daemon.upload(file[:16] + TRAINER + file[16:]))
        assert daemon.get(f"{instance}/memory/cpu?offset=0x7000&length=512").ok() == TRAINER, mapper


def test_a_zip_without_its_directory_is_bounded_even_in_the_files_that_are_passed_over(serve):
    daemon = serve("--max-body", 100000)
    archive = zipped({"._fork": bytes(1 << 20), "a.nes": nes()})
    daemon.post("/v1/roms", archive).ok(201)
    daemon.post("/v1/roms", archive[: archive.rindex(b"PK\5\6")]).problem(413, "archive_too_large")


def test_a_name_in_a_zip_from_windows_keeps_its_accents(api):
    archive = zipped({"Pok_mon _.nes": nes(seed="oem")}).replace(b"Pok_mon _", "Pokémon Ü".encode("cp437"))
    assert api.post(f"/v1/roms?entry={quote('Pokémon Ü.nes')}", archive).ok(201)["name"] == "Pokémon Ü.nes"


def test_a_pasofami_chr_is_found_in_any_letter_case(api):
    archive = zipped({"Game.Prg": PRG, "GAME.Chr": CHR, "Other.Prg": PRG})
    assert api.post("/v1/roms?format=pasofami&mapper=3&entry=Game.Prg", archive).ok()["chr_rom"] == len(CHR)


@pytest.mark.parametrize(("query", "meant"), [("prg_rom=2", 32768), ("format=raw&chr_rom=1", 8192)])
def test_a_count_of_pages_is_not_taken_for_a_size(api, query, meant):
    assert str(meant) in api.post(f"/v1/roms?{query}", nes()).problem(400, "invalid_value")


@pytest.mark.parametrize(
    ("disposition", "name"),
    [
        (b'filename="%22A%22 100%25.nes"', '"A" 100%25.nes'),
        (b'filename="caf\xe9.nes"', "café.nes"),
        (b"filename=\"=?utf-8?B?w6kubmVz?=\"; filename*=utf-8''%C3%A9.nes", "é.nes"),
    ],
    ids=["browser", "code page", "dotnet"],
)
def test_a_file_in_a_form_keeps_its_name_however_the_client_writes_it(api, disposition, name):
    request = form(file=("NAME", nes(seed=name)))
    request["body"] = request["body"].replace(b'filename="NAME"', disposition)
    assert api.post("/v1/roms", **request).ok(201)["name"] == name


def test_a_long_name_is_cut_between_characters_for_a_download(api):
    name = "a" + "芝" * 100
    rom = api.post(f"/v1/roms?name={quote(name)}", nes(seed=name)).ok(201)
    header = api.get(f"/v1/roms/{rom['id']}/file").headers["Content-Disposition"]
    assert unquote(header.split("UTF-8''")[1]) == name[:85]


def test_a_file_that_curl_sent_as_text_is_refused_with_the_remedy(api):
    curl = {"Content-Type": "application/x-www-form-urlencoded"}
    for body in [b"game.nes", nes().translate(None, b"\0\r\n")]:
        assert "--data-binary @" in api.post("/v1/roms", body, curl).problem(422)
    assert "curl" not in api.post("/v1/roms", nes()[:999], curl).problem(422)


def test_a_title_and_a_file_name_from_japanese_windows_are_legible_and_found(api):
    upload = form(file=("NAME", nes(seed="sjis") + "芝刈りゲーム".encode("cp932").ljust(128, b"\0")))
    upload["body"] = upload["body"].replace(b"NAME", "C:\\ゲーム\\ソロ表.nes".encode("cp932"), 1)
    rom = api.post("/v1/roms", **upload).ok(201)
    assert (rom["title"], rom["name"]) == ("芝刈りゲーム", "ソロ表.nes")
    assert [found["id"] for found in api.items("/v1/roms?q=" + quote("刈りゲ"))] == [rom["id"]]
