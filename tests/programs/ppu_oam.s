; Sprite memory through OAMADDR and OAMDATA (NESdev wiki: "PPU registers", "PPU sprite evaluation").
.include "kit.inc"
.include "screen.inc"

    check "a write moves OAMADDR on and a read does not"
    ldx #0
    stx OAMADDR
:   stx OAMDATA
    inx
    bne :-
    expect_at OAMDATA, 0
    expect_at OAMDATA, 0
    put OAMDATA, 0
    expect_at OAMDATA, 1

    check "a sprite's attribute byte lacks bits 2 to 4"
    lda #$FF
    ldx #0
:   sta OAMDATA
    inx
    bne :-
    .repeat 4, i
        expect_at OAMDATA, $FF - (i = 1) * $1C
        put OAMDATA, $FF
    .endrepeat

    check "rendering takes OAMADDR back to 0"
    sprite 0, 0, $E1, BLANK, 0
    start_frame 0, MASK_ALL, 0, 0
    put OAMDATA, $E0
    jsr end_frame
    expect_at OAMDATA, $E0

    check "OAMDATA reads $FF while a line's first 64 dots clear the list of sprites"
    after_vblank 20
    show 0, MASK_ALL, 0, 0
    delay (FIRST_PIXEL + 50 * LINE_DOTS + 32) IN_CYCLES - 20 - SHOW_CYCLES
    expect_at OAMDATA, $FF
    jsr end_frame

    check "after them it reads the heights that are being looked through"
    jsr hide_sprites
    after_vblank 20
    show 0, MASK_ALL, 0, 0
    delay (FIRST_PIXEL + 50 * LINE_DOTS + 128) IN_CYCLES - 20 - SHOW_CYCLES
    expect_at OAMDATA, HIDDEN

    check "a write while rendering changes no byte"
    put OAMDATA, 0
    jsr end_frame
    ldx #0
:   stx detail
    lda OAMDATA
    sta OAMDATA
    and #$E3
    expect HIDDEN & $E3
    inx
    bne :-
    jmp finish
