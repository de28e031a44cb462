#include "core/replay/ram_difference.h"

enum { STACK_PAGE = 1 };

void ram_compare(const uint8_t *expected, const uint8_t *actual, const bool *ignored, RamDifference *difference) {
    difference->count = 0;
    for (unsigned address = 0; address < RAM_SIZE; address++) {
        if (expected[address] == actual[address] || address >> 8 == STACK_PAGE || ignored[address]) continue;
        difference->bytes[difference->count++] = (ByteDifference){address, expected[address], actual[address]};
    }
}
