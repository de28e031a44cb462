"""Synthetic ROMs that show, in RAM, what a board does with pseudo-random register writes.

Every 4 KiB of PRG holds $FF up to +$0FF (so bus conflicts change nothing), its number at +$100, and the same program.
Every 1 KiB of CHR ROM starts with its number. After FRAMES frames from zeroed memory, $00 is $A5 and RAM holds:

  $0200 + 32 * round   PRG at $8000..$F000 (8); $6100 and $7F80, before and after a write (4); CHR (8); nametables (4),
                       each as it was before this round wrote to it. Round 0 follows one write to every register.
  $0140 + 4 * trial    how long the IRQ took (two bytes, in loops of 5 cycles), and the address that it interrupted

A board is a list of variants, of which the seed picks one. An operation is steps joined by "+". A step is
ADDRESS[/random bits][:random bits of the value][=fixed bits], all hex, after "s" for the MMC1's five serial writes,
"r" for a CPU read (folded into $06) or "p" for a PPU read. With neither ":" nor "=" the whole value is random.

The operations leave out what the wiki does not define, and most of what MesenCE gets wrong: see expected.json.
"""

import random
import re
from typing import NamedTuple

FRAMES = 48
ROUNDS, TRIALS, ROUND_BYTES = 48, 12, 36
ORIGIN = 0xF101


class Board(NamedTuple):
    prg: int  # KiB, as are the three below
    chr: int
    ops: str
    ram: int = 0
    vram: int = 0
    sub: int = 0
    irq: str = ""  # arms the IRQ, after acknowledging the last one
    flags: int = 1  # the low bits of header byte 6


def each(start: int, count: int, step: int = 1, tail: str = "") -> str:
    return "".join(f" {start + i * step:04X}{tail}" for i in range(count)) + " "


def indexed(select: str, data: str, indices: str) -> str:
    prefix = select if "=" in select else select + "="
    return "".join(f" {prefix}{index}+{data}" for index in indices) + " "


def vrc(prg: int, chr_: int, sub: int, a: int, b: int, vrc2: bool = False) -> Board:
    ops = "8000:1F A000:1F " + ("9000:01" if vrc2 else f"9000:03 {0x9000 + b:X}:02=01")
    ops += "".join(each(0xB000 + low, 4, 0x1000, ":0F") for low in (0, a, b, a + b))
    irq = "" if vrc2 else f"F000:0F+{0xF000 + a:X}:0F+{0xF000 + b:X}:05=02"
    return Board(prg, chr_, ops, 0 if vrc2 else 8, sub=sub, irq=irq)


def mmc3(
    prg: int, chr_: int, extra: str = "", ram: int = 0, vram: int = 0, modes: str = "C0", bits: str = "FF"
) -> Board:
    banks = indexed(f"8000/1FFE:{modes}", f"8001/1FFE:{bits}", "01234567")
    return Board(prg, chr_, f"A001=80 {banks} A000/1FFE:01 {extra}", ram, vram, irq=MMC3_IRQ)


LATCH = "8000/70FF"
MMC1 = "8000=80 s8000/1FFF sA000/1FFF sC000/1FFF sE000/1FFF"
MMC2 = each(0xA000, 6, 0x1000, "/0FFF") + "p0FD8 p0FE8 p1FD8/0007 p1FE8/0007"
MMC3_IRQ = "E000+C000:7F=01+C001+E001"
N108 = indexed("8000/1FFE:C0", "8001/1FFE:3F", "01234567")
FCG_IRQ = "800A=00+800B+800C:3F+800A=01"
X1005 = "7EF0:FE 7EF1:FE" + each(0x7EF2, 4) + "7EFA/0001 7EFC/0001 7EFE/0001"
X1017 = each(0x7EF0, 7) + each(0x7EFA, 3, 1, ":3F")
VRC6 = "8000/0003 C000/0003 B003:8C=20" + each(0xD000, 4) + each(0xE000, 4)
N163 = each(0x8000, 8, 0x800, "/07FF:7F") + "E000/07FF E800/07FF F000/07FF:3F"
JY = "D000:18=02 D001:03 D002=00 D003=00" + each(0x8000, 4, 1, ":3F") + each(0x9000, 8) + each(0xA000, 8, 1, "=00")
PLAIN_MMC3 = indexed("8000:C0", "8001", "01234567") + "A000:01 "
TXC = "4101:01 4103:01 4102 4100 4100+8000/70FF 4102+4100+8000/70FF"
SACHEN = indexed("4100", "4101:07", "01234567")

