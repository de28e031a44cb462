#include "server/cli/dat_files.h"

#include <string.h>

#include "api/games/dat_store.h"
#include "server/cli/command.h"
#include "server/cli/rom_files.h"

static void release_dat(void *dat) {
    dat_free(dat);
}

static bool add_list(Dats *dats, Span file, Scope *scope, Error *error) {
    const Dat *dat = scope_own(scope, dat_new(file, error), release_dat, error);
    const Dat **items = dat ? (const Dat **)scope_alloc(scope, (dats->count + 1) * sizeof(Dat *), error) : NULL;
    if (!items) return false;
    for (size_t i = 0; i < dats->count; i++) {
        if (!strcmp(dats->items[i]->id, dat->id)) return true;
        items[i] = dats->items[i];
    }
    items[dats->count++] = dat;
    dats->items = items;
    return true;
}

bool param_dats(const Param *param, const ParamValue *value, Error *error) {
    const char *path = NULL;
    if (!param_read(&(Param){PARAM_TEXT(param->name, &path)}, value, error)) return false;
    Scope reading = {0};
    Span file;
    const Span *files = NULL;
    size_t count = 0;
    Error cause;
    bool ok = command_read_file(path, &file, &reading, &cause) &&
              dat_files_unpack(file, ROM_FILE_LIMIT, &files, &count, &reading, &cause);
    for (size_t i = 0; ok && i < count; i++) ok = add_list(param->out, files[i], value->scope, &cause);
    scope_close(&reading);
    return ok || FAIL(error, cause.kind, cause.code, "%s %s: %s", value->name, path, cause.detail);
}
