"""HTTP to one daemon, over connections that are kept open."""

from __future__ import annotations

import functools
import http.client
import io
import json
import os
import re
import secrets
import select
import socket
import time
import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn, cast
from urllib.parse import quote, urlencode, urlsplit

import numpy as np

from famid._errors import TOO_OLD, ApiError, DaemonError, FamidError, NotFoundError, error_from
from famid._restarts import Restarts
from famid._types import Json, Pixels

_FIRST_READ = 8192
_WAIT_FOR_ALL = int(socket.MSG_WAITALL)
_NO_BODY = np.empty(0, np.uint8)
_UNKNOWN = ("no_route", "unknown_field")
_REVISION = re.compile(rb"(?i)\r\nFamid-Revision: *(\d+)")

# A connection that answered so few seconds ago is not checked for having been closed, which saves a system call.
_STILL_OPEN = 0.02


class _UnixConnection(http.client.HTTPConnection):
    def __init__(self, path: str, timeout: float | None) -> None:
        super().__init__("localhost", timeout=timeout)
        self._path = path

    def connect(self) -> None:
        self.sock = socket.socket(socket.AF_UNIX)
        self.sock.settimeout(self.timeout)
        self.sock.connect(self._path)


def _plain(value: object) -> object:
    if hasattr(value, "__array__"):  # also the tensors of PyTorch and JAX
        return np.asarray(value).tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        return list(value)
    raise TypeError(f"A value of type {type(value).__name__} cannot be sent as JSON.")


_ENCODER = json.JSONEncoder(separators=(",", ":"), default=_plain)


def encode_json(fields: Mapping[str, Any]) -> bytes:
    """A field that is None is left out, and so has the daemon's default."""
    return _ENCODER.encode({name: value for name, value in fields.items() if value is not None}).encode()


def encode_form(parts: Mapping[str, tuple[bytes, str | None]]) -> tuple[bytes, str]:
    """The body and the media type of a form, whose parts have contents and perhaps a file name."""
    boundary = secrets.token_hex(16)
    body = bytearray()
    for name, (contents, filename) in parts.items():
        disposition = f'form-data; name="{name}"'
        if filename:
            escaped = filename.translate({ord(mark): quote(mark) for mark in '"\\\r\n'})
            disposition += f'; filename="{escaped}"'
        body += f"--{boundary}\r\nContent-Disposition: {disposition}\r\n\r\n".encode() + contents + b"\r\n"
    return bytes(body + f"--{boundary}--\r\n".encode()), f"multipart/form-data; boundary={boundary}"


def path_of(*segments: str) -> str:
    return "/v1/" + "/".join(quote(segment, safe="") for segment in segments)


def query_string(query: Mapping[str, Any]) -> str:
    given = {
        name: str(v).lower() if isinstance(v, bool | np.bool_) else v for name, v in query.items() if v is not None
    }
    return "?" + urlencode(given, doseq=True, quote_via=quote) if given else ""


def _was_closed(connection: http.client.HTTPConnection) -> bool:
    """An idle connection has nothing to read, unless the daemon has hung up."""
    if connection.sock is None:
        return True
    poll = select.poll()
    poll.register(connection.sock, select.POLLIN)
    return bool(poll.poll(0))


def _read(response: http.client.HTTPResponse) -> bytes:
    answer = response.read()
    if response.status >= 300:
        raise error_from(response.status, response.reason, answer)
    return answer


def _as_array(answer: bytes) -> Pixels:
    return np.frombuffer(answer, np.uint8).copy()


@functools.lru_cache(64)
def _plain_size(head: bytes) -> int | None:
    """The size of the body, if this is the head of a success that states it and leaves the connection open."""
    if re.search(rb"(?i)\r\nConnection:[^\r]*close", head):
        return None
    if head.startswith(b"HTTP/1.1 204 "):
        return 0
    found = re.search(rb"\r\nContent-Length: (\d+)(\r\n|$)", head)
    return int(found[1]) if found and head.startswith(b"HTTP/1.1 200 ") else None


class _Resumed(io.RawIOBase):
    """For http.client: a socket, with the bytes that were already read from it put back."""

    def __init__(self, start: bytes, source: socket.socket) -> None:
        self._start, self._source = io.BytesIO(start), source

    def makefile(self, mode: str) -> Any:
        return io.BufferedReader(self)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._start.readinto(buffer) or self._source.recv_into(buffer)


