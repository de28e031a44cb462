/* An NSF as one of the kinds of ROM file. */
#include "core/formats/nsf/nsf.h"

/* Mapper 31 is the cartridge that has the NSF's bank switching. */
enum { NSF_MAPPER = 31 };

static bool parse(Rom *rom, Error *error) {
    Nsf nsf;
    if (!nsf_parse(&nsf, rom->file, error)) return false;
    rom->head = (Span){rom->file.data, nsf.version ? NSF_HEADER_SIZE : 0};
    rom->body = (Span){rom->file.data + rom->head.size, rom->file.size - rom->head.size};
    rom->prg = nsf.program;
    rom->title = (Span){nsf.title.data, nsf.title.size < ROM_TITLE_SIZE ? nsf.title.size : ROM_TITLE_SIZE};
    rom->header = (RomHeader){
        .format = FORMAT_NSF,
        .mapper = NSF_MAPPER,
        .prg_rom = nsf.program.size,
        .prg_ram = nsf_has_chip(&nsf.settings, NSF_FDS) ? NSF_FDS_RAM_SIZE : KIB(8),
        .region = nsf_console_region(nsf.region),
        .stated = ROM_BIT(ROM_PRG_ROM) | ROM_BIT(ROM_REGION),
    };
    return true;
}

Nsf nsf_of(const Rom *rom) {
    Nsf nsf;
    nsf_parse(&nsf, rom->file, NULL);
    return nsf;
}

static void warn(const Rom *rom, RomWarnings *warnings) {
    Nsf nsf = nsf_of(rom);
    if (nsf.lacks_first_track)
        rom_warn(warnings, "contradictory_header", "The starting track is not one of its %u, so the first is used.",
                 nsf.tracks);
    if (nsf.lacks_period) rom_warn(warnings, "assumed_values", "The play period is 0, so PLAY is called once a frame.");
    if (nsf_unreachable(&nsf))
        rom_warn(warnings, "trailing_data", "The program's last %zu bytes lie past %s, and are ignored.",
                 nsf_unreachable(&nsf), nsf.settings.banked ? "bank 255" : "$FFFF");
    if (nsf.sets_apu_level)
        rom_warn(warnings, "unemulated_mix",
                 "The mixe chunk sets the level of the console's own channels. famid changes only the sound chips'.");
}

static bool supported(const Rom *rom, Error *error) {
    Nsf nsf = nsf_of(rom);
    if (nsf.needs_vt02 || nsf.needs_ym2413)
        return FAIL(error, ERROR_REFUSED, "unsupported_nsf", "This NSF needs the %s's sound, which famid lacks.",
                    nsf.needs_vt02 ? "VT02" : "YM2413");
    return !nsf.unknown_chunk[0] ||
           FAIL(error, ERROR_REFUSED, "unsupported_nsf",
                "This NSF cannot be played without its %s chunk, which famid does not know.", nsf.unknown_chunk);
}

static bool assemble(const Rom *rom, Span fds_bios, CartridgeParts *parts, Bytes *storage, Error *error) {
    (void)fds_bios;
    if (!supported(rom, error)) return false;
    Nsf nsf = nsf_of(rom);
    nsf_append_prg(&nsf, storage);
    parts->prg = bytes_span(storage);
    parts->header.prg_rom = storage->size;
    return !storage->failed || error_no_memory(error);
}

const RomContainer NSF_CONTAINER = {
    .noun = "an NSF music file",
    .endings = {".nsf", ".nsfe"},
    .body_name = "music",
    .has_signature = nsf_has_magic,
    .parse = parse,
    .warn = warn,
    .supported = supported,
    .assemble = assemble,
};
