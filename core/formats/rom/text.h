/* Text from files that do not say how it is encoded. */
#pragma once

#include "core/formats/rom/rom.h"

/* Appends it as valid UTF-8 on one line. A byte that is no part of a UTF-8 character is read as Windows-1252,
 * and a control character becomes a space. */
void append_legible(Bytes *out, Span text);

/* The same with code page 437, which a name in a zip has unless it is UTF-8. */
void append_legible_dos(Bytes *out, Span text);

/* The Unicode number of a byte; a space for the five that have none. */
unsigned windows_1252_character(uint8_t byte);

static inline bool is_title_padding(uint8_t byte) {
    return byte <= ' ' || byte == 0xFF;
}

/* The bytes of the title that trails the file, without its padding. Empty if there is none. */
Span rom_title(const Rom *rom);
