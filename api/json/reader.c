#include "api/json/reader.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/utf8.h"

enum { EXCERPT = 20 /* characters shown at a fault */ };
enum { EXACT_LENGTH = 15, NODE_COST = sizeof(cJSON) + 48 /* with a short string and malloc's own share */ };

typedef struct {
    size_t number; /* its place among the document's numbers */
    Span text;
} LongNumber;

/* A pass over the tokens before cJSON allocates anything. It leaves the grammar to cJSON. */
typedef struct {
    const uint8_t *start, *at, *end;
    size_t values, numbers;
    int64_t depth; /* of the brackets that are open */
    Bytes long_numbers;
} Scan;

static bool malformed(const Scan *scan, const char *problem, Error *error) {
    size_t line = 1, column = 1;
    for (const uint8_t *at = scan->start; at < scan->at; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + 1;
    }
    int shown = 0;
    while (shown < EXCERPT && shown < scan->end - scan->at && scan->at[shown] >= ' ' && scan->at[shown] <= '~') shown++;
    return FAIL(error, ERROR_INVALID, "invalid_json", "The JSON has %s at byte %zu (line %zu, column %zu)%s%.*s",
                problem, (size_t)(scan->at - scan->start), line, column, shown ? ", where it reads: " : ".", shown,
                scan->at);
}

static bool accept(Scan *scan, const char *choices) {
    bool found = scan->at < scan->end && *scan->at && strchr(choices, *scan->at);
    scan->at += found;
    return found;
}

static bool accept_digits(Scan *scan) {
    const uint8_t *first = scan->at;
    while (scan->at < scan->end && isdigit(*scan->at)) scan->at++;
    return scan->at > first;
}

static bool scan_number(Scan *scan, Error *error) {
    const uint8_t *first = scan->at;
    accept(scan, "-");
    bool ok = accept(scan, "0") ? !accept_digits(scan) : accept_digits(scan);
    if (ok && accept(scan, ".")) ok = accept_digits(scan);
    if (ok && accept(scan, "eE")) {
        accept(scan, "+-");
        ok = accept_digits(scan);
    }
    if (!ok) return scan->at = first, malformed(scan, "a malformed number", error);
    LongNumber found = {scan->numbers++, {first, scan->at - first}};
    if (found.text.size > EXACT_LENGTH) bytes_append(&scan->long_numbers, &found, sizeof found);
    return true;
}

/* cJSON reads \u with anything but four digits after it as \u0000, and a C string ends there. */
static bool scan_escape(Scan *scan, Error *error) {
    scan->at++;
    if (accept(scan, "\"\\/bfnrt")) return true;
    bool ok = accept(scan, "u");
    for (int i = 0; i < 4; i++) ok = ok && accept(scan, "0123456789abcdefABCDEF");
    if (!ok) return malformed(scan, "an unknown escape", error);
    return memcmp(scan->at - 4, "0000", 4) != 0 || malformed(scan, "a zero character in a string", error);
}

static bool scan_string(Scan *scan, Error *error) {
    for (scan->at++; !accept(scan, "\"");) {
        if (scan->at == scan->end) return malformed(scan, "a string with no closing quote", error);
        if (*scan->at < ' ') return malformed(scan, "a control character in a string", error);
        size_t length = utf8_length((Span){scan->at, scan->end - scan->at});
        if (!length) return malformed(scan, "a byte that is not UTF-8", error);
        if (*scan->at != '\\')
            scan->at += length;
        else if (!scan_escape(scan, error))
            return false;
    }
    return true;
}

/* Whether a closing bracket is the next thing after the current byte. */
static bool closes_next(Scan scan) {
    scan.at++;
    while (accept(&scan, " \t\r\n")) continue;
    return accept(&scan, "]}");
}

