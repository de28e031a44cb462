/* Decodes text of unknown encoding, such as ROM titles and file names in archives. */
#pragma once

#include "core/formats/rom/rom.h"

/* Appends the text as one line of valid UTF-8. A byte that is not part of a UTF-8 character is read as Windows-1252,
 * and a control character becomes a space. */
void append_legible(Bytes *out, Span text);

/* Like append_legible, but falls back to code page 437, which zip files use for names that are not UTF-8. */
void append_legible_dos(Bytes *out, Span text);

/* The code point of a Windows-1252 byte. The five unassigned bytes give a space. */
unsigned windows_1252_character(uint8_t byte);

static inline bool is_title_padding(uint8_t byte) {
    return byte <= ' ' || byte == 0xFF;
}

/* The bytes of the title that trails the file, without its padding. Empty if there is none. */
Span rom_title(const Rom *rom);
