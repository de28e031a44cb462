#include "core/console/machine.h"

enum { LONGEST_PASS = 100, BACK_OFF = 400 };

void wait_note_write(Wait *wait, const uint8_t *cell) {
    for (unsigned i = 0; i < wait->writes; i++)
        if (wait->written[i].cell == cell) return;
    if (wait->writes == WAIT_WRITES) {
        wait->disturbed = true;
        return;
    }
    wait->written[wait->writes].cell = cell;
    wait->written[wait->writes++].before = *cell;
}

static bool pass_repeats(Console *c) {
    Wait *wait = &c->wait;
    const Cpu *cpu = &c->cpu, before = *cpu;
    uint8_t latch = c->ppu.io;
    wait->disturbed = wait->reads_status = false;
    wait->writes = 0;
    wait->watching = true;
    do cpu_step(c);
    while (cpu->pc != before.pc && !c->frame_done && cpu->cycle < before.cycle + LONGEST_PASS);
    wait->watching = false;
    for (unsigned i = 0; i < wait->writes; i++)
        if (*wait->written[i].cell != wait->written[i].before) return false;
    return !wait->disturbed && cpu->pc == before.pc && cpu->a == before.a && cpu->x == before.x && cpu->y == before.y &&
           cpu->s == before.s && cpu->p == before.p && c->ppu.io == latch;
}

void wait_skip(Console *c) {
    Cpu *cpu = &c->cpu;
    uint16_t head = cpu->pc;
    /* The first pass may still be settling: loading a register, or finding out how long $2002 stays as it is. */
    for (int pass = 0; pass < 2 && cpu->pc == head && !c->frame_done; pass++) {
        uint64_t start = cpu->cycle;
        if (!pass_repeats(c)) continue;
        uint64_t length = cpu->cycle - start, limit = earlier(c->due.next, c->due.dma);
        if (c->profile.whole_instructions && limit) limit--; /* dma_overlook must see the branch that reaches it */
        if (c->wait.reads_status) limit = earlier(limit, c->forecast.steady_until);
        if (limit > cpu->cycle) cpu->cycle += (uint32_t)(limit - cpu->cycle) / (uint32_t)length * length;
        c->wait.retry_at = limit;
        return;
    }
    if (cpu->pc == head && !c->wait.reads_status) c->wait.retry_at = cpu->cycle + BACK_OFF;
}
