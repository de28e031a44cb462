"""IPS, BPS and UPS patches, through the command and the API."""

import base64
import hashlib
import json
import zlib

import pytest
from harness import famid, form
from movie_files import fm2
from patch_files import bps, ips, ips_record, number, sealed, ups
from rom_images import KIB, game, header, noise, sha256, small_romdb, unif, zipped

DATA = game("patched")
ROM = header(1, 1, 1) + DATA
HACK = ROM[:32] + bytes([ROM[32] ^ 255]) + ROM[33:]
ALL = pytest.mark.parametrize("make", [ips, ups, bps])
CHECKED = pytest.mark.parametrize("make", [ups, bps])
HEADERS = {
    "plain": header(1, 1, 1),
    "other mirroring": header(1, 1, 0),
    "wrong mapper": header(1, 1, 0x21, 0x40),
    "DiskDude": header(1, 1, 1, *b"DiskDude!"),
    "byte 10": header(1, 1, 1, 0, 0, 0, 0x10),
    "NES 2.0": header(1, 1, 1, 8, 0, 0, 0, 0, 2, 0, 0, 1),
}


def send(api, rom, patch, query=""):
    return api.post(f"/v1/roms/{api.upload(rom)}/patch?{query}", patch)


def patched(api, rom, patch, query=""):
    """The result's file, and how the patch fitted."""
    result = send(api, rom, patch, query).ok()
    return api.get(f"/v1/roms/{result['id']}/file").ok(), result["patch"]["fit"]


@ALL
def test_the_command_and_the_route_give_the_patched_file(api, tmp_path, make):
    (tmp_path / "in.nes").write_bytes(ROM)
    (tmp_path / "patch").write_bytes(make(ROM, HACK))
    run = famid("convert", tmp_path / "in.nes", tmp_path / "out.nes", "--patch", tmp_path / "patch")
    assert json.loads(run.stdout)["patch"]["format"] == make.__name__.upper()
    assert (tmp_path / "out.nes").read_bytes() == HACK
    assert patched(api, ROM, make(ROM, HACK)) == (HACK, "unchecked" if make is ips else "exact")
    assert api.get(f"/v1/roms/{sha256(ROM)}/file").ok() == ROM


@ALL
def test_a_patch_may_grow_or_shrink_the_game(api, make):
    large = header(2, 1, 1) + noise(16 * KIB, "more") + DATA[: 16 * KIB] + noise(8 * KIB, "new")
    assert patched(api, ROM, make(ROM, large))[0] == large
    assert patched(api, large, make(large, HACK))[0] == HACK


@CHECKED
@pytest.mark.parametrize("theirs", HEADERS)
def test_a_patch_made_under_another_header_gives_its_own_result(api, make, theirs):
    source, target = HEADERS[theirs] + DATA, HEADERS[theirs] + HACK[16:]
    patch = make(source, target)
    for ours in HEADERS.keys() - {theirs, "wrong mapper"}:
        assert patched(api, HEADERS[ours] + DATA, patch) == (target, "other_header")


@CHECKED
def test_a_patch_made_without_a_header_keeps_ours(api, make):
    assert patched(api, ROM, make(DATA, HACK[16:])) == (HACK, "headerless")
    longer = DATA[: 16 * KIB] + noise(16 * KIB, "more") + DATA[16 * KIB :]
    assert patched(api, ROM, make(DATA, longer))[0] == header(2, 1, 1) + longer
    redrawn = DATA + noise(8 * KIB, "tiles")
    send(api, ROM, make(DATA, redrawn)).problem(422, "sizes_needed")
    assert patched(api, ROM, make(DATA, redrawn), "chr_rom=16384")[0] == header(1, 2, 1) + redrawn


@CHECKED
def test_a_patch_fits_an_overdump_and_a_dump_without_a_header(api, tmp_path, make):
    patch = make(ROM, HACK)
    assert patched(api, ROM + bytes(128), patch) == (HACK, "trimmed")
    assert patched(api, header(2, 1, 1) + DATA[: 16 * KIB] + DATA, patch) == (HACK, "trimmed")
    (tmp_path / "patch").write_bytes(patch)
    (tmp_path / "a.unh").write_bytes(DATA)
    famid("convert", tmp_path / "a.unh", tmp_path / "out.nes", "--patch", tmp_path / "patch")
    assert (tmp_path / "out.nes").read_bytes() == HACK


@CHECKED
def test_a_disk_is_patched_with_or_without_its_header(api, make):
    side = b"\1*NINTENDO-HVC*".ljust(56, b"\0") + b"\2\0".ljust(65444, b"\0")
    head, changed = b"FDS\x1a\1".ljust(16, b"\0"), side[:16] + b"ABC" + side[19:]
    assert patched(api, head + side, make(side, changed)) == (head + changed, "headerless")
    assert patched(api, side, make(head + side, head + changed)) == (head + changed, "other_header")


def test_an_ips_patch_without_a_header_is_told_by_its_signs_or_by_the_request(api, tmp_path):
    assert patched(api, ROM, ips(DATA, HACK[16:]), "patch_base=headerless") == (HACK, "headerless")
    first_byte = b"\xea" + DATA[1:]
    assert patched(api, ROM, ips(DATA, first_byte)) == (ROM[:16] + first_byte, "headerless")
    (tmp_path / "patch").write_bytes(ips(ROM, HACK))
    (tmp_path / "a.unh").write_bytes(DATA)
    known = ["--romdb", small_romdb(tmp_path / "db.xml", Alpha=DATA)]
    for name, flags in {"known": known, "raw": ["--format", "raw", "--patch-base", "headered"]}.items():
        famid("convert", tmp_path / "a.unh", tmp_path / name, "--patch", tmp_path / "patch", *flags)
        assert (tmp_path / name).read_bytes()[16:] == HACK[16:]


