"""libretro's QuickNES as the judge of the `quicknes` profile. Build it from github.com/libretro/QuickNES_Core."""

import ctypes

RAM_SIZE, SYSTEM_RAM, JOYPAD = 2048, 2, 1
SET_PIXEL_FORMAT = 10
BUTTON_OF_ID = {8: 0x01, 0: 0x02, 2: 0x04, 3: 0x08, 4: 0x10, 5: 0x20, 6: 0x40, 7: 0x80}


class GameInfo(ctypes.Structure):
    _fields_ = (
        ("path", ctypes.c_char_p),
        ("data", ctypes.c_char_p),
        ("size", ctypes.c_size_t),
        ("meta", ctypes.c_char_p),
    )


def play(library: str, rom: bytes, inputs: list[int]) -> list[bytes] | None:
    """Its RAM after each frame, or None if it does not run the ROM."""
    core, held = ctypes.CDLL(library), 0
    number, pointer, size = ctypes.c_uint, ctypes.c_void_p, ctypes.c_size_t
    callbacks = {
        "environment": ctypes.CFUNCTYPE(ctypes.c_bool, number, pointer)(lambda command, _: command == SET_PIXEL_FORMAT),
        "video_refresh": ctypes.CFUNCTYPE(None)(lambda: None),
        "audio_sample_batch": ctypes.CFUNCTYPE(size, pointer, size)(lambda _, count: count),
        "input_poll": ctypes.CFUNCTYPE(None)(lambda: None),
        "input_state": ctypes.CFUNCTYPE(ctypes.c_int16, number, number, number, number)(
            lambda port, device, _, button: device == JOYPAD and bool(held >> 8 * port & BUTTON_OF_ID.get(button, 0))
        ),
    }
    for name, callback in callbacks.items():
        getattr(core, f"retro_set_{name}")(callback)
    core.retro_load_game.restype, core.retro_get_memory_data.restype = ctypes.c_bool, pointer
    core.retro_init()
    rams = None
    if core.retro_load_game(ctypes.byref(GameInfo(b"game.nes", rom, len(rom), None))):
        rams = []
        for held in inputs:  # noqa: B007
            core.retro_run()
            rams.append(ctypes.string_at(core.retro_get_memory_data(SYSTEM_RAM), RAM_SIZE))
        core.retro_unload_game()
    core.retro_deinit()
    return rams
