/* What FCEUX does to each cartridge, where that differs from the real board: where it has RAM, what the registers hold
 * after power-on, Power and Reset, and some details of writes and IRQs. A board's registers are reached by the keys
 * of its fields. tests/fceux compares every row with FCEUX. */
#include <string.h>

#include "core/base/bytes.h"
#include "core/machine/boards/nintendo/mmc3.h"
#include "core/machine/cpu/bus.h"
#include "core/machine/imitation/internal.h"

typedef enum {
    RAM_OF_BOARD,    /* as on the real board */
    RAM_NEVER,       /* open bus at $6000 */
    RAM_ZEROS_ONLY,  /* $6000 reads as zeros, whatever is written */
    RAM_ALWAYS,      /* 8 KiB that cannot be switched off or protected */
    RAM_IF_STATED,   /* the same if an NES 2.0 header states any, and otherwise none */
    RAM_UNDER_LATCH, /* zeros if an NES 2.0 header states any, since the latch takes the writes; otherwise none */
    RAM_OF_MMC1,     /* only the PRG register switches it off */
} RamRule;

/* Only POWER_CLEARS_SAVES touches RAM that has a battery. */
typedef enum { POWER_KEEPS_RAM, POWER_CLEARS_RAM, POWER_FILLS_PATTERN, POWER_CLEARS_SAVES } PowerRule;

typedef enum { IRQ_UNKNOWN, IRQ_ON_TIME, IRQ_A_CYCLE_EARLY } IrqRule;

struct CartridgeHabits {
    uint16_t mapper;
    RamRule ram;
    PowerRule ram_at_power;
    bool keeps_registers; /* they start as zeros, and Power changes only those that `power` sets */
    void (*first_power)(Console *c);
    void (*power)(Console *c);
    void (*reset)(Console *c);
    void (*write)(Console *c, uint16_t address, uint8_t value); /* in place of the board's */
    void (*map)(Console *c);                                    /* after the board's */
    IrqRule irq;
    void (*after_irq)(Console *c); /* called while the line is high */
};

static const Field *find(const Console *c, const char *key) {
    const Field *field = c->slot.board->fields;
    while (field && field->key && strcmp(field->key, key) != 0) field++;
    return field && field->key ? field : NULL;
}

static uint64_t get(const Console *c, const char *key) {
    const Field *field = find(c, key);
    return field ? read_le(c->board_state + field->offset, field->width) : 0;
}

static void set_item(Console *c, const char *key, unsigned index, uint64_t value) {
    const Field *field = find(c, key);
    if (field && index < field->count)
        write_le(c->board_state + field->offset + index * field->width, value, field->width);
}

static void set(Console *c, const char *key, uint64_t value) {
    const Field *field = find(c, key);
    for (unsigned i = 0; field && i < field->count; i++) set_item(c, key, i, value);
}

static void power_mmc1(Console *c) {
    set(c, "control", 0x1F);
}

/* The second write of a read-modify-write instruction counts too, unless the first reset the shift register. */
static void write_mmc1(Console *c, uint16_t address, uint8_t value) {
    enum { SERIAL_RESET = 0x80 };
    bool second = c->imitator.stepping && c->cpu.cycle == c->imitator.last_write + 1;
    if (second && !(c->cpu.bus & SERIAL_RESET)) set(c, "last_write", 0);
    c->imitator.last_write = c->cpu.cycle;
    bus_write_hardware(c, address, value);
}

static void power_mmc3(Console *c) {
    BOARD_STATE(Mmc3, c)->mirroring = !c->slot.header->vertical;
}

static void reset_mmc3(Console *c) {
    Mmc3 *m = BOARD_STATE(Mmc3, c), before = *m;
    mmc3_power(c);
    m->mirroring = before.mirroring;
}

static void power_mmc5(Console *c) {
    set(c, "prg", 0xFF);
    set_item(c, "prg", 0, 0);
    set(c, "chr", 0xFF);
    set(c, "chr_mode", 3);
    set(c, "nametables", 0xFF);
    set(c, "fill_tile", 0xFF);
    set(c, "fill_palette", 3);
    set(c, "factors", 0);
}

static void start_horizontal(Console *c) {
    set(c, "mirroring", 1);
    set(c, "horizontal", 1);
}

static void start_vrc6(Console *c) {
    enum { VERTICAL = 0x20 };
    set(c, "style", VERTICAL);
}

static void power_mmc2(Console *c) {
    set(c, "prg", 0);
    set(c, "latches", 1);
}

/* AxROM's latch takes writes from $4020 on, and mapper 87's up to $FFFF. */
static void write_axrom(Console *c, uint16_t address, uint8_t value) {
    bus_write_hardware(c, address | 0x8000, value);
}

static void write_87(Console *c, uint16_t address, uint8_t value) {
    bus_write_hardware(c, address < PRG_RAM_ADDRESS ? address : PRG_RAM_ADDRESS, value);
}

