; The Vs. System's Zapper, which is read as a pad is (NESdev wiki: "Zapper").
EXPANSION_DEVICE = 7
VS_SYSTEM = 1
.include "kit.inc"
.include "screen.inc"
.include "pads.inc"

ALWAYS = $10
LIGHT = $40
TRIGGER = $80

; Strobes during that line of a frame of one colour.
.macro strobe_on line, backdrop
    poke PALETTE, backdrop
    seek 0
    after_vblank 20
    delay (FIRST_PIXEL + (line) * LINE_DOTS) IN_CYCLES - 20
    strobe
.endmacro

    check "before the beam reaches the aim there is no light"
    strobe_on AIM_Y - 10, $30
    expect_byte PAD1, ALWAYS | TRIGGER
    check "after it there is, and the report keeps what the strobe found"
    strobe_on AIM_Y + 10, $30
    delay 5000
    expect_byte PAD1, ALWAYS | LIGHT | TRIGGER
    check "the light fades"
    strobe_on AIM_Y + 30, $30
    expect_byte PAD1, ALWAYS | TRIGGER
    check "black is not seen"
    strobe_on AIM_Y + 10, $0F
    expect_byte PAD1, ALWAYS | TRIGGER
    jmp finish
