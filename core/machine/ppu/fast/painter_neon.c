#include "core/machine/ppu/fast/painter.h"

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

static inline Vector every_other(const uint8_t *const *tiles) {
    return table_of(tiles[0]);
}

static inline Vector low_words(Vector a, Vector b) {
    return (Vector)vzip1q_u64((uint64x2_t)a, (uint64x2_t)b);
}

static inline Vector high_words(Vector a, Vector b) {
    return (Vector)vzip2q_u64((uint64x2_t)a, (uint64x2_t)b);
}

#include "core/machine/ppu/fast/painter_vector.h"

const Painter *painter_neon(void) {
    return &VECTOR_PAINTER;
}
#else
const Painter *painter_neon(void) {
    return NULL;
}
#endif
