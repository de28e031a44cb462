"""FM2 movies end as they do in FCEUX 2.6.5, whose answers `compare.py --record` has written down."""

import json

import cases
import oracle
import pytest
from harness import DEMO, Daemon, corpus

ANSWERS = json.loads(cases.ANSWERS.read_text())
QUICKNES_ANSWERS = json.loads(cases.QUICKNES_ANSWERS.read_text())
NOT_RUN_BY_FCEUX = ["babelblox.nes", "blackboxchallenge.nes"]  # mapper 30 with flash saves


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    daemon = Daemon(tmp_path_factory.mktemp("data"))
    yield daemon
    daemon.stop()


@pytest.mark.parametrize("name", cases.PROBE_CASES)
def test_a_probe_finds_the_timing_that_it_finds_in_fceux(api, name):
    assert cases.answer(*cases.famid_plays(api, cases.probe(**cases.PROBE_CASES[name]))) == ANSWERS[name]


@pytest.mark.parametrize("name", cases.IDLE_CASES)
def test_a_loop_that_stirs_a_random_number_has_fceuxs_ram_after_every_frame(api, name):
    assert cases.famid_plays_every_frame(api, cases.idle_rng(*cases.IDLE_CASES[name])) == ANSWERS[name]


@pytest.mark.parametrize("name", cases.BOOT_CASES)
def test_a_cartridge_is_as_in_fceux_at_power_on_and_after_reset_and_power(api, name):
    assert cases.famid_plays_every_frame(api, cases.boot(**cases.BOOT_CASES[name])) == ANSWERS[name]


@pytest.mark.parametrize(
    ("case", "address", "expected"),
    [
        (lambda: cases.boot(7), 0x304, "60"),
        (
            lambda: cases.boot(4)._replace(movie=oracle.fm2(cases.boot(4).rom, [0] * 10 + [oracle.RESET]), frames=11),
            0x300,
            "00",
        ),
        (lambda: cases.idle_rng("dmc_sample", "NTSC"), 0x10, "0a7f11"),
        (lambda: cases.idle_rng("plain", "New PPU"), 0x10, "f28e4f"),
    ],
    ids=["open bus on mapper 7", "the MMC3 after Reset", "DMC fetches", "the New PPU"],
)
def test_a_movie_that_once_desynced_ends_as_in_fceux(api, case, address, expected):
    assert cases.famid_plays(api, case(), rom=api.upload(case().rom))[0][address:].hex().startswith(expected)


def test_a_pal_game_lags_as_in_fceux(api):
    rom = corpus("nes-games/assimilate.nes").read_bytes()
    movie = (cases.HERE / "assimilate_pal.fm2.gz").read_bytes()
    assert cases.famid_plays(api, cases.Case(rom, movie, 2400))[1] == 424


@pytest.mark.parametrize("name", QUICKNES_ANSWERS)
def test_a_game_ends_with_the_ram_that_it_has_in_quicknes(api, name):
    ram, _ = cases.famid_plays(api, cases.quicknes_game(corpus(f"nes-games/{name}")), profile="quicknes")
    assert cases.answer(ram, 0).split()[0] == QUICKNES_ANSWERS[name]


@pytest.mark.parametrize("name", [name for name in ANSWERS if name.endswith(".nes") and name not in NOT_RUN_BY_FCEUX])
def test_a_game_ends_with_the_ram_and_lag_that_it_has_in_fceux(api, name):
    assert cases.answer(*cases.famid_plays(api, cases.game(corpus(f"nes-games/{name}")))) == ANSWERS[name]


@pytest.mark.skipif(not oracle.program(), reason="FCEUX is not installed")
@pytest.mark.parametrize("start", [{}, {"region": "pal", "four_score": True, "ram_init": "ones"}], ids=["ntsc", "pal"])
def test_an_exported_movie_plays_in_sync_in_fceux(api, start):
    inputs = [*oracle.script(1, 500), oracle.RESET, *oracle.script(2, 400), oracle.POWER, *oracle.script(3, 600)]
    instance = api.instance(api.upload(DEMO.read_bytes()), profile="fceux", record=True, **start)
    api.post(instance + "/step", {"inputs": inputs}).ok()
    movie = api.get(instance + "/movie?format=fm2").ok()
    assert b"famid_start" not in movie
    theirs, _ = cases.fceux_plays(cases.Case(DEMO.read_bytes(), movie, len(inputs)))
    assert cases.differing(api.get(instance + "/memory/ram").ok(), theirs) == 0
