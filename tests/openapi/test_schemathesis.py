"""Sound and unsound requests, made up from the OpenAPI document. FAMID_EXAMPLES and FAMID_SEED vary the run."""

import os
import subprocess
import sys
from pathlib import Path

from harness import FAMID, ROOT, Daemon

HERE = Path(__file__).parent


def test_schemathesis_finds_nothing(tmp_path):
    daemon = Daemon(tmp_path / "data", "--max-frames", 200, "--max-memory", "256M", "--max-instances", 4096)
    environment = {
        "SCHEMATHESIS_HOOKS": str(HERE / "hooks.py"),
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": f"{ROOT}/python:{ROOT}/tests/e2e",
        "FAMID_URL": daemon.url,
        "FAMID_BINARY": str(FAMID),
    }
    command = [Path(sys.executable).with_name("schemathesis"), "--config-file", HERE / "schemathesis.toml", "run"]
    command += [f"{daemon.url}/v1/openapi.json", "--checks", "all", "--generation-database", "none", "--no-color"]
    command += ["--max-examples", os.environ.get("FAMID_EXAMPLES", "5"), "--seed", os.environ.get("FAMID_SEED", "1")]
    try:
        run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, errors="replace")
    finally:
        daemon.stop()
    print(run.stdout, run.stderr)
    assert run.returncode == 0
