#include "core/machine/cpu/bus.h"

static void snoop_vector(Console *c, uint16_t address) {
    invalidate(c, CHANGED_DEVICE);
    slot_snoop(c, address, 0);
}

uint8_t bus_read_hardware(Console *c, uint16_t address) {
    Cpu *cpu = &c->cpu;
    if (address < 0x4000) return cpu->bus = ppu_read_register(c, address & 7);
    if (address == 0x4016 || address == 0x4017) {
        wait_note_ports(&c->wait);
        return cpu->bus = ports_read(c, address & 1, cpu->bus);
    }
    const uint8_t *page = slot_page(&c->slot, address);
    if (page) {
        if (address / 2 == VECTOR_NMI / 2) snoop_vector(c, address);
        return cpu->bus = page[address % CPU_PAGE];
    }
    invalidate(c, CHANGED_DEVICE);
    if (address == 0x4015) return apu_read_status(c) | (cpu->internal_bus & APU_STATUS_OPEN);
    if (slot_decodes(&c->slot, address)) cpu->bus = slot_read(c, address);
    return cpu->bus;
}

void bus_write_hardware(Console *c, uint16_t address, uint8_t value) {
    /* What a strobe of one cycle does depends on when it comes. */
    if (address == 0x4016 && !c->slot.board->snoop && c->cpu.cycle != c->ports.strobe_cycle + 1) {
        wait_note_ports(&c->wait);
    } else {
        invalidate(c, CHANGED_DEVICE);
    }
    if (slot_decodes(&c->slot, address)) {
        slot_write(c, address, value);
        return;
    }
    if (c->slot.board->snoop && (address < 0x4000 ? (address & 7) <= PPU_MASK : address == 0x4016))
        slot_snoop(c, address, value);
    if (address < 0x4000) {
        ppu_write_register(c, address & 7, value);
    } else if (address == 0x4014) {
        c->cpu.oam_dma_wanted = true;
        c->cpu.oam_dma_page = value;
        invalidate(c, CHANGED_DMA);
    } else if (address == 0x4016) {
        ports_write(c, value);
    } else {
        apu_write(c, address, value);
    }
}

void bus_meet_deadlines(Console *c) {
    Cpu *cpu = &c->cpu;
    Deadlines *due = &c->due;
    if (c->imitator.timetable) {
        c->imitator.unfinished = !c->imitator.stepping;
        return;
    }
    /* The reference trusts no prediction. Its deadlines stay at zero, so every unit runs on every cycle. */
    if (cpu->cycle >= due->ppu) {
        ppu_sync_background(c, PHASE_END);
        if (!c->reference) due->ppu = ppu_deadline(c);
        bool nmi = ppu_nmi(&c->ppu);
        cpu->nmi_latched |= nmi && !cpu->nmi_line;
        cpu->nmi_line = nmi;
    }
    if (cpu->cycle >= due->apu) {
        apu_run(c);
        if (!c->reference) apu_schedule(c);
    }
    if (cpu->cycle >= due->board) due->board = slot_run(c);
    cpu->irq_line = apu_irq(&c->apu) || c->board_irq;
    due->next = earlier(due->ppu, earlier(due->apu, due->board));
    invalidate(c, CHANGED_DEVICE);
}
