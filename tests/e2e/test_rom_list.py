"""Searching, filtering, sorting and paging a collection."""

import unicodedata
from collections import Counter
from urllib.parse import quote

import pytest
from harness import Daemon
from rom_images import nes, zipped

FULL_WIDTH = "".join(chr(0xFEE0 + ord(letter)) for letter in "MARIO")
NAMES = ["Zelda", "alpha", "Éclair", unicodedata.normalize("NFD", "Pokémon Red"), FULL_WIDTH, "100%", "a_b", "Ёлка"]


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    daemon = Daemon(tmp_path_factory.mktemp("data"))
    daemon.delete(f"/v1/roms/{daemon.items('/v1/roms')[0]['id']}").ok()
    files = {}
    for i in range(24):
        flags = bytes([(0, 0x10, 0x42)[i % 3] | i % 2]) + (b"DiskDude!" if i % 4 == 0 else b"")
        files[f"{i}/{NAMES[i % 8]}.nes"] = nes(flags, i, prg=1 + i % 2)
    daemon.post("/v1/rom-imports", zipped(files)).ok()
    yield daemon
    daemon.stop()


@pytest.fixture(scope="module")
def everything(shelf):
    return shelf.items("/v1/roms")


@pytest.mark.parametrize(
    ("q", "name"),
    [("ZELD", 0), ("eclair", 2), ("red pokémon", 3), ("mario", 4), ("%", 5), ("_", 6), ("ЁЛКА", 7)],
)
def test_a_search_ignores_case_accents_and_word_order_and_has_no_wildcards(shelf, q, name):
    found = shelf.items(f"/v1/roms?q={quote(q)}")
    assert [unicodedata.normalize("NFC", rom["name"]) for rom in found] == [
        unicodedata.normalize("NFC", NAMES[name]) + ".nes"
    ] * 3


def test_a_search_finds_a_board_and_any_hash(shelf, everything):
    assert shelf.get("/v1/roms?q=mmc3").ok()["total"] == 8
    rom = everything[5]
    for digest in [rom["id"][:12], rom["hashes"]["rom"]["crc32"].upper(), rom["hashes"]["prg"]["md5"]]:
        assert shelf.items(f"/v1/roms?q={digest}") == [rom]


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ("mapper=1", lambda rom: rom["mapper"] == 1),
        ("mirroring=vertical", lambda rom: rom["mirroring"] == "vertical"),
        ("format=archaic_ines&battery=true", lambda rom: rom["format"] == "archaic_ines" and rom["battery"]),
        ("warning=dirty_header", lambda rom: rom["warnings"]),
        ("warning=none&supported=true&console=nes&region=ntsc&trainer=false", lambda rom: not rom["warnings"]),
    ],
)
def test_filters_choose_and_count(shelf, everything, query, wanted):
    expected = [rom for rom in everything if wanted(rom)]
    assert 0 < len(expected) < len(everything)
    assert shelf.items(f"/v1/roms?{query}&limit=2") == expected
    page = shelf.get(f"/v1/roms?{query}&limit=1&facets=true").ok()
    assert page["total"] == len(expected)
    assert page["facets"]["mapper"] == Counter(str(rom["mapper"]) for rom in expected)
    assert page["facets"]["mirroring"] == Counter(rom["mirroring"] for rom in expected)


@pytest.mark.parametrize("sort", ["added", "name", "size", "mapper"])
def test_every_order_pages_without_gap_or_repeat(shelf, everything, sort):
    def key(rom):
        return unicodedata.normalize("NFKD", rom["name"]).casefold() if sort == "name" else rom.get(sort, 0)

    expected = sorted(everything, key=key)
    assert shelf.items(f"/v1/roms?sort={sort}&limit=5") == expected
    assert shelf.items(f"/v1/roms?sort={sort}&order=desc&limit=4") == expected[::-1]


def test_a_game_sorts_before_its_sequels(serve):
    daemon, names = serve("--no-demo"), ["Owl.NES", "Owl 2.nes", "Owl 3"]
    for name in reversed(names):
        daemon.post(f"/v1/roms?name={quote(name)}", nes(seed=name)).ok(201)
    assert [rom["name"] for rom in daemon.items("/v1/roms?sort=name&limit=1")] == names


def test_a_cursor_outlives_its_item_and_belongs_to_its_order(serve):
    daemon = serve()
    ids = [daemon.post(f"/v1/roms?name={name}", nes(seed=name)).ok()["id"] for name in "ba"]
    cursor = daemon.get("/v1/roms?sort=name&limit=1").ok()["next"]
    daemon.delete(f"/v1/roms/{ids[1]}").ok()
    assert daemon.get(f"/v1/roms?sort=name&limit=1&cursor={cursor}").ok()["items"][0]["id"] == ids[0]
    for query in [f"cursor={cursor}", "cursor=zz", "cursor=", "warning=dirt", "sort=colour"]:
        daemon.get(f"/v1/roms?{query}").problem(400, "invalid_value")
