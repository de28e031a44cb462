/* Text as a search compares it. */
#pragma once

#include "api/work/scope.h"

/* Without letter case or accents, and the same whether a Mac or a PC composed it. It lasts until the scope closes. */
char *fold_text(const char *text, Scope *scope, Error *error);
