/* Rows as BizHawk and Mesen write them: "|..|U......A|", groups of columns in which a dot is a released button. */
#pragma once

#include "core/movie/format.h"

enum { MAX_GROUPS = 8, MAX_GROUP_COLUMNS = 16 };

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

/* Adds a group. Its letters are P and r for Power and Reset, or UDLRSsBA (S is Start) for the buttons of `pad`. */
void columns_add(Columns *columns, const char *letters, unsigned pad);

/* The pad that BizHawk calls player n (from 0) on a Four Score, and the other way round: it numbers the two pads
 * that share the first port before those that share the second. */
unsigned columns_four_score_pad(unsigned n);

/* How many groups of eight columns follow the first group. */
unsigned columns_count_pads(Span row);

bool columns_read(const Columns *columns, const Lines *lines, Span row, Input *input, Error *error);
void columns_write(const Columns *columns, Input input, Bytes *out);
