"""Makes the fixture of a release: a data folder and state files as it writes them, and what it answers about them.

    PYTHONPATH=tests/e2e .venv/bin/python tests/compatibility/make_fixture.py

Run it when a release changes a stored format. An older fixture is never changed or removed, and nor is `cartridge`.
"""

import hashlib
import json
import shutil
import tarfile
import tempfile
from pathlib import Path

from harness import Daemon, famid, form

FIXTURES = Path(__file__).parent / "fixtures"

PROGRAM = bytes.fromhex(
    "78 a2ff 9a"  # SEI; LDX #$FF; TXS
    "a93f 8d0620 a200 8e0620 8e0720 e8 e020 d0f8"  # the palette is 0 to 31
    "a903 8d0060 8d0080 8d0180 8d0090 8d00a0 8d00c0"  # 3 goes where boards have registers or RAM
    "a91e 8d0120 a980 8d0020"  # rendering and NMI on
    "4c34ff"  # $FF34: wait
    "e610 40"  # $FF37, the NMI: count frames in $10
)


def cartridge(mapper):
    """Each 1 KiB of PRG begins with its number and ends with the program, which thus runs whatever is mapped."""
    header = b"NES\x1a\x08\x04" + bytes([mapper << 4 & 0xF0, mapper & 0xF0 | 8, mapper >> 8, 0, 7]) + bytes(5)
    end = PROGRAM.ljust(0xFA, b"\0") + bytes.fromhex("37ff 00ff 39ff")
    prg = b"".join(bytes([page]).ljust(0x300, b"\0") + end for page in range(128))
    return header + prg + b"".join(bytes([page + 1]) * 0x400 for page in range(32))


def environment(daemon, rom=None, **more):
    settings = {"count": 2, "sticky": 0.25, "noop_max": 9, "observation": {"kind": "gray", "width": 8, "stack": 2}}
    settings |= {"data": {"info": {"frames": {"address": 16, "type": "|u1"}}}, **more}
    settings["rom"] = rom or daemon.upload(cartridge(0))
    return "/v1/envs/" + daemon.post("/v1/envs", settings).ok()["id"]


def look(daemon, instance):
    """What a user can see of a console."""
    views = ["screenshot?format=raw", "memory/ram", "memory/palette", "memory/cpu?offset=0x6000"]
    seen = {view: hashlib.sha1(daemon.get(f"{instance}/{view}").ok()).hexdigest() for view in views}
    return seen | {"frame": daemon.get(instance).ok()["frame"]}


def save_states(daemon, folder):
    seen = {}
    for mapper in (board["mapper"] for board in daemon.items("/v1/mappers")):
        instance = daemon.instance(daemon.upload(cartridge(mapper)))
        daemon.post(instance + "/step", {"frames": 20}).ok()
        (folder / f"{mapper}.state").write_bytes(daemon.get(instance + "/state").ok())
        seen[mapper] = look(daemon, instance)
    env = environment(daemon)
    batch = daemon.post(env + "/step", {"actions": [1, 2]}).ok()
    (folder / "environment.state").write_bytes(daemon.get(env + "/state").ok())
    return {"boards": seen, "environment": batch}


def fill_store(daemon):
    rom = daemon.post("/v1/roms?name=Z%C3%A4hler.nes", cartridge(4)).ok()["id"]
    daemon.post(f"/v1/roms/{rom}/convert", {"mirroring": "four_screen", "name": "corrected.nes"}).ok(201)
    daemon.get(f"/v1/roms/{rom}/screenshot").ok()
    instance = daemon.instance(rom, record=True)
    daemon.post(instance + "/step", {"frames": 2000, "input": ["A"]}).ok()
    daemon.post(instance + "/snapshots", {"name": "late"}).ok()
    goal = json.dumps({"rom": rom, "expect": {"goal": [{"address": 16, "reference": 50}]}}).encode()
    movie = daemon.get(instance + "/movie").ok()
    assert daemon.post("/v1/verifications?wait=60", **form(movie=movie, options=goal)).ok()["verdict"] == "verified"
    roms = [{field: item[field] for field in ("id", "name", "size", "mirroring")} for item in daemon.items("/v1/roms")]
    stored = {name: daemon.items(f"/v1/{name}") for name in ("snapshots", "verifications")}
    return stored | {"roms": roms, "snapshot": look(daemon, instance)}


def next_steps(daemon, instance, env, handles):
    """Moves on a kept instance and environment, and returns what they show."""
    daemon.post(instance + "/step", {"frames": 5}).ok()
    steps = [daemon.post(env + "/step", {"actions": [1, 2]}).ok() for _ in range(2)]
    daemon.post(env + "/restore", {"handles": handles}).ok()
    steps += [daemon.post(env + "/step", {"actions": [3, 4]}).ok() for _ in range(6)]
    rows = [line for line in daemon.get(instance + "/movie").ok().decode().splitlines() if line.startswith("|")]
    return {"instance": look(daemon, instance), "rows": rows, "steps": steps}


def keep_consoles(data):
    """Leaves consoles in the data folder, and returns what they go on to do in a copy of it."""
    daemon = Daemon(data, "--no-demo", "--keep-consoles")
    try:
        (snapshot,) = daemon.items("/v1/snapshots")
        instance = daemon.instance(snapshot["rom"], record=True, label="kept")
        daemon.post(instance + "/step", {"frames": 20, "input": ["B"]}, {"Idempotency-Key": "last"}).ok()
        env = environment(daemon, rom=snapshot["rom"], snapshot=snapshot["id"], record=True, max_steps=4)
        handles = daemon.post(env + "/clones").ok()["handles"]
        daemon.post(env + "/step", {"actions": [1, 2]}).ok()
    finally:
        daemon.stop()
    with tempfile.TemporaryDirectory() as copy:
        daemon = Daemon(shutil.copytree(data, Path(copy) / "data"), "--no-demo", "--keep-consoles")
        try:
            return {"names": [instance, env, handles], "next": next_steps(daemon, instance, env, handles)}
        finally:
            daemon.stop()


def without_owner(entry):
    entry.uid = entry.gid = entry.mtime = 0
    entry.uname = entry.gname = ""
    return entry


def make_store(folder):
    daemon = Daemon(folder / "data", "--no-demo")
    try:
        answers = fill_store(daemon)
    finally:
        daemon.stop()
    return answers | {"kept": keep_consoles(folder / "data")}


def make_states(folder):
    (folder / "states").mkdir()
    daemon = Daemon(None, "--in-memory")
    try:
        return save_states(daemon, folder / "states")
    finally:
        daemon.stop()


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "answers.json").write_text(json.dumps(make_states(folder) | make_store(folder), indent=1))
        with tarfile.open(FIXTURES / f"{famid('--version').stdout.split()[1]}.tar.xz", "x:xz") as archive:
            for part in sorted(folder.iterdir()):
                archive.add(part, part.name, filter=without_owner)


if __name__ == "__main__":
    main()
