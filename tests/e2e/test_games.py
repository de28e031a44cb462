"""Eight games, played through HTTP, against the hashes that MesenCE gives. FAMID_GAMES names other recordings."""

import hashlib
import json
import os
from pathlib import Path

import pytest
from harness import ROOT, corpus

GAMES = Path(os.environ.get("FAMID_GAMES", ROOT / "tests" / "games"))


@pytest.mark.parametrize("path", sorted(GAMES.glob("*.json")), ids=lambda path: path.stem)
def test_a_game_gives_its_recorded_pictures_and_ram(api, path):
    game = json.loads(path.read_text())
    file = (corpus("nes-games") / game["rom"]).read_bytes()
    assert hashlib.sha256(file).hexdigest() == game["sha256"]
    instance = api.instance(api.upload(file), region=game["region"], quirks={"branch_polls_nmi": True})
    trace = api.post(instance + "/step", {"inputs": game["inputs"], "trace": ["frame_sha1", "ram_sha1"]}).ok()["trace"]
    for name, hashes in trace.items():
        wrong = [n for n, (got, want) in enumerate(zip(hashes, game[name], strict=True)) if want and got[:8] != want]
        assert not wrong[:5], name
