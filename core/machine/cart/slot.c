#include <stdlib.h>
#include <string.h>

#include "core/machine/console/invalidate.h"

static ChipMemory chip_of_size(size_t size) {
    return (ChipMemory){.size = size, .span = (size + CPU_PAGE - 1) / CPU_PAGE * CPU_PAGE};
}

bool slot_open(Console *c, const Cartridge *cartridge) {
    static const Chip RAM_CHIPS[] = {CHIP_PRG_RAM, CHIP_CHR_RAM, CHIP_EXTRA};
    const RomHeader *header = &cartridge->header;
    Slot *slot = &c->slot;
    *slot = (Slot){.cartridge = cartridge, .header = header, .board = cartridge->board};
    ChipMemory *chips = slot->chips;
    size_t prg_ram = header->prg_ram + header->prg_nvram;
    /* A copier's trainer came with the copier's RAM. */
    chips[CHIP_PRG_RAM] = chip_of_size(header->trainer && prg_ram < KIB(8) ? KIB(8) : prg_ram);
    chips[CHIP_CHR_RAM] = chip_of_size(header->chr_ram + header->chr_nvram);
    chips[CHIP_EXTRA] = chip_of_size(slot->board->extra_ram);
    slot->sectors = slot->board->flash ? cartridge->prg.size / FLASH_SECTOR : 0;
    slot->ram_size = chips[CHIP_PRG_RAM].span + chips[CHIP_CHR_RAM].span + chips[CHIP_EXTRA].span + slot->sectors;
    slot->ram = calloc(slot->ram_size + 1, 1);
    /* Only the sectors that a game rewrites are ever touched, so the rest takes no real memory. */
    if (slot->sectors) slot->flash = malloc(slot->sectors * FLASH_SECTOR);
    if (!slot->ram || (slot->sectors && !slot->flash)) return false;

    uint8_t *next = slot->ram;
    for (size_t i = 0; i < COUNT_OF(RAM_CHIPS); i++) {
        chips[RAM_CHIPS[i]].data = next;
        next += chips[RAM_CHIPS[i]].span;
    }
    slot->flashed = next;
    chips[CHIP_PRG_ROM] = (ChipMemory){cartridge->prg.data, header->prg_rom, cartridge->prg.size};
    chips[CHIP_CHR_ROM] = (ChipMemory){cartridge->chr.data, header->chr_rom, cartridge->chr.size};
    chips[CHIP_CHR] = chips[header->chr_rom ? CHIP_CHR_ROM : CHIP_CHR_RAM];
    chips[CHIP_VRAM] = (ChipMemory){c->vram, sizeof c->vram, sizeof c->vram};
    return true;
}

void slot_close(Slot *slot) {
    free(slot->ram);
    free(slot->flash);
}

void slot_copy(Slot *to, const Slot *from) {
    memcpy(to->ram, from->ram, from->ram_size);
    for (size_t i = 0; i < from->sectors; i++)
        if (from->flashed[i]) memcpy(to->flash + i * FLASH_SECTOR, from->flash + i * FLASH_SECTOR, FLASH_SECTOR);
}

static void clear_past(const ChipMemory *chip, size_t kept, uint8_t fill) {
    if (kept < chip->span) memset(chip->data + kept, fill, chip->span - kept);
}

void slot_power(Console *c) {
    Slot *slot = &c->slot;
    const RomHeader *header = slot->header;
    bool keeps_ram = c->imitator.habits && habits_keep_ram(c);
    clear_past(&slot->chips[CHIP_PRG_RAM], keeps_ram ? SIZE_MAX : header->prg_nvram, c->profile.prg_ram_fill);
    clear_past(&slot->chips[CHIP_CHR_RAM], header->chr_nvram, 0);
    clear_past(&slot->chips[CHIP_EXTRA], header->battery || slot->board->extra_lasts ? SIZE_MAX : 0, 0);
    if (header->trainer)
        memcpy(slot->chips[CHIP_PRG_RAM].data + TRAINER_ADDRESS - PRG_RAM_ADDRESS, slot->cartridge->trainer,
               ROM_TRAINER_SIZE);
    slot_remap(c, slot->board->power);
}

void slot_count_cycles(Console *c, uint64_t cycle) {
    uint64_t passed = cycle - c->board_cycle;
    c->board_cycle = cycle;
    if (passed && c->slot.board->run) c->slot.board->run(c, passed);
}

/* Before a hook that may use what the board has counted or watched. What the hook does may bring its IRQ nearer. */
static void catch_up(Console *c) {
    const Board *board = c->slot.board;
    if (c->slot.watch == WATCH_ALL && !board->lines) board_sync_ppu(c);
    if (board->run) slot_count_cycles(c, c->cpu.cycle + 1);
    if (board->cycles_to_irq) invalidate(c, CHANGED_BOARD_IRQ);
}

