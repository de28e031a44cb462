#include "server/cli/video.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "api/console/inspect.h"
#include "api/picture/screenshot.h"
#include "core/replay/playback.h"

enum { PICTURES, SOUND, STREAMS, SOUND_DESCRIPTOR = 3 };

/* ffmpeg reads far ahead in one input before it turns to the other. So each has a playback of its own, which runs
 * when its pipe has room. */
typedef struct {
    Playback *playback;
    uint64_t frame;
    Bytes pending;
    size_t written;
    int pipe[2];
} Stream;

static bool refuse_start(int cause, Error *error) {
    return FAIL(error, ERROR_UNAVAILABLE, "no_ffmpeg",
                "--video needs ffmpeg, which cannot be run: %s. On Debian: apt-get install ffmpeg", strerror(cause));
}

static bool succeeded(pid_t child) {
    int status = -1;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status == 0;
}

bool video_available(Error *error) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    int cause = posix_spawnp(&child, "ffmpeg", &actions, NULL, (char *[]){"ffmpeg", "-version", NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    return (!cause && succeeded(child)) || refuse_start(cause ? cause : ENOEXEC, error);
}

static bool start_encoder(const Video *video, Region region, const Stream *streams, pid_t *child, Error *error) {
    char rate[32], sample_rate[16], filter[96];
    snprintf(rate, sizeof rate, "%.9f", movie_frame_rate(region));
    snprintf(sample_rate, sizeof sample_rate, "%d", SAMPLE_RATE);
    /* A television shows the pixels wider than they are high. */
    snprintf(filter, sizeof filter, "scale=iw*%u:ih*%u:flags=neighbor,setsar=%s", video->scale, video->scale,
             region == REGION_NTSC ? "8/7" : "18/13");
    Bytes output = {0};
    bytes_printf(&output, "file:%s", video->path); /* so that no name is taken for an option or a URL */
    if (output.failed) return error_no_memory(error);
    // clang-format off
    char *args[] = {
        "ffmpeg", "-nostdin", "-loglevel", "error", "-y",
        "-f", "rawvideo", "-pix_fmt", "rgb24", "-video_size", "256x240", "-framerate", rate, "-i", "pipe:0",
        "-f", "s16le", "-ar", sample_rate, "-ac", "1", "-i", "pipe:3",
        "-vf", filter, "-pix_fmt", "yuv420p", (char *)output.data, NULL,
    };
    // clang-format on
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, streams[PICTURES].pipe[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, streams[SOUND].pipe[0], SOUND_DESCRIPTOR);
    int cause = posix_spawnp(child, args[0], &actions, NULL, args, environ);
    posix_spawn_file_actions_destroy(&actions);
    bytes_free(&output);
    return !cause || refuse_start(cause, error);
}

static void close_end(int *end) {
    if (*end >= 0) close(*end);
    *end = -1;
}

static bool refill(Stream *stream, bool pictures, Error *error) {
    stream->pending.size = stream->written = 0;
    playback_step(stream->playback, pictures);
    stream->frame++;
    const Console *console = playback_console(stream->playback);
    if (pictures) return screenshot_write(console, (Screenshot){SCREENSHOT_RGB, 1}, &stream->pending, error);
    inspect_append_audio(console, &stream->pending);
    return !stream->pending.failed || error_no_memory(error);
}

static bool feed(const Video *video, Stream *stream, bool pictures, Error *error) {
    if (stream->written == stream->pending.size) {
        if (stream->frame == video->frames) {
            close_end(&stream->pipe[1]);
            return true;
        }
        if (!refill(stream, pictures, error)) return false;
        if (pictures) video->progress((double)stream->frame / (double)video->frames);
    }
    ssize_t count =
        write(stream->pipe[1], stream->pending.data + stream->written, stream->pending.size - stream->written);
    if (count >= 0)
        stream->written += count;
    else if (errno != EAGAIN && errno != EINTR)
        close_end(&stream->pipe[1]); /* ffmpeg's exit status will tell why */
    return true;
}

static bool pump(const Video *video, Stream *streams, Error *error) {
    while (streams[PICTURES].pipe[1] >= 0 || streams[SOUND].pipe[1] >= 0) {
        struct pollfd ends[STREAMS] = {{streams[PICTURES].pipe[1], POLLOUT, 0}, {streams[SOUND].pipe[1], POLLOUT, 0}};
        poll(ends, STREAMS, -1);
        for (int i = 0; i < STREAMS; i++)
            if (ends[i].revents && !feed(video, &streams[i], i == PICTURES, error)) return false;
    }
    return true;
}

static bool open_stream(Stream *stream, const Movie *movie, const Cartridge *cartridge, bool sound, Error *error) {
    if (pipe2(stream->pipe, O_CLOEXEC) != 0 || fcntl(stream->pipe[1], F_SETFL, O_NONBLOCK) != 0)
        return refuse_start(errno, error);
    stream->playback = playback_new(movie, cartridge, sound, error);
    return stream->playback;
}

bool video_write(const Video *video, const Movie *movie, const Cartridge *cartridge, Error *error) {
    signal(SIGPIPE, SIG_IGN);
    Stream streams[STREAMS] = {{.pipe = {-1, -1}}, {.pipe = {-1, -1}}};
    pid_t child = 0;
    bool started = open_stream(&streams[PICTURES], movie, cartridge, false, error) &&
                   open_stream(&streams[SOUND], movie, cartridge, true, error) &&
                   start_encoder(video, movie->start.region, streams, &child, error);
    for (int i = 0; i < STREAMS; i++) close_end(&streams[i].pipe[0]);
    bool fed = started && pump(video, streams, error);
    for (int i = 0; i < STREAMS; i++) {
        close_end(&streams[i].pipe[1]);
        playback_free(streams[i].playback);
        bytes_free(&streams[i].pending);
    }
    bool encoded = started && succeeded(child);
    return fed && (encoded || FAIL(error, ERROR_REFUSED, "video_failed", "ffmpeg could not write %s.", video->path));
}
