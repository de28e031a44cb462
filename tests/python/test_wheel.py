"""The wheel, as `pip install` makes it away from the checkout. It builds everything again, so it needs --all."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

pytestmark = pytest.mark.skipif(not os.environ.get("FAMID_TEST_ALL"), reason="only with scripts/test --all")

PLAY = """
import famid, gymnasium
envs = gymnasium.make_vec("famid/Demo-v0", 2, frame_skip=300)
envs.reset(seed=0)
print(envs.step([0, 0])[4]["level"].tolist())
"""


def run(*command, **options):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("FAMID", "PYTHONPATH"))}
    environment |= options.pop("env", {})
    return subprocess.run(command, env=environment, capture_output=True, text=True, **options)


def source_package(folder):
    run(sys.executable, "-m", "build", "--sdist", "--outdir", folder, ROOT, check=True)
    return next(folder.glob("famid-*.tar.gz"))


def git_url(folder):
    run("git", "clone", "--bare", ROOT, folder, check=True)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [source_package, git_url])
def test_installing_it_is_all_it_takes(source, tmp_path):
    run(sys.executable, "-m", "venv", tmp_path, check=True)
    installed = run(tmp_path / "bin/pip", "install", source(tmp_path / "source"))
    assert installed.returncode == 0, installed.stderr
    shutil.rmtree(tmp_path / "source")
    assert run(tmp_path / "bin/python", "-c", PLAY, cwd=tmp_path, check=True).stdout == "[1, 1]\n"
    assert "serve" in run(tmp_path / "bin/famid", "--help", check=True).stdout

    (package,) = tmp_path.glob("lib/*/site-packages/famid")
    loaded = dict(re.findall(r"(\S+)\.so\S* => (\S+)", run("ldd", package / "bin/famid", check=True).stdout))
    outside = {name for name, path in loaded.items() if not path.startswith(str(package))}
    assert "libmicrohttpd" in loaded and outside <= {"libc", "libm", "libgcc_s", "libstdc++"}
    assert (package / "py.typed").exists() and list(package.glob("lib/licenses/libmicrohttpd*"))


def test_a_source_install_names_the_debian_package_that_it_lacks(tmp_path):
    failed = run(
        sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path, env={"PKG_CONFIG_LIBDIR": "/none"}
    )
    assert failed.returncode and re.search(r"apt-get\s+install\s+\S+-dev", failed.stdout + failed.stderr)
