/* Making a sound .nes file from one with a wrong header, or from an image of the 1990s that has none. */
#pragma once

#include "core/formats/rom/fields.h"

typedef enum {
    IMAGE_NES,      /* has a header, to be corrected */
    IMAGE_RAW,      /* PRG then CHR */
    IMAGE_FFE,      /* the same after a copier's 512-byte header */
    IMAGE_PASOFAMI, /* PRG and CHR in files of their own */
} ImageFormat;

typedef struct {
    ImageFormat format;
    Span data;        /* for PasoFami, the PRG file */
    Span chr;         /* PasoFami only; empty for CHR RAM */
    bool interleaved; /* even bytes are PRG and odd bytes CHR */
} RomImage;

/* Appends the new file: iNES where that says it all, and NES 2.0 where it does not or the header was that already.
 * `assumed` gets the values that a headerless image needs and that neither `changes` nor its size settled. */
bool rom_convert(const RomImage *image, const RomChanges *changes, Bytes *out, RomFieldSet *assumed, Error *error);
