#include "core/formats/movie/fm2_ports.h"

#include <stdio.h>

static const char PAD_LETTERS[] = "RLDUTSBA"; /* from bit 7 */

/* The values of port2, from 1. */
static const char *const EXPANSIONS[] = {
    "Arkanoid paddle", "Space Shadow gun", "four-player adapter", "keyboard",
    "Subor keyboard",  "PEC-586 keyboard", "Hyper Shot",          "mahjong controller",
    "quiz buzzers",    "Family Trainer",   "Family Trainer",      "Oeka Kids tablet",
    "Barcode World",   "Top Rider",        "network controller",  "Hori four-player adapter",
};

static const DeviceKind PORT_DEVICES[] = {[FM2_EMPTY] = DEVICE_UNPLUGGED,
                                          [FM2_PAD] = DEVICE_STANDARD,
                                          [FM2_ZAPPER] = DEVICE_ZAPPER,
                                          [FM2_UNSTATED] = DEVICE_STANDARD};

/* A Zapper's field is five numbers. The game sees the trigger for as long as the fourth, a count of frames, is not
 * zero. FCEUX does not play the last. In a binary row each is a byte, and the last is eight. */
enum { ZAPPER_X, ZAPPER_Y, ZAPPER_MOUSE, ZAPPER_FRAMES, ZAPPER_TIME, ZAPPER_NUMBERS, ZAPPER_BYTES = 12 };
enum { MOUSE_SHOOTS = 1, MOUSE_POINTS_AWAY = 2 };

static bool refuse_expansion(Span expansion, Error *error) {
    char device[64];
    uint64_t number = 0;
    bool known = span_number(expansion, &number) && number - 1 < COUNT_OF(EXPANSIONS);
    snprintf(device, sizeof device, "the expansion port's %s (port2 %.4s)", known ? EXPANSIONS[number - 1] : "device",
             quote(expansion).text);
    return refuse_device(span_of(device), error);
}

static bool read_port(Fm2Port *port, Span header, const char *key, Error *error) {
    Span value = last_setting(header, key);
    uint64_t number = value.size ? FM2_EMPTY : FM2_UNSTATED;
    if (value.size && !span_is(value, "-1") && (!span_number(value, &number) || number > FM2_ZAPPER)) {
        char device[64];
        snprintf(device, sizeof device, "one whose input FM2 does not record (%s %.8s)", key, quote(value).text);
        return refuse_device(span_of(device), error);
    }
    *port = number;
    return true;
}

bool fm2_ports_read(Fm2Ports *ports, Movie *movie, Span header, Error *error) {
    Span expansion = last_setting(header, "port2");
    if (span_on(expansion) && !span_is(expansion, "-1")) return refuse_expansion(expansion, error);
    movie->start.four_score = span_on(last_setting(header, "fourscore"));
    *ports = (Fm2Ports){.kinds = {FM2_PAD, FM2_PAD, FM2_PAD, FM2_PAD},
                        .count = movie->start.four_score ? 4 : 2,
                        .microphone = span_on(last_setting(header, "microphone")),
                        .by_famid = setting(header, "comment famid_start").size};
    for (unsigned n = 0; n < 2 && !movie->start.four_score; n++) {
        if (!read_port(&ports->kinds[n], header, n ? "port1" : "port0", error)) return false;
        movie->start.devices.in[n] = PORT_DEVICES[ports->kinds[n]];
    }
    return true;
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
        if (kind == FM2_EMPTY || field.data[i] < ' ' || field.data[i] > '~') return false;
        *buttons |= 0x80 >> i;
    }
    return true;
}

bool fm2_fields_read(const Fm2Ports *ports, Span fields, Input *input) {
    for (unsigned n = 0; n < ports->count; n++) {
        Span field = span_split(&fields, '|');
        uint8_t bytes[ZAPPER_NUMBERS] = {0};
        if (!(ports->kinds[n] == FM2_ZAPPER ? read_zapper(field, bytes) : read_pad(ports->kinds[n], field, bytes)))
            return false;
        add_port(ports, n, bytes, input);
    }
    if (fields.size <= 1) return true;
    uint64_t rest = 0;
    if (!ports->by_famid || !span_number(span_split(&fields, '|'), &rest)) return false;
    *input ^= rest;
    return !fields.size && !(rest & ~(INPUT_MICROPHONE | INPUT_ACCESSORIES | UINT32_MAX));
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
