#include "api/roms/recipe.h"

#include <string.h>

#include "api/roms/unpack.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/recognise.h"
#include "core/formats/rom/trim.h"
#include "core/formats/rom/unif.h"
#include "core/formats/rom/write.h"

/* What says where an image's parts are, rather than what the cartridge is. */
#define SIZE_FIELDS (ROM_BIT(ROM_PRG_ROM) | ROM_BIT(ROM_CHR_ROM))
#define LAYOUT_FIELDS (SIZE_FIELDS | ROM_BIT(ROM_TRAINER))

typedef struct {
    RomImage image; /* each step replaces it */
    RomChanges changes;
    Provenance provenance;
    const char *entry;
    bool was_unif;
    const Ingredients *ingredients;
    Scope *scope;
} Work;

static bool has_code(const Error *error, const char *code) {
    return strcmp(error->code, code) == 0;
}

static bool take(Work *work, Wanted wanted, const char *entry, Span *data, const char **path, Error *error) {
    Bytes *contents = scope_bytes(work->scope, error), *name = scope_bytes(work->scope, error);
    Unpacked file;
    if (!contents || !name) return false;
    if (!unpack_any_spelling(work->ingredients->data, wanted, entry, work->ingredients->limit, &file, error))
        return false;
    *contents = file.data;
    *name = file.path;
    *data = bytes_span(contents);
    if (path) *path = name->size ? (const char *)name->data : NULL;
    return true;
}

/* GAME.PRG goes with GAME.CHR, which a game with CHR RAM does not have. */
static bool take_chr(Work *work, bool chosen, Error *error) {
    Bytes *sibling = scope_bytes(work->scope, error);
    if (!sibling) return false;
    if (chosen && work->entry && path_has_ending(work->entry, ".prg")) {
        size_t stem = strlen(work->entry) - 3;
        bytes_printf(sibling, "%.*schr", (int)stem, work->entry);
    }
    return take(work, WANT_CHR, (const char *)sibling->data, &work->image.chr, NULL, error) ||
           has_code(error, "no_rom_in_archive");
}

static bool unpack(Work *work, const Recipe *recipe, Error *error) {
    RomImage *image = &work->image;
    if (!is_archive(image->data)) {
        return !recipe->entry ||
               FAIL(error, ERROR_INVALID, "invalid_value",
                    "entry chooses a file in an archive, and this is no zip, 7z, RAR, tar or gzip file.");
    }
    Wanted wanted = image->format == IMAGE_NES ? WANT_NES : image->format == IMAGE_PASOFAMI ? WANT_PRG : WANT_IMAGE;
    if (take(work, wanted, recipe->entry, &image->data, &work->entry, error)) {
        return wanted != WANT_PRG || image->chr.size || take_chr(work, recipe->entry, error);
    }
    if (wanted != WANT_NES || !has_code(error, "no_rom_in_archive")) return false;
    if (recipe_uses_database(recipe)) return take(work, WANT_IMAGE, recipe->entry, &image->data, &work->entry, error);
    /* A headerless dump that the database knows is worth naming, if only to refuse it. */
    const RomDatabase *database = work->ingredients->database;
    return database && take(work, WANT_IMAGE, recipe->entry, &image->data, &work->entry, &(Error){0}) &&
           recognise_file(database, image->data).entry;
}

static bool convert(Work *work, const RomChanges *changes, Error *error) {
    Bytes *out = scope_bytes(work->scope, error);
    RomFieldSet assumed;
    if (!out || !rom_convert(&work->image, changes, out, &assumed, error)) return false;
    Provenance *provenance = &work->provenance;
    if (work->image.format == IMAGE_NES) {
        Span file = work->image.data;
        provenance->defaulted |= ROM_ALL_FIELDS & ~header_read(file.data, header_detect(file)).stated;
    } else {
        provenance->requested = SIZE_FIELDS & ~assumed;
        provenance->defaulted = ROM_ALL_FIELDS;
    }
    provenance->requested |= changes->given;
    provenance->defaulted &= ~provenance->requested;
    provenance->looked_up &= ~provenance->requested;
    work->image = (RomImage){.data = bytes_span(out)};
    return true;
}

