/* The answer to a reset or a step, as safetensors where the Accept header asks for that, and else as JSON.
 *
 *     Answer answer;
 *     if (!answer_begin(&answer, call, environment, (AnswerOptions){.is_step = true}, error)) return false;
 *     ... have every console put its row into answer.results ...
 *     answer_finish(&answer);
 *
 * For safetensors the results lie in the response's body or in shared memory, so the threads write each byte once.
 */
#pragma once

#include "api/envs/environment.h"

typedef struct {
    bool is_step;
    size_t ram_size; /* of each console's row of `ram`; 0 for no such tensor */
    uint8_t *slot;   /* for a step: shared memory to put the safetensors file in, in place of the response's body */
} AnswerOptions;

/* Where each array begins. The widest types come first, which aligns them, and those of unknown size last. */
typedef struct {
    bool finals;
    size_t ram_size;
    size_t info, final_info, reward, observations[MAX_OBSERVATIONS], terminated, truncated, jammed, ram;
    size_t final_observations, end; /* the end if every episode ends */
} AnswerLayout;

typedef struct {
    EnvResults results;

    /* Not for handlers. */
    Call *call;
    const Env *env;
    AnswerLayout at;
    Bytes *body;        /* NULL in shared memory */
    uint8_t *file;      /* where the header begins */
    size_t header_size; /* 0 for JSON */
} Answer;

/* Takes all the memory that the answer may need, so that nothing is refused once a console has moved. */
bool answer_begin(Answer *answer, Call *call, Environment *environment, AnswerOptions options, Error *error);

void answer_finish(Answer *answer);

/* The most memory that a step's answer takes while it is made and sent, as safetensors or as JSON. */
size_t answer_memory(const Environment *environment, bool binary);

/* The most bytes that a step's safetensors file can take, or 0 if there is no memory to find out. */
size_t answer_largest(const Environment *environment);
