#include "core/env/kernels.h"

#if defined(__x86_64__)

#include <immintrin.h>
#include <string.h>

#define AVX2 __attribute__((target("avx2")))
#define AVX512 __attribute__((target("avx512bw,avx512vbmi")))

AVX2 static inline __m256i load(const void *from) {
    return _mm256_loadu_si256(from);
}

AVX2 static inline __m128i load_half(const void *from) {
    return _mm_loadu_si128(from);
}

/* A shuffle looks up 16 entries, and gives zero for a negative index. So each further quarter of the table holds its
 * difference from the one before, and joins in only for the indexes that reach it. */
typedef struct {
    __m256i quarters[4];
} ShadeTable;

/* Every entry is XORed with `flip`. */
AVX2 static inline ShadeTable shade_table(const uint8_t shades[64], int8_t flip) {
    ShadeTable table;
    __m256i before = _mm256_set1_epi8(flip);
#pragma GCC unroll 4
    for (unsigned i = 0; i < 4; i++) {
        __m256i quarter = _mm256_broadcastsi128_si256(load_half(shades + 16 * i));
        table.quarters[i] = quarter ^ before;
        before = quarter;
    }
    return table;
}

AVX2 static inline __m256i look_up(const ShadeTable *table, const uint8_t *pixels) {
    __m256i index = load(pixels) & _mm256_set1_epi8(PIXEL_INDEX), value = _mm256_setzero_si256();
#pragma GCC unroll 4
    for (unsigned i = 0; i < 4; i++) {
        value ^= _mm256_shuffle_epi8(table->quarters[i], index);
        index = _mm256_sub_epi8(index, _mm256_set1_epi8(16));
    }
    return value;
}

AVX2 static void shade_avx2(const uint8_t shades[64], const uint8_t pixels[PICTURE_WIDTH], bool keep_brighter,
                            uint8_t line[PICTURE_WIDTH]) {
    const ShadeTable table = shade_table(shades, 0);
#pragma GCC unroll 8
    for (unsigned x = 0; x < PICTURE_WIDTH; x += 32) {
        __m256i value = look_up(&table, pixels + x);
        if (keep_brighter) value = _mm256_max_epu8(value, load(line + x));
        _mm256_storeu_si256((void *)(line + x), value);
    }
}

AVX512 static void shade_avx512(const uint8_t shades[64], const uint8_t pixels[PICTURE_WIDTH], bool keep_brighter,
                                uint8_t line[PICTURE_WIDTH]) {
    __m512i table = _mm512_loadu_si512(shades);
#pragma GCC unroll 4
    for (unsigned x = 0; x < PICTURE_WIDTH; x += 64) {
        __m512i value = _mm512_permutexvar_epi8(_mm512_loadu_si512(pixels + x), table);
        if (keep_brighter) value = _mm512_max_epu8(value, _mm512_loadu_si512(line + x));
        _mm512_storeu_si512(line + x, value);
    }
}

AVX2 static void blend_rows_avx2(const uint8_t *const lines[], const uint8_t weights[], unsigned count,
                                 int16_t sums[PICTURE_WIDTH]) {
    const __m256i middle = _mm256_set1_epi8(-128);
    for (unsigned x = 0; x < PICTURE_WIDTH; x += 128) {
        __m256i low[4] = {{0}}, high[4] = {{0}};
        for (unsigned i = 0; i < count; i += 2) {
            __m256i pair = _mm256_set1_epi16((int16_t)(weights[i] | weights[i + 1] << 8));
#pragma GCC unroll 4
            for (unsigned k = 0; k < 4; k++) {
                __m256i a = load(lines[i] + x + 32 * k) ^ middle, b = load(lines[i + 1] + x + 32 * k) ^ middle;
                low[k] = _mm256_add_epi16(low[k], _mm256_maddubs_epi16(pair, _mm256_unpacklo_epi8(a, b)));
                high[k] = _mm256_add_epi16(high[k], _mm256_maddubs_epi16(pair, _mm256_unpackhi_epi8(a, b)));
            }
        }
#pragma GCC unroll 4
        for (unsigned k = 0; k < 4; k++) {
            _mm256_storeu_si256((void *)(sums + x + 32 * k), _mm256_permute2x128_si256(low[k], high[k], 0x20));
            _mm256_storeu_si256((void *)(sums + x + 32 * k + 16), _mm256_permute2x128_si256(low[k], high[k], 0x31));
        }
    }
}

