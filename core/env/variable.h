/* A variable is a number that a game keeps in memory, such as its score. This file reads variables and compares them,
 * with the types and operations of stable-retro's data.json and scenario.json. Both environments and verification goals
 * use it. */
#pragma once

#include "core/machine/console/console.h"

enum { VARIABLE_MAX_WIDTH = 8 };

typedef enum { KIND_UNSIGNED, KIND_SIGNED, KIND_PACKED_BCD, KIND_DIGITS } VariableKind;

typedef struct {
    uint8_t kind; /* a VariableKind */
    uint8_t width;
    uint8_t order[VARIABLE_MAX_WIDTH]; /* the offset of each byte, from the most significant */
} VariableType;

typedef struct {
    uint16_t address;
    VariableType type;
    bool scattered; /* the bytes are at `addresses`, and do not follow `address` */
    uint16_t addresses[VARIABLE_MAX_WIDTH];
    uint64_t mask; /* applies to the decoded number; UINT64_MAX for none */
} Variable;

/* Describes what variable_type_parse accepts, for use in error messages. */
#define VARIABLE_TYPE_FORM \
    "a byte order (<, >, =, |, ><, <>, >= or <=), a kind (u, i, d or n) and a width from 1 to 8, such as \"<u2\""

bool variable_type_parse(const char *text, VariableType *type);

/* Where the variable's byte number `i` is. */
static inline uint16_t variable_address(const Variable *variable, unsigned i) {
    return variable->scattered ? variable->addresses[i] : variable->address + i;
}

int64_t variable_decode(const Variable *variable, const uint8_t bytes[VARIABLE_MAX_WIDTH]);

/* Reads from the CPU's address space without side effects. If the cartridge has RAM, $6000-$7FFF always reads the start
 * of it, even while the game has disabled it. */
int64_t variable_read(const Variable *variable, const Console *console);

/* The bytes that hold that number, less whatever does not fit. As in stable-retro, a mask plays no part. */
void variable_encode(const VariableType *type, int64_t value, uint8_t bytes[VARIABLE_MAX_WIDTH]);

/* Writes one byte where variable_read would read it. False if that is not RAM. */
bool variable_poke(Console *console, uint16_t address, uint8_t value);

typedef enum {
    OP_EQUAL,
    OP_NEGATIVE_EQUAL,
    OP_NOT_EQUAL,
    OP_LESS_THAN,
    OP_GREATER_THAN,
    OP_LESS_OR_EQUAL,
    OP_GREATER_OR_EQUAL,
    OP_NONZERO,
    OP_ZERO,
    OP_NEGATIVE,
    OP_POSITIVE,
    OP_SIGN,
    OP_NONE,
} Comparison;

/* Indexed by Comparison. OP_NONE has no name, and so ends the list. */
extern const char *const COMPARISON_NAMES[];

/* A comparison gives 1 or 0, OP_SIGN gives -1, 0 or 1, and OP_NONE gives the value itself. */
int64_t comparison_apply(Comparison operation, int64_t value, int64_t reference);
