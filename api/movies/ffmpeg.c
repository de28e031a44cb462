#include "api/movies/ffmpeg.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/formats/movie/file.h"
#include "core/formats/movie/subtitles.h"

const char *const VIDEO_CONTAINERS[] = {"mp4", "mkv", "webm", "avi", "mov", NULL};
const char *const VIDEO_SUBTITLES[] = {"none", "track", "burned", NULL};

#define USUAL_CODEC "-pix_fmt yuv420p"

/* In the order of VIDEO_CONTAINERS. Options are separated by spaces. With MPEG-4, which ffmpeg would choose for an AVI,
 * players round the frame rate. */
static const struct Container {
    const char *muxer, *lossy, *lossless, *subtitle_codec;
} CONTAINERS[] = {
    {"mp4", USUAL_CODEC, "-c:v libx264rgb -qp 0 -pix_fmt rgb24 -c:a alac", "mov_text"},
    {"matroska", USUAL_CODEC, "-c:v ffv1 -pix_fmt bgr0 -c:a flac", "srt"},
    {"webm", USUAL_CODEC, NULL, "webvtt"},
    {"avi", "-c:v mjpeg -q:v 3 -pix_fmt yuvj420p -c:a pcm_s16le", "-c:v ffv1 -pix_fmt bgr0 -c:a pcm_s16le", NULL},
    {"mov", USUAL_CODEC, "-c:v libx264rgb -qp 0 -pix_fmt rgb24 -c:a alac", "mov_text"},
};

/* The descriptors that ffmpeg finds its files at. */
enum { PICTURES_AT = 0, SOUND_AT = 3, SUBTITLES_AT = 4, OUTPUT_AT = 5, FIRST_UNUSED = 6 };
enum { MAX_ARGUMENTS = 64 };

/* NULL for one that is left to ffmpeg. */
static const struct Container *container_of(const Video *video) {
    for (size_t i = 0; VIDEO_CONTAINERS[i]; i++)
        if (video->path ? movie_name_ends(video->path, VIDEO_CONTAINERS[i])
                        : strcmp(video->container, VIDEO_CONTAINERS[i]) == 0)
            return &CONTAINERS[i];
    return NULL;
}

static bool check_container(const Video *video, Error *error) {
    const struct Container *container = container_of(video);
    if (video->lossless && !(container && container->lossless))
        return FAIL(error, ERROR_INVALID, "invalid_value", "A lossless video must be mkv, avi, mp4 or mov.");
    if (video->subtitles == SUBTITLES_TRACK && !(container && container->subtitle_codec))
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "A track of subtitles needs mkv, mp4, mov or webm. Burned subtitles work in any container.");
    return true;
}

bool ffmpeg_refuse_start(int cause, Error *error) {
    return FAIL(error, ERROR_UNAVAILABLE, "no_ffmpeg",
                "A video needs ffmpeg, which cannot be run: %s. On Debian: apt-get install ffmpeg", strerror(cause));
}

bool ffmpeg_wait(pid_t child) {
    int status = -1;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status == 0;
}

