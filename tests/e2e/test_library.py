"""DAT lists, games, audits, and what lists offer to programs."""

import gzip
import io
import json
import re
import zipfile
import zlib

import pytest
from dat_files import DIRTY, INES, NES2, A, B, C, clrmamepro, game_of, logiqx, put, sums
from harness import corpus, eventually, famid
from rom_images import game, header, sha256, small_romdb, unif, zipped


def upper_case(text):
    return text.upper().replace("ZOË (WORLD)", "Zoë (World)")


@pytest.mark.parametrize("write", [logiqx, clrmamepro])
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: upper_case(text).encode(),
        lambda text: f"\n  {text}\x1a".encode(),
        lambda text: zipped({"read me.txt": b"Hello", "List.DAT": text.encode()}),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_a_list_reads_the_same_however_it_was_saved(tmp_path, write, save):
    found = game_of(tmp_path, INES + A, save(write({"Zoë (World).nes": INES + A})))
    assert (found["name"], found["status"]) == ("Zoë (World)", "verified")


@pytest.mark.parametrize("listed", [INES + A, NES2 + A, A, header(1, 1, 0x42, 0x10) + A])
@pytest.mark.parametrize("file", [DIRTY + A, header(1, 1, 0) + A + bytes(8192), INES + A + b"Title".ljust(128, b"\0")])
def test_a_dump_is_named_under_a_wrong_header_with_no_header_database(tmp_path, listed, file):
    found = game_of(tmp_path, file, logiqx({"Beta (World).nes": INES + B, "Alpha (World).nes": listed}))
    assert (found["name"], found["status"]) == ("Alpha (World)", "wrong_header")


def test_a_headerless_list_leaves_the_header_to_the_database(tmp_path):
    dat, flags = clrmamepro({"Alpha.unh": A}), ("--romdb", small_romdb(tmp_path / "db.xml", Alpha=A))
    assert game_of(tmp_path, header(1, 1, 0) + A, dat)["status"] == "verified"
    assert game_of(tmp_path, header(1, 1, 0) + A, dat, flags=flags)["status"] == "wrong_header"
    assert game_of(tmp_path, INES + B, dat) is None


def test_a_crc_alone_does_not_outvote_a_sha1(tmp_path):
    dat = logiqx({"Alpha.nes": INES + A}).replace(sums(INES + A)["sha1"], "0" * 40)
    assert game_of(tmp_path, INES + A, dat) is None


def test_facts_come_from_any_list(tmp_path):
    genres = f'game (\n comment "Other name"\n genre "Puzzle"\n rom ( crc {zlib.crc32(A):08X} )\n)'
    tosec = clrmamepro({"Alpha (1988-12-10)(Example Soft)(JP).nes": INES + A})
    found = game_of(tmp_path, INES + A, genres, logiqx({"Alpha (Japan).nes": INES + A}), tosec)
    assert [found[key] for key in ("name", "year", "publisher", "genre")] == [
        "Alpha (Japan)",
        1988,
        "Example Soft",
        "Puzzle",
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (clrmamepro({"A.nes": A})[:-3], "cut off"),
        (clrmamepro({"A.nes": A}).replace("crc ", "crc X"), "Line 7 of the DAT: a crc"),
        (logiqx({"A.nes": A})[:-5], "Line 7 of the DAT is not well-formed"),
        ("<nes20db><game/></nes20db>", "--romdb"),
        ("", "empty"),
        ('<datafile>\n<game name="A & B"/></datafile>', "Line 2 of the DAT is not well-formed"),
        ('<datafile><game name="A"><rom sha256="00"/></game></datafile>', "CRC-32, MD5 or SHA-1"),
    ],
)
def test_a_bad_list_is_refused_with_the_cause(api, text, words):
    assert words in api.post("/v1/dats", text.encode()).problem(422, "bad_dat")


LIST = {
    "Alpha (USA).nes": NES2 + A,
    "Alpha (USA).unh": A,
    "Alpha (Japan) (Rev 1).nes": INES + B,
    "Zoë: 1337 (World).nes": INES + C,
    "Gamma (World) [b1].nes": INES + game(4),
    "Absent (World).nes": INES + game(5),
    "Absent (World).unh": game(5),
}
FILES = {
    "a.nes": DIRTY + A,
    "a2.nes": NES2 + A,
    "b.nes": INES + B,
    "c.nes": header(1, 1, 0) + C,
    "d.nes": INES + game(4),
    "Zoë 177.nes": INES + game(6),
}
COUNTS = {"verified": 2, "wrong_header": 2, "bad_dump": 1, "unknown": 1, "missing": 1}
EXPORT = {
    "Alpha (USA).nes": NES2 + A,
    "Alpha (Japan) (Rev 1).nes": INES + B,
    "Zoë_ 1337 (World).nes": INES + C,
    "bad dumps/Gamma (World) [b1].nes": INES + game(4),
    "unknown/Zoë 177.nes": INES + game(6),
}


