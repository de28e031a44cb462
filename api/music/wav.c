#include "api/music/wav.h"

#include <string.h>

#include "core/machine/console/console.h"

void wav_finish(Bytes *file) {
    static const char FIXED[] = "RIFF....WAVEfmt \x10\0\0\0\1\0\1\0........\2\0\x10\0data"; /* PCM, mono, 16 bits */
    if (file->failed) return;
    memcpy(file->data, FIXED, sizeof FIXED - 1);
    write_le(file->data + 4, file->size - 8, 4);
    write_le(file->data + 24, SAMPLE_RATE, 4);
    write_le(file->data + 28, (uint64_t)WAV_SAMPLE_SIZE * SAMPLE_RATE, 4);
    write_le(file->data + 40, file->size - WAV_HEADER_SIZE, 4);
}
