/* Serial EEPROMs on a two-wire bus. Their bytes are the cartridge's PRG RAM.
 *
 * After a start condition the 24C02 takes a device byte and then, for a write, an address. Xicor's X24C01 has no
 * device byte: it takes seven address bits and the read bit. Both send and take the high bit first. */
#pragma once

#include "core/machine/boards/board.h"

typedef enum { EEPROM_24C02, EEPROM_X24C01 } EepromModel;
typedef enum { EEPROM_IDLE, EEPROM_SELECT, EEPROM_ADDRESS, EEPROM_WRITE, EEPROM_READ } EepromPhase;

typedef struct {
    uint8_t phase;  /* an EepromPhase */
    uint8_t clocks; /* rises of the clock in this byte, of which the ninth is for the acknowledgement */
    uint8_t shift, address;
    bool clock, data; /* the lines as the board drives them */
    bool pulls_low;   /* the chip's own hold on the data line */
} Eeprom;

/* For a struct that has one as its member `eeprom`. */
#define EEPROM_FIELDS(type)                                                                                 \
    FIELD("eeprom.phase", type, eeprom.phase, EEPROM_READ), FIELD("eeprom.clocks", type, eeprom.clocks, 9), \
        FIELD("eeprom.shift", type, eeprom.shift, ANY), FIELD("eeprom.address", type, eeprom.address, ANY), \
        FIELD("eeprom.clock", type, eeprom.clock, 1), FIELD("eeprom.data", type, eeprom.data, 1),           \
        FIELD("eeprom.pulls_low", type, eeprom.pulls_low, 1)

void eeprom_drive(Console *c, Eeprom *eeprom, EepromModel model, bool clock, bool data);
