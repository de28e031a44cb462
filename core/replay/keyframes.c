#include "core/replay/keyframes.h"

#include "core/formats/state/state.h"

static void thin(Keyframes *keyframes) {
    for (size_t i = 1; i < MAX_KEYFRAMES; i++) {
        Bytes state = keyframes->states[i];
        keyframes->states[i] = (Bytes){0};
        if (i % 2)
            bytes_free(&state);
        else
            keyframes->states[i / 2] = state;
    }
    keyframes->count /= 2;
    keyframes->doublings++;
}

bool keyframes_add(Keyframes *keyframes, const Console *console, Error *error) {
    if (keyframes->count == MAX_KEYFRAMES) thin(keyframes);
    Bytes *state = &keyframes->states[keyframes->count];
    if (!state_save(console, false, state, error)) {
        bytes_free(state);
        return false;
    }
    keyframes->count++;
    return true;
}

void keyframes_keep(Keyframes *keyframes, size_t count) {
    while (keyframes->count > count) bytes_free(&keyframes->states[--keyframes->count]);
}
