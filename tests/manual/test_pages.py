"""The manual's commands and code run as they stand, among the files that their reader is taken to have."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from harness import DEMO, FAMID, Daemon
from pages import ROOT, blocks
from rom_images import KIB, interleave, nes, noise, romdb, zipped

GUIDES = ["README.md", "docs/agents.md", "docs/movies.md", "docs/files.md", "docs/api.md", "docs/controllers.md"]
GUIDES += ["docs/stable-retro.md", "docs/lua.md", "docs/nes-py.md", "docs/movie-tools.md", "docs/recording.md"]
GUIDES += ["docs/upgrading.md"]

# What installs or builds has been done by the time that this runs, or is tests/python/test_wheel.py's.
INSTALLS = r"scripts/(serve|test|install)\b|python3 -m venv|pip install"


@pytest.fixture
def daemon(tmp_path):
    daemon = Daemon(tmp_path / "data")
    yield daemon
    daemon.stop()


@pytest.fixture
def home(tmp_path, daemon):
    home = tmp_path / "home"
    (home / "roms").mkdir(parents=True)
    (home / "build").symlink_to(FAMID.parent)
    recorded = daemon.instance(daemon.upload(DEMO.read_bytes()), record=True)
    daemon.post(recorded + "/step", {"frames": 900}).ok()
    dirty = nes(b"\0DiskDude!")
    files = {
        ".curlrc": b"fail\nnoproxy = *\n",
        "game.nes": DEMO.read_bytes(),
        "game.zip": zipped({"game.nes": DEMO.read_bytes()}),
        "run.fm2": daemon.get(recorded + "/movie").ok(),
        "play.json": json.dumps([0, ["Start"]] * 30).encode(),
        "roms/dirty.nes": dirty,
        "roms/clean.zip": zipped({"clean.nes": nes()}),
        "PARODIUS.BIN": bytes(512) + interleave(noise(128 * KIB, 1), noise(128 * KIB, 2)),
        "GAME.PRG": noise(32 * KIB, 3),
        "GAME.CHR": noise(32 * KIB, 4),
    }
    for name, contents in files.items():
        (home / name).write_bytes(contents)
    romdb(home / "nes20db.xml", dirty)
    return home


def run(command, home):
    variables = {"HOME": str(home), "PATH": f"{FAMID.parent}:{os.environ['PATH']}"}
    variables |= {"PYTHONPATH": str(ROOT / "python"), "FAMID_BINARY": str(FAMID)}
    done = subprocess.run(command, cwd=home, env=variables, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr


def test_the_commands_to_back_up_restore_salvage_and_upgrade_succeed(tmp_path):
    """The page's service is a daemon of this test's, which starts on the data folder of release 0.1.0."""
    shutil.unpack_archive(ROOT / "tests/compatibility/fixtures/0.1.0.tar.xz", tmp_path)
    daemon = Daemon(tmp_path / "data", "--no-demo")
    stored = daemon.items("/v1/snapshots")
    commands = [
        block for page in ("operation", "storage") for block in blocks(f"docs/{page}.md", "sh") if "sudo" in block
    ]
    try:
        for line in "".join(commands).splitlines():
            line = line.removeprefix("sudo ").replace("/var/lib/famid", str(daemon.data))
            if re.match("systemctl stop famid|apt install", line):
                daemon.stop()
            if re.match("systemctl start famid|apt install", line):
                daemon = Daemon(daemon.data, "--no-demo")
                assert daemon.items("/v1/snapshots") == stored
            if not line.startswith(("systemctl ", "apt ")):
                line = line.replace("localhost:6502", f"--noproxy '*' 127.0.0.1:{daemon.port}")
                run(["bash", "-euxc", line], tmp_path)
    finally:
        daemon.stop()
    assert len(list(daemon.data.glob("famid.sqlite3.replaced-*"))) == 2


@pytest.mark.parametrize("page", [page for page in GUIDES if blocks(page, "sh")])
def test_a_pages_commands_succeed(page, daemon, home):
    left_out = INSTALLS if shutil.which("ffmpeg") else INSTALLS + "|.* --video "
    for block in blocks(page, "sh"):
        script = "\n".join(line for line in block.splitlines() if not re.match(left_out, line))
        script = re.sub(r"(localhost|127\.0\.0\.1):6502", f"127.0.0.1:{daemon.port}", script)
        run(["bash", "-euxo", "pipefail", "-O", "failglob", "-c", script], home)
    assert blocks(page, "sh")


@pytest.mark.parametrize("page", [page for page in GUIDES if blocks(page, "python")])
def test_a_pages_python_runs(page, tmp_path):
    # tests/python/test_ray.py runs the block that needs a cluster.
    run([sys.executable, "-c", "\n".join(code for code in blocks(page, "python") if "famid.ray" not in code)], tmp_path)
