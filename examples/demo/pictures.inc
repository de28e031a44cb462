; Turns drawings in text into tiles while assembling. A `picture` or `sprites` line is followed by one `pixels` line
; for each row, in which . : + # are the colours 0 to 3.

tile_count .set 0
sprite_count .set 0

; Background art. `name` labels its width and height in tiles, followed by the tiles' numbers.
.macro picture name, width, height
    .rodata
    name: .byte width / 8, height / 8
    begin_drawing width, 8
.endmacro

; Sprites of 8x16. `name` is the first one's tile byte; the others follow in steps of 2, from left to right.
.macro sprites name, width, height
    name = sprite_count * 2 + 1
    begin_drawing width, 16
.endmacro

.macro begin_drawing width, height
    drawing_columns .set width / 8
    cell_height .set height
    cell_row .set 0
.endmacro

.macro pixels text
    .assert .strlen(text) = drawing_columns * 8, error, "This row is not as wide as its drawing"
    .repeat drawing_columns, column
        planes .set 0
        .repeat 8, i
            ink .set .strat(text, column * 8 + i)
            planes .set planes << 1 | (ink = ':') * $0001 | (ink = '+') * $0100 | (ink = '#') * $0101
        .endrepeat
        .ident(.sprintf("sliver_%d_%d", column, cell_row)) .set planes
    .endrepeat
    cell_row .set (cell_row + 1) .mod cell_height
    .if cell_row = 0
        .repeat drawing_columns, column
            .if cell_height = 8
                background_tile column
            .else
                .segment "SPRITES"
                store_tile column, 0
                store_tile column, 8
                sprite_count .set sprite_count + 1
            .endif
        .endrepeat
    .endif
.endmacro

.macro store_tile column, top
    .repeat 16, i
        .byte <(.ident(.sprintf("sliver_%d_%d", column, top + i .mod 8)) >> (i & 8))
    .endrepeat
.endmacro

.macro background_tile column
    .repeat 8, i
        .ident(.sprintf("row%d", i)) .set .ident(.sprintf("sliver_%d_%d", column, i))
    .endrepeat
    shared_tile column, .ident(.sprintf("tile_%X_%X_%X_%X_%X_%X_%X_%X", row0, row1, row2, row3, row4, row5, row6, row7))
.endmacro

; The symbol is named after the tile's pixels, so equal tiles are stored once.
.macro shared_tile column, symbol
    .ifndef symbol
        symbol = tile_count
        tile_count .set tile_count + 1
        .segment "TILES"
        store_tile column, 0
    .endif
    .rodata
    .byte symbol
.endmacro
