/* The test game of game.s, and where it keeps its results. */
#pragma once

#include "core/formats/rom/fds.h"
#include "tests/rom/images.h"
#include "tests/support/machine.h"

enum { FDS_HEADER = 16 };
enum { FRAMES = 0x20, SPLITS = 0x22, RESULT = 0x30, JOBS = 0x31, SAVE = 0x300, LEVEL = 0x310, SECRET = 0x320 };
enum { WRITE_SAVE = BUTTON_A << 8, LOAD_LEVEL = BUTTON_B << 8, READ_SECRET = BUTTON_SELECT << 8 };

static inline Bytes game_file(void) {
    return read_file("%s/tests/disk/game.fds", BUILD_DIR);
}

/* Where that text first comes in the file. */
static inline size_t offset_of(const Bytes *file, const char *text) {
    const uint8_t *found = memmem(file->data, file->size, text, strlen(text));
    assert_non_null(found);
    return found - file->data;
}
