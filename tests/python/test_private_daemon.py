"""The daemon that starts when no URL is given."""

import os
import select
import signal
import subprocess
import sys
import threading
from pathlib import Path

import famid
import pytest

PROGRAM = """
import famid, sys
from famid._daemon import shared_daemon
env = famid.make(**famid.demo())
print(shared_daemon().process.pid, shared_daemon().url.removeprefix("unix:"), flush=True)
sys.stdin.read()
"""


@pytest.mark.parametrize("killed", [False, True], ids=["exit", "kill"])
def test_it_ends_with_the_program_and_leaves_nothing_behind(tmp_path, killed):
    environment = os.environ | {"HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-B", "-c", PROGRAM], text=True, env=environment, **pipes) as program:
        pid, socket = program.stdout.readline().split()
        daemon = os.pidfd_open(int(pid))
        assert Path(socket).parent.stat().st_mode & 0o777 == 0o700
        if killed:
            program.send_signal(signal.SIGKILL)
        assert program.communicate()[1] == ""
    assert select.select([daemon], [], [], 20)[0], "the daemon is still running"
    os.close(daemon)
    assert not Path(socket).exists() and not list(tmp_path.iterdir())


def test_it_ends_with_a_killed_program_whose_forked_child_lives_on():
    forking = PROGRAM.replace("print(", "import os\nif os.fork(): print(")
    with subprocess.Popen(
        [sys.executable, "-B", "-c", forking], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as program:
        daemon = os.pidfd_open(int(program.stdout.readline().split()[0]))
        program.kill()
        assert select.select([daemon], [], [], 20)[0], "the daemon is still running"
    os.close(daemon)


def test_flags_take_the_place_of_its_defaults_and_a_log_that_is_asked_for_shows(tmp_path, capfd):
    flags = ["--listen", "127.0.0.1:0", "--data", tmp_path, "--shutdown-timeout", 3, "--log-level=info"]
    with famid.Daemon(flags=flags) as daemon:
        assert daemon.url.startswith("http://") and next(famid.Client(daemon.url).mappers())
    assert list(tmp_path.iterdir()) and "/v1/mappers" in capfd.readouterr().err


def test_its_data_folder_may_begin_with_a_tilde(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    famid.Daemon(data="~/store").close()
    assert os.listdir() == ["store"]


def test_it_takes_back_a_state_that_is_over_the_usual_limit_on_bodies(client, rom):
    with client.create_env(rom, count=400, observation={"stack": 2}) as env:
        state = env.save_state()
        assert len(state) > 128 << 20 and len(env.load_state(state).observation) == 400


def test_it_outlives_the_thread_that_started_it():
    daemons = []
    thread = threading.Thread(target=lambda: daemons.append(famid.Daemon()))
    thread.start()
    thread.join()
    with daemons[0] as daemon:
        assert famid.Client(daemon.url).health()
    assert daemon.process.returncode == 0


def test_one_that_cannot_start_says_why():
    with pytest.raises(famid.DaemonError, match="--threads must be an integer from 1"):
        famid.Daemon(threads=0)


def test_a_missing_program_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("FAMID_BINARY", str(tmp_path / "nothing"))
    with pytest.raises(famid.DaemonError, match=r"FAMID_BINARY.*nothing"):
        famid.Daemon()


def test_famid_url_names_a_daemon_in_its_place(monkeypatch):
    with famid.Daemon("127.0.0.1:0") as daemon:
        monkeypatch.setenv("FAMID_URL", daemon.url)
        env = famid.make(**famid.demo())
        assert [found.id for found in famid.Client(daemon.url).envs()] == [env.backend.id]
    with pytest.raises(famid.DaemonError, match=daemon.url):
        env.step(0)
