#include "core/formats/movie/bk2_header.h"

#include <stdio.h>

#include "core/formats/movie/start_note.h"

/* MovieVersion begins with one of these. The last two are forks of BizHawk. */
static const char *const VERSIONS[] = {"BizHawk v2.0", "BizHawk v0.0.1", "GBAHawk v1.0", "RSHawk v1.0"};

static bool check_version(const Movie *movie, Span version, Error *error) {
    if (!version.size || movie->reading == READING_0_1_0) return true;
    for (size_t i = 0; i < COUNT_OF(VERSIONS); i++) {
        if (!span_starts(version, VERSIONS[i])) continue;
        Span rest = span_after(version, span_of(VERSIONS[i]).size);
        if (span_starts(rest, ".0")) rest = span_after(rest, 2);
        if (!rest.size || span_starts(rest, " Tasproj v1.")) return true;
    }
    return refuse_version("BK2", version, "BizHawk v2.0", error);
}

/* Newer versions count the PPU's dots, and older ones its vblanks. */
static void read_length(Movie *movie, Span header) {
    enum { NTSC_HALF_DOTS = 2 * 341 * 262 - 1, PAL_HALF_DOTS = 2 * 341 * 312 }; /* in a frame */
    uint64_t count = 0, half_dots = movie->start.region == REGION_PAL ? PAL_HALF_DOTS : NTSC_HALF_DOTS;
    if (span_number(setting(header, "CycleCount"), &count)) {
        count = count / half_dots * 2 + (count % half_dots * 2 + half_dots / 2) / half_dots;
    } else {
        span_number(setting(header, "VBlankCount"), &count);
    }
    if (count <= MOVIE_MAX_FRAMES) movie->stated_frames = count;
}

bool bk2_header_read(Movie *movie, Span header, Span settings, Error *error) {
    Span platform = setting(header, "Platform"), core = setting(header, "Core");
    if (!platform.size)
        return FAIL(error, ERROR_REFUSED, "damaged_movie", "The BK2's Header.txt has no Platform line.");
    if (!span_is(platform, "NES") && !span_is(platform, "FDS")) return refuse_console(platform, error);
    if (!check_version(movie, setting(header, "MovieVersion"), error)) return false;
    if (span_on(setting(header, "StartsFromSavestate")) && !start_state_read(movie, setting(header, "famid_state")))
        return refuse_saved_state("BizHawk's, by StartsFromSavestate", error);

    bool quicknes = span_starts(core, "Quick") || (!core.size && span_find(settings, "QuickNES").data);
    movie_set_profile(movie, quicknes ? "quicknes" : "neshawk");
    if (span_starts(core, "Sub")) movie->timing = ROW_PER_SUBFRAME;
    if (!quicknes && core.size && !span_is(core, "NesHawk") && !span_is(core, "SubNESHawk"))
        movie_warn(&movie->warnings, "unknown_recorder",
                   "famid has no profile for the core %s, and takes it for NesHawk.", quote(core).text);
    movie->start.region = span_on(setting(header, "PAL")) ? REGION_PAL : REGION_NTSC;
    read_length(movie, header);

    Span sha1 = setting(header, "SHA1");
    movie_set_checksum(movie, sha1.size && !span_is(sha1, "n/a") ? sha1 : setting(header, "MD5"));
    movie_set_text(movie->author, setting(header, "Author"));
    movie_set_text(movie->game, setting(header, "GameName"));
    movie_set_rerecords(movie, setting(header, "rerecordCount"));
    Span version = setting(header, "emuVersion");
    if (span_starts(version, "Version ")) version = span_find(version, " ");
    if (version.size) snprintf(movie->emulator, sizeof movie->emulator, "BizHawk %s", quote(version).text);
    return true;
}