def test_an_ips_patch_that_sets_an_ines_mapper_leaves_no_nes2_bytes_behind(api):
    target = header(1, 1, 0x21, 0x40) + DATA
    assert patched(api, HEADERS["NES 2.0"] + DATA, ips(ROM, target))[0] == target


def test_ips_runs_and_every_bps_action(api):
    run = (100).to_bytes(3, "big") + b"\0\0\0\5\xaa"
    assert patched(api, ROM, b"PATCH" + run + ips_record(102, b"\1") + b"EOF")[0][99:106] == (
        ROM[99:100] + b"\xaa\xaa\1\xaa\xaa" + ROM[105:106]
    )
    target = ROM[:16] + ROM[200:204] + ROM[100:102] + b"ababab" + ROM[28:]
    copies = number(3 << 2 | 2) + number(200 << 1) + number(1 << 2 | 2) + number(104 << 1 | 1)
    pattern = number(1 << 2 | 1) + b"ab" + number(3 << 2 | 3) + number(22 << 1)
    body = number(5) + b"notes" + number(15 << 2) + copies + pattern + number(len(ROM) - 29 << 2)
    assert patched(api, ROM, sealed(b"BPS1", ROM, target, body))[0] == target


@CHECKED
def test_a_checksum_that_does_not_match_is_explained(api, make):
    revision, patch = ROM[:-1] + bytes([ROM[-1] ^ 1]), make(ROM, HACK)
    detail = send(api, revision, patch).problem(422, "patch_mismatch")
    assert all(f"{zlib.crc32(file):08x}" in detail for file in (ROM, revision)) and "another revision" in detail
    assert "another game" in send(api, header(2, 0) + noise(32 * KIB, 1), patch).problem(422, "patch_mismatch")
    assert patched(api, revision, patch, "ignore_checksum=true") == (HACK[:-1] + revision[-1:], "forced")


def test_a_second_time_bps_is_refused_and_ups_undoes_itself(api):
    assert "already" in send(api, HACK, bps(ROM, HACK)).problem(422, "patch_mismatch")
    assert patched(api, HACK, ups(ROM, HACK)) == (ROM, "reversed")


@ALL
def test_a_patch_that_is_cut_short_is_refused(api, make):
    assert "damaged" in send(api, ROM, make(ROM, HACK)[:-2]).problem(422, "bad_patch")


def test_other_files_are_named(api):
    assert "xdelta" in send(api, ROM, b"\xd6\xc3\xc4\0\0").problem(422, "not_a_patch")
    assert "a ROM" in send(api, ROM, ROM).problem(422, "not_a_patch")
    assert "UPS patch" in api.post("/v1/roms", ups(ROM, HACK)).problem(422, "not_a_rom")


def test_a_patch_comes_in_a_form_or_an_archive_and_names_its_result(api):
    rom = header(1, 1) + game("named")
    path = api.post("/v1/roms?name=Owl.nes", rom).headers["Location"] + "/patch"
    one, two = ips(rom, rom[:-1] + b"1"), bps(rom, rom[:-2] + b"22")
    assert api.post(path, **form(file=("English.ips", one))).ok(201)["name"] == "Owl (English).nes"
    assert api.post(path, zipped({"read.me": "a b", "two.bps": two})).ok(201)["name"] == "Owl (patched).nes"
    both = zipped({"one.ips": one, "two.bps": two})
    assert "two.bps" in api.post(path, both).problem(422, "several_roms")
    assert api.post(path + "?entry=one.ips", both).ok(200)["patch"]["format"] == "IPS"


def movie_for(rom):
    return fm2([0] * 3, f"romChecksum base64:{base64.b64encode(hashlib.md5(rom[16:]).digest()).decode()}\n")


@ALL
def test_famid_verify_applies_the_patch_that_the_movie_needs(tmp_path, make):
    for name, data in {"run.fm2": movie_for(HACK), "a.nes": ROM, "patch": make(ROM, HACK)}.items():
        (tmp_path / name).write_bytes(data)
    run = famid("verify", tmp_path / "run.fm2", "--rom", tmp_path / "a.nes", "--patch", tmp_path / "patch")
    result = json.loads(run.stdout)
    assert (result["rom"], result["rom_matches"]) == (sha256(HACK), True)


@ALL
def test_a_verification_finds_the_game_for_its_patch_and_stores_the_result(serve, make):
    daemon = serve("--no-demo")
    parts = {"movie": movie_for(HACK), "patch": ("Hack.patch", make(ROM, HACK))}
    daemon.upload(header(1, 1) + game("another"))
    daemon.post("/v1/verifications", **form(**parts)).problem(422, "rom_required")
    ours = daemon.post("/v1/roms?name=Owl.nes", HEADERS["NES 2.0"] + DATA).ok()["id"]
    for more in [{}, {"options": json.dumps({"rom": ours}).encode()}]:
        result = daemon.post("/v1/verifications?wait=60", **form(**parts, **more)).ok(201)
        assert (result["status"], result["rom_matches"]) == ("done", True)
        assert daemon.get(f"/v1/roms/{result['rom']}").ok()["name"] == "Owl (Hack).nes"


def test_an_ips_patch_is_taken_to_be_for_the_nes_form_of_a_unif_file_unless_told_otherwise(api):
    file = unif(b"NES-NROM-128", DATA)
    assert patched(api, file, ips(ROM, HACK))[0][16:] == HACK[16:]
    assert patched(api, file, ips(DATA, HACK[16:]), "patch_base=headerless")[0][16:] == HACK[16:]
    changed = unif(b"NES-NROM-128", HACK[16:])
    assert patched(api, file, ips(file, changed), "patch_base=as_is") == (changed, "unchecked")
