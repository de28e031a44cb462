/* Reads and writes the input rows of BizHawk and Mesen movies, such as "|..|U......A|". Bars separate groups of
 * columns. Each column is one button, and a dot means that it is not pressed. */
#pragma once

#include "core/formats/movie/format.h"

/* An MMO has the most groups: the console's, the disk drive's, a Four Score logged twice, and the expansion port's. */
enum { MAX_GROUPS = 11, MAX_GROUP_COLUMNS = 16 };

typedef struct {
    Input button[MAX_GROUP_COLUMNS];
    char letter[MAX_GROUP_COLUMNS + 1];
    size_t count;

    /* An accessory's buttons are bits of its AccessoryInput. Its axes come before them, each a number and a comma. */
    Accessory accessory;
    unsigned nth;

    bool foreign;         /* of a device that famid lacks, which is no loss while nothing on it is pressed */
    bool has_reset_cycle; /* SubNESHawk puts that number and a comma before the buttons */
    Quoted device;        /* a foreign group's name */
} ColumnGroup;

typedef struct {
    ColumnGroup groups[MAX_GROUPS];
    size_t count;
    size_t required; /* a row may stop after this many groups */
    bool open_ended; /* no bar closes a row */
    bool by_letter;  /* in the first group, r is Reset and P is Power wherever they stand */
    bool mesen_axes; /* an accessory's group is "X Y F", and a paddle's X is how far it has moved */
} Columns;

/* Adds a group. Its letters are P and r for Power and Reset, M for the microphone, or UDLRSsBA (S is Start) for the
 * buttons of `pad`. */
void columns_add(Columns *columns, const char *letters, unsigned pad);

/* Adds the group of the Zapper or paddle that is in that socket. */
void columns_add_accessory(Columns *columns, const Devices *devices, Socket socket);

void columns_add_foreign(Columns *columns, Span device);

/* Adds to a group the button that ejects the disk (side -1), or that inserts a side. */
void columns_add_disk_button(ColumnGroup *group, int side);

/* Some movies list a Four Score's controllers by port: the two on the first port, then the two on the second. This
 * converts a position in that order (from 0) to a controller's number. It also converts back. */
unsigned columns_four_score_pad(unsigned n);

/* The number of controllers in a row (1, 2 or 4), judging by the eight-column groups after the first group. */
unsigned columns_count_pads(Span row);

/* Adds the row to the movie. */
bool columns_read(const Columns *columns, const Lines *lines, Span row, Movie *movie, Error *error);
void columns_write(const Columns *columns, Input input, Bytes *out);
