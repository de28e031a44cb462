#include "server/http/tokens.h"

#include <ctype.h>
#include <nettle/memops.h>
#include <nettle/sha2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/json/reader.h"

#define BLANKS " \t"

typedef struct {
    uint8_t digest[SHA256_DIGEST_SIZE];
    Caller caller;
} Entry;

static const char *const ROLES[] = {[ROLE_ADMIN] = "admin", [ROLE_WRITE] = "write", [ROLE_READ] = "read"};

bool parse_size(const char *text, int64_t *size) {
    static const char *const UNITS[] = {"", "B", "K", "KiB", "M", "MiB", "G", "GiB"};
    char *unit;
    int64_t number = strtoll(text, &unit, 10);
    for (unsigned i = 0; i < COUNT_OF(UNITS); i++) {
        unsigned shift = 10 * (i / 2);
        if (strcasecmp(unit, UNITS[i]) != 0 || number < 1 || number > INT64_MAX / 4 >> shift) continue;
        *size = number << shift;
        return true;
    }
    return false;
}

static void digest_of(Span token, uint8_t digest[SHA256_DIGEST_SIZE]) {
    struct sha256_ctx sha256;
    sha256_init(&sha256);
    sha256_update(&sha256, token.size, token.data);
    sha256_digest(&sha256, SHA256_DIGEST_SIZE, digest);
}

/* Digests are compared, and all of them, so that the time taken tells nothing of a token, not even its length. */
bool tokens_find(const Tokens *tokens, Span token, Caller *caller) {
    uint8_t digest[SHA256_DIGEST_SIZE];
    digest_of(token, digest);
    const Entry *entries = (const Entry *)(const void *)tokens->entries.data, *found = NULL;
    for (size_t i = 0; i < tokens->entries.size / sizeof(Entry); i++)
        if (memeql_sec(digest, entries[i].digest, sizeof digest)) found = &entries[i];
    if (found) *caller = found->caller;
    return found;
}

static bool add(Tokens *tokens, Span token, const Caller *caller, Error *error) {
    Entry entry = {.caller = *caller};
    digest_of(token, entry.digest);
    bytes_append(&tokens->entries, &entry, sizeof entry);
    return !tokens->entries.failed || error_no_memory(error);
}

static bool is_printable(Span text) {
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] < ' ' || text.data[i] > '~') return false;
    return text.size;
}

bool tokens_add_admin(Tokens *tokens, Span text, Error *error) {
    Scope scope = {0};
    bool ok = json_to_utf8(&text, &scope, NULL);
    while (text.size && isspace(text.data[0])) text = (Span){text.data + 1, text.size - 1};
    while (text.size && isspace(text.data[text.size - 1])) text.size--;
    if (ok && is_printable(text))
        ok = add(tokens, text, &(Caller){.name = "admin", .role = ROLE_ADMIN}, error);
    else
        ok =
            FAIL(error, ERROR_REFUSED, "invalid_token", "--token-file must hold a token: one line of printable ASCII.");
    scope_close(&scope);
    return ok;
}

static bool read_name(const char *name, Caller *caller) {
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("._-@", *at)) return false;
    return snprintf(caller->name, sizeof caller->name, "%s", name) < (int)sizeof caller->name;
}

static bool read_role(const char *role, Caller *caller) {
    for (caller->role = 0; caller->role < COUNT_OF(ROLES); caller->role++)
        if (!strcasecmp(role, ROLES[caller->role])) return true;
    return false;
}

static bool read_quota(char *word, Quotas *quotas) {
    const char *name = strsep(&word, "=");
    int64_t *quota = NULL;
    if (!strcasecmp(name, "consoles")) quota = &quotas->consoles;
    if (!strcasecmp(name, "store_bytes")) quota = &quotas->store_bytes;
    if (!strcasecmp(name, "queued_frames")) quota = &quotas->queued_frames;
    return quota && !*quota && word && parse_size(word, quota);
}

static bool refuse_line(unsigned number, const char *rule, Error *error) {
    return FAIL(error, ERROR_REFUSED, "invalid_token", "Line %u of --tokens: %s.", number, rule);
}

static bool add_line(Tokens *tokens, char *line, unsigned number, Error *error) {
    char *rest, *name = strtok_r(line, BLANKS, &rest);
    if (!name || *name == '#') return true;
    const char *role = strtok_r(NULL, BLANKS, &rest), *text = strtok_r(NULL, BLANKS, &rest);
    if (!text) return refuse_line(number, "a line is NAME ROLE TOKEN, and then any quotas", error);
    Caller caller = {0};
    Span token = {(const uint8_t *)text, strlen(text)};
    if (!read_name(name, &caller)) return refuse_line(number, "a name is up to 32 letters, digits and ._-@", error);
    if (!read_role(role, &caller)) return refuse_line(number, "the role must be read, write or admin", error);
    if (!is_printable(token)) return refuse_line(number, "the token must be printable ASCII", error);
    if (tokens_find(tokens, token, &(Caller){0})) return refuse_line(number, "its token is given twice", error);
    for (char *word; (word = strtok_r(NULL, BLANKS, &rest)) && *word != '#';)
        if (!read_quota(word, &caller.quotas))
            return refuse_line(number,
                               "the quotas are consoles=N, store_bytes=SIZE and queued_frames=N, each once and above 0",
                               error);
    return add(tokens, token, &caller, error);
}

static bool add_lines(Tokens *tokens, char *text, Error *error) {
    size_t before = tokens->entries.size;
    for (unsigned number = 1; *text; number++) {
        char *line = text, *end = line + strcspn(line, "\r\n");
        text = end + (*end != 0) + !strncmp(end, "\r\n", 2);
        *end = 0;
        if (!add_line(tokens, line, number, error)) return false;
    }
    return tokens->entries.size > before || FAIL(error, ERROR_REFUSED, "invalid_token", "--tokens lists no token.");
}

bool tokens_add_list(Tokens *tokens, Span text, Error *error) {
    Scope scope = {0};
    bool ok = (json_to_utf8(&text, &scope, NULL) && !(text.size && memchr(text.data, 0, text.size))) ||
              FAIL(error, ERROR_REFUSED, "invalid_token", "--tokens must be a text file.");
    char *copy = ok ? scope_copy(&scope, text.data, text.size, error) : NULL;
    ok = copy && add_lines(tokens, copy, error);
    scope_close(&scope);
    return ok;
}

void tokens_free(Tokens *tokens) {
    bytes_free(&tokens->entries);
}
