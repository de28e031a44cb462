/* An environment's state file. docs/state-file.md gives the layout. */
#include <string.h>
#include <zlib.h>

#include "core/env/internal.h"
#include "core/formats/state/state.h"

static const char MAGIC[8] = "famidenv";

enum { VERSION = 1, WORD = 8, CHECK_SIZE = 4 };

/* The words after the magic. All but the version must equal those of the environment that loads the file. */
enum {
    HEAD_VERSION,
    HEAD_COUNT,
    HEAD_KIND,
    HEAD_STACK,
    HEAD_WIDTH,
    HEAD_HEIGHT,
    HEAD_CROP,
    HEAD_WORDS = HEAD_CROP + 4
};

/* The words that begin each console's part. Its stack follows, and then its machine's state file. */
enum {
    PART_RANDOM,
    PART_INPUT,
    PART_FLAGS,
    PART_STEPS,
    PART_TOTAL,
    PART_REWARD,
    PART_EPISODES,
    PART_LAST_STEPS,
    PART_LAST_TOTAL,
    PART_MACHINE_SIZE,
    PART_WORDS,
};

enum { FLAG_OVER = 1, FLAG_TERMINATED = 2, FLAG_TRUNCATED = 4, ALL_FLAGS = 7 };

typedef union {
    double number;
    uint64_t word;
} Real;

static uint64_t word_of(double number) {
    return (Real){.number = number}.word;
}

static double number_of(uint64_t word) {
    return (Real){.word = word}.number;
}

static void describe(const Env *env, size_t count, uint64_t head[HEAD_WORDS]) {
    const ObservationSettings *seen = &env->settings.observation;
    const uint64_t words[HEAD_WORDS] = {VERSION,      count,        seen->kind,   seen->stack,      seen->width,
                                        seen->height, seen->crop.x, seen->crop.y, seen->crop.width, seen->crop.height};
    memcpy(head, words, sizeof words);
}

static void put_words(Bytes *out, const uint64_t words[], size_t count) {
    for (size_t i = 0; i < count; i++) bytes_append_le(out, words[i], WORD);
}

static bool save_player(const Env *env, const Member *member, Bytes *out, Error *error) {
    const Progress *progress = &member->progress;
    const uint64_t words[PART_WORDS] = {
        [PART_RANDOM] = member->random,
        [PART_INPUT] = progress->input,
        [PART_FLAGS] =
            member->over * FLAG_OVER | progress->terminated * FLAG_TERMINATED | progress->truncated * FLAG_TRUNCATED,
        [PART_STEPS] = progress->steps,
        [PART_TOTAL] = word_of(progress->total),
        [PART_REWARD] = word_of(progress->reward),
        [PART_EPISODES] = progress->episodes,
        [PART_LAST_STEPS] = progress->last_steps,
        [PART_LAST_TOTAL] = word_of(progress->last_total),
    };
    size_t size_at = out->size + PART_MACHINE_SIZE * WORD;
    put_words(out, words, PART_WORDS);
    uint8_t *stack = bytes_extend(out, observation_size(&env->settings.observation));
    if (!stack) return error_no_memory(error);
    member_observation(env, member, stack);

    size_t machine_at = out->size;
    if (!state_save(member->console, env_draws(env), out, error)) return false;
    write_le(out->data + size_at, out->size - machine_at, WORD);
    return true;
}

bool env_save(const Env *env, size_t first, size_t count, Bytes *out, Error *error) {
    size_t start = out->size;
    uint64_t head[HEAD_WORDS];
    describe(env, count, head);
    bytes_append(out, MAGIC, sizeof MAGIC);
    put_words(out, head, HEAD_WORDS);
    for (size_t i = first; i < first + count; i++)
        if (!save_player(env, &env->members[i], out, error)) return false;
    bytes_append_le(out, crc32_z(0, out->data + start, out->size - start), CHECK_SIZE);
    return !out->failed || error_no_memory(error);
}

static bool damaged(Error *error, const char *what) {
    return FAIL(error, ERROR_REFUSED, "damaged_state", "The environment's state is damaged: %s.", what);
}

static bool take(Span *rest, uint64_t size, Span *part, Error *error) {
    if (size > rest->size) return damaged(error, "it ends too early");
    *part = (Span){rest->data, size};
    *rest = (Span){rest->data + size, rest->size - size};
    return true;
}

