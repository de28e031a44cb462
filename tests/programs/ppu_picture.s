; What is drawn: palettes, priority, the limit of eight sprites, and PPUMASK's effects
; (NESdev wiki: "PPU attribute tables", "PPU sprite priority", "PPU registers"). The runner looks at the pixels.
.include "kit.inc"
.include "screen.inc"

BACKDROP = $21
EMPHASIS_BIT_5 = $20

    ; Entry n of the palette is colour n, apart from the backdrop.
    seek PALETTE
    .repeat 32, i
        put PPUDATA, i
    .endrepeat
    poke PALETTE, BACKDROP
    expect_pixel 128, 4, BACKDROP

    ; An attribute byte gives a palette to each quarter of its 32 pixels square.
    poke NAMETABLE + $3C0 + 8 + 1, %11100100
    .repeat 4, quarter
        tile 4 + (quarter & 1) * 2, 4 + (quarter & 2), SOLID2
        expect_pixel 32 + (quarter & 1) * 16, 32 + (quarter & 2) * 8, quarter * 4 + 2
    .endrepeat
    ; Colour 0 of every palette is the backdrop.
    expect_pixel 60, 60, BACKDROP

    ; A sprite is in front of the background, or behind all but its colour 0.
    tile 10, 10, SOLID
    sprite 1, 84, 80, SOLID, 1
    expect_pixel 83, 80, $01
    expect_pixel 84, 80, $15
    expect_pixel 91, 87, $15
    expect_pixel 92, 87, BACKDROP
    expect_pixel 91, 88, BACKDROP
    tile 14, 10, SOLID
    sprite 2, 116, 80, SOLID2, SPRITE_BEHIND | 2
    expect_pixel 119, 80, $01
    expect_pixel 120, 80, $1A

    ; The first opaque sprite wins, even one that is behind the background, which then hides the others too.
    sprite 3, 116, 84, SOLID, 3
    expect_pixel 119, 84, $01
    expect_pixel 120, 84, $1A
    expect_pixel 120, 88, $1D
    sprite 4, 150, 80, CORNER, SPRITE_FLIP_X | SPRITE_FLIP_Y
    sprite 5, 150, 80, SOLID, 1
    expect_pixel 157, 87, $13
    expect_pixel 156, 87, $15

    ; A line shows its first eight sprites.
    .repeat 9, i
        sprite 8 + i, 16 + i * 16, 110 + (i = 8) * 4, SOLID, 0
    .endrepeat
    expect_pixel 16 + 7 * 16, 117, $11
    expect_pixel 16 + 8 * 16, 117, BACKDROP
    expect_pixel 16 + 8 * 16, 118, $11

    ; A sprite does not wrap round to the left.
    sprite 6, 252, 20, SOLID, 0
    expect_pixel 253, 20, $11
    expect_pixel 2, 20, BACKDROP

    ; From line 150 the left column is hidden.
    tile 0, 16, SOLID
    tile 0, 20, SOLID
    sprite 7, 4, 170, SOLID, 0
    expect_pixel 7, 128, $01
    expect_pixel 7, 160, BACKDROP
    expect_pixel 7, 170, BACKDROP
    expect_pixel 8, 170, $11

    ; From line 190 the picture is grey, and emphasised: in red on NTSC, and in green elsewhere.
    expect_pixel 128, 200, (BACKDROP & $30) | $40 << (REGION <> NTSC)

    put RESULT, 0
    jsr await_vblank
again:
    show 0, MASK_ALL, 0, 0
    delay (FIRST_PIXEL + 150 * LINE_DOTS) IN_CYCLES - SHOW_CYCLES
    put PPUMASK, MASK_ALL & ~$06
    delay 40 * LINE_DOTS IN_CYCLES
    put PPUMASK, MASK_ALL | MASK_GRAY | EMPHASIS_BIT_5
    jsr await_nmi
    jmp again
