#include "core/formats/rom/fields.h"

#include <stdio.h>
#include <string.h>

#include "core/formats/rom/header.h"
#include "core/formats/rom/names.h"
#include "core/machine/boards/catalogue.h"

const char *const ROM_FORMATS[] = {"archaic_ines", "ines_0.7", "ines", "nes2", "unif", "fds", "nsf", NULL};
const char *const ROM_LAYOUTS[] = {"horizontal", "vertical", "single", "four_screen", "mapper", NULL};
const char *const ROM_SYSTEMS[] = {"nes", "vs_system", "playchoice_10", "extended", NULL};
const char *const ROM_REGIONS[] = {"ntsc", "pal", "multi", "dendy", NULL};

#define MAX_ROM ((size_t)1 << 30)
#define MAX_RAM ((size_t)64 << 15)

const RomFieldInfo ROM_FIELD_INFO[ROM_FIELDS] = {
    [ROM_MAPPER] = {"mapper", ROM_VALUE_NUMBER, 4095, NULL},
    [ROM_SUBMAPPER] = {"submapper", ROM_VALUE_NUMBER, 15, NULL},
    [ROM_PRG_ROM] = {"prg_rom", ROM_VALUE_SIZE, MAX_ROM, NULL},
    [ROM_CHR_ROM] = {"chr_rom", ROM_VALUE_SIZE, MAX_ROM, NULL},
    [ROM_PRG_RAM] = {"prg_ram", ROM_VALUE_SIZE, MAX_RAM, NULL},
    [ROM_PRG_NVRAM] = {"prg_nvram", ROM_VALUE_SIZE, MAX_RAM, NULL},
    [ROM_CHR_RAM] = {"chr_ram", ROM_VALUE_SIZE, MAX_RAM, NULL},
    [ROM_CHR_NVRAM] = {"chr_nvram", ROM_VALUE_SIZE, MAX_RAM, NULL},
    [ROM_MIRRORING] = {"mirroring", ROM_VALUE_WORD, LAYOUT_MAPPER, ROM_LAYOUTS},
    [ROM_ALTERNATIVE_NAMETABLES] = {"alternative_nametables", ROM_VALUE_FLAG, 1, NULL},
    [ROM_BATTERY] = {"battery", ROM_VALUE_FLAG, 1, NULL},
    [ROM_TRAINER] = {"trainer", ROM_VALUE_FLAG, 1, NULL},
    [ROM_CONSOLE] = {"console", ROM_VALUE_WORD, SYSTEM_EXTENDED, ROM_SYSTEMS},
    [ROM_REGION] = {"region", ROM_VALUE_WORD, REGION_DENDY, ROM_REGIONS},
    [ROM_VS_PPU] = {"vs_ppu", ROM_VALUE_NUMBER, 15, NULL},
    [ROM_VS_HARDWARE] = {"vs_hardware", ROM_VALUE_NUMBER, 15, NULL},
    [ROM_EXTENDED_CONSOLE] = {"extended_console", ROM_VALUE_NUMBER, 15, NULL},
    [ROM_MISC_ROMS] = {"misc_roms", ROM_VALUE_NUMBER, 3, NULL},
    [ROM_EXPANSION_DEVICE] = {"expansion_device", ROM_VALUE_NUMBER, 127, NULL},
    [ROM_BUS_CONFLICTS] = {"bus_conflicts", ROM_VALUE_FLAG, 1, NULL},
};

const char *rom_format_name(RomFormat format) {
    return ROM_FORMATS[format];
}

static RomLayout layout_of(const RomHeader *header) {
    const char *name = catalogue_mirroring(header);
    RomLayout layout = LAYOUT_HORIZONTAL;
    while (layout < LAYOUT_MAPPER && strcmp(ROM_LAYOUTS[layout], name) != 0) layout++;
    return layout;
}

size_t rom_field_get(const RomHeader *header, RomField field) {
    switch (field) {
    case ROM_MAPPER: return header->mapper;
    case ROM_SUBMAPPER: return header->submapper;
    case ROM_PRG_ROM: return header->prg_rom;
    case ROM_CHR_ROM: return header->chr_rom;
    case ROM_PRG_RAM: return header->prg_ram;
    case ROM_PRG_NVRAM: return header->prg_nvram;
    case ROM_CHR_RAM: return header->chr_ram;
    case ROM_CHR_NVRAM: return header->chr_nvram;
    case ROM_ALTERNATIVE_NAMETABLES: return header->alternative_nametables;
    case ROM_BATTERY: return header->battery;
    case ROM_TRAINER: return header->trainer;
    case ROM_CONSOLE: return header->system;
    case ROM_REGION: return header->region;
    case ROM_VS_PPU: return header->vs_ppu;
    case ROM_VS_HARDWARE: return header->vs_hardware;
    case ROM_EXTENDED_CONSOLE: return header->extended_console;
    case ROM_MISC_ROMS: return header->misc_roms;
    case ROM_EXPANSION_DEVICE: return header->expansion_device;
    case ROM_BUS_CONFLICTS: return header->bus_conflicts;
    default: return layout_of(header);
    }
}

