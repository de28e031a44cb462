#include <stdlib.h>
#include <string.h>

#include "core/machine/boards/catalogue.h"
#include "core/machine/boards/nintendo/fds.h"
#include "core/machine/cart/image.h"
#include "core/machine/cart/slot.h"

/* An Op is four times the size of its byte. Only multicarts are larger than this, and the rest is decoded as it runs.
 */
#define MAX_DECODED KIB(4096)

enum { VS_FIRST_DUAL = 5, VS_LAST_DUAL = 6 };

bool cartridge_supported(const RomHeader *header, Error *error) {
    if (header->system == SYSTEM_VS && header->vs_hardware >= VS_FIRST_DUAL && header->vs_hardware <= VS_LAST_DUAL)
        return FAIL(error, ERROR_REFUSED, "unsupported_console",
                    "This is a Vs. DualSystem game. It needs two linked consoles, and famid runs one.");
    if (header->system == SYSTEM_EXTENDED && header->extended_console >= SYSTEM_EXTENDED)
        return FAIL(error, ERROR_REFUSED, "unsupported_console",
                    "Header byte 13 names extended console type %u, whose hardware famid does not emulate.",
                    header->extended_console);
    if (!board_find(header)) {
        const char *reason = catalogue_refusal(header);
        return FAIL(error, ERROR_REFUSED, "unsupported_mapper", "Mapper %u, submapper %u does not run. %s",
                    header->mapper, header->submapper, reason ? reason : "It is not in famid's list of mappers.");
    }
    return header->prg_rom || header->disk_sides ||
           FAIL(error, ERROR_REFUSED, "no_program", "The file has no PRG ROM to run.");
}

static Bytes whole_pages(Span chip, size_t page) {
    Bytes bytes = {0};
    bytes_append(&bytes, chip.data, chip.size);
    for (size_t i = 0; bytes.size % page && !bytes.failed; i++) bytes_append(&bytes, &chip.data[i % chip.size], 1);
    return bytes;
}

Cartridge *cartridge_new(const CartridgeParts *parts, Error *error) {
    if (!cartridge_supported(&parts->header, error)) return NULL;
    Cartridge *cartridge = calloc(1, sizeof *cartridge);
    if (!cartridge) return error_no_memory(error), NULL;
    cartridge->header = parts->header;
    cartridge->board = board_find(&parts->header);
    cartridge->prg = whole_pages(parts->prg, CODE_PAGE);
    cartridge->chr = whole_pages(parts->chr, CPU_PAGE);
    cartridge->op_count = cartridge->prg.size < MAX_DECODED ? cartridge->prg.size : MAX_DECODED;
    if (parts->header.disk_sides)
        cartridge->op_count = FDS_BIOS_SIZE; /* the rest is the disks, which are never mapped */
    cartridge->ops = malloc(cartridge->op_count * sizeof(Op));
    if (cartridge->prg.failed || cartridge->chr.failed || !cartridge->ops) {
        cartridge_free(cartridge);
        return error_no_memory(error), NULL;
    }
    decode_opcodes(cartridge->live_ops);
    for (size_t at = 0; at < cartridge->op_count; at += CODE_PAGE)
        decode_page(cartridge->ops + at, cartridge->prg.data + at, cartridge->board->snoops_vector);
    if (parts->trainer.size) memcpy(cartridge->trainer, parts->trainer.data, parts->trainer.size);
    memcpy(cartridge->id, parts->id, sizeof cartridge->id);
    return cartridge;
}

void cartridge_free(Cartridge *cartridge) {
    if (!cartridge) return;
    bytes_free(&cartridge->prg);
    bytes_free(&cartridge->chr);
    free(cartridge->ops);
    free(cartridge);
}

const RomHeader *cartridge_header(const Cartridge *cartridge) {
    return &cartridge->header;
}

bool cartridge_check_inputs(const Cartridge *cartridge, const Input *inputs, size_t count, Error *error) {
    int sides = cartridge->header.disk_sides;
    for (size_t i = 0; i < count; i++) {
        if (!(inputs[i] & INPUT_DISK)) continue;
        if (!sides)
            return FAIL(error, ERROR_INVALID, "invalid_value", "An input has disk, but this game is not on disks.");
        if (input_disk_side(inputs[i]) >= sides)
            return FAIL(error, ERROR_INVALID, "invalid_value",
                        "An input has a disk side that this game lacks: it has %d.", sides);
    }
    return true;
}

size_t cartridge_footprint(const Cartridge *cartridge) {
    return sizeof *cartridge + cartridge->prg.capacity + cartridge->chr.capacity + cartridge->op_count * sizeof(Op);
}
