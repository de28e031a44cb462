/* What a console's agent sees: pictures, RAM and sound, and the stacks that keep the last few of each. */
#include <string.h>

#include "core/env/internal.h"

size_t views_plan(const EnvSettings *settings, View views[MAX_OBSERVATIONS]) {
    size_t stack_at = 0, final_at = 0;
    for (size_t i = 0; i < settings->observation_count; i++) {
        const ObservationSettings *seen = &settings->observations[i];
        size_t size = observation_size(seen);
        bool pooled = observes_picture(seen) && settings->max_pool && settings->frame_skip > 1;
        bool has_stack = seen->stack > 1 || pooled || seen->kind == OBSERVE_AUDIO;
        views[i] = (View){size / seen->stack, has_stack, stack_at, final_at};
        if (has_stack) stack_at += size;
        final_at += size;
    }
    return stack_at;
}

void observations_begin(const Env *env, Workspace *workspace) {
    workspace->samples_used = 0;
    for (size_t i = 0; env->pools && i < env->settings.observation_count; i++)
        if (workspace->canvases[i]) workspace->canvases[i]->holding = false;
}

void observations_frame(const Env *env, Workspace *workspace, const Member *member, bool hold) {
    for (size_t i = 0; hold && i < env->settings.observation_count; i++) {
        const Observer *observer = env->games[member->game].observers[i];
        if (observer) observer_hold(observer, workspace->canvases[i], console_picture(member->console));
    }
    if (!env->sample_count) return;
    size_t count, room = env->sample_count - workspace->samples_used;
    const int16_t *samples = console_audio(member->console, &count);
    if (count > room) count = room;
    memcpy(workspace->samples + workspace->samples_used, samples, count * sizeof *samples);
    workspace->samples_used += count;
}

static void read_ram(const Console *console, uint8_t *out, size_t size) {
    memcpy(out, console_ram(console), RAM_SIZE);
    if (size == RAM_SIZE) return;
    size_t more = memory_size(console, SPACE_PRG_RAM);
    memory_read(console, SPACE_PRG_RAM, 0, more, out + RAM_SIZE, NULL);
    memset(out + RAM_SIZE + more, 0, size - RAM_SIZE - more);
}

void env_read_ram(const Env *env, size_t index, uint8_t *out, size_t size) {
    read_ram(env->members[index].console, out, size);
}

/* The last sample is repeated to fill the step, because a jump to zero would be a click. */
static void read_sound(const Env *env, Workspace *workspace, uint8_t *out) {
    int16_t *samples = workspace->samples;
    if (!workspace->samples_used) samples[workspace->samples_used++] = 0;
    for (size_t i = workspace->samples_used; i < env->sample_count; i++) samples[i] = samples[i - 1];
    memcpy(out, samples, env->sample_count * sizeof *samples);
}

/* Writes one step's observation. */
static void look(const Env *env, Workspace *workspace, Member *member, size_t observation, uint8_t *out) {
    const Observer *observer = env->games[member->game].observers[observation];
    member_fetch_picture(member);
    if (observer)
        observer_look(observer, workspace->canvases[observation], console_picture(member->console), out);
    else if (env->settings.observations[observation].kind == OBSERVE_AUDIO)
        read_sound(env, workspace, out);
    else
        read_ram(member->console, out, env->views[observation].frame_size);
}

static size_t oldest_at(const Env *env, const Member *member, size_t observation) {
    return member->turn % env->settings.observations[observation].stack * env->views[observation].frame_size;
}

void observations_push(const Env *env, Workspace *workspace, Member *member) {
    for (size_t i = 0; i < env->settings.observation_count; i++) {
        const View *view = &env->views[i];
        if (view->has_stack)
            look(env, workspace, member, i, member->stacks + view->stack_at + oldest_at(env, member, i));
    }
    member->turn++;
}

void observation_fill(const Env *env, Workspace *workspace, Member *member, size_t observation) {
    const View *view = &env->views[observation];
    if (!view->has_stack) return;
    uint8_t *stack = member->stacks + view->stack_at;
    workspace->samples_used = 0;
    look(env, workspace, member, observation, stack);
    for (unsigned i = 1; i < env->settings.observations[observation].stack; i++)
        memcpy(stack + i * view->frame_size, stack, view->frame_size);
}

void observation_write(const Env *env, Workspace *workspace, Member *member, size_t observation, uint8_t *out) {
    const View *view = &env->views[observation];
    if (!view->has_stack) {
        look(env, workspace, member, observation, out);
        return;
    }
    const uint8_t *stack = member->stacks + view->stack_at;
    size_t newer = oldest_at(env, member, observation);
    size_t older = observation_size(&env->settings.observations[observation]) - newer;
    memcpy(out, stack + newer, older);
    memcpy(out + older, stack, newer);
}

const uint8_t *env_final_observation(const Env *env, size_t index, size_t observation) {
    return env->members[index].final + env->views[observation].final_at;
}