AVX2 __attribute__((always_inline)) static inline void blend_shaded(const ShadeTable *table,
                                                                    const uint8_t *const lines[],
                                                                    const uint8_t weights[], unsigned count,
                                                                    int16_t sums[PICTURE_WIDTH]) {
    for (unsigned x = 0; x < PICTURE_WIDTH; x += 32) {
        __m256i low = _mm256_setzero_si256(), high = low;
#pragma GCC unroll 2
        for (unsigned i = 0; i < count; i += 2) {
            __m256i pair = _mm256_set1_epi16((int16_t)(weights[i] | weights[i + 1] << 8));
            __m256i a = look_up(table, lines[i] + x), b = look_up(table, lines[i + 1] + x);
            low = _mm256_add_epi16(low, _mm256_maddubs_epi16(pair, _mm256_unpacklo_epi8(a, b)));
            high = _mm256_add_epi16(high, _mm256_maddubs_epi16(pair, _mm256_unpackhi_epi8(a, b)));
        }
        _mm256_storeu2_m128i((void *)(sums + x + 16), (void *)(sums + x), low);
        _mm256_storeu2_m128i((void *)(sums + x + 24), (void *)(sums + x + 8), high);
    }
}

AVX2 static void blend_pixels_avx2(const uint8_t shades[64], const uint8_t *const lines[], const uint8_t weights[],
                                   unsigned count, int16_t sums[PICTURE_WIDTH]) {
    const ShadeTable table = shade_table(shades, INT8_MIN);
    if (count == 4)
        blend_shaded(&table, (const uint8_t *[]){lines[0], lines[1], lines[2], lines[3]},
                     (const uint8_t[]){weights[0], weights[1], weights[2], weights[3]}, 4, sums);
    else
        blend_shaded(&table, lines, weights, count, sums);
}

/* `shades`, if there are any, are looked up first. Either way the values come out less 128. */
AVX512 __attribute__((always_inline)) static inline __m512i load_signed(const uint8_t *from, const __m512i *shades) {
    __m512i bytes = _mm512_loadu_si512(from);
    return shades ? _mm512_permutexvar_epi8(bytes, *shades) : _mm512_xor_si512(bytes, _mm512_set1_epi8(-128));
}

AVX512 __attribute__((always_inline)) static inline void blend_lines(const __m512i *shades,
                                                                     const uint8_t *const lines[],
                                                                     const uint8_t weights[], unsigned count,
                                                                     int16_t sums[PICTURE_WIDTH]) {
    __m512i low[4] = {{0}}, high[4] = {{0}};
    for (unsigned i = 0; i < count; i += 2) {
        __m512i pair = _mm512_set1_epi16((int16_t)(weights[i] | weights[i + 1] << 8));
#pragma GCC unroll 4
        for (unsigned k = 0; k < 4; k++) {
            __m512i a = load_signed(lines[i] + 64 * k, shades), b = load_signed(lines[i + 1] + 64 * k, shades);
            low[k] = _mm512_add_epi16(low[k], _mm512_maddubs_epi16(pair, _mm512_unpacklo_epi8(a, b)));
            high[k] = _mm512_add_epi16(high[k], _mm512_maddubs_epi16(pair, _mm512_unpackhi_epi8(a, b)));
        }
    }
    const __m512i left = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11);
    const __m512i right = _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15);
#pragma GCC unroll 4
    for (unsigned k = 0; k < 4; k++) {
        _mm512_storeu_si512(sums + 64 * k, _mm512_permutex2var_epi64(low[k], left, high[k]));
        _mm512_storeu_si512(sums + 64 * k + 32, _mm512_permutex2var_epi64(low[k], right, high[k]));
    }
}

