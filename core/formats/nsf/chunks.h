/* NSFe's chunks, and the fields that they share with the NSF header. */
#pragma once

#include "core/formats/nsf/nsf.h"

#define NSF_DAMAGED(error, ...) FAIL(error, ERROR_REFUSED, "damaged_nsf", "The NSF is damaged: " __VA_ARGS__)

/* Reads the chunks from that offset of the file on. */
bool nsf_read_chunks(Nsf *nsf, Span file, size_t at, Error *error);

/* The six bytes of the load, INIT and PLAY addresses, and the two of the region and the chips. */
void nsf_read_addresses(Nsf *nsf, const uint8_t *bytes);
void nsf_read_hardware(Nsf *nsf, const uint8_t *bytes);

/* Up to eight banks, for $8000 on. */
void nsf_read_banks(Nsf *nsf, Span banks);

/* The string with that index in a list of zero-terminated ones. The "<?>" that stands for "unknown" gives none. */
Span nsf_string(Span list, unsigned index);
