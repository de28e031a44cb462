/* Resets and steps: frame skip, sticky inputs, no-op starts, endings and the three ways to start again. */
#include <string.h>

#include "core/env/internal.h"

/* SplitMix64, by Steele, Lea and Flood. */
static uint64_t next_random(uint64_t *state) {
    uint64_t z = *state += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

void env_seed(Env *env, size_t index, uint64_t seed) {
    env->members[index].random = next_random(&seed);
}

/* The input that the next frame gets, when `wanted` is asked for. */
static Input next_input(const Env *env, Member *member, Input wanted) {
    bool sticks = env->sticky_below && next_random(&member->random) >> 32 < env->sticky_below;
    if (!sticks) member->progress.input = wanted;
    return member->progress.input;
}

/* How many of a step's last frames are drawn. */
static unsigned frames_drawn(const Env *env) {
    return env->observer && env->settings.max_pool ? 2 : env_draws(env);
}

/* Runs a frame of a step, which has `left` more to come. */
static void run_frame(const Env *env, Workspace *workspace, Member *member, Input input, unsigned left) {
    bool drawn = left < frames_drawn(env);
    console_run_frame(member->console, input, drawn);
    if (drawn && left) observer_hold(env->observer, &workspace->canvas, console_picture(member->console));
}

/* Puts what the console shows in place of the stack's oldest observation, and returns that place. */
static uint8_t *observe(const Env *env, Workspace *workspace, Member *member) {
    uint8_t *place = member->history + member->oldest * env->frame_size;
    if (env->observer)
        observer_look(env->observer, &workspace->canvas, console_picture(member->console), place);
    else
        memcpy(place, console_ram(member->console), RAM_SIZE);
    member->oldest = (member->oldest + 1) % env->settings.observation.stack;
    return place;
}

void member_observation(const Env *env, const Member *member, uint8_t *out) {
    size_t newer = member->oldest * env->frame_size, older = observation_size(&env->settings.observation) - newer;
    memcpy(out, member->history + newer, older);
    memcpy(out + older, member->history, newer);
}

unsigned env_reset(Env *env, Workspace *workspace, size_t index) {
    const EnvSettings *settings = &env->settings;
    Member *member = &env->members[index];
    Progress *progress = &member->progress;
    *progress = (Progress){
        .episodes = progress->episodes, .last_steps = progress->last_steps, .last_total = progress->last_total};
    member->over = false;
    console_copy(member->console, env->start);
    recorder_free(&member->recording);

    unsigned noops = settings->noop_max ? 1 + next_random(&member->random) % settings->noop_max : 0;
    for (unsigned frame = 1; frame <= noops; frame++) {
        console_run_frame(member->console, 0, frame == noops && env_draws(env));
        if (settings->record) recorder_frame(&member->recording, 0);
    }

    member->oldest = 0;
    const uint8_t *first = observe(env, workspace, member);
    for (unsigned i = 1; i < settings->observation.stack; i++)
        memcpy(member->history + i * env->frame_size, first, env->frame_size);
    return noops;
}

/* Runs a step's frames up to the one that ends the episode, and returns how many that was. */
static unsigned play(const Env *env, Workspace *workspace, Member *member, Input wanted) {
    const EnvSettings *settings = &env->settings;
    int64_t values[MAX_VARIABLES];
    scenario_watch(&settings->scenario, member->console, values);
    double reward = 0;
    unsigned frames = 0;
    bool done = false;
    while (frames < settings->frame_skip && !done) {
        Input input = next_input(env, member, wanted);
        run_frame(env, workspace, member, input, settings->frame_skip - ++frames);
        if (settings->record) recorder_frame(&member->recording, input);
        float rewards[MAX_PLAYERS];
        scenario_judge(&settings->scenario, member->console, values, rewards, &done);
        reward += rewards[0];
    }
    member->progress.reward = (float)reward;
    member->progress.terminated = done;
    return frames;
}

/* Nobody knows in advance which frame will end an episode, and it is that frame that must be seen. So a step that is
 * cut short runs again from a copy, now drawing the right frames. */
static unsigned play_and_draw(const Env *env, Workspace *workspace, Member *member, Input wanted) {
    const EnvSettings *settings = &env->settings;
    if (!env_draws(env) || settings->frame_skip == 1 || !scenario_can_end(&settings->scenario))
        return play(env, workspace, member, wanted);

    uint64_t random = member->random;
    Input held = member->progress.input;
    console_stash(workspace->spare, member->console);
    unsigned frames = play(env, workspace, member, wanted);
    if (frames == settings->frame_skip) return frames;

    member->random = random;
    member->progress.input = held;
    console_copy_state(member->console, workspace->spare);
    workspace->canvas.holding = false;
    for (unsigned left = frames; left--;) run_frame(env, workspace, member, next_input(env, member, wanted), left);
    return frames;
}

static void finish_episode(const Env *env, Member *member) {
    member->over = true;
    member->progress.episodes++;
    member->progress.last_steps = member->progress.steps;
    member->progress.last_total = member->progress.total;
    if (env->settings.record) recorder_copy(&member->last_episode, &member->recording);
}

static void put_info(const Env *env, size_t index, int64_t *info) {
    const Scenario *scenario = &env->settings.scenario;
    int64_t values[MAX_VARIABLES];
    scenario_read(scenario, env->members[index].console, values);
    for (size_t i = 0; i < scenario->variable_count; i++) info[i * env->settings.count + index] = values[i];
}

static void put_console(const Env *env, size_t index, const EnvResults *results) {
    const Member *member = &env->members[index];
    member_observation(env, member, results->observation + index * observation_size(&env->settings.observation));
    put_info(env, index, results->info);
}

/* Also clears the console's final info. */
static void put_outcome(const Env *env, size_t index, const Progress *outcome, const EnvResults *results) {
    results->reward[index] = outcome->reward;
    results->terminated[index] = outcome->terminated;
    results->truncated[index] = outcome->truncated;
    results->jammed[index] = console_status(env->members[index].console).jammed;
    for (size_t i = 0; results->final_info && i < env->settings.scenario.variable_count; i++)
        results->final_info[i * env->settings.count + index] = 0;
}

void env_report(const Env *env, size_t index, const EnvResults *results) {
    put_outcome(env, index, &(Progress){0}, results);
    put_console(env, index, results);
}

unsigned env_step(Env *env, Workspace *workspace, size_t index, Input input, const EnvResults *results) {
    const EnvSettings *settings = &env->settings;
    Member *member = &env->members[index];
    Progress *progress = &member->progress;
    if (member->over && settings->autoreset != AUTORESET_DISABLED) {
        unsigned noops = env_reset(env, workspace, index);
        env_report(env, index, results);
        return noops;
    }

    unsigned frames = play_and_draw(env, workspace, member, input);
    observe(env, workspace, member);
    progress->steps++;
    progress->total += progress->reward;
    progress->truncated = settings->max_steps && progress->steps >= settings->max_steps;
    put_outcome(env, index, progress, results);

    if ((progress->terminated || progress->truncated) && !member->over) finish_episode(env, member);
    if (member->over && settings->autoreset == AUTORESET_SAME_STEP) {
        member_observation(env, member, member->final);
        put_info(env, index, results->final_info);
        frames += env_reset(env, workspace, index);
    }
    put_console(env, index, results);
    return frames;
}
