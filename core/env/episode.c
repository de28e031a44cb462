/* Resets and steps: frame skip, sticky inputs, starts, endings and the three ways to start again. */
#include "core/base/random.h"
#include "core/env/internal.h"

void member_seed(Member *member, uint64_t seed) {
    member->random = random_next(&seed);
}

/* The input that the next frame gets, when `wanted` is asked for. Each player's pad sticks by a draw of its own, and
 * whatever is not another player's pad belongs to the first. */
static Input next_input(const Env *env, Member *member, Input wanted) {
    Input others = 0, stuck = 0;
    for (unsigned player = env->settings.players; env->sticky_below && player--;) {
        Input own = player ? (Input)UINT8_MAX << 8 * player : ~others;
        others |= own;
        if (random_next(&member->random) >> 32 < env->sticky_below) stuck |= own;
    }
    member->progress.input = (member->progress.input & stuck) | (wanted & ~stuck);
    return member->progress.input;
}

/* Runs a frame of a step, which has `left` more to come. */
static void run_frame(const Env *env, Workspace *workspace, Member *member, Input input, unsigned left) {
    bool held = env->pools && left == 1;
    member_drop_picture(member);
    console_run_frame(member->console, input, held || (env->draws && !left));
    observations_frame(env, workspace, member, held);
}

/* With one start there is nothing to draw, and no random number is used. */
static size_t draw_start(const Env *env, Member *member) {
    const Game *game = &env->games[member->game];
    double mark = game->start_count > 1 ? (double)(random_next(&member->random) >> 11) * 0x1p-53 * game->weight : 0;
    size_t drawn = 0;
    double below = 0;
    for (size_t i = 0; i < env->settings.start_count && below <= mark; i++) {
        const EnvStart *start = &env->starts[i];
        if (start->game != member->game || start->weight <= 0) continue;
        drawn = i;
        below += start->weight;
    }
    return drawn;
}

void member_begin(const Env *env, Member *member, int64_t start, bool power_on) {
    member->progress = (Progress){.start = start};
    member->over = member->between_lives = false;
    recorder_free(&member->recording);
    if (env->settings.record && !power_on) recorder_start_from(&member->recording, member->console);
}

static unsigned restart_game(const Env *env, Member *member, const EnvRestart *restart) {
    const EnvSettings *settings = &env->settings;
    member_drop_picture(member);
    if (restart->seeded) member_seed(member, restart->seed);
    if (restart->console) {
        console_copy(member->console, restart->console);
        member_begin(env, member, NO_START, false);
    } else {
        size_t start = restart->has_start ? restart->start : draw_start(env, member);
        console_copy(member->console, env->starts[start].console);
        member_begin(env, member, (int64_t)start, env->starts[start].power_on);
    }

    unsigned noops = settings->noop_max ? 1 + random_next(&member->random) % settings->noop_max : 0;
    for (unsigned frame = 1; frame <= noops; frame++) {
        console_run_frame(member->console, 0, frame == noops && env->draws);
        if (settings->record) recorder_frame(&member->recording, 0);
    }
    return noops;
}

unsigned env_reset(Env *env, Workspace *workspace, size_t index, const EnvRestart *restart) {
    Member *member = &env->members[index];
    unsigned frames = 0;
    if (member->between_lives && !restart->seeded && !restart->has_start) {
        member->over = member->between_lives = member->progress.terminated = false;
    } else {
        frames = restart_game(env, member, restart);
        member_start_script(env, member, &workspace->fault);
    }
    for (size_t i = 0; i < env->settings.observation_count; i++) observation_fill(env, workspace, member, i);
    return frames;
}

typedef struct {
    unsigned frames;
    double rewards[MAX_PLAYERS];
    bool done;
} Played;

/* Runs a step's frames up to the one that ends the episode. */
static Played play(const Env *env, Workspace *workspace, Member *member, Input wanted) {
    const EnvSettings *settings = &env->settings;
    const Scenario *scenario = member_scenario(env, member);
    int64_t values[MAX_VARIABLES];
    scenario_watch(scenario, member->console, values);
    observations_begin(env, workspace);
    if (member->script) script_forget_writes(member->script);
    Played played = {0};
    while (played.frames < settings->frame_skip && !played.done) {
        Input input = next_input(env, member, wanted);
        run_frame(env, workspace, member, input, settings->frame_skip - ++played.frames);
        if (settings->record) recorder_frame(&member->recording, input);
        float rewards[MAX_PLAYERS];
        if (!member_judge(env, member, values, rewards, &played.done, &workspace->fault)) break;
        for (unsigned player = 0; player < MAX_PLAYERS; player++) played.rewards[player] += rewards[player];
    }
    return played;
}

/* Nobody knows in advance which frame will end an episode, and it is that frame that must be seen. So a step that is
 * cut short runs again from a copy, now drawing the right frames. */
