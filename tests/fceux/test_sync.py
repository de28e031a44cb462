"""FM2 movies end as they do in FCEUX 2.6.5, whose answers `compare.py --record` has written down."""

import json

import cases
import oracle
import pytest
from harness import DEMO, Daemon, corpus

ANSWERS = json.loads(cases.ANSWERS.read_text())
NOT_RUN_BY_FCEUX = ["babelblox.nes", "blackboxchallenge.nes"]  # mapper 30 with flash saves


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    daemon = Daemon(tmp_path_factory.mktemp("data"))
    yield daemon
    daemon.stop()


@pytest.mark.parametrize("name", cases.PROBE_CASES)
def test_a_probe_finds_the_timing_that_it_finds_in_fceux(api, name):
    assert cases.answer(*cases.famid_plays(api, cases.probe(**cases.PROBE_CASES[name]))) == ANSWERS[name]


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
