/* An environment's state with a right checksum, in either version. One that loads must step, and one that is refused
 * must change nothing.
 *
 * The first byte chooses the version. The rest is edits to a good file: an offset of two bytes, and the new byte.
 */
#include <string.h>
#include <zlib.h>

#include "core/env/env.h"
#include "core/formats/rom/load.h"
#include "core/formats/state/env_file.h"
#include "core/formats/state/state.h"
#include "tests/fuzz/fuzz.h"

enum { EDIT_SIZE = 3, STACK = 2, STACK_SIZE = STACK * RAM_SIZE };

static Env *env;
static Workspace *workspace;
static Bytes originals[ENV_FILE_VERSION]; /* without their checksums */

static void write_version_1(const Console *console, Bytes *out) {
    Bytes machine = {0};
    REQUIRE(state_save(console, false, &machine, NULL));
    const uint64_t words[2 + V1_OBSERVATION_WORDS + V1_EPISODE_WORDS] = {1, 1, OBSERVE_RAM, STACK};
    bytes_append(out, ENV_FILE_MAGIC, strlen(ENV_FILE_MAGIC));
    for (size_t i = 0; i < COUNT_OF(words); i++) bytes_append_le(out, words[i], ENV_FILE_WORD);
    bytes_append_le(out, machine.size, ENV_FILE_WORD);
    memset(bytes_extend(out, STACK_SIZE), 0, STACK_SIZE);
    bytes_append(out, machine.data, machine.size);
    bytes_free(&machine);
}

static void set_up(void) {
    static const EnvGame GAME;
    static Cartridge *cartridge;
    cartridge = cartridge_load(demo_file(), NULL);
    ConsoleOptions options = console_defaults(cartridge);
    Console *start = console_new(cartridge, &options, NULL);
    const EnvSettings settings = {
        .count = 1,
        .players = 1,
        .frame_skip = 1,
        .sticky = 0.5,
        .observations = {{.kind = OBSERVE_RAM, .width = RAM_SIZE, .height = 1, .stack = STACK}},
        .observation_count = 1,
        .games = &GAME,
        .game_count = 1,
        .starts = &(EnvStart){.console = start, .weight = 1},
        .start_count = 1,
    };
    env = env_new(&settings, NULL);
    workspace = workspace_new(env, NULL);
    env_reset(env, workspace, 0, &(EnvRestart){0});
    write_version_1(start, &originals[0]);
    REQUIRE(env_save(env, 0, 1, &originals[1], NULL));
    originals[1].size -= ENV_FILE_CHECK_SIZE;
    console_free(start);
}

static void step(void) {
    uint8_t observation[STACK_SIZE];
    bool flags[3];
    int64_t info;
    const EnvResults results = {.observations = {observation},
                                .reward = &(float){0},
                                .terminated = &flags[0],
                                .truncated = &flags[1],
                                .jammed = &flags[2],
                                .info = &info};
    env_step(env, workspace, 0, BUTTON_A, &results);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!size) return 0;
    if (!env) set_up();
    const Bytes *original = &originals[data[0] % ENV_FILE_VERSION];
    Bytes file = {0}, before = {0}, after = {0};
    bytes_append(&file, original->data, original->size);
    for (size_t at = 1; at + EDIT_SIZE <= size; at += EDIT_SIZE)
        file.data[read_le(data + at, 2) % file.size] = data[at + 2];
    bytes_append_le(&file, crc32_z(0, file.data, file.size), ENV_FILE_CHECK_SIZE);

    Error error = {0};
    REQUIRE(env_save(env, 0, 1, &before, NULL));
    if (env_load(env, workspace, 0, 1, bytes_span(&file), false, &error)) {
        step();
    } else {
        REQUIRE(size > EDIT_SIZE && error.code && env_save(env, 0, 1, &after, NULL));
        REQUIRE(before.size == after.size && !memcmp(before.data, after.data, after.size));
    }
    bytes_free(&file);
    bytes_free(&before);
    bytes_free(&after);
    return 0;
}
