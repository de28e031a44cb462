"""Integration folders made to order, in stable-retro's layout."""

import gzip
import hashlib
import json

import famid

DEMO = famid.demo()
DEMO_ROM, DEMO_DATA = DEMO["rom"].read_bytes(), json.loads(DEMO["data"].read_text())
DEMO_SCENARIO = json.loads(DEMO["scenario"].read_text())

# In the manner of stable-retro's own scripts, with a write to memory and an extra variable.
LUA = """
previous, frames = 0, {}
local best = 0
function reward()
  local gain = data.score > previous and data.score - previous or 0
  previous, best = data.score, math.max(best, data.score)
  table.insert(frames, scenario.frame)
  if scenario.frame % 50 == 0 then data.lives = 3 end
  data.label = tonumber(string.format("%d", best / 2 + table.getn(frames) / 3))
  return gain + math.pow(0.5, data.level) / 3 + data[16] / 256 + scenario.timestep
end
function done() return scenario.frame > 150 end
"""
LUA_SCENARIO = {"reward": {"script": "lua:reward"}, "done": {"script": "lua:done"}, "scripts": ["script.lua"]}


def write_integration(root, name, rom=DEMO_ROM, state=None, data=DEMO_DATA, scenario=DEMO_SCENARIO, **documents):
    """Each further keyword is a JSON file. The state is Level1, and the default."""
    folder = root / name
    folder.mkdir(parents=True)
    (folder / "rom.nes").write_bytes(rom)
    (folder / "rom.sha").write_text(hashlib.sha1(rom[16:]).hexdigest() + "\n")
    (folder / "script.lua").write_text(LUA)
    if state:
        (folder / "Level1.state").write_bytes(gzip.compress(state))
    metadata = {"default_state": "Level1"} if state else {}
    for file, document in ({"data": data, "scenario": scenario, "metadata": metadata} | documents).items():
        (folder / f"{file}.json").write_text(json.dumps(document))
    return folder
