"""A learner on a daemon that keeps its consoles. FAMID_RESTARTS sets the number of restarts."""

import hashlib
import os
import pickle
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import famid
import pytest
from famid._transport import Transport
from games import SHORT, assert_same, some_actions
from harness import Daemon, eventually

COUNT = 4


class Service:
    """A daemon that starts again on the same address."""

    def __init__(self, data, listen):
        self.daemon = Daemon(data, "--keep-consoles", "--keep-every", 86400, listen=listen)
        self.url = self.daemon.url

    def start(self):
        flags = "--keep-consoles", "--keep-every", 86400
        self.daemon = Daemon(self.daemon.data, *flags, listen=self.url.removeprefix("http://"))


@pytest.fixture
def service(request, tmp_path):
    service = Service(
        tmp_path / "data", f"unix:{tmp_path}/s" if getattr(request, "param", "") == "unix" else "127.0.0.1:0"
    )
    yield service
    service.daemon.stop()


def learn(client, go_on):
    """Returns the number of steps, and a hash of all that they gave."""
    digest, steps = hashlib.sha256(), 0
    envs = famid.make_vec(**SHORT, num_envs=COUNT, client=client)
    envs.reset(seed=1)
    handles = envs.clone_states()
    while go_on(steps):
        observations, rewards, terminated, truncated, _ = envs.step(some_actions(1, COUNT, steps)[0])
        digest.update(b"".join(part.tobytes() for part in (observations, rewards, terminated, truncated)))
        if (steps := steps + 1) % 50 == 0:
            envs.restore_states(handles)
    digest.update(pickle.dumps(envs.save_state()))
    envs.close()
    return steps, digest.hexdigest()


@pytest.mark.parametrize("service", ["tcp", "unix"], indirect=True)
def test_a_learner_ends_with_the_same_bytes_as_one_that_met_no_restart(service, client):
    progress, restarting = [0], [True]

    def go_on(steps):
        progress[0] = steps
        return restarting[0]

    with ThreadPoolExecutor() as pool:
        learner = pool.submit(learn, famid.Client(service.url), go_on)
        try:
            for _ in range(int(os.environ.get("FAMID_RESTARTS", 3))):
                before = progress[0]
                eventually(lambda before=before: progress[0] > before + 5 or learner.done())
                service.daemon.stop()
                service.start()
        finally:
            restarting[0] = False
    steps, digest = learner.result()
    assert learn(client, lambda done: done < steps) == (steps, digest)


@pytest.mark.parametrize("shares_memory", [False, True])
@pytest.mark.parametrize("restart", [False, True])
def test_a_step_whose_answer_is_lost_runs_once(service, client, monkeypatch, shares_memory, restart):
    ours, theirs = (famid.make_vec(**SHORT, num_envs=COUNT, client=c) for c in (famid.Client(service.url), client))
    ours.backend._may_share = shares_memory
    receive = Transport._receive

    def lose_answer(self, pending):
        monkeypatch.undo()
        receive(self, pending)
        self._restarts._revisions.clear()
        if restart:
            service.daemon.stop()
            service.start()
        raise ConnectionResetError

    assert_same(ours.reset(seed=3), theirs.reset(seed=3))
    for step, row in enumerate(some_actions(5, COUNT)):
        if step == 2:
            monkeypatch.setattr(Transport, "_receive", lose_answer)
        assert_same(ours.step(row), theirs.step(row))
    assert ours.backend.describe()["steps"] == 5 * COUNT
    ours.close()


def test_a_rollback_is_raised_once_and_the_consoles_go_on_from_the_save(service):
    client = famid.Client(service.url)
    rom = client.upload_rom(famid.demo()["rom"])["id"]
    env, instance, resting = client.create_env(rom), client.create_instance(rom), client.create_instance(rom)
    resting.step(7)
    service.daemon.stop()
    service.start()
    writes = service.daemon.metric("famid_store_writes_total")
    instance.step(1)
    env.step([0])
    eventually(lambda: service.daemon.metric("famid_store_writes_total") == writes + 2)
    instance.step(10)
    env.step([0])
    service.daemon.kill()
    service.start()
    for call in instance.step, lambda: env.step([0]):
        with pytest.raises(famid.RolledBackError):
            call()
        call()
    assert (instance.describe()["frame"], env.describe()["steps"], resting.step()["frame"]) == (2, 2, 8)


def test_a_rollback_is_not_taken_for_a_lack_of_shared_memory(service):
    envs = famid.make_vec(**SHORT, num_envs=COUNT, client=famid.Client(service.url))
    service.daemon.stop()
    service.start()
    envs.reset(seed=0)
    eventually(lambda: service.daemon.metric("famid_store_writes_total"))
    envs.reset(seed=1)
    service.daemon.kill()
    service.start()
    with pytest.raises(famid.RolledBackError):
        envs.step([0] * COUNT)
    envs.close()


def test_the_wait_for_a_daemon_that_does_not_return_ends_and_is_not_repeated(service, monkeypatch):
    client = famid.Client(service.url)
    client.health()
    service.daemon.stop()
    with socket.socket() as holder:  # so that no other program takes the port
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", service.daemon.port))
        for wait in "0.3", "3600":
            monkeypatch.setenv("FAMID_RESTART_WAIT", wait)
            start = time.monotonic()
            with pytest.raises(famid.DaemonError):
                client.health()
            assert wait == "3600" or time.monotonic() - start >= 0.3
