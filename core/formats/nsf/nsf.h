/* NSF music files: a game's sound driver and its data, behind a header that says how to call it.
 *
 * This reads all three kinds, as the NESdev wiki describes them: NSF, NSF2, and NSFe, which is made of chunks. The
 * first two can end with NSFe's chunks too. boards/nsf/player.h plays them. */
#pragma once

#include "core/formats/rom/container.h"
#include "core/machine/boards/nsf/player.h"

enum { NSF_HEADER_SIZE = 128, NSF_CHUNK_NAME_SIZE = 5 };

/* The spans point into the file. Text is in whatever encoding the file has, and is empty where it is unknown. */
typedef struct {
    NsfSettings settings;
    unsigned version; /* 1 or 2; 0 for NSFe */
    unsigned tracks;
    uint16_t load;
    NsfRegion region; /* the one to play in */
    Span program;
    Span title, artist, copyright, ripper, notes;
    Span track_titles, track_artists, lengths, fades, playlist, effects; /* for nsf_track */

    /* What famid cannot play. */
    bool needs_vt02, needs_ym2413;
    char unknown_chunk[NSF_CHUNK_NAME_SIZE]; /* one that a player must understand */

    /* What it plays in its own way. */
    bool lacks_first_track, lacks_period, sets_apu_level;
} Nsf;

bool nsf_has_magic(Span file);
bool nsf_parse(Nsf *nsf, Span file, Error *error);

extern const RomContainer NSF_CONTAINER;

/* For a Rom whose format is FORMAT_NSF. */
Nsf nsf_of(const Rom *rom);

/* "nsf", "nsf2" or "nsfe". */
static inline const char *nsf_kind(const Nsf *nsf) {
    return nsf->version == 1 ? "nsf" : nsf->version == 2 ? "nsf2" : "nsfe";
}

/* The PRG ROM of the cartridge that plays it. */
void nsf_append_prg(const Nsf *nsf, Bytes *prg);

/* How much of the program lies past the end of what the tune can reach. */
size_t nsf_unreachable(const Nsf *nsf);

typedef struct {
    Span title, artist;
    int32_t length, fade; /* in milliseconds; negative where the file does not say */
    bool is_effect;
} NsfTrack;

/* Counted from 0. */
NsfTrack nsf_track(const Nsf *nsf, unsigned track);

extern const char *const NSF_CHIP_NAMES[NSF_CHIPS], *const NSF_REGION_NAMES[NSF_REGIONS + 1];
