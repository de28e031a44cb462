#include "tests/support/support.h"

#include <fts.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

Bytes read_file(const char *format, ...) {
    char path[PATH_MAX];
    va_list args;
    va_start(args, format);
    vsnprintf(path, sizeof path, format, args);
    va_end(args);
    Bytes bytes = {0};
    FILE *file = fopen(path, "rb");
    if (!file) {
        fail_msg("cannot open %s", path);
        return bytes;
    }
    uint8_t block[65536];
    for (size_t n; (n = fread(block, 1, sizeof block, file)) > 0;) bytes_append(&bytes, block, n);
    fclose(file);
    assert_false(bytes.failed);
    return bytes;
}

const char *corpus_root(void) {
    static char fallback[PATH_MAX];
    const char *chosen = getenv("FAMID_CORPUS"), *home = getenv("HOME");
    if (chosen && *chosen) return chosen;
    snprintf(fallback, sizeof fallback, "%s/.cache/famid/corpus", home ? home : "");
    return fallback;
}

void need_corpus(const char *repository) {
    char path[PATH_MAX * 2];
    snprintf(path, sizeof path, "%s/%s", corpus_root(), repository);
    if (access(path, R_OK) == 0) return;
    print_message("Skipped: the corpus lacks %s\n", repository); /* scripts/tally reads this line */
    skip();
}

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

FileList corpus_files(const char *folder, const char *ending) {
    char path[PATH_MAX * 2];
    snprintf(path, sizeof path, "%s/%s", corpus_root(), folder);
    FTS *tree = fts_open((char *[]){path, NULL}, FTS_LOGICAL, by_name);
    assert_non_null(tree);
    Bytes paths = {0};
    size_t length = strlen(ending);
    for (FTSENT *entry; (entry = fts_read(tree));) {
        if (entry->fts_info != FTS_F || entry->fts_namelen < length) continue;
        if (strcasecmp(entry->fts_name + entry->fts_namelen - length, ending) != 0) continue;
        char *copy = strdup(entry->fts_path);
        bytes_append(&paths, &copy, sizeof copy);
    }
    fts_close(tree);
    return (FileList){(char **)paths.data, paths.size / sizeof(char *)};
}

void file_list_free(FileList *list) {
    for (size_t i = 0; i < list->count; i++) free(list->paths[i]);
    free(list->paths);
    *list = (FileList){0};
}
