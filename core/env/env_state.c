/* Saving and loading an environment's consoles. docs/state-file.md gives the layout. */
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "core/env/internal.h"
#include "core/formats/state/env_file.h"
#include "core/formats/state/record.h"
#include "core/formats/state/state.h"

#define STACK_PREFIX "stack."
#define SCRIPT_RECORD "script"

enum { FLAG_OVER = 1, FLAG_TERMINATED = 2, FLAG_TRUNCATED = 4, FLAG_BETWEEN_LIVES = 8, ALL_FLAGS = 15 };

/* A console's episode, as it is saved. Returns and rewards are the bits of a double. */
typedef struct {
    uint64_t random, input, flags, steps, total, reward, episodes, last_steps, last_total;
    uint64_t start; /* counted from 1, so that 0 is NO_START */
} Episode;

/* Version 1 has the first V1_EPISODE_WORDS of these, in this order and without their names. */
static const Field EPISODE_FIELDS[] = {
    FIELD("random", Episode, random, ANY),
    FIELD("input", Episode, input, INT64_MAX),
    FIELD("flags", Episode, flags, ALL_FLAGS),
    FIELD("steps", Episode, steps, ANY),
    FIELD("return", Episode, total, ANY),
    FIELD("reward", Episode, reward, ANY),
    FIELD("episodes", Episode, episodes, ANY),
    FIELD("last_steps", Episode, last_steps, ANY),
    FIELD("last_return", Episode, last_total, ANY),
    FIELD("start", Episode, start, ANY),
    {0},
};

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

/* The name of a stack's record describes its observation, so it is loaded only where it fits. */
static void name_stack(const ObservationSettings *seen, char name[RECORD_NAME_SIZE]) {
    const Crop *crop = &seen->crop;
    unsigned long palette = seen->palette ? crc32_z(0, *seen->palette->rgb, sizeof seen->palette->rgb) : 0;
    snprintf(name, RECORD_NAME_SIZE, STACK_PREFIX "%u.%u.%u.%u.%u.%u.%u.%u.%lu", seen->kind, seen->stack, seen->width,
             seen->height, crop->x, crop->y, crop->width, crop->height, palette);
}

static void save_episode(const Env *env, Member *member, Bytes *out) {
    const Progress *progress = &member->progress;
    const Episode episode = {
        .random = member->random,
        .input = progress->input,
        .flags = member->over * FLAG_OVER | progress->terminated * FLAG_TERMINATED |
                 progress->truncated * FLAG_TRUNCATED | member->between_lives * FLAG_BETWEEN_LIVES,
        .steps = progress->steps,
        .total = word_of(progress->total),
        .reward = word_of(progress->reward),
        .episodes = member->tally.episodes,
        .last_steps = member->tally.last_steps,
        .last_total = word_of(member->tally.last_total),
        .start = progress->start + 1,
    };
    record_write_fields(out, "", EPISODE_FIELDS, &episode);
    for (size_t i = 0; i < env->settings.observation_count; i++) {
        if (!env->views[i].has_stack) continue;
        char name[RECORD_NAME_SIZE];
        name_stack(&env->settings.observations[i], name);
        uint8_t *room = record_begin(out, "", name, 1, observation_size(&env->settings.observations[i]));
        if (room) observation_write(env, NULL, member, i, room);
    }
}

static bool save_script(const Member *member, Bytes *out, Error *error) {
    Bytes saved = {0};
    bool ok = member_save_script(member, &saved, error);
    uint8_t *room = ok && saved.size ? record_begin(out, "", SCRIPT_RECORD, 1, saved.size) : NULL;
    if (room) memcpy(room, saved.data, saved.size);
    bytes_free(&saved);
    return ok;
}

/* Leaves room for the size of what follows, and returns where that begins. */
static size_t begin_sized(Bytes *out) {
    bytes_append_le(out, 0, ENV_FILE_WORD);
    return out->size;
}

static void end_sized(Bytes *out, size_t start) {
    if (!out->failed) write_le(out->data + start - ENV_FILE_WORD, out->size - start, ENV_FILE_WORD);
}