AVX512 static void blend_rows_avx512(const uint8_t *const lines[], const uint8_t weights[], unsigned count,
                                     int16_t sums[PICTURE_WIDTH]) {
    blend_lines(NULL, lines, weights, count, sums);
}

AVX512 static void blend_pixels_avx512(const uint8_t shades[64], const uint8_t *const lines[], const uint8_t weights[],
                                       unsigned count, int16_t sums[PICTURE_WIDTH]) {
    const __m512i table = _mm512_loadu_si512(shades) ^ _mm512_set1_epi8(-128);
    blend_lines(&table, lines, weights, count, sums);
}

AVX2 static inline __m256i spread_taps(const int16_t *taps) {
    int64_t four;
    memcpy(&four, taps, sizeof four);
    return _mm256_set1_epi64x(four);
}

/* Four taps for each of four columns. Loads and blends are quicker than a gather on most processors. */
AVX2 static inline __m256i load_taps(const int16_t *sums, const unsigned first[4]) {
    __m256i low = _mm256_blend_epi32(spread_taps(sums + first[0]), spread_taps(sums + first[1]), 0x0C);
    __m256i high = _mm256_blend_epi32(spread_taps(sums + first[2]), spread_taps(sums + first[3]), 0xC0);
    return _mm256_blend_epi32(low, high, 0xF0);
}

/* Eight columns' sums of one group of taps, in the order 0 1 4 5 2 3 6 7. */
AVX2 static inline __m256i weigh_taps(const int16_t *sums, const unsigned first[8], const int16_t *weights) {
    return _mm256_hadd_epi32(_mm256_madd_epi16(load_taps(sums, first), load(weights)),
                             _mm256_madd_epi16(load_taps(sums, first + 4), load(weights + 4 * TAP_GROUP)));
}

/* Two neighbouring columns in each half of a register. Eight sums must hold the taps of both. */
typedef struct {
    unsigned low, high; /* where each half's sums begin */
    __m256i order, weights;
} ColumnPairs;

AVX2 static inline __m128i pair_order(const uint16_t first[2]) {
    const int64_t four_taps = 0x0706050403020100, next_tap = 0x0202020202020202;
    return _mm_set_epi64x(four_taps + (first[1] - first[0]) * next_tap, four_taps);
}

AVX2 static inline ColumnPairs column_pairs(const ColumnPlan *plan, unsigned x) {
    const unsigned y = x + COLUMN_GROUP / 2;
    return (ColumnPairs){
        plan->first[x], plan->first[y], _mm256_setr_m128i(pair_order(plan->first + x), pair_order(plan->first + y)),
        _mm256_setr_m128i(load_half(column_weights(plan, x, 0)), load_half(column_weights(plan, y, 0)))};
}

AVX2 static inline __m256i weigh_pairs(const int16_t *sums, const ColumnPairs *pairs) {
    __m256i taps = _mm256_setr_m128i(load_half(sums + pairs->low), load_half(sums + pairs->high));
    return _mm256_madd_epi16(_mm256_shuffle_epi8(taps, pairs->order), pairs->weights);
}

AVX2 static void blend_near_columns(const ColumnPlan *plan, Band *band, unsigned count) {
    const __m256i bias = _mm256_set1_epi32(plan->bias), shift = _mm256_set1_epi32(plan->shift);
    const unsigned width = plan->groups * COLUMN_GROUP;
    for (unsigned x = 0; x < width; x += COLUMN_GROUP) {
        const ColumnPairs a = column_pairs(plan, x), b = column_pairs(plan, x + 2);
        const ColumnPairs c = column_pairs(plan, x + 4), d = column_pairs(plan, x + 6);
        for (unsigned row = 0; row < count; row++) {
            const int16_t *sums = band_taps(band, row, 0);
            __m256i left = _mm256_hadd_epi32(weigh_pairs(sums, &a), weigh_pairs(sums, &b));
            __m256i right = _mm256_hadd_epi32(weigh_pairs(sums, &c), weigh_pairs(sums, &d));
            __m256i words = _mm256_packus_epi32(_mm256_srav_epi32(_mm256_add_epi32(left, bias), shift),
                                                _mm256_srav_epi32(_mm256_add_epi32(right, bias), shift));
            _mm_storeu_si128((void *)(band->rows[row] + x),
                             _mm_packus_epi16(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1)));
        }
    }
}

