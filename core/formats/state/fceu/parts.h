/* The parts of the import. Each takes its chunks and lays them over a console that has just been switched on. */
#pragma once

#include "core/formats/state/fceu/chunks.h"
#include "core/machine/console/machine.h"

/* The bits of the chunk IQLB: what is asking for an interrupt. */
enum {
    WANTS_BOARD_IRQ = 0x003,
    WANTS_RESET = 0x020,
    WANTS_NMI = 0x0C0,
    WANTS_DMC_IRQ = 0x100,
    WANTS_FRAME_IRQ = 0x200
};

/* Those emulators count time in 48ths of a CPU cycle. */
enum { TICKS_PER_CYCLE = 48 };

/* apu.c, once the CPU's clock and the banks are set. `unheard` is the cycles that the APU had yet to be told of. */
void fceu_import_apu(Console *c, Chunks *chunks, unsigned interrupts, unsigned unheard);

/* cartridge.c, once the PPU is set. */
void fceu_import_cartridge(Console *c, Chunks *chunks);

/* mappers.c: the mapper's registers. False if famid cannot import that mapper's. */
bool fceu_import_mapper(Console *c, Chunks *chunks);

/* cartridge.c: copies a chunk of memory, if the state has it, into one of the cartridge's RAM chips. */
void fceu_import_chip(Console *c, Chunks *chunks, const char *name, Chip chip);
