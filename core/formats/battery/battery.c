#include "core/formats/battery/battery.h"

#include <stdlib.h>
#include <string.h>

#include "core/formats/rom/fds_track.h"
#include "core/formats/rom/identify.h"
#include "core/machine/boards/nintendo/fds.h"
#include "core/machine/console/invalidate.h"

enum { KEPT_CHIPS = 3, WINDOW_SIZE = 8192, LARGEST_PADDED = 4 << 20 };

/* The RAM that outlasts the power, in the file's order. */
typedef struct {
    ChipMemory chips[KEPT_CHIPS];
    size_t size;
} KeptRam;

static KeptRam kept_ram(const Console *c) {
    const Slot *slot = &c->slot;
    bool extra = slot->board->saves == SAVES_NVRAM_AND_EXTRA && (slot->header->battery || slot->board->extra_lasts);
    KeptRam kept = {.chips = {{.data = slot->chips[CHIP_PRG_RAM].data, .size = slot->header->prg_nvram},
                              {.data = slot->chips[CHIP_EXTRA].data, .size = extra ? slot->board->extra_ram : 0},
                              {.data = slot->chips[CHIP_CHR_RAM].data, .size = slot->header->chr_nvram}}};
    for (unsigned i = 0; i < KEPT_CHIPS; i++) kept.size += kept.chips[i].size;
    return kept;
}

static bool saves_in_flash(const Console *c) {
    Saves saves = c->slot.board->saves;
    return saves == SAVES_FLASH || (saves == SAVES_FLASH_IF_BATTERY && c->slot.header->battery);
}

static bool refuse_no_battery(Error *error) {
    return FAIL(error, ERROR_CONFLICT, "no_battery",
                "By its header, this game has no battery RAM, EEPROM or flash, so it keeps no saves.");
}

/* PRG ROM with this console's changes, from the start of a sector. */
static void append_prg(const Console *c, size_t offset, size_t size, Bytes *out) {
    for (size_t at = 0; at < size; at += FLASH_SECTOR)
        bytes_append(out, board_prg_at(c, offset + at), size - at < FLASH_SECTOR ? size - at : FLASH_SECTOR);
}

/* Only the sectors that differ from the cartridge's become the console's own. */
static void replace_prg(Console *c, size_t offset, Span data) {
    const uint8_t *original = c->slot.chips[CHIP_PRG_ROM].data;
    board_flash_discard(c);
    for (size_t at = 0; at < data.size; at += FLASH_SECTOR) {
        size_t size = data.size - at < FLASH_SECTOR ? data.size - at : FLASH_SECTOR;
        if (memcmp(original + offset + at, data.data + at, size) != 0)
            memcpy(board_flash_sector(c, offset + at), data.data + at, size);
    }
}

static bool save_disk(const Console *c, Bytes *out, Error *error) {
    const RomHeader *header = c->slot.header;
    for (unsigned side = 0; side < header->disk_sides; side++) {
        Bytes track = {0};
        append_prg(c, fds_track_offset(header, side), fds_track_size(header), &track);
        uint8_t *to = track.failed ? NULL : bytes_extend(out, FDS_SIDE_SIZE);
        bool fits = to && track_to_side(bytes_span(&track), to);
        bytes_free(&track);
        if (!to) return error_no_memory(error);
        if (!fits) {
            return FAIL(error, ERROR_CONFLICT, "side_too_full",
                        "The game has written more to side %s than the %d bytes that an .fds image can hold. A state "
                        "file keeps all of it.",
                        fds_side_name(side).text, FDS_SIDE_SIZE);
        }
    }
    return true;
}

bool battery_save(const Console *c, Bytes *out, Error *error) {
    if (c->slot.header->disk_sides) return save_disk(c, out, error);
    if (saves_in_flash(c)) {
        append_prg(c, 0, c->slot.header->prg_rom, out);
    } else {
        KeptRam kept = kept_ram(c);
        if (!kept.size) return refuse_no_battery(error);
        for (unsigned i = 0; i < KEPT_CHIPS; i++) bytes_append(out, kept.chips[i].data, kept.chips[i].size);
    }
    return !out->failed || error_no_memory(error);
}

static bool refuse_size(Span file, const char *memory, size_t size, Error *error) {
    const char *foreign = has_rom_signature(file) ? "a ROM or a disk image" : identify_foreign(file);
    return FAIL(error, ERROR_REFUSED, "bad_save", "This game's %s has %zu bytes, but the file has %zu%s%s.", memory,
                size, file.size, foreign ? " and appears to be " : "", foreign ? foreign : "");
}

static bool is_blank(const uint8_t *data, size_t size) {
    return !size || memcmp(data, data + 1, size - 1) == 0;
}

/* Flash carts write out all of their RAM, which is a whole number of KiB, and only the start of it is the game's. */
static bool drop_padding(Span *file, const char *memory, size_t size, RomWarnings *warnings, Error *error) {
    if (file->size < size) return refuse_size(*file, memory, size, error);
    size_t rest = file->size - size;
    bool mirrored = memcmp(file->data, file->data + size, rest) == 0;
    if (!mirrored && !is_blank(file->data + size, rest)) {
        if (file->size % KIB(1) || file->size > LARGEST_PADDED) return refuse_size(*file, memory, size, error);
        rom_warn(warnings, "trailing_data",
                 "This game's %s has %zu bytes. The %zu bytes after them are not padding, and were left out.", memory,
                 size, rest);
    }
    file->size = size;
    return true;
}

