/* The store's tables, as the steps that lead to them. */
#pragma once

#include <stddef.h>

/* Step n takes a store from version n to n + 1. A released step never changes: add another. */
extern const char *const MIGRATIONS[];
extern const size_t MIGRATION_COUNT;
