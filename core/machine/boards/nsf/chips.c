/* The sound chips as an NSF sees them. Each register is at its lowest address alone, so that no two chips overlap. */
#include "core/machine/boards/nsf/internal.h"
#include "core/machine/sound/sound.h"

enum { NAMCO163_DATA = 0x4800, NAMCO163_ADDRESS = 0xF800, PRODUCT_AT = 0x5205 };

static bool has(const Console *c, NsfChip chip) {
    return nsf_has_chip(nsf_settings(c), chip);
}

/* The disk system's sound is left as its BIOS leaves it. */
void nsf_chips_start(Console *c) {
    static const uint16_t WRITES[][2] = {{0x4023, 0x83}, {0x4080, 0x80}, {0x4083, 0x80},
                                         {0x4084, 0x80}, {0x4087, 0x80}, {0x408A, 0xE8}};
    NsfPlayer *p = BOARD_STATE(NsfPlayer, c);
    for (size_t i = 0; i < COUNT_OF(WRITES); i++) fds_sound_write(c, &p->fds, WRITES[i][0], WRITES[i][1]);
    vrc7_sound_reset(c, &p->vrc7);
}

bool nsf_chips_write(Console *c, uint16_t address, uint8_t value) {
    NsfPlayer *p = BOARD_STATE(NsfPlayer, c);
    if (has(c, NSF_VRC6) && vrc6_sound_has(address)) {
        vrc6_sound_write(c, &p->vrc6, address, value);
    } else if (has(c, NSF_VRC7) && (address == 0x9010 || address == 0x9030)) {
        vrc7_sound_write(c, &p->vrc7, address, value);
    } else if (has(c, NSF_FDS) && address < NAMCO163_DATA) {
        fds_sound_write(c, &p->fds, address, value);
    } else if (has(c, NSF_MMC5) && mmc5_sound_has(address)) {
        mmc5_sound_write(c, &p->mmc5, address, value);
    } else if (has(c, NSF_MMC5) && (address == PRODUCT_AT || address == PRODUCT_AT + 1)) {
        p->factors[address - PRODUCT_AT] = value;
    } else if (has(c, NSF_NAMCO163) && address == NAMCO163_DATA) {
        namco163_sound_write(c, &p->namco163, player_memory(c, NAMCO163_RAM_AT), value);
    } else if (has(c, NSF_NAMCO163) && address == NAMCO163_ADDRESS) {
        p->namco163.port = value;
    } else if (has(c, NSF_SUNSOFT5B) && (address == 0xC000 || address == 0xE000)) {
        sunsoft5b_sound_write(c, &p->sunsoft5b, address, value);
    } else {
        return false;
    }
    return true;
}

uint8_t nsf_chips_peek(const Console *c, uint16_t address, uint8_t bus) {
    const NsfPlayer *p = BOARD_STATE(const NsfPlayer, c);
    if (has(c, NSF_NAMCO163) && address == NAMCO163_DATA)
        return namco163_sound_peek(&p->namco163, board_chip(c, CHIP_EXTRA).data + NAMCO163_RAM_AT - DRIVER_AT);
    if (has(c, NSF_MMC5) && mmc5_sound_has(address)) return mmc5_sound_peek(&p->mmc5, address, bus);
    if (has(c, NSF_MMC5) && (address == PRODUCT_AT || address == PRODUCT_AT + 1))
        return p->factors[0] * p->factors[1] >> 8 * (address - PRODUCT_AT);
    return has(c, NSF_FDS) ? fds_sound_peek(&p->fds, address, bus) : bus;
}

uint8_t nsf_chips_read(Console *c, uint16_t address, uint8_t bus) {
    NsfPlayer *p = BOARD_STATE(NsfPlayer, c);
    if (has(c, NSF_NAMCO163) && address == NAMCO163_DATA)
        return namco163_sound_read(c, &p->namco163, player_memory(c, NAMCO163_RAM_AT));
    if (has(c, NSF_MMC5) && mmc5_sound_has(address)) return mmc5_sound_read(c, &p->mmc5, address, bus);
    if (has(c, NSF_FDS) && address < NAMCO163_DATA) return fds_sound_read(c, &p->fds, address, bus);
    return nsf_chips_peek(c, address, bus);
}

void nsf_chips_run(Console *c, Sound *sound, uint32_t cycles) {
    NsfPlayer *p = BOARD_STATE(NsfPlayer, c);
    const NsfSettings *settings = nsf_settings(c);
    for (NsfChip chip = 0; chip < NSF_CHIPS; chip++) {
        if (!nsf_has_chip(settings, chip)) continue;
        if (sound) sound_set_gain(sound, settings->gains[chip]);
        switch (chip) {
        case NSF_VRC6: vrc6_sound_run(&p->vrc6, sound, cycles); break;
        case NSF_VRC7: vrc7_sound_run(&p->vrc7, settings->patches, sound, cycles); break;
        case NSF_FDS: fds_sound_run(&p->fds, sound, cycles); break;
        case NSF_MMC5: mmc5_sound_run(&p->mmc5, sound, cycles); break;
        case NSF_NAMCO163: namco163_sound_run(&p->namco163, player_memory(c, NAMCO163_RAM_AT), sound, cycles); break;
        default: sunsoft5b_sound_run(&p->sunsoft5b, sound, cycles);
        }
    }
}
