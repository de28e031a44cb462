/* The columns that BizHawk gives a Zapper, a paddle and a Power Pad. Each device is one group of the LogKey. */
#pragma once

#include "core/formats/movie/columns.h"

/* The accessory whose group has these names, which are separated by bars. ACCESSORY_NONE for any other group. */
Accessory bk2_accessory_of(Span names);

/* Fills in the group for the movie's next device of that kind, after those that `columns` has. */
bool bk2_accessory_read(Movie *movie, Accessory kind, Span names, const Columns *columns, ColumnGroup *group,
                        Error *error);

/* Adds the group of the accessory in that socket, and writes its part of the LogKey. `player` counts from 1. */
void bk2_accessory_write(const Devices *devices, Socket socket, unsigned player, Columns *columns, Bytes *out);
