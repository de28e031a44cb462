/* Conditions on a console's memory: a verification's `goal`, and a step's `until`. */
#pragma once

#include "api/json/params.h"
#include "api/json/writer.h"
#include "core/env/variable.h"

enum { MAX_GOAL_CONDITIONS = 64 };

/* How long an `until` waits if no number of frames is given: ten minutes. */
enum { UNTIL_FRAMES = 36000 };

typedef struct {
    Variable variable;
    const char *type; /* as it was spelled */
    Comparison operation;
    int64_t reference;
} GoalCondition;

/* Starts as {0}, and lasts as long as the scope that it was read in. */
typedef struct {
    const GoalCondition *conditions;
    size_t count;
} Goal;

ParamReader param_goal;
#define PARAM_GOAL(name, goal)                                                                           \
    PARAM(name, param_goal, Goal, goal), .schema = SCHEMA_LIST(SCHEMA_NAMED("GoalCondition")), .min = 1, \
                                         .max = MAX_GOAL_CONDITIONS

/* Whether all the conditions of the Goal hold now. */
bool goal_holds(const Console *console, const void *goal);

void goal_write(Json *json, const char *key, const Goal *goal);

/* Shows a condition's table, for the OpenAPI document. */
void goal_show_table(ParamProbe *probe);