/* Every field but the mirroring is one member. */
static void set_plain(RomHeader *header, RomField field, size_t value) {
    switch (field) {
    case ROM_MAPPER: header->mapper = value; break;
    case ROM_SUBMAPPER: header->submapper = value; break;
    case ROM_PRG_ROM: header->prg_rom = value; break;
    case ROM_CHR_ROM: header->chr_rom = value; break;
    case ROM_PRG_RAM: header->prg_ram = value; break;
    case ROM_PRG_NVRAM: header->prg_nvram = value; break;
    case ROM_CHR_RAM: header->chr_ram = value; break;
    case ROM_CHR_NVRAM: header->chr_nvram = value; break;
    case ROM_ALTERNATIVE_NAMETABLES: header->alternative_nametables = value; break;
    case ROM_BATTERY: header->battery = value; break;
    case ROM_TRAINER: header->trainer = value; break;
    case ROM_CONSOLE: header->system = value; break;
    case ROM_REGION: header->region = value; break;
    case ROM_VS_PPU: header->vs_ppu = value; break;
    case ROM_VS_HARDWARE: header->vs_hardware = value; break;
    case ROM_EXTENDED_CONSOLE: header->extended_console = value; break;
    case ROM_MISC_ROMS: header->misc_roms = value; break;
    case ROM_EXPANSION_DEVICE: header->expansion_device = value; break;
    case ROM_BUS_CONFLICTS: header->bus_conflicts = value; break;
    default: break;
    }
}

RomValueText rom_field_text(const RomHeader *header, RomField field) {
    const RomFieldInfo *info = &ROM_FIELD_INFO[field];
    size_t value = rom_field_get(header, field);
    const char *word = info->words ? info->words[value] : value ? "true" : "false";
    RomValueText out;
    if (info->kind == ROM_VALUE_NUMBER || info->kind == ROM_VALUE_SIZE) {
        snprintf(out.text, sizeof out.text, "%zu", value);
    } else {
        snprintf(out.text, sizeof out.text, "%s", word);
    }
    return out;
}

RomFieldsText rom_fields_text(const RomHeader *header, RomFieldSet fields) {
    RomFieldsText out = {""};
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        if (!(fields & ROM_BIT(field))) continue;
        size_t used = strlen(out.text);
        snprintf(out.text + used, sizeof out.text - used, "%s%s %s", used ? ", " : "", ROM_FIELD_INFO[field].name,
                 rom_field_text(header, field).text);
    }
    return out;
}

bool rom_field_applies(const RomHeader *header, RomField field) {
    if (field == ROM_VS_PPU || field == ROM_VS_HARDWARE) return header->system == SYSTEM_VS;
    return field != ROM_EXTENDED_CONSOLE || header->system == SYSTEM_EXTENDED;
}

const char *rom_field_label(const RomHeader *header, RomField field) {
    if (!rom_field_applies(header, field)) return NULL;
    switch (field) {
    case ROM_VS_PPU: return vs_ppu_name(header->vs_ppu);
    case ROM_VS_HARDWARE: return vs_hardware_name(header->vs_hardware);
    case ROM_EXTENDED_CONSOLE: return extended_console_name(header->extended_console);
    case ROM_EXPANSION_DEVICE: return expansion_device_name(header->expansion_device);
    default: return NULL;
    }
}

RomFieldSet rom_fields_differing(const RomHeader *a, const RomHeader *b) {
    RomFieldSet set = 0;
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        if (rom_field_get(a, field) != rom_field_get(b, field)) set |= ROM_BIT(field);
    }
    return set;
}

/* Horizontal and vertical are bit 0 on any board, even one that ignores it. The others take whichever pair of bits
 * means them on this board. */
