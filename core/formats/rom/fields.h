/* Access to a header's fields by name, for displaying, comparing and editing them. */
#pragma once

#include "core/formats/rom/rom.h"

typedef enum { ROM_VALUE_NUMBER, ROM_VALUE_SIZE, ROM_VALUE_FLAG, ROM_VALUE_WORD } RomValueKind;

/* The values of ROM_MIRRORING: the mirroring that the header's two nametable bits select on its mapper. */
typedef enum { LAYOUT_HORIZONTAL, LAYOUT_VERTICAL, LAYOUT_SINGLE, LAYOUT_FOUR_SCREEN, LAYOUT_MAPPER } RomLayout;

typedef struct {
    const char *name; /* in JSON and in queries */
    RomValueKind kind;
    size_t max;
    const char *const *words; /* for ROM_VALUE_WORD: max + 1 of them, then NULL */
} RomFieldInfo;

extern const RomFieldInfo ROM_FIELD_INFO[ROM_FIELDS];

/* The words for RomFormat, RomLayout, System and Region. Each list ends with NULL. */
extern const char *const ROM_FORMATS[], *const ROM_LAYOUTS[], *const ROM_SYSTEMS[], *const ROM_REGIONS[];

const char *rom_format_name(RomFormat format);

size_t rom_field_get(const RomHeader *header, RomField field);

typedef struct {
    char text[24];
} RomValueText;

/* Formats a value as it is written in a URL query: "4", "true", "vertical". */
RomValueText rom_field_text(const RomHeader *header, RomField field);

typedef struct {
    char text[400];
} RomFieldsText;

/* Formats several fields with their names: "mapper 4, battery true". */
RomFieldsText rom_fields_text(const RomHeader *header, RomFieldSet fields);

/* False for a field that applies only to another kind of console, such as the Vs. System. */
bool rom_field_applies(const RomHeader *header, RomField field);

/* The name of a numeric NES 2.0 code, such as a Vs. System PPU type. NULL if the field has no such names, or does not
 * apply. */
const char *rom_field_label(const RomHeader *header, RomField field);

/* The fields in which two headers differ. */
RomFieldSet rom_fields_differing(const RomHeader *a, const RomHeader *b);

/* New values for some of the fields. Starts as {0}. */
typedef struct {
    RomFieldSet given;
    size_t values[ROM_FIELDS];
} RomChanges;

static inline bool rom_changes_has(const RomChanges *changes, RomField field) {
    return changes->given & ROM_BIT(field);
}

/* The value is at most the field's `max`. */
static inline void rom_changes_set(RomChanges *changes, RomField field, size_t value) {
    changes->given |= ROM_BIT(field);
    changes->values[field] = value;
}

/* Applies the changes, and updates related fields that were not themselves given: a new mapper gets submapper 0, a
 * battery makes the PRG RAM non-volatile, and a cartridge without CHR ROM gets CHR RAM. */
bool rom_changes_apply(const RomChanges *changes, RomHeader *header, Error *error);
