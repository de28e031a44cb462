"""What a verdict says about itself: `sync_uncertain`, `custom_start`, the wrong ROM and `strict`."""

import json

import pytest
from harness import famid, nrom
from movie_files import RESET, bk2, fm2, reader, verify

AWAIT_VBLANK = "2c0220 10fb"
RENDER = AWAIT_VBLANK * 2 + "a91e 8d0120"  # done in frame 4, after FCEUX's two frames without vblank
FOREIGN = "romChecksum base64:AQEBAQEBAQEBAQEBAQEBAQ==\n"


def program(code, mapper=0):
    """The code, and then an endless loop."""
    return nrom(bytes.fromhex(code + "b8 50fd"), flags6=mapper << 4)


def uncertain(api, rom, movie, **options):
    warnings = verify(api, movie, rom=api.upload(rom), **options)["warnings"]
    return [(warning["frame"], warning["feature"]) for warning in warnings if warning["code"] == "sync_uncertain"]


@pytest.mark.parametrize(
    ("code", "head", "expected"),
    [
        (RENDER, "", []),
        (AWAIT_VBLANK + "8b00", "", [(3, "unstable_opcode")]),
        (RENDER + "ad0720 4c0f80", "", [(4, "vram_access")]),
        (RENDER + "ad0420 4c0f80", "", []),
        (RENDER + "ad0420 4c0f80", "NewPPU 1\n", [(4, "oam_read")]),
        ("a950 8d1440", "", [(1, "oam_dma_source")]),
    ],
)
def test_the_first_frame_and_the_feature_are_named(api, code, head, expected):
    assert uncertain(api, program(code), fm2([0] * 9, head)) == expected


def test_a_mapper_that_was_not_compared_is_uncertain_only_under_a_recorders_profile(api):
    assert uncertain(api, program("", mapper=15), fm2([0] * 3)) == [(1, "mapper")]
    assert uncertain(api, program("", mapper=15), fm2([0] * 3), profile="default") == []


def test_reset_is_certain_only_where_it_was_compared(api):
    rows = [0, 0, 0, RESET, 0, 0]
    assert uncertain(api, reader(), fm2(rows)) == []
    assert uncertain(api, reader(), bk2(rows)) == [(5, "reset")]  # NesHawk acts a row later


def test_a_failed_run_says_that_famid_may_be_at_fault(api):
    result = verify(api, fm2([0] * 5), rom=api.upload(program("8b00")), expect={"ram_sha1": "0" * 40})
    assert result["verdict"] == "failed" and "may have lost sync from frame 1" in result["reason"]


@pytest.mark.parametrize(
    ("head", "code"),
    [
        ("", None),
        (FOREIGN, "rom_mismatch"),
        ("comment famid_start ram=ones\n", "custom_start"),
        ("saveram 0x01000000" + "00200000" + "01" * 8192 + "\n", "starts_from_saveram"),
    ],
    ids=["clean", "rom", "start", "save"],
)
def test_strict_fails_what_a_judge_would_not_accept(api, head, code):
    movie, options = fm2([0] * 9, head), {"rom": api.upload(reader(battery=True))}
    options["expect"] = {"ram_sha1": verify(api, movie, **options)["ram_sha1"]}
    lenient, strict = verify(api, movie, **options), verify(api, movie, strict=True, **options)
    assert (lenient["verdict"], lenient["codes"]) == ("verified", [code] if code else [])
    assert (strict["verdict"], strict["options"]["strict"]) == ("failed" if code else "verified", True)


def test_the_terminal_ends_with_the_wrong_rom(tmp_path):
    (tmp_path / "run.fm2").write_bytes(fm2([0] * 9, FOREIGN))
    (tmp_path / "game.nes").write_bytes(reader())
    command = ["verify", tmp_path / "run.fm2", "--rom", tmp_path / "game.nes"]
    lenient, strict = famid(*command), famid(*command, "--strict")
    assert lenient.returncode == 0 and lenient.stderr.splitlines()[-1].startswith("famid: WRONG ROM")
    assert "not the ROM" in json.loads(lenient.stdout)["reason"]
    assert (strict.returncode, json.loads(strict.stdout)["verdict"]) == (1, "failed")
