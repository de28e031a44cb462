/* The fast interpreter: whole instructions from decoded ROM or from live.h, with the registers in locals.
 *
 * It equals cpu_step because it runs an instruction only when no interrupt is waiting and no deadline falls within it,
 * so there is nothing to poll; and only when its dummy accesses go to memory, where no one sees them. A device is
 * touched only on an instruction's last cycle, with the clock and the open bus set as the reference would have them.
 * Whatever else there is, it leaves to cpu_step before changing anything.
 */
#include "core/machine/cpu/bus.h"
#include "core/machine/cpu/fast/handlers.h"
#include "core/machine/cpu/fast/live.h"

enum { LONGEST_INSTRUCTION = 7 };

/* How many cycles from now the last instruction may start. Negative if none may. */
static inline int64_t budget(const Console *c) {
    if (interrupt_waiting(&c->cpu)) return -1;
    return (int64_t)(next_event(c) - c->cpu.cycle) - LONGEST_INSTRUCTION;
}

/* The last byte on the bus was the high byte of the instruction's address. */
static __attribute__((noinline)) uint8_t read_device(Console *c, unsigned address, unsigned operand) {
    c->cpu.bus = c->cpu.internal_bus = operand >> 8;
    return c->cpu.internal_bus = bus_read_device(c, address);
}

/* Reading these changes nothing, so an indexed store may pass over one on its way. */
static inline bool is_inert(unsigned address) {
    return address >= 0x4000 && address < 0x4015;
}

/* A write to the PPU skips the bus, unless a board or an imitated emulator must see it. */
static __attribute__((noinline)) void write_device(Console *c, unsigned address, uint8_t value) {
    if (address >= 0x4000 || c->imitator.active || c->slot.board->snoop) {
        bus_write_device(c, address, value);
    } else if (ppu_write_is_delayed(&c->ppu, address & 7, value)) {
        ppu_write_ahead(c, address & 7, value);
    } else {
        ppu_write_register(c, address & 7, value);
    }
}

static inline unsigned word_at(const uint8_t *at) {
    return at[0] | at[1] << 8;
}

#pragma GCC diagnostic ignored "-Woverride-init"
#pragma GCC diagnostic ignored "-Wshadow"

// NOLINTBEGIN(performance-no-int-to-ptr): an origin lies outside its array, so it cannot be kept as a pointer
bool cpu_run_fast(Console *c) {
    static const void *const LABELS[HANDLERS] = {[0 ... HANDLERS - 1] = &&leave,
                                                 [HANDLER_LIVE] = &&live,
                                                 [HANDLER_LIVE_SPECIAL] = &&live_special,
                                                 ALL_HANDLERS(LABEL_OF) ALL_PAIRS(LABEL_OF2) ALL_TRIPLES(LABEL_OF3)
                                                     ALL_QUADS(LABEL_OF4)};
    enum { FOLLOWED = false };
    Cpu *cpu = &c->cpu;
    uint64_t left = budget(c);
    size_t a = cpu->a, x = cpu->x, y = cpu->y, pc = cpu->pc, address, value, carry, nz;
    if ((int64_t)left < 0 || cpu->jammed || !FINDS_CODE) return false;
    const Op *op;
    /* These four are seldom needed, and `volatile` keeps them out of the registers. */
    volatile uint64_t end = cpu->cycle + left; /* so the present is always `end - left` */
    volatile uint8_t overflow;
    volatile uintptr_t origin; /* where the Op for address 0 would be */
    volatile bool waits = false;
    const void *const *labels = LABELS;
    __asm__("" : "+r"(labels)); /* or its address would be worked out again in every handler */
    UNPACK_FLAGS(cpu->p);
    JUMP(0);

    ALL_HANDLERS(CODE_OF)
    ALL_PAIRS(CODE_OF2)
    ALL_TRIPLES(CODE_OF3)
    ALL_QUADS(CODE_OF4)

device_write:
    cpu->cycle = end - left - 1;
    if (address >= 0x4000 || !ppu_write_quietly(c, address & 7, value)) {
        write_device(c, address, cpu->bus = cpu->internal_bus = value);
        /* Below $4014 nothing switches a bank or takes time, so only a deadline can have changed. */
        if (address >= 0x4014 || c->imitator.timetable || next_event(c) != end + LONGEST_INSTRUCTION) goto device_done;
    }
    op += 3;
    LEAVE_IF((int64_t)left < 0);
    DISPATCH;
device_done:
    bus_end_cycle(c);
    pc = PC + 3;
    left = budget(c);
    end = cpu->cycle + left;
    /* The board may have switched the bank that this code is in. */
    if ((int64_t)left < 0 || !FINDS_CODE) goto leave_at_pc;
    JUMP(0);

live:
    pc = PC;
live_at_pc:
    if ((int64_t)left < 0) goto leave_at_pc;
    op = &c->live[LIVE_MIDDLE];
    origin = (uintptr_t)op - pc * sizeof(Op);
    LEAVE_IF(pc % CPU_PAGE >= CPU_PAGE - 3); /* it may fetch from beyond its page */
    goto *labels[live_decode(c, pc)];
live_special:
    goto *labels[(c->live[LIVE_MIDDLE] = live_special(c, PC)).handler];

wait_loop: /* whose length is in `address` */
    if (left < WAIT_WORTHWHILE || end - left < wait_site(&c->wait, PC)->retry_at) DISPATCH;
    c->wait.length = address;
    waits = true;
go_on: /* of no idiom: only an idiom's own is ever reached */
leave:
    pc = PC;
leave_at_pc:
    cpu->pc = pc;
    cpu->cycle = end - left;
    cpu->a = a, cpu->x = x, cpu->y = y;
    cpu->p = PACKED_FLAGS;
    return waits;
}
// NOLINTEND(performance-no-int-to-ptr)
