; Fills the page that the next vblank copies to OAM. Y is the offset of the next free sprite throughout.

OWL_PALETTE = 0
STAR_PALETTE = 1
BAT_PALETTE = 2
SWIFT_PALETTE = 3
OWL_LOWER_HALF = 24 ; from a tile of the owl to the one below it
HIDDEN = $F0

.zeropage
pen_x:      .res 1
pen_y:      .res 1
pen_tile:   .res 1
pen_colour: .res 1
oam_used:   .res 1

.rodata
; By kind of object, from STAR. A frame of its animation lasts until its age has this bit changed.
kind_tiles:    .byte STAR_TILES, BURST_TILES, BAT_TILES, BAT_TILES
kind_palettes: .byte STAR_PALETTE, STAR_PALETTE, BAT_PALETTE, SWIFT_PALETTE
kind_beats:    .byte 16, 8, 8, 4
wing_beat:     .byte 0, 6, 12, 18

.code

.proc draw_sprites
    ldy #0
    put pen_x, 8
    put pen_y, FIRST_BAND_LINE - 2
    put pen_tile, MARKER_TILE
    put pen_colour, SPRITE_BEHIND
    jsr draw_sprite
    jsr draw_owl
    jsr draw_hoot

    ; A line shows eight sprites at most. Turning the order round makes a ninth flicker rather than vanish.
    lda ticks
    lsr
    lda #0
    bcc :+
    lda #OBJECTS - 1
:   sta scratch
    put scratch + 1, OBJECTS - 1
@object:
    lda scratch + 1
    eor scratch
    tax
    lda object_kind, x
    beq :+
    jsr draw_object
:   dec scratch + 1
    bpl @object

    ; Hides what is left of the last frame's sprites: the first time, all the rest.
    ldx oam_used
    sty oam_used
    dex
    stx scratch
    lda #HIDDEN
@hide:
    cpy scratch
    bcs @done
    sta oam, y
    .repeat 4
        iny
    .endrepeat
    bne @hide
@done:
    rts
.endproc

; Draws one sprite and moves the pen to its right.
.proc draw_sprite
    lda pen_y
    sta oam, y
    lda pen_tile
    sta oam + 1, y
    lda pen_colour
    sta oam + 2, y
    lda pen_x
    sta oam + 3, y
    .repeat 4
        iny
    .endrepeat
    ; falls through
.endproc

.proc advance_pen
    inc pen_tile
    inc pen_tile
    lda pen_x
    clc
    adc #8
    sta pen_x
    rts
.endproc

.proc draw_owl
    put pen_colour, OWL_PALETTE
    lda ticks
    lsr
    lsr
    ldx game_over
    beq :+
    put pen_colour, BAT_PALETTE
    lda #0
    beq @wings
:   tax
    lda shield
    and #4
    beq :+
    put pen_colour, BAT_PALETTE
:   lda pad
    and #BUTTON_UP
    cmp #1
    txa
    bcs @wings ; climbing takes twice as many beats
    lsr
@wings:
    and #3
    tax
    lda wing_beat, x
    clc
    adc #OWL_TILES
    sta pen_tile
    lda owl_y
    sec
    sbc #17
    jsr @half
    lda pen_tile
    clc
    adc #OWL_LOWER_HALF - 6
    sta pen_tile
    lda pen_y
    adc #16
@half:
    sta pen_y
    lda owl_x
    sec
    sbc #12
    sta pen_x
    jsr draw_sprite
    jsr draw_sprite
    jmp draw_sprite
.endproc

.proc draw_hoot
    lda hoot_x
    bne :+
    rts
:   sta pen_x
    put pen_tile, HOOT_TILES
    put pen_colour, OWL_PALETTE
    lda hoot_y
    jmp draw_pair
.endproc

.proc draw_object
    lda object_x, x
    sta pen_x
    lda object_y, x
    pha
    lda object_age, x
    pha
    lda object_kind, x
    tax
    lda kind_palettes - STAR, x
    sta pen_colour
    pla
    and kind_beats - STAR, x
    beq :+
    lda #4
:   clc
    adc kind_tiles - STAR, x
    sta pen_tile
    pla
    ; falls through
.endproc

; Draws two sprites centred on `pen_x` and height A.
.proc draw_pair
    sec
    sbc #9
    sta pen_y
    lda pen_x
    sbc #8
    sta pen_x
    bcs @both
    jsr advance_pen
    jmp draw_sprite
@both:
    jsr draw_sprite
    jmp draw_sprite
.endproc
