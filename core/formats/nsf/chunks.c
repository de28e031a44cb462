#include "core/formats/nsf/chunks.h"

#include <string.h>

#include "core/machine/sound/sound.h"

enum { CHUNK_HEAD_SIZE = 8, INFO_SIZE = 9, MIX_ENTRY_SIZE = 3, MIX_FIRST_CHIP = 2 };
enum { PAL_ONLY = 1, BOTH_REGIONS = 2, VT02_CHIP = 0x40 };

void nsf_read_addresses(Nsf *nsf, const uint8_t *bytes) {
    nsf->load = read_le(bytes, 2);
    nsf->settings.init = read_le(bytes + 2, 2);
    nsf->settings.play = read_le(bytes + 4, 2);
}

void nsf_read_hardware(Nsf *nsf, const uint8_t *bytes) {
    nsf->region = bytes[0] & PAL_ONLY ? NSF_PAL : NSF_NTSC;
    nsf->settings.regions = bytes[0] & BOTH_REGIONS ? 1 << NSF_NTSC | 1 << NSF_PAL : 1 << nsf->region;
    nsf->settings.chips = bytes[1] % (1 << NSF_CHIPS);
    nsf->needs_vt02 = bytes[1] & VT02_CHIP;
}

/* The disk system's two windows at $6000 start with the last two banks. */
void nsf_read_banks(Nsf *nsf, Span banks) {
    uint8_t *windows = nsf->settings.banks;
    nsf->settings.banked = true;
    for (size_t i = 0; i < NSF_WINDOWS - NSF_FIRST_ROM_WINDOW; i++)
        windows[NSF_FIRST_ROM_WINDOW + i] = i < banks.size ? banks.data[i] : 0;
    memcpy(windows, windows + NSF_WINDOWS - NSF_FIRST_ROM_WINDOW, NSF_FIRST_ROM_WINDOW);
}

Span nsf_string(Span list, unsigned index) {
    for (size_t at = 0; at < list.size; index--) {
        Span text = {list.data + at, strnlen((const char *)list.data + at, list.size - at)};
        if (!index) return text.size == 3 && memcmp(text.data, "<?>", 3) == 0 ? (Span){0} : text;
        at += text.size + 1;
    }
    return (Span){0};
}

static void read_info(Nsf *nsf, Span body) {
    nsf_read_addresses(nsf, body.data);
    nsf_read_hardware(nsf, body.data + 6);
    nsf->tracks = body.data[8];
    nsf->settings.first_track = body.size > INFO_SIZE ? body.data[INFO_SIZE] : 0;
}

static void read_features(Nsf *nsf, Span body) {
    nsf->settings.features = body.data[0];
}

static void read_rates(Nsf *nsf, Span body) {
    for (size_t i = 0; i < NSF_REGIONS && 2 * i + 1 < body.size; i++)
        nsf->settings.periods[i] = read_le(body.data + 2 * i, 2);
}

static void read_vrc7(Nsf *nsf, Span body) {
    nsf->needs_ym2413 = body.data[0];
    if (body.size > sizeof nsf->settings.patches)
        memcpy(nsf->settings.patches, body.data + 1, sizeof nsf->settings.patches);
}

static void read_credits(Nsf *nsf, Span body) {
    enum { CREDITS = 4 };
    Span *credits[CREDITS] = {&nsf->title, &nsf->artist, &nsf->copyright, &nsf->ripper};
    for (unsigned i = 0; i < CREDITS; i++)
        if (nsf_string(body, i).size) *credits[i] = nsf_string(body, i);
}

static void read_notes(Nsf *nsf, Span body) {
    nsf->notes = nsf_string(body, 0);
}

static void read_regions(Nsf *nsf, Span body) {
    uint8_t regions = body.data[0] % (1 << NSF_REGIONS);
    if (!regions) return;
    nsf->settings.regions = regions;
    bool prefers = body.size > 1 && body.data[1] < NSF_REGIONS && regions >> body.data[1] & 1;
    nsf->region = prefers ? body.data[1] : __builtin_ctz(regions);
}

/* To the nearest tenth of a decibel, which is a factor of 1.011579. */
static uint32_t gain_of(int millibels) {
    enum { EXTRA_BITS = 16, MILLION = 1000000, FACTOR = 1011579, STEP = 10 };
    uint64_t gain = (uint64_t)SOUND_UNITY_GAIN << EXTRA_BITS;
    for (; millibels >= STEP / 2 && gain >> EXTRA_BITS < SOUND_MAX_GAIN; millibels -= STEP)
        gain = gain * FACTOR / MILLION;
    for (; millibels < -STEP / 2 && gain >> EXTRA_BITS; millibels += STEP) gain = gain * MILLION / FACTOR;
    return gain >> EXTRA_BITS < SOUND_MAX_GAIN ? gain >> EXTRA_BITS : SOUND_MAX_GAIN;
}

