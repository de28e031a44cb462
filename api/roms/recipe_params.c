/* The table of a Recipe's options. */
#include "api/roms/recipe.h"

const char *const HEADER_CHOICES[] = {"original", "ines", "nes2", "database", "none", "database_ines", NULL};
static const char *const SOURCE_FORMATS[] = {"raw", "interleaved", "ffe", "pasofami", NULL};

static const char *const FIELD_HELP[ROM_FIELDS] = {
    [ROM_MAPPER] = "The board's iNES number.",
    [ROM_SUBMAPPER] = "NES 2.0's variant of the board.",
    [ROM_PRG_ROM] = "Bytes of program ROM.",
    [ROM_CHR_ROM] = "Bytes of graphics ROM; 0 on a board with CHR RAM.",
    [ROM_PRG_RAM] = "Bytes of volatile PRG RAM. 0, or a power of two from 128.",
    [ROM_PRG_NVRAM] = "Bytes of battery-backed PRG RAM or EEPROM. 0, or a power of two from 128.",
    [ROM_CHR_RAM] = "Bytes of volatile CHR RAM. 0, or a power of two from 128.",
    [ROM_CHR_NVRAM] = "Bytes of battery-backed CHR RAM. 0, or a power of two from 128.",
    [ROM_MIRRORING] = "horizontal, vertical, single, four_screen, or mapper if the program chooses.",
    [ROM_ALTERNATIVE_NAMETABLES] = "Bit 3 of byte 6, as it stands. With bit 0, it gives the mirroring.",
    [ROM_BATTERY] =
        "The cartridge keeps its saves: in RAM, an EEPROM or flash. On a command line, --battery=false turns it off.",
    [ROM_TRAINER] = "512 bytes before the PRG ROM load at $7000.",
    [ROM_CONSOLE] = "The machine that it runs on: nes, vs_system, playchoice_10 or extended.",
    [ROM_REGION] = "The timing that it needs: ntsc, pal, multi or dendy.",
    [ROM_VS_PPU] = "The Vs. System's PPU: 0 2C03, 2-5 2C04-0001 to -0004, 8-11 2C05-01 to -04.",
    [ROM_VS_HARDWARE] = "The Vs. System's cabinet: 0 UniSystem, 1-4 the same with protection, 5-6 DualSystem.",
    [ROM_EXTENDED_CONSOLE] = "The extended console type, by its NES 2.0 number.",
    [ROM_MISC_ROMS] = "How many further ROM chips follow the CHR.",
    [ROM_EXPANSION_DEVICE] = "The default input device, by its NES 2.0 number.",
    [ROM_BUS_CONFLICTS] = "The board has bus conflicts: bit 5 of iNES's unofficial byte 10.",
};

/* Reads the header's field whose number is in the row's `tag`. */
static bool param_change(const Param *param, const ParamValue *value, Error *error) {
    const RomFieldInfo *info = &ROM_FIELD_INFO[param->tag];
    int64_t number = 0;
    int word = 0;
    bool flag = false;
    Param row = info->kind == ROM_VALUE_FLAG   ? (Param){PARAM_BOOL(info->name, &flag)}
                : info->kind == ROM_VALUE_WORD ? (Param){PARAM_CHOICE(info->name, &word, info->words)}
                                               : (Param){PARAM_INT(info->name, &number, 0, info->max)};
    if (!param_read(&row, value, error)) return false;
    rom_changes_set(param->out, param->tag, number + word + flag);
    return true;
}

void recipe_params(Recipe *recipe, const Param *own, Param params[RECIPE_MAX_PARAMS]) {
    static const char *const PLACEHOLDERS[] = {
        [ROM_VALUE_NUMBER] = "N", [ROM_VALUE_SIZE] = "BYTES", [ROM_VALUE_FLAG] = NULL, [ROM_VALUE_WORD] = "WORD"};
    static ParamReader *const READERS[] = {[ROM_VALUE_NUMBER] = param_int,
                                           [ROM_VALUE_SIZE] = param_int,
                                           [ROM_VALUE_FLAG] = param_bool,
                                           [ROM_VALUE_WORD] = param_choice};
    while (own->name) *params++ = *own++;
    *params++ = (Param){PARAM_CHOICE("header", &recipe->header, HEADER_CHOICES), .placeholder = "KIND",
                        .help = "original, ines, nes2, database, database_ines, or none for PRG and CHR alone."};
    *params++ = (Param){PARAM_TRIM(recipe)};
    *params++ = (Param){PARAM_LOSSY(recipe)};
    *params++ = (Param){PARAM_TEXT("entry", &recipe->entry), .placeholder = "NAME",
                        .help = "Which file of an archive to take: its path, or its last component."};
    *params++ = (Param){PARAM_CHOICE("format", &recipe->format, SOURCE_FORMATS), .placeholder = "FORMAT",
                        .help = "Bring in a headerless image: raw, interleaved, ffe or pasofami. Without it, the "
                                "header's fields correct the file's own."};
    *params++ =
        (Param){PARAM_BOOL("interleaved", &recipe->interleaved), .help = "Even bytes are PRG and odd ones CHR."};
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        const RomFieldInfo *info = &ROM_FIELD_INFO[field];
        bool is_ram = field == ROM_PRG_RAM || field == ROM_PRG_NVRAM || field == ROM_CHR_RAM || field == ROM_CHR_NVRAM;
        *params++ = (Param){PARAM(info->name, param_change, RomChanges, &recipe->changes),
                            .tag = field,
                            .like = READERS[info->kind],
                            .max = info->max,
                            .named = is_ram ? "RamSize" : NULL,
                            .choices = info->words,
                            .placeholder = PLACEHOLDERS[info->kind],
                            .help = FIELD_HELP[field]};
    }
    *params = (Param){0};
}
