/* The player's 6502 program. It sets the APU up as the NSF specification says, calls INIT, and then calls PLAY
 * whenever the board says that it is due. Under NSF2's "non-returning INIT" the board's NMI does that instead. */
#include "core/machine/boards/nsf/internal.h"

#define AT(address) (address) & 0xFF, (address) >> 8

enum { CALL_INIT = 0x583B, CALL_PLAY = 0x5844 };

// clang-format off
const uint8_t NSF_DRIVER[DRIVER_SIZE] = {
    0xD8,                           /*        cld */
    0xA2, 0xFF,                     /*        ldx #$FF */
    0x9A,                           /*        txs */
    0x8D, AT(SIGNAL_BOOTED),        /*        sta */
    0xA9, 0x00,                     /*        lda #0 */
    0xA2, 0x13,                     /*        ldx #$13 */
    0x9D, AT(0x4000),               /* clear: sta $4000,x */
    0xCA,                           /*        dex */
    0x10, 0xFA,                     /*        bpl clear */
    0xA9, 0x0F,                     /*        lda #$0F */
    0x8D, AT(0x4015),               /*        sta $4015 */
    0xA9, 0x40,                     /*        lda #$40 */
    0x8D, AT(0x4017),               /*        sta $4017 */
    0xAC, AT(VAR_FIRST_Y),          /*        ldy */
    0x20, AT(CALL_INIT),            /*        jsr */
    0x8D, AT(SIGNAL_INITIALISED),   /*        sta */
    0xAC, AT(VAR_FIRST_Y),          /*        ldy */
    0xF0, 0x04,                     /*        beq wait */
    0xC8,                           /*        iny */
    0x20, AT(CALL_INIT),            /*        jsr */
    0xAD, AT(VAR_PLAY_DUE),         /* wait:  lda */
    0xF0, 0xFB,                     /*        beq wait */
    0x8D, AT(SIGNAL_READY),         /*        sta */
    0x20, AT(CALL_PLAY),            /*        jsr */
    0xB8,                           /*        clv */
    0x50, 0xF2,                     /*        bvc wait */

    [CALL_INIT - DRIVER_AT] =
    0xAD, AT(VAR_TRACK),            /*        lda */
    0xAE, AT(VAR_REGION),           /*        ldx */
    0x6C, AT(VAR_INIT),             /*        jmp () */

    [CALL_PLAY - DRIVER_AT] =
    0x6C, AT(VAR_PLAY),             /*        jmp () */

    [DRIVER_NMI - DRIVER_AT] =
    0x48,                           /*        pha */
    0x8A,                           /*        txa */
    0x48,                           /*        pha */
    0x98,                           /*        tya */
    0x48,                           /*        pha */
    0x20, AT(CALL_PLAY),            /*        jsr */
    0x68,                           /*        pla */
    0xA8,                           /*        tay */
    0x68,                           /*        pla */
    0xAA,                           /*        tax */
    0x68,                           /*        pla */
    0x8D, AT(SIGNAL_READY),         /*        sta */
    0x40,                           /*        rti */
};
// clang-format on
