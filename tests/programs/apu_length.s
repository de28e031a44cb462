; The length counters (NESdev wiki: "APU Length Counter"). A failure shows the value written to the fourth register.
.include "kit.inc"

.macro channel name, registers, status, halt
    check .concat(name, ": each of the 32 lengths lasts its half frames")
    put APUSTATUS, status
    put registers, 0
    tax
:   txa
    asl
    asl
    asl
    sta detail
    sta registers + 3
    jsr count_half_frames
    sty got
    lda lengths, x
    jsr compare
    inx
    cpx #32
    bne :-

    check .concat(name, ": the halt flag stops the count")
    put registers, halt
    put registers + 3, TWO_HALF_FRAMES
    .repeat 3
        jsr clock_half_frame
    .endrepeat
    expect_at APUSTATUS, status
    put registers, 0
    jsr count_half_frames
    tya
    expect 2

    check .concat(name, ": disabling clears the length")
    put registers + 3, TWO_HALF_FRAMES
    put APUSTATUS, $0F ^ status
    put APUSTATUS, $0F
    expect_at APUSTATUS, 0

    check .concat(name, ": no length is loaded while disabled")
    put APUSTATUS, 0
    put registers + 3, TWO_HALF_FRAMES
    put APUSTATUS, $0F
    expect_at APUSTATUS, 0
.endmacro

TWO_HALF_FRAMES = 3 << 3

    channel "pulse 1", PULSE1, $01, $20
    channel "pulse 2", PULSE2, $02, $20
    channel "triangle", TRIANGLE, $04, $80
    channel "noise", NOISE, $08, $20
    jmp finish

clock_half_frame:
    put APUFRAME, FRAME_FIVE_STEPS | FRAME_NO_IRQ
    rts

; Counts in Y the clocks until every channel has stopped.
count_half_frames:
    ldy #0
:   lda APUSTATUS
    beq :+
    jsr clock_half_frame
    iny
    bne :-
:   rts

lengths:
    .byte 10, 254, 20, 2, 40, 4, 80, 6, 160, 8, 60, 10, 14, 12, 26, 14
    .byte 12, 16, 24, 18, 48, 20, 96, 22, 192, 24, 72, 26, 16, 28, 32, 30
