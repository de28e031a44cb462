"""Finding and repairing odd files by a DAT list alone, and reading odd lists."""

import json
import random

import pytest
from dat_files import DIRTY, INES, NES2, A, B, C, clrmamepro, game_of, logiqx, put
from harness import famid
from rom_images import header, unif, zipped


def exported(tmp_path, file, dat, name="file.nes"):
    """The status of the file in an audit, and what is exported."""
    call = ["audit", put(tmp_path / name, file), "--dat", put(tmp_path / "list.dat", dat), "--export", tmp_path / "out"]
    result = famid(*call)
    assert result.returncode == 0, result.stderr
    files = {str(file.relative_to(tmp_path / "out")): file.read_bytes() for file in tmp_path.glob("out/**/*.*")}
    return json.loads(result.stdout)["items"][0]["status"], files


MMC3 = header(1, 1, 0x42, 8, 0x10, 0, 0x70, 0, 1, 0, 0, 1)
RARE = header(1, 1, 1, 8, 0, 0, 0x33, 5, 3, 0, 0, 0x1F)


@pytest.mark.parametrize("right", [MMC3, RARE])
def test_a_list_with_both_forms_of_a_dump_gives_its_header_under_a_wrong_mapper_or_a_rare_one(tmp_path, right):
    dat = clrmamepro({"Alpha.nes": right + A, "Alpha.unh": A})
    assert exported(tmp_path, DIRTY + A, dat) == ("wrong_header", {"Alpha.nes": right + A})


@pytest.mark.parametrize("file", [DIRTY + A, header(1, 0, 0x20) + A, A])
def test_a_headered_list_that_states_its_headers_repairs_any_other(tmp_path, file):
    right = header(1, 1, 0x42, 0x19, 0x11, 0, 0x33, 0, 3, 0x21, 0, 0x1F)
    dat = logiqx({"Alpha.nes": right + A}).replace('.nes"', f'.nes" header="{right.hex(" ")}"')
    assert exported(tmp_path, file, dat) == ("wrong_header", {"Alpha.nes": right + A})


@pytest.mark.parametrize("board", [b"NES-NROM-128", b"UNL-UNHEARD-OF"])
@pytest.mark.parametrize("listed", [INES + A, NES2 + A])
def test_a_unif_file_is_found_in_a_list_of_nes_files_and_exported_as_one(tmp_path, board, listed):
    dat = logiqx({"Alpha (World).nes": listed})
    assert exported(tmp_path, unif(board, A), dat, "a.unf") == ("wrong_header", {"Alpha (World).nes": listed})


@pytest.mark.parametrize(("board", "path"), [(b"NES-NROM-128", "Alpha.nes"), (b"UNL-NEW", "wrong header/Alpha.nes")])
def test_a_headerless_list_repairs_a_unif_file_only_if_its_board_is_known(tmp_path, board, path):
    status, files = exported(tmp_path, unif(board, A), logiqx({"Alpha.unh": A}), "a.unf")
    assert (status, list(files), files[path][16:]) == ("wrong_header", [path], A)


def test_a_list_of_unif_files_verifies_one(tmp_path):
    file = unif(b"NES-NROM-128", A)
    assert exported(tmp_path, file, logiqx({"Alpha.unf": file}), "a.unf") == ("verified", {"Alpha.unf": file})


MISFITS = {
    "no header": A,
    "sizes too large": header(2, 1, 1) + A,
    "sizes too small": header(1, 0, 1) + A,
    "short header": INES[:10] + A,
    "short header and title": INES[:10] + A + b"Alpha".ljust(128, b"\0"),
    "two headers": INES * 2 + A,
    "copier's header": bytes(512) + A,
    "blank second CHR bank": header(1, 2, 1) + A + b"\xff" * 8192,
}


@pytest.mark.parametrize("file", MISFITS.values(), ids=MISFITS)
@pytest.mark.parametrize("listed", [{"Alpha.nes": INES + A}, {"Alpha.nes": MMC3 + A, "Alpha.unh": A}])
def test_a_list_alone_repairs_a_header_that_is_missing_or_does_not_fit(tmp_path, file, listed):
    assert exported(tmp_path, file, logiqx(listed)) == ("wrong_header", {"Alpha.nes": listed["Alpha.nes"]})


def test_an_audit_finds_the_lists_dumps_under_any_name_and_takes_no_other_archive_for_a_rom(tmp_path):
    files = {"a.bin": A, "b.zip": zipped({"Beta": B}), "other.bin": C, "manuals.zip": zipped({"a.txt": b"Read me"})}
    for name, data in files.items():
        put(tmp_path / "roms" / name, data)
    dat = put(tmp_path / "list.dat", logiqx({"Alpha.nes": INES + A, "Beta.nes": INES + B}))
    result = famid("audit", tmp_path / "roms", "--dat", dat)
    assert [line["game"] for line in json.loads(result.stdout)["items"]] == ["Alpha", "Beta"]
    assert result.returncode == 0 and "manuals.zip" in result.stderr


LOOSE = {
    "comment before the declaration": "<!-- Saved by hand -->\n" + logiqx({"Alpha (W).nes": INES + A}),
    "comment lines": "# Mine (old\n; one :)\n// two)\n" + clrmamepro({"Alpha (W).nes": INES + A}),
    "no quotes": clrmamepro({"Alpha (W).nes": INES + A}).replace('"', ""),
}


@pytest.mark.parametrize("text", LOOSE.values(), ids=LOOSE)
def test_a_list_that_was_edited_by_hand_or_by_an_old_tool_is_read(tmp_path, text):
    assert game_of(tmp_path, INES + A, text)["name"] == "Alpha (W)"
    assert exported(tmp_path, INES + A, text) == ("verified", {"Alpha (W).nes": INES + A})


def test_a_list_in_shift_jis_is_read(tmp_path):
    text = logiqx({"ソロの冒険 (Japan).nes": INES + A}, "Shift_JIS")
    assert game_of(tmp_path, INES + A, text.encode("cp932"))["name"] == "ソロの冒険 (Japan)"


def test_random_headers_are_recovered_from_the_lists_checksums(tmp_path):
    chance, listed = random.Random(1), {}
    for n in range(200):
        prg, chr_pages = chance.choice([(1, 0), (1, 1), (2, 1), (2, 4)])
        data, mapper = chance.randbytes(16384 * prg + 8192 * chr_pages), chance.randrange(256)
        flags = [mapper << 4 & 0xF0 | chance.getrandbits(4) & 0x0B, mapper & 0xF0]
        put(tmp_path / f"roms/{n}.nes", header(prg, chr_pages, flags[0] & 0xF0, flags[1], 0, 0, 1) + data)
        if n % 2:
            later = [chance.getrandbits(3) << 4, 0, *(chance.getrandbits(bits) for bits in (8, 4, 2, 0, 0, 6))]
            flags = [flags[0], flags[1] | 8, *later]
            listed[f"{n}.unh"] = data
        listed[f"{n}.nes"] = header(prg, chr_pages, *flags) + data
    famid("audit", tmp_path / "roms", "--dat", put(tmp_path / "list.dat", logiqx(listed)), "--export", tmp_path / "out")
    wanted = {name: file[:16] for name, file in listed.items() if name.endswith(".nes")}
    assert {file.name: file.read_bytes()[:16] for file in (tmp_path / "out").glob("*.nes")} == wanted