/* Mapper 113's takes every write from $4100 to $7FFF. */
static void write_113(Console *c, uint16_t address, uint8_t value) {
    enum { LATCH = 0x4100 };
    bus_write_hardware(c, address >= LATCH && address < 0x8000 ? LATCH : address, value);
}

static void power_full_latch(Console *c) {
    set(c, "value", 0xFF);
}

static void power_fcg(Console *c) {
    set(c, "counting", 0);
}

/* Its registers answer from $6000 on, whichever chip the board has. */
static void write_fcg(Console *c, uint16_t address, uint8_t value) {
    enum { SUBMAPPER_AT_6000 = 4 };
    uint16_t base = c->slot.header->submapper == SUBMAPPER_AT_6000 ? PRG_RAM_ADDRESS : 0x8000;
    bus_write_hardware(c, address < PRG_RAM_ADDRESS ? address : base | (address & 15), value);
}

static void power_ss88006(Console *c) {
    set(c, "irq_control", 0);
    set_item(c, "prg", 0, 0);
    set_item(c, "prg", 1, 1);
    set_item(c, "prg", 2, 62);
}

/* The counter always has 16 bits. */
static void write_ss88006(Console *c, uint16_t address, uint8_t value) {
    bus_write_hardware(c, address, (address & 0xF003) == 0xF001 ? value & 1 : value);
}

static void stop_counter(Console *c) {
    if (!get(c, "irq_control")) return;
    set(c, "irq_control", 0);
    set(c, "count", 0xFFFF);
}

static void power_namco163(Console *c) {
    for (unsigned table = 0; table < 4; table++) set_item(c, "pages", 8 + table, 0xFF);
}

static void reset_action53(Console *c) {
    set(c, "outer", 0xFF);
    set(c, "inner", 15);
}

/* The nametables are the header's until a register is written. An iNES header gets only one bank of CHR RAM. */
static void map_action53(Console *c) {
    if (c->slot.header->format != FORMAT_NES2 && !c->slot.header->chr_rom) map_chr(c, 0, KIB(8), 0);
    if (!get(c, "mode") && !get(c, "chr")) map_nametables(c, horizontal_if(!c->slot.header->vertical));
}

static void power_fme7(Console *c) {
    set(c, "command", 0);
    set(c, "irq_control", 0);
    set(c, "count", 0xFFFF);
}

/* Any bit of the IRQ's control register starts both the counter and the IRQ. */
static void write_fme7(Console *c, uint16_t address, uint8_t value) {
    enum { IRQ_CONTROL = 0x0D, BOTH_ON = 0x81 };
    bool controls_irq = (address & 0xE000) == 0xA000 && value && get(c, "command") == IRQ_CONTROL;
    bus_write_hardware(c, address, controls_irq ? BOTH_ON : value);
}

/* The bank register takes writes everywhere but at $9000. */
static void write_camerica(Console *c, uint16_t address, uint8_t value) {
    bus_write_hardware(c, address >= 0x8000 && address >> 12 != 9 ? address | 0xC000 : address, value);
}

/* Mapper 185's CHR ROM reads as $FF while the latch holds 0, which $13 stands for too. */
static void power_protected(Console *c) {
    set(c, "failed_reads", find(c, "failed_reads") ? find(c, "failed_reads")->max : 0);
}

static void write_protected(Console *c, uint16_t address, uint8_t value) {
    bus_write_hardware(c, address, value == 0x13 ? 0 : value);
}

static void map_protected(Console *c) {
    static const uint8_t ONES[PPU_PAGE] = {[0 ... PPU_PAGE - 1] = 0xFF};
    map_chr(c, 0, KIB(8), 0);
    for (unsigned page = 0; page < KIB(8) / PPU_PAGE && !get(c, "latch"); page++) {
        invalidate_ppu_page(c, page);
        c->slot.ppu_read[page] = ONES;
    }
}

/* Every board is taken for a Namco 340, with two of its four arrangements of nametables in other places. */
static void write_namco175(Console *c, uint16_t address, uint8_t value) {
    static const uint8_t ARRANGEMENTS[] = {0x00, 0x40, 0xC0, 0x00};
    bool arranges = (address & 0xF800) == 0xE000;
    if (arranges) set(c, "is_340", 1);
    bus_write_hardware(c, address, arranges ? (value & 0x3F) | ARRANGEMENTS[value >> 6] : value);
}

static void power_namco108(Console *c) {
    set(c, "select", 0);
    set_item(c, "banks", 6, 0);
    set_item(c, "banks", 7, 1);
}

/* Its two registers repeat up to $FFFF. */
static void write_namco108(Console *c, uint16_t address, uint8_t value) {
    bus_write_hardware(c, address >= 0x8000 ? address & 0x8001 : address, value);
}

