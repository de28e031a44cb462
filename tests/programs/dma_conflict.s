; A sample's DMA that halts the CPU on a read of $4000-$401F also reads the register that the low five bits of its own
; address select (NESdev wiki: "DMA", "Register conflicts"). For $15 that clears the frame counter's IRQ flag.
.include "kit.inc"

FLAG = $40
LOOPING_FASTEST = $4F

; Raises the flag, and then reads `address` for half a million cycles while a sample of 16 * `length` + 1 bytes loops.
.macro read_during_sample address, length
    .local again
    put APUFRAME, 0
    delay FRAME_FLAG + 100
    put APUFRAME, $80 ; five steps: the flag stays, and is not raised again
    put DMC_RATE, LOOPING_FASTEST
    put DMC_START, 0 ; at $C000
    put DMC_LENGTH, length
    put APUSTATUS, $10
    ldx #0
    ldy #100
again:
    .repeat 3
        lda address
    .endrepeat
    inx
    bne again
    dey
    bne again
    put APUSTATUS, 0
.endmacro

    check "the flag stays if the CPU is not reading the 2A03's registers"
    read_during_sample $0400, 2
    expect_bits APUSTATUS, FLAG, FLAG
    check "it stays if the sample ends before $C015"
    read_during_sample $4000, 1
    expect_bits APUSTATUS, FLAG, FLAG
    check "the fetch from $C015 clears it"
    read_during_sample $4000, 2
    expect_bits APUSTATUS, FLAG, 0
    jmp finish
