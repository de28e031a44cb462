"""Savestates in the format of FCEUmm (stable-retro's core) and FCEUX, made to order and taken apart."""

import gzip
import struct
import zlib

CPU, CPU_TIMING, PPU, INPUT, APU, CARTRIDGE = 1, 2, 3, 4, 5, 16


def _zeros(sizes):
    return {name: bytes(int(size)) for name, size in (item.split(":") for item in sizes.split())}


def blank(cartridge=""):
    """A machine at $8000 with interrupts off, as {section: {chunk: bytes}}. `cartridge` is like "LATC:1 WRAM:8192"."""
    envelopes = " ".join(f"E{n}{part}:1" for n in range(3) for part in ("SP", "MO", "D1", "DV"))
    apu = "FHCN:4 FCNT:1 PSG:16 ENCH:1 NREG:2 TRIM:1 TRIC:1 LEN0:4 LEN1:4 LEN2:4 LEN3:4 SWEE:2 CRF1:4 CRF2:4 SWCT:2 "
    apu += "SIRQ:1 5ACC:4 5BIT:1 5ADD:4 5SIZ:4 5SHF:1 5VDM:1 5VSP:1 5SZL:1 5ADL:1 5FMT:1 RWDA:1 "
    return {
        CPU: {"PC": b"\x00\x80", "S": b"\xfd", "P": b"\x24"} | _zeros("A:1 X:1 Y:1 DB:1 RAM:2048"),
        CPU_TIMING: _zeros("JAMM:1 IQLB:4 ICoa:4 ICou:4 TSBS:8"),
        PPU: _zeros("NTAR:2048 PRAM:32 SPRA:256 PPUR:4 KOOK:1 DEAD:1 PSPL:1 XOFF:1 VTGL:1 RADD:2 TADD:2 VBUF:1 PGEN:1"),
        INPUT: _zeros("JYRB:2 JOYS:4 LSTS:1"),
        APU: _zeros(apu + envelopes) | {"IQFM": b"\x01"},
        CARTRIDGE: _zeros(cartridge),
    }


def _body(sections):
    body = b""
    for kind, chunks in sections.items():
        content = b"".join(struct.pack("<4sI", name.encode(), len(data)) + data for name, data in chunks.items())
        body += struct.pack("<BI", kind, len(content)) + content
    return body


def fceumm(sections):
    body = _body(sections)
    return b"FCS\xff" + struct.pack("<III", len(body), 9813, 0) + body


def fceux(sections, compressed=True):
    renamed = {"5VDM": "5HVD", "5VSP": "5HVS"}
    body = _body(sections | {APU: {renamed.get(name, name): data for name, data in sections[APU].items()}})
    packed = zlib.compress(body) if compressed else body
    return b"FCSX" + struct.pack("<III", len(body), 20605, len(packed) if compressed else 0xFFFFFFFF) + packed


def chunks_of(state):
    """Every chunk of a stable-retro state, by name."""
    state = gzip.decompress(state) if state.startswith(b"\x1f\x8b") else state
    chunks, at = {}, 16
    while at < len(state):
        end = at + 5 + struct.unpack_from("<I", state, at + 1)[0]
        at += 5
        while at < end:
            name, size = struct.unpack_from("<4sI", state, at)
            chunks[name.rstrip(b"\0").decode()] = state[at + 8 : at + 8 + size]
            at += 8 + size
    return chunks
