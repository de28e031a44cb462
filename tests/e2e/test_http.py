"""What holds for every route: methods, framing, caching and the forms that JSON comes in."""

import gzip
import hashlib
import json
import random

import pytest
from harness import DEMO, form, nrom


def test_a_connection_is_kept_alive_through_answers_and_errors(api):
    api.get("/healthz").ok(200)
    first = api.connection.sock
    api.get("/nothing").problem(404, "no_route")
    api.post("/v1/instances", b"{").problem(400, "invalid_json")
    api.get("/healthz").ok(200)
    assert api.connection.sock is first


def test_head_gives_the_headers_of_get_and_no_body(api, demo):
    reply = api.request("HEAD", f"/v1/roms/{demo}/file")
    assert (reply.status, int(reply.headers["Content-Length"])) == (200, DEMO.stat().st_size)
    api.get("/healthz").ok(200)


def test_a_target_may_be_a_whole_url(api, shared_daemon):
    api.get(shared_daemon.url + "/healthz").ok(200)


def test_a_wrong_method_is_told_the_right_ones(api):
    reply = api.put("/v1/instances")
    reply.problem(405, "method_not_allowed")
    assert set(reply.headers["Allow"].split(", ")) == {"GET", "HEAD", "POST"}


def test_what_never_changes_has_an_etag(api, demo):
    for path in [f"/v1/roms/{demo}/file", "/v1/openapi.json", "/"]:
        tag = api.get(path).headers["ETag"]
        for known in [tag, f'"other", W/{tag}']:
            again = api.get(path, {"If-None-Match": known})
            assert (again.status, again.body, again.headers["ETag"]) == (304, b"", tag)
        api.get(path, {"If-None-Match": '"other"'}).ok(200)


def test_bare_chunked_and_form_uploads_are_the_same_file(api):
    file = nrom(b"chunks\r\n--")
    expected = hashlib.sha256(file).hexdigest()
    assert api.post("/v1/roms", iter([file[:7], file[7:9000], file[9000:]])).ok(201)["id"] == expected
    assert api.post("/v1/roms", file).ok(200)["id"] == expected
    assert api.post("/v1/roms", **form(file=("a.nes", file))).ok(200)["id"] == expected
    assert api.get(f"/v1/roms/{expected}/file").ok() == file


def test_a_client_that_expects_100_continue_gets_it(shared_daemon):
    file = nrom(b"continue")
    with shared_daemon.socket() as raw, raw.makefile("rb") as lines:
        raw.sendall(b"POST /v1/roms HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n")
        raw.sendall(b"Content-Length: %d\r\n\r\n" % len(file))
        assert lines.readline() + lines.readline() == b"HTTP/1.1 100 Continue\r\n\r\n"
        raw.sendall(file)
        assert lines.readline().startswith(b"HTTP/1.1 201")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_json_as_windows_saves_it_reads_as_the_clean_text(api, encoding):
    text = json.dumps({"rom": "é😀"}, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    assert "é😀" in api.post("/v1/instances", text.encode(encoding)).problem(404)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", ["", "\r\n"])
def test_an_empty_file_as_windows_saves_it_is_an_empty_body(api, demo, encoding, text):
    instance, empty = api.instance(demo), text.encode(encoding)
    assert api.post(instance + "/step", empty).ok()["frame"] == 1
    api.request("DELETE", instance, empty).ok(204)
    api.post("/v1/verifications", **form(movie=("a.sol", b"|..|........|\n"), options=empty)).problem(
        422, "rom_required"
    )


def test_a_query_or_a_body_that_a_route_does_not_take_is_refused(api, demo):
    assert "force" in api.delete(f"/v1/roms/{demo}?force=1").problem(400, "unknown_field")
    assert "force" in api.request("DELETE", f"/v1/roms/{demo}", {"force": 1}).problem(400, "unknown_field")
    api.get("/v1/roms?limit=1&limit=2").problem(400, "duplicate_field")


def test_encoded_slashes_and_zeros_do_not_change_the_route(api, demo):
    api.get(f"/v1/roms/{demo}%2Ffile").problem(404, "not_found")
    api.get(f"/v1/roms/{demo}%00").problem(400, "invalid_url")
    api.get("/v1/roms?q=%ff").problem(400, "invalid_url")


def test_a_body_that_is_encoded_or_a_range_is_never_taken_for_the_bytes(api, demo):
    ram = api.instance(demo) + "/memory/ram"
    before = api.get(ram).ok()
    assert "offset" in api.put(ram, b"ab", {"Content-Range": "bytes 16-17/2048"}).problem(400, "invalid_header")
    for data in [b"ab", random.Random(1).randbytes(9999)]:
        reply = api.put(ram, gzip.compress(data), {"Content-Encoding": "gzip"})
        assert reply.problem(415, "unsupported_encoding") and reply.headers["Accept-Encoding"] == "identity"
    assert api.get(ram).ok() == before
    api.put(ram, b"ab", {"Content-Encoding": "identity"}).ok()
    assert api.post("/v1/roms", gzip.compress(DEMO.read_bytes()), {"Content-Encoding": "gzip"}).ok()["id"] == demo


@pytest.mark.parametrize(
    "headers",
    [
        "Content-Length: 0\r\ncontent-length: 5",
        "Host: localhost\r\nHost: localhost:1",
        "Content-Length: 5\r\nTransfer-Encoding: chunked",
        "Transfer-Encoding: gzip, chunked",
    ],
)
def test_headers_that_can_be_read_two_ways_end_the_connection(shared_daemon, headers):
    with shared_daemon.socket() as raw, raw.makefile("rb") as answer:
        raw.sendall(f"GET /healthz HTTP/1.1\r\n{headers}\r\n\r\n0\r\n\r\nGET /healthz HTTP/1.1\r\n\r\n".encode())
        text = answer.read()
    assert text.startswith(b"HTTP/1.1 400") and b" 200 OK" not in text
