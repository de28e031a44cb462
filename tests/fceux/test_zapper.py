"""FCEUX plays the Zapper's columns of an exported FM2 as famid meant them."""

import oracle
import pytest
from harness import Daemon, nrom

# Draws a white screen. At each vblank it stores the trigger's bit at $0300 and up, and then polls for most of a frame
# and stores at $0400 and up whether there was light.
PROGRAM = bytes.fromhex(
    "2c0220 10fb 2c0220 10fb"  # wait for the PPU
    "a93f 8d0620 a900 8d0620 a930 8d0720 a900 8d0620 8d0620"  # a white backdrop
    "a90a 8d0120 a980 8d0020 4c2b80"  # rendering and NMI on
)
NMI = bytes.fromhex(
    "a610 e610 ad1740 2910 9d0003"  # the trigger
    "a908 a207 a000 2d1740 88 d0fa ca d0f7"  # 1,792 polls
    "a610 9d0004 40"
)


@pytest.mark.skipif(not oracle.program(), reason="FCEUX is not installed")
def test_fceux_sees_the_same_trigger_and_light(tmp_path):
    rom = nrom(PROGRAM, NMI)
    shots = [{"x": 100, "y": 60}, {"trigger": True}, {"x": 30, "y": 90, "trigger": True}, {}]
    inputs = [0] * 10 + [{"zapper": shot} for shot in shots for _ in range(5)]
    api = Daemon(tmp_path)
    try:
        instance = api.instance(api.upload(rom), profile="fceux", devices={"port2": "zapper"}, record=True)
        api.post(instance + "/step", {"inputs": inputs}).ok()
        ours, movie = api.get(instance + "/memory/ram").ok(), api.get(instance + "/movie?format=fm2").ok()
    finally:
        api.stop()
    theirs = oracle.play(rom, movie, len(inputs))[0][-1]
    assert b"famid_start" not in movie
    frames = ours[0x10] - 1
    assert set(ours[0x300 : 0x300 + frames]) == {0, 0x10} and set(ours[0x400 : 0x400 + frames]) == {0, 8}
    assert ours[0x300:0x500] == theirs[0x300:0x500]
