; The DMC's reader, rates and interrupt (NESdev wiki: "APU DMC"). A failure of a rate shows its index.
.include "kit.inc"

ACTIVE = $10
IRQ_FLAG = $80
IRQ_ENABLE = $80
LOOP = $40
FASTEST = $0F
BYTE_CYCLES = 8 * 54 ; at the fastest rate, or a little less on PAL

; A sample of `length` * 16 + 1 bytes that starts just after the last one's final fetch ends that many bytes later.
; Each fetch halts the delay for up to 4 cycles. The periods are even, and one that is 2 off would miss by 272 cycles.
.macro expect_duration rate, length, period
    put detail, rate
    put DMC_RATE, rate
    put DMC_LENGTH, 0
    jsr play_to_end
    jsr play_to_end
    jsr play_to_end
    put DMC_LENGTH, length
    put APUSTATUS, ACTIVE
    delay (length * 16 + 1) * (8 * (period) - 4) - 110
    expect_at APUSTATUS, ACTIVE
    delay 130 + length * 16
    expect_at APUSTATUS, 0
.endmacro

.macro expect_rates first, p0, p1, p2, p3, p4, p5, p6, p7
    .ifnblank p0
        expect_duration first, 1, p0
        expect_rates first + 1, p1, p2, p3, p4, p5, p6, p7
    .endif
.endmacro

    check "each rate has its period"
.if REGION = PAL
    expect_rates 0, 398, 354, 316, 298, 276, 236, 210, 198
    expect_rates 8, 176, 148, 132, 118, 98, 78, 66, 50
    check "a sample is 16 bytes for each unit of its length, and one more"
    expect_duration FASTEST, 3, 50
.else
    expect_rates 0, 428, 380, 340, 320, 286, 254, 226, 214
    expect_rates 8, 190, 160, 142, 128, 106, 84, 72, 54
    check "a sample is 16 bytes for each unit of its length, and one more"
    expect_duration FASTEST, 3, 54
.endif

    check "enabling a sample that is playing does not restart it"
    put DMC_LENGTH, 1
    put APUSTATUS, ACTIVE
    delay 10 * BYTE_CYCLES
    put APUSTATUS, ACTIVE
    delay 9 * BYTE_CYCLES
    expect_at APUSTATUS, 0

    check "a looping sample goes on, and raises no interrupt"
    put DMC_RATE, IRQ_ENABLE | LOOP | FASTEST
    put APUSTATUS, ACTIVE
    delay 40 * BYTE_CYCLES
    expect_at APUSTATUS, ACTIVE
    check "disabling stops it, and raises none either"
    put APUSTATUS, 0
    delay 2 * BYTE_CYCLES
    expect_at APUSTATUS, 0

    check "the end of a sample sets the flag, which reading does not clear"
    put DMC_RATE, IRQ_ENABLE | FASTEST
    jsr play_to_end
    expect_at APUSTATUS, IRQ_FLAG
    expect_at APUSTATUS, IRQ_FLAG
    check "the flag interrupts the CPU"
    cli
    sei
    expect_at irqs, 1
    check "writing APUSTATUS clears the flag"
    put APUSTATUS, 0
    expect_at APUSTATUS, 0
    check "so does turning the interrupt off"
    jsr play_to_end
    put DMC_RATE, FASTEST
    expect_at APUSTATUS, 0

    check "an empty buffer is filled at once"
    delay 3 * BYTE_CYCLES
    put DMC_LENGTH, 0
    put APUSTATUS, ACTIVE
    delay 10
    expect_at APUSTATUS, 0
    jmp finish

play_to_end:
    put APUSTATUS, ACTIVE
:   bit APUSTATUS
    bne :-
    rts
