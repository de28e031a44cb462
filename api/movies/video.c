#include "api/movies/video.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "api/console/inspect.h"
#include "api/movies/ffmpeg.h"
#include "api/picture/screenshot.h"
#include "core/replay/playback.h"

enum { PICTURES, SOUND, STREAMS };
enum { LONGEST_WAIT_MS = 100 };

/* ffmpeg reads far ahead in one input before it turns to the other. So each has a playback of its own, which runs
 * when its pipe has room. */
typedef struct {
    Playback *playback;
    uint64_t frame;
    Bytes pending;
    size_t written;
    int pipe[2];
} Stream;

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
        poll(ends, STREAMS, LONGEST_WAIT_MS);
        if (!pace_report(video->pace, (double)streams[PICTURES].frame / (double)(video->frames + 1), error))
            return false;
        for (int i = 0; i < STREAMS; i++)
            if (ends[i].revents && !feed(video, &streams[i], i == PICTURES, error)) return false;
    }
    return true;
}

static bool open_stream(Stream *stream, const Movie *movie, const Cartridge *cartridge, bool sound, Error *error) {
    if (pipe2(stream->pipe, O_CLOEXEC) != 0 || fcntl(stream->pipe[1], F_SETFL, O_NONBLOCK) != 0)
        return ffmpeg_refuse_start(errno, error);
    stream->playback = playback_new(movie, cartridge, sound, error);
    return stream->playback;
}

bool video_write(const Video *video, const Movie *movie, const Cartridge *cartridge, Error *error) {
    signal(SIGPIPE, SIG_IGN);
    Stream streams[STREAMS] = {{.pipe = {-1, -1}}, {.pipe = {-1, -1}}};
    pid_t child = 0;
    bool started = open_stream(&streams[PICTURES], movie, cartridge, false, error) &&
                   open_stream(&streams[SOUND], movie, cartridge, true, error) &&
                   ffmpeg_start(video, movie, streams[PICTURES].pipe[0], streams[SOUND].pipe[0], &child, error);
    for (int i = 0; i < STREAMS; i++) close_end(&streams[i].pipe[0]);
    bool fed = started && pump(video, streams, error);
    for (int i = 0; i < STREAMS; i++) {
        close_end(&streams[i].pipe[1]);
        playback_free(streams[i].playback);
        bytes_free(&streams[i].pending);
    }
    if (started && !fed) kill(child, SIGKILL);
    bool encoded = started && ffmpeg_wait(child);
    return fed && (encoded || FAIL(error, ERROR_REFUSED, "video_failed", "ffmpeg could not write %s.",
                                   video->path ? video->path : "the video"));
}
