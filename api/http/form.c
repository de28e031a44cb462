#include "api/http/form.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/http/target.h"
#include "api/text/charset.h"
#include "core/formats/rom/archive.h"

#define FORM_TYPE "multipart/form-data"

enum { BOUNDARY_MAX = 200, PART_HEAD_MAX = 8192 };

static bool malformed(const char *problem, Error *error) {
    return FAIL(error, ERROR_INVALID, "invalid_form", "The form %s.", problem);
}

/* The value of `; key=value` or `; key="value"` in a header. It is NULL if absent. */
static bool parameter(const char *header, const char *key, Scope *scope, char **value, Error *error) {
    *value = NULL;
    char *text = scope_alloc(scope, strlen(header) + 1, error);
    if (!text) return false;
    for (const char *at = header + strcspn(header, ";\r"); *at == ';'; at += strcspn(at, ";\r")) {
        at += 1 + strspn(at + 1, " \t");
        size_t key_length = strcspn(at, "=;\r"), size = 0;
        bool wanted = key_length == strlen(key) && !strncasecmp(at, key, key_length);
        at += key_length + (at[key_length] == '=');
        bool quoted = *at == '"';
        for (at += quoted; *at && !strchr(quoted ? "\"\r" : "; \t\r", *at); at++) {
            at += quoted && at[0] == '\\' && at[1] == '"';
            text[size++] = *at;
        }
        text[size] = 0;
        if (wanted) return *value = text, true;
    }
    return true;
}

/* Browsers and curl write a quote as %22 and leave any other % alone. */
static void restore_quotes(char *name) {
    for (char *at = name; (at = strstr(at, "%22"));) {
        *at++ = '"';
        memmove(at, at + 2, strlen(at + 2) + 1);
    }
}

/* .NET gives a name that is not ASCII as RFC 8187's filename*, and older Windows programs in their code page. */
static bool read_filename(const char *line, Scope *scope, const char **filename, Error *error) {
    static const char CHARSET[] = "utf-8''";
    char *plain, *encoded;
    if (!parameter(line, "filename", scope, &plain, error) || !parameter(line, "filename*", scope, &encoded, error))
        return false;
    const char *name = NULL;
    if (encoded && !strncasecmp(encoded, CHARSET, strlen(CHARSET))) {
        encoded += strlen(CHARSET);
        name = target_decode((Span){(const uint8_t *)encoded, strlen(encoded)}, false, scope, NULL);
    }
    if (!name && (name = plain)) restore_quotes(plain);
    *filename = NULL;
    if (!name || !*name) return true;
    Bytes *legible = scope_bytes(scope, error);
    if (!legible) return false;
    /* The folders are dropped afterwards, since a Shift-JIS character may end in the byte of a backslash. */
    append_guessed(legible, (Span){(const uint8_t *)name, strlen(name)});
    if (legible->failed) return error_no_memory(error);
    const char *last = path_last_component((const char *)legible->data);
    if (*last) *filename = last;
    return true;
}

static bool unknown_part(const char *name, const char *const *names, Error *error) {
    char list[256] = "";
    for (; *names; names++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", *list ? ", " : "", *names);
    return FAIL(error, ERROR_INVALID, "unknown_field", "There is no form part \"%.100s\" here. The known ones: %s.",
                name, list);
}

/* `part` runs from the line break after one boundary to the line break before the next. */
static bool read_part(Span part, const char *const *names, FormPart *parts, Scope *scope, Error *error) {
    const uint8_t *blank = memmem(part.data, part.size < PART_HEAD_MAX ? part.size : PART_HEAD_MAX, "\r\n\r\n", 4);
    if (!blank) return malformed("has a part whose headers do not end", error);
    size_t head_size = blank - part.data;
    char *head = scope_copy(scope, part.data, head_size, error), *name = NULL;
    const char *filename = NULL;
    if (!head) return false;
    const char *line = strcasestr(head, "\nContent-Disposition:");
    if (line && !(parameter(line, "name", scope, &name, error) && read_filename(line, scope, &filename, error)))
        return false;
    if (!name) return malformed("has a part with no name in its Content-Disposition", error);

    size_t i = 0;
    while (names[i] && strcmp(names[i], name) != 0) i++;
    if (!names[i]) return unknown_part(name, names, error);
    if (parts[i].given) return FAIL(error, ERROR_INVALID, "duplicate_field", "The part %s is given twice.", name);
    parts[i] = (FormPart){filename, {blank + 4, part.size - head_size - 4}, true};
    return true;
}

bool form_present(const Call *call) {
    const char *type = request_header(call->request, "Content-Type");
    return type && !strncasecmp(type, FORM_TYPE, strlen(FORM_TYPE));
}

bool form_refuse(const Call *call, Error *error) {
    return !form_present(call) ||
           FAIL(error, ERROR_INVALID, "invalid_form",
                "The body must be the bytes themselves, as curl --data-binary @FILE sends them, and not a form.");
}

bool form_read(Call *call, const char *const *names, FormPart *parts, Error *error) {
    for (size_t i = 0; names[i]; i++) parts[i] = (FormPart){0};
    if (!form_present(call))
        return FAIL(error, ERROR_INVALID, "invalid_form",
                    "The body must be " FORM_TYPE ", as curl -F %s=@FILE sends it.", names[0]);
    char *boundary, delimiter[BOUNDARY_MAX + 5];
    if (!parameter(request_header(call->request, "Content-Type"), "boundary", &call->scope, &boundary, error))
        return false;
    if (!boundary || !*boundary || strlen(boundary) > BOUNDARY_MAX)
        return malformed("needs a boundary of 1 to 200 characters in its Content-Type", error);
    size_t length = snprintf(delimiter, sizeof delimiter, "\r\n--%s", boundary);

    Span body = call->request->body;
    const uint8_t *at = body.size ? memmem(body.data, body.size, delimiter + 2, length - 2) : NULL;
    if (!at) return malformed("does not hold the boundary that its Content-Type names", error);
    const uint8_t *end = body.data + body.size;
    for (at += length - 2; end - at < 2 || memcmp(at, "--", 2) != 0;) {
        const uint8_t *next = memmem(at, end - at, delimiter, length);
        if (!next) return malformed("ends before its closing boundary", error);
        if (!read_part((Span){at, next - at}, names, parts, &call->scope, error)) return false;
        at = next + length;
    }
    return true;
}
