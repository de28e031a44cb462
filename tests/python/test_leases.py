"""Leases that the client takes and renews, and the daemon's events."""

import subprocess
import sys
import time

import famid
import pytest
from harness import eventually

JOB = """
import sys, famid
envs = famid.make_vec(**famid.demo(), num_envs=2, url=sys.argv[1], label="job", lease=2)
instance = famid.Client(sys.argv[1]).create_instance(envs.backend.description["rom"], lease=2)
fork = instance.fork(label="fork")
del instance
print(flush=True)
sys.stdin.read()
"""


@pytest.fixture
def shared():
    with famid.Daemon("127.0.0.1:0") as daemon, famid.Client(daemon.url) as client:
        yield client


def test_an_idle_job_keeps_its_consoles_and_a_killed_one_leaks_none(shared):
    def labels():
        return [thing.description["label"] for thing in [*shared.envs(), *shared.instances()]]

    with subprocess.Popen(
        [sys.executable, "-c", JOB, shared.url], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as job:
        assert job.stdout.readline()
        eventually(lambda: None not in labels())
        time.sleep(1)
        assert labels() == ["job", "fork"]
        job.kill()
    eventually(lambda: not labels())


def test_an_environment_takes_a_lease_only_on_a_daemon_that_outlives_the_program(shared, monkeypatch):
    monkeypatch.delenv("FAMID_URL", raising=False)
    for settings, lease in [({"client": shared}, 300), ({"client": shared, "lease": 0}, None), ({}, None)]:
        envs = famid.make_vec(**famid.demo(), num_envs=1, **settings)
        assert envs.backend.description["lease"] == lease
        envs.close()


def test_events_come_as_they_happen(shared):
    events = shared.events()
    assert next(events) == {"type": "sync"}
    with shared.create_instance(next(shared.roms())["id"]) as instance:
        assert next(events) == {"type": "instances", "id": instance.id, "change": "created"}
    assert next(events)["change"] == "deleted"


def test_events_of_a_daemon_that_has_stopped_are_a_daemon_error():
    with famid.Daemon() as daemon:
        client = famid.Client(daemon.url)
    with pytest.raises(famid.DaemonError):
        next(client.events())