#define MMC3_HABITS .ram_at_power = POWER_CLEARS_RAM, .reset = reset_mmc3, .irq = IRQ_ON_TIME
#define FCG_HABITS .keeps_registers = true, .power = power_fcg, .write = write_fcg, .irq = IRQ_ON_TIME
#define VRC_HABITS .keeps_registers = true, .irq = IRQ_ON_TIME

static const CartridgeHabits HABITS[] = {
    {0, .ram = RAM_ALWAYS},
    {1, .ram = RAM_OF_MMC1, .ram_at_power = POWER_CLEARS_RAM, .power = power_mmc1, .write = write_mmc1},
    {2, .ram = RAM_IF_STATED},
    {3, .ram = RAM_ALWAYS},
    {4, .ram = RAM_ALWAYS, .power = power_mmc3, MMC3_HABITS},
    {5, .ram_at_power = POWER_FILLS_PATTERN, .power = power_mmc5, .irq = IRQ_ON_TIME},
    {7, .ram = RAM_UNDER_LATCH, .write = write_axrom},
    {9, .ram = RAM_NEVER, .keeps_registers = true, .first_power = start_horizontal, .power = power_mmc2},
    {10, .ram = RAM_ALWAYS, .keeps_registers = true, .first_power = start_horizontal, .power = power_mmc2},
    {11, .ram = RAM_IF_STATED},
    {13, .ram = RAM_IF_STATED},
    {16, FCG_HABITS},
    {18, .ram = RAM_ALWAYS, .keeps_registers = true, .power = power_ss88006, .write = write_ss88006,
     .irq = IRQ_A_CYCLE_EARLY, .after_irq = stop_counter},
    {19, .ram = RAM_ALWAYS, .ram_at_power = POWER_CLEARS_RAM, .keeps_registers = true, .power = power_namco163,
     .irq = IRQ_ON_TIME},
    {21, .ram = RAM_ALWAYS, VRC_HABITS},
    {22, .ram = RAM_NEVER, VRC_HABITS},
    {23, .ram = RAM_ALWAYS, VRC_HABITS},
    {24, .ram = RAM_ZEROS_ONLY, .first_power = start_vrc6, VRC_HABITS},
    {25, .ram = RAM_ALWAYS, VRC_HABITS},
    {26, .ram = RAM_ALWAYS, .first_power = start_vrc6, VRC_HABITS},
    {28, .ram = RAM_ZEROS_ONLY, .keeps_registers = true, .power = reset_action53, .reset = reset_action53,
     .map = map_action53},
    {30, .ram = RAM_NEVER},
    {32, .ram = RAM_ALWAYS, .keeps_registers = true},
    {33, .ram = RAM_NEVER, .keeps_registers = true, .first_power = start_horizontal},
    {34, .ram = RAM_ALWAYS},
    {48, .ram = RAM_NEVER, .keeps_registers = true, .first_power = start_horizontal},
    {66, .ram = RAM_IF_STATED},
    {69, .keeps_registers = true, .power = power_fme7, .write = write_fme7, .irq = IRQ_A_CYCLE_EARLY,
     .after_irq = stop_counter},
    {70, .ram = RAM_IF_STATED},
    {71, .ram = RAM_NEVER, .write = write_camerica},
    {75, .ram = RAM_NEVER, .keeps_registers = true},
    {80, .keeps_registers = true},
    {86, .ram = RAM_UNDER_LATCH, .power = power_full_latch},
    {87, .ram = RAM_UNDER_LATCH, .power = power_full_latch, .write = write_87},
    {113, .ram = RAM_UNDER_LATCH, .write = write_113},
    {118, .ram = RAM_ALWAYS, MMC3_HABITS},
    {119, .ram = RAM_NEVER, MMC3_HABITS},
    {140, .ram = RAM_UNDER_LATCH},
    {152, .ram = RAM_IF_STATED},
    {159, FCG_HABITS},
    {184, .ram = RAM_UNDER_LATCH},
    {185, .ram = RAM_NEVER, .power = power_protected, .write = write_protected, .map = map_protected},
    {206, .ram = RAM_NEVER, .keeps_registers = true, .power = power_namco108, .write = write_namco108},
    {210, .ram = RAM_ALWAYS, .ram_at_power = POWER_CLEARS_SAVES, .keeps_registers = true, .write = write_namco175},
};

/* The real board, with a doubt. */
static const CartridgeHabits UNKNOWN = {.ram_at_power = POWER_CLEARS_RAM};

const CartridgeHabits *habits_find(const RomHeader *header) {
    for (size_t i = 0; i < COUNT_OF(HABITS); i++)
        if (HABITS[i].mapper == header->mapper) return &HABITS[i];
    return &UNKNOWN;
}

