/* Starts and ends the ffmpeg process that makes an encode. */
#pragma once

#include <sys/types.h>

#include "api/movies/video.h"

/* It reads raw RGB pictures from `pictures`, and 16-bit samples from `sound`. */
bool ffmpeg_start(const Video *video, const Movie *movie, int pictures, int sound, pid_t *child, Error *error);

/* Waits for it to end, and returns whether it succeeded. */
bool ffmpeg_wait(pid_t child);

bool ffmpeg_refuse_start(int cause, Error *error);
