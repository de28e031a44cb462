#include "tests/support/lockstep.h"

#include <stdio.h>

#include "core/formats/state/state.h"

enum { DRAWN, UNDRAWN, PORTABLE, MOVED };
static const char *const ROLES[LOCKSTEP_RIVALS] = {"drawn", "not drawn", "portable, with sound", "forked and reloaded"};

Lockstep lockstep_open(Span rom, ConsoleOptions options, const char *name) {
    options.reference = true;
    Lockstep lockstep = {name, machine_open(rom, options), {0}};
    options.reference = false;
    for (unsigned i = 0; i < LOCKSTEP_RIVALS; i++) {
        options.vector = i == PORTABLE ? VECTOR_PORTABLE : VECTOR_BEST;
        options.audio = i == PORTABLE;
        lockstep.rivals[i] = console_new(lockstep.reference.cartridge, &options, NULL);
        assert_non_null(lockstep.rivals[i]);
    }
    return lockstep;
}

void lockstep_close(Lockstep *lockstep) {
    for (unsigned i = 0; i < LOCKSTEP_RIVALS; i++) console_free(lockstep->rivals[i]);
    machine_close(&lockstep->reference);
}

static void move_house(Console **console, bool by_file) {
    Error error = {0};
    ConsoleOptions options = console_options(*console);
    Console *next =
        by_file ? console_new(console_cartridge(*console), &options, &error) : console_fork(*console, &error);
    assert_non_null(next);
    Bytes file = {0};
    if (by_file && !(state_save(*console, true, &file, &error) && state_load(next, bytes_span(&file), &error)))
        fail_msg("%s", error.detail);
    bytes_free(&file);
    console_free(*console);
    *console = next;
}

void lockstep_frame(Lockstep *lockstep, Input input) {
    Console *reference = lockstep->reference.console;
    console_run_frame(reference, input, true);
    for (unsigned i = 0; i < LOCKSTEP_RIVALS; i++) {
        char context[512];
        snprintf(context, sizeof context, "%s (%s)", lockstep->name, ROLES[i]);
        console_run_frame(lockstep->rivals[i], input, i != UNDRAWN);
        if (i == MOVED) move_house(&lockstep->rivals[i], console_status(reference).frame % 4 == 0);
        assert_same_state(reference, lockstep->rivals[i], context);
        if (i != UNDRAWN) assert_same_picture(reference, lockstep->rivals[i], context);
    }
}

void lockstep_skip(Lockstep *lockstep, const Input *inputs, size_t count) {
    Console *scout = lockstep->rivals[DRAWN];
    for (size_t i = 0; i < count; i++) console_run_frame(scout, inputs[i], false);
    console_copy(lockstep->reference.console, scout);
    for (unsigned i = DRAWN + 1; i < LOCKSTEP_RIVALS; i++) console_copy(lockstep->rivals[i], scout);
}
