#include "core/machine/boards/parts/eeprom.h"

#include "core/machine/boards/parts/banks.h"

enum { DEVICE_24C02 = 0xA0, READ_BIT = 1 };

static const struct {
    uint8_t address_mask, page_mask;
} MODELS[] = {[EEPROM_24C02] = {0xFF, 7}, [EEPROM_X24C01] = {0x7F, 3}};

static uint8_t *cell(Console *c, EepromKind kind, uint8_t address) {
    return board_ram(c, kind.chip) + (address & MODELS[kind.model].address_mask) % board_chip(c, kind.chip).size;
}

/* Acts on a byte that has come in, and gives the next phase. */
static EepromPhase receive(Console *c, Eeprom *e, EepromKind kind) {
    if (e->phase == EEPROM_ADDRESS) {
        e->address = e->shift;
    } else if (e->phase == EEPROM_WRITE) {
        *cell(c, kind, e->address) = e->shift;
        e->address = with_bits(e->address, MODELS[kind.model].page_mask, 0, e->address + 1);
    } else if (kind.model == EEPROM_X24C01) {
        e->address = e->shift >> 1;
        if (e->shift & READ_BIT) return EEPROM_READ;
    } else {
        if ((e->shift & ~READ_BIT) != DEVICE_24C02) return EEPROM_IDLE;
        return e->shift & READ_BIT ? EEPROM_READ : EEPROM_ADDRESS;
    }
    return EEPROM_WRITE;
}

static void clock_rises(Eeprom *e, bool data) {
    if (e->clocks >= 9) return;
    if (++e->clocks <= 8)
        e->shift = e->shift << 1 | data;
    else if (e->phase == EEPROM_READ && data && !e->pulls_low)
        e->phase = EEPROM_IDLE; /* nobody acknowledged */
}

/* The chip changes its output only while the clock is low. */
static void clock_falls(Console *c, Eeprom *e, EepromKind kind) {
    if (e->clocks == 8) {
        bool receiving = e->phase != EEPROM_READ;
        if (receiving) e->phase = receive(c, e, kind);
        e->pulls_low = receiving && e->phase != EEPROM_IDLE;
        return;
    }
    if (e->clocks == 9) {
        e->clocks = 0;
        if (e->phase == EEPROM_READ) e->shift = *cell(c, kind, e->address++);
    }
    e->pulls_low = e->phase == EEPROM_READ && !(e->shift & 0x80);
}

void eeprom_drive(Console *c, Eeprom *e, EepromKind kind, bool clock, bool data) {
    if (clock && e->clock && data != e->data) {
        e->phase = data ? EEPROM_IDLE : EEPROM_SELECT; /* a stop or a start */
        e->clocks = 0;
        e->pulls_low = false;
    } else if (clock != e->clock && e->phase != EEPROM_IDLE) {
        if (clock)
            clock_rises(e, data);
        else
            clock_falls(c, e, kind);
    }
    e->clock = clock;
    e->data = data;
}
