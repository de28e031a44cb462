#include "core/machine/console/invalidate.h"

#include <string.h>

void invalidate_all(Console *c) {
    invalidate(c, CHANGED_PICTURE | CHANGED_SPRITES | CHANGED_A12);
    c->forecast.quiet_until = 0;
    memset(c->wait.sites, 0, sizeof c->wait.sites);
    c->due = (Deadlines){0};
}

void invalidate_ppu_banks(Console *c) {
    if (c->in_ppu) {
        c->forecast.calm_from = c->hook_time + 1;
    } else if (!c->slot.remapping) {
        if (c->cpu.cycle >= c->forecast.quiet_until || c->ppu.pending) ppu_sync(c, PHASE_WRITE);
        invalidate(c, CHANGED_PICTURE);
    }
}