BOARDS: dict[int, list[Board]] = {
    0: [Board(32, 8, LATCH, 8), Board(16, 0, LATCH, vram=8, flags=0)],
    1: [Board(256, 128, MMC1, 8), Board(32, 64, MMC1, sub=5)],
    2: [Board(256, 0, LATCH, vram=8, sub=2)],
    3: [Board(32, 32, LATCH, sub=2)],
    4: [mmc3(512, 256, "A001:C0", 8), mmc3(128, 0, vram=8)],
    5: [
        Board(
            1024,
            1024,
            "5100:03 5101:03 5102:01=02 5103=01 5104:01 5105 5106 5107:03 5113:03 5130:03"
            + each(0x5114, 4, 1, ":7F=80")
            + "5114:03 5116:03 5205+5206+r5205+r5206"
            + each(0x5120, 8),
            32,
        )
    ],
    6: [Board(256, 0, "8000/70FF:3F 42FE/0001:10=20", 8, 32, 1)],
    7: [Board(256, 0, LATCH, vram=8, sub=1)],
    9: [Board(128, 128, MMC2)],
    10: [Board(256, 128, MMC2, 8)],
    11: [Board(128, 128, LATCH)],
    12: [mmc3(256, 512, "4132:11")],
    13: [Board(32, 0, LATCH, vram=16)],
    15: [Board(1024, 0, "8001/7000:7F 8002/7000:7F", 8, 8)],
    16: [
        Board(256, 256, each(0x8000, 10, 1, "/7FF0"), sub=5, irq=FCG_IRQ),
        Board(256, 256, each(0x6000, 10, 1, "/1FF0"), sub=4, irq=FCG_IRQ.replace("800", "600")),
    ],
    17: [
        Board(256, 256, each(0x4504, 4, 1, ":1F") + each(0x4510, 8) + "42FE/0001:10=20", 8, irq="4501+4502+4503:3F=C0")
    ],
    18: [
        Board(
            512,
            256,
            each(0x8000, 4)
            + "9000 9001 9002=03 F002"
            + "".join(each(page, 4, 1, "/0FFC") for page in range(0xA000, 0xE000, 0x1000)),
            8,
        )
    ],
    19: [
        Board(
            512,
            256,
            N163 + each(0xC000, 4, 0x800, ":81=60") + each(0xC000, 4, 0x800, ":01=E0") + "F800:0F=40",
            8,
            sub=2,
            irq="r5000+r5800+5800=00+5000+5800:3F=C0",
        )
    ],
    21: [vrc(256, 256, 1, 2, 4), vrc(256, 256, 2, 0x40, 0x80)],
    22: [vrc(128, 128, 0, 2, 1, True)],
    23: [vrc(256, 256, 2, 4, 8), vrc(128, 128, 3, 1, 2, True), vrc(256, 256, 1, 1, 2)],
    24: [Board(256, 256, VRC6, 8, irq="F000+F001:05=02")],
    25: [vrc(256, 256, 1, 2, 1), vrc(256, 256, 2, 8, 4), vrc(256, 256, 3, 2, 1, True)],
    26: [Board(256, 256, VRC6, 8, irq="F000+F002:05=02")],
    28: [Board(512, 0, " ".join(f"5000={index}+8000/7FFF" for index in ("00", "01", "80", "81")), vram=32)],
    30: [Board(512, 0, LATCH, vram=32), Board(512, 0, LATCH, vram=32, flags=8)],
    31: [Board(1024, 0, each(0x5000, 8, 1, "/0FF8"), vram=8)],
    32: [
        Board(256, 128, "8000/0FFF 9000/0FFF A000/0FFF" + each(0xB000, 8, 1, "/0FF8")),
        Board(128, 128, "8000/0FFF A000/0FFF" + each(0xB000, 8, 1, "/0FF8"), sub=1),
    ],
    33: [Board(256, 512, each(0x8000, 4, 1, "/1FFC") + each(0xA000, 4, 1, "/1FFC"))],
    34: [Board(128, 0, LATCH, vram=8, sub=2), Board(64, 64, "7FFD 7FFE 7FFF", 8, sub=1)],
    36: [Board(128, 128, "4200:0F " + TXC)],
    37: [mmc3(256, 256, "6000/1FFF:03 6000/1FFF:01=04", bits="7F")],
    45: [mmc3(1024, 1024, "6000+6000:7F+6000:30=0F+6000:30")],
    47: [mmc3(256, 256, "6000/1FFF:01")],
    48: [Board(256, 256, each(0x8000, 4, 1, "/1FFC") + each(0xA000, 4, 1, "/1FFC") + "E000")],
    52: [mmc3(1024, 1024, "6000/1FFF:7F")],
    57: [Board(128, 128, "8000:C7 8800")],
    58: [Board(128, 64, "8000/70FF")],
    59: [Board(128, 64, "8000/00FF")],
    63: [Board(1024, 0, "8000/00FF", vram=8)],
    64: [
        Board(256, 256, indexed("8000/1FFE:60", "8001/1FFE", "23456789F") + indexed("8000", "8001:FE", "01") + "A000")
    ],
    65: [Board(256, 256, "8000 A000 9001:80" + each(0xB000, 8), irq="9003=00+9005:3F+9006+9004+9003=80")],
    66: [Board(128, 32, LATCH)],
    67: [
        Board(
            128,
            128,
            each(0x8800, 4, 0x1000, "/07FF") + "E800/07FF F800/07FF:0F",
            irq="D800=00+8000+C800:3F+C800+D800=10",
        )
    ],
    68: [Board(128, 256, each(0x8000, 7, 0x1000, "/0FFF") + "F000/0FFF:17", 8)],
    69: [
        Board(
            256,
            256,
            indexed("8000/1FFF", "A000/1FFF", "0123456789ABC"),
            8,
            irq="8000=0D+A000=00+8000=0E+A000+8000=0F+A000:3F+8000=0D+A000=81",
        )
    ],
    70: [Board(256, 128, "8000/70FF:7F")],
    71: [Board(256, 0, "C000/3FFF", vram=8), Board(128, 0, "C000/3FFF 9000/0FFF", vram=8, sub=1)],
    72: [Board(128, 128, "8000/70FF=00+8000/70FF:0F=C0 8000/70FF:CF 8000/70FF:CF")],
    73: [Board(128, 0, "F000/0FFF", 8, 8, irq="8000+9000+A000+B000:03=0C+C000:01=02")],
    74: [mmc3(512, 256, indexed("8000", "8001:01=08", "0235"), 8, 2)],
    75: [Board(128, 128, "8000/0FFF 9000/0FFF A000/0FFF C000/0FFF E000/0FFF F000/0FFF")],
    76: [Board(128, 128, N108)],
    77: [Board(128, 32, LATCH, vram=8, flags=8)],
    78: [Board(128, 128, LATCH, sub=3), Board(128, 128, LATCH, sub=1)],
    79: [Board(64, 64, "4100/1EFF")],
    80: [Board(256, 256, X1005 + " 7EF6/0001")],
    82: [Board(128, 256, X1017)],
    85: [
        Board(
            512,
            256,
            f"8000 {0x8000 + a:X} 9000 E000:83" + each(0xA000, 4, 0x1000) + each(0xA000 + a, 4, 0x1000),
            8,
            sub=sub,
            irq=f"{0xE000 + a:X}+F000:05=02",
        )
        for sub, a in ((2, 0x10), (1, 8))
    ],
    86: [Board(128, 64, "6000/0FFF")],
    87: [Board(32, 32, "6000/1FFF")],
    88: [Board(128, 128, N108)],
    89: [Board(128, 128, LATCH)],
    90: [Board(512, 256, JY)],
    91: [Board(128, 512, each(0x6000, 4) + "7000:0F 7001:0F")],
    92: [Board(256, 128, "8000/70FF=00+8000/70FF:0F=C0 8000/70FF:CF 8000/70FF:CF")],
    93: [Board(128, 0, "8000/70FF:F0=01", vram=8)],
    94: [Board(128, 0, LATCH, vram=8)],
    95: [Board(128, 32, N108)],
    96: [Board(128, 0, "8000/70FF p2000/03FF", vram=32)],
    97: [Board(256, 0, "8000/30FF:0F=40 8000/30FF:0F=80", vram=8)],
    99: [Board(32, 16, "4016:06", 2, flags=8)],
    105: [Board(256, 0, "8000=80+sA000=00+sA000=10 s8000:0F sA000:0E=10 sE000:0F", 8, 8)],
    111: [Board(512, 0, "5000/2FFF", vram=32, flags=8)],
    112: [Board(256, 256, indexed("8000", "A000", "014567") + indexed("8000", "A000:FE", "23") + "E000:01")],
    113: [Board(256, 128, "4100/1EFF")],
    114: [Board(256, 256, indexed("A000:C0", "C000", "01234567") + "8001:01 6000:8F")],
    115: [mmc3(256, 512, "6000:AF 6001:01")],
    116: [Board(256, 256, "4100=01" + PLAIN_MMC3)],
    118: [Board(256, 128, indexed(f"8000:40={mode}", "8001", "01234567"), irq=MMC3_IRQ) for mode in "08"],
    119: [mmc3(128, 64, vram=8, bits="7F")],
    132: [Board(64, 32, TXC)],
    133: [Board(64, 32, "4100/1EFF")],
    134: [mmc3(512, 512, "6001:22")],
    136: [Board(32, 64, TXC)],
    139: [Board(256, 256, SACHEN)],
    140: [Board(128, 128, "6000/1FFF")],
    141: [Board(256, 256, SACHEN)],
    144: [Board(128, 128, "8000/70FF:F2=01")],
    147: [Board(128, 128, TXC)],
    148: [Board(64, 64, LATCH)],
    150: [Board(64, 64, indexed("4100", "4101:07", "456") + "4100=7+4101=02 4100=7+4101=04")],
    152: [Board(128, 128, LATCH)],
    153: [
        Board(
            512,
            0,
            "8000=00+8001=00+8002=00+8003=00+8004=00+8005=00+8006=00+8007=00 "
            "8000=01+8001=01+8002=01+8003=01 8008 8009 800D:20",
            8,
            8,
            irq=FCG_IRQ,
        )
    ],
    154: [Board(128, 128, N108)],
    155: [Board(128, 128, MMC1, 8)],
    156: [
        Board(
            256,
            512,
            each(0xC000, 4) + each(0xC004, 4, 1, ":01") + each(0xC008, 4) + each(0xC00C, 4, 1, ":01") + "C010 C014:01",
            8,
        )
    ],
    157: [Board(256, 0, "8008/7FF0 8009/7FF0", vram=8, irq=FCG_IRQ)],
    159: [Board(256, 256, each(0x8000, 10, 1, "/7FF0"), irq=FCG_IRQ)],
    162: [Board(1024, 0, "5300=07 5000:0F 5100:02 5200:01 5300=04", 8, 8)],
    163: [Board(1024, 0, "5300=04 5000:0F 5200:01", 8, 8)],
    172: [Board(32, 32, TXC)],
    173: [Board(32, 32, TXC)],
    176: [Board(512, 512, PLAIN_MMC3 + "5010=01 5010=02 5011:10 5012:20 5013=00")],
    177: [Board(1024, 0, "8000/70FF:3F", 8, 8)],
    178: [Board(1024, 0, "4800:07 4801:06 4802:07 4803=00", 8, 8)],
    180: [Board(128, 0, LATCH, vram=8)],
    184: [Board(32, 32, "6000/1FFF")],
    185: [Board(32, 8, LATCH, sub=sub) for sub in (6, 5, 4, 7)],
    188: [Board(256, 0, "C000/30FF:37", vram=8)],
    189: [mmc3(256, 256, "4120:70 4120:07")],
    192: [mmc3(512, 256, indexed("8000", "8001:03=08", "0235"), 8, 4)],
    196: [Board(128, 256, indexed("8000:C0", "8002", "01234567") + "A000:01")],
    201: [Board(128, 32, "8000/00FF")],
    203: [Board(64, 32, LATCH)],
    205: [mmc3(512, 512, "6000:03")],
    206: [Board(128, 64, N108), Board(32, 64, N108, sub=1)],
    209: [Board(512, 256, JY)],
    210: [Board(512, 256, N163, sub=2), Board(512, 256, N163 + " C000/07FF=01", 2, sub=1)],
    212: [Board(128, 64, "8000/70FF")],
    215: [mmc3(512, 512, "5007=00 5000:AE 5001:0F")],
    218: [Board(32, 0, LATCH, flags=flags) for flags in (1, 8, 0, 9)],
    224: [mmc3(1024, 0, "5000:04", 8, 8, modes="80")],
    225: [Board(1024, 512, "8000/30FF")],
    226: [Board(2048, 0, "8000/7FFE 8001/7FFE:01", vram=8)],
    227: [Board(1024, 0, "8000/03FF", vram=8)],
    228: [Board(512, 512, "8000/27EF:03")],
    232: [Board(256, 0, "8000/3FFF C000/3FFF", vram=8, sub=sub) for sub in (0, 1)],
    234: [Board(512, 512, "FFE8/0007 FF80/001F:C0 FFE8/0007")],
    235: [Board(1024, 0, "8000/3C1F", vram=8)],
    236: [Board(128, 64, "8000/0027 C000/0027")],
    240: [Board(128, 128, "4800/07FF", 8)],
    241: [Board(1024, 0, "8000/70FF:1F", 8, 8)],
    242: [Board(512, 0, "8081/007A", vram=8)],
    246: [Board(512, 512, each(0x6000, 8))],
    249: [mmc3(256, 256, "5000:02", 8)],
    260: [mmc3(512, 512, "5000:03 5001:1F 5002:3F")],
    268: [mmc3(1024, 0, "6000:47 6001:90 6002=00 6003=00", vram=256)],
    313: [mmc3(512, 512)],
    552: [Board(128, 256, X1017)],
}


