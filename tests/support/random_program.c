#include "tests/support/random_program.h"

#include <string.h>

#include "core/machine/cpu/opcodes.h"

enum { PAGE = 4096, ORIGIN = 0xF000, RAM_ORIGIN = 0x7000, CODE_END = 0xD00, PRG_SIZE = 128 << 10, CHR_SIZE = 32 << 10 };
enum { NMI_COUNT = 0x00, STIRRED = 0x01, POINTER = 0x02, COUNTER = 0x04, FREE_ZERO_PAGE = 0x10, SPRITE_PAGE = 0x02 };

typedef struct {
    uint64_t seed;
    uint8_t page[PAGE];
    unsigned origin, at, subroutine, idler, pad_reader;
    uint8_t ctrl; /* the $2000 that this program mostly keeps to */
    unsigned mapper;
    bool has_nmi;
} Writer;

uint32_t random_below(uint64_t *state, uint32_t limit) {
    *state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (*state >> 32) * limit >> 32;
}

static unsigned pick(Writer *w, unsigned limit) {
    return random_below(&w->seed, limit);
}

static unsigned here(const Writer *w) {
    return w->origin + w->at;
}

/* A branch's operand is its target. */
static void emit(Writer *w, Operation operation, Mode mode, unsigned operand) {
    unsigned code = 0;
    while (OPCODES[code].operation != operation || OPCODES[code].mode != mode) code++;
    if (mode == REL) operand -= here(w) + 2;
    write_le(w->page + w->at, code | (uint64_t)operand << 8, mode_length(mode));
    w->at += mode_length(mode);
}

static void poke(Writer *w, unsigned address, unsigned value) {
    emit(w, LDA, IMM, value);
    emit(w, STA, ABS, address);
}

static void stir(Writer *w) {
    emit(w, ADC, ZPG, STIRRED);
    emit(w, STA, ZPG, STIRRED);
}

static void delay(Writer *w) {
    bool nested = pick(w, 3) == 0;
    if (nested) emit(w, LDY, IMM, 1 + pick(w, 12));
    unsigned outer = here(w), by_y = !nested && pick(w, 2);
    emit(w, by_y ? LDY : LDX, IMM, pick(w, 256));
    unsigned inner = here(w);
    if (pick(w, 4) == 0) emit(w, NOP, IMP, 0);
    emit(w, by_y ? (pick(w, 2) ? DEY : INY) : (pick(w, 2) ? DEX : INX), IMP, 0);
    emit(w, pick(w, 4) ? BNE : BPL, REL, inner);
    if (nested) emit(w, DEY, IMP, 0), emit(w, BNE, REL, outer);
}

/* Any opcode that stays in line, aimed where it cannot wreck the program's own variables or stack. */
static void any_instruction(Writer *w) {
    static const uint16_t READABLE[] = {0x0200, 0x1F80, 0x2000, 0x3F80, 0x4000, 0x5000, 0x6000, 0x7F80, 0x8000, 0xFF80};
    Opcode opcode = OPCODES[pick(w, 256)];
    Operation op = opcode.operation;
    if (op >= BPL || op == TXS || op == LAE || (op >= SHA && op <= SHY)) return;
    bool writes = op >= STA && op < TAX && opcode.mode != IMP;
    unsigned base = writes ? (pick(w, 4) ? 0x300 + pick(w, 0x300) : 0x6000) : READABLE[pick(w, COUNT_OF(READABLE))];
    unsigned operand = base + pick(w, pick(w, 2) ? 0x20 : 0x100);
    if (opcode.mode == IZX || opcode.mode == IZY) {
        poke(w, POINTER, operand & 0xFF);
        poke(w, POINTER + 1, operand >> 8);
        operand = opcode.mode == IZX ? pick(w, 256) : POINTER;
        if (opcode.mode == IZX) emit(w, LDX, IMM, (POINTER - operand) & 0xFF);
        emit(w, LDA, ZPG, STIRRED);
    } else if (opcode.mode < IZX) {
        operand = opcode.mode == IMM ? pick(w, 256) : FREE_ZERO_PAGE + pick(w, 0x70);
        if (writes && opcode.mode != ZPG) emit(w, opcode.mode == ZPX ? LDX : LDY, IMM, pick(w, 0x80));
    }
    emit(w, op, opcode.mode, operand);
}

