; The PPU's memory through PPUADDR and PPUDATA: the read buffer, mirrors and the palette (NESdev wiki: "PPU registers").
.include "kit.inc"
.include "screen.inc"

.macro expect_vram address, value
    seek address
    lda PPUDATA
    expect_at PPUDATA, value
.endmacro

.macro expect_colour address, value
    seek address
    expect_bits PPUDATA, $3F, value
.endmacro

    check "a read gives the byte of the read before it"
    poke $2100, $11
    put PPUDATA, $22
    put PPUDATA, $33
    expect_vram $2100, $11
    seek $2102
    expect_at PPUDATA, $22
    check "a write leaves the buffer alone"
    poke $2200, $44
    expect_at PPUDATA, $33

    check "PPUCTRL makes the address step by 32"
    put PPUCTRL, CTRL_STEP_32
    poke $2040, $55
    put PPUDATA, $66
    put PPUCTRL, 0
    expect_vram $2060, $66

    check "CHR RAM keeps what is written"
    poke $1FFF, $77
    expect_vram $1FFF, $77
    check "vertical mirroring repeats the first two nametables"
    poke $2500, $88
    expect_vram $2900, $11
    expect_vram $2D00, $88
    check "$3000 repeats the nametables"
    expect_vram $3100, $11
    check "an address has 14 bits"
    expect_vram $E100, $11

    check "the registers repeat up to $3FFF"
    put $3FFE, $21
    put $2A0E, $00
    lda $300F
    expect_at $3FFF, $11

    check "reading PPUSTATUS starts a pair of writes afresh"
    put PPUADDR, $25
    bit PPUSTATUS
    expect_vram $2100, $11
    check "PPUSCROLL and PPUADDR share their toggle and their address"
    seek $2100
    put PPUSCROLL, $F8
    put PPUADDR, $01
    lda PPUDATA
    expect_at PPUDATA, $22

    check "a colour is read at once"
    seek PALETTE
    .repeat 16, i
        put PPUDATA, $20 + i
    .endrepeat
    expect_colour PALETTE + 5, $25
    check "it has six bits"
    poke PALETTE + 6, $FF
    seek PALETTE + 6
    expect_at PPUDATA, $3F
    check "the palette repeats up to $3FFF"
    expect_colour $3FE5, $25

    check "the sprites' palettes share only their first entries with the background's"
    seek PALETTE + 16
    .repeat 16, i
        put PPUDATA, $10 + i
    .endrepeat
    .repeat 4, i
        expect_colour PALETTE + i * 4, $10 + i * 4
        expect_colour PALETTE + i * 4 + 1, $21 + i * 4
    .endrepeat

    check "reading a colour fills the buffer from the nametable beneath"
    poke $2F05, $99
    expect_colour PALETTE + 5, $25
    seek NAMETABLE
    expect_at PPUDATA, $99

    check "greyscale masks a colour as it is read, and not as it is written"
    put PPUMASK, MASK_GRAY
    poke PALETTE + 7, $2A
    expect_colour PALETTE + 7, $20
    put PPUMASK, 0
    expect_colour PALETTE + 7, $2A
    jmp finish
