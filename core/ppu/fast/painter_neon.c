#include "core/ppu/fast/painter.h"

#if defined(__aarch64__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#include <arm_neon.h>

#define VECTOR_SIZE 16
#define VECTOR_CODE
typedef uint8_t Vector __attribute__((vector_size(VECTOR_SIZE)));

static inline Vector lookup(Vector table, Vector index) {
    return (Vector)vqtbl1q_u8((uint8x16_t)table, (uint8x16_t)index);
}

static inline Vector table_of(const uint8_t *bytes) {
    return (Vector)vld1q_u8(bytes);
}

#include "core/ppu/fast/painter_vector.h"

const Painter *painter_neon(void) {
    return &VECTOR_PAINTER;
}
#else
const Painter *painter_neon(void) {
    return NULL;
}
#endif
