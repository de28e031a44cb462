#include "core/formats/movie/fm2_ports.h"

static const char PAD_LETTERS[] = "RLDUTSBA"; /* from bit 7 */

static const DeviceKind PORT_DEVICES[] = {[FM2_EMPTY] = DEVICE_UNPLUGGED,
                                          [FM2_PAD] = DEVICE_STANDARD,
                                          [FM2_ZAPPER] = DEVICE_ZAPPER,
                                          [FM2_UNSTATED] = DEVICE_STANDARD};

/* A Zapper's field is five numbers. The game sees the trigger for as long as the fourth, a count of frames, is not
 * zero. FCEUX does not play the last. In a binary row each is a byte, and the last is eight. */
enum { ZAPPER_X, ZAPPER_Y, ZAPPER_MOUSE, ZAPPER_FRAMES, ZAPPER_TIME, ZAPPER_NUMBERS, ZAPPER_BYTES = 12 };
enum { MOUSE_SHOOTS = 1, MOUSE_POINTS_AWAY = 2 };

uint64_t fm2_number(Span header, const char *key) {
    Span value = last_setting(header, key);
    size_t size = span_starts(value, "-");
    while (size < value.size && value.data[size] >= '0' && value.data[size] <= '9') size++;
    uint64_t number = 0;
    span_number((Span){value.data, size}, &number);
    return number;
}

bool fm2_flag(const Movie *movie, Span header, const char *key) {
    return movie->reading == READING_0_1_0 ? span_on(last_setting(header, key)) : fm2_number(header, key) != 0;
}

/* FCEUX records no input for the devices after `last`. */
static Fm2Port read_port(Movie *movie, Span header, const char *key, Fm2Port last) {
    Span value = last_setting(header, key);
    if (!value.size) return FM2_UNSTATED;
    uint64_t number = fm2_number(header, key);
    if (number <= last) return number;
    if (!span_is(value, "-1")) movie_ignore_device(movie, key, value);
    return FM2_EMPTY;
}

void fm2_ports_read(Fm2Ports *ports, Movie *movie, Span header) {
    read_port(movie, header, "port2", FM2_EMPTY);
    movie->start.four_score = fm2_flag(movie, header, "fourscore");
    *ports = (Fm2Ports){.kinds = {FM2_PAD, FM2_PAD, FM2_PAD, FM2_PAD},
                        .count = movie->start.four_score ? 4 : 2,
                        .microphone = fm2_flag(movie, header, "microphone"),
                        .by_famid = setting(header, "comment famid_start").size};
    for (unsigned n = 0; n < 2 && !movie->start.four_score; n++) {
        ports->kinds[n] = read_port(movie, header, n ? "port1" : "port0", FM2_ZAPPER);
        movie->start.devices.in[n] = PORT_DEVICES[ports->kinds[n]];
    }
}

static unsigned zapper_nth(const Fm2Ports *ports, unsigned n) {
    return n && ports->kinds[0] == FM2_ZAPPER;
}

/* `bytes` are the port's, as in a binary row. */
static void add_port(const Fm2Ports *ports, unsigned n, const uint8_t *bytes, Input *input) {
    if (ports->kinds[n] == FM2_ZAPPER) {
        ZapperInput zapper = {!(bytes[ZAPPER_MOUSE] & MOUSE_POINTS_AWAY), bytes[ZAPPER_X], bytes[ZAPPER_Y],
                              bytes[ZAPPER_FRAMES] != 0};
        input_put(input, ACCESSORY_ZAPPER, zapper_nth(ports, n), zapper_pack(zapper));
    } else if (n == 1 && ports->microphone && *bytes & BUTTON_START) {
        *input |= (Input)(*bytes & ~BUTTON_START) << 8 | INPUT_MICROPHONE;
    } else {
        *input |= (Input)*bytes << 8 * n;
    }
}

static bool read_zapper(Span field, uint8_t bytes[ZAPPER_NUMBERS]) {
    for (unsigned i = 0; i < ZAPPER_NUMBERS; i++) {
        uint64_t number = 0;
        field = span_trim(field);
        if (!span_number(span_split(&field, ' '), &number) || (i != ZAPPER_TIME && number > UINT8_MAX)) return false;
        bytes[i] = number;
    }
    return !span_trim(field).size;
}

static bool read_pad(Fm2Port kind, Span field, uint8_t *buttons) {
    if (field.size != 8 && (field.size || kind == FM2_PAD)) return false;
    for (size_t i = 0; i < field.size; i++) {
        if (field.data[i] == '.' || field.data[i] == ' ') continue;
        if (field.data[i] < ' ' || field.data[i] > '~') return false;
        *buttons |= 0x80 >> i;
    }
    return true;
}

static bool is_blank(Span text) {
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] != '.' && text.data[i] != ' ' && text.data[i] != '|') return false;
    return true;
}

