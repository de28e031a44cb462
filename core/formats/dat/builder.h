/* What the readers of the two syntaxes share. Each reports blocks and their values, and the builder makes entries. */
#pragma once

#include "core/formats/dat/dat.h"

enum { DAT_LONGEST_TEXT = 1000 };

typedef enum { BLOCK_OTHER, BLOCK_HEADER, BLOCK_GAME, BLOCK_ROM } DatBlock;

enum { TEXT_NAME, TEXT_COMMENT, TEXT_PARENT, TEXT_YEAR, TEXT_PUBLISHER, TEXT_GENRE, TEXT_FILE, DAT_TEXTS };

/* An entry whose texts are still offsets in the builder's `text`. Offset 0 is "". */
typedef struct {
    DatEntry entry;
    size_t texts[DAT_TEXTS];
} DatDraft;

typedef struct {
    Bytes text, drafts;
    size_t name, version;
    size_t game[DAT_TEXTS], first_draft; /* of the game that is open */
    DatDraft rom;
    bool skipped; /* the ROM that is open was never dumped */
    unsigned long line;
} DatBuilder;

/* What a block of that name is, inside a game or outside one. */
DatBlock dat_block(Span name, bool in_game);

/* A value that famid has no use for is ignored. */
bool dat_build_value(DatBuilder *builder, DatBlock block, Span key, Span value, Error *error);
void dat_build_end(DatBuilder *builder, DatBlock block);

/* Fails with the builder's line number. */
bool dat_refuse(const DatBuilder *builder, const char *complaint, Error *error);

/* Both take UTF-8 with \n for a line's end, followed by a zero byte. */
bool dat_read_logiqx(Span text, DatBuilder *builder, Error *error);
bool dat_read_clrmamepro(Span text, DatBuilder *builder, Error *error);

static inline Span span_of_text(const char *text) {
    return (Span){(const uint8_t *)text, __builtin_strlen(text)};
}