AVX2 static void blend_columns_avx2(const ColumnPlan *plan, Band *band, unsigned count) {
    if (plan->tap_groups == 1 && plan->stride <= TAP_GROUP) {
        blend_near_columns(plan, band, count);
        return;
    }
    const __m256i bias = _mm256_set1_epi32(plan->bias), shift = _mm256_set1_epi32(plan->shift);
    const __m128i order = _mm_setr_epi8(0, 2, 8, 10, 4, 6, 12, 14, 0, 0, 0, 0, 0, 0, 0, 0);
    const unsigned tap_groups = plan->tap_groups;
    for (unsigned x = 0; x < plan->groups * COLUMN_GROUP; x += 8) {
        const int16_t *weights = column_weights(plan, x, 0);
        unsigned first[8];
#pragma GCC unroll 8
        for (unsigned i = 0; i < 8; i++) first[i] = plan->first[x + i];
        for (unsigned row = 0; row < count; row++) {
            __m256i total = _mm256_add_epi32(bias, weigh_taps(band_taps(band, row, 0), first, weights));
            for (unsigned group = 1; group < tap_groups; group++)
                total = _mm256_add_epi32(
                    total, weigh_taps(band_taps(band, row, group * TAP_GROUP), first, column_weights(plan, x, group)));
            total = _mm256_srav_epi32(total, shift);
            __m128i words = _mm_packus_epi32(_mm256_castsi256_si128(total), _mm256_extracti128_si256(total, 1));
            _mm_storel_epi64((void *)(band->rows[row] + x), _mm_shuffle_epi8(words, order));
        }
    }
}

/* Where the sources of 16 columns lie within two registers, a permutation fetches a pair of taps for each. */
AVX512 static void blend_columns_avx512(const ColumnPlan *plan, Band *band, unsigned count) {
    if (plan->tap_groups > 1 || plan->reach > 64) {
        blend_columns_avx2(plan, band, count);
        return;
    }
    const __m512i bias = _mm512_set1_epi32(plan->bias), shift = _mm512_set1_epi32(plan->shift);
    const __m512i evens = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    for (unsigned x = 0; x < plan->groups * COLUMN_GROUP; x += 16) {
        const unsigned start = plan->first[x];
        const int16_t *weights = column_weights(plan, x, 0);
        __m512i left = _mm512_loadu_si512(weights), right = _mm512_loadu_si512(weights + 8 * TAP_GROUP);
        __m512i near_weights = _mm512_permutex2var_epi32(left, evens, right);
        __m512i far_weights = _mm512_permutex2var_epi32(left, evens | _mm512_set1_epi32(1), right);
        __m512i first = _mm512_sub_epi32(_mm512_cvtepu16_epi32(load(plan->first + x)), _mm512_set1_epi32(start));
        __m512i near = _mm512_add_epi16(first | _mm512_slli_epi32(first, 16), _mm512_set1_epi32(1 << 16));
        __m512i far = _mm512_add_epi16(near, _mm512_set1_epi16(2));
        for (unsigned row = 0; row < count; row++) {
            const int16_t *sums = band_taps(band, row, start);
            __m512i low = _mm512_loadu_si512(sums), high = _mm512_loadu_si512(sums + 32);
            __m512i total =
                _mm512_add_epi32(_mm512_madd_epi16(_mm512_permutex2var_epi16(low, near, high), near_weights),
                                 _mm512_madd_epi16(_mm512_permutex2var_epi16(low, far, high), far_weights));
            total = _mm512_srav_epi32(_mm512_add_epi32(total, bias), shift);
            _mm_storeu_si128((void *)(band->rows[row] + x), _mm512_cvtepi32_epi8(total));
        }
    }
}

