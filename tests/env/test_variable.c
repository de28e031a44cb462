#include "core/env/variable.h"
#include "tests/support/support.h"

static int64_t decoded(const char *type, const uint8_t bytes[VARIABLE_MAX_WIDTH], uint64_t mask) {
    Variable variable = {.mask = mask};
    assert_true(variable_type_parse(type, &variable.type));
    return variable_decode(&variable, bytes);
}

static void each_type_orders_and_weighs_its_bytes(void **state) {
    (void)state;
    static const struct {
        const char *type;
        uint8_t bytes[VARIABLE_MAX_WIDTH];
        int64_t value;
    } CASES[] = {
        {"|u1", {0x81}, 129},
        {"|i1", {0x81}, -127},
        {"<u2", {0x02, 0x01}, 0x0102},
        {"=u2", {0x02, 0x01}, 0x0102},
        {">u3", {0x01, 0x02, 0x03}, 0x010203},
        {">i2", {0xFF, 0xFE}, -2},
        {"<i3", {0x00, 0x00, 0x80}, -0x800000},
        {"><u4", {0x02, 0x01, 0x04, 0x03}, 0x01020304},
        {">=u4", {0x02, 0x01, 0x04, 0x03}, 0x01020304},
        {"<>u4", {0x03, 0x04, 0x01, 0x02}, 0x01020304},
        {"<=u4", {0x04, 0x03, 0x02, 0x01}, 0x01020304},
        {">d2", {0x12, 0x34}, 1234},
        {"<d3", {0x56, 0x34, 0x12}, 123456},
        {">n4", {0x31, 0x32, 0x3A, 0x34}, 1204},
        {"<n8", {8, 7, 6, 5, 4, 3, 2, 1}, 12345678},
        {"<i8", {0, 0, 0, 0, 0, 0, 0, 0x80}, INT64_MIN},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_int_equal(decoded(CASES[i].type, CASES[i].bytes, UINT64_MAX), CASES[i].value);
}

static void the_mask_applies_to_the_number_and_not_to_its_bytes(void **state) {
    (void)state;
    assert_int_equal(decoded("|d1", (uint8_t[VARIABLE_MAX_WIDTH]){0x25}, 0x0F), 25 & 0x0F);
    assert_int_equal(decoded("|i1", (uint8_t[VARIABLE_MAX_WIDTH]){0xFF}, 0x1FF), 0x1FF);
}

static void a_type_needs_an_order_a_kind_and_a_width(void **state) {
    (void)state;
    static const char *const WRONG[] = {"", "<", "u1", "<u", "<u0", "<u9", "<u16", "<f4", "<<u2", "!u1", "<U1", "<u1 "};
    VariableType type;
    for (size_t i = 0; i < COUNT_OF(WRONG); i++) assert_false(variable_type_parse(WRONG[i], &type));
}

static void each_operation_does_what_its_name_says(void **state) {
    (void)state;
    static const int64_t VALUES[] = {-3, 0, 2, 3, 4}, REFERENCE = 3;
    static const int64_t RESULTS[][COUNT_OF(VALUES)] = {
        [OP_EQUAL] = {0, 0, 0, 1, 0},
        [OP_NEGATIVE_EQUAL] = {1, 0, 0, 0, 0},
        [OP_NOT_EQUAL] = {1, 1, 1, 0, 1},
        [OP_LESS_THAN] = {1, 1, 1, 0, 0},
        [OP_GREATER_THAN] = {0, 0, 0, 0, 1},
        [OP_LESS_OR_EQUAL] = {1, 1, 1, 1, 0},
        [OP_GREATER_OR_EQUAL] = {0, 0, 0, 1, 1},
        [OP_NONZERO] = {1, 0, 1, 1, 1},
        [OP_ZERO] = {0, 1, 0, 0, 0},
        [OP_NEGATIVE] = {1, 0, 0, 0, 0},
        [OP_POSITIVE] = {0, 0, 1, 1, 1},
        [OP_SIGN] = {-1, 0, 1, 1, 1},
        [OP_NONE] = {-3, 0, 2, 3, 4},
    };
    for (Comparison operation = 0; operation <= OP_NONE; operation++)
        for (size_t i = 0; i < COUNT_OF(VALUES); i++)
            assert_int_equal(comparison_apply(operation, VALUES[i], REFERENCE), RESULTS[operation][i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_type_orders_and_weighs_its_bytes),
        cmocka_unit_test(the_mask_applies_to_the_number_and_not_to_its_bytes),
        cmocka_unit_test(a_type_needs_an_order_a_kind_and_a_width),
        cmocka_unit_test(each_operation_does_what_its_name_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
