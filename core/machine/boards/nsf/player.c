/* After the NESdev wiki's "NSF" and "NSF2". The player is the whole machine's master, so unlike a cartridge it knows
 * the region, clears the console's RAM and has a line to the NMI. */
#include <string.h>

#include "core/machine/boards/nsf/internal.h"
#include "core/machine/boards/parts/banks.h"
#include "core/machine/console/machine.h"

enum { MICRO = 1000000, IRQ_RELOAD_AT = 0x401B, IRQ_CONTROL = 0x401D };
enum { LAST_PAGE = 0xF800, NMI_VECTOR = 0xFFFA, RESET_VECTOR = 0xFFFC, IRQ_VECTOR = 0xFFFE };

static const uint32_t CPU_HZ[NSF_REGIONS] = {1789773, 1662607, 1773448};

static const Field fields[] = {
    VRC6_SOUND_FIELDS(NsfPlayer, vrc6),
    VRC7_SOUND_FIELDS(NsfPlayer, vrc7),
    FDS_SOUND_FIELDS(NsfPlayer, fds),
    MMC5_SOUND_FIELDS(NsfPlayer, mmc5),
    NAMCO163_SOUND_FIELDS(NsfPlayer, namco163),
    SUNSOFT5B_SOUND_FIELDS(NsfPlayer, sunsoft5b),
    FIELD_ARRAY("factors", NsfPlayer, factors, ANY),
    FIELD("play_left", NsfPlayer, play_left, (uint64_t)UINT16_MAX * 2 * MICRO),
    FIELD("track", NsfPlayer, track, ANY),
    FIELD_ARRAY("banks", NsfPlayer, banks, ANY),
    FIELD("booted", NsfPlayer, booted, 1),
    FIELD("initialised", NsfPlayer, initialised, 1),
    FIELD("in_nmi", NsfPlayer, in_nmi, 1),
    FIELD_ARRAY("irq_vector", NsfPlayer, irq_vector, ANY),
    FIELD("irq_reload", NsfPlayer, irq_reload, ANY),
    FIELD("irq_count", NsfPlayer, irq_count, ANY),
    FIELD("irq_active", NsfPlayer, irq_active, 1),
    {0},
};

static bool has_feature(const Console *c, unsigned features) {
    return nsf_settings(c)->features & features;
}

static NsfRegion console_region(const Console *c) {
    return c->region == REGION_PAL ? NSF_PAL : c->region == REGION_DENDY ? NSF_DENDY : NSF_NTSC;
}

/* A tune that knows nothing of the Dendy is told that it is on PAL, which has the same frame rate. */
static NsfRegion told_region(const Console *c) {
    NsfRegion region = console_region(c);
    return region == NSF_DENDY && !(nsf_settings(c)->regions >> NSF_DENDY & 1) ? NSF_PAL : region;
}

static unsigned window_of(unsigned address) {
    return (address - NSF_MEMORY_AT) / NSF_BANK_SIZE;
}

/* The windows that are RAM come first: $6000-$7FFF, or up to $DFFF for the disk system. */
static unsigned ram_windows(const Console *c) {
    return board_chip(c, CHIP_PRG_RAM).size / NSF_BANK_SIZE;
}

static size_t bank_in(const Console *c, unsigned window) {
    size_t count = board_chip(c, CHIP_PRG_ROM).size / NSF_BANK_SIZE - 1;
    return BOARD_STATE(const NsfPlayer, c)->banks[window] % count;
}

static const uint8_t *bank_bytes(const Console *c, unsigned window) {
    return board_chip(c, CHIP_PRG_ROM).data + bank_in(c, window) * NSF_BANK_SIZE;
}

/* RAM above $8000 is mapped read-only, so that the sound chips see their writes. The vectors are the player's until it
 * has booted, and for good if the tune uses NSF2's interrupts. */