static bool set_layout(RomHeader *header, RomLayout layout, Error *error) {
    if (layout == LAYOUT_HORIZONTAL || layout == LAYOUT_VERTICAL) {
        header->vertical = layout == LAYOUT_VERTICAL;
        header->alternative_nametables = false;
        return true;
    }
    RomLayout before = layout_of(header);
    for (unsigned flips = 0; flips < 4; flips++) {
        RomHeader trial = *header;
        trial.alternative_nametables ^= flips & 1;
        trial.vertical ^= flips >> 1;
        if (layout_of(&trial) != layout) continue;
        *header = trial;
        return true;
    }
    return FAIL(error, ERROR_INVALID, "invalid_value",
                "mirroring: no header gives mapper %u the layout \"%s\". Leave it out for \"%s\".", header->mapper,
                ROM_LAYOUTS[layout], ROM_LAYOUTS[before]);
}

static void keep_in_step(const RomChanges *changes, const RomHeader *before, RomHeader *header) {
    if (header->mapper != before->mapper && !rom_changes_has(changes, ROM_SUBMAPPER)) header->submapper = 0;
    if (header->battery != before->battery && !(changes->given & ROM_PRG_RAM_FIELDS)) {
        size_t larger = header->prg_ram > header->prg_nvram ? header->prg_ram : header->prg_nvram;
        header->prg_ram = header->battery ? 0 : larger;
        header->prg_nvram = header->battery ? larger : 0;
        if (!larger && header->battery) header->stated &= ~ROM_PRG_RAM_FIELDS;
    }
    if (before->battery && !header->battery && header->chr_nvram && !(changes->given & ROM_CHR_RAM_FIELDS)) {
        if (header->chr_nvram > header->chr_ram) header->chr_ram = header->chr_nvram;
        header->chr_nvram = 0;
    }
    if (rom_changes_has(changes, ROM_BUS_CONFLICTS) && !rom_changes_has(changes, ROM_SUBMAPPER) && header->submapper &&
        header_has_conflict_submapper(header)) {
        header->submapper = header->bus_conflicts ? SUBMAPPER_BUS_CONFLICTS : SUBMAPPER_NO_BUS_CONFLICTS;
    }
    if (!rom_changes_has(changes, ROM_BATTERY) && changes->values[ROM_PRG_NVRAM] + changes->values[ROM_CHR_NVRAM]) {
        header->battery = true;
    }
    if (!header->chr_rom != !before->chr_rom && !(changes->given & ROM_CHR_RAM_FIELDS)) {
        header->stated &= ~ROM_CHR_RAM_FIELDS;
    }
    if (header->system != SYSTEM_VS) header->vs_ppu = header->vs_hardware = 0;
    if (header->system != SYSTEM_EXTENDED) header->extended_console = 0;
    header_default_ram(header);
}

static bool needs_console(const RomChanges *changes, RomField field, const RomHeader *header, System system,
                          Error *error) {
    if (!changes->values[field] || header->system == system) return true;
    return FAIL(error, ERROR_INVALID, "invalid_value", "%s goes only with console \"%s\", and this is \"%s\".",
                ROM_FIELD_INFO[field].name, ROM_SYSTEMS[system], ROM_SYSTEMS[header->system]);
}

bool rom_changes_apply(const RomChanges *changes, RomHeader *header, Error *error) {
    RomHeader changed = *header;
    /* A size that was only a default gives way to one that is stated. */
    if (changes->given & ROM_PRG_RAM_FIELDS && !(header->stated & ROM_PRG_RAM_FIELDS)) {
        changed.prg_ram = changed.prg_nvram = 0;
    }
    if (changes->given & ROM_CHR_RAM_FIELDS && !(header->stated & ROM_CHR_RAM_FIELDS)) changed.chr_ram = 0;
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        if (rom_changes_has(changes, field)) set_plain(&changed, field, changes->values[field]);
    }
    changed.stated |= changes->given;
    keep_in_step(changes, header, &changed);

    if (rom_changes_has(changes, ROM_MIRRORING)) {
        if (!set_layout(&changed, changes->values[ROM_MIRRORING], error)) return false;
        if (rom_changes_has(changes, ROM_ALTERNATIVE_NAMETABLES)) {
            changed.alternative_nametables = changes->values[ROM_ALTERNATIVE_NAMETABLES];
        }
    }
    if (!needs_console(changes, ROM_VS_PPU, &changed, SYSTEM_VS, error) ||
        !needs_console(changes, ROM_VS_HARDWARE, &changed, SYSTEM_VS, error) ||
        !needs_console(changes, ROM_EXTENDED_CONSOLE, &changed, SYSTEM_EXTENDED, error)) {
        return false;
    }
    *header = changed;
    return true;
}
