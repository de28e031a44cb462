; The two ways in which rendering copies one eight-byte row of OAM over another (NESdev wiki: "PPU registers", "Errata").
.include "kit.inc"
.include "screen.inc"

ROWS = 32
last_changed = pointer ; the number of the last row that differs
copy = $0300

    ; Each row gets its own number in its second byte.
    .repeat ROWS, row
        put oam + row * 8 + 1, row
    .endrepeat

    check "stopping in vblank changes no row"
    render 0, MASK_ALL, 0, 0
    jsr render_again
    expect_at tally, 0

    check "after a stop within a line's first 64 dots, the next start copies row 0 over one other row"
    after_vblank 20
    show 0, MASK_ALL, 0, 0
    delay (FIRST_PIXEL + 50 * LINE_DOTS + 32) IN_CYCLES - 20 - SHOW_CYCLES - 2
    put PPUMASK, 0
    jsr end_frame
    jsr render_again
    expect_at tally, 1
    ldx last_changed
    lda copy, x
    expect 0
    check "it is the row that secondary OAM's address had reached: half the dot"
    lda last_changed
    sec
    sbc #16 - 4
    cmp #2 * 4 + 1
    lda #0
    rol
    expect 0

    check "starting with OAMADDR at 8 or more copies its row over row 0"
    start_frame 0, MASK_ALL, 0, 0
    put OAMADDR, 5 * 8 + 2
    jsr end_frame
    jsr compare_rows
    expect_at tally, 1
    expect_at copy, 5
    jmp finish

; Renders a frame without sending the sprites again, and goes on to compare_rows.
render_again:
    jsr await_vblank
    put OAMADDR, 0
    put PPUCTRL, CTRL_NMI
    put PPUMASK, MASK_ALL
    jsr end_frame

; Reads each row's number into `copy`, and counts in `tally` those that are not the row's own.
compare_rows:
    put tally, 0
    ldx #0
next_row:
    .repeat 8, i
        .if i = 1
            ldy OAMDATA
        .endif
        lda OAMDATA
        sta OAMDATA
    .endrepeat
    tya
    sta copy, x
    stx got
    cmp got
    beq :+
    inc tally
    stx last_changed
:   inx
    cpx #ROWS
    bne next_row
    rts
