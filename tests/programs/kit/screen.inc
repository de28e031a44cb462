; Tiles, nametables and sprites for the programs that turn rendering on. Include it after kit.inc.

; In the first pattern table. The second is blank but for its tile 1, which is a CORNER.
.enum
    BLANK
    SOLID  ; colour 1
    CORNER ; only the top left pixel, in colour 3
    SOLID2 ; colour 2
.endenum

HIDDEN = $F8
oam = $0200

.macro poke address, value
    seek address
    put PPUDATA, value
.endmacro

.macro tile column, row, number
    poke NAMETABLE + (column) / 32 * $400 + (row) * 32 + (column) .mod 32, number
.endmacro

; `top` is the first line that shows it: one more than OAM's byte.
.macro sprite index, left, top, number, attributes
    put oam + (index) * 4, <((top) - 1)
    put oam + (index) * 4 + 1, number
    put oam + (index) * 4 + 2, attributes
    put oam + (index) * 4 + 3, left
.endmacro

; Lists a pixel that the picture must have when the program has finished: the palette index, and emphasis from bit 6.
.macro expect_pixel left, top, value
    .pushseg
    .segment "PIXELS"
    .byte left, top
    .word value
    .popseg
.endmacro

; Renders one frame with these settings, and leaves in A the flags of PPUSTATUS that it set.
.macro render control, mask, scroll_x, scroll_y
    start_frame control, mask, scroll_x, scroll_y
    jsr end_frame
.endmacro

; The first half of `render`. It ends early in vblank.
.macro start_frame control, mask, scroll_x, scroll_y
    jsr await_vblank
    show control, mask, scroll_x, scroll_y
.endmacro

; Sends the sprites and turns rendering and the NMI on, in SHOW_CYCLES or one more.
SHOW_CYCLES = 549
.macro show control, mask, scroll_x, scroll_y
    put OAMADDR, 0
    put OAMDMA, >oam
    put PPUCTRL, (control) | CTRL_NMI
    put PPUSCROLL, <(scroll_x)
    put PPUSCROLL, scroll_y
    put PPUMASK, mask
.endmacro

; Dots from the setting of the vblank flag to the first pixel of the next picture.
FIRST_PIXEL = (VBLANK_LINES + 1) * LINE_DOTS

    jmp screen_start

; Polling PPUSTATUS can miss a vblank, and the NMI cannot.
await_nmi:
    lda nmis
:   cmp nmis
    beq :-
    rts

end_frame:
    jsr await_nmi
    put PPUMASK, 0
    sta PPUCTRL
    lda PPUSTATUS
    and #STATUS_HIT | STATUS_OVERFLOW
    rts

; Writes A to Y pages of the PPU's memory.
fill_pages:
    ldx #0
:   sta PPUDATA
    inx
    bne :-
    dey
    bne :-
    rts

; Fills both nametables, and their attributes, with A.
fill_nametables:
    pha
    seek NAMETABLE
    pla
    ldy #8
    jmp fill_pages

hide_sprites:
    lda #HIDDEN
    ldx #0
:   sta oam, x
    inx
    bne :-
    rts

screen_start:
    seek 0
    ldy #$28
    jsr fill_pages
    .repeat 8, row
        poke SOLID * 16 + row, $FF
        poke SOLID2 * 16 + 8 + row, $FF
    .endrepeat
    .repeat 2, plane
        poke CORNER * 16 + plane * 8, $80
        poke $1010 + plane * 8, $80
    .endrepeat
    jsr hide_sprites
