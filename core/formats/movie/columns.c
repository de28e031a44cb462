#include "core/formats/movie/columns.h"

#include <stdio.h>
#include <string.h>

static const char PAD_LETTERS[] = "ABsSUDLR"; /* from bit 0 */

/* BizHawk's paddle axis counts from this position. It cannot point a Zapper away, so famid uses a row below the picture
 * for that. */
enum { PADDLE_AXIS_ZERO = 0x54, ZAPPER_AWAY_Y = 255 };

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

static bool read_buttons(const ColumnGroup *group, Span text, bool by_letter, Input *input) {
    if (text.size != group->count) return false;
    for (size_t i = 0; i < text.size; i++) {
        uint8_t c = text.data[i];
        if (is_released(c)) continue;
        if (c < ' ' || c > '~') return false;
        *input |= by_letter && c == 'r' ? INPUT_RESET : by_letter && c == 'P' ? INPUT_POWER : group->button[i];
    }
    return true;
}

static bool read_axis(Span *text, uint8_t *value) {
    uint64_t number = 0;
    bool ok = span_number(span_trim(span_split(text, ',')), &number) && number <= UINT8_MAX;
    *value = number;
    return ok;
}

static bool read_group(const ColumnGroup *group, Span text, bool by_letter, Input *input) {
    if (!group->accessory) return read_buttons(group, text, by_letter, input);
    Input value = 0;
    uint8_t x = 0, y = 0;
    if (group->accessory == ACCESSORY_ZAPPER) {
        if (!read_axis(&text, &x) || !read_axis(&text, &y)) return false;
        value = zapper_pack((ZapperInput){.on_screen = true, .x = x, .y = y});
    } else if (group->accessory == ACCESSORY_PADDLE) {
        if (!read_axis(&text, &x)) return false;
        value = paddle_pack((PaddleInput){.position = (uint8_t)(PADDLE_AXIS_ZERO + x)});
    }
    return read_buttons(group, text, false, &value) && input_put(input, group->accessory, group->nth, value);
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
    char expected[32 + MAX_GROUPS * (MAX_GROUP_COLUMNS + sizeof "|X,Y,")] = "the columns ";
    size_t size = strlen(expected);
    static const char *const AXES[ACCESSORY_KINDS] = {"", "X,Y,", "X,", ""};
    for (const ColumnGroup *group = columns->groups; group < columns->groups + columns->count; group++)
        size += snprintf(expected + size, sizeof expected - size, "|%s%s", AXES[group->accessory], group->letter);
    expected[size] = columns->open_ended ? 0 : '|';
    return refuse_row(lines, row, expected, error);
}

bool columns_read(const Columns *columns, const Lines *lines, Span row, Movie *movie, Error *error) {
    Input input = 0;
    if (!read_groups(columns, row, &input)) return refuse_columns(columns, lines, row, error);
    return movie_add_row(movie, input, error);
}

static void write_axes(Accessory accessory, AccessoryInput value, Bytes *out) {
    if (accessory == ACCESSORY_ZAPPER) {
        ZapperInput zapper = zapper_unpack(value);
        bytes_printf(out, "%5u,%5u,", zapper.x, zapper.on_screen ? zapper.y : ZAPPER_AWAY_Y);
    } else if (accessory == ACCESSORY_PADDLE) {
        bytes_printf(out, "%5u,", (uint8_t)(paddle_unpack(value).position - PADDLE_AXIS_ZERO));
    }
}

void columns_write(const Columns *columns, Input input, Bytes *out) {
    for (const ColumnGroup *group = columns->groups; group < columns->groups + columns->count; group++) {
        Input held = group->accessory ? input_get(input, group->accessory, group->nth) : input_buttons(input);
        bytes_append(out, "|", 1);
        write_axes(group->accessory, held, out);
        uint8_t *text = bytes_extend(out, group->count);
        if (!text) return;
        for (size_t i = 0; i < group->count; i++) text[i] = held & group->button[i] ? group->letter[i] : '.';
    }
    bytes_append(out, "|\n", 2);
}
