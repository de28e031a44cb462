; Sprite 0's hit on the background: where, and when (NESdev wiki: "PPU OAM").
.include "kit.inc"
.include "screen.inc"

SPRITES_AT_1000 = $08
BACKGROUND_AT_1000 = $10

.macro try hit, left, top, number, attributes, control, mask
    sprite 0, left, top, number, attributes
    render control, mask, 0, 0
    expect hit * STATUS_HIT
.endmacro

    check "nothing hits a transparent background"
    try 0, 100, 100, SOLID, 0, 0, MASK_ALL

    ; The background's one pixel is at (80, 80).
    tile 10, 10, CORNER
    check "a hit takes two opaque pixels in one place"
    try 1, 80, 80, CORNER, 0, 0, MASK_ALL
    try 0, 81, 80, CORNER, 0, 0, MASK_ALL
    try 0, 79, 80, CORNER, 0, 0, MASK_ALL
    try 0, 80, 81, CORNER, 0, 0, MASK_ALL
    try 0, 80, 79, CORNER, 0, 0, MASK_ALL
    check "a sprite hits from behind too"
    try 1, 80, 80, CORNER, SPRITE_BEHIND, 0, MASK_ALL
    check "flipping moves the pixel"
    try 1, 73, 80, CORNER, SPRITE_FLIP_X, 0, MASK_ALL
    try 1, 80, 73, CORNER, SPRITE_FLIP_Y, 0, MASK_ALL
    try 0, 80, 80, CORNER, SPRITE_FLIP_X, 0, MASK_ALL
    check "a tall sprite has the next tile below, or above when flipped"
    try 1, 75, 65, BLANK, 0, CTRL_TALL_SPRITES, MASK_ALL
    try 0, 75, 75, BLANK, 0, CTRL_TALL_SPRITES, MASK_ALL
    try 1, 75, 75, BLANK, SPRITE_FLIP_Y, CTRL_TALL_SPRITES, MASK_ALL
    check "a tall sprite's bit 0 chooses its pattern table"
    try 1, 80, 72, 1, 0, CTRL_TALL_SPRITES, MASK_ALL
    try 0, 79, 72, 1, 0, CTRL_TALL_SPRITES, MASK_ALL
    check "PPUCTRL chooses the others' pattern tables"
    try 1, 79, 80, SOLID, 0, 0, MASK_ALL
    try 0, 79, 80, SOLID, 0, SPRITES_AT_1000, MASK_ALL
    try 0, 79, 80, SOLID, 0, BACKGROUND_AT_1000, MASK_ALL

    lda #SOLID
    jsr fill_nametables
    check "a hit needs both layers"
    try 0, 100, 100, SOLID, 0, 0, MASK_BACKGROUND
    try 0, 100, 100, SOLID, 0, 0, MASK_SPRITES
    check "there is none in the left column when either layer hides it"
    try 1, 0, 100, SOLID, 0, 0, MASK_ALL
    try 0, 0, 100, SOLID, 0, 0, MASK_ALL & ~$02
    try 0, 0, 100, SOLID, 0, 0, MASK_ALL & ~$04
    try 1, 1, 100, SOLID, 0, 0, MASK_ALL & ~$06
    check "there is none at x = 255"
    try 1, 254, 100, CORNER, 0, 0, MASK_ALL
    try 0, 255, 100, CORNER, 0, 0, MASK_ALL
    check "line 239 is the last with one"
    try 1, 100, 239, CORNER, 0, 0, MASK_ALL
    try 0, 100, 240, CORNER, 0, 0, MASK_ALL
    check "no other sprite hits"
    sprite 1, 100, 100, SOLID, 0
    try 0, 100, 100, BLANK, 0, 0, MASK_ALL

.macro expect_hit_time left, top
    sprite 0, left, top, CORNER, 0
    .repeat 2, late
        put detail, late
        after_vblank 20
        show 0, MASK_ALL, 0, 0
        delay (FIRST_PIXEL + top * LINE_DOTS + left) IN_CYCLES - 20 - SHOW_CYCLES - 3 + late * 5
        expect_bits PPUSTATUS, STATUS_HIT, late * STATUS_HIT
        jsr end_frame
    .endrepeat
.endmacro

    check "the flag rises as the pixel is drawn"
    expect_hit_time 8, 1
    expect_hit_time 250, 230

    check "the flag lasts until vblank ends"
    delay VBLANK_LINES * LINE_DOTS IN_CYCLES - 200
    expect_bits PPUSTATUS, STATUS_HIT, STATUS_HIT
    delay 200
    expect_bits PPUSTATUS, STATUS_HIT, 0
    jmp finish
