#include "core/machine/boards/parts/flash.h"

#include <string.h>

enum { SECTOR = 4096, FIRST_KEY_AT = 0x5555, SECOND_KEY_AT = 0x2AAA };
enum { ERASE_CHIP = 0x10, ERASE_SECTOR = 0x30, ERASE = 0x80, ID_ENTRY = 0x90, PROGRAM = 0xA0, ID_EXIT = 0xF0 };

static void erase_sector(Console *c, size_t offset) {
    memset(board_flash_sector(c, offset), 0xFF, SECTOR);
}

static void erase(Console *c, size_t offset, uint8_t value) {
    if (value == ERASE_SECTOR) erase_sector(c, offset);
    if (value != ERASE_CHIP || (offset & 0x7FFF) != FIRST_KEY_AT) return;
    for (size_t at = 0; at < board_header(c)->prg_rom; at += SECTOR) erase_sector(c, at);
}

void flash_write(Console *c, Flash *flash, size_t offset, uint8_t value) {
    Flash before = *flash;
    unsigned key_at = offset & 0x7FFF;
    *flash = (Flash){.identifying = before.identifying};

    if (before.command == FLASH_PROGRAM) {
        board_flash_sector(c, offset)[offset % SECTOR] &= value; /* only an erase turns a 0 into a 1 */
    } else if (value == ID_EXIT) {
        flash->identifying = false;
    } else if (before.unlocked < 2) {
        bool key = before.unlocked ? key_at == SECOND_KEY_AT && value == 0x55 : key_at == FIRST_KEY_AT && value == 0xAA;
        if (key) flash->unlocked = before.unlocked + 1, flash->command = before.command;
    } else if (before.command == FLASH_ERASE) {
        erase(c, offset, value);
    } else if (key_at == FIRST_KEY_AT) {
        flash->command = value == PROGRAM ? FLASH_PROGRAM : value == ERASE ? FLASH_ERASE : FLASH_READY;
        flash->identifying |= value == ID_ENTRY;
    }
}

uint8_t flash_id(const Console *c, uint16_t address) {
    enum { SST = 0xBF, SF010 = 0xB5, SF020 = 0xB6, SF040 = 0xB7 };
    size_t size = board_header(c)->prg_rom;
    return !(address & 1) ? SST : size > KIB(256) ? SF040 : size > KIB(128) ? SF020 : SF010;
}
