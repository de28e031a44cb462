"""Makes the fixture of a release's movies for other emulators, and of its results of `famid verify`.

    export FAMID=that/release/famid PYTHONPATH=tests/e2e:tests/fceux
    .venv/bin/python tests/compatibility/make_export_fixture.py

A single cycle shows in the program's RAM. The movies start as their formats do, so they have no famid_start line.
"""

import json
import tarfile
import tempfile
from pathlib import Path

from harness import Daemon, famid
from make_fixture import FIXTURES, without_owner
from make_profile_fixture import PLAY, play_on

EXPORT_FIXTURES = FIXTURES / "exports"
FORMATS = {"fceux": "fm2", "fceux_new_ppu": "fm2", "neshawk": "bk2", "quicknes": "bk2"}


def main():
    import cases  # only making the fixture needs these
    import oracle

    rom = cases.idle_rng("dmc_and_hit", "NTSC", 3).rom
    files, answers = {"game.nes": rom, "foreign.fm2": oracle.fm2(rom, PLAY)}, {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        daemon = Daemon(folder / "data", "--no-demo")
        try:
            for profile, format in FORMATS.items():
                instance = daemon.instance(daemon.upload(rom), profile=profile, record=True)
                answers[f"{profile}.{format}"] = play_on(daemon, instance)
                files[f"{profile}.{format}"] = daemon.get(f"{instance}/movie?format={format}").ok()
        finally:
            daemon.stop()
        for file, data in {**files, "answers.json": json.dumps(answers, indent=1).encode()}.items():
            (folder / file).write_bytes(data)
        for profile in ("default", "mesen", *FORMATS):
            flags = ["--profile", profile, "--checkpoint-interval", 20]
            result = famid("verify", "foreign.fm2", "--rom", "game.nes", *flags, cwd=folder, check=True)
            (folder / f"{profile}.result.json").write_text(result.stdout)
        EXPORT_FIXTURES.mkdir(exist_ok=True)
        with tarfile.open(EXPORT_FIXTURES / f"{famid('--version').stdout.split()[1]}.tar.xz", "x:xz") as archive:
            for part in sorted(filter(Path.is_file, folder.iterdir())):
                archive.add(part, part.name, filter=without_owner)


if __name__ == "__main__":
    main()