/* The levels are in millibels above an APU pulse channel. The first two devices are the APU's own. */
static void read_mix(Nsf *nsf, Span body) {
    static const int USUAL[MIX_FIRST_CHIP + NSF_CHIPS] = {0, -20, 0, 1100, 700, 0, 1200, -130};
    int levels[COUNT_OF(USUAL)];
    memcpy(levels, USUAL, sizeof levels);
    for (size_t at = 0; at + MIX_ENTRY_SIZE <= body.size; at += MIX_ENTRY_SIZE)
        if (body.data[at] < COUNT_OF(levels)) levels[body.data[at]] = (int16_t)read_le(body.data + at + 1, 2);
    nsf->sets_apu_level = memcmp(levels, USUAL, MIX_FIRST_CHIP * sizeof *levels) != 0;
    for (NsfChip chip = 0; chip < NSF_CHIPS; chip++)
        nsf->settings.gains[chip] = gain_of(levels[MIX_FIRST_CHIP + chip] - USUAL[MIX_FIRST_CHIP + chip]);
}

/* A chunk with no `read` is kept whole, in the Span at `offset`. */
static const struct ChunkKind {
    char name[NSF_CHUNK_NAME_SIZE];
    bool nsfe_only; /* an NSF's header has this */
    size_t least;
    void (*read)(Nsf *nsf, Span body);
    size_t offset;
} KINDS[] = {
    {"INFO", .nsfe_only = true, .least = INFO_SIZE, .read = read_info},
    {"DATA", .nsfe_only = true, .offset = offsetof(Nsf, program)},
    {"BANK", .nsfe_only = true, .read = nsf_read_banks},
    {"NSF2", .nsfe_only = true, .least = 1, .read = read_features},
    {"RATE", .least = 2, .read = read_rates},
    {"VRC7", .least = 1, .read = read_vrc7},
    {"auth", .read = read_credits},
    {"text", .read = read_notes},
    {"regn", .least = 1, .read = read_regions},
    {"mixe", .read = read_mix},
    {"tlbl", .offset = offsetof(Nsf, track_titles)},
    {"taut", .offset = offsetof(Nsf, track_artists)},
    {"time", .offset = offsetof(Nsf, lengths)},
    {"fade", .offset = offsetof(Nsf, fades)},
    {"plst", .offset = offsetof(Nsf, playlist)},
    {"psfx", .offset = offsetof(Nsf, effects)},
};

/* `seen` has a bit for each of KINDS. */
static bool read_chunk(Nsf *nsf, const char *name, Span body, unsigned *seen, Error *error) {
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        const struct ChunkKind *kind = &KINDS[i];
        if (strcmp(kind->name, name) != 0) continue;
        if (kind->nsfe_only && nsf->version) return NSF_DAMAGED(error, "only an NSFe may have a %s chunk.", name);
        if (*seen >> i & 1) return NSF_DAMAGED(error, "it has two %s chunks.", name);
        if (body.size < kind->least)
            return NSF_DAMAGED(error, "its %s chunk has %zu bytes, and needs %zu.", name, body.size, kind->least);
        *seen |= 1U << i;
        if (kind->read) {
            kind->read(nsf, body);
        } else {
            memcpy((char *)nsf + kind->offset, &body, sizeof body);
        }
        return true;
    }
    if (name[0] >= 'A' && name[0] <= 'Z') memcpy(nsf->unknown_chunk, name, NSF_CHUNK_NAME_SIZE);
    return true;
}

bool nsf_read_chunks(Nsf *nsf, Span file, size_t at, Error *error) {
    unsigned seen = 0;
    while (at < file.size) {
        if (file.size - at < CHUNK_HEAD_SIZE)
            return NSF_DAMAGED(error, "it ends inside the head of a chunk, at offset %zu.", at);
        size_t size = read_le(file.data + at, 4);
        char name[NSF_CHUNK_NAME_SIZE] = "";
        for (size_t i = 0; i < sizeof name - 1; i++) {
            uint8_t letter = file.data[at + 4 + i];
            name[i] = (char)(letter >= ' ' && letter <= '~' ? letter : '?');
        }
        if (strcmp(name, "NEND") == 0) break;
        at += CHUNK_HEAD_SIZE;
        if (size > file.size - at)
            return NSF_DAMAGED(error, "its %s chunk at offset %zu calls for %zu bytes, and only %zu follow.", name,
                               at - CHUNK_HEAD_SIZE, size, file.size - at);
        if (!read_chunk(nsf, name, (Span){file.data + at, size}, &seen, error)) return false;
        at += size;
    }
    /* INFO is the first of KINDS. */
    return nsf->version || seen & 1 || NSF_DAMAGED(error, "it has no INFO chunk.");
}
