/* The table of a Recipe's options. */
#include "api/roms/recipe.h"

const char *const HEADER_CHOICES[] = {"original", "ines", "nes2", "database", "none", NULL};
static const char *const SOURCE_FORMATS[] = {"raw", "interleaved", "ffe", "pasofami", NULL};

static const char *const FIELD_HELP[ROM_FIELDS] = {
    [ROM_MAPPER] = "The mapper's number.",
    [ROM_SUBMAPPER] = "The submapper's number.",
    [ROM_PRG_ROM] = "Size of the PRG ROM.",
    [ROM_CHR_ROM] = "Size of the CHR ROM; 0 for a game with CHR RAM.",
    [ROM_PRG_RAM] = "Size of the volatile PRG RAM.",
    [ROM_PRG_NVRAM] = "Size of the battery-backed PRG RAM or EEPROM.",
    [ROM_CHR_RAM] = "Size of the volatile CHR RAM.",
    [ROM_CHR_NVRAM] = "Size of the battery-backed CHR RAM.",
    [ROM_MIRRORING] = "horizontal, vertical, single, four_screen or mapper.",
    [ROM_ALTERNATIVE_NAMETABLES] = "Bit 3 of byte 6, which --mirroring sets as needed.",
    [ROM_BATTERY] = "The cartridge keeps its saves. A switch is turned off as --battery=false.",
    [ROM_TRAINER] = "512 bytes of trainer come before the PRG ROM.",
    [ROM_CONSOLE] = "nes, vs_system, playchoice_10 or extended.",
    [ROM_REGION] = "ntsc, pal, multi or dendy.",
    [ROM_VS_PPU] = "The Vs. System's PPU, by its NES 2.0 number.",
    [ROM_VS_HARDWARE] = "The Vs. System's cabinet, by its NES 2.0 number.",
    [ROM_EXTENDED_CONSOLE] = "The extended console type, by its NES 2.0 number.",
    [ROM_MISC_ROMS] = "How many further ROM chips follow the CHR.",
    [ROM_EXPANSION_DEVICE] = "The input device, by its NES 2.0 number.",
    [ROM_BUS_CONFLICTS] = "The board has bus conflicts.",
};

/* Reads the header's field whose number is in the row's `min`. */
static bool param_change(const Param *param, const ParamValue *value, Error *error) {
    const RomFieldInfo *info = &ROM_FIELD_INFO[param->min];
    int64_t number = 0;
    int word = 0;
    bool flag = false;
    Param row = info->kind == ROM_VALUE_FLAG   ? (Param){PARAM_BOOL(info->name, &flag)}
                : info->kind == ROM_VALUE_WORD ? (Param){PARAM_CHOICE(info->name, &word, info->words)}
                                               : (Param){PARAM_INT(info->name, &number, 0, info->max)};
    if (!param_read(&row, value, error)) return false;
    rom_changes_set(param->out, param->min, number + word + flag);
    return true;
}

void recipe_params(Recipe *recipe, const Param *own, Param params[RECIPE_MAX_PARAMS]) {
    static const char *const PLACEHOLDERS[] = {
        [ROM_VALUE_NUMBER] = "N", [ROM_VALUE_SIZE] = "BYTES", [ROM_VALUE_FLAG] = NULL, [ROM_VALUE_WORD] = "WORD"};
    while (own->name) *params++ = *own++;
    *params++ = (Param){PARAM_CHOICE("header", &recipe->header, HEADER_CHOICES), .placeholder = "KIND",
                        .help = "original, ines, nes2, database, or none for PRG and CHR alone."};
    *params++ = (Param){PARAM_BOOL("lossy", &recipe->lossy), .help = "Write iNES even if it cannot say everything."};
    *params++ = (Param){PARAM_TEXT("entry", &recipe->entry), .placeholder = "NAME",
                        .help = "Which file to take from an archive."};
    *params++ = (Param){PARAM_CHOICE("format", &recipe->format, SOURCE_FORMATS), .placeholder = "FORMAT",
                        .help = "Bring in a headerless image: raw, interleaved, ffe or pasofami."};
    *params++ =
        (Param){PARAM_BOOL("interleaved", &recipe->interleaved), .help = "Even bytes are PRG and odd ones CHR."};
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        const RomFieldInfo *info = &ROM_FIELD_INFO[field];
        *params++ = (Param){PARAM(info->name, param_change, RomChanges, &recipe->changes), .min = field,
                            .choices = info->words, .placeholder = PLACEHOLDERS[info->kind], .help = FIELD_HELP[field]};
    }
    *params = (Param){0};
}
