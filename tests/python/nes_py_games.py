"""Games for famid.nes_py and nes-py, each a subclass of whichever NESEnv it is given."""

import importlib
from types import SimpleNamespace

import famid

PAD, SECOND_PAD, SUM, FRAMES, COLOUR, BOOTS = range(6)

# It does all its work within vblank, so that it runs alike wherever in the picture an emulator's frame ends.
_RESET = """
    E6 05                          # inc BOOTS
    2C 02 20 10 FB 2C 02 20 10 FB  # wait for two vblanks
    A9 0A 8D 01 20 A9 80 8D 00 20  # switch on the background and the NMI
    4C 16 80                       # loop for ever
"""
_NMI = """
    A9 01 8D 16 40 A9 00 8D 16 40  # strobe the pads
    A2 08 AD 16 40 4A 66 00        # eight times: a bit into PAD,
    AD 17 40 4A 66 01 CA D0 F1     # and one into SECOND_PAD
    A5 00 18 65 02 85 02 E6 03     # add PAD to SUM, and inc FRAMES
    A9 3F 8D 06 20 A9 00 8D 06 20  # the backdrop's colour
    A5 04 29 3F 8D 07 20           # becomes COLOUR
    A9 00 8D 06 20 8D 06 20 40     # leave the palette, and return
"""


def adder_rom():
    reset, nmi = (bytes.fromhex("".join(line.split("#")[0] for line in code.splitlines())) for code in (_RESET, _NMI))
    program = (reset.ljust(0x100, b"\0") + nmi).ljust(0x3FFA, b"\0") + bytes.fromhex("0081 0080 0080")
    return b"NES\x1a\x01\x01" + bytes(10) + program + bytes(8192)


def adder(base):
    class Adder(base):
        """It uses every hook, and writes down the order of their calls."""

        reward_range = (-60, 60)

        def __init__(self, path, **settings):
            super().__init__(str(path), **settings)
            self.calls = []
            self.reset()
            while self.ram[FRAMES] < 3:
                self._frame_advance(0)
            self.ram[SUM] = 7
            self._backup()

        def _will_reset(self):
            self.calls.append("will_reset")

        def _did_reset(self):
            self.calls.append("did_reset")
            self.ram[0x300:0x304] = 1, 2, 3, 4

        def _get_reward(self):
            self.calls.append("reward")
            return int(self.ram[SUM]) - 128

        def _get_done(self):
            self.calls.append("done")
            return self.ram[FRAMES] >= 90

        def _get_info(self):
            self.calls.append("info")
            return {"sum": self.ram[SUM], "second": self.ram[SECOND_PAD]}

        def _did_step(self, done):
            self.calls.append(f"did_step {done}")
            self.ram[COLOUR] += 1
            self.controllers[1][:] = self.ram[SUM]
            if self.ram[FRAMES] == 80:
                self._frame_advance(255)

    return Adder


def night_owl(base):
    class NightOwl(base):
        """The demo game in the manner of gym-super-mario-bros: it skips the title, and the pause after a hit."""

        reward_range = (-15, 15)

        def __init__(self):
            super().__init__(str(famid.demo()["rom"]))
            self.reset()
            while not self.ram[0x14]:
                self._frame_advance(8)
                self._frame_advance(0)
            for _ in range(4):
                self._frame_advance(0)
            self._backup()

        @property
        def _score(self):
            return int(self.ram[0x10]) + 256 * int(self.ram[0x11])

        def _did_reset(self):
            self.ram[0x12] = 2
            self._last = self._score, 2

        def _get_reward(self):
            (score, lives), self._last = self._last, (self._score, int(self.ram[0x12]))
            return self._last[0] - score + 25 * (self._last[1] - lives)

        def _get_done(self):
            return self.ram[0x13] == 1

        def _get_info(self):
            return {"score": self._score, "lives": int(self.ram[0x12]), "x": self.ram[0x16], "y": self.ram[0x17]}

        def _did_step(self, done):
            if self.ram[0x1D] > 1:
                self.ram[0x1D] = 1

    return NightOwl


def installed_nes_py():
    """nes-py, and the part of famid that stands in for its version."""
    theirs = importlib.import_module("nes_py")
    importlib.import_module("nes_py.wrappers")
    is_old = not hasattr(theirs.NESEnv, "_get_terminated")
    if is_old:  # Its sums of the header's bytes overflow under NumPy 2.
        theirs._rom.ROM.header = property(lambda rom: rom.raw_data[:16].astype(int))
    ours = importlib.import_module("famid.nes_py.v8" if is_old else "famid.nes_py")
    return SimpleNamespace(theirs=theirs, ours=ours, is_old=is_old)
