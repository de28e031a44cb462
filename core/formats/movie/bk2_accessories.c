#include "core/formats/movie/bk2_accessories.h"

typedef struct {
    const char *name;
    char letter;           /* none for an axis */
    AccessoryInput button; /* the bit of a Power Pad's sensor */
} Column;

#define SENSOR(number, letter) \
    { "PP" #number, letter, 1 << ((number)-1) }

/* In the order of the LogKey. Each list ends with {0}. */
static const Column COLUMNS[ACCESSORY_KINDS][POWER_PAD_SENSORS + 1] = {
    [ACCESSORY_ZAPPER] = {{.name = "Zapper X"}, {.name = "Zapper Y"}, {"Fire", 'F', ZAPPER_TRIGGER}},
    [ACCESSORY_PADDLE] = {{.name = "Paddle"}, {"Fire", 'F', PADDLE_BUTTON}},
    [ACCESSORY_POWER_PAD] = {SENSOR(2, '2'), SENSOR(1, '1'), SENSOR(5, '5'), SENSOR(9, '9'), SENSOR(6, '6'),
                             SENSOR(10, 'A'), SENSOR(11, 'B'), SENSOR(7, '7'), SENSOR(4, '4'), SENSOR(3, '3'),
                             SENSOR(12, 'C'), SENSOR(8, '8')},
};

/* "P2 Fire" without its player. */
static Span bare(Span name) {
    span_split(&name, ' ');
    return name;
}

static const Column *find_column(Accessory kind, Span name) {
    for (const Column *column = COLUMNS[kind]; column->name; column++)
        if (span_is(bare(name), column->name)) return column;
    return NULL;
}

Accessory bk2_accessory_of(Span names) {
    Span first = span_split(&names, '|');
    for (Accessory kind = ACCESSORY_ZAPPER; kind < ACCESSORY_KINDS; kind++)
        if (find_column(kind, first) && !span_is(bare(first), "Fire")) return kind;
    return ACCESSORY_NONE;
}

static void add_column(ColumnGroup *group, const Column *column) {
    if (!column->letter) return;
    group->letter[group->count] = column->letter;
    group->button[group->count++] = column->button;
}

/* The groups come in the order of the sockets. */
static Socket find_socket(const Devices *devices, Accessory kind, const Columns *columns) {
    unsigned earlier = 0;
    for (size_t i = 0; i < columns->count; i++) earlier += columns->groups[i].accessory == kind;
    Socket socket = 0;
    while (socket < SOCKETS && (device_accessory(devices->in[socket]) != kind || earlier--)) socket++;
    return socket;
}

bool bk2_accessory_read(Movie *movie, Accessory kind, Span names, const Columns *columns, ColumnGroup *group,
                        Error *error) {
    const Devices *devices = &movie->start.devices;
    Socket socket = find_socket(devices, kind, columns);
    if (socket == SOCKETS)
        return FAIL(error, ERROR_REFUSED, "unsupported_device",
                    "The LogKey has the column %s, but the movie's SyncSettings.json does not plug in that device.",
                    quote(span_split(&names, '|')).text);
    *group = (ColumnGroup){.accessory = kind, .nth = devices_nth(devices, socket)};
    for (const Column *axis = COLUMNS[kind]; !axis->letter; axis++) {
        Span name = span_split(&names, '|');
        if (find_column(kind, name) != axis) return refuse_device(name, error);
    }
    while (names.size) {
        Span name = span_split(&names, '|');
        const Column *column = find_column(kind, name);
        if (!column || !column->letter || group->count == MAX_GROUP_COLUMNS) return refuse_device(name, error);
        add_column(group, column);
    }
    return true;
}

void bk2_accessory_write(const Devices *devices, Socket socket, unsigned player, Columns *columns, Bytes *out) {
    ColumnGroup *group = &columns->groups[columns->count++];
    *group = (ColumnGroup){.accessory = device_accessory(devices->in[socket]), .nth = devices_nth(devices, socket)};
    bytes_printf(out, "#");
    for (const Column *column = COLUMNS[group->accessory]; column->name; column++) {
        add_column(group, column);
        bytes_printf(out, "P%u %s|", player, column->name);
    }
}
