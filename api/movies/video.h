/* Encodes a movie's run, with its sound and subtitles, by piping them to ffmpeg. */
#pragma once

#include "api/json/params.h"
#include "core/formats/movie/movie.h"
#include "core/replay/pace.h"

/* The containers that famid knows the codecs of. Both lists end with NULL. */
extern const char *const VIDEO_CONTAINERS[], *const VIDEO_SUBTITLES[];

typedef enum { SUBTITLES_NONE, SUBTITLES_TRACK, SUBTITLES_BURNED } VideoSubtitles;

/* Roughly the bytes that ffmpeg takes, for each step of scale. */
enum { VIDEO_ENCODER_MEMORY = 48 << 20 };

typedef struct {
    const char *path;      /* its extension chooses the container; NULL to use the next two */
    const char *container; /* one of VIDEO_CONTAINERS */
    int file;              /* an empty file, open for writing */

    uint64_t frames;
    int64_t scale;
    bool lossless;
    int subtitles; /* a VideoSubtitles */
    Pace pace;
} Video;

#define VIDEO_DEFAULTS ((Video){.scale = 2})

// clang-format off
#define VIDEO_PARAMS(video) \
    {PARAM_BOOL("lossless", &(video)->lossless), .help = "Keep every pixel and every sample of sound in the video."}, \
    {PARAM_CHOICE("subtitles", &(video)->subtitles, VIDEO_SUBTITLES), .placeholder = "none|track|burned", \
     .help = "Put the movie's subtitles in a track of the video, or draw them on its pictures."}
// clang-format on

/* Whether ffmpeg can be run, and the container can hold what is asked for. */
bool video_check(const Video *video, Error *error);

/* The movie's region must be settled. */
bool video_write(const Video *video, const Movie *movie, const Cartridge *cartridge, Error *error);
