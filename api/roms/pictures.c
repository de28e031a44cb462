/* A ROM's title screen and its tiles. */
#include <inttypes.h>

#include "api/picture/png.h"
#include "api/picture/screenshot.h"
#include "api/roms/handlers.h"
#include "api/roms/rom_cache.h"
#include "api/work/owned.h"
#include "core/formats/rom/load.h"
#include "core/machine/console/memory.h"
#include "core/preview/tiles.h"
#include "core/preview/title_screen.h"

static bool pace(void *call, Error *error) {
    return call_pace(call, error);
}

/* The cartridge is the call's own and not the cache's, so that drawing a thumbnail never blocks a delete. */
static const Console *play_to_title(Call *call, Span file, Error *error) {
    const Cartridge *cartridge =
        scope_cartridge(&call->scope, cartridge_load_with_bios(file, call->service->fds_bios, error), error);
    if (!cartridge || !call_reserve(call, cartridge_footprint(cartridge), error)) return NULL;
    return scope_console(&call->scope, title_screen_new(cartridge, pace, call, error), error);
}

bool get_rom_screenshot(Call *call, Error *error) {
    Screenshot shot = SCREENSHOT_DEFAULTS;
    if (!call_read_query(call, (Param[]){SCREENSHOT_PARAMS(&shot), {0}}, error)) return false;
    Store *store = call->service->store;
    SqlValue id = sql_text(call->args[0]), version = sql_text(FAMID_VERSION);
    bool cacheable = shot.format == SCREENSHOT_PNG && shot.scale == 1;
    Rows cached = {0};
    Sql query = SQL("SELECT png FROM title_screens WHERE rom = ? AND version = ?", id, version);
    if (cacheable && !store_read(store, query, &cached, &call->scope, error)) return false;
    if (cached.count) {
        bytes_append(call_reply_bytes(call, TYPE_PNG), cached.values->blob.data, cached.values->blob.size);
        return true;
    }

    Span file;
    if (!rom_cache_file(call->service->rom_cache, id.text, &file, NULL, &call->scope, error)) return false;
    const Console *console = play_to_title(call, file, error);
    if (!console || !screenshot_reply(call, console, shot, error)) return false;
    call_rest(call);
    if (cacheable) {
        /* The picture is good even if the disk is full, or the ROM has just been deleted. */
        Sql keep = SQL("REPLACE INTO title_screens VALUES (?, ?, ?)", id, version,
                       sql_blob(bytes_span(&call->response->body)));
        store_write(store, &keep, 1, NULL, &(Error){0});
    }
    return true;
}

/* A game with CHR RAM has no tiles until it runs, so they are those that it has loaded by its title screen. */
static bool read_chr_ram(Call *call, Span file, Span *chr, Error *error) {
    const Console *console = play_to_title(call, file, error);
    if (!console) return false;
    size_t size = memory_size(console, SPACE_CHR);
    uint8_t *copy = scope_alloc(&call->scope, size, error);
    *chr = (Span){copy, size};
    return copy && memory_read(console, SPACE_CHR, 0, size, copy, error);
}

bool get_rom_tiles(Call *call, Error *error) {
    int64_t bank = 0, scale = 1;
    const Param params[] = {
        {PARAM_INT("bank", &bank, 0, INT32_MAX), .help = "In units of 8 KiB; less than the ROM's `tile_banks`."},
        {PARAM_SCALE(&scale)},
        {0}};
    Span file;
    Rom rom;
    if (!call_read_query(call, params, error) ||
        !rom_cache_file(call->service->rom_cache, call->args[0], &file, NULL, &call->scope, error) ||
        !rom_parse(&rom, file, error)) {
        return false;
    }
    size_t banks = tiles_bank_count(&rom.header);
    if (!banks)
        return FAIL(error, ERROR_REFUSED, "no_chr", "This ROM has neither CHR ROM nor CHR RAM, and so no tiles.");
    if ((size_t)bank >= banks) {
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "bank must be from 0 to %zu for this ROM, in banks of 8 KiB, not %" PRId64 ".", banks - 1, bank);
    }
    Bytes *data = scope_bytes(&call->scope, error);
    if (!data) return false;
    Span chr = rom.chr;
    if (rom.container && rom.header.chr_rom) {
        rom_append_data(&rom, data);
        if (data->failed) return error_no_memory(error);
        chr = (Span){data->data + rom.header.prg_rom, rom.header.chr_rom};
    }
    if (!chr.size && !read_chr_ram(call, file, &chr, error)) return false;
    uint8_t gray[TILES_HEIGHT * TILES_WIDTH];
    tiles_draw(chr, bank, gray);
    return png_from_image(&(Image){gray, TILES_WIDTH, TILES_HEIGHT, .channels = 1}, scale,
                          call_reply_bytes(call, TYPE_PNG), error);
}
