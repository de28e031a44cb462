/* The outer layers of an environment's state file: a head, a part for each console, and a checksum. Each part ends
 * with an ordinary console's state. docs/state-file.md gives the layout of both versions. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

#define ENV_FILE_MAGIC "famidenv"

enum { ENV_FILE_VERSION = 2, ENV_FILE_WORD = 8, ENV_FILE_CHECK_SIZE = 4 };

/* Version 1 has one observation, which its head describes. Each of its parts begins with V1_EPISODE_WORDS words. */
enum { V1_KIND, V1_STACK, V1_WIDTH, V1_HEIGHT, V1_CROP, V1_OBSERVATION_WORDS = V1_CROP + 4, V1_EPISODE_WORDS = 9 };

typedef struct {
    unsigned version;
    uint64_t count;
    uint64_t v1_observation[V1_OBSERVATION_WORDS];
    Span rest; /* the parts that have not been read yet */
} EnvFile;

typedef struct {
    Span episode; /* records, or words in version 1 */
    Span v1_stack;
    Span machine;
} EnvPart;

bool is_env_file(Span file);

/* Checks the checksum and the version, and that the parts fill the file exactly. */
bool env_file_open(EnvFile *env_file, Span file, Error *error);

/* Call it at most `count` times. */
EnvPart env_file_next(EnvFile *env_file);