/* `files` are indexed by the descriptor that each is to have, and -1 where there is none. Returns an errno. */
static int spawn(char **args, const int files[FIRST_UNUSED], pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    /* Copied out of the way first, since one of them may be where another is to go. */
    int copies[FIRST_UNUSED], cause = 0;
    for (int at = 0; at < FIRST_UNUSED; at++) {
        copies[at] = files[at] < 0 ? -1 : fcntl(files[at], F_DUPFD_CLOEXEC, FIRST_UNUSED);
        if (copies[at] >= 0) posix_spawn_file_actions_adddup2(&actions, copies[at], at);
        if (copies[at] < 0 && files[at] >= 0) cause = errno;
    }
    if (files[PICTURES_AT] < 0) posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addclosefrom_np(&actions, FIRST_UNUSED);
    /* The daemon's threads block the signals that end a process. */
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    if (!cause) cause = posix_spawnp(child, args[0], &actions, &attributes, args, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    for (int at = 0; at < FIRST_UNUSED; at++)
        if (copies[at] >= 0) close(copies[at]);
    return cause;
}

bool video_check(const Video *video, Error *error) {
    if (!check_container(video, error)) return false;
    pid_t child = 0;
    int cause = spawn((char *[]){"ffmpeg", "-version", NULL}, (int[]){-1, -1, -1, -1, -1, -1}, &child);
    return (!cause && ffmpeg_wait(child)) || ffmpeg_refuse_start(cause ? cause : ENOEXEC, error);
}

/* The frame rate as a fraction whose terms fit in 16 bits, as some codecs need. It is off by less than a frame
 * in ten days. */
static const char *rate_of(Region region) {
    return region == REGION_NTSC ? "15205/253" : "50157/1003";
}

/* All the arguments but the output's name, separated by spaces. None of it is a user's text. */
static void write_options(const Video *video, Region region, VideoSubtitles subtitles, Bytes *out) {
    const struct Container *container = container_of(video);
    bytes_printf(out, "ffmpeg -nostdin -loglevel error -y");
    bytes_printf(out, " -f rawvideo -pix_fmt rgb24 -video_size 256x240 -framerate %s -i pipe:%d", rate_of(region),
                 PICTURES_AT);
    bytes_printf(out, " -f s16le -ar %d -ac 1 -i pipe:%d", SAMPLE_RATE, SOUND_AT);
    if (subtitles == SUBTITLES_TRACK && container)
        bytes_printf(out, " -f srt -i file:/dev/fd/%d -c:s %s", SUBTITLES_AT, container->subtitle_codec);
    /* A television shows the pixels wider than they are high. */
    bytes_printf(out, " -vf scale=iw*%d:ih*%d:flags=neighbor,setsar=%s", (int)video->scale, (int)video->scale,
                 region == REGION_NTSC ? "8/7" : "18/13");
    if (subtitles == SUBTITLES_BURNED) bytes_printf(out, ",subtitles=/dev/fd/%d", SUBTITLES_AT);
    const char *codecs = !container ? USUAL_CODEC : video->lossless ? container->lossless : container->lossy;
    bytes_printf(out, " -r %s %s", rate_of(region), codecs);
    if (!video->path && container) bytes_printf(out, " -f %s", container->muxer);
}

/* A file in memory with the movie's subtitles, or -1 if it has none to show. */
static bool open_subtitles(const Movie *movie, int *file, Error *error) {
    Bytes text = {0};
    subtitles_write_srt(movie, movie_frame_rate(movie->start.region), &text);
    if (text.size) *file = memfd_create("subtitles", MFD_CLOEXEC);
    bool ok = !text.failed && (!text.size || write(*file, text.data, text.size) == (ssize_t)text.size);
    bytes_free(&text);
    return ok || error_no_memory(error);
}

static bool start(const Video *video, const Movie *movie, const int *files, pid_t *child, Error *error) {
    Bytes options = {0}, output = {0};
    write_options(video, movie->start.region, files[SUBTITLES_AT] < 0 ? SUBTITLES_NONE : video->subtitles, &options);
    if (video->path) {
        bytes_printf(&output, "file:%s", video->path); /* so that no name is taken for an option or a URL */
    } else {
        bytes_printf(&output, "file:/dev/fd/%d", OUTPUT_AT);
    }
    int cause = ENOMEM;
    if (!options.failed && !output.failed) {
        char *args[MAX_ARGUMENTS] = {0}, *rest = (char *)options.data;
        size_t count = 0;
        while (rest) args[count++] = strsep(&rest, " ");
        args[count] = (char *)output.data;
        cause = spawn(args, files, child);
    }
    bytes_free(&options);
    bytes_free(&output);
    return !cause || ffmpeg_refuse_start(cause, error);
}

bool ffmpeg_start(const Video *video, const Movie *movie, int pictures, int sound, pid_t *child, Error *error) {
    int files[FIRST_UNUSED] = {pictures, -1, -1, sound, -1, video->path ? -1 : video->file};
    bool ok = check_container(video, error) &&
              (video->subtitles == SUBTITLES_NONE || open_subtitles(movie, &files[SUBTITLES_AT], error)) &&
              start(video, movie, files, child, error);
    if (files[SUBTITLES_AT] >= 0) close(files[SUBTITLES_AT]);
    return ok;
}
