#include "tests/support/tunes.h"

#include <string.h>

#include "tests/support/support.h"

static void append(Bytes *bytes, Span span) {
    bytes_append(bytes, span.data, span.size);
}

void append_writes(Bytes *code, const Write *writes, size_t count) {
    for (const Write *write = writes; write < writes + count; write++) {
        /* lda #value, and then: ldy #14, ldx #255, dex, bne, dey, bne, sec, sbc #1, bne; or sta address */
        append(code, CODE(0xA9, write->value));
        if (write->address == PAUSE) {
            append(code, CODE(0xA0, 14, 0xA2, 255, 0xCA, 0xD0, 0xFD, 0x88, 0xD0, 0xF8, 0x38, 0xE9, 1, 0xD0, 0xF1));
        } else {
            append(code, CODE(0x8D, write->address, write->address >> 8));
        }
    }
}

Bytes tune_cartridge(unsigned mapper, unsigned submapper, Span code) {
    enum { EXPONENT_FORM_8_KIB = 13 << 2 };
    uint8_t prg[KIB(8)] = {[0x1FFD] = 0xE0};
    assert_true(code.size < sizeof prg - 16);
    memcpy(prg, code.data, code.size);
    memcpy(prg + code.size, (uint8_t[]){0x4C, code.size, 0xE0 + (code.size >> 8)}, 3);
    Bytes file = {0};
    append(&file, CODE('N', 'E', 'S', 0x1A, EXPONENT_FORM_8_KIB, 0, mapper << 4, (mapper & 0xF0) | 8, submapper << 4,
                       0x0F, 7, 7, 0, 0, 0, 0));
    bytes_append(&file, prg, sizeof prg);
    return file;
}

Bytes tune_nsf(uint8_t chips, Span init, Span play) {
    uint8_t header[NSF_AT_PROGRAM] = {'N', 'E', 'S', 'M', 0x1A, 1, 3, 1, [NSF_AT_REGION] = 2, chips};
    write_le(header + NSF_AT_LOAD, 0x8000, 2);
    write_le(header + NSF_AT_INIT, 0x8000, 2);
    write_le(header + NSF_AT_PLAY, 0x8001 + init.size, 2);
    write_le(header + NSF_AT_NTSC_PERIOD, 16639, 2);
    write_le(header + NSF_AT_PAL_PERIOD, 19997, 2);
    Bytes file = {0};
    bytes_append(&file, header, sizeof header);
    append(&file, init);
    append(&file, CODE(0x60));
    append(&file, play);
    append(&file, CODE(0x60));
    return file;
}
