/* Rows as BizHawk and Mesen write them: "|..|U......A|", groups of columns in which a dot is a released button. */
#pragma once

#include "core/formats/movie/format.h"

enum { MAX_GROUPS = 9, MAX_GROUP_COLUMNS = 16 };

/* Marks a column that may be there as long as it is never pressed. */
#define INPUT_MICROPHONE (INPUT_MAX + 1)

typedef struct {
    Input button[MAX_GROUP_COLUMNS];
    char letter[MAX_GROUP_COLUMNS + 1];
    size_t count;
} ColumnGroup;

typedef struct {
    ColumnGroup groups[MAX_GROUPS];
    size_t count;
    size_t required; /* a row may stop after this many groups */
    bool open_ended; /* no bar closes a row */
    bool by_letter;  /* in the first group, r is Reset and P is Power wherever they stand */
} Columns;

/* Adds a group. Its letters are P and r for Power and Reset, M for the microphone, or UDLRSsBA (S is Start) for the
 * buttons of `pad`. */
void columns_add(Columns *columns, const char *letters, unsigned pad);

/* The pad that comes nth (from 0) where a Four Score's pads are listed by port, and the other way round: the two that
 * share the first port, then the two that share the second. */
unsigned columns_four_score_pad(unsigned n);

/* Whether the groups of eight columns after the first group are those of 1, 2 or 4 pads. */
unsigned columns_count_pads(Span row);

/* Adds the row to the movie. */
bool columns_read(const Columns *columns, const Lines *lines, Span row, Movie *movie, Error *error);
void columns_write(const Columns *columns, Input input, Bytes *out);
