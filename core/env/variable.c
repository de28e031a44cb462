#include "core/env/variable.h"

#include <string.h>

#include "core/machine/console/memory.h"

enum { PRG_RAM_START = 0x6000, PRG_RAM_END = 0x8000 };

typedef enum { ORDER_LITTLE, ORDER_BIG, ORDER_BIG_OF_LITTLE, ORDER_LITTLE_OF_BIG } ByteOrder;

/* In a mixed order the first sign orders the two halves, and the second the bytes within each. The native order, "=",
 * is little-endian on every machine, so that all give the same result. */
static const struct {
    const char *signs;
    ByteOrder order;
} ORDERS[] = {
    {"<", ORDER_LITTLE},         {"=", ORDER_LITTLE},         {"|", ORDER_LITTLE},         {">", ORDER_BIG},
    {"><", ORDER_BIG_OF_LITTLE}, {">=", ORDER_BIG_OF_LITTLE}, {"<>", ORDER_LITTLE_OF_BIG}, {"<=", ORDER_LITTLE},
};

/* Where the byte of that rank lies, rank 0 being the least significant. */
static unsigned byte_offset(ByteOrder order, unsigned rank, unsigned width) {
    unsigned half = width / 2;
    switch (order) {
    case ORDER_BIG: return width - 1 - rank;
    case ORDER_BIG_OF_LITTLE: return (half + rank) % width;
    case ORDER_LITTLE_OF_BIG: return (half + width - 1 - rank) % width;
    default: return rank;
    }
}

bool variable_type_parse(const char *text, VariableType *type) {
    static const char KINDS[] = "uidn";
    for (size_t i = 0; i < COUNT_OF(ORDERS); i++) {
        size_t length = strlen(ORDERS[i].signs);
        if (strlen(text) != length + 2 || memcmp(text, ORDERS[i].signs, length) != 0) continue;
        const char *kind = strchr(KINDS, text[length]);
        unsigned width = text[length + 1] - '0';
        if (!kind || width < 1 || width > VARIABLE_MAX_WIDTH) return false;
        *type = (VariableType){.kind = kind - KINDS, .width = width};
        for (unsigned rank = 0; rank < width; rank++)
            type->order[width - 1 - rank] = byte_offset(ORDERS[i].order, rank, width);
        return true;
    }
    return false;
}

int64_t variable_decode(const Variable *variable, const uint8_t bytes[VARIABLE_MAX_WIDTH]) {
    const VariableType *type = &variable->type;
    uint64_t value = type->kind == KIND_SIGNED && bytes[type->order[0]] & 0x80 ? UINT64_MAX : 0;
    for (unsigned i = 0; i < type->width; i++) {
        /* A nibble above nine wraps round: games draw a blank digit as $A. */
        unsigned byte = bytes[type->order[i]], low = (byte & 15) % 10, high = (byte >> 4) % 10;
        if (type->kind == KIND_PACKED_BCD)
            value = value * 100 + high * 10 + low;
        else if (type->kind == KIND_DIGITS)
            value = value * 10 + low;
        else
            value = value << 8 | byte;
    }
    return (int64_t)(value & variable->mask);
}

static uint8_t read_byte(const Console *console, uint16_t address) {
    uint8_t byte;
    if (address < RAM_SIZE) return console_ram(console)[address];
    if (address >= PRG_RAM_START && address < PRG_RAM_END &&
        memory_read(console, SPACE_PRG_RAM, address - PRG_RAM_START, 1, &byte, NULL))
        return byte;
    return memory_peek(console, address);
}

int64_t variable_read(const Variable *variable, const Console *console) {
    uint8_t bytes[VARIABLE_MAX_WIDTH] = {0};
    for (unsigned i = 0; i < variable->type.width; i++) bytes[i] = read_byte(console, variable_address(variable, i));
    return variable_decode(variable, bytes);
}

void variable_encode(const VariableType *type, int64_t value, uint8_t bytes[VARIABLE_MAX_WIDTH]) {
    unsigned base = type->kind == KIND_PACKED_BCD ? 100 : type->kind == KIND_DIGITS ? 10 : 256;
    uint64_t rest = value;
    for (unsigned i = type->width; i--; rest /= base) {
        unsigned digit = rest % base;
        bytes[type->order[i]] = type->kind == KIND_PACKED_BCD ? digit / 10 << 4 | digit % 10 : digit;
    }
}

bool variable_poke(Console *console, uint16_t address, uint8_t value) {
    Span byte = {&value, 1};
    return (address >= PRG_RAM_START && address < PRG_RAM_END &&
            memory_write(console, SPACE_PRG_RAM, address - PRG_RAM_START, byte, NULL)) ||
           memory_write(console, SPACE_CPU, address, byte, NULL);
}

const char *const COMPARISON_NAMES[] = {
    [OP_EQUAL] = "equal",
    [OP_NEGATIVE_EQUAL] = "negative-equal",
    [OP_NOT_EQUAL] = "not-equal",
    [OP_LESS_THAN] = "less-than",
    [OP_GREATER_THAN] = "greater-than",
    [OP_LESS_OR_EQUAL] = "less-or-equal",
    [OP_GREATER_OR_EQUAL] = "greater-or-equal",
    [OP_NONZERO] = "nonzero",
    [OP_ZERO] = "zero",
    [OP_NEGATIVE] = "negative",
    [OP_POSITIVE] = "positive",
    [OP_SIGN] = "sign",
    [OP_NONE] = NULL,
};

int64_t comparison_apply(Comparison operation, int64_t value, int64_t reference) {
    switch (operation) {
    case OP_EQUAL: return value == reference;
    case OP_NEGATIVE_EQUAL: return (uint64_t)value + (uint64_t)reference == 0;
    case OP_NOT_EQUAL: return value != reference;
    case OP_LESS_THAN: return value < reference;
    case OP_GREATER_THAN: return value > reference;
    case OP_LESS_OR_EQUAL: return value <= reference;
    case OP_GREATER_OR_EQUAL: return value >= reference;
    case OP_NONZERO: return value != 0;
    case OP_ZERO: return value == 0;
    case OP_NEGATIVE: return value < 0;
    case OP_POSITIVE: return value > 0;
    case OP_SIGN: return (value > 0) - (value < 0);
    default: return value;
    }
}
