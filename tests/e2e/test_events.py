"""GET /v1/events."""

import gzip
import json
import signal

from harness import BUSY, eventually, form, nrom


class Listener:
    def __init__(self, daemon, headers=None):
        self.client = daemon.client()
        self.client.send("GET", "/v1/events", None, headers)
        self.answer = self.client.connection.getresponse()
        assert self.answer.headers["Content-Type"] == "text/event-stream"

    def next(self):
        """The next event's type and the values of its data."""
        fields = dict(line.decode().strip().split(": ", 1) for line in iter(self.answer.readline, b"\n"))
        self.last = fields["id"]
        return fields["event"], *json.loads(fields["data"]).values()


def test_each_change_is_announced_in_order(serve):
    api = serve()
    events = Listener(api)
    assert events.next() == ("sync",)
    rom = api.upload(BUSY)
    api.upload(BUSY)
    api.request("PATCH", f"/v1/roms/{rom}", {"name": "busy"}).ok()
    assert [events.next(), events.next()] == [("roms", rom, "created"), ("roms", rom, "changed")]
    instance = api.post("/v1/instances", {"rom": rom}).ok()["id"]
    snapshot = api.post(f"/v1/instances/{instance}/snapshots").ok()["id"]
    movie = form(movie=("a.sol", b"|..|........|\n"), options=json.dumps({"rom": rom}).encode())
    run = api.post("/v1/verifications?wait=60", **movie).ok()["id"]
    made = [("instances", instance), ("snapshots", snapshot), ("verifications", run)]
    assert [events.next() for _ in made] == [(*thing, "created") for thing in made]
    assert [events.next(), events.next()] == [("verifications", run, "changed")] * 2  # it starts, and it ends
    env = api.post("/v1/envs", {"rom": rom, "lease": 1}).ok()["id"]
    assert [events.next(), events.next()] == [("envs", env, "created"), ("envs", env, "deleted")]
    for collection, name in [*made, ("roms", rom)]:
        api.delete(f"/v1/{collection}/{name}").ok()
        assert events.next() == (collection, name, "deleted")
    imported = api.post("/v1/rom-imports", gzip.compress(nrom(b"imported"))).ok()["items"][0]["id"]
    assert events.next() == ("roms", imported, "created")
    api.stop()
    assert events.answer.read() == b""


def test_a_stream_resumes_after_its_last_event_or_says_that_some_are_missing(serve):
    api = serve()
    first = Listener(api)
    first.next()
    first.answer.close()
    eventually(lambda: api.metric("famid_connections") <= 1)
    rom, resume = api.upload(BUSY), {"Last-Event-ID": first.last}
    assert Listener(api, resume).next() == ("roms", rom, "created")
    for _ in range(512):
        api.delete(api.instance(rom)).ok()
    for headers in [resume, {"Last-Event-ID": "9" * 19}, {"Last-Event-ID": "x"}]:
        assert Listener(api, headers).next() == ("sync",)


def test_a_quiet_stream_outlasts_the_connection_timeout_and_ends_at_sighup(serve):
    api = serve("--connection-timeout", 1)
    events = Listener(api)
    events.next()
    assert events.answer.read(4 * 3) == b":\n\n" * 4
    api.process.send_signal(signal.SIGHUP)
    assert not events.answer.read().strip(b":\n")
