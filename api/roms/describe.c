#include "api/roms/describe.h"

#include "core/boards/catalogue.h"

void rom_describe(Json *json, const Rom *rom) {
    const RomHeader *header = &rom->header;
    json_uint(json, "size", rom->file.size);
    json_uint(json, "mapper", header->mapper);
    json_uint(json, "submapper", header->submapper);
    json_text(json, "board", catalogue_board_name(header));
    json_uint(json, "prg_rom", header->prg_rom);
    json_uint(json, "chr_rom", header->chr_rom);
}
