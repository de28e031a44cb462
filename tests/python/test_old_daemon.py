"""The package against a stand-in for a daemon of release 0.1.0."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import famid
import pytest

ENV = {"id": "1", "count": 1, "actions": None, "shape": [1, 2048], "variables": []}


class OldDaemon(BaseHTTPRequestHandler):
    def answer(self):
        body, route = self.rfile.read(int(self.headers["Content-Length"] or 0)), (self.command, self.path)
        self.server.calls.append(route)
        status, reply = 404, {"code": "no_route", "title": "Not Found", "detail": "There is nothing here."}
        if route == ("GET", "/healthz"):
            status, reply = 200, {"status": "ok", "version": "0.1.0"}
        elif b'"lease"' in body:
            status, reply = 400, {"code": "unknown_field", "title": "Bad Request", "detail": "There is no lease."}
        elif self.path in ("/v1/envs", "/v1/envs/1", "/v1/roms"):
            status, reply = 200, ENV
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode())

    do_GET = do_POST = do_DELETE = answer


@pytest.fixture
def old():
    with ThreadingHTTPServer(("127.0.0.1", 0), OldDaemon) as server:
        server.calls, server.url = [], f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_what_an_old_daemon_cannot_do_is_blamed_on_its_version(old):
    client = famid.Client(old.url)
    for call in [
        lambda: famid.make_vec("0" * 64, 1, url=old.url),
        lambda: client.env("1"),
        lambda: next(client.events()),
        client.readiness,
    ]:
        with pytest.raises(famid.FamidError, match=r"famid 0\.1.*upgrade"):
            call()


def test_an_environment_that_cannot_be_used_is_not_left_on_it(old):
    with pytest.raises(famid.DaemonError, match=r"famid 0\.1.*upgrade"):
        famid.Client(old.url).create_env("0" * 64)
    assert old.calls[-1] == ("DELETE", "/v1/envs/1")
