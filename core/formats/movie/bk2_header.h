/* Reads the lines of "key value" that describe a BizHawk movie: a BK2's Header.txt, or the start of a BKM. */
#pragma once

#include "core/formats/movie/format.h"

/* `settings` are the sync settings, which name the core where the header does not. */
bool bk2_header_read(Movie *movie, Span header, Span settings, Error *error);
