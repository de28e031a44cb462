#include "core/movie/player.h"

#include "core/console/memory.h"
#include "core/state/state.h"

#include <stdlib.h>

struct Player {
    const Movie *movie;
    Console *console;
    uint16_t *strobe_rows;
    InputCursor cursor;
    Input late; /* Reset and Power from the row before, under a profile that delays them */
};

static bool feed_strobes(Player *player, Error *error) {
    const InputLog *rows = &player->movie->rows;
    player->strobe_rows = calloc(rows->frames + 1, sizeof *player->strobe_rows);
    if (!player->strobe_rows) return error_no_memory(error);
    InputCursor cursor = input_cursor(rows);
    for (uint32_t i = 0; i < rows->frames; i++) player->strobe_rows[i] = input_next(&cursor);
    console_feed_strobes(player->console, player->strobe_rows, rows->frames);
    return true;
}

static void fill_ram(Player *player) {
    const Movie *movie = player->movie;
    if (movie->start.profile.ram_init == RAM_PATTERN)
        memory_write(player->console, SPACE_RAM, 0, (Span){movie->ram, RAM_SIZE}, NULL);
}

Player *player_new(const Movie *movie, const Cartridge *cartridge, bool audio, Error *error) {
    Player *player = calloc(1, sizeof *player);
    if (!player) {
        error_no_memory(error);
        return NULL;
    }
    ConsoleOptions options = movie->start;
    if (options.region == REGION_MULTI) options.region = console_defaults(cartridge).region;
    options.audio = audio;
    *player = (Player){movie, console_new(cartridge, &options, error), .cursor = input_cursor(&movie->rows)};
    if (player->console) fill_ram(player);
    if (player->console && (!movie->by_strobe || feed_strobes(player, error))) return player;
    player_free(player);
    return NULL;
}

void player_free(Player *player) {
    if (!player) return;
    console_free(player->console);
    free(player->strobe_rows);
    free(player);
}

static Input next_input(Player *player) {
    if (player->movie->by_strobe) return 0;
    Input row = input_next(&player->cursor);
    if (!player->movie->start.profile.late_reset) return row;
    Input input = (row & ~CONSOLE_BUTTONS) | player->late;
    player->late = row & CONSOLE_BUTTONS;
    return input;
}

void player_step(Player *player, bool draw) {
    Input input = next_input(player);
    if (input & INPUT_POWER) {
        console_power(player->console);
        fill_ram(player);
        input &= ~CONSOLE_BUTTONS;
    }
    console_run_frame(player->console, input, draw);
}

bool player_load(Player *player, Span state, Error *error) {
    if (!state_load(player->console, state, error)) return false;
    if (player->strobe_rows) console_feed_strobes(player->console, player->strobe_rows, player->movie->rows.frames);
    player->cursor = input_cursor(&player->movie->rows);
    player->late = 0;
    for (uint64_t left = console_status(player->console).frame; left; left--) next_input(player);
    return true;
}

const Console *player_console(const Player *player) {
    return player->console;
}
