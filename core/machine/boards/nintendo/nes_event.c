/* The two competition cartridges. Each has a timer that ends the contest, and four DIP switches that set it: from 5
 * minutes, in steps of 19 seconds. The Nintendo World Championships were played with the value 4. */
#include "core/machine/boards/nintendo/mmc1.h"
#include "core/machine/boards/nintendo/mmc3_wiring.h"

static uint32_t contest_cycles(const Console *c) {
    return (0x10U | (board_dip_switches(c) & 15)) << 25;
}

/* Mapper 105, NES-EVENT. The MMC1's first CHR register is TSPP.: the timer's reset, the second ROM, and a 32 KiB bank
 * of the first ROM. The first 32 KiB are fixed until T has been cleared and set again. */
typedef struct {
    Mmc1 mmc1;
    uint32_t count;
    uint8_t lock;
} Event;

enum { LOCKED, ARMED, UNLOCKED };
enum { SECOND_ROM = 0x08, TIMER_RESET = 0x10 };

static const Field event_fields[] = {
    MMC1_FIELDS(Event), FIELD("count", Event, count, ANY), FIELD("lock", Event, lock, UNLOCKED), {0}};

static void map_event(Console *c) {
    const Event *b = BOARD_STATE(Event, c);
    const Mmc1 *m = &b->mmc1;
    unsigned lines = b->lock == UNLOCKED ? m->chr[0] : 0;
    for (unsigned half = 0; half < 2; half++) {
        unsigned bank = lines & SECOND_ROM ? 8 | mmc1_prg_bank(m, m->prg, half) : (lines & 6) | half;
        map_prg(c, 0x8000 + half * 0x4000, KIB(16), bank);
    }
    map_prg_ram(c, !(m->prg & MMC1_RAM_DISABLE), READ_WRITE);
    map_nametables(c, mmc1_mirroring(m));
}

static void power_event(Console *c) {
    BOARD_STATE(Event, c)->mmc1 = (Mmc1){.control = MMC1_FIRST_CONTROL, .chr = {TIMER_RESET}};
}

static void reset_event(Console *c) {
    BOARD_STATE(Event, c)->lock = LOCKED;
}

static void write_event(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    Event *b = BOARD_STATE(Event, c);
    Mmc1Change change = mmc1_store(c, &b->mmc1, address, value);
    bool held = b->mmc1.chr[0] & TIMER_RESET;
    if (b->lock == (held ? ARMED : LOCKED)) b->lock++;
    if (held) {
        b->count = 0;
        board_set_irq(c, false);
    }
    if (change.bits) map_event(c);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Event *b = BOARD_STATE(const Event, c);
    return b->mmc1.chr[0] & TIMER_RESET || b->count >= contest_cycles(c) ? NEVER : contest_cycles(c) - b->count;
}

static void run_event(Console *c, uint32_t cycles) {
    uint64_t left = cycles_to_irq(c);
    if (left == NEVER) return;
    BOARD_STATE(Event, c)->count += cycles < left ? cycles : left;
    if (cycles >= left) board_set_irq(c, true);
}

const Board board_event = {
    .fields = event_fields,
    .power = power_event,
    .reset = reset_event,
    .map = map_event,
    .write = write_event,
    .run = run_event,
    .cycles_to_irq = cycles_to_irq,
};

/* Mapper 555, the Campus Challenge of 1991: an MMC3, 2 KiB more RAM at $5000, and .... TBMM at $5800 for the timer,
 * the half of the ROMs and the PRG mask. The program polls the timer. The wiki has no description, so this is the
 * board as MAME describes it. */
typedef struct {
    Mmc3 mmc3;
    uint8_t game;
    uint64_t started; /* the cycle */
} Event2;

enum { SECOND_HALF = 0x04, TIMER_RUNS = 0x08, GAME_BITS = 0x06, PIN_BOT = 0x02, TIME_UP = 0x80 };

static const Field event2_fields[] = {
    MMC3_FIELDS, FIELD("game", Event2, game, 15), FIELD("started", Event2, started, ANY), {0}};

static void prg_event2(Console *c) {
    unsigned game = BOARD_STATE(Event2, c)->game;
    mmc3_map_prg_within(c, (game & SECOND_HALF) << 3, (game & 3) << 3 | 7);
}

static void chr_event2(Console *c, unsigned page) {
    unsigned game = BOARD_STATE(Event2, c)->game;
    if ((game & GAME_BITS) == PIN_BOT)
        tqrom_map_chr(c, page);
    else
        mmc3_map_chr_within(c, page, (game & SECOND_HALF) << 5, 0x7F);
}

static void rest_event2(Console *c) {
    map_cpu(c, 0x5000, KIB(2), CHIP_PRG_RAM, 4, READ_WRITE);
    mmc3_map_nametables(c);
}

static bool store_event2(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xFC00) != 0x5800) return false;
    Event2 *b = BOARD_STATE(Event2, c);
    if (value & ~b->game & TIMER_RUNS) b->started = board_cycle(c);
    b->game = value & 15;
    return true;
}

static uint8_t peek_event2(const Console *c, uint16_t address, uint8_t bus) {
    const Event2 *b = BOARD_STATE(const Event2, c);
    if ((address & 0xF800) != 0x5800) return bus;
    return b->game & TIMER_RUNS && board_cycle(c) - b->started >= contest_cycles(c) ? TIME_UP : 0;
}

static void reset_event2(Console *c) {
    BOARD_STATE(Event2, c)->game = 0;
}

MMC3_WIRING(event2, .prg = prg_event2, .chr = chr_event2, .rest = rest_event2, .store = store_event2);
const Board board_event2 = {MMC3_WIRED(event2), .fields = event2_fields, .reset = reset_event2, .peek = peek_event2};
