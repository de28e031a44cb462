#include <string.h>

#include "api/json/params.h"
#include "api/json/writer.h"
#include "core/base/utf8.h"
#include "tests/support/support.h"

#define TEXT(literal) ((Span){(const uint8_t *)(literal), sizeof(literal) - 1})

static bool reads(Span text, const Param *params, Error *error) {
    Scope scope = {0};
    const cJSON *json = json_read(text, &DEFAULT_LIMITS, NULL, &scope, error);
    bool ok = json && (!params || params_read(params, &(ParamValue){json, "", false, &scope}, error));
    scope_close(&scope);
    return ok;
}

static void what_rfc_8259_forbids_is_refused_though_cjson_takes_it(void **state) {
    (void)state;
    const Span wrong[] = {
        TEXT("{} x"),           TEXT("[01]"),
        TEXT("[1.]"),           TEXT("[-.5]"),
        TEXT("[\"\xFF\"]"),     TEXT("[\"\n\"]"),
        TEXT("[1,\0012]"),      TEXT("[\"\\u00zz\"]"),
        TEXT("[\"\xC0\x80\"]"), TEXT("[\"\xED\xA0\x80\"]"),
        TEXT("[1]\0"),          TEXT("[\"\\u0000\"]"),
        TEXT("[\"\\ud800\"]"),  TEXT(" "),
    };
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        Error error;
        if (reads(wrong[i], NULL, &error)) fail_msg("%s was read", wrong[i].data);
        assert_string_equal(error.code, "invalid_json");
    }
    assert_true(reads(TEXT(" [-0, 1e+2, 0.5E-1, \"\\ud83d\\ude00\\/\xC3\xA9\", {}]\r\n"), NULL, NULL));
}

static void a_syntax_error_is_placed_by_line_and_column(void **state) {
    (void)state;
    Error error;
    assert_false(reads(TEXT("{\n  \"a\": nope\n}"), NULL, &error));
    assert_non_null(strstr(error.detail, "byte 9 (line 2, column 8)"));
}

static void integers_past_2_to_the_53_keep_every_digit(void **state) {
    (void)state;
    uint64_t seed = 0;
    int64_t number = 0;
    const Param params[] = {{PARAM_SEED("seed", &seed)}, {PARAM_INT("n", &number, 0, INT64_MAX)}, {0}};
    assert_true(reads(TEXT("{\"n\":9007199254740993,\"seed\":18446744073709551615}"), params, NULL));
    assert_true(number == 9007199254740993 && seed == UINT64_MAX);
    assert_false(reads(TEXT("{\"seed\":18446744073709551616}"), params, NULL));
    assert_false(reads(TEXT("{\"seed\":1e19}"), params, NULL));
    assert_false(reads(TEXT("{\"n\":1.00000000000000000001}"), params, NULL));
    assert_true(reads(TEXT("{\"n\":2.0}"), params, NULL));
}

static void the_writer_escapes_text_and_keeps_integers_exact(void **state) {
    (void)state;
    Bytes out = {0};
    Json json = {.out = &out};
    json_object(&json, NULL);
    json_text(&json, "a\"", "\\\n\xC3\xA9\xFF");
    json_array(&json, "b");
    json_int(&json, NULL, INT64_MIN);
    json_uint(&json, NULL, UINT64_MAX);
    json_number(&json, NULL, 0.1);
    json_base64(&json, NULL, TEXT("fooba")); /* RFC 4648, section 10 */
    json_time(&json, NULL, 1000000000);
    json_finish(&json);
    assert_string_equal(out.data, "{\"a\\\"\":\"\\\\\\u000a\xC3\xA9\\ufffd\",\"b\":[-9223372036854775808,"
                                  "18446744073709551615,0.1,\"Zm9vYmE=\",\"2001-09-09T01:46:40Z\"]}\n");
    bytes_free(&out);
}

static void utf16_with_half_a_pair_is_refused(void **state) {
    (void)state;
    Bytes out = {0};
    assert_true(utf8_from_utf16(&out, TEXT("\x20\xAC\xD8\x3D\xDE\x00"), true));
    assert_string_equal(out.data, "\xE2\x82\xAC\xF0\x9F\x98\x80");
    assert_false(utf8_from_utf16(&out, TEXT("\xD8\x3D"), true));
    assert_false(utf8_from_utf16(&out, TEXT("\xDE\x00\xDE\x00"), true));
    bytes_free(&out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_rfc_8259_forbids_is_refused_though_cjson_takes_it),
        cmocka_unit_test(a_syntax_error_is_placed_by_line_and_column),
        cmocka_unit_test(integers_past_2_to_the_53_keep_every_digit),
        cmocka_unit_test(the_writer_escapes_text_and_keeps_integers_exact),
        cmocka_unit_test(utf16_with_half_a_pair_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