def op(code: int, address: int) -> bytes:
    return bytes((code, address & 0xFF, address >> 8))


def store(address: int, value: int) -> bytes:
    return bytes((0xA9, value)) + op(0x8D, address)


def aim(address: int) -> bytes:
    return store(0x2006, address >> 8) + store(0x2006, address & 0xFF)


def assemble(operation: str, rng: random.Random) -> bytes:
    code = b""
    for step in operation.split("+"):
        parts = re.fullmatch(r"([srp]?)(\w{4})(?:/(\w+))?(?::(\w+))?(?:=(\w+))?", step)
        assert parts, step
        kind, base, spread, loose, fixed = parts.groups("")
        address = int(base, 16) | rng.getrandbits(16) & int(spread or "0", 16)
        value = int(fixed or "0", 16) | rng.getrandbits(8) & int(loose or ("0" if fixed else "FF"), 16)
        if kind == "r":
            code += op(0xAD, address) + bytes.fromhex("4506 0A 6900 8506")  # Folds it into $06.
        elif kind == "p":
            code += aim(address) + op(0xAD, 0x2007)
        else:
            code += store(address, value) + (b"\x4a" + op(0x8D, address)) * (4 if kind == "s" else 0)
    return code


def recorder(board: Board) -> bytes:
    """The subroutine that fills one record at ($02). $04 counts up, to give each write its own value."""
    keep, fresh = bytes.fromhex("9102 C8"), bytes.fromhex("E604 A504")  # STA ($02),Y; INY  and  INC $04; LDA $04
    code = bytes.fromhex("A000") + b"".join(op(0xAD, page + 0x100) + keep for page in range(0x8000, 0x10000, 0x1000))
    for address in (0x6100, 0x7F80):
        read = op(0xAD, address) + keep
        code += read + fresh + op(0x8D, address) + read if board.ram else b"\xc8\xc8"
    point = bytes.fromhex("8E0620 A900 8D0620")  # $2006 = X, 0
    loop = point + op(0xAD, 0x2007) * 2 + keep + point + fresh + op(0x8D, 0x2007) + bytes.fromhex("E8E8E8E8 E030")
    code += bytes.fromhex("A200") + loop + bytes((0xD0, 254 - len(loop)))
    return code + bytes.fromhex("18 A502 6920 8502 9002 E603 60")


