"""ROM files, archives and header databases made to order."""

import hashlib
import io
import random
import zipfile

KIB = 1024


def noise(size, seed):
    return random.Random(seed).randbytes(size)


def nes(flags=b"", seed=0, prg=2, chr_pages=1):
    """A file whose header goes on with `flags` from byte 6. The seed decides its data."""
    header = (b"NES\x1a" + bytes([prg, chr_pages]) + bytes(flags)).ljust(16, b"\0")
    return header + noise(prg * 16 * KIB + chr_pages * 8 * KIB, seed)


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)  # undated, so always the same bytes
    return out.getvalue()


def interleave(prg, chr_rom):
    woven = bytearray(2 * len(prg))
    woven[0::2], woven[1::2] = prg, chr_rom
    return bytes(woven)


def romdb(path, file, pcb='mapper="3" mirroring="V" battery="0"', name="Homebrew\\Tom &amp; Zoë"):
    """Writes a database that knows this file's data, which is 32 KiB of PRG and 8 of CHR."""
    digest = hashlib.sha1(file[16:]).hexdigest().upper()
    game = f'<!-- {name}.nes --><prgrom size="32768"/><chrrom size="8192"/><rom sha1="{digest}"/><pcb {pcb}/>'
    path.write_text(f"<nes20db><game>{game}</game></nes20db>", encoding="utf-8")
    return path


def codes(rom):
    return [warning["code"] for warning in rom["warnings"]]


def header(*values):
    """A header from byte 4 on."""
    return (b"NES\x1a" + bytes(values)).ljust(16, b"\0")


def game(seed):
    """16 KiB of PRG that idles, and 8 KiB of CHR."""
    return b"\x4c\x00\xc0" + noise(16375, seed) + b"\x00\xc0" * 3 + noise(8 * KIB, f"chr {seed}")


def small_romdb(path, **games):
    """Writes a database of games of that size, on NROM with vertical mirroring and no RAM."""
    rows = (
        f'<game><!-- Homebrew\\{name}.nes --><prgrom size="16384"/><chrrom size="8192"/>'
        f'<rom sha1="{hashlib.sha1(data).hexdigest()}"/><pcb mapper="0" submapper="0" mirroring="V" battery="0"/>'
        '<console type="0" region="0"/><expansion type="1"/></game>'
        for name, data in games.items()
    )
    path.write_text(f"<nes20db>{''.join(rows)}</nes20db>")
    return path


def unif(board, data):
    """A UNIF file of a game of that size, with vertical mirroring."""
    chunks = {b"MAPR": board + b"\0", b"MIRR": b"\1", b"CHR0": data[16384:], b"PRG0": data[:16384]}
    body = b"".join(name + len(chunk).to_bytes(4, "little") + chunk for name, chunk in chunks.items())
    return b"UNIF\7".ljust(32, b"\0") + body