static void compute(Writer *w) {
    if (w->origin == RAM_ORIGIN && pick(w, 2)) emit(w, INC, ABS, here(w) + 4), emit(w, EOR, IMM, 0);
    for (unsigned n = 1 + pick(w, 8); n; n--) any_instruction(w);
    emit(w, BPL + pick(w, 8), REL, here(w) + 4);
    emit(w, INC, ZPG, STIRRED);
    emit(w, PHP, IMP, 0);
    emit(w, pick(w, 2) ? PLA : PLP, IMP, 0);
    stir(w);
}

static void touch_ppu(Writer *w) {
    static const uint8_t MASKS[] = {0x1E, 0x1E, 0x1E, 0x18, 0x1A, 0x1C, 0x08, 0x10};
    switch (pick(w, 10)) {
    case 0: poke(w, 0x2000, (pick(w, 3) ? w->ctrl ^ pick(w, 8) : pick(w, 128)) | w->has_nmi << 7); break;
    case 1: poke(w, 0x2001, MASKS[pick(w, COUNT_OF(MASKS))] | (pick(w, 4) ? 0 : pick(w, 256) & 0xE1)); break;
    case 2:
        poke(w, 0x2001, 0);
        if (pick(w, 2)) delay(w);
        if (pick(w, 2)) poke(w, 0x2006, pick(w, 2) ? 0x3F : pick(w, 64)), poke(w, 0x2006, pick(w, 256));
        for (unsigned n = pick(w, 4); n; n--) poke(w, 0x2007, pick(w, 256));
        poke(w, 0x2001, 0x1E);
        break;
    case 3: poke(w, 0x2006, pick(w, 64)), poke(w, 0x2006, pick(w, 256)); break;
    case 4: poke(w, 0x2000 + 3 + pick(w, 5), pick(w, 256)); break;
    case 5: emit(w, LDA, ABS, 0x2000 + pick(w, 8)), stir(w); break;
    case 6: emit(w, LDA, ABS, 0x2002), stir(w); break;
    case 7: emit(w, LDX, IMM, 0), emit(w, pick(w, 2) ? STA : INC, ABX, 0x2005 + pick(w, 3)); break;
    default: poke(w, 0x2005, pick(w, 256)), poke(w, 0x2005, pick(w, 256));
    }
}

/* Closes a loop that Y counts, whose passes mostly take about a line. */
static void end_raster_loop(Writer *w, unsigned head) {
    emit(w, LDX, IMM, 1 + pick(w, pick(w, 4) ? 24 : 250));
    emit(w, DEX, IMP, 0);
    emit(w, BNE, REL, here(w) - 1);
    emit(w, DEY, IMP, 0);
    emit(w, BNE, REL, head);
}

/* A raster effect: a write or two on each of many lines. */
static void bend(Writer *w) {
    static const uint16_t TARGETS[] = {0x2005, 0x2005, 0x2005, 0x2006, 0x2000, 0x2001, 0x2007};
    unsigned target = w->mapper == 5 && pick(w, 2) ? 0x5C00 + pick(w, 0x300) : TARGETS[pick(w, COUNT_OF(TARGETS))];
    if (target == 0x2007) {
        poke(w, 0x2001, 0);
        poke(w, 0x2006, 0x3F);
        poke(w, 0x2006, pick(w, 256));
    }
    emit(w, LDY, IMM, 1 + pick(w, 120));
    unsigned line = here(w);
    emit(w, TYA, IMP, 0);
    stir(w);
    if (target == 0x2000 || target == 0x2001) {
        emit(w, AND, IMM, target == 0x2000 ? 0x03 : 0xE1);
        emit(w, ORA, IMM, target == 0x2000 ? w->ctrl | w->has_nmi << 7 : 0x1E);
    }
    emit(w, TAX, IMP, 0);
    for (unsigned n = 1 + pick(w, 2); n; n--) emit(w, STA, target > 0x4000 ? ABX : ABS, target);
    end_raster_loop(w, line);
    if (target == 0x2007) poke(w, 0x2001, 0x1E);
}

