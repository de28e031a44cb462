"""Each mapper's probe (see probes/probe.py) must end with the RAM that MesenCE ends with."""

import hashlib
import json
from pathlib import Path

import pytest
from harness import Daemon
from probes.probe import BOARDS, FRAMES, probe

EXPECTED = json.loads((Path(__file__).parent / "probes/expected.json").read_text())
FINISHED = 0xA5


@pytest.fixture(scope="module")
def daemon():
    """Of its own, so that the large ROMs reach no disk and no other test's lists."""
    daemon = Daemon(None, "--in-memory")
    yield daemon
    daemon.stop()


@pytest.mark.parametrize("mapper", BOARDS)
def test_the_probe_ends_as_in_mesen_unless_the_wiki_says_otherwise(daemon, mapper):
    expected = EXPECTED["mappers"][str(mapper)]
    rom = daemon.upload(probe(mapper, EXPECTED["seed"]))
    instance = daemon.instance(rom)
    daemon.post(instance + "/step", {"frames": FRAMES}).ok()
    ram = daemon.get(instance + "/memory/ram").ok()
    daemon.delete(instance).ok()
    daemon.delete(f"/v1/roms/{rom}").ok()
    assert ram[0] == FINISHED
    # tests/boards has the wiki's values for the boards that differ.
    assert (hashlib.sha1(ram).hexdigest() == expected["ram_sha1"]) == ("differs" not in expected)