def _lines(headers: Mapping[str, str]) -> str:
    return "".join([f"{name}: {value}\r\n" for name, value in headers.items()])


def _without_revision(head: bytes) -> tuple[bytes, int]:
    """It is the one header that differs in every answer, which would defeat the cache of `_plain_size`."""
    found = _REVISION.search(head)
    return (head[: found.start()] + head[found.end() :], int(found[1])) if found else (head, 0)


def _read_body(source: socket.socket, body: bytes, size: int, flags: int) -> Pixels:
    """`body` is the part that came with the head."""
    answer, filled = np.empty(size, np.uint8), len(body)
    answer.data[:filled] = body
    while filled < size:
        if not (received := source.recv_into(answer.data[filled:], 0, flags)):
            raise ConnectionResetError("the connection closed in the middle of the answer")
        filled += received
    return answer


class Pending(NamedTuple):
    """A request that has been sent. Its connection serves nothing else until the answer has been read."""

    connection: http.client.HTTPConnection
    method: str
    target: str
    message: bytes


class Transport:
    """Any thread or forked process may use it. Only a daemon that keeps its consoles is sent a request twice."""

    def __init__(self, url: str, token: str | None, timeout: float | None) -> None:
        self._idle: list[http.client.HTTPConnection] = []
        self._parts = urlsplit(url if "://" in url or url.startswith("unix:") else "http://" + url)
        if self._parts.scheme not in ("http", "https", "unix"):
            raise ValueError(f"The URL must be http://HOST:PORT, https://HOST:PORT or unix:PATH, not {url!r}.")
        self.url = url
        self._secure = self._parts.scheme == "https"
        self.is_local = self._parts.scheme == "unix" or self._parts.hostname in ("localhost", "127.0.0.1", "::1")
        self._prefix = "" if self._parts.scheme == "unix" else self._parts.path.rstrip("/")
        self._headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}
        self._head = _lines({"Host": self._parts.netloc or "localhost", **self._headers})
        self._restarts = Restarts(timeout)
        self.timeout = timeout
        self._process = os.getpid()
        self._warm: http.client.HTTPConnection | None = None
        self._warm_until = 0.0

    def _take(self, trust_warm: bool = False) -> http.client.HTTPConnection:
        if self._process != os.getpid():
            self._process = os.getpid()
            self.close()
        while (connection := self._pop()) is not None:
            warm = trust_warm and connection is self._warm and time.monotonic() < self._warm_until
            if warm or not _was_closed(connection):
                return connection
            connection.close()
        if self._parts.scheme == "unix":
            return _UnixConnection(self.url.removeprefix("unix:"), self.timeout)
        kind = http.client.HTTPSConnection if self._secure else http.client.HTTPConnection
        return kind(self._parts.netloc, timeout=self.timeout)

    def _pop(self) -> http.client.HTTPConnection | None:
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def close(self) -> None:
        while (connection := self._pop()) is not None:
            connection.close()

    __del__ = close

    def _is_too_old(self) -> bool:
        with suppress(FamidError):
            return str(self.get("/healthz").get("version")).startswith("0.1.")
        return False

    def _raise(self, error: BaseException, method: str, target: str) -> NoReturn:
        """For a request that has failed for good."""
        if isinstance(error, OSError | http.client.HTTPException):
            raise DaemonError(f"The daemon at {self.url} did not answer {method} {target}: {error}") from error
        if isinstance(error, ApiError) and error.code in _UNKNOWN and target != "/healthz" and self._is_too_old():
            raise type(error)(error.status, error.code, error.title, f"{error.detail} {TOO_OLD}") from None
        raise error

    def _recover(
        self, connection: http.client.HTTPConnection, error: BaseException, method: str, target: str, since: float
    ) -> None:
        """Raises, unless the request is to be sent again.

        Whatever went wrong, even Ctrl-C, may have left half an answer on the connection.
        """
        connection.close()
        if not self._restarts.wait(error, method, target, since):
            self._raise(error, method, target)

    def request(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        query: Mapping[str, Any] | None = None,
        content_type: str = "application/octet-stream",
        accept: str = "*/*",
    ) -> bytes:
        headers = {"Accept": accept, **self._headers, **self._restarts.headers(method, path)}
        if body is not None:
            headers["Content-Type"] = content_type
        failed_at = 0.0
        while True:
            connection = self._take()
            try:
                # The daemon refuses a body that is too large before it has all arrived, and says why.
                with suppress(BrokenPipeError, ConnectionResetError):
                    connection.request(method, self._prefix + path + query_string(query or {}), body, headers)
                answer = _read(response := connection.getresponse())
            except BaseException as error:
                if failed_at and method == "DELETE" and isinstance(error, NotFoundError):
                    connection.close()
                    return b""  # An earlier try has deleted it.
                failed_at = failed_at or time.monotonic()
                self._recover(connection, error, method, path, failed_at)
            else:
                self._restarts.note_success(method, path, response)
                self._idle.append(connection)
                return answer

    def _send(self, method: str, target: str, message: bytes, failed_at: float = 0.0) -> Pending:
        while True:
            connection = self._take(trust_warm=not failed_at)
            try:
                if connection.sock is None:
                    connection.connect()
                try:  # noqa: SIM105 (quicker than `suppress`)
                    connection.sock.sendall(message)
                except (BrokenPipeError, ConnectionResetError):
                    pass  # as in `request`
                return Pending(connection, method, target, message)
            except BaseException as error:
                failed_at = failed_at or time.monotonic()
                self._recover(connection, error, method, target, failed_at)

    def begin(self, method: str, target: str, body: bytes, content_type: str, accept: str) -> Pending:
        """Sends a small request of a kind that is made thousands of times a second. `finish` gives the answer.

        http.client takes longer over the headers than the daemon takes over several consoles' steps, so it gets only
        the answers that are not a plain success.
        """
        lines = self._head + _lines(self._restarts.headers(method, target)) if self._restarts.expected else self._head
        head = (
            f"{method} {self._prefix}{target} HTTP/1.1\r\n{lines}Content-Type: {content_type}\r\n"
            f"Accept: {accept}\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        return self._send(method, target, head.encode() + body)

    def _receive(self, pending: Pending) -> Pixels:
        connection = pending.connection
        source = connection.sock
        start = source.recv(_FIRST_READ)
        head, blank_line, body = start.partition(b"\r\n\r\n")
        revision = 0
        if self._restarts.expected:
            head, revision = _without_revision(head)
        if not blank_line or (size := _plain_size(head)) is None:
            response = http.client.HTTPResponse(cast("socket.socket", _Resumed(start, source)))
            response.begin()
            answer = _as_array(_read(response))
            self._restarts.note_success(pending.method, pending.target, response)
            if response.will_close:
                connection.close()
            return answer
        answer = _read_body(source, body, size, 0 if self._secure else _WAIT_FOR_ALL) if size else _NO_BODY
        if revision:
            self._restarts.note_revision(pending.target, revision)
        return answer

    def finish(self, pending: Pending) -> Pixels:
        """The answer's body, read straight into an array."""
        failed_at = 0.0
        while True:
            connection = pending.connection
            try:
                answer = self._receive(pending)
                break
            except BaseException as error:
                failed_at = failed_at or time.monotonic()
                self._recover(connection, error, pending.method, pending.target, failed_at)
            pending = self._send(pending.method, pending.target, pending.message, failed_at)
        if connection.sock is not None:
            self._warm, self._warm_until = connection, time.monotonic() + _STILL_OPEN
            self._idle.append(connection)
        return answer

    def exchange(
        self, method: str, target: str, body: bytes = b"", content_type: str = "application/json", accept: str = "*/*"
    ) -> Pixels:
        return self.finish(self.begin(method, target, body, content_type, accept))

    def get(self, path: str, **query: Any) -> Json:
        answer: Json = json.loads(self.request("GET", path, query=query))
        return answer

    def send(self, method: str, path: str, fields: Mapping[str, Any]) -> Json:
        answer: Json = json.loads(self.request(method, path, encode_json(fields), content_type="application/json"))
        return answer

    def post(self, path: str, fields: Mapping[str, Any]) -> Json:
        return self.send("POST", path, fields)

    def items(self, path: str, **query: Any) -> Iterator[Json]:
        """Every item of a list, fetched a page at a time."""
        page = self.get(path, **query)
        yield from page["items"]
        while page["next"] is not None:
            page = self.get(path, **query | {"cursor": page["next"]})
            yield from page["items"]


_shared: weakref.WeakValueDictionary[tuple[str, str | None, float | None], Transport] = weakref.WeakValueDictionary()


def shared_transport(url: str, token: str | None, timeout: float | None) -> Transport:
    """Each environment and each copy of one has a client. With a connection each, a thousand would use up the files."""
    return _shared.setdefault((url, token, timeout), Transport(url, token, timeout))
