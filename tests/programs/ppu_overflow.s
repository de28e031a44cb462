; The sprite overflow flag, with its faulty search (NESdev wiki: "PPU sprite evaluation").
.include "kit.inc"
.include "screen.inc"

.macro eight_sprites top
    jsr hide_sprites
    .repeat 8, i
        sprite i, i * 8, top, BLANK, 0
    .endrepeat
.endmacro

.macro try overflow, control, mask
    render control, mask, 0, 0
    expect overflow * STATUS_OVERFLOW
.endmacro

    check "eight sprites on a line do not overflow"
    eight_sprites 100
    try 0, 0, MASK_ALL
    check "a ninth does, if it shares even one line"
    sprite 8, 0, 107, BLANK, 0
    try 1, 0, MASK_ALL
    check "either layer is enough, and with neither there is no search"
    try 1, 0, MASK_BACKGROUND
    try 1, 0, MASK_SPRITES
    try 0, 0, 0
    check "the search goes by the sprites' height"
    sprite 8, 0, 108, BLANK, 0
    try 0, 0, MASK_ALL
    try 1, CTRL_TALL_SPRITES, MASK_ALL

    check "after the ninth sprite the search takes the wrong byte, and misses one"
    eight_sprites 100
    put oam + 9 * 4, 99
    try 0, 0, MASK_ALL
    check "or takes a tile number or an x for a height"
    eight_sprites 100
    put oam + 9 * 4 + 1, 99
    try 1, 0, MASK_ALL
    eight_sprites 100
    put oam + 11 * 4 + 3, 99
    try 1, 0, MASK_ALL
    check "every fourth sprite is searched rightly"
    eight_sprites 100
    put oam + 12 * 4, 99
    try 1, 0, MASK_ALL

    check "line 239 is the last that is searched"
    eight_sprites 240
    sprite 8, 0, 240, BLANK, 0
    try 1, 0, MASK_ALL
    eight_sprites 241
    sprite 8, 0, 241, BLANK, 0
    try 0, 0, MASK_ALL

    check "the flag rises on the line before, once eight sprites have been copied"
    eight_sprites 100
    sprite 8, 0, 100, BLANK, 0
    .repeat 2, late
        put detail, late
        after_vblank 20
        show 0, MASK_ALL, 0, 0
        delay (FIRST_PIXEL + 99 * LINE_DOTS + 64 + 8 * 8) IN_CYCLES - 20 - SHOW_CYCLES - 3 + late * 6
        expect_bits PPUSTATUS, STATUS_OVERFLOW, late * STATUS_OVERFLOW
        jsr end_frame
    .endrepeat
    jmp finish
