/* Looking into any console, be it an instance's, an environment's, a verification's or a command's. */
#pragma once

#include "api/http/call.h"

/* The names of the memories, in the order of MemorySpace. Ends with NULL. */
extern const char *const MEMORY_SPACES[];

/* Reads the path's second argument as one of those names. */
bool inspect_read_space(Call *call, int *space, Error *error);

/* A range of a memory of that size, in a query. */
enum { ANY_MEMORY_SIZE = INT32_MAX };
#define PARAM_OFFSET(offset, size) PARAM_INT("offset", offset, 0, size), .help = "Decimal, or hexadecimal after 0x."
#define PARAM_LENGTH(length, size)        \
    PARAM_INT("length", length, 0, size), \
        .help = "By default, up to the end. In a write, if given, it must be the body's."

#define PARAM_WITH_INPUTS(inputs)                                                                                     \
    PARAM_BOOL("inputs", inputs), .help = "Add the inputs that led to the state, so that a recording can go on from " \
                                          "it."

/* Answers with bytes of the console's memory. */
bool inspect_reply_memory(Call *call, const Console *console, int space, size_t offset, size_t length, Error *error);

/* Members for a JSON answer. */
void inspect_write_status(Json *json, ConsoleStatus status);
void inspect_frame_sha1(const Console *console, uint8_t digest[20]);
void inspect_ram_sha1(const Console *console, uint8_t digest[20]);

/* Appends the last frame's sound as little-endian 16-bit samples. */
void inspect_append_audio(const Console *console, Bytes *pcm);
