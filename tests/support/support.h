/* What every cmocka program needs: cmocka itself, files, and the corpus. A helper that fails ends the test. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/base/bytes.h"

/* Reads the whole file whose path is given as a printf format. */
Bytes read_file(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The folder that scripts/corpus fills. */
const char *corpus_root(void);

/* Skips the running test unless that repository's folder is in the corpus. Call it before allocating anything. */
void need_corpus(const char *repository);

typedef struct {
    char **paths;
    size_t count;
} FileList;

/* The files with that ending at any depth below a folder of the corpus, as full paths in sorted order. */
FileList corpus_files(const char *folder, const char *ending);
void file_list_free(FileList *list);
