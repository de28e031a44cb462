#include "core/formats/patch/fit.h"

#include <stdio.h>
#include <string.h>

#include "core/formats/patch/lost_header.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/trim.h"
#include "core/formats/rom/unif.h"

const char *const PATCH_BASES[] = {"auto", "headered", "headerless", "as_is", NULL};
const char *const PATCH_FITS[] = {"exact",    "trimmed",   "other_header", "headerless",
                                  "reversed", "unchecked", "forced",       NULL};

static const char *const FIT_DETAILS[] = {
    [FIT_EXACT] = "The result has the checksum that the patch gives.",
    [FIT_TRIMMED] = "The patch was made for this game without its trailing data or repeated banks, which were dropped.",
    [FIT_OTHER_HEADER] = "The patch was made for this game under another header. The result has the patch's header.",
    [FIT_HEADERLESS] = "The patch was made for a game without a header. The result keeps this file's header.",
    [FIT_REVERSED] = "This file was the patch's result already, so the patch was undone.",
    [FIT_UNCHECKED] = "An IPS patch has no checksum, so famid cannot tell whether it was made for this game.",
    [FIT_FORCED] = "The patch was made for another file, and its checksum was ignored. The result may not work.",
};

/* What the patch is applied to. */
typedef struct {
    PatchFit fit;
    Bytes source;
    Bytes kept_header; /* goes in front of the result */
} Plan;

/* The size of an iNES or FDS header, which the same game may come with or without. */
static size_t header_size(Span file) {
    if (file.size < ROM_HEADER_SIZE) return 0;
    return header_has_magic(file) || memcmp(file.data, "FDS\x1A", 4) == 0 ? ROM_HEADER_SIZE : 0;
}

static Span body_of(Span file) {
    size_t size = header_size(file);
    return size ? (Span){file.data + size, file.size - size} : file;
}

static Span at_most(Span span, size_t size) {
    return (Span){span.data, size < span.size ? size : span.size};
}

static bool choose(Plan *plan, PatchFit fit, Span header, Span body) {
    plan->fit = fit;
    bytes_append(fit == FIT_HEADERLESS ? &plan->kept_header : &plan->source, header.data, header.size);
    bytes_append(&plan->source, body.data, body.size);
    return true;
}

/* Whether the file has the patch's source in it: whole, without its header, or under another one. */
static bool match(Fingerprint source, Span file, Plan *plan) {
    Span front = at_most(file, source.size), body = body_of(file);
    if (has_fingerprint(front, source))
        return choose(plan, front.size < file.size ? FIT_TRIMMED : FIT_EXACT, (Span){0}, front);
    if (has_fingerprint(at_most(body, source.size), source))
        return choose(plan, FIT_HEADERLESS, at_most(file, header_size(file)), at_most(body, source.size));
    if (source.size <= ROM_HEADER_SIZE || source.size - ROM_HEADER_SIZE > body.size) return false;
    body.size = source.size - ROM_HEADER_SIZE;
    Rom rom;
    bool headed = rom_parse(&rom, file, NULL) && !rom.container;
    uint8_t header[ROM_HEADER_SIZE];
    return find_lost_header(body, source.crc32, headed ? &rom.header : NULL, header) &&
           choose(plan, FIT_OTHER_HEADER, (Span){header, sizeof header}, body);
}

/* The same for the game's other form: a UNIF file as NES 2.0, or a ROM without its repeated banks. */
static bool match_other_form(Fingerprint source, Span file, Plan *plan) {
    Rom rom;
    if (!rom_parse(&rom, file, NULL)) return false;
    bool unif = rom.container == &UNIF_CONTAINER;
    Bytes form = {0};
    bool made = unif ? unif_to_nes2(file, true, &form, NULL) : rom_trim(&rom, rom_unrepeated(&rom), &form, NULL);
    bool found = made && form.size != file.size && match(source, bytes_span(&form), plan);
    if (found && plan->fit == FIT_EXACT) plan->fit = unif ? FIT_OTHER_HEADER : FIT_TRIMMED;
    bytes_free(&form);
    return found;
}

static bool refuse_mismatch(const Patch *patch, Span file, Error *error) {
    Fingerprint wanted = patch->source, whole = fingerprint_of(file), body = fingerprint_of(body_of(file));
    Plan unused = {0};
    bool patched = match(patch->target, file, &unused);
    bytes_free(&unused.source);
    bytes_free(&unused.kept_header);
    if (patched) return FAIL(error, ERROR_REFUSED, "patch_mismatch", "This ROM has the patch applied already.");
    bool same_size =
        wanted.size == whole.size || wanted.size == body.size || wanted.size == whole.size + ROM_HEADER_SIZE;
    return FAIL(error, ERROR_REFUSED, "patch_mismatch",
                "The checksum does not match. The %s patch was made for a file of %zu bytes with the CRC32 %08x. This "
                "one has %zu bytes and the CRC32 %08x, or %08x without a header, and no usual header makes it fit. %s "
                "`ignore_checksum` applies the patch all the same.",
                patch->format->name, wanted.size, wanted.crc32, whole.size, whole.crc32, body.crc32,
                same_size ? "The size is right, so it may be another revision or region of the game, or a bad dump."
                          : "The size differs too, so it is probably another game.");
}