/* Another: each line switches rendering off for a moment, perhaps to change a colour, or loads the whole scroll. */
static void break_lines(Writer *w) {
    unsigned kind = pick(w, 4);
    emit(w, LDY, IMM, 1 + pick(w, 240));
    unsigned line = here(w);
    if (kind) poke(w, 0x2001, pick(w, 256) & 0xE7);
    if (kind == 1) poke(w, 0x2006, 0x3F), emit(w, STY, ABS, 0x2006), emit(w, STY, ABS, 0x2007);
    if (kind) poke(w, 0x2001, pick(w, 4) ? 0x1E : pick(w, 256) | 0x08);
    if (kind < 3) {
        emit(w, STY, ABS, 0x2006);
        emit(w, STY, ABS, 0x2005);
        emit(w, TYA, IMP, 0);
        emit(w, AND, IMM, pick(w, 2) ? 0xF8 : 0xFF);
        emit(w, STA, ABS, 0x2005);
        emit(w, STY, ABS, 0x2006);
    }
    if (pick(w, 2)) poke(w, 0x2000, (w->ctrl ^ pick(w, 4)) | w->has_nmi << 7);
    if (pick(w, 2)) emit(w, LDA, ABS, 0x2002), stir(w);
    end_raster_loop(w, line);
}

static void move_sprites(Writer *w) {
    unsigned crowd = pick(w, 240);
    for (unsigned n = pick(w, 3) ? pick(w, 3) : 9; n; n--) poke(w, 0x200 + 4 * pick(w, 64), crowd + pick(w, 4));
    emit(w, pick(w, 2) ? INC : DEC, ABS, 0x200 + pick(w, 4));
    if (pick(w, 8)) poke(w, 0x2003, 0);
    poke(w, 0x4014, pick(w, 16) ? SPRITE_PAGE : pick(w, 256));
}

static void touch_apu(Writer *w) {
    switch (pick(w, 7)) {
    case 0: poke(w, 0x4010, pick(w, 256)), poke(w, 0x4013, pick(w, 3)), poke(w, 0x4015, 0x1F); break;
    case 1: poke(w, 0x4015, pick(w, 32)); break;
    case 2: poke(w, 0x4017, pick(w, 4) << 6); break;
    case 3: emit(w, LDA, ABS, 0x4015 + pick(w, 3)), stir(w); break;
    case 4: poke(w, 0x4016, 1), poke(w, 0x4016, pick(w, 4) << 1), emit(w, LDA, ABS, 0x4016), stir(w); break;
    case 5: emit(w, LDY, IMM, pick(w, 0x14)), emit(w, STA, ABY, 0x4000); break;
    default: poke(w, 0x4000 + pick(w, 0x14), pick(w, 256));
    }
}