bool members_save(const Env *env, Member members[], size_t count, Bytes *out, Error *error) {
    size_t start = out->size;
    bytes_append(out, ENV_FILE_MAGIC, strlen(ENV_FILE_MAGIC));
    bytes_append_le(out, ENV_FILE_VERSION, ENV_FILE_WORD);
    bytes_append_le(out, count, ENV_FILE_WORD);
    for (Member *member = members; member < members + count; member++) {
        member_fetch_picture(member);
        size_t episode_at = begin_sized(out);
        save_episode(env, member, out);
        if (!save_script(member, out, error)) return false;
        end_sized(out, episode_at);
        size_t machine_at = begin_sized(out);
        if (!state_save(member->console, env->draws, out, error)) return false;
        end_sized(out, machine_at);
    }
    bytes_append_le(out, crc32_z(0, out->data + start, out->size - start), ENV_FILE_CHECK_SIZE);
    return !out->failed || error_no_memory(error);
}

bool env_save(const Env *env, size_t first, size_t count, Bytes *out, Error *error) {
    return members_save(env, env->members + first, count, out, error);
}

/* Draws the next frame, and then puts back all but the picture. */
static void draw_ahead(Console *console, Console *spare) {
    console_copy_state(spare, console);
    console_run_frame(console, 0, true);
    console_copy_state(console, spare);
}

bool env_read_state(Console *console, Span file, Error *error) {
    Console *spare = console_fork_state(console, error);
    bool loaded = spare && state_load(console, file, error);
    if (loaded && !state_has_picture(file)) draw_ahead(console, spare);
    console_free(spare);
    return loaded;
}

Console *env_start_new(const Env *env, size_t index, Span file, Error *error) {
    unsigned game = env->members[index].game;
    Console *console = console_fork(env->games[game].model, error);
    if (console && env_read_state(console, file, error) && env_check_start(env, game, console, error)) return console;
    console_free(console);
    return NULL;
}

/* One console's share of a file, checked but not yet applied. */
typedef struct {
    Span machine, script;
    bool has_episode;
    Episode episode;
    const uint8_t *stacks[MAX_OBSERVATIONS]; /* NULL where the file has none that fits */
} Saved;

static void match_stack(const Env *env, const char *name, Span stack, Saved *saved) {
    for (size_t i = 0; i < env->settings.observation_count; i++) {
        char ours[RECORD_NAME_SIZE];
        name_stack(&env->settings.observations[i], ours);
        if (strcmp(name, ours) == 0 && stack.size == observation_size(&env->settings.observations[i]))
            saved->stacks[i] = stack.data;
    }
}

static bool read_v1(const Env *env, const EnvFile *file, const EnvPart *part, Saved *saved, Error *error) {
    for (size_t i = 0; i < V1_EPISODE_WORDS; i++) {
        Record record = {.width = ENV_FILE_WORD, .count = 1, .data = part->episode.data + i * ENV_FILE_WORD};
        snprintf(record.name, sizeof record.name, "%s", EPISODE_FIELDS[i].key);
        if (!record_to_field(&record, &EPISODE_FIELDS[i], &saved->episode, error)) return false;
    }
    saved->episode.start = 1;
    const uint64_t *words = file->v1_observation, *crop = words + V1_CROP;
    ObservationSettings seen = {
        .kind = words[V1_KIND],
        .stack = words[V1_STACK],
        .width = words[V1_KIND] == OBSERVE_RAM ? RAM_SIZE : words[V1_WIDTH],
        .height = words[V1_KIND] == OBSERVE_RAM ? 1 : words[V1_HEIGHT],
        .crop = {crop[0], crop[1], crop[2], crop[3]},
    };
    char name[RECORD_NAME_SIZE];
    name_stack(&seen, name);
    match_stack(env, name, part->v1_stack, saved);
    return true;
}

static bool read_records(const Env *env, Span rest, Saved *saved, Error *error) {
    for (Record record; rest.size;) {
        if (!record_read(&rest, &record, error)) return false;
        const Field *field = EPISODE_FIELDS;
        while (field->key && strcmp(field->key, record.name) != 0) field++;
        if (field->key) {
            if (!record_to_field(&record, field, &saved->episode, error)) return false;
        } else if (strcmp(record.name, SCRIPT_RECORD) == 0) {
            saved->script = (Span){record.data, record.width * record.count};
        } else if (strncmp(record.name, STACK_PREFIX, strlen(STACK_PREFIX)) == 0) {
            match_stack(env, record.name, (Span){record.data, record.width * record.count}, saved);
        } else {
            return DAMAGED(error, "its record %s is unknown, or comes from a newer famid.", record.name);
        }
    }
    return true;
}

