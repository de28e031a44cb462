#include "core/formats/movie/columns.h"

#include <stdio.h>
#include <string.h>

static const char PAD_LETTERS[] = "ABsSUDLR"; /* from bit 0 */

void columns_add(Columns *columns, const char *letters, unsigned pad) {
    ColumnGroup *group = &columns->groups[columns->count++];
    for (*group = (ColumnGroup){0}; *letters; letters++, group->count++) {
        const char *bit = strchr(PAD_LETTERS, *letters);
        group->letter[group->count] = *letters;
        group->button[group->count] = bit               ? (Input)1 << (8 * pad + (bit - PAD_LETTERS))
                                      : *letters == 'P' ? INPUT_POWER
                                      : *letters == 'M' ? INPUT_MICROPHONE
                                                        : INPUT_RESET;
    }
    if (group->count) columns->required = columns->count;
}

unsigned columns_four_score_pad(unsigned n) {
    return n == 1 ? 2 : n == 2 ? 1 : n;
}

unsigned columns_count_pads(Span row) {
    row = span_after(row, 1);
    span_split(&row, '|');
    unsigned pads = 0;
    while (row.size) pads += span_split(&row, '|').size == 8;
    return pads > 2 ? 4 : pads == 2 ? 2 : 1;
}

static bool is_released(uint8_t c) {
    return c == '.' || c == ' ';
}

static bool read_group(const ColumnGroup *group, Span text, bool by_letter, Input *input) {
    if (text.size != group->count) return false;
    for (size_t i = 0; i < text.size; i++) {
        uint8_t c = text.data[i];
        if (is_released(c)) continue;
        if (c < ' ' || c > '~') return false;
        *input |= by_letter && c == 'r' ? INPUT_RESET : by_letter && c == 'P' ? INPUT_POWER : group->button[i];
    }
    return true;
}

static bool read_groups(const Columns *columns, Span row, Input *input) {
    if (row.data[0] != '|' || (!columns->open_ended && row.data[row.size - 1] != '|')) return false;
    size_t index = 0;
    for (Span rest = span_after(row, 1); rest.size;) {
        Span text = span_split(&rest, '|');
        if (index < columns->count && text.size) {
            if (!read_group(&columns->groups[index], text, columns->by_letter && index == 0, input)) return false;
        } else {
            /* Converted movies keep the columns of pads that are not plugged in. They may not be pressed. */
            if (index < columns->required && columns->groups[index].count) return false;
            for (size_t i = 0; i < text.size; i++)
                if (!is_released(text.data[i])) return false;
        }
        index++;
    }
    return index >= columns->required;
}

static bool refuse_columns(const Columns *columns, const Lines *lines, Span row, Error *error) {
    char expected[32 + MAX_GROUPS * (MAX_GROUP_COLUMNS + 1)] = "the columns ";
    size_t size = strlen(expected);
    for (size_t i = 0; i < columns->count; i++)
        size += snprintf(expected + size, sizeof expected - size, "|%s", columns->groups[i].letter);
    expected[size] = columns->open_ended ? 0 : '|';
    return refuse_row(lines, row, expected, error);
}

bool columns_read(const Columns *columns, const Lines *lines, Span row, Movie *movie, Error *error) {
    Input input = 0;
    if (!read_groups(columns, row, &input)) return refuse_columns(columns, lines, row, error);
    if (input & INPUT_MICROPHONE) return refuse_device(span_of("the Famicom's microphone"), error);
    return movie_add_row(movie, input, error);
}

void columns_write(const Columns *columns, Input input, Bytes *out) {
    for (const ColumnGroup *group = columns->groups; group < columns->groups + columns->count; group++) {
        uint8_t *text = bytes_extend(out, 1 + group->count);
        if (!text) return;
        *text++ = '|';
        for (size_t i = 0; i < group->count; i++) text[i] = input & group->button[i] ? group->letter[i] : '.';
    }
    bytes_append(out, "|\n", 2);
}
