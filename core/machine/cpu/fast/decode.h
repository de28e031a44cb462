/* PRG ROM decoded once, for the fast interpreter: an Op for every byte, as if an instruction began there. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/machine/cpu/fast/idioms.h"
#include "core/machine/cpu/opcodes.h"

/* Ops run on within a page of this size, which is the smallest bank that any board switches. */
enum { CODE_PAGE = 4096 };

/* Beyond the modes of opcodes.h, in which an address is known to be in RAM. */
enum {
    ABS_PAGED = IND + 1, /* these three look their address up */
    ABX_PAGED,
    ABY_PAGED,
    DISTANT,   /* a branch out of its page */
    WAIT,      /* a branch or jump that closes what may be a wait loop */
    COUNTDOWN, /* a count that is the whole body of a delay loop */
    FORMS,
};

#define HANDLER(operation, form) ((operation)*FORMS + (form))

/* An idiom's name, as a handler's number and, with another prefix, as a label. */
#define NAME2(prefix, a, a_form, b, b_form) prefix##_##a##_##a_form##_##b##_##b_form
#define NAME3(prefix, a, a_form, ...) NAME2(prefix##_##a##_##a_form, __VA_ARGS__)
#define NAME4(prefix, a, a_form, ...) NAME3(prefix##_##a##_##a_form, __VA_ARGS__)
#define NUMBER2(...) NAME2(IDIOM, __VA_ARGS__),
#define NUMBER3(...) NAME3(IDIOM, __VA_ARGS__),
#define NUMBER4(...) NAME4(IDIOM, __VA_ARGS__),
enum { HANDLER_LIVE = 0, HANDLER_LIVE_SPECIAL = HANDLER(JAM, IMM) }; /* which no instruction has */
enum { LIVE_MIDDLE = 128, LIVE_OPS = 2 * LIVE_MIDDLE + 2 };
enum { HANDLER_REFERENCE = HANDLER(JAM, IMP), LAST_SINGLE = HANDLER(OPERATIONS, 0) };
enum { BEFORE_IDIOMS = LAST_SINGLE, ALL_PAIRS(NUMBER2) ALL_TRIPLES(NUMBER3) ALL_QUADS(NUMBER4) HANDLERS };

typedef struct {
    uint16_t handler;
    union {
        uint16_t operand;
        struct {
            int8_t offset;
            uint8_t cycles; /* when taken */
        } branch;
    };
} Op;

static inline unsigned branch_cycles(unsigned next, unsigned target) {
    return (next ^ target) > 0xFF ? 4 : 3;
}

/* `vectors_snooped`: the board must see a fetch of the NMI vector, even as part of an instruction. */
void decode_page(Op *ops, const uint8_t *page, bool vectors_snooped);

/* For live.h: each opcode's handler and a mask for its operand, or HANDLER_LIVE_SPECIAL if that depends on more. */
void decode_opcodes(Op ops[256]);