static bool take_words(Span *rest, uint64_t words[], size_t count, Error *error) {
    Span part = {0};
    if (!take(rest, count * WORD, &part, error)) return false;
    for (size_t i = 0; i < count; i++) words[i] = read_le(part.data + i * WORD, WORD);
    return true;
}

/* Checks the file as a whole, and leaves the consoles' parts in `rest`. */
static bool open_file(const Env *env, size_t count, Span file, Span *rest, Error *error) {
    if (file.size < sizeof MAGIC + CHECK_SIZE || memcmp(file.data, MAGIC, sizeof MAGIC) != 0)
        return FAIL(error, ERROR_REFUSED, "not_a_state",
                    "This is not the state of a famid environment, which begins with \"famidenv\". To start from an "
                    "instance's state, make a snapshot of it. stable-retro's .state files belong to another emulator, "
                    "and cannot be loaded.");
    size_t checked = file.size - CHECK_SIZE;
    if (crc32_z(0, file.data, checked) != read_le(file.data + checked, CHECK_SIZE))
        return damaged(error, "its checksum is wrong");

    uint64_t head[HEAD_WORDS], ours[HEAD_WORDS];
    *rest = (Span){file.data + sizeof MAGIC, checked - sizeof MAGIC};
    if (!take_words(rest, head, HEAD_WORDS, error)) return false;
    describe(env, count, ours);
    if (head[HEAD_VERSION] != VERSION)
        return FAIL(error, ERROR_REFUSED, "state_version", "The state is of version %llu, and this famid reads %d.",
                    (unsigned long long)head[HEAD_VERSION], VERSION);
    if (head[HEAD_COUNT] != count)
        return FAIL(error, ERROR_CONFLICT, "other_environment", "The state's count of consoles is %llu, not %zu.",
                    (unsigned long long)head[HEAD_COUNT], count);
    if (memcmp(head, ours, sizeof head) != 0)
        return FAIL(error, ERROR_CONFLICT, "other_environment",
                    "The state was saved with another observation: its kind, size, crop and stack must be the same.");
    return true;
}

typedef struct {
    uint64_t words[PART_WORDS];
    Span stack, machine;
} Part;

/* Loads the next part's machine into `console`. */
static bool take_part(const Env *env, Span *rest, Part *part, Console *console, Error *error) {
    if (!take_words(rest, part->words, PART_WORDS, error) ||
        !take(rest, observation_size(&env->settings.observation), &part->stack, error) ||
        !take(rest, part->words[PART_MACHINE_SIZE], &part->machine, error))
        return false;
    if (part->words[PART_INPUT] > INPUT_MAX || part->words[PART_FLAGS] > ALL_FLAGS)
        return damaged(error, "a console's input or flags are out of range");
    if (!state_load(console, part->machine, error)) return false;
    return console_options(console).region == console_options(env->start).region ||
           FAIL(error, ERROR_CONFLICT, "other_environment", "The state was saved in another region.");
}

static void load_player(Member *member, const Part *part) {
    const uint64_t *words = part->words;
    member->random = words[PART_RANDOM];
    member->over = words[PART_FLAGS] & FLAG_OVER;
    member->progress = (Progress){
        .steps = words[PART_STEPS],
        .total = number_of(words[PART_TOTAL]),
        .reward = (float)number_of(words[PART_REWARD]),
        .terminated = words[PART_FLAGS] & FLAG_TERMINATED,
        .truncated = words[PART_FLAGS] & FLAG_TRUNCATED,
        .input = words[PART_INPUT],
        .episodes = words[PART_EPISODES],
        .last_steps = words[PART_LAST_STEPS],
        .last_total = number_of(words[PART_LAST_TOTAL]),
    };
    member->oldest = 0;
    memcpy(member->history, part->stack.data, part->stack.size);
    recorder_spoil(&member->recording, "a state was loaded");
}

bool env_load(Env *env, Workspace *workspace, size_t first, size_t count, Span file, Error *error) {
    Span parts;
    Part part;
    if (!open_file(env, count, file, &parts, error)) return false;

    /* A rehearsal on the spare console, so that a fault in the last part leaves the first member as it was. */
    Span rest = parts;
    for (size_t i = 0; i < count; i++)
        if (!take_part(env, &rest, &part, workspace->spare, error)) return false;
    if (rest.size) return damaged(error, "bytes follow its last console");

    for (size_t i = first; i < first + count; i++) {
        if (!take_part(env, &parts, &part, env->members[i].console, error)) return false;
        load_player(&env->members[i], &part);
    }
    return true;
}
