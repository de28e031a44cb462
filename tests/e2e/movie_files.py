"""Movies in each format, written from the formats' descriptions, and a ROM that shows what it was given."""

import io
import json
import random
import zipfile

from harness import famid, form, nrom

A, B, SELECT, START, UP, DOWN, LEFT, RIGHT = (1 << bit for bit in range(8))
RESET = 1 << 32
PAD_KEY = "#P1 Up|P1 Down|P1 Left|P1 Right|P1 Start|P1 Select|P1 B|P1 A|"


def play(frames, seed=1):
    """Presses Start, and then runs and jumps."""
    chance, inputs = random.Random(seed), [0] * 20 + [START] * 2
    while len(inputs) < frames:
        inputs += [chance.choice((RIGHT, RIGHT | A, LEFT, RIGHT | B, 0))] * chance.randint(2, 15)
    return inputs[:frames]


def reader(strobes=1, battery=False):
    """Reads pad 1 that many times after each vblank, and lists what it read from $0300 on, with A in bit 0.

    $01 counts the reads, $02 counts the starts, and $03 is the byte that $6000 held at the last start.
    """
    read = bytes.fromhex("a901 8d1640 a900 8d1640 a008 ad1640 4a 6600 88 d0f7 a601 a500 9d0003 e601")
    start = bytes.fromhex("e602 ad0060 8503 2c0220 10fb 2c0220 10fb a980 8d0020 4c1680")
    return nrom(start, nmi=read * strobes + b"\x40", flags6=2 if battery else 0)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def letters(bits, order):
    names = "ABsSUDLR"
    return "".join(letter if bits >> names.index(letter) & 1 else "." for letter in order)


def fm2(inputs, head="", tail="........||"):
    rows = "".join(f"|{row >> 32}|{letters(row, 'RLDUSsBA')}|{tail}\n" for row in inputs)
    return f"version 3\nemuVersion 20605\nport0 1\nport1 1\nport2 0\n{head}{rows}".encode()


def bk2(inputs, head="Core NesHawk\n", subframe=False, **members):
    key, cycle = ("Reset Cycle|", "    0,") if subframe else ("", "")
    rows = "".join(f"|{cycle}.{'r' if row & RESET else '.'}|{letters(row, 'UDLRSsBA')}|\n" for row in inputs)
    log = f"[Input]\nLogKey:#{key}Power|Reset|{PAD_KEY}\n{rows}[/Input]\n"
    return zipped({"Header.txt": f"MovieVersion BizHawk v2.0\nPlatform NES\n{head}", "Input Log.txt": log, **members})


def mmo(inputs, version):
    rows = "".join(f"|..|{letters(row, 'UDLRSsBA')}|........\n" for row in inputs)
    return zipped({"GameSettings.txt": f"MesenVersion 2.2.1\nMovieFormatVersion {version}\n", "Input.txt": rows})


def r08(inputs):
    return b"".join(bytes([int(f"{row:08b}"[::-1], 2), 0]) for row in inputs)


def send(api, movie, name="run", **options):
    return api.post("/v1/verifications?wait=100", **form(movie=(name, movie), options=json.dumps(options).encode()))


def verify(api, movie, name="run", **options):
    """The result, with its `path`, its warnings' `codes` and its last `ram`."""
    result = send(api, movie, name, **options).ok(201)
    assert result["status"] == "done", result["reason"]
    path = "/v1/verifications/" + result["id"]
    codes = [warning["code"] for warning in result["warnings"]]
    return result | {"path": path, "codes": codes, "ram": api.get(path + "/memory/ram").ok()}


def reads(ram):
    """What the `reader` ROM has read."""
    return list(ram[0x300 : 0x300 + ram[1]])


def command(*args, status=0):
    done = famid(*args)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)