/* The database knows PRG followed by CHR. Any header will do to put an old image in that order. */
static bool straighten(Work *work, Error *error) {
    RomChanges layout = {0};
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        if (!(work->changes.given & LAYOUT_FIELDS & ROM_BIT(field))) continue;
        rom_changes_set(&layout, field, work->changes.values[field]);
        work->changes.values[field] = 0;
    }
    work->changes.given &= ~LAYOUT_FIELDS;
    rom_changes_set(&layout, ROM_MAPPER, 0);
    if (!(layout.given & SIZE_FIELDS) && !work->image.interleaved && work->image.format != IMAGE_PASOFAMI) {
        rom_changes_set(&layout, ROM_PRG_ROM, ROM_PRG_UNIT);
    }
    return convert(work, &layout, error);
}

static bool repair(Work *work, const Recognition *known, Error *error) {
    Bytes *out = scope_bytes(work->scope, error);
    if (!out || !recognition_repair(known, work->image.data, out, error)) return false;
    work->image = (RomImage){.data = bytes_span(out)};
    work->provenance = (Provenance){.looked_up = ROM_ALL_FIELDS & ~ROM_BIT(ROM_BUS_CONFLICTS)};
    return true;
}

bool recipe_check_database(const Recipe *recipe, const RomDatabase *database, Error *error) {
    return database || !recipe_uses_database(recipe) ||
           FAIL(error, ERROR_CONFLICT, "no_database",
                "There is no header database. Give famid the path of nes20db.xml with --romdb.");
}

static bool look_up(Work *work, Error *error) {
    if ((work->image.format != IMAGE_NES || work->image.interleaved) && !straighten(work, error)) return false;
    Recognition known = recognise_file(work->ingredients->database, work->image.data);
    if (known.entry) return repair(work, &known, error);
    return FAIL(error, ERROR_REFUSED, "not_in_database", "The header database does not know this dump.");
}

/* A patch for a headerless file cannot say how its result is divided. Unchanged CHR shows that the PRG was resized. */
static bool resize_after_patch(Work *work, const Recipe *recipe, Span before, Error *error) {
    Span after = work->image.data;
    Rom rom;
    if (after.size == before.size || !rom_parse(&rom, before, NULL) || rom.container) return true;
    if (after.size == before.size - rom.title.size - rom.extra.size) return true;
    if (work->changes.given & SIZE_FIELDS || recipe_uses_database(recipe)) return true;
    size_t others = ROM_HEADER_SIZE + rom.trainer.size + rom.chr.size;
    if (after.size > others && (after.size - others) % ROM_PRG_UNIT == 0 &&
        memcmp(after.data + after.size - rom.chr.size, rom.chr.data, rom.chr.size) == 0) {
        rom_changes_set(&work->changes, ROM_PRG_ROM, after.size - others);
        return true;
    }
    return FAIL(error, ERROR_REFUSED, "sizes_needed",
                "The patch was made for a game without a header, and changes its size to %zu bytes. Give the new "
                "prg_rom and chr_rom, in bytes.",
                after.size - ROM_HEADER_SIZE);
}

/* A known dump whose header is missing or unusable gets one first, since the result will be a dump that is not known.
 */
static bool patch(Work *work, const Recipe *recipe, PatchReport *report, Error *error) {
    if (work->image.format == IMAGE_NES && !rom_parse(&(Rom){0}, work->image.data, NULL)) {
        Recognition known = recognise_file(work->ingredients->database, work->image.data);
        if (known.entry && !repair(work, &known, error)) return false;
    }
    Span before = work->image.data;
    Bytes *out = scope_bytes(work->scope, error);
    if (!out || !patch_game(work->ingredients->patch, before, recipe->patching, out, report, error)) return false;
    work->image.data = bytes_span(out);
    bool same_header = out->size >= ROM_HEADER_SIZE && before.size >= ROM_HEADER_SIZE &&
                       memcmp(out->data, before.data, ROM_HEADER_SIZE) == 0;
    if (!same_header) work->provenance = (Provenance){0};
    return report->fit != FIT_HEADERLESS || !same_header || resize_after_patch(work, recipe, before, error);
}