def program(board: Board, rng: random.Random) -> tuple[bytes, int]:
    """The code, which starts with the IRQ handler, and the reset vector."""
    vblank = bytes.fromhex("2C0220 2C0220 10FB")
    # Drops the interrupt's frame, notes X, Y and its address at $0140 + ($05), and returns from `wait` with I set.
    handler = bytes.fromhex("8A A605 9D4001 98 9D4101 68 68 9D4201 68 E8E8E8E8 8605 60")
    wait = bytes.fromhex("A200 A000 58 E8 D0FD C8 C01C D0F8 00")  # BRK after 36,000 cycles
    wait_at, record_at = ORIGIN + len(handler), ORIGIN + len(handler) + len(wait)
    code = handler + wait + recorder(board)
    reset = ORIGIN + len(code)
    code += bytes.fromhex("78 D8 A2FF 9A") + store(0x4017, 0x40) + vblank * 2 + store(0x03, 2)
    code += bytes.fromhex("A000 A203 88 D0FD CA D0FA")  # Leaves vblank.
    ops = board.ops.split()
    for number in range(ROUNDS):
        writes = b"" if number else b"".join(assemble(operation, rng) for operation in ops)
        for _ in range(1 + rng.getrandbits(8) % len(ops) if number else 0):
            if len(writes) < ROUND_BYTES:
                writes += assemble(ops[rng.getrandbits(16) % len(ops)], rng)
        code += writes + op(0x20, record_at)
    if board.irq:
        code += vblank + store(0x2000, 0x08) + store(0x2001, 0x18)
        for _ in range(TRIALS):
            code += vblank + assemble(board.irq, rng) + op(0x20, wait_at)
    code += bytes.fromhex("A2FF A900 9D0001 CA E0EF D0F8") + store(0x00, 0xA5)  # Wipes the stack.
    return code + op(0x4C, ORIGIN + len(code)), reset


def probe(mapper: int, seed: int) -> bytes:
    board = BOARDS[mapper][(seed - 1) % len(BOARDS[mapper])]
    code, reset = program(board, random.Random(seed << 12 | mapper))
    assert ORIGIN + len(code) <= 0xFF80
    tail = code.ljust(0xFFFA - ORIGIN, b"\xff") + b"".join(a.to_bytes(2, "little") for a in (ORIGIN, reset, ORIGIN))
    prg = b"".join(b"\xff" * 0x100 + bytes([(n + (n >> 8) * 0x55) & 0xFF]) + tail for n in range(board.prg // 4))
    chr_ = b"".join(bytes([(n + (n >> 8) * 0x55) & 0xFF]).ljust(0x400, b"\0") for n in range(board.chr))
    ram, vram = (size and size.bit_length() + 3 for size in (board.ram, board.vram))
    header = (
        board.prg // 16,
        board.chr // 8,
        mapper << 4 & 0xF0 | board.flags,
        mapper & 0xF0 | 8 | (mapper == 99),
        board.sub << 4 | mapper >> 8,
        0,
        ram,
        vram,
        0,
        0,
        0,
        0,
    )
    return b"NES\x1a" + bytes(header) + prg + chr_