static bool apply_checked(const Patch *patch, Span file, PatchOptions options, Plan *plan, Bytes *out, Error *error) {
    Patch used = *patch;
    if (patch->format->reversible && !has_fingerprint(file, patch->source) && has_fingerprint(file, patch->target)) {
        used.source = patch->target;
        used.target = patch->source;
        choose(plan, FIT_REVERSED, (Span){0}, file);
    } else if (!match(patch->source, file, plan) && !match_other_form(patch->source, file, plan)) {
        bool headerless =
            options.base == BASE_HEADERLESS || (options.base == BASE_AUTO && patch->source.size == body_of(file).size);
        if (headerless) bytes_append(&plan->kept_header, file.data, header_size(file));
        choose(plan, FIT_FORCED, (Span){0}, headerless ? body_of(file) : file);
    }
    if (plan->source.failed) return error_no_memory(error);
    if (!patch_apply(&used, bytes_span(&plan->source), out, error)) return false;
    /* A patch that overwrites whatever was different, such as an unusual header, still gives its result. */
    if (has_fingerprint(bytes_span(out), used.target)) {
        if (plan->fit != FIT_FORCED) return true;
        if (!has_fingerprint(file, used.target)) {
            plan->fit = FIT_EXACT;
            return true;
        }
    }
    if (plan->fit == FIT_FORCED) return options.ignore_checksum || refuse_mismatch(patch, file, error);
    plan->fit = FIT_FORCED;
    return options.ignore_checksum ||
           FAIL(error, ERROR_REFUSED, "bad_patch",
                "The %s patch fits this ROM, but its result has the CRC32 %08x where the patch gives %08x.",
                patch->format->name, fingerprint_of(bytes_span(out)).crc32, used.target.crc32);
}

/* Only two signs are sure: the patch spoils the signature, or it sets the size to that of whole banks alone. */
static bool shows_no_header(const Patch *patch, Span file, Span result) {
    bool sets_size = patch->truncates || patch->target.size > file.size;
    return header_size(file) && (!has_rom_signature(result) || (sets_size && result.size % ROM_CHR_UNIT == 0));
}

/* A patch that writes byte 7 for iNES would turn the rest of a NES 2.0 or dirty header into garbage. */
static bool needs_plain_header(Span file, Span result) {
    if (!header_has_magic(file) || !header_size(file) || !header_size(result)) return false;
    return file.data[7] != result.data[7] && (result.data[7] & FLAGS7_FORMAT) == 0;
}

static bool apply_unchecked(const Patch *patch, Span file, PatchBase base, Plan *plan, Bytes *out, Error *error) {
    if (!patch_apply(patch, file, out, error)) return false;
    Span result = bytes_span(out);
    plan->fit = FIT_UNCHECKED;
    if (base == BASE_HEADERLESS || (base == BASE_AUTO && shows_no_header(patch, file, result))) {
        choose(plan, FIT_HEADERLESS, at_most(file, header_size(file)), body_of(file));
    } else if (base != BASE_AS_IS && needs_plain_header(file, result)) {
        uint8_t header[ROM_HEADER_SIZE] = {0};
        memcpy(header, file.data, ROM_PLAIN_HEADER_USED);
        choose(plan, FIT_UNCHECKED, (Span){header, sizeof header}, body_of(file));
    } else if (base == BASE_HEADERED && !header_size(file)) {
        /* Room for the header that the patch counts, which is dropped again. */
        choose(plan, FIT_UNCHECKED, (Span){(const uint8_t[ROM_HEADER_SIZE]){0}, ROM_HEADER_SIZE}, file);
        if (plan->source.failed) return error_no_memory(error);
        if (!patch_apply(patch, bytes_span(&plan->source), out, error)) return false;
        if (header_size(bytes_span(out)) || out->size < ROM_HEADER_SIZE) return true;
        out->size -= ROM_HEADER_SIZE;
        memmove(out->data, out->data + ROM_HEADER_SIZE, out->size + 1);
        return true;
    } else {
        return true;
    }
    return plan->source.failed ? error_no_memory(error) : patch_apply(patch, bytes_span(&plan->source), out, error);
}

/* Hardly any patch is made from a UNIF file. */
static bool apply_to_nes_form(const Patch *patch, Span file, PatchBase base, Plan *plan, Bytes *out, Error *error) {
    if (base == BASE_AS_IS || container_by_signature(file) != &UNIF_CONTAINER)
        return apply_unchecked(patch, file, base, plan, out, error);
    Bytes form = {0};
    bool ok =
        unif_to_nes2(file, false, &form, error) && apply_unchecked(patch, bytes_span(&form), base, plan, out, error);
    bytes_free(&form);
    return ok;
}

bool patch_game(const Patch *patch, Span file, PatchOptions options, Bytes *out, PatchReport *report, Error *error) {
    Plan plan = {0};
    bool ok = patch->format->has_checksums ? apply_checked(patch, file, options, &plan, out, error)
                                           : apply_to_nes_form(patch, file, options.base, &plan, out, error);
    if (ok && plan.kept_header.size && !header_size(bytes_span(out))) {
        bytes_append(&plan.kept_header, out->data, out->size);
        bytes_free(out);
        *out = plan.kept_header;
        plan.kept_header = (Bytes){0};
    }
    if (ok && (out->failed || plan.kept_header.failed)) ok = error_no_memory(error);
    bytes_free(&plan.source);
    bytes_free(&plan.kept_header);
    if (!ok) return false;
    *report = (PatchReport){.format = patch->format->name, .fit = plan.fit};
    int length = snprintf(report->detail, sizeof report->detail, "%s", FIT_DETAILS[plan.fit]);
    if (patch->ignored) {
        snprintf(report->detail + length, sizeof report->detail - length, " The %zu bytes after its end were ignored.",
                 patch->ignored);
    }
    return true;
}