/* Any register but those that could take the program's ROM away. */
static void touch_mmc5(Writer *w) {
    switch (pick(w, 9)) {
    case 0: poke(w, 0x5203, pick(w, 2) ? pick(w, 8) : pick(w, 256)), poke(w, 0x5204, 0x80), emit(w, CLI, IMP, 0); break;
    case 1: emit(w, LDA, ABS, pick(w, 2) ? 0x5204 + pick(w, 6) : 0x5C00 + pick(w, 0x400)), stir(w); break;
    case 2: poke(w, 0x5101 + pick(w, 7), pick(w, 256)); break;
    case 3: poke(w, 0x5120 + pick(w, 17), pick(w, 256)); break;
    case 6: emit(w, LDX, ZPG, STIRRED), emit(w, LDA, pick(w, 2) ? ABS : ABX, 0xFFF8 + pick(w, 4)); break;
    case 4: poke(w, 0x5114 + pick(w, 4), pick(w, 256)); break;
    case 5: poke(w, 0x5200 + pick(w, 11), pick(w, pick(w, 2) ? 128 : 256)); break;
    default: emit(w, LDX, ZPG, STIRRED), emit(w, STA, ABX, 0x5C00 + pick(w, 0x300));
    }
}

static void touch_board(Writer *w) {
    unsigned address = pick(w, 8) ? 0x8000 + pick(w, 0x8000) : 0x4100 + pick(w, 0x2F00);
    if (w->mapper == 5) {
        touch_mmc5(w);
    } else if (w->mapper == 4 && pick(w, 2)) {
        poke(w, 0xC000, pick(w, 2) ? pick(w, 8) : pick(w, 240));
        poke(w, 0xC001, 0);
        poke(w, 0xE001, 0);
        emit(w, CLI, IMP, 0);
    } else {
        for (unsigned n = pick(w, 2) ? 1 : 5; n; n--) poke(w, address, pick(w, 256));
    }
}

/* Each of these ends with vblank at the latest. */
static void wait(Writer *w) {
    unsigned kind = pick(w, 7);
    if (w->has_nmi) emit(w, LDA, ZPG, NMI_COUNT);
    unsigned head = here(w);
    if (w->has_nmi && kind < 4) {
        if (kind == 1) emit(w, pick(w, 2) ? INC : DEC, pick(w, 2) ? ZPG : ABS, COUNTER);
        if (kind == 0 && pick(w, 2)) emit(w, JSR, ABS, w->idler);
        if (kind == 1 && pick(w, 4) == 0) emit(w, pick(w, 2) ? LDX : BIT, ZPG, COUNTER + pick(w, 2));
        if (kind == 2) emit(w, INX, IMP, 0), emit(w, BNE, REL, here(w) + 3), emit(w, INY, IMP, 0);
        if (kind == 3) emit(w, BIT, ABS, 0x2002), emit(w, BVS, REL, here(w) + 6);
        emit(w, CMP, ZPG, NMI_COUNT);
    } else if (kind == 6) {
        /* This one only looks like a wait. */
        emit(w, INC, ZPG, COUNTER), emit(w, LDA, pick(w, 2) ? ZPG : ABS, COUNTER), emit(w, AND, IMM, 0x80);
    } else {
        emit(w, LDA, ABS, 0x2002);
        emit(w, AND, IMM, 0x80 | pick(w, 4) << 5);
    }
    emit(w, BEQ, REL, head);
    emit(w, TXA, IMP, 0);
    stir(w);
}

/* Waits for NMI while it reads a controller or scans a table, perhaps with a sample playing. */
static void wait_busily(Writer *w) {
    if (!w->has_nmi) return;
    if (pick(w, 2)) {
        poke(w, 0x4010, 0x0C + pick(w, 4) + (pick(w, 4) << 6));
        poke(w, 0x4013, pick(w, 8));
        poke(w, 0x4015, 0x1F);
    }
    emit(w, LDA, ZPG, NMI_COUNT);
    emit(w, STA, ZPG, POINTER);
    unsigned head = here(w), kind = pick(w, 3);
    if (kind == 0) emit(w, JSR, ABS, w->pad_reader);
    if (kind == 1) {
        emit(w, LDX, IMM, 1 + pick(w, 12));
        emit(w, LDA, ABX, 0x300 + pick(w, 0x100));
        emit(w, DEX, IMP, 0);
        emit(w, BNE, REL, head + 2);
    }
    emit(w, LDA, ZPG, POINTER);
    emit(w, CMP, ZPG, NMI_COUNT);
    emit(w, BEQ, REL, head);
    emit(w, LDA, ZPG, COUNTER);
    stir(w);
}