def test_the_command_audits_and_exports_and_replaces_nothing(tmp_path):
    roms, out = tmp_path / "roms", tmp_path / "out"
    for name, data in FILES.items():
        put(roms / name, data)
    call = ["audit", roms, "--dat", put(tmp_path / "list.dat", clrmamepro(LIST)), "--export", out]
    report = json.loads(famid(*call).stdout)
    assert report["counts"] == COUNTS
    assert [line["game"] for line in report["items"] if line["status"] == "missing"] == ["Absent (World)"]
    assert {str(file.relative_to(out)): file.read_bytes() for file in out.rglob("*.nes")} == EXPORT
    assert {file.name: file.read_bytes() for file in roms.iterdir()} == FILES
    put(out / "Alpha (USA).nes", b"mine")
    assert famid(*call).returncode == 1 and (out / "Alpha (USA).nes").read_bytes() == b"mine"


@pytest.fixture
def library(serve):
    daemon = serve("--no-demo")
    daemon.post("/v1/rom-imports", zipped(FILES)).ok()
    daemon.dat = daemon.post("/v1/dats", logiqx(LIST).encode()).ok(201)["items"][0]["id"]
    return daemon


def names(daemon, query="", path="games"):
    return [item["name"] for item in daemon.items(f"/v1/{path}?limit=2&{query}")]


def test_the_daemon_audits_and_exports(library):
    assert library.get(f"/v1/dats/{library.dat}/audit").ok()["counts"] == COUNTS
    archive = zipfile.ZipFile(io.BytesIO(library.get(f"/v1/dats/{library.dat}/export").body))
    assert {name: archive.read(name) for name in archive.namelist()} == EXPORT
    assert sorted(names(library, path="roms")) == sorted(FILES)


def test_a_game_gathers_its_files_and_versions(library, serve):
    assert names(library, "sort=name") == ["Alpha", "Gamma", "Zoë 177", "Zoë: 1337"]
    alpha = library.get(f"/v1/games/{sha256(DIRTY + A)}").ok()
    assert [file["name"] for file in alpha["files"]] == ["a2.nes", "b.nes", "a.nes"]
    assert (alpha["id"], alpha["file_count"]) == (sha256(NES2 + A), 3)
    assert names(library, "identified=false") == ["Zoë 177"]
    assert names(library, "duplicate=true", "roms") == ["a.nes", "a2.nes"]
    assert names(library, "q=rev+japan", "roms") == ["b.nes"]
    assert names(library, "status=bad_dump,unknown") == names(library, "status=bad_dump&status=unknown")
    assert names(library, "status=bad_dump,unknown") == ["Gamma", "Zoë 177"]
    library.stop()
    again = serve("--no-demo")
    assert names(again, "sort=name&order=desc") == ["Zoë: 1337", "Zoë 177", "Gamma", "Alpha"]
    again.delete(f"/v1/dats/{library.dat}").ok(204)
    assert names(again, "sort=name") == ["a2", "b", "c", "d", "Zoë 177"]


def test_marks_belong_to_the_game_and_outlast_its_list(library):
    marks = {"favourite": True, "tags": ["rpg, long", "'x'"], "played": True}
    library.request("PATCH", f"/v1/games/{sha256(INES + B)}", marks).ok()
    for query in ("favourite=true", "played=true", "tag=rpg,+long"):
        assert names(library, query) == ["Alpha"]
    assert names(library, "sort=played&order=desc")[0] == "Alpha"
    assert library.get("/v1/games?facets=true").ok()["facets"]["tag"] == {"'x'": 1, "rpg, long": 1}
    library.delete(f"/v1/dats/{library.dat}").ok(204)
    assert names(library, "favourite=true", "roms") == ["a.nes", "a2.nes", "b.nes"]
    changed = library.request("PATCH", f"/v1/games/{sha256(INES + B)}", {"tags": []}).ok()
    assert (changed["favourite"], changed["tags"]) == (True, [])


def test_numbers_in_names_sort_by_value(serve):
    daemon, order = serve("--no-demo"), ["2.nes", "177.nes", "1337.nes", "A 9.nes", "a 010.nes", "a 10 b.nes"]
    daemon.post("/v1/rom-imports", zipped({name: INES + game(name) for name in sorted(order)})).ok()
    assert names(daemon, "sort=name", "roms") == order


