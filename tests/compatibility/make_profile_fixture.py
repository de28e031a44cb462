"""Makes the fixture of a release's profiles: what it stored under each, and how that then plays on.

    export FAMID=that/release/famid PYTHONPATH=tests/e2e:tests/fceux
    .venv/bin/python tests/compatibility/make_profile_fixture.py

The programs are those of tests/fceux, in which a single cycle or the cartridge's start shows in RAM.
"""

import hashlib
import json
import tarfile
import tempfile
from pathlib import Path

from harness import Daemon, famid, form
from make_fixture import FIXTURES, without_owner

PROFILE_FIXTURES = FIXTURES / "profiles"
RESET = 1 << 32
PLAY = [0] * 30 + [RESET] + [0] * 40


def ram_sha1(daemon, path, query=""):
    return hashlib.sha1(daemon.get(f"{path}/memory/ram{query}").ok()).hexdigest()


def play_on(daemon, instance):
    daemon.post(instance + "/step", {"inputs": PLAY}).ok()
    return ram_sha1(daemon, instance)


def environment(daemon, rom, profile):
    settings = {"rom": rom, "profile": profile, "count": 1, "observation": {"kind": "ram"}}
    return "/v1/envs/" + daemon.post("/v1/envs", settings).ok()["id"]


def step_on(daemon, env):
    steps = [daemon.post(env + "/step", {"actions": [0]}).ok()["observation"] for _ in range(30)]
    return hashlib.sha1(json.dumps(steps).encode()).hexdigest()


def store(daemon, folder, rom, profile):
    """The exported movie has a famid_start line, since its RAM is seeded. The verified one has none."""
    import oracle  # only making the fixture needs it

    id = daemon.upload(rom)
    name = f"{profile}-{id[:8]}"
    instance = daemon.instance(id, profile=profile, ram_init={"seed": 1}, record=True)
    recorded = play_on(daemon, instance)
    (folder / f"{name}.fm2").write_bytes(daemon.get(instance + "/movie").ok())
    (folder / f"{name}.state").write_bytes(daemon.get(instance + "/state").ok())
    snapshot = daemon.post(instance + "/snapshots", {}).ok()["id"]
    env = environment(daemon, id, profile)
    step_on(daemon, env)
    (folder / f"{name}.env").write_bytes(daemon.get(env + "/state").ok())
    options = json.dumps({"rom": id, "profile": profile}).encode()
    run = daemon.post("/v1/verifications?wait=60", **form(movie=oracle.fm2(rom, PLAY), options=options)).ok()
    return {
        **{"name": name, "rom": id, "profile": profile, "snapshot": snapshot, "verification": run["id"]},
        **{"recorded": recorded, "played_on": play_on(daemon, instance), "stepped_on": step_on(daemon, env)},
        "frames": {n: ram_sha1(daemon, f"/v1/verifications/{run['id']}", f"?frame={n}") for n in (25, len(PLAY))},
    }


def main():
    import cases  # as above

    roms = [cases.idle_rng("dmc_and_hit", "NTSC", 3).rom, cases.idle_rng("mmc3_irq", "NTSC", 2).rom, cases.boot(7).rom]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        daemon = Daemon(folder / "data", "--no-demo")
        try:
            profiles = [profile["name"] for profile in daemon.items("/v1/profiles")]
            answers = [store(daemon, folder, rom, profile) for rom in roms for profile in profiles]
        finally:
            daemon.stop()
        (folder / "answers.json").write_text(json.dumps(answers, indent=1))
        PROFILE_FIXTURES.mkdir(exist_ok=True)
        with tarfile.open(PROFILE_FIXTURES / f"{famid('--version').stdout.split()[1]}.tar.xz", "x:xz") as archive:
            for part in sorted(folder.iterdir()):
                archive.add(part, part.name, filter=without_owner)


if __name__ == "__main__":
    main()