/* The strobe is an ordinary one, or the pulse of one cycle that INC makes. */
static void write_pad_reader(Writer *w) {
    w->pad_reader = here(w);
    unsigned strobe = pick(w, 6);
    if (strobe == 0) emit(w, INC, ABS, 0x4016);
    if (strobe > 1) poke(w, 0x4016, 1);
    if (strobe) poke(w, 0x4016, 0);
    emit(w, LDX, IMM, pick(w, 2) ? 8 : 1 + pick(w, 12));
    unsigned bit = here(w);
    emit(w, LDA, ABS, 0x4016 + pick(w, 2));
    emit(w, LSR, IMP, 0);
    emit(w, ROL, ZPG, COUNTER);
    emit(w, DEX, IMP, 0);
    emit(w, BNE, REL, bit);
    emit(w, RTS, IMP, 0);
}

static void call(Writer *w) {
    if (pick(w, 4)) {
        emit(w, JSR, ABS, w->subroutine);
    } else {
        emit(w, BRK, IMP, 0), emit(w, NOP, IMP, 0);
    }
}

static void write_handlers(Writer *w) {
    write_pad_reader(w);
    w->subroutine = here(w);
    compute(w);
    w->idler = here(w);
    emit(w, RTS, IMP, 0);
    for (unsigned vector = 0xFFA; vector < PAGE; vector += 4) {
        write_le(w->page + vector, here(w), 2);
        emit(w, PHA, IMP, 0), emit(w, TXA, IMP, 0), emit(w, PHA, IMP, 0), emit(w, TYA, IMP, 0), emit(w, PHA, IMP, 0);
        if (vector == 0xFFA) {
            emit(w, INC, ZPG, NMI_COUNT);
            if (pick(w, 4)) move_sprites(w);
        } else {
            emit(w, LDA, ABS, 0x4015), stir(w), poke(w, 0x4015, 0x0F);
            if (w->mapper == 4) poke(w, 0xE000, 0), poke(w, 0xE001, 0);
            if (w->mapper == 5) emit(w, LDA, ABS, 0x5204), stir(w);
        }
        for (unsigned n = pick(w, 3); n; n--) touch_ppu(w);
        emit(w, PLA, IMP, 0), emit(w, TAY, IMP, 0), emit(w, PLA, IMP, 0), emit(w, TAX, IMP, 0);
        /* An IRQ mostly returns with I set, since a board's may be one that the program cannot acknowledge. */
        emit(w, PLA, IMP, 0);
        if (vector != 0xFFA && pick(w, 12)) emit(w, PLA, IMP, 0), emit(w, ORA, IMM, 4), emit(w, PHA, IMP, 0);
        emit(w, RTI, IMP, 0);
    }
}

static void copy_to_ram(Writer *w) {
    unsigned head = here(w);
    for (unsigned at = 0; at < PAGE; at += 0x100) emit(w, LDA, ABX, ORIGIN + at), emit(w, STA, ABX, RAM_ORIGIN + at);
    emit(w, INX, IMP, 0), emit(w, BNE, REL, head), emit(w, JMP, ABS, here(w) + 3);
}

/* ExRAM, a nametable of each kind and every CHR bank. */
static void fill_mmc5(Writer *w) {
    poke(w, 0x5104, 2);
    unsigned head = here(w);
    for (unsigned at = 0; at < 0x400; at += 0x100) emit(w, EOR, ABX, ORIGIN + at), emit(w, STA, ABX, 0x5C00 + at);
    emit(w, INX, IMP, 0), emit(w, BNE, REL, head);
    for (unsigned address = 0x5120; address <= 0x512B; address++) poke(w, address, pick(w, 256));
    for (unsigned address = 0x5101; address <= 0x5107; address++) poke(w, address, pick(w, 256));
}

