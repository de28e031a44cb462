#include "core/machine/boards/parts/eeprom.h"

#include "core/machine/boards/parts/banks.h"

enum { DEVICE_24C02 = 0xA0, READ_BIT = 1 };

static const struct {
    uint8_t address_mask, page_mask;
} MODELS[] = {[EEPROM_24C02] = {0xFF, 7}, [EEPROM_X24C01] = {0x7F, 3}};

/* Acts on a byte that has come in, and gives the next phase. */
static EepromPhase receive(Console *c, Eeprom *e, EepromModel model) {
    if (e->phase == EEPROM_ADDRESS) {
        e->address = e->shift;
    } else if (e->phase == EEPROM_WRITE) {
        prg_ram_store(c, e->address & MODELS[model].address_mask, e->shift);
        e->address = with_bits(e->address, MODELS[model].page_mask, 0, e->address + 1);
    } else if (model == EEPROM_X24C01) {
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
static void clock_falls(Console *c, Eeprom *e, EepromModel model) {
    if (e->clocks == 8) {
        bool receiving = e->phase != EEPROM_READ;
        if (receiving) e->phase = receive(c, e, model);
        e->pulls_low = receiving && e->phase != EEPROM_IDLE;
        return;
    }
    if (e->clocks == 9) {
        e->clocks = 0;
        if (e->phase == EEPROM_READ) e->shift = prg_ram_load(c, e->address++ & MODELS[model].address_mask, 0xFF);
    }
    e->pulls_low = e->phase == EEPROM_READ && !(e->shift & 0x80);
}

void eeprom_drive(Console *c, Eeprom *e, EepromModel model, bool clock, bool data) {
    if (clock && e->clock && data != e->data) {
        e->phase = data ? EEPROM_IDLE : EEPROM_SELECT; /* a stop or a start */
        e->clocks = 0;
        e->pulls_low = false;
    } else if (clock != e->clock && e->phase != EEPROM_IDLE) {
        if (clock)
            clock_rises(e, data);
        else
            clock_falls(c, e, model);
    }
    e->clock = clock;
    e->data = data;
}
