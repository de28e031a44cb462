"""For each mapper, a ROM that sets its registers and then reports in RAM, on every frame, what is mapped where.

Pressing A makes further writes whose effect depends on what the mapper has latched, and starts its IRQ counter.
"""

KIB = 1024
HANDLER, TAG = 0xFC00, 0x100  # every 8 KiB of PRG has the program, and every page has its own number at that offset
REPORT = slice(0x10, 0x22)  # five PRG banks, eight CHR banks, four nametables and $4015
IRQ_FRAME, IRQ_TIME = 0x30, 0x31  # frames since A at the first IRQ, and loops of 16 cycles since that frame's vblank


def serial(address, value, bits=range(5)):
    return [(address, value >> bit & 1) for bit in bits]


def indexed(select, data, values):
    return [write for index, value in values.items() for write in ((select, index), (data, value))]


def run(first, step, values):
    return [(first + i * step, value) for i, value in enumerate(values)]


def nibbles(addresses, values):
    """Each value's low half goes to one address, and its high half to the next in the list."""
    return list(zip(addresses, [half for value in values for half in (value & 15, value >> 4)], strict=False))


CHR = [9, 3, 21, 14, 30, 5, 17, 26]
MMC3 = indexed(0x8000, 0x8001, dict(enumerate([8, 22, 5, 9, 30, 17, 3, 10])))
MMC3_IRQ = [(0xC000, 200), (0xC001, 0)]
MMC1 = serial(0x8000, 0x1B) + serial(0xA000, 3) + serial(0xC000, 6) + serial(0xE000, 2) + serial(0xE000, 5, range(3))
MMC2 = [(0xA000, 5), *run(0xB000, 0x1000, [1, 6, 3, 4]), (0xF000, 1)]


def vrc(a0, a1, irq=True):
    chr_registers = [page + line for page in range(0xB000, 0xF000, 0x1000) for line in (0, a0, a1, a0 | a1)]
    writes = [(0x8000, 4), (0xA000, 9), (0x9000, 1), *nibbles(chr_registers, CHR)]
    if not irq:
        return writes, []
    return [*writes, (0x9000 | a1, 3), *nibbles([0xF000, 0xF000 | a0], [0x38])], [(0xF000 | a1, 2)]


# Each mapper's writes before the state is saved, and its writes after A.
WRITES = {
    0: ([], []),
    1: (MMC1, serial(0xE000, 5, range(3, 5))),
    2: ([(0x8000, 5)], []),
    3: ([(0x8000, 2)], []),
    4: ([*MMC3, (0x8000, 0xC3), (0xA000, 1), *MMC3_IRQ], [(0x8001, 12), (0xE001, 0)]),
    5: (
        run(0x5100, 1, [3, 3, 2, 1, 0, 0x14])
        + run(0x5203, 1, [100])
        + run(0x5113, 1, [0, 0x83, 0x89, 0x85])
        + run(0x5120, 1, CHR),
        [(0x5204, 0x80)],
    ),
    7: ([(0x8000, 0x12)], []),
    9: (MMC2, []),
    10: (MMC2, []),
    11: ([(0x8000, 0x32)], []),
    18: (
        nibbles([0x8000, 0x8001, 0x8002, 0x8003, 0x9000, 0x9001], [4, 9, 2])
        + nibbles([page + i for page in range(0xA000, 0xE000, 0x1000) for i in range(4)], CHR)
        + [(0x9002, 3), (0xF002, 1), *run(0xE000, 1, [0, 0, 8, 9])],
        [(0xF000, 0), (0xF001, 1)],
    ),
    19: (run(0x8000, 0x800, [*CHR, 0xE1, 0xE0, 0xE0, 0xE1, 4, 0xC9, 2, 0x40]), []),
    21: vrc(2, 4),
    22: vrc(2, 1, irq=False),
    23: vrc(1, 2),
    25: vrc(2, 1),
    32: ([(0x8000, 4), (0xA000, 9), (0x9000, 3), *run(0xB000, 1, CHR)], []),
    33: (run(0x8000, 1, [0x44, 9, 3, 7]) + run(0xA000, 1, CHR[:4]), []),
    40: ([(0xE000, 3)], [(0xA000, 0)]),
    65: (
        [(0x8000, 4), (0xA000, 9), (0x9001, 0x80), (0x9005, 0x50), (0x9006, 0), (0x9004, 0), *run(0xB000, 1, CHR)],
        [(0x9003, 0x80)],
    ),
    66: ([(0x8000, 0x21)], []),
    67: (
        [*run(0x8800, 0x1000, [3, 9, 1, 12]), (0xE800, 1), (0xF800, 5), (0xC800, 0x50)],
        [(0xC800, 0), (0xD800, 0x10)],
    ),
    69: (
        [*indexed(0x8000, 0xA000, dict(enumerate([*CHR, 7, 4, 9, 2, 1, 0, 0, 0x90]))), (0x8000, 13)],
        [(0xA000, 0x81)],
    ),
    75: ([(0x8000, 4), (0xA000, 9), (0xC000, 2), (0x9000, 1), (0xE000, 6), (0xF000, 3)], []),
    87: ([(0x6000, 2)], []),
    118: ([*MMC3, (0x8000, 1), (0x8001, 0x84), *MMC3_IRQ], [(0xE001, 0)]),
    140: ([(0x6000, 0x23)], []),
    155: (MMC1, serial(0xE000, 5, range(3, 5))),
    180: ([(0x8000, 5)], []),
    184: ([(0x6000, 0x52)], []),
    185: ([(0x8000, 0x33)], []),
    206: ([*MMC3, (0x8000, 3)], [(0x8001, 12)]),
}
WITH_IRQ = {4, 5, 18, 21, 23, 25, 40, 65, 67, 69, 118}
PRG_KIB = {0: 32, 3: 32, 40: 64, 87: 32, 184: 32, 185: 32}
CHR_KIB = {0: 8, 2: 0, 7: 0, 40: 8, 180: 0, 185: 8}
# Those with nothing at $6000 in one emulator or the other.
NOTHING_AT_6000 = {2, 7, 9, 11, 21, 22, 33, 65, 66, 67, 75, 87, 140, 180, 184, 185, 206}