/* Fills CHR RAM, the nametables, the palette and the sprites from the random bytes at the end of the page. */
static void write_start(Writer *w) {
    write_le(w->page + 0xFFC, ORIGIN + w->at, 2);
    if (w->origin == RAM_ORIGIN) copy_to_ram(w);
    if (w->mapper == 5) poke(w, 0x5105, 0x44);
    poke(w, 0x2006, 0), poke(w, 0x2006, 0);
    emit(w, LDY, IMM, 0x40);
    unsigned outer = here(w);
    emit(w, TYA, IMP, 0), emit(w, AND, ABX, ORIGIN + 0xE00), emit(w, EOR, ABX, ORIGIN + CODE_END);
    emit(w, STA, ABS, 0x2007), emit(w, STA, ABX, SPRITE_PAGE << 8);
    emit(w, INX, IMP, 0), emit(w, BNE, REL, outer), emit(w, DEY, IMP, 0), emit(w, BNE, REL, outer);
    if (w->mapper == 5) fill_mmc5(w);
    poke(w, 0x4014, SPRITE_PAGE);
    poke(w, 0x2000, w->ctrl | w->has_nmi << 7);
    poke(w, 0x2001, 0x1E);
}

static void write_code(Writer *w) {
    static void (*const PARTS[])(Writer *) = {delay,       wait, compute, touch_ppu,   move_sprites, touch_apu,
                                              touch_board, call, bend,    break_lines, wait_busily};
    /* Each program has its own temper: some leave the PPU alone for whole frames, and some never do. */
    unsigned weights[COUNT_OF(PARTS)], total = 0;
    for (size_t i = 0; i < COUNT_OF(PARTS); i++) total += weights[i] = 1 << pick(w, 6);
    write_handlers(w);
    write_start(w);
    unsigned top = here(w);
    for (unsigned end = w->at + 100 + pick(w, CODE_END - 300 - w->at); w->at < end;) {
        size_t part = 0;
        for (unsigned n = pick(w, total); n >= weights[part]; part++) n -= weights[part];
        PARTS[part](w);
    }
    /* Some programs live in their NMI handler from here on. */
    if (w->has_nmi && pick(w, 8) == 0) {
        top = here(w);
        if (pick(w, 2)) emit(w, INC, ZPG, COUNTER);
    }
    emit(w, JMP, ABS, top);
}

Bytes random_program(uint64_t seed, RandomBoard board) {
    Writer w = {.seed = seed * 0x9E3779B97F4A7C15ULL + board.mapper, .mapper = board.mapper};
    w.origin = board.in_ram ? RAM_ORIGIN : ORIGIN;
    w.ctrl = pick(&w, 128) & 0x3B;
    w.has_nmi = pick(&w, 4);
    for (unsigned at = 0; at < PAGE; at++) w.page[at] = pick(&w, 256);
    write_code(&w);

    uint8_t header[16] = {'N', 'E', 'S', 0x1A, PRG_SIZE >> 14, board.chr_ram ? 0 : CHR_SIZE >> 13};
    header[6] = board.mapper << 4 | pick(&w, 2);
    header[7] = (board.mapper & 0xF0) | 0x08;
    header[8] = board.submapper << 4 | board.mapper >> 8;
    header[10] = 7; /* 8 KiB */
    header[11] = board.chr_ram ? 7 : 0;
    Bytes file = {0};
    bytes_append(&file, header, sizeof header);
    for (unsigned page = 0; page < PRG_SIZE / PAGE; page++) {
        w.page[0xF00 + page] ^= 0xFF; /* so that a read tells the banks apart */
        bytes_append(&file, w.page, PAGE);
    }
    for (unsigned at = 0; !board.chr_ram && at < CHR_SIZE; at++) {
        unsigned bits = pick(&w, 65536);
        bytes_append_le(&file, bits & bits >> 8, 1);
    }
    return file;
}