static bool read_famid_field(Span field, Input *input) {
    uint64_t rest = 0;
    if (!span_number(span_split(&field, '|'), &rest)) return false;
    *input ^= rest;
    return !field.size && !(rest & ~(INPUT_MICROPHONE | INPUT_ACCESSORIES | UINT32_MAX));
}

bool fm2_fields_read(const Fm2Ports *ports, Span fields, Input *input, Span *ignored) {
    const uint8_t *end = fields.data + fields.size;
    for (unsigned n = 0; n < ports->count; n++) {
        Span field = span_split(&fields, '|');
        Fm2Port kind = ports->kinds[n];
        uint8_t bytes[ZAPPER_NUMBERS] = {0};
        if (field.data + field.size == end && kind != FM2_EMPTY && (field.size || kind != FM2_UNSTATED)) return false;
        if (kind == FM2_EMPTY) {
            if (!is_blank(field)) *ignored = field;
        } else if (!(kind == FM2_ZAPPER ? read_zapper(field, bytes) : read_pad(kind, field, bytes))) {
            return false;
        }
        add_port(ports, n, bytes, input);
    }
    if (ports->by_famid && span_starts(fields, "0x")) return read_famid_field(fields, input);
    Span note = span_trim(span_after(fields, 1));
    if (!is_blank(fields)) *ignored = span_starts(fields, "|") ? note : fields;
    return !span_starts(note, "|"); /* FCEUX would take that for another row */
}

static size_t port_size(Fm2Port kind) {
    return kind == FM2_ZAPPER ? ZAPPER_BYTES : kind != FM2_EMPTY;
}

size_t fm2_binary_size(const Fm2Ports *ports) {
    size_t size = 0;
    for (unsigned n = 0; n < ports->count; n++) size += port_size(ports->kinds[n]);
    return size;
}

Input fm2_binary_read(const Fm2Ports *ports, const uint8_t *bytes) {
    Input input = 0;
    for (unsigned n = 0; n < ports->count; bytes += port_size(ports->kinds[n++]))
        if (ports->kinds[n] != FM2_EMPTY) add_port(ports, n, bytes, &input);
    return input;
}

Fm2Ports fm2_ports_for(const Movie *movie) {
    const uint8_t *devices = movie->start.devices.in;
    Fm2Ports ports = {.kinds = {FM2_PAD, FM2_PAD, FM2_PAD, FM2_PAD}, .count = movie->start.four_score ? 4 : 2};
    Input lacking = INPUT_MICROPHONE | devices_missing_pads(&movie->start.devices, movie->start.four_score);
    ports.by_famid = devices[SOCKET_EXPANSION] != DEVICE_STANDARD || input_log_used(&movie->rows) & lacking;
    for (unsigned n = 0; n < 2 && !movie->start.four_score; n++) {
        if (devices[n] != DEVICE_STANDARD) ports.kinds[n] = devices[n] == DEVICE_ZAPPER ? FM2_ZAPPER : FM2_EMPTY;
        ports.by_famid |= devices[n] != PORT_DEVICES[ports.kinds[n]];
    }
    return ports;
}

void fm2_ports_write(const Fm2Ports *ports, Bytes *out) {
    bytes_printf(out, "fourscore %d\nmicrophone 0\nport0 %d\nport1 %d\nport2 0\n", ports->count == 4, ports->kinds[0],
                 ports->kinds[1]);
}

void fm2_fields_write(const Fm2Ports *ports, Input input, Bytes *out) {
    Input written = 0;
    for (unsigned n = 0; n < ports->count; n++) {
        uint8_t bytes[ZAPPER_NUMBERS] = {0};
        if (ports->kinds[n] == FM2_ZAPPER) {
            ZapperInput zapper = zapper_unpack(input_get(input, ACCESSORY_ZAPPER, zapper_nth(ports, n)));
            bytes[ZAPPER_X] = zapper.x;
            bytes[ZAPPER_Y] = zapper.y;
            bytes[ZAPPER_MOUSE] = !zapper.on_screen ? MOUSE_POINTS_AWAY : zapper.trigger ? MOUSE_SHOOTS : 0;
            bytes[ZAPPER_FRAMES] = zapper.trigger;
            bytes_printf(out, "%03u %03u %u %u 0", zapper.x, zapper.y, bytes[ZAPPER_MOUSE], bytes[ZAPPER_FRAMES]);
        } else if (ports->kinds[n] != FM2_EMPTY) {
            char letters[8];
            *bytes = input_pad(input, n);
            for (unsigned i = 0; i < 8; i++) letters[i] = *bytes & 0x80 >> i ? PAD_LETTERS[i] : '.';
            bytes_append(out, letters, sizeof letters);
        }
        bytes_append(out, "|", 1);
        add_port(ports, n, bytes, &written);
    }
    if (ports->by_famid && input != written) bytes_printf(out, "0x%llx", (unsigned long long)(input ^ written));
    bytes_append(out, "|", 1);
}
