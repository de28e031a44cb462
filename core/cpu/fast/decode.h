/* PRG ROM decoded once, for the fast interpreter: an Op for every byte, as if an instruction began there. */
#pragma once

#include <stdint.h>

#include "core/cpu/opcodes.h"

/* Ops run on within a page of this size, which is the smallest bank that any board switches. */
enum { CODE_PAGE = 4096 };

/* Beyond the modes of opcodes.h, in which an address is known to be in RAM. */
enum {
    ABS_PAGED = IND + 1, /* these three look their address up */
    ABX_PAGED,
    ABY_PAGED,
    DISTANT, /* a branch out of its page */
    WAIT,    /* a branch or jump that closes what may be a wait loop */
    FORMS,
};

#define HANDLER(operation, form) ((operation)*FORMS + (form))
enum { HANDLER_REFERENCE = HANDLER(JAM, IMP), HANDLERS = HANDLER(OPERATIONS, 0) };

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

void decode_page(Op *ops, const uint8_t *page);
