"""Archives that Python's own modules do not write. Their files are stored, not compressed."""

import struct
import zlib

DEFLATE64 = 9


def raw_zip(files, method=0, flags=0):
    """A zip from DOS or Windows, whose names are the bytes given."""
    local = central = b""
    for name, data in files.items():
        packed = b"\1" + struct.pack("<HH", len(data), len(data) ^ 0xFFFF) + data if method == DEFLATE64 else data
        sizes = (zlib.crc32(data), len(packed), len(data), len(name), 0)
        common = struct.pack("<HHHHHIIIHH", 21, flags, method, 0, 0x21, *sizes)
        central += b"PK\1\2\x15\0" + common + struct.pack("<HHHII", 0, 0, 0, 0, len(local)) + name
        local += b"PK\3\4" + common + name + packed
    end = struct.pack("<HHHHIIH", 0, 0, len(files), len(files), len(central), len(local), 0)
    return local + central + b"PK\5\6" + end


def rar4(files):
    def block(kind, flags, fields=b""):
        body = struct.pack("<BHH", kind, flags, 7 + len(fields)) + fields
        return struct.pack("<H", zlib.crc32(body) & 0xFFFF) + body

    out = b"Rar!\x1a\7\0" + block(0x73, 0, bytes(6))
    for name, data in files.items():
        fields = struct.pack("<IIBIIBBHI", len(data), len(data), 2, zlib.crc32(data), 0x210000, 20, 0x30, len(name), 32)
        out += block(0x74, 0x8000, fields + name.encode()) + data
    return out + block(0x7B, 0x4000)


def rar5(files):
    def numbers(*values):
        out = b""
        for value in values:
            while value > 127:
                out += bytes([value & 127 | 128])
                value >>= 7
            out += bytes([value])
        return out

    def block(body):
        body = numbers(len(body)) + body
        return struct.pack("<I", zlib.crc32(body)) + body

    folder = block(numbers(2, 2, 0, 1, 0, 16, 0, 0, 4) + b"roms")
    out = b"Rar!\x1a\7\1\0" + block(numbers(1, 0, 0)) + folder
    for name, data in files.items():
        sizes = numbers(2, 2, len(data), 4, len(data), 32) + struct.pack("<I", zlib.crc32(data))
        out += block(sizes + numbers(0, 0, len(name.encode())) + name.encode()) + data
    return out + block(numbers(5, 0, 0))
