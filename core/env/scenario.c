#include "core/env/scenario.h"

#include <string.h>

void scenario_read(const Scenario *scenario, const Console *console, int64_t values[]) {
    for (size_t i = 0; i < scenario->variable_count; i++)
        values[i] = variable_read(&scenario->variables[i].variable, console);
}

void scenario_watch(const Scenario *scenario, const Console *console, int64_t values[]) {
    for (size_t i = 0; i < scenario->variable_count; i++)
        if (scenario->variables[i].watched) values[i] = variable_read(&scenario->variables[i].variable, console);
}

static int64_t measured(const Measure *measure, const int64_t before[], const int64_t after[]) {
    uint64_t value = after[measure->variable];
    if (measure->delta) value -= before[measure->variable];
    return comparison_apply(measure->operation, (int64_t)value, measure->reference);
}

/* In single precision, as stable-retro pays. The product is exact as a double, and rounding it by a cast keeps a
 * compiler from fusing it with the sum on some processors only. */
static float pay(const RewardTerm *term, int64_t amount) {
    return (float)((double)(float)amount * (amount < 0 ? term->penalty : term->reward));
}

static bool holds(const DoneTerm *term, const int64_t before[], const int64_t after[]) {
    if (term->kind == DONE_TEST) return measured(&term->measure, before, after) > 0;
    bool decisive = term->kind == DONE_ANY;
    for (const DoneTerm *child = term + 1; child <= term + term->descendants; child += 1 + child->descendants)
        if (holds(child, before, after) == decisive) return decisive;
    return !decisive;
}

void scenario_judge(const Scenario *scenario, const Console *console, int64_t values[], float rewards[MAX_PLAYERS],
                    bool *done) {
    int64_t before[MAX_VARIABLES];
    memcpy(before, values, scenario->variable_count * sizeof *values);
    scenario_watch(scenario, console, values);

    for (unsigned player = 0; player < MAX_PLAYERS; player++) {
        const RewardTerm *time = &scenario->time[player];
        rewards[player] = pay(time, comparison_apply(time->measure.operation, 1, time->measure.reference));
    }
    for (size_t i = 0; i < scenario->reward_count; i++) {
        const RewardTerm *term = &scenario->rewards[i];
        rewards[term->player] += pay(term, measured(&term->measure, before, values));
    }
    for (unsigned player = 1; !scenario->players && player < MAX_PLAYERS; player++) rewards[player] = rewards[0];
    *done = scenario->done_count && holds(scenario->done, before, values);
}