static void map(Console *c) {
    map_cpu(c, DRIVER_AT, KIB(2), CHIP_EXTRA, 0, READ_ONLY);
    for (unsigned window = NSF_FIRST_ROM_WINDOW; window < NSF_WINDOWS; window++) {
        uint16_t address = NSF_MEMORY_AT + window * NSF_BANK_SIZE;
        if (window < ram_windows(c)) {
            map_cpu(c, address, NSF_BANK_SIZE, CHIP_PRG_RAM, window, READ_ONLY);
        } else {
            map_prg(c, address, NSF_BANK_SIZE, bank_in(c, window));
        }
    }
    if (!BOARD_STATE(NsfPlayer, c)->booted || has_feature(c, NSF_IRQ | NSF_ENDLESS_INIT))
        map_cpu(c, LAST_PAGE, KIB(2), CHIP_NONE, 0, READ_ONLY);
}

/* A window that is RAM gets a copy of the bank. */
static void switch_bank(Console *c, size_t window, uint8_t bank) {
    BOARD_STATE(NsfPlayer, c)->banks[window] = bank;
    if (window < ram_windows(c))
        memcpy(board_ram(c, CHIP_PRG_RAM) + window * NSF_BANK_SIZE, bank_bytes(c, window), NSF_BANK_SIZE);
}

/* Whether a window starts with one of the tune's banks, and not as empty RAM. */
static bool is_loaded(const NsfSettings *settings, unsigned window) {
    return window >= NSF_FIRST_ROM_WINDOW || !settings->banked || nsf_has_chip(settings, NSF_FDS);
}

static void reset(Console *c) {
    const NsfSettings *settings = nsf_settings(c);
    NsfPlayer *p = BOARD_STATE(NsfPlayer, c);
    *p = (NsfPlayer){.track = p->track};
    board_set_irq(c, false);
    memset(c->ram, 0, sizeof c->ram);
    memset(board_ram(c, CHIP_PRG_RAM), 0, board_chip(c, CHIP_PRG_RAM).size);
    memset(player_memory(c, DRIVER_AT), 0, board_chip(c, CHIP_EXTRA).size);
    memcpy(player_memory(c, DRIVER_AT), NSF_DRIVER, sizeof NSF_DRIVER);
    write_le(player_memory(c, VAR_INIT), settings->init, 2);
    write_le(player_memory(c, VAR_PLAY), settings->play, 2);
    *player_memory(c, VAR_TRACK) = p->track;
    *player_memory(c, VAR_REGION) = told_region(c);
    *player_memory(c, VAR_FIRST_Y) = has_feature(c, NSF_ENDLESS_INIT) ? 0x80 : 0;
    for (unsigned window = 0; window < NSF_WINDOWS; window++)
        if (is_loaded(settings, window)) switch_bank(c, window, settings->banks[window]);
    memcpy(p->irq_vector, bank_bytes(c, window_of(IRQ_VECTOR)) + IRQ_VECTOR % NSF_BANK_SIZE, sizeof p->irq_vector);
    nsf_chips_start(c);
}

static void power(Console *c) {
    BOARD_STATE(NsfPlayer, c)->track = nsf_settings(c)->first_track;
    reset(c);
}

void nsf_player_select(Console *c, uint8_t track) {
    BOARD_STATE(NsfPlayer, c)->track = track;
    console_reset(c);
}

static uint64_t play_period(const Console *c) {
    return (uint64_t)nsf_settings(c)->periods[told_region(c)] * CPU_HZ[console_region(c)];
}

static void write_player(Console *c, NsfPlayer *p, uint16_t address, uint8_t value) {
    const NsfSettings *settings = nsf_settings(c);
    if (address == SIGNAL_BOOTED) {
        p->booted = true;
        map(c);
    } else if (address == SIGNAL_INITIALISED) {
        p->initialised = true;
        p->play_left = play_period(c);
    } else if (address == SIGNAL_READY) {
        *player_memory(c, VAR_PLAY_DUE) = false;
        p->in_nmi = false;
    } else if (address >= BANK_REGISTERS_AT && settings->banked && is_loaded(settings, address - BANK_REGISTERS_AT)) {
        switch_bank(c, address - BANK_REGISTERS_AT, value);
        map(c);
    } else if (address >= EXRAM_AT && nsf_has_chip(settings, NSF_MMC5)) {
        *player_memory(c, address) = value;
    }
}

