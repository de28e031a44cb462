"""Connections beside a client's own, for what must neither wait for its calls nor disturb them."""

from __future__ import annotations

import http.client
from collections.abc import Iterator
from contextlib import closing

from famid._errors import ApiError, error_from
from famid._transport import Transport


class SideChannel(Transport):
    def __init__(self, beside: Transport, timeout: float | None) -> None:
        super().__init__(beside.url, beside._headers.get("Authorization", "").removeprefix("Bearer "), timeout)

    def lines(self, path: str) -> Iterator[bytes]:
        """The lines of an answer, each as it arrives."""
        try:
            with closing(self._take()) as connection:
                connection.request("GET", self._prefix + path, headers=self._headers)
                with connection.getresponse() as response:
                    if response.status != http.client.OK:
                        raise error_from(response.status, response.reason, response.read())
                    yield from response
        except (OSError, http.client.HTTPException, ApiError) as error:
            self._raise(error, "GET", path)