/* A file that is refused for its header, or for having none, may still be a dump that the database knows. */
static bool parse(Work *work, Rom *rom, Error *error) {
    if (rom_parse(rom, work->image.data, error)) return true;
    const RomDatabaseEntry *entry = recognise_file(work->ingredients->database, work->image.data).entry;
    Error cause = *error;
    if (entry) {
        return FAIL(error, cause.kind, cause.code,
                    "%.700s The database knows its data as \"%.200s\": header \"database\" gives it the right header.",
                    cause.detail, entry->name);
    }
    if (work->ingredients->patch) return FAIL(error, cause.kind, cause.code, "After the patch: %.900s", cause.detail);
    if (has_code(error, "not_a_rom") && has_save_ending(work->entry ? work->entry : work->ingredients->file_name))
        return FAIL(error, cause.kind, cause.code, "This appears to be a saved game, not a NES ROM or a disk image.");
    return false;
}

/* The database, where it knows the dump, has the last word on what is a repeat and where the dump ends. */
static bool trim(Work *work, Rom *rom, Error *error) {
    Recognition known = recognise_file(work->ingredients->database, rom->file);
    RomSizes sizes = rom_unrepeated(rom);
    if (known.entry && !rom->container) {
        const RomHeader *right = &known.entry->header;
        if (known.body.data != rom->file.data + ROM_HEADER_SIZE ||
            header_file_size(right) > header_file_size(&rom->header)) {
            return FAIL(error, ERROR_REFUSED, "size_mismatch",
                        "The header is wrong about the game's size or place, so trimming would cut off part of the "
                        "game. Add header \"database\".");
        }
        bool padded_chr = right->prg_rom == rom->prg.size && right->chr_rom && right->trainer == rom->header.trainer;
        sizes = rom_sizes(known.repeated || padded_chr ? right : &rom->header);
    }
    Bytes *out = scope_bytes(work->scope, error);
    return out && rom_trim(rom, sizes, out, error) && rom_parse(rom, bytes_span(out), error);
}

static bool wants_rewrite(const Recipe *recipe, HeaderStyle *style) {
    switch (recipe->header) {
    case HEADER_INES: *style = recipe->lossy ? STYLE_INES_LOSSY : STYLE_INES; return true;
    case HEADER_NES2: *style = STYLE_NES2; return true;
    case HEADER_DATABASE_INES: *style = STYLE_INES_PLAIN; return true;
    default: return false;
    }
}

static bool rewrite(Work *work, HeaderStyle style, Rom *rom, Error *error) {
    /* That a UNIF board has no RAM is not worth the unofficial byte 10 of an iNES header. */
    RomHeader *header = &rom->header;
    bool no_ram = !header->prg_ram && !header->prg_nvram && !(work->changes.given & ROM_PRG_RAM_FIELDS);
    if (work->was_unif && style != STYLE_NES2 && no_ram) {
        header->stated &= ~ROM_PRG_RAM_FIELDS;
        header_default_ram(header);
    }
    Bytes *out = scope_bytes(work->scope, error);
    if (!out || !rom_rewrite(rom, style, out, error)) return false;
    work->provenance.defaulted |= ROM_ALL_FIELDS & ~rom->header.stated & ~work->provenance.requested;
    if (!rom_parse(rom, bytes_span(out), error)) return false;
    if (style == STYLE_INES_PLAIN) work->provenance.looked_up &= rom->header.stated;
    return true;
}

