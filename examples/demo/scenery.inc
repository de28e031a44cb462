; The background: a sky that stands still under the status bar, and four bands of land that scroll at their own
; speeds. The sky of the left nametable is the game's, and that of the right one is the title's.

BANDS = 4
FIRST_BAND_LINE = 128

.zeropage
band_fraction: .res BANDS
band_x:        .res BANDS
band_table:    .res BANDS

; `count` copies of a picture, `step` tiles apart. Columns from 32 lie in the right nametable.
.macro place art, column, row, count, step
    .byte row, column
    .word art
    .ifblank count
        .byte 1, 0
    .else
        .byte count, step
    .endif
.endmacro

.rodata
scene:
    place dusk, 0, 10, 64, 1
    place haze, 0, 16, 64, 1
    place peak, 0, 16, 2, 22
    place peak, 38, 16, 2, 10
    place hill, 10, 18, 2, 6
    place hill, 32, 18, 2, 26
    place forest, 0, 22, 8, 8
    place shore, 0, 26, 8, 8
    place water, 0, 28, 8, 8
    place speck, 1, 4, 7, 10
    place specks, 7, 5, 4, 15
    place speck, 4, 7, 5, 13
    place specks, 2, 9, 3, 29
    place speck, 12, 9, 2, 9
    place twinkle, 14, 4, 2, 20
    place twinkle, 2, 6, 2, 59
    place twinkle, 29, 8
    place cloud, 3, 8
    place cloud, 25, 9
    place moon, 24, 4
    place logo_night, 39, 4
    place logo_owl, 51, 4
    .byte $FF

; One byte for each row of attributes: the palette of its upper half, and of its lower half.
.define HALVES(upper, lower) upper * $05 | lower * $50
attributes:
    .byte HALVES 0, 0
    .byte HALVES 0, 0
    .byte HALVES 0, 1
    .byte HALVES 1, 1
    .byte HALVES 2, 2
    .byte HALVES 2, 3
    .byte HALVES 3, 1
    .byte HALVES 1, 1

colours:
    .byte $0F, $13, $27, $30 ; text and sky
    .byte $0F, $02, $03, $21 ; dusk and water
    .byte $0F, $03, $12, $22 ; mountains
    .byte $0F, $03, $0C, $1C ; forest
    .byte $0F, $07, $28, $30 ; owl
    .byte $0F, $17, $28, $38 ; stars
    .byte $0F, $05, $15, $30 ; bats
    .byte $0F, $0A, $1A, $30 ; swift bats

; The water's glint.
shimmer:
    .byte $21, $31, $21, $11

.code

.proc draw_scenery
    seek NAMETABLE
    lda #0
    tax
    ldy #8
:   sta PPUDATA
    inx
    bne :-
    dey
    bne :-

    lda #>(NAMETABLE + $3C0)
    jsr draw_attributes
    lda #>(NAMETABLE + $7C0)
    jsr draw_attributes

    ldx #0
@entry:
    lda scene + 1, x
    sta scratch
    lda scene + 2, x
    sta pointer
    lda scene + 3, x
    sta pointer + 1
    lda scene + 4, x
    sta scratch + 3
@copy:
    lda scene, x
    jsr draw_picture
    lda scratch
    clc
    adc scene + 5, x
    sta scratch
    dec scratch + 3
    bne @copy
    txa
    clc
    adc #6
    tax
    lda scene, x
    bpl @entry
    rts
.endproc

; A is the high byte of the table's address.
.proc draw_attributes
    sta PPUADDR
    put PPUADDR, $C0
    ldx #0
@row:
    lda attributes, x
    ldy #8
:   sta PPUDATA
    dey
    bne :-
    inx
    cpx #8
    bne @row
    rts
.endproc

; Draws the picture at `pointer` with its corner at row A and column `scratch`, within one nametable. Keeps X.
.proc draw_picture
    column = scratch
    row = scratch + 1
    last_row = scratch + 2
    sta row
    ldy #1
    clc
    adc (pointer), y
    sta last_row
    txa
    pha
@row:
    lda column
    and #32
    ora row
    lsr
    lsr
    lsr
    ora #>NAMETABLE
    sta PPUADDR
    lda row
    .repeat 5
        asl
    .endrepeat
    eor column
    and #$E0
    eor column
    sta PPUADDR
    ldx #0
    lda (pointer, x)
    tax
:   iny
    lda (pointer), y
    sta PPUDATA
    dex
    bne :-
    inc row
    lda row
    cmp last_row
    bne @row
    pla
    tax
    rts
.endproc

; In vblank: the whole palette while the title starts, and afterwards the one colour that changes.
.proc send_colours
    lda colours_sent
    bne @shimmer
    inc colours_sent
    seek PALETTE
    ldx #0
:   lda colours, x
    sta PPUDATA
    inx
    cpx #32
    bne :-
    rts
@shimmer:
    seek PALETTE + 7
    lda ticks
    .repeat 4
        lsr
    .endrepeat
    and #3
    tax
    lda shimmer, x
    sta PPUDATA
    rts
.endproc

.zeropage
colours_sent: .res 1
.code

.proc show_sky
    lda playing
    ora game_over
    eor #1
    ora #CTRL_NMI | CTRL_TALL_SPRITES
    sta PPUCTRL
    put PPUSCROLL, 0
    sta PPUSCROLL
    put PPUMASK, MASK_ALL
    rts
.endproc

; Moves each band on by its share of `speed`.
.proc move_bands
    ldx #BANDS - 1
@band:
    lda speed
    sta scratch
    lda #0
    ldy band_shift, x
:   asl scratch
    rol
    dey
    bne :-
    tay
    lda scratch
    adc band_fraction, x
    sta band_fraction, x
    tya
    adc band_x, x
    sta band_x, x
    bcc :+
    inc band_table, x
:   dex
    bpl @band
    rts
.endproc

; Sprite 0 marks the end of the sky. The later splits are timed from it, in passes of 29 cycles.
.proc scroll_bands
:   bit PPUSTATUS
    bvs :-
:   bit PPUSTATUS
    bvc :-
    ldx #0
@band:
    lda band_table, x
    and #1
    ora #CTRL_NMI | CTRL_TALL_SPRITES
    sta PPUCTRL
    lda band_x, x
    sta PPUSCROLL
    sta PPUSCROLL
    cpx #BANDS - 1
    beq @done
    ldy ntsc_passes, x
    lda short_lines
    beq @wait
    ldy pal_passes, x
@wait:
    jsr @done
    jsr @done
    dey
    bne @wait
    .assert >@wait = >*, error, "A branch across a page would spoil the timing"
    inx
    bne @band
@done:
    rts
.endproc

; The band's height in CPU cycles, less the 44 that setting its scroll takes, to the nearest pass.
.macro passes dots_in_five_cycles
    .byte (48 * 341 * 5 / dots_in_five_cycles - 30) / 29
    .byte (32 * 341 * 5 / dots_in_five_cycles - 30) / 29
    .byte (16 * 341 * 5 / dots_in_five_cycles - 30) / 29
.endmacro

.rodata
ntsc_passes: passes 15
pal_passes:  passes 16
band_shift:  .byte 1, 3, 4, 5 ; 4 moves with the stars