/* Where byte `i` of 48 comes from within its channel, or nowhere if it is another channel's. */
#define SOURCE(channel, i) ((i) % 3 == (channel) ? (i) / 3 : -1)
#define SOURCES_4(channel, i) \
    SOURCE(channel, i), SOURCE(channel, (i) + 1), SOURCE(channel, (i) + 2), SOURCE(channel, (i) + 3)
#define SOURCES_16(channel, i) \
    SOURCES_4(channel, i), SOURCES_4(channel, (i) + 4), SOURCES_4(channel, (i) + 8), SOURCES_4(channel, (i) + 12)
#define SOURCES(channel) SOURCES_16(channel, 0), SOURCES_16(channel, 16), SOURCES_16(channel, 32)

static const int8_t ORDER[3][48] = {{SOURCES(0)}, {SOURCES(1)}, {SOURCES(2)}};

AVX2 static void interleave_avx2(const uint8_t *const channels[3], unsigned count, uint8_t *rgb) {
    uint8_t tail[48];
    for (unsigned x = 0; x < count; x += 16) {
        __m128i red = load_half(channels[0] + x), green = load_half(channels[1] + x), blue = load_half(channels[2] + x);
        uint8_t *to = x + 16 <= count ? rgb + 3 * x : tail;
#pragma GCC unroll 3
        for (unsigned i = 0; i < 48; i += 16)
            _mm_storeu_si128((void *)(to + i), _mm_shuffle_epi8(red, load_half(ORDER[0] + i)) |
                                                   _mm_shuffle_epi8(green, load_half(ORDER[1] + i)) |
                                                   _mm_shuffle_epi8(blue, load_half(ORDER[2] + i)));
        if (to == tail) memcpy(rgb + 3 * x, tail, 3 * (size_t)(count - x));
    }
}

AVX2 static inline __m256i spread_channel(__m256i values, unsigned channel, unsigned part) {
    return _mm256_shuffle_epi8(values, _mm256_broadcastsi128_si256(load_half(ORDER[channel] + 16 * part)));
}

AVX2 static void pixels_to_rgb_avx2(const uint8_t *const shades[3], const uint8_t *pixels, unsigned width,
                                    unsigned height, uint8_t *rgb) {
    const ShadeTable tables[3] = {shade_table(shades[0], 0), shade_table(shades[1], 0), shade_table(shades[2], 0)};
    for (unsigned y = 0; y < height; y++, pixels += PICTURE_WIDTH, rgb += 3 * (size_t)width) {
        for (size_t next = 0; next < width; next += RGB_PASS_WIDTH) {
            size_t x = next + RGB_PASS_WIDTH <= width ? next : width - RGB_PASS_WIDTH; /* the last may overlap */
            __m256i red = look_up(&tables[0], pixels + x), green = look_up(&tables[1], pixels + x);
            __m256i blue = look_up(&tables[2], pixels + x), parts[3];
#pragma GCC unroll 3
            for (unsigned i = 0; i < 3; i++)
                parts[i] = spread_channel(red, 0, i) | spread_channel(green, 1, i) | spread_channel(blue, 2, i);
            uint8_t *to = rgb + 3 * x;
            _mm256_storeu_si256((void *)to, _mm256_permute2x128_si256(parts[0], parts[1], 0x20));
            _mm256_storeu_si256((void *)(to + 32), _mm256_blend_epi32(parts[2], parts[0], 0xF0));
            _mm256_storeu_si256((void *)(to + 64), _mm256_permute2x128_si256(parts[1], parts[2], 0x31));
        }
    }
}

unsigned kernels_x86(const Kernels *sets[]) {
    static const Kernels WITH_AVX2 = {"avx2",          shade_avx2,        blend_rows_avx2,   blend_columns_avx2,
                                      interleave_avx2, blend_pixels_avx2, pixels_to_rgb_avx2};
    static const Kernels WITH_AVX512 = {"avx512",        shade_avx512,        blend_rows_avx512, blend_columns_avx512,
                                        interleave_avx2, blend_pixels_avx512, pixels_to_rgb_avx2};
    unsigned count = 0;
    if (__builtin_cpu_supports("avx2")) sets[count++] = &WITH_AVX2;
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi")) sets[count++] = &WITH_AVX512;
    return count;
}

#endif
