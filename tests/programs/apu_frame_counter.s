; The frame counter's steps, to the cycle, and its interrupt flag (NESdev wiki: "APU Frame Counter").
.include "kit.inc"

IRQ_FLAG = $40
FOUR_STEP_PERIOD = FRAME_FLAG + 2

; A write restarts the counter after 3 cycles or 4, by which half of an APU cycle it falls on. So of two runs, one on
; each half, none sees a step's effect 2 cycles after its time, one does after 3, and both do after 4.
.macro expect_step mode, half_frames, cycle, mask, before
    .repeat 3, i
        put detail, i
        put tally, 0
        .repeat 2, half
            lda #half_frames
            jsr load_length
            align_to_apu
            delay half * 3
            put APUFRAME, mode
            delay (cycle) + 2 + i - 4
            lda APUSTATUS
            and #mask
            eor #before
            tally_if_set
        .endrepeat
        expect_at tally, i
    .endrepeat
.endmacro

    put APUSTATUS, $01
    put PULSE1, 0

    check "four steps: the first half frame"
    expect_step 0, 1, FIRST_HALF_FRAME, $01, $01
    check "four steps: the second half frame"
    expect_step 0, 2, FRAME_FLAG + 1, $01, $01
    check "four steps: the sequence repeats"
    expect_step 0, 3, FOUR_STEP_PERIOD + FIRST_HALF_FRAME, $01, $01
    check "four steps: the interrupt flag"
    expect_step 0, 1, FRAME_FLAG, IRQ_FLAG, 0
    check "five steps: a half frame at once, and the next at step 2"
    expect_step FRAME_FIVE_STEPS, 2, FIRST_HALF_FRAME, $01, $01
    check "five steps: a half frame at step 5"
    expect_step FRAME_FIVE_STEPS, 3, FIFTH_STEP, $01, $01
    check "five steps: the sequence repeats"
    expect_step FRAME_FIVE_STEPS, 4, FIFTH_STEP + 1 + FIRST_HALF_FRAME, $01, $01
    put detail, 0

.macro run_sequence mode
    put APUFRAME, mode
    delay FIFTH_STEP + 100
.endmacro

    check "reading the flag clears it"
    run_sequence 0
    expect_bits APUSTATUS, IRQ_FLAG, IRQ_FLAG
    expect_bits APUSTATUS, IRQ_FLAG, 0
    check "inhibiting clears it"
    run_sequence 0
    put APUFRAME, FRAME_NO_IRQ
    expect_bits APUSTATUS, IRQ_FLAG, 0
    check "a change of mode does not"
    run_sequence 0
    put APUFRAME, FRAME_FIVE_STEPS
    expect_bits APUSTATUS, IRQ_FLAG, IRQ_FLAG
    check "five steps never set it"
    run_sequence FRAME_FIVE_STEPS
    expect_bits APUSTATUS, IRQ_FLAG, 0
    check "it stays clear while inhibited"
    run_sequence FRAME_NO_IRQ
    expect_bits APUSTATUS, IRQ_FLAG, 0
    jmp finish

; Leaves A half frames, up to 10, in pulse 1's length counter.
load_length:
    tax
    put APUFRAME, FRAME_NO_IRQ
    put PULSE1 + 3, 0
:   cpx #10
    beq :+
    put APUFRAME, FRAME_FIVE_STEPS | FRAME_NO_IRQ
    inx
    bne :-
:   rts