def test_lists_take_fields_and_are_compressed_on_request(library):
    page = library.get("/v1/roms?limit=1&fields=name,hashes.file.sha256,created").ok()
    assert page["total"] == len(FILES) and page["next"] and page["items"][0].pop("created").endswith("Z")
    assert page["items"] == [{"name": "a.nes", "hashes": {"file": {"sha256": sha256(DIRTY + A)}}}]
    assert library.get("/v1/mappers?limit=2&fields=mapper").ok()["items"] == [{"mapper": 0}, {"mapper": 1}]
    instance = library.instance(sha256(INES + B))
    assert library.items("/v1/instances?fields=id,disk") == [{"id": instance.split("/")[-1]}]
    assert "nmae" in library.get("/v1/roms?fields=nmae").problem(400, "unknown_field")
    plain = library.get("/v1/roms", {"Accept-Encoding": "gzip;q=0, br"})
    packed = library.get("/v1/roms", {"Accept-Encoding": "br, GZIP;q=0.5"})
    assert packed.headers["Content-Encoding"] == "gzip" and gzip.decompress(packed.body) == plain.body


@pytest.mark.parametrize("listed", [INES + A, A])
def test_doubled_banks_are_recognised_and_dropped(tmp_path, listed):
    doubled = put(tmp_path / "doubled.nes", header(2, 2, 1) + A[:16384] + A + A[16384:])
    dat = put(tmp_path / "list.dat", logiqx({"Alpha.nes": listed}))
    report = json.loads(famid("audit", doubled, "--dat", dat, "--export", tmp_path / "out").stdout)
    assert report["counts"]["wrong_header"] == 1 and (tmp_path / "out/Alpha.nes").read_bytes() == INES + A


def test_every_dump_of_libretros_no_intro_list_is_read_once(tmp_path):
    dat = corpus("libretro-database/metadat/no-intro/Nintendo - Nintendo Entertainment System.dat")
    rows = re.findall(r'rom \( name "(.*)" size', dat.read_text())
    good = {re.sub(r"\.(nes|unh)$", "", name) for name in rows if "[b]" not in name}
    report = json.loads(famid("audit", put(tmp_path / "a.nes", INES + A), "--dat", dat).stdout)
    assert report["counts"]["missing"] == len(good) > 6000


def test_a_clone_joins_its_parent_and_a_stated_header_is_the_repair(serve, tmp_path):
    rare = header(1, 1, 1, 8, 0, 0, 0x33, 0, 3, 0, 0, 0x1F)
    dat = logiqx({"Alpha (USA).nes": INES + A, "Arufa (Japan).unh": B})
    dat = dat.replace('<game name="Arufa (Japan)"', '<game name="Arufa (Japan)" cloneof="Alpha (USA)"')
    dat = dat.replace('.unh"', f'.unh" header="{rare.hex(" ")}"')
    daemon = serve("--no-demo", "--dat", put(tmp_path / "list.xml", dat))
    daemon.upload(INES + B)
    parent = daemon.upload(INES + A)
    assert daemon.items("/v1/games?fields=id,name,file_count") == [{"id": parent, "name": "Alpha", "file_count": 2}]
    path = "/v1/dats/" + daemon.items("/v1/dats")[0]["id"]
    assert zipfile.ZipFile(io.BytesIO(daemon.get(f"{path}/export").body)).read("Arufa (Japan).nes") == rare + B
    daemon.delete(path).problem(409, "dat_fixed")


def test_a_stored_unif_file_joins_its_game(library):
    rom = library.post("/v1/roms", unif(b"NES-NROM-128", B)).ok()
    assert rom["game"]["name"] == "Alpha (Japan) (Rev 1)"
    assert library.get(f"/v1/games/{rom['id']}").ok()["file_count"] == 4


def test_a_large_library_is_looked_up_after_the_start_and_says_so_meanwhile(serve, tmp_path):
    files = {f"{n}.nes": header(1, 0) + n.to_bytes(2, "little") + bytes(16382) for n in range(600)}
    first = serve("--no-demo")
    first.post("/v1/rom-imports", zipped(files)).ok()
    first.stop()
    daemon = serve("--no-demo", "--dat", put(tmp_path / "list.dat", clrmamepro(files)))
    assert daemon.get(f"/v1/roms/{sha256(files['599.nes'])}").ok()["game"]["name"] == "599"

    def finished():
        page = daemon.get("/v1/games?status=verified&limit=1").ok()
        assert page["total"] + page.get("pending", 0) >= len(files)
        return "pending" not in page

    eventually(finished)
