/* clrmamepro's text: blocks such as  game ( name "Alpha" rom ( size 24592 crc 1A2B3C4D ) ). */
#include <string.h>

#include "core/formats/dat/builder.h"

typedef enum { TOKEN_END, TOKEN_OPEN, TOKEN_CLOSE, TOKEN_WORD } Token;

typedef struct {
    const char *at;
    DatBuilder *builder;
} Reader;

/* Lists do not escape a quote inside a name, so only one that comes before a space or a bracket closes it. */
static Span quoted(Reader *reader) {
    const char *start = ++reader->at, *end = start;
    while (*(end += strcspn(end, "\"\n")) == '"' && !strchr(" \n)", end[1])) end++;
    reader->at = end + (*end == '"');
    return (Span){(const uint8_t *)start, end - start};
}

static Token next(Reader *reader, Span *word) {
    for (; *reader->at == ' ' || *reader->at == '\n'; reader->at++) reader->builder->line += *reader->at == '\n';
    if (!*reader->at) return TOKEN_END;
    if (*reader->at == '(' || *reader->at == ')') return *reader->at++ == '(' ? TOKEN_OPEN : TOKEN_CLOSE;
    if (*reader->at == '"') {
        *word = quoted(reader);
    } else {
        *word = (Span){(const uint8_t *)reader->at, strcspn(reader->at, " \n()")};
        reader->at += word->size;
    }
    return TOKEN_WORD;
}

bool dat_read_clrmamepro(Span text, DatBuilder *builder, Error *error) {
    enum { DEEPEST = 8 };
    Reader reader = {(const char *)text.data, builder};
    DatBlock open[DEEPEST + 1] = {BLOCK_OTHER};
    unsigned depth = 0;
    Span key = {0}; /* the word before, if it has no value yet */
    unsigned long key_line = 0;
    for (;;) {
        Span word = {0};
        Token token = next(&reader, &word);
        if (token == TOKEN_END) return !depth || dat_refuse(builder, "it ends inside a block, so it is cut off", error);
        if (token == TOKEN_OPEN) {
            if (depth == DEEPEST) return dat_refuse(builder, "its brackets are nested too deeply", error);
            DatBlock block = depth && open[depth] != BLOCK_GAME ? BLOCK_OTHER : dat_block(key, depth > 0);
            open[++depth] = block;
        } else if (token == TOKEN_CLOSE) {
            if (!depth) return dat_refuse(builder, "a bracket closes no block", error);
            dat_build_end(builder, open[depth--]);
        } else if (!key.data || !depth || key_line != builder->line) {
            key = word;
            key_line = builder->line;
            continue;
        } else if (!dat_build_value(builder, open[depth], key, word, error)) {
            return false;
        }
        key = (Span){0};
    }
}
