"""Loading the states of stable-retro and FCEUX. tests/python/test_retro_states.py compares with those programs."""

import gzip
import hashlib
import json
import struct

import pytest
from fceu_states import APU, CARTRIDGE, CPU, CPU_TIMING, PPU, blank, fceumm, fceux
from harness import famid, nrom
from rom_images import nes, noise

# Stores A, X, Y and the PPU's read buffer at $00-$03, and then $4015 at $04 for ever. An IRQ counts in $05 and stops.
WITNESS = nrom(bytes.fromhex("8500 8601 8402 ad0720 8503 ad1540 8504 4c0b80"), bytes.fromhex("e605 4c02b0"))
FORMS = {
    "gzip": (lambda sections: gzip.compress(fceumm(sections)), "fceumm"),
    "bare": (fceumm, "fceumm"),
    "fcsx": (fceux, "fceux"),
    "fcsx_uncompressed": (lambda sections: fceux(sections, compressed=False), "fceux"),
}


def word(number):
    return struct.pack("<i", number)


def loaded(api, rom, state):
    instance = api.instance(api.upload(rom))
    api.put(instance + "/state", state).ok()
    return instance


def ram_after(api, instance, frames):
    api.post(instance + "/step", {"frames": frames}).ok()
    return api.get(instance + "/memory/ram").ok()


@pytest.mark.parametrize("form", FORMS)
def test_registers_and_memories_are_carried_over(api, form):
    pack, profile = FORMS[form]
    state = blank()
    state[CPU] |= {"A": b"\x11", "X": b"\x22", "Y": b"\x33", "RAM": noise(2048, 1)}
    state[PPU] |= {"NTAR": noise(2048, 2), "VBUF": b"\x44"}
    state[CARTRIDGE]["WRAM"] = noise(8192, 3)
    instance = loaded(api, WITNESS, pack(state))
    assert ram_after(api, instance, 1) == b"\x11\x22\x33\x44\0" + noise(2048, 1)[5:]
    assert api.get(instance + "/memory/vram").ok() == noise(2048, 2)
    assert api.get(instance + "/memory/prg_ram").ok() == noise(8192, 3)
    assert api.get(instance).ok()["profile"] == profile


def test_length_counters_and_a_sample_run_out_on_time(api):
    """A length counter is clocked twice a frame, and the slowest sample takes 8 x 428 cycles a byte."""
    state = blank()
    state[APU] |= {"ENCH": b"\x1f", "LEN0": word(3), "LEN3": word(7), "FCNT": b"\x01", "FHCN": word(48 * 7000)}
    state[APU] |= {"5SIZ": word(22), "5ACC": word(100)}
    instance = loaded(api, WITNESS, fceumm(state))
    assert [ram_after(api, instance, 1)[4] for _ in range(4)] == [0x19, 0x18, 0x08, 0x00]


@pytest.mark.parametrize(("mode", "interrupts"), [(0, 1), (1, 0), (2, 0)])
def test_the_frame_counter_interrupts_only_in_four_step_mode(api, mode, interrupts):
    state = blank()
    state[CPU] |= {"P": b"\x20", "PC": b"\x00\x80"}
    state[APU] |= {"IQFM": bytes([mode]), "FHCN": word(48 * 5000)}
    instance = loaded(api, nrom(bytes.fromhex("4c0080"), bytes.fromhex("e605 4c02b0")), fceumm(state))
    assert ram_after(api, instance, 1)[5] == interrupts


def test_the_region_is_ntsc_unless_the_clock_shows_pal(api):
    european = WITNESS[:9] + b"\x01" + WITNESS[10:]
    state = blank()
    assert api.get(loaded(api, european, fceumm(state))).ok()["region"] == "ntsc"
    assert api.get(loaded(api, european, fceux(state))).ok()["region"] == "pal"
    state[CPU_TIMING]["ICou"] = word(-15)
    assert api.get(loaded(api, WITNESS, fceumm(state))).ok()["region"] == "pal"


def test_a_chunk_that_cannot_be_carried_over_is_named_and_nothing_changes(api):
    instance = api.instance(api.upload(nes(b"\x30")))
    before = api.get(instance + "/state").ok()
    for section, name, content in [
        (CARTRIDGE, "LATC", None),
        (CARTRIDGE, "LATC", bytes(2)),
        (CARTRIDGE, "DREG", bytes(4)),
        (CARTRIDGE, "WRAM", bytes(16384)),
        (CARTRIDGE, "CHRR", bytes(8192)),
        (APU, "NEW", b"\0"),
        (CPU, "RAM", None),
        (CPU_TIMING, "ICou", word(4800)),
    ]:
        state = blank("LATC:1")
        state[section] = {key: data for key, data in (state[section] | {name: content}).items() if data is not None}
        assert f"chunk {name} " in api.put(instance + "/state", fceumm(state)).problem(422, "foreign_state")
    assert api.get(instance + "/state").ok() == before
    other = api.instance(api.upload(nes(b"\x00\x40")))
    assert "mapper 64" in api.put(other + "/state", fceumm(blank())).problem(422, "foreign_state")


def test_a_damaged_file_or_another_consoles_is_refused(api):
    instance = api.instance(api.upload(WITNESS))
    for whole in (pack(blank()) for pack, _ in FORMS.values()):
        for size in (4, 15, len(whole) // 2, len(whole) - 1):
            api.put(instance + "/state", whole[:size]).problem(422, "damaged_state")
    assert "MiB" in api.put(instance + "/state", gzip.compress(bytes(20 << 20), 1)).problem(422, "damaged_state")
    assert "another console" in api.put(instance + "/state", gzip.compress(b"GENPLUS-GX")).problem(422, "foreign_state")


def test_the_run_command_takes_one(tmp_path):
    state = blank()
    state[CPU]["A"] = b"\x5a"
    (tmp_path / "game.nes").write_bytes(WITNESS)
    (tmp_path / "Level1.state").write_bytes(gzip.compress(fceumm(state)))
    arguments = ["--frames", 1, "--load-state", tmp_path / "Level1.state"]
    done = famid("run", tmp_path / "game.nes", *arguments)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["ram_sha1"] == hashlib.sha1(b"\x5a".ljust(2048, b"\0")).hexdigest()