/* Some emulators save all of $6000-$7FFF for a game with less RAM. The MMC6's then begins at $7000 and the X1-005's at
 * $7F00, and the Namco 163's comes after it. */
static Span skip_unused_window(Span file, size_t size) {
    static const size_t STARTS[] = {0x1000, 0x1F00, WINDOW_SIZE};
    for (size_t i = 0; size < WINDOW_SIZE && file.size >= WINDOW_SIZE && i < COUNT_OF(STARTS); i++) {
        size_t start = STARTS[i];
        if (start + size <= file.size && is_blank(file.data, start) && !is_blank(file.data + start, size))
            return (Span){file.data + start, size};
    }
    return file;
}

static bool load_ram(Console *c, Span file, RomWarnings *warnings, Error *error) {
    KeptRam kept = kept_ram(c);
    if (!kept.size) return refuse_no_battery(error);
    /* An iNES header gets its board's largest RAM, and so a right save may be shorter. */
    if (file.size && file.size < kept.size && file.size % WINDOW_SIZE == 0) {
        rom_warn(warnings, "missing_data", "The file fills %zu of this game's %zu bytes. The rest was cleared.",
                 file.size, kept.size);
    } else {
        file = skip_unused_window(file, kept.size);
        if (!drop_padding(&file, "battery memory", kept.size, warnings, error)) return false;
    }
    for (unsigned i = 0; i < KEPT_CHIPS; i++) {
        const ChipMemory *chip = &kept.chips[i];
        size_t size = file.size < chip->size ? file.size : chip->size;
        memcpy(chip->data, file.data, size);
        memset(chip->data + size, 0, chip->size - size);
        file = (Span){file.data + size, file.size - size};
    }
    return true;
}

/* Some emulators and flashing tools keep the whole ROM file, with its header. */
static bool load_flash(Console *c, Span file, RomWarnings *warnings, Error *error) {
    size_t size = c->slot.header->prg_rom;
    Rom rom;
    if (file.size != size && rom_parse(&rom, file, NULL) && rom.prg.size == size) file = rom.prg;
    if (!drop_padding(&file, "flash memory", size, warnings, error)) return false;
    replace_prg(c, 0, file);
    return true;
}

/* `scratch` has room for a side. */
static bool check_disk(const Console *c, const Rom *disk, uint8_t *scratch, Error *error) {
    const RomHeader *header = c->slot.header;
    if (disk->header.disk_sides != header->disk_sides) {
        return FAIL(error, ERROR_CONFLICT, "wrong_rom", "The save has %u disk sides, and this game has %u.",
                    disk->header.disk_sides, header->disk_sides);
    }
    Span track = {c->slot.chips[CHIP_PRG_ROM].data + fds_track_offset(header, 0), fds_track_size(header)};
    DiskLabel ours, theirs;
    track_to_side(track, scratch);
    if (fds_read_label((Span){scratch, FDS_SIDE_SIZE}, &ours) && fds_read_label(fds_side(disk, 0), &theirs) &&
        memcmp(ours.game.data, theirs.game.data, ours.game.size) != 0) {
        return FAIL(error, ERROR_CONFLICT, "wrong_rom", "By its label, the save is a disk of another game.");
    }
    for (unsigned side = 0; side < header->disk_sides; side++) {
        if (track_length(fds_side(disk, side)) <= track.size) continue;
        return FAIL(error, ERROR_REFUSED, "bad_save",
                    "Side %s of the save has more files than fit on this game's disk.", fds_side_name(side).text);
    }
    return true;
}

static bool load_disk(Console *c, Span file, RomWarnings *warnings, Error *error) {
    const RomHeader *header = c->slot.header;
    if (!FDS_CONTAINER.has_signature(file)) {
        const char *foreign = identify_foreign(file);
        return FAIL(error, ERROR_REFUSED, "bad_save", "A disk game's save is an .fds image, and this %s%s.",
                    foreign ? "appears to be " : "is not one", foreign ? foreign : "");
    }
    Rom disk;
    Error cause;
    if (!rom_parse(&disk, file, &cause)) return FAIL(error, ERROR_REFUSED, "bad_save", "%s", cause.detail);
    size_t size = fds_track_size(header);
    uint8_t *tracks = malloc(header->disk_sides * size);
    if (!tracks) return error_no_memory(error);
    if (!check_disk(c, &disk, tracks, error)) {
        free(tracks);
        return false;
    }
    for (unsigned side = 0; side < header->disk_sides; side++)
        track_from_side(fds_side(&disk, side), tracks + side * size, size);
    replace_prg(c, fds_track_offset(header, 0), (Span){tracks, header->disk_sides * size});
    free(tracks);
    if (is_blank(disk.extra.data, disk.extra.size)) disk.extra.size = 0;
    FDS_CONTAINER.warn(&disk, warnings);
    return true;
}

bool battery_load(Console *c, Span file, RomWarnings *warnings, Error *error) {
    bool (*load)(Console *, Span, RomWarnings *, Error *) = c->slot.header->disk_sides ? load_disk
                                                            : saves_in_flash(c)        ? load_flash
                                                                                       : load_ram;
    if (!load(c, file, warnings, error)) return false;
    console_rebuild(c);
    return true;
}
