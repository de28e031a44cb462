/* Serial EEPROMs on a two-wire bus.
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

/* For a struct that has one as its member `name`. */
// NOLINTBEGIN(bugprone-macro-parentheses): `name` is a member
#define EEPROM_FIELDS(type, name)                                                                       \
    FIELD(#name ".phase", type, name.phase, EEPROM_READ), FIELD(#name ".clocks", type, name.clocks, 9), \
        FIELD(#name ".shift", type, name.shift, ANY), FIELD(#name ".address", type, name.address, ANY), \
        FIELD(#name ".clock", type, name.clock, 1), FIELD(#name ".data", type, name.data, 1),           \
        FIELD(#name ".pulls_low", type, name.pulls_low, 1)
// NOLINTEND(bugprone-macro-parentheses)

/* Which EEPROM it is, and the chip that holds its bytes, which must be present. */
typedef struct {
    EepromModel model;
    Chip chip;
} EepromKind;

void eeprom_drive(Console *c, Eeprom *eeprom, EepromKind kind, bool clock, bool data);

/* The data line, which the board and the chip can each pull low. */
static inline bool eeprom_data(const Eeprom *eeprom) {
    return eeprom->data && !eeprom->pulls_low;
}
