/* A console with its cartridge, for tests. A helper that fails ends the test. */
#pragma once

#include "core/machine/console/console.h"
#include "tests/support/support.h"

typedef struct {
    Cartridge *cartridge;
    Console *console;
} Machine;

/* In NTSC, whatever the header says, unless `options` names another region. */
Machine machine_open(Span rom, ConsoleOptions options);
Machine machine_open_file(const char *path, ConsoleOptions options);
void machine_close(Machine *machine);

enum { SHA1_TEXT_SIZE = 41 };
void frame_sha1_text(const Console *console, char text[SHA1_TEXT_SIZE]);
void ram_sha1_text(const Console *console, char text[SHA1_TEXT_SIZE]);

/* These fail with the name of the first field, or the place of the first pixel, that differs. */
void assert_same_state(const Console *expected, const Console *actual, const char *context);
void assert_same_picture(const Console *expected, const Console *actual, const char *context);

/* `quick`, or with FAMID_THOROUGH set in the environment, `thorough`. Sanitized builds do a quarter of `quick`. */
unsigned effort(unsigned quick, unsigned thorough);
