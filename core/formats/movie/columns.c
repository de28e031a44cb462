#include "core/formats/movie/columns.h"

#include <stdio.h>
#include <string.h>

static const char PAD_LETTERS[] = "ABsSUDLR"; /* from bit 0 */

/* BizHawk's paddle axis counts from this position. It cannot point a Zapper away, so famid uses a row below the picture
 * for that. */
enum { PADDLE_AXIS_ZERO = 0x54, ZAPPER_AWAY_Y = 255, MESEN_PADDLE_MAX = 0xF4 };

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

void columns_add_accessory(Columns *columns, const Devices *devices, Socket socket) {
    Accessory kind = device_accessory(devices->in[socket]);
    columns->groups[columns->count++] =
        (ColumnGroup){.button = {kind == ACCESSORY_ZAPPER ? ZAPPER_TRIGGER : PADDLE_BUTTON},
                      .letter = "F",
                      .count = 1,
                      .accessory = kind,
                      .nth = devices_nth(devices, socket)};
    columns->required = columns->count;
}

void columns_add_foreign(Columns *columns, Span device) {
    columns->groups[columns->count++] = (ColumnGroup){.foreign = true, .device = quote(device)};
}

void columns_add_disk_button(ColumnGroup *group, int side) {
    group->letter[group->count] = "E0123456789ABCDEF"[side + 1];
    group->button[group->count++] = side < 0 ? INPUT_EJECT : input_insert(side);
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
        if (group->button[i] & INPUT_DISK) *input &= ~INPUT_DISK; /* the last of them counts */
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

static bool read_signed(Span *text, int64_t *value) {
    uint64_t number = 0;
    bool ok = span_number(span_split(text, ' '), &number);
    *value = (int16_t)number;
    return ok;
}

static bool read_mesen_axes(const ColumnGroup *group, Span *text, const Movie *movie, Input *value) {
    int64_t x, y;
    if (!read_signed(text, &x) || !read_signed(text, &y)) return false;
    if (group->accessory == ACCESSORY_ZAPPER) {
        bool on_screen = x >= 0 && x <= UINT8_MAX && y >= 0 && y <= UINT8_MAX;
        *value = zapper_pack((ZapperInput){.on_screen = on_screen, .x = (uint8_t)x, .y = (uint8_t)y});
        return true;
    }
    x += movie->rows.frames ? paddle_unpack(input_get(movie->rows.last, ACCESSORY_PADDLE, group->nth)).position
                            : PADDLE_AXIS_ZERO;
    if (x < PADDLE_AXIS_ZERO) x = PADDLE_AXIS_ZERO;
    *value = paddle_pack((PaddleInput){.position = x < MESEN_PADDLE_MAX ? (uint8_t)x : MESEN_PADDLE_MAX});
    return true;
}

static bool read_bizhawk_axes(const ColumnGroup *group, Span *text, Input *value) {
    uint8_t x = 0, y = 0;
    if (group->accessory == ACCESSORY_ZAPPER) {
        if (!read_axis(text, &x) || !read_axis(text, &y)) return false;
        *value = zapper_pack((ZapperInput){.on_screen = true, .x = x, .y = y});
    } else if (group->accessory == ACCESSORY_PADDLE) {
        if (!read_axis(text, &x)) return false;
        *value = paddle_pack((PaddleInput){.position = (uint8_t)(PADDLE_AXIS_ZERO + x)});
    }
    return true;
}

typedef struct {
    Input input;
    uint64_t reset_cycle;
    Span ignored;
    const ColumnGroup *foreign; /* one with a button pressed */
} Row;

/* Axes do not count. */
static bool has_press(Span text) {
    for (size_t i = 0; i < text.size; i++)
        if (!text.data[i] || !strchr(". ,:-0123456789", text.data[i])) return true;
    return false;
}

static bool read_group(const Columns *columns, const ColumnGroup *group, Span text, const Movie *movie, Row *row) {
    if (group->foreign) {
        if (has_press(text)) row->foreign = group;
        return true;
    }
    if (group->has_reset_cycle && !span_number(span_trim(span_split(&text, ',')), &row->reset_cycle)) return false;
    if (!group->accessory)
        return read_buttons(group, text, columns->by_letter && group == columns->groups, &row->input);
    Input value = 0;
    return (columns->mesen_axes ? read_mesen_axes(group, &text, movie, &value)
                                : read_bizhawk_axes(group, &text, &value)) &&
           read_buttons(group, text, false, &value) && input_put(&row->input, group->accessory, group->nth, value);
}

static bool read_groups(const Columns *columns, Span line, const Movie *movie, Row *row) {
    if (line.data[0] != '|') return false;
    size_t index = 0;
    for (Span rest = span_after(line, 1); rest.size; index++) {
        Span text = span_split(&rest, '|');
        bool is_note = !columns->open_ended && text.data + text.size == line.data + line.size;
        if (index < columns->count && text.size && !is_note) {
            if (!read_group(columns, &columns->groups[index], text, movie, row)) return false;
        } else if (index < columns->required && columns->groups[index].count) {
            return false;
        } else if (has_press(text)) { /* converted movies keep the columns of pads that are not plugged in */
            row->ignored = span_trim(text);
        }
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
    Row parsed = {0};
    if (!read_groups(columns, row, movie, &parsed)) return refuse_columns(columns, lines, row, error);
    if (parsed.foreign) return refuse_device(span_of(parsed.foreign->device.text), error);
    if (parsed.ignored.size) movie_ignore_text(movie, lines, parsed.ignored);
    if (parsed.input & INPUT_RESET && parsed.reset_cycle && !movie->timed_reset_row)
        movie->timed_reset_row = movie->rows.frames + 1;
    return movie_add_row(movie, parsed.input, error);
}

static void write_axes(const Columns *columns, Accessory accessory, AccessoryInput value, Bytes *out) {
    if (accessory == ACCESSORY_ZAPPER && columns->mesen_axes) {
        ZapperInput zapper = zapper_unpack(value);
        bytes_printf(out, "%d %d ", zapper.on_screen ? zapper.x : -1, zapper.on_screen ? zapper.y : -1);
    } else if (accessory == ACCESSORY_ZAPPER) {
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
        write_axes(columns, group->accessory, held, out);
        uint8_t *text = bytes_extend(out, group->count);
        if (!text) return;
        for (size_t i = 0; i < group->count; i++) {
            Input button = group->button[i], field = button & INPUT_DISK ? INPUT_DISK : button;
            text[i] = (held & field) == button ? group->letter[i] : '.';
        }
    }
    bytes_printf(out, "%s\n", columns->open_ended ? "" : "|");
}