static RamRule ram_rule(const Console *c) {
    const RomHeader *header = c->slot.header;
    RamRule rule = c->imitator.habits->ram;
    if (rule != RAM_IF_STATED && rule != RAM_UNDER_LATCH) return rule;
    if (header->format != FORMAT_NES2 || !(header->prg_ram + header->prg_nvram)) return RAM_NEVER;
    return rule == RAM_IF_STATED ? RAM_ALWAYS : RAM_ZEROS_ONLY;
}

static bool lacks_ram(const Console *c, uint16_t address) {
    return address >= PRG_RAM_ADDRESS && !c->slot.chips[CHIP_PRG_RAM].span && address < 0x8000 &&
           ram_rule(c) == RAM_ALWAYS;
}

void habits_map(Console *c) {
    enum { FIRST_PAGE = PRG_RAM_ADDRESS / CPU_PAGE, LAST_PAGE = 0x7FFF / CPU_PAGE, MMC1_RAM_OFF = 0x10 };
    const Slot *slot = &c->slot;
    RamRule rule = ram_rule(c);
    bool writable = slot->cpu_write[FIRST_PAGE] && slot->cpu_write[LAST_PAGE];
    if (c->imitator.habits->map) c->imitator.habits->map(c);
    if ((rule == RAM_NEVER || rule == RAM_ZEROS_ONLY) && slot->cpu_read[FIRST_PAGE])
        map_cpu(c, PRG_RAM_ADDRESS, KIB(8), CHIP_NONE, 0, READ_ONLY);
    if (writable || !slot->chips[CHIP_PRG_RAM].span) return;
    if (rule == RAM_ALWAYS || (rule == RAM_OF_MMC1 && !(get(c, "prg") & MMC1_RAM_OFF)))
        map_cpu(c, PRG_RAM_ADDRESS, KIB(8), CHIP_PRG_RAM, 0, READ_WRITE);
}

bool habits_keep_ram(const Console *c) {
    return c->imitator.habits->ram_at_power == POWER_KEEPS_RAM;
}

void habits_power(Console *c, const uint8_t *registers) {
    const CartridgeHabits *habits = c->imitator.habits;
    const RomHeader *header = c->slot.header;
    if (habits == &UNKNOWN) {
        doubt(c, DOUBT_BOARD);
        return;
    }
    if (habits->keeps_registers) memset(c->board_state, 0, BOARD_STATE_SIZE);
    if (habits->keeps_registers && registers) memcpy(c->board_state, registers, BOARD_STATE_SIZE);
    if (habits->first_power && !registers) habits->first_power(c);
    slot_remap(c, habits->power);
    bool keeps_save = header->prg_nvram && habits->ram_at_power != POWER_CLEARS_SAVES;
    if (habits_keep_ram(c) || keeps_save || header->trainer) return;
    size_t filled = RAM_SIZE + (header->chr_rom ? 0 : c->slot.chips[CHIP_CHR_RAM].span);
    fill_as_fceux(c, CHIP_PRG_RAM, filled, habits->ram_at_power == POWER_FILLS_PATTERN);
}

void habits_reset(Console *c) {
    const CartridgeHabits *habits = c->imitator.habits;
    void (*reset)(Console *) = habits == &UNKNOWN ? c->slot.board->reset : habits->reset;
    if (reset) reset(c);
}

/* FCEUX may have RAM where the header says that there is none. It holds zeros until it is written. */
uint8_t habits_read(Console *c, uint16_t address) {
    uint8_t value = bus_read_hardware(c, address);
    if (address >= PRG_RAM_ADDRESS && ram_rule(c) == RAM_ZEROS_ONLY) return c->cpu.bus = 0;
    if (!lacks_ram(c, address)) return value;
    if (c->imitator.wrote_missing_ram) doubt(c, DOUBT_MISSING_RAM);
    return c->cpu.bus = 0;
}

void habits_write(Console *c, uint16_t address, uint8_t value) {
    const CartridgeHabits *habits = c->imitator.habits;
    if (value && lacks_ram(c, address)) c->imitator.wrote_missing_ram = true;
    if (habits->write) {
        habits->write(c, address, value);
    } else {
        bus_write_hardware(c, address, value);
    }
    habits_map(c);
}

uint64_t habits_run(Console *c, uint64_t deadline) {
    const CartridgeHabits *habits = c->imitator.habits;
    const Board *board = c->slot.board;
    bool early = habits->irq == IRQ_A_CYCLE_EARLY && board->cycles_to_irq;
    if (early && board->cycles_to_irq(c) == 1) c->board_irq = true;
    if (habits->after_irq && c->board_irq) habits->after_irq(c);
    return early && deadline && deadline != NEVER ? deadline - 1 : deadline;
}

bool habits_know_irq(const Console *c) {
    return c->imitator.habits->irq != IRQ_UNKNOWN && !c->slot.board->a12_rise;
}
