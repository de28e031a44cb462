"""HTTP to one daemon, over connections that are kept open."""

from __future__ import annotations

import http.client
import json
import os
import re
import secrets
import select
import socket
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

import numpy as np

from famid._errors import DaemonError, error_from
from famid._types import Json, Pixels

_HEAD_MAX = 1024
_PLAIN_HEAD = re.compile(rb"HTTP/1\.1 200 (?:[^\r]+\r\n)*?Content-Length: (\d+)\r\n(?:[^\r]+\r\n)*\r\n")


class _UnixConnection(http.client.HTTPConnection):
    def __init__(self, path: str, timeout: float | None) -> None:
        super().__init__("localhost", timeout=timeout)
        self._path = path

    def connect(self) -> None:
        self.sock = socket.socket(socket.AF_UNIX)
        self.sock.settimeout(self.timeout)
        self.sock.connect(self._path)


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON.")


_ENCODER = json.JSONEncoder(separators=(",", ":"), default=_plain, allow_nan=False)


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


def _query_string(query: Mapping[str, Any]) -> str:
    given = {name: str(v).lower() if isinstance(v, bool) else v for name, v in query.items() if v is not None}
    return "?" + urlencode(given, quote_via=quote) if given else ""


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


def _receive(source: socket.socket, size: int) -> Pixels:
    answer = np.empty(size, np.uint8)
    rest = answer.data
    while rest:
        if not (received := source.recv_into(rest, 0, socket.MSG_WAITALL)):
            raise ConnectionResetError("the connection closed in the middle of the answer")
        rest = rest[received:]
    return answer


class Transport:
    """Any thread or forked process may use it. A request is never sent twice, since it may be a step."""

    def __init__(self, url: str, token: str | None, timeout: float | None) -> None:
        self._idle: list[http.client.HTTPConnection] = []
        self._parts = urlsplit(url if "://" in url or url.startswith("unix:") else "http://" + url)
        if self._parts.scheme not in ("http", "https", "unix"):
            raise ValueError(f"The URL must be http://HOST:PORT, https://HOST:PORT or unix:PATH, not {url!r}.")
        self.url = url
        self._prefix = "" if self._parts.scheme == "unix" else self._parts.path.rstrip("/")
        self._headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}
        head = {"Host": self._parts.netloc or "localhost", "Content-Type": "application/json", **self._headers}
        self._head = "".join(f"{name}: {value}\r\n" for name, value in head.items())
        self._timeout = timeout
        self._process = os.getpid()

    def _take(self) -> http.client.HTTPConnection:
        if self._process != os.getpid():
            self._process = os.getpid()
            self.close()
        while (connection := self._pop()) is not None:
            if not _was_closed(connection):
                return connection
            connection.close()
        if self._parts.scheme == "unix":
            return _UnixConnection(self.url.removeprefix("unix:"), self._timeout)
        kind = http.client.HTTPSConnection if self._parts.scheme == "https" else http.client.HTTPConnection
        return kind(self._parts.netloc, timeout=self._timeout)

    def _pop(self) -> http.client.HTTPConnection | None:
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def close(self) -> None:
        while (connection := self._pop()) is not None:
            connection.close()

    __del__ = close

    @contextmanager
    def _connection(self, method: str, path: str) -> Iterator[http.client.HTTPConnection]:
        """A connection that is kept for the next request, unless this one is left unfinished."""
        connection = self._take()
        try:
            yield connection
        except BaseException as error:
            connection.close()
            if isinstance(error, OSError | http.client.HTTPException):
                raise DaemonError(f"The daemon at {self.url} did not answer {method} {path}: {error}") from error
            raise
        self._idle.append(connection)

    def request(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        query: Mapping[str, Any] | None = None,
        content_type: str = "application/octet-stream",
        accept: str = "*/*",
    ) -> bytes:
        headers = {"Accept": accept, **self._headers}
        if body is not None:
            headers["Content-Type"] = content_type
        with self._connection(method, path) as connection:
            # The daemon refuses a body that is too large before it has all arrived, and says why.
            with suppress(BrokenPipeError, ConnectionResetError):
                connection.request(method, self._prefix + path + _query_string(query or {}), body, headers)
            return _read(connection.getresponse())

    def exchange(self, path: str, body: bytes, accept: str) -> Pixels:
        """`request` for a POST that is made thousands of times a second. The answer is read straight into an array.

        http.client takes longer over the headers than the daemon takes over several consoles' steps, so it gets only
        the answers that are not a plain 200.
        """
        if self._parts.scheme == "https":
            answer = self.request("POST", path, body, None, "application/json", accept)
            return np.frombuffer(answer, np.uint8).copy()
        head = (
            f"POST {self._prefix}{path} HTTP/1.1\r\n{self._head}Accept: {accept}\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        with self._connection("POST", path) as connection:
            if connection.sock is None:
                connection.connect()
            connection.sock.sendall(head.encode() + body)
            if plain := _PLAIN_HEAD.match(connection.sock.recv(_HEAD_MAX, socket.MSG_PEEK)):
                connection.sock.recv(plain.end())
                return _receive(connection.sock, int(plain[1]))
            response = http.client.HTTPResponse(connection.sock)
            response.begin()
            answer = _read(response)
            if response.will_close:
                connection.close()
            return np.frombuffer(answer, np.uint8).copy()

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
            page = self.get(path, **query, cursor=page["next"])
            yield from page["items"]
