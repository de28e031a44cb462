#include "core/formats/nsf/nsf.h"

#include <string.h>

#include "core/formats/nsf/chunks.h"
#include "core/machine/sound/sound.h"

#define NSF_MAGIC "NESM\x1A"
#define NSFE_MAGIC "NSFE"

/* The header's fields. */
enum { VERSION = 0x05, TRACKS, FIRST_TRACK, ADDRESSES, TITLE = 0x0E, ARTIST = 0x2E, COPYRIGHT = 0x4E, TEXT_SIZE = 32 };
enum { NTSC_PERIOD = 0x6E, BANKS = 0x70, PAL_PERIOD = 0x78, HARDWARE = 0x7A, FEATURES = 0x7C, PROGRAM_SIZE };

enum { NTSC_FRAME_MICROSECONDS = 16639, PAL_FRAME_MICROSECONDS = 19997, MAX_BANKS = 256 };

const char *const NSF_CHIP_NAMES[NSF_CHIPS] = {"vrc6", "vrc7", "fds", "mmc5", "namco163", "sunsoft5b"};
const char *const NSF_REGION_NAMES[NSF_REGIONS + 1] = {"ntsc", "pal", "dendy", NULL};

bool nsf_has_magic(Span file) {
    return span_has_prefix(file, NSF_MAGIC) || span_has_prefix(file, NSFE_MAGIC);
}

static bool read_header(Nsf *nsf, Span file, Error *error) {
    if (file.size < NSF_HEADER_SIZE)
        return NSF_DAMAGED(error, "it has %zu bytes, and the header alone takes %d.", file.size, NSF_HEADER_SIZE);
    const uint8_t *header = file.data;
    if (header[VERSION] > 2) return NSF_DAMAGED(error, "its version is %u, and only 1 and 2 exist.", header[VERSION]);
    nsf->version = header[VERSION] == 2 ? 2 : 1;
    nsf->tracks = header[TRACKS];
    nsf->settings.first_track = header[FIRST_TRACK] - 1;
    nsf_read_addresses(nsf, header + ADDRESSES);
    nsf->title = nsf_string((Span){header + TITLE, TEXT_SIZE}, 0);
    nsf->artist = nsf_string((Span){header + ARTIST, TEXT_SIZE}, 0);
    nsf->copyright = nsf_string((Span){header + COPYRIGHT, TEXT_SIZE}, 0);
    nsf->settings.periods[NSF_NTSC] = read_le(header + NTSC_PERIOD, 2);
    nsf->settings.periods[NSF_PAL] = read_le(header + PAL_PERIOD, 2);
    if (read_le(header + BANKS, 8)) nsf_read_banks(nsf, (Span){header + BANKS, 8});
    nsf_read_hardware(nsf, header + HARDWARE);
    if (nsf->version == 2) nsf->settings.features = header[FEATURES];

    size_t rest = file.size - NSF_HEADER_SIZE, size = read_le(header + PROGRAM_SIZE, 3);
    if (size > rest)
        return NSF_DAMAGED(error, "its header calls for %zu bytes of program, and only %zu follow.", size, rest);
    nsf->program = (Span){header + NSF_HEADER_SIZE, size ? size : rest};
    return nsf_read_chunks(nsf, file, NSF_HEADER_SIZE + nsf->program.size, error);
}

static bool check(const Nsf *nsf, Error *error) {
    const NsfSettings *settings = &nsf->settings;
    if (!nsf->tracks) return NSF_DAMAGED(error, "it says that it has no tracks.");
    if (!nsf->program.size) return NSF_DAMAGED(error, "it has no program.");
    if (!settings->banked && nsf->load < NSF_MEMORY_AT)
        return NSF_DAMAGED(error, "its load address, $%04X, is below $6000.", nsf->load);
    if (settings->init < NSF_MEMORY_AT)
        return NSF_DAMAGED(error, "its INIT address, $%04X, is below $6000.", settings->init);
    return true;
}

static void fill_in(Nsf *nsf) {
    NsfSettings *settings = &nsf->settings;
    uint16_t *periods = settings->periods;
    nsf->lacks_first_track = settings->first_track >= nsf->tracks;
    if (nsf->lacks_first_track) settings->first_track = 0;
    nsf->lacks_period = nsf->region != NSF_DENDY && !periods[nsf->region] && !(settings->features & NSF_NO_PLAY);
    if (!periods[NSF_NTSC]) periods[NSF_NTSC] = NTSC_FRAME_MICROSECONDS;
    if (!periods[NSF_PAL]) periods[NSF_PAL] = PAL_FRAME_MICROSECONDS;
    if (!periods[NSF_DENDY]) periods[NSF_DENDY] = periods[NSF_PAL];
    for (unsigned i = 0; !settings->banked && i < NSF_WINDOWS; i++) settings->banks[i] = i;
}

bool nsf_parse(Nsf *nsf, Span file, Error *error) {
    if (!nsf_has_magic(file)) return FAIL(error, ERROR_REFUSED, "not_an_nsf", "This is not an NSF music file.");
    *nsf = (Nsf){.settings.periods = {NTSC_FRAME_MICROSECONDS, PAL_FRAME_MICROSECONDS}};
    memcpy(nsf->settings.patches, VRC7_ROM, sizeof VRC7_ROM);
    for (NsfChip chip = 0; chip < NSF_CHIPS; chip++) nsf->settings.gains[chip] = SOUND_UNITY_GAIN;
    bool read = span_has_prefix(file, NSFE_MAGIC) ? nsf_read_chunks(nsf, file, strlen(NSFE_MAGIC), error)
                                                  : read_header(nsf, file, error);
    if (!read || !check(nsf, error)) return false;
    fill_in(nsf);
    return true;
}

/* The bytes before the program, in its first bank or from $6000. */
static size_t padding(const Nsf *nsf) {
    return nsf->settings.banked ? nsf->load % NSF_BANK_SIZE : nsf->load - NSF_MEMORY_AT;
}

static size_t image_size(const Nsf *nsf) {
    size_t banks = (padding(nsf) + nsf->program.size + NSF_BANK_SIZE - 1) / NSF_BANK_SIZE;
    return (!nsf->settings.banked ? NSF_WINDOWS : banks < MAX_BANKS ? banks : MAX_BANKS) * NSF_BANK_SIZE;
}

size_t nsf_unreachable(const Nsf *nsf) {
    size_t room = image_size(nsf) - padding(nsf);
    return nsf->program.size > room ? nsf->program.size - room : 0;
}

void nsf_append_prg(const Nsf *nsf, Bytes *prg) {
    size_t size = image_size(nsf);
    uint8_t *image = bytes_extend(prg, size + NSF_BANK_SIZE);
    if (!image) return;
    memset(image, 0, size + NSF_BANK_SIZE);
    memcpy(image + padding(nsf), nsf->program.data, nsf->program.size - nsf_unreachable(nsf));
    memcpy(image + size, &nsf->settings, sizeof nsf->settings);
}

static int32_t milliseconds(Span list, size_t track) {
    return track < list.size / 4 ? (int32_t)read_le(list.data + 4 * track, 4) : -1;
}

NsfTrack nsf_track(const Nsf *nsf, unsigned track) {
    return (NsfTrack){
        .title = nsf_string(nsf->track_titles, track),
        .artist = nsf_string(nsf->track_artists, track),
        .length = milliseconds(nsf->lengths, track),
        .fade = milliseconds(nsf->fades, track),
        .is_effect = nsf->effects.size && memchr(nsf->effects.data, (int)track, nsf->effects.size),
    };
}
