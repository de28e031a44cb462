/* WAV files of a console's sound. */
#pragma once

#include "core/base/bytes.h"

enum { WAV_HEADER_SIZE = 44, WAV_SAMPLE_SIZE = 2 };

/* Fills in the header, for which room was left before the samples. */
void wav_finish(Bytes *file);
