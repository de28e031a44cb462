; The stars and the bats: where they appear, how they move, and what they touch.

OBJECTS = 16
SPACING = 20     ; pixels between a star and the place for a bat
CLEARANCE = 32   ; a bat keeps this far from the trail of stars
BURST_FRAMES = 12
SWIFT_LEVEL = 3
LAST_LEVEL = 9
LEVEL_STARS = 32

.enum
    NOTHING
    STAR
    BURST
    BAT
    SWIFT ; a bat that is twice as fast, and aims at the owl
.endenum

.zeropage
random_state:  .res 2
speed:         .res 1 ; in sixteenths of a pixel a frame
travel:        .res 1 ; the sixteenths left over
stride:        .res 1 ; this frame's whole pixels
distance:      .res 1 ; since the last object appeared
appearances:   .res 1
trail_y:       .res 1
trail_rising:  .res 1 ; in bit 7
hoot_x:        .res 1 ; 0 while none is flying
hoot_y:        .res 1

.bss
object_kind: .res OBJECTS
object_x:    .res OBJECTS
object_y:    .res OBJECTS
object_age:  .res OBJECTS

.code

; A byte from the generator x = 5x + 13849 (mod 65536). Keeps X and Y.
.proc random
    lda random_state + 1
    sta scratch + 1
    lda random_state
    asl
    rol scratch + 1
    asl
    rol scratch + 1
    clc
    adc random_state
    pha
    lda scratch + 1
    adc random_state + 1
    sta random_state + 1
    pla
    clc
    adc #<13849
    sta random_state
    lda random_state + 1
    adc #>13849
    sta random_state + 1
    eor random_state
    rts
.endproc

; The size of the difference that `sec, sbc` has just left in A and the carry.
.macro magnitude
    bcs * + 6
    eor #$FF
    adc #1
.endmacro

; Branches to `miss` unless object X is within that many pixels of the point.
.macro near point_x, point_y, reach_x, reach_y, miss
    lda object_x, x
    sec
    sbc point_x
    magnitude
    cmp #reach_x
    bcs miss
    lda object_y, x
    sec
    sbc point_y
    magnitude
    cmp #reach_y
    bcs miss
.endmacro

; Notes object X in a pair of variables if it is the nearest so far that has not passed the owl.
.macro sight dx, dy
    .local further
    lda object_x, x
    sec
    sbc owl_x
    bcc further
    cmp dx
    bcs further
    sta dx
    lda object_y, x
    sec
    sbc owl_y
    eor #$80
    sta dy
further:
.endmacro

.proc clear_objects
    lda #NOTHING
    ldx #OBJECTS - 1
:   sta object_kind, x
    dex
    bpl :-
    sta hoot_x
    sta distance
    sta appearances
    put trail_y, (PLAY_TOP + PLAY_BOTTOM) / 2
    ; falls through
.endproc

.proc forget_sightings
    put star_dx, 255
    sta bat_dx
    put star_dy, 128
    sta bat_dy
    rts
.endproc

; Puts an object of kind Y at the right edge, at height A.
.proc add_object
    pha
    ldx #OBJECTS - 1
:   lda object_kind, x
    beq @free
    dex
    bpl :-
    pla
    rts
@free:
    sta object_age, x
    pla
    sta object_y, x
    tya
    sta object_kind, x
    lda #255
    sta object_x, x
    rts
.endproc

; The trail climbs or falls by 8 to 15 pixels, and turns at the edges and now and then between them.
.proc add_star
    jsr random
    cmp #40
    bcs :+
    lda trail_rising
    eor #$80
    sta trail_rising
:   lda trail_y
    cmp #PLAY_TOP + 16
    bcs :+
    put trail_rising, 0
:   lda trail_y
    cmp #PLAY_BOTTOM - 15
    bcc :+
    put trail_rising, $80
:   jsr random
    and #7
    ora #8
    bit trail_rising
    bpl :+
    eor #$FF
:   clc
    adc trail_y
    sta trail_y
    ldy #STAR
    jmp add_object
.endproc

.proc add_bat
    jsr random
    cmp #160
    bcc @slow
    cmp #224
    bcc @none
    lda level
    cmp #SWIFT_LEVEL
    bcc @none
    lda owl_y
    ldy #SWIFT
    jmp add_object
@slow:
    jsr random
    and #127
    tax
    clc
    adc #PLAY_TOP
    sec
    sbc trail_y
    magnitude
    cmp #CLEARANCE
    txa
    bcs :+
    eor #CLEARANCE * 2
:   clc
    adc #PLAY_TOP
    ldy #BAT
    jmp add_object
@none:
    rts
.endproc

.proc add_objects
    lda distance
    clc
    adc stride
    sta distance
    sec
    sbc #SPACING
    bcc @done
    sta distance
    inc appearances
    lda appearances
    and #LEVEL_STARS * 2 - 1
    bne :+
    jmp next_level
:   lsr
    bcc add_bat
    jmp add_star
@done:
    rts
.endproc

.proc move_objects
    lda travel
    and #15
    clc
    adc speed
    sta travel
    .repeat 4
        lsr
    .endrepeat
    sta stride
    jsr forget_sightings

    ldx #OBJECTS - 1
@object:
    ldy object_kind, x
    beq @next
    inc object_age, x
    lda object_x, x
    sec
    sbc stride
    bcc @remove
    cpy #SWIFT
    bne :+
    sbc stride
    bcc @remove
:   sta object_x, x
    cpy #BURST
    bne @solid
    lda object_age, x
    cmp #BURST_FRAMES
    bcc @next
@remove:
    lda #NOTHING
    sta object_kind, x
    beq @next
@solid:
    lda playing
    beq @next
    jsr touch_object
@next:
    dex
    bpl @object
    rts
.endproc

; Object X is a star or a bat, as Y says. Keeps X.
.proc touch_object
    cpy #STAR
    bne touch_bat
    near owl_x, owl_y, 16, 16, free
    jsr burst
    jmp catch_star
free:
    sight star_dx, star_dy
    rts
.endproc

.proc touch_bat
    lda hoot_x
    beq owl
    near hoot_x, hoot_y, 12, 16, owl
    jsr burst
    jmp scare_bat
owl:
    lda shield
    bne free
    near owl_x, owl_y, 14, 12, free
    jsr burst
    jmp hurt_owl
free:
    sight bat_dx, bat_dy
    rts
.endproc

.proc burst
    lda #BURST
    sta object_kind, x
    lda #0
    sta object_age, x
    rts
.endproc
