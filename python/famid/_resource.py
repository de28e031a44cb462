"""What instances, environments and verifications have in common."""

from __future__ import annotations

from contextlib import suppress
from typing import ClassVar, TypeVar

from famid import _leases
from famid._errors import NotFoundError
from famid._transport import Transport, path_of
from famid._types import Json

_Self = TypeVar("_Self", bound="Resource")


class Resource:
    """A handle on something that the daemon holds. In a `with` statement, that is deleted at the end."""

    _collection: ClassVar[str]

    def __init__(self, transport: Transport, description: Json) -> None:
        self.id: str = description["id"]
        self.description = description
        """What the daemon last said of it. `describe` asks again."""
        self._transport = transport
        self._path = path_of(self._collection, self.id)

    def __repr__(self) -> str:
        return f"<famid.{type(self).__name__} {self.id} at {self._transport.url}>"

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(NotFoundError):
            self.delete()

    def describe(self) -> Json:
        self.description = self._transport.get(self._path)
        return self.description

    def keep_alive(self: _Self) -> _Self:
        """If it has a lease, renews that in the background for as long as this handle exists."""
        if lease := self.description.get("lease"):
            _leases.keep(self, self._transport, self._path, lease)
        return self

    def delete(self) -> None:
        _leases.drop(self._transport, self._path)
        self._transport.request("DELETE", self._path)
