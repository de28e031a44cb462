/* FCEUX's two disk buttons, which FM2 and FCM movies record. One ejects or inserts the disk, and the other selects the
 * next side while the disk is out. */
#pragma once

#include "core/formats/movie/movie.h"

enum { DRIVE_TOGGLE = 0x04, DRIVE_SELECT = 0x08 }; /* as the bits of an FM2's command */

/* Starts as {0}, with the first side in. */
typedef struct {
    bool ejected;
    unsigned selected;
} FceuxDrive;

/* Adds the buttons' effect to a row's input. How many sides there are is known only to the ROM, so this sets the
 * movie's `sides_wrap`. */
Input fceux_drive_read(FceuxDrive *drive, Movie *movie, unsigned buttons, Input input);

/* The side that such a row means, on a game with that many. */
Input fceux_drive_wrap(Input input, unsigned sides);

/* Starts as {.sides = ...}. */
typedef struct {
    unsigned sides;
    FceuxDrive drive;
    Input wanted;  /* the disk input that is still to be carried out */
    unsigned wait; /* rows for which the drive must stay empty */
} FceuxDriveWriter;

/* The buttons for one row. `later` reads the rows after it. */
unsigned fceux_drive_write(FceuxDriveWriter *writer, Input input, InputCursor later);
