; The lengths of a frame and of vblank in each region (NESdev wiki: "Cycle reference chart").
.include "kit.inc"

FRAMES = 24 ; a dot too many or too few in every other frame would come to four cycles

; The flag must change between two cycles before that many dots from a vblank, and one cycle after.
.macro expect_change mask, dots, before
    .repeat 2, late
        put detail, late
        after_vblank 20
        put PPUMASK, mask
        delay (dots) IN_CYCLES - 26 - 2 + late * 3
        lda PPUSTATUS
        and #STATUS_VBLANK
        expect (before ^ late) * STATUS_VBLANK
        jsr await_vblank
        put PPUMASK, 0
    .endrepeat
.endmacro

    check "a frame has its lines of 341 dots"
    expect_change 0, FRAMES * FRAME_DOTS, 0
    check "while rendering, every other frame is a dot short on NTSC alone"
    expect_change MASK_BACKGROUND, FRAMES * FRAME_DOTS - (REGION = NTSC) * FRAMES / 2, 0
    check "vblank has its lines"
    expect_change 0, FRAME_DOTS + VBLANK_LINES * LINE_DOTS, 1
    jmp finish
