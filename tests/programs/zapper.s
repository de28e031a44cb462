; The Zapper in port 2 (NESdev wiki: "Zapper").
EXPANSION_DEVICE = 8
.include "kit.inc"
.include "screen.inc"
.include "pads.inc"

NO_LIGHT = $08
TRIGGER = $10
BLACK = $0F
WHITE = $30
POLLED_FRAMES = 40

; Shows a frame, and leaves in `pointer` the first line on which light is sensed, and in `tally` on how many it is.
.macro watch backdrop
    poke PALETTE, backdrop
    seek 0
    jsr watch_frame
.endmacro

    check "the trigger is D4, D0 is low, and the pad in port 1 still works"
    strobe
    expect_bits PAD2, $17, TRIGGER
    expect_byte PAD1, HELD_1

    check "polling finds the light once in each frame"
    poke PALETTE, WHITE
    seek 0
    jsr await_vblank
    put PPUCTRL, CTRL_NMI
    put nmis, 0
    sta tally
    lda #NO_LIGHT
poll:
    bit PAD2
    bne poll
:   inc pointer ; so that the state shows on which pass the light ended
    bit PAD2
    beq :-
    inc tally
    ldx nmis
    cpx #POLLED_FRAMES
    bcc poll
    put PPUCTRL, 0
    expect_at tally, POLLED_FRAMES + 1

    check "black is not seen"
    watch BLACK
    expect_at tally, 0
    check "white keeps the sensor on for 26 lines"
    watch WHITE
    expect_at tally, 26
    check "it comes on when the beam gets there"
    expect_at pointer, AIM_Y - 1
    check "light grey keeps it on for 24 lines"
    watch $10
    expect_at tally, 24
    check "dark grey keeps it on for 19 lines"
    watch $00
    expect_at tally, 19
    check "it is off again in vblank"
    expect_bits PAD2, NO_LIGHT, NO_LIGHT

    check "a white sprite under the aim is seen"
    poke PALETTE + $11, WHITE
    sprite 0, AIM_X - 4, AIM_Y - 4, SOLID, 0
    watch BLACK
    expect_at tally, 26
    check "one beside the aim is not"
    sprite 0, AIM_X + 8, AIM_Y - 4, SOLID, 0
    watch BLACK
    expect_at tally, 0
    check "nor is one below it"
    sprite 0, AIM_X - 4, AIM_Y + 8, SOLID, 0
    watch BLACK
    expect_at tally, 0
    jmp finish

; Samples the sensor once a line, near dot 100, from 10 lines above the aim to 40 below. The results wait in RAM, so
; that every sample takes the same time.
FIRST_LINE = AIM_Y - 10
SAMPLES = 50
samples = $0300
watch_frame:
    after_vblank 20
    show 0, MASK_ALL, 0, 0
    delay (FIRST_PIXEL + FIRST_LINE * LINE_DOTS + 100) IN_CYCLES - 20 - SHOW_CYCLES
    .repeat SAMPLES, i
        lda PAD2
        sta samples + i
        delay ((i + 1) * LINE_DOTS) IN_CYCLES - (i * LINE_DOTS) IN_CYCLES - 8
    .endrepeat
    jsr end_frame
    put tally, 0
    ldx #SAMPLES
:   lda samples - 1, x
    and #NO_LIGHT
    bne :+
    inc tally
    txa
    clc
    adc #FIRST_LINE - 1
    sta pointer
:   dex
    bne :--
    rts