static void write_irq_timer(NsfPlayer *p, uint16_t address, uint8_t value) {
    if (address != IRQ_CONTROL) p->irq_reload = with_bits(p->irq_reload, 0xFF, 8 * (address - IRQ_RELOAD_AT), value);
    if (!p->irq_active) p->irq_count = p->irq_reload;
    if (address == IRQ_CONTROL) p->irq_active = value & 1;
}

static bool is_irq_timer(const Console *c, uint16_t address) {
    return address >= IRQ_RELOAD_AT && address <= IRQ_CONTROL && has_feature(c, NSF_IRQ);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    NsfPlayer *p = BOARD_STATE(NsfPlayer, c);
    if (is_irq_timer(c, address)) {
        write_irq_timer(p, address, value);
    } else if (address >= IRQ_VECTOR) {
        p->irq_vector[address - IRQ_VECTOR] = value;
    } else if (address >= DRIVER_AT && address < NSF_MEMORY_AT) {
        write_player(c, p, address, value);
    } else if (!nsf_chips_write(c, address, value) && address >= NSF_MEMORY_AT && window_of(address) < ram_windows(c)) {
        board_ram(c, CHIP_PRG_RAM)[address - NSF_MEMORY_AT] = value;
    }
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const NsfPlayer *p = BOARD_STATE(const NsfPlayer, c);
    if (address >= IRQ_VECTOR) return p->irq_vector[address - IRQ_VECTOR];
    if (address >= NMI_VECTOR) return (address >= RESET_VECTOR ? DRIVER_AT : DRIVER_NMI) >> 8 * (address & 1);
    if (address >= LAST_PAGE) return bank_bytes(c, window_of(address))[address % NSF_BANK_SIZE];
    if (!is_irq_timer(c, address)) return nsf_chips_peek(c, address, bus);
    return address == IRQ_CONTROL ? board_irq(c) << 7 | p->irq_active : p->irq_reload >> 8 * (address - IRQ_RELOAD_AT);
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    if (address < LAST_PAGE && !is_irq_timer(c, address)) return nsf_chips_read(c, address, bus);
    uint8_t value = peek(c, address, bus);
    if (address == IRQ_CONTROL) board_set_irq(c, false);
    return value;
}

/* Counts down, and starts again from `period` on reaching zero. Tells whether it did. */
static bool timer_expires(uint64_t *left, uint64_t period, uint64_t passed) {
    bool expires = passed >= *left;
    *left = expires ? period - (passed - *left) % period : *left - passed;
    return expires;
}

static bool calls_play(const Console *c) {
    return BOARD_STATE(const NsfPlayer, c)->initialised && !has_feature(c, NSF_NO_PLAY);
}

static void run(Console *c, uint32_t cycles) {
    NsfPlayer *p = BOARD_STATE(NsfPlayer, c);
    if (p->irq_active) {
        uint64_t left = p->irq_count + 1U;
        if (timer_expires(&left, p->irq_reload + 1U, cycles)) board_set_irq(c, true);
        p->irq_count = left - 1;
    }
    if (!calls_play(c) || !timer_expires(&p->play_left, play_period(c), (uint64_t)cycles * MICRO)) return;
    if (has_feature(c, NSF_ENDLESS_INIT)) {
        c->cpu.nmi_latched |= !p->in_nmi;
        p->in_nmi = true;
    } else {
        *player_memory(c, VAR_PLAY_DUE) = true;
    }
}

/* The call of PLAY is predicted as an IRQ is, since it too ends the CPU's wait. */
static uint64_t cycles_to_irq(const Console *c) {
    const NsfPlayer *p = BOARD_STATE(const NsfPlayer, c);
    uint64_t to_play = calls_play(c) ? later(1, (p->play_left + MICRO - 1) / MICRO) : NEVER;
    return earlier(to_play, p->irq_active ? p->irq_count + 1U : NEVER);
}

const Board board_nsf_player = {
    .fields = fields,
    .extra_ram = KIB(2),
    .low_registers = true,
    .power = power,
    .reset = reset,
    .map = map,
    .write = write,
    .peek = peek,
    .read = read,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
    .sound = nsf_chips_run,
};
