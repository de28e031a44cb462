/* Tells the kinds of archive apart by their signatures. One that is none of these is a zip. */
#pragma once

#include "core/base/bytes.h"

enum { TAR_BLOCK = 512 };

bool is_gzip(Span file);
bool is_7z(Span file);
bool is_rar(Span file);
bool is_tar(Span file);
