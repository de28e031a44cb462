; The status bar and the messages. One line goes to the PPU in each vblank: the status bar in every other one, and
; the two lines of the message in between.

STATUS_WIDTH = 28
MESSAGE_WIDTH = 16
DIGIT_0 = 1
HEART = 37
HOOT_SIGN = 38

; From here on, strings are in the font's tile numbers.
.charmap $20, 0
.repeat 26, i
    .charmap $41 + i, 11 + i
.endrepeat

.zeropage
message:     .res 1 ; an offset into `messages`
line_target: .res 2
line_width:  .res 1

.bss
line: .res STATUS_WIDTH

.rodata
status_bar:
    .byte "SCORE      BEST             "
SCORE_COLUMN = 6
BEST_COLUMN = 16
HOOTS_COLUMN = 21
LIVES_COLUMN = 25

messages:
MESSAGE_NONE = * - messages
    .byte "                ", "                "
MESSAGE_TITLE = * - messages
    .byte "                ", "PRESS ANY BUTTON"
MESSAGE_LEVEL = * - messages
    .byte "    LEVEL       ", "                "
MESSAGE_OVER = * - messages
    .byte "   GAME  OVER   ", "  PRESS  START  "
LEVEL_COLUMN = 11

powers_low:  .lobytes 1, 10, 100, 1000
powers_high: .hibytes 1, 10, 100, 1000

.code

.proc send_text
    lda line_target + 1
    sta PPUADDR
    lda line_target
    sta PPUADDR
    ldx #0
:   lda line, x
    sta PPUDATA
    inx
    cpx line_width
    bne :-
    rts
.endproc

.macro target row, column
    put line_target, <(NAMETABLE + row * 32 + column)
    put line_target + 1, >(NAMETABLE + row * 32 + column)
.endmacro

.proc compose_text
    lda ticks
    lsr
    bcc compose_status
    lsr
    ldy message
    bcs @second
    target 6, 8
    cpy #MESSAGE_TITLE
    bne @copy
    beq compose_status
@second:
    tya
    clc
    adc #MESSAGE_WIDTH
    tay
    target 8, 8
    lda message
    cmp #MESSAGE_TITLE
    bne @copy
    put line_target + 1, >(NAMETABLE + $400 + 8 * 32)
@copy:
    ldx #0
:   lda messages, y
    sta line, x
    iny
    inx
    cpx #MESSAGE_WIDTH
    bne :-
    stx line_width
    cpy #MESSAGE_LEVEL + MESSAGE_WIDTH
    bne :+
    lda level
    clc
    adc #DIGIT_0
    sta line + LEVEL_COLUMN
:   rts
.endproc

.proc compose_status
    target 2, 2
    put line_width, STATUS_WIDTH
    ldx #STATUS_WIDTH - 1
:   lda status_bar, x
    sta line, x
    dex
    bpl :-

    ldx #2
@icons:
    cpx lives
    bcs :+
    lda #HEART
    sta line + LIVES_COLUMN, x
:   cpx hoots
    bcs :+
    lda #HOOT_SIGN
    sta line + HOOTS_COLUMN, x
:   dex
    bpl @icons

    ldx #score
    ldy #SCORE_COLUMN
    jsr compose_number
    ldx #best
    ldy #BEST_COLUMN
    ; falls through
.endproc

; Writes the zero-page word at X as four digits from column Y.
.proc compose_number
    lda 0, x
    sta scratch
    lda 1, x
    sta scratch + 1
    ldx #3
@digit:
    put scratch + 2, DIGIT_0
@subtract:
    lda scratch
    cmp powers_low, x
    lda scratch + 1
    sbc powers_high, x
    bcc @store
    sta scratch + 1
    lda scratch
    sbc powers_low, x
    sta scratch
    inc scratch + 2
    bne @subtract
@store:
    lda scratch + 2
    sta line, y
    iny
    dex
    bpl @digit
    rts
.endproc