uint8_t slot_read(Console *c, uint16_t address) {
    const Board *board = c->slot.board;
    if (!board->read && !board->peek) return c->cpu.bus;
    catch_up(c);
    return board->read ? board->read(c, address, c->cpu.bus) : board->peek(c, address, c->cpu.bus);
}

void slot_write(Console *c, uint16_t address, uint8_t value) {
    if (!c->slot.board->write) return;
    catch_up(c);
    c->slot.board->write(c, address, value);
}

void slot_snoop(Console *c, uint16_t address, uint8_t value) {
    catch_up(c);
    c->slot.board->snoop(c, address, value);
}

uint64_t slot_run(Console *c) {
    const Board *board = c->slot.board;
    if (board->rises_to_irq || (board->ppu_read && board->cycles_to_irq && !board->lines))
        ppu_sync_background(c, PHASE_END);
    slot_count_cycles(c, c->cpu.cycle + 1);
    if (c->cpu.cycle >= c->board_irq_at) c->board_irq = true, c->board_irq_at = NEVER;
    if (c->reference) return 0;
    uint64_t deadline = c->board_irq_at;
    if (board->lines) deadline = earlier(deadline, ppu_predict_line_irq(c));
    if (board->cycles_to_irq) {
        uint64_t cycles = board->cycles_to_irq(c);
        if (cycles != NEVER) deadline = earlier(deadline, c->cpu.cycle + cycles);
    }
    if (board->rises_to_irq) {
        uint64_t rises = board->rises_to_irq(c);
        if (rises != NEVER) deadline = earlier(deadline, ppu_predict_rise(c, rises));
    }
    return deadline;
}

const RomHeader *board_header(const Console *c) {
    return c->slot.header;
}

uint8_t board_dip_switches(const Console *c) {
    return c->dip_switches;
}

bool board_has_quirk(const Console *c, Quirk quirk) {
    return has_quirk(c, quirk);
}

void board_set_irq(Console *c, bool asserted) {
    if (!asserted) c->board_irq_at = NEVER;
    if (c->board_irq == asserted) return;
    c->board_irq = asserted;
    invalidate(c, CHANGED_BOARD_IRQ);
}

void board_raise_irq_in(Console *c, unsigned cycles) {
    c->board_irq_at = earlier(c->board_irq_at, board_cycle(c) + cycles);
    invalidate(c, CHANGED_BOARD_IRQ);
}

Span board_trainer(const Console *c) {
    return (Span){c->slot.cartridge->trainer, c->slot.header->trainer ? ROM_TRAINER_SIZE : 0};
}

void board_watch_fetches(Console *c, bool watching) {
    Watch watch = watching ? WATCH_ALL : WATCH_NOTHING;
    if (c->slot.watch == watch) return;
    board_sync_ppu(c);
    c->slot.watch = watch;
}

void board_watch_address(Console *c, bool watching) {
    if (c->slot.address_watched == watching) return;
    board_sync_ppu(c);
    c->slot.address_watched = watching;
}

uint16_t board_ppu_address(const Console *c) {
    return c->ppu.address;
}

void board_watch_tiles(Console *c, uint8_t low_table, uint8_t high_table) {
    c->slot.watch = WATCH_TILES;
    c->slot.watched_tiles[0] = low_table;
    c->slot.watched_tiles[1] = high_table;
}

bool board_irq(const Console *c) {
    return c->board_irq;
}

uint64_t board_cycle(const Console *c) {
    return c->in_ppu ? timing_cycle(&c->timing, c->hook_time, PHASE_END) : c->cpu.cycle;
}

void board_sync_background(Console *c) {
    if (c->in_ppu || c->slot.remapping) return;
    ppu_sync_background(c, PHASE_WRITE);
    invalidate(c, CHANGED_PICTURE | CHANGED_BOARD_COUNT);
}

void board_sync_ppu(Console *c) {
    board_sync_background(c);
    if (!c->in_ppu) ppu_finish_sprites(c);
}

unsigned board_ppu_line(const Console *c) {
    return c->ppu.line;
}

uint64_t board_ppu_cycle(const Console *c) {
    return timing_cycle(&c->timing, c->ppu.dots + 1, PHASE_END);
}

bool board_passes_over_row(Console *c, unsigned row) {
    return ppu_passes_over_row(c, row);
}

unsigned board_ppu_dot(const Console *c) {
    return c->ppu.dot + (c->hook_time - c->ppu.dots);
}

Sound *board_sync_sound(Console *c) {
    uint64_t from = c->slot.sound_cycle;
    c->slot.sound_cycle = c->cpu.cycle;
    if (c->sound) sound_begin_chips(c->sound, from);
    if (c->cpu.cycle > from) c->slot.board->sound(c, c->sound, c->cpu.cycle - from);
    return c->sound;
}

Sound *board_sync_audible(Console *c) {
    return c->sound ? board_sync_sound(c) : NULL;
}
