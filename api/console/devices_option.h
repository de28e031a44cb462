/* The `devices` start option: the functions of its row in start_table.c. */
#pragma once

#include "api/console/start.h"

/* The row's value. A socket that was not named keeps what it has, which matters for a movie. */
typedef struct {
    bool from_header;
    bool named[SOCKETS];
    uint8_t kinds[SOCKETS];
} DevicesChoice;

/* "header", or an object of sockets. On a command line: header, or SOCKET=DEVICE with commas between them. */
ParamReader param_devices;

void apply_devices(const void *value, const RomHeader *header, ConsoleOptions *options);
void write_devices(Json *json, const char *key, const ConsoleOptions *options);
