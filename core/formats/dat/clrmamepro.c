/* clrmamepro's text: blocks such as  game ( name "Alpha" rom ( size 24592 crc 1A2B3C4D ) ). */
#include <string.h>
#include <strings.h>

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

static bool begins_sums(const char *at) {
    static const char *const KEYS[] = {" size ", " crc ", " md5 ", " sha1 "};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        if (!strncasecmp(at, KEYS[i], strlen(KEYS[i]))) return true;
    }
    return false;
}

/* Old lists leave out the quotes of a name that has spaces. A file's then runs up to its size or hash. A game's runs to
 * the end of the line, unless a block opens or closes there. */
static Span whole_name(Reader *reader, DatBlock block, Span word) {
    const char *start = (const char *)word.data, *end = start;
    int depth = 0;
    for (; *end != '\n' && depth >= 0; end++) {
        if (end - start > DAT_LONGEST_TEXT || !strncasecmp(end, " rom (", strlen(" rom ("))) return word;
        if (block == BLOCK_ROM && begins_sums(end)) break;
        depth += (*end == '(') - (*end == ')');
    }
    if (depth || (block == BLOCK_ROM && *end == '\n')) return word;
    reader->at = end;
    return (Span){word.data, end - start};
}

static bool is_name(Span key) {
    return key.size == strlen("name") && !strncasecmp((const char *)key.data, "name", key.size);
}

static bool begins_comment(Span word) {
    return word.size && (word.data[0] == '#' || word.data[0] == ';' || !strncmp((const char *)word.data, "//", 2));
}

bool dat_read_clrmamepro(Span text, DatBuilder *builder, Error *error) {
    enum { DEEPEST = 8 };
    Reader reader = {(const char *)text.data, builder};
    DatBlock open[DEEPEST + 1] = {BLOCK_OTHER};
    unsigned depth = 0;
    Span key = {0}; /* the word before, if it has no value yet */
    unsigned long key_line = 0, open_line = 0;
    for (;;) {
        Span word = {0};
        Token token = next(&reader, &word);
        if (token == TOKEN_END) return !depth || dat_refuse(builder, "it ends inside a block, so it is cut off", error);
        if (token == TOKEN_OPEN) {
            if (depth == DEEPEST) return dat_refuse(builder, "its brackets are nested too deeply", error);
            DatBlock block = depth && open[depth] != BLOCK_GAME ? BLOCK_OTHER : dat_block(key, depth > 0);
            open[++depth] = block;
            open_line = builder->line;
        } else if (token == TOKEN_CLOSE) {
            if (!depth) return dat_refuse(builder, "a bracket closes no block", error);
            dat_build_end(builder, open[depth--]);
        } else if (!depth && begins_comment(word)) {
            reader.at += strcspn(reader.at, "\n");
        } else if (!key.data || !depth || key_line != builder->line) {
            key = word;
            key_line = builder->line;
            continue;
        } else {
            bool bare = word.data[-1] != '"';
            bool alone = open[depth] == BLOCK_ROM || open_line != builder->line;
            if (bare && alone && is_name(key)) word = whole_name(&reader, open[depth], word);
            if (!dat_build_value(builder, open[depth], key, word, error)) return false;
        }
        key = (Span){0};
    }
}