/* Whatever is asked of a UNIF file is done to its NES 2.0 form. Other containers have no such form. */
static bool leave_container(Work *work, const Recipe *recipe, Error *error) {
    const RomContainer *container = container_by_signature(work->image.data);
    bool changes = work->changes.given || work->image.interleaved;
    if (!container || work->image.format != IMAGE_NES || (!changes && recipe->header == HEADER_ORIGINAL)) return true;
    if (container != &UNIF_CONTAINER) {
        return (!changes && recipe->header == HEADER_NONE) ||
               FAIL(error, ERROR_REFUSED, "not_a_cartridge",
                    "This is %s, which has no iNES header to write or correct.", container->noun);
    }
    bool any_board =
        rom_changes_has(&work->changes, ROM_MAPPER) || recipe_uses_database(recipe) || recipe->header == HEADER_NONE;
    Bytes *out = scope_bytes(work->scope, error);
    if (!out || !unif_to_nes2(work->image.data, any_board, out, error)) return false;
    work->was_unif = !recipe_uses_database(recipe);
    work->image.data = bytes_span(out);
    return true;
}

bool recipe_prepare(const Recipe *recipe, const Ingredients *ingredients, Scope *scope, Prepared *prepared,
                    Error *error) {
    static const ImageFormat FORMATS[] = {IMAGE_RAW, IMAGE_RAW, IMAGE_FFE, IMAGE_PASOFAMI, IMAGE_NES};
    Work work = {
        .image = {FORMATS[recipe->format], ingredients->data, ingredients->chr,
                  recipe->interleaved || recipe->format == SOURCE_INTERLEAVED},
        .changes = recipe->changes,
        .provenance = ingredients->provenance,
        .ingredients = ingredients,
        .scope = scope,
    };
    if (ingredients->chr.size && recipe->format != SOURCE_PASOFAMI) {
        return FAIL(error, ERROR_INVALID, "invalid_value", "chr goes only with the format \"pasofami\".");
    }
    PatchReport report = {0};
    if (!unpack(&work, recipe, error) || (ingredients->patch && !patch(&work, recipe, &report, error))) return false;
    if (!leave_container(&work, recipe, error) || !recipe_check_database(recipe, ingredients->database, error))
        return false;
    if (recipe_uses_database(recipe) && !look_up(&work, error)) return false;
    bool as_it_is = work.image.format == IMAGE_NES && !work.image.interleaved && !work.changes.given;
    if (!as_it_is && !convert(&work, &work.changes, error)) return false;

    Rom rom;
    if (!parse(&work, &rom, error) || (recipe->trim && !trim(&work, &rom, error))) return false;
    HeaderStyle style;
    if (wants_rewrite(recipe, &style) && !rewrite(&work, style, &rom, error)) return false;
    *prepared = (Prepared){rom, work.entry, work.provenance, report};
    return true;
}

const char *recipe_output_name(const Recipe *recipe, const Rom *rom, const char *name, Scope *scope, Error *error) {
    static const char *const ENDINGS[] = {".gz",  ".tar",  ".zip", ".7z",  ".rar", ".nes", ".unh",
                                          ".unf", ".unif", ".fds", ".bin", ".raw", ".prg", ".ffe"};
    const char *ending = recipe->header == HEADER_NONE && !rom->header.disk_sides ? ".bin" : rom_ending(rom);
    bool named_as_container =
        rom->container && recipe->header != HEADER_NONE && container_by_name(name) == rom->container;
    if (named_as_container || path_has_ending(name, ending)) return name;
    Bytes *out = scope_bytes(scope, error);
    if (!out) return NULL;
    bytes_printf(out, "%s", name);
    for (size_t i = 0; i < COUNT_OF(ENDINGS) && out->size; i++) {
        if (path_has_ending((char *)out->data, ENDINGS[i])) out->data[out->size -= strlen(ENDINGS[i])] = 0;
    }
    bytes_printf(out, "%s", ending);
    return out->failed ? (error_no_memory(error), NULL) : (const char *)out->data;
}

bool recipe_result_name(const Prepared *prepared, const Ingredients *ingredients, const char *file_name,
                        const char **name, Scope *scope, Error *error) {
    *name = prepared->entry ? path_last_component(prepared->entry) : file_name;
    if (!*name || prepared->rom.file.data == ingredients->data.data) return true;
    return (*name = recipe_output_name(&RECIPE_DEFAULTS, &prepared->rom, *name, scope, error)) != NULL;
}