def word(address):
    return address.to_bytes(2, "little")


def stores(writes):
    return b"".join(b"\xa9" + bytes([value]) + b"\x8d" + word(address) for address, value in writes)


def ppu_address(address):
    return stores([(0x2006, address >> 8), (0x2006, address & 255)])


def program(mapper):
    """Runs from $E200. $00 counts frames since A, and $01 loops since vblank."""
    before, after = WRITES[mapper]
    wait = bytes.fromhex("2c0220 10fb")
    code = bytes.fromhex("78 a2ff 9a") + stores([(0x4017, 0x40), *((at, 0) for at in (0, IRQ_FRAME, IRQ_TIME))])
    code += wait * 2 + stores(before)
    if mapper not in NOTHING_AT_6000 | {40, 69}:
        code += stores([(0x6000 + TAG, 0x77)])
    for address in [*range(TAG, 0x2000, KIB)] * (CHR_KIB.get(mapper) == 0) + [*range(0x2000 + TAG, 0x3000, KIB)]:
        code += ppu_address(address) + stores([(0x2007, address >> 8)])
    code += stores([(0x4015, 1), (0x4000, 0), (0x4003, 0x10), (0x2000, 0x08)])  # a note that lasts ten frames
    frame = 0xE200 + len(code)
    code += stores([(0x2001, 0)])
    for i, address in enumerate(range(0x6000 + TAG, 0x10000, 8 * KIB)):
        code += (b"\xa9\0" if i == 0 and mapper in NOTHING_AT_6000 else b"\xad" + word(address)) + bytes(
            [0x85, 0x10 + i]
        )
    for i, address in enumerate(range(TAG, 0x3000, KIB)):
        read = ppu_address(address) + bytes.fromhex("ad0720 ad0720 85") + bytes([0x15 + i])
        # This clocks a real MMC3's counter, though not those emulators', and so waits until the IRQ has come.
        code += (
            bytes.fromhex("a530 f0") + bytes([len(read)]) + read if address & 0x1000 and mapper in (4, 118) else read
        )
    code += bytes.fromhex("ad1540 8521") + ppu_address(0) + stores([(0x2001, 0x18), (0x4016, 1), (0x4016, 0)])
    start = stores(after) + bytes.fromhex("58 e600")
    code += bytes.fromhex("a500 f004 e600 d0") + bytes([6 + len(start)]) + bytes.fromhex("ad1640 4a 90")
    code += bytes([len(start)]) + start + bytes.fromhex("a900 8501 e601 ea ea 2c0220 10f7 4c") + word(frame)
    return code


def rom(mapper):
    handler = bytes.fromhex("48 a500 8530 a501 8531 ba bd0201 0904 9d0201 68 40")  # returns with IRQs masked
    bank = bytearray(b"\xff" * 8 * KIB)
    code = program(mapper)
    bank[0x200 : 0x200 + len(code)] = code
    bank[HANDLER - 0xE000 : HANDLER - 0xE000 + len(handler)] = handler
    bank[-6:] = word(HANDLER) + word(0xE200) + word(HANDLER)
    prg_kib, chr_kib = PRG_KIB.get(mapper, 128), CHR_KIB.get(mapper, 32)
    prg = b"".join(bank[:TAG] + bytes([n]) + bank[TAG + 1 :] for n in range(prg_kib // 8))
    chr_rom = b"".join(bytes([0x80 + n]) * KIB for n in range(chr_kib))
    header = b"NES\x1a" + bytes([prg_kib // 16, chr_kib // 8, mapper << 4 & 0xF0 | 1, mapper & 0xF0])
    return header.ljust(16, b"\0") + prg + chr_rom
