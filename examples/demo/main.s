; Night Owl, famid's demo game. docs/demo.md has its rules and its addresses.

.include "hardware.inc"
.include "memory.inc"

.segment "HEADER"
    .byte "NES", $1A, 1, 1, $01 ; NROM-128 with vertical mirroring

.segment "VECTORS"
    .word on_vblank, on_reset, on_irq

.include "pictures.inc"
.include "art/letters.inc"
.include "art/sky.inc"
.include "art/land.inc"
.include "art/actors.inc"

.include "scenery.inc"
.include "music.inc"
.include "text.inc"
.include "objects.inc"
.include "game.inc"
.include "sprites.inc"

.code

on_vblank:
    inc vblanks
on_irq:
    rti

.proc on_reset
    sei
    ldx #$FF
    txs
    put APUFRAME, FRAME_NO_IRQ
    lda #0
    sta PPUCTRL
    sta PPUMASK
    tax
@clear:
    .repeat 8, page
        sta page * $100, x
    .endrepeat
    inx
    bne @clear
    put lives, START_LIVES

    ; The PPU ignores writes until its second vblank.
    bit PPUSTATUS
:   bit PPUSTATUS
    bpl :-
:   bit PPUSTATUS
    bpl :-

    jsr draw_scenery
    jsr detect_region
    jsr start_sound
    jsr start_title
    jsr draw_sprites
    jsr compose_text

@frame:
    jsr await_vblank
    put OAMADDR, 0
    put OAMDMA, >oam
    jsr send_text
    jsr send_colours
    jsr show_sky

    jsr read_pad
    jsr play_frame
    jsr play_sound
    jsr draw_sprites
    jsr compose_text
    jsr scroll_bands
    jmp @frame
.endproc

.proc await_vblank
    lda vblanks
:   cmp vblanks
    beq :-
    rts
.endproc

; Counts a frame's cycles in units of 2,816: 10 on NTSC, 11 on PAL, and 12 on Dendy, whose lines are as long as NTSC's.
.proc detect_region
    bit PPUSTATUS
    put PPUCTRL, CTRL_NMI
    jsr await_vblank
    lda vblanks
    ldx #0
    ldy #0
@count:
    inx
    bne :+
    iny
:   cmp vblanks
    beq @count
    .assert >@count = >*, error, "A branch across a page would spoil the count"
    cpy #11
    bne :+
    inc short_lines
:   rts
.endproc

.proc read_pad
    lda pad
    eor #$FF
    sta pressed
    put PAD1, 1
    put PAD1, 0
    ldx #8
:   lda PAD1
    lsr
    ror pad
    dex
    bne :-
    lda pad
    and pressed
    sta pressed
    rts
.endproc
