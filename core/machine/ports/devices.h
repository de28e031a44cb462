/* What is plugged into a console: the two controller ports and the Famicom's expansion port. */
#pragma once

#include "core/base/error.h"
#include "core/machine/cart/rom_header.h"
#include "core/machine/ports/input.h"

typedef enum { SOCKET_PORT1, SOCKET_PORT2, SOCKET_EXPANSION, SOCKETS } Socket;
extern const char *const SOCKET_NAMES[SOCKETS];

/* State files store these numbers, so add new ones at the end. */
typedef enum {
    DEVICE_STANDARD,       /* a controller in a controller port, and nothing in the expansion port */
    DEVICE_UNPLUGGED,      /* controller ports only */
    DEVICE_EXPANSION_PADS, /* expansion port only: controllers 3 and 4 */
    DEVICE_ZAPPER,
    DEVICE_PADDLE,
    DEVICE_POWER_PAD, /* in the expansion port, the Family Trainer */
    DEVICE_KINDS,
} DeviceKind;

/* {0} is two controllers. */
typedef struct {
    uint8_t in[SOCKETS]; /* a DeviceKind each */
} Devices;

/* The name that requests and movies use for the device in that socket. NULL if it does not fit there. */
const char *device_name(DeviceKind kind, Socket socket);

/* The name of an accessory's member in an input object: "zapper", or "zapper2" for the second. */
const char *accessory_name(Accessory kind, unsigned nth);

Accessory device_accessory(DeviceKind kind);

/* Which accessory of its kind the one in that socket is, from 0. The expansion port's comes first, then port 1's. */
unsigned devices_nth(const Devices *devices, Socket socket);

static inline bool devices_have_four_pads(const Devices *devices, bool four_score) {
    return four_score || devices->in[SOCKET_EXPANSION] == DEVICE_EXPANSION_PADS;
}

/* The bits of an Input that belong to controllers which are not plugged in. */
Input devices_missing_pads(const Devices *devices, bool four_score);

/* The devices that the header's `expansion_device` names. If famid lacks one, devices_check refuses the result. */
Devices devices_of_header(const RomHeader *header, bool *four_score);

/* ERROR_INVALID if these cannot be plugged in together. */
bool devices_check(const Devices *devices, bool four_score, Error *error);

/* ERROR_INVALID if an input uses an accessory that is not plugged in. */
bool devices_check_inputs(const Devices *devices, const Input *inputs, size_t count, Error *error);
