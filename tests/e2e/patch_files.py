"""IPS, UPS and BPS patches made to order, from the formats' specifications."""

import itertools
import struct
import zlib


def runs(source, target):
    """(differs, offset, the target's bytes) for each stretch of the target."""
    differs = [at >= len(source) or source[at] != byte for at, byte in enumerate(target)]
    at = 0
    for flag, group in itertools.groupby(differs):
        size = len(list(group))
        yield flag, at, target[at : at + size]
        at += size


def ips_record(offset, data):
    return offset.to_bytes(3, "big") + len(data).to_bytes(2, "big") + data


def ips(source, target):
    records = b"".join(ips_record(at, data) for differs, at, data in runs(source, target) if differs)
    return b"PATCH" + records + b"EOF" + (len(target).to_bytes(3, "big") if len(target) < len(source) else b"")


def number(value):
    out = b""
    while value > 127:
        out += bytes([value & 127])
        value = (value >> 7) - 1
    return out + bytes([value | 128])


def sealed(signature, source, target, body):
    patch = signature + number(len(source)) + number(len(target)) + body
    patch += struct.pack("<II", zlib.crc32(source), zlib.crc32(target))
    return patch + struct.pack("<I", zlib.crc32(patch))


def ups(source, target):
    size = max(len(source), len(target))
    before, after = source.ljust(size, b"\0"), target.ljust(size, b"\0")
    body, done = b"", 0
    for differs, at, data in runs(before, after):
        if differs:
            body += number(at - done) + bytes(a ^ b for a, b in zip(before[at:], data, strict=False)) + b"\0"
            done = at + len(data) + 1
    return sealed(b"UPS1", source, target, body)


def bps(source, target):
    actions = (number(len(data) - 1 << 2 | differs) + data * differs for differs, _, data in runs(source, target))
    return sealed(b"BPS1", source, target, number(0) + b"".join(actions))
