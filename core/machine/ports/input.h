/* The input for one frame: everything that the players hold or do, in one word that is cheap to copy and compare.
 *
 *     bits 0-31    controllers 1 to 4, a byte each
 *     bits 32-36   the console's buttons and coin slots
 *     bits 37-41   the disk drive: 0 leaves it as it is, 1 ejects the disk, and 2 + n puts in side n
 *     bit 42       the Famicom's microphone
 *     bits 43-62   up to two accessories; use input_get and input_put. The second also takes over bits 16-31, so it
 *                  cannot go together with controllers 3 and 4.
 *
 * Zero means that nothing is pressed, each Zapper points away from the screen and each paddle is centred. Stored
 * states hold these words, so the layout never changes. Requests can give only the bits up to INPUT_MAX as an integer.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t Input;
enum {
    BUTTON_A = 0x01,
    BUTTON_B = 0x02,
    BUTTON_SELECT = 0x04,
    BUTTON_START = 0x08,
    BUTTON_UP = 0x10,
    BUTTON_DOWN = 0x20,
    BUTTON_LEFT = 0x40,
    BUTTON_RIGHT = 0x80,
};
#define PADS_3_AND_4 ((Input)0xFFFF0000)
#define INPUT_RESET ((Input)1 << 32)
#define INPUT_POWER ((Input)1 << 33)
#define INPUT_COIN1 ((Input)1 << 34)
#define INPUT_COIN2 ((Input)1 << 35)
#define INPUT_SERVICE ((Input)1 << 36)
#define INPUT_MAX (((Input)1 << 37) - 1)
#define INPUT_EJECT ((Input)1 << 37)
#define INPUT_DISK (31 * INPUT_EJECT)
#define INPUT_MICROPHONE ((Input)1 << 42)
#define INPUT_ACCESSORIES ((((Input)1 << 20) - 1) << 43)
#define INPUT_SECOND_ACCESSORY ((Input)3 << 61) /* one of these is set if there is a second */

/* Puts in that disk side, counted from 0. */
static inline Input input_insert(unsigned side) {
    return (side + 2) * INPUT_EJECT;
}

/* For an input with any of INPUT_DISK: the side that it puts in, or -1 if it ejects. */
static inline int input_disk_side(Input input) {
    return (int)((input & INPUT_DISK) / INPUT_EJECT) - 2;
}

/* The buttons of controller n, counted from 0. */
static inline uint8_t input_pad(Input input, unsigned n) {
    return n >= 2 && input & INPUT_SECOND_ACCESSORY ? 0 : input >> 8 * n;
}

/* The devices whose input is more than a controller's eight buttons. */
typedef enum { ACCESSORY_NONE, ACCESSORY_ZAPPER, ACCESSORY_PADDLE, ACCESSORY_POWER_PAD, ACCESSORY_KINDS } Accessory;
enum { MAX_ACCESSORIES = 2 };

/* What one accessory is doing. Zero is at rest. For a Power Pad, bit n is the sensor numbered n + 1. */
typedef uint32_t AccessoryInput;
enum { POWER_PAD_SENSORS = 12, ZAPPER_TRIGGER = 1 << 16, PADDLE_BUTTON = 1 << 8 };

/* The input of the nth accessory of that kind, counted from 0. */
AccessoryInput input_get(Input input, Accessory kind, unsigned nth);

/* ORs the value into that input. False if there is no room for it. */
bool input_put(Input *input, Accessory kind, unsigned nth, AccessoryInput value);

/* Adds all that `other` holds, as a bitwise OR does for buttons. False if there is no room for it. */
bool input_merge(Input *input, Input other);

/* The input without its accessories. */
static inline Input input_buttons(Input input) {
    return input & ~(INPUT_ACCESSORIES | (input & INPUT_SECOND_ACCESSORY ? PADS_3_AND_4 : 0));
}

typedef struct {
    bool on_screen;
    uint8_t x, y; /* the pixel that it points at */
    bool trigger;
} ZapperInput;

/* A Zapper that points below the picture counts as off the screen. */
AccessoryInput zapper_pack(ZapperInput zapper);
ZapperInput zapper_unpack(AccessoryInput value);

typedef struct {
    uint8_t position; /* the number that the paddle reports; it grows to the right */
    bool button;
} PaddleInput;

/* Halfway between $54 and $F4, a range of $A0 steps that both Arkanoid games accept. */
enum { PADDLE_CENTRE = 0xA4 };

AccessoryInput paddle_pack(PaddleInput paddle);
PaddleInput paddle_unpack(AccessoryInput value);
