/* The controllers' part of an FM2: the header's lines about ports, and each row's fields after its command.
 *
 * FCEUX records only pads and Zappers, and always leaves a row's last field empty. famid puts what the other fields
 * cannot hold there: in hexadecimal, the bits of the Input that they lack. A famid_start line then names the devices.
 */
#pragma once

#include "core/formats/movie/format.h"

typedef enum { FM2_EMPTY, FM2_PAD, FM2_ZAPPER, FM2_UNSTATED } Fm2Port; /* the first three as FCEUX numbers them */

typedef struct {
    Fm2Port kinds[4];
    unsigned count;  /* four with a Four Score */
    bool microphone; /* the second pad's Start stands for it */
    bool by_famid;   /* the last field may be used */
} Fm2Ports;

/* Also sets the movie's devices. */
void fm2_ports_read(Fm2Ports *ports, Movie *movie, Span header);

/* A setting's number, as FCEUX takes it: the digits that it starts with, or else 0. */
uint64_t fm2_number(Span header, const char *key);
bool fm2_flag(const Movie *movie, Span header, const char *key);

/* `fields` is a text row from after its command's closing bar. Returns false if they are malformed. `ignored` is
 * set if there is text that FCEUX passes over. */
bool fm2_fields_read(const Fm2Ports *ports, Span fields, Input *input, Span *ignored);

/* The bytes that a binary row has after its command, and the input in them. */
size_t fm2_binary_size(const Fm2Ports *ports);
Input fm2_binary_read(const Fm2Ports *ports, const uint8_t *bytes);

/* The nearest that FCEUX has to the movie's devices. `by_famid` is set if that is not enough for the movie. */
Fm2Ports fm2_ports_for(const Movie *movie);

void fm2_ports_write(const Fm2Ports *ports, Bytes *out);

/* `input` is without the bits that go in the row's command. */
void fm2_fields_write(const Fm2Ports *ports, Input input, Bytes *out);
