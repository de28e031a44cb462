"""States that stable-retro and FCEUX have saved play on in famid as they do there."""

import gzip
import os
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import famid
import mapper_probes as probes
import numpy as np
import pytest
from fceu_states import chunks_of
from harness import corpus

BEFORE, PRESSES = 10, [0] * 8 + [1] * 6


@pytest.fixture
def retro():
    return pytest.importorskip("stable_retro")


def assert_plays_on(client, mapper, state, their_rams):
    with client.create_instance(client.upload_rom(probes.rom(mapper))["id"]) as instance:
        instance.load_state(state)
        rams = [instance.step(1, pad, include=["ram"])["ram"] for pad in PRESSES]
    assert [ram[probes.REPORT].hex(" ") for ram in rams] == [ram[probes.REPORT].hex(" ") for ram in their_rams]
    assert {ram[probes.REPORT][-1] for ram in rams} == {0, 1}, "the note ends"
    ours, theirs = rams[-1], their_rams[-1]
    assert ours[probes.IRQ_FRAME] == theirs[probes.IRQ_FRAME]
    assert bool(ours[probes.IRQ_FRAME]) == (mapper in probes.WITH_IRQ)
    assert abs(ours[probes.IRQ_TIME] - theirs[probes.IRQ_TIME]) <= 2


@pytest.mark.parametrize("mapper", probes.WRITES)
def test_each_mappers_banks_latches_and_irq_are_carried_over_from_stable_retro(retro, client, tmp_path, mapper):
    (tmp_path / "rom.nes").write_bytes(probes.rom(mapper))
    emulator = retro.RetroEmulator(str(tmp_path / "rom.nes"))
    try:
        for _ in range(BEFORE - 1):
            emulator.step()
        state, rams = emulator.get_state(), []
        for pad in PRESSES:
            emulator.set_button_mask(np.array([0] * 8 + [pad], np.uint8))
            emulator.step()
            rams.append(chunks_of(emulator.get_state())["RAM"])
    finally:
        del emulator  # a process can have only one
    assert_plays_on(client, mapper, gzip.compress(state), rams)


SAVE_AND_PLAY = f"""
local folder, slot = os.getenv("HOME"), savestate.object(os.getenv("HOME") .. "/state")
local rams = assert(io.open(folder .. "/rams", "wb"))
emu.speedmode("maximum")
while emu.framecount() < {BEFORE} do emu.frameadvance() end
savestate.save(slot)
savestate.persist(slot)
for _, pad in ipairs({{{", ".join(map(str, PRESSES))}}}) do
    joypad.set(1, {{A = pad == 1}})
    emu.frameadvance()
    rams:write(memory.readbyterange(0, 2048))
end
rams:close()
os.exit(0)
"""
FCEUX_CASES = [(mapper, 0) for mapper in probes.WRITES] + [(1, 1), (4, 1)]


@pytest.mark.parametrize(("mapper", "new_ppu"), FCEUX_CASES if os.environ.get("FAMID_TEST_ALL") else [(4, 0)])
def test_they_are_carried_over_from_fceux(client, tmp_path, mapper, new_ppu):
    fceux = shutil.which("fceux", path=os.environ["PATH"] + ":/usr/games")
    if not fceux or not shutil.which("xvfb-run"):
        pytest.skip("FCEUX is not installed")
    (tmp_path / "game.nes").write_bytes(probes.rom(mapper))
    (tmp_path / "play.lua").write_text(SAVE_AND_PLAY)
    command = ["xvfb-run", "-a", "timeout", "-s", "KILL", "60", fceux, "--sound", "0", "--newppu", str(new_ppu)]
    command += ["--loadlua", tmp_path / "play.lua", tmp_path / "game.nes"]
    settings = {"HOME": str(tmp_path), "SDL_AUDIODRIVER": "dummy"}
    subprocess.run(command, env=os.environ | settings, capture_output=True, check=False)  # it may crash as it leaves
    dump, state = (tmp_path / "rams").read_bytes(), (tmp_path / "state").read_bytes()
    assert_plays_on(client, mapper, state, [dump[at : at + 2048] for at in range(0, len(dump), 2048)])
    with client.create_instance(client.upload_rom(probes.rom(mapper))["id"]) as instance:
        instance.load_state(state)
        assert instance.describe()["profile"] == ("fceux_new_ppu" if new_ppu else "fceux")


def stand_in(game):
    """A ROM of zeros with the header that the NES 2.0 database gives a game."""

    def size(part):
        return 0 if game.find(part) is None else int(game.find(part).get("size"))

    def shifts(volatile, kept):
        return sum(max(size(part).bit_length() - 7, 0) << shift for part, shift in ((volatile, 0), (kept, 4)))

    pcb = game.find("pcb")
    mapper, flags = int(pcb.get("mapper")), int(pcb.get("battery")) * 2 + (pcb.get("mirroring") == "4") * 8
    header = [size("prgrom") // 16384, size("chrrom") // 8192, mapper << 4 & 0xF0 | flags, mapper & 0xF0 | 8]
    header += [int(pcb.get("submapper")) << 4, 0, shifts("prgram", "prgnvram"), shifts("chrram", "chrnvram")]
    return (b"NES\x1a" + bytes(header)).ljust(16, b"\0") + bytes(header[0] * 16384 + header[1] * 8192)


def test_every_state_of_its_integrations_loads_into_a_cartridge_like_its_games(retro, client):
    database = corpus("NESd/packages/nesd/assets/nes20db.xml.gz")
    games = ElementTree.fromstring(gzip.decompress(database.read_bytes()))
    by_hash = {game.find("rom").get("sha1").lower(): game for game in games if game.find("rom") is not None}
    loaded, mappers, refused = 0, set(), []
    root = Path(retro.data.path())
    for folder in sorted({state.parent for state in root.glob("*/*-Nes*/*.state")}):
        hashes = next(root.glob(f"*/{folder.name.removesuffix('-v0')}*/rom.sha")).read_text().split()
        game = next(by_hash[sha] for sha in hashes if sha in by_hash)
        mappers.add(game.find("pcb").get("mapper"))
        with client.create_instance(client.upload_rom(stand_in(game))["id"]) as instance:
            for state in folder.glob("*.state"):
                try:
                    instance.load_state(state)
                except famid.FamidError as error:
                    refused.append(f"{folder.name}/{state.name}: {error}")
                    continue
                assert instance.read_memory() == chunks_of(state.read_bytes())["RAM"]
                loaded += 1
    assert not refused
    assert loaded >= 438 and len(mappers) >= 26
