"""What this package raises."""

from __future__ import annotations

import json

TOO_OLD = "The daemon is famid 0.1, which is too old for this: upgrade it, or use version 0.1 of the Python package."


class FamidError(Exception):
    """The base of every error here."""


class DaemonError(FamidError, ConnectionError):
    """The daemon could not be started or reached, or went away before it answered."""


class ApiError(FamidError):
    """The daemon refused a request. The message is its `detail`, and `code` is stable enough to branch on."""

    def __init__(self, status: int, code: str, title: str, detail: str) -> None:
        super().__init__(status, code, title, detail)
        self.status = status
        self.code = code
        self.title = title
        self.detail = detail

    def __str__(self) -> str:
        return self.detail


class InvalidRequestError(ApiError, ValueError):
    """400: an unknown field, a wrong type, a value out of range."""


class UnauthorizedError(ApiError):
    """401 or 403: no token, or the wrong one."""


class NotFoundError(ApiError, LookupError):
    """404: there is nothing of that id."""


class ConflictError(ApiError):
    """409: sound in itself, but at odds with what exists, such as another ROM's state."""


class RolledBackError(ConflictError):
    """409: the daemon crashed, and the consoles are back as it last saved them. The next call goes on from there."""


class RefusedFileError(ApiError, ValueError):
    """422: a file that is damaged, or that famid cannot run."""


class LimitError(ApiError):
    """413, 429, 503 or 507: past one of the daemon's limits."""


_BY_STATUS: dict[int, type[ApiError]] = {
    400: InvalidRequestError,
    401: UnauthorizedError,
    403: UnauthorizedError,
    404: NotFoundError,
    409: ConflictError,
    413: LimitError,
    422: RefusedFileError,
    429: LimitError,
    503: LimitError,
    507: LimitError,
}


def error_from(status: int, reason: str, body: bytes) -> ApiError:
    """The exception for a failed answer, which may be a proxy's and not the daemon's."""
    kind = _BY_STATUS.get(status, ApiError)
    try:
        problem = json.loads(body)
        if problem["code"] == "rolled_back":
            kind = RolledBackError
        return kind(status, problem["code"], problem["title"], problem["detail"])
    except (ValueError, KeyError, TypeError):
        return kind(status, "http_error", reason, f"{status} {reason}: {body[:200].decode(errors='replace')}")
