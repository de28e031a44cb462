/* The file formats other than iNES: what each has to provide, and which one a file is.
 *
 * A new format is a file that defines a RomContainer, a row in container.c, and a name in ROM_FORMATS. It is then
 * described, stored, found in archives and folders, and run.
 */
#pragma once

#include "core/formats/rom/warnings.h"
#include "core/machine/cart/cartridge.h"

struct RomContainer {
    const char *noun;       /* "a disk image" */
    const char *endings[3]; /* of its files' names, the usual one first; the list ends with NULL */
    const char *body_name;  /* what rom_parts calls `body` */

    bool (*has_signature)(Span file);

    /* Gets a Rom with only `file` and `container` set. Sets `header`, `head`, `body` and `extra`, which tile the file,
     * `prg` if the program is in one piece, and `title` (of at most ROM_TITLE_SIZE bytes) if there is one. */
    bool (*parse)(Rom *rom, Error *error);

    void (*warn)(const Rom *rom, RomWarnings *warnings);

    /* Optional: what cartridge_supported cannot tell from the header. `assemble` refuses the same files. */
    bool (*supported)(const Rom *rom, Error *error);

    /* Optional: the chips of a file that keeps them apart. */
    void (*chips)(const Rom *rom, RomChips *chips);

    /* Sets `prg` and `chr` of the parts, which have the header already. What it has to build goes in `storage`. */
    bool (*assemble)(const Rom *rom, Span fds_bios, CartridgeParts *parts, Bytes *storage, Error *error);
};

/* NULL for an iNES file, and for anything that is no ROM. */
const RomContainer *container_by_signature(Span file);
const RomContainer *container_by_name(const char *path);

/* These two include iNES. */
bool has_rom_signature(Span file);
bool has_rom_ending(const char *path);

/* ".nes", or the container's usual ending. */
const char *rom_ending(const Rom *rom);

/* The length of the name without a ROM's ending. */
size_t rom_stem_length(const char *name);
