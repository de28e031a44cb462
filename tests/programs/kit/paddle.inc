; The checks of an Arkanoid paddle (NESdev wiki: "Arkanoid controller"). Define BUTTON_PORT, BUTTON_LINE and KNOB_LINE.

CONVERSION = 12600 ; 7 ms, the longest that one takes

; Leaves the knob's next eight bits in A. They come inverted, and the highest first.
.macro read_knob
    .repeat 8
        lda PAD2
        .repeat KNOB_LINE + 1
            lsr
        .endrepeat
        rol pointer
    .endrepeat
    lda pointer
    eor #$FF
.endmacro

    check "the button needs no strobe"
    expect_bits BUTTON_PORT, 1 << BUTTON_LINE, 1 << BUTTON_LINE

    check "the position is not there straight after the first strobe"
    strobe
    read_knob
    expect 0
    check "it is once the conversion has ended"
    delay CONVERSION
    read_knob
    expect PADDLE_POSITION
    check "further reads repeat the ninth bit"
    read_knob
    clc
    adc #1
    and #$FE
    expect 0

    check "straight after a strobe, the last conversion's result can still be read"
    strobe
    delay CONVERSION
    strobe
    read_knob
    expect PADDLE_POSITION

    check "a second strobe within a conversion lowers the result"
    delay CONVERSION
    strobe
    delay 3000
    strobe
    delay CONVERSION
    read_knob
    cmp #PADDLE_POSITION - 16
    lda #0
    rol
    expect 0

    check "reads of the other port do not shift the position, and its pad still works"
    strobe
    delay CONVERSION
    expect_byte PAD1, HELD_1
    read_knob
    expect PADDLE_POSITION
    jmp finish
