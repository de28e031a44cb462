#include "core/formats/state/env_file.h"

#include <zlib.h>

#include "core/machine/console/console.h"

enum { MAGIC_SIZE = sizeof ENV_FILE_MAGIC - 1, V1_RGB = 0, V1_RAM = 2 };

static bool damaged(Error *error, const char *what) {
    return FAIL(error, ERROR_REFUSED, "damaged_state", "The environment's state is damaged: %s.", what);
}

static bool take(Span *rest, uint64_t size, Span *part) {
    if (size > rest->size) return false;
    *part = (Span){rest->data, size};
    *rest = (Span){rest->data + size, rest->size - size};
    return true;
}

static bool take_word(Span *rest, uint64_t *word) {
    Span bytes;
    if (!take(rest, ENV_FILE_WORD, &bytes)) return false;
    *word = read_le(bytes.data, ENV_FILE_WORD);
    return true;
}

static uint64_t v1_stack_size(const uint64_t seen[]) {
    if (seen[V1_KIND] == V1_RAM) return seen[V1_STACK] * RAM_SIZE;
    return seen[V1_STACK] * seen[V1_WIDTH] * seen[V1_HEIGHT] * (seen[V1_KIND] == V1_RGB ? 3 : 1);
}

static bool take_part(EnvFile *file, EnvPart *part) {
    Span *rest = &file->rest;
    uint64_t episode_size = (uint64_t)V1_EPISODE_WORDS * ENV_FILE_WORD, machine_size = 0;
    bool is_v1 = file->version == 1;
    return (is_v1 || take_word(rest, &episode_size)) && take(rest, episode_size, &part->episode) &&
           take_word(rest, &machine_size) &&
           take(rest, is_v1 ? v1_stack_size(file->v1_observation) : 0, &part->v1_stack) &&
           take(rest, machine_size, &part->machine);
}

bool is_env_file(Span file) {
    return span_has_prefix(file, ENV_FILE_MAGIC);
}

static bool read_head(EnvFile *file, Error *error) {
    uint64_t version = 0;
    bool whole = take_word(&file->rest, &version) && take_word(&file->rest, &file->count);
    if (whole && (version < 1 || version > ENV_FILE_VERSION))
        return FAIL(error, ERROR_REFUSED, "state_version",
                    "The state is of version %llu, and this famid reads up to %d.", (unsigned long long)version,
                    ENV_FILE_VERSION);
    file->version = version;
    for (size_t i = 0; version == 1 && i < V1_OBSERVATION_WORDS; i++)
        whole = whole && take_word(&file->rest, &file->v1_observation[i]);
    return whole || damaged(error, "it ends too early");
}

bool env_file_open(EnvFile *env_file, Span file, Error *error) {
    if (file.size < MAGIC_SIZE + ENV_FILE_CHECK_SIZE) return damaged(error, "it ends too early");
    size_t checked = file.size - ENV_FILE_CHECK_SIZE;
    if (crc32_z(0, file.data, checked) != read_le(file.data + checked, ENV_FILE_CHECK_SIZE))
        return damaged(error, "its checksum is wrong");
    *env_file = (EnvFile){.rest = {file.data + MAGIC_SIZE, checked - MAGIC_SIZE}};
    if (!read_head(env_file, error)) return false;

    EnvFile walk = *env_file;
    for (uint64_t i = 0; i < walk.count; i++)
        if (!take_part(&walk, &(EnvPart){0})) return damaged(error, "it ends too early");
    return !walk.rest.size || damaged(error, "bytes follow its last console");
}

EnvPart env_file_next(EnvFile *env_file) {
    EnvPart part = {0};
    take_part(env_file, &part);
    return part;
}
