"""A daemon of the program's own."""

from __future__ import annotations

import os
import secrets
import stat
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Sequence
from pathlib import Path

from famid._errors import DaemonError
from famid._files import find_program

_READY = b"listening on "
_SOCKET_PATH_MAX = 107

Folder = str | os.PathLike[str]
Flag = str | int | os.PathLike[str]

# Environments know a daemon by its URL alone, so one must not stop just because its object was dropped.
_running: set[Daemon] = set()


def _socket_path() -> str:
    """A new name in a folder that only this user may enter. The daemon removes the socket when it stops."""
    name = secrets.token_hex(8) + ".sock"
    folder = Path(tempfile.gettempdir(), f"famid-{os.getuid()}")
    if len(os.fsencode(folder / name)) > _SOCKET_PATH_MAX:
        folder = Path("/tmp", folder.name)
    folder.mkdir(0o700, exist_ok=True)
    found = folder.lstat()
    if found.st_uid != os.getuid() or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o077:
        folder = Path(tempfile.mkdtemp(prefix="famid-", dir="/tmp"))
    return str(folder / name)


def _arguments(
    listen: str | None, threads: int | None, data: Folder | None, fds_bios: Folder | None, flags: Sequence[Flag]
) -> list[str]:
    """What the caller asks for, and the defaults for which it has no flag of its own: the daemon takes none twice."""
    if isinstance(flags, str):
        raise TypeError(f"flags must be a list, such as {flags.split()}.")
    arguments = [os.fspath(flag) if isinstance(flag, os.PathLike) else str(flag) for flag in flags]
    arguments += [] if listen is None else [f"--listen={listen}"]
    arguments += [] if threads is None else [f"--threads={threads}"]
    arguments += [] if data is None else [f"--data={os.path.expanduser(data)}"]
    arguments += [] if fds_bios is None else [f"--fds-bios={os.path.expanduser(fds_bios)}"]
    named = _names(arguments)
    defaults = ["--stop-on-eof", "--shutdown-timeout=0"]
    if os.environ.get("FAMID_FDS_BIOS"):
        defaults.append("--fds-bios=" + os.path.expanduser(os.environ["FAMID_FDS_BIOS"]))
    if "--data" not in named:
        defaults.append("--in-memory")
    if "--listen" not in named:
        # Nobody else reaches this socket, and the state of 500 consoles with RGB pictures is over the usual limit.
        defaults += [f"--listen=unix:{_socket_path()}", "--max-body=4G"]
    return [flag for flag in defaults if not _names([flag]) & named] + arguments


def _names(arguments: Sequence[str]) -> set[str]:
    return {argument.partition("=")[0] for argument in arguments}


def _stop(process: subprocess.Popen[bytes], owner: int) -> None:
    if owner != os.getpid():
        return
    process.terminate()
    try:
        process.communicate(timeout=10)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


class Daemon:
    """Starts `famid serve`, and stops it at `close`, at the end of a `with` statement or when this program ends.

    It reads a pipe that the program holds open, so it stops even if the program is killed. By default it listens on a
    Unix socket of the user's own and keeps nothing on disk. For the dashboard, give `listen="127.0.0.1:0"` and open
    its `url`. `flags` are any of `famid serve`. With `--log-level`, the log goes to this program's standard error.

    Disk games need `fds_bios`, the path of the Famicom Disk System's BIOS. Its default is $FAMID_FDS_BIOS, which also
    reaches the daemon that clients start by themselves.
    """

    def __init__(
        self,
        listen: str | None = None,
        *,
        threads: int | None = None,
        data: Folder | None = None,
        fds_bios: Folder | None = None,
        flags: Sequence[Flag] = (),
    ) -> None:
        command = [os.fspath(find_program()), "serve", *_arguments(listen or None, threads, data, fds_bios, flags)]
        # Its own session keeps the terminal's Ctrl-C, which may only be meant to stop one cell, from ending it.
        with tempfile.TemporaryFile() as log:
            errors = None if "--log-level" in _names(command) else log
            try:
                self.process = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors, start_new_session=True
                )
            except OSError as error:
                raise DaemonError(f"{command[0]} cannot be run: {error}") from error
            self._stop = weakref.finalize(self, _stop, self.process, os.getpid())
            assert self.process.stdout is not None
            line = self.process.stdout.readline()
            if not line.startswith(_READY):
                self.close()
                log.seek(0)
                why = log.read().decode(errors="replace").strip() or f"its exit status is {self.process.returncode}."
                raise DaemonError(f"The daemon did not start: {why}")
        self.url = os.fsdecode(line.removeprefix(_READY).rstrip(b"\n"))
        _running.add(self)

    def __repr__(self) -> str:
        return f"<famid.Daemon at {self.url}>"

    def __enter__(self) -> Daemon:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        _running.discard(self)
        self._stop()


_lock = threading.Lock()
_shared: Daemon | None = None


def shared_daemon() -> Daemon:
    """The daemon of every client that is given no URL. It starts at the first call, and again if it has died."""
    global _shared
    with _lock:
        if _shared is None or _shared.process.poll() is not None:
            _shared = Daemon()
        return _shared


def _leave_to_parent() -> None:
    """A forked child, such as a worker of AsyncVectorEnv, starts a daemon of its own for what it makes itself.

    It also lets go of the pipes, or the parent's daemons would outlive a killed parent for as long as the child does.
    """
    global _lock, _shared
    _lock, _shared = threading.Lock(), None
    for daemon in _running:
        assert daemon.process.stdin is not None
        daemon.process.stdin.close()


os.register_at_fork(after_in_child=_leave_to_parent)
