/* Logiqx XML: <datafile><game name="Alpha"><year>1986</year><rom size="24592" crc="1A2B3C4D"/></game></datafile>. */
#include <expat.h>
#include <string.h>
#include <strings.h>

#include "core/formats/dat/builder.h"

typedef struct {
    XML_Parser parser;
    DatBuilder *builder;
    Error *error;
    unsigned long first_line;
    DatBlock block; /* the header or the game that is open */
    unsigned depth; /* of elements inside it */
    Bytes content;
    bool failed;
} Reader;

static void note_line(Reader *reader) {
    reader->builder->line = reader->first_line + XML_GetCurrentLineNumber(reader->parser) - 1;
}

static void give(Reader *reader, DatBlock block, const char *key, Span value) {
    if (reader->failed || dat_build_value(reader->builder, block, span_of_text(key), value, reader->error)) return;
    reader->failed = true;
    XML_StopParser(reader->parser, XML_FALSE);
}

static void XMLCALL on_start(void *context, const char *element, const char **attributes) {
    Reader *reader = context;
    note_line(reader);
    DatBlock block = BLOCK_OTHER;
    if (reader->block == BLOCK_OTHER) {
        block = reader->block = dat_block(span_of_text(element), false);
    } else {
        reader->depth++;
        if (reader->block == BLOCK_GAME) block = dat_block(span_of_text(element), true);
    }
    reader->content.size = 0;
    for (; *attributes; attributes += 2) give(reader, block, attributes[0], span_of_text(attributes[1]));
    if (block == BLOCK_ROM) dat_build_end(reader->builder, block);
}

static void XMLCALL on_text(void *context, const char *text, int size) {
    bytes_append(&((Reader *)context)->content, text, size);
}

static void XMLCALL on_end(void *context, const char *element) {
    Reader *reader = context;
    if (!reader->depth) {
        dat_build_end(reader->builder, reader->block);
        reader->block = BLOCK_OTHER;
    } else if (--reader->depth == 0) {
        give(reader, reader->block, element, bytes_span(&reader->content));
    }
}

/* The text is UTF-8 by now, whatever it declares, and XML is strict about the place and case of the declarations. */
static const char *skip_declarations(const char *at, unsigned long *line) {
    for (;;) {
        const char *end = at + strspn(at, " \n");
        if (!strncasecmp(end, "<?xml", strlen("<?xml")) || !strncasecmp(end, "<!doctype", strlen("<!doctype"))) {
            const char *close = end + strcspn(end, "[>");
            if (*close == '>') end = close + 1;
        } else if (!strncmp(end, "<!--", strlen("<!--")) && strstr(end, "-->")) {
            end = strstr(end, "-->") + strlen("-->");
        }
        if (end == at) return at;
        for (; at < end; at++) *line += *at == '\n';
    }
}

bool dat_read_logiqx(Span text, DatBuilder *builder, Error *error) {
    const char *xml = skip_declarations((const char *)text.data, &builder->line);
    Reader reader = {XML_ParserCreate("UTF-8"), builder, error, .first_line = builder->line};
    if (!reader.parser) return error_no_memory(error);
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    bool ok = XML_Parse(reader.parser, xml, (int)strlen(xml), XML_TRUE) == XML_STATUS_OK;
    if (!ok && !reader.failed) {
        note_line(&reader);
        error_format(error, ERROR_REFUSED, "bad_dat", "Line %lu of the DAT is not well-formed XML: %s.", builder->line,
                     XML_ErrorString(XML_GetErrorCode(reader.parser)));
    }
    ok = ok && (!reader.content.failed || error_no_memory(error));
    XML_ParserFree(reader.parser);
    bytes_free(&reader.content);
    return ok;
}