static Played play_and_draw(const Env *env, Workspace *workspace, Member *member, Input wanted) {
    const EnvSettings *settings = &env->settings;
    if (!env->draws || settings->frame_skip == 1 || !scenario_can_end(member_scenario(env, member)))
        return play(env, workspace, member, wanted);

    uint64_t random = member->random;
    Input held = member->progress.input;
    Console *spare = workspace->spares[member->game];
    (env->sample_count ? console_copy_state : console_stash)(spare, member->console); /* a stash has no sound */
    Played played = play(env, workspace, member, wanted);
    if (played.frames == settings->frame_skip) return played;

    member->random = random;
    member->progress.input = held;
    console_copy_state(member->console, spare);
    observations_begin(env, workspace);
    for (unsigned left = played.frames; left--;) {
        run_frame(env, workspace, member, next_input(env, member, wanted), left);
        if (member->script) script_repeat_writes(member->script, member->console, played.frames - 1 - left);
    }
    return played;
}

static int64_t lives_left(const Env *env, const Member *member) {
    if (!env->settings.episodic_life) return 0;
    const EnvGame *game = &env->settings.games[member->game];
    return variable_read(&game->scenario.variables[game->lives].variable, member->console);
}

static void finish_episode(const Env *env, Member *member) {
    member->over = true;
    member->between_lives = false;
    member->tally = (Tally){member->tally.episodes + 1, member->progress.steps, member->progress.total, true};
    if (env->settings.record) recorder_copy(&member->last_episode, &member->recording);
}

static void count_step(const Env *env, Member *member, const Played *played, bool lost_life) {
    Progress *progress = &member->progress;
    progress->steps++;
    progress->reward = (float)played->rewards[0];
    progress->total += progress->reward;
    progress->terminated = played->done || lost_life;
    progress->truncated = env->settings.max_steps && progress->steps >= env->settings.max_steps;
    if ((played->done || progress->truncated) && (!member->over || member->between_lives))
        finish_episode(env, member);
    else if (lost_life && !member->over)
        member->over = member->between_lives = true;
}

static float clipped(const EnvSettings *settings, double reward) {
    if (settings->clip == CLIP_SIGN) return (float)((reward > 0) - (reward < 0));
    if (settings->clip == CLIP_RANGE && reward < settings->clip_low) return (float)settings->clip_low;
    if (settings->clip == CLIP_RANGE && reward > settings->clip_high) return (float)settings->clip_high;
    return (float)reward;
}

static void put_console(const Env *env, Workspace *workspace, size_t index, const EnvResults *results) {
    for (size_t i = 0; i < env->settings.observation_count; i++)
        observation_write(env, workspace, &env->members[index], i,
                          results->observations[i] + index * observation_size(&env->settings.observations[i]));
    env_read_info(env, index, results->info + index, env->settings.count);
    if (results->ram) env_read_ram(env, index, results->ram + index * results->ram_size, results->ram_size);
}

/* `played` is NULL if there was no step. Also clears the console's final info. */
static void put_outcome(const Env *env, size_t index, const Played *played, const EnvResults *results) {
    const EnvSettings *settings = &env->settings;
    const Member *member = &env->members[index];
    for (unsigned player = 0; player < settings->players; player++)
        results->reward[index * settings->players + player] = played ? clipped(settings, played->rewards[player]) : 0;
    results->terminated[index] = played && member->progress.terminated;
    results->truncated[index] = played && member->progress.truncated;
    results->jammed[index] = console_status(member->console).jammed;
    for (size_t i = 0; results->final_info && i < env->info_count; i++)
        results->final_info[i * settings->count + index] = 0;
}

void env_report(const Env *env, Workspace *workspace, size_t index, const EnvResults *results) {
    put_outcome(env, index, NULL, results);
    put_console(env, workspace, index, results);
}

unsigned env_advance(Env *env, Workspace *workspace, size_t index, Input input, const EnvResults *results) {
    Member *member = &env->members[index];
    member->tally.just_ended = false;
    observations_begin(env, workspace);
    for (unsigned left = env->settings.frame_skip; left--;) {
        run_frame(env, workspace, member, next_input(env, member, input), left);
        if (env->settings.record) recorder_frame(&member->recording, member->progress.input);
    }
    observations_push(env, workspace, member);
    env_report(env, workspace, index, results);
    return env->settings.frame_skip;
}

unsigned env_step(Env *env, Workspace *workspace, size_t index, Input input, const EnvResults *results) {
    const EnvSettings *settings = &env->settings;
    Member *member = &env->members[index];
    member->tally.just_ended = false;
    if (member->over && settings->autoreset != AUTORESET_DISABLED) {
        unsigned noops = env_reset(env, workspace, index, &(EnvRestart){0});
        env_report(env, workspace, index, results);
        return noops;
    }

    int64_t lives = lives_left(env, member);
    Played played = play_and_draw(env, workspace, member, input);
    observations_push(env, workspace, member);
    count_step(env, member, &played, lives_left(env, member) < lives);
    put_outcome(env, index, &played, results);

    if (member->over && settings->autoreset == AUTORESET_SAME_STEP) {
        for (size_t i = 0; i < settings->observation_count; i++)
            observation_write(env, workspace, member, i, member->final + env->views[i].final_at);
        env_read_info(env, index, results->final_info + index, settings->count);
        played.frames += env_reset(env, workspace, index, &(EnvRestart){0});
    }
    put_console(env, workspace, index, results);
    return played.frames;
}
