; What power-on and the Reset button leave (NESdev wiki: "CPU power up state", "PPU power up state").
.include "kit.inc"

    check "power-on clears A, X and Y, sets only I, and leaves S at $FD"
    expect_at start_a, 0
    expect_at start_x, 0
    expect_at start_y, 0
    expect_at start_p, FLAG_I | FLAG_B | FLAG_ONE
    expect_at start_s, $FD

    put $0345, $67
    seek NAMETABLE
    put PPUDATA, $89
    put APUSTATUS, $0F
    put PULSE1, $20
    put PULSE1 + 3, $08
    put PPUCTRL, CTRL_NMI
    ldx #$80
    txs
    ldx #$12
    ldy #$34
    sed
    sec
    cli
    press_reset
    put nmis, 0

    check "Reset keeps the registers, sets I, and takes 3 from S"
    expect_at start_a, WANTS_RESET
    expect_at start_x, $12
    expect_at start_y, $34
    expect_bits start_p, FLAG_C | FLAG_I | FLAG_D, FLAG_C | FLAG_I | FLAG_D
    expect_at start_s, $80 - 3
    check "Reset silences the APU"
    expect_bits APUSTATUS, $1F, 0
    check "Reset clears PPUCTRL"
    delay 2 * FRAME_DOTS IN_CYCLES
    expect_at nmis, 0
    check "Reset keeps RAM and VRAM"
    expect_at $0345, $67
    seek NAMETABLE
    lda PPUDATA
    expect_at PPUDATA, $89
    jmp finish
