#include "api/games/grouping.h"

#include <nettle/sha1.h>
#include <string.h>

#include "api/roms/fold.h"
#include "core/formats/rom/container.h"

enum { SORT_KEY_SIZE = 200 };

/* A number becomes '0', its count of digits, and the digits. */
bool name_sort_key(const char *name, Span *key, Scope *scope, Error *error) {
    char *at = fold_text(name, scope, error);
    Bytes *out = scope_bytes(scope, error);
    if (!at || !out) return false;
    at[rom_stem_length(at)] = 0;
    bytes_append(out, "", 0);
    while (*at && out->size < SORT_KEY_SIZE && !out->failed) {
        size_t zeros = strspn(at, "0"), digits = strspn(at + zeros, "0123456789");
        if (zeros + digits) {
            bytes_append(out, (uint8_t[]){'0', digits < UINT8_MAX ? digits : UINT8_MAX}, 2);
            bytes_append(out, at + zeros, digits);
            at += zeros + digits;
        } else {
            bytes_append(out, at++, 1);
        }
    }
    *key = (Span){out->data, out->size < SORT_KEY_SIZE ? out->size : SORT_KEY_SIZE};
    return !out->failed || error_no_memory(error);
}

static int64_t number_for(Span key) {
    struct sha1_ctx sha1;
    uint8_t digest[sizeof(int64_t)];
    sha1_init(&sha1);
    if (key.size) sha1_update(&sha1, key.size, key.data);
    sha1_digest(&sha1, sizeof digest, digest);
    return (int64_t)read_le(digest, sizeof digest);
}

/* A file that runs, then one that is as the list has it, then one without warnings, then the plainest name. */
static int64_t rank_of(const RomDescription *description, const char *name) {
    size_t length = strlen(name) + (strchr(name, '[') ? 128 : 0);
    return !description->supported << 13 | description->game.status << 10 | (description->warnings.count > 0) << 9 |
           (int)(length < 511 ? length : 511);
}

bool grouping_of(const RomDescription *description, Grouping *grouping, Scope *scope, Error *error) {
    const DatEntry *listed = description->game.entry;
    const char *known = description->entry && *description->entry->name ? description->entry->name : NULL;
    if (listed && *listed->name) known = *listed->parent ? listed->parent : listed->name;
    const uint8_t *data = description->entry ? description->entry->sha1 : description->hashes.rom.sha1;
    *grouping = (Grouping){.dump = (int64_t)read_le(data, sizeof(int64_t))};
    grouping->rank = rank_of(description, listed ? listed->name : description_name(description));
    if (listed && *listed->parent) grouping->rank |= 1 << 8;
    if (known && !(grouping->title = scope_copy(scope, known, game_title_length(known), error))) return false;
    if (!name_sort_key(known ? grouping->title : description_name(description), &grouping->sort_key, scope, error))
        return false;
    grouping->game = known ? number_for(grouping->sort_key) : grouping->dump;
    return true;
}
