#include "core/machine/ppu/fast/painter.h"

#ifdef __x86_64__
#include <immintrin.h>

#define VECTOR_SIZE 32
#define VECTOR_CODE __attribute__((target("avx2")))
typedef uint8_t Vector __attribute__((vector_size(VECTOR_SIZE)));

VECTOR_CODE static inline Vector lookup(Vector table, Vector index) {
    return (Vector)_mm256_shuffle_epi8((__m256i)table, (__m256i)index);
}

VECTOR_CODE static inline Vector table_of(const uint8_t *bytes) {
    return (Vector)_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)bytes));
}

VECTOR_CODE static inline Vector every_other(const uint8_t *const *tiles) {
    return (Vector)_mm256_loadu2_m128i((const __m128i *)tiles[2], (const __m128i *)tiles[0]);
}

VECTOR_CODE static inline Vector low_words(Vector a, Vector b) {
    return (Vector)_mm256_unpacklo_epi64((__m256i)a, (__m256i)b);
}

VECTOR_CODE static inline Vector high_words(Vector a, Vector b) {
    return (Vector)_mm256_unpackhi_epi64((__m256i)a, (__m256i)b);
}

#include "core/machine/ppu/fast/painter_vector.h"

const Painter *painter_avx2(void) {
    return __builtin_cpu_supports("avx2") ? &VECTOR_PAINTER : NULL;
}
#else
const Painter *painter_avx2(void) {
    return NULL;
}
#endif
