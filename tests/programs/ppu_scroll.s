; Scrolling, between frames and within one (NESdev wiki: "PPU scrolling").
; The background has one opaque pixel, and a sprite 0 of one pixel finds out where it is drawn.
.include "kit.inc"
.include "screen.inc"

RIGHT_TABLE = 1
SPOT_X = 256 + 80
SPOT_Y = 160

.macro expect_spot left, top, control, scroll_x, scroll_y, change
    .repeat 2, beside
        put detail, beside
        sprite 0, left + beside, top, CORNER, 0
        start_frame control, MASK_ALL, scroll_x, scroll_y
        .ifnblank change
            ; To the middle of line 50.
            delay (FIRST_PIXEL + 50 * LINE_DOTS + 100) IN_CYCLES - SHOW_CYCLES - 20
            jsr change
        .endif
        jsr end_frame
        expect (beside = 0) * STATUS_HIT
    .endrepeat
.endmacro

    tile SPOT_X / 8, SPOT_Y / 8, CORNER

    check "PPUCTRL chooses the nametable"
    expect_spot 80, 160, RIGHT_TABLE, 0, 0
    check "the picture moves left by each fine step"
    .repeat 8, fine
        expect_spot 80 - 16 - fine, 160, RIGHT_TABLE, 16 + fine, 0
    .endrepeat
    check "the next nametable comes in from the right"
    expect_spot SPOT_X - 203, 160, 0, 203, 0
    check "the picture moves up"
    expect_spot 80, 160 - 43, RIGHT_TABLE, 0, 43
    check "a nametable ends after 30 rows"
    expect_spot 80, 160 + 240 - 205, RIGHT_TABLE, 0, 205
    check "a scroll past them runs on through the attributes, to row 0"
    expect_spot 80, 160 + 256 - 245, RIGHT_TABLE, 0, 245

    check "within a frame PPUSCROLL moves the picture sideways, and not up"
    expect_spot 80 - 21, 160, RIGHT_TABLE, 0, 0, scroll_both
    check "within a frame PPUCTRL changes the nametable"
    expect_spot 80, 160, 0, 0, 0, choose_right_table
    check "within a frame PPUADDR sets the row, and the line within it"
    expect_spot 80, 50 + 160 - (10 * 8 + 2), RIGHT_TABLE, 0, 0, jump_to_row_10
    check "within a frame a read of PPUDATA moves down a line"
    expect_spot 80, 159, RIGHT_TABLE, 0, 0, read_data
    jmp finish

scroll_both:
    put PPUSCROLL, 21
    put PPUSCROLL, 99
    rts

choose_right_table:
    put PPUCTRL, CTRL_NMI | RIGHT_TABLE
    rts

; Bits 12 and 13 of an address are the line within the row: 2 here.
jump_to_row_10:
    seek $2400 + 10 * 32
    rts

read_data:
    lda PPUDATA
    rts
