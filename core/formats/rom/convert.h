/* Makes a valid .nes file from one with a wrong header, or from a headerless image in a format of the 1990s. */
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

/* Appends the new file to `out`. It gets an iNES header if that can hold every value and the original was not NES 2.0,
 * and otherwise a NES 2.0 header. For a headerless image, `assumed` is set to the fields that had to be guessed,
 * because neither `changes` nor the size determined them. */
bool rom_convert(const RomImage *image, const RomChanges *changes, Bytes *out, RomFieldSet *assumed, Error *error);
