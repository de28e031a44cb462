/* The two DMA units. They halt the CPU on a read, and then share the bus: reading on get cycles, writing on puts. */
#include "core/machine/cpu/bus.h"

enum { OAM_BYTES = 256 };

static bool is_apu_address(uint16_t address) {
    return (address & 0xFFE0) == 0x4000;
}

/* A cycle that neither unit uses: the halted CPU's read shows on the bus again. */
static void idle_cycle(Console *c, uint16_t halted_at) {
    if (c->timing.dma_repeats_reads || slot_page(&c->slot, halted_at)) bus_load(c, halted_at);
}

/* The 2A03's registers are selected by the top of the CPU's address and the bottom of the DMA's, so they answer a
 * DMA, at every $20 bytes, exactly when the CPU was halted on one of them. */
static uint8_t dma_read(Console *c, uint16_t address, uint16_t halted_at) {
    Cpu *cpu = &c->cpu;
    uint8_t internal = cpu->internal_bus;
    bool driven = address < 0x4000 || slot_page(&c->slot, address);
    uint8_t value = is_apu_address(address) ? cpu->bus : bus_load(c, address);
    cpu->internal_bus = internal;
    if (!is_apu_address(halted_at) || !c->timing.dma_repeats_reads) return value;
    unsigned reg = address & 0x1F;
    if (reg == 0x15) return apu_read_status(c) | (value & APU_STATUS_OPEN);
    if (reg != 0x16 && reg != 0x17) return value;
    cpu->bus = ports_read(c, reg & 1, value);
    return driven ? value : cpu->bus;
}

/* The OAM DMA's bytes from `first` on, as one copy, and returns how many. It is exact while the source is memory, the
 * PPU leaves OAM alone, and nothing falls due: then no one can see the order of the accesses. It stops within the last
 * write's cycle. */
static unsigned copy_oam(Console *c, unsigned first, uint16_t halted_at, uint64_t dmc_at) {
    Cpu *cpu = &c->cpu;
    unsigned source = cpu->oam_dma_page << 8 | first;
    const uint8_t *page = c->slot.cpu_read[source / CPU_PAGE];
    uint64_t limit = earlier(c->due.next, dmc_at);
    if (c->reference || !page || is_apu_address(halted_at) || limit < cpu->cycle + 2) return 0;
    unsigned count = earlier(OAM_BYTES - first, (limit - cpu->cycle) / 2);
    if (!ppu_copy_oam(c, page + source % CPU_PAGE, count)) return 0;
    cpu->bus = page[source % CPU_PAGE + count - 1];
    cpu->cycle += 2 * count - 1;
    return count;
}

bool dma_run_between(Console *c) {
    enum { DMC_CYCLES = 4 };
    if (!dma_runs_between(c)) return false;
    Cpu *cpu = &c->cpu;
    bool oam = cpu->oam_dma_wanted;
    invalidate(c, CHANGED_DEVICE);
    if (oam) {
        for (unsigned done = 0; done < OAM_BYTES; bus_end_cycle(c)) {
            unsigned copied = copy_oam(c, done, 0, NEVER);
            if (!copied) {
                uint8_t byte = bus_load(c, cpu->oam_dma_page << 8 | done);
                bus_end_cycle(c);
                ppu_write_register(c, PPU_OAMDATA, byte);
            }
            cpu->interrupt_polled = interrupt_waiting(cpu);
            cpu->internal_bus = cpu->bus;
            done += copied ? copied : 1;
        }
        if (has_quirk(c, QUIRK_OAM_DMA_513_CYCLES)) {
            cpu->interrupt_polled = interrupt_waiting(cpu);
            bus_end_cycle(c);
        }
        cpu->oam_dma_wanted = false;
    } else if (cpu->cycle >= dmc_next_halt(c)) {
        dmc_fill(c, bus_load(c, c->apu.dmc.address | 0x8000));
        for (unsigned i = 0; i < DMC_CYCLES; i++) bus_end_cycle(c);
    }
    /* The frame may end with an OAM DMA, and looking ahead would then run the APU a cycle past it. */
    c->due.dma = c->reference || oam ? 0 : dmc_next_halt(c);
    return oam;
}

void dma_overlook(Console *c, unsigned cycles) {
    uint64_t now = c->cpu.cycle;
    Dmc *dmc = &c->apu.dmc;
    if (now < c->due.dma || now >= dmc->stop_at || c->imitator.timetable) return;
    apu_run_to(c, now - 1); /* no further, since the frame may end here */
    if (!dmc->buffer_full && dmc->halt_from <= now && dmc->halt_from + cycles > now) dmc->halt_from = now + 1;
}

void dma_run(Console *c, uint16_t address) {
    if (dma_runs_between(c) || c->imitator.timetable) return;
    Cpu *cpu = &c->cpu;
    invalidate(c, CHANGED_DEVICE);
    uint64_t dmc_at = dmc_next_halt(c);
    uint64_t start = cpu->cycle, dmc_get = NEVER;
    unsigned oam_step = 0; /* even to read, odd to write */
    uint8_t oam_byte = 0;
    for (;; bus_end_cycle(c)) {
        if (dmc_get == NEVER && cpu->cycle >= dmc_at) dmc_at = dmc_next_halt(c);
        bool dmc_halts = dmc_get == NEVER && cpu->cycle >= dmc_at;
        /* The halt and a dummy cycle come before the read, unless the sample stops first. */
        if (dmc_halts && !dmc_aborts(c)) dmc_get = cpu->cycle + 2;
        if (!dmc_halts && dmc_get == NEVER && !cpu->oam_dma_wanted) break;

        bool get = is_get_cycle(cpu->cycle);
        if (get && cpu->cycle >= dmc_get) {
            dmc_fill(c, dma_read(c, c->apu.dmc.address | 0x8000, address));
            dmc_get = NEVER;
            dmc_at = 0;
        } else if (get && cpu->oam_dma_wanted && cpu->cycle > start) {
            unsigned copied = dmc_get == NEVER ? copy_oam(c, oam_step / 2, address, dmc_at) : 0;
            if (!copied) oam_byte = dma_read(c, cpu->oam_dma_page << 8 | oam_step++ / 2, address);
            oam_step += 2 * copied;
            cpu->oam_dma_wanted = oam_step < 2 * OAM_BYTES;
        } else if (oam_step % 2) {
            ppu_write_register(c, PPU_OAMDATA, cpu->bus = oam_byte);
            cpu->oam_dma_wanted = ++oam_step < 2 * OAM_BYTES;
        } else {
            idle_cycle(c, address);
        }
    }
    c->due.dma = c->reference ? 0 : dmc_next_halt(c);
}
