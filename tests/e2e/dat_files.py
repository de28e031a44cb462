"""DAT lists made to order, and a few dumps to put in them."""

import hashlib
import json
import zlib

from harness import famid
from rom_images import game, header

A, B, C = game(1), game(2), game(3)
INES = header(1, 1, 1)
NES2 = header(1, 1, 3, 8, 0, 0, 0x70, 0, 1, 0, 0, 1)
DIRTY = b"NES\x1a\1\1\1DiskDude!"


def sums(data):
    return {"size": len(data), "crc": f"{zlib.crc32(data):08x}", "sha1": hashlib.sha1(data).hexdigest()}


def logiqx(files, encoding="UTF-8"):
    def row(name, data):
        values = " ".join(f'{key}="{value}"' for key, value in sums(data).items())
        return f'<game name="{name[:-4]}">\n<rom name="{name}" {values}/>\n</game>\n'

    games = "".join(row(*file) for file in files.items())
    top = f'<?xml version="1.0" encoding="{encoding}"?>\n<!DOCTYPE datafile>\n'
    return f"{top}<datafile><header><name>Test</name></header>\n{games}</datafile>\n"


def clrmamepro(files):
    def row(name, data):
        values = " ".join(f"{key} {value}" for key, value in sums(data).items())
        return f'game (\n\tname "{name[:-4]}"\n\trom ( name "{name}" {values} )\n)\n'

    return 'clrmamepro (\n\tname "Test"\n)\n\n' + "".join(row(*file) for file in files.items())


def put(path, data):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def game_of(tmp_path, file, *dats, flags=()):
    lists = [arg for n, dat in enumerate(dats) for arg in ("--dat", put(tmp_path / f"{n}.dat", dat))]
    result = famid("info", put(tmp_path / "file.nes", file), *lists, *flags)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)["game"]
