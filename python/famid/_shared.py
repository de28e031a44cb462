"""Memory that is shared with a daemon on this machine, so that a step's observations are never copied.

The memory has a few slots, and the daemon fills the one that a step names. A slot is used again only when no array
refers to it any more, so what a step has returned never changes. The last slot is only ever copied from. It serves
while the caller holds on to all the others.
"""

from __future__ import annotations

import ctypes
import mmap
import os
import weakref

import numpy as np

from famid._types import Json, Pixels

# Python's own mmap would keep a file open for each slot of each environment.
_libc = ctypes.CDLL(None, use_errno=True)
_libc.mmap.restype = _libc.mremap.restype = ctypes.c_ssize_t
_libc.mmap.argtypes = [ctypes.c_ssize_t, ctypes.c_size_t, ctypes.c_int, ctypes.c_int, ctypes.c_int, ctypes.c_long]
_libc.mremap.argtypes = [ctypes.c_ssize_t, ctypes.c_size_t, ctypes.c_size_t, ctypes.c_int, ctypes.c_ssize_t]
_libc.munmap.argtypes = [ctypes.c_ssize_t, ctypes.c_size_t]
_MREMAP_TO_ADDRESS = 3  # MREMAP_MAYMOVE | MREMAP_FIXED


def _checked(address: int) -> int:
    if address == -1:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return address


def _map(size: int, flags: int, file: int = -1, offset: int = 0) -> int:
    return _checked(_libc.mmap(0, size, mmap.PROT_READ | mmap.PROT_WRITE, flags, file, offset))


_loans: dict[int, tuple[weakref.ref[Pixels], int]] = {}
"""The last array that was lent from each slot, and the slot's size, by its address."""


def _unmap(address: int, size: int) -> None:
    _loans.pop(address, None)
    _libc.munmap(address, size)


class Slot:
    """It stays mapped for as long as this object or any array in it exists."""

    def __init__(self, number: int, file: int, offset: int, size: int, lends: bool) -> None:
        self.number, self._lends, self._forks_before = number, lends, SharedMemory.forks
        self._address, self._size = _map(size, mmap.MAP_SHARED, file, offset), size
        memory = (ctypes.c_uint8 * size).from_address(self._address)
        self._view = memoryview(memory)
        weakref.finalize(memory, _unmap, self._address, size).atexit = False
        self.loan: weakref.ref[Pixels] | None = None

    def take(self) -> tuple[Pixels, bool]:
        """The slot's bytes, and whether the caller may keep views of them."""
        array = np.frombuffer(self._view, np.uint8)
        lends = self._lends and self._forks_before == SharedMemory.forks
        if lends:
            self.loan = weakref.ref(array)
            _loans[self._address] = self.loan, self._size
        return array, lends


class SharedMemory:
    """Maps what POST /shared-memory has described. Raises OSError if the daemon is another user's or another host's."""

    forks = 0
    """How often this process has forked. A mapping from before a fork must not be used again."""

    def __init__(self, description: Json) -> None:
        self.forks_before = SharedMemory.forks
        # On another host or in a container, the same path may be any other process's file. Opening it with O_PATH
        # has no effect on it, and keeps it from being replaced between the check and the real opening.
        found = os.open(description["path"], os.O_PATH)
        try:
            if os.readlink(f"/proc/self/fd/{found}") != f"/memfd:{description['name']} (deleted)":
                raise OSError(f"{description['path']} is not the daemon's memory.")
            file = os.open(f"/proc/self/fd/{found}", os.O_RDWR)
        finally:
            os.close(found)
        first, count, size = description["first_slot"], description["slots"], description["slot_size"]
        try:
            self._slots = [Slot(first + i, file, i * size, size, lends=i < count - 1) for i in range(count)]
        finally:
            os.close(file)

    def free_slot(self) -> Slot:
        for slot in self._slots:
            if slot.loan is None or slot.loan() is None:
                break
        return slot


def _make_private(address: int, size: int) -> None:
    """Puts ordinary memory with the same contents at that address."""
    copy = _map(size, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS)
    ctypes.memmove(copy, address, size)
    _checked(_libc.mremap(copy, size, size, _MREMAP_TO_ADDRESS, address))


def _before_fork() -> None:
    """Arrays in shared memory would be common to both processes, so they become ordinary ones."""
    SharedMemory.forks += 1
    for address, (loan, size) in _loans.copy().items():
        if (array := loan()) is not None:  # Holding it keeps another thread from unmapping it meanwhile.
            _make_private(address, size)
            del _loans[address], array


os.register_at_fork(before=_before_fork)
