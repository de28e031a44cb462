"""Going on through a restart of a daemon that has --keep-consoles. docs/restarts.md has the protocol."""

from __future__ import annotations

import functools
import http.client
import math
import os
import re
import ssl
import time

from famid._errors import ApiError, RolledBackError

_DEFAULT_WAIT = 120

# Consoles are also deleted as a program ends, which must not take long if the daemon has gone for good.
_DELETE_WAIT = 5

_FIRST_PAUSE, _LONGEST_PAUSE = 0.02, 1.0
_PROXY_STATUSES = (502, 503, 504)


@functools.lru_cache(1024)
def _consoles_of(target: str) -> str | None:
    """The instance or environment that a path is about."""
    found = re.match(r"/v1/(instances|envs)/[^/?]+", target)
    return found[0] if found else None


def _longest_wait() -> float:
    text = os.environ.get("FAMID_RESTART_WAIT") or _DEFAULT_WAIT
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"FAMID_RESTART_WAIT must be a number of seconds, not {text!r}.") from None


def _may_send_again(error: BaseException, method: str, target: str) -> bool:
    if isinstance(error, ConnectionRefusedError | FileNotFoundError):  # It was never sent.
        return True
    if isinstance(error, ApiError) and (error.code != "http_error" or error.status not in _PROXY_STATUSES):
        return error.code == "shutting_down"
    if isinstance(error, TimeoutError | ssl.SSLCertVerificationError):
        return False
    if method == "DELETE" and target.startswith("/v1/verifications/"):  # The first may have cancelled it.
        return False
    return isinstance(error, OSError | http.client.HTTPException | ApiError)


class Restarts:
    """What one transport knows of its daemon's restarts."""

    def __init__(self, timeout: float | None) -> None:
        self.expected = False
        """Whether the daemon has said that it keeps its consoles."""
        self._timeout = timeout
        self._given_up = False
        self._revisions: dict[str, int] = {}

    def headers(self, method: str, target: str) -> dict[str, str]:
        """They make a request safe to send twice, and have the daemon refuse it after a rollback."""
        consoles = _consoles_of(target)
        headers = {}
        if consoles and self.expected and method != "GET":
            headers["Idempotency-Key"] = os.urandom(12).hex()
        if consoles and (revision := self._revisions.get(consoles)):
            headers["Famid-Revision"] = str(revision)
        return headers

    def note_revision(self, target: str, revision: int) -> None:
        self._given_up = False
        consoles = _consoles_of(target)
        if consoles and revision > self._revisions.get(consoles, 0):
            self._revisions[consoles] = revision

    def note_success(self, method: str, target: str, response: http.client.HTTPResponse) -> None:
        self.expected = response.getheader("Famid-Keeps-Consoles") == "true"
        self._given_up = False
        if method == "DELETE":
            self._revisions.pop(target, None)
        elif revision := response.getheader("Famid-Revision"):
            self.note_revision(target, int(revision))

    def wait(self, error: BaseException, method: str, target: str, since: float) -> bool:
        """Whether to send a request again that first failed at that time. If so, this has paused for a moment."""
        if isinstance(error, RolledBackError):  # The caller is told once, and may then go on.
            self._revisions.pop(_consoles_of(target) or "", None)
        if not self.expected or self._given_up or not _may_send_again(error, method, target):
            return False
        waited = time.monotonic() - since
        if waited >= min(_longest_wait(), self._timeout or math.inf, _DELETE_WAIT if method == "DELETE" else math.inf):
            self._given_up = True  # until it answers, so that each later call does not wait as long again
            return False
        time.sleep(min(_FIRST_PAUSE + waited / 10, _LONGEST_PAUSE))
        return True