static bool scan_document(Scan *scan, const Limits *limits, Error *error) {
    while (scan->at < scan->end) {
        uint8_t byte = *scan->at;
        if (byte == '"' || byte == '-' || isdigit(byte)) {
            if (!(byte == '"' ? scan_string : scan_number)(scan, error)) return false;
            continue;
        }
        if (byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r')
            return malformed(scan, "a control character", error);
        if (byte == ',' && closes_next(*scan)) return malformed(scan, "a trailing comma", error);
        bool opens = byte == '[' || byte == '{';
        scan->depth += opens - (byte == ']' || byte == '}');
        scan->values += opens || byte == ',';
        scan->at++;
        if (scan->depth > limits->nesting)
            return FAIL(error, ERROR_TOO_LARGE, "nesting_limit",
                        "The JSON nests deeper than the limit of %" PRId64 " levels (--max-nesting).", limits->nesting);
        if (scan->values > (size_t)limits->json_values)
            return FAIL(error, ERROR_TOO_LARGE, "json_values_limit",
                        "The JSON has more than the limit of %" PRId64 " values (--max-json-values).",
                        limits->json_values);
    }
    return !scan->long_numbers.failed || error_no_memory(error);
}

/* Numbers stand in the tree in the order that they stand in the text. cJSON_Delete frees any node's valuestring. */
static bool attach_long_numbers(cJSON *node, size_t *number, const LongNumber **next, const LongNumber *end) {
    for (; node && *next < end; node = node->next) {
        if (!attach_long_numbers(node->child, number, next, end)) return false;
        if (!cJSON_IsNumber(node) || (*number)++ != (*next)->number) continue;
        node->valuestring = strndup((const char *)(*next)->text.data, (*next)->text.size);
        if (!node->valuestring) return false;
        ++*next;
    }
    return true;
}

const char *json_long_number(const cJSON *number) {
    return number->valuestring;
}

static void release_tree(void *tree) {
    cJSON_Delete(tree);
}

static cJSON *parse(Scan *scan, Scope *scope, Error *error) {
    /* cJSON_GetErrorPtr is a global that other threads overwrite, so the position comes from this call. */
    const char *stop = (const char *)scan->start;
    cJSON *tree = cJSON_ParseWithLengthOpts(stop, scan->end - scan->start, &stop, false);
    scan->at = (const uint8_t *)stop;
    bool unfinished = scan->depth > 0 && scan->at + 1 >= scan->end;
    if (!tree) return malformed(scan, unfinished ? "an early end" : "a syntax error", error), NULL;
    if (!scope_own(scope, tree, release_tree, error)) return NULL;
    while (accept(scan, " \t\r\n")) continue;
    if (scan->at < scan->end) return malformed(scan, "more text after its value", error), NULL;

    const LongNumber *next = (const LongNumber *)scan->long_numbers.data;
    if (next && !attach_long_numbers(tree, &(size_t){0}, &next, next + scan->long_numbers.size / sizeof *next))
        return error_no_memory(error), NULL;
    return tree;
}

bool json_to_utf8(Span *text, Scope *scope, Error *error) {
    if (text->size >= 3 && !memcmp(text->data, "\xEF\xBB\xBF", 3)) *text = (Span){text->data + 3, text->size - 3};
    if (text->size < 2) return true;
    unsigned first = read_le(text->data, 2);
    bool marked = first == 0xFEFF || first == 0xFFFE;
    if (!marked && !text->data[0] == !text->data[1]) return true;
    Bytes *utf8 = scope_bytes(scope, error);
    if (!utf8) return false;
    Span units = {text->data + 2 * marked, text->size - 2 * marked};
    if (!utf8_from_utf16(utf8, units, first == 0xFFFE || !text->data[0]))
        return FAIL(error, ERROR_INVALID, "invalid_json", "The JSON is neither UTF-8 nor well-formed UTF-16.");
    *text = bytes_span(utf8);
    return !utf8->failed || error_no_memory(error);
}

bool json_is_blank(Span text) {
    enum { BLANK_MAX = 64 };
    if (text.size > BLANK_MAX) return false;
    Scope scope = {0};
    bool blank = json_to_utf8(&text, &scope, NULL);
    for (size_t i = 0; blank && i < text.size; i++) blank = text.data[i] && strchr(" \t\r\n", text.data[i]);
    scope_close(&scope);
    return blank;
}

const cJSON *json_read(Span text, const Limits *limits, Budget *memory, Scope *scope, Error *error) {
    if (!json_to_utf8(&text, scope, error)) return NULL;
    if (!text.size) return error_format(error, ERROR_INVALID, "invalid_json", "The JSON is empty."), NULL;
    Scan scan = {.start = text.data, .at = text.data, .end = text.data + text.size};
    const cJSON *tree = NULL;
    if (scan_document(&scan, limits, error) &&
        (!memory || budget_borrow(memory, scan.values * NODE_COST + text.size, scope, error)))
        tree = parse(&scan, scope, error);
    bytes_free(&scan.long_numbers);
    return tree;
}
