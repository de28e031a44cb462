#include "api/work/reserve.h"

#include <stdlib.h>

Reserve *reserve_new(Budget *parent, size_t size, Error *error) {
    if (!budget_take(parent, size, error)) return NULL;
    Reserve *reserve = malloc(sizeof *reserve);
    if (!reserve) {
        budget_return(parent, size);
        error_no_memory(error);
        return NULL;
    }
    *reserve = (Reserve){.memory = {.limit = size, .parent = parent}, .holders = 1};
    return reserve;
}

Reserve *reserve_hold(Reserve *reserve) {
    if (reserve) reserve->holders++;
    return reserve;
}

void reserve_release(Reserve *reserve) {
    if (!reserve || --reserve->holders) return;
    budget_return(reserve->memory.parent, reserve->memory.limit);
    free(reserve);
}
