#include <string.h>

#include "api/http/form.h"
#include "tests/support/support.h"

static const char *const NAMES[] = {"file", "options", NULL};

/* The code of the refusal, or NULL. The parts last until the scope closes. */
static const char *read_form(const char *type, const char *body, FormPart parts[2], Scope *scope) {
    Request request = {.headers = &(Header){"content-type", type}, 1, {(const uint8_t *)body, strlen(body)}};
    Call call = {.request = &request};
    Error error;
    bool ok = form_read(&call, NAMES, parts, &error);
    *scope = call.scope;
    return ok ? NULL : error.code;
}

static void a_form_is_read_as_browsers_and_dotnet_write_it(void **state) {
    (void)state;
    FormPart parts[2];
    Scope scope;
    assert_null(read_form("Multipart/Form-Data; charset=utf-8; boundary=\"a b\"",
                          "preamble\r\n--a b\r\nContent-Type: x\r\n"
                          "content-disposition: form-data; filename=\"C:\\roms\\a; name=b.nes\"; name=file\r\n\r\n"
                          "one\r\n--a\r\n\r\n--a b\r\n"
                          "Content-Disposition: form-data; name=\"options\"\r\n\r\n\r\n--a b--",
                          parts, &scope));
    assert_string_equal(parts[0].filename, "a; name=b.nes");
    assert_int_equal(parts[0].data.size, 10);
    assert_memory_equal(parts[0].data.data, "one\r\n--a\r\n", 10);
    assert_true(parts[1].given && !parts[1].filename && !parts[1].data.size);
    scope_close(&scope);
}

#define PART(name) "--b\r\nContent-Disposition: form-data; name=" name "\r\n\r\nx\r\n"

static void a_broken_form_is_refused(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {PART("file"), "invalid_form"},
        {"--b\r\n\r\nx\r\n--b--", "invalid_form"},
        {"", "invalid_form"},
        {PART("rom") "--b--", "unknown_field"},
        {PART("file") PART("file") "--b--", "duplicate_field"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Scope scope;
        const char *code = read_form("multipart/form-data; boundary=b", cases[i][0], (FormPart[2]){0}, &scope);
        assert_string_equal(code ? code : "read", cases[i][1]);
        scope_close(&scope);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_form_is_read_as_browsers_and_dotnet_write_it),
        cmocka_unit_test(a_broken_form_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