/* Reads the next console's share. A file of one console gives the same every time. */
static bool read_saved(const Env *env, Span whole, EnvFile *file, Saved *saved, Error *error) {
    *saved = (Saved){.machine = whole, .has_episode = is_env_file(whole)};
    if (!saved->has_episode) return true;
    EnvFile again = *file;
    EnvPart part = env_file_next(file->count == 1 ? &again : file);
    saved->machine = part.machine;
    return file->version == 1 ? read_v1(env, file, &part, saved, error) : read_records(env, part.episode, saved, error);
}

static void load_episode(const Env *env, Member *member, const Episode *episode) {
    member->over = episode->flags & FLAG_OVER;
    member->between_lives = episode->flags & FLAG_BETWEEN_LIVES && env->settings.episodic_life;
    member->progress = (Progress){
        .steps = episode->steps,
        .total = number_of(episode->total),
        .reward = (float)number_of(episode->reward),
        .terminated = episode->flags & FLAG_TERMINATED,
        .truncated = episode->flags & FLAG_TRUNCATED,
        .input = episode->input,
        .start = episode->start <= env->settings.start_count ? (int64_t)episode->start - 1 : NO_START,
    };
    member->tally = (Tally){episode->episodes, episode->last_steps, number_of(episode->last_total), false};
    recorder_spoil(&member->recording, "a state was loaded");
}

static bool load_member(const Env *env, Workspace *workspace, Member *member, const Saved *saved, bool keep_random,
                        Error *error) {
    if (!state_load(member->console, saved->machine, error)) return false;
    member_drop_picture(member);
    if (env->draws && !state_has_picture(saved->machine)) draw_ahead(member->console, workspace->spares[member->game]);
    if (saved->has_episode)
        load_episode(env, member, &saved->episode);
    else
        member_begin(env, member, NO_START, false);
    if (saved->has_episode && !keep_random) member->random = saved->episode.random;
    if (!member_load_script(env, member, saved->script, error)) return false;
    member->turn = 0;
    for (size_t i = 0; i < env->settings.observation_count; i++) {
        if (saved->stacks[i] && env->views[i].has_stack)
            memcpy(member->stacks + env->views[i].stack_at, saved->stacks[i],
                   observation_size(&env->settings.observations[i]));
        else
            observation_fill(env, workspace, member, i);
    }
    return true;
}

static bool rehearse_script(const Env *env, const Member *member, Console *spare, const Saved *saved, bool keep_random,
                            Error *error) {
    Member trial = {.console = spare,
                    .game = member->game,
                    .random = saved->has_episode && !keep_random ? saved->episode.random : member->random};
    bool ok = member_load_script(env, &trial, saved->script, error);
    script_free(trial.script);
    recorder_free(&trial.recording);
    return ok;
}

bool env_load(Env *env, Workspace *workspace, size_t first, size_t count, Span file, bool keep_random, Error *error) {
    EnvFile parts = {.count = 1};
    if (is_env_file(file) && !env_file_open(&parts, file, error)) return false;
    if (parts.count != count && parts.count != 1)
        return FAIL(error, ERROR_CONFLICT, "other_environment", "The state's count of consoles is %llu, not %zu.",
                    (unsigned long long)parts.count, count);

    keep_random = keep_random || parts.count != count;

    /* A rehearsal on the spare consoles, so that a fault in the last part leaves the first member as it was. */
    Saved saved;
    EnvFile rehearsed = parts;
    Member *members = env->members + first;
    for (size_t i = 0; i < count; i++) {
        Console *spare = workspace->spares[members[i].game];
        if (!read_saved(env, file, &rehearsed, &saved, error) || !state_load(spare, saved.machine, error) ||
            !env_check_start(env, members[i].game, spare, error) ||
            !rehearse_script(env, &members[i], spare, &saved, keep_random, error))
            return false;
    }
    for (size_t i = 0; i < count; i++)
        if (!read_saved(env, file, &parts, &saved, error) ||
            !load_member(env, workspace, &members[i], &saved, keep_random, error))
            return false;
    return true;
}
