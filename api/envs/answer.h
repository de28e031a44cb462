/* The answer to a reset or a step, as safetensors where the Accept header asks for that, and else as JSON.
 *
 *     Answer answer;
 *     if (!answer_begin(&answer, call, environment, is_step, error)) return false;
 *     ... have every console put its row into answer.results ...
 *     answer_finish(&answer);
 *
 * For safetensors the results lie in the response's body, so the threads write each byte once, where it is sent from.
 */
#pragma once

#include "api/envs/environment.h"

typedef struct {
    EnvResults results;

    /* Not for handlers. */
    Call *call;
    const Environment *environment;
    bool binary;
    Bytes *data;
    size_t header_size;
} Answer;

/* Takes all the memory that the answer may need, so that nothing is refused once a console has moved. */
bool answer_begin(Answer *answer, Call *call, const Environment *environment, bool is_step, Error *error);

void answer_finish(Answer *answer);
